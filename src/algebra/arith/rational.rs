//! Rational numbers in lowest terms.
//!
//! Sums and products cancel before they multiply: Knuth, "Seminumerical Algorithms", 4.5.1.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Div, Mul, Neg, Sub};
use std::str::FromStr;

use num_rational::BigRational;
use num_traits::ToPrimitive;

use super::operators::forward_operators;
use super::{Integer, Sign};
use crate::control::{Error, abort};

/// A decimal exponent beyond this is a typing error, and its power of ten would take seconds.
const MAX_DECIMAL_EXPONENT: u64 = 1_000_000;

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Rational {
    numerator: Integer,
    denominator: Integer,
}

impl Rational {
    pub const ZERO: Self = Self {
        numerator: Integer::ZERO,
        denominator: Integer::ONE,
    };
    pub const ONE: Self = Self {
        numerator: Integer::ONE,
        denominator: Integer::ONE,
    };

    /// Aborts the computation on a zero denominator.
    pub fn new(numerator: impl Into<Integer>, denominator: impl Into<Integer>) -> Self {
        let (numerator, denominator) = (numerator.into(), denominator.into());
        let gcd = numerator.gcd(&denominator);
        if gcd.is_one() {
            Self::coprime(numerator, denominator)
        } else {
            Self::coprime(numerator / &gcd, denominator / &gcd)
        }
    }

    /// For parts that are known to have no common factor.
    pub fn coprime(numerator: Integer, denominator: Integer) -> Self {
        match denominator.sign() {
            Sign::Zero => abort(Error::division_by_zero()),
            Sign::Positive => Self {
                numerator,
                denominator,
            },
            Sign::Negative => Self {
                numerator: -numerator,
                denominator: -denominator,
            },
        }
    }

    pub fn numerator(&self) -> &Integer {
        &self.numerator
    }

    pub fn denominator(&self) -> &Integer {
        &self.denominator
    }

    pub fn as_integer(&self) -> Option<&Integer> {
        self.denominator.is_one().then_some(&self.numerator)
    }

    pub fn is_zero(&self) -> bool {
        self.numerator.is_zero()
    }

    pub fn is_one(&self) -> bool {
        *self == Self::ONE
    }

    pub fn sign(&self) -> Sign {
        self.numerator.sign()
    }

    pub fn is_negative(&self) -> bool {
        self.numerator.is_negative()
    }

    pub fn is_positive(&self) -> bool {
        self.numerator.is_positive()
    }

    pub fn abs(&self) -> Self {
        if self.is_negative() {
            -self
        } else {
            self.clone()
        }
    }

    pub fn inverse(&self) -> Option<Self> {
        (!self.is_zero()).then(|| Self::coprime(self.denominator.clone(), self.numerator.clone()))
    }

    pub fn pow(&self, exponent: i64) -> Self {
        let [top, bottom] =
            [&self.numerator, &self.denominator].map(|part| part.pow(exponent.unsigned_abs()));
        if exponent < 0 {
            Self::coprime(bottom, top)
        } else {
            Self::coprime(top, bottom)
        }
    }

    pub fn floor(&self) -> Integer {
        self.numerator.div_floor(&self.denominator)
    }

    pub fn ceil(&self) -> Integer {
        -(-self).floor()
    }

    /// Halves go away from zero.
    pub fn round(&self) -> Integer {
        ((&self.numerator << 1) + &self.denominator * Integer::from(self.sign() as i64))
            / (&self.denominator << 1)
    }

    pub fn to_f64(&self) -> f64 {
        BigRational::new_raw(
            self.numerator.big().into_owned(),
            self.denominator.big().into_owned(),
        )
        .to_f64()
        .unwrap_or(f64::NAN)
    }

    /// The exact value of a finite float.
    pub fn from_f64(value: f64) -> Option<Self> {
        let (numerator, denominator) = BigRational::from_float(value)?.into_raw();
        Some(Self::coprime(numerator.into(), denominator.into()))
    }

    pub fn common_denominator<'a>(values: impl IntoIterator<Item = &'a Self>) -> Integer {
        values
            .into_iter()
            .fold(Integer::ONE, |lcm, value| lcm.lcm(&value.denominator))
    }

    /// `self * multiple`, for a multiple of the denominator.
    pub fn numerator_over(&self, multiple: &Integer) -> Integer {
        &self.numerator * (multiple / &self.denominator)
    }
}

impl Default for Rational {
    fn default() -> Self {
        Self::ZERO
    }
}

impl<T: Into<Integer>> From<T> for Rational {
    fn from(value: T) -> Self {
        Self {
            numerator: value.into(),
            denominator: Integer::ONE,
        }
    }
}

