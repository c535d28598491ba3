//! The four operations and integer powers.

use std::borrow::Cow;
use std::f64::consts::{LOG10_2, LOG10_E};
use std::ops::{Add, Div, Mul, Neg, Sub};
use std::sync::Arc;

use super::numeric::{FIRST_PRECISION, require_float_exponent};
use super::{Atom, Expression, Form, Quotient};
use crate::algebra::arith::operators::forward_operators;
use crate::algebra::arith::{Field, Integer, Rational, Ring, Sign, ring_by_operators};
use crate::algebra::poly::{Fraction, Polynomial};
use crate::control::limits::{MAX_INTEGER_BITS, MAX_POWER_BYTES};
use crate::control::{Error, Result, abort, checkpoint, or_abort};

/// The field of all expressions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Expressions;

/// The atoms of several lists together, ascending.
pub(super) fn joint_atoms<'a>(lists: impl IntoIterator<Item = &'a [Atom]>) -> Vec<Atom> {
    let mut atoms: Vec<&Atom> = lists.into_iter().flatten().collect();
    atoms.sort();
    atoms.dedup();
    atoms.into_iter().cloned().collect()
}

impl Quotient {
    /// The fraction in `atoms`, which ascend and include its own.
    pub(super) fn over(&self, atoms: &[Atom]) -> Cow<'_, Fraction> {
        if atoms.starts_with(&self.atoms) {
            return Cow::Borrowed(&self.fraction);
        }
        let position = |own: usize| atoms.partition_point(|atom| *atom < self.atoms[own]);
        Cow::Owned(self.fraction.rename(position))
    }
}

