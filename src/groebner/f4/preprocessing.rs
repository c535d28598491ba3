//! Symbolic preprocessing: from the rows to reduce to a matrix with a reducer for every reducible column.

use super::basis::{Basis, Element, Pair};
use super::monomials::{Monomial, Product, Table};
use crate::control::{checkpoint, parallel};
use crate::groebner::order::Order;
use crate::groebner::reduction::{Matrix, Row, Task};

/// Rows are looked up by all threads in batches of about this many terms, which outweigh waking them.
/// New monomials are then inserted by one thread; a batch soon meets few of them.
const BATCH_TERMS: usize = 1 << 17;

/// A matrix under construction, whose columns are still numbered by first appearance.
pub struct Builder<'a> {
    basis: &'a Basis,
    table: Table,
    reducers: Vec<Option<Row>>,
    rows: Vec<Row>,
}

/// A row that waits for its columns.
struct Multiple<'a> {
    product: Product<'a>,
    row: Row,
}

/// The monomials of a matrix, in descending order.
pub struct Columns {
    table: Table,
    monomials: Vec<Monomial>,
    /// Their names in the basis's table, once asked for.
    names: Vec<Option<Monomial>>,
}

impl Columns {
    pub fn name(&mut self, column: u32, table: &mut Table) -> Monomial {
        let column = column as usize;
        *self.names[column]
            .get_or_insert_with(|| table.insert(self.table.exponents(self.monomials[column])))
    }
}

impl<'a> Builder<'a> {
    pub fn new(basis: &'a Basis) -> Self {
        Self {
            basis,
            table: Table::new(basis.table.variables()),
            reducers: Vec::new(),
            rows: Vec::new(),
        }
    }

    fn multiple<'e>(&self, multiplier: Vec<u32>, element: &'e Element) -> Multiple<'e>
    where
        'a: 'e,
    {
        Multiple {
            product: Product {
                multiplier,
                source: &self.basis.table,
                monomials: &element.monomials,
            },
            row: Row {
                stored: element.stored,
                columns: Vec::with_capacity(element.monomials.len()),
            },
        }
    }

    /// The multiple of a basis element that has this leading monomial.
    fn multiple_at(&self, lead: &[u32], element: usize) -> Multiple<'a> {
        let multiplier = lead
            .iter()
            .zip(self.basis.lead(element))
            .map(|(a, b)| a - b)
            .collect();
        self.multiple(multiplier, &self.basis.elements[element])
    }

    fn expand(&mut self, mut multiples: Vec<Multiple>) -> Vec<Row> {
        let mut rest = &mut multiples[..];
        while !rest.is_empty() {
            checkpoint();
            let mut terms = 0;
            let is_full = |multiple: &Multiple| {
                terms += multiple.product.monomials.len();
                terms >= BATCH_TERMS
            };
            let full = rest
                .iter()
                .position(is_full)
                .filter(|_| parallel::threads() > 1);
            let (batch, later) = rest.split_at_mut(full.map_or(rest.len(), |last| last + 1));
            let find = |table: &Table, multiple: &mut Multiple| {
                table.find_products(&multiple.product, &mut multiple.row.columns)
            };
            let complete =
                full.map(|_| parallel::map_mut(batch, |multiple| find(&self.table, multiple)));
            for (index, multiple) in batch.iter_mut().enumerate() {
                checkpoint();
                if !complete
                    .as_ref()
                    .map_or_else(|| find(&self.table, multiple), |complete| complete[index])
                {
                    self.table
                        .insert_products(&multiple.product, &mut multiple.row.columns);
                }
            }
            rest = later;
        }
        self.reducers.resize_with(self.table.len(), || None);
        multiples.into_iter().map(|multiple| multiple.row).collect()
    }

    pub fn add_rows(&mut self, elements: &[Element]) {
        let multiples = elements
            .iter()
            .map(|element| self.multiple(vec![0; self.table.variables()], element));
        let rows = self.expand(multiples.collect());
        self.rows.extend(rows);
    }

    /// Of the multiples that meet at one lcm, one reduces the others.
    pub fn add_pairs(&mut self, pairs: &[Pair]) {
        let mut halves: Vec<(Monomial, usize)> = pairs
            .iter()
            .flat_map(|pair| pair.elements.map(|element| (pair.lcm, element)))
            .collect();
        halves.sort_unstable();
        halves.dedup();
        let multiples = halves
            .into_iter()
            .map(|(lcm, element)| self.multiple_at(self.basis.table.exponents(lcm), element));
        for row in self.expand(multiples.collect()) {
            match &mut self.reducers[row.columns[0] as usize] {
                Some(_) => self.rows.push(row),
                vacant => *vacant = Some(row),
            }
        }
    }

    fn add_reducers(&mut self) {
        let mut next = 0;
        while next < self.table.len() {
            let reducer = |monomial: usize| {
                checkpoint();
                let exponents = self.table.exponents(monomial as Monomial);
                Some(self.multiple_at(exponents, self.basis.reducer(exponents)?))
            };
            let multiples = (next..self.table.len())
                .filter(|&monomial| self.reducers[monomial].is_none())
                .filter_map(reducer)
                .collect();
            next = self.table.len();
            for row in self.expand(multiples) {
                let lead = row.columns[0] as usize;
                self.reducers[lead] = Some(row);
            }
        }
    }

    pub fn finish(mut self, order: &Order, task: Task) -> (Matrix, Columns) {
        self.add_reducers();
        let Self {
            table,
            mut reducers,
            mut rows,
            ..
        } = self;
        let monomials = table.descending(order);
        let mut positions = vec![0; monomials.len()];
        for (position, &monomial) in (0..).zip(&monomials) {
            positions[monomial as usize] = position;
        }
        renumber(
            reducers.iter_mut().flatten().chain(&mut rows).collect(),
            &positions,
        );
        if task == Task::Echelon {
            // Neighbours then need much the same reducers.
            rows.sort_by_key(|row| {
                (
                    std::cmp::Reverse(row.columns.first().copied()),
                    row.columns.len(),
                )
            });
        }
        let reducers = monomials
            .iter()
            .map(|&monomial| reducers[monomial as usize].take())
            .collect();
        let names = vec![None; monomials.len()];
        (
            Matrix {
                task,
                reducers,
                rows,
            },
            Columns {
                table,
                monomials,
                names,
            },
        )
    }
}

/// Replaces each column by its position.
pub fn renumber(mut rows: Vec<&mut Row>, positions: &[u32]) {
    let terms: usize = rows.iter().map(|row| row.columns.len()).sum();
    let rows_in_batch = rows.len().div_ceil(1 + terms / (4 * BATCH_TERMS)).max(1);
    parallel::map_mut(
        &mut rows.chunks_mut(rows_in_batch).collect::<Vec<_>>(),
        |batch| {
            checkpoint();
            for row in batch.iter_mut() {
                row.columns
                    .iter_mut()
                    .for_each(|column| *column = positions[*column as usize]);
            }
        },
    );
}
