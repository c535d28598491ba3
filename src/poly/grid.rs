//! Dense evaluation and interpolation in several variables, on as many points as there are monomials.
//!
//! Newton's form is triangular, so on a staircase it can be taken along one axis after another:
//! van der Hoeven and Schost, "Multi-point evaluation in higher dimensions".

use super::sparse::Radix;
use super::{Polynomial, UnivariateRing};
use crate::arith::convolution::integers::product_bits;
use crate::arith::modular::{Block, Image, ModularProblem, Target, lift};
use crate::arith::{Integer, PrimeField};
use crate::control::{Random, Result, abort, checkpoint, reserve};

/// Among several axes each has triangular matrices, which at this degree take 64 MB apiece.
const MAX_AXIS_DEGREE: u32 = 4096;

/// The most residues, over all primes: a gigabyte.
const MAX_RESIDUES: f64 = 1.3e8;

/// Nanoseconds for a point in one pass, for each product in it, and to lift one residue.
const PASS_COST: f64 = 7.0;
const PRODUCT_COST: f64 = 0.7;
const LIFT_COST: f64 = 120.0;

/// The exponents within a bound for each variable and a bound on their sum.
#[derive(Clone, Debug)]
pub struct Staircase {
    pub degrees: Vec<u32>,
    pub total: u64,
}

impl Staircase {
    pub fn new(mut degrees: Vec<u32>, total: u64) -> Self {
        degrees
            .iter_mut()
            .for_each(|degree| *degree = total.min((*degree).into()) as u32);
        let total = total.min(degrees.iter().map(|&degree| u64::from(degree)).sum());
        Self { degrees, total }
    }

    pub fn size(&self) -> f64 {
        let mut counts = vec![0.0; self.total as usize + 1];
        counts[0] = 1.0;
        for &degree in &self.degrees {
            (1..counts.len()).for_each(|sum| counts[sum] += counts[sum - 1]);
            (degree as usize + 1..counts.len())
                .rev()
                .for_each(|sum| counts[sum] -= counts[sum - degree as usize - 1]);
        }
        counts.iter().sum()
    }

    /// Nanoseconds to find integers of `bits` bits, with this many `transforms` and this much further
    /// work at each point and prime. Infinite if the grid is too large.
    pub fn cost(&self, bits: u64, transforms: f64, work: f64) -> f64 {
        let axes = || self.degrees.iter().filter(|&&degree| degree > 0);
        let most = if axes().count() > 1 {
            MAX_AXIS_DEGREE
        } else {
            MAX_AXIS_DEGREE.pow(2)
        };
        if axes().any(|&degree| degree > most) || self.spaced_radix().is_none() {
            return f64::INFINITY;
        }
        let residues = self.size() * (bits + 2).div_ceil(61) as f64;
        let typical = 2.0 * self.total as f64 / (axes().count() + 1) as f64;
        let pass = |&degree: &u32| {
            2.0 * PASS_COST + PRODUCT_COST * f64::from(degree.min(MAX_AXIS_DEGREE)).min(typical)
        };
        let each = transforms * axes().map(pass).sum::<f64>() + work + LIFT_COST;
        if residues > MAX_RESIDUES {
            f64::INFINITY
        } else {
            residues * each
        }
    }

    /// With a spare digit, so that a step along an axis never carries.
    fn spaced_radix(&self) -> Option<Radix> {
        Radix::new(
            &self
                .degrees
                .iter()
                .map(|&degree| degree + u32::from(degree > 0))
                .collect::<Vec<_>>(),
        )
    }
}

/// The points of a staircase, in rising lexicographic order.
pub struct Grid {
    staircase: Staircase,
    radix: Radix,
    codes: Vec<u64>,
    axes: Vec<Axis>,
}

struct Axis {
    variable: usize,
    /// The positions of all points, line after line.
    positions: Vec<u32>,
    lengths: Vec<u32>,
}

/// A change of basis along an axis, as the rows of a triangular matrix without their zeros.
enum Triangle {
    Lower(Vec<Vec<u64>>),
    Upper(Vec<Vec<u64>>),
}

