//! Dense evaluation and interpolation in several variables, on as many points as there are monomials.
//!
//! Newton's form is triangular, so on a staircase it can be taken along one axis after another:
//! van der Hoeven and Schost, "Multi-point evaluation in higher dimensions".

mod axis;
mod staircase;

use super::sparse::Radix;
use super::{Polynomial, UnivariateRing};
use crate::algebra::arith::convolution::integers::product_bits;
use crate::algebra::arith::modular::{Block, Image, ModularProblem, Target, lift};
use crate::algebra::arith::{Integer, PrimeField};
use crate::control::{Random, Result, abort, reserve};
use axis::{
    Axis, Triangle, newton_to_powers, newton_to_values, powers_to_newton, values_to_newton,
};
pub use staircase::Staircase;

/// The points of a staircase, in rising lexicographic order.
pub struct Grid {
    staircase: Staircase,
    radix: Radix,
    codes: Vec<u64>,
    axes: Vec<Axis>,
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
