//! A part of the solutions of a system, and what signs alone say of it.

use std::collections::BTreeMap;

use super::supports::{Flow, Presences, Rule, SignRules};
use crate::algebra::arith::Sign;
use crate::numerics::graph::{Formula, Function, Map, Node, Normaliser, Rewriter, Signs};

/// A formula, which must be defined and have one of these signs.
pub type Condition = (Formula, Signs);

/// The points at which the equations are zero and the conditions hold.
#[derive(Clone, Debug, Default)]
pub struct Case {
    /// Those that are not solved, with the signs that they may have.
    pub unknowns: BTreeMap<usize, Signs>,
    pub equations: Vec<Formula>,
    /// One that asks for zero only repeats an equation.
    pub conditions: Vec<Condition>,
    /// Each value is in the unknowns that are solved later or not at all.
    pub solved: Vec<(usize, Formula)>,
}

/// A case whose unknowns are numbered from 0.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Block {
    pub signs: Vec<Signs>,
    pub equations: Vec<Formula>,
    pub conditions: Vec<Condition>,
}

fn normaliser(
    unknowns: impl Iterator<Item = (usize, Signs)>,
    conditions: &[Condition],
) -> Normaliser {
    let mut normaliser = Normaliser::default();
    unknowns.for_each(|(unknown, signs)| normaliser.assume(&Formula::unknown(unknown), signs));
    conditions
        .iter()
        .for_each(|(formula, signs)| normaliser.assume(formula, *signs));
    normaliser
}

impl Block {
    pub fn normaliser(&self) -> Normaliser {
        normaliser(self.signs.iter().copied().enumerate(), &self.conditions)
    }
}

impl Presences for BTreeMap<usize, Signs> {
    fn of(&self, unknown: usize) -> Signs {
        self[&unknown]
    }

    fn set(&mut self, unknown: usize, signs: Signs) {
        self.insert(unknown, signs);
    }
}

/// The sign of a constant that no enclosure shows.
pub type ExactSign<'a> = &'a dyn Fn(&Formula) -> Option<Sign>;

impl Case {
    pub fn normaliser(&self) -> Normaliser {
        normaliser(
            self.unknowns
                .iter()
                .map(|(unknown, signs)| (*unknown, *signs)),
            &self.conditions,
        )
    }

    pub fn block(&self) -> Block {
        let mut rewriter = Rewriter::new(
            self.unknowns
                .keys()
                .enumerate()
                .map(|(own, unknown)| (Formula::unknown(*unknown), Formula::unknown(own))),
        );
        let mut equations: Vec<Formula> = self
            .equations
            .iter()
            .map(|equation| rewriter.substitute(equation))
            .collect();
        let mut conditions: Vec<Condition> = self
            .conditions
            .iter()
            .map(|(formula, signs)| (rewriter.substitute(formula), *signs))
            .collect();
        equations.sort();
        conditions.sort();
        Block {
            signs: self.unknowns.values().copied().collect(),
            equations,
            conditions,
        }
    }

    pub fn formulas(&self) -> impl Iterator<Item = &Formula> + Clone {
        self.equations
            .iter()
            .chain(self.conditions.iter().map(|condition| &condition.0))
    }

    pub fn rewrite(&mut self, rewriter: &mut Rewriter) {
        for formula in self
            .equations
            .iter_mut()
            .chain(self.conditions.iter_mut().map(|condition| &mut condition.0))
        {
            *formula = rewriter.substitute(formula);
        }
    }

    /// Gives values, none of which holds another of these unknowns. The signs of each become a condition.
    pub fn assign(&mut self, values: Vec<(usize, Formula)>) {
        self.rewrite(&mut Rewriter::new(
            values
                .iter()
                .map(|(unknown, value)| (Formula::unknown(*unknown), value.clone())),
        ));
        for (unknown, value) in &values {
            self.conditions.extend(
                self.unknowns
                    .remove(unknown)
                    .map(|signs| (value.clone(), signs)),
            );
        }
        self.solved.extend(values);
    }

    pub fn with(&self, formula: &Formula, signs: Signs) -> Self {
        let mut case = self.clone();
        case.equations
            .extend((signs == Signs::ZERO).then(|| formula.clone()));
        case.conditions.push((formula.clone(), signs));
        case
    }

    /// The value of each solved unknown, in those that are not solved.
    pub fn values(&self) -> BTreeMap<usize, Formula> {
        let mut rewriter = Rewriter::default();
        let resolved = |(unknown, value): &(usize, Formula)| {
            let value = rewriter.substitute(value);
            rewriter.insert(Formula::unknown(*unknown), value.clone());
            (*unknown, value)
        };
        self.solved.iter().rev().map(resolved).collect()
    }

