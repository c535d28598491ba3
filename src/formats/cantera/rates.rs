//! The rates of surface reactions (Kee, Coltrin, Glarborg and Zhu, "Chemically Reacting Flow").

use super::elements::molar_mass;
use super::phases::{Member, Phase, PhaseKind, Undeclared};
use super::units::{Dimension, Entry};
use super::{Interface, find, thermo};
use crate::algebra::arith::Rational;
use crate::control::Result;
use crate::formats::model::{Model, Operator, Participant, Reaction, Tree, listed};

const KNOWN_FIELDS: &str = "equation type rate-constant sticking-coefficient sticking-species \
    Motz-Wise coverage-dependencies orders negative-orders nonreactant-orders negative-A \
    duplicate note id units";

type Side = Vec<(String, Rational)>;

pub struct Step {
    entry: Entry,
    reactants: Side,
    products: Side,
    /// The exponents of the forward rate.
    orders: Side,
    is_reversible: bool,
}

fn add(side: &mut Side, name: &str, count: Rational) {
    match side.iter_mut().find(|term| term.0 == name) {
        Some(term) => term.1 += &count,
        None => side.push((name.to_owned(), count)),
    }
}

impl Step {
    fn parse(entry: Entry) -> Result<Self> {
        let equation = entry.required("equation")?;
        let words: Vec<&str> = equation.text()?.split_whitespace().collect();
        let malformed =
            || equation.error("expected an equation such as `2 A + B <=> C`, with spaces");
        let arrow = words
            .iter()
            .position(|word| matches!(*word, "<=>" | "=" | "=>"));
        let arrow = arrow.ok_or_else(malformed)?;
        let side = |words: &[&str]| {
            let mut side = Side::new();
            for term in words.split(|word| *word == "+") {
                match term {
                    [name] => add(&mut side, name, Rational::ONE),
                    [count, name] => add(&mut side, name, count.parse().map_err(|_| malformed())?),
                    _ => return Err(malformed()),
                }
            }
            Ok(side)
        };
        let (reactants, products) = (side(&words[..arrow])?, side(&words[arrow + 1..])?);
        let (mut orders, is_reversible) = (reactants.clone(), words[arrow] != "=>");
        for (name, order) in entry.get("orders").iter().flat_map(Entry::pairs) {
            if is_reversible {
                return Err(order.error("only an irreversible reaction may have orders"));
            }
            orders.retain(|term| term.0 != name);
            orders.push((name, order.number()?));
        }
        Ok(Self {
            entry,
            reactants,
            products,
            orders,
            is_reversible,
        })
    }

    fn species(&self) -> impl Iterator<Item = &String> {
        self.orders.iter().chain(&self.products).map(|term| &term.0)
    }

    pub fn mentions(&self, species: &str) -> bool {
        self.species().any(|name| name == species)
    }
}

/// The reactions whose species are all known, and whose kinds elim knows.
pub fn steps(
    phases: &[Phase],
    entries: Vec<(Entry, Undeclared)>,
    model: &mut Model,
) -> Result<Vec<Step>> {
    let (mut steps, mut skipped) = (Vec::new(), Vec::new());
    for (entry, policy) in entries {
        let step = Step::parse(entry)?;
        let entry = &step.entry;
        if let Some(name) = step.species().find(|name| find(phases, name).is_none()) {
            if policy == Undeclared::Refuse {
                return Err(
                    entry.error(format!("`{name}` is a species of no phase at the surface"))
                );
            }
            skipped.push(entry.line());
            continue;
        }
        for (kind, member) in step.species().filter_map(|name| find(phases, name)) {
            let name = &member.name;
            if kind == PhaseKind::Other {
                return Err(entry.error(format!(
                    "`{name}` is in a phase that is no ideal gas or pure solid"
                )));
            }
            if member
                .entry
                .get("composition")
                .is_some_and(|atoms| atoms.get("E").is_some())
            {
                return Err(entry.error(format!(
                    "`{name}` is charged, and elim does not read electrochemistry"
                )));
            }
        }
        if let Some(kind) = entry.get("type")
            && !kind.text()?.ends_with("Arrhenius")
            && !matches!(kind.text()?, "elementary" | "interface" | "surface")
        {
            return Err(kind.error(format!(
                "elim does not know the rate type `{}`",
                kind.text()?
            )));
        }
        for (field, _) in entry.pairs() {
            if !KNOWN_FIELDS.split_whitespace().any(|known| known == field) {
                model.note(format!("the field `{field}` of a reaction is not used"));
            }
        }
        steps.push(step);
    }
    if !skipped.is_empty() {
        let lines = listed(skipped);
        model.note(format!(
            "reactions of undeclared species are left out, as the file asks: lines {lines}"
        ));
    }
    Ok(steps)
}

