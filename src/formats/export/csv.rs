//! Comma-separated values, after RFC 4180.

#[derive(Clone)]
pub enum Cell {
    Number(String),
    Text(String),
}

impl Cell {
    fn spelt(&self) -> String {
        let text = match self {
            Self::Number(digits) => return digits.clone(),
            // A spreadsheet would run such a text as a formula.
            Self::Text(text) if text.trim_start().starts_with(['=', '+', '-', '@']) => {
                format!("'{text}")
            }
            Self::Text(text) => text.clone(),
        };
        match text.contains([',', ';', '"', '\n', '\r', '\t']) {
            true => format!("\"{}\"", text.replace('"', "\"\"")),
            false => text,
        }
    }
}

pub fn write(rows: &[Vec<Cell>]) -> String {
    let line = |row: &Vec<Cell>| row.iter().map(Cell::spelt).collect::<Vec<_>>().join(",") + "\n";
    rows.iter().map(line).collect()
}

/// With at most so many digits, and no more than a double has.
pub fn double(value: f64, digits: u32) -> String {
    let rounded: f64 = format!("{value:.*e}", digits.clamp(1, 17) as usize - 1)
        .parse()
        .unwrap_or(value);
    match rounded.abs() {
        0.0 => "0".into(),
        1e-5..1e15 => rounded.to_string(),
        _ => format!("{rounded:e}"),
    }
}
