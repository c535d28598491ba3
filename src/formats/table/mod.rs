//! Tables of numbers as spreadsheets save them: a header of names, perhaps below a title, and a row for each condition.

mod numbers;
#[cfg(test)]
mod tests;

use crate::algebra::arith::Rational;
use crate::control::{Error, Result, checkpoint, note};
use crate::kinetics::{Condition, Network};
use crate::symbolic::expression::Symbol;
use numbers::readings;

pub const MAX_CELLS: usize = 2_000_000;

const DELIMITERS: [u8; 4] = *b"\t;,|";

/// What stands in a cell that was not measured.
const BLANKS: [&str; 6] = ["", "na", "n/a", "#n/a", "nan", "-"];

pub struct Table {
    /// With the cell of each, such as `B3`.
    pub columns: Vec<(Symbol, String)>,
    pub rows: Vec<Vec<Option<Rational>>>,
}

/// A row that is not empty, without its last empty cells.
struct Line {
    number: u64,
    cells: Vec<String>,
}

fn cell_name(column: usize, row: u64) -> String {
    let (mut letters, mut rest) = (String::new(), column + 1);
    while rest > 0 {
        letters.insert(0, char::from(b'A' + ((rest - 1) % 26) as u8));
        rest = (rest - 1) / 26;
    }
    format!("{letters}{row}")
}

fn in_cell(cell: &str, cause: impl std::fmt::Display) -> Error {
    Error::invalid(format!("cell {cell}: {cause}"))
}

fn shown(text: &str) -> String {
    text.chars()
        .take(40)
        .flat_map(|letter| {
            if letter.is_control() {
                vec![' ']
            } else {
                vec![letter]
            }
        })
        .collect()
}

fn lines(text: &str, delimiter: u8) -> Result<Vec<Line>> {
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(delimiter)
        .from_reader(text.as_bytes());
    let (mut lines, mut count, mut place) = (Vec::new(), 0, (0, 1));
    for record in reader.records() {
        checkpoint();
        let record = record.map_err(|error| Error::invalid(error.to_string()))?;
        let mut cells = Vec::from_iter(record.iter().map(|cell| cell.trim().to_owned()));
        cells.truncate(
            cells
                .iter()
                .rposition(|cell| !cell.is_empty())
                .map_or(0, |last| last + 1),
        );
        // The reader's position lies before the empty lines that it has skipped.
        let start = text.len()
            - text[record.position().map_or(0, |own| own.byte() as usize)..]
                .trim_start_matches('\n')
                .len();
        place = (
            start,
            place.1 + text[place.0..start].matches('\n').count() as u64,
        );
        count += cells.len();
        if count > MAX_CELLS {
            return Err(Error::too_large(format!(
                "a table has at most {MAX_CELLS} cells: split it"
            )));
        }
        lines.extend(
            cells
                .first()
                .is_some_and(|first| !first.starts_with('#') || is_blank(first))
                .then_some(Line {
                    number: place.1,
                    cells,
                }),
        );
    }
    Ok(lines)
}

fn is_blank(cell: &str) -> bool {
    BLANKS.iter().any(|blank| cell.eq_ignore_ascii_case(blank))
}

impl Line {
    fn has_number(&self) -> bool {
        self.cells
            .iter()
            .any(|cell| readings(cell).iter().any(Option::is_some))
    }
}

/// The header and what follows it. The header is the widest line of words that stands right above a number.
fn below_title(mut lines: Vec<Line>) -> Option<Vec<Line>> {
    let places = (1..lines.len())
        .filter(|&place| !lines[place - 1].has_number() && lines[place].has_number());
    let header = places.min_by_key(|&place| std::cmp::Reverse(lines[place - 1].cells.len()))? - 1;
    Some(lines.split_off(header))
}

