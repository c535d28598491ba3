//! Faugere, "A new efficient algorithm for computing Groebner bases (F4)".
//!
//! All critical pairs of the lowest degree are reduced at once, as one sparse matrix. This half of
//! the algorithm sees only monomials, and asks a store of coefficients for the linear algebra; so it
//! is the same for every field, and the list of its matrices is a trace that can be replayed.

mod basis;
mod monomials;
mod preprocessing;
mod trace;

use basis::{Basis, Element, Pair};
pub use monomials::exponent;
use preprocessing::Builder;
use trace::Step;
pub use trace::Trace;

use super::order::{Order, divides, total_degree};
use super::reduction::{Search, Store, Task};
use super::support::{Monomials, Support, Terms};
use crate::control::{Result, progress};

/// A polynomial whose coefficients are in the store.
#[derive(Clone)]
pub struct Stored {
    pub index: usize,
    pub support: Support,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// Reduces every row, and records the useful ones.
    Learn,
    Compute(Search),
}

pub struct Engine<E> {
    store: Box<dyn Store<E>>,
    mode: Mode,
    order: Order,
    basis: Basis,
    steps: Vec<Step>,
    /// The last matrix's entries, whose memory the next one takes over.
    entries: Vec<u32>,
    /// What `take` has handed over, in turn.
    taken: Vec<usize>,
}

impl<E> Engine<E> {
    pub fn new(store: Box<dyn Store<E>>, mode: Mode) -> Self {
        Self {
            store,
            mode,
            order: Order::GradedReverseLex,
            basis: Basis::new(0),
            steps: Vec::new(),
            entries: Vec::new(),
            taken: Vec::new(),
        }
    }

    /// A trace takes as its inputs those that were added before any other work.
    pub fn add(&mut self, support: Support, coefficients: Vec<E>) -> Stored {
        Stored {
            index: self.store.push(coefficients),
            support,
        }
    }

    /// Hands over a result that no later work uses.
    pub fn take(&mut self, polynomial: Stored) -> Terms<E> {
        self.taken.push(polynomial.index);
        Terms {
            support: polynomial.support,
            coefficients: self.store.take(polynomial.index),
        }
    }

    /// The recipe for everything that was taken, in `Mode::Learn`.
    pub fn into_trace(self) -> Trace {
        Trace::new(self.steps, self.taken)
    }

    /// The reduced monic basis, ascending, each element's terms descending. It stays as the reducers.
    pub fn basis(
        &mut self,
        generators: &[Stored],
        variables: usize,
        order: &Order,
    ) -> Result<Vec<Stored>> {
        self.complete(generators, variables, order)?;
        self.interreduce()
    }

    /// From a graded basis to the reduced one for another order, in any dimension.
    ///
    /// The homogenised basis is completed degree by degree, which avoids the huge intermediate degrees
    /// of a direct run.
    pub fn change_order(
        &mut self,
        mut graded: Vec<Stored>,
        variables: usize,
        order: &Order,
    ) -> Result<Vec<Stored>> {
        for Stored { support, .. } in &mut graded {
            let degree = total_degree(&support[0]);
            let homogenized = support.iter().map(|monomial| {
                monomial
                    .iter()
                    .copied()
                    .chain([exponent(degree - total_degree(monomial))])
            });
            *support = Support::new(variables + 1, homogenized);
        }
        self.complete(&graded, variables + 1, &order.homogenized(variables))?;
        let mut affine = self.export(self.minimal(), variables);
        affine.sort_by(|a, b| order.compare(&a.support[0], &b.support[0]));
        let mut minimal: Vec<Stored> = Vec::new();
        for polynomial in affine {
            if !minimal
                .iter()
                .any(|known| divides(&known.support[0], &polynomial.support[0]))
            {
                minimal.push(polynomial);
            }
        }
        self.restart(variables, order);
        for element in self.import(&minimal) {
            self.basis.push(element);
        }
        self.interreduce()
    }

    /// Takes polynomials with descending terms as the reducers.
    pub fn assume_basis(
        &mut self,
        basis: &[Stored],
        variables: usize,
        order: &Order,
    ) -> Result<()> {
        self.restart(variables, order);
        let rows = self.import(basis);
        for element in self.reduce(&rows, &[], Task::Tails)? {
            self.basis.push(element);
        }
        Ok(())
    }

    /// The remainders modulo the current basis.
    pub fn normal_forms(&mut self, polynomials: &[Stored]) -> Result<Vec<Stored>> {
        let rows = self.import(polynomials);
        let remainders = self.reduce(&rows, &[], Task::Remainders)?;
        Ok(self.export(remainders, self.basis.table.variables()))
    }

