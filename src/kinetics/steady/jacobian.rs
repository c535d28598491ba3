//! The Jacobian of a network, cut at a state into the diagonal blocks of its block-triangular form.
//!
//! Its eigenvalues are those within the stoichiometric class, and one zero for each conservation law.

use std::collections::BTreeMap;

use super::scalars::Ordered;
use crate::algebra::linalg::{Matrix, SparseMatrix};
use crate::kinetics::Network;
use crate::kinetics::network::Sparse;
use crate::numerics::graph::{Formula, Function, Intervals, Node, Tape};
use crate::numerics::interval::Interval;
use crate::numerics::validated::strong_components;

/// Entries by column.
pub type Row<E> = BTreeMap<usize, E>;

/// For the amounts of the species, in numbered unknowns.
pub struct Jacobian {
    pub entries: Vec<Formula>,
    /// The position of each entry among them.
    rows: Vec<Row<usize>>,
    laws: Vec<Sparse>,
    /// Formulas at whose zeros a rate changes its form.
    pub seams: Vec<Formula>,
    tape: Tape,
}

pub struct Block<E> {
    pub species: Vec<usize>,
    /// Numbered within the block.
    pub rows: Vec<Row<E>>,
    /// Left null vectors, in reduced echelon form.
    pub laws: Vec<Sparse>,
}

impl Jacobian {
    /// The rates may hold so many inputs after the species.
    pub fn new(network: &Network, rates: &[Formula], inputs: usize) -> Self {
        let size = network.species().len();
        let mut terms: Vec<Row<Vec<_>>> = vec![Row::new(); size];
        for partial in Formula::partials(rates, size) {
            let slope = partial.value / &network.volume_formulas()[partial.unknown];
            for (species, change) in &network.changes()[partial.formula] {
                terms[*species]
                    .entry(partial.unknown)
                    .or_default()
                    .push((slope.clone(), change.clone()));
            }
        }
        let mut entries = Vec::new();
        let mut position = |(column, terms): (usize, Vec<_>)| {
            entries.push(Some(Formula::combination(terms)).filter(|entry| !entry.is_zero())?);
            Some((column, entries.len() - 1))
        };
        let rows = terms
            .into_iter()
            .map(|row| row.into_iter().filter_map(&mut position).collect())
            .collect();
        let seam = |node: &Formula| match node.node() {
            _ if node.is_constant() => None,
            Node::Case(_, [test, ..]) => Some(test.clone()),
            Node::Apply(Function::Floor, arguments) => {
                Some((&arguments[0] * Formula::pi()).through(Function::Sin))
            }
            _ => None,
        };
        let seams = Formula::varying_nodes(rates)
            .into_iter()
            .filter_map(seam)
            .collect();
        Self {
            tape: Tape::new(size + inputs, &entries),
            entries,
            rows,
            laws: network
                .laws()
                .iter()
                .map(|law| law.weights.clone())
                .collect(),
            seams,
        }
    }

    /// The entries at a point of constants.
    pub fn intervals(&self, point: &[Formula]) -> Vec<Interval> {
        self.tape.evaluate(
            &Intervals,
            &Vec::from_iter(point.iter().map(Formula::quick_interval)),
        )
    }

    /// Of the positions of the entries, less those that are zero at the state.
    pub fn blocks(&self, is_zero: impl Fn(usize) -> bool) -> Vec<Block<usize>> {
        self.blocks_by_size(is_zero, |_| 0)
    }

    /// The same, with the largest species first: rounding then loses least where the laws determine those.
    pub fn blocks_by_size(
        &self,
        is_zero: impl Fn(usize) -> bool,
        size: impl Fn(usize) -> i64,
    ) -> Vec<Block<usize>> {
        let present = |species: usize| self.rows[species].iter().filter(|entry| !is_zero(*entry.1));
        let mut components = strong_components(&Vec::from_iter(
            (0..self.rows.len()).map(|species| present(species).map(|entry| *entry.0).collect()),
        ));
        // A law is a left null vector of the block of its species that is farthest downstream.
        components.reverse();
        components
            .iter_mut()
            .for_each(|species| species.sort_by_key(|&own| -size(own)));
        let mut places = vec![0; self.rows.len()];
        components
            .iter()
            .flatten()
            .enumerate()
            .for_each(|(place, species)| places[*species] = place);
        let laws = self.laws.iter().map(|law| {
            law.iter()
                .map(|(species, weight)| (places[*species], weight.clone()))
                .collect()
        });
        let mut laws = SparseMatrix::new(self.rows.len(), laws.collect())
            .echelon()
            .rows;
        laws.sort_by_key(|law| law[0].0);
        let block = |species: Vec<usize>| {
            let span = places[species[0]]..places[species[0]] + species.len();
            let within = |law: &Sparse| {
                law.iter()
                    .filter(|entry| span.contains(&entry.0))
                    .map(|(place, weight)| (place - span.start, weight.clone()))
                    .collect()
            };
            let [first, last] =
                [span.start, span.end].map(|end| laws.partition_point(|law| law[0].0 < end));
            let row = |&own: &usize| {
                present(own)
                    .filter(|(column, _)| span.contains(&places[**column]))
                    .map(|(column, entry)| (places[*column] - span.start, *entry))
                    .collect()
            };
            Block {
                rows: species.iter().map(row).collect(),
                laws: laws[first..last].iter().map(within).collect(),
                species,
            }
        };
        components.into_iter().map(block).collect()
    }
}

impl<E: Clone> Block<E> {
    /// The number of its eigenvalues within the class.
    pub fn order(&self) -> usize {
        self.rows.len() - self.laws.len()
    }

    /// `None` if an entry has no image.
    pub fn map<Image>(&self, mut image: impl FnMut(&E) -> Option<Image>) -> Option<Block<Image>> {
        let rows = self.rows.iter().map(|row| {
            row.iter()
                .map(|(column, entry)| Some((*column, image(entry)?)))
                .collect()
        });
        Some(Block {
            rows: rows.collect::<Option<_>>()?,
            laws: self.laws.clone(),
            species: self.species.clone(),
        })
    }

    /// The places of the species that no law determines.
    pub fn kept(&self) -> Vec<usize> {
        (0..self.rows.len())
            .filter(|index| {
                self.laws
                    .binary_search_by_key(index, |law| law[0].0)
                    .is_err()
            })
            .collect()
    }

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
        let kept = self.kept();
        matrix.select(&kept, &kept)
    }
}
