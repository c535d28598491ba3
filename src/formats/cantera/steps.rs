//! The reactions of a surface as the file writes them, and the mistakes that Cantera too refuses.

use std::collections::{BTreeMap, HashMap};

use super::phases::{Phase, PhaseKind, Undeclared, find};
use super::units::Entry;
use crate::algebra::arith::Rational;
use crate::control::Result;
use crate::formats::model::{Model, listed};

const KNOWN_FIELDS: &str = "equation type rate-constant sticking-coefficient sticking-species \
    Motz-Wise coverage-dependencies orders negative-orders nonreactant-orders negative-A \
    duplicate note id units beta";

/// Fitted coefficients need balance only to within this share.
const BALANCE_TOLERANCE: f64 = 1e-4;

pub type Side = Vec<(String, Rational)>;

/// How the activation energy is given.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Barrier {
    Arrhenius,
    BlowersMasel,
}

pub struct Step {
    pub entry: Entry,
    pub reactants: Side,
    pub products: Side,
    /// The exponents of the forward rate.
    pub orders: Side,
    pub is_reversible: bool,
    pub barrier: Barrier,
}

fn add(side: &mut Side, name: String, count: Rational) {
    match side.iter_mut().find(|term| term.0 == name) {
        Some(term) => term.1 += &count,
        None => side.push((name, count)),
    }
}

fn barrier(entry: &Entry) -> Result<Barrier> {
    let Some(kind) = entry.get("type") else {
        return Ok(Barrier::Arrhenius);
    };
    match kind
        .text()?
        .trim_start_matches("interface-")
        .trim_start_matches("sticking-")
    {
        "Arrhenius" | "elementary" | "interface" | "surface" => Ok(Barrier::Arrhenius),
        "Blowers-Masel" => Ok(Barrier::BlowersMasel),
        other => Err(kind.error(format!("elim does not know the rate type `{other}`"))),
    }
}

