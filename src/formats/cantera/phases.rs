//! Phases with their species and reactions, which may come from other sections and files.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::elements::Elements;
use super::units::Entry;
use super::yaml;
use crate::algebra::arith::Rational;
use crate::control::Result;
use crate::formats::model::{Model, listed};
use crate::formats::text::{in_file, read_import};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum PhaseKind {
    Surface,
    Gas,
    /// A pure solid or liquid, or an ideal mixture of such. An activity is a mole fraction.
    Bulk,
    Edge,
    Other,
}

pub struct Phase {
    pub name: String,
    pub kind: PhaseKind,
    pub entry: Entry,
    pub members: Vec<Member>,
    pub elements: Elements,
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
        "ideal-surface" | "surface" | "Surface" | "Surf" | "coverage-dependent-surface" => {
            PhaseKind::Surface
        }
        "ideal-gas" | "IdealGas" => PhaseKind::Gas,
        "fixed-stoichiometry"
        | "StoichSubstance"
        | "ideal-condensed"
        | "IdealSolidSoln"
        | "lattice" => PhaseKind::Bulk,
        "edge" | "Edge" => PhaseKind::Edge,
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

    /// Symbols, or lists of them by the section that defines them.
    fn elements(&mut self, phase: &Entry, root: &Entry) -> Result<Elements> {
        let (mut elements, mut has_sections) = (Elements::default(), false);
        for item in phase
            .get("elements")
            .map_or(Ok(Vec::new()), |list| list.items())?
        {
            elements.declared.extend(item.as_text().map(str::to_owned));
            for (address, symbols) in item.pairs() {
                let symbols = symbols
                    .items()?
                    .iter()
                    .map(|symbol| symbol.text().map(str::to_owned))
                    .collect::<Result<Vec<_>>>()?;
                if address != "default" {
                    let is_listed = |entry: &Entry| {
                        entry.get("symbol").is_some_and(|own| {
                            symbols.iter().any(|symbol| own.as_text() == Some(symbol))
                        })
                    };
                    elements.definitions.extend(
                        self.section(root, &address, &item)?[0]
                            .items()?
                            .into_iter()
                            .filter(is_listed),
                    );
                }
                has_sections = true;
                elements.declared.extend(symbols);
            }
        }
        if let Some(section) = root.get("elements").filter(|_| !has_sections) {
            elements.definitions = section.items()?;
        }
        Ok(elements)
    }

    fn phase(&mut self, [entry, root]: [Entry; 2]) -> Result<Phase> {
        let mut species = match entry.get("species") {
            Some(field) => {
                let found = self.listed_in(&root, &field, "species")?;
                found.into_iter().map(|[species, _]| species).collect()
            }
            None => root.required("species")?.items()?,
        };
        let elements = self.elements(&entry, &root)?;
        if entry.flag("skip-undeclared-elements") == Some(true) && entry.get("elements").is_some() {
            species.retain(|species| elements.are_all_in(species));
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
            elements,
            entry,
        })
    }

    /// The surface of that name or the first that has reactions, and then its neighbours.
    pub fn interface(
        &mut self,
        root: &Entry,
        wanted: Option<&str>,
        model: &mut Model,
    ) -> Result<Vec<Phase>> {
        let list = root.required("phases")?;
        let (mut surfaces, mut edges, mut others) = (Vec::new(), Vec::new(), Vec::new());
        for entry in list.items()? {
            let (kind, name) = (kind_of(&entry)?, name_of(&entry)?);
            let has_reactions = entry
                .get("kinetics")
                .is_some_and(|kinetics| kinetics.as_text() != Some("none"))
                && entry
                    .get("reactions")
                    .map_or(root.get("reactions").is_some(), |rule| {
                        rule.as_text() != Some("none")
                    });
            match kind {
                PhaseKind::Surface if has_reactions => surfaces.push((name, entry)),
                PhaseKind::Edge if has_reactions => edges.push(name),
                PhaseKind::Surface | PhaseKind::Edge => {}
                _ => others.push([entry, root.clone()]),
            }
        }
        let Some(place) = surfaces
            .iter()
            .position(|surface| wanted.is_none_or(|wanted| wanted == surface.0))
        else {
            return Err(list.error(match wanted.filter(|_| !surfaces.is_empty()) {
                Some(wanted) => format!("`{wanted}` is no surface with reactions; the file has {}", listed(surfaces.iter().map(|surface| &surface.0))),
                None => "no phase has `thermo: ideal-surface`, `kinetics` and reactions: elim reads surface mechanisms only".into(),
            }));
        };
        let (used, surface) = surfaces.remove(place);
        if wanted.is_none() && !surfaces.is_empty() {
            model.note(format!(
                "only the first surface, `{used}`, is read, and not {}; `phase` chooses another",
                listed(surfaces.iter().map(|surface| &surface.0))
            ));
        }
        if !edges.is_empty() {
            model.note(format!(
                "the reactions of an edge are left out: {}",
                listed(edges)
            ));
        }
        if let Some(field) = surface.get("adjacent-phases") {
            others = self.listed_in(root, &field, "phases")?;
        }
        [[surface, root.clone()]]
            .into_iter()
            .chain(others)
            .map(|phase| self.phase(phase))
            .collect()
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
    pub fn sites(&self) -> Result<Rational> {
        self.entry.get("sites").map_or(Ok(Rational::ONE), |entry| {
            Some(entry.number()?)
                .filter(Rational::is_positive)
                .ok_or_else(|| entry.error("the number of sites must be positive"))
        })
    }
}

/// The phase and the species of that name. Failing that, the only one whose name differs just in case.
pub fn find<'a>(phases: &'a [Phase], name: &str) -> Option<(&'a Phase, &'a Member)> {
    let mut all = phases
        .iter()
        .flat_map(|phase| phase.members.iter().map(move |member| (phase, member)));
    let mut alike = all.clone().filter(|(phase, member)| {
        member.name.eq_ignore_ascii_case(name)
            && phase.entry.flag("case-sensitive-species") != Some(true)
    });
    all.find(|(_, member)| member.name == name)
        .or_else(|| alike.next().filter(|_| alike.next().is_none()))
}
