//! Finds the terms of a black box's outputs modulo a Fourier prime.
//!
//! Along a geometric sequence an output obeys a linear recurrence whose roots are the values of its
//! monomials: Ben-Or and Tiwari, "A deterministic algorithm for sparse multivariate polynomial
//! interpolation". Probing stops once the recurrence is confirmed: Kaltofen and Lee, "Early termination
//! in sparse interpolation algorithms". The ratios are powers of a generator by Kronecker's codes, so a
//! logarithm gives all exponents; variables whose codes do not fit one prime form further groups.

use super::gradings::{self, Grading};
use super::logarithm::Logarithms;
use super::probing::{Progression, random_point};
use super::{Probe, graeffe};
use crate::algebra::arith::PrimeField;
use crate::algebra::arith::fourier::FourierPrime;
use crate::algebra::poly::lifting::Images;
use crate::algebra::poly::univariate::Recurrence;
use crate::algebra::poly::{Nodes, PolynomialRing};
use crate::control::limits::MAX_EXPONENT;
use crate::control::{Error, Random, abort, parallel};

/// Each round adds this fraction of the probes so far, which bounds those wasted.
const GROWTH_DIVISOR: usize = 10;

/// Twice the terms of an output that would take several gigabytes to recover.
const MAX_PROBES: usize = 1 << 24;

pub struct Discovery<'a> {
    prime: FourierPrime,
    logarithms: &'a Logarithms,
    probe: &'a Probe<'a>,
    variables: usize,
}

/// One output along a progression: the ratio of each term, and its first value.
struct Exponentials {
    ratios: Vec<u64>,
    nodes: Nodes<PrimeField>,
    masses: Vec<u64>,
}

/// Variables that share a logarithm, each with the size of its digit.
type Group = Vec<(usize, u64)>;

impl<'a> Discovery<'a> {
    pub fn new(
        prime: FourierPrime,
        logarithms: &'a Logarithms,
        probe: &'a Probe<'a>,
        variables: usize,
    ) -> Self {
        Self {
            prime,
            logarithms,
            probe,
            variables,
        }
    }

    /// `None` if a point is unlucky, or an output has more than `most` terms.
    fn exponentials(
        &self,
        probe: &Probe,
        progression: &Progression,
        most: f64,
    ) -> Option<Vec<Exponentials>> {
        let field = self.prime.field;
        let (mut recurrences, mut count) = (Vec::<Recurrence>::new(), 0);
        while count == 0 || !recurrences.iter().all(Recurrence::is_confirmed) {
            if count as f64 > 2.0 * most {
                return None;
            }
            if count > MAX_PROBES {
                abort(Error::too_large(format!(
                    "a polynomial of more than {} terms is too large to interpolate",
                    MAX_PROBES / 2
                )));
            }
            let end = count + 2 + 2 * (count / GROWTH_DIVISOR / 2);
            let values = progression.values(probe, count..end)?;
            recurrences.resize(values.len(), Recurrence::new(field));
            let mut open: Vec<_> = recurrences
                .iter_mut()
                .zip(values)
                .filter(|entry| !entry.0.is_confirmed())
                .collect();
            parallel::map_mut(&mut open, |(recurrence, values)| {
                recurrence.extend(values.iter().copied())
            });
            count = end;
        }
        let solve = |recurrence: &Recurrence| {
            let ratios = graeffe::roots(
                self.prime,
                &recurrence.characteristic(),
                &mut Random::new(count as u64),
            )?;
            let nodes = Nodes::new(&field, &ratios)?;
            Some(Exponentials {
                masses: nodes.masses(recurrence.terms()),
                ratios,
                nodes,
            })
        };
        parallel::map(&recurrences, solve).into_iter().collect()
    }

    /// The degree in one variable, from a random combination of the outputs.
    fn degree(&self, variable: usize, random: &mut Random) -> Option<u32> {
        let (field, seed) = (self.prime.field, random.word());
        let combined: Probe = Box::new(|point| {
            let mut weights = Random::new(seed);
            Some(vec![
                field.dot(
                    (self.probe)(point)?
                        .into_iter()
                        .map(|value| (value, field.random_nonzero(&mut weights))),
                ),
            ])
        });
        let mut ratio = vec![1; self.variables];
        ratio[variable] = self.prime.generator;
        let progression = Progression {
            field,
            start: random_point(field, self.variables, random),
            ratio,
        };
        let terms = self
            .exponentials(&combined, &progression, f64::INFINITY)?
            .pop()?;
        let degree = terms.ratios.iter().try_fold(0, |degree, &ratio| {
            Some(self.logarithms.of(ratio)?.max(degree))
        })?;
        u32::try_from(degree)
            .ok()
            .filter(|degree| *degree <= MAX_EXPONENT)
    }

    fn groups(&self, bounds: &[u32], gradings: &[Grading]) -> Vec<Group> {
        let free = (0..self.variables)
            .filter(|&variable| gradings.iter().all(|grading| grading.pivot != variable));
        let (mut groups, mut room) = (vec![Group::new()], self.prime.field.prime() - 1);
        for variable in free {
            let size = u64::from(bounds[variable]) + 1;
            if size > room {
                groups.push(Group::new());
                room = self.prime.field.prime() - 1;
            }
            room /= size;
            groups
                .last_mut()
                .into_iter()
                .for_each(|group| group.push((variable, size)));
        }
        groups
    }

