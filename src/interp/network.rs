//! Networks as values.

use std::collections::BTreeSet;

use super::{Argument, Object, Outcome, Style, Substitution, Value, latex, layout};
use crate::control::Result;
use crate::expression::{Expression, Symbol};
use crate::kinetics::{Complex, Network, RateLaw, Step};

impl From<Network> for Value {
    fn from(network: Network) -> Self {
        Self::object(network)
    }
}

impl Argument {
    pub fn network(&self) -> Outcome<&Network> {
        self.object("a network")
    }
}

impl Object for Network {
    fn kind(&self) -> &'static str {
        "network"
    }

    fn source(&self) -> String {
        self.to_string()
    }

    fn equals(&self, other: &Value) -> bool {
        other.downcast() == Some(self)
    }

    fn readable(&self, _: &Style) -> String {
        let size = format!(
            "{} species and {} steps",
            self.species().len(),
            self.steps().len()
        );
        layout::summarise(
            format!("{self:#}").lines().map(String::from).collect(),
            &size,
        )
    }

    fn latex(&self) -> String {
        let total = |law: &crate::kinetics::ConservationLaw| {
            vec![formula(&law.form), "=".into(), formula(&law.total)]
        };
        latex::array(
            "rcl",
            self.steps()
                .iter()
                .map(reaction)
                .chain(self.conservation_laws().iter().map(total)),
        )
    }

    /// The parameters only: an assignment never reaches a species.
    fn symbols(&self) -> Vec<Symbol> {
        let initial = self
            .initial_state()
            .unwrap_or_default()
            .iter()
            .flat_map(Expression::symbols);
        initial
            .chain(self.parameters())
            .collect::<BTreeSet<_>>()
            .into_iter()
            .collect()
    }

    fn substitute(&self, substitution: &Substitution) -> Option<Result<Value>> {
        let substitute = || {
            let pairs: Vec<_> = substitution
                .names_only("a network")?
                .iter()
                .map(|(name, value)| (name.clone(), value.exact()))
                .collect();
            Ok(Self::substitute(self, &pairs)?.into())
        };
        Some(substitute())
    }
}

fn formula(expression: &Expression) -> String {
    Value::from(expression.clone()).latex()
}

fn complex(complex: &Complex) -> String {
    let term = |(species, count): &(Symbol, crate::arith::Rational)| match count.is_one() {
        true => latex::name(species),
        false => format!(
            "{}\\,{}",
            formula(&count.clone().into()),
            latex::name(species)
        ),
    };
    if complex.is_empty() {
        "\\emptyset".into()
    } else {
        complex.iter().map(term).collect::<Vec<_>>().join(" + ")
    }
}

fn reaction(step: &Step) -> Vec<String> {
    let arrow = match &step.law {
        RateLaw::MassAction {
            forward,
            reverse: Some(reverse),
        } => {
            format!(
                "\\underset{{{}}}{{\\overset{{{}}}{{\\rightleftharpoons}}}}",
                formula(reverse),
                formula(forward)
            )
        }
        RateLaw::MassAction {
            forward,
            reverse: None,
        } => format!("\\xrightarrow{{{}}}", formula(forward)),
        RateLaw::Whole(rate) => format!("\\xrightarrow{{\\text{{rate }} {}}}", formula(rate)),
    };
    vec![complex(&step.reactants), arrow, complex(&step.products)]
}
