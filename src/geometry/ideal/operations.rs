//! Arithmetic of ideals. What is not a matter of generators is an elimination of one new unknown:
//! Cox, Little and O'Shea, "Ideals, varieties, and algorithms", chapter 4.

use super::arrangement::Arrangement;
use super::{Ideal, Space};
use crate::algebra::poly::Polynomial;
use crate::control::{Result, checkpoint};
use crate::geometry::groebner::{Basis, Order};

/// Makes room for a new unknown 0.
pub(super) fn shifted(polynomial: &Polynomial) -> Polynomial {
    polynomial.rename(|variable| variable + 1)
}

/// The ideal in `space` that is left when `count` further unknowns before its own are eliminated.
pub(super) fn eliminate_first(
    count: usize,
    generators: Vec<Polynomial>,
    space: &Space,
) -> Result<Ideal> {
    let setting = (space.with_unknowns(space.unknowns + count)).setting(Order::Blocks(vec![count]));
    let kept = Basis::eliminating(&generators, &setting, count)?.into_polynomials();
    let basis = kept.iter().map(|p| p.rename(|variable| variable - count));
    Ok(Ideal::from_basis(space.clone(), basis.collect()))
}

impl Ideal {
    /// The ideal with more generators.
    pub fn with(&self, more: impl IntoIterator<Item = Polynomial>) -> Self {
        let mut generators = self.generators().to_vec();
        for polynomial in more {
            if !generators.contains(&polynomial) {
                generators.push(polynomial);
            }
        }
        if generators.len() == self.generators().len() {
            return self.clone();
        }
        Self::new(self.space().clone(), generators)
    }

    pub fn sum(&self, other: &Self) -> Self {
        self.with(other.generators().iter().cloned())
    }

    pub fn product(&self, other: &Self) -> Self {
        let mut seen = std::collections::HashSet::new();
        let mut products = Vec::new();
        for a in self.generators() {
            checkpoint();
            let row = other.generators().iter().map(|b| a * b);
            products.extend(row.filter(|product| seen.insert(product.clone())));
        }
        Self::new(self.space().clone(), products)
    }

    pub fn power(&self, exponent: u64) -> Self {
        match self.generators() {
            _ if exponent == 0 => Self::unit(self.space().clone()),
            [] => self.clone(),
            [only] => Self::new(self.space().clone(), vec![only.pow(exponent)]),
            _ => (1..exponent).fold(self.clone(), |power, _| power.product(self)),
        }
    }

    pub fn intersect(&self, other: &Self) -> Result<Self> {
        let t = Polynomial::variable(0);
        let complement = Polynomial::one() - &t;
        let left = self.generators().iter().map(|p| shifted(p) * &t);
        let right = other.generators().iter().map(|p| shifted(p) * &complement);
        eliminate_first(1, left.chain(right).collect(), self.space())
    }

    /// The unit ideal for none. Pairs them off, which keeps the operands of like size.
    pub(super) fn intersection(space: &Space, ideals: &[Self]) -> Result<Self> {
        match ideals {
            [] => Ok(Self::unit(space.clone())),
            [only] => Ok(only.clone()),
            _ => {
                let (left, right) = ideals.split_at(ideals.len() / 2);
                Self::intersection(space, left)?.intersect(&Self::intersection(space, right)?)
            }
        }
    }

    /// The polynomials whose product with `divisor` lies in the ideal.
    pub(super) fn quotient_by(&self, divisor: &Polynomial) -> Result<Self> {
        let space = self.space();
        let divisor = space.exact_quotient(divisor, &space.content(divisor));
        let multiples = self.intersect(&Self::new(space.clone(), vec![divisor.clone()]))?;
        let quotients = (multiples.generators().iter()).map(|p| space.exact_quotient(p, &divisor));
        Ok(Self::new(space.clone(), quotients.collect()))
    }

    pub fn quotient(&self, other: &Self) -> Result<Self> {
        self.intersect_over(other, Self::quotient_by)
    }

    /// The polynomials whose product with some power of `divisor` lies in the ideal.
    pub fn saturate(&self, divisor: &Polynomial) -> Result<Self> {
        let mut generators: Vec<Polynomial> = self.generators().iter().map(shifted).collect();
        generators.push(shifted(divisor) * Polynomial::variable(0) - Polynomial::one());
        eliminate_first(1, generators, self.space())
    }

    /// The saturation by a product, whose factors are cheaper one at a time.
    pub(super) fn saturate_by_each(&self, factors: &[Polynomial]) -> Result<Self> {
        (factors.iter()).try_fold(self.clone(), |ideal, factor| ideal.saturate(factor))
    }

    pub fn saturation(&self, other: &Self) -> Result<Self> {
        self.intersect_over(other, Self::saturate)
    }

    /// Intersects the results of dividing by each generator of `divisors`.
    fn intersect_over(
        &self,
        divisors: &Self,
        divide: fn(&Self, &Polynomial) -> Result<Self>,
    ) -> Result<Self> {
        let mut result = Self::unit(self.space().clone());
        for divisor in divisors.generators() {
            let part = divide(self, divisor)?;
            if result.includes(&part)? {
                result = part;
            } else if !part.includes(&result)? {
                result = result.intersect(&part)?;
            }
        }
        result.reduced()
    }

    /// The polynomials free of the `removed` unknowns, in a space without them: every later
    /// variable moves down.
    pub fn eliminate(&self, removed: &[usize]) -> Result<Self> {
        let space = self.space();
        let arrangement = Arrangement::new(space.unknowns, |unknown| removed.contains(&unknown));
        let count = arrangement.front().len();
        if count == 0 {
            return self.reduced();
        }
        let generators = self.generators().iter().map(|p| arrangement.apply(p));
        let smaller = space.with_unknowns(space.unknowns - count);
        eliminate_first(count, generators.collect(), &smaller)
    }
}