impl Expression {
    pub(super) fn over(&self, atoms: &[Atom]) -> Cow<'_, Fraction> {
        match &self.form {
            Form::Number(value) => Cow::Owned(value.into()),
            Form::Quotient(quotient) => quotient.over(atoms),
        }
    }

    /// Rounds the result of an operation in which a float took part.
    pub fn rounded(self, digits: Option<u32>) -> Result<Self> {
        match digits {
            None => Ok(self),
            Some(digits) => self.evalf(digits),
        }
    }

    fn combine(
        &self,
        other: &Self,
        on_numbers: impl Fn(&Rational, &Rational) -> Rational,
        on_fractions: impl Fn(&Fraction, &Fraction) -> Fraction,
    ) -> Result<Self> {
        let exact = match (&self.form, &other.form) {
            (Form::Number(a), Form::Number(b)) => on_numbers(a, b).into(),
            _ => {
                let atoms = joint_atoms([self.atoms(), other.atoms()]);
                let fraction = on_fractions(&self.over(&atoms), &other.over(&atoms));
                Quotient { atoms, fraction }.normalise()?
            }
        };
        exact.rounded(self.digits.max(other.digits))
    }

    fn is_infinite(&self) -> bool {
        self.as_infinity().is_some()
    }

    fn signed_infinity(sign: Option<Sign>, operation: &str) -> Result<Self> {
        match sign {
            Some(Sign::Positive) => Ok(Self::infinity()),
            Some(Sign::Negative) => Ok(-Self::infinity()),
            _ => Err(Error::invalid(format!(
                "this {operation} with infinity is undefined"
            ))),
        }
    }

    fn checked_sum(&self, other: &Self) -> Result<Self> {
        match (self.as_infinity(), other.as_infinity()) {
            (None, None) => self.combine(other, |a, b| a + b, |a, b| a + b),
            (Some(a), Some(b)) if a != b => Self::signed_infinity(None, "difference"),
            (a, b) => Self::signed_infinity(a.or(b), "sum"),
        }
    }

    fn checked_product(&self, other: &Self) -> Result<Self> {
        if !self.is_infinite() && !other.is_infinite() {
            return self.combine(other, |a, b| a * b, |a, b| a * b);
        }
        let signs = self.sign()?.zip(other.sign()?);
        Self::signed_infinity(signs.map(|(a, b)| a * b), "product")
    }

    pub fn divide(&self, divisor: &Self) -> Result<Self> {
        match (self.is_infinite(), divisor.is_infinite()) {
            _ if divisor.is_zero() => Err(Error::division_by_zero()),
            (false, false) => self.combine(divisor, |a, b| a / b, |a, b| a / b),
            (false, true) => Ok(Self::zero()),
            (true, false) => self.checked_product(divisor),
            (true, true) => Self::signed_infinity(None, "quotient"),
        }
    }

    /// Aborts the computation on a negative power of zero.
    pub fn pow(&self, exponent: i64) -> Self {
        let power = match &self.form {
            Form::Number(value) if self.digits.is_none() => return value.pow(exponent).into(),
            Form::Quotient(quotient) if self.is_free() => {
                let (atoms, fraction) = (quotient.atoms.clone(), quotient.fraction.pow(exponent));
                return or_abort(Quotient { atoms, fraction }.normalise());
            }
            _ if self.digits.is_some() => return or_abort(self.float_power(exponent)),
            _ => self.reduced_power(exponent.unsigned_abs()),
        };
        if exponent < 0 {
            Self::one() / power
        } else {
            power
        }
    }

    /// Reduction hides how large a power will be, so a high one is judged by the growth of two low ones.
    fn reduced_power(&self, exponent: u64) -> Self {
        const PROBE: u64 = 16;
        let power = |exponent: u64| Expressions.pow_integer(self, &exponent.into());
        if exponent > PROBE * PROBE {
            let [low, high] = [power(PROBE), power(2 * PROBE)];
            let steps = exponent as f64 / PROBE as f64;
            let bits = high.bits().saturating_sub(low.bits() + 2) as f64 * steps;
            let terms = if self.is_constant() {
                1.0
            } else {
                high.term_count().saturating_sub(low.term_count()) as f64 * steps
            };
            if bits > MAX_INTEGER_BITS as f64 || terms * bits / 8.0 > MAX_POWER_BYTES {
                abort(Error::too_large(format!(
                    "this power would have coefficients of {:.1e} digits, which is too large",
                    bits * LOG10_2
                )));
            }
        }
        power(exponent)
    }

    /// Squares with guard digits, since the exact power of a float may be huge.
    fn float_power(&self, exponent: i64) -> Result<Self> {
        const GUARD_DIGITS: u32 = 25;
        if self.is_constant() && !self.is_zero() {
            let logarithm = self.enclosure(2 * FIRST_PRECISION)?.abs().ln().to_f64();
            require_float_exponent(logarithm * LOG10_E * exponent as f64)?;
        }
        let guarded = Self {
            digits: self.digits.map(|digits| digits + GUARD_DIGITS),
            ..self.exact()
        };
        let power = Expressions.pow_integer(&guarded, &exponent.unsigned_abs().into());
        match exponent {
            ..0 => Self::one().divide(&power)?,
            _ => power,
        }
        .rounded(self.digits)
    }

    /// Whether its powers need no reduction and no rounding.
    fn is_free(&self) -> bool {
        let is_free = |atom: &Atom| !atom.is_algebraic() || atom.as_free_radical().is_some();
        self.digits.is_none() && !self.is_infinite() && self.atoms().iter().all(is_free)
    }

    /// In time linear in the size of the summands, where they are polynomials.
    pub fn sum(summands: impl IntoIterator<Item = Self>) -> Self {
        let (polynomials, mut rest): (Vec<Self>, Vec<Self>) =
            summands.into_iter().partition(|summand| {
                let is_plain = summand.digits.is_none() && !summand.is_infinite();
                is_plain && summand.quotient().is_some() && summand.is_polynomial()
            });
        if polynomials.len() > 1 {
            rest.push(or_abort(Self::sum_polynomials(&polynomials)));
        } else {
            rest.extend(polynomials);
        }
        Self::balanced(&rest, Self::zero(), &|a, b| a + b)
    }

    fn sum_polynomials(polynomials: &[Self]) -> Result<Self> {
        let distinct: std::collections::BTreeSet<&Atom> =
            polynomials.iter().flat_map(Self::atoms).collect();
        let atoms: Vec<Atom> = distinct.into_iter().cloned().collect();
        let quotients = || polynomials.iter().filter_map(Self::quotient);
        let denominator = quotients().fold(Integer::ONE, |lcm, quotient| {
            lcm.lcm(&quotient.fraction.denominator().constant_term())
        });
        let numerators = quotients().map(|quotient| {
            checkpoint();
            let fraction = quotient.over(&atoms);
            let factor = &denominator / fraction.denominator().constant_term();
            fraction.numerator().scale(&factor)
        });
        let numerator: Polynomial = numerators.sum();
        let fraction = Fraction::new(numerator, denominator.into());
        Quotient { atoms, fraction }.normalise()
    }

    pub fn product(factors: impl IntoIterator<Item = Self>) -> Self {
        let factors: Vec<Self> = factors.into_iter().collect();
        let variables = joint_atoms(factors.iter().map(Self::atoms)).len();
        // In several variables two halves cost more to multiply than all the factors in turn.
        if variables > 1 && factors.iter().any(|factor| factor.term_count() > 1) {
            return factors
                .iter()
                .fold(Self::one(), |product, next| product * next);
        }
        Self::balanced(&factors, Self::one(), &|a, b| a * b)
    }

    fn balanced(items: &[Self], neutral: Self, join: &dyn Fn(&Self, &Self) -> Self) -> Self {
        match items {
            [] => neutral,
            [only] => only.clone(),
            _ => {
                checkpoint();
                let (left, right) = items.split_at(items.len() / 2);
                let left = Self::balanced(left, neutral.clone(), join);
                join(&left, &Self::balanced(right, neutral, join))
            }
        }
    }
}