/// The fields of a mapping, or the items of a list in the same order.
fn fields(entry: &Entry, names: [&str; 3]) -> Result<[Entry; 3]> {
    if entry.is_list() {
        let wrong = |_| entry.error(format!("expected the three values {}", names.join(", ")));
        return entry.items()?.try_into().map_err(wrong);
    }
    Ok([
        entry.required(names[0])?,
        entry.required(names[1])?,
        entry.required(names[2])?,
    ])
}

fn monomial(side: &Side) -> Tree {
    Operator::Times.of(side
        .iter()
        .map(|(name, order)| Tree::name(name).power(order.clone())))
}

impl Interface {
    fn member(&self, name: &str, place: &Entry) -> Result<(PhaseKind, &Member)> {
        find(&self.phases, name).ok_or_else(|| place.error(format!("`{name}` is no species here")))
    }

    fn arrhenius(&self, entry: &Entry, dimension: &Dimension) -> Result<Tree> {
        let [factor, exponent, energy] = fields(entry, ["A", "b", "Ea"])?;
        let boltzmann = (-energy.activation_energy()? / self.thermal_energy()).through("exp");
        Ok(factor.quantity(dimension)?
            * self.temperature.clone().power(exponent.number()?)
            * boltzmann)
    }

    fn gas_concentration(&self) -> Tree {
        self.pressure.clone() / self.thermal_energy()
    }

    /// The turnover at unit coverages and mole fractions.
    fn rate_constant(&self, step: &Step) -> Result<Tree> {
        let (mut dimension, mut scale) = (Dimension::surface_rate(), Tree::from(1));
        for (name, order) in &step.orders {
            let (space, concentration) = match self.member(name, &step.entry)? {
                (PhaseKind::Surface, member) => (2, self.site_density.clone() / member.sites()?),
                (PhaseKind::Gas, _) => (3, self.gas_concentration()),
                _ => continue,
            };
            dimension.multiply(&Dimension::concentration(space), &-order);
            scale = scale * concentration.power(order.clone());
        }
        let constant = self.arrhenius(&step.entry.required("rate-constant")?, &dimension)?;
        Ok(constant * scale / self.site_density.clone())
    }

    /// The number of molecules that hit a site in a second, at unit mole fractions.
    fn collision_rate(&self, step: &Step) -> Result<Tree> {
        let is_gas = |name: &str| matches!(find(&self.phases, name), Some((PhaseKind::Gas, _)));
        let gases: Vec<_> = step.orders.iter().filter(|term| is_gas(&term.0)).collect();
        let named = step.entry.get("sticking-species");
        let sticking = match (&named, gases.as_slice()) {
            (Some(name), _) => name.text()?,
            (None, [only]) => &only.0,
            _ => {
                return Err(step
                    .entry
                    .error("a sticking reaction needs one gas, or `sticking-species`"));
            }
        };
        let mass = molar_mass(&self.member(sticking, &step.entry)?.1.entry, &self.root)?;
        let speed =
            (self.thermal_energy() / 2 / Operator::Pi.of([]) / mass).power(Rational::new(1, 2));
        let order: Rational = gases.iter().map(|term| term.1.clone()).sum();
        Ok(speed * self.gas_concentration().power(order) / self.site_density.clone())
    }

