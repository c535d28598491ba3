//! The rates of surface reactions (Kee, Coltrin, Glarborg and Zhu, "Chemically Reacting Flow").

use super::Interface;
use super::phases::{Member, Phase, PhaseKind, find};
use super::steps::{Barrier, Side, Step};
use super::thermo::{Energy, reference_pressure};
use super::units::{Dimension, Entry};
use crate::algebra::arith::{Comparison, Rational};
use crate::control::Result;
use crate::formats::model::{Operator, Participant, Reaction, Tree};

/// The fields of a mapping, or the items of a list in the same order. Those that are left out are zero.
fn fields<const N: usize>(entry: &Entry, names: [&str; N]) -> Result<[Option<Entry>; N]> {
    if entry.is_list() {
        let items: [Entry; N] = entry
            .items()?
            .try_into()
            .map_err(|_| entry.error(format!("expected the values {}", names.join(", "))))?;
        return Ok(items.map(Some));
    }
    match entry.pairs().into_iter().find(|pair| {
        !names.contains(&&pair.0[..]) && pair.0 != "units" && !pair.0.starts_with("__")
    }) {
        Some((name, place)) => Err(place.error(format!(
            "`{name}` is none of the fields {}",
            names.join(", ")
        ))),
        None => Ok(names.map(|name| entry.get(name))),
    }
}

fn number(field: Option<Entry>) -> Result<Rational> {
    field.map_or(Ok(Rational::ZERO), |entry| entry.number())
}

fn energy(field: Option<Entry>) -> Result<Tree> {
    field.map_or(Ok(0.into()), |entry| entry.activation_energy())
}

fn monomial(side: &Side) -> Tree {
    Operator::Times.of(side
        .iter()
        .map(|(name, order)| Tree::name(name).power(order.clone())))
}

/// The barrier at the reaction enthalpy `heat`, from that at none and the bond energy: Blowers and Masel,
/// "Engineering approximations for activation energies in hydrogen transfer reactions".
fn blowers_masel(intrinsic: Tree, bond: Tree, heat: Tree) -> Tree {
    let [e, w, h] = [&intrinsic, &bond, &heat].map(|part| move || part.clone());
    let v = || w() * 2 * (w() + e()) / (w() - e());
    let between = (w() + h() / 2) * (v() - w() * 2 + h()).power(2)
        / (v().power(2) - w().power(2) * 4 + h().power(2));
    let at_most = |a: Tree, b: Tree| Operator::Compare(Comparison::LessOrEqual).of([a, b]);
    Operator::Piecewise.of([
        0.into(),
        at_most(h(), e() * -4),
        h(),
        at_most(e() * 4, h()),
        between,
    ])
}

/// A product, apart from its factor that depends on the coverages, if it has one.
struct Split {
    constant: Tree,
    varying: Option<Tree>,
}

impl Interface {
    fn member(&self, name: &str, place: &Entry) -> Result<(&Phase, &Member)> {
        find(&self.phases, name).ok_or_else(|| place.error(format!("`{name}` is no species here")))
    }

    fn coverage(&self, name: &str, place: &Entry) -> Result<Tree> {
        let found = find(&self.phases[..1], name).ok_or_else(|| {
            place.error(format!(
                "`{name}` is not on the surface, so has no coverage"
            ))
        })?;
        Ok(Tree::name(&found.1.name))
    }

    pub(super) fn gas_concentration(&self) -> Tree {
        self.pressure.clone() / self.thermal_energy()
    }

    /// The parameter `g_NAME` or `h_NAME`: the species' standard free energy or enthalpy over R T.
    fn standard_energy(&mut self, kind: Energy, name: &str, place: &Entry) -> Result<Tree> {
        if let Some(known) = self.energies.get(&(kind, name.to_owned())) {
            return Ok(known.clone());
        }
        let (phase, member) = self.member(name, place)?;
        let thermo = member.entry.required("thermo")?;
        let mut value = kind.standard(&thermo, &self.temperature)?;
        if let Some(volume) = (phase.kind == PhaseKind::Bulk)
            .then(|| phase.molar_volume(member))
            .transpose()?
            .flatten()
        {
            value = value
                + (phase.pressure()?.unwrap_or(101_325.into()) - reference_pressure(&thermo)?)
                    * volume
                    / self.thermal_energy();
        }
        if let Some(reference) = phase
            .entry
            .get("reference-state-coverage")
            .filter(|_| kind == Energy::Gibbs)
        {
            value = value - Tree::from(reference.number()?).through("ln");
        }
        let parameter = self.model.add_parameter(
            &format!("{}_{name}", if kind == Energy::Gibbs { 'g' } else { 'h' }),
            thermo.line(),
            Some(value),
        )?;
        self.energies
            .insert((kind, name.to_owned()), parameter.clone());
        Ok(parameter)
    }