impl Add for &Expression {
    type Output = Expression;
    fn add(self, other: Self) -> Expression {
        or_abort(self.checked_sum(other))
    }
}

impl Sub for &Expression {
    type Output = Expression;
    fn sub(self, other: Self) -> Expression {
        self.add(&other.neg())
    }
}

impl Mul for &Expression {
    type Output = Expression;
    fn mul(self, other: Self) -> Expression {
        or_abort(self.checked_product(other))
    }
}

/// Aborts the computation on a zero divisor.
impl Div for &Expression {
    type Output = Expression;
    fn div(self, other: Self) -> Expression {
        or_abort(self.divide(other))
    }
}

impl Neg for &Expression {
    type Output = Expression;
    fn neg(self) -> Expression {
        let form = match &self.form {
            Form::Number(value) => Form::Number(-value),
            Form::Quotient(quotient) => Form::Quotient(Arc::new(Quotient {
                atoms: quotient.atoms.clone(),
                fraction: -&quotient.fraction,
            })),
        };
        Expression {
            digits: self.digits,
            ..form.into()
        }
    }
}

impl Neg for Expression {
    type Output = Expression;
    fn neg(self) -> Expression {
        -&self
    }
}

forward_operators!(Expression: Add add / AddAssign add_assign, Sub sub / SubAssign sub_assign, Mul mul / MulAssign mul_assign, Div div);

impl Ring for Expressions {
    ring_by_operators!(Expression);

    fn divide(&self, a: &Expression, b: &Expression) -> Option<Expression> {
        (!b.is_zero()).then(|| a / b)
    }

    fn sum_of_products<'a>(
        &self,
        pairs: impl Iterator<Item = (&'a Expression, &'a Expression)>,
    ) -> Expression {
        let nonzero = pairs.filter(|(a, b)| !a.is_zero() && !b.is_zero());
        Expression::sum(nonzero.map(|(a, b)| a * b))
    }
}

impl Field for Expressions {}
