//! How an output at a steady state responds to the parameters and to the speed of each step.
//!
//! The implicit function theorem in adjoint form: with weights `w` such that `w F_x = h_x`, the derivative of
//! `h` in any `p` is `h_p - w F_p`. One linear system so serves all parameters.

use std::collections::BTreeMap;

use super::Output;
use crate::control::checkpoint;
use crate::kinetics::Parametric;
use crate::kinetics::network::Sparse;
use crate::kinetics::steady::jacobian::Row;
use crate::kinetics::steady::scalars::{Balls, Ordered};
use crate::numerics::graph::{Enclosures, Formula, Intervals, Tape};
use crate::numerics::interval::Interval;

/// For the states at which certain species are absent.
pub struct Response {
    /// In the species and then the parameters: the parts, and then their slopes. The parts are the rates, the laws and the formula of the output.
    pub formulas: Vec<Formula>,
    /// The part and the unknown of each slope.
    places: Vec<(usize, usize)>,
    /// Of each part, its coefficient in each equation.
    columns: Vec<Sparse>,
    /// In the parts.
    output: Sparse,
    moving: Vec<usize>,
    species: usize,
    steps: usize,
    parameters: usize,
    tape: Tape,
}

pub struct Derivatives<E> {
    pub value: E,
    /// In the logarithm of a factor on each step.
    pub steps: Vec<E>,
    pub parameters: Vec<E>,
}

/// Weights that satisfy each equation; `None` if no pivot is seen to be nonzero. There may be more weights than equations.
fn solve<F: Ordered>(
    field: &F,
    equations: Vec<(Row<F::Element>, F::Element)>,
    merit: impl Fn(&F::Element) -> Option<f64>,
) -> Option<Row<F::Element>> {
    let (mut reduced, mut turns) = (
        Vec::<(usize, Row<F::Element>, F::Element)>::new(),
        BTreeMap::new(),
    );
    for (mut row, mut right) in equations {
        checkpoint();
        while let Some(&turn) = row.keys().filter_map(|weight| turns.get(weight)).min() {
            let (pivot, source, side): &(usize, Row<F::Element>, _) = &reduced[turn];
            let factor = row.remove(pivot)?;
            source.iter().for_each(|(weight, entry)| {
                field.sub_product(
                    row.entry(*weight).or_insert_with(|| field.zero()),
                    &factor,
                    entry,
                )
            });
            field.sub_product(&mut right, &factor, side);
        }
        row.retain(|_, entry| !field.is_zero(entry));
        let (pivot, _) = row
            .iter()
            .filter_map(|(weight, entry)| Some((*weight, merit(entry)?)))
            .max_by(|a, b| a.1.total_cmp(&b.1))?;
        let inverse = field.divide(&field.one(), &row.remove(&pivot)?)?;
        row.values_mut()
            .for_each(|entry| *entry = field.mul(entry, &inverse));
        turns.insert(pivot, reduced.len());
        reduced.push((pivot, row, field.mul(&right, &inverse)));
    }
    let mut weights = Row::new();
    for (pivot, row, mut right) in reduced.into_iter().rev() {
        row.iter()
            .filter_map(|(weight, entry)| Some((entry, weights.get(weight)?)))
            .for_each(|(entry, known)| field.sub_product(&mut right, entry, known));
        weights.insert(pivot, right);
    }
    Some(weights)
}

/// How well a pivot serves: by the least size that it can have.
fn merit(range: Interval) -> Option<f64> {
    (range.is_bounded() && !range.contains_zero()).then(|| range.abs().low.ln())
}

