//! A short formula that holds on some cells and on no others, from their signs.
//!
//! Each cell inside is widened to a conjunction that still misses all cells outside, and a few of
//! these cover the inside: Hong, "Simple solution formula construction in cylindrical algebraic
//! decomposition based quantifier elimination". The shortest of several greedy attempts wins, among
//! them those that describe the outside and negate it.

use std::collections::BTreeSet;

use super::matrix::Signs;
use super::projection::Cells;
use crate::algebra::arith::Comparison::{
    self, Equal, Greater, GreaterOrEqual, Less, LessOrEqual, NotEqual,
};
use crate::algebra::poly::{Formula, Polynomial};
use crate::control::checkpoint;

/// An atom takes about as long to read as this many terms.
const ATOM_LENGTH: usize = 4;

/// A set of cells.
#[derive(Clone)]
struct Bits(Vec<u64>);

impl Bits {
    fn new(members: impl ExactSizeIterator<Item = bool>) -> Self {
        let mut words = vec![0; members.len().div_ceil(64)];
        members.enumerate().for_each(|(index, is_member)| {
            words[index / 64] |= u64::from(is_member) << (index % 64)
        });
        Self(words)
    }

    fn full(length: usize) -> Self {
        Self::new(std::iter::repeat_n(true, length))
    }

    fn contains(&self, index: usize) -> bool {
        self.0[index / 64] >> (index % 64) & 1 == 1
    }

    fn is_empty(&self) -> bool {
        self.0.iter().all(|word| *word == 0)
    }

    fn common(&self, other: &Self) -> usize {
        self.0
            .iter()
            .zip(&other.0)
            .map(|(a, b)| (a & b).count_ones() as usize)
            .sum()
    }

    fn and(mut self, other: &Self) -> Self {
        self.0.iter_mut().zip(&other.0).for_each(|(a, b)| *a &= b);
        self
    }

    fn without(mut self, other: &Self) -> Self {
        self.0.iter_mut().zip(&other.0).for_each(|(a, b)| *a &= !b);
        self
    }
}

struct Atom {
    formula: Formula,
    length: usize,
    /// The cells inside on which it holds, and those outside on which it fails.
    covers: Bits,
    excludes: Bits,
}

/// Which atom a growing conjunction takes next.
#[derive(Clone, Copy)]
enum Preference {
    MostExcluded,
    MostKept,
    Shortest,
}

fn length(formula: &Formula) -> usize {
    let atom = |polynomial: &Polynomial| {
        ATOM_LENGTH + polynomial.term_count() + polynomial.total_degree() as usize
    };
    formula.polynomials().into_iter().map(atom).sum()
}

struct Cover {
    atoms: Vec<Atom>,
    inside: Bits,
    outside: Bits,
    inside_count: usize,
}

impl Cover {
    fn new(
        columns: &[Polynomial],
        inside: &[&Signs],
        outside: &[&Signs],
        comparisons: &[Comparison],
    ) -> Self {
        let mut atoms = Vec::new();
        for (column, polynomial) in columns.iter().enumerate() {
            checkpoint();
            for &comparison in comparisons {
                let where_truth_is = |cells: &[&Signs], truth| {
                    Bits::new(cells.iter().map(|signs| {
                        signs[column].is_some_and(|sign| comparison.holds(sign) == truth)
                    }))
                };
                let (covers, excludes) =
                    (where_truth_is(inside, true), where_truth_is(outside, false));
                if !covers.is_empty() && !excludes.is_empty() {
                    let formula = Formula::Atom(polynomial.clone(), comparison);
                    atoms.push(Atom {
                        length: length(&formula),
                        formula,
                        covers,
                        excludes,
                    });
                }
            }
        }
        Self {
            atoms,
            inside: Bits::full(inside.len()),
            outside: Bits::full(outside.len()),
            inside_count: inside.len(),
        }
    }

    fn leaks(&self, conjunction: impl Iterator<Item = usize>) -> bool {
        !conjunction
            .fold(self.outside.clone(), |left, atom| {
                left.without(&self.atoms[atom].excludes)
            })
            .is_empty()
    }

    fn covered(&self, conjunction: &[usize]) -> Bits {
        conjunction.iter().fold(self.inside.clone(), |kept, &atom| {
            kept.and(&self.atoms[atom].covers)
        })
    }

