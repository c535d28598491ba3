//! The state that a file gives a phase.

use super::phases::{Member, Phase, PhaseKind, find};
use super::units::{Dimension, Entry, gas_constant};
use crate::algebra::arith::Rational;
use crate::control::Result;
use crate::formats::model::Tree;

/// What fixes a state only through the whole thermodynamics of the phase.
const ENERGIES: [&str; 6] = ["H", "enthalpy", "U", "internal-energy", "S", "entropy"];

/// A mapping, or a text such as `H2: 2, O2: 1`.
fn composition(entry: &Entry) -> Result<Vec<(String, Rational)>> {
    let Some(text) = entry.as_text() else {
        let pairs = entry.pairs().into_iter();
        return pairs
            .map(|(name, value)| Ok((name, value.number()?)))
            .collect();
    };
    let words: Vec<&str> = text
        .split([':', ',', ' '])
        .filter(|word| !word.is_empty())
        .collect();
    let pair = |words: &[&str]| match words {
        [name, value] => Ok((
            (*name).to_owned(),
            value.parse().map_err(|e| entry.error(e))?,
        )),
        _ => Err(entry.error("expected a composition such as `H2: 2, O2: 1`")),
    };
    words.chunks(2).map(pair).collect()
}

impl Phase {
    /// The first of these fields of the phase's `state`.
    fn state(&self, names: &[&str]) -> Option<Entry> {
        let state = self.entry.required("state").ok()?;
        names.iter().find_map(|name| state.get(name))
    }

    pub fn temperature(&self) -> Result<Option<Tree>> {
        if let Some(energy) = self.state(&ENERGIES) {
            return Err(
                energy.error("give the state by its temperature, and its pressure or density")
            );
        }
        self.state(&["T", "temperature"])
            .map(|entry| entry.quantity(&Dimension::temperature()))
            .transpose()
    }

    /// That of a gas may follow from its density.
    pub fn pressure(&self) -> Result<Option<Tree>> {
        if let Some(entry) = self.state(&["P", "pressure"]) {
            return entry.quantity(&Dimension::pressure()).map(Some);
        }
        let (place, density) = match (
            self.state(&["D", "density"]),
            self.state(&["V", "volume", "specific-volume"]),
        ) {
            _ if self.kind != PhaseKind::Gas => return Ok(None),
            (Some(entry), _) => (entry.clone(), entry.quantity(&Dimension::density())?),
            (_, Some(entry)) => (
                entry.clone(),
                Tree::from(1) / entry.quantity(&Dimension::density().reciprocal())?,
            ),
            _ => return Ok(None),
        };
        let temperature = self
            .temperature()?
            .ok_or_else(|| place.error("a density needs a temperature"))?;
        let present = self
            .members
            .iter()
            .zip(self.fractions()?)
            .filter(|part| !part.1.is_zero());
        let mass = present
            .map(|(member, fraction)| Ok(self.elements.molar_mass(&member.entry)? * fraction))
            .sum::<Result<Rational>>()?;
        Ok(Some(density * temperature * (gas_constant() / mass)))
    }

    /// The coverages or mole fractions, which add up to 1. Without any, the first species is alone.
    pub fn fractions(&self) -> Result<Vec<Rational>> {
        let (coverages, by_moles, by_mass) = (
            self.state(&["coverages"]),
            self.state(&["X", "mole-fractions"]),
            self.state(&["Y", "mass-fractions"]),
        );
        let (is_by_sites, is_by_mass) = (
            coverages.is_some(),
            coverages.is_none() && by_moles.is_none(),
        );
        let Some(stated) = coverages.or(by_moles).or(by_mass) else {
            return Ok((0..self.members.len())
                .map(|place| i64::from(place == 0).into())
                .collect());
        };
        let mut shares = vec![Rational::ZERO; self.members.len()];
        for (name, mut share) in composition(&stated)? {
            let (_, member) = find(std::slice::from_ref(self), &name).ok_or_else(|| {
                stated.error(format!("`{name}` is no species of `{}`", self.name))
            })?;
            if is_by_mass {
                // Cantera gives a species without atoms, such as a free site, this mass.
                let is_empty = member
                    .entry
                    .get("composition")
                    .is_some_and(|atoms| atoms.pairs().is_empty());
                share = share
                    / if is_empty {
                        Rational::from(10).pow(-20)
                    } else {
                        self.elements.molar_mass(&member.entry)?
                    };
            }
            if !is_by_sites && self.kind == PhaseKind::Surface {
                share = share * member.sites()?;
            }
            self.members
                .iter()
                .zip(&mut shares)
                .filter(|own| own.0.name == member.name)
                .for_each(|own| *own.1 = share.clone());
        }
        let total: Rational = shares.iter().cloned().sum();
        if !total.is_positive() || shares.iter().any(Rational::is_negative) {
            return Err(stated.error("the fractions must be nonnegative, and not all zero"));
        }
        Ok(shares.iter().map(|share| share / &total).collect())
    }

    pub fn site_density(&self) -> Result<Tree> {
        self.entry
            .required("site-density")?
            .quantity(&Dimension::concentration(2))
    }

    /// Of a species of a bulk phase, if the file gives it.
    pub fn molar_volume(&self, member: &Member) -> Result<Option<Tree>> {
        let given = member.entry.get("equation-of-state").map(|entry| {
            if entry.is_list() {
                entry.items()
            } else {
                Ok(vec![entry.with_own_units()?])
            }
        });
        for entry in given
            .transpose()?
            .into_iter()
            .flatten()
            .chain([self.entry.clone()])
        {
            if let Some(volume) = entry.get("molar-volume") {
                return volume
                    .quantity(&Dimension::concentration(3).reciprocal())
                    .map(Some);
            } else if let Some(density) = entry.get("molar-density") {
                return Ok(Some(
                    Tree::from(1) / density.quantity(&Dimension::concentration(3))?,
                ));
            } else if let Some(density) = entry.get("density") {
                return Ok(Some(
                    Tree::from(self.elements.molar_mass(&member.entry)?)
                        / density.quantity(&Dimension::density())?,
                ));
            }
        }
        Ok(None)
    }

    /// The concentration of a pure bulk species in a rate law, unless that is 1.
    pub fn standard_concentration(&self, member: &Member) -> Result<Option<Tree>> {
        let Some(basis) = self.entry.get("standard-concentration-basis") else {
            return Ok(None);
        };
        let pure = match basis.text()? {
            "unity" => return Ok(None),
            "species-molar-volume" | "molar_volume" => member,
            "solvent-molar-volume" | "solvent_volume" => self.members.last().unwrap_or(member),
            other => return Err(basis.error(format!("`{other}` is no basis of concentrations"))),
        };
        let volume = self
            .molar_volume(pure)?
            .ok_or_else(|| pure.entry.error("the species needs a molar volume"))?;
        Ok(Some(Tree::from(1) / volume))
    }
}
