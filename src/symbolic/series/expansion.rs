//! The series of any expression, as the local parameter falls to zero through positive values.
//!
//! Each atom is expanded to a fixed number of terms in `s = t^(1/ramification)`. Cancellation loses
//! terms and a root may need a finer `s`; either way the expansion starts again with more.

use super::truncated::Truncated;
use super::{Centre, MAX_TERMS, Series, Term, first_left_out};
use crate::algebra::arith::{Integer, Rational, Sign};
use crate::algebra::poly::Polynomial;
use crate::control::{Error, Result, checkpoint};
use crate::symbolic::expression::{Atom, Expression, Function, Symbol};

/// A denominator whose terms cancel this far beyond those asked for is taken to be zero in disguise.
const MAX_LOST_TERMS: usize = 500;

/// An argument that starts on a branch cut is followed for so many terms, to see to which side it goes.
const CUT_TERMS: usize = 12;

/// Where the sign of a polynomial in the logarithm of the local parameter is read.
const LOG_DECADES: i64 = 3000;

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
    /// Whether the expression may have values that are not real.
    may_leave_cut: bool,
}

impl Series {
    /// The terms of `value` with an exponent below `order`.
    pub fn of(value: &Expression, centre: &Centre, order: &Rational) -> Result<Self> {
        let local = centre.localise(&value.exact())?;
        let (mut ramification, mut spare, may_leave_cut) = (
            1,
            1,
            local.atoms().iter().any(|atom| {
                atom.parts()
                    .iter()
                    .flat_map(Expression::atoms)
                    .any(|inner| inner.as_symbol().is_none())
            }),
        );
        loop {
            checkpoint();
            let wanted = first_left_out(order, ramification)?;
            let expansion = Expansion {
                variable: &centre.variable,
                ramification,
                length: wanted.max(0) as usize + spare,
                may_leave_cut,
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

    /// The sign of the first term that is not zero in the real or the imaginary parts of the coefficients. Other names count as real.
    fn side(&self, series: &Truncated, part: usize) -> Attempt<Sign> {
        for coefficient in &series.coefficients {
            let value = if coefficient.is_constant() {
                if part == 0 {
                    coefficient.real_part()?
                } else {
                    coefficient.imaginary_part()?
                }
            } else {
                coefficient.parts_among_reals()?[part].clone()
            };
            // The logarithm of the local parameter outweighs any constant.
            let value = if value.depends_on(self.variable) {
                value.at(self.variable, &Rational::from(10).pow(-LOG_DECADES).into())?
            } else {
                value
            };
            if !value.vanishes()? {
                return Ok(value.sign()?.ok_or_else(|| {
                    Error::unable(format!(
                        "the side of a branch cut depends on the sign of {}",
                        value.abridged()
                    ))
                })?);
            }
        }
        // So many terms on the cut are taken to show that the argument stays there.
        if series.coefficients.len() < CUT_TERMS && self.may_leave_cut {
            Err(Setback::TooShort)
        } else {
            Ok(Sign::Zero)
        }
    }

    /// Whether it starts on the negative axis and comes there from below, where the principal value jumps.
    fn is_below_cut(&self, series: &Truncated) -> Attempt<bool> {
        let leading = series.coefficients.first().ok_or(Setback::TooShort)?;
        Ok(leading.is_constant()
            && leading.is_real()?
            && leading.sign()? == Some(Sign::Negative)
            && self.side(series, 1)? == Sign::Negative)
    }

    fn conjugate(series: &Truncated) -> Attempt<Truncated> {
        Ok(Truncated::new(
            series.valuation,
            series
                .coefficients
                .iter()
                .map(Expression::conjugate_among_reals)
                .collect::<Result<_>>()?,
        ))
    }

    /// The argument over its modulus.
    fn direction(&self, argument: &Truncated) -> Attempt<Truncated> {
        let leading = argument.coefficients.first().ok_or(Setback::TooShort)?;
        let (unit, conjugate) = (
            argument.unit_power(&Expression::one()),
            Self::conjugate(argument)?.unit_power(&Expression::one()),
        );
        let phase = if *leading == leading.conjugate_among_reals()? {
            Expression::apply(
                Function::Sign,
                vec![if leading.depends_on(self.variable) {
                    leading.at(self.variable, &Rational::from(10).pow(-LOG_DECADES).into())?
                } else {
                    leading.clone()
                }],
            )?
        } else {
            leading.divide(&Expression::apply(Function::Abs, vec![leading.clone()])?)?
        };
        Ok(unit
            .mul(&self.inverse(&conjugate)?)
            .unit_power(&Rational::new(1, 2).into())
            .scale(&phase))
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
        let (is_below, exponent) = (
            exponent.as_integer().is_none() && self.is_below_cut(base)?,
            Expression::from(exponent.clone()),
        );
        let start = if is_below {
            (-leading).power(&exponent)? * Expression::from(-1).power(&-&exponent)?
        } else {
            leading.power(&exponent)?
        };
        let unit = base.unit_power(&exponent).scale(&start);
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
            Function::Conjugate => return Self::conjugate(&argument),
            Function::Re | Function::Im => {
                let sum = argument.add(
                    &Self::conjugate(&argument)?
                        .scale(&(if *function == Function::Re { 1 } else { -1 }).into()),
                );
                return Ok(sum.scale(
                    &(if *function == Function::Re {
                        Expression::one()
                    } else {
                        -Expression::imaginary_unit()
                    } / Expression::from(2)),
                ));
            }
            Function::Power => {
                argument = self
                    .logarithm(&argument)?
                    .mul(&self.expression(&arguments[1])?)
            }
            Function::Abs | Function::Sign | Function::Arctan => {
                let leading = argument.coefficients.first().ok_or(Setback::TooShort)?;
                match function {
                    Function::Abs => {
                        return Ok(argument.mul(&Self::conjugate(&self.direction(&argument)?)?));
                    }
                    Function::Sign => {
                        return Ok(self
                            .constant(Expression::apply(Function::Sign, vec![leading.clone()])?));
                    }
                    _ if argument.valuation < 0 => {
                        let sign = if leading.is_constant() {
                            Expression::from(self.side_of_arctangent(&argument)? as i64)
                        } else {
                            Expression::apply(Function::Sign, vec![leading.clone()])?
                        };
                        let limit = self.constant(sign * Expression::pi() / Expression::from(2));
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
        let jump = Expression::from(2 * i64::from(self.is_below_cut(argument)?))
            * Expression::pi()
            * Expression::imaginary_unit();
        let constant = ln(leading.clone())? - jump + exponent * ln(self.variable.clone().into())?;
        let unit = Truncated::new(0, argument.coefficients.clone());
        Ok(unit.integral(&self.inverse(&unit)?, constant))
    }

    /// The sign of its real part, far from zero. On the cuts themselves that goes by the imaginary part.
    fn side_of_arctangent(&self, argument: &Truncated) -> Attempt<Sign> {
        match self.side(argument, 0)? {
            Sign::Zero => self.side(argument, 1),
            side => Ok(side),
        }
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
        let start = argument.coefficient(0);
        let is_on_cut = start.is_constant()
            && start.real_part()?.vanishes()?
            && (start.pow(2) + Expression::one()).sign()? == Some(Sign::Negative);
        let constant = match is_on_cut {
            true => {
                Expression::from(self.side_of_arctangent(argument)? as i64) * Expression::pi()
                    / Expression::from(2)
                    - Expression::apply(Function::Arctan, vec![start.pow(-1)])?
            }
            false => Expression::apply(Function::Arctan, vec![start])?,
        };
        Ok(argument.integral(&rate, constant))
    }
}
