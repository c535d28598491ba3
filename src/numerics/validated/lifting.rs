//! Equations as sums of monomials: each atom that is no unknown becomes a variable of its own.
//!
//! A saturating factor `x/(K + x)` is one variable `1/q`, with `q = K/x + 1`, in which `x` occurs once, so
//! that its bounds are sharp however large `x` may be. A function value is linked to its argument.

use std::collections::BTreeMap;

use super::Block;
use crate::algebra::arith::{Rational, Sign};
use crate::numerics::floating::newton::Scale;
use crate::numerics::graph::{Formula, Function, Map, Node, Normaliser, Signs};
use crate::numerics::interval::Interval;

/// A ratio gets a variable if that lowers the exponents by so much in all.
const LEAST_RATIO_GAIN: f64 = 6.0;

/// Variables, ascending, with their exponents.
pub type Monomial = Vec<(usize, Rational)>;

#[derive(Clone)]
pub struct Term {
    pub coefficient: Formula,
    pub monomial: Monomial,
}

/// `result = function(argument)`.
#[derive(Clone, Copy)]
pub struct Link {
    pub function: Function,
    pub argument: usize,
    pub result: usize,
}

#[derive(Clone, Default)]
pub struct Lifting {
    /// The unknowns come first. A variable of logarithmic scale is never zero.
    pub ranges: Vec<Interval>,
    pub scales: Vec<Scale>,
    /// The terms of the balances.
    pub columns: Vec<Term>,
    /// Sums that are zero: the definitions of the new variables, and what follows from them.
    pub definitions: Vec<Vec<Term>>,
    pub links: Vec<Link>,
    /// The variables that stand for ratios of others.
    pub ratios: Vec<usize>,
    /// Whether a condition cannot hold.
    pub is_empty: bool,
}

pub fn product(a: &[(usize, Rational)], b: &[(usize, Rational)], exponent: &Rational) -> Monomial {
    let mut powers: Monomial = a
        .iter()
        .cloned()
        .chain(b.iter().map(|(variable, own)| (*variable, own * exponent)))
        .collect();
    powers.sort_by_key(|power| power.0);
    powers.dedup_by(|later, earlier| {
        (later.0 == earlier.0)
            .then(|| earlier.1 += &later.1)
            .is_some()
    });
    powers.retain(|power| !power.1.is_zero());
    powers
}

fn quotient(a: &[(usize, Rational)], b: &[(usize, Rational)]) -> Monomial {
    product(a, b, &-Rational::ONE)
}

fn power(variable: usize, exponent: i64) -> Monomial {
    vec![(variable, exponent.into())]
}

fn term(coefficient: impl Into<Formula>, monomial: Monomial) -> Term {
    Term {
        coefficient: coefficient.into(),
        monomial,
    }
}

/// A sum, with the variable that stands for its quotient by each monomial.
#[derive(Default)]
struct Quotients {
    terms: Vec<Term>,
    variables: Vec<(Monomial, usize)>,
}

struct Lifter<'a> {
    lifting: Lifting,
    normaliser: &'a mut Normaliser,
    variables: Map<Formula, usize>,
    positions: Map<Formula, usize>,
    sums: Vec<Quotients>,
}

impl Lifting {
    /// `terms` are those of the block's equations.
    pub fn new(block: &Block, terms: &[Formula]) -> Self {
        let mut normaliser = block.normaliser();
        let mut lifter = Lifter {
            lifting: Self::default(),
            normaliser: &mut normaliser,
            variables: Map::default(),
            positions: Map::default(),
            sums: Vec::new(),
        };
        for (position, signs) in block.signs.iter().enumerate() {
            let variable = lifter.fresh(*signs);
            lifter
                .variables
                .insert(Formula::unknown(position), variable);
        }
        lifter.lifting.columns = terms
            .iter()
            .map(|term| lifter.term(term, &Rational::ONE))
            .collect();
        for (formula, signs) in &block.conditions {
            lifter.require(formula, *signs);
        }
        lifter.shared_denominators();
        while lifter.name_common_ratio() {}
        lifter.lifting
    }
}

