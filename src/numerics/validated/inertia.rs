//! The eigenvalues of an interval matrix to the right of the imaginary axis, from an approximate
//! triangular form.
//!
//! Floats give `W` and `V` that make `M = W A V` nearly triangular or diagonal, and `G = W V` nearly the
//! identity. If the real parts on the diagonal of `M` outweigh the rest after some scaling, then
//! `M - i w G` is regular for every real `w` all the way to its diagonal (Varga, "Gershgorin and his
//! circles", chapter 1), so no eigenvalue crosses the axis on the way. Every bound is entry by entry, so a
//! matrix whose rows fall off by many decades keeps its slow eigenvalues.

use num_complex::Complex64;

use crate::algebra::linalg::{Lu, Matrix, Schur, balancing};
use crate::control::checkpoint;
use crate::numerics::interval::{Extended, Interval, NEAREST};

/// Covers the products that underflow.
const TINY: f64 = 1e-290;

/// Each entry lies within its radius of its middle.
struct Enclosure {
    middles: Matrix<f64>,
    radii: Matrix<f64>,
}

fn product(a: &Matrix<f64>, b: &Matrix<f64>) -> Matrix<f64> {
    let mut result = Matrix::zero(a.rows(), b.columns());
    for row in 0..a.rows() {
        checkpoint();
        for (factor, source) in a
            .row(row)
            .iter()
            .zip(b.iter_rows())
            .filter(|pair| *pair.0 != 0.0)
        {
            result
                .row_mut(row)
                .iter_mut()
                .zip(source)
                .for_each(|(sum, entry): (&mut f64, _)| *sum += factor * entry);
        }
    }
    result
}

impl Enclosure {
    fn exact(middles: Matrix<f64>) -> Self {
        Self {
            radii: middles.map(|_| 0.0),
            middles,
        }
    }

    /// The radii, with what a sum of products of the middles can lose.
    fn with_rounding(&self) -> Matrix<f64> {
        let (size, rounding) = (
            self.middles.rows(),
            (self.middles.rows() + 2) as f64 * f64::EPSILON,
        );
        Matrix::from_fn(size, size, |i, j| {
            (self.radii[(i, j)] + rounding * self.middles[(i, j)].abs()) * (1.0 + rounding)
        })
    }

    fn times(&self, right: &Matrix<f64>) -> Self {
        Self {
            middles: product(&self.middles, right),
            radii: product(&self.with_rounding(), &right.map(|entry| entry.abs()))
                .map(|radius| radius + TINY),
        }
    }

    fn after(&self, left: &Matrix<f64>) -> Self {
        Self {
            middles: product(left, &self.middles),
            radii: product(&left.map(|entry| entry.abs()), &self.with_rounding())
                .map(|radius| radius + TINY),
        }
    }

    /// The similar complex matrix in which each pair of coordinates `(k, k + 1)` becomes `k ± i(k + 1)`.
    fn complex(&self, pairs: &[usize]) -> (Matrix<Complex64>, Matrix<f64>) {
        let (mut middles, mut radii) = (
            self.middles.map(|entry| Complex64::from(*entry)),
            self.with_rounding(),
        );
        for &pair in pairs {
            for (is_row, unit, scale) in [(false, Complex64::I, 1.0), (true, -Complex64::I, 0.5)] {
                for line in 0..middles.rows() {
                    let [first, second] =
                        [pair, pair + 1].map(|own| if is_row { (own, line) } else { (line, own) });
                    let (a, b) = (middles[first], middles[second] * unit);
                    (middles[first], middles[second]) = ((a + b) * scale, (a - b) * scale);
                    radii[first] = (radii[first]
                        + radii[second]
                        + 2.0 * f64::EPSILON * (a.l1_norm() + b.l1_norm()))
                        * scale
                        * (1.0 + 4.0 * f64::EPSILON);
                    radii[second] = radii[first];
                }
            }
        }
        (middles, radii)
    }
}

/// A change of coordinates that proves the inertia of one matrix, and so may serve for one near it.
pub struct Form {
    /// Of the coordinates, and the binary exponents of their units.
    order: Vec<usize>,
    exponents: Vec<i64>,
    left: Matrix<f64>,
    right: Matrix<f64>,
    pairs: Vec<usize>,
    /// How far each entry of `G` may be from the identity's.
    skews: Matrix<f64>,
}

