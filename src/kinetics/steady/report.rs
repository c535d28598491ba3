//! The steady states of a model, as a table for people and as a line of JSON for programs.

use serde_json::{Map, Value, json};
use unicode_width::UnicodeWidthStr;

use super::{Answer, Drift, Quantity, Stability, SteadyState};
use crate::control::{Certainty, counted, printable};
use crate::kinetics::Network;
use crate::symbolic::expression::{Expression, Symbol};

/// States are set side by side up to this many columns.
const TABLE_WIDTH: usize = 100;

pub struct Report<'a> {
    pub model: &'a str,
    pub network: &'a Network,
    pub answer: &'a Answer,
    /// The states in which the rest settles while some species drift.
    pub drifting: Option<(&'a Drift, &'a Answer)>,
    pub digits: u32,
}

fn inequalities(values: Option<Vec<Expression>>) -> String {
    match values {
        None => "false".into(),
        Some(values) if values.is_empty() => "true".into(),
        Some(values) => {
            Vec::from_iter(values.iter().map(|value| format!("{value} > 0"))).join(" and ")
        }
    }
}

fn object<'a>(
    names: impl IntoIterator<Item = &'a Symbol>,
    texts: impl IntoIterator<Item = String>,
) -> Value {
    Value::Object(
        names
            .into_iter()
            .map(Symbol::spelling)
            .zip(texts.into_iter().map(Value::from))
            .collect::<Map<_, _>>(),
    )
}

fn texts(values: &[Quantity], digits: u32) -> Vec<String> {
    values.iter().map(|value| value.text(digits)).collect()
}

fn rates_object(rates: &[(Symbol, Quantity)], digits: u32) -> Value {
    object(
        rates.iter().map(|entry| &entry.0),
        rates.iter().map(|entry| entry.1.text(digits)),
    )
}

impl SteadyState {
    pub fn stability_name(&self) -> &'static str {
        self.stability.map_or("undecided", Stability::name)
    }

    /// With the number of unstable directions, if there are several.
    pub fn verdict(&self) -> String {
        match self.stability {
            Some(Stability {
                unstable_directions: count @ 2..,
                ..
            }) => format!("unstable ({count})"),
            _ => self.stability_name().into(),
        }
    }

    pub fn is_number(&self) -> bool {
        self.dimension == 0 && self.concentrations().iter().all(Quantity::is_constant)
    }

    fn condition_texts(&self, digits: u32) -> Vec<String> {
        self.conditions()
            .iter()
            .map(|(value, comparison)| format!("{} {comparison} 0", value.text(digits)))
            .collect()
    }

    /// One line for each species.
    pub fn paragraph(&self, title: &str, spell: fn(&Symbol) -> String, digits: u32) -> String {
        let (species, free) = (
            self.network().species(),
            Vec::from_iter(self.free_species().iter().map(spell)),
        );
        let kind = match self.dimension {
            0 => String::new(),
            dimension if free.is_empty() => {
                format!(", a point of a family of dimension {dimension}")
            }
            dimension => format!(", a family of dimension {dimension}"),
        };
        let equations = |values: Vec<String>| {
            Vec::from_iter(
                species
                    .iter()
                    .zip(values)
                    .map(|(name, value)| format!("  {} = {value}", spell(name))),
            )
        };
        let mut lines = vec![format!(
            "{title}{kind}: {}{}",
            if self.stability.is_none() {
                "stability "
            } else {
                ""
            },
            self.verdict()
        )];
        lines.extend(equations(texts(&self.concentrations(), digits)));
        let conditions = self.condition_texts(digits);
        lines.extend(
            (!conditions.is_empty()).then(|| format!("  where {}", conditions.join(" and "))),
        );
        for values in self.other_branches() {
            lines.push("or".into());
            lines.extend(equations(
                values.iter().map(Expression::to_string).collect(),
            ));
        }
        lines.extend((!free.is_empty()).then(|| format!("  free: {}", free.join(", "))));
        lines.extend(self.attraction.clone().map(|conditions| {
            match inequalities(conditions).as_str() {
                "true" => "  it attracts throughout".into(),
                "false" => "  its Jacobian shows it attracting nowhere".into(),
                conditions => format!("  it attracts where {conditions}"),
            }
        }));
        if let Some(member) = &self.reached {
            let shown = species
                .iter()
                .zip(member)
                .filter(|pair| free.is_empty() || free.contains(&spell(pair.0)));
            lines.push(format!(
                "  the initial state reaches {}",
                Vec::from_iter(shown.map(|(name, value)| format!(
                    "{} = {}",
                    spell(name),
                    value.text(digits)
                )))
                .join(", ")
            ));
        }
        trimmed(&Vec::from_iter(lines.iter().map(|line| printable(line))))
    }

    fn json(&self, digits: u32) -> Value {
        let species = self.network().species();
        let mut record = json!({
            "state": object(species, texts(&self.concentrations(), digits)),
            "dimension": self.dimension,
            "positive": self.is_positive(),
            "stability": self.stability_name(),
            "unstable_directions": self.stability.map(|stability| stability.unstable_directions),
            "certainty": self.certainty.name(),
        });
        let (conditions, branches) = (self.condition_texts(digits), self.other_branches());
        let optional = [
            (
                "production",
                self.production()
                    .ok()
                    .map(|rates| rates_object(&rates, digits)),
            ),
            (
                "conditions",
                (!conditions.is_empty()).then(|| json!(conditions)),
            ),
            (
                "other_branches",
                (!branches.is_empty()).then(|| {
                    branches
                        .iter()
                        .map(|values| object(species, values.iter().map(Expression::to_string)))
                        .collect()
                }),
            ),
            ("implicit", self.is_implicit().then_some(true.into())),
            (
                "free",
                (self.dimension > 0)
                    .then(|| self.free_species().iter().map(Symbol::spelling).collect()),
            ),
            (
                "stable_when",
                self.attraction
                    .clone()
                    .map(|conditions| inequalities(conditions).into()),
            ),
            (
                "reached",
                self.reached
                    .as_ref()
                    .map(|member| object(species, texts(member, digits))),
            ),
        ];
        for (name, value) in optional
            .into_iter()
            .filter_map(|(name, value)| Some((name, value?)))
        {
            record[name] = value;
        }
        record
    }
}

