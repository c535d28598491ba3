//! A network as a block that parses back: defaults are put in, and volumes go into the steps.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use super::{Complex, ConservationLaw, Network, RateLaw, Step};
use crate::algebra::arith::Rational;
use crate::control::printable;
use crate::numerics::graph::{Formula, Signs};
use crate::symbolic::expression::{Expression, Symbol};
use crate::symbolic::written::{as_written, expand};

/// Two complexes with an arrow between them.
pub struct Reaction<'a> {
    pub reactants: &'a Complex,
    pub arrow: &'a str,
    pub products: &'a Complex,
}

fn complex_text(complex: &Complex) -> String {
    let term = |(species, coefficient): &(Symbol, Rational)| match coefficient.as_integer() {
        Some(count) if count.is_one() => species.to_string(),
        Some(count) if count.is_positive() => format!("{count} {species}"),
        _ => format!("({coefficient})*{species}"),
    };
    if complex.is_empty() {
        "0".into()
    } else {
        joined(complex.iter().map(term), " + ")
    }
}

fn joined(items: impl Iterator<Item = String>, separator: &str) -> String {
    items.collect::<Vec<_>>().join(separator)
}

impl fmt::Display for Reaction<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{} {} {}",
            complex_text(self.reactants),
            self.arrow,
            complex_text(self.products)
        )
    }
}

impl Step {
    /// For a caption: without its law, and with the names as a file spells them.
    pub fn equation(&self) -> String {
        let side = |complex: &Complex| {
            let terms = Vec::from_iter(complex.iter().map(|(name, count)| {
                if count.is_one() {
                    name.spelling()
                } else {
                    format!("{count} {}", name.spelling())
                }
            }));
            if terms.is_empty() {
                "0".into()
            } else {
                terms.join(" + ")
            }
        };
        let arrow = if matches!(
            self.law,
            RateLaw::MassAction {
                reverse: Some(_),
                ..
            }
        ) {
            "<->"
        } else {
            "->"
        };
        printable(&format!(
            "{} {arrow} {}",
            side(&self.reactants),
            side(&self.products)
        ))
    }
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let reaction = |arrow| Reaction {
            reactants: &self.reactants,
            arrow,
            products: &self.products,
        };
        match self.law.map(as_written) {
            RateLaw::Whole(rate) => write!(f, "{}, rate = {rate}", reaction("->")),
            RateLaw::MassAction {
                forward,
                reverse: None,
            } => write!(f, "{}, {forward}", reaction("->")),
            RateLaw::MassAction {
                forward,
                reverse: Some(reverse),
            } => write!(f, "{}, {forward}, {reverse}", reaction("<->")),
        }
    }
}

impl Network {
    /// Steps without volumes that act as this one does: one for each class of commensurable volumes.
    fn without_volumes(&self, step: &Step, rate: &Formula) -> Vec<Step> {
        let volume = |name: &Symbol| {
            self.index_of(name)
                .map(|index| &self.volume_formulas()[index])
        };
        if step
            .participants()
            .filter_map(|entry| volume(&entry.0))
            .all(Formula::is_one)
        {
            return vec![step.clone()];
        }
        let mut units: Vec<&Formula> = Vec::new();
        for own in step.participants().filter_map(|entry| volume(&entry.0)) {
            if !units.iter().any(|&unit| (unit / own).as_number().is_some()) {
                units.push(own);
            }
        }
        let part = |unit: &Formula| {
            let scaled = |(name, coefficient): &(Symbol, Rational)| {
                Some((
                    name.clone(),
                    coefficient * (unit / volume(name)?).as_number()?,
                ))
            };
            let [reactants, products] = [&step.reactants, &step.products]
                .map(|side| side.iter().filter_map(scaled).collect());
            Step {
                reactants,
                products,
                law: RateLaw::Whole(rate / unit),
            }
        };
        units.into_iter().map(part).collect()
    }

