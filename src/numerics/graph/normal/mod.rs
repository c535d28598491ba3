//! The form in which a solver wants its formulas: sums of terms, each a product of powers of atoms.
//!
//! An atom is an unknown, a function value, or a sum without common factors. Known signs choose the
//! cases. A factor that cancels is gone, so `1/(1 + K/x)` has the value 0 at `x = 0`.

mod cancellation;

use super::{Formula, Function, Map, Node, Part, Signs};
use crate::algebra::arith::{Comparison, Rational, Sign};
use crate::control::checkpoint;

/// A product is not multiplied out into more terms than this.
const MAX_TERMS: usize = 48;

/// A sum of fractions is put over one denominator, to see its sign, up to this many terms.
const MAX_JOINED_TERMS: usize = 4;

#[derive(Default)]
pub struct Normaliser {
    assumptions: Map<Formula, Signs>,
    signs: Map<Formula, Signs>,
    primitives: Map<Formula, Vec<Part>>,
    expansions: Map<Formula, Formula>,
}

fn alone(formula: Formula) -> Vec<Part> {
    vec![(formula, Rational::ONE)]
}

/// Whether a term has the square root of a sum as a factor.
fn has_root(term: &Part) -> bool {
    matches!(term.0.node(), Node::Product(factors) if factors.iter().any(|(base, exponent)| *exponent == Rational::new(1, 2) && is_sum(base)))
}

fn is_sum(formula: &Formula) -> bool {
    matches!(formula.node(), Node::Sum(terms) if terms.len() > 1) && !formula.is_constant()
}

impl Formula {
    /// A term's constant factor, and the rest.
    pub fn split_constant(&self) -> [Self; 2] {
        match self.node() {
            _ if self.is_constant() => [self.clone(), Self::one()],
            Node::Product(factors) if factors.iter().any(|factor| factor.0.is_constant()) => {
                let (constant, varying): (Vec<_>, Vec<_>) = factors
                    .iter()
                    .cloned()
                    .partition(|factor| factor.0.is_constant());
                [Self::powers(constant), Self::powers(varying)]
            }
            _ => [Self::one(), self.clone()],
        }
    }

    /// Its terms as products of varying factors, each with its whole constant coefficient.
    pub fn monomials(&self) -> Vec<(Self, Self)> {
        let split = |(term, factor): Part| {
            let [constant, monomial] = term.split_constant();
            (monomial, (constant, factor))
        };
        let mut parts: Vec<(Self, Part)> = self.terms().into_iter().map(split).collect();
        parts.sort_by(|a, b| a.0.cmp(&b.0));
        let sum = |alike: &[(Self, Part)]| {
            (
                alike[0].0.clone(),
                Self::combination(alike.iter().map(|part| part.1.clone())),
            )
        };
        parts.chunk_by(|a, b| a.0 == b.0).map(sum).collect()
    }

    /// The least exponent that each varying atom has in the terms of a sum, unless it is 0.
    pub fn least_powers(&self) -> Vec<Part> {
        let terms = self.terms();
        let mut factors: Vec<Part> = terms
            .iter()
            .flat_map(|term| term.0.factors())
            .filter(|factor| !factor.0.is_constant())
            .collect();
        factors.sort();
        let least = |alike: &[Part]| {
            (alike.len() == terms.len() || alike[0].1.is_negative()).then(|| alike[0].clone())
        };
        factors
            .chunk_by(|a, b| a.0 == b.0)
            .filter_map(least)
            .collect()
    }

    /// The sum with each term divided by these powers.
    pub fn divided_by(&self, powers: &[Part]) -> Self {
        if powers.is_empty() {
            return self.clone();
        }
        let divided = |(term, factor): Part| {
            let inverse = powers
                .iter()
                .map(|(base, exponent)| (base.clone(), -exponent));
            (Self::powers(inverse.chain(alone(term))), factor)
        };
        Self::combination(self.terms().into_iter().map(divided))
    }
}

impl Normaliser {
    /// For an unknown, an atom or the test of a case. It may not reach formulas that were seen before.
    pub fn assume(&mut self, formula: &Formula, signs: Signs) {
        let mirrored = is_sum(formula).then(|| (-formula, -signs));
        for (formula, signs) in mirrored.into_iter().chain([(formula.clone(), signs)]) {
            self.signs.remove(&formula);
            let known = self.assumptions.entry(formula).or_insert(signs);
            *known = *known & signs;
        }
    }

