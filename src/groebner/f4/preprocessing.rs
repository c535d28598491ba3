//! Symbolic preprocessing: from the rows to reduce to a matrix with a reducer for every reducible column.

use super::basis::{Basis, Element, Pair};
use super::monomials::{Monomial, Product, Table};
use crate::control::{checkpoint, parallel};
use crate::groebner::order::Order;
use crate::groebner::reduction::{Matrix, Row, Task};

/// Rows are looked up by all threads in batches of at least this many terms, which outweigh waking them.
const BATCH_TERMS: usize = 1 << 17;

/// New monomials are inserted by one thread between batches. They grow rare, so a batch may be this
/// part of all before it.
const BATCH_DIVISOR: usize = 4;

/// A matrix under construction, whose columns are still numbered by first appearance.
pub struct Builder<'a> {
    basis: &'a Basis,
    table: Table,
    reducers: Vec<Option<Row>>,
    rows: Vec<Row>,
    /// In all rows so far.
    terms: usize,
}

/// A multiple of a polynomial, and the terms of it whose monomials are not in the table yet.
struct Multiple<'a> {
    row: Row,
    missing: Option<(Product<'a>, Vec<u32>)>,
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
            terms: 0,
        }
    }

    fn multiple<'e>(&self, multiplier: Vec<u32>, element: &'e Element) -> Multiple<'e>
    where
        'a: 'e,
    {
        let product = Product {
            multiplier,
            source: &self.basis.table,
            monomials: &element.monomials,
        };
        let (columns, missing) = self.table.find_products(&product);
        Multiple {
            row: Row {
                stored: element.stored,
                columns,
            },
            missing: (!missing.is_empty()).then_some((product, missing)),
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

    /// The rows for those of `count` requests that have one.
    fn expand<'e>(
        &mut self,
        count: usize,
        request: &(dyn Fn(&Self, usize) -> Option<Multiple<'e>> + Sync),
    ) -> Vec<Row> {
        let (mut rows, mut next, first_terms) = (Vec::new(), 0, self.terms);
        while next < count {
            // The first terms are looked up by one thread, and tell how many a request brings.
            let seen = self.terms - first_terms;
            let wanted = BATCH_TERMS.max(self.terms / BATCH_DIVISOR);
            let is_shared = parallel::threads() > 1
                && seen >= BATCH_TERMS / BATCH_DIVISOR
                && (count - next) * seen >= BATCH_TERMS * next;
            let length = if is_shared {
                (wanted * next).div_ceil(seen).min(count - next)
            } else {
                1
            };
            let find = |index: usize| {
                checkpoint();
                request(self, next + index)
            };
            let (alone, shared) = if is_shared {
                (None, parallel::map_range(length, find))
            } else {
                (find(0), Vec::new())
            };
            for Multiple { mut row, missing } in
                alone.into_iter().chain(shared.into_iter().flatten())
            {
                if let Some((product, missing)) = missing {
                    self.table
                        .insert_products(&product, &missing, &mut row.columns);
                }
                self.terms += row.columns.len();
                rows.push(row);
            }
            next += length;
        }
        self.reducers.resize_with(self.table.len(), || None);
        rows
    }

    pub fn add_rows(&mut self, elements: &[Element]) {
        let variables = self.table.variables();
        let rows = self.expand(elements.len(), &|builder, index| {
            Some(builder.multiple(vec![0; variables], &elements[index]))
        });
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
        let half = |builder: &Self, index: usize| {
            let (lcm, element) = halves[index];
            Some(builder.multiple_at(builder.basis.table.exponents(lcm), element))
        };
        for row in self.expand(halves.len(), &half) {
            match &mut self.reducers[row.columns[0] as usize] {
                Some(_) => self.rows.push(row),
                vacant => *vacant = Some(row),
            }
        }
    }

    fn add_reducers(&mut self) {
        let mut start = 0;
        while start < self.table.len() {
            let reducer = |builder: &Self, index: usize| {
                let exponents = builder.table.exponents((start + index) as Monomial);
                let element = builder.reducers[start + index]
                    .is_none()
                    .then(|| builder.basis.reducer(exponents))??;
                Some(builder.multiple_at(exponents, element))
            };
            let end = self.table.len();
            for row in self.expand(end - start, &reducer) {
                let lead = row.columns[0] as usize;
                self.reducers[lead] = Some(row);
            }
            start = end;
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
