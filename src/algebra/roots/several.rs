//! Polynomial expressions in several algebraic numbers at once.
//!
//! Their generators become the coordinates of one point. Conjugate generators get successive divided
//! differences of their minimal polynomial (Cauchy's modules), so that reduction alone evaluates
//! whatever is symmetric in all the roots.

use std::sync::Arc;

use super::algebraic::Generator;
use super::point::pseudo_divide;
use super::{Algebraic, Algebraics, Coordinate, Point};
use crate::algebra::arith::{Integer, Rational};
use crate::algebra::poly::{Fraction, Polynomial};

/// One norm of up to this degree is quickly factored. Beyond it the terms are added one by one, which
/// gains from any relations among the generators.
const MAX_NORM_DEGREE: f64 = 400.0;

/// Some numbers as functions of their distinct generators.
pub(super) struct Presentation {
    generators: Vec<Arc<Generator>>,
    pub values: Vec<Fraction>,
}

fn distinct_generators(numbers: &[Algebraic]) -> Vec<Arc<Generator>> {
    let mut distinct: Vec<Arc<Generator>> = Vec::new();
    for generator in numbers.iter().filter_map(Algebraic::generator) {
        if !distinct.iter().any(|known| known.equals(generator)) {
            distinct.push(generator.clone());
        }
    }
    distinct
}

impl Presentation {
    pub fn new(numbers: &[Algebraic]) -> Self {
        let generators = distinct_generators(numbers);
        let value = |number: &Algebraic| {
            let variable = number
                .generator()
                .and_then(|own| generators.iter().position(|known| known.equals(own)));
            let quotient = number.quotient();
            let [numerator, denominator] = [quotient.numerator, quotient.denominator]
                .map(|part| Polynomial::from_univariate(&part, variable.unwrap_or(0)));
            Fraction::new(numerator, denominator)
        };
        Self {
            values: numbers.iter().map(value).collect(),
            generators,
        }
    }

    /// For each generator, a polynomial with a constant leading coefficient in its variable.
    fn defining_polynomials(&self) -> Vec<Polynomial> {
        let mut polynomials: Vec<Polynomial> = Vec::new();
        for (variable, generator) in self.generators.iter().enumerate() {
            let minimal = generator.minimal().polynomial();
            let conjugate = self.generators[..variable]
                .iter()
                .rposition(|earlier| earlier.minimal().polynomial() == minimal);
            polynomials.push(conjugate.map_or_else(
                || Polynomial::from_univariate(minimal, variable),
                |earlier| {
                    let moved = polynomials[earlier]
                        .rename(|own| if own == earlier { variable } else { own });
                    let gap = Polynomial::variable(variable) - Polynomial::variable(earlier);
                    (moved - &polynomials[earlier])
                        .divide(&gap)
                        .unwrap_or_default()
                },
            ));
        }
        polynomials
    }

    pub fn point(&self) -> Point {
        let coordinates = self
            .defining_polynomials()
            .into_iter()
            .zip(&self.generators);
        coordinates.fold(Point::default(), |point, (polynomial, generator)| {
            point.extended(Coordinate::Root(
                polynomial.into(),
                generator.locator.clone(),
            ))
        })
    }

    fn substituted(&self, polynomial: &Polynomial) -> Fraction {
        let values: Vec<_> = self.values.iter().cloned().enumerate().collect();
        Fraction::from(polynomial.clone())
            .substitute(&values)
            .unwrap_or_default()
    }

    /// The value of a polynomial in the generators.
    fn value(&self, polynomial: &Polynomial) -> Algebraic {
        let (mut reduced, mut scale) = (polynomial.clone(), Integer::ONE);
        for (variable, defining) in self.defining_polynomials().iter().enumerate().rev() {
            if let Some(excess) = reduced
                .degree(variable)
                .checked_sub(defining.degree(variable))
            {
                scale *= &defining
                    .leading_in(variable)
                    .constant_term()
                    .pow(u64::from(excess) + 1);
                [_, reduced] = pseudo_divide(&reduced, defining, variable);
            }
        }
        let point = self.point();
        let degrees = (0..)
            .zip(point.coordinates())
            .map(|(variable, coordinate)| f64::from(coordinate.degree(variable)));
        let value = if reduced.variables().len() > 1 && degrees.product::<f64>() <= MAX_NORM_DEGREE
        {
            let norm = point.norm(&(Polynomial::variable(point.dimension()) - &reduced));
            Algebraic::root_near(&norm, &|bits| point.enclose(&reduced, bits))
        } else {
            term_by_term(
                &reduced,
                &self
                    .generators
                    .iter()
                    .map(Algebraic::of_generator)
                    .collect::<Vec<_>>(),
            )
        };
        value * Algebraic::from(Rational::new(1, scale))
    }
}

fn term_by_term(polynomial: &Polynomial, point: &[Algebraic]) -> Algebraic {
    polynomial.evaluate_in(&Algebraics, point, |value| value.clone().into())
}

pub fn value_at_point(polynomial: &Polynomial, point: &[Algebraic]) -> Algebraic {
    if distinct_generators(point).len() <= 1 {
        return term_by_term(polynomial, point);
    }
    let presentation = Presentation::new(point);
    let fraction = presentation.substituted(polynomial);
    presentation.value(fraction.numerator()) / presentation.value(fraction.denominator())
}

/// Far cheaper than the value itself, for it forms no field that holds all the numbers.
pub fn vanishes_at_point(polynomial: &Polynomial, point: &[Algebraic]) -> bool {
    if distinct_generators(point).len() <= 1 {
        return term_by_term(polynomial, point).is_zero();
    }
    let presentation = Presentation::new(point);
    presentation
        .point()
        .vanishes(presentation.substituted(polynomial).numerator())
}