impl Answer {
    pub fn headline(&self) -> String {
        if self.is_reached {
            let proof = if self
                .states
                .iter()
                .all(|state| state.certainty > Certainty::Numeric)
            {
                "proved to exist"
            } else {
                "found numerically"
            };
            return format!("the state that is reached, {proof}");
        }
        let count = self
            .states
            .iter()
            .filter(|state| state.dimension > 0)
            .count();
        let points = counted(self.states.len() - count, "steady state");
        let families = format!(
            "{count} {} of steady states",
            if count == 1 { "family" } else { "families" }
        );
        let found = match (count < self.states.len(), count > 0) {
            (false, false) => "no steady state".into(),
            (true, false) => points,
            (false, true) => families,
            (true, true) => format!("{points} and {families}"),
        };
        let is_numeric = self
            .states
            .iter()
            .all(|state| state.certainty == Certainty::Numeric);
        let proof = match self.certainty {
            Certainty::Proved => "proved complete",
            Certainty::Probable => "proved complete, with a step confirmed at random primes",
            Certainty::Numeric if self.is_interior_complete => {
                "proved complete where no species has died out"
            }
            Certainty::Numeric if is_numeric => "found numerically: there may be others",
            Certainty::Numeric => "found so far: there may be others",
        };
        format!("{found}, {proof}")
    }

