//! Comma-separated values, after RFC 4180.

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
