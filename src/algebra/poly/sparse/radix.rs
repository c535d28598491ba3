//! Kronecker's numbering of the monomials in a box: their exponents are the digits of a code.

use super::{Layout, Polynomial};
use crate::algebra::arith::Element;

/// Codes add as monomials multiply, and fall as they do, while no digit overflows.
#[derive(Clone, Debug)]
pub struct Radix {
    /// Entry k is the number of monomials in the variables from k on.
    volumes: Vec<u64>,
    layout: Layout,
}

impl Radix {
    /// For exponents up to `degrees`; `None` if the codes would not fit a word.
    pub fn new(degrees: &[u32]) -> Option<Self> {
        let mut volumes = vec![1i64; degrees.len() + 1];
        for (variable, &degree) in degrees.iter().enumerate().rev() {
            volumes[variable] = volumes[variable + 1].checked_mul(i64::from(degree) + 1)?;
        }
        let layout = Layout::new(
            degrees.len(),
            degrees.iter().copied().max().unwrap_or(0).into(),
        );
        Some(Self {
            volumes: volumes.into_iter().map(i64::unsigned_abs).collect(),
            layout,
        })
    }

    pub fn layout(&self) -> Layout {
        self.layout
    }

    pub fn volumes(&self) -> &[u64] {
        &self.volumes
    }

    /// The code of a variable.
    pub fn stride(&self, variable: usize) -> u64 {
        self.volumes[variable + 1]
    }

    pub fn codes<E: Element>(&self, polynomial: &Polynomial<E>) -> Vec<u64> {
        let (layout, mut codes) = (polynomial.layout, vec![0; polynomial.term_count()]);
        for variable in polynomial.variables() {
            let ((word, shift), stride) = (layout.place(variable), self.stride(variable));
            for (code, words) in codes
                .iter_mut()
                .zip(polynomial.monomials.chunks_exact(layout.words()))
            {
                *code += (words[word] >> shift & u64::from(layout.max_exponent())) * stride;
            }
        }
        codes
    }

    /// The exponent of each variable in turn.
    pub fn exponents(&self, mut code: u64) -> impl Iterator<Item = u32> {
        self.volumes[1..].iter().map(move |stride| {
            let exponent = code / stride;
            code -= exponent * stride;
            exponent as u32
        })
    }

    /// Appends the packed monomial of a code.
    pub fn decode(&self, code: u64, monomials: &mut Vec<u64>) {
        let start = monomials.len();
        monomials.resize(start + self.layout.words(), 0);
        for (variable, exponent) in self.exponents(code).enumerate() {
            self.layout
                .raise(&mut monomials[start..], variable, exponent);
        }
    }

    /// From terms whose codes rise; those that are zero go.
    pub fn polynomial<E: Element>(
        &self,
        terms: impl DoubleEndedIterator<Item = (u64, E)>,
    ) -> Polynomial<E> {
        let (zero, mut monomials, mut coefficients) = (E::default(), Vec::new(), Vec::new());
        for (code, coefficient) in terms.rev().filter(|term| term.1 != zero) {
            self.decode(code, &mut monomials);
            coefficients.push(coefficient);
        }
        Polynomial::from_packed(self.layout, monomials, coefficients)
    }
}