    /// A column for each state that is a point, and a paragraph for each formula.
    fn sections(&self, drift: Option<&Drift>, digits: u32) -> Vec<String> {
        let (points, formulas): (Vec<_>, Vec<_>) = self
            .states
            .iter()
            .zip(1..)
            .partition(|(state, _)| state.is_number());
        let growth = |state: &SteadyState| {
            Vec::from_iter(
                drift
                    .and_then(|drift| drift.growth(state).ok())
                    .into_iter()
                    .flatten()
                    .map(|(name, rate)| (format!("{}'", name.spelling()), rate.text(digits))),
            )
        };
        let column = |(state, number): (&SteadyState, usize)| {
            let values = state
                .network()
                .species()
                .iter()
                .map(Symbol::spelling)
                .zip(texts(&state.concentrations(), digits));
            [(String::new(), format!("state {number}"))]
                .into_iter()
                .chain(values)
                .chain(growth(state))
                .chain([("stability".into(), state.verdict())])
                .collect()
        };
        let mut sections = side_by_side(points.into_iter().map(column));
        for (state, number) in formulas {
            let rates = growth(state)
                .into_iter()
                .map(|(name, rate)| format!("\n  {} = {rate}", printable(&name)));
            sections.push(
                [state.paragraph(&format!("state {number}"), Symbol::spelling, digits)]
                    .into_iter()
                    .chain(rates)
                    .collect(),
            );
        }
        sections
    }

    pub fn table(&self, digits: u32) -> String {
        [
            vec![self.headline()],
            super::surface_table::sections(self, digits)
                .unwrap_or_else(|| self.sections(None, digits)),
        ]
        .concat()
        .join("\n\n")
    }
}

impl Report<'_> {
    pub fn json(&self, notes: &[String]) -> Value {
        let mut report = json!({
            "model": self.model,
            "species": Vec::from_iter(self.network.species().iter().map(Symbol::spelling)),
            "conservation_laws": self.network.laws().len(),
            "complete": self.answer.is_complete(),
            "interior_complete": self.answer.is_interior_complete,
            "certainty": self.answer.certainty.name(),
            "notes": notes,
            "steady_states": Vec::from_iter(self.answer.states.iter().map(|state| state.json(self.digits))),
        });
        if let Some((drift, answer)) = self.drifting {
            let record = |state: &SteadyState| {
                let mut record = state.json(self.digits);
                record["growth"] = drift
                    .growth(state)
                    .map_or(Value::Null, |rates| rates_object(&rates, self.digits));
                record
            };
            report["drifting_states"] = answer.states.iter().map(record).collect();
            report["drifting_complete"] = answer.is_complete().into();
        }
        report
    }

    /// The notes are not in it.
    pub fn table(&self) -> String {
        let laws = counted(self.network.laws().len(), "conservation law");
        let mut sections = vec![format!(
            "{}: {} species, {laws}\n{}",
            printable(self.model),
            self.network.species().len(),
            self.answer.table(self.digits)
        )];
        if let Some((drift, answer)) = self
            .drifting
            .filter(|drifting| !drifting.1.states.is_empty())
        {
            sections.push(format!(
                "apart from the species that act on no rate: {}",
                answer.headline()
            ));
            sections.extend(answer.sections(Some(drift), self.digits));
        }
        sections.join("\n\n")
    }
}

/// Columns of labelled cells, in as many tables as their widths need. All have the same labels.
pub(super) fn side_by_side(columns: impl Iterator<Item = Vec<(String, String)>>) -> Vec<String> {
    let (mut sections, mut lines) = (Vec::new(), Vec::<String>::new());
    for cells in columns {
        let (labels, column): (Vec<String>, Vec<String>) = cells
            .into_iter()
            .map(|(label, cell)| (printable(&label), cell))
            .unzip();
        let column = padded(column);
        if lines
            .first()
            .is_none_or(|line| line.width() + column[0].width() > TABLE_WIDTH)
        {
            sections.push(trimmed(&std::mem::replace(&mut lines, padded(labels))));
        }
        lines
            .iter_mut()
            .zip(column)
            .for_each(|(line, cell)| line.push_str(&cell));
    }
    sections.push(trimmed(&lines));
    sections.retain(|section| !section.is_empty());
    sections
}

fn padded(cells: Vec<String>) -> Vec<String> {
    let width = cells.iter().map(|cell| cell.width()).max().unwrap_or(0) + 3;
    cells
        .into_iter()
        .map(|cell| format!("{cell}{}", " ".repeat(width - cell.width())))
        .collect()
}

fn trimmed(lines: &[String]) -> String {
    lines
        .iter()
        .map(|line| line.trim_end())
        .collect::<Vec<_>>()
        .join("\n")
}
