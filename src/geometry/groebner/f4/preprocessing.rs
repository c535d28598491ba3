//! Symbolic preprocessing: from the rows to reduce to a matrix with a reducer for every reducible column.

use super::basis::{Basis, Element, Pair};
use super::monomials::{Monomial, Product, Table};
use crate::control::{checkpoint, parallel};
use crate::geometry::groebner::order::Order;
use crate::geometry::groebner::reduction::{Matrix, Row, Task};

/// Rows are looked up by all threads in batches of at least this many terms, which outweigh waking them.
const BATCH_TERMS: usize = 1 << 17;

/// New monomials are inserted by one thread between batches. They grow rare, so a batch may be this
/// part of all before it.
const BATCH_DIVISOR: usize = 4;

/// One job of the search for reducers.
const SEARCHED_MONOMIALS: usize = 256;

/// A matrix under construction, whose columns are still numbered by first appearance.
pub struct Builder<'a> {
    basis: &'a Basis,
    table: Table,
    reducers: Vec<Option<Row>>,
    rows: Vec<Row>,
    /// The first `terms` of them are the columns of the rows so far.
    entries: Vec<u32>,
    terms: usize,
}

/// A multiple of a polynomial.
#[derive(Clone, Copy)]
struct Request<'a> {
    element: &'a Element,
    lead: Lead,
}

/// The leading monomial of a multiple.
#[derive(Clone, Copy)]
enum Lead {
    Unchanged,
    /// In the basis's table.
    Lcm(Monomial),
    /// In the matrix's table.
    Column(Monomial),
}

/// The monomials of a matrix, in descending order.
pub struct Columns {
    /// Of the matrix's table, the rest of which is freed before the linear algebra needs the memory.
    exponents: Vec<u32>,
    monomials: Vec<Monomial>,
    /// Their names in the basis's table, once asked for.
    names: Vec<Option<Monomial>>,
}

impl Columns {
    pub fn name(&mut self, column: u32, table: &mut Table) -> Monomial {
        let (column, variables) = (column as usize, table.variables());
        let start = self.monomials[column] as usize * variables;
        *self.names[column]
            .get_or_insert_with(|| table.insert(&self.exponents[start..][..variables]))
    }
}

impl<'a> Builder<'a> {
    pub fn new(basis: &'a Basis, entries: Vec<u32>) -> Self {
        Self {
            basis,
            table: Table::new(basis.table.variables()),
            reducers: Vec::new(),
            rows: Vec::new(),
            entries,
            terms: 0,
        }
    }

    fn expand(&mut self, mut requests: &[Request]) -> Vec<Row> {
        let mut rows = Vec::with_capacity(requests.len());
        while !requests.is_empty() {
            let start = self.terms;
            let is_shared = parallel::threads() > 1 && start >= BATCH_TERMS / BATCH_DIVISOR;
            let wanted = if is_shared {
                BATCH_TERMS.max(start / BATCH_DIVISOR)
            } else {
                1
            };
            let mut count = 0;
            while count < requests.len() && self.terms - start < wanted {
                let element = requests[count].element;
                let span = self.terms..self.terms + element.monomials.len();
                (self.terms, count) = (span.end, count + 1);
                rows.push(Row {
                    stored: element.stored,
                    span,
                });
            }
            self.name_terms(&requests[..count], start);
            requests = &requests[count..];
        }
        self.reducers.resize_with(self.table.len(), || None);
        rows
    }

    /// Fills the entries from `start` on.
    fn name_terms(&mut self, requests: &[Request], start: usize) {
        self.entries.resize(self.entries.len().max(self.terms), 0);
        let (table, source) = (&self.table, &self.basis.table);
        let product = |table: &Table, Request { element, lead }| {
            let quotient = |lead: &[u32]| {
                lead.iter()
                    .zip(source.exponents(element.monomials[0]))
                    .map(|(a, b)| a - b)
                    .collect()
            };
            let multiplier = match lead {
                Lead::Unchanged => vec![0; table.variables()],
                Lead::Lcm(monomial) => quotient(source.exponents(monomial)),
                Lead::Column(monomial) => quotient(table.exponents(monomial)),
            };
            Product {
                multiplier,
                source,
                monomials: &element.monomials,
            }
        };
        let mut free = &mut self.entries[start..];
        let place = |request: &Request| free.split_off_mut(..request.element.monomials.len());
        let mut jobs: Vec<_> = requests
            .iter()
            .copied()
            .zip(requests.iter().filter_map(place))
            .collect();
        let find = |(request, names): &mut (_, &mut [Monomial])| {
            checkpoint();
            table.find_products(&product(table, *request), names)
        };
        let missing = if self.terms - start < BATCH_TERMS {
            jobs.iter_mut().map(find).collect()
        } else {
            parallel::map_mut(&mut jobs, find)
        };
        for ((request, names), missing) in jobs.into_iter().zip(missing) {
            if !missing.is_empty() {
                let product = product(&self.table, request);
                self.table.insert_products(&product, &missing, names);
            }
        }
    }

    pub fn add_rows(&mut self, elements: &[Element]) {
        let requests: Vec<Request> = elements
            .iter()
            .map(|element| Request {
                element,
                lead: Lead::Unchanged,
            })
            .collect();
        let rows = self.expand(&requests);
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
        let elements = &self.basis.elements;
        let request = |(lcm, element): (Monomial, usize)| Request {
            element: &elements[element],
            lead: Lead::Lcm(lcm),
        };
        for row in self.expand(&halves.into_iter().map(request).collect::<Vec<_>>()) {
            match &mut self.reducers[self.entries[row.span.start] as usize] {
                Some(_) => self.rows.push(row),
                vacant => *vacant = Some(row),
            }
        }
    }

    fn add_reducers(&mut self) {
        let (basis, mut start) = (self.basis, 0);
        while start < self.table.len() {
            let monomials: Vec<Monomial> = (start..self.table.len())
                .filter(|&monomial| self.reducers[monomial].is_none())
                .map(|monomial| monomial as Monomial)
                .collect();
            start = self.table.len();
            let request = |&monomial: &Monomial| {
                let element = &basis.elements[basis.reducer(self.table.exponents(monomial))?];
                Some(Request {
                    element,
                    lead: Lead::Column(monomial),
                })
            };
            let chunks: Vec<&[Monomial]> = monomials.chunks(SEARCHED_MONOMIALS).collect();
            let requests = parallel::map_sized(
                chunks.len(),
                monomials.len() * basis.elements.len(),
                |chunk| {
                    checkpoint();
                    chunks[chunk].iter().filter_map(request).collect::<Vec<_>>()
                },
            );
            for row in self.expand(&requests.concat()) {
                let lead = self.entries[row.span.start] as usize;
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
            mut entries,
            terms,
            ..
        } = self;
        let monomials = table.descending(order);
        let mut positions = vec![0; monomials.len()];
        for (position, &monomial) in (0..).zip(&monomials) {
            positions[monomial as usize] = position;
        }
        let mut batches: Vec<&mut [u32]> = entries[..terms].chunks_mut(2 * BATCH_TERMS).collect();
        parallel::map_mut(&mut batches, |batch| {
            checkpoint();
            batch
                .iter_mut()
                .for_each(|column| *column = positions[*column as usize]);
        });
        if task == Task::Echelon {
            // Neighbours then need much the same reducers.
            rows.sort_by_key(|row| {
                (
                    std::cmp::Reverse(entries[row.span.clone()].first().copied()),
                    row.span.len(),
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
                entries,
            },
            Columns {
                exponents: table.into_exponents(),
                monomials,
                names,
            },
        )
    }
}
