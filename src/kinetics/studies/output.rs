//! What a study looks at in each state.

use crate::algebra::arith::Rational;
use crate::control::{Error, Result, note};
use crate::kinetics::network::Sparse;
use crate::kinetics::simulation::Measure;
use crate::kinetics::{Network, Parametric, Quantity, SteadyState};
use crate::numerics::graph::Formula;
use crate::symbolic::expression::{Expression, Symbol};
use crate::symbolic::written::{Substitution, names};

#[derive(Clone)]
pub struct Output {
    pub name: String,
    /// With its unit, if that is known.
    pub caption: String,
    kind: Kind,
}

#[derive(Clone)]
enum Kind {
    /// Of the constant species in this place.
    Production(usize),
    Rate(usize),
    /// In the names of species and parameters.
    Formula(Formula),
}

impl Output {
    /// A constant species standing alone means the rate at which it is made, and a whole number the rate of that step.
    pub fn new(network: &Network, expression: &Expression) -> Result<Self> {
        let (mechanism, symbol) = (network.mechanism(), expression.as_symbol());
        let name = symbol.map_or_else(|| expression.to_string(), Symbol::spelling);
        let per_time = network
            .unit_of(&Symbol::new("time"))
            .map_or(String::new(), |unit| format!(" (per {unit})"));
        if let Some(place) = mechanism
            .constant
            .iter()
            .position(|own| Some(own) == symbol)
        {
            let is_per_site = network
                .species()
                .first()
                .and_then(|first| network.unit_of(first))
                == Some("coverage");
            let caption = if is_per_site {
                format!("turnover frequency of {name} (1/s)")
            } else {
                format!("production of {name}{per_time}")
            };
            return Ok(Self {
                name,
                caption,
                kind: Kind::Production(place),
            });
        }
        if let Some(number) = expression.as_integer() {
            let step = number
                .to_u64()
                .and_then(|number| (number as usize).checked_sub(1))
                .filter(|step| *step < mechanism.steps.len());
            let step = step.ok_or_else(|| {
                Error::invalid(format!(
                    "a number stands for the rate of that step, and the steps go from 1 to {}",
                    mechanism.steps.len()
                ))
            })?;
            return Ok(Self {
                name: format!("step {number}"),
                caption: format!("rate of step {number}{per_time}"),
                kind: Kind::Rate(step),
            });
        }
        let written = Formula::from(expression);
        if let Some(fixed) = names([&written])
            .into_iter()
            .find(|name| mechanism.constant.contains(name))
            .filter(|_| {
                names([&written])
                    .iter()
                    .all(|name| mechanism.constant.contains(name))
            })
        {
            note(format!(
                "within a formula, {fixed} is its fixed concentration: only standing alone is it the rate at which it is made"
            ));
        }
        let meanings = names([&written])
            .into_iter()
            .map(|name| Ok((name.clone(), network.output(&name, Measure::Concentration)?)))
            .collect::<Result<Vec<_>>>()?;
        Ok(Self {
            caption: symbol.map_or_else(|| name.clone(), |symbol| network.caption(symbol)),
            name,
            kind: Kind::Formula(Substitution::new(meanings).apply(&written)),
        })
    }

    /// A combination of the rates of the steps, and a formula in the species and the parameters. It is their sum.
    pub(super) fn parts(&self, model: &Parametric) -> (Sparse, Formula) {
        match &self.kind {
            Kind::Production(place) => (
                model.open.productions().swap_remove(*place),
                Formula::zero(),
            ),
            Kind::Rate(step) => (vec![(*step, Rational::ONE)], Formula::zero()),
            Kind::Formula(formula) => (
                Vec::new(),
                model.numbered(std::slice::from_ref(formula)).swap_remove(0),
            ),
        }
    }

    /// A rate that was written out at the default values no longer follows the parameters.
    pub fn note_if_frozen(&self, model: &Parametric) {
        let (Kind::Formula(formula), network) = (&self.kind, &model.network) else {
            return;
        };
        let point = Vec::from_iter(
            (2..)
                .take(network.species().len())
                .map(|number| Formula::from(Rational::from(number)).sqrt()),
        );
        let at = |formula: &Formula| {
            Formula::at(&network.numbered(std::slice::from_ref(formula)), &point)[0].to_f64()
        };
        let own = at(formula);
        for (name, row) in network
            .mechanism()
            .constant
            .iter()
            .zip(network.productions())
            .filter(|_| own.is_normal() && formula.as_leaf::<Symbol>().is_none())
        {
            let sum =
                |network: &Network| {
                    Formula::combination(row.iter().map(|(step, change)| {
                        (network.rate_formulas()[*step].clone(), change.clone())
                    }))
                };
            if (at(&sum(network)) / own - 1.0).abs() < 1e-8
                && names([&sum(&model.open)])
                    .iter()
                    .any(|used| model.parameters.contains(used))
            {
                return note(format!(
                    "an output is the production of {name} with the default values put in, and does not follow the parameters: write {name} alone for that"
                ));
            }
        }
    }
}

/// Outputs that are ready for the states of one model.
pub struct Readings(Vec<Kind>);

impl Readings {
    pub fn new(model: &Parametric, outputs: &[Output]) -> Self {
        Self(
            outputs
                .iter()
                .map(|output| match &output.kind {
                    Kind::Formula(_) => Kind::Formula(output.parts(model).1),
                    kind => kind.clone(),
                })
                .collect(),
        )
    }

    /// The state is at these values of the parameters.
    pub fn at(
        &self,
        state: &SteadyState,
        model: &Parametric,
        values: &[Formula],
    ) -> Result<Vec<Quantity>> {
        let point = Vec::from_iter(
            (0..model.open.species().len())
                .map(Formula::unknown)
                .chain(values.iter().cloned()),
        );
        let read = |kind: &Kind| {
            Ok(match kind {
                Kind::Production(place) => {
                    let wanted = &model.network.mechanism().constant[*place];
                    state
                        .production()?
                        .into_iter()
                        .find(|entry| entry.0 == *wanted)
                        .ok_or_else(|| {
                            Error::invalid(format!(
                                "{wanted} is no constant species at this condition"
                            ))
                        })?
                        .1
                }
                Kind::Rate(step) => state.rates()?.swap_remove(*step),
                Kind::Formula(formula) => state
                    .evaluate(&Formula::at([formula], &point))?
                    .swap_remove(0),
            })
        };
        self.0.iter().map(read).collect()
    }
}