impl Lifter<'_> {
    fn fresh(&mut self, signs: Signs) -> usize {
        self.lifting.ranges.push(signs.interval());
        self.lifting.scales.push(if signs.has(Sign::Zero) {
            Scale::Linear
        } else {
            Scale::Logarithmic
        });
        self.lifting.ranges.len() - 1
    }

    fn restrict(&mut self, variable: usize, range: Interval) {
        match self.lifting.ranges[variable].meet(range) {
            Some(range) => self.lifting.ranges[variable] = range,
            None => self.lifting.is_empty = true,
        }
    }

    /// A bound on one unknown goes into its range. Any other condition bounds a new variable.
    fn require(&mut self, formula: &Formula, signs: Signs) {
        let (fixed, varying): (Vec<_>, Vec<_>) = formula
            .monomials()
            .into_iter()
            .partition(|part| part.0.is_one());
        if let [(atom, slope)] = &varying[..]
            && let (Some(unknown), Some(Sign::Negative | Sign::Positive)) =
                (atom.as_unknown(), slope.sign())
        {
            let offset = fixed
                .first()
                .map_or(Interval::ZERO, |part| part.1.interval());
            self.restrict(unknown, (signs.interval() - offset) / slope.interval());
        } else if signs.is_one_sided() {
            let variable = self.variable(formula);
            self.restrict(variable, signs.interval());
        }
    }

    fn terms(&mut self, sum: &Formula) -> Vec<Term> {
        sum.terms()
            .iter()
            .map(|(formula, factor)| self.term(formula, factor))
            .collect()
    }

    fn term(&mut self, formula: &Formula, factor: &Rational) -> Term {
        let [constant, varying] = formula.split_constant();
        let is_divisor = |(base, exponent): &(Formula, Rational)| {
            exponent.is_negative() && matches!(base.node(), Node::Sum(_))
        };
        let (divisors, others): (Vec<_>, Vec<_>) =
            varying.factors().into_iter().partition(is_divisor);
        let mut monomial = Monomial::new();
        for (base, exponent) in others {
            monomial = product(&monomial, &power(self.variable(&base), 1), &exponent);
        }
        for (sum, exponent) in divisors {
            let top = self.absorbed(&sum, &monomial, &-&exponent);
            let variable = self.quotient(&sum, top.clone());
            monomial = product(
                &monomial,
                &product(&top, &power(variable, 1), &Rational::ONE),
                &exponent,
            );
        }
        term(constant.scaled(factor), monomial)
    }

    fn position(&mut self, sum: &Formula) -> usize {
        if !self.positions.contains_key(sum) {
            let terms = self.terms(sum);
            self.positions.insert(sum.clone(), self.sums.len());
            self.sums.push(Quotients {
                terms,
                variables: Vec::new(),
            });
        }
        self.positions[sum]
    }

    /// The part of `monomial^(1/count)` that the sum outgrows, if its terms have one sign.
    fn absorbed(&mut self, sum: &Formula, monomial: &Monomial, count: &Rational) -> Monomial {
        let position = self.position(sum);
        let (terms, lifting) = (&self.sums[position].terms, &self.lifting);
        let is_positive = |variable: usize| {
            lifting.scales[variable] == Scale::Logarithmic
                && lifting.ranges[variable].low.is_nonnegative()
        };
        let sign = |term: &Term| {
            let signs = term.monomial.iter().map(|(variable, exponent)| {
                Signs::of_interval(lifting.ranges[*variable]).pow(exponent)
            });
            signs.fold(
                term.coefficient.sign().map_or(Signs::ANY, Signs::from),
                |product, signs| product * signs,
            )
        };
        if !terms
            .iter()
            .map(sign)
            .fold(Signs::ZERO, |sum, signs| sum + signs)
            .is_one_sided()
        {
            return Monomial::new();
        }
        let share = |(variable, exponent): &(usize, Rational)| {
            let exponents = terms
                .iter()
                .flat_map(|term| &term.monomial)
                .filter(|power| power.0 == *variable && power.1.sign() == exponent.sign());
            let size = exponents
                .map(|power| power.1.abs())
                .max()?
                .min(exponent.abs() / count);
            is_positive(*variable)
                .then(|| (*variable, if exponent.is_negative() { -size } else { size }))
        };
        monomial.iter().filter_map(share).collect()
    }

    /// The variable for `sum/top`.
    fn quotient(&mut self, sum: &Formula, top: Monomial) -> usize {
        let position = self.position(sum);
        if let Some(known) = self.sums[position]
            .variables
            .iter()
            .find(|known| known.0 == top)
        {
            return known.1;
        }
        let signs = self.normaliser.signs(sum);
        let variable = self.fresh(signs);
        let divided = self.sums[position]
            .terms
            .iter()
            .map(|own| term(own.coefficient.clone(), quotient(&own.monomial, &top)));
        self.lifting
            .definitions
            .push(divided.chain([term(-1, power(variable, 1))]).collect());
        self.sums[position].variables.push((top, variable));
        variable
    }

    fn variable(&mut self, atom: &Formula) -> usize {
        if let Some(known) = self.variables.get(atom) {
            return *known;
        }
        let variable = match atom.node() {
            Node::Sum(_) | Node::Product(_) => self.quotient(atom, Monomial::new()),
            node => {
                let signs = self.normaliser.signs(atom);
                let own = self.fresh(signs);
                if let Node::Apply(function, arguments) = node
                    && let [argument] = &arguments[..]
                {
                    let (function, inner) = (*function, self.variable(argument));
                    self.lifting.links.push(match function {
                        Function::Ln => Link {
                            function: Function::Exp,
                            argument: own,
                            result: inner,
                        },
                        _ => Link {
                            function,
                            argument: inner,
                            result: own,
                        },
                    });
                }
                own
            }
        };
        self.variables.insert(atom.clone(), variable);
        variable
    }

    /// Gives `x/y` a variable of its own if many terms hold its powers, as along a chain of equilibria.
    fn name_common_ratio(&mut self) -> bool {
        let Lifting {
            ranges,
            scales,
            columns,
            ..
        } = &self.lifting;
        let is_positive = |power: &&(usize, Rational)| {
            scales[power.0] == Scale::Logarithmic && ranges[power.0].low.is_nonnegative()
        };
        let shared = |a: &Rational, b: &Rational| {
            if a.sign() == b.sign() {
                Rational::ZERO
            } else if a.abs() < b.abs() {
                a.clone()
            } else {
                -b
            }
        };
        let mut gains: BTreeMap<[usize; 2], f64> = BTreeMap::new();
        for powers in columns
            .iter()
            .map(|term| Vec::from_iter(term.monomial.iter().filter(is_positive)))
        {
            for (index, a) in powers.iter().enumerate() {
                powers[..index].iter().for_each(|b| {
                    *gains.entry([a.0, b.0]).or_default() +=
                        (shared(&a.1, &b.1).abs().to_f64() - 0.5).max(0.0)
                });
            }
        }
        let Some(([x, y], _)) = gains
            .into_iter()
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .filter(|best| best.1 >= LEAST_RATIO_GAIN)
        else {
            return false;
        };
        let ratio = self.fresh(Signs::POSITIVE);
        self.lifting.ratios.push(ratio);
        let unit = product(
            &quotient(&power(y, 1), &power(x, 1)),
            &power(ratio, 1),
            &Rational::ONE,
        );
        for term in self
            .lifting
            .columns
            .iter_mut()
            .chain(self.lifting.definitions.iter_mut().flatten())
        {
            if let [Some(a), Some(b)] =
                [x, y].map(|variable| term.monomial.iter().find(|own| own.0 == variable))
            {
                term.monomial = product(&term.monomial, &unit, &shared(&a.1, &b.1));
            }
        }
        self.lifting
            .definitions
            .push(vec![term(1, unit), term(-1, Monomial::new())]);
        true
    }

    /// Quotients of one sum are in the ratio of their divisors, and its shares add up to 1.
    fn shared_denominators(&mut self) {
        for Quotients { terms, variables } in self.sums.iter().filter(|sum| sum.variables.len() > 1)
        {
            let whole = |(top, variable): &(Monomial, usize)| {
                product(top, &power(*variable, 1), &Rational::ONE)
            };
            for (index, own) in variables.iter().enumerate() {
                let share =
                    |part: &Term| match variables.iter().find(|other| other.0 == part.monomial) {
                        Some((_, variable)) => term(part.coefficient.clone(), power(*variable, -1)),
                        None => term(
                            part.coefficient.clone(),
                            quotient(&part.monomial, &whole(own)),
                        ),
                    };
                if index == 0 {
                    self.lifting.definitions.push(
                        terms
                            .iter()
                            .map(share)
                            .chain([term(-1, Monomial::new())])
                            .collect(),
                    );
                }
                for other in variables[..index].iter().take(2) {
                    self.lifting
                        .definitions
                        .push(vec![term(1, whole(own)), term(-1, whole(other))]);
                }
            }
        }
    }
}
