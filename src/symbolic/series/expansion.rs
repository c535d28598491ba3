//! The series of any expression, as the local parameter falls to zero through positive values.
//!
//! Each atom is expanded to a fixed number of terms in `s = t^(1/ramification)`. Cancellation loses
//! terms and a root may need a finer `s`; either way the expansion starts again with more.

use super::truncated::Truncated;
use super::{Centre, MAX_TERMS, Series, Term, first_left_out};
use crate::algebra::arith::{Integer, Rational};
use crate::algebra::poly::Polynomial;
use crate::control::{Error, Result, checkpoint};
use crate::symbolic::expression::{Atom, Expression, Function, Symbol};

/// A denominator whose terms cancel this far beyond those asked for is taken to be zero in disguise.
const MAX_LOST_TERMS: usize = 500;

enum Setback {
    TooShort,
    /// The ramification must be multiplied by this.
    TooCoarse(i64),
    Failed(Error),
}

impl From<Error> for Setback {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

type Attempt<T> = std::result::Result<T, Setback>;

struct Expansion<'a> {
    variable: &'a Symbol,
    ramification: i64,
    length: usize,
}

impl Series {
    /// The terms of `value` with an exponent below `order`.
    pub fn of(value: &Expression, centre: &Centre, order: &Rational) -> Result<Self> {
        let local = centre.localise(&value.exact())?;
        let (mut ramification, mut spare) = (1, 1);
        loop {
            checkpoint();
            let wanted = first_left_out(order, ramification)?;
            let expansion = Expansion {
                variable: &centre.variable,
                ramification,
                length: wanted.max(0) as usize + spare,
            };
            match expansion.expression(&local) {
                Ok(series) if series.order() >= wanted || local.is_zero() => {
                    let terms = series
                        .coefficients
                        .into_iter()
                        .zip(series.valuation..wanted);
                    let terms = terms.map(|(coefficient, exponent)| {
                        Ok(Term {
                            exponent: Rational::new(exponent, ramification),
                            coefficient: centre
                                .delocalise(&coefficient)?
                                .rounded(value.digits())?,
                        })
                    });
                    return Ok(Self::new(centre, terms.collect::<Result<Vec<_>>>()?, order));
                }
                Ok(series) if spare < MAX_TERMS => {
                    spare += (wanted - series.order()).min(MAX_TERMS as i64) as usize
                }
                Err(Setback::TooShort) if spare < MAX_LOST_TERMS => spare *= 2,
                Err(Setback::TooCoarse(factor)) => ramification *= factor,
                Err(Setback::Failed(error)) => return Err(error),
                Ok(_) | Err(Setback::TooShort) => {
                    return Err(Error::unable("no leading term of this series was found"));
                }
            }
        }
    }
}

impl Centre {
    /// A coefficient may hold the logarithm of the local parameter.
    fn delocalise(&self, coefficient: &Expression) -> Result<Expression> {
        coefficient.at(&self.variable, &self.parameter())
    }
}

