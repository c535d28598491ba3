//! Follows one kind of atom from species to species.
//!
//! Share out the atoms that a reaction takes among the species that it makes and the surroundings. However
//! that is done, the balances become those of a Markov chain, whose rates hold only the other reactants. Its
//! stationary state is found without a subtraction (Grassmann, Taksar and Heyman, "Regenerative analysis and
//! steady state distributions for Markov chains"), so its bands stay tight however fast an equilibrium is.

use super::band::{Arithmetic, Band, Constant};
use super::monomial::Monomial;
use crate::algebra::arith::Rational;
use crate::algebra::linalg::SparseRow;
use crate::numerics::graph::Map;
use crate::numerics::interval::Interval;
use crate::numerics::validated::lifting::{Term, product};
use crate::numerics::validated::relation::Empty;

/// A set of states. The last state stands for the surroundings.
type States = u128;
const MAX_STATES: usize = States::BITS as usize;

fn members(mut set: States) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let member = (set != 0).then(|| set.trailing_zeros() as usize);
        set &= set.wrapping_sub(1);
        member
    })
}

/// A part of the rate from one state to another: a constant times one of the chain's monomials.
struct Move {
    place: usize,
    is_first: bool,
    coefficient: Constant,
    monomial: usize,
}

pub struct Chain {
    species: Vec<usize>,
    monomials: Vec<Monomial>,
    moves: Vec<Move>,
    targets: Vec<States>,
    sources: Vec<States>,
}

/// Who gives how many atoms to whom in a reaction; `None` is the surroundings. Like species go together.
fn shares(
    change: &SparseRow,
    atoms: &[Rational],
    distance: impl Fn(usize, usize) -> f64,
) -> Vec<([Option<usize>; 2], Rational)> {
    let carried: Vec<(Option<usize>, Rational)> = change
        .iter()
        .map(|(species, count)| (Some(*species), count * &atoms[*species]))
        .collect();
    let outside = (
        None,
        -carried.iter().map(|part| part.1.clone()).sum::<Rational>(),
    );
    let mut parts: Vec<_> = carried.into_iter().chain([outside]).collect();
    let all = 0..parts.len();
    let mut pairs: Vec<[usize; 2]> = all
        .clone()
        .flat_map(|from| all.clone().map(move |to| [from, to]))
        .filter(|&[from, to]| parts[from].1.is_negative() && parts[to].1.is_positive())
        .collect();
    // The same order for a reaction and its reverse.
    pairs.sort_by_key(|&[from, to]| {
        (
            parts[from]
                .0
                .zip(parts[to].0)
                .map_or(f64::INFINITY, |(a, b)| distance(a, b))
                .to_bits(),
            from.min(to),
            from.max(to),
        )
    });
    let share = |[from, to]: [usize; 2]| {
        let count = (-&parts[from].1).min(parts[to].1.clone());
        parts[from].1 += &count;
        parts[to].1 += &-&count;
        count
            .is_positive()
            .then(|| ([parts[from].0, parts[to].0], count))
    };
    pairs.into_iter().filter_map(share).collect()
}

impl Chain {
    /// For fluxes with their changes, and the count of atoms of each kind in each species.
    pub fn new(
        fluxes: &[Term],
        changes: &[SparseRow],
        compositions: &[Vec<Rational>],
        kind: usize,
    ) -> Option<Self> {
        let atoms = &compositions[kind];
        let species: Vec<usize> = (0..atoms.len())
            .filter(|&species| atoms[species].is_positive())
            .collect();
        let size = Some(species.len() + 1).filter(|size| (3..=MAX_STATES).contains(size))?;
        let relative = |atoms: &Vec<Rational>| {
            let most = atoms
                .iter()
                .map(Rational::to_f64)
                .fold(f64::MIN_POSITIVE, f64::max);
            Vec::from_iter(atoms.iter().map(|count| count.to_f64() / most))
        };
        let relatives: Vec<Vec<f64>> = compositions.iter().map(relative).collect();
        let distance = |a: usize, b: usize| {
            relatives
                .iter()
                .map(|atoms| (atoms[a] - atoms[b]).abs())
                .sum()
        };
        let mut rates: Vec<([usize; 2], Interval, usize)> = Vec::new();
        let (mut monomials, mut known, mut places) = (Vec::new(), Map::default(), Map::default());
        for (flux, change) in fluxes.iter().zip(changes) {
            for (ends, count) in shares(change, atoms, distance) {
                let powers = product(
                    &flux.monomial,
                    &Vec::from_iter(ends[0].map(|from| (from, Rational::ONE))),
                    &-Rational::ONE,
                );
                let own = Monomial::new(Constant::ONE, &powers)?;
                let monomial = *known.entry(powers).or_insert_with(|| {
                    monomials.push(own);
                    monomials.len() - 1
                });
                let ends = ends.map(|end| {
                    end.and_then(|end| species.binary_search(&end).ok())
                        .unwrap_or(size - 1)
                });
                let place = *places.entry((ends, monomial)).or_insert_with(|| {
                    rates.push((ends, Interval::ZERO, monomial));
                    rates.len() - 1
                });
                rates[place].1 =
                    rates[place].1 + flux.coefficient.interval() * Interval::from(&count);
            }
        }
        let (mut targets, mut sources) = (vec![0; size], vec![0; size]);
        let step = |([from, to], coefficient, monomial): ([usize; 2], Interval, usize)| {
            let is_first = targets[from] & (1 << to) == 0;
            targets[from] |= 1 << to;
            sources[to] |= 1 << from;
            Move {
                place: from * size + to,
                is_first,
                coefficient: coefficient.into(),
                monomial,
            }
        };
        let moves = rates.into_iter().map(step).collect();
        Some(Self {
            species,
            monomials,
            moves,
            targets,
            sources,
        })
    }

