//! A table that stores each monomial once and names it by a number.
//!
//! The key of a monomial is linear in its exponents, so a product is looked up after one addition.
//! With few variables and small exponents the key is the packed monomial itself, and equal keys
//! need no further comparison.

use std::cmp::Ordering;
use std::hint::select_unpredictable;

use crate::control::limits::MAX_EXPONENT;
use crate::control::{Error, Random, abort};
use crate::geometry::groebner::order::{Order, reverse_lex, total_degree};

pub type Monomial = u32;

const VACANT: Monomial = Monomial::MAX;

/// Narrower fields would overflow at once and make keys collide.
const MIN_PACKED_BITS: usize = 4;

/// So many names are tested for a vacant one by a few vector operations.
const SCANNED_NAMES: usize = 16;

const INITIAL_SLOTS: usize = 64;

#[derive(Clone, Copy)]
struct Slot {
    key: u64,
    monomial: Monomial,
}

pub struct Table {
    variables: usize,
    weights: Vec<u64>,
    /// Keys tell monomials apart while no exponent exceeds this.
    packed_limit: u64,
    largest_exponent: u32,
    exponents: Vec<u32>,
    keys: Vec<u64>,
    degrees: Vec<u64>,
    slots: Vec<Slot>,
}

/// If `a` divides `b`, the mask of `a` has no bit that the mask of `b` lacks.
pub fn divisor_mask(exponents: &[u32]) -> u64 {
    let width = (64 / exponents.len().max(1)).clamp(1, 32);
    let bits = |(index, &exponent): (usize, &u32)| {
        ((1u64 << exponent.min(width as u32)) - 1) << (index * width % 64)
    };
    exponents
        .iter()
        .enumerate()
        .map(bits)
        .fold(0, |mask, bits| mask | bits)
}

