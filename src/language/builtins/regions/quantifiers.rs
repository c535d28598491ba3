//! Formulas over the real numbers.

use std::collections::BTreeMap;

use super::formulas::formula_value;
use super::with_advice;
use crate::algebra::arith::Comparison;
use crate::algebra::poly::Formula;
use crate::control::Result;
use crate::geometry::real::{Block, Quantifier, eliminate};
use crate::language::{self, Argument, Builtin, Call, Outcome, Value};
use crate::symbolic::expression::{Atom, Expression, Symbol, Variables};
use crate::symbolic::solving::{Roots, System};

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        signature: "qe(formula: formula)",
        help: "An equivalent formula without quantifiers; all names stand for real numbers. It may use roots, `abs`, `min`, `max`, `sign` and `piecewise`; a relation is false where a denominator in it is zero, or a root is of a negative number. The time can grow doubly exponentially with the number of names.",
        examples: &[
            ("qe(exists([x], x^2 + b*x + c = 0))", "b^2 >= 4*c"),
            ("qe(forall([x], x^2 + a*x + 1 > 0))", "a > -2 and a < 2"),
        ],
        run: quantifier_free,
    },
    Builtin {
        signature: "decide(sentence: formula)",
        help: "Whether a sentence about real numbers is true. Every name must be bound by `exists` or `forall`, unless the truth does not depend on it.",
        examples: &[
            ("decide(forall([x], exists([y], y^3 = x)))", "true"),
            (
                "decide(exists([x, y], x^2 + y^2 < 1 and x*y > 1/2))",
                "false",
            ),
        ],
        run: decide,
    },
];

/// Turns a value into sign conditions, eliminating each run of quantifiers as it is met. Constants
/// such as `sqrt(2)` and `Pi` take part as free variables.
struct Reader<'a> {
    argument: &'a Argument,
    variables: Variables,
    bound: Vec<Symbol>,
}

impl<'a> Reader<'a> {
    fn new(argument: &'a Argument) -> Self {
        Self {
            argument,
            variables: Variables::default(),
            bound: Vec::new(),
        }
    }

    fn relation(&mut self, relation: &language::Relation) -> Outcome<Formula> {
        let [left, right] = [&relation.left, &relation.right]
            .map(|side| self.argument.with(side.clone()).expression());
        self.comparison(left?, relation.comparison, right?)
    }

    /// One case for each value that `abs`, `min` or `max` may take. That costs less than an unknown for each.
    fn extremes(
        &mut self,
        atom: &Atom,
        sides: [&Expression; 2],
        comparison: Comparison,
    ) -> Outcome<Option<Formula>> {
        let Some((choices, order)) = atom.as_extreme() else {
            return Ok(None);
        };
        let mut cases = Vec::new();
        for choice in &choices {
            let mut parts: Vec<Formula> = choices
                .iter()
                .map(|other| self.comparison(choice.clone(), order, other.clone()))
                .collect::<Outcome<_>>()?;
            let [left, right] = sides.map(|side| side.replace(&atom.clone().into(), choice));
            parts.push(self.comparison(left?, comparison, right?)?);
            cases.push(Formula::and(parts));
        }
        Ok(Some(Formula::or(cases)))
    }

    /// With a bound unknown for each root, and a case for each value of `piecewise` or `sign`. `None` if it has none of these.
    fn lifted(
        &mut self,
        sides: [&Expression; 2],
        comparison: Comparison,
    ) -> Outcome<Option<Formula>> {
        let is_chosen = |atom: &Atom| !atom.is_constant() && atom.is_semialgebraic();
        if !sides.into_iter().flat_map(Expression::atoms).any(is_chosen) {
            return Ok(None);
        }
        let poles = sides.map(|side| (side.denominator(), Comparison::NotEqual));
        let (whole, mut cases) = (
            System {
                conditions: [(sides[0] - sides[1], comparison)]
                    .into_iter()
                    .chain(poles)
                    .collect(),
                ..System::default()
            },
            Vec::new(),
        );
        for case in whole.among_reals()?.cases(&is_chosen)? {
            let System {
                unknowns,
                equations,
                conditions,
            } = case.lifted(Roots::Nonnegative, &is_chosen)?.system;
            let variables = unknowns
                .iter()
                .map(|name| self.variables.push(name.into()))
                .collect();
            let relations = equations
                .into_iter()
                .map(|value| (value, Comparison::Equal))
                .chain(conditions);
            let parts = relations
                .map(|(value, comparison)| self.comparison(value, comparison, Expression::zero()))
                .collect::<Outcome<Vec<_>>>()?;
            cases.push(eliminate(
                &[Block {
                    quantifier: Quantifier::Exists,
                    variables,
                }],
                &Formula::and(parts),
            )?);
        }
        Ok(Some(Formula::or(cases)))
    }