    /// Returns the work done. `rates` is room to work in.
    pub fn narrow(
        &self,
        arithmetic: &mut Arithmetic,
        variables: &mut [Band],
        rates: &mut Vec<Band>,
    ) -> Result<usize, Empty> {
        let (outside, size, mut work) = (self.species.len(), self.targets.len(), self.moves.len());
        rates.resize(rates.len().max(size * size), Band::ONE);
        let values: Vec<Band> = self
            .monomials
            .iter()
            .map(|monomial| monomial.of(arithmetic, variables))
            .collect();
        for step in &self.moves {
            let rate = arithmetic.constant(step.coefficient) * values[step.monomial];
            rates[step.place] = if step.is_first {
                rate
            } else {
                arithmetic.add(rates[step.place], rate)
            };
        }
        let (mut targets, mut sources) = (self.targets.clone(), self.sources.clone());
        let (mut left, mut stale): (States, States) = ((1 << outside) - 1, (1 << outside) - 1);
        let (mut traffic, mut removed, mut chances) = (
            vec![0; outside],
            Vec::with_capacity(outside),
            Vec::with_capacity(size),
        );
        loop {
            for state in members(stale & left) {
                let fastest = members(targets[state])
                    .map(|to| rates[state * size + to].bottom())
                    .max();
                traffic[state] = i64::from(variables[self.species[state]].bottom())
                    + i64::from(fastest.unwrap_or(0));
            }
            // The states that are surest to carry much stay to the last, where their own bands help the others.
            let Some(state) = members(left).min_by_key(|&state| traffic[state]) else {
                break;
            };
            let (bit, exits, entries) = (1 << state, targets[state], sources[state]);
            (left, stale) = (left & !bit, entries);
            chances.clear();
            chances.extend(members(exits).map(|to| (to, rates[state * size + to])));
            // Atoms would pile up in a state that they cannot leave, and one that they cannot reach would empty.
            match (into_chances(arithmetic, &mut chances), entries != 0) {
                (Some(total), true) => removed.push((state, total)),
                (None, false) => {}
                _ => return Err(Empty),
            }
            for from in members(entries) {
                let (row, known) = (&mut rates[from * size..][..size], targets[from]);
                let inflow = row[state];
                for &(to, chance) in chances.iter().filter(|chance| chance.0 != from) {
                    row[to] = if known & (1 << to) == 0 {
                        inflow * chance
                    } else {
                        arithmetic.add(row[to], inflow * chance)
                    };
                }
                targets[from] = (known | exits) & !bit & !(1 << from);
            }
            for to in members(exits) {
                sources[to] = (sources[to] | entries) & !bit & !(1 << to);
            }
            work += (entries.count_ones() as usize + 5) * (chances.len() + 1);
        }
        for &(state, total) in removed.iter().rev() {
            let inflows = members(sources[state]).map(|from| {
                rates[from * size + state]
                    * self
                        .species
                        .get(from)
                        .map_or(Band::ONE, |&species| variables[species])
            });
            if let Some(inflow) = inflows.reduce(|sum, inflow| arithmetic.add(sum, inflow)) {
                arithmetic.meet(&mut variables[self.species[state]], inflow / total)?;
            }
        }
        Ok(work)
    }
}

/// Turns rates into their shares of the total, which it returns. Each rate occurs once in its own share.
#[inline(always)]
fn into_chances(arithmetic: &Arithmetic, rates: &mut [(usize, Band)]) -> Option<Band> {
    let sum =
        |a: Option<Band>, b: Option<Band>| a.zip(b).map(|(a, b)| arithmetic.add(a, b)).or(a).or(b);
    let (mut earlier, mut total, mut later) = (Vec::with_capacity(rates.len()), None, None);
    for (_, rate) in rates.iter() {
        earlier.push(total);
        total = sum(total, Some(*rate));
    }
    for ((_, rate), earlier) in rates.iter_mut().zip(earlier).rev() {
        let others = sum(earlier, later);
        later = sum(later, Some(*rate));
        *rate = others.map_or(Band::ONE, |others| {
            arithmetic.add(Band::ONE, others / *rate).reciprocal()
        });
    }
    total
}