    /// Those that the formula can have where it is defined.
    pub fn signs(&mut self, formula: &Formula) -> Signs {
        if formula.is_constant() {
            return formula.sign().map_or(Signs::ANY, Signs::from);
        }
        if let Some(known) = self.signs.get(formula) {
            return *known;
        }
        let signs = self.evident_signs(formula)
            & self.assumptions.get(formula).copied().unwrap_or(Signs::ANY);
        self.signs.insert(formula.clone(), signs);
        signs
    }

    fn evident_signs(&mut self, formula: &Formula) -> Signs {
        match formula.node() {
            Node::Sum(terms) => {
                let signs = terms.iter().fold(Signs::ZERO, |sum, (term, factor)| {
                    sum + self.signs(term) * factor.sign().into()
                });
                let has_constant = |term: &Part| {
                    !term.0.is_one() && term.0.factors().iter().any(|factor| factor.0.is_constant())
                };
                if signs != Signs::ANY || !terms.iter().any(has_constant) {
                    return signs;
                }
                formula
                    .monomials()
                    .iter()
                    .fold(Signs::ZERO, |sum, (monomial, constant)| {
                        sum + self.signs(monomial) * self.signs(constant)
                    })
            }
            Node::Product(factors) => factors
                .iter()
                .fold(Signs::POSITIVE, |product, (base, exponent)| {
                    product * self.signs(base).pow(exponent)
                }),
            Node::Apply(function, arguments) => match function {
                Function::Exp
                | Function::Cosh
                | Function::ExponentialMoment(_)
                | Function::Factorial => Signs::POSITIVE,
                Function::Arctan
                | Function::Sinh
                | Function::Tanh
                | Function::Sign
                | Function::Delay => self.signs(&arguments[0]),
                Function::Abs => self.signs(&arguments[0]).pow(&2.into()),
                Function::Power if self.signs(&arguments[0]) == Signs::POSITIVE => Signs::POSITIVE,
                Function::Power => Signs::NONNEGATIVE,
                Function::Ln => self.signs(&(&arguments[0] - Formula::one())),
                _ => Signs::ANY,
            },
            Node::Case(comparison, [test, yes, no]) => {
                let mut of_side = |value: &Formula, holds: Signs| {
                    let (key, sign) = self.essence(value);
                    let (own, orientation) = self.essence(test);
                    self.signs(value)
                        & if key == own {
                            holds * (sign * orientation).into()
                        } else {
                            Signs::ANY
                        }
                };
                of_side(yes, (*comparison).into()) | of_side(no, comparison.negated().into())
            }
            _ => Signs::ANY,
        }
    }

    /// The formula without its factors of a strict sign, and the sign of those.
    pub fn essence(&mut self, formula: &Formula) -> (Formula, Sign) {
        let (mut sign, mut rest) = (Sign::Positive, Vec::new());
        for (base, exponent) in self.primitive(formula) {
            match self.signs(&base).pow(&exponent) {
                Signs::POSITIVE if !self.signs(&base).has(Sign::Zero) || exponent.is_negative() => {
                }
                Signs::NEGATIVE => sign = -sign,
                _ => rest.push((base, exponent)),
            }
        }
        (Formula::powers(rest), sign)
    }

    pub fn normal(&mut self, formula: &Formula) -> Formula {
        if formula.is_constant() {
            formula.clone()
        } else {
            Formula::powers(self.primitive(formula))
        }
    }

    /// Constants and atoms whose powers have the formula as their product.
    pub fn primitive(&mut self, formula: &Formula) -> Vec<Part> {
        if formula.is_constant() || formula.node().children().next().is_none() {
            return alone(formula.clone());
        }
        if let Some(known) = self.primitives.get(formula) {
            return known.clone();
        }
        checkpoint();
        let parts = match formula.node() {
            Node::Sum(terms) => {
                let normal: Vec<Part> = terms
                    .iter()
                    .map(|(term, factor)| (self.normal(term), factor.clone()))
                    .collect();
                self.of_sum(&Formula::combination(normal))
            }
            Node::Product(factors) => self.of_product(factors),
            Node::Apply(function, arguments) => self.of_application(*function, arguments),
            Node::Case(comparison, [test, yes, no]) => self.of_case(test, *comparison, yes, no),
            _ => alone(formula.clone()),
        };
        self.primitives.insert(formula.clone(), parts.clone());
        parts
    }