impl Expansion<'_> {
    fn constant(&self, value: Expression) -> Truncated {
        Truncated::monomial(value, 0, self.length)
    }

    fn expression(&self, value: &Expression) -> Attempt<Truncated> {
        let Some(quotient) = value.quotient().filter(|_| value.depends_on(self.variable)) else {
            return Ok(self.constant(value.clone()));
        };
        let atoms = quotient
            .atoms
            .iter()
            .map(|atom| atom.depends_on(self.variable).then(|| self.atom(atom)));
        let atoms: Vec<Option<Truncated>> = atoms.map(Option::transpose).collect::<Attempt<_>>()?;
        let expand = |part: &Polynomial| -> Attempt<Truncated> {
            let mut sum: Option<Truncated> = None;
            for (powers, coefficient) in part.collect_by(|variable| atoms[variable].is_some()) {
                let mut term = self.constant(quotient.expression(&coefficient));
                for (variable, exponent) in powers {
                    if let Some(base) = &atoms[variable] {
                        term = term.mul(&self.power(base, &exponent.into())?);
                    }
                }
                sum = Some(sum.map_or_else(|| term.clone(), |sum| sum.add(&term)));
            }
            sum.ok_or(Setback::TooShort)
        };
        let [top, bottom] = quotient.parts().map(expand);
        Ok(top?.mul(&self.inverse(&bottom?)?))
    }

    fn inverse(&self, base: &Truncated) -> Attempt<Truncated> {
        self.power(base, &Rational::from(-1))
    }

    fn power(&self, base: &Truncated, exponent: &Rational) -> Attempt<Truncated> {
        if exponent.is_one() {
            return Ok(base.clone());
        }
        let leading = base.coefficients.first().ok_or(Setback::TooShort)?;
        let valuation = exponent * Rational::from(base.valuation);
        let small = |value: &Integer| {
            let value = value
                .to_i64()
                .filter(|value| value.unsigned_abs() < 1 << 40);
            value.ok_or_else(|| Error::too_large("an exponent of this series is too large"))
        };
        if valuation.as_integer().is_none() {
            return Err(Setback::TooCoarse(small(valuation.denominator())?));
        }
        let exponent = Expression::from(exponent.clone());
        let unit = base.unit_power(&exponent).scale(&leading.power(&exponent)?);
        Ok(Truncated::new(
            small(valuation.numerator())?,
            unit.coefficients,
        ))
    }

    fn atom(&self, atom: &Atom) -> Attempt<Truncated> {
        let refusal = |reason: &str| {
            let name = Expression::from(atom.clone()).abridged();
            Setback::Failed(Error::unable(format!(
                "{name} has no series here: {reason}"
            )))
        };
        if let Some(exponentials) = atom.hyperbolic_form()? {
            return self.expression(&exponentials);
        }
        let (function, arguments) = match atom {
            Atom::Radical { base, degree } => {
                return self.power(&self.expression(base)?, &Rational::new(1, *degree));
            }
            Atom::Application {
                function,
                arguments,
            } => (function, arguments),
            Atom::Implicit { .. } => {
                return Err(refusal("`puiseux` expands the roots of a polynomial"));
            }
            _ => {
                return Ok(Truncated::monomial(
                    Expression::one(),
                    self.ramification,
                    self.length,
                ));
            }
        };
        let mut argument = self.expression(&arguments[0])?;
        match function {
            Function::Case(comparison) => {
                let sign = argument
                    .coefficients
                    .first()
                    .ok_or(Setback::TooShort)?
                    .sign()?
                    .filter(|_| argument.valuation == 0);
                let holds =
                    comparison.holds(sign.ok_or_else(|| {
                        refusal("its cases meet there, or depend on another name")
                    })?);
                return self.expression(&arguments[2 - usize::from(holds)]);
            }
            Function::Ln => return self.logarithm(&argument),
            Function::Power => {
                argument = self
                    .logarithm(&argument)?
                    .mul(&self.expression(&arguments[1])?)
            }
            Function::Abs | Function::Sign | Function::Arctan => {
                let leading = argument.coefficients.first().ok_or(Setback::TooShort)?;
                let sign = Expression::apply(Function::Sign, vec![leading.clone()]);
                match function {
                    Function::Abs => return Ok(argument.scale(&sign?)),
                    Function::Sign => return Ok(self.constant(sign?)),
                    _ if argument.valuation < 0 => {
                        let limit = self.constant(sign? * Expression::pi() / Expression::from(2));
                        let rest = self.arctangent(&self.inverse(&argument)?)?;
                        return Ok(limit.add(&rest.scale(&(-1).into())));
                    }
                    _ => {}
                }
            }
            _ => {}
        }
        if argument.order() < 1 {
            return Err(Setback::TooShort);
        }
        let start = argument.coefficient(0);
        if argument.valuation < 0 || start.depends_on(self.variable) {
            return Err(refusal("it has an essential or logarithmic singularity"));
        }
        let flow = |functions: &[Function]| -> Attempt<Vec<Truncated>> {
            let starts = functions
                .iter()
                .map(|next| Expression::apply(next.clone(), vec![start.clone()]));
            Ok(argument.linear_flow(&starts.collect::<Result<Vec<_>>>()?))
        };
        let circular = || flow(&[Function::Sin, Function::Cos]);
        match function {
            Function::Exp | Function::Power => Ok(flow(&[Function::Exp])?.remove(0)),
            Function::Sin => Ok(circular()?.remove(0)),
            Function::Cos => Ok(circular()?.remove(1)),
            Function::Tan => circular().and_then(|pair| Ok(pair[0].mul(&self.inverse(&pair[1])?))),
            Function::Arctan => self.arctangent(&argument),
            _ => Err(refusal("it is not known to be analytic")),
        }
    }

    fn logarithm(&self, argument: &Truncated) -> Attempt<Truncated> {
        let leading = argument.coefficients.first().ok_or(Setback::TooShort)?;
        let ln = |value: Expression| Expression::apply(Function::Ln, vec![value]);
        let exponent = Expression::from(Rational::new(argument.valuation, self.ramification));
        let constant = ln(leading.clone())? + exponent * ln(self.variable.clone().into())?;
        let unit = Truncated::new(0, argument.coefficients.clone());
        Ok(unit.integral(&self.inverse(&unit)?, constant))
    }

    fn arctangent(&self, argument: &Truncated) -> Attempt<Truncated> {
        let rate = self.inverse(
            &argument
                .mul(argument)
                .add(&self.constant(Expression::one())),
        )?;
        if rate.valuation < 0 {
            return Err(Error::unable("arctan has a logarithmic singularity here").into());
        }
        let constant = Expression::apply(Function::Arctan, vec![argument.coefficient(0)])?;
        Ok(argument.integral(&rate, constant))
    }
}
