//! LaTeX, for math mode.

use super::{Markup, Style, Written};
use crate::algebra::arith::real::Decimal;
use crate::symbolic::expression::symbol::stem_and_number;
use crate::symbolic::expression::{Function, Symbol};

const GREEK_LETTERS: &str = "alpha α beta β gamma γ delta δ epsilon ε zeta ζ eta η theta θ iota ι \
    kappa κ lambda λ mu μ nu ν xi ξ pi π rho ρ sigma σ tau τ upsilon υ phi φ chi χ psi ψ omega ω \
    Gamma Γ Delta Δ Theta Θ Lambda Λ Xi Ξ Sigma Σ Phi Φ Psi Ψ Omega Ω";

pub struct Latex;

fn word(name: &str) -> String {
    let letters: Vec<&str> = GREEK_LETTERS.split_whitespace().collect();
    if let Some(pair) = letters.chunks(2).find(|pair| pair.contains(&name)) {
        return format!("\\{}", pair[0]);
    }
    let escaped = name.chars().map(|letter| match letter {
        '\\' => "\\backslash{}".into(),
        '^' => "\\hat{}".into(),
        '~' => "\\sim{}".into(),
        '_' | '{' | '}' | '#' | '$' | '%' | '&' | ' ' => format!("\\{letter}"),
        _ => letter.to_string(),
    });
    match escaped.collect::<String>() {
        single if single.chars().count() == 1 => single,
        several => format!("\\mathit{{{several}}}"),
    }
}

impl Markup for Latex {
    fn name(&self, symbol: &Symbol) -> String {
        let (stem, number) = match stem_and_number(symbol.name()) {
            ("", _) => (symbol.name(), ""),
            parts => parts,
        };
        let indices = symbol
            .indices()
            .iter()
            .map(|index| index.latex(Style::default()));
        let number = Some(number.to_string()).filter(|number| !number.is_empty());
        let subscripts: Vec<String> = number.into_iter().chain(indices).collect();
        let name = match subscripts.is_empty() {
            true => word(stem),
            false => format!("{}_{{{}}}", word(stem), subscripts.join(",")),
        };
        match symbol.order() {
            0 => name,
            order => format!("{{{name}{}}}", "'".repeat(order as usize)),
        }
    }

    fn pi(&self) -> &'static str {
        "\\pi"
    }

    fn infinity(&self) -> &'static str {
        "\\infty"
    }

    fn imaginary_unit(&self) -> &'static str {
        "\\mathrm{i}"
    }

    fn decimal(&self, decimal: &Decimal) -> String {
        let text = decimal.to_string();
        match text.split_once('e') {
            Some((mantissa, exponent)) => format!("{mantissa} \\cdot 10^{{{exponent}}}"),
            None => text,
        }
    }

    fn brackets(&self, inner: &str) -> String {
        format!("\\left({inner}\\right)")
    }

    fn product(&self, factors: &[String]) -> String {
        let mut product = factors[0].clone();
        for factor in &factors[1..] {
            let is_number = factor.starts_with(|first: char| first.is_ascii_digit());
            product += if is_number { " \\cdot " } else { " " };
            product += factor;
        }
        product
    }

    fn quotient(&self, top: &Written, bottom: &Written) -> String {
        format!("\\frac{{{}}}{{{}}}", top.text, bottom.text)
    }

    fn power(&self, base: &str, exponent: &Written) -> String {
        format!("{base}^{{{}}}", exponent.text)
    }

    fn square_root(&self, base: &str) -> String {
        format!("\\sqrt{{{base}}}")
    }

    fn application(&self, function: &Function, arguments: &[String]) -> String {
        let (name, inner) = (function.name(), arguments.join(", "));
        let head = match function {
            Function::Abs => return format!("\\left|{inner}\\right|"),
            Function::Conjugate => return format!("\\overline{{{inner}}}"),
            Function::Floor => return format!("\\left\\lfloor {inner}\\right\\rfloor"),
            Function::Ceil => return format!("\\left\\lceil {inner}\\right\\rceil"),
            Function::Named(symbol) => self.name(symbol),
            Function::Sign
            | Function::Round
            | Function::Re
            | Function::Im
            | Function::Power
            | Function::Case(_) => {
                format!("\\operatorname{{{name}}}")
            }
            _ => format!("\\{name}"),
        };
        head + &self.brackets(&inner)
    }
}