    /// Over R T: the standard change, and what the coverages add to it.
    fn reaction_energy(&mut self, kind: Energy, step: &Step) -> Result<(Tree, Option<Tree>)> {
        let (mut standard, mut lateral) = (Vec::new(), Vec::new());
        for (name, change) in step.changes() {
            standard.push(self.standard_energy(kind, name, &step.entry)? * change.clone());
            let (phase, member) = self.member(name, &step.entry)?;
            let Some(entries) = member.entry.get("coverage-dependencies") else {
                continue;
            };
            if phase.entry.required("thermo")?.text()? != "coverage-dependent-surface" {
                self.model.note(
                    "the `coverage-dependencies` of species are not used, as the surface is ideal",
                );
                continue;
            }
            for (other, entry) in entries
                .with_own_units()?
                .pairs()
                .into_iter()
                .filter(|pair| pair.0 != "units")
            {
                lateral.push(
                    kind.lateral(
                        &entry.clone().with_own_units()?,
                        &self.coverage(&other, &entry)?,
                        &self.temperature,
                    )? * change.clone(),
                );
            }
        }
        Ok((
            Operator::Plus.of(standard),
            (!lateral.is_empty()).then(|| Operator::Plus.of(lateral)),
        ))
    }

    /// `A T^b exp(-E/(R T))`, times the factors of the reaction's own `coverage-dependencies`.
    fn arrhenius(&mut self, step: &Step, entry: &Entry, dimension: &Dimension) -> Result<Split> {
        let (factor, exponent, barrier, varying) = if step.barrier == Barrier::BlowersMasel {
            let [factor, exponent, intrinsic, bond] = fields(entry, ["A", "b", "Ea0", "w"])?;
            let bond = bond
                .ok_or_else(|| entry.error("the field `w` is missing"))?
                .activation_energy()?;
            let (standard, lateral) = self.reaction_energy(Energy::Enthalpy, step)?;
            let heat = (standard + lateral.clone().unwrap_or(0.into())) * self.thermal_energy();
            let barrier = blowers_masel(energy(intrinsic)?, bond, heat);
            match lateral {
                Some(_) => (
                    factor,
                    exponent,
                    0.into(),
                    Some((-barrier / self.thermal_energy()).through("exp")),
                ),
                None => (factor, exponent, barrier, None),
            }
        } else {
            let [factor, exponent, barrier] = fields(entry, ["A", "b", "Ea"])?;
            (factor, exponent, energy(barrier)?, None)
        };
        let factor = factor.ok_or_else(|| entry.error("the field `A` is missing"))?;
        if factor.text()?.starts_with('-') && step.entry.flag("negative-A") != Some(true) {
            return Err(factor.error("a negative factor needs `negative-A: true`"));
        }
        Ok(Split {
            constant: factor.quantity(dimension)?
                * self.temperature.clone().power(number(exponent)?)
                * (-barrier / self.thermal_energy()).through("exp"),
            varying: varying
                .into_iter()
                .chain(self.coverage_factor(step)?)
                .reduce(|a, b| a * b),
        })
    }

    fn coverage_factor(&self, step: &Step) -> Result<Option<Tree>> {
        let Some(entries) = step.entry.get("coverage-dependencies") else {
            return Ok(None);
        };
        let (mut factor, mut exponent) = (Tree::from(1), Tree::from(0));
        for (name, entry) in entries
            .with_own_units()?
            .pairs()
            .into_iter()
            .filter(|pair| pair.0 != "units")
        {
            let (coverage, [decades, order, energies]) = (
                self.coverage(&name, &entry)?,
                fields(&entry.with_own_units()?, ["a", "m", "E"])?,
            );
            factor = factor * coverage.clone().power(number(order)?);
            exponent =
                exponent + Tree::from(10).through("ln") * number(decades)? * coverage.clone();
            let energies = energies.map_or(Ok(Vec::new()), |entry| {
                if entry.is_list() {
                    entry.items()
                } else {
                    Ok(vec![entry])
                }
            })?;
            for (energy, degree) in energies.iter().zip(1i64..) {
                exponent = exponent
                    - energy.activation_energy()? * coverage.clone().power(degree)
                        / self.thermal_energy();
            }
        }
        Ok(Some(factor * exponent.through("exp")))
    }

