//! The lowest coefficients of a single route's kinetic polynomial, from residues alone.
//!
//! The steps read `P_s(z) = nu_s*w`, with binomial forms `P_s`, and the sites `L(z) = 1`. The polynomial
//! is the product of `1 - L` over the roots of the steps, so its logarithm is the sum of
//! `-Res(L^m * Jacobian)/m`, and each power of `w` needs finitely many `m`. A recursion gives the
//! coefficients: Bykov, Kytmanov and Lazman, "Elimination methods in polynomial computer algebra",
//! 14.23, 14.32 and 19.9.

use super::recurrences::{Binomial, Monomials, Recurrence, Tree, trees};
use crate::algebra::arith::primes::PrimeSize;
use crate::algebra::arith::{Integer, PrimeField};
use crate::algebra::linalg::Matrix;
use crate::algebra::poly::interpolation::{BlackBox, Probe, fractions};
use crate::algebra::poly::{Evaluator, Fraction, Polynomial};
use crate::control::{Random, Result, checkpoint};
use crate::kinetics::steady::exact::system::System;

pub struct Cycle {
    parameters: usize,
    /// For each step its two coefficients and its right side; the weights of the sites and their
    /// total; then the coefficients of the Jacobian.
    inputs: Vec<Polynomial>,
    steps: usize,
    jacobian: Vec<usize>,
    /// The monomials are numbered by degree. These are the first of each degree, from the Jacobian's on.
    starts: Vec<usize>,
    /// The multiples of a monomial by each unknown.
    multiples: Vec<Vec<usize>>,
    trees: Vec<Tree>,
    /// The number of roots of the steps.
    roots: u64,
    count: usize,
}

impl Cycle {
    /// For the `count` coefficients after the constant one. `None` unless each step is a binomial form,
    /// there is one kind of site, and no steady state has the rate 0.
    pub fn new(system: &System, count: usize) -> Option<Self> {
        let (size, route) = (system.species(), system.network.single_route().ok()?);
        let ([_], true) = (
            system.network.conservation_laws(),
            route.len() == size && system.balances.unknowns == size,
        ) else {
            return None;
        };
        let is_polynomial = |rate: &Fraction| {
            rate.denominator()
                .main_variable()
                .is_none_or(|first| first >= size)
        };
        let binomial =
            |rate: &Fraction| Binomial::new(rate.numerator(), size).filter(|_| is_polynomial(rate));
        let binomials: Vec<Binomial> =
            system.rates().iter().map(binomial).collect::<Option<_>>()?;
        let mut inputs = Vec::new();
        for ((binomial, rate), number) in binomials.iter().zip(system.rates()).zip(&route) {
            inputs.extend(
                binomial
                    .coefficients
                    .iter()
                    .cloned()
                    .chain([rate.denominator().scale(number)]),
            );
        }
        let sites = system.balances.equation(&system.balances.rows[size]);
        inputs.extend((0..size).map(|species| sites.coefficient(species, 1)));
        inputs.push(
            Some(-sites.filter(|monomial| monomial.powers().all(|power| power.0 >= size)))
                .filter(|total| !total.is_zero())?,
        );

        let socle: usize = binomials.iter().map(|binomial| binomial.degree - 1).sum();
        let highest =
            socle + count.max(1) * binomials.iter().map(|binomial| binomial.degree).max()?;
        let monomials = Monomials::new(size, highest)?;
        let determinant = Matrix::from_fn(size, size, |step, species| {
            system.rates()[step].numerator().derivative(species)
        })
        .determinant()
        .ok()?;
        let (powers, coefficients): (Vec<_>, Vec<_>) = determinant
            .collect_by(|variable| variable < size)
            .into_iter()
            .unzip();
        let inputs: Vec<Polynomial> = inputs
            .iter()
            .chain(&coefficients)
            .map(|input| input.rename(|variable| variable - size))
            .collect();

        let (field, mut random) = (PrimeSize::Word.field(0), Random::new(0));
        let point: Vec<u64> = (0..system.parameters())
            .map(|_| field.random_nonzero(&mut random))
            .collect();
        let values = Evaluator::new(field, &inputs).at(&point);
        let trees: Vec<Tree> = (socle..=highest)
            .flat_map(|degree| trees(&monomials, degree, &binomials, field, &values))
            .collect();
        let mut open = trees.iter().filter(|tree| tree.closing.is_none());
        (open.next()?.root < monomials.starts[socle + 1] && open.next().is_none()).then_some(())?;
        Some(Self {
            parameters: point.len(),
            inputs,
            steps: size,
            jacobian: powers
                .iter()
                .map(|powers| monomials.times(0, powers))
                .collect(),
            starts: monomials.starts[socle..].to_vec(),
            multiples: monomials.multiples,
            trees,
            roots: Integer::product(
                &binomials
                    .iter()
                    .map(|binomial| binomial.degree.into())
                    .collect::<Vec<_>>(),
            )
            .to_u64()?,
            count,
        })
    }

    /// From the constant one on, with the parameters numbered from 0.
    pub fn coefficients(&self) -> Result<Vec<Polynomial>> {
        Ok(fractions(self, &[self.count + 1])?
            .swap_remove(0)
            .numerators)
    }

