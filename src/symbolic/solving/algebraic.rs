//! Formulas as polynomials: each root and each algebraic number becomes one more unknown, which an
//! equation and some bounds fix.

use std::cmp::Ordering;
use std::time::Duration;

use crate::algebra::arith::{Comparison, Integer, Rational, Sign};
use crate::algebra::poly::{Fraction, Polynomial};
use crate::algebra::roots::{Algebraic, rational_between, real_roots};
use crate::control::{Certainty, attempt, checkpoint};
use crate::geometry::groebner::Rigor;
use crate::geometry::ideal::zero_dimensional::RealPoint;
use crate::geometry::real::SemialgebraicSet;
use crate::numerics::graph::{Arithmetic, Formula, Map, Node, Signs};
use crate::numerics::validated::{Block, ExactAlgebra};
use crate::symbolic::written::{ExactNumbers, expand};

/// Roots of a higher degree, or more of them, put a system beyond exact algebra.
const MAX_ROOT_DEGREE: u64 = 24;
const MAX_ADJOINED: usize = 12;

/// About the time of one unit of the solver's effort.
const EFFORT_UNIT: Duration = Duration::from_nanos(15);
const LEAST_TIME: Duration = Duration::from_millis(30);

/// Adds the equation and the bounds that make the unknown at `position` this real number.
pub fn real_algebraic_constraints(set: &mut SemialgebraicSet, position: usize, value: &Algebraic) {
    let minimal = value.minimal_polynomial();
    set.equations
        .push(Polynomial::from_univariate(&minimal, position));
    for conjugate in real_roots(&minimal) {
        let (bound, comparison) = match value.cmp(&conjugate) {
            Ordering::Less => (rational_between(value, &conjugate), Comparison::Less),
            Ordering::Greater => (rational_between(&conjugate, value), Comparison::Greater),
            Ordering::Equal => continue,
        };
        set.conditions.push((
            Polynomial::variable(position).scale(bound.denominator())
                - Polynomial::from(bound.numerator().clone()),
            comparison,
        ));
    }
}

struct Translator {
    set: SemialgebraicSet,
    unknowns: usize,
    known: Map<Formula, Fraction>,
}

impl Translator {
    fn adjoin(&mut self) -> Option<usize> {
        self.set.unknowns += 1;
        Some(self.set.unknowns - 1).filter(|position| *position < self.unknowns + MAX_ADJOINED)
    }

    fn require(&mut self, value: &Fraction, signs: Signs) {
        let is_signed = signs != Signs::NONZERO && signs != Signs::ZERO;
        let polynomial = if is_signed {
            value.numerator() * value.denominator()
        } else {
            value.numerator().clone()
        };
        self.set.conditions.extend(
            signs
                .comparison()
                .map(|comparison| (polynomial, comparison)),
        );
    }

    fn root(&mut self, base: &Formula, degree: u64) -> Option<Fraction> {
        let (value, key) = (
            self.fraction(base)?,
            Formula::product([Formula::unknown(usize::MAX - degree as usize), base.clone()]),
        );
        if degree == 1 {
            return Some(value);
        }
        if !self.known.contains_key(&key) {
            let position = self.adjoin()?;
            self.set.equations.push(
                Polynomial::term(Integer::ONE, &[(position, degree as u32)]) * value.denominator()
                    - value.numerator(),
            );
            self.set
                .conditions
                .push((Polynomial::variable(position), Comparison::GreaterOrEqual));
            self.known
                .insert(key.clone(), Polynomial::variable(position).into());
        }
        Some(self.known[&key].clone())
    }

    /// `None` unless it is algebraic.
    fn fraction(&mut self, formula: &Formula) -> Option<Fraction> {
        if let Some(known) = self.known.get(formula) {
            return Some(known.clone());
        }
        checkpoint();
        let value = match formula.node() {
            Node::Number(value) => value.into(),
            Node::Unknown(position) => Polynomial::variable(*position).into(),
            Node::Sum(terms) => terms
                .iter()
                .try_fold(Fraction::default(), |sum, (term, factor)| {
                    Some(sum + self.fraction(term)? * Fraction::from(factor))
                })?,
            Node::Product(factors) => factors.iter().try_fold(
                Fraction::from(&Rational::ONE),
                |product, (base, exponent)| {
                    let root = self.root(
                        base,
                        exponent
                            .denominator()
                            .to_u64()
                            .filter(|degree| *degree <= MAX_ROOT_DEGREE)?,
                    )?;
                    if exponent.is_negative() {
                        root.inverse()?;
                        self.require(&root, Signs::NONZERO);
                    }
                    Some(
                        product
                            * root.pow(
                                exponent
                                    .numerator()
                                    .to_i64()
                                    .filter(|count| count.abs() < 1 << 12)?,
                            ),
                    )
                },
            )?,
            Node::Leaf(_) => {
                let (value, position) = (
                    ExactNumbers.constant(formula).filter(Algebraic::is_real)?,
                    self.adjoin()?,
                );
                real_algebraic_constraints(&mut self.set, position, &value);
                Polynomial::variable(position).into()
            }
            _ => return None,
        };
        self.known.insert(formula.clone(), value.clone());
        Some(value)
    }
}

/// Its first unknowns are those of the block.
fn semialgebraic_set(block: &Block) -> Option<SemialgebraicSet> {
    let unknowns = block.signs.len();
    let mut translator = Translator {
        set: SemialgebraicSet {
            unknowns,
            equations: Vec::new(),
            conditions: Vec::new(),
        },
        unknowns,
        known: Map::default(),
    };
    for equation in &block.equations {
        let numerator = translator.fraction(equation)?.into_numerator();
        translator.set.equations.push(numerator);
    }
    let own = block
        .signs
        .iter()
        .enumerate()
        .map(|(unknown, signs)| (Formula::unknown(unknown), *signs));
    for (formula, signs) in own.chain(block.conditions.iter().cloned()) {
        let value = translator.fraction(&formula)?;
        translator.require(&value, signs);
    }
    translator.set.conditions.sort();
    translator.set.conditions.dedup();
    Some(translator.set)
}

/// Groebner bases and algebraic numbers, in the service of the validated solver.
pub struct Algebra(pub Rigor);

impl ExactAlgebra for Algebra {
    fn solutions(&self, block: &Block, effort: usize) -> Option<(Vec<Vec<Formula>>, Certainty)> {
        let solve = || {
            let set = semialgebraic_set(block)?;
            let values = |point: &RealPoint| {
                point
                    .values()
                    .into_iter()
                    .take(block.signs.len())
                    .map(Formula::from)
                    .collect()
            };
            let certainty = if set.unknowns <= 1 {
                Certainty::Proved
            } else {
                self.0.certainty()
            };
            Some((
                set.points(self.0).ok()??.iter().map(values).collect(),
                certainty,
            ))
        };
        attempt(
            LEAST_TIME + EFFORT_UNIT * effort.try_into().unwrap_or(u32::MAX),
            solve,
        )
        .ok()?
    }

    fn sign(&self, constant: &Formula) -> Option<Sign> {
        (!constant.is_only_enclosed())
            .then(|| attempt(30 * LEAST_TIME, || expand(constant).ok()?.sign().ok()?).ok()?)?
    }
}