    /// A species that no step names gets an idle step, since a block knows only the species of its steps.
    fn plain_steps(&self) -> Vec<Step> {
        let written = self.written_steps().iter().zip(self.rate_formulas());
        let mut steps: Vec<Step> = written
            .flat_map(|(step, rate)| self.without_volumes(step, rate))
            .collect();
        let named: BTreeSet<Symbol> = steps
            .iter()
            .flat_map(Step::participants)
            .map(|entry| entry.0.clone())
            .collect();
        for species in self
            .species()
            .iter()
            .filter(|species| !named.contains(species))
        {
            let complex = vec![(species.clone(), Rational::ONE)];
            let law = RateLaw::MassAction {
                forward: Formula::zero(),
                reverse: None,
            };
            steps.push(Step {
                reactants: complex.clone(),
                products: complex,
                law,
            });
        }
        steps
    }

    pub fn signed_species(&self) -> Vec<Symbol> {
        self.species()
            .iter()
            .zip(self.signs())
            .filter(|pair| *pair.1 == Signs::ANY)
            .map(|pair| pair.0.clone())
            .collect()
    }

    fn stated_laws(&self) -> &[ConservationLaw] {
        if self.0.stated_laws == 0 {
            &[]
        } else {
            &self.conservation_laws()[..self.0.stated_laws]
        }
    }

    fn initial_values(&self) -> Option<BTreeMap<&Symbol, &Expression>> {
        Some(self.species().iter().zip(self.initial_state()?).collect())
    }

    fn statements(&self) -> Vec<String> {
        let mut statements: Vec<String> = self.plain_steps().iter().map(Step::to_string).collect();
        let has_default = |name: &Symbol| self.value_of(name).is_some();
        let mut constant = self
            .mechanism()
            .constant
            .iter()
            .filter(|name| !has_default(name))
            .peekable();
        if constant.peek().is_some() {
            statements.push(format!(
                "constant {}",
                joined(constant.map(Symbol::to_string), ", ")
            ));
        }
        let real = self.signed_species();
        statements.extend(
            (!real.is_empty())
                .then(|| format!("real {}", joined(real.iter().map(Symbol::to_string), ", "))),
        );
        let stated = self.stated_laws();
        statements.extend(
            stated
                .iter()
                .map(|law| format!("{} = {}", law.form, law.total)),
        );
        if let Some(state) = self.initial_formulas().filter(|state| !state.is_empty()) {
            let is_empty = state.iter().all(Formula::is_zero);
            let values = self
                .species()
                .iter()
                .zip(state)
                .filter(|(_, value)| is_empty || !value.is_zero());
            let values =
                values.map(|(species, value)| format!("{species} = {}", as_written(value)));
            statements.push(format!("initial {}", joined(values, ", ")));
        }
        statements
    }
}

/// On one line; the alternate form has a line for each statement.
impl fmt::Display for Network {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (before, last) = if f.alternate() {
            ("\n  ", "\n")
        } else {
            (" ", " ")
        };
        f.write_str("network")?;
        self.statements()
            .iter()
            .try_for_each(|statement| write!(f, "{before}{statement};"))?;
        write!(f, "{last}end")
    }
}

/// The same steps, totals and initial state, whatever the order of the species.
impl PartialEq for Network {
    fn eq(&self, other: &Self) -> bool {
        let totals = |network: &Self| -> Vec<Expression> {
            let stated = network.stated_laws();
            stated.iter().map(|law| &law.form - &law.total).collect()
        };
        let (own, others) = (totals(self), totals(other));
        let is_same = |(a, b): (&Step, &Step)| {
            a == b
                || (&a.reactants, &a.products, a.law.map(expand))
                    == (&b.reactants, &b.products, b.law.map(expand))
        };
        let steps = [self, other].map(Self::plain_steps);
        steps[0].len() == steps[1].len()
            && steps[0].iter().zip(&steps[1]).all(is_same)
            && self.signed_species().len() == other.signed_species().len()
            && self.initial_values() == other.initial_values()
            && own.len() == others.len()
            && own.iter().zip(&others).all(|(a, b)| (a / b).is_constant())
    }
}
