//! The steady states of a model, as a table for people and as a line of JSON for programs.

use serde_json::{Map, Value, json};
use unicode_width::UnicodeWidthStr;

use crate::control::{Result, counted};
use crate::kinetics::{Network, Stability, SteadyState};
use crate::symbolic::expression::{Expression, Symbol};

/// States are set side by side up to this many columns.
const TABLE_WIDTH: usize = 100;

#[derive(Clone, Debug, Default)]
pub struct ReportedState {
    /// Decimals, or formulas in the parameters and free species.
    pub values: Vec<String>,
    pub dimension: usize,
    pub positive: bool,
    pub stability: Option<Stability>,
    /// Inequalities under which the formulas hold.
    pub conditions: Vec<String>,
    /// The values on the other sheets of a family.
    pub other_branches: Vec<Vec<String>>,
}

#[derive(Clone, Debug)]
pub struct Report {
    pub model: String,
    pub species: Vec<String>,
    pub conservation_laws: usize,
    /// Whether the states are proved to be all the nonnegative ones.
    pub complete: bool,
    pub notes: Vec<String>,
    pub states: Vec<ReportedState>,
}

pub fn stability_name(stability: Option<Stability>) -> &'static str {
    stability.map_or("undecided", Stability::name)
}

impl ReportedState {
    pub fn new(state: &SteadyState, digits: u32) -> Result<Self> {
        let texts = |values: &Vec<Expression>| values.iter().map(Expression::to_string).collect();
        Ok(Self {
            values: state.texts(digits)?,
            dimension: state.dimension,
            positive: state.positive,
            stability: state.stability,
            conditions: state
                .conditions()?
                .iter()
                .map(|(value, comparison)| format!("{value} {comparison} 0"))
                .collect(),
            other_branches: state.other_branches()?.iter().map(texts).collect(),
        })
    }

    /// With the number of unstable directions, if there are several.
    pub fn verdict(&self) -> String {
        match self.stability {
            Some(Stability {
                unstable_directions: count @ 2..,
                ..
            }) => format!("unstable ({count})"),
            stability => stability_name(stability).into(),
        }
    }

    /// One line for each species.
    pub fn paragraph(&self, species: &[String], title: &str) -> String {
        let kind = if self.dimension == 0 {
            String::new()
        } else {
            format!(", a family of dimension {}", self.dimension)
        };
        let equations = |values: &[String]| {
            species
                .iter()
                .zip(values)
                .map(|(name, value)| format!("  {name} = {value}"))
                .collect::<Vec<_>>()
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
        lines.extend(equations(&self.values));
        lines.extend(
            (!self.conditions.is_empty())
                .then(|| format!("  where {}", self.conditions.join(" and "))),
        );
        for values in &self.other_branches {
            lines.push("or".into());
            lines.extend(equations(values));
        }
        trimmed(&lines.iter().map(|line| printable(line)).collect::<Vec<_>>())
    }

    pub fn is_number(&self) -> bool {
        self.dimension == 0 && self.values.iter().all(|value| value.parse::<f64>().is_ok())
    }
}

impl Report {
    pub fn new(
        model: &str,
        network: &Network,
        states: &[SteadyState],
        digits: u32,
    ) -> Result<Self> {
        Ok(Self {
            model: model.into(),
            species: network.species().iter().map(Symbol::spelling).collect(),
            conservation_laws: network.conservation_laws().len(),
            complete: true,
            notes: network.notes().to_vec(),
            states: states
                .iter()
                .map(|state| ReportedState::new(state, digits))
                .collect::<Result<_>>()?,
        })
    }

    pub fn json(&self) -> String {
        let named = |values: &Vec<String>| {
            Value::Object(
                self.species
                    .iter()
                    .cloned()
                    .zip(values.iter().cloned().map(Value::from))
                    .collect::<Map<_, _>>(),
            )
        };
        let record = |state: &ReportedState| {
            let mut record = json!({
                "state": named(&state.values),
                "dimension": state.dimension,
                "positive": state.positive,
                "stability": stability_name(state.stability),
                "unstable_directions": state.stability.map(|stability| stability.unstable_directions),
            });
            if !state.conditions.is_empty() {
                record["conditions"] = json!(state.conditions);
            }
            if !state.other_branches.is_empty() {
                record["other_branches"] = state.other_branches.iter().map(named).collect();
            }
            record
        };
        let report = json!({
            "model": self.model,
            "species": self.species,
            "conservation_laws": self.conservation_laws,
            "complete": self.complete,
            "notes": self.notes,
            "steady_states": self.states.iter().map(record).collect::<Vec<_>>(),
        });
        report.to_string()
    }

    /// A column for each state that is a point, and a paragraph for each formula. The notes are not in it.
    pub fn table(&self) -> String {
        let mut sections = vec![self.headline()];
        let (points, formulas): (Vec<_>, Vec<_>) = self
            .states
            .iter()
            .zip(1..)
            .partition(|(state, _)| state.is_number());
        let labels = ["".into()]
            .into_iter()
            .chain(self.species.iter().map(|name| printable(name)))
            .chain(["stability".into()]);
        let labels = padded(labels.collect());
        let mut lines = labels.clone();
        for (state, number) in points {
            let column = padded(
                [format!("state {number}")]
                    .into_iter()
                    .chain(state.values.iter().cloned())
                    .chain([state.verdict()])
                    .collect(),
            );
            if lines != labels && lines[0].width() + column[0].width() > TABLE_WIDTH {
                sections.push(trimmed(&std::mem::replace(&mut lines, labels.clone())));
            }
            lines
                .iter_mut()
                .zip(column)
                .for_each(|(line, cell)| line.push_str(&cell));
        }
        sections.extend((lines != labels).then(|| trimmed(&lines)));
        sections.extend(
            formulas
                .into_iter()
                .map(|(state, number)| state.paragraph(&self.species, &format!("state {number}"))),
        );
        sections.join("\n\n")
    }

    fn headline(&self) -> String {
        let families = self
            .states
            .iter()
            .filter(|state| state.dimension > 0)
            .count();
        let points = counted(self.states.len() - families, "steady state");
        let families = format!(
            "{families} {} of steady states",
            if families == 1 { "family" } else { "families" }
        );
        let found = match (
            self.states.iter().any(|state| state.dimension == 0),
            self.states.iter().any(|state| state.dimension > 0),
        ) {
            (false, false) => "no steady state".into(),
            (true, false) => points,
            (false, true) => families,
            (true, true) => format!("{points} and {families}"),
        };
        let proof = if self.complete {
            "proved complete"
        } else {
            "found numerically: there may be others"
        };
        format!(
            "{}: {} species, {}\n{found}, {proof}",
            printable(&self.model),
            self.species.len(),
            counted(self.conservation_laws, "conservation law")
        )
    }
}

/// A name from a file must not steer the terminal.
fn printable(text: &str) -> String {
    text.chars()
        .map(|letter| {
            if letter.is_control() {
                letter.escape_default().to_string()
            } else {
                letter.to_string()
            }
        })
        .collect()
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
