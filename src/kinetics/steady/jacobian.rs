//! The Jacobian at a state, cut into the diagonal blocks of its block-triangular form.
//!
//! Its eigenvalues are those within the stoichiometric class, and one zero for each conservation law.
//! The blocks are the strong components: Tarjan, "Depth-first search and linear graph algorithms".

use std::collections::BTreeMap;

use super::scalars::Ordered;
use super::system::System;
use crate::algebra::linalg::{Matrix, SparseMatrix};
use crate::kinetics::network::Sparse;

/// Entries by column.
pub type Row<E> = BTreeMap<usize, E>;

pub struct Block<E> {
    pub species: Vec<usize>,
    /// Numbered within the block.
    pub rows: Vec<Row<E>>,
    /// Left null vectors, in reduced echelon form.
    pub laws: Vec<Sparse>,
}

/// The given rows, for the amounts of the species; `None` if a rate has no derivative at the point.
fn rows<F: Ordered>(
    field: &F,
    system: &System,
    point: &[F::Element],
    species: &[usize],
) -> Option<Vec<Row<F::Element>>> {
    let mut gradients: BTreeMap<usize, Vec<(usize, F::Element)>> = BTreeMap::new();
    let mut rows = Vec::new();
    for &own in species {
        let mut row = Row::new();
        for (step, change) in &system.balances.rows[own] {
            if !gradients.contains_key(step) {
                let by_amount = |(other, partial): &(usize, _)| {
                    Some((
                        *other,
                        field.divide(
                            &field.fraction(partial, point)?,
                            &field.fraction(&system.volumes[*other], point)?,
                        )?,
                    ))
                };
                let partials = system.gradients()[*step].iter().map(by_amount);
                gradients.insert(*step, partials.collect::<Option<_>>()?);
            }
            let factor = field.rational(change);
            for (other, partial) in &gradients[step] {
                field.add_product(
                    row.entry(*other).or_insert_with(|| field.zero()),
                    &factor,
                    partial,
                );
            }
        }
        row.retain(|_, entry| !field.is_zero(entry));
        rows.push(row);
    }
    Some(rows)
}

/// The rows of some species, which are ascending, without the columns of the others.
fn restricted<E>(rows: Vec<Row<E>>, species: &[usize]) -> Vec<Row<E>> {
    let inside = |(column, entry)| Some((species.binary_search(&column).ok()?, entry));
    rows.into_iter()
        .map(|row| row.into_iter().filter_map(inside).collect())
        .collect()
}

/// Each component comes after all that its members depend on.
fn strong_components(successors: &[Vec<usize>]) -> Vec<Vec<usize>> {
    const FINISHED: usize = usize::MAX;
    // One more than the least stack position that a vertex reaches; 0 before it is visited.
    let mut reaches = vec![0; successors.len()];
    let (mut components, mut stack) = (Vec::new(), Vec::new());
    for root in 0..successors.len() {
        let mut path = Vec::from_iter((reaches[root] == 0).then_some((root, 0)));
        while let Some((vertex, next)) = path.pop() {
            if reaches[vertex] == 0 {
                stack.push(vertex);
                reaches[vertex] = stack.len();
            }
            match successors[vertex].get(next) {
                Some(&other) if reaches[other] == 0 => path.extend([(vertex, next), (other, 0)]),
                Some(&other) => {
                    reaches[vertex] = reaches[vertex].min(reaches[other]);
                    path.push((vertex, next + 1));
                }
                None if stack[reaches[vertex] - 1] == vertex => {
                    let mut component = stack.split_off(reaches[vertex] - 1);
                    component
                        .iter()
                        .for_each(|&member| reaches[member] = FINISHED);
                    component.sort_unstable();
                    components.push(component);
                }
                None => {}
            }
        }
    }
    components
}

pub fn blocks<F: Ordered>(
    field: &F,
    system: &System,
    point: &[F::Element],
) -> Option<Vec<Block<F::Element>>> {
    let mut rows = rows(field, system, point, &Vec::from_iter(0..system.species()))?;
    let mut components = strong_components(
        &rows
            .iter()
            .map(|row| row.keys().copied().collect())
            .collect::<Vec<_>>(),
    );
    // A law is a left null vector of the block of its species that is farthest downstream.
    components.reverse();
    let mut places = vec![0; rows.len()];
    components
        .iter()
        .flatten()
        .enumerate()
        .for_each(|(place, species)| places[*species] = place);
    let laws = system.network.conservation_laws().iter().map(|law| {
        law.weights
            .iter()
            .map(|(species, weight)| (places[*species], weight.clone()))
            .collect()
    });
    let laws = SparseMatrix::new(rows.len(), laws.collect()).echelon();
    let block = |species: Vec<usize>| {
        let span = places[species[0]]..places[species[0]] + species.len();
        let within = |law: &Sparse| {
            law.iter()
                .filter(|entry| span.contains(&entry.0))
                .map(|(place, weight)| (place - span.start, weight.clone()))
                .collect()
        };
        let laws = laws
            .rows
            .iter()
            .filter(|law| span.contains(&law[0].0))
            .map(within)
            .collect();
        let rows = restricted(
            species
                .iter()
                .map(|&own| std::mem::take(&mut rows[own]))
                .collect(),
            &species,
        );
        Block {
            species,
            rows,
            laws,
        }
    };
    Some(components.into_iter().map(block).collect())
}

impl<E: Clone> Block<E> {
    /// Its action within the class, where each law determines its first species.
    pub fn matrix<F: Ordered<Element = E>>(&self, field: &F) -> Matrix<E> {
        let (size, zero) = (self.rows.len(), field.zero());
        let mut matrix = Matrix::from_fn(size, size, |row, column| {
            self.rows[row].get(&column).unwrap_or(&zero).clone()
        });
        for law in &self.laws {
            for (row, entry) in self
                .rows
                .iter()
                .enumerate()
                .filter_map(|(index, row)| Some((index, row.get(&law[0].0)?)))
            {
                law[1..].iter().for_each(|(column, weight)| {
                    field.sub_product(&mut matrix[(row, *column)], entry, &field.rational(weight))
                });
            }
        }
        let kept: Vec<usize> = (0..size)
            .filter(|&index| self.laws.iter().all(|law| law[0].0 != index))
            .collect();
        matrix.select(&kept, &kept)
    }

    /// The same block at a point of another field.
    pub fn at<F: Ordered>(
        &self,
        field: &F,
        system: &System,
        point: &[F::Element],
    ) -> Option<Block<F::Element>> {
        let rows = restricted(rows(field, system, point, &self.species)?, &self.species);
        Some(Block {
            species: self.species.clone(),
            rows,
            laws: self.laws.clone(),
        })
    }
}
