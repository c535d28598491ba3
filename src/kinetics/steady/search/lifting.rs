//! Balances as equations without denominators: each saturating factor `x/(K + x)` is an unknown.
//!
//! Its definition is written `K/x + 1 = 1/u`, in which `x` occurs once, so that bounds are sharp.

use std::collections::BTreeMap;

use super::relation::{Powers, Signomial, product, reciprocal};
use crate::algebra::arith::{Rational, Sign};
use crate::algebra::poly::{Fraction, Polynomial};
use crate::kinetics::network::Sparse;
use crate::kinetics::steady::signs::{common_sign, without_powers};

#[derive(Clone)]
pub struct Lifting {
    /// The original unknowns, then the new ones.
    pub unknowns: usize,
    pub fluxes: Vec<Signomial>,
    /// One equation for each new unknown.
    pub definitions: Vec<Signomial>,
    /// Equations that follow from the others.
    pub consequences: Vec<Signomial>,
    /// For each denominator, the new unknown of each numerator.
    quotients: BTreeMap<Polynomial, Vec<(Powers, usize)>>,
}

pub fn signomial(polynomial: &Polynomial) -> Signomial {
    let powers = |powers: &mut dyn Iterator<Item = (usize, u32)>| {
        powers
            .map(|(unknown, exponent)| (unknown, exponent as i32))
            .collect()
    };
    polynomial
        .terms()
        .map(|(monomial, coefficient)| (powers(&mut monomial.powers()), coefficient.clone().into()))
        .collect()
}

/// The primitive part of a flux's denominator, without the powers that divide it.
pub fn proper_denominator(flux: &Fraction) -> Polynomial {
    without_powers(
        &flux.denominator().primitive(),
        &flux.denominator().monomial_content(),
    )
}

impl Lifting {
    /// `negative` lists the denominators of mixed signs that are taken to be below zero.
    pub fn new(unknowns: usize, fluxes: &[Fraction], negative: &[&Polynomial]) -> Self {
        let mut lifting = Self {
            unknowns,
            fluxes: Vec::new(),
            definitions: Vec::new(),
            consequences: Vec::new(),
            quotients: BTreeMap::new(),
        };
        for flux in fluxes {
            let denominator = proper_denominator(flux);
            let (sign, denominator) = if negative.contains(&&denominator) {
                (Sign::Negative, -denominator)
            } else {
                (Sign::Positive, denominator)
            };
            let scale = Rational::new(sign as i64, flux.denominator().content());
            let content = flux.denominator().monomial_content();
            let divisor: Powers = content
                .iter()
                .map(|&(unknown, exponent)| (unknown, -(exponent as i32)))
                .collect();
            let mut sum = Signomial::new();
            let mut numerator = signomial(flux.numerator());
            if let Some(floor) = take_floor(&mut numerator, &denominator) {
                sum.insert(divisor.clone(), floor * &scale);
            }
            for (powers, coefficient) in numerator {
                let powers = product(&lifting.quotient(&powers, &denominator), &divisor);
                *sum.entry(powers).or_default() += &(coefficient * &scale);
            }
            lifting.fluxes.push(sum);
        }
        lifting.consequences = lifting.shared_denominators();
        lifting
    }

    /// `powers / denominator`, in the old unknowns and a new one.
    fn quotient(&mut self, powers: &Powers, denominator: &Polynomial) -> Powers {
        if denominator.is_constant() {
            return powers.clone();
        }
        let saturates = common_sign(denominator).is_some();
        let absorbed = |&(unknown, exponent): &(usize, i32)| {
            (unknown, exponent.min(denominator.degree(unknown) as i32))
        };
        let top: Powers = powers
            .iter()
            .map(absorbed)
            .filter(|power| saturates && power.1 > 0)
            .collect();
        let known = self.quotients.entry(denominator.clone()).or_default();
        let found = known
            .iter()
            .find(|entry| entry.0 == top)
            .map(|entry| entry.1);
        let unknown = found.unwrap_or_else(|| {
            let unknown = self.unknowns;
            self.unknowns += 1;
            known.push((top.clone(), unknown));
            let divided = signomial(denominator)
                .into_iter()
                .map(|(powers, value)| (product(&powers, &reciprocal(&top)), value));
            self.definitions.push(
                divided
                    .chain([(vec![(unknown, -1)], -Rational::ONE)])
                    .collect(),
            );
            unknown
        });
        product(&product(powers, &reciprocal(&top)), &[(unknown, 1)])
    }