    /// Atoms that hold on one cell and together exclude the outside, none of them idle.
    fn widen(&self, cell: usize, uncovered: &Bits, preference: Preference) -> Vec<usize> {
        let mut candidates: Vec<usize> = (0..self.atoms.len())
            .filter(|&atom| self.atoms[atom].covers.contains(cell))
            .collect();
        let (mut left, mut kept, mut chosen) =
            (self.outside.clone(), uncovered.clone(), Vec::new());
        loop {
            checkpoint();
            candidates.retain(|&atom| self.atoms[atom].excludes.common(&left) > 0);
            let merit = |atom: &&usize| {
                let atom = &self.atoms[**atom];
                let (excluded, kept, brevity) = (
                    atom.excludes.common(&left),
                    atom.covers.common(&kept),
                    usize::MAX - atom.length,
                );
                match preference {
                    Preference::MostExcluded => [excluded * kept, brevity, 0],
                    Preference::MostKept => [kept, excluded, brevity],
                    Preference::Shortest => [brevity, kept, excluded],
                }
            };
            let Some(&best) = candidates.iter().max_by_key(merit) else {
                break;
            };
            (left, kept) = (
                left.without(&self.atoms[best].excludes),
                kept.and(&self.atoms[best].covers),
            );
            chosen.push(best);
        }
        chosen.sort_by_key(|&atom| self.atoms[atom].length);
        for place in (0..chosen.len()).rev() {
            if !self.leaks(chosen.iter().copied().filter(|&atom| atom != chosen[place])) {
                chosen.remove(place);
            }
        }
        chosen
    }

    fn formula(&self, preference: Preference) -> Formula {
        let (mut uncovered, mut conjunctions) = (self.inside.clone(), Vec::new());
        for cell in 0..self.inside_count {
            if uncovered.contains(cell) {
                let conjunction = self.widen(cell, &uncovered, preference);
                let covered = self.covered(&conjunction);
                uncovered = uncovered.without(&covered);
                conjunctions.push((conjunction, covered));
            }
        }
        conjunctions.sort_by_key(|(atoms, _)| {
            atoms
                .iter()
                .map(|&atom| self.atoms[atom].length)
                .sum::<usize>()
        });
        for place in (0..conjunctions.len()).rev() {
            let others = conjunctions
                .iter()
                .enumerate()
                .filter(|(other, _)| *other != place);
            if others
                .fold(conjunctions[place].1.clone(), |own, (_, (_, covered))| {
                    own.without(covered)
                })
                .is_empty()
            {
                conjunctions.remove(place);
            }
        }
        self.factored(
            conjunctions
                .into_iter()
                .map(|(atoms, _)| atoms.into_iter().collect())
                .collect(),
        )
    }

    /// The disjunction of the conjunctions, with the commonest atoms taken out of brackets.
    fn factored(&self, conjunctions: Vec<BTreeSet<usize>>) -> Formula {
        let uses = |atom: usize| {
            conjunctions
                .iter()
                .filter(|atoms| atoms.contains(&atom))
                .count()
        };
        let formula = |atom: usize| self.atoms[atom].formula.clone();
        let shared = conjunctions
            .iter()
            .flatten()
            .copied()
            .filter(|&atom| uses(atom) > 1);
        let Some(common) = shared.max_by_key(|&atom| (uses(atom), std::cmp::Reverse(atom))) else {
            return Formula::or(
                conjunctions
                    .into_iter()
                    .map(|atoms| Formula::and(atoms.into_iter().map(formula))),
            );
        };
        let (mut with, without): (Vec<_>, Vec<_>) = conjunctions
            .into_iter()
            .partition(|atoms| atoms.contains(&common));
        with.iter_mut()
            .for_each(|atoms| atoms.retain(|atom| *atom != common));
        Formula::or([
            Formula::and([formula(common), self.factored(with)]),
            self.factored(without),
        ])
    }
}

/// Any cell inside must differ in a known sign from any cell outside. For open cells the formula
/// has strict inequalities only.
pub fn describe(
    columns: &[Polynomial],
    inside: &[&Signs],
    outside: &[&Signs],
    cells: Cells,
) -> Formula {
    let [inside, outside] = [inside, outside].map(|cells| {
        cells
            .iter()
            .copied()
            .collect::<BTreeSet<_>>()
            .into_iter()
            .collect::<Vec<_>>()
    });
    let comparisons: &[Comparison] = match cells {
        Cells::All => &[Less, Greater, Equal, LessOrEqual, GreaterOrEqual, NotEqual],
        Cells::Open => &[Less, Greater],
    };
    let negate = |formula: Formula| match cells {
        Cells::All => formula.negated(),
        Cells::Open => formula.negated().replace_atoms(&mut |polynomial, weak| {
            Formula::Atom(polynomial.clone(), weak.negated().reversed())
        }),
    };
    let direct = Cover::new(columns, &inside, &outside, comparisons);
    let complement = Cover::new(columns, &outside, &inside, comparisons);
    let preferences = [
        Preference::MostExcluded,
        Preference::MostKept,
        Preference::Shortest,
    ];
    let attempts = preferences
        .map(|preference| direct.formula(preference))
        .into_iter();
    attempts
        .chain(preferences.map(|preference| negate(complement.formula(preference))))
        .min_by_key(length)
        .unwrap_or(Formula::FALSE)
}
