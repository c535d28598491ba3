//! Values as a terminal shows them: wrapped, aligned, or as tables and sentences.

use super::layout::{self, Alignment};
use super::print::counted;
use crate::language::evaluation::stack;
use crate::language::{Record, Value};

/// Narrower than this, wrapping makes text harder to read and not easier.
const LEAST_WIDTH: usize = 20;

/// A longer list of wide items is wrapped as one text, and not given a line for each.
const MAX_STACKED_ITEMS: usize = 200;

#[derive(Clone, Copy, Debug)]
pub struct Style {
    pub width: usize,
    pub digits: u32,
    pub color: bool,
}

impl Style {
    pub fn indented(&self, columns: usize) -> Self {
        Self {
            width: self.width.saturating_sub(columns).max(LEAST_WIDTH),
            ..*self
        }
    }
}

impl Value {
    pub fn readable(&self, style: &Style) -> String {
        stack::guard();
        match self {
            Self::Object(object) => object.readable(style),
            Self::Procedure(procedure) if !procedure.is_closure() => procedure.text().to_string(),
            Self::Record(record) => readable_record(self, record, style),
            Self::List(items) => {
                presented(items, style).unwrap_or_else(|| collection(self, ["[", "]"], style))
            }
            Self::Set(_) => collection(self, ["{", "}"], style),
            Self::Sequence(_) => collection(self, ["", ""], style),
            Self::Scalar(scalar) if scalar.term_count() > 1 => layout::fit_sized(
                &self.text(style.digits),
                style,
                &counted(scalar.term_count(), "term"),
            ),
            _ => layout::fit(&self.text(style.digits), style),
        }
    }

    /// Whether a table or sentences stand in for it, which LaTeX would not improve on.
    pub fn is_presented(&self) -> bool {
        match self {
            Self::Record(record) => record.description.is_some() || !record.row.is_empty(),
            Self::List(items) => {
                !items.is_empty()
                    && items
                        .iter()
                        .all(|item| matches!(item, Self::Record(_)) && item.is_presented())
            }
            _ => false,
        }
    }
}

fn readable_record(value: &Value, record: &Record, style: &Style) -> String {
    if let Some(description) = &record.description {
        return description.clone();
    }
    if !record.row.is_empty() {
        return cells(record, style);
    }
    let line = value.text(style.digits);
    if line.len() <= style.width {
        return line;
    }
    let field = |(name, value): (&str, Value)| {
        let label = format!("  {name} = ");
        layout::hanging(&label, &value.readable(&style.indented(label.len() + 1)))
    };
    format!(
        "record(\n{})",
        record.fields().map(field).collect::<Vec<_>>().join(",\n")
    )
}

/// One row, as a line for each heading.
fn cells(record: &Record, style: &Style) -> String {
    let margin = record
        .row
        .iter()
        .map(|cell| cell.0.chars().count())
        .max()
        .unwrap_or(0)
        + 2;
    let line = |(heading, cell): &(String, String)| {
        layout::hanging(
            &format!("{heading:margin$}"),
            &layout::fit(cell, &style.indented(margin)),
        )
    };
    record.row.iter().map(line).collect::<Vec<_>>().join("\n")
}

/// The headings and then the numbered rows of a list of records that all have the same headings.
pub fn table_of(items: &[Value]) -> Option<Vec<Vec<String>>> {
    let records = records(items)?;
    let headings = |record: &Record| {
        record
            .row
            .iter()
            .map(|cell| cell.0.clone())
            .collect::<Vec<_>>()
    };
    let first = headings(records.first()?);
    if first.is_empty() || records.iter().any(|record| headings(record) != first) {
        return None;
    }
    let row = |(record, number): (&&Record, usize)| {
        [number.to_string()]
            .into_iter()
            .chain(record.row.iter().map(|cell| cell.1.clone()))
            .collect()
    };
    let top = [String::new()].into_iter().chain(first).collect();
    Some(
        [top]
            .into_iter()
            .chain(records.iter().zip(1..).map(row))
            .collect(),
    )
}

fn records(items: &[Value]) -> Option<Vec<&Record>> {
    items
        .iter()
        .map(|item| {
            if let Value::Record(record) = item {
                Some(&**record)
            } else {
                None
            }
        })
        .collect()
}

/// A table, on its side if only that fits, or else the records one after another.
fn presented(items: &[Value], style: &Style) -> Option<String> {
    if let Some(rows) = table_of(items) {
        let columns: Vec<Vec<String>> = (0..rows[0].len())
            .map(|column| rows.iter().map(|row| row[column].clone()).collect())
            .collect();
        let mut tables = [rows, columns]
            .into_iter()
            .map(|cells| layout::aligned(&cells, Alignment::Left));
        if let Some(lines) = tables.find(|lines| layout::fits(lines, style.width)) {
            return Some(lines.join("\n"));
        }
    }
    if items.is_empty() || !items.iter().all(Value::is_presented) {
        return None;
    }
    let margin = items.len().to_string().len() + 2;
    let numbered = |(item, number): (&Value, usize)| {
        layout::hanging(
            &format!("{number:<margin$}"),
            &item.readable(&style.indented(margin)),
        )
    };
    records(items).map(|_| {
        items
            .iter()
            .zip(1..)
            .map(numbered)
            .collect::<Vec<_>>()
            .join("\n")
    })
}

/// On one line if it fits; short items fill lines, and long ones get a line each.
fn collection(value: &Value, [open, close]: [&str; 2], style: &Style) -> String {
    let (items, line) = (value.operands(), value.text(style.digits));
    let size = counted(items.len(), "item");
    let has_picture = items
        .iter()
        .any(|item| matches!(item, Value::Object(object) if object.svg().is_some()));
    let are_short = line.len() <= style.width || line.len() <= items.len() * style.width / 6;
    if !has_picture && (are_short || items.len() > MAX_STACKED_ITEMS) {
        return layout::fit_sized(&line, style, &size);
    }
    let inner = style.indented(open.len() + 1);
    let stacked = items
        .iter()
        .map(|item| item.readable(&inner))
        .collect::<Vec<_>>()
        .join(",\n");
    let text = layout::hanging(open, &stacked) + close;
    if has_picture {
        text
    } else {
        layout::summarise(text.lines().map(String::from).collect(), &size)
    }
}