    fn coverage_factor(&self, step: &Step) -> Result<Tree> {
        let (mut factor, mut exponent) = (Tree::from(1), Tree::from(0));
        for (name, entry) in step
            .entry
            .get("coverage-dependencies")
            .iter()
            .flat_map(Entry::pairs)
        {
            if self.member(&name, &entry)?.0 != PhaseKind::Surface {
                return Err(entry.error(format!(
                    "`{name}` is not on the surface, so has no coverage"
                )));
            }
            let (coverage, [decades, order, energy]) =
                (Tree::Name(name), fields(&entry, ["a", "m", "E"])?);
            factor = factor * coverage.clone().power(order.number()?);
            exponent =
                exponent + Tree::from(10).through("ln") * decades.number()? * coverage.clone();
            let energies = if energy.is_list() {
                energy.items()?
            } else {
                vec![energy]
            };
            for (energy, degree) in energies.iter().zip(1i64..) {
                let term = energy.activation_energy()? * coverage.clone().power(degree);
                exponent = exponent - term / self.thermal_energy();
            }
        }
        Ok(factor * exponent.through("exp"))
    }

    /// The parameter `g_NAME`: the species' standard free energy over R T.
    fn free_energy(&mut self, name: &str, thermo: &Entry) -> Result<Tree> {
        if !self.free_energies.contains_key(name) {
            let value = thermo::free_energy(thermo, &self.temperature)?;
            let parameter =
                self.model
                    .add_parameter(&format!("g_{name}"), thermo.line(), Some(value))?;
            self.free_energies.insert(name.to_owned(), parameter);
        }
        Ok(self.free_energies[name].clone())
    }

    /// The reverse constant over the forward one.
    fn inverse_equilibrium(&mut self, step: &Step) -> Result<Tree> {
        let (mut energy, mut pressures) = (Tree::from(0), Tree::from(1));
        let consumed = step
            .reactants
            .iter()
            .map(|(name, count)| (name.clone(), -count));
        for (name, change) in consumed.chain(step.products.iter().cloned()) {
            let (kind, member) = self.member(&name, &step.entry)?;
            let thermo = member.entry.required("thermo")?;
            energy = energy + self.free_energy(&name, &thermo)? * change.clone();
            if kind == PhaseKind::Gas {
                let activity = self.pressure.clone() / thermo::reference_pressure(&thermo)?;
                pressures = pressures * activity.power(change);
            } else if kind == PhaseKind::Bulk {
                self.model.note(format!(
                    "the free energy of {name} is taken at its reference pressure"
                ));
            }
        }
        Ok(energy.through("exp") * pressures)
    }

    pub(super) fn add_step(&mut self, number: usize, step: &Step) -> Result<()> {
        let (entry, line) = (&step.entry, step.entry.line());
        let mut factor = self.coverage_factor(step)?;
        let constant = if entry.get("sticking-coefficient").is_some() {
            let chance = self.arrhenius(
                &entry.required("sticking-coefficient")?,
                &Dimension::default(),
            )?;
            let mut constant = chance.clone() * self.collision_rate(step)?;
            if entry
                .flag("Motz-Wise")
                .or(self.phases[0].entry.flag("Motz-Wise"))
                == Some(true)
            {
                match entry.get("coverage-dependencies") {
                    Some(_) => factor = factor.clone() / (-chance * factor / 2 + 1),
                    None => constant = constant / (-chance / 2 + 1),
                }
            }
            constant
        } else {
            self.rate_constant(step)?
        };
        let forward = self
            .model
            .add_parameter(&format!("k{number}"), line, Some(constant))?;
        let mut rate = forward.clone() * monomial(&step.orders);
        if step.is_reversible {
            let constant = forward * self.inverse_equilibrium(step)?;
            let reverse = self
                .model
                .add_parameter(&format!("km{number}"), line, Some(constant))?;
            rate = rate - reverse * monomial(&step.products);
        }
        let participants = |side: &Side| {
            let participant = |(species, count): (String, Rational)| Participant {
                species,
                coefficient: count.into(),
            };
            side.iter().cloned().map(participant).collect()
        };
        self.model.reactions.push(Reaction {
            name: format!("reaction {number}"),
            line,
            reactants: participants(&step.reactants),
            products: participants(&step.products),
            rate: Some((rate * factor).at(line)),
        });
        Ok(())
    }
}
