//! The graph whose vertices are complexes and whose arrows are reactions: Feinberg, "Foundations of
//! Chemical Reaction Network Theory".
//!
//! Constant species are no part of a complex, and a step whose rate is zero is no reaction.

use std::collections::{BTreeMap, BTreeSet};

use crate::algebra::arith::{Rational, Sign};
use crate::algebra::linalg::SparseMatrix;
use crate::kinetics::network::{Sparse, mass_action};
use crate::kinetics::{Complex, Network, RateLaw};
use crate::numerics::graph::Formula;
use crate::numerics::validated::strong_components;
use crate::symbolic::expression::{Atom, Expression, Function, Symbol};
use crate::symbolic::written::expand;

pub struct Arrow {
    pub source: usize,
    pub target: usize,
    pub kinetics: Kinetics,
}

pub enum Kinetics {
    /// With the rate constant, into which the constant species enter.
    MassAction(Expression),
    /// The net rate of a step with its own law. If it has either sign, the step also has a `Reverse`.
    Law(Expression),
    Reverse,
}

pub struct ComplexGraph {
    species: usize,
    pub complexes: Vec<Sparse>,
    pub arrows: Vec<Arrow>,
}

/// The sign that an expression plainly has when all its names are positive.
pub fn evident_sign(value: &Expression) -> Option<Sign> {
    if value.is_constant() {
        return value.sign().ok()?;
    }
    let is_positive = |atom: &Atom| match atom {
        Atom::Symbol(_)
        | Atom::Application {
            function: Function::Exp,
            ..
        } => true,
        Atom::Radical { base, .. } => evident_sign(base) == Some(Sign::Positive),
        Atom::Application {
            function: Function::Power,
            arguments,
        } => evident_sign(&arguments[0]) == Some(Sign::Positive),
        _ => atom.is_constant() && evident_sign(&atom.clone().into()) == Some(Sign::Positive),
    };
    let common = |sum: Expression| {
        let signs: BTreeSet<bool> = sum
            .terms()
            .iter()
            .map(Expression::is_negative_looking)
            .collect();
        (signs.len() == 1).then(|| {
            if signs.contains(&true) {
                Sign::Negative
            } else {
                Sign::Positive
            }
        })
    };
    value.atoms().iter().all(is_positive).then_some(())?;
    Some(common(value.numerator())? * common(value.denominator())?)
}

impl ComplexGraph {
    pub fn new(network: &Network) -> Self {
        let species: BTreeSet<Symbol> = network.species().iter().cloned().collect();
        let (mut complexes, mut arrows) = (Vec::new(), Vec::new());
        let mut numbers = BTreeMap::new();
        let running = network
            .written_steps()
            .iter()
            .zip(network.rates())
            .zip(network.changes());
        for ((step, rate), _) in
            running.filter(|((_, rate), change)| !rate.is_zero() && !change.is_empty())
        {
            let [left, right] = [&step.reactants, &step.products].map(|side| {
                let changing = side
                    .iter()
                    .filter_map(|(name, count)| Some((network.index_of(name)?, count.clone())));
                let mut complex: Sparse = changing.collect();
                complex.sort();
                *numbers.entry(complex).or_insert_with_key(|complex| {
                    complexes.push(complex.clone());
                    complexes.len() - 1
                })
            });
            let weight = |constant: Formula, side: &Complex| {
                let fixed: Complex = side
                    .iter()
                    .filter(|entry| !species.contains(&entry.0))
                    .cloned()
                    .collect();
                expand(&(constant * mass_action(&fixed)))
                    .ok()
                    .filter(|weight| {
                        !weight.any_symbol(&mut |name| species.contains(name))
                            && evident_sign(weight) != Some(Sign::Negative)
                    })
            };
            let weights = match step.as_mass_action(&species) {
                Some(RateLaw::MassAction { forward, reverse }) => weight(forward, &step.reactants)
                    .zip(weight(reverse.unwrap_or_default(), &step.products)),
                _ => None,
            };
            let kinetics = match weights {
                Some(weights) => <[_; 2]>::from(weights)
                    .map(|w| (!w.is_zero()).then_some(Kinetics::MassAction(w))),
                None => {
                    let is_one_way = evident_sign(rate) == Some(Sign::Positive);
                    [
                        Some(Kinetics::Law(rate.clone())),
                        (!is_one_way).then_some(Kinetics::Reverse),
                    ]
                }
            };
            for (kinetics, (source, target)) in
                kinetics.into_iter().zip([(left, right), (right, left)])
            {
                arrows.extend(kinetics.map(|kinetics| Arrow {
                    source,
                    target,
                    kinetics,
                }));
            }
        }
        Self {
            species: species.len(),
            complexes,
            arrows,
        }
    }

