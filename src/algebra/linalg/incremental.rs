//! Linear dependence found one vector at a time, and minimal polynomials from Krylov sequences.

use super::Matrix;
use super::matrix::{scale, subtract_multiple};
use crate::algebra::arith::Field;

/// Independent vectors, in echelon form.
#[derive(Clone)]
pub struct Incremental<F: Field> {
    field: F,
    rows: Vec<Row<F::Element>>,
}

#[derive(Clone)]
struct Row<E> {
    pivot: usize,
    entries: Vec<E>,
    /// `entries` in terms of the vectors as they were given.
    combination: Vec<E>,
}

impl<F: Field> Incremental<F> {
    pub fn new(field: F) -> Self {
        Self {
            field,
            rows: Vec::new(),
        }
    }

    /// The coordinates of `vector` in the vectors kept so far; if it has none, it is kept too.
    pub fn insert(&mut self, mut vector: Vec<F::Element>) -> Option<Vec<F::Element>> {
        let field = &self.field;
        let mut combination = vec![field.zero(); self.rows.len()];
        for row in &self.rows {
            let factor = vector[row.pivot].clone();
            subtract_multiple(field, &mut vector, &factor, &row.entries);
            subtract_multiple(field, &mut combination, &factor, &row.combination);
        }
        let leading = |index: usize| Some((index, field.inverse(&vector[index])?));
        let Some((pivot, inverse)) = (0..vector.len()).find_map(leading) else {
            return Some(combination.iter().map(|entry| field.neg(entry)).collect());
        };
        combination.push(field.one());
        scale(field, &mut vector, &inverse);
        scale(field, &mut combination, &inverse);
        self.rows.push(Row {
            pivot,
            entries: vector,
            combination,
        });
        None
    }
}

impl<E: Clone> Matrix<E> {
    /// The least common multiple of the minimal polynomials of the unit vectors.
    pub fn minimal_in<F: Field<Element = E>>(&self, field: &F) -> Vec<E> {
        let mut minimal = vec![field.one()];
        let mut annihilated = Incremental::new(field.clone());
        for (index, unit) in Self::identity(field, self.rows()).iter_rows().enumerate() {
            let mut vector = unit.to_vec();
            if minimal.len() > self.rows() || annihilated.insert(vector.clone()).is_some() {
                continue;
            }
            let mut image = vec![field.zero(); self.rows()];
            for coefficient in minimal.iter().rev() {
                image = self.apply(field, &image);
                field.add_assign(&mut image[index], coefficient);
            }
            minimal = self.times_annihilator(field, &minimal, image);
            while minimal.len() <= self.rows() {
                vector = self.apply(field, &vector);
                if annihilated.insert(vector.clone()).is_some() {
                    break;
                }
            }
        }
        minimal
    }

    /// `polynomial` times the minimal polynomial of `vector`.
    fn times_annihilator<F: Field<Element = E>>(
        &self,
        field: &F,
        polynomial: &[E],
        mut vector: Vec<E>,
    ) -> Vec<E> {
        let mut krylov = Incremental::new(field.clone());
        let relation = loop {
            match krylov.insert(vector.clone()) {
                Some(relation) => break relation,
                None => vector = self.apply(field, &vector),
            }
        };
        let mut product = vec![field.zero(); relation.len()];
        product.extend_from_slice(polynomial);
        for (power, coefficient) in relation.iter().enumerate() {
            subtract_multiple(field, &mut product[power..], coefficient, polynomial);
        }
        product
    }
}
