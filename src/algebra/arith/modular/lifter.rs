//! Turns the residues of one shape into numbers.
//!
//! Values are lifted in order and kept, so a failed attempt costs one value and the next resumes there.
//! Residues are first multiplied by the block's denominator so far, which makes most values integers.

use super::{Block, Target};
use crate::algebra::arith::{
    ChineseRemainder, Integer, PrimeField, Rational, reconstruct_rational,
};
use crate::control::{checkpoint, parallel};

/// Residues in one job for a thread: enough to outweigh waking it.
const JOB_RESIDUES: usize = 1 << 13;

/// An integer this much shorter than the modulus is worth testing at the spare prime.
const INTEGER_MARGIN_BITS: u64 = 20;

pub struct Residues {
    field: PrimeField,
    blocks: Vec<Stored>,
}

/// The residues of all primes are most of a large lift's memory, so short ones are kept short.
enum Stored {
    HalfWords(Box<[u32]>),
    Words(Box<[u64]>),
}

impl Residues {
    pub fn new(field: PrimeField, blocks: Vec<Vec<u64>>) -> Self {
        let store = |block: Vec<u64>| match u32::try_from(field.prime()) {
            Ok(_) => Stored::HalfWords(block.iter().map(|residue| *residue as u32).collect()),
            Err(_) => Stored::Words(block.into()),
        };
        let blocks = blocks.into_iter().map(store).collect();
        Self { field, blocks }
    }
}

impl Stored {
    fn length(&self) -> usize {
        match self {
            Self::HalfWords(residues) => residues.len(),
            Self::Words(residues) => residues.len(),
        }
    }

    #[inline]
    fn get(&self, position: usize) -> u64 {
        match self {
            Self::HalfWords(residues) => residues[position].into(),
            Self::Words(residues) => residues[position],
        }
    }
}

pub struct Lifter {
    target: Target,
    images: Vec<Residues>,
    /// Complete but for the last.
    lifted: Vec<Block>,
}

/// One try, with a fixed set of primes.
struct Attempt<'a> {
    target: Target,
    images: &'a [Residues],
    /// Confirms each value; a bound needs none.
    spare: Option<&'a Residues>,
    remainder: ChineseRemainder,
}

impl Lifter {
    pub fn new(target: Target) -> Self {
        Self {
            target,
            images: Vec::new(),
            lifted: Vec::new(),
        }
    }

    pub fn push(&mut self, image: Residues) {
        self.images.push(image);
    }

    pub fn primes(&self) -> usize {
        self.images.len()
    }

    /// All blocks, once the primes suffice without the last `spares`.
    pub fn lift(&mut self, spares: usize) -> Option<Vec<Block>> {
        let (images, spare) = self.images.split_at(self.images.len().checked_sub(spares)?);
        let lengths = images.first()?.blocks.iter().map(Stored::length);
        let fields: Vec<PrimeField> = images.iter().map(|image| image.field).collect();
        let attempt = Attempt {
            target: self.target,
            images,
            spare: spare.first(),
            remainder: ChineseRemainder::new(&fields),
        };
        if matches!(self.target, Target::Bounded { bits } if attempt.remainder.modulus().bits() < bits + 2)
        {
            return None;
        }
        for (index, length) in lengths
            .enumerate()
            .skip(self.lifted.len().saturating_sub(1))
        {
            if index == self.lifted.len() {
                self.lifted.push(Block {
                    numerators: Vec::with_capacity(length),
                    denominator: Integer::ONE,
                });
            }
            attempt.complete(index, length, &mut self.lifted[index])?;
        }
        Some(std::mem::take(&mut self.lifted))
    }
}

impl Attempt<'_> {
    fn complete(&self, index: usize, length: usize, block: &mut Block) -> Option<()> {
        while block.numerators.len() < length {
            self.extend_by_integers(index, length, block);
            if block.numerators.len() == length {
                break;
            }
            if self.target != Target::Rationals {
                return None;
            }
            // With unrelated denominators, the scaled value is larger than the plain one.
            let position = block.numerators.len();
            let scaled = self
                .fraction(index, position, &block.denominator)
                .or_else(|| {
                    let plain = (!block.denominator.is_one())
                        .then(|| self.fraction(index, position, &Integer::ONE))??;
                    Some(plain * Rational::from(block.denominator.clone()))
                })?;
            for value in block.numerators.iter_mut().chain([&mut block.denominator]) {
                *value *= scaled.denominator();
            }
            block.numerators.push(scaled.numerator().clone());
        }
        Some(())
    }

    /// Appends values while the denominator clears them, in runs that double so that little is wasted.
    fn extend_by_integers(&self, index: usize, length: usize, block: &mut Block) {
        let scales = self.reductions(&block.denominator);
        let integer = |position: usize| {
            let value = self.combine(index, position, &scales);
            let is_short = value.bits() + INTEGER_MARGIN_BITS < self.remainder.modulus().bits();
            let is_right = matches!(self.target, Target::Bounded { .. })
                || is_short && self.confirms(index, position, &scales, &value, &Integer::ONE);
            is_right.then_some(value)
        };
        let job = JOB_RESIDUES.div_ceil(self.images.len());
        let mut run = 1;
        while block.numerators.len() < length {
            let (start, end) = (
                block.numerators.len(),
                length.min(block.numerators.len() + run),
            );
            let jobs = parallel::map_range((end - start).div_ceil(job), |number| {
                checkpoint();
                (start + number * job..end)
                    .take(job)
                    .map(integer)
                    .collect::<Vec<_>>()
            });
            block
                .numerators
                .extend(jobs.into_iter().flatten().map_while(|value| value));
            if block.numerators.len() < end {
                return;
            }
            run *= 2;
        }
    }

    /// The value at `position`, times `scale`.
    fn fraction(&self, index: usize, position: usize, scale: &Integer) -> Option<Rational> {
        let scales = self.reductions(scale);
        let value = reconstruct_rational(
            &self.combine(index, position, &scales),
            self.remainder.modulus(),
        )?;
        self.confirms(
            index,
            position,
            &scales,
            value.numerator(),
            value.denominator(),
        )
        .then_some(value)
    }

    /// `value` modulo each prime, the spare one last.
    fn reductions(&self, value: &Integer) -> Vec<u64> {
        self.images
            .iter()
            .chain(self.spare)
            .map(|image| image.field.reduce_integer(value))
            .collect()
    }

    fn combine(&self, index: usize, position: usize, scales: &[u64]) -> Integer {
        let scaled = |(image, &scale): (&Residues, &u64)| {
            image.field.mul(image.blocks[index].get(position), scale)
        };
        self.remainder
            .combine(self.images.iter().zip(scales).map(scaled))
    }

    fn confirms(
        &self,
        index: usize,
        position: usize,
        scales: &[u64],
        numerator: &Integer,
        denominator: &Integer,
    ) -> bool {
        self.spare.is_none_or(|Residues { field, blocks }| {
            let scaled = field.mul(blocks[index].get(position), scales[self.images.len()]);
            field.mul(scaled, field.reduce_integer(denominator)) == field.reduce_integer(numerator)
        })
    }
}
