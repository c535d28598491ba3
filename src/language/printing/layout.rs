//! Fitting text to a terminal: wrapping at terms, summarising, and aligning tables.

use unicode_width::UnicodeWidthStr;

use crate::language::Style;

/// A result longer than this many lines is shown by its start and its end.
const MAX_LINES: usize = 40;
const FIRST_LINES: usize = 8;
const LAST_LINES: usize = 2;

const CONTINUATION: &str = "  ";
const COLUMN_GAP: &str = "  ";

/// The pieces of a one-line value: it may break before a sign or connective, and after a comma.
fn pieces(line: &str) -> Vec<&str> {
    let (mut pieces, mut start, mut quote, mut escaped) = (Vec::new(), 0, None, false);
    for (position, byte) in line.bytes().enumerate() {
        match (quote, byte) {
            _ if std::mem::take(&mut escaped) => {}
            (Some(b'"'), b'\\') => escaped = true,
            (Some(open), _) => quote = quote.filter(|_| byte != open),
            (None, b'"' | b'`') => quote = Some(byte),
            (None, b' ') => {
                let (before, after) = (&line[..position], &line[position + 1..]);
                if before.ends_with([',', ';'])
                    || ["+ ", "- ", "and ", "or "]
                        .iter()
                        .any(|word| after.starts_with(word))
                {
                    pieces.push(&line[start..position]);
                    start = position + 1;
                }
            }
            _ => {}
        }
    }
    pieces.push(&line[start..]);
    pieces
}

fn fill<'a>(pieces: impl IntoIterator<Item = &'a str>, width: usize, indent: &str) -> Vec<String> {
    let (mut lines, mut used) = (Vec::<String>::new(), 0);
    for piece in pieces {
        match lines.last_mut() {
            Some(line) if used + 1 + piece.width() <= width => {
                line.extend([" ", piece]);
                used += 1 + piece.width();
            }
            last => {
                let line = format!("{}{piece}", if last.is_some() { indent } else { "" });
                used = line.width();
                lines.push(line);
            }
        }
    }
    lines
}

/// Wraps prose at its spaces.
pub fn paragraph(text: &str, width: usize) -> Vec<String> {
    fill(text.split_whitespace(), width, "")
}

/// Wraps a one-line value at its terms, and summarises it if it is huge.
pub fn fit(line: &str, style: &Style) -> String {
    fit_sized(line, style, &format!("{} characters", line.chars().count()))
}

/// As `fit`, with `size` for how large the whole is.
pub fn fit_sized(line: &str, style: &Style, size: &str) -> String {
    let (screen, end) = (MAX_LINES * style.width, style.width.saturating_sub(8) / 2);
    let shorten = |line: String| match line.len() > screen {
        true => {
            let (head, tail) = (
                line.floor_char_boundary(end),
                line.ceil_char_boundary(line.len() - end),
            );
            format!(
                "{} ... {}\n{}",
                &line[..head],
                &line[tail..],
                omission(size)
            )
        }
        false => line,
    };
    summarise(
        fill(pieces(line), style.width, CONTINUATION)
            .into_iter()
            .map(shorten)
            .collect(),
        size,
    )
}

fn omission(size: &str) -> String {
    format!("{CONTINUATION}... {size} in all; lprint(%) shows everything ...")
}

pub fn summarise(mut lines: Vec<String>, size: &str) -> String {
    if lines.len() > MAX_LINES {
        lines.splice(FIRST_LINES..lines.len() - LAST_LINES, [omission(size)]);
    }
    lines.join("\n")
}

#[derive(Clone, Copy)]
pub enum Alignment {
    Left,
    Right,
}

/// Rows of cells as lines, with each column as wide as its widest cell.
pub fn aligned(rows: &[Vec<String>], alignment: Alignment) -> Vec<String> {
    let mut widths = vec![0; rows.iter().map(Vec::len).max().unwrap_or(0)];
    for row in rows {
        for (width, cell) in widths.iter_mut().zip(row) {
            *width = cell.width().max(*width);
        }
    }
    let pad = |(cell, width): (&String, &usize)| {
        let padding = " ".repeat(width - cell.width());
        match alignment {
            Alignment::Left => format!("{cell}{padding}"),
            Alignment::Right => format!("{padding}{cell}"),
        }
    };
    let line = |row: &Vec<String>| {
        row.iter()
            .zip(&widths)
            .map(pad)
            .collect::<Vec<_>>()
            .join(COLUMN_GAP)
            .trim_end()
            .to_string()
    };
    rows.iter().map(line).collect()
}

pub fn fits(lines: &[String], width: usize) -> bool {
    lines.iter().all(|line| line.width() <= width)
}

/// Puts `first` before the first line of `text`, and as many spaces before the others.
pub fn hanging(first: &str, text: &str) -> String {
    format!(
        "{first}{}",
        text.replace('\n', &format!("\n{}", " ".repeat(first.width())))
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    const NARROW: Style = Style {
        width: 16,
        digits: 10,
        color: false,
    };

    #[test]
    fn lines_break_between_terms_and_never_in_quotes() {
        assert_eq!(
            fit("x^10 + 10*x^9 - 45*x^8 + 1", &NARROW),
            "x^10 + 10*x^9\n  - 45*x^8 + 1"
        );
        assert_eq!(
            fit(r#"["a, b + c, \", d, e", 1]"#, &NARROW),
            "[\"a, b + c, \\\", d, e\",\n  1]"
        );
    }

    #[test]
    fn a_huge_value_keeps_its_ends_and_says_how_to_see_all() {
        let text = fit(
            &format!("first{} + last", " + 123456789*x".repeat(500)),
            &NARROW,
        );
        assert_eq!(text.lines().count(), FIRST_LINES + 1 + LAST_LINES);
        assert!(text.starts_with("first") && text.ends_with("last") && text.contains("lprint(%)"));
        assert_eq!(
            fit(&"7".repeat(5000), &NARROW).lines().next(),
            Some("7777 ... 7777")
        );
    }
}