    /// In normal form, with the zeros that signs force put in; `None` if signs show that it is empty.
    pub fn simplified(mut self, exact_sign: ExactSign) -> Option<Self> {
        self.settle_constants(exact_sign);
        loop {
            let zeros = self
                .unknowns
                .iter()
                .filter(|entry| *entry.1 == Signs::ZERO)
                .map(|entry| (*entry.0, Formula::zero()));
            self.assign(zeros.collect());
            let before = self.unknowns.clone();
            self.simplify_conditions(exact_sign)?;
            if self.unknowns == before {
                let mut normaliser = self.normaliser();
                if !self.simplify_equations(&mut normaliser, exact_sign)? {
                    continue;
                }
                let rules = self
                    .equations
                    .iter()
                    .map(|equation| self.rule(equation, &mut normaliser))
                    .collect();
                SignRules::new(rules)
                    .propagate(&mut self.unknowns)
                    .then_some(())?;
            }
            if self.unknowns == before {
                return Some(self);
            }
        }
    }

    /// Puts 0 for the constants that are exactly so, and makes the choices that rest on them.
    fn settle_constants(&mut self, exact_sign: ExactSign) {
        let is_doubtful = |node: &Formula| {
            !node.is_constant()
                || node.as_number().is_none()
                    && (node.interval().is_undefined() || node.interval().contains_zero())
        };
        let nodes = Formula::walk(self.formulas(), is_doubtful);
        if !nodes
            .iter()
            .any(|node| node.is_constant() && is_doubtful(node))
        {
            return;
        }
        let mut images: Map<Formula, Formula> = Map::default();
        for node in nodes.into_iter().filter(|node| is_doubtful(node)) {
            let image = node.map_children(|child| images.get(child).unwrap_or(child).clone());
            let is_zero = image.is_constant()
                && image.sign().is_none()
                && exact_sign(&image) == Some(Sign::Zero);
            images.insert(node.clone(), if is_zero { Formula::zero() } else { image });
        }
        for formula in self
            .equations
            .iter_mut()
            .chain(self.conditions.iter_mut().map(|condition| &mut condition.0))
        {
            *formula = images.get(formula).unwrap_or(formula).clone();
        }
    }

    fn simplify_conditions(&mut self, exact_sign: ExactSign) -> Option<()> {
        let mut waiting = std::mem::take(&mut self.conditions);
        // Cases come last, when all that can decide them is known.
        waiting.sort_by_key(|condition| !condition.0.has_switch());
        let (mut normaliser, mut places) = (self.normaliser(), Map::default());
        let mut has_met_switch = false;
        while let Some((written, wanted)) = waiting.pop() {
            if written.has_switch() && !std::mem::replace(&mut has_met_switch, true) {
                normaliser = self.normaliser();
            }
            let formula =
                Some(normaliser.normal(&written)).filter(|formula| !formula.is_undefined())?;
            let needs = normaliser.domain(&formula);
            let (key, orientation) = if wanted == Signs::ANY {
                (formula, Sign::Positive)
            } else {
                normaliser.essence(&formula)
            };
            let wanted = wanted * orientation.into();
            let known = match key.is_constant() {
                true if key.interval().is_undefined() && key.to_f64().is_nan() => return None,
                true if wanted == Signs::ANY => continue,
                true => key
                    .sign()
                    .or_else(|| exact_sign(&key))
                    .map_or(Signs::ANY, Signs::from),
                false => normaliser.signs(&key),
            };
            let signs = Some(known & wanted).filter(|signs| *signs != Signs::NONE)?;
            waiting.extend(needs.into_iter().filter(|need| need.0 != written));
            if signs == known && !key.has_switch() || key.is_constant() && wanted == Signs::ZERO {
                continue;
            }
            if let Some(unknown) = key.as_unknown() {
                self.unknowns.insert(unknown, signs);
                normaliser.assume(&key, signs);
                continue;
            }
            if signs == Signs::ZERO && wanted != Signs::ZERO {
                self.equations.push(key.clone());
            }
            if let (Node::Product(factors), false) = (key.node(), signs.has(Sign::Zero)) {
                waiting.extend(
                    factors
                        .iter()
                        .filter(|factor| normaliser.signs(&factor.0).has(Sign::Zero))
                        .map(|factor| (factor.0.clone(), Signs::NONZERO)),
                );
            }
            // What the form shows is no condition, and would hide it from the next pass.
            let stated = if signs == known { Signs::ANY } else { signs };
            normaliser.assume(&key, signs);
            let place = *places.entry(key.clone()).or_insert(self.conditions.len());
            match self.conditions.get_mut(place) {
                Some(condition) => condition.1 = condition.1 & stated,
                None => self.conditions.push((key, stated)),
            }
        }
        Some(())
    }