    /// For a sum of normal terms.
    fn of_sum(&mut self, sum: &Formula) -> Vec<Part> {
        if !is_sum(sum) {
            let (term, factor) = sum.as_multiple();
            return [alone(factor.into()), term.factors()].concat();
        }
        let (common, poles): (Vec<Part>, Vec<Part>) =
            sum.least_powers()
                .into_iter()
                .partition(|(base, exponent)| {
                    exponent.is_positive()
                        || self.signs(base).has(Sign::Zero) && self.signs(base).is_one_sided()
                        || base.as_unknown().is_some() && self.signs(base).has(Sign::Zero)
                });
        if !common.is_empty() {
            let rest = self.of_sum(&sum.divided_by(&common));
            return [common, rest].concat();
        }
        if let Some(complement) = self.complemented(sum) {
            return self.of_sum(&complement);
        }
        if let Some(parts) = self.rationalised(sum) {
            return parts;
        }
        if let Some(sum) = self.partly_rationalised(sum) {
            return self.primitive(&sum);
        }
        let terms = sum.terms();
        if !poles.is_empty() && terms.len() <= MAX_JOINED_TERMS && !self.signs(sum).is_one_sided() {
            let joined = sum.divided_by(&poles);
            let joined = Formula::combination(Vec::from_iter(
                joined
                    .terms()
                    .into_iter()
                    .map(|(term, factor)| (self.expand(&term), factor)),
            ));
            if joined
                .least_powers()
                .iter()
                .all(|power| power.1.is_positive())
                && (self.signs(&joined).is_one_sided() || joined.terms().len() < terms.len())
            {
                return [poles, self.of_sum(&joined)].concat();
            }
        }
        let scale = &terms[0].1;
        vec![
            (scale.clone().into(), Rational::ONE),
            (sum.scaled(&(Rational::ONE / scale)), Rational::ONE),
        ]
    }

    fn of_product(&mut self, factors: &[Part]) -> Vec<Part> {
        let mut parts = Vec::new();
        for (base, exponent) in factors {
            let mut inner = self.primitive(base);
            if exponent.as_integer().is_none() {
                inner = self.under_root(inner);
            }
            parts.extend(inner.into_iter().map(|(atom, own)| (atom, own * exponent)));
        }
        for index in 0..parts.len() {
            if let Some(filled) = self.without_gap(index, &parts) {
                parts[index].1 = Rational::ZERO;
                parts.extend(filled);
            }
        }
        // Like atoms cancel here, and not in the product, where a lone sum would swallow its coefficient.
        parts.sort();
        let merged = |alike: &[Part]| {
            (
                alike[0].0.clone(),
                alike.iter().map(|part| part.1.clone()).sum::<Rational>(),
            )
        };
        let is_kept = |part: &Part| !part.1.is_zero() || part.0.is_undefined();
        if parts
            .iter()
            .any(|(base, exponent)| base.is_zero() && exponent.is_negative())
        {
            return alone(Formula::undefined());
        }
        parts
            .chunk_by(|a, b| a.0 == b.0)
            .map(merged)
            .filter(is_kept)
            .collect()
    }

    /// The same product in parts that are nonnegative wherever it is.
    fn under_root(&mut self, parts: Vec<Part>) -> Vec<Part> {
        let (mut free, mut bound) = (Vec::new(), Vec::new());
        for (base, exponent) in parts {
            match self.signs(&base) {
                Signs::POSITIVE => free.push((base, exponent)),
                Signs::NEGATIVE if exponent.as_integer().is_some() => {
                    bound.push(((-1).into(), exponent.clone()));
                    free.push((-base, exponent));
                }
                _ => bound.push((base, exponent)),
            }
        }
        if bound
            .iter()
            .all(|part| self.signs(&part.0).is_within(Signs::NONNEGATIVE))
        {
            return [free, bound].concat();
        }
        [free, alone(Formula::powers(bound))].concat()
    }

    fn of_application(&mut self, function: Function, arguments: &[Formula]) -> Vec<Part> {
        use Comparison::{Equal, Greater, GreaterOrEqual, Less, LessOrEqual};
        let (x, y) = (&arguments[0], &arguments[arguments.len() - 1]);
        let (zero, one, half) = (Formula::zero(), Formula::one(), Rational::new(1, 2));
        let growth = || x.through(Function::Exp);
        let rewritten = match function {
            Function::Abs => Formula::case(x, GreaterOrEqual, x.clone(), -x),
            Function::Sign => Formula::case(x, Greater, one, -x.holds(Less)),
            Function::Min => Formula::case(&(x - y), LessOrEqual, x.clone(), y.clone()),
            Function::Max => Formula::case(&(x - y), GreaterOrEqual, x.clone(), y.clone()),
            Function::Sinh => (growth() - growth().pow(-1)).scaled(&half),
            Function::Cosh => (growth() + growth().pow(-1)).scaled(&half),
            Function::Tanh => Formula::from(2) / (&one + (-(x + x)).through(Function::Exp)) - one,
            Function::Tan => x.through(Function::Sin) / x.through(Function::Cos),
            Function::Delay => x.clone(),
            Function::Power => {
                let at_zero = Formula::case(
                    y,
                    Greater,
                    zero,
                    Formula::case(y, Equal, one, Formula::undefined()),
                );
                let elsewhere = (y * x.through(Function::Ln)).through(Function::Exp);
                Formula::case(x, Equal, at_zero, elsewhere)
            }
            _ => {
                let arguments: Vec<Formula> = arguments
                    .iter()
                    .map(|argument| self.normal(argument))
                    .collect();
                let value = Formula::apply(function, &arguments);
                return if matches!(value.node(), Node::Apply(own, _) if *own == function) {
                    alone(value)
                } else {
                    self.primitive(&value)
                };
            }
        };
        self.primitive(&rewritten)
    }

