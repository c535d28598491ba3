//! A stroke font, so that a PNG needs no font file.
//!
//! A glyph is a list of strokes, and a stroke a run of points of two hexadecimal digits, x and y.
//! The baseline is at y = 3, small letters reach to 10 and capitals to 13. A point after `~` is the
//! control point of a parabolic arc; between two of them the curve passes through their middle.

use super::figure::{Point, between};

const BASELINE: f64 = 3.0;
const UNITS_PER_SIZE: f64 = 14.5;
const LETTER_GAP: f64 = 2.6;
const ARC_SEGMENTS: u32 = 6;

/// What stands for a letter that the font lacks.
const BOX: &str = "030d6d6303";

fn glyph(letter: char) -> Option<&'static str> {
    Some(match letter {
        ' ' => "",
        'a' => "19~2a3a~6a6763 6737~07~0333~5365",
        'b' => "0d03 08~1a3a~6a~6333~1305",
        'c' => "69~5a3a~0a~0333~5364",
        'd' => "6d63 68~5a3a~0a~0333~5365",
        'e' => "0767~6a3a~0a~0333~5364",
        'f' => "4d~1d1b13 0a4a",
        'g' => "6a63~6030~1001 68~5a3a~0a~0333~5365",
        'h' => "0d03 08~1a3a~6a6763",
        'i' => "0a03 0d0d",
        'j' => "2a22~2000 2d2d",
        'k' => "0d03 5a05 2753",
        'l' => "0d05~0323",
        'm' => "0a03 08~1a2a~4a4843 48~5a6a~8a8883",
        'n' => "0a03 08~1a3a~6a6763",
        'o' => "3a~6a~6333~03~0a3a",
        'p' => "0a00 08~1a3a~6a~6333~1305",
        'q' => "6a60 68~5a3a~0a~0333~5365",
        'r' => "0a03 07~1a4a",
        's' => "69~5a3a~0a~07~66~6333~1304",
        't' => "1c15~1343 0a4a",
        'u' => "0a06~0333~5365 6a63",
        'v' => "0a336a",
        'w' => "0a2349638a",
        'x' => "0a63 036a",
        'y' => "0a33 6a21~1000",
        'z' => "0a6a0363",
        'A' => "034d83 1676",
        'B' => "030d3d~6d~683808 38~78~733303",
        'C' => "7b~6d4d~0d~0343~6375",
        'D' => "030d3d~7d~733303",
        'E' => "6d0d0363 0858",
        'F' => "6d0d03 0858",
        'G' => "7b~6d4d~0d~0343~73767848",
        'H' => "0d03 7d73 0878",
        'I' => "0d2d 1d13 0323",
        'J' => "4d46~4323~0305",
        'K' => "0d03 7d06 2873",
        'L' => "0d0363",
        'M' => "030d458d83",
        'N' => "030d737d",
        'O' => "4d~8d~8343~03~0d4d",
        'P' => "030d3d~7d~773707",
        'Q' => "4d~8d~8343~03~0d4d 5582",
        'R' => "030d3d~7d~773707 3773",
        'S' => "6c~5d3d~0d~09~77~7333~1304",
        'T' => "0d8d 4d43",
        'U' => "0d07~03~73777d",
        'V' => "0d438d",
        'W' => "0d235b83ad",
        'X' => "0d73 037d",
        'Y' => "0d488d 4843",
        'Z' => "0d7d0373",
        '0' => "3d~6d~6333~03~0d3d",
        '1' => "1b3d33 1353",
        '2' => "0b~1d3d~6d6a~68470363",
        '3' => "0c~1d3d~6d~6828 28~68~6333~1304",
        '4' => "535d0676",
        '5' => "6d1d08~2939~69~6333~1304",
        '6' => "5d~0d06~0333~63~6939~0906",
        '7' => "0d6d23",
        '8' => "38~68~6d3d~0d~0838~68~6333~03~0838",
        '9' => "13~636a~6d3d~0d~0737~676a",
        '!' => "0d06 0303",
        '"' => "0d0a 2d2a",
        '#' => "2d13 5d43 0a6a 0666",
        '$' => "6c~5d3d~0d~09~77~7333~1304 3f31",
        '%' => "138d 2d~4d~4929~09~0d2d 77~97~9373~53~5777",
        '&' => "731a~0d3d~5d~5a28~06~0333~5377",
        '\'' => "0d0a",
        '(' => "3e~0b~0431",
        ')' => "0e~3b~3401",
        '*' => "2d28 0c49 094c",
        '+' => "0767 3a34",
        ',' => "1401",
        '-' => "0747",
        '.' => "0303",
        '/' => "025d",
        ':' => "0303 0909",
        ';' => "1401 1919",
        '<' => "6a0764",
        '=' => "0969 0565",
        '>' => "0a6704",
        '?' => "0b~1d3d~6d~6a~3836 3333",
        '@' => "69~39~3555~6569~6585~98~9d4d~0d~0252",
        '[' => "2e0e0121",
        '\\' => "0d52",
        ']' => "0e2e2101",
        '^' => "093d69",
        '_' => "0161",
        '`' => "0d2b",
        '{' => "3e~1e1c19~1808~181713~1131",
        '|' => "0e01",
        '}' => "0e~2e2c29~2838~282723~2101",
        '~' => "07~29~4567",
        '°' => "1d~3d~3a1a~0a~0d1d",
        'α' => "7a~5333~03~0a3a~5a~6373",
        'β' => "000a~0d3d~6d~6929 29~69~6333~1305",
        'γ' => "0a346a 3430",
        'δ' => "5d2d~0d~0b3a~69~6333~03~0a3a",
        'ε' => "59~4a3a~0a~0737 37~07~0333~4354",
        'η' => "0a03 08~1a3a~6a6760",
        'θ' => "3d~6d~6333~03~0d3d 0868",
        'κ' => "0a03 5a06 2753",
        'λ' => "0d~2d3a63 3a03",
        'μ' => "0a00 06~0333~5365 6a63",
        'µ' => "0a00 06~0333~5365 6a63",
        'ν' => "0a33~676a",
        'π' => "0a7a 2a23 5a53",
        'ρ' => "0006~0a3a~6a~6333~1305",
        'σ' => "3a~6a~6333~03~0a3a 3a8a",
        'τ' => "0a6a 3a35~3353",
        'φ' => "3a~6a~6333~03~0a3a 3d30",
        'χ' => "0a60 006a",
        'ψ' => "0a07~03~63676a 3c30",
        'ω' => "1a~0807~0323~4347~4363~8387~887a",
        'Γ' => "6d0d03",
        'Δ' => "034d8303",
        _ => return None,
    })
}

