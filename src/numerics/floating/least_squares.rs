//! Nonlinear least squares by the method of Levenberg and Marquardt, with steps from singular values: Moré,
//! "The Levenberg-Marquardt algorithm: implementation and theory". The singular values come from the rotations
//! of Hestenes, "Inversion of matrices by biorthogonalization and related results", which keep the small ones.

use crate::control::checkpoint;

const MAX_STEPS: usize = 400;
const MAX_SWEEPS: usize = 60;

/// No parameter moves further in one step, and the search ends when none moves as much as the second.
const LONGEST_STEP: f64 = 3.0;
const SHORTEST_STEP: f64 = 1e-11;

/// It ends too when so many steps together gain less than this share, as in a flat valley.
const STALL_STEPS: usize = 20;
const STALL_GAIN: f64 = 1e-6;

/// A direction with a singular value below this share of the largest is not determined.
const RANK_SHARE: f64 = 1e-7;

/// The rounding errors in a sum of squares, as a share of it.
const NOISE: f64 = 1e-13;

pub struct Linearised {
    pub residuals: Vec<f64>,
    /// The derivatives of the residuals in each parameter.
    pub columns: Vec<Vec<f64>>,
}

pub struct Minimum {
    pub point: Vec<f64>,
    pub there: Linearised,
    pub has_converged: bool,
}

/// `image` is the matrix times the unit vector `direction`.
struct Singular {
    value: f64,
    direction: Vec<f64>,
    image: Vec<f64>,
}

pub struct Uncertainty {
    /// Of each parameter, for residuals of variance 1, from the directions that are determined.
    pub variances: Vec<f64>,
    /// The length of each parameter's part in the other directions.
    pub freedoms: Vec<f64>,
    pub rank: usize,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(x, y)| x * y).sum()
}

impl Linearised {
    pub fn squares(&self) -> f64 {
        dot(&self.residuals, &self.residuals)
    }

    /// Those that are determined, and the rest.
    fn singular_values(&self) -> (Vec<Singular>, Vec<Singular>) {
        let count = self.columns.len();
        let mut all =
            Vec::from_iter(
                self.columns
                    .iter()
                    .enumerate()
                    .map(|(index, column)| Singular {
                        value: 0.0,
                        direction: (0..count).map(|own| f64::from(own == index)).collect(),
                        image: column.clone(),
                    }),
            );
        for _ in 0..MAX_SWEEPS {
            let mut is_orthogonal = true;
            for pair in (0..count).flat_map(|second| (0..second).map(move |first| [first, second]))
            {
                let Ok([a, b]) = all.get_disjoint_mut(pair) else {
                    continue;
                };
                let (first, second, mixed) = (
                    dot(&a.image, &a.image),
                    dot(&b.image, &b.image),
                    dot(&a.image, &b.image),
                );
                if mixed.abs() <= f64::EPSILON * first.sqrt() * second.sqrt() {
                    continue;
                }
                let ratio = (second - first) / (2.0 * mixed);
                let tangent = ratio.signum() / (ratio.abs() + ratio.hypot(1.0));
                let cosine = tangent.hypot(1.0).recip();
                for (x, y) in a
                    .image
                    .iter_mut()
                    .zip(&mut b.image)
                    .chain(a.direction.iter_mut().zip(&mut b.direction))
                {
                    (*x, *y) = (cosine * (*x - tangent * *y), cosine * (tangent * *x + *y));
                }
                is_orthogonal = false;
            }
            if is_orthogonal {
                break;
            }
        }
        all.iter_mut()
            .for_each(|own| own.value = dot(&own.image, &own.image).sqrt());
        let largest = all.iter().map(|own| own.value).fold(0.0, f64::max);
        all.into_iter()
            .partition(|own| own.value > RANK_SHARE * largest)
    }

    pub fn uncertainty(&self) -> Uncertainty {
        let ((fixed, free), parameters) = (self.singular_values(), 0..self.columns.len());
        Uncertainty {
            variances: parameters
                .clone()
                .map(|index| {
                    fixed
                        .iter()
                        .map(|own| (own.direction[index] / own.value).powi(2))
                        .sum()
                })
                .collect(),
            freedoms: parameters
                .map(|index| {
                    free.iter()
                        .map(|own| own.direction[index].powi(2))
                        .sum::<f64>()
                        .sqrt()
                })
                .collect(),
            rank: fixed.len(),
        }
    }
}

/// A local minimum. A change of 1 is to be moderate in each parameter; `evaluate` gives `None` where it has no value.
pub fn minimise(
    mut point: Vec<f64>,
    mut there: Linearised,
    mut evaluate: impl FnMut(&[f64]) -> Option<Linearised>,
) -> Minimum {
    let (mut damping, mut history): (f64, _) = (1e-3, Vec::new());
    for count in 0..MAX_STEPS {
        checkpoint();
        history.push(there.squares());
        if count >= STALL_STEPS
            && history[count] > (1.0 - STALL_GAIN) * history[count - STALL_STEPS]
        {
            return Minimum {
                point,
                there,
                has_converged: true,
            };
        }
        let (singular, squares) = (there.singular_values().0, there.squares());
        let scale = singular
            .iter()
            .map(|own| own.value.powi(2))
            .fold(0.0, f64::max);
        let shares =
            Vec::from_iter(singular.iter().map(|own| {
                -dot(&own.image, &there.residuals) / (own.value.powi(2) + damping * scale)
            }));
        let step = Vec::from_iter((0..point.len()).map(|index| {
            singular
                .iter()
                .zip(&shares)
                .map(|(own, share)| own.direction[index] * share)
                .sum::<f64>()
        }));
        let length = super::rosenbrock::largest(&step);
        if length < SHORTEST_STEP {
            return Minimum {
                point,
                there,
                has_converged: true,
            };
        }
        let trial = Vec::from_iter(
            point
                .iter()
                .zip(step)
                .map(|(x, change)| x + change * (LONGEST_STEP / length).min(1.0)),
        );
        match evaluate(&trial).filter(|new| new.squares() <= squares * (1.0 + NOISE)) {
            Some(new) => {
                // Steps that gain nothing but noise must shrink, or they would go on for ever.
                damping *= if new.squares() < squares * (1.0 - NOISE) {
                    0.1
                } else {
                    4.0
                };
                (point, there, damping) = (trial, new, damping.max(RANK_SHARE.powi(2) * 1e-2));
            }
            None => damping *= 10.0,
        }
    }
    Minimum {
        point,
        there,
        has_converged: false,
    }
}