    fn of_case(
        &mut self,
        test: &Formula,
        comparison: Comparison,
        yes: &Formula,
        no: &Formula,
    ) -> Vec<Part> {
        let (key, sign) = self.essence(test);
        let signs = (self.signs(&key) * sign.into())
            & self.assumptions.get(test).copied().unwrap_or(Signs::ANY);
        if let Some(holds) = signs.decides(comparison) {
            return self.primitive(if holds { yes } else { no });
        }
        let value = Formula::case(
            &self.normal(test),
            comparison,
            self.normal(yes),
            self.normal(no),
        );
        if matches!(value.node(), Node::Case(..)) {
            alone(value)
        } else {
            self.of_sum(&value)
        }
    }

    /// A sum of terms. A sum to the first power is multiplied out, unless the terms would be too many.
    pub fn expand(&mut self, formula: &Formula) -> Formula {
        if formula.is_constant() {
            return formula.clone();
        }
        if let Some(known) = self.expansions.get(formula) {
            return known.clone();
        }
        let expansion = match formula.node() {
            Node::Sum(terms) => {
                let sum = Formula::combination(Vec::from_iter(
                    terms
                        .iter()
                        .map(|(term, factor)| (self.expand(term), factor.clone())),
                ));
                self.partly_rationalised(&sum)
                    .map_or(sum, |sum| self.expand(&sum))
            }
            _ => {
                let parts = self.primitive(formula);
                self.distribute(parts)
            }
        };
        self.expansions.insert(formula.clone(), expansion.clone());
        expansion
    }

    fn distribute(&mut self, mut parts: Vec<Part>) -> Formula {
        let mut sums: Vec<Formula> = parts
            .extract_if(.., |(base, exponent)| {
                exponent.is_one() && is_sum(base) && !base.terms().iter().any(has_root)
            })
            .map(|part| part.0)
            .collect();
        for sum in &mut sums {
            *sum = self
                .divided_with_remainder(sum, &mut parts)
                .unwrap_or_else(|| sum.clone());
        }
        let mut expanded: Vec<(Vec<Part>, Formula)> = sums
            .into_iter()
            .map(|sum| (self.expand(&sum).terms(), sum))
            .collect();
        expanded.sort_by_key(|(terms, _)| terms.len());
        let mut terms = alone(Formula::one());
        for (inner, sum) in expanded {
            if terms.len() > 1 && terms.len() * inner.len() > MAX_TERMS {
                parts.push((sum, Rational::ONE));
                continue;
            }
            terms = terms
                .iter()
                .flat_map(|(a, p)| inner.iter().map(move |(b, q)| (a * b, p * q)))
                .collect();
        }
        Formula::combination(terms.into_iter().map(|(term, factor)| {
            (
                Formula::powers(parts.iter().cloned().chain(alone(term))),
                factor,
            )
        }))
    }

    /// The signs that atoms must have for a normal formula to be defined, outside its open cases.
    pub fn domain(&mut self, formula: &Formula) -> Vec<(Formula, Signs)> {
        let mut needs = Vec::new();
        for node in Formula::walk([formula], |node| {
            !node.is_constant() && !node.node().is_switch()
        }) {
            match node.node() {
                _ if node.is_constant() => {}
                Node::Product(factors) => needs.extend(factors.iter().map(|(base, exponent)| {
                    let real = if exponent.as_integer().is_some() {
                        Signs::ANY
                    } else {
                        Signs::NONNEGATIVE
                    };
                    (
                        base.clone(),
                        if exponent.is_negative() {
                            real & Signs::NONZERO
                        } else {
                            real
                        },
                    )
                })),
                Node::Apply(Function::Ln, arguments) => {
                    needs.push((arguments[0].clone(), Signs::POSITIVE))
                }

                _ => {}
            }
        }
        needs.retain(|(atom, signs)| *signs != Signs::ANY && !self.signs(atom).is_within(*signs));
        needs
    }
}
