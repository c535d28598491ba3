//! What row reduction asks of its coefficients, and its answers for exact fields, for one word-size
//! prime, and for eight primes side by side.

use std::cell::Cell;
use std::rc::Rc;

use super::blocks::BlockStore;
use super::kernel::{Accumulators, LANES, Moduli, Modulus, Residues};
use super::{RowStore, Store};
use crate::algebra::arith::{Element, Field, PrimeField};
use crate::control::{Error, Result, checkpoint};

pub trait Arithmetic: Clone + 'static {
    type Value: Element + 'static;
    /// An entry of a dense row, whose reduction may be delayed. The default is zero.
    type Sum: Clone + Default;

    fn one(&self) -> Self::Value;
    fn negate(&self, value: &Self::Value) -> Self::Value;
    fn load(&self, value: &Self::Value) -> Self::Sum;
    /// Clears the sum, and gives its value unless that was zero.
    fn take(&self, sum: &mut Self::Sum) -> Option<Self::Value>;
    fn sub_multiple(
        &self,
        dense: &mut [Self::Sum],
        factor: &Self::Value,
        columns: &[u32],
        values: &[Self::Value],
    ) -> Result<()>;
    /// Divides by the first value.
    fn make_monic(&self, values: &mut [Self::Value]) -> Result<()>;

    fn store(&self) -> Box<dyn Store<Self::Value>> {
        Box::new(RowStore::new(self.clone()))
    }
}

/// Any field, with an allowance of work.
#[derive(Clone)]
pub struct Exact<F: Field> {
    field: F,
    size: fn(&F::Element) -> usize,
    allowance: Rc<Cell<usize>>,
}

impl<F: Field> Exact<F> {
    pub fn new(field: F) -> Self {
        Self::limited(field, |_| 0, 0)
    }

    /// Gives up once the products, each counted as its factors' sizes multiplied, exceed the allowance.
    pub fn limited(field: F, size: fn(&F::Element) -> usize, allowance: usize) -> Self {
        Self {
            field,
            size,
            allowance: Rc::new(Cell::new(allowance)),
        }
    }

    fn charge(&self, factor: &F::Element, values: &[F::Element]) -> Result<()> {
        let cost = values
            .iter()
            .map(self.size)
            .sum::<usize>()
            .saturating_mul((self.size)(factor));
        let left = self.allowance.get().checked_sub(cost);
        self.allowance.set(
            left.ok_or_else(|| Error::too_large("exact elimination has used up its allowance"))?,
        );
        Ok(())
    }
}

impl<F: Field + 'static> Arithmetic for Exact<F> {
    type Value = F::Element;
    type Sum = F::Element;

    fn one(&self) -> F::Element {
        self.field.one()
    }

    fn negate(&self, value: &F::Element) -> F::Element {
        self.field.neg(value)
    }

    fn load(&self, value: &F::Element) -> F::Element {
        value.clone()
    }

    fn take(&self, sum: &mut F::Element) -> Option<F::Element> {
        (!self.field.is_zero(sum)).then(|| std::mem::take(sum))
    }

    fn sub_multiple(
        &self,
        dense: &mut [F::Element],
        factor: &F::Element,
        columns: &[u32],
        values: &[F::Element],
    ) -> Result<()> {
        self.charge(factor, values)?;
        for (&column, value) in columns.iter().zip(values) {
            checkpoint();
            self.field
                .sub_product(&mut dense[column as usize], factor, value);
        }
        Ok(())
    }

    fn make_monic(&self, values: &mut [F::Element]) -> Result<()> {
        if self.field.is_one(&values[0]) {
            return Ok(());
        }
        let inverse = self
            .field
            .inverse(&values[0])
            .ok_or_else(Error::division_by_zero)?;
        self.charge(&inverse, values)?;
        for value in values {
            checkpoint();
            *value = self.field.mul(value, &inverse);
        }
        Ok(())
    }
}

/// A prime below 2^63. A sum stays below `p 2^64`.
#[derive(Clone, Copy)]
pub struct Words(pub PrimeField);

impl Arithmetic for Words {
    type Value = u64;
    type Sum = u128;

    fn one(&self) -> u64 {
        1
    }

    fn negate(&self, value: &u64) -> u64 {
        self.0.neg(*value)
    }

    fn load(&self, value: &u64) -> u128 {
        (*value).into()
    }

    #[inline]
    fn take(&self, sum: &mut u128) -> Option<u64> {
        (*sum != 0)
            .then(|| self.0.reduce_product(std::mem::take(sum)))
            .filter(|&value| value != 0)
    }

    #[inline]
    fn sub_multiple(
        &self,
        dense: &mut [u128],
        factor: &u64,
        columns: &[u32],
        values: &[u64],
    ) -> Result<()> {
        let (prime, factor) = (self.0.prime(), u128::from(self.0.neg(*factor)));
        for (&column, &value) in columns.iter().zip(values) {
            let target = &mut dense[column as usize];
            let sum = *target + factor * u128::from(value);
            let high = (sum >> 64) as u64;
            *target = u128::from(high.min(high.wrapping_sub(prime))) << 64 | u128::from(sum as u64);
        }
        Ok(())
    }

    fn make_monic(&self, values: &mut [u64]) -> Result<()> {
        if values[0] != 1 {
            let inverse = self
                .0
                .inverse(values[0])
                .ok_or_else(Error::division_by_zero)?;
            values
                .iter_mut()
                .for_each(|value| *value = self.0.mul(*value, inverse));
        }
        Ok(())
    }

    fn store(&self) -> Box<dyn Store<u64>> {
        match Modulus::new(self.0) {
            Some(modulus) => Box::new(BlockStore::new(modulus)),
            None => Box::new(RowStore::new(*self)),
        }
    }
}

/// A value counts as zero when it is so in every lane, and a pivot must be invertible in every lane.
impl Arithmetic for Moduli {
    type Value = Residues;
    type Sum = Accumulators;

    fn one(&self) -> Residues {
        Residues([1; LANES])
    }

    fn negate(&self, value: &Residues) -> Residues {
        Residues(std::array::from_fn(|lane| {
            self.field(lane).neg(value.0[lane].into()) as u32
        }))
    }

    #[inline]
    fn load(&self, value: &Residues) -> Accumulators {
        Accumulators::holding(&value.0)
    }

    #[inline]
    fn take(&self, sum: &mut Accumulators) -> Option<Residues> {
        (!sum.is_clear())
            .then(|| self.values(&std::mem::take(sum)))
            .filter(|values| values.0 != [0; LANES])
    }

    #[inline]
    fn sub_multiple(
        &self,
        dense: &mut [Accumulators],
        factor: &Residues,
        columns: &[u32],
        values: &[Residues],
    ) -> Result<()> {
        self.sub_multiples(dense, &self.factors(factor), columns, values);
        Ok(())
    }

    fn make_monic(&self, values: &mut [Residues]) -> Result<()> {
        if values[0] == self.one() {
            return Ok(());
        }
        let mut inverses = values[0];
        for (lane, value) in inverses.0.iter_mut().enumerate() {
            *value = self
                .field(lane)
                .inverse((*value).into())
                .ok_or_else(Error::division_by_zero)? as u32;
        }
        let factors = self.factors(&inverses);
        values
            .iter_mut()
            .for_each(|value| *value = self.products(&factors, value));
        Ok(())
    }
}
