//! Numbers as spreadsheets write them, with either mark for the decimal point and the other between thousands.

use crate::algebra::arith::Rational;

/// Larger exponents are no measurements, and would fill the memory.
const MAX_EXPONENT: u64 = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    Point,
    Comma,
}

impl DecimalMark {
    pub const BOTH: [Self; 2] = [Self::Point, Self::Comma];

    /// The value of the text, if this is its decimal mark.
    pub fn read(self, text: &str) -> Option<Rational> {
        let (mark, other) = if self == Self::Point {
            ('.', ',')
        } else {
            (',', '.')
        };
        let text = text.replace('−', "-");
        let (text, shift) = text
            .strip_suffix('%')
            .map_or((&text[..], 0), |rest| (rest.trim_end(), -2));
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let exponent = exponent
            .parse::<i64>()
            .ok()
            .filter(|exponent| exponent.unsigned_abs() <= MAX_EXPONENT)?;
        let unsigned = mantissa.strip_prefix(['-', '+']).unwrap_or(mantissa);
        let (whole, fraction) = unsigned.split_once(mark).unwrap_or((unsigned, ""));
        let groups = Vec::from_iter(whole.split([other, ' ', '\u{a0}', '\u{202f}', '\'', '’']));
        let is_grouped = (1..=3).contains(&groups[0].len())
            && !groups[0].starts_with('0')
            && groups[1..].iter().all(|group| group.len() == 3)
            && !text.contains(['e', 'E']);
        let digits = groups.concat() + fraction;
        (digits.bytes().all(|digit| digit.is_ascii_digit())
            && !digits.is_empty()
            && (groups.len() == 1 || is_grouped))
            .then_some(())?;
        let value = digits.parse::<Rational>().ok()?
            * Rational::from(10).pow(exponent + shift - fraction.len() as i64);
        Some(if mantissa.starts_with('-') {
            -value
        } else {
            value
        })
    }
}

/// What the text is with a decimal point, and with a decimal comma.
pub fn readings(text: &str) -> [Option<Rational>; 2] {
    DecimalMark::BOTH.map(|mark| mark.read(text))
}
