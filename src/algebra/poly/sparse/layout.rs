//! Exponents packed into words, so that monomials multiply by addition and compare as integers.
//!
//! Variable 0 has the top field of the first word. The top bit of each field stays clear: it catches
//! the carry of a product and the borrow of a quotient. Monagan and Pearce, "Sparse polynomial
//! division using a heap".

use std::cmp::Ordering;

use crate::control::limits::MAX_EXPONENT;
use crate::control::{Error, abort};

/// The widest fields of which 8, 5, 4, 3 and 2 fit a word.
const FIELD_WIDTHS: [u32; 5] = [8, 12, 16, 21, 32];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    bits: u32,
    fields_per_word: u32,
    words: u32,
}

impl Default for Layout {
    fn default() -> Self {
        Self::new(0, 0)
    }
}

impl Layout {
    /// The smallest layout for these; aborts the computation beyond `MAX_EXPONENT`.
    pub fn new(variables: usize, max_exponent: u64) -> Self {
        let fits = |bits: &u32| max_exponent >> (bits - 1) == 0;
        let Some(bits) = FIELD_WIDTHS.into_iter().find(fits) else {
            abort(Error::too_large(format!(
                "an exponent of {max_exponent} is beyond the limit of {MAX_EXPONENT}"
            )))
        };
        let fields_per_word = 64 / bits;
        Self {
            bits,
            fields_per_word,
            words: (variables as u32).div_ceil(fields_per_word).max(1),
        }
    }

    /// Words in one monomial.
    #[inline]
    pub fn words(self) -> usize {
        self.words as usize
    }

    /// How many variables have a field.
    pub fn capacity(self) -> usize {
        (self.words * self.fields_per_word) as usize
    }

    #[inline]
    pub fn max_exponent(self) -> u32 {
        (1 << (self.bits - 1)) - 1
    }

    /// The top bit of every field of a word.
    pub fn guards(self) -> u64 {
        (0..self.fields_per_word).fold(0, |mask, field| mask | 1 << (63 - field * self.bits))
    }

    /// The greater of two words' exponents in each field, given the `guards`.
    #[inline]
    pub fn field_maxima(self, a: u64, b: u64, guards: u64) -> u64 {
        let wins = ((a | guards) - b) & guards;
        let mask = wins - (wins >> (self.bits - 1));
        a & mask | b & !mask
    }

    /// The word that holds a variable's field, and the field's shift in it.
    #[inline]
    pub fn place(self, variable: usize) -> (usize, u32) {
        let (word, field) = (
            variable as u32 / self.fields_per_word,
            variable as u32 % self.fields_per_word,
        );
        (word as usize, 64 - (field + 1) * self.bits)
    }

    /// Multiplies a packed monomial by a power.
    #[inline]
    pub fn raise(self, words: &mut [u64], variable: usize, exponent: u32) {
        if exponent > 0 {
            let (word, shift) = self.place(variable);
            words[word] += u64::from(exponent) << shift;
        }
    }

    #[inline]
    pub fn monomial(self, words: &[u64]) -> Monomial<'_> {
        Monomial {
            layout: self,
            words,
        }
    }
}

/// A view of one packed monomial. Monomials compare lexicographically, whatever their layouts.
#[derive(Clone, Copy, Debug)]
pub struct Monomial<'a> {
    layout: Layout,
    words: &'a [u64],
}

impl<'a> Monomial<'a> {
    pub fn words(self) -> &'a [u64] {
        self.words
    }

    #[inline]
    pub fn exponent(self, variable: usize) -> u32 {
        let (word, shift) = self.layout.place(variable);
        let field = self.words.get(word).map_or(0, |word| word >> shift);
        field as u32 & self.layout.max_exponent()
    }

    /// The exponents of the first `count` variables.
    pub fn exponents(self, count: usize) -> Vec<u32> {
        (0..count).map(|variable| self.exponent(variable)).collect()
    }

    /// Each variable that occurs, in order, with its exponent.
    pub fn powers(self) -> impl Iterator<Item = (usize, u32)> + Clone + 'a {
        let layout = self.layout;
        let (mut index, mut rest) = (0, self.words[0]);
        std::iter::from_fn(move || {
            while rest == 0 {
                index += 1;
                rest = *self.words.get(index)?;
            }
            let field = rest.leading_zeros() / layout.bits;
            let shift = 64 - (field + 1) * layout.bits;
            let exponent = rest >> shift;
            rest ^= exponent << shift;
            let variable = index * layout.fields_per_word as usize + field as usize;
            Some((variable, exponent as u32))
        })
    }

    pub fn degree(self) -> u64 {
        self.powers().map(|(_, exponent)| u64::from(exponent)).sum()
    }

    pub fn is_one(self) -> bool {
        self.words.iter().all(|word| *word == 0)
    }
}

impl Ord for Monomial<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        if self.layout == other.layout {
            return self.words.cmp(other.words);
        }
        let key = |(variable, exponent)| (std::cmp::Reverse(variable), exponent);
        self.powers().map(key).cmp(other.powers().map(key))
    }
}

impl PartialOrd for Monomial<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Monomial<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Monomial<'_> {}