impl Grid {
    /// For a staircase of finite cost.
    pub fn new(staircase: &Staircase) -> Self {
        let radix = staircase.spaced_radix().expect("the cost is finite");
        reserve(staircase.size() as usize * (32 + 4 * staircase.degrees.len()));
        let mut points = vec![(0, staircase.total)];
        for (variable, &degree) in staircase.degrees.iter().enumerate() {
            let stride = radix.stride(variable);
            let line = |(code, left): (u64, u64)| {
                (0..=left.min(degree.into())).map(move |step| (code + step * stride, left - step))
            };
            points = points.into_iter().flat_map(line).collect();
        }
        let codes: Vec<u64> = points.into_iter().map(|point| point.0).collect();
        let variables =
            (0..staircase.degrees.len()).filter(|&variable| staircase.degrees[variable] > 0);
        let axes = variables
            .map(|variable| Axis::new(&codes, variable, radix.stride(variable)))
            .collect();
        Self {
            staircase: staircase.clone(),
            radix,
            codes,
            axes,
        }
    }

    /// The polynomial with a coefficient for each point.
    pub fn polynomial(&self, coefficients: Vec<Integer>) -> Polynomial {
        self.radix
            .polynomial(self.codes.iter().copied().zip(coefficients))
    }

    /// The values of each variable: consecutive residues from a start that depends on the prime.
    pub fn nodes(&self, field: PrimeField) -> Vec<Vec<u64>> {
        let mut random = Random::new(field.prime());
        let line = |&degree: &u32| {
            (random.below(field.prime() / 2)..)
                .take(degree as usize + 1)
                .collect()
        };
        self.staircase.degrees.iter().map(line).collect()
    }

    /// The values of polynomials within the staircase.
    fn evaluate(&self, field: PrimeField, polynomials: [&Polynomial; 2]) -> [Vec<u64>; 2] {
        let mut values = polynomials.map(|polynomial| {
            let (mut values, mut position) = (vec![0; self.codes.len()], self.codes.len());
            for (code, coefficient) in self
                .radix
                .codes(polynomial)
                .into_iter()
                .zip(polynomial.coefficients())
            {
                position = self.codes[..position].partition_point(|other| *other < code);
                values[position] = field.reduce_integer(coefficient);
            }
            values
        });
        self.transform(field, [powers_to_newton, newton_to_values], &mut values);
        values
    }

    /// Turns the values at the points into coefficients.
    pub fn interpolate(&self, field: PrimeField, values: Vec<u64>) -> Vec<u64> {
        if let [axis] = &self.axes[..] {
            let mut dense = UnivariateRing(field)
                .interpolate(&self.nodes(field)[axis.variable], &values)
                .into_coefficients();
            dense.resize(values.len(), 0);
            return dense;
        }
        let mut values = [values];
        self.transform(field, [values_to_newton, newton_to_powers], &mut values);
        let [coefficients] = values;
        coefficients
    }

    fn transform(
        &self,
        field: PrimeField,
        steps: [fn(PrimeField, &[u64]) -> Triangle; 2],
        vectors: &mut [Vec<u64>],
    ) {
        let nodes = self.nodes(field);
        for step in steps {
            for axis in &self.axes {
                let triangle = step(field, &nodes[axis.variable]);
                vectors
                    .iter_mut()
                    .for_each(|vector| axis.apply(field, &triangle, vector));
            }
        }
    }
}

impl Axis {
    fn new(codes: &[u64], variable: usize, stride: u64) -> Self {
        checkpoint();
        let (mut next, mut is_first) = (vec![0u32; codes.len()], vec![true; codes.len()]);
        let mut ahead = 0;
        for (position, code) in codes.iter().enumerate() {
            ahead += codes[ahead..]
                .iter()
                .take_while(|&&other| other < code + stride)
                .count();
            if codes.get(ahead) == Some(&(code + stride)) {
                (next[position], is_first[ahead]) = (ahead as u32, false);
            }
        }
        let (mut positions, mut lengths) = (Vec::with_capacity(codes.len()), Vec::new());
        for first in (0..codes.len() as u32).filter(|&position| is_first[position as usize]) {
            let start = positions.len();
            positions.extend(std::iter::successors(Some(first), |&position| {
                Some(next[position as usize]).filter(|next| *next > 0)
            }));
            lengths.push((positions.len() - start) as u32);
        }
        Self {
            variable,
            positions,
            lengths,
        }
    }

    fn apply(&self, field: PrimeField, triangle: &Triangle, vector: &mut [u64]) {
        let (mut rest, mut line) = (&self.positions[..], Vec::new());
        for &length in &self.lengths {
            let positions;
            (positions, rest) = rest.split_at(length as usize);
            let Some(last) = positions
                .iter()
                .rposition(|&position| vector[position as usize] != 0)
            else {
                continue;
            };
            checkpoint();
            line.clear();
            line.extend(
                positions[..=last]
                    .iter()
                    .map(|&position| vector[position as usize]),
            );
            let (rows, positions, slope) = match triangle {
                Triangle::Lower(rows) => (rows, positions, 0),
                Triangle::Upper(rows) => (rows, &positions[..=last], 1),
            };
            for (index, (row, &position)) in rows.iter().zip(positions).enumerate() {
                vector[position as usize] = field.dot(
                    row.iter()
                        .copied()
                        .zip(line[index * slope..].iter().copied()),
                );
            }
        }
    }
}