/// `None` unless the diagonal outweighs the rest.
fn by_dominance(
    matrix: &Enclosure,
    Form {
        left,
        right,
        pairs,
        skews,
        ..
    }: &Form,
) -> Option<usize> {
    let size = left.rows();
    let (entries, radii) = matrix.times(right).after(left).complex(pairs);
    // For real w, |w| is at most |m|/|Re m| times |m - i w|.
    let weight = |i: usize, j: usize| {
        let own = if i == j {
            0.0
        } else {
            entries[(i, j)].l1_norm()
        };

        (own + radii[(i, j)] + skews[(i, j)] * entries[(i, i)].l1_norm()) / entries[(i, i)].re.abs()
    };
    let weights = Matrix::from_fn(size, size, weight);
    let mut vector = vec![1.0; size];
    let comparison = Lu::new(Matrix::from_fn(size, size, |i, j| {
        0.999 * f64::from(i == j) - weights[(i, j)]
    }))?;
    comparison.solve(&mut vector);
    // Rounding in the solution can spoil its small entries, which sweeps of positive terms mend.
    let image = |vector: &[f64], row: usize| {
        weights
            .row(row)
            .iter()
            .zip(vector)
            .map(|(weight, entry)| weight * entry)
            .sum::<f64>()
    };
    for row in (0..3).flat_map(|_| (0..size).rev()) {
        vector[row] = (1.0 + image(&vector, row).abs()) / 0.999;
    }
    let shrinks =
        (0..size).all(|row| vector[row].is_finite() && image(&vector, row) < 0.9999 * vector[row]);
    shrinks.then(|| {
        (0..size)
            .filter(|&index| entries[(index, index)].re > 0.0)
            .count()
    })
}

fn rescaled(entry: Interval, exponent: i64) -> Interval {
    entry * Interval::point(Extended::scaled::<NEAREST>(1.0, exponent))
}

fn enclosure(matrix: &Matrix<Interval>, order: &[usize], exponents: &[i64]) -> Enclosure {
    let entry = |i: usize, j: usize| {
        if matrix[(i, j)].is_zero() {
            [0.0; 2]
        } else {
            rescaled(matrix[(i, j)], exponents[j] - exponents[i]).bounds()
        }
    };
    let bounds = Matrix::from_fn(order.len(), order.len(), |i, j| entry(order[i], order[j]));
    Enclosure {
        middles: bounds.map(|[low, high]| low.midpoint(*high)),
        radii: bounds.map(|[low, high]| {
            if low == high {
                0.0
            } else {
                (high - low) + f64::EPSILON * high.abs()
            }
        }),
    }
}

impl Form {
    /// As the function of that name, for another matrix.
    pub fn unstable_eigenvalues(&self, matrix: &Matrix<Interval>) -> Option<usize> {
        by_dominance(&enclosure(matrix, &self.order, &self.exponents), self)
    }
}

/// For every matrix within the intervals, none of which then has an eigenvalue on the axis. `None` if no proof is found.
/// The search begins with units of these binary exponents.
pub fn unstable_eigenvalues(matrix: &Matrix<Interval>, scaling: &[i64]) -> Option<(usize, Form)> {
    let size = matrix.rows();
    let middles = Matrix::from_fn(size, size, |i, j| {
        rescaled(matrix[(i, j)], scaling[j] - scaling[i])
            .middle()
            .to_f64()
    });
    // The QR method keeps small eigenvalues best when the large entries come first.
    let mut order: Vec<usize> = (0..size).collect();
    let exponents = Vec::from_iter(
        balancing(&middles)
            .into_iter()
            .zip(scaling)
            .map(|(own, first)| i64::from(own) + first),
    );
    let speed = |index: usize| {
        (0..size)
            .map(|other| {
                (middles[(index, other)] * middles[(other, index)])
                    .abs()
                    .sqrt()
                    .min(
                        middles[(index, index)]
                            .abs()
                            .max(middles[(other, other)].abs()),
                    )
            })
            .fold(middles[(index, index)].abs(), f64::max)
    };
    order.sort_by(|a, b| speed(*b).total_cmp(&speed(*a)));
    let matrix = enclosure(matrix, &order, &exponents);
    let schur = Schur::new(&matrix.middles)?;
    let (vectors, pairs) = schur.eigenvectors();
    let with = |right: Matrix<f64>| {
        let left = Lu::new(right.clone())?.inverse();
        let (identity, errors) = Enclosure::exact(left.clone()).times(&right).complex(&pairs);
        let skews = Matrix::from_fn(size, size, |i, j| {
            (identity[(i, j)] - f64::from(i == j)).l1_norm() + errors[(i, j)]
        });
        let form = Form {
            order: order.clone(),
            exponents: exponents.clone(),
            left,
            right,
            pairs: pairs.clone(),
            skews,
        };
        Some((by_dominance(&matrix, &form)?, form))
    };
    with(vectors).or_else(|| with(schur.block_vectors()))
}