impl Table {
    pub fn read(text: &str) -> Result<Self> {
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        let mut best: Option<(u8, Vec<Line>)> = None;
        let merit = |lines: &[Line]| {
            (
                lines[0].cells.len(),
                lines
                    .iter()
                    .all(|line| line.cells.len() <= lines[0].cells.len()),
            )
        };
        for delimiter in DELIMITERS
            .into_iter()
            .filter(|delimiter| *delimiter == b'\t' || text.as_bytes().contains(delimiter))
        {
            if let Some(lines) = below_title(lines(&text, delimiter)?).filter(|lines| {
                best.as_ref()
                    .is_none_or(|best| merit(lines) > merit(&best.1))
            }) {
                best = Some((delimiter, lines));
            }
        }
        let (delimiter, lines) = best.ok_or_else(|| {
            Error::invalid("a table needs a row of names, and below it rows of numbers")
        })?;
        let (header, body) = (&lines[0], &lines[1..]);
        let cells = |column: usize| {
            body.iter().filter_map(move |line| {
                Some((
                    line.cells.get(column).filter(|cell| !is_blank(cell))?,
                    line.number,
                ))
            })
        };
        let (mut columns, mut places) = (Vec::<(Symbol, String)>::new(), Vec::new());
        for column in 0..lines.iter().map(|line| line.cells.len()).max().unwrap_or(0) {
            let (name, cell) = (
                header
                    .cells
                    .get(column)
                    .map_or("", |name| name.trim_start_matches('\'')),
                cell_name(column, header.number),
            );
            match cells(column).next() {
                None => {}
                // Pandas and R number the rows in a first column without a name.
                Some(_) if name.is_empty() && column == 0 => {
                    note(format!("cell {cell} is empty, so its column is left out"))
                }
                Some((text, row)) if name.is_empty() => {
                    return Err(in_cell(
                        &cell_name(column, row),
                        format!("`{}` stands in a column without a name", shown(text)),
                    ));
                }
                _ if cells(column).all(|(text, _)| text.starts_with(char::is_alphabetic)) => {
                    note(format!(
                        "cell {cell}: the column `{}` holds no numbers, and is left out",
                        shown(name)
                    ))
                }
                _ if columns.iter().any(|known| known.0.name() == name) => {
                    return Err(in_cell(
                        &cell,
                        format!("there is already a column `{}`", shown(name)),
                    ));
                }
                _ => {
                    columns.push((Symbol::new(name), cell));
                    places.push(column);
                }
            }
        }
        // A number such as 1,250 is read as the others show, or else as goes with the delimiter.
        let mut is_shown = [false; 2];
        for (text, _) in places.iter().flat_map(|column| cells(*column)) {
            let own = readings(text);
            (0..2)
                .for_each(|mark| is_shown[mark] |= own[mark].is_some() && own[1 - mark].is_none());
        }
        let usual = usize::from(delimiter == b';');
        let number = |line: &Line, column: usize| {
            let Some(text) = line.cells.get(column).filter(|cell| !is_blank(cell)) else {
                return Ok(None);
            };
            let refuse = |cause: String| {
                Err(in_cell(
                    &cell_name(column, line.number),
                    format!("`{}` {cause}", shown(text)),
                ))
            };
            match (readings(text), usize::from(text.contains(','))) {
                ([Some(point), Some(comma)], own) if point != comma => {
                    match !is_shown[1 - own] && (is_shown[own] || own == usual) {
                        true => Ok(Some(if own == 0 { point } else { comma })),
                        false => refuse(format!(
                            "is ambiguous: it may be {} or {}; write it without a mark for thousands, or with a fourth decimal",
                            text.replace(',', "."),
                            text.replace([',', '.'], "")
                        )),
                    }
                }
                ([Some(value), _] | [_, Some(value)], _) => Ok(Some(value)),
                _ => refuse("is no number".into()),
            }
        };
        let rows = body
            .iter()
            .map(|line| places.iter().map(|column| number(line, *column)).collect())
            .collect::<Result<Vec<Vec<_>>>>()?;
        Ok(Self {
            columns,
            rows: rows
                .into_iter()
                .filter(|row| row.iter().any(Option::is_some))
                .collect(),
        })
    }

    /// Gives each column the name that it has in the network.
    pub fn adapt_to(&mut self, network: &Network) -> Result<()> {
        self.columns.iter_mut().try_for_each(|(name, cell)| {
            network
                .column_name(name)
                .map(|own| *name = own)
                .map_err(|error| in_cell(cell, error))
        })
    }

    /// An empty cell sets nothing.
    pub fn conditions(self) -> Vec<Condition> {
        self.rows
            .into_iter()
            .map(|row| {
                self.columns
                    .iter()
                    .zip(row)
                    .filter_map(|(column, value)| Some((column.0.clone(), value?.into())))
                    .collect()
            })
            .collect()
    }
}
