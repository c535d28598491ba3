//! Input-output equations of state-space models and of networks.

use std::collections::BTreeMap;

use super::differential::{functions, jets, orders};
use crate::control::{Error, Result};
use crate::geometry::triangular::{Ranking, StateSpace};
use crate::language::builtins::ideals::require_generic;
use crate::language::{Argument, Builtin, Call, Outcome, Value};
use crate::symbolic::expression::{Expression, Symbol, Variables};

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        signature: "io_equations(F: list|set, states, signals)",
        help: "The input-output equations of a state-space model: one irreducible differential \
               polynomial in the signals for each output. F gives the derivative of each state and \
               the value of each output as rational functions; a signal without an equation is an \
               input, and other names are constants.",
        examples: &[(
            "io_equations([x1' = x2, x2' = -k*x1 + u, y = x1], [x1, x2], [y, u])",
            "[y'' + k*y - u]",
        )],
        run: of_equations,
    },
    Builtin {
        signature: "io_equations(N: network, outputs, inputs?)",
        help: "The input-output equations of a network. An output is a species or an equation such \
               as y = A + B; the inputs are parameters that vary in time. \
               The conserved totals are constants.",
        examples: &[(
            "io_equations(network A -> B, k; A + B = 1; end, [B])",
            "[B' + k*B - k]",
        )],
        run: of_network,
    },
];

/// A state-space model in names.
struct Model {
    states: Vec<Symbol>,
    rates: Vec<Expression>,
    signals: Vec<Symbol>,
    outputs: BTreeMap<Symbol, Expression>,
}

/// The value of a name at which an expression is zero, if its numerator is linear in the name.
fn solved_for(expression: &Expression, name: &Symbol) -> Option<Expression> {
    match expression
        .numerator()
        .coefficients_in(name)
        .ok()?
        .as_slice()
    {
        [constant, slope] => (-constant).divide(slope).ok(),
        _ => None,
    }
}

fn of_equations(call: &Call) -> Outcome<Value> {
    let mut states = functions(&call.arguments()[1..])?;
    let signals = states.split_off(call[1].symbols()?.len());
    let (mut rates, mut outputs) = (BTreeMap::new(), BTreeMap::new());
    let derivatives: Vec<Symbol> = states.iter().map(|state| state.derivative(1)).collect();
    for item in call[0].items()? {
        let equation = item.zero_form()?;
        let left = (item.value.as_equation()).and_then(|(left, _)| left.as_symbol());
        let is_rate = derivatives.iter().any(|name| equation.depends_on(name));
        let (names, known) = match is_rate {
            true => (&derivatives, &mut rates),
            false => (&signals, &mut outputs),
        };
        let mut candidates = (left.filter(|left| names.contains(left)).into_iter()).chain(names);
        let solution = candidates.find_map(|name| Some((name, solved_for(&equation, name)?)));
        let Some((name, value)) = solution else {
            return Err(item.fault(format!(
                "{} = 0 gives neither the derivative of a state nor an output; diff_triangularize takes any system",
                equation.abridged()
            )));
        };
        if known.insert(name.clone(), value).is_some() {
            return Err(item.fault(format!("{name} has two equations")));
        }
    }
    let rate = |name: &Symbol| {
        let missing = || call[0].fault(format!("there is no equation for {name}"));
        rates.get(name).cloned().ok_or_else(missing)
    };
    let model = Model {
        rates: derivatives.iter().map(rate).collect::<Outcome<_>>()?,
        states,
        signals,
        outputs,
    };
    model.equations(&call[0])
}

