//! Sparse interpolation of many polynomials or rational functions from a black box.
//!
//! One Fourier prime reveals the terms, in about twice as many probes as the longest output has. Each
//! further prime that the coefficients need takes half as many. The lifted result must agree with the
//! box at a random point modulo a fresh prime, which a wrong one does with a chance of about
//! degree / 2^61.

mod denominators;
mod discovery;
mod gradings;
mod graeffe;
mod logarithm;
mod probing;
#[cfg(test)]
mod tests;

use std::sync::OnceLock;

use super::lifting::{Images, Lifting, Scaled};
use super::nested::Nested;
use super::{Polynomial, PolynomialRing};
use crate::algebra::arith::fourier::FOURIER_PRIMES;
use crate::algebra::arith::modular::Target;
use crate::algebra::arith::{Integer, PrimeField, Rational, primes};
use crate::control::{Error, Random, Result};
use denominators::Lines;
use discovery::Discovery;
use logarithm::Logarithms;
use probing::{Misfit, fit, random_point};

/// Each Fourier prime is tried this often, with new random points.
const ROUNDS: usize = 2;

/// Primes and points tried for the final check before the candidate is refused.
const CHECK_ATTEMPTS: usize = 8;

/// All outputs at one point; `None` if the point is unlucky.
pub type Probe<'a> = Box<dyn Fn(&[u64]) -> Option<Vec<u64>> + Sync + 'a>;

pub trait BlackBox: Sync {
    fn variables(&self) -> usize;

    /// Prepares for a prime of 50 to 62 bits; `None` if it is unusable.
    fn modulo(&self, field: PrimeField) -> Option<Probe<'_>>;

    /// For each variable, over all outputs. Without them the degrees are found by probing.
    fn degree_bounds(&self) -> Option<Vec<u32>> {
        None
    }

    /// Weights of the variables under which each output is homogeneous, of a degree of its own.
    fn gradings(&self) -> Vec<Vec<i64>> {
        Vec::new()
    }
}

/// Fractions over their least common denominator, whose leading coefficient is positive.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Quotients {
    pub numerators: Vec<Polynomial>,
    pub denominator: Polynomial,
}

/// For outputs that are polynomials with integer coefficients.
pub fn integer_polynomials(black_box: &dyn BlackBox) -> Result<Vec<Polynomial>> {
    let outputs = Interpolation {
        black_box,
        blocks: &[],
    }
    .run(Target::Integers)?;
    Ok(outputs.into_iter().map(|output| output.numerator).collect())
}

/// For outputs that are rational functions, in consecutive blocks of these lengths. Degree bounds,
/// if given, hold for the numerators and denominators of the result.
pub fn fractions(black_box: &dyn BlackBox, blocks: &[usize]) -> Result<Vec<Quotients>> {
    let mut denominators = Interpolation { black_box, blocks }.run(Target::Rationals)?;
    let mut numerators = denominators.split_off(blocks.len()).into_iter();
    // The denominator is monic, so the least integer that clears the block leaves no common factor.
    let block = |(denominator, &length): (Scaled, &usize)| {
        let parts: Vec<Scaled> = numerators.by_ref().take(length).collect();
        let multiple = parts
            .iter()
            .fold(denominator.denominator.clone(), |multiple, part| {
                multiple.lcm(&part.denominator)
            });
        let clear = |part: &Scaled| part.numerator.scale(&(&multiple / &part.denominator));
        Quotients {
            numerators: parts.iter().map(clear).collect(),
            denominator: clear(&denominator),
        }
    };
    Ok(denominators.into_iter().zip(blocks).map(block).collect())
}

struct Interpolation<'a> {
    black_box: &'a dyn BlackBox,
    /// Empty for polynomials.
    blocks: &'a [usize],
}

/// Finds the polynomials behind a probe, whose first output has the given position among all.
type Finder<'a> = &'a dyn Fn(&Probe, usize, &mut Random) -> Result<Images, Misfit>;

