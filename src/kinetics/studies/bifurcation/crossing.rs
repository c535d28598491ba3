//! The point near a state at which one of its eigenvalues, or a pair, lies on the imaginary axis.
//!
//! The state, the parameter and the eigenvector are the root of one system, which Krawczyk's test proves:
//! Moore and Spence, "The calculation of turning points of nonlinear equations"; Griewank and Reddien,
//! "The calculation of Hopf points by a direct method".

use std::sync::Arc;

use num_complex::Complex64;

use super::curve::Curve;
use super::range::Kind;
use crate::algebra::arith::Rational;
use crate::algebra::linalg::SparseRow;
use crate::numerics::floating::newton::{Newton, Scale};
use crate::numerics::graph::balances::{Balances, Basis};
use crate::numerics::graph::{Formula, Normaliser, SmoothTerms};
use crate::numerics::interval::Extended;
use crate::numerics::validated::SquareSystem;

/// Sums of parts.
#[derive(Default)]
struct System {
    parts: Vec<Formula>,
    rows: Vec<SparseRow>,
}

impl System {
    fn extend(
        &mut self,
        parts: impl IntoIterator<Item = Formula>,
        rows: impl IntoIterator<Item = SparseRow>,
    ) {
        let first = self.parts.len();
        self.rows.extend(rows.into_iter().map(|row| {
            row.into_iter()
                .map(|(part, factor)| (first + part, factor))
                .collect()
        }));
        self.parts.extend(parts);
    }

    /// With these values for its unknowns, in new unknowns that start and are measured as given.
    fn solve(
        &self,
        values: &[Formula],
        start: &[Extended],
        scales: &[Scale],
    ) -> Option<(SquareSystem, Vec<Extended>)> {
        let mut normaliser = Normaliser::default();
        let balances = Balances::of_parts(
            &Vec::from_iter(
                Formula::at(&self.parts, values)
                    .iter()
                    .map(|part| normaliser.expand(part)),
            ),
            &self.rows,
        );
        let rows = balances
            .independent_rows()
            .into_iter()
            .map(|row| balances.rows[row].clone());
        let terms = Arc::new(SmoothTerms::new(&balances.terms, start.len(), 0));
        let mut newton = Newton {
            terms: &terms,
            scales,
            basis: Basis::new(rows),
            parameters: &[],
            is_damped: false,
            work: 0,
        };
        let point = newton.run(start)?;
        Some((
            SquareSystem {
                basis: newton.basis,
                terms: terms.clone(),
                parameters: Arc::new([]),
            },
            point,
        ))
    }
}

impl Curve {
    /// In the species, the parameter, the eigenvalue's two parts, and the eigenvector's, relative to these sizes.
    fn eigenproblem(&self, sizes: &[Formula], is_complex: bool) -> System {
        let (network, size) = (&self.equations.network, sizes.len());
        let (parts, volumes) = (
            self.written(self.equations.fluxes.iter().chain(&self.equations.laws)),
            self.written(network.volume_formulas()),
        );
        let (partials, balances, steps) = (
            Formula::partials(&parts, size),
            network.balances(),
            self.equations.fluxes.len(),
        );
        let coordinate = |half: usize, species: usize| {
            if half == 1 && !is_complex {
                Formula::zero()
            } else {
                Formula::unknown(size + 3 + half * size + species)
            }
        };
        let (growth, frequency, mut system) = (
            Formula::unknown(size + 1),
            Formula::unknown(size + 2),
            System::default(),
        );
        for half in 0..=usize::from(is_complex) {
            let mut changes = vec![Vec::new(); parts.len()];
            partials.iter().for_each(|partial| {
                changes[partial.formula].push(
                    &partial.value * &sizes[partial.unknown] * coordinate(half, partial.unknown),
                )
            });
            let turn = if half == 0 {
                -&frequency
            } else {
                frequency.clone()
            };
            let image = |species: usize| {
                &volumes[species]
                    * &sizes[species]
                    * (&growth * coordinate(half, species) + &turn * coordinate(1 - half, species))
            };
            let rows = network.independent_species().into_iter().map(|species| {
                [
                    &balances[species][..],
                    &[(parts.len() + species, -Rational::ONE)],
                ]
                .concat()
            });
            system.extend(
                changes
                    .into_iter()
                    .map(Formula::sum)
                    .chain((0..size).map(image)),
                rows.chain((steps..parts.len()).map(|law| vec![(law, Rational::ONE)])),
            );
            // Weights that no symmetry of the network respects.
            let norm = Formula::combination((0..size).map(|species| {
                (
                    coordinate(half, species),
                    Rational::from(7 + (species * species * 13 % 17) as i64),
                )
            }));
            system.extend(
                [norm - Formula::from(Rational::from(1 - half as i64))],
                [vec![(0, Rational::ONE)]],
            );
        }
        system
    }