impl Add for &Rational {
    type Output = Rational;
    fn add(self, other: Self) -> Rational {
        if self.denominator == other.denominator {
            return Rational::new(&self.numerator + &other.numerator, self.denominator.clone());
        }
        let shared = self.denominator.gcd(&other.denominator);
        let (left, right) = (&self.denominator / &shared, &other.denominator / &shared);
        let numerator = &self.numerator * right + &other.numerator * &left;
        let gcd = numerator.gcd(&shared);
        Rational::coprime(numerator / &gcd, left * (&other.denominator / &gcd))
    }
}

impl Sub for &Rational {
    type Output = Rational;
    fn sub(self, other: Self) -> Rational {
        self.add(&other.neg())
    }
}

impl Mul for &Rational {
    type Output = Rational;
    fn mul(self, other: Self) -> Rational {
        let left = Rational::new(self.numerator.clone(), other.denominator.clone());
        let right = Rational::new(other.numerator.clone(), self.denominator.clone());
        Rational::coprime(
            left.numerator * right.numerator,
            left.denominator * right.denominator,
        )
    }
}

/// Aborts the computation on a zero divisor.
impl Div for &Rational {
    type Output = Rational;
    fn div(self, other: Self) -> Rational {
        self.mul(&other.pow(-1))
    }
}

forward_operators!(Rational: Add add / AddAssign add_assign, Sub sub / SubAssign sub_assign, Mul mul / MulAssign mul_assign, Div div);

impl Neg for Rational {
    type Output = Rational;
    fn neg(self) -> Rational {
        Rational {
            numerator: -self.numerator,
            denominator: self.denominator,
        }
    }
}

impl Neg for &Rational {
    type Output = Rational;
    fn neg(self) -> Rational {
        -self.clone()
    }
}

impl std::iter::Sum for Rational {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, |sum, term| sum + term)
    }
}

impl Ord for Rational {
    fn cmp(&self, other: &Self) -> Ordering {
        (&self.numerator * &other.denominator).cmp(&(&other.numerator * &self.denominator))
    }
}

impl PartialOrd for Rational {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Reads `-3`, `3/4`, `.5`, `2.` and `2.45e-05`, each as the exact number that it spells.
impl FromStr for Rational {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let malformed = || Error::invalid(format!("`{text}` is not a number"));
        let integer = |digits: &str| digits.parse::<Integer>().map_err(|_| malformed());
        if let Some((numerator, denominator)) = text.split_once('/') {
            let inverse = Self::from(integer(denominator)?)
                .inverse()
                .ok_or_else(Error::division_by_zero)?;
            return Ok(Self::from(integer(numerator)?) * inverse);
        }
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        if fraction.starts_with(['+', '-']) {
            return Err(malformed());
        }
        let digits = integer(&format!("{whole}{fraction}"))?;
        let Some(exponent) = integer(exponent)?
            .to_i64()
            .filter(|value| value.unsigned_abs() <= MAX_DECIMAL_EXPONENT)
        else {
            return Err(Error::too_large(format!(
                "the exponent of `{text}` is beyond the limit of {MAX_DECIMAL_EXPONENT}"
            )));
        };
        Ok(Self::from(digits) * Self::from(10).pow(exponent - fraction.len() as i64))
    }
}

impl fmt::Display for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.as_integer() {
            Some(integer) => write!(f, "{integer}"),
            None => write!(f, "{}/{}", self.numerator, self.denominator),
        }
    }
}

impl fmt::Debug for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::Random;

    #[test]
    fn arithmetic_agrees_with_num_rational() {
        let mut random = Random::new(3);
        let oracle = |value: &Rational| value.to_string().parse::<BigRational>().unwrap();
        for _ in 0..500 {
            let [a, b] =
                [(); 2].map(|()| Rational::new(random.range(-30..=30), random.range(1..=24)));
            assert_eq!((&a - &b).to_string(), (oracle(&a) - oracle(&b)).to_string());
            assert_eq!((&a * &b).to_string(), (oracle(&a) * oracle(&b)).to_string());
            assert_eq!(a.round().to_string(), oracle(&a).round().to_string());
            assert_eq!(a.ceil().to_string(), oracle(&a).ceil().to_string());
        }
    }

    #[test]
    fn decimals_are_exact() {
        for (text, value) in [
            ("2.45e-05", "49/2000000"),
            ("-.5", "-1/2"),
            ("2.", "2"),
            ("1E+3", "1000"),
            ("6/-4", "-3/2"),
        ] {
            assert_eq!(text.parse::<Rational>().unwrap().to_string(), value);
        }
        for text in ["", ".", "1e", ".-5", "1/0", "1e99999999999", "1.2.3"] {
            assert!(text.parse::<Rational>().is_err(), "{text}");
        }
    }
}
