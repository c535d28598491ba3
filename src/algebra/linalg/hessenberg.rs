//! The characteristic polynomial modulo a word prime, in n^3 products that all lie in inner products.
//!
//! `A N = N H` with `N` unit lower triangular gives the Hessenberg matrix `H` a column at a time:
//! Wilkinson, "The algebraic eigenvalue problem", chapter 6. Each column at once yields the
//! characteristic polynomial of the next leading block of `H`.

use super::Matrix;
use super::residues::dot;
use crate::algebra::arith::PrimeField;
use crate::control::checkpoint;

impl Matrix<u64> {
    pub fn characteristic(&self, field: PrimeField) -> Vec<u64> {
        let size = self.rows();
        let (mut matrix, mut basis) = (self.clone(), Self::zero(size, size));
        // Entry (d, k) is the coefficient of z^d for the leading block of size k.
        let mut blocks = Self::zero(size + 1, size + 1);
        blocks[(0, 0)] = 1;
        let (mut vector, mut column, mut subdiagonal) =
            (vec![0; size], vec![0; size], vec![0; size]);
        for step in 0..size {
            checkpoint();
            vector[step] = 1;
            for row in step..size {
                basis[(row, step)] = vector[row];
            }
            for row in 0..size {
                let image = dot(field, &matrix.row(row)[step..], &vector[step..]);
                column[row] = field.sub(
                    image,
                    dot(field, basis.row(row), &column[..row.min(step + 1)]),
                );
            }
            append_block(field, &mut blocks, &mut column[..=step], &subdiagonal);
            vector.fill(0);
            if let Some((pivot, inverse)) =
                (step + 1..size).find_map(|row| Some((row, field.inverse(column[row])?)))
            {
                let next = step + 1;
                matrix.swap_rows(next, pivot);
                matrix.swap_columns(next, pivot);
                basis.swap_rows(next, pivot);
                column.swap(next, pivot);
                subdiagonal[next] = column[next];
                for row in next..size {
                    vector[row] = field.mul(column[row], inverse);
                }
            }
        }
        blocks.column(size)
    }
}

/// Expands `det(z - H)` along the new last column, which is overwritten.
fn append_block(
    field: PrimeField,
    blocks: &mut Matrix<u64>,
    column: &mut [u64],
    subdiagonal: &[u64],
) {
    let mut product = 1;
    for (row, entry) in column.iter_mut().enumerate().rev() {
        (*entry, product) = (
            field.mul(*entry, product),
            field.mul(product, subdiagonal[row]),
        );
    }
    let size = column.len();
    for degree in 0..=size {
        let shifted = if degree == 0 {
            0
        } else {
            blocks[(degree - 1, size - 1)]
        };
        blocks[(degree, size)] = field.sub(
            shifted,
            dot(field, &column[degree..], &blocks.row(degree)[degree..]),
        );
    }
}
