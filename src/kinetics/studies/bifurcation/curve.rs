//! The steady states over a range of one parameter as a curve, and the points on it at which something can change.
//!
//! Between the values at which the Jacobian is singular or has a pair of eigenvalues with the sum zero, the
//! implicit function theorem carries every state along with its stability, so long as the states stay bounded
//! and the rates smooth. The validated solver decides each of these conditions for the whole range at once.
//! The pair shows in a Hurwitz determinant: Guckenheimer, Myers and Sturmfels, "Computing Hopf bifurcations I".

use crate::algebra::arith::{Rational, Sign};
use crate::algebra::linalg::Matrix;
use crate::control::{Result, checkpoint};
use crate::geometry::groebner::Rigor;
use crate::kinetics::Parametric;
use crate::kinetics::steady::equations::Equations;
use crate::numerics::graph::{Formula, Formulas, Function, Node, Normaliser, Signs};
use crate::numerics::validated::{Case, Solver};
use crate::symbolic::solving::Algebra;
use crate::symbolic::written::Substitution;

/// Of a block of the Jacobian whose determinant, or whose Hurwitz determinant, is written out.
const MAX_FOLD_ORDER: usize = 14;
const MAX_HOPF_ORDER: usize = 6;

/// A formula up to this size is multiplied out, so that its terms can cancel.
const MAX_EXPANDED_SIZE: f64 = 3000.0;

/// The states are to stay within so many decades of 1, and as far from where a rate is not smooth.
const MARGIN_DECADES: i64 = 40;

const FIRST_EFFORT: usize = 100_000;

/// Its formulas are in the species and then the parameter.
pub struct Curve {
    pub equations: Equations,
    ends: [Rational; 2],
    numbering: std::cell::RefCell<Substitution>,
}

/// A test, and what its solutions mean.
pub enum Test {
    /// The states that it has, if any, are too far out for the argument.
    Margin(Case),
    Singular(Case),
    /// With a formula that has the sign of the square of the frequency.
    Paired(Case, Formula),
    Seam(Case),
}

impl Curve {
    pub fn new(model: &Parametric, ends: [Rational; 2]) -> Result<Self> {
        let numbering = Substitution::new([(
            model.parameters[0].clone(),
            Formula::unknown(model.open.species().len()),
        )])
        .into();
        Ok(Self {
            equations: Equations::with_open(&model.open, &model.parameters)?,
            ends,
            numbering,
        })
    }