    /// The residue of each monomial, as a series in `w`, up to one common factor.
    fn residues(&self, field: PrimeField, values: &[u64]) -> Option<Matrix<u64>> {
        let monomials = *self.starts.last()?;
        let inverses = field.inverses(
            &values[..3 * self.steps]
                .iter()
                .map(|&value| value.max(1))
                .collect::<Vec<_>>(),
        )?;
        let (mut residues, mut gains) = (
            Matrix::<u64>::zero(monomials, self.count + 1),
            vec![0; monomials],
        );
        // What the recurrence still lacks, while each root counts as zero.
        let defect = |residues: &Matrix<u64>, recurrence: &Recurrence, power: usize| {
            let own = &values[3 * recurrence.step..];
            let lower = power.checked_sub(1).map_or(0, |lower| {
                field.mul(own[2], residues[(recurrence.base, lower)])
            });
            field.sub(
                lower,
                field.dot((0..2).map(|side| (own[side], residues[(recurrence.ends[side], power)]))),
            )
        };
        for tree in &self.trees {
            checkpoint();
            gains[tree.root] = 1;
            for (recurrence, side) in &tree.branches {
                let (end, inverse) = (recurrence.ends[*side], inverses[3 * recurrence.step + side]);
                gains[end] = field.neg(field.mul(
                    field.mul(values[3 * recurrence.step + 1 - side], inverse),
                    gains[recurrence.ends[1 - side]],
                ));
                for power in 0..=self.count {
                    residues[(end, power)] =
                        field.mul(defect(&residues, recurrence, power), inverse);
                }
            }
            let root: Vec<u64> = match &tree.closing {
                None => vec![1],
                Some(recurrence) => {
                    let inverse = field.inverse(field.dot((0..2).map(|side| {
                        (
                            values[3 * recurrence.step + side],
                            gains[recurrence.ends[side]],
                        )
                    })))?;
                    (0..=self.count)
                        .map(|power| field.mul(defect(&residues, recurrence, power), inverse))
                        .collect()
                }
            };
            for member in tree
                .branches
                .iter()
                .map(|(recurrence, side)| recurrence.ends[*side])
                .chain([tree.root])
            {
                for (entry, &value) in residues.row_mut(member).iter_mut().zip(&root) {
                    *entry = field.add(*entry, field.mul(gains[member], value));
                }
            }
        }
        Some(residues)
    }

    /// The coefficients, each over the constant one.
    fn ratios(&self, field: PrimeField, values: &[u64]) -> Option<Vec<u64>> {
        let residues = self.residues(field, values)?;
        let (weights, rest) = values[3 * self.steps..].split_at(self.steps);
        let inverse_total = field.inverse(rest[0])?;
        // L^m times the Jacobian, for one m after another.
        let mut numerator = vec![0; residues.rows()];
        self.jacobian
            .iter()
            .zip(&rest[1..])
            .for_each(|(monomial, value)| numerator[*monomial] = *value);
        let mut traces: Vec<Vec<u64>> = Vec::new();
        for span in self.starts.windows(2).map(|pair| pair[0]..pair[1]) {
            traces.push(
                (0..=self.count)
                    .map(|power| {
                        field.dot(
                            span.clone()
                                .map(|monomial| (numerator[monomial], residues[(monomial, power)])),
                        )
                    })
                    .collect(),
            );
            for (monomial, multiples) in
                span.filter_map(|monomial| Some((monomial, self.multiples.get(monomial)?)))
            {
                let value = field.mul(numerator[monomial], inverse_total);
                multiples
                    .iter()
                    .zip(weights)
                    .for_each(|(&multiple, &weight)| {
                        numerator[multiple] =
                            field.add(numerator[multiple], field.mul(value, weight))
                    });
            }
        }
        let scale = field.neg(field.divide(field.reduce(self.roots), traces[0][0])?);
        let reciprocals = field.inverses(&Vec::from_iter(1..traces.len() as u64))?;
        let logarithm = |power: usize| {
            field.mul(
                scale,
                field.dot(
                    traces[1..]
                        .iter()
                        .map(|trace| trace[power])
                        .zip(reciprocals.iter().copied()),
                ),
            )
        };
        let slopes: Vec<u64> = (1..=self.count)
            .map(|power| field.mul(power as u64, logarithm(power)))
            .collect();
        let mut coefficients = vec![1];
        for reciprocal in &reciprocals[..self.count] {
            coefficients.push(
                field.mul(
                    *reciprocal,
                    field.dot(
                        slopes
                            .iter()
                            .copied()
                            .zip(coefficients.iter().rev().copied()),
                    ),
                ),
            );
        }
        Some(coefficients)
    }
}

impl BlackBox for Cycle {
    fn variables(&self) -> usize {
        self.parameters
    }

    fn modulo(&self, field: PrimeField) -> Option<Probe<'_>> {
        let inputs = Evaluator::new(field, &self.inputs);
        Some(Box::new(move |point| self.ratios(field, &inputs.at(point))))
    }
}
