//! A growing basis and its critical pairs, pruned as in Gebauer and Moeller, "On an installation of
//! Buchberger's algorithm". Only monomials are here; the coefficients are in the store.

use std::sync::Arc;

use super::monomials::{Monomial, Table, divisor_mask};
use crate::control::checkpoint;
use crate::geometry::groebner::order::{divides, total_degree};

/// A polynomial: where the store has its coefficients, and their monomials.
#[derive(Clone)]
pub struct Element {
    pub stored: usize,
    pub monomials: Arc<[Monomial]>,
}

#[derive(Clone, Copy)]
pub struct Pair {
    pub lcm: Monomial,
    mask: u64,
    pub elements: [usize; 2],
}

#[derive(Clone, Copy)]
struct Lead {
    mask: u64,
    monomial: Monomial,
    element: usize,
}

pub struct Basis {
    pub table: Table,
    /// Monic, with the leading monomial first.
    pub elements: Vec<Element>,
    /// The leading monomials that no later one divides.
    leads: Vec<Lead>,
    pairs: Vec<Pair>,
}

impl Basis {
    pub fn new(variables: usize) -> Self {
        Self {
            table: Table::new(variables),
            elements: Vec::new(),
            leads: Vec::new(),
            pairs: Vec::new(),
        }
    }

    /// Forgets the elements, but not the names of monomials.
    pub fn clear(&mut self) {
        self.elements.clear();
        self.leads.clear();
        self.pairs.clear();
    }

    pub fn lead(&self, element: usize) -> &[u32] {
        self.table.exponents(self.elements[element].monomials[0])
    }

    /// The elements that are not redundant.
    pub fn minimal(&self) -> impl Iterator<Item = usize> {
        self.leads.iter().map(|lead| lead.element)
    }

    pub fn reducer(&self, exponents: &[u32]) -> Option<usize> {
        let missing = !divisor_mask(exponents);
        let is_divisor = |lead: &&Lead| {
            lead.mask & missing == 0 && divides(self.table.exponents(lead.monomial), exponents)
        };
        self.leads.iter().find(is_divisor).map(|lead| lead.element)
    }

    /// Adds an element as a reducer only.
    pub fn push(&mut self, element: Element) {
        let monomial = element.monomials[0];
        let mask = divisor_mask(self.table.exponents(monomial));
        self.leads.push(Lead {
            mask,
            monomial,
            element: self.elements.len(),
        });
        self.elements.push(element);
    }

    /// Adds an element whose leading monomial no earlier one divides, with its pairs.
    pub fn insert(&mut self, element: Element) {
        checkpoint();
        let lead = self.table.exponents(element.monomials[0]).to_vec();
        let mask = divisor_mask(&lead);
        let mut pairs = std::mem::take(&mut self.pairs);
        if total_degree(&lead) == 0 {
            self.leads.clear();
            return self.push(element);
        }
        pairs.retain(|pair| mask & !pair.mask != 0 || !self.is_chained(pair, &lead));
        pairs.extend(self.new_pairs(&lead, mask));
        self.pairs = pairs;
        let table = &self.table;
        self.leads
            .retain(|old| mask & !old.mask != 0 || !divides(&lead, table.exponents(old.monomial)));
        self.push(element);
    }

    /// Whether the pair follows from two smaller ones with the new leading monomial.
    fn is_chained(&self, pair: &Pair, lead: &[u32]) -> bool {
        let lcm = self.table.exponents(pair.lcm);
        let is_smaller = |&element: &usize| {
            self.lead(element)
                .iter()
                .zip(lead)
                .zip(lcm)
                .any(|((a, b), c)| a.max(b) < c)
        };
        divides(lead, lcm) && pair.elements.iter().all(is_smaller)
    }

    /// One pair for each minimal lcm. A coprime pair is not needed, and as no lead divides another, its
    /// lcm divides no other.
    fn new_pairs(&mut self, lead: &[u32], mask: u64) -> Vec<Pair> {
        let variables = lead.len();
        let (mut cofactors, mut candidates) = (Vec::new(), Vec::new());
        for old in self.leads.iter().filter(|old| old.mask & mask != 0) {
            let start = cofactors.len();
            cofactors.extend(
                self.table
                    .exponents(old.monomial)
                    .iter()
                    .zip(lead)
                    .map(|(a, b)| a.saturating_sub(*b)),
            );
            let degree = total_degree(&cofactors[start..]);
            if degree < self.table.degree(old.monomial) {
                candidates.push((degree, start, old.element));
            } else {
                cofactors.truncate(start);
            }
        }
        candidates.sort_unstable();
        let mut minimal: Vec<(u64, &[u32])> = Vec::new();
        let mut pairs = Vec::new();
        for (_, start, element) in candidates {
            let cofactor = &cofactors[start..][..variables];
            let mask = divisor_mask(cofactor);
            if !minimal
                .iter()
                .any(|&(known, other)| known & !mask == 0 && divides(other, cofactor))
            {
                minimal.push((mask, cofactor));
                let lcm: Vec<u32> = cofactor.iter().zip(lead).map(|(a, b)| a + b).collect();
                pairs.push(Pair {
                    lcm: self.table.insert(&lcm),
                    mask: divisor_mask(&lcm),
                    elements: [element, self.elements.len()],
                });
            }
        }
        pairs
    }

    /// Removes and returns the pairs of the lowest degree.
    pub fn select(&mut self) -> Option<Vec<Pair>> {
        let table = &self.table;
        let lowest = self.pairs.iter().map(|pair| table.degree(pair.lcm)).min()?;
        Some(
            self.pairs
                .extract_if(.., |pair| table.degree(pair.lcm) == lowest)
                .collect(),
        )
    }
}
