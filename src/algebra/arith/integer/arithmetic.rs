//! Ring operations, division and shifts of integers.

use std::ops::{Add, AddAssign, Div, Mul, MulAssign, Neg, Rem, Shl, Shr, Sub, SubAssign};

use num_integer::Integer as _;

use super::large::{self, FOURIER_BITS, NEWTON_BITS};
use super::{Integer, Large, Small};
use crate::algebra::arith::operators::forward_operators;
use crate::control::limits::MAX_INTEGER_BITS;
use crate::control::{Error, abort, checkpoint};

fn require_size(bits: f64) {
    if bits > MAX_INTEGER_BITS as f64 {
        let digits = |bits: f64| bits * std::f64::consts::LOG10_2;
        let (wanted, limit) = (digits(bits), digits(MAX_INTEGER_BITS as f64));
        abort(Error::too_large(format!(
            "a number of about {wanted:.1e} digits is too large: the limit is {limit:.1e}"
        )));
    }
}

macro_rules! additive {
    ($operator:ident $method:ident, $assign:ident $assign_method:ident) => {
        impl $operator for &Integer {
            type Output = Integer;
            #[inline]
            fn $method(self, other: Self) -> Integer {
                match (&self.0, &other.0) {
                    (Small(a), Small(b)) => i128::from(*a).$method(i128::from(*b)).into(),
                    (Small(a), Large(b)) => a.$method(&**b).into(),
                    (Large(a), Small(b)) => a.as_ref().$method(b).into(),
                    (Large(a), Large(b)) => a.as_ref().$method(&**b).into(),
                }
            }
        }

        impl $assign<&Integer> for Integer {
            #[inline]
            fn $assign_method(&mut self, other: &Integer) {
                match (&mut self.0, &other.0) {
                    (Large(a), Small(b)) => a.as_mut().$assign_method(*b),
                    (Large(a), Large(b)) => a.as_mut().$assign_method(&**b),
                    _ => *self = (&*self).$method(other),
                }
                self.shrink();
            }
        }
    };
}

additive!(Add add, AddAssign add_assign);
additive!(Sub sub, SubAssign sub_assign);

impl Mul for &Integer {
    type Output = Integer;
    #[inline]
    fn mul(self, other: Self) -> Integer {
        match (&self.0, &other.0) {
            (Small(a), Small(b)) => (i128::from(*a) * i128::from(*b)).into(),
            (Small(a), Large(b)) | (Large(b), Small(a)) => (&**b * a).into(),
            (Large(a), Large(b)) if a.bits().min(b.bits()) < FOURIER_BITS => (&**a * &**b).into(),
            (Large(a), Large(b)) => {
                require_size((a.bits() + b.bits()) as f64);
                large::product(self, other)
            }
        }
    }
}

impl MulAssign<&Integer> for Integer {
    #[inline]
    fn mul_assign(&mut self, other: &Integer) {
        match (&mut self.0, &other.0) {
            (Large(a), Small(b)) => **a *= *b,
            _ => *self = &*self * other,
        }
        self.shrink();
    }
}

/// Rounds towards zero, as Rust's own integers do.
impl Div for &Integer {
    type Output = Integer;
    fn div(self, other: Self) -> Integer {
        self.div_rem(other).0
    }
}

impl Rem for &Integer {
    type Output = Integer;
    fn rem(self, other: Self) -> Integer {
        self.div_rem(other).1
    }
}

forward_operators!(Integer: Add add, Sub sub, Mul mul, Div div, Rem rem);

impl Neg for Integer {
    type Output = Integer;
    #[inline]
    fn neg(self) -> Integer {
        match self.0 {
            Small(value) => (-i128::from(value)).into(),
            Large(value) => (-*value).into(),
        }
    }
}

impl Neg for &Integer {
    type Output = Integer;
    #[inline]
    fn neg(self) -> Integer {
        -self.clone()
    }
}

impl Shl<u64> for &Integer {
    type Output = Integer;
    fn shl(self, shift: u64) -> Integer {
        match &self.0 {
            Small(0) => Integer::ZERO,
            Small(value) if shift < 64 => (i128::from(*value) << shift).into(),
            _ => {
                require_size(self.bits() as f64 + shift as f64);
                (&*self.big() << shift).into()
            }
        }
    }
}

/// Rounds down.
impl Shr<u64> for &Integer {
    type Output = Integer;
    fn shr(self, shift: u64) -> Integer {
        match &self.0 {
            Small(value) => Integer(Small(value >> shift.min(63))),
            Large(value) => (&**value >> shift).into(),
        }
    }
}

