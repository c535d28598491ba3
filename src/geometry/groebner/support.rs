//! The monomials of a polynomial, apart from its coefficients.

use std::ops::Index;
use std::sync::{Arc, OnceLock};

use crate::algebra::arith::Element;
use crate::algebra::poly::{Layout, Polynomial};

/// Exponent vectors that several supports share.
pub struct Monomials {
    variables: usize,
    count: u32,
    exponents: Vec<u32>,
    packing: OnceLock<Packing>,
}

/// The monomials as `Polynomial` keeps them.
struct Packing {
    layout: Layout,
    words: Vec<u64>,
    /// The place of each in the falling lexicographic order.
    ranks: Vec<u32>,
}

#[derive(Clone)]
pub struct Support {
    monomials: Arc<Monomials>,
    indices: Vec<u32>,
}

/// A polynomial whose terms fall in the order of its basis. Coefficients may be zero.
#[derive(Clone, PartialEq)]
pub struct Terms<E> {
    pub support: Support,
    pub coefficients: Vec<E>,
}

/// The memory of a polynomial. An allocator keeps each thread's memory apart, so the thread that frees
/// the terms of a large basis allocates their replacement, and others only fill it.
#[derive(Default)]
pub struct Room<E> {
    monomials: Vec<u64>,
    coefficients: Vec<E>,
}

impl Monomials {
    pub fn new(variables: usize) -> Self {
        Self {
            variables,
            count: 0,
            exponents: Vec::new(),
            packing: OnceLock::new(),
        }
    }

    pub fn push(&mut self, exponents: impl IntoIterator<Item = u32>) -> u32 {
        self.exponents.extend(exponents);
        self.count += 1;
        self.count - 1
    }

    pub fn get(&self, index: u32) -> &[u32] {
        &self.exponents[index as usize * self.variables..][..self.variables]
    }

    pub fn into_supports(self, indices: Vec<Vec<u32>>) -> Vec<Support> {
        let monomials = Arc::new(self);
        indices
            .into_iter()
            .map(|indices| Support {
                monomials: monomials.clone(),
                indices,
            })
            .collect()
    }

    fn pack(&self) -> Packing {
        let largest = self.exponents.iter().copied().max().unwrap_or(0);
        let layout = Layout::new(self.variables, largest.into());
        let mut words = vec![0; layout.words() * self.count as usize];
        for (index, packed) in (0..).zip(words.chunks_mut(layout.words())) {
            for (variable, &exponent) in self.get(index).iter().enumerate() {
                layout.raise(packed, variable, exponent);
            }
        }
        let mut falling: Vec<(&[u64], usize)> = words.chunks(layout.words()).zip(0..).collect();
        falling.sort_unstable_by(|a, b| b.cmp(a));
        let mut ranks = vec![0; falling.len()];
        for (rank, (_, index)) in (0..).zip(falling) {
            ranks[index] = rank;
        }
        Packing {
            layout,
            words,
            ranks,
        }
    }
}

impl Support {
    pub fn new<M: IntoIterator<Item = u32>>(
        variables: usize,
        monomials: impl IntoIterator<Item = M>,
    ) -> Self {
        let mut table = Monomials::new(variables);
        let indices = monomials
            .into_iter()
            .map(|exponents| table.push(exponents))
            .collect();
        Self {
            monomials: Arc::new(table),
            indices,
        }
    }

    pub fn len(&self) -> usize {
        self.indices.len()
    }

    pub fn is_empty(&self) -> bool {
        self.indices.is_empty()
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[u32]> {
        self.indices.iter().map(|&index| self.monomials.get(index))
    }

    fn packing(&self) -> &Packing {
        self.monomials.packing.get_or_init(|| self.monomials.pack())
    }

    pub fn room<E>(&self) -> Room<E> {
        Room {
            monomials: Vec::with_capacity(self.packing().layout.words() * self.len()),
            coefficients: Vec::with_capacity(self.len()),
        }
    }

    /// The polynomial with these coefficients, term by term.
    pub fn polynomial<E: Element>(&self, coefficient: impl FnMut(usize) -> E) -> Polynomial<E> {
        self.polynomial_in(self.room(), coefficient)
    }

    pub fn polynomial_in<E: Element>(
        &self,
        mut room: Room<E>,
        mut coefficient: impl FnMut(usize) -> E,
    ) -> Polynomial<E> {
        let Packing {
            layout,
            words,
            ranks,
        } = self.packing();
        let ranked = |(term, &index): (u64, &u32)| u64::from(ranks[index as usize]) << 32 | term;
        let mut falling: Vec<u64> = (0..).zip(&self.indices).map(ranked).collect();
        falling.sort_unstable();
        let (width, zero) = (layout.words(), E::default());
        for term in falling.into_iter().map(|key| key as u32 as usize) {
            let value = coefficient(term);
            if value != zero {
                room.monomials.extend(
                    words[self.indices[term] as usize * width..][..width]
                        .iter()
                        .copied(),
                );
                room.coefficients.push(value);
            }
        }
        Polynomial::from_packed(*layout, room.monomials, room.coefficients)
    }
}

impl Index<usize> for Support {
    type Output = [u32];

    fn index(&self, term: usize) -> &[u32] {
        self.monomials.get(self.indices[term])
    }
}

impl PartialEq for Support {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other.iter())
    }
}

impl<E: Element> Terms<E> {
    /// The coefficients at the monomials of a support in the same order, if it has them all.
    pub fn spread_over(self, support: &Support) -> Option<Vec<E>> {
        let mut terms = self.support.iter().zip(self.coefficients).peekable();
        let coefficient = |monomial| {
            terms
                .next_if(|term| term.0 == monomial)
                .map(|term| term.1)
                .unwrap_or_default()
        };
        let spread = support.iter().map(coefficient).collect();
        terms.next().is_none().then_some(spread)
    }
}
