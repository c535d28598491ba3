//! Files of polynomial systems, in the formats of msolve and PHCpack.
//!
//! An msolve file has a line of unknowns, a line with the characteristic, and polynomials separated by
//! commas. A PHCpack file has a line with the number of equations and perhaps of unknowns, and then
//! polynomials that each end in a semicolon; published files go on with free text.

mod parser;
#[cfg(test)]
mod tests;

use super::text::at_line;
use crate::algebra::arith::Integer;
use crate::algebra::factor::integer::is_prime;
use crate::algebra::poly::Polynomial;
use crate::control::{Error, Result};
use parser::{Names, Parser, is_name};

#[derive(Clone, Debug, PartialEq)]
pub struct System {
    pub variables: Vec<String>,
    /// A prime.
    pub modulus: Option<Integer>,
    /// Without denominators. The imaginary unit is the variable after the unknowns.
    pub polynomials: Vec<Polynomial>,
}

/// A line that is neither blank nor a comment.
struct Line<'a> {
    number: usize,
    text: &'a str,
    /// The offset of the next line.
    end: usize,
}

fn lines(text: &str) -> impl Iterator<Item = Line<'_>> {
    let mut end = 0;
    let line = move |(line, number): (&'_ str, usize)| {
        end += line.len();
        (
            number,
            end - line.len(),
            line.find('#').unwrap_or(line.len()),
            end,
        )
    };
    let spans = text.split_inclusive('\n').zip(1..).map(line);
    spans
        .map(|(number, start, length, end)| Line {
            number,
            text: text[start..][..length].trim(),
            end,
        })
        .filter(|line| !line.text.is_empty())
}

/// The names in a list that may end in a comma.
fn listed(line: &str) -> impl Iterator<Item = &str> {
    line.trim_end_matches(',').split(',').map(str::trim)
}

fn counts(line: &str) -> Option<Vec<usize>> {
    line.split_whitespace()
        .map(|word| word.parse().ok())
        .collect::<Option<Vec<_>>>()
        .filter(|counts| counts.len() <= 2)
}

/// Whether the text begins as a system does.
pub fn recognise(text: &str) -> bool {
    lines(text).next().is_some_and(|first| {
        counts(first.text).is_some()
            || listed(first.text).all(is_name)
                && lines(text).nth(1).is_some_and(|second| {
                    counts(second.text).is_some() || second.text.parse::<Integer>().is_ok()
                })
    })
}

/// Tells the two formats apart by the first line.
pub fn read(text: &str) -> Result<System> {
    let first = lines(text)
        .next()
        .ok_or_else(|| Error::invalid("the file is empty"))?;
    match counts(first.text) {
        Some(counts) => read_phcpack(text, &first, &counts),
        None => read_msolve(text, &first),
    }
}

fn read_msolve(text: &str, first: &Line) -> Result<System> {
    let mut names = Names::default();
    for name in listed(first.text) {
        if !is_name(name) {
            let shown: String = name.chars().take(40).collect();
            return Err(at_line(
                first.number,
                format!(
                    "`{shown}` is not a name: a system begins with its unknowns, separated by commas \
                     (msolve), or with the number of its equations (PHCpack)"
                ),
            ));
        }
        if !names.insert(name) {
            return Err(at_line(
                first.number,
                format!("the unknown `{name}` is listed twice"),
            ));
        }
    }
    let expected = |number| at_line(number, "expected the characteristic: 0 or a prime");
    let second = lines(text)
        .nth(1)
        .ok_or_else(|| expected(first.number + 1))?;
    let characteristic: Integer = second
        .text
        .trim_end_matches(',')
        .parse()
        .map_err(|_| expected(second.number))?;
    let modulus = Some(characteristic).filter(|characteristic| !characteristic.is_zero());
    if let Some(modulus) = modulus
        .as_ref()
        .filter(|modulus| modulus.is_negative() || !is_prime(modulus))
    {
        return Err(at_line(
            second.number,
            format!("the characteristic {modulus} is not a prime"),
        ));
    }
    let mut parser = Parser::closed(text, second.end, names, modulus.clone());
    let mut polynomials = Vec::new();
    while !parser.is_at_end() {
        polynomials.push(parser.equation()?);
        if !parser.tokens.eat(",") && !parser.tokens.eat(";") && !parser.is_at_end() {
            return Err(parser
                .tokens
                .expected("an operator, or a comma between polynomials"));
        }
    }
    if polynomials.is_empty() {
        return Err(at_line(
            second.number,
            "no polynomial follows the characteristic",
        ));
    }
    Ok(System {
        variables: parser.into_names(),
        modulus,
        polynomials,
    })
}

fn read_phcpack(text: &str, first: &Line, counts: &[usize]) -> Result<System> {
    let (equations, unknowns) = (counts[0], counts[counts.len() - 1]);
    let mut parser = Parser::open(text, first.end, unknowns);
    let mut polynomials = Vec::new();
    while polynomials.len() < equations {
        if parser.is_at_end() {
            return Err(at_line(
                first.number,
                format!(
                    "{equations} equations are announced, but {} follow",
                    polynomials.len()
                ),
            ));
        }
        polynomials.push(parser.equation()?);
        if !parser.tokens.eat(";") {
            return Err(parser
                .tokens
                .expected("an operator, or the semicolon that ends a polynomial"));
        }
    }
    if parser.has_another_equation() {
        return Err(at_line(
            first.number,
            format!("{equations} equations are announced, but more follow"),
        ));
    }
    let variables = parser.into_names();
    if variables.len() != unknowns {
        let (found, names) = (variables.len(), variables.join(", "));
        return Err(at_line(
            first.number,
            format!(
                "{unknowns} unknowns are expected, but the equations have {found} ({names}): \
                 this line should read `{equations} {found}`"
            ),
        ));
    }
    Ok(System {
        variables,
        modulus: None,
        polynomials,
    })
}

impl System {
    pub fn is_complex(&self) -> bool {
        self.polynomials
            .iter()
            .any(|polynomial| polynomial.contains(self.variables.len()))
    }

    /// The text of an msolve file, for a system that is not complex.
    pub fn to_msolve(&self) -> Result<String> {
        if let Some(name) = self.variables.iter().find(|name| !is_name(name)) {
            return Err(Error::invalid(format!(
                "`{name}` cannot be a name in an msolve file"
            )));
        }
        let polynomials: Vec<String> = self
            .polynomials
            .iter()
            .map(|polynomial| self.spell(polynomial))
            .collect();
        let body = if polynomials.is_empty() {
            "0".into()
        } else {
            polynomials.join(",\n")
        };
        Ok(format!(
            "{}\n{}\n{body}\n",
            self.variables.join(","),
            self.modulus.clone().unwrap_or_default()
        ))
    }

    fn spell(&self, polynomial: &Polynomial) -> String {
        let power = |(variable, exponent): (usize, u32)| match exponent {
            1 => self.variables[variable].clone(),
            _ => format!("{}^{exponent}", self.variables[variable]),
        };
        let mut text = String::new();
        for (monomial, coefficient) in polynomial.terms() {
            let number = Some(coefficient.abs()).filter(|size| !size.is_one() || monomial.is_one());
            let factors: Vec<String> = number
                .iter()
                .map(Integer::to_string)
                .chain(monomial.powers().map(power))
                .collect();
            text += if coefficient.is_negative() { "-" } else { "+" };
            text += &factors.join("*");
        }
        if text.is_empty() {
            "0".into()
        } else {
            text.trim_start_matches('+').into()
        }
    }
}