impl Shl<u64> for Integer {
    type Output = Integer;
    fn shl(self, shift: u64) -> Integer {
        &self << shift
    }
}

impl Shr<u64> for Integer {
    type Output = Integer;
    fn shr(self, shift: u64) -> Integer {
        &self >> shift
    }
}

impl Integer {
    /// Goes back inline after a change in place, if it fits.
    #[inline]
    fn shrink(&mut self) {
        if let Large(value) = &self.0
            && let Some(small) = num_traits::ToPrimitive::to_i64(&**value)
        {
            self.0 = Small(small);
        }
    }

    /// The quotient rounded towards zero, and the remainder.
    pub fn div_rem(&self, divisor: &Self) -> (Self, Self) {
        match (&self.0, &divisor.0) {
            (_, Small(0)) => abort(Error::division_by_zero()),
            (_, Small(1)) => (self.clone(), Self::ZERO),
            (_, Small(-1)) => (-self, Self::ZERO),
            (Small(a), Small(b)) => (Self(Small(a / b)), Self(Small(a % b))),
            _ if divisor.bits() >= NEWTON_BITS && self.bits() >= divisor.bits() + NEWTON_BITS => {
                large::div_rem(self, divisor)
            }
            _ => {
                let (quotient, remainder) = self.big().div_rem(&divisor.big());
                (quotient.into(), remainder.into())
            }
        }
    }

    pub fn div_floor(&self, divisor: &Self) -> Self {
        let (quotient, remainder) = self.div_rem(divisor);
        if remainder.sign() == -divisor.sign() {
            quotient - Self::ONE
        } else {
            quotient
        }
    }

    /// The quotient, if the division is exact.
    pub fn divide(&self, divisor: &Self) -> Option<Self> {
        if divisor.is_zero() {
            return None;
        }
        let (quotient, remainder) = self.div_rem(divisor);
        remainder.is_zero().then_some(quotient)
    }

    /// The remainder in `0..|modulus|`.
    pub fn modulo(&self, modulus: &Self) -> Self {
        let remainder = self % modulus;
        if remainder.is_negative() {
            remainder + modulus.abs()
        } else {
            remainder
        }
    }

    /// The remainder in `(-modulus/2, modulus/2]`, for a positive modulus.
    pub fn symmetric_modulo(&self, modulus: &Self) -> Self {
        let remainder = self.modulo(modulus);
        if remainder > modulus >> 1 {
            remainder - modulus
        } else {
            remainder
        }
    }

    pub fn pow(&self, exponent: u64) -> Self {
        if self.bits() > 1 {
            require_size(self.log2() * exponent as f64);
        }
        let mut power = Self::ONE;
        for position in (0..64 - exponent.leading_zeros()).rev() {
            power = &power * &power;
            if exponent >> position & 1 == 1 {
                power *= self;
            }
        }
        power
    }

    /// A balanced product tree, which keeps the operands of each product alike in size.
    pub fn product(factors: &[Self]) -> Self {
        match factors {
            [] => Self::ONE,
            [only] => only.clone(),
            _ => {
                let (left, right) = factors.split_at(factors.len() / 2);
                Self::product(left) * Self::product(right)
            }
        }
    }

    /// `(n - count + 1) * .. * n`.
    fn falling_factorial(n: &Self, count: u64) -> Self {
        match count {
            0 => Self::ONE,
            1 => n.clone(),
            _ => {
                checkpoint();
                let half = count / 2;
                Self::falling_factorial(n, half)
                    * Self::falling_factorial(&(n - Self::from(half)), count - half)
            }
        }
    }

    pub fn factorial(n: u64) -> Self {
        require_size(n as f64 * ((n as f64).log2() - std::f64::consts::LOG2_E));
        Self::falling_factorial(&n.into(), n)
    }

    pub fn binomial(n: &Self, k: u64) -> Self {
        let k = match (n - Self::from(k)).to_u64() {
            Some(complement) => k.min(complement),
            None if !n.is_negative() && *n < k.into() => return Self::ZERO,
            None => k,
        };
        require_size(n.bits() as f64 * k as f64);
        Self::falling_factorial(n, k) / Self::factorial(k)
    }
}

impl std::iter::Sum for Integer {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        let mut sum = Self::ZERO;
        terms.for_each(|term| sum += &term);
        sum
    }
}
