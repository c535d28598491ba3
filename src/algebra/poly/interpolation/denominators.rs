//! Turns a black box of rational functions into one of their denominators.
//!
//! On the line from a fixed point s to a point p, a function is a fraction in one variable, and the
//! ratio of its denominator's values at the two ends is D(p)/D(s). That is a polynomial in p with just
//! the terms of D. Kaltofen and Trager, "Computing with polynomials given by black boxes for their
//! evaluations".

use super::Probe;
use super::probing::random_point;
use crate::algebra::arith::{PrimeField, Ring};
use crate::algebra::poly::{Nodes, Univariate, UnivariateRing};
use crate::control::{Error, Random, abort, checkpoint, parallel};

/// The most points on a line, which bounds the degrees of a numerator and a denominator together.
const MAX_LINE_POINTS: usize = 1 << 14;

pub struct Lines<'a> {
    field: PrimeField,
    probe: &'a Probe<'a>,
    /// For each block, the weights of a random combination, which has the block's common denominator.
    weights: Vec<Vec<u64>>,
    origin: Vec<u64>,
    at_origin: Vec<u64>,
}

/// The degrees of a numerator and a denominator.
type Degrees = [usize; 2];

impl<'a> Lines<'a> {
    pub fn new(
        field: PrimeField,
        probe: &'a Probe<'a>,
        variables: usize,
        blocks: &[usize],
        random: &mut Random,
    ) -> Option<Self> {
        let weights = blocks
            .iter()
            .map(|&length| random_point(field, length, random))
            .collect();
        let mut lines = Self {
            field,
            probe,
            weights,
            origin: random_point(field, variables, random),
            at_origin: Vec::new(),
        };
        lines.at_origin = lines.combinations(&lines.origin, 0)?;
        Some(lines)
    }

    /// The value of each block's combination, `step` times as far from the origin as `end` is.
    fn combinations(&self, end: &[u64], step: u64) -> Option<Vec<u64>> {
        checkpoint();
        let field = self.field;
        let coordinate =
            |(&from, &to): (&u64, &u64)| field.add(from, field.mul(field.sub(to, from), step));
        let mut values = (self.probe)(
            &self
                .origin
                .iter()
                .zip(end)
                .map(coordinate)
                .collect::<Vec<_>>(),
        )?
        .into_iter();
        Some(
            self.weights
                .iter()
                .map(|weights| field.dot(weights.iter().copied().zip(&mut values)))
                .collect(),
        )
    }

    fn nodes(&self, count: usize) -> Option<Nodes<PrimeField>> {
        Nodes::new(&self.field, &(0..count as u64).collect::<Vec<_>>())
    }

    fn interpolant(nodes: &Nodes<PrimeField>, rows: &[Vec<u64>], block: usize) -> Univariate<u64> {
        nodes.interpolate(&rows.iter().map(|row| row[block]).collect::<Vec<_>>())
    }

    /// A fraction that fits with a point to spare shows as a long quotient in Euclid's algorithm.
    fn degrees(&self, end: &[u64]) -> Option<Vec<Degrees>> {
        let (ring, mut rows) = (UnivariateRing(self.field), vec![self.at_origin.clone()]);
        while rows.len() < MAX_LINE_POINTS {
            let more = parallel::map_range(2 + rows.len() / 4, |step| {
                self.combinations(end, (rows.len() + step) as u64)
            });
            rows.extend(more.into_iter().collect::<Option<Vec<_>>>()?);
            let nodes = self.nodes(rows.len())?;
            let degrees = |block: usize| {
                let interpolant = Self::interpolant(&nodes, &rows, block);
                let quotients = ring
                    .euclidean_steps(nodes.product(), &interpolant, rows.len())
                    .quotients;
                let long = quotients.iter().position(|quotient| quotient.degree > 1);
                // All quotients before it have degree one.
                long.map(|index| [rows.len() - index - quotients[index].degree, index])
                    .or(interpolant.is_zero().then_some([0, 0]))
            };
            if let Some(degrees) = (0..self.weights.len()).map(degrees).collect() {
                return Some(degrees);
            }
        }
        abort(Error::too_large(format!(
            "a fraction of degree beyond {MAX_LINE_POINTS} is too large to interpolate"
        )))
    }

    /// The probe of each block's denominator, up to a constant factor.
    pub fn denominators(self, random: &mut Random) -> Option<Probe<'a>> {
        let degrees = self.degrees(&random_point(self.field, self.origin.len(), random))?;
        let count = degrees
            .iter()
            .filter(|degrees| degrees[1] > 0)
            .map(|[above, below]| above + below + 1)
            .max()
            .unwrap_or(1);
        let (nodes, ring) = (self.nodes(count)?, UnivariateRing(self.field));
        Some(Box::new(move |end| {
            let steps = (1..count as u64).map(|step| self.combinations(end, step));
            let rows: Vec<Vec<u64>> = std::iter::once(Some(self.at_origin.clone()))
                .chain(steps)
                .collect::<Option<_>>()?;
            let ratio = |(block, &[_, degree]): (usize, &Degrees)| {
                if degree == 0 {
                    return Some(ring.0.one());
                }
                let steps = ring.euclidean_steps(
                    nodes.product(),
                    &Self::interpolant(&nodes, &rows, block),
                    degree,
                );
                let denominator = steps
                    .matrix
                    .last()
                    .filter(|denominator| denominator.degree() == Some(degree))?;
                ring.0
                    .divide(ring.evaluate(denominator, &1), denominator.coefficient(0))
            };
            degrees.iter().enumerate().map(ratio).collect()
        }))
    }
}
