//! A computation learnt once, and repeated at any prime and any value of the parameters.
//!
//! It is learnt at one random sample, and kept if its replay at a second equals an independent run
//! there. A replay that divides by no zero is then the image of the answer in characteristic zero.

use std::array::from_fn;

use super::f4::Mode;
use super::inputs::Inputs;
use super::order::Order;
use super::problem::{Problem, Recipe, leads, start};
use super::quotient::{Outline, Quotient, Vector};
use super::reduction::kernel::{LANES, Moduli, Modulus, Residues};
use super::reduction::{Search, Words};
use super::sampling::{MAX_SAMPLES, as_unknown, disagreement, random_sample};
use super::staircase::staircase;
use super::support::Support;
use crate::algebra::arith::PrimeField;
use crate::algebra::poly::Polynomial;
use crate::control::{Random, Result};

/// Fewer samples than this are cheaper one by one than in lanes.
const MIN_SAMPLES_FOR_LANES: usize = 2;

/// A replay of fewer matrix entries is shorter than waking a thread.
const MIN_HEAVY_ENTRIES: usize = 5000;

/// The coefficients of each result.
type Image = Vec<Vec<u64>>;

#[derive(Clone, Copy)]
pub struct Sample<'a> {
    pub field: PrimeField,
    /// A value for each parameter.
    pub point: &'a [u64],
}

/// One run modulo a prime. Its shape is what all lucky samples share.
struct TraceRecord<Shape> {
    recipe: Recipe,
    shape: Shape,
    image: Image,
}

/// The recorded's image is that of the second sample.
struct Confirmed<Shape> {
    recorded: TraceRecord<Shape>,
    field: PrimeField,
}

fn learn<Shape: PartialEq>(
    inputs: &Inputs,
    run: impl Fn(Words, Image, Mode) -> Result<TraceRecord<Shape>>,
) -> Result<Confirmed<Shape>> {
    let mut random = Random::new(inputs.seed());
    for _ in 0..MAX_SAMPLES {
        let [first, (field, point)] = from_fn(|_| random_sample(inputs.parameters, &mut random));
        let coefficients = [inputs.at(first.0, &first.1), inputs.at(field, &point)];
        if coefficients
            .iter()
            .flatten()
            .flatten()
            .any(|&value| value == 0)
        {
            continue;
        }
        let [learning, confirming] = coefficients;
        let TraceRecord { shape, image, .. } = run(
            Words(field),
            confirming.clone(),
            Mode::Compute(Search::Combinations),
        )?;
        let TraceRecord {
            recipe,
            shape: learnt,
            ..
        } = run(Words(first.0), learning, Mode::Learn)?;
        if learnt == shape && recipe.follow(&Words(field), confirming).as_ref() == Some(&image) {
            return Ok(Confirmed {
                recorded: TraceRecord {
                    recipe,
                    shape,
                    image,
                },
                field,
            });
        }
    }
    Err(disagreement())
}

/// The images in the lanes of one replay, if all samples fit and none is unlucky.
fn replay_in_lanes(
    recipe: &Recipe,
    inputs: &Inputs,
    samples: &[Sample],
) -> Option<Vec<Vec<Residues>>> {
    let moduli: Vec<Modulus> = samples
        .iter()
        .map(|sample| Modulus::new(sample.field))
        .collect::<Option<_>>()?;
    let images: Vec<Image> = samples
        .iter()
        .map(|sample| inputs.at(sample.field, sample.point))
        .collect();
    let gather = |input: usize, term: usize| {
        Residues(from_fn(|lane| {
            images[lane % samples.len()][input][term] as u32
        }))
    };
    let coefficients = images[0]
        .iter()
        .enumerate()
        .map(|(input, values)| (0..values.len()).map(|term| gather(input, term)).collect());
    recipe.follow(
        &Moduli::new(from_fn(|lane| moduli[lane % samples.len()])),
        coefficients.collect(),
    )
}

/// Replays as the images are asked for, so that few are held at once.
fn replay<'a>(
    recipe: &'a Recipe,
    inputs: &'a Inputs,
    samples: &'a [Sample],
) -> impl Iterator<Item = Option<Image>> + 'a {
    samples.chunks(LANES).flat_map(move |group| {
        let together = (group.len() >= MIN_SAMPLES_FOR_LANES)
            .then(|| replay_in_lanes(recipe, inputs, group))
            .flatten();
        group
            .iter()
            .enumerate()
            .map(move |(lane, sample)| match &together {
                Some(results) => Some(
                    results
                        .iter()
                        .map(|values| values.iter().map(|value| value.0[lane].into()).collect())
                        .collect(),
                ),
                None => recipe.follow(&Words(sample.field), inputs.at(sample.field, sample.point)),
            })
    })
}

/// A reduced basis, or normal forms.
pub struct TracedBasis {
    inputs: Inputs,
    confirmed: Confirmed<Vec<Support>>,
}