impl Interpolation<'_> {
    /// The outputs times the denominators of their blocks.
    fn cleared<'b>(
        &'b self,
        field: PrimeField,
        probe: &'b Probe,
        denominators: &'b [Polynomial<u64>],
    ) -> Probe<'b> {
        let trees: Vec<Nested> = denominators
            .iter()
            .map(|part| Nested::new(part, self.black_box.variables()))
            .collect();
        Box::new(move |point| {
            let mut values = probe(point)?;
            let mut rest = values.iter_mut();
            for ((tree, denominator), &length) in trees.iter().zip(denominators).zip(self.blocks) {
                let scale = tree.evaluate(&field, denominator.coefficients(), point);
                rest.by_ref()
                    .take(length)
                    .for_each(|value| *value = field.mul(*value, scale));
            }
            Some(values)
        })
    }

    /// The monic denominators, and then the numerators.
    fn image(
        &self,
        field: PrimeField,
        find: Finder,
        random: &mut Random,
    ) -> Result<Images, Misfit> {
        let probe = self.black_box.modulo(field).ok_or(Misfit::UnluckyPoint)?;
        let mut images = Vec::new();
        if !self.blocks.is_empty() {
            let lines = Lines::new(
                field,
                &probe,
                self.black_box.variables(),
                self.blocks,
                random,
            );
            let denominators = lines
                .and_then(|lines| lines.denominators(random))
                .ok_or(Misfit::UnluckyPoint)?;
            images.extend(
                find(&denominators, 0, random)?
                    .iter()
                    .map(|image| PolynomialRing(field).monic(image)),
            );
        }
        let numerators = find(&self.cleared(field, &probe, &images), images.len(), random)?;
        images.extend(numerators);
        Ok(images)
    }

    fn agrees(&self, candidate: &[Scaled], random: &mut Random) -> bool {
        let variables = self.black_box.variables();
        let check = |_| {
            let field =
                PrimeField::new(primes::primes_from((1 << 61) + random.below(1 << 60)).next()?);
            let image = |part: &Scaled| {
                let scale = field
                    .reduce_rational(&Rational::new(Integer::ONE, part.denominator.clone()))?;
                Some(PolynomialRing(field).scale(&part.numerator.modulo(field), &scale))
            };
            let images: Images = candidate.iter().map(image).collect::<Option<_>>()?;
            let (denominators, numerators) = images.split_at(self.blocks.len());
            let (probe, point) = (
                self.black_box.modulo(field)?,
                random_point(field, variables, random),
            );
            let values = self.cleared(field, &probe, denominators)(&point)?;
            let value = |image: &Polynomial<u64>| {
                Nested::new(image, variables).evaluate(&field, image.coefficients(), &point)
            };
            Some(numerators.iter().map(value).eq(values))
        };
        (0..CHECK_ATTEMPTS).find_map(check) == Some(true)
    }

    fn run(&self, target: Target) -> Result<Vec<Scaled>> {
        static LOGARITHMS: [OnceLock<Logarithms>; FOURIER_PRIMES.len()] =
            [const { OnceLock::new() }; FOURIER_PRIMES.len()];
        let (variables, bounds, gradings) = (
            self.black_box.variables(),
            self.black_box.degree_bounds(),
            self.black_box.gradings(),
        );
        let mut random = Random::new(variables as u64);
        for (&prime, logarithms) in FOURIER_PRIMES
            .iter()
            .zip(&LOGARITHMS)
            .flat_map(|entry| [entry; ROUNDS])
        {
            let logarithms = logarithms.get_or_init(|| Logarithms::new(prime));
            let discover = |probe: &Probe, _, random: &mut Random| {
                let discovery = Discovery::new(prime, logarithms, probe, variables);
                discovery
                    .outputs(bounds.as_deref(), &gradings, random)
                    .ok_or(Misfit::UnluckyPoint)
            };
            let Ok(first) = self.image(prime.field, &discover, &mut random) else {
                continue;
            };
            let seed = random.word();
            let image = |field: PrimeField| {
                let refit = |probe: &Probe, position: usize, random: &mut Random| {
                    let end = if position < self.blocks.len() {
                        self.blocks.len()
                    } else {
                        first.len()
                    };
                    fit(field, probe, variables, &first[position..end], random)
                };
                match self.image(field, &refit, &mut Random::new(seed ^ field.prime())) {
                    Err(Misfit::MissingTerm) => Err(Error::unable("the first prime hid a term")),
                    image => Ok(image.ok()),
                }
            };
            let accept = |candidate: Vec<Scaled>| {
                self.agrees(&candidate, &mut Random::new(seed))
                    .then_some(candidate)
            };
            match (Lifting {
                target,
                known: Some((prime.field, first.clone())),
                image: &image,
                accept: &accept,
            })
            .run()
            {
                Err(error) if !error.is_stop() => {}
                outcome => return outcome,
            }
        }
        Err(Error::unable(
            "interpolation failed: the values fit no polynomials or fractions of the expected shape",
        ))
    }
}