    /// Quotients over one denominator are in the ratio of their numerators, and cannot all be small.
    fn shared_denominators(&self) -> Vec<Signomial> {
        let mut relations = Vec::new();
        for (denominator, quotients) in self.quotients.iter().filter(|entry| entry.1.len() > 1) {
            let inverse =
                |(top, unknown): &(Powers, usize)| product(&reciprocal(top), &[(*unknown, 1)]);
            for (index, quotient) in quotients.iter().enumerate() {
                let share = |powers: Powers| match quotients.iter().find(|other| other.0 == powers)
                {
                    Some((_, unknown)) => vec![(*unknown, 1)],
                    None => product(&powers, &inverse(quotient)),
                };
                let shares = signomial(denominator)
                    .into_iter()
                    .map(|(powers, value)| (share(powers), value));
                relations.push(shares.chain([(Powers::new(), -Rational::ONE)]).collect());
                if index > 0 {
                    relations.push(Signomial::from([
                        (inverse(quotient), Rational::ONE),
                        (inverse(&quotients[0]), -Rational::ONE),
                    ]));
                }
            }
        }
        relations
    }

    /// The same equations in other unknowns.
    pub fn transformed(&self, image: impl Fn(&Powers) -> Powers) -> Self {
        let mut lifting = self.clone();
        for sum in lifting
            .fluxes
            .iter_mut()
            .chain(&mut lifting.definitions)
            .chain(&mut lifting.consequences)
        {
            *sum = std::mem::take(sum)
                .into_iter()
                .map(|(powers, coefficient)| (image(&powers), coefficient))
                .collect();
        }
        lifting
    }

    pub fn combination(&self, row: &Sparse) -> Signomial {
        let mut sum = Signomial::new();
        for (flux, factor) in row {
            for (powers, coefficient) in &self.fluxes[*flux] {
                *sum.entry(powers.clone()).or_default() += &(coefficient * factor);
            }
        }
        sum
    }

    /// How much a flux varies about a point, if each unknown varies by the given fraction.
    pub fn variation(&self, flux: usize, point: &[f64], spread: &[f64]) -> f64 {
        let term = |(powers, coefficient): (&Powers, &Rational)| {
            let size = powers
                .iter()
                .fold(coefficient.to_f64().abs(), |size, &(unknown, exponent)| {
                    size * point[unknown].powi(exponent)
                });
            let spread: f64 = powers
                .iter()
                .map(|power| spread[power.0] * f64::from(power.1.abs()))
                .sum();
            size * spread
        };
        self.fluxes[flux].iter().map(term).sum()
    }
}

/// Takes out the basal rate: the largest multiple of the denominator that leaves no new negative term.
fn take_floor(numerator: &mut Signomial, denominator: &Polynomial) -> Option<Rational> {
    let divisor = signomial(denominator);
    let ratio = |(powers, value): (&Powers, &Rational)| {
        Some(numerator.get(powers)? / value).filter(Rational::is_positive)
    };
    let floor = divisor
        .iter()
        .map(ratio)
        .min()?
        .filter(|_| divisor.len() > 1)?;
    for (powers, value) in divisor {
        *numerator.entry(powers).or_default() -= &(value * &floor);
    }
    numerator.retain(|_, value| !value.is_zero());
    Some(floor)
}
