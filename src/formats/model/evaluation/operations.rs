//! Arithmetic, logic, cases and rates of change.

use std::collections::BTreeMap;

use super::{Evaluator, Moment, Scope};
use crate::algebra::arith::Comparison;
use crate::control::{Error, Result};
use crate::formats::model::functions::{holds, negation};
use crate::formats::model::{Formula, Freedom, Measure, Operator, Rule};
use crate::symbolic::expression::{Expression, Symbol};

impl Evaluator<'_> {
    fn truth(&mut self, formula: &Formula, scope: Scope) -> Result<Expression> {
        let value = self.formula(formula, scope)?;
        match formula {
            Formula::Apply(operator, _) if operator.is_logical() => Ok(value),
            _ => holds(&value, Comparison::NotEqual),
        }
    }

    pub(super) fn operation(
        &mut self,
        operator: Operator,
        arguments: &[Formula],
        scope: Scope,
    ) -> Result<Expression> {
        let values = match (operator, arguments) {
            (Operator::Piecewise, _) => return self.piecewise(arguments, scope),
            (Operator::Delay, [value, _]) => {
                self.findings.has_delay = true;
                return self.formula(value, scope);
            }
            (Operator::RateOf, [Formula::Name(name)]) if scope.arguments.is_empty() => {
                return self.rate_of(name, scope.moment);
            }
            (Operator::Compare(_), _) => self.all(arguments, scope)?,
            _ if operator.is_logical() => arguments
                .iter()
                .map(|argument| self.truth(argument, scope))
                .collect::<Result<_>>()?,
            _ => self.all(arguments, scope)?,
        };
        Ok(match (operator, values.as_slice()) {
            (Operator::Plus, _) => Expression::sum(values),
            (Operator::Times | Operator::And, _) => Expression::product(values),
            (Operator::Minus, [a]) => -a,
            (Operator::Minus, [a, b]) => a - b,
            (Operator::Divide, [a, b]) => a.divide(b)?,
            (Operator::Power, [a, b]) => a.power(b)?,
            (Operator::Compare(comparison), [_, _, ..]) => {
                let links = values
                    .windows(2)
                    .map(|pair| holds(&(&pair[0] - &pair[1]), comparison));
                Expression::product(links.collect::<Result<Vec<_>>>()?)
            }
            (Operator::Not, [a]) => negation(a),
            (Operator::Or, _) => negation(&Expression::product(values.iter().map(negation))),
            (Operator::Implies, [a, b]) => negation(&(a * negation(b))),
            (Operator::Xor, _) => values.iter().fold(Expression::zero(), |a, b| {
                &a * negation(b) + negation(&a) * b
            }),
            (Operator::Pi, _) => Expression::pi(),
            (Operator::Time, _) if scope.moment == Moment::Start => Expression::zero(),
            (Operator::Time, _) => {
                let time = Symbol::new(&self.model.unused_name("time"));
                self.defaults.insert(time.clone(), Expression::zero());
                self.findings.time.insert(time).clone().into()
            }
            (Operator::NotFinite, _) => {
                return Err(Error::invalid("a value is infinite or undefined"));
            }
            _ => {
                let name = format!("{operator:?}").to_lowercase();
                return Err(Error::invalid(format!(
                    "`{name}` cannot take these arguments"
                )));
            }
        })
    }

    /// Each value is weighted by whether its case applies, so that parameters can still switch cases.
    fn piecewise(&mut self, parts: &[Formula], scope: Scope) -> Result<Expression> {
        let (mut sum, mut open) = (Expression::zero(), Expression::one());
        for case in parts.chunks(2) {
            let mut weight = open.clone();
            if let Some(condition) = case.get(1) {
                weight = weight * self.truth(condition, scope)?;
            }
            if weight.is_zero() {
                continue;
            }
            self.findings.has_switch |= self.varies(&weight);
            open -= &weight;
            let value = self.formula(&case[0], scope);
            let is_idle = self.at_defaults(&weight, &mut BTreeMap::new())?.is_zero();
            let is_defined =
                |value: &Expression| self.at_defaults(value, &mut BTreeMap::new()).is_ok();
            if is_idle && !value.as_ref().is_ok_and(is_defined) {
                // The condition guards against this very case, as in `k = 0` before `1/k`.
                self.failed_line = None;
                self.freeze(&weight)?;
            } else {
                sum = sum + weight * value?;
            }
        }
        Ok(sum)
    }

    /// The rate of change of what `name` stands for.
    fn rate_of(&mut self, name: &str, moment: Moment) -> Result<Expression> {
        let model = self.model;
        let quantity = model.get(name);
        let quantity =
            quantity.ok_or_else(|| Error::invalid(format!("`{name}` has no rate of change")))?;
        let size = self.size(quantity, moment)?;
        let species = match (&quantity.rule, quantity.species()) {
            (Some(Rule::Rate(rate)), _) => return self.math(rate, moment),
            (None, Some(species))
                if species.freedom == Freedom::Reactions && !self.varies(&size) =>
            {
                species
            }
            _ => {
                let value = self.name(name, Moment::Running)?;
                return match self.varies(&value) {
                    true => Err(Error::unable(format!(
                        "elim cannot take the rate of `{name}`"
                    ))),
                    false => Ok(Expression::zero()),
                };
            }
        };
        let mut flows = Vec::new();
        for reaction in &model.reactions {
            for (side, sign) in [(&reaction.reactants, -1), (&reaction.products, 1)] {
                let own = side
                    .iter()
                    .filter(|participant| participant.species == name);
                flows.extend(
                    own.map(|own| Formula::name(&reaction.name) * own.coefficient.clone() * sign),
                );
            }
        }
        let change = Operator::Plus.of(flows) * species.conversion.clone().unwrap_or(1.into());
        let change = self.math(&change.at(quantity.line), moment)?;
        match species.measure {
            Measure::Amount => Ok(change),
            Measure::Concentration => change.divide(&size),
        }
    }
}
