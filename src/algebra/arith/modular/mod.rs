//! The multi-modular driver: solve modulo many primes, discard the unlucky ones, lift once.
//!
//! An image is a shape (degrees, leading monomials, pivots) and blocks of residues. Images of the
//! best shape are combined, each block over one denominator. Every value is confirmed at a prime that
//! took no part in finding it, and the problem then has the last word, with an exact check if it has one.

mod lifter;
#[cfg(test)]
mod tests;

use std::cmp::Ordering;

use super::primes::PrimeSize;
use super::{Integer, PrimeField, Rational};
use crate::control::{Error, Result, parallel, progress};
use lifter::{Lifter, Residues};

/// Each round adds this fraction of the primes so far, which bounds both overshoot and attempts.
const GROWTH_DIVISOR: usize = 12;

/// No real input is divisible by this many primes in a row: the problem itself is degenerate.
const MAX_UNUSABLE_PRIMES: usize = 2000;

/// Each refusal doubles the primes, so this many means that the images are not of one answer.
const MAX_REFUSALS: usize = 8;

pub struct Image<Shape> {
    /// Equal shapes must have blocks of equal lengths.
    pub shape: Shape,
    pub blocks: Vec<Vec<u64>>,
}

/// A lifted block: rationals over their least common denominator, which is positive.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Block {
    pub numerators: Vec<Integer>,
    pub denominator: Integer,
}

impl Block {
    pub fn rationals(self) -> Vec<Rational> {
        self.numerators
            .into_iter()
            .map(|numerator| Rational::new(numerator, self.denominator.clone()))
            .collect()
    }
}

/// What the residues are images of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Rationals,
    /// Stops once the values are stable.
    Integers,
    /// Integers below `2^bits` in absolute value; the result is then proved.
    Bounded {
        bits: u64,
    },
}

pub trait ModularProblem: Sync {
    type Shape: PartialEq + Send;
    type Answer;

    /// Names the work in progress lines and errors.
    const STAGE: &'static str;
    const PRIME_SIZE: PrimeSize = PrimeSize::Word;

    /// Whether values are confirmed at a prime of their own. An `accept` that checks them needs none.
    const SPARE_PRIME: bool = true;

    /// An image that is already known, at a prime of another size.
    fn head_start(&self) -> Option<(PrimeField, Image<Self::Shape>)> {
        None
    }

    fn target(&self) -> Target {
        Target::Rationals
    }

    /// `None` for a prime that is seen to be unusable.
    fn image(&self, field: PrimeField) -> Result<Option<Image<Self::Shape>>>;

    /// How many primes `images` takes at once.
    fn lanes(&self) -> usize {
        1
    }

    fn images(&self, fields: &[PrimeField]) -> Result<Vec<Option<Image<Self::Shape>>>> {
        fields.iter().map(|field| self.image(*field)).collect()
    }

    /// Whether one image is worth handing to another thread.
    fn is_heavy(&self) -> bool {
        true
    }

    /// `Greater` if `a` proves `b` unlucky. Among equals the shape of most primes wins.
    fn compare_shapes(&self, _a: &Self::Shape, _b: &Self::Shape) -> Ordering {
        Ordering::Equal
    }

    /// Builds the answer, or refuses the candidate and so asks for more primes.
    fn accept(&self, shape: &Self::Shape, blocks: Vec<Block>) -> Result<Option<Self::Answer>>;
}

pub fn lift<P: ModularProblem>(problem: &P) -> Result<P::Answer> {
    let target = problem.target();
    let mut candidates: Vec<(P::Shape, Lifter)> = Vec::new();
    let mut fields = P::PRIME_SIZE.fields();
    let (mut used, mut unusable, mut refusals) = (0, 0, 0);
    let spares = usize::from(P::SPARE_PRIME && !matches!(target, Target::Bounded { .. }));
    let mut wanted = target.fewest_primes(P::PRIME_SIZE) + spares;
    if let Some((field, Image { shape, blocks })) = problem.head_start() {
        let mut lifter = Lifter::new(target);
        lifter.push(Residues::new(field, blocks));
        candidates.push((shape, lifter));
        wanted -= 1;
    }
    let threads = if problem.is_heavy() {
        parallel::threads()
    } else {
        1
    };
    let lanes = problem.lanes();
    while unusable < MAX_UNUSABLE_PRIMES && refusals < MAX_REFUSALS {
        let total = matches!(target, Target::Bounded { .. }).then_some(used + wanted);
        progress(P::STAGE, used, total);
        let round: Vec<PrimeField> = fields
            .by_ref()
            .take(wanted.next_multiple_of(lanes * threads))
            .collect();
        used += round.len();
        let groups: Vec<&[PrimeField]> = round.chunks(lanes).collect();
        let solve = |group: &&[PrimeField]| problem.images(group);
        let images = if threads > 1 {
            parallel::map(&groups, solve)
        } else {
            groups.iter().map(solve).collect()
        };
        let images = images.into_iter().collect::<Result<Vec<_>>>()?;
        for (field, image) in round.into_iter().zip(images.into_iter().flatten()) {
            let Some(Image { shape, blocks }) = image else {
                unusable += 1;
                continue;
            };
            unusable = 0;
            let known = candidates
                .iter()
                .position(|(known, _)| *known == shape)
                .unwrap_or_else(|| {
                    candidates.push((shape, Lifter::new(target)));
                    candidates.len() - 1
                });
            candidates[known].1.push(Residues::new(field, blocks));
        }
        wanted = 1 + used / GROWTH_DIVISOR;
        let best = candidates
            .iter_mut()
            .max_by(|(a, a_lifter), (b, b_lifter)| {
                problem
                    .compare_shapes(a, b)
                    .then(a_lifter.primes().cmp(&b_lifter.primes()))
            });
        if let Some((shape, lifter)) = best
            && let Some(blocks) = lifter.lift(spares)
        {
            if let Some(answer) = problem.accept(shape, blocks)? {
                return Ok(answer);
            }
            (wanted, refusals) = (used.max(1), refusals + 1);
        }
    }
    Err(Error::unable(format!(
        "{}: the images modulo {used} primes do not lift to a verified answer",
        P::STAGE
    )))
}

impl Target {
    fn fewest_primes(self, size: PrimeSize) -> usize {
        match self {
            Self::Bounded { bits } => {
                (bits + 2).div_ceil(size.field(0).prime().ilog2().into()) as usize
            }
            Self::Integers | Self::Rationals => 1,
        }
    }
}