fn newton_to_values(field: PrimeField, nodes: &[u64]) -> Triangle {
    let row = |k: usize| {
        (1..=k as u64 + 1)
            .rev()
            .scan(1, |falling, factor| {
                Some(std::mem::replace(falling, field.mul(*falling, factor - 1)))
            })
            .collect()
    };
    Triangle::Lower((0..nodes.len()).map(row).collect())
}

fn values_to_newton(field: PrimeField, nodes: &[u64]) -> Triangle {
    let inverses = field
        .inverses(&field.factorials(nodes.len()))
        .expect("the prime exceeds the degree");
    let entry = |k: usize, i: usize| {
        let magnitude = field.mul(inverses[i], inverses[k - i]);
        if (k - i) % 2 == 1 {
            field.neg(magnitude)
        } else {
            magnitude
        }
    };
    Triangle::Lower(
        (0..nodes.len())
            .map(|k| (0..=k).map(|i| entry(k, i)).collect())
            .collect(),
    )
}

/// The triangle with ones on its diagonal in which entry (i, k) is entry (i - 1, k - 1) plus
/// `factor(i, k)` times entry (i, k - 1).
fn pascal_triangle(
    field: PrimeField,
    size: usize,
    factor: impl Fn(usize, usize) -> u64,
) -> Triangle {
    let mut rows: Vec<Vec<u64>> = Vec::with_capacity(size);
    for i in 0..size {
        checkpoint();
        let mut row = vec![1; size - i];
        for offset in 1..row.len() {
            let above = rows.last().map_or(0, |above| above[offset]);
            row[offset] = field.add(above, field.mul(row[offset - 1], factor(i, i + offset)));
        }
        rows.push(row);
    }
    Triangle::Upper(rows)
}

fn powers_to_newton(field: PrimeField, nodes: &[u64]) -> Triangle {
    pascal_triangle(field, nodes.len(), |i, _| nodes[i])
}

fn newton_to_powers(field: PrimeField, nodes: &[u64]) -> Triangle {
    pascal_triangle(field, nodes.len(), |_, k| field.neg(nodes[k - 1]))
}

/// A polynomial over the integers that is known by its values on a grid, modulo each prime.
pub struct GridProblem<'a> {
    pub grid: &'a Grid,
    /// A bound on the length of its coefficients, which makes the result certain.
    pub bits: u64,
    pub values: &'a (dyn Fn(PrimeField) -> Option<Vec<u64>> + Sync),
}

impl ModularProblem for GridProblem<'_> {
    type Shape = ();
    type Answer = Polynomial;

    const STAGE: &'static str = "evaluating and interpolating";

    fn target(&self) -> Target {
        Target::Bounded { bits: self.bits }
    }

    fn image(&self, field: PrimeField) -> Result<Option<Image<()>>> {
        let image = |values| Image {
            shape: (),
            blocks: vec![self.grid.interpolate(field, values)],
        };
        Ok((self.values)(field).map(image))
    }

    fn accept(&self, (): &(), mut blocks: Vec<Block>) -> Result<Option<Polynomial>> {
        Ok(blocks
            .pop()
            .map(|block| self.grid.polynomial(block.numerators)))
    }
}

pub fn product_cost(staircase: &Staircase, bits: u64) -> f64 {
    // Half of the evaluation is on the factors' own, much smaller, staircases.
    if staircase
        .degrees
        .iter()
        .any(|&degree| degree > MAX_AXIS_DEGREE)
    {
        f64::INFINITY
    } else {
        staircase.cost(bits, 2.0, 0.0)
    }
}

/// For a product within the staircase.
pub fn product(staircase: &Staircase, a: &Polynomial, b: &Polynomial) -> Polynomial {
    let grid = &Grid::new(staircase);
    let values = |field: PrimeField| {
        let [left, right] = grid.evaluate(field, [a, b]);
        Some(
            left.into_iter()
                .zip(right)
                .map(|(x, y)| field.mul(x, y))
                .collect(),
        )
    };
    let bits = product_bits(a.coefficients(), b.coefficients()) - 1;
    lift(&GridProblem {
        grid,
        bits,
        values: &values,
    })
    .unwrap_or_else(|error| abort(error))
}