    /// `point` has the species and then the parameter, and so has the result.
    pub fn crossing(&self, point: &[f64], eigenvalue: Complex64) -> Option<(Kind, Vec<Formula>)> {
        let (network, size, is_complex) = (
            &self.equations.network,
            self.equations.size(),
            eigenvalue.im != 0.0,
        );
        let exact = point
            .iter()
            .map(|x| Some(Formula::from(Rational::from_f64(*x)?)))
            .collect::<Option<Vec<_>>>()?;
        let sizes = Vec::from_iter(point[..size].iter().map(|x| {
            Formula::from(Rational::from(2).pow(if *x == 0.0 { 0 } else { x.abs().log2() as i64 }))
        }));
        let (mut system, length) = (
            self.eigenproblem(&sizes, is_complex),
            size * (1 + usize::from(is_complex)),
        );
        // First the eigenvector at the state as it is. The new unknowns are that, the frequency, and the rest.
        let (own, vector) = (
            length + usize::from(is_complex),
            (0..length).map(Formula::unknown),
        );
        let frequency = if is_complex {
            Formula::unknown(length)
        } else {
            Formula::zero()
        };
        let guess = (0..length)
            .map(|index| (1.0 + index as f64).sin() / size as f64)
            .chain(is_complex.then_some(eigenvalue.im))
            .chain([eigenvalue.re]);
        let values = Vec::from_iter(
            exact
                .into_iter()
                .chain([Formula::unknown(own), frequency.clone()])
                .chain(vector.clone()),
        );
        let (_, mut start) = system.solve(
            &values,
            &Vec::from_iter(guess.map(Extended::from)),
            &vec![Scale::Linear; own + 1],
        )?;
        start.pop();
        let (mut scales, is_one_sided) = (vec![Scale::Linear; own], |place: usize| {
            network
                .signs()
                .get(place)
                .is_some_and(|signs| signs.is_one_sided())
        });
        let unknown = |(place, x): (usize, &f64)| {
            if *x == 0.0 && is_one_sided(place) {
                return Formula::zero();
            }
            start.push((*x).into());
            scales.push(if is_one_sided(place) {
                Scale::Logarithmic
            } else {
                Scale::Linear
            });
            Formula::unknown(start.len() - 1)
        };
        let state = Vec::from_iter(point.iter().enumerate().map(unknown));
        let laws = (0..self.equations.laws.len())
            .map(|law| vec![(self.equations.fluxes.len() + law, Rational::ONE)]);
        system.extend(
            self.written(self.equations.fluxes.iter().chain(&self.equations.laws)),
            network.balances().into_iter().chain(laws),
        );
        let (square, root) = system.solve(
            &Vec::from_iter(
                state
                    .iter()
                    .cloned()
                    .chain([Formula::zero(), frequency])
                    .chain(vector),
            ),
            &start,
            &scales,
        )?;
        let root = square.certify(&root)?.coordinates();
        let is_signed = |value: &Formula| {
            value
                .interval()
                .sign()
                .is_some_and(|sign| sign != crate::algebra::arith::Sign::Zero)
        };
        let kind = match () {
            () if is_complex => is_signed(&root[length]).then_some(Kind::Hopf)?,
            // Another branch crosses there, on which an absent species is present.
            () if (0..size)
                .any(|species| state[species].is_zero() && is_signed(&root[species])) =>
            {
                Kind::Other
            }
            () => Kind::Fold,
        };
        let state = Formula::at(&state, &root);
        (0..size)
            .all(|species| !is_one_sided(species) || state[species].interval().low.is_nonnegative())
            .then_some((kind, state))
    }
}
