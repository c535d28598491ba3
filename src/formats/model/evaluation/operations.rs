//! Arithmetic, logic, cases, delays and rates of change. A truth value is 0 or 1.

use super::{Evaluator, Moment, Scope};
use crate::algebra::arith::Comparison;
use crate::control::{Error, Result};
use crate::formats::model::{Freedom, Measure, Operator, Quantity, Rule, Tree};
use crate::numerics::graph::{Formula, Function};
use crate::symbolic::expression::Symbol;
use crate::symbolic::written::{Substitution, names};

fn negation(truth: &Formula) -> Formula {
    truth.choose(&Formula::zero(), &Formula::one())
}

fn conjunction(truths: impl DoubleEndedIterator<Item = Formula>) -> Formula {
    truths.rfold(Formula::one(), |rest, first| {
        first.choose(&rest, &Formula::zero())
    })
}

/// Infinities and what is no number compare as floats do.
fn compared(a: &Formula, b: &Formula, comparison: Comparison) -> Formula {
    let [x, y] = [a, b].map(Formula::to_f64);
    match a.is_constant() && b.is_constant() && !(x.is_finite() && y.is_finite()) {
        true => i64::from(
            x.partial_cmp(&y)
                .map_or(comparison == Comparison::NotEqual, |order| {
                    comparison.holds(order.into())
                }),
        )
        .into(),
        false => (a - b).holds(comparison),
    }
}

