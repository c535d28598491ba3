//! The ideal of the points of a univariate representation: the linear relations among the values of
//! the monomials, found modulo primes. Möller and Buchberger, "The construction of multivariate
//! polynomials with preassigned zeros".

use crate::algebra::arith::modular::{Block, Image, ModularProblem, lift};
use crate::algebra::arith::{PrimeField, Ring};
use crate::algebra::linalg::Incremental;
use crate::algebra::poly::Polynomial;
use crate::control::{Result, checkpoint};
use crate::geometry::groebner::{Order, divides};
use crate::geometry::ideal::zero_dimensional::{Representation, Residues};
use crate::geometry::ideal::{Ideal, Space};

pub(super) fn ideal_of(points: &Representation) -> Result<Ideal> {
    let space = Space::rational(points.coordinates.len());
    Ok(Ideal::from_basis(space, lift(&Relations(points))?))
}

struct Relations<'a>(&'a Representation);

/// Both ascending.
#[derive(Default, PartialEq)]
struct Staircase {
    standard: Vec<Vec<u32>>,
    leads: Vec<Vec<u32>>,
}

impl ModularProblem for Relations<'_> {
    type Shape = Staircase;
    type Answer = Vec<Polynomial>;
    const STAGE: &'static str = "ideal of points";

    fn image(&self, field: PrimeField) -> Result<Option<Image<Staircase>>> {
        let (points, count) = (self.0, self.0.count());
        let Some(Residues { ring, coordinates }) = points.modulo(field) else {
            return Ok(None);
        };
        let (mut shape, mut blocks) = (Staircase::default(), Vec::new());
        let mut span = Incremental::new(field);
        let mut border = vec![(vec![0; coordinates.len()], ring.one())];
        while let Some((monomial, value)) = border.pop() {
            checkpoint();
            if shape.leads.iter().any(|lead| divides(lead, &monomial)) {
                continue;
            }
            let vector = (0..count).map(|power| value.coefficient(power)).collect();
            if let Some(mut relation) = span.insert(vector) {
                relation.resize(shape.standard.len(), 0);
                blocks.push(relation);
                shape.leads.push(monomial);
                continue;
            }
            for (unknown, coordinate) in coordinates.iter().enumerate() {
                let mut multiple = monomial.clone();
                multiple[unknown] += 1;
                let falling =
                    |(other, _): &(Vec<u32>, _)| Order::GradedReverseLex.compare(&multiple, other);
                if let Err(place) = border.binary_search_by(falling) {
                    border.insert(place, (multiple, ring.mul(&value, coordinate)));
                }
            }
            shape.standard.push(monomial);
        }
        Ok((shape.standard.len() == count).then_some(Image { shape, blocks }))
    }

    fn is_heavy(&self) -> bool {
        self.0.count() > LIGHT_COUNT
    }

    fn accept(&self, shape: &Staircase, blocks: Vec<Block>) -> Result<Option<Vec<Polynomial>>> {
        let relation = |(lead, block): (&Vec<u32>, Block)| {
            let tail = shape
                .standard
                .iter()
                .zip(block.numerators.iter().map(|c| -c));
            Polynomial::from_terms(tail.chain([(lead, block.denominator)]))
        };
        Ok(Some(shape.leads.iter().zip(blocks).map(relation).collect()))
    }
}

/// An image of so few points takes less time than waking a thread.
const LIGHT_COUNT: usize = 12;