    /// The turnover at unit coverages and mole fractions.
    fn rate_constant(&mut self, step: &Step) -> Result<Split> {
        let (mut dimension, mut scale) = (Dimension::surface_rate(), Tree::from(1));
        for (name, order) in &step.orders {
            let (phase, member) = self.member(name, &step.entry)?;
            let (space, concentration) = match phase.kind {
                PhaseKind::Surface if phase.name == self.phases[0].name => {
                    (2, self.site_density.clone() / member.sites()?)
                }
                PhaseKind::Surface => (2, phase.site_density()? / member.sites()?),
                PhaseKind::Gas => (3, self.gas_concentration()),
                _ => match phase.standard_concentration(member)? {
                    Some(concentration) => (3, concentration),
                    None => continue,
                },
            };
            dimension.multiply(&Dimension::concentration(space), &-order);
            scale = scale * concentration.power(order.clone());
        }
        let Split { constant, varying } =
            self.arrhenius(step, &step.entry.required("rate-constant")?, &dimension)?;
        Ok(Split {
            constant: constant * scale / self.site_density.clone(),
            varying,
        })
    }

    /// The number of molecules that hit a site in a second, at unit mole fractions. Other gases count by
    /// their mole fractions alone.
    fn collision_rate(&self, step: &Step) -> Result<Tree> {
        let gases = Vec::from_iter(step.reactants.iter().filter(|term| {
            find(&self.phases, &term.0).is_some_and(|found| found.0.kind == PhaseKind::Gas)
        }));
        let named = step.entry.get("sticking-species");
        let (phase, member) = match (&named, gases.as_slice()) {
            (Some(name), _) => self.member(name.text()?, name)?,
            (None, [only]) => self.member(&only.0, &step.entry)?,
            _ => {
                return Err(step
                    .entry
                    .error("a sticking reaction needs one gas, or `sticking-species`"));
            }
        };
        let order = step
            .orders
            .iter()
            .find(|term| term.0 == member.name && phase.kind == PhaseKind::Gas);
        let order = order.ok_or_else(|| {
            step.entry
                .error(format!("`{}` is no gas among the reactants", member.name))
        })?;
        let speed = (self.thermal_energy()
            / 2
            / Operator::Pi.of([])
            / phase.elements.molar_mass(&member.entry)?)
        .power(Rational::new(1, 2));
        Ok(speed * self.gas_concentration().power(order.1.clone()) / self.site_density.clone())
    }

    fn sticking_constant(&mut self, step: &Step) -> Result<Split> {
        let Split {
            constant: chance,
            varying,
        } = self.arrhenius(
            step,
            &step.entry.required("sticking-coefficient")?,
            &Dimension::default(),
        )?;
        let constant = chance.clone() * self.collision_rate(step)?;
        Ok(
            match (
                step.entry
                    .flag("Motz-Wise")
                    .or(self.phases[0].entry.flag("Motz-Wise")),
                varying,
            ) {
                (Some(true), Some(factor)) => Split {
                    constant,
                    varying: Some(factor.clone() / (-chance * factor / 2 + 1)),
                },
                (Some(true), None) => Split {
                    constant: constant / (-chance / 2 + 1),
                    varying: None,
                },
                (_, varying) => Split { constant, varying },
            },
        )
    }

    /// The reverse constant over the forward one.
    fn inverse_equilibrium(&mut self, step: &Step) -> Result<Split> {
        let ((standard, lateral), mut pressures) =
            (self.reaction_energy(Energy::Gibbs, step)?, Tree::from(1));
        for (name, change) in step.changes() {
            let (phase, member) = self.member(name, &step.entry)?;
            if phase.kind == PhaseKind::Gas {
                pressures = pressures
                    * (self.pressure.clone()
                        / reference_pressure(&member.entry.required("thermo")?)?)
                    .power(change);
            }
        }
        Ok(Split {
            constant: standard.through("exp") * pressures,
            varying: lateral.map(|energy| energy.through("exp")),
        })
    }

    pub(super) fn add_step(&mut self, number: usize, step: &Step) -> Result<()> {
        let line = step.entry.line();
        let Split { constant, varying } = if step.is_sticking() {
            self.sticking_constant(step)?
        } else {
            self.rate_constant(step)?
        };
        let forward = self
            .model
            .add_parameter(&format!("k{number}"), line, Some(constant))?;
        let mut rate = forward.clone() * monomial(&step.orders);
        if step.is_reversible {
            let ratio = self.inverse_equilibrium(step)?;
            let reverse = self.model.add_parameter(
                &format!("km{number}"),
                line,
                Some(forward * ratio.constant),
            )?;
            rate = rate - reverse * ratio.varying.unwrap_or(1.into()) * monomial(&step.products);
        }
        let participants = |side: &Side| {
            side.iter()
                .cloned()
                .map(|(species, count)| Participant {
                    species,
                    coefficient: count.into(),
                })
                .collect()
        };
        self.model.reactions.push(Reaction {
            name: format!("reaction {number}"),
            line,
            reactants: participants(&step.reactants),
            products: participants(&step.products),
            is_fast: false,
            rate: Some((rate * varying.unwrap_or(1.into())).at(line)),
        });
        Ok(())
    }
}
