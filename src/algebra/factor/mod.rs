//! Factoring of integers, and of polynomials over the integers, finite fields and number fields.

mod decomposition;
pub mod finite;
pub mod integer;
pub mod modular;
mod multivariate;
pub mod number_field;
#[cfg(test)]
mod tests;
pub mod univariate;

use crate::algebra::arith::{Integer, Integers};
use crate::algebra::poly::Polynomial;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Factor<P> {
    pub base: P,
    pub multiplicity: u32,
}

/// The bases are primitive with a positive leading coefficient, or over a field monic, and their
/// degrees rise. Zero has the constant zero and no factors.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Factorization<C, P> {
    pub constant: C,
    pub factors: Vec<Factor<P>>,
}

impl<C, P> Factorization<C, P> {
    pub fn bases(self) -> Vec<P> {
        self.factors.into_iter().map(|factor| factor.base).collect()
    }

    pub fn map<D, Q>(
        self,
        constant: impl FnOnce(C) -> D,
        base: impl Fn(P) -> Q,
    ) -> Factorization<D, Q> {
        let image = |factor: Factor<P>| Factor {
            base: base(factor.base),
            multiplicity: factor.multiplicity,
        };
        Factorization {
            constant: constant(self.constant),
            factors: self.factors.into_iter().map(image).collect(),
        }
    }
}

/// Into irreducible factors.
pub fn factor(polynomial: &Polynomial) -> Factorization<Integer, Polynomial> {
    decomposition::factor(&Integers, polynomial)
}

/// Into coprime squarefree factors, one for each multiplicity.
pub fn squarefree(polynomial: &Polynomial) -> Factorization<Integer, Polynomial> {
    decomposition::squarefree(&Integers, polynomial)
}

/// The positions in each class of equal columns, in order of first appearance.
fn column_classes<E: PartialEq>(rows: &[Vec<E>], columns: usize) -> Vec<Vec<usize>> {
    let mut classes: Vec<Vec<usize>> = Vec::new();
    for column in 0..columns {
        match classes
            .iter_mut()
            .find(|class| rows.iter().all(|row| row[class[0]] == row[column]))
        {
            Some(class) => class.push(column),
            None => classes.push(vec![column]),
        }
    }
    classes
}