#[inline(always)]
fn first_slot(key: u64) -> usize {
    ((key ^ (key >> 29)).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as usize
}

impl Table {
    pub fn new(variables: usize) -> Self {
        let bits = (64 / variables.max(1)).min(32);
        let is_packed = bits >= MIN_PACKED_BITS;
        let mut random = Random::new(0);
        let weight = |index: usize| {
            if is_packed {
                1 << (index * bits)
            } else {
                random.word()
            }
        };
        Self {
            variables,
            weights: (0..variables).map(weight).collect(),
            packed_limit: if is_packed { (1 << bits) - 1 } else { 0 },
            largest_exponent: 0,
            exponents: Vec::new(),
            keys: Vec::new(),
            degrees: Vec::new(),
            slots: vec![
                Slot {
                    key: 0,
                    monomial: VACANT
                };
                INITIAL_SLOTS
            ],
        }
    }

    pub fn variables(&self) -> usize {
        self.variables
    }

    pub fn len(&self) -> usize {
        self.keys.len()
    }

    #[inline]
    pub fn exponents(&self, monomial: Monomial) -> &[u32] {
        &self.exponents[monomial as usize * self.variables..][..self.variables]
    }

    pub fn degree(&self, monomial: Monomial) -> u64 {
        self.degrees[monomial as usize]
    }

    pub fn compare(&self, order: &Order, a: Monomial, b: Monomial) -> Ordering {
        match order {
            Order::GradedReverseLex => self
                .degree(a)
                .cmp(&self.degree(b))
                .then_with(|| reverse_lex(self.exponents(a), self.exponents(b))),
            _ => order.compare(self.exponents(a), self.exponents(b)),
        }
    }

    /// Only the exponents, one monomial after another.
    pub fn into_exponents(self) -> Vec<u32> {
        self.exponents
    }

    /// All monomials, the greatest first.
    pub fn descending(&self, order: &Order) -> Vec<Monomial> {
        let all = 0..self.len() as Monomial;
        if *order == Order::GradedReverseLex
            && u64::from(self.largest_exponent) <= self.packed_limit
        {
            // A packed key has the last variable on top.
            let mut ranked: Vec<_> = all
                .map(|monomial| {
                    (
                        !self.degree(monomial),
                        self.keys[monomial as usize],
                        monomial,
                    )
                })
                .collect();
            ranked.sort_unstable_by_key(|&(degree, key, _)| {
                u128::from(degree) << 64 | u128::from(key)
            });
            return ranked.into_iter().map(|(.., monomial)| monomial).collect();
        }
        let mut monomials: Vec<Monomial> = all.collect();
        monomials.sort_unstable_by(|&a, &b| self.compare(order, b, a));
        monomials
    }

    fn key(&self, exponents: &[u32]) -> u64 {
        let terms = exponents.iter().zip(&self.weights);
        terms.fold(0, |key, (&exponent, weight)| {
            key.wrapping_add(weight.wrapping_mul(exponent.into()))
        })
    }

    /// The monomial with this key that passes the test, or else the slot where it belongs.
    #[inline(always)]
    fn find(&self, key: u64, is_wanted: impl Fn(Monomial) -> bool) -> Result<Monomial, usize> {
        let mask = self.slots.len() - 1;
        let mut position = first_slot(key);
        loop {
            position &= mask;
            let slot = self.slots[position];
            if slot.monomial == VACANT {
                return Err(position);
            }
            if slot.key == key && is_wanted(slot.monomial) {
                return Ok(slot.monomial);
            }
            position += 1;
        }
    }

    /// Names the exponents that were just appended.
    fn register(&mut self, key: u64, position: usize) -> Monomial {
        let monomial = self.len() as Monomial;
        let exponents = &self.exponents[self.exponents.len() - self.variables..];
        self.largest_exponent = exponents
            .iter()
            .copied()
            .fold(self.largest_exponent, u32::max);
        self.degrees.push(total_degree(exponents));
        self.keys.push(key);
        self.slots[position] = Slot { key, monomial };
        // A sparse table makes nearly every search end at its first slot.
        if 4 * self.len() > self.slots.len() {
            self.slots = vec![
                Slot {
                    key: 0,
                    monomial: VACANT
                };
                2 * self.slots.len()
            ];
            for (monomial, &key) in (0..).zip(&self.keys) {
                if let Err(position) = self.find(key, |_| false) {
                    self.slots[position] = Slot { key, monomial };
                }
            }
        }
        monomial
    }

    pub fn insert(&mut self, exponents: &[u32]) -> Monomial {
        let key = self.key(exponents);
        self.find(key, |known| self.exponents(known) == exponents)
            .unwrap_or_else(|position| {
                self.exponents.extend_from_slice(exponents);
                self.register(key, position)
            })
    }

    /// Writes the name of each product, and gives the terms that have none yet.
    pub fn find_products(&self, product: &Product, names: &mut [Monomial]) -> Vec<u32> {
        let shift = self.key(&product.multiplier);
        let (keys, slots) = (&product.source.keys[..], &self.slots[..]);
        let key = move |monomial: Monomial| keys[monomial as usize].wrapping_add(shift);
        let keys_suffice = self.keys_suffice(product);
        // Two slots, read without a branch, settle nearly every search, so that loads overlap.
        let mask = slots.len() - 1;
        for (name, &monomial) in names.iter_mut().zip(product.monomials) {
            let (key, position) = (key(monomial), first_slot(key(monomial)));
            let [first, second] = [slots[position & mask], slots[(position + 1) & mask]];
            let later = select_unpredictable(second.key == key, second.monomial, VACANT);
            *name = select_unpredictable(first.key == key, first.monomial, later);
        }
        let mut missing = Vec::new();
        for (start, names) in (0..)
            .step_by(SCANNED_NAMES)
            .zip(names.chunks_mut(SCANNED_NAMES))
        {
            if keys_suffice && names.iter().fold(0, |any, name| any | name) != VACANT {
                continue;
            }
            for (term, name) in (start..).zip(names) {
                let monomial = product.monomials[term as usize];
                let is_wanted = |known: Monomial| {
                    keys_suffice || product.equals(monomial, self.exponents(known))
                };
                if *name == VACANT || !is_wanted(*name) {
                    match self.find(key(monomial), is_wanted) {
                        Ok(found) => *name = found,
                        Err(_) => missing.push(term),
                    }
                }
            }
        }
        missing
    }

    /// Names the products that `find_products` did not find.
    pub fn insert_products(&mut self, product: &Product, missing: &[u32], names: &mut [Monomial]) {
        let shift = self.key(&product.multiplier);
        let keys_suffice = self.keys_suffice(product);
        for &term in missing {
            let monomial = product.monomials[term as usize];
            let key = product.source.keys[monomial as usize].wrapping_add(shift);
            let found = self.find(key, |known| {
                keys_suffice || product.equals(monomial, self.exponents(known))
            });
            names[term as usize] = found.unwrap_or_else(|position| {
                let factors = product
                    .source
                    .exponents(monomial)
                    .iter()
                    .zip(&product.multiplier);
                self.exponents
                    .extend(factors.map(|(&a, &b)| exponent(u64::from(a) + u64::from(b))));
                self.register(key, position)
            });
        }
    }

    fn keys_suffice(&self, product: &Product) -> bool {
        let multiplier = product.multiplier.iter().copied().max().unwrap_or(0);
        let largest = u64::from(multiplier) + u64::from(product.source.largest_exponent);
        largest.max(self.largest_exponent.into()) <= self.packed_limit
    }
}

/// A monomial times each of some monomials of another table.
pub struct Product<'a> {
    pub multiplier: Vec<u32>,
    pub source: &'a Table,
    pub monomials: &'a [Monomial],
}

impl Product<'_> {
    /// Exponents are below 2^31, so that their sums do not wrap.
    #[inline]
    fn equals(&self, monomial: Monomial, exponents: &[u32]) -> bool {
        let sums = self
            .source
            .exponents(monomial)
            .iter()
            .zip(&self.multiplier)
            .map(|(a, b)| a.wrapping_add(*b));
        sums.zip(exponents)
            .fold(0, |any, (sum, exponent)| any | sum ^ exponent)
            == 0
    }
}

#[inline]
pub fn exponent(value: u64) -> u32 {
    if value > MAX_EXPONENT.into() {
        abort(Error::too_large(format!(
            "an exponent in a Groebner basis is beyond the limit of {MAX_EXPONENT}"
        )));
    }
    value as u32
}
