//! The numbers that a simulation keeps, and formulas in terms of them.
//!
//! A point is the state, the time, the parameters that events set, and the delayed values. The state has a
//! species' concentration, or its amount if its volume can change.

use std::collections::BTreeSet;

use crate::algebra::arith::Rational;
use crate::algebra::linalg::{SparseMatrix, SparseRow};
use crate::control::{Error, Result};
use crate::kinetics::Network;
use crate::numerics::graph::balances::Basis;
use crate::numerics::graph::{Formula, Function, Node, Rewriter};
use crate::symbolic::expression::Symbol;
use crate::symbolic::written::{Substitution, names};

/// A fast step runs so many decades faster than its law says. Unlike an equation, that also serves where its rate is flat.
const FAST_DECADES: i64 = 30;

pub struct Layout {
    /// With the time and the switched parameters left as names.
    pub network: Network,
    pub switched: Vec<Symbol>,
    /// What each entry of the state is divided by, to give its species.
    pub divisors: Vec<Formula>,
    /// Each value with its lag. Those inside others come first.
    pub delays: Vec<[Formula; 2]>,
    defaults: Substitution,
    places: Substitution,
    undelayed: Rewriter,
}

impl Layout {
    pub fn new(network: &Network) -> Result<Self> {
        let (clock, count) = (network.clock(), network.species().len());
        let switched: Vec<Symbol> = network.switched_parameters().into_iter().collect();
        let freed = Vec::from_iter(
            clock
                .iter()
                .chain(&switched)
                .filter(|name| network.value_of(name).is_some())
                .cloned(),
        );
        let network = if freed.is_empty() {
            network.clone()
        } else {
            network.release(&freed)?
        };
        let others = clock
            .into_iter()
            .zip(count..)
            .chain(switched.iter().cloned().zip(count + 1..));
        let others = Vec::from_iter(others.map(|(name, place)| (name, Formula::unknown(place))));
        let volumes = Substitution::new(others.clone()).apply_all(network.volume_formulas());
        let divisors: Vec<Formula> = volumes
            .into_iter()
            .map(|volume| {
                if volume.is_constant() {
                    Formula::one()
                } else {
                    volume
                }
            })
            .collect();
        let species = network
            .species()
            .iter()
            .zip(&divisors)
            .enumerate()
            .map(|(place, (name, divisor))| (name.clone(), Formula::unknown(place) / divisor));
        let mut layout = Self {
            places: Substitution::new(species.chain(others)),
            defaults: network.default_values(),
            undelayed: Rewriter::default(),
            delays: Vec::new(),
            divisors: divisors.clone(),
            switched,
            network,
        };
        layout.divisors = divisors
            .iter()
            .map(|divisor| layout.required(divisor))
            .collect::<Result<_>>()?;
        Ok(layout)
    }

    /// The place of the time.
    pub fn size(&self) -> usize {
        self.divisors.len()
    }

    /// The place of the first delayed value.
    pub fn first_delay(&self) -> usize {
        self.size() + 1 + self.switched.len()
    }

    pub fn width(&self) -> usize {
        self.first_delay() + self.delays.len()
    }

    /// Names without a value stay.
    pub fn placed(&mut self, formula: &Formula) -> Formula {
        let (formula, first) = (
            self.places.apply(&self.defaults.apply(formula)),
            self.first_delay(),
        );
        fn undelayed(
            rewriter: &mut Rewriter,
            formula: &Formula,
            first: usize,
            delays: &mut Vec<[Formula; 2]>,
        ) -> Formula {
            rewriter.rewrite(formula, &mut |rewriter, node| {
                let Node::Apply(Function::Delay, parts) = node.node() else {
                    return None;
                };
                let parts = [0, 1].map(|which| undelayed(rewriter, &parts[which], first, delays));
                delays.push(parts);
                Some(Formula::unknown(first + delays.len() - 1))
            })
        }
        undelayed(&mut self.undelayed, &formula, first, &mut self.delays)
    }

    pub fn required(&mut self, formula: &Formula) -> Result<Formula> {
        let placed = self.placed(formula);
        require_values([&placed]).map(|()| placed)
    }

    /// The equations, on the rates and then the derivatives of the state. An algebraic species has no derivative
    /// in its row. The sums that fast steps keep have rows of their own, which no rounding of those steps disturbs.
    pub fn equations(&self) -> Basis {
        let (mechanism, steps) = (self.network.mechanism(), self.network.rate_formulas().len());
        let mut rows = self.network.balances();
        let is_fast = |entry: &&(usize, Rational)| mechanism.fast.contains(&entry.0);
        let fast = SparseMatrix::new(
            steps,
            rows.iter()
                .map(|row| row.iter().filter(is_fast).cloned().collect())
                .collect(),
        );
        for (species, row) in rows
            .iter_mut()
            .enumerate()
            .filter(|row| !mechanism.algebraic.contains(&self.network.species()[row.0]))
        {
            let volume = &self.network.volume_formulas()[species];
            row.push((
                steps + species,
                volume
                    .as_number()
                    .cloned()
                    .or_else(|| Rational::from_f64(volume.to_f64()))
                    .unwrap_or(Rational::ONE),
            ));
        }
        if mechanism.fast.is_empty() {
            return Basis::new(rows);
        }
        let transposed = fast.transpose();
        let sum = |weights: SparseRow| {
            SparseRow::from_iter(weights.iter().flat_map(|(species, weight)| {
                rows[*species]
                    .iter()
                    .map(move |(column, factor)| (*column, factor * weight))
            }))
        };
        let slowed = |entry: &(usize, Rational)| {
            (
                entry.0,
                if is_fast(&entry) {
                    entry.1.clone()
                } else {
                    &entry.1 * Rational::from(10).pow(-FAST_DECADES)
                },
            )
        };
        let balanced = transposed
            .echelon()
            .pivots
            .into_iter()
            .map(|species| rows[species].iter().map(slowed).collect());
        Basis::new(
            SparseMatrix::new(
                steps + rows.len(),
                transposed
                    .nullspace()
                    .into_iter()
                    .map(sum)
                    .chain(balanced)
                    .collect(),
            )
            .rows()
            .to_vec(),
        )
    }
}

pub fn require_values<'a>(formulas: impl IntoIterator<Item = &'a Formula>) -> Result<()> {
    let missing: BTreeSet<Symbol> = names(formulas);
    missing.first().map_or(Ok(()), |name| {
        Err(Error::invalid(format!("{name} has no value")))
    })
}
