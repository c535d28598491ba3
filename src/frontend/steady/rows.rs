//! The rows of a sweep as text.

use serde_json::{Map, Value, json};
use unicode_width::UnicodeWidthStr;

use crate::control::printable;
use crate::formats::export::csv::{self, Cell};
use crate::kinetics::studies::sweep::{Row, Sweep};
use crate::kinetics::{Quantity, Report};
use crate::symbolic::expression::Symbol;

/// People are shown no more species than these.
const MAX_SHOWN_SPECIES: usize = 6;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    /// An object for each condition.
    Json,
    Csv,
    /// For people.
    Columns,
}

pub struct Printer<'a> {
    pub sweep: &'a Sweep,
    pub model: &'a str,
    pub is_one_of_many: bool,
    /// Those that hold at every condition.
    pub notes: &'a [String],
    pub form: Form,
    pub digits: u32,
}

impl Printer<'_> {
    fn species(&self) -> &[Symbol] {
        let species = self.sweep.model.network.species();
        &species[..match self.form {
            Form::Columns if self.sweep.outputs.is_empty() => species.len().min(MAX_SHOWN_SPECIES),
            Form::Columns if species.len() > MAX_SHOWN_SPECIES => 0,
            _ => species.len(),
        }]
    }

    fn headings(&self) -> Vec<String> {
        let mut headings = Vec::from_iter(
            self.sweep
                .model
                .parameters
                .iter()
                .chain(self.species())
                .map(Symbol::spelling),
        );
        headings.push("stability".into());
        for output in &self.sweep.outputs {
            headings.push(if headings.contains(&output.name) {
                format!("output {}", output.name)
            } else {
                output.name.clone()
            });
        }
        headings
    }

    fn aligned(&self, cells: impl IntoIterator<Item = String>) -> String {
        let widths = self
            .headings()
            .into_iter()
            .map(|heading| heading.width().max(self.digits as usize + 6))
            .chain([0]);
        let padded = cells.into_iter().zip(widths).map(|(cell, width)| {
            format!(
                "{}{}",
                printable(&cell),
                " ".repeat(2 + width.saturating_sub(cell.width()))
            )
        });
        format!("{}\n", padded.collect::<String>().trim_end())
    }

    pub fn header(&self) -> String {
        let (shown, all) = (
            self.species().len(),
            self.sweep.model.network.species().len(),
        );
        match self.form {
            Form::Json => String::new(),
            Form::Csv => csv::write(&[self
                .is_one_of_many
                .then(|| "model".into())
                .into_iter()
                .chain(self.headings())
                .chain(["certainty", "note"].map(String::from))
                .map(Cell::Text)
                .collect()]),
            Form::Columns => {
                let part = if (1..all).contains(&shown) {
                    format!(": {shown} of {all} species; --csv gives all, and --output chooses")
                } else {
                    String::new()
                };
                format!(
                    "{}{part}\n{}",
                    printable(self.model),
                    self.aligned(self.headings())
                )
            }
        }
    }

    fn json(&self, row: &Row) -> Value {
        let mut record = match &row.result {
            Ok((answer, outputs)) => {
                let mut record = Report {
                    model: self.model,
                    network: &self.sweep.model.network,
                    answer,
                    drifting: None,
                    digits: self.digits,
                }
                .json(&[self.notes, &row.notes].concat());
                for (place, own) in outputs
                    .iter()
                    .enumerate()
                    .filter(|entry| !entry.1.is_empty())
                {
                    record["steady_states"][place]["outputs"] = self
                        .sweep
                        .outputs
                        .iter()
                        .zip(own)
                        .map(|(output, value)| {
                            (output.name.clone(), Value::from(value.text(self.digits)))
                        })
                        .collect::<Map<_, _>>()
                        .into();
                }
                record
            }
            Err(error) => json!({"model": self.model, "error": error.to_string()}),
        };
        record["at"] = row
            .at
            .iter()
            .map(|(name, value)| {
                (
                    name.spelling(),
                    Value::from(Quantity::Expanded(value.clone()).text(self.digits)),
                )
            })
            .collect::<Map<_, _>>()
            .into();
        record
    }

    /// The cells under the headings, and then the certainty and a note.
    fn cells(&self, row: &Row) -> Vec<Vec<Cell>> {
        let cell = |value: &Quantity| {
            if value.is_constant() {
                Cell::Number(value.text(self.digits))
            } else {
                Cell::Text(value.text(self.digits))
            }
        };
        let at = Vec::from_iter(
            self.sweep
                .model
                .values(&row.at)
                .into_iter()
                .map(|value| cell(&Quantity::Exact(value))),
        );
        let (species, text) = (self.species().len(), |text: &str| {
            Cell::Text(text.to_owned())
        });
        let blank = |verdict: &str, certainty: &str, note: &str| {
            vec![
                [
                    at.clone(),
                    vec![text(""); species],
                    vec![text(verdict)],
                    vec![text(""); self.sweep.outputs.len()],
                    vec![text(certainty), text(note)],
                ]
                .concat(),
            ]
        };
        match &row.result {
            Err(error) => blank("failed", "", &error.to_string()),
            Ok((answer, _)) if answer.states.is_empty() => {
                blank("none", answer.certainty.name(), "no steady state")
            }
            Ok((answer, outputs)) => answer
                .states
                .iter()
                .zip(outputs)
                .map(|(state, outputs)| {
                    let note = if state.dimension > 0 {
                        "a family of states"
                    } else if answer.is_complete() || answer.is_reached {
                        ""
                    } else {
                        "there may be other states"
                    };
                    let certainty = if answer.is_reached {
                        state.certainty
                    } else {
                        answer.certainty
                    };
                    at.iter()
                        .cloned()
                        .chain(state.concentrations()[..species].iter().map(cell))
                        .chain([text(state.stability_name())])
                        .chain(outputs.iter().map(cell))
                        .chain([text(certainty.name()), text(note)])
                        .collect()
                })
                .collect(),
        }
    }

    pub fn text(&self, row: &Row) -> String {
        if self.form == Form::Json {
            return format!("{}\n", self.json(row));
        }
        let mut rows = self.cells(row);
        if self.form == Form::Csv {
            rows.iter_mut()
                .filter(|_| self.is_one_of_many)
                .for_each(|cells| cells.insert(0, Cell::Text(self.model.to_owned())));
            return csv::write(&rows);
        }
        rows.into_iter()
            .map(|mut cells| {
                cells.remove(cells.len() - 2);
                self.aligned(
                    cells
                        .into_iter()
                        .map(|(Cell::Number(text) | Cell::Text(text))| text),
                )
            })
            .collect()
    }
}
