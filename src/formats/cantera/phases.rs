//! Phases with their species and reactions, which may come from other sections and files.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::elements::molar_mass;
use super::units::Entry;
use super::yaml;
use crate::algebra::arith::Rational;
use crate::control::Result;
use crate::formats::model::{Model, Tree, listed};
use crate::formats::text::{in_file, read_import};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum PhaseKind {
    Surface,
    Gas,
    /// A pure solid or liquid, whose activity is 1.
    Bulk,
    Other,
}

pub struct Phase {
    pub name: String,
    pub kind: PhaseKind,
    pub entry: Entry,
    pub members: Vec<Member>,
}

pub struct Member {
    pub name: String,
    pub entry: Entry,
}

/// What to do with a reaction that names a species of no phase.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Undeclared {
    Refuse,
    Skip,
}

/// The imported files, each read once.
pub struct Files {
    folders: Vec<PathBuf>,
    roots: HashMap<String, Entry>,
}

fn name_of(entry: &Entry) -> Result<String> {
    Ok(entry.required("name")?.text()?.to_owned())
}

fn kind_of(phase: &Entry) -> Result<PhaseKind> {
    Ok(match phase.required("thermo")?.text()? {
        "ideal-surface" | "surface" | "Surface" | "Surf" => PhaseKind::Surface,
        "ideal-gas" | "IdealGas" => PhaseKind::Gas,
        "fixed-stoichiometry" | "StoichSubstance" => PhaseKind::Bulk,
        _ => PhaseKind::Other,
    })
}

/// The entries with these names, or all of them.
fn chosen(section: &Entry, names: &Entry) -> Result<Vec<Entry>> {
    let entries = section.items()?;
    if names.as_text() == Some("all") {
        return Ok(entries);
    }
    let named = entries.iter().map(|entry| Ok((name_of(entry)?, entry)));
    let named: HashMap<String, &Entry> = named.collect::<Result<_>>()?;
    let pick = |name: &Entry| match named.get(name.text()?) {
        Some(&entry) => Ok(entry.clone()),
        None => Err(name.error(format!(
            "`{}` is listed here, but not defined",
            name.text()?
        ))),
    };
    names.items()?.iter().map(pick).collect()
}

impl Files {
    pub fn new(path: &Path) -> Self {
        let mut folders = vec![path.with_file_name(""), PathBuf::new()];
        if let Some(data) = std::env::var_os("CANTERA_DATA") {
            folders.extend(std::env::split_paths(&data));
        }
        Self {
            folders,
            roots: HashMap::new(),
        }
    }

    /// The section `name` of `root`, or `file/name` of another file; and that file's root.
    fn section(&mut self, root: &Entry, address: &str, place: &Entry) -> Result<[Entry; 2]> {
        let Some((file, name)) = address.rsplit_once('/') else {
            return Ok([root.required(address)?, root.clone()]);
        };
        if !self.roots.contains_key(file) {
            let path = self
                .folders
                .iter()
                .map(|folder| folder.join(file))
                .find(|path| path.exists());
            let path = path.ok_or_else(|| {
                place.error(format!(
                    "cannot find {file}: put it beside this file, or its folder in CANTERA_DATA"
                ))
            })?;
            let text = read_import(&path).map_err(|error| place.error(error))?;
            let node = yaml::parse(&text).map_err(|error| in_file(&path, error))?;
            self.roots
                .insert(file.to_owned(), Entry::root(node, Some(path.into()))?);
        }
        Ok([self.roots[file].required(name)?, self.roots[file].clone()])
    }

    /// What a field lists by name or as `section: names`, each with the root of its file.
    fn listed_in(&mut self, root: &Entry, field: &Entry, usual: &str) -> Result<Vec<[Entry; 2]>> {
        let mut requests = Vec::new();
        if field.is_list() {
            requests.extend(field.items()?.iter().flat_map(Entry::pairs));
        }
        if requests.is_empty() {
            requests.push((usual.to_owned(), field.clone()));
        }
        let mut found = Vec::new();
        for (address, names) in requests {
            let [section, home] = self.section(root, &address, &names)?;
            found.extend(
                chosen(&section, &names)?
                    .into_iter()
                    .map(|entry| [entry, home.clone()]),
            );
        }
        Ok(found)
    }

    fn phase(&mut self, [entry, root]: [Entry; 2]) -> Result<Phase> {
        let mut species = match entry.get("species") {
            Some(field) => {
                let found = self.listed_in(&root, &field, "species")?;
                found.into_iter().map(|[species, _]| species).collect()
            }
            None => root.required("species")?.items()?,
        };
        if entry.flag("skip-undeclared-elements") == Some(true)
            && let Some(elements) = entry.get("elements")
        {
            let elements = elements.items()?;
            let is_declared = |(symbol, _): &(String, Entry)| {
                elements
                    .iter()
                    .any(|e| e.as_text().is_none_or(|e| e.eq_ignore_ascii_case(symbol)))
            };
            species.retain(|s| {
                s.get("composition")
                    .iter()
                    .all(|c| c.pairs().iter().all(is_declared))
            });
        }
        let member = |entry| {
            Ok(Member {
                name: name_of(&entry)?,
                entry,
            })
        };
        Ok(Phase {
            name: name_of(&entry)?,
            kind: kind_of(&entry)?,
            members: species.into_iter().map(member).collect::<Result<_>>()?,
            entry,
        })
    }