pub fn has_glyph(letter: char) -> bool {
    glyph(letter).is_some()
}

fn flattened(stroke: &str) -> Vec<Point> {
    let (mut line, mut control): (Vec<Point>, Option<Point>) = (Vec::new(), None);
    let mut letters = stroke.chars().peekable();
    while letters.peek().is_some() {
        let is_control = letters.next_if_eq(&'~').is_some();
        let point = [(); 2].map(|()| {
            letters
                .next()
                .and_then(|c| c.to_digit(16))
                .map_or(0.0, f64::from)
        });
        match (line.last().copied(), control) {
            (Some(start), Some(control)) => {
                let end = if is_control {
                    between(control, point, 0.5)
                } else {
                    point
                };
                let shares =
                    (1..=ARC_SEGMENTS).map(|step| f64::from(step) / f64::from(ARC_SEGMENTS));
                line.extend(
                    shares
                        .map(|t| between(between(start, control, t), between(control, end, t), t)),
                );
            }
            _ if is_control => {}
            _ => line.push(point),
        }
        control = is_control.then_some(point);
    }
    line
}

/// The strokes of a text that starts at the origin, with y growing downwards; and its width.
pub fn strokes(text: &str, size: f64) -> (Vec<Vec<Point>>, f64) {
    let (mut lines, mut pen, unit) = (Vec::new(), 0.0, size / UNITS_PER_SIZE);
    for letter in text.chars() {
        let own: Vec<Vec<Point>> = glyph(letter)
            .unwrap_or(BOX)
            .split_whitespace()
            .map(flattened)
            .collect();
        let width = own
            .iter()
            .flatten()
            .map(|point| point[0])
            .reduce(f64::max)
            .unwrap_or(LETTER_GAP);
        let placed = |[x, y]: Point| [(pen + x) * unit, (BASELINE - y) * unit];
        lines.extend(
            own.into_iter()
                .map(|line| line.into_iter().map(placed).collect()),
        );
        pen += width + LETTER_GAP;
    }
    (lines, (pen - LETTER_GAP).max(0.0) * unit)
}

pub fn text_width(text: &str, size: f64) -> f64 {
    strokes(text, size).1
}