    /// Multiplies the coordinates of a group by the generator's powers that spell its code.
    fn encode(&self, group: &Group, point: &[u64]) -> Vec<u64> {
        let (field, mut point, mut power) =
            (self.prime.field, point.to_vec(), self.prime.generator);
        for &(variable, size) in group {
            point[variable] = field.mul(point[variable], power);
            power = field.pow(power, size);
        }
        point
    }

    fn decode(&self, group: &Group, value: u64, exponents: &mut [u32]) -> Option<()> {
        let mut code = self.logarithms.of(value)?;
        for &(variable, size) in group {
            (exponents[variable], code) = ((code % size) as u32, code / size);
        }
        (code == 0).then_some(())
    }

    /// For each grading, the degree of each output that is not zero.
    fn graded_degrees(&self, gradings: &[Grading], point: &[u64]) -> Option<Vec<Vec<i64>>> {
        let (field, order) = (self.prime.field, self.prime.field.prime() as i64 - 1);
        let values = if gradings.is_empty() {
            Vec::new()
        } else {
            (self.probe)(point)?
        };
        let degrees = |grading: &Grading| {
            let stretch = |(&value, &weight): (&u64, &i64)| {
                field.mul(
                    value,
                    field.pow(self.prime.generator, weight.rem_euclid(order) as u64),
                )
            };
            let stretched = (self.probe)(
                &point
                    .iter()
                    .zip(&grading.weights)
                    .map(stretch)
                    .collect::<Vec<_>>(),
            )?;
            let degree = |(&after, &before): (&u64, &u64)| {
                let logarithm = field
                    .divide(after, before)
                    .and_then(|ratio| self.logarithms.of(ratio))
                    .unwrap_or(0) as i64;
                if logarithm > order / 2 {
                    logarithm - order
                } else {
                    logarithm
                }
            };
            Some(stretched.iter().zip(&values).map(degree).collect())
        };
        gradings.iter().map(degrees).collect()
    }

    /// The outputs, with high probability; `None` if a random choice is seen to be unlucky.
    pub fn outputs(
        &self,
        bounds: Option<&[u32]>,
        weights: &[Vec<i64>],
        random: &mut Random,
    ) -> Option<Images> {
        let field = self.prime.field;
        // Bounds are measured if that may save a group, each of which costs half as many probes again.
        let mut bounds = bounds.map_or_else(|| vec![MAX_EXPONENT; self.variables], <[u32]>::to_vec);
        let mut gradings = gradings::reduce(weights, &bounds);
        if self.groups(&bounds, &gradings).len() > 1 {
            bounds = (0..self.variables)
                .map(|variable| self.degree(variable, random))
                .collect::<Option<_>>()?;
            gradings = gradings::reduce(weights, &bounds);
        }
        let groups = self.groups(&bounds, &gradings);
        let mut ratio = self.encode(&groups[0], &vec![1; self.variables]);
        groups[1..]
            .iter()
            .flatten()
            .for_each(|&(variable, _)| ratio[variable] = field.random_nonzero(random));
        let progression = Progression {
            field,
            start: random_point(field, self.variables, random),
            ratio,
        };
        let most = groups
            .iter()
            .flatten()
            .map(|&(_, size)| size as f64)
            .product();
        let outputs = self.exponentials(self.probe, &progression, most)?;
        let count = outputs
            .iter()
            .map(|output| output.ratios.len())
            .max()
            .unwrap_or(0)
            .max(1);
        let moved = |group: &Group| {
            let start = self.encode(group, &progression.start);
            Progression {
                field,
                start,
                ratio: progression.ratio.clone(),
            }
            .values(self.probe, 0..count)
        };
        let moved: Vec<Vec<Vec<u64>>> = groups[1..].iter().map(moved).collect::<Option<_>>()?;
        let degrees = self.graded_degrees(&gradings, &progression.start)?;
        let inverse_ratio = field.inverses(&progression.ratio)?;
        let solve = |index: usize| {
            let Exponentials {
                ratios,
                nodes,
                masses,
            } = &outputs[index];
            let (mut ratios, inverses) = (ratios.clone(), field.inverses(masses)?);
            let mut monomials = vec![vec![0; self.variables]; ratios.len()];
            for (group, values) in groups[1..].iter().zip(&moved) {
                for (term, mass) in nodes.masses(&values[index]).into_iter().enumerate() {
                    self.decode(group, field.mul(mass, inverses[term]), &mut monomials[term])?;
                    for &(variable, _) in group {
                        ratios[term] = field.mul(
                            ratios[term],
                            field.pow(inverse_ratio[variable], monomials[term][variable].into()),
                        );
                    }
                }
            }
            for (exponents, ratio) in monomials.iter_mut().zip(ratios) {
                self.decode(&groups[0], ratio, exponents)?;
                for (grading, degrees) in gradings.iter().zip(&degrees) {
                    exponents[grading.pivot] = grading.solve(degrees[index], exponents)?;
                }
            }
            progression.unscale(
                &PolynomialRing(field).sum_terms(monomials.into_iter().zip(masses.iter().copied())),
            )
        };
        parallel::map_range(outputs.len(), solve)
            .into_iter()
            .collect()
    }
}
