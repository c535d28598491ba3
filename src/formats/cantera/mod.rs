//! Surface mechanisms in Cantera's YAML format.
//!
//! The unknowns are the coverages of one surface. Its neighbouring phases are held fixed at the
//! surface's temperature `T` and the gas's pressure `P`; the name of a gas species stands for its mole
//! fraction. Rates are turnovers per site and second, and each rate constant is a formula in `T` and `P`.

mod elements;
mod phases;
mod rates;
mod thermo;
mod units;
mod yaml;

use std::collections::HashMap;
use std::path::Path;

use phases::{Files, Member, Phase, PhaseKind};
use units::{Dimension, Entry};

use super::model::{Freedom, Model, Quantity, Role, Species, Tree};
use crate::control::Result;

/// The surface with its neighbours, and the model that is being made of them.
struct Interface {
    /// The surface comes first.
    phases: Vec<Phase>,
    root: Entry,
    temperature: Tree,
    pressure: Tree,
    site_density: Tree,
    free_energies: HashMap<String, Tree>,
    model: Model,
}

pub fn read(text: &str, path: &Path) -> Result<Model> {
    let mut files = Files::new(path);
    let root = Entry::root(yaml::parse(text)?, None)?;
    let mut model = Model::default();
    let phases = files.interface(&root, &mut model)?;
    let steps = rates::steps(
        &phases,
        files.reactions(&root, &phases[0].entry)?,
        &mut model,
    )?;
    for phase in &phases {
        let fractions = phase.fractions(&root)?;
        for (member, fraction) in phase.members.iter().zip(fractions) {
            let freedom = match phase.kind {
                PhaseKind::Surface => Freedom::Reactions,
                _ if steps.iter().any(|step| step.mentions(&member.name)) => Freedom::Nothing,
                _ => continue,
            };
            let role = Role::Species(Species {
                freedom,
                conversion: Some(member.sites()?),
                ..Species::default()
            });
            let quantity = Quantity::new(&member.name, member.entry.line(), role);
            model.declare(quantity.starting_at(Some(fraction.into())))?;
        }
    }
    let mut interface = Interface::new(phases, root, model)?;
    for (index, step) in steps.iter().enumerate() {
        interface.add_step(index + 1, step)?;
    }
    Ok(interface.model)
}

impl Interface {
    fn new(phases: Vec<Phase>, root: Entry, mut model: Model) -> Result<Self> {
        let surface = &phases[0];
        let gas = phases.iter().find(|phase| phase.kind == PhaseKind::Gas);
        let mut condition =
            |names: [&str; 2], dimension, owners: [Option<&Phase>; 2], standard: &str| {
                let stated = owners
                    .into_iter()
                    .flatten()
                    .find_map(|phase| phase.state(&names));
                let value = match stated {
                    Some(entry) => entry.quantity(&dimension)?,
                    None => {
                        let [symbol, word] = names;
                        model.note(format!(
                            "the file gives no {word}; {symbol} = {standard} is used"
                        ));
                        Tree::Number(standard.parse()?)
                    }
                };
                model.add_parameter(names[0], surface.entry.line(), Some(value))
            };
        let (hot, pressed) = ([Some(surface), gas], [gas, Some(surface)]);
        let temperature = condition(
            ["T", "temperature"],
            Dimension::temperature(),
            hot,
            "298.15",
        )?;
        let pressure = condition(["P", "pressure"], Dimension::pressure(), pressed, "101325")?;
        let density = surface.entry.required("site-density")?;
        let value = density.quantity(&Dimension::concentration(2))?;
        let site_density = model.add_parameter("site_density", density.line(), Some(value))?;
        if let Some(gas) = gas {
            let rest = match gas.entry.get("kinetics") {
                Some(_) => ", and its own reactions are not used",
                None => "",
            };
            model.note(format!(
                "the phase `{}` is held fixed at the surface's temperature{rest}",
                gas.name
            ));
        }
        Ok(Self {
            phases,
            root,
            temperature,
            pressure,
            site_density,
            free_energies: HashMap::new(),
            model,
        })
    }

    /// R T, in joules per kilomole.
    fn thermal_energy(&self) -> Tree {
        Tree::from(units::gas_constant()) * self.temperature.clone()
    }
}

fn find<'a>(phases: &'a [Phase], name: &str) -> Option<(PhaseKind, &'a Member)> {
    phases.iter().find_map(|phase| {
        let member = phase.members.iter().find(|member| member.name == name)?;
        Some((phase.kind, member))
    })
}
