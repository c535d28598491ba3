//! LLL reduction of a lattice with word-size entries, steered by floating point.
//!
//! Lenstra, Lenstra and Lovasz, "Factoring polynomials with rational coefficients". The triangular
//! factor comes from Householder reflections and follows each swap by a Givens rotation. Rounding can
//! make the basis less reduced, but never changes the lattice, whose rows are exact.

use crate::control::checkpoint;

/// Lovasz's constant. A larger one costs more swaps, and leaves long vectors easier to drop.
const LOVASZ: f64 = 0.9;

/// Slightly over a half, so that rounding cannot make size reduction cycle.
const SIZE_BOUND: f64 = 0.52;

/// A squared length must pass the bound by this factor, far more than rounding can account for.
const DROP_MARGIN: f64 = 1.05;

/// Summed in eight independent strands, which the compiler can keep in vector registers.
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a_blocks, a_rest), (b_blocks, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (a, b) in a_blocks.iter().zip(b_blocks) {
        for lane in 0..8 {
            sums[lane] += a[lane] * b[lane];
        }
    }
    a_rest
        .iter()
        .zip(b_rest)
        .map(|(a, b)| a * b)
        .chain(sums)
        .sum()
}

fn subtract_multiple(target: &mut [f64], factor: f64, source: &[f64]) {
    target
        .iter_mut()
        .zip(source)
        .for_each(|(a, b)| *a -= factor * b);
}

/// The coordinates of independent rows in their own Gram-Schmidt frame: a lower triangle.
fn triangle(rows: &[Vec<i64>]) -> Vec<Vec<f64>> {
    let mut frame: Vec<Vec<f64>> = rows
        .iter()
        .map(|row| row.iter().map(|&entry| entry as f64).collect())
        .collect();
    for index in 0..frame.len() {
        checkpoint();
        let (done, later) = frame.split_at_mut(index + 1);
        let mirror = &mut done[index][index..];
        let length = dot(mirror, mirror).sqrt().copysign(mirror[0]);
        mirror[0] += length;
        for row in later {
            let factor = dot(&row[index..], mirror) / (length * mirror[0]);
            subtract_multiple(&mut row[index..], factor, mirror);
        }
        mirror.fill(0.0);
        mirror[0] = -length;
    }
    frame
}

struct Reduction<'a> {
    rows: &'a mut [Vec<i64>],
    frame: Vec<Vec<f64>>,
}

impl Reduction<'_> {
    /// Shortens row `target` by a multiple of the earlier row `source`.
    #[inline]
    fn size_reduce(&mut self, target: usize, source: usize) {
        let (entry, pivot) = (self.frame[target][source], self.frame[source][source]);
        if entry.abs() <= SIZE_BOUND * pivot.abs() {
            return;
        }
        let ratio = entry / pivot;
        let factor = (ratio + 0.5f64.copysign(ratio)) as i64;
        let (earlier, later) = self.frame.split_at_mut(target);
        subtract_multiple(&mut later[0][..=source], factor as f64, &earlier[source]);
        // Entries may wrap on the way: they are right modulo 2^64, and small again at the end.
        let (earlier, later) = self.rows.split_at_mut(target);
        let pairs = later[0].iter_mut().zip(&earlier[source]);
        match factor {
            1 => pairs.for_each(|(a, b)| *a = a.wrapping_sub(*b)),
            -1 => pairs.for_each(|(a, b)| *a = a.wrapping_add(*b)),
            _ => pairs.for_each(|(a, b)| *a = a.wrapping_sub(b.wrapping_mul(factor))),
        }
    }

    /// Exchanges row `index` with the one before, if Lovasz's condition fails.
    fn exchange(&mut self, index: usize) -> bool {
        let (x, y) = (self.frame[index][index - 1], self.frame[index][index]);
        if x * x + y * y >= LOVASZ * self.frame[index - 1][index - 1].powi(2) {
            return false;
        }
        self.rows.swap(index - 1, index);
        self.frame.swap(index - 1, index);
        let length = (x * x + y * y).sqrt();
        let (cosine, sine) = (x / length, y / length);
        for row in &mut self.frame[index - 1..] {
            let (a, b) = (row[index - 1], row[index]);
            (row[index - 1], row[index]) = (cosine * a + sine * b, cosine * b - sine * a);
        }
        self.frame[index - 1][index] = 0.0;
        true
    }

    fn run(&mut self) {
        let mut index = 1;
        while index < self.rows.len() {
            self.size_reduce(index, index - 1);
            if self.exchange(index) {
                index = (index - 1).max(1);
            } else {
                checkpoint();
                (0..index - 1)
                    .rev()
                    .for_each(|source| self.size_reduce(index, source));
                index += 1;
            }
        }
    }
}

/// Reduces independent rows, then drops the last ones as long as no vector of squared length up to
/// `bound` can involve them.
pub fn reduce_and_drop(rows: &mut Vec<Vec<i64>>, bound: f64) {
    let frame = triangle(rows);
    Reduction { rows, frame }.run();
    // Taken afresh from the reduced rows, which are well conditioned.
    let frame = triangle(rows);
    let needed =
        (0..rows.len()).rposition(|index| frame[index][index].powi(2) <= DROP_MARGIN * bound);
    rows.truncate(needed.map_or(0, |last| last + 1));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_only_short_relation() {
        let weights = [
            912_367_451,
            401_928_377,
            775_310_029,
            912_367_451 - 401_928_377,
        ];
        let row = |index: usize| {
            (0..4)
                .map(|column| i64::from(column == index))
                .chain([weights[index]])
                .collect()
        };
        let mut rows: Vec<Vec<i64>> = (0..4).map(row).collect();
        reduce_and_drop(&mut rows, 4.0);
        assert!(
            rows == [[1, -1, 0, -1, 0]] || rows == [[-1, 1, 0, 1, 0]],
            "{rows:?}"
        );
    }
}
