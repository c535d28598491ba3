//! Hermite and Smith forms over the integers.
//!
//! Rows enter one at a time and the form is fully reduced after each, so that its entries stay as
//! short as minors: Kannan and Bachem, "Polynomial algorithms for computing the Smith and Hermite
//! normal forms of an integer matrix".

use super::Matrix;
use super::matrix::{scale, subtract_multiple};
use crate::algebra::arith::{Integer, Integers};
use crate::control::progress;

impl Matrix<Integer> {
    /// The row form: pivots are positive, and the entries above one are in `0..pivot`.
    pub fn hermite(&self) -> Self {
        let mut by_pivot: Vec<Option<Vec<Integer>>> = vec![None; self.columns()];
        for (index, row) in self.iter_rows().enumerate() {
            progress("Hermite form", index, Some(self.rows()));
            insert(&mut by_pivot, row.to_vec());
            for pivot in (0..by_pivot.len()).rev() {
                if let Some(mut row) = by_pivot[pivot].take() {
                    reduce(&by_pivot, &mut row, pivot + 1);
                    by_pivot[pivot] = Some(row);
                }
            }
        }
        let mut entries: Vec<Integer> = by_pivot.into_iter().flatten().flatten().collect();
        entries.resize(self.entries().len(), Integer::ZERO);
        Self::new(self.rows(), self.columns(), entries)
    }

    /// The diagonal of the Smith form: each entry divides the next.
    pub fn smith(&self) -> Vec<Integer> {
        let is_diagonal = |matrix: &Self| {
            (0..matrix.rows())
                .all(|i| (0..matrix.columns()).all(|j| i == j || matrix[(i, j)].is_zero()))
        };
        let mut form = self.hermite();
        while !is_diagonal(&form) {
            form = form.transpose().hermite();
        }
        let mut diagonal: Vec<Integer> = (0..form.rows().min(form.columns()))
            .map(|i| form[(i, i)].clone())
            .collect();
        for i in 0..diagonal.len() {
            for j in i + 1..diagonal.len() {
                (diagonal[i], diagonal[j]) =
                    (diagonal[i].gcd(&diagonal[j]), diagonal[i].lcm(&diagonal[j]));
            }
        }
        diagonal
    }
}

fn insert(by_pivot: &mut [Option<Vec<Integer>>], mut row: Vec<Integer>) {
    for (column, slot) in by_pivot.iter_mut().enumerate() {
        if row[column].is_zero() {
            continue;
        }
        let Some(known) = slot else {
            if row[column].is_negative() {
                scale(&Integers, &mut row, &-Integer::ONE);
            }
            *slot = Some(row);
            return;
        };
        let quotient = row[column].div_floor(&known[column]);
        subtract_multiple(&Integers, &mut row, &quotient, known);
        if !row[column].is_zero() {
            let bezout = known[column].extended_gcd(&row[column]);
            let (keep, cancel) = (&known[column] / &bezout.gcd, &row[column] / &bezout.gcd);
            for (a, b) in known.iter_mut().zip(&mut row).skip(column) {
                (*a, *b) = (
                    &bezout.left * &*a + &bezout.right * &*b,
                    &keep * &*b - &cancel * &*a,
                );
            }
        }
    }
}

fn reduce(by_pivot: &[Option<Vec<Integer>>], row: &mut [Integer], start: usize) {
    for (column, slot) in by_pivot.iter().enumerate().skip(start) {
        if let Some(known) = slot
            && !row[column].is_zero()
        {
            let quotient = row[column].div_floor(&known[column]);
            subtract_multiple(&Integers, &mut row[column..], &quotient, &known[column..]);
        }
    }
}
