//! Walks an expression, and writes its terms and factors in one markup.

use super::markup::{Binding, Markup, Written};
use super::{Style, join_terms, order, reading_order};
use crate::algebra::arith::real::Decimal;
use crate::algebra::arith::{Integer, Rational};
use crate::algebra::poly::Polynomial;
use crate::control::checkpoint;
use crate::symbolic::expression::{Atom, Expression, Form, Function, Symbol};

pub struct Printer<'a> {
    pub markup: &'a dyn Markup,
    pub style: Style,
}

/// A polynomial divided by `scale`, with coefficients that are floats if there are `digits`.
struct Sum<'a> {
    atoms: &'a [Atom],
    polynomial: &'a Polynomial,
    scale: &'a Integer,
    digits: Option<u32>,
}

impl Printer<'_> {
    pub fn expression(&self, value: &Expression) -> Written {
        let quotient = match &value.form {
            Form::Number(number) => {
                return self.signed(self.term(number, value.digits, vec![]), number);
            }
            Form::Quotient(quotient) => quotient,
        };
        if let Some(digits) = self.style.digits
            && quotient.atoms.iter().any(Atom::is_decimal)
            && let Ok(float) = value.evalf(digits)
        {
            return self.expression(&float);
        }
        let [top, bottom] = quotient.parts();
        // Cardano's `u - p/u` reads better than `(u^2 - p)/u`.
        let is_bound = |variable: usize| {
            let atom = &quotient.atoms[variable];
            matches!(atom, Atom::Radical { .. }) && atom.as_free_radical().is_none()
        };
        if top.term_count() > 1
            && bottom.term_count() == 1
            && bottom.variables().into_iter().any(is_bound)
        {
            let terms = value
                .terms()
                .into_iter()
                .map(|term| self.expression(&term).text);
            return Written::new(join_terms(terms, " "), Binding::Sum);
        }
        let scale = match (value.digits, bottom.as_constant()) {
            (None, None) => &Integer::ONE,
            _ => &bottom.coefficients()[0],
        };
        let sum = |polynomial| {
            self.sum(&Sum {
                atoms: &quotient.atoms,
                polynomial,
                scale,
                digits: value.digits,
            })
        };
        if bottom.is_constant() {
            return sum(top);
        }
        // A sum that would start with a minus sign reads better with both parts negated.
        let flipped = [-top, -bottom];
        let (top, bottom) = match sum(bottom) {
            written if written.text.starts_with('-') => (sum(&flipped[0]), sum(&flipped[1])),
            written => (sum(top), written),
        };
        let is_one_term = quotient.fraction.numerator().term_count() == 1;
        match top.text.strip_prefix('-').filter(|_| is_one_term) {
            Some(magnitude) => {
                let top = Written::new(magnitude, Binding::Product);
                Written::new(
                    format!("-{}", self.markup.quotient(&top, &bottom)),
                    Binding::Sum,
                )
            }
            None => Written::new(self.markup.quotient(&top, &bottom), Binding::Product),
        }
    }

    fn signed(&self, magnitude: Written, coefficient: &Rational) -> Written {
        match coefficient.is_negative() {
            true => Written::new(format!("-{}", magnitude.text), Binding::Sum),
            false => magnitude,
        }
    }

    fn sum(&self, sum: &Sum) -> Written {
        let mut known: Vec<Option<Written>> = sum.atoms.iter().map(|_| None).collect();
        let mut whole: Option<Written> = None;
        for (powers, coefficient) in reading_order(sum.atoms, sum.polynomial) {
            checkpoint();
            let coefficient = Rational::new(coefficient.clone(), sum.scale.clone());
            let factors = self.factors(sum.atoms, &powers, &mut known);
            let term = self.term(&coefficient, sum.digits, factors);
            match &mut whole {
                None => whole = Some(self.signed(term, &coefficient)),
                Some(whole) => {
                    whole.text += if coefficient.is_negative() {
                        " - "
                    } else {
                        " + "
                    };
                    whole.text += &term.text;
                    whole.binding = Binding::Sum;
                }
            }
        }
        whole.unwrap_or_else(|| Written::new("0", Binding::Atom))
    }

    /// Without its sign.
    fn term(
        &self,
        coefficient: &Rational,
        digits: Option<u32>,
        mut factors: Vec<Written>,
    ) -> Written {
        let magnitude = coefficient.abs();
        let (leading, divisor) = match digits {
            Some(digits) => {
                let decimal = self
                    .markup
                    .decimal(&Decimal::from_rational(&magnitude, digits));
                (
                    Some(decimal).filter(|_| !magnitude.is_one() || factors.is_empty()),
                    None,
                )
            }
            None => {
                let is_needed = !magnitude.numerator().is_one() || factors.is_empty();
                let divisor = Some(magnitude.denominator()).filter(|value| !value.is_one());
                (
                    is_needed.then(|| magnitude.numerator().to_string()),
                    divisor,
                )
            }
        };
        factors.splice(0..0, leading.map(|text| Written::new(text, Binding::Atom)));
        let product = match factors.len() {
            1 => factors.remove(0),
            _ => {
                let texts: Vec<String> = factors.into_iter().map(|factor| factor.text).collect();
                Written::new(self.markup.product(&texts), Binding::Product)
            }
        };
        match divisor {
            None => product,
            Some(divisor) => {
                let divisor = Written::new(divisor.to_string(), Binding::Atom);
                Written::new(self.markup.quotient(&product, &divisor), Binding::Product)
            }
        }
    }

    /// Constants, `I`, parameters, unknowns, then the rest. Like roots of integers join, as in `sqrt(6)`.
    fn factors(
        &self,
        atoms: &[Atom],
        powers: &[(usize, u32)],
        known: &mut [Option<Written>],
    ) -> Vec<Written> {
        let mut radicands: std::collections::BTreeMap<Rational, Integer> = Default::default();
        let (mut constants, mut others, mut unit) = (Vec::new(), Vec::new(), None);
        let is_name = |atom: &Atom| atom.as_symbol().is_some() || atom.as_free_radical().is_some();
        let mut powers = powers.to_vec();
        powers.sort_by_key(|power| {
            (
                !is_name(&atoms[power.0]),
                order::looks_unknown(&atoms[power.0]),
            )
        });
        for (variable, exponent) in powers {
            let atom = &atoms[variable];
            let (base, exponent) = match atom {
                Atom::Radical { base, degree } => {
                    let exponent = Rational::new(exponent, *degree);
                    match base.as_integer() {
                        Some(value) if value.is_positive() => {
                            *radicands.entry(exponent).or_insert(Integer::ONE) *= value;
                            continue;
                        }
                        Some(_) if exponent == Rational::new(1, 2) => {
                            unit = Some(Written::new(self.markup.imaginary_unit(), Binding::Atom));
                            continue;
                        }
                        _ => (
                            known[variable].get_or_insert_with(|| self.expression(base)),
                            exponent,
                        ),
                    }
                }
                _ => (
                    known[variable].get_or_insert_with(|| self.atom(atom)),
                    exponent.into(),
                ),
            };
            let group = if atom.is_constant() {
                &mut constants
            } else {
                &mut others
            };
            group.push(self.power(base, &exponent));
        }
        let radicals = radicands.iter().map(|(exponent, base)| {
            self.power(&Written::new(base.to_string(), Binding::Atom), exponent)
        });
        radicals
            .chain(constants)
            .chain(unit)
            .chain(others)
            .collect()
    }

    fn power(&self, base: &Written, exponent: &Rational) -> Written {
        if exponent.is_one() {
            let binding = base.binding.max(Binding::Power);
            return Written::new(base.at_least(Binding::Power, self.markup), binding);
        }
        if *exponent == Rational::new(1, 2) {
            return Written::new(self.markup.square_root(&base.text), Binding::Atom);
        }
        let binding = exponent
            .as_integer()
            .map_or(Binding::Product, |_| Binding::Atom);
        self.raised(base, &Written::new(exponent.to_string(), binding))
    }

    fn raised(&self, base: &Written, exponent: &Written) -> Written {
        let base = base.at_least(Binding::Atom, self.markup);
        Written::new(self.markup.power(&base, exponent), Binding::Power)
    }

    fn root_of(&self, atom: &Atom, index: usize) -> String {
        let coefficients = atom.relation().unwrap_or_default();
        let polynomial = Expression::from_coefficients(&coefficients, &Symbol::of_roots().into());
        let arguments = [
            self.expression(&polynomial.numerator()).text,
            index.to_string(),
        ];
        self.markup
            .application(&Function::Named(Symbol::new("RootOf")), &arguments)
    }

    fn atom(&self, atom: &Atom) -> Written {
        let parts = || atom.parts().iter().map(|part| self.expression(part));
        let text = match atom {
            Atom::Symbol(symbol) => self.markup.name(symbol),
            Atom::Pi => self.markup.pi().into(),
            Atom::Infinity => self.markup.infinity().into(),
            Atom::Root(root) => self.root_of(atom, root.value.index()),
            Atom::Implicit { index, .. } => self.root_of(atom, *index),
            Atom::Radical { .. } => return self.expression(&atom.clone().into()),
            Atom::Application {
                function: Function::Power,
                arguments,
            } => {
                return self.raised(
                    &self.expression(&arguments[0]),
                    &self.expression(&arguments[1]),
                );
            }
            Atom::Application {
                function: function @ Function::Case(_),
                ..
            } => {
                let (mut arguments, mut rest) = (Vec::new(), Expression::from(atom.clone()));
                while let Some(Atom::Application {
                    function: Function::Case(comparison),
                    arguments: parts,
                }) = rest.as_atom()
                {
                    // A sum reads better with its negative terms on the right.
                    let (right, left): (Vec<_>, Vec<_>) = if parts[0].is_polynomial() {
                        parts[0].terms()
                    } else {
                        vec![parts[0].clone()]
                    }
                    .into_iter()
                    .partition(Expression::is_negative_looking);
                    let [left, right] = [Expression::sum(left), -Expression::sum(right)]
                        .map(|side| self.expression(&side).text);
                    arguments.extend([
                        format!("{left} {comparison} {right}"),
                        self.expression(&parts[1]).text,
                    ]);
                    rest = parts[2].clone();
                }
                arguments.push(self.expression(&rest).text);
                self.markup.application(function, &arguments)
            }
            Atom::Application { function, .. } => {
                let arguments: Vec<String> = parts().map(|part| part.text).collect();
                self.markup.application(function, &arguments)
            }
        };
        Written::new(text, Binding::Atom)
    }
}