    pub fn species_count(&self) -> usize {
        self.species
    }

    pub fn is_mass_action(&self) -> bool {
        self.arrows
            .iter()
            .all(|arrow| matches!(arrow.kinetics, Kinetics::MassAction(_)))
    }

    pub fn reaction_vector(&self, arrow: &Arrow) -> Sparse {
        let mut vector: BTreeMap<usize, Rational> =
            self.complexes[arrow.target].iter().cloned().collect();
        for (species, count) in &self.complexes[arrow.source] {
            *vector.entry(*species).or_default() -= count;
        }
        vector
            .into_iter()
            .filter(|entry| !entry.1.is_zero())
            .collect()
    }

    /// One row for each of the arrows.
    pub fn reaction_vectors<'a>(
        &self,
        arrows: impl IntoIterator<Item = &'a Arrow>,
    ) -> SparseMatrix {
        SparseMatrix::new(
            self.species,
            arrows
                .into_iter()
                .map(|arrow| self.reaction_vector(arrow))
                .collect(),
        )
    }

    /// The strongly connected parts along these links.
    fn components(&self, links: impl Iterator<Item = (usize, usize)>) -> BTreeSet<BTreeSet<usize>> {
        let mut successors = vec![Vec::new(); self.complexes.len()];
        links.for_each(|(from, to)| successors[from].push(to));
        strong_components(&successors)
            .into_iter()
            .map(BTreeSet::from_iter)
            .collect()
    }

    fn links(&self) -> impl Iterator<Item = (usize, usize)> {
        self.arrows.iter().map(|arrow| (arrow.source, arrow.target))
    }

    /// The connected parts, by their first complexes.
    pub fn linkage_classes(&self) -> BTreeSet<BTreeSet<usize>> {
        self.components(self.links().flat_map(|(a, b)| [(a, b), (b, a)]))
    }

    /// The strongly connected parts that no arrow leaves.
    fn terminal_classes(&self) -> BTreeSet<BTreeSet<usize>> {
        let (mut classes, mut places) =
            (self.components(self.links()), vec![0; self.complexes.len()]);
        classes
            .iter()
            .enumerate()
            .for_each(|(place, class)| class.iter().for_each(|&complex| places[complex] = place));
        let exits: BTreeSet<usize> = self
            .links()
            .filter(|&(from, to)| places[from] != places[to])
            .map(|link| link.0)
            .collect();
        classes.retain(|class| !class.iter().any(|complex| exits.contains(complex)));
        classes
    }

    /// Whether every reaction lies on a directed cycle.
    pub fn is_weakly_reversible(&self) -> bool {
        self.terminal_classes() == self.linkage_classes()
    }

    pub fn deficiency(&self) -> usize {
        self.complexes.len()
            - self.linkage_classes().len()
            - self.reaction_vectors(&self.arrows).rank()
    }

    /// Each linkage class has one terminal class and a deficiency of at most one, and these add up
    /// to the deficiency of the whole.
    pub fn meets_deficiency_one_theorem(&self) -> bool {
        let classes = self.linkage_classes();
        let own_deficiency = |class: &BTreeSet<usize>| {
            let arrows = self
                .arrows
                .iter()
                .filter(|arrow| class.contains(&arrow.source));
            class.len() - 1 - self.reaction_vectors(arrows).rank()
        };
        let deficiencies: Vec<usize> = classes.iter().map(own_deficiency).collect();
        self.terminal_classes().len() == classes.len()
            && deficiencies.iter().all(|&deficiency| deficiency <= 1)
            && deficiencies.iter().sum::<usize>() == self.deficiency()
    }
}