impl Step {
    fn parse(entry: Entry, phases: &[Phase]) -> Result<Self> {
        let equation = entry.required("equation")?;
        let words: Vec<&str> = equation.text()?.split_whitespace().collect();
        let malformed =
            || equation.error("expected an equation such as `2 A + B <=> C`, with spaces");
        let arrow = words
            .iter()
            .position(|word| matches!(*word, "<=>" | "=" | "=>"))
            .ok_or_else(malformed)?;
        let spelled = |name: &str| {
            find(phases, name)
                .map_or(name, |found| &found.1.name)
                .to_owned()
        };
        let side = |words: &[&str]| {
            let mut side = Side::new();
            for term in words.split(|word| *word == "+") {
                match term {
                    [name] => add(&mut side, spelled(name), Rational::ONE),
                    [count, name] => add(
                        &mut side,
                        spelled(name),
                        count.parse().map_err(|_| malformed())?,
                    ),
                    _ => return Err(malformed()),
                }
            }
            Ok(side)
        };
        let (reactants, products) = (side(&words[..arrow])?, side(&words[arrow + 1..])?);
        let (mut orders, is_reversible) = (reactants.clone(), words[arrow] != "=>");
        for (name, order) in entry.get("orders").iter().flat_map(Entry::pairs) {
            let (name, value, is_allowed) = (spelled(&name), order.number()?, |flag| {
                entry.flag(flag) == Some(true)
            });
            if is_reversible {
                return Err(order.error("only an irreversible reaction may have orders"));
            } else if value.is_negative() && !is_allowed("negative-orders") {
                return Err(order.error("a negative order needs `negative-orders: true`"));
            } else if reactants.iter().all(|term| term.0 != name)
                && !is_allowed("nonreactant-orders")
            {
                return Err(order.error(format!(
                    "`{name}` is no reactant, so its order needs `nonreactant-orders: true`"
                )));
            }
            orders.retain(|term| term.0 != name);
            orders.push((name, value));
        }
        Ok(Self {
            barrier: barrier(&entry)?,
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

    pub fn is_sticking(&self) -> bool {
        self.entry.get("sticking-coefficient").is_some()
    }

    /// Each reactant with its negated coefficient, then each product.
    pub fn changes(&self) -> impl Iterator<Item = (&str, Rational)> {
        self.reactants
            .iter()
            .map(|(name, count)| (&name[..], -count))
            .chain(
                self.products
                    .iter()
                    .map(|(name, count)| (&name[..], count.clone())),
            )
    }

    fn require_balance(&self, phases: &[Phase]) -> Result<()> {
        let mut totals = BTreeMap::<String, [f64; 2]>::new();
        for (name, change) in self.changes() {
            let Some((phase, member)) = find(phases, name) else {
                continue;
            };
            let mut count = |what: String, each: Rational| {
                totals.entry(what).or_default()[usize::from(change.is_positive())] +=
                    (each * change.abs()).to_f64()
            };
            if phase.name == phases[0].name {
                count("sites".into(), member.sites()?);
            }
            for (symbol, atoms) in member
                .entry
                .get("composition")
                .iter()
                .flat_map(Entry::pairs)
            {
                count(
                    format!("atoms of {}", symbol.to_uppercase()),
                    atoms.number()?,
                );
            }
        }
        match totals.iter().rev().find(|(_, [left, right])| {
            (left - right).abs() > BALANCE_TOLERANCE * (left.abs() + right.abs())
        }) {
            Some((what, [left, right])) => Err(self.entry.error(format!(
                "the {what} are not balanced: the reactants have {left}, and the products {right}"
            ))),
            None => Ok(()),
        }
    }

    /// The same for a step and its multiples.
    fn shape(&self, is_reversed: bool) -> ([Side; 2], Barrier, bool) {
        let mut sides = [self.reactants.clone(), self.products.clone()];
        sides.rotate_left(usize::from(is_reversed));
        sides.iter_mut().for_each(|side| side.sort());
        let unit = sides[0]
            .first()
            .and_then(|term| term.1.inverse())
            .unwrap_or(Rational::ONE);
        sides
            .iter_mut()
            .flatten()
            .for_each(|term| term.1 = &term.1 * &unit);
        (sides, self.barrier, self.is_sticking())
    }
}

fn require_declared_duplicates(steps: &[Step]) -> Result<()> {
    let mut earlier = HashMap::<_, Vec<&Step>>::new();
    let is_declared = |step: &Step| step.entry.flag("duplicate") == Some(true);
    for step in steps {
        let [same, opposite] = [false, true]
            .map(|is_reversed| earlier.get(&step.shape(is_reversed)).into_iter().flatten());
        if let Some(twin) = same
            .chain(opposite.filter(|twin| twin.is_reversible || step.is_reversible))
            .find(|twin| !is_declared(twin) || !is_declared(step))
        {
            return Err(step.entry.error(format!("this reaction repeats that of line {}; if both are meant, each needs `duplicate: true`", twin.entry.line())));
        }
        earlier.entry(step.shape(false)).or_default().push(step);
    }
    Ok(())
}

/// The reactions whose species are all known.
pub fn read(
    phases: &[Phase],
    entries: Vec<(Entry, Undeclared)>,
    model: &mut Model,
) -> Result<Vec<Step>> {
    let (mut steps, mut skipped) = (Vec::new(), Vec::new());
    for (entry, policy) in entries {
        let step = Step::parse(entry, phases)?;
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
        for (phase, member) in step.species().filter_map(|name| find(phases, name)) {
            if matches!(phase.kind, PhaseKind::Other | PhaseKind::Edge) {
                return Err(entry.error(format!(
                    "`{}` is in a phase that is no ideal gas, surface or ideal solid",
                    member.name
                )));
            } else if member
                .entry
                .get("composition")
                .is_some_and(|atoms| atoms.get("E").is_some())
            {
                model.note(
                    "some species are charged; every phase is taken at the same electric potential",
                );
            }
        }
        if entry.flag("exchange-current-density-formulation") == Some(true) {
            return Err(entry.error("elim does not read exchange currents"));
        }
        step.require_balance(phases)?;
        for (field, _) in entry
            .pairs()
            .iter()
            .filter(|pair| !KNOWN_FIELDS.split_whitespace().any(|known| known == pair.0))
        {
            model.note(format!("the field `{field}` of a reaction is not used"));
        }
        steps.push(step);
    }
    if !skipped.is_empty() {
        model.note(format!(
            "reactions of undeclared species are left out, as the file asks: lines {}",
            listed(skipped)
        ));
    }
    require_declared_duplicates(&steps).map(|()| steps)
}
