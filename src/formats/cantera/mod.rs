//! Surface mechanisms in Cantera's YAML format.
//!
//! The unknowns are the coverages of one surface. Its neighbouring phases are held fixed at the
//! surface's temperature `T` and the gas's pressure `P`; the name of a gas species stands for its mole
//! fraction. Rates are turnovers per site and second, and each rate constant is a formula in `T` and `P`.

mod elements;
mod phases;
mod rates;
mod state;
mod steps;
#[cfg(test)]
mod tests;
mod thermo;
mod units;
mod yaml;

use std::collections::HashMap;
use std::path::Path;

use phases::{Files, Phase, PhaseKind};
use thermo::Energy;
use units::Entry;

use super::model::{Freedom, Model, Quantity, Role, Species, Tree};
use crate::control::Result;
use crate::kinetics::AREA;

/// The surface with its neighbours, and the model that is being made of them.
struct Interface {
    /// The surface comes first.
    phases: Vec<Phase>,
    temperature: Tree,
    pressure: Tree,
    site_density: Tree,
    energies: HashMap<(Energy, String), Tree>,
    model: Model,
}

/// Reads the surface of that name, or else the first that has reactions.
pub fn read(text: &str, path: &Path, surface: Option<&str>) -> Result<Model> {
    let mut files = Files::new(path);
    let root = Entry::root(yaml::parse(text)?, None)?;
    let mut model = Model::default();
    let phases = files.interface(&root, surface, &mut model)?;
    let steps = steps::read(
        &phases,
        files.reactions(&root, &phases[0].entry)?,
        &mut model,
    )?;
    let (mut gases, mut inert) = (Vec::new(), Vec::new());
    for (place, phase) in phases
        .iter()
        .enumerate()
        .filter(|phase| !matches!(phase.1.kind, PhaseKind::Other | PhaseKind::Edge))
    {
        for (member, fraction) in phase.members.iter().zip(phase.fractions()?) {
            let quantity = |role| {
                Quantity::new(&member.name, member.entry.line(), role)
                    .starting_at(Some(fraction.into()))
            };
            if place == 0 {
                model.declare(quantity(Role::Species(Species {
                    conversion: Some(member.sites()?.into()),
                    ..Species::default()
                })))?;
                model.units.push((member.name.clone(), "coverage".into()));
            } else if steps.iter().any(|step| step.mentions(&member.name)) {
                model.declare(quantity(Role::Species(Species {
                    freedom: Freedom::Nothing,
                    ..Species::default()
                })))?;
                gases.extend((phase.kind == PhaseKind::Gas).then(|| member.name.clone()));
            } else if phase.kind == PhaseKind::Gas {
                inert.push(quantity(Role::Parameter));
            }
        }
    }
    let mut interface = Interface::new(phases, model)?;
    for (index, step) in steps.iter().enumerate() {
        interface.add_step(index + 1, step)?;
    }
    // In a tank, this much gas stands over each site.
    let volume = interface.gas_concentration()
        / interface.site_density
        / interface.model.add_parameter(AREA, 1, Some(1.into()))?;
    let mut model = interface.model;
    model.units.extend(
        gases
            .iter()
            .map(|gas| (gas.clone(), "mole fraction".into())),
    );
    model.units.extend(
        [("T", "K"), ("P", "Pa"), ("time", "s")].map(|(name, unit)| (name.into(), unit.into())),
    );
    model.reservoirs = gases
        .into_iter()
        .map(|gas| (gas, volume.clone().at(1)))
        .collect();
    // The pressure and the temperature keep their names beside atoms of phosphorus and tritium.
    inert.retain(|gas| model.get(&gas.name).is_none());
    inert.into_iter().try_for_each(|gas| model.declare(gas))?;
    Ok(model)
}

impl Interface {
    fn new(phases: Vec<Phase>, mut model: Model) -> Result<Self> {
        let (surface, gas) = (
            &phases[0],
            phases.iter().find(|phase| phase.kind == PhaseKind::Gas),
        );
        let mut condition =
            |[symbol, word]: [&str; 2], stated: [Option<Tree>; 2], standard: &str| {
                let stated = stated.into_iter().flatten().next();
                if stated.is_none() {
                    model.note(format!(
                        "the file gives no {word}; {symbol} = {standard} is used"
                    ));
                }
                model.add_parameter(
                    symbol,
                    surface.entry.line(),
                    stated.or(Some(Tree::Number(standard.parse()?))),
                )
            };
        let temperature = condition(
            ["T", "temperature"],
            [
                surface.temperature()?,
                gas.map_or(Ok(None), Phase::temperature)?,
            ],
            "298.15",
        )?;
        let pressure = condition(
            ["P", "pressure"],
            [gas.map_or(Ok(None), Phase::pressure)?, surface.pressure()?],
            "101325",
        )?;
        let site_density = model.add_parameter(
            "site_density",
            surface.entry.line(),
            Some(surface.site_density()?),
        )?;
        if let Some(gas) = gas {
            let has_reactions = gas.entry.get("kinetics").is_some()
                && gas
                    .entry
                    .get("reactions")
                    .is_none_or(|rule| rule.as_text() != Some("none"));
            let rest = if has_reactions {
                ", and its own reactions are not used"
            } else {
                ""
            };
            model.note(format!(
                "the phase `{}` is held fixed at the surface's temperature{rest}",
                gas.name
            ));
        }
        Ok(Self {
            phases,
            temperature,
            pressure,
            site_density,
            energies: HashMap::new(),
            model,
        })
    }

    /// R T, in joules per kilomole.
    fn thermal_energy(&self) -> Tree {
        Tree::from(units::gas_constant()) * self.temperature.clone()
    }
}