impl Evaluator<'_> {
    pub(super) fn operation(
        &mut self,
        operator: Operator,
        arguments: &[Tree],
        scope: Scope,
    ) -> Result<Formula> {
        let values = match (operator, arguments) {
            (Operator::Piecewise, _) => return self.piecewise(arguments, scope),
            (Operator::RateOf, _) if scope.moment == Moment::Before => return Ok(Formula::zero()),
            (Operator::Delay, [value, lag]) if scope.moment != Moment::Start => {
                return self.delay(value, lag, scope);
            }
            (Operator::Delay | Operator::RateOf, _) if scope.moment == Moment::Start => {
                let running = self.operation(
                    operator,
                    arguments,
                    Scope {
                        moment: Moment::Running,
                        ..scope
                    },
                )?;
                return self.at_start(&running);
            }
            _ => self.all(arguments, scope)?,
        };
        Ok(match (operator, values.as_slice()) {
            (Operator::Plus, _) => Formula::sum(values),
            (Operator::Times, _) => Formula::product(values),
            (Operator::Minus, [a]) => -a,
            (Operator::Minus, [a, b]) => a - b,
            (Operator::Divide, [a, b]) => a / b,
            (Operator::Power, [a, b]) => a.power(b),
            (Operator::Compare(comparison), _) => conjunction(
                values
                    .windows(2)
                    .map(|pair| compared(&pair[0], &pair[1], comparison)),
            ),
            (Operator::Not, [a]) => negation(a),
            (Operator::And, _) => conjunction(values.into_iter()),
            (Operator::Or, _) => negation(&conjunction(values.iter().map(negation))),
            (Operator::Implies, [a, b]) => a.choose(&negation(&negation(b)), &Formula::one()),
            (Operator::Xor, _) => values.iter().fold(Formula::zero(), |known, next| {
                next.choose(&negation(&known), &known)
            }),
            (Operator::Pi, _) => Formula::pi(),
            (Operator::Time, _) if scope.moment == Moment::Start => Formula::zero(),
            (Operator::Time, _) => {
                self.defaults.insert(self.clock.clone(), Formula::zero());
                (&self.clock).into()
            }
            (Operator::Infinity, _) => Formula::apply(Function::Infinity, &[]),
            (Operator::NotANumber, _) => Formula::undefined(),
            (Operator::RateOf, [value]) => self.rate_of(value)?,
            _ => {
                let name = format!("{operator:?}").to_lowercase();
                return Err(Error::invalid(format!(
                    "`{name}` cannot take these arguments"
                )));
            }
        })
    }

    fn delay(&mut self, value: &Tree, lag: &Tree, scope: Scope) -> Result<Formula> {
        let (now, lag, clock) = (
            self.formula(value, scope)?,
            self.formula(lag, scope)?,
            Formula::from(&self.clock),
        );
        if scope.moment == Moment::Before {
            return Ok(Substitution::new([(self.clock.clone(), clock - lag)]).apply(&now));
        }
        let [start, before] = [Moment::Start, Moment::Before]
            .map(|moment| self.formula(value, Scope { moment, ..scope }).ok());
        let whole = match before.filter(|before| Some(before) != start.as_ref()) {
            Some(before) => {
                self.defaults.insert(self.clock.clone(), Formula::zero());
                Formula::case(&clock, Comparison::Less, before, now)
            }
            None => now,
        };
        Ok(Formula::apply(Function::Delay, &[whole, lag]))
    }

    fn piecewise(&mut self, parts: &[Tree], scope: Scope) -> Result<Formula> {
        let (mut cases, mut last) = (Vec::new(), Formula::zero());
        for case in parts.chunks(2) {
            let truth = case.get(1).map_or(Ok(Formula::one()), |condition| {
                self.formula(condition, scope)
            })?;
            match truth.as_number() {
                Some(number) if number.is_zero() => {}
                Some(_) => {
                    last = self.formula(&case[0], scope)?;
                    break;
                }
                None => cases.push((truth, self.formula(&case[0], scope)?)),
            }
        }
        Ok(cases
            .iter()
            .rfold(last, |rest, (truth, value)| truth.choose(value, &rest)))
    }

    /// The value at the start. Before it the state is as it is then, while the time runs.
    pub fn at_start(&mut self, value: &Formula) -> Result<Formula> {
        let clock = self.clock.clone();
        let value = self.with_rules_put_in(value);
        let undelayed =
            crate::numerics::graph::Rewriter::default().rewrite(&value, &mut |_, node| match node
                .node()
            {
                crate::numerics::graph::Node::Apply(Function::Delay, parts) => Some(
                    Substitution::new([(clock.clone(), Formula::from(&clock) - &parts[1])])
                        .apply(&parts[0]),
                ),
                _ => None,
            });
        let mut starts = Substitution::new([(clock, Formula::zero())]);
        for name in names([&undelayed])
            .into_iter()
            .filter(|name| self.unknowns.contains(name))
            .collect::<Vec<_>>()
        {
            let start = self
                .model
                .get(name.name())
                .map(|quantity| self.start(quantity))
                .transpose()?;
            starts.insert(name, start.unwrap_or_default());
        }
        Ok(starts.apply(&undelayed))
    }

    /// With the rule of each parameter that follows the time in its place.
    pub fn with_rules_put_in(&self, value: &Formula) -> Formula {
        let rule = |name: Symbol| {
            Some((
                self.with_rules_put_in(
                    self.defaults
                        .get(&name)
                        .filter(|_| self.following.contains(&name))?,
                ),
                name,
            ))
        };
        Substitution::new(
            names([value])
                .into_iter()
                .filter_map(rule)
                .map(|(rule, name)| (name, rule)),
        )
        .apply(value)
    }

    /// By the chain rule.
    fn rate_of(&mut self, value: &Formula) -> Result<Formula> {
        let value = self.with_rules_put_in(value);
        let moving: Vec<Symbol> = names([&value])
            .into_iter()
            .filter(|name| self.unknowns.contains(name) || *name == self.clock)
            .collect();
        let (numbered, mut terms) = (Substitution::numbering(&moving).apply(&value), Vec::new());
        let named: Vec<Formula> = moving.iter().map(Formula::from).collect();
        for partial in Formula::partials([&numbered], moving.len()) {
            let speed = self
                .model
                .get(moving[partial.unknown].name())
                .map_or(Ok(Formula::one()), |quantity| self.speed(quantity))?;
            terms.push(speed * &Formula::at([&partial.value], &named)[0]);
        }
        Ok(Formula::sum(terms))
    }

    /// The rate of change of a quantity's symbol.
    fn speed(&mut self, quantity: &Quantity) -> Result<Formula> {
        let (model, symbol) = (self.model, Formula::from(&Symbol::new(&quantity.name)));
        let (change, volume) = match (&quantity.rule, quantity.species()) {
            (Some(Rule::Rate(rate)), _) => (
                self.math(rate, Moment::Running)?,
                self.scale(quantity, Moment::Running)?,
            ),
            (None, Some(species)) if species.freedom == Freedom::Reactions => {
                let mut flows = Vec::new();
                for reaction in &model.reactions {
                    for (side, sign) in [(&reaction.reactants, -1), (&reaction.products, 1)] {
                        let own = side
                            .iter()
                            .filter(|participant| participant.species == quantity.name);
                        flows.extend(own.map(|own| {
                            Tree::name(&reaction.name) * own.coefficient.clone() * sign
                        }));
                    }
                }
                let change =
                    Operator::Plus.of(flows) * species.conversion.clone().unwrap_or(1.into());
                let size = if self.measure(quantity)? == Measure::Amount {
                    Formula::one()
                } else {
                    self.size(quantity, Moment::Running)?
                };
                (self.math(&change.at(quantity.line), Moment::Running)?, size)
            }
            _ => {
                return Err(Error::unable(format!(
                    "elim cannot take the rate of `{}`",
                    quantity.name
                )));
            }
        };
        Ok((change - symbol * self.rate_of(&volume)?) / volume)
    }
}