    /// False if they changed so much that all must be looked at again.
    fn simplify_equations(
        &mut self,
        normaliser: &mut Normaliser,
        exact_sign: ExactSign,
    ) -> Option<bool> {
        let (mut waiting, mut seen, mut is_settled) =
            (std::mem::take(&mut self.equations), Map::default(), true);
        waiting.reverse();
        while let Some(written) = waiting.pop() {
            let equation = normaliser.expand(&written);
            if equation.is_constant() {
                match equation.sign().or_else(|| exact_sign(&equation)) {
                    Some(Sign::Zero) => {}
                    None if !equation.to_f64().is_nan() => self.equations.push(equation),
                    _ => return None,
                }
                continue;
            }
            let monomials = equation.monomials();
            let signs = monomials
                .iter()
                .fold(Signs::ZERO, |sum, (monomial, constant)| {
                    sum + normaliser.signs(monomial) * normaliser.signs(constant)
                });
            if !signs.has(Sign::Zero) {
                return None;
            }
            if monomials.len() > 1
                && signs.is_one_sided()
                && monomials
                    .iter()
                    .all(|part| normaliser.signs(&part.0) != Signs::ZERO)
            {
                waiting.extend(
                    monomials
                        .into_iter()
                        .map(|(monomial, constant)| monomial * constant),
                );
                continue;
            }
            let equation = if monomials.len() == 1 {
                vanishing_part(&equation, normaliser)
            } else {
                equation
            };
            if let Some(inner) = inverted(&equation) {
                waiting.push(inner);
                continue;
            }
            if let Some(unknown) = equation.as_unknown() {
                self.unknowns.insert(
                    unknown,
                    Some(self.unknowns[&unknown] & Signs::ZERO)
                        .filter(|signs| *signs != Signs::NONE)?,
                );
                is_settled = false;
            } else if monomials.len() == 1
                && matches!(equation.node(), Node::Sum(_) | Node::Number(_))
            {
                waiting.push(equation);
            } else if seen.insert(shape(&equation, normaliser), ()).is_none() {
                self.equations.push(equation);
            }
        }
        Some(is_settled)
    }

    fn rule(&self, equation: &Formula, normaliser: &mut Normaliser) -> Rule {
        let mut rule = Rule::default();
        for (monomial, constant) in equation.monomials() {
            let (mut flow, mut signs) = (Flow::default(), normaliser.signs(&constant));
            for (base, exponent) in monomial.factors() {
                match base.as_unknown().filter(|unknown| {
                    self.unknowns[unknown] == Signs::NONNEGATIVE && exponent.is_positive()
                }) {
                    Some(unknown) => flow.needs.push(unknown),
                    None => signs = signs * normaliser.signs(&base).pow(&exponent),
                }
            }
            flow.is_doubtful = signs.has(Sign::Zero);
            match signs & Signs::NONZERO {
                Signs::POSITIVE => rule.sides[0].push(flow),
                Signs::NEGATIVE => rule.sides[1].push(flow),
                Signs::NONE => {}
                _ => rule.unsigned.push(flow),
            }
        }
        rule
    }
}

/// The same for equations that differ by a product that is never zero.
fn shape(equation: &Formula, normaliser: &mut Normaliser) -> Formula {
    let mut common = equation.least_powers();
    common.retain(|(base, _)| !normaliser.signs(base).has(Sign::Zero));
    equation.divided_by(&common).monic()
}

/// For an equation that fixes an exponential or a logarithm, the one that fixes its argument.
fn inverted(equation: &Formula) -> Option<Formula> {
    let (fixed, varying): (Vec<_>, Vec<_>) = equation
        .monomials()
        .into_iter()
        .partition(|part| part.0.is_one());
    let [(atom, slope)] = &varying[..] else {
        return None;
    };
    let Node::Apply(function, arguments) = atom.node() else {
        return None;
    };
    let value = -fixed
        .first()
        .map_or_else(Formula::zero, |part| part.1.clone())
        / slope;
    match function {
        _ if slope.sign()? == Sign::Zero => None,
        Function::Ln => Some(&arguments[0] - value.through(Function::Exp)),
        Function::Exp if value.sign()? == Sign::Positive => {
            Some(&arguments[0] - value.through(Function::Ln))
        }
        _ => None,
    }
}

/// The product of those factors of a term that can be zero.
fn vanishing_part(term: &Formula, normaliser: &mut Normaliser) -> Formula {
    let [(monomial, constant)] = &term.monomials()[..] else {
        return term.clone();
    };
    let factors = monomial.factors().into_iter().chain(
        constant
            .sign()
            .is_none()
            .then(|| (constant.clone(), 1.into())),
    );
    let vanishing: Vec<Formula> = factors
        .filter(|(base, exponent)| exponent.is_positive() && normaliser.signs(base).has(Sign::Zero))
        .map(|factor| factor.0)
        .collect();
    if constant.is_zero() || constant.sign() == Some(Sign::Zero) {
        Formula::zero()
    } else {
        Formula::product(vanishing)
    }
}