impl Response {
    pub fn new(model: &Parametric, output: &Output, is_absent: &[bool]) -> Self {
        let (network, species) = (&model.open, is_absent.len());
        let (mut in_parts, formula) = output.parts(model);
        let law = |law: &crate::kinetics::network::Law| {
            Formula::combination(law.weights.iter().map(|(own, weight)| {
                (
                    Formula::from(&network.species()[*own]) * &network.volume_formulas()[*own],
                    weight.clone(),
                )
            })) - &law.amount
        };
        let mut formulas = model.numbered(&Vec::from_iter(
            network
                .rate_formulas()
                .iter()
                .cloned()
                .chain(network.laws().iter().map(law)),
        ));
        formulas.push(formula);
        let mut columns = network.changes().to_vec();
        columns.extend(
            (0..network.laws().len())
                .map(|law| vec![(species + law, 1.into())])
                .chain([Vec::new()]),
        );
        in_parts.push((formulas.len() - 1, 1.into()));
        // Absent species stay so if nothing can make them. Their rates then need no derivative at zero.
        let on_face = Formula::at(
            &formulas,
            &Vec::from_iter((0..species).map(|own| {
                if is_absent[own] {
                    Formula::zero()
                } else {
                    Formula::unknown(own)
                }
            })),
        );
        let stays = on_face
            .iter()
            .zip(network.changes())
            .all(|(rate, column)| rate.is_zero() || column.iter().all(|entry| !is_absent[entry.0]));
        if stays {
            formulas = on_face;
        }
        let (partials, inputs) = (
            Formula::partials(&formulas, species + model.parameters.len()),
            species + model.parameters.len(),
        );
        let places = partials
            .iter()
            .map(|partial| (partial.formula, partial.unknown))
            .collect();
        formulas.extend(partials.into_iter().map(|partial| partial.value));
        let moving = (0..species)
            .filter(|own| !stays || !is_absent[*own])
            .collect();
        Self {
            tape: Tape::new(inputs, &formulas),
            formulas,
            places,
            columns,
            output: in_parts,
            moving,
            species,
            steps: network.changes().len(),
            parameters: model.parameters.len(),
        }
    }

    /// From the values of the formulas. `None` if the state may be degenerate.
    pub fn derivatives<F: Ordered>(
        &self,
        field: &F,
        values: &[F::Element],
        merit: impl Fn(&F::Element) -> Option<f64>,
    ) -> Option<Derivatives<F::Element>> {
        let (parts, slopes) = values.split_at(self.columns.len());
        let mut shares = vec![field.zero(); parts.len()];
        self.output
            .iter()
            .for_each(|(part, factor)| shares[*part] = field.rational(factor));
        let add = |sum: &mut F::Element, a: &F::Element, b: &F::Element| {
            if !field.is_zero(a) && !field.is_zero(b) {
                field.add_assign(sum, &field.mul(a, b))
            }
        };
        let mut value = field.zero();
        shares
            .iter()
            .zip(parts)
            .for_each(|(share, part)| add(&mut value, share, part));
        let mut equations: BTreeMap<usize, _> = self
            .moving
            .iter()
            .map(|&species| (species, (Row::new(), field.zero())))
            .collect();
        for ((part, unknown), slope) in self.places.iter().zip(slopes) {
            let Some((row, right)) = equations.get_mut(unknown) else {
                continue;
            };
            self.columns[*part].iter().for_each(|(equation, change)| {
                add(
                    row.entry(*equation).or_insert_with(|| field.zero()),
                    &field.rational(change),
                    slope,
                )
            });
            add(right, &shares[*part], slope);
        }
        let mut equations = Vec::from_iter(equations.into_values());
        equations.sort_by_key(|equation| equation.0.len());
        let weights = solve(field, equations, merit)?;
        for (share, column) in shares.iter_mut().zip(&self.columns) {
            column
                .iter()
                .filter_map(|(equation, change)| Some((weights.get(equation)?, change)))
                .for_each(|(weight, change)| {
                    field.sub_product(share, weight, &field.rational(change))
                });
        }
        let mut parameters = vec![field.zero(); self.parameters];
        for ((part, unknown), slope) in self
            .places
            .iter()
            .zip(slopes)
            .filter(|entry| entry.0.1 >= self.species)
        {
            add(
                &mut parameters[unknown - self.species],
                &shares[*part],
                slope,
            );
        }
        Some(Derivatives {
            value,
            steps: shares
                .iter()
                .zip(parts)
                .take(self.steps)
                .map(|(share, rate)| field.mul(share, rate))
                .collect(),
            parameters,
        })
    }

    /// The point has the species and then the parameters.
    pub fn on_intervals(&self, point: &[Formula]) -> Option<Derivatives<Interval>> {
        self.derivatives(
            &Intervals,
            &self.tape.evaluate(
                &Intervals,
                &Vec::from_iter(point.iter().map(Formula::quick_interval)),
            ),
            |entry| merit(*entry),
        )
    }

    pub fn on_balls(
        &self,
        point: &[Formula],
        precision: u64,
    ) -> Option<Derivatives<crate::algebra::arith::real::Ball>> {
        let values = self.tape.evaluate(
            &Enclosures(precision),
            &Vec::from_iter(point.iter().map(|value| value.enclosure(precision))),
        );
        self.derivatives(
            &Balls(precision),
            &values.into_iter().collect::<Option<Vec<_>>>()?,
            |entry| merit(entry.into()),
        )
    }
}
