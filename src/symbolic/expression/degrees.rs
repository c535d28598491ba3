//! An expression as a sum of powers of chosen names, with negative and fractional exponents too.

use super::{Atom, Expression, Symbol};
use crate::algebra::arith::Rational;
use crate::algebra::poly::Fraction;
use crate::control::{Error, Result};

/// `coefficient` times each name to its exponent.
pub struct PowerTerm {
    pub exponents: Vec<Rational>,
    pub coefficient: Expression,
}

/// Which name each atom is a root of, and what the denominator adds to each exponent.
struct Grading {
    roots: Vec<Option<(usize, u32)>>,
    offsets: Vec<Rational>,
}

impl Grading {
    fn new(value: &Expression, names: &[Symbol]) -> Result<Self> {
        let refuse = |name: &Symbol, reason: String| {
            Err(Error::invalid(format!(
                "this is not a polynomial in {name}: {reason}"
            )))
        };
        let mut grading = Self {
            roots: Vec::new(),
            offsets: vec![Rational::ZERO; names.len()],
        };
        for (variable, atom) in value.atoms().iter().enumerate() {
            let (base, degree) = atom.as_free_radical().unwrap_or((atom, 1));
            let Some(position) = names.iter().position(|name| atom.depends_on(name)) else {
                grading.roots.push(None);
                continue;
            };
            let name = &names[position];
            if !matches!(base, Atom::Symbol(_)) {
                return refuse(
                    name,
                    format!("it holds {}", Expression::from(atom.clone()).abridged()),
                );
            }
            let fraction = value.over(value.atoms());
            let exponent = fraction.denominator().degree(variable);
            if fraction.denominator().valuation(variable) != exponent {
                return refuse(
                    name,
                    format!("it is a fraction, with {name} in the denominator"),
                );
            }
            grading.offsets[position] -= &Rational::new(exponent, degree);
            grading.roots.push(Some((position, degree)));
        }
        Ok(grading)
    }

    fn exponents(&self, powers: impl Iterator<Item = (usize, u32)>) -> Vec<Rational> {
        let mut exponents = self.offsets.clone();
        for (variable, exponent) in powers {
            if let Some((position, degree)) = self.roots[variable] {
                exponents[position] += &Rational::new(exponent, degree);
            }
        }
        exponents
    }
}

impl Expression {
    /// The total degree in `names` of each term.
    pub fn term_degrees(&self, names: &[Symbol]) -> Result<Vec<Rational>> {
        let grading = Grading::new(self, names)?;
        let fraction = self.over(self.atoms());
        let degrees = (fraction.numerator().monomials())
            .map(|monomial| grading.exponents(monomial.powers()).into_iter().sum());
        Ok(degrees.collect())
    }

    /// The name and the exponent, if this is a power of a name.
    pub fn as_power(&self) -> Option<(Symbol, Rational)> {
        let names: Vec<Symbol> = self.symbols().into_iter().collect();
        match (&names[..], &self.power_terms(&names, |_| true).ok()?[..]) {
            ([name], [term]) if term.coefficient.is_one() => {
                Some((name.clone(), term.exponents[0].clone()))
            }
            _ => None,
        }
    }

    /// The terms whose exponents pass, falling in the lexicographic order of `names`.
    pub fn power_terms(
        &self,
        names: &[Symbol],
        is_wanted: impl Fn(&[Rational]) -> bool,
    ) -> Result<Vec<PowerTerm>> {
        let grading = Grading::new(self, names)?;
        let is_name = |variable: usize| grading.roots[variable].is_some();
        let fraction = self.over(self.atoms());
        let denominator = fraction.denominator().collect_by(is_name).swap_remove(0).1;
        let mut terms = Vec::new();
        for (powers, piece) in fraction.numerator().collect_by(is_name) {
            let exponents = grading.exponents(powers.into_iter());
            if is_wanted(&exponents) {
                let coefficient = match self.quotient() {
                    Some(quotient) => {
                        quotient.of_fraction(Fraction::new(piece, denominator.clone()))
                    }
                    None => self.clone(),
                };
                let coefficient = coefficient.rounded(self.digits)?;
                terms.push(PowerTerm {
                    exponents,
                    coefficient,
                });
            }
        }
        terms.sort_by(|a, b| b.exponents.cmp(&a.exponents));
        Ok(terms)
    }
}