    fn restart(&mut self, variables: usize, order: &Order) {
        (self.basis, self.order) = (Basis::new(variables), order.clone());
    }

    fn complete(&mut self, generators: &[Stored], variables: usize, order: &Order) -> Result<()> {
        self.restart(variables, order);
        let rows = self.import(generators);
        let mut found = self.reduce(&rows, &[], Task::Echelon)?;
        loop {
            // They come in descending order, so none is a multiple of an earlier one.
            for element in found {
                self.basis.insert(element);
            }
            progress("Groebner basis elements", self.basis.elements.len(), None);
            let Some(pairs) = self.basis.select() else {
                return Ok(());
            };
            found = self.reduce(&[], &pairs, Task::Echelon)?;
        }
    }

    fn interreduce(&mut self) -> Result<Vec<Stored>> {
        let mut rows = self.minimal();
        rows.sort_by(|a, b| {
            self.basis
                .table
                .compare(&self.order, a.monomials[0], b.monomials[0])
        });
        let mut is_standard = vec![false; self.basis.table.len()];
        let mut is_reduced = |row: &Element| {
            row.monomials[1..].iter().all(|&monomial| {
                let known = &mut is_standard[monomial as usize];
                *known = *known
                    || self
                        .basis
                        .reducer(self.basis.table.exponents(monomial))
                        .is_none();
                *known
            })
        };
        let pending: Vec<usize> = (0..rows.len())
            .filter(|&row| !is_reduced(&rows[row]))
            .collect();
        let unreduced: Vec<Element> = pending.iter().map(|&row| rows[row].clone()).collect();
        for (row, reduced) in pending
            .into_iter()
            .zip(self.reduce(&unreduced, &[], Task::Tails)?)
        {
            rows[row] = reduced;
        }
        self.basis.clear();
        self.entries = Vec::new();
        for row in &rows {
            self.basis.push(row.clone());
        }
        Ok(self.export(rows, self.basis.table.variables()))
    }

    fn reduce(&mut self, rows: &[Element], pairs: &[Pair], task: Task) -> Result<Vec<Element>> {
        if rows.is_empty() && pairs.is_empty() {
            return Ok(Vec::new());
        }
        let mut builder = Builder::new(&self.basis, std::mem::take(&mut self.entries));
        builder.add_rows(rows);
        builder.add_pairs(pairs);
        let (matrix, mut columns) = builder.finish(&self.order, task);
        let search = match self.mode {
            Mode::Learn => Search::EveryRow,
            Mode::Compute(search) => search,
        };
        let results = self.store.eliminate(&matrix, search)?;
        let table = &mut self.basis.table;
        let elements = results.iter().map(|result| Element {
            stored: result.stored,
            monomials: result
                .columns
                .iter()
                .map(|&column| columns.name(column, table))
                .collect(),
        });
        let elements = elements.collect();
        if self.mode == Mode::Learn && !results.is_empty() {
            self.steps.push(Step::new(&matrix, results));
        }
        if task == Task::Echelon {
            self.entries = matrix.entries;
        }
        Ok(elements)
    }

    fn import(&mut self, polynomials: &[Stored]) -> Vec<Element> {
        let element = |polynomial: &Stored| Element {
            stored: polynomial.index,
            monomials: polynomial
                .support
                .iter()
                .map(|exponents| self.basis.table.insert(exponents))
                .collect(),
        };
        polynomials.iter().map(element).collect()
    }

    /// Keeps only the first variables.
    fn export(&self, elements: Vec<Element>, variables: usize) -> Vec<Stored> {
        let table = &self.basis.table;
        let (mut monomials, mut names) = (Monomials::new(variables), vec![None; table.len()]);
        let mut name = |&monomial: &u32| {
            *names[monomial as usize].get_or_insert_with(|| {
                monomials.push(table.exponents(monomial)[..variables].iter().copied())
            })
        };
        let indices = elements
            .iter()
            .map(|element| element.monomials.iter().map(&mut name).collect())
            .collect();
        let supports = monomials.into_supports(indices);
        elements
            .iter()
            .zip(supports)
            .map(|(element, support)| Stored {
                index: element.stored,
                support,
            })
            .collect()
    }

    fn minimal(&self) -> Vec<Element> {
        self.basis
            .minimal()
            .map(|element| self.basis.elements[element].clone())
            .collect()
    }
}