fn of_network(call: &Call) -> Outcome<Value> {
    let network = call[0].network()?;
    let mut model = Model {
        states: network.species().to_vec(),
        rates: network.odes(),
        signals: Vec::new(),
        outputs: BTreeMap::new(),
    };
    let parameters = network.parameters();
    for item in call[1].one_or_many() {
        let (name, value) = match item.value.as_equation() {
            Some(_) => item
                .named()
                .and_then(|(name, value)| Ok((name, value.expression()?)))?,
            None => (item.symbol()?, item.expression()?),
        };
        if !model.states.iter().any(|species| value.depends_on(species)) {
            return Err(item.fault(format!("the output {name} holds no species of the network")));
        }
        if parameters.contains(&name) || model.outputs.insert(name.clone(), value).is_some() {
            return Err(item.fault(format!("the name {name} is taken")));
        }
        model.signals.push(name);
    }
    if let Some(inputs) = call.get(2) {
        for name in inputs.symbols()? {
            if !parameters.contains(&name) {
                return Err(inputs.fault(format!("{name} is not a free parameter of the network")));
            }
            model.signals.push(name);
        }
    }
    let laws = network
        .conservation_laws()
        .iter()
        .map(|law| &law.form - &law.total);
    model.impose(laws.collect())?;
    // A species may lend its name to an output.
    let hidden = model.states.iter().map(|name| Symbol::fresh(name.name()));
    let hidden: Vec<Symbol> = hidden.collect();
    let renaming = model
        .states
        .iter()
        .cloned()
        .zip(hidden.iter().cloned().map(Into::into));
    model.substitute(&renaming.collect())?;
    model.states = hidden;
    model.equations(&call[0])
}

impl Model {
    fn substitute(&mut self, values: &BTreeMap<Symbol, Expression>) -> Result<()> {
        for expression in self.rates.iter_mut().chain(self.outputs.values_mut()) {
            *expression = expression.subs(values)?;
        }
        Ok(())
    }

    /// Removes one state for each linear law, an unobserved one where it can.
    fn impose(&mut self, mut laws: Vec<Expression>) -> Result<()> {
        while let Some(law) = laws.pop() {
            let is_observed = |name| self.outputs.values().any(|value| value.depends_on(name));
            let solutions = (self.states.iter().enumerate().rev()).filter_map(|(index, name)| {
                Some((is_observed(name), index, solved_for(&law, name)?))
            });
            let Some((_, index, value)) = solutions.min_by_key(|solution| solution.0) else {
                continue;
            };
            self.rates.remove(index);
            let values = BTreeMap::from([(self.states.remove(index), value)]);
            self.substitute(&values)?;
            laws = laws
                .iter()
                .map(|law| law.subs(&values))
                .collect::<Result<_>>()?;
        }
        Ok(())
    }

    fn equations(mut self, source: &Argument) -> Outcome<Value> {
        if self.outputs.is_empty() {
            return Err(source.fault("the model has no output, such as y = x"));
        }
        // Feedback: an output on a right side stands for its value.
        for _ in 0..self.outputs.len() {
            self.substitute(&self.outputs.clone())?;
        }
        let sides = || self.rates.iter().chain(self.outputs.values());
        let is_misplaced = |name: &Symbol| {
            let function = name.underived();
            self.outputs.contains_key(&function)
                || name.order() > 0 && self.states.contains(&function)
        };
        if let Some(name) = sides().flat_map(Expression::symbols).find(is_misplaced) {
            return Err(source.fault(format!(
                "{name} stands on a right side, so this is no state-space model; diff_triangularize takes any system"
            )));
        }
        let highest = orders(source, sides(), &self.signals)?.into_iter().max();
        let ranking = Ranking {
            first: self.states.len(),
            functions: self.signals.len(),
            width: self.states.len() + highest.unwrap_or(0) + 1,
        };
        let names = self
            .states
            .iter()
            .cloned()
            .chain(jets(&self.signals, ranking.width));
        let variables = Variables::of(names, sides());
        source.blame(variables.require_rational(ranking.end()))?;
        source.blame(require_generic(&variables))?;
        let output = |name| {
            self.outputs
                .get(name)
                .map(|e| variables.fraction(e))
                .transpose()
        };
        let model = StateSpace {
            ranking,
            rates: (self.rates.iter().map(|e| variables.fraction(e)))
                .collect::<Result<_, Error>>()?,
            signals: self.signals.iter().map(output).collect::<Result<_>>()?,
        };
        let equations = model.input_output_equations()?;
        Ok(Value::list(
            equations.iter().map(|p| variables.expression(p)),
        ))
    }
}