    /// Formulas of the equations, with what their inputs stand for.
    pub fn written<'a>(&self, formulas: impl IntoIterator<Item = &'a Formula>) -> Vec<Formula> {
        let point = Vec::from_iter(
            (0..self.equations.size())
                .map(Formula::unknown)
                .chain(self.equations.inputs.iter().cloned()),
        );
        self.numbering
            .borrow_mut()
            .apply_all(&Formula::at(formulas, &point))
    }

    fn states(&self) -> Case {
        let (mut case, size) = (
            self.equations.case(self.equations.network.signs()),
            self.equations.size(),
        );
        let ([low, high], parameter) =
            (self.ends.clone().map(Formula::from), Formula::unknown(size));
        case.unknowns.insert(
            size,
            if self.ends[0].is_negative() {
                Signs::ANY
            } else {
                Signs::POSITIVE
            },
        );
        case.equations = self.written(&case.equations);
        case.conditions = self
            .written(case.conditions.iter().map(|condition| &condition.0))
            .into_iter()
            .map(|guard| (guard, Signs::ANY))
            .collect();
        case.conditions.extend([
            (&parameter - low, Signs::NONNEGATIVE),
            (high - &parameter, Signs::NONNEGATIVE),
        ]);
        case
    }

    /// Those for the number of states, and those for their stability. `None` stands for one that cannot be written.
    pub fn tests(&self) -> [Vec<Option<Test>>; 2] {
        let (states, network, jacobian) = (
            self.states(),
            &self.equations.network,
            self.equations.jacobian(),
        );
        let (mut normaliser, entries, rates) = (
            states.normaliser(),
            self.written(&jacobian.entries),
            self.written(&self.equations.rates),
        );
        let with_zero = |formula: Formula| Case {
            equations: [&states.equations[..], &[formula]].concat(),
            ..states.clone()
        };
        let tidy = |normaliser: &mut Normaliser, formula: &Formula| {
            if formula.expanded_size() <= MAX_EXPANDED_SIZE {
                normaliser.expand(formula)
            } else {
                formula.clone()
            }
        };
        let (mut counts, mut stabilities) = (Vec::new(), Vec::new());
        for block in jacobian
            .blocks(|_| false)
            .iter()
            .filter(|block| block.order() > 0)
        {
            let order = block.order();
            let Some(block) = block
                .map(|&entry| Some(entries[entry].clone()))
                .filter(|_| order <= MAX_FOLD_ORDER)
            else {
                counts.push(None);
                continue;
            };
            let rising = Vec::from_iter(
                block
                    .matrix(&Formulas)
                    .characteristic_in(&Formulas)
                    .iter()
                    .map(|coefficient| tidy(&mut normaliser, coefficient)),
            );
            counts.push(Some(Test::Singular(with_zero(rising[0].clone()))));
            let hurwitz = |size: usize| {
                let entry = |row: usize, column: usize| {
                    (order + row)
                        .checked_sub(2 * column + 1)
                        .and_then(|power| rising.get(power))
                        .cloned()
                        .unwrap_or_else(Formula::zero)
                };
                Matrix::from_fn(size, size, |row, column| -entry(row, column))
                    .characteristic_in(&Formulas)
                    .swap_remove(0)
            };
            if order > 1 {
                let frequency =
                    || &rising[0] * hurwitz(order - 2) * hurwitz(order.saturating_sub(3));
                stabilities.push((order <= MAX_HOPF_ORDER).then(|| {
                    Test::Paired(
                        with_zero(tidy(&mut normaliser, &hurwitz(order - 1))),
                        frequency(),
                    )
                }));
            }
        }
        for node in Formula::varying_nodes(&rates)
            .into_iter()
            .filter(|node| !node.is_constant())
        {
            counts.push(match node.node() {
                Node::Apply(Function::Abs, arguments) => {
                    Some(Test::Seam(with_zero(arguments[0].clone())))
                }
                Node::Apply(Function::Min | Function::Max, arguments) => {
                    Some(Test::Seam(with_zero(&arguments[0] - &arguments[1])))
                }
                // At a jump a branch can end in a point that is no state.
                Node::Case(..) | Node::Apply(Function::Sign | Function::Floor, _) => None,
                _ => continue,
            });
        }
        let (far, masses) = (
            Formula::from(Rational::from(10).pow(MARGIN_DECADES)),
            network.laws().iter().filter(|law| {
                law.weights.iter().all(|(species, weight)| {
                    weight.is_positive() && network.signs()[*species].is_one_sided()
                })
            }),
        );
        let bounded = std::collections::BTreeSet::from_iter(
            masses.flat_map(|law| &law.weights).map(|weight| weight.0),
        );
        let mut beyond = Vec::new();
        for (species, signs) in network
            .signs()
            .iter()
            .enumerate()
            .filter(|entry| !bounded.contains(&entry.0))
        {
            beyond.push(Formula::unknown(species) - &far);
            beyond.extend((!signs.is_one_sided()).then(|| -Formula::unknown(species) - &far));
        }
        for (edge, _) in rates
            .iter()
            .chain(&entries)
            .flat_map(|formula| normaliser.domain(formula))
            .collect::<Vec<_>>()
        {
            beyond
                .extend(Some(far.pow(-2) - edge.pow(2)).filter(|margin| !beyond.contains(margin)));
        }
        counts.extend(
            beyond
                .iter()
                .map(|margin| Some(Test::Margin(states.with(margin, Signs::POSITIVE)))),
        );
        [counts, stabilities]
    }
}

impl Test {
    /// Goes on until it is settled or hopeless, and keeps the points that are known in `found`. It says whether they are all.
    pub fn run(&self, found: &mut Vec<Vec<Formula>>) -> bool {
        let (Self::Margin(case) | Self::Singular(case) | Self::Paired(case, _) | Self::Seam(case)) =
            self;
        let algebra = Algebra(Rigor::Probable);
        let (mut solver, mut effort) = (Solver::new(case.clone(), &algebra), FIRST_EFFORT);
        loop {
            checkpoint();
            solver.advance(effort, &|_| true);
            let solutions = || solver.settled.iter().chain(&solver.provisional);
            let is_wanted = |point: &Vec<Formula>| match self {
                Self::Margin(_) => false,
                Self::Paired(_, frequency) => {
                    Formula::at([frequency], point)[0].sign() != Some(Sign::Negative)
                }
                _ => true,
            };
            *found = solutions()
                .filter(|solution| solution.family.is_none())
                .map(|solution| solution.values.clone())
                .filter(is_wanted)
                .collect();
            if solutions()
                .any(|solution| solution.family.is_some() || matches!(self, Self::Margin(_)))
            {
                return false;
            }
            if solver.open.is_empty() || !solver.is_hopeful() {
                return solver.open.is_empty();
            }
            effort = effort.saturating_mul(2);
        }
    }
}