    fn comparison(
        &mut self,
        left: Expression,
        comparison: Comparison,
        right: Expression,
    ) -> Outcome<Formula> {
        for atom in [&left, &right].into_iter().flat_map(Expression::atoms) {
            if let Some(cases) = self.extremes(atom, [&left, &right], comparison)? {
                return Ok(cases);
            }
        }
        if let Some(lifted) = self.lifted([&left, &right], comparison)? {
            return Ok(lifted);
        }
        let difference = &left - &right;
        for atom in [&left, &right, &difference]
            .into_iter()
            .flat_map(Expression::atoms)
        {
            let whole = Expression::from(atom.clone());
            if let Some(name) = self
                .bound
                .iter()
                .find(|name| atom.as_symbol().is_none() && atom.depends_on(name))
            {
                return Err(self.argument.fault(format!(
                    "{} is not polynomial or rational in {name}",
                    whole.abridged()
                )));
            }
            if whole.is_constant() {
                self.argument.blame(whole.sign())?;
            }
            self.variables.push(atom.clone());
        }
        let fraction = self.variables.fraction(&difference)?;
        let cleared = match comparison {
            Comparison::Equal | Comparison::NotEqual => fraction.numerator().clone(),
            _ => fraction.numerator() * fraction.denominator(),
        };
        let defined = |side: &Expression| {
            Ok(Formula::atom(
                self.variables.fraction(side)?.denominator().clone(),
                Comparison::NotEqual,
            ))
        };
        let defined: Result<Vec<Formula>> = [&left, &right].into_iter().map(defined).collect();
        Ok(Formula::and(
            defined?
                .into_iter()
                .chain([Formula::atom(cleared, comparison)]),
        ))
    }

    /// `blocks` are the quantifiers that stand directly before the value.
    fn quantified(&mut self, value: &Value, mut blocks: Vec<Block>) -> Outcome<Formula> {
        if let Value::Formula(formula) = value
            && let language::Formula::Quantified(quantifier, names, body) = &**formula
        {
            let quantifier = if *quantifier == language::Quantifier::Exists {
                Quantifier::Exists
            } else {
                Quantifier::ForAll
            };
            blocks.push(Block {
                quantifier,
                variables: names
                    .iter()
                    .map(|name| self.variables.push(name.clone().into()))
                    .collect(),
            });
            self.bound.extend(names.iter().cloned());
            let result = self.quantified(body, blocks);
            self.bound.truncate(self.bound.len() - names.len());
            return result;
        }
        let matrix = self.read(value)?;
        let polynomials: Vec<_> = matrix.polynomials().into_iter().cloned().collect();
        let is_free = |position: usize| {
            self.variables
                .symbol(position)
                .is_some_and(|name| !self.bound.contains(name))
        };
        Ok(with_advice(&self.variables, &polynomials, is_free, || {
            eliminate(&blocks, &matrix)
        })?)
    }

    fn read(&mut self, value: &Value) -> Outcome<Formula> {
        language::evaluation::stack::guard();
        let mut all = |parts: &[Value]| {
            parts
                .iter()
                .map(|part| self.read(part))
                .collect::<Outcome<Vec<_>>>()
        };
        match value {
            Value::Boolean(truth) => Ok((*truth).into()),
            Value::Relation(relation) => self.relation(relation),
            Value::Formula(formula) => match &**formula {
                language::Formula::And(parts) => Ok(Formula::and(all(parts)?)),
                language::Formula::Or(parts) => Ok(Formula::or(all(parts)?)),
                language::Formula::Quantified(..) => self.quantified(value, Vec::new()),
            },
            _ => Err(self
                .argument
                .with(value.clone())
                .expected("an equation or inequality")),
        }
    }

    /// Decides the atoms that hold constants only.
    fn settled(&self, formula: &Formula) -> Outcome<Formula> {
        let sign = |polynomial| Ok((polynomial, self.variables.expression(polynomial).sign()?));
        let signs: BTreeMap<_, _> = self
            .argument
            .blame(formula.polynomials().into_iter().map(sign).collect())?;
        Ok(
            formula.replace_atoms(&mut |polynomial, comparison| match signs[polynomial] {
                Some(sign) => comparison.holds(sign).into(),
                None => Formula::Atom(polynomial.clone(), comparison),
            }),
        )
    }
}

fn quantifier_free(call: &Call) -> Outcome<Value> {
    let mut reader = Reader::new(&call[0]);
    let formula = reader.quantified(&call[0].value, Vec::new())?;
    Ok(formula_value(&reader.settled(&formula)?, &reader.variables))
}

fn decide(call: &Call) -> Outcome<Value> {
    let mut reader = Reader::new(&call[0]);
    let formula = reader.quantified(&call[0].value, Vec::new())?;
    let names: Vec<usize> = (0..reader.variables.len())
        .filter(|&position| reader.variables.symbol(position).is_some())
        .collect();
    for (quantifier, truth) in [(Quantifier::ForAll, true), (Quantifier::Exists, false)] {
        let closed = eliminate(
            &[Block {
                quantifier,
                variables: names.clone(),
            }],
            &formula,
        )?;
        if reader.settled(&closed)? == truth.into() {
            return Ok(truth.into());
        }
    }
    Err(call[0].fault(
        "its truth depends on names that no quantifier binds; `qe` gives the condition on them",
    ))
}