impl TracedBasis {
    pub fn learn(problem: Problem) -> Result<Self> {
        let confirmed = learn(&problem.inputs, |arithmetic, coefficients, mode| {
            let run = problem.run(&arithmetic, coefficients, mode)?;
            let (shape, image) = run
                .polynomials
                .into_iter()
                .map(|terms| (terms.support, terms.coefficients))
                .unzip();
            Ok(TraceRecord {
                recipe: run.recipe,
                shape,
                image,
            })
        })?;
        Ok(Self {
            inputs: problem.inputs,
            confirmed,
        })
    }

    /// The monomials of each element, descending.
    pub fn supports(&self) -> &[Support] {
        &self.confirmed.recorded.shape
    }

    /// The coefficients of the monic elements, zeros included; `None` at an unlucky prime or point.
    pub fn at(&self, field: PrimeField, point: &[u64]) -> Option<Image> {
        self.at_many(&[Sample { field, point }]).pop()?
    }

    /// Primes below 2^31 are taken `LANES` at a time.
    pub fn at_many(&self, samples: &[Sample]) -> Vec<Option<Image>> {
        replay(&self.confirmed.recorded.recipe, &self.inputs, samples).collect()
    }

    pub fn inputs(&self) -> &Inputs {
        &self.inputs
    }

    /// The image that an independent run gave at a random prime.
    pub fn witness(&self) -> (PrimeField, &Image) {
        (self.confirmed.field, &self.confirmed.recorded.image)
    }

    pub fn is_heavy(&self) -> bool {
        self.confirmed.recorded.recipe.trace.entries() >= MIN_HEAVY_ENTRIES
    }
}

/// The multiplication by some elements in the quotient by a zero-dimensional ideal.
pub struct TracedQuotient {
    inputs: Inputs,
    recipe: Recipe,
    outline: Outline,
}

/// The quotient at one sample, in the basis of the staircase.
pub struct QuotientImage {
    /// Each unknown.
    pub variables: Vec<Vector<u64>>,
    /// For each element, its product with each standard monomial.
    pub multiples: Vec<Vec<Vector<u64>>>,
}

impl TracedQuotient {
    /// `None` if there are infinitely many solutions.
    pub fn learn(
        generators: &[Polynomial],
        unknowns: usize,
        elements: &[Polynomial],
    ) -> Result<Option<Self>> {
        let order = &Order::GradedReverseLex;
        let inputs = Inputs::new(generators.iter().chain(elements), unknowns, order);
        let confirmed = learn(&inputs, |arithmetic, coefficients, mode| {
            let (mut engine, stored) = start(&arithmetic, &inputs, coefficients, mode);
            let basis = engine.basis(&stored[..generators.len()], unknowns, order)?;
            let Some(staircase) = staircase(&leads(&basis), unknowns) else {
                return Ok(TraceRecord {
                    recipe: engine.into_trace().into(),
                    shape: None,
                    image: Vec::new(),
                });
            };
            let mut quotient = Quotient::new(engine, staircase, unknowns);
            let mut vectors = quotient.variables()?;
            for (element, stored) in elements.iter().zip(&stored[generators.len()..]) {
                let plain =
                    as_unknown(element, unknowns).map(|variable| quotient.variable(variable));
                vectors.extend(quotient.multiples(plain.as_ref().unwrap_or(stored))?);
            }
            let values = |vector| match vector {
                Vector::Unit(_) => None,
                Vector::Sparse { values, .. } => Some(values),
            };
            let (trace, outline) = quotient.finish();
            Ok(TraceRecord {
                recipe: trace.into(),
                shape: Some(outline),
                image: vectors.into_iter().filter_map(values).collect(),
            })
        })?;
        let TraceRecord { recipe, shape, .. } = confirmed.recorded;
        Ok(shape.map(|outline| Self {
            inputs,
            recipe,
            outline,
        }))
    }

    /// The standard monomials of the graded reverse lexicographic order, ascending.
    pub fn staircase(&self) -> &[Vec<u32>] {
        &self.outline.staircase
    }

    /// Whether a replay is worth handing to another thread.
    pub fn is_heavy(&self) -> bool {
        self.recipe.trace.entries() >= MIN_HEAVY_ENTRIES
    }

    /// `None` at an unlucky prime or point. Primes below 2^31 are taken `LANES` at a time.
    pub fn images<'a>(
        &'a self,
        samples: &'a [Sample],
    ) -> impl Iterator<Item = Option<QuotientImage>> + 'a {
        replay(&self.recipe, &self.inputs, samples).map(|image| {
            let mut lists = self.outline.fill(image?).into_iter();
            Some(QuotientImage {
                variables: lists.next()?,
                multiples: lists.collect(),
            })
        })
    }

    /// For each element, the coordinates of its product with each standard monomial.
    pub fn at(&self, field: PrimeField, point: &[u64]) -> Option<Vec<Vec<Vec<u64>>>> {
        let QuotientImage { multiples, .. } = self.images(&[Sample { field, point }]).next()??;
        let dense = |vectors: &Vec<Vector<u64>>| {
            vectors
                .iter()
                .map(|vector| vector.dense(vectors.len(), 1))
                .collect()
        };
        Some(multiples.iter().map(dense).collect())
    }
}