    /// The first surface that has reactions, and then its neighbours.
    pub fn interface(&mut self, root: &Entry, model: &mut Model) -> Result<Vec<Phase>> {
        let list = root.required("phases")?;
        let (mut surfaces, mut others) = (Vec::new(), Vec::new());
        for entry in list.items()? {
            match kind_of(&entry)? {
                PhaseKind::Surface if entry.get("kinetics").is_some() => surfaces.push(entry),
                PhaseKind::Surface => {}
                _ => others.push([entry, root.clone()]),
            }
        }
        let Some((surface, rest)) = surfaces.split_first() else {
            return Err(list.error(
                "no phase has `thermo: ideal-surface` and `kinetics`: elim reads surface mechanisms only",
            ));
        };
        if !rest.is_empty() {
            let names = rest.iter().map(name_of).collect::<Result<Vec<_>>>()?;
            let (used, unused) = (name_of(surface)?, listed(names));
            model.note(format!(
                "only the first surface, `{used}`, is read, and not {unused}"
            ));
        }
        if let Some(field) = surface.get("adjacent-phases") {
            others = self.listed_in(root, &field, "phases")?;
        }
        let mut phases = vec![self.phase([surface.clone(), root.clone()])?];
        for other in others {
            let mut phase = self.phase(other)?;
            if phase.kind == PhaseKind::Surface {
                phase.kind = PhaseKind::Other;
            }
            phases.push(phase);
        }
        Ok(phases)
    }

    pub fn reactions(&mut self, root: &Entry, surface: &Entry) -> Result<Vec<(Entry, Undeclared)>> {
        let mut requests = Vec::new();
        match surface.get("reactions") {
            Some(field) if field.is_list() => {
                for item in field.items()? {
                    requests.extend(item.as_text().map(|section| (section.to_owned(), None)));
                    requests.extend(
                        item.pairs()
                            .into_iter()
                            .map(|(name, rule)| (name, Some(rule))),
                    );
                }
            }
            rule => requests.push(("reactions".to_owned(), rule)),
        }
        let mut reactions = Vec::new();
        for (address, rule) in requests {
            let place = rule.as_ref().unwrap_or(surface);
            let policy = match rule.as_ref().map(Entry::text).transpose()? {
                None | Some("all") => Undeclared::Refuse,
                Some("declared-species") => Undeclared::Skip,
                Some("none") => continue,
                Some(_) => return Err(place.error("expected all, declared-species or none")),
            };
            let [section, _] = self.section(root, &address, place)?;
            reactions.extend(section.items()?.into_iter().map(|entry| (entry, policy)));
        }
        Ok(reactions)
    }
}

impl Member {
    pub fn sites(&self) -> Result<Tree> {
        let sites = self.entry.get("sites");
        Ok(sites
            .map_or(Ok(Rational::ONE), |entry| entry.number())?
            .into())
    }
}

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
    pub fn state(&self, names: &[&str]) -> Option<Entry> {
        let state = self.entry.required("state").ok()?;
        names.iter().find_map(|name| state.get(name))
    }

    /// The coverages or mole fractions, which add up to 1. Without any, the first species is alone.
    pub fn fractions(&self, root: &Entry) -> Result<Vec<Rational>> {
        let by_mass = self.state(&["Y", "mass-fractions"]);
        let by_moles = self.state(&["X", "mole-fractions"]);
        let mut shares = vec![Rational::ZERO; self.members.len()];
        let Some(stated) = self
            .state(&["coverages"])
            .or(by_moles.clone())
            .or(by_mass.clone())
        else {
            shares
                .iter_mut()
                .take(1)
                .for_each(|first| *first = Rational::ONE);
            return Ok(shares);
        };
        for (name, mut share) in composition(&stated)? {
            let position = self.members.iter().position(|member| member.name == name);
            let stranger = || stated.error(format!("`{name}` is no species of `{}`", self.name));
            let position = position.ok_or_else(stranger)?;
            let species = &self.members[position].entry;
            if by_mass.is_some() {
                share = share / molar_mass(species, root)?;
            }
            if (by_mass.is_some() || by_moles.is_some())
                && let Some(sites) = species.get("sites")
            {
                share = share * sites.number()?;
            }
            shares[position] = share;
        }
        let total: Rational = shares.iter().cloned().sum();
        if !total.is_positive() || shares.iter().any(Rational::is_negative) {
            return Err(stated.error("the fractions must be nonnegative, and not all zero"));
        }
        Ok(shares.iter().map(|share| share / &total).collect())
    }
}
