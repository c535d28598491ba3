//! A steady state, or a family of them, as the rest of the program sees it.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::eigenvalues::eigenvalues;
use super::evident_signs::EvidentSigns;
use super::formulas::{Branch, Condition, plain_roots};
use super::jacobian::blocks;
use super::point::Point;
use super::scalars::{Balls, Ordered};
use super::stability::{Stability, stability_at};
use super::system::System;
use crate::algebra::arith::Rational;
use crate::algebra::arith::real::{Ball, Decimal, bits_for_digits, precisions, round_decimal};
use crate::control::{Error, Result, note};
use crate::symbolic::expression::{Expression, matrix};

/// States are ordered by this many digits of each concentration.
const ORDER_DIGITS: u32 = 30;

/// A rate of a state that has no exact form is given as 0 if this many more bits do not show its sign.
const ZERO_RATE_BITS: u64 = 1024;

#[derive(Clone)]
pub struct SteadyState {
    pub dimension: usize,
    pub positive: bool,
    /// `None` where it is not decided; a note says why.
    pub stability: Option<Stability>,
    system: Arc<System>,
    location: Arc<Location>,
}

enum Location {
    Point(Point),
    /// One branch, or all those of a family.
    Formulas(Vec<Branch>),
}

impl SteadyState {
    pub(super) fn of_point(system: &Arc<System>, point: Point) -> Self {
        let positive = !point.balls(bits_for_digits(ORDER_DIGITS))[..system.species()]
            .iter()
            .any(Ball::is_zero);
        let stability = stability_at(system, &point);
        if stability.is_none() {
            note(
                "the stability of a state is undecided: a rate has no derivative there, or an eigenvalue seems to lie on the imaginary axis",
            );
        }
        Self {
            dimension: 0,
            positive,
            stability,
            system: system.clone(),
            location: Arc::new(Location::Point(point)),
        }
    }

    pub(super) fn of_branches(
        system: &Arc<System>,
        dimension: usize,
        branches: Vec<Branch>,
    ) -> Self {
        let positive = !branches[0].values[..system.species()]
            .iter()
            .any(Expression::is_zero);
        let stability = branches
            .iter()
            .map(|branch| branch.stability(system))
            .reduce(|a, b| a.filter(|_| a == b))
            .flatten();
        Self {
            dimension,
            positive,
            stability,
            system: system.clone(),
            location: Arc::new(Location::Formulas(branches)),
        }
    }

    /// Points come first, ascending; formulas are ordered by which species are absent.
    pub(super) fn order(&self) -> (usize, Vec<Rational>) {
        let key = match &*self.location {
            Location::Point(point) => self
                .rounded(point, ORDER_DIGITS)
                .iter()
                .map(Decimal::to_rational)
                .collect(),
            Location::Formulas(branches) => branches[0]
                .values
                .iter()
                .map(|value| i64::from(!value.is_zero()).into())
                .collect(),
        };
        (self.dimension, key)
    }

    fn rounded(&self, point: &Point, digits: u32) -> Vec<Decimal> {
        let mut known = BTreeMap::new();
        let round = |species: usize| {
            round_decimal(digits, |precision| {
                known
                    .entry(precision)
                    .or_insert_with(|| point.balls(precision))[species]
                    .clone()
            })
        };
        (0..self.system.species()).map(round).collect()
    }

    fn restored(&self, values: &[Expression]) -> Result<Vec<Expression>> {
        values
            .iter()
            .map(|value| self.system.restore(value))
            .collect()
    }

    /// Whether its concentrations are only known as decimals, each of whose digits is right.
    pub fn is_decimal(&self) -> bool {
        matches!(*self.location, Location::Point(Point::Isolated(_)))
    }

    /// Exact, or floats of these digits if it `is_decimal`.
    pub fn concentrations(&self, digits: u32) -> Result<Vec<Expression>> {
        let species = self.system.species();
        match &*self.location {
            Location::Formulas(branches) => self.restored(&branches[0].values[..species]),
            Location::Point(point) => Ok(match point.expressions() {
                Some(values) => values[..species].to_vec(),
                None => self
                    .rounded(point, digits)
                    .iter()
                    .map(|decimal| float(decimal, digits))
                    .collect(),
            }),
        }
    }

    /// Decimals for a point, and formulas otherwise.
    pub fn texts(&self, digits: u32) -> Result<Vec<String>> {
        let text = |value: &Expression| {
            Ok(if value.is_constant() {
                value.real_decimal(digits)?.to_string()
            } else {
                value.to_string()
            })
        };
        match &*self.location {
            Location::Point(point) => Ok(self
                .rounded(point, digits)
                .iter()
                .map(Decimal::to_string)
                .collect()),
            Location::Formulas(_) => self.concentrations(digits)?.iter().map(text).collect(),
        }
    }

    fn branches(&self) -> &[Branch] {
        match &*self.location {
            Location::Point(_) => &[],
            Location::Formulas(branches) => branches,
        }
    }

    /// The formulas are a state where all of these hold.
    pub fn conditions(&self) -> Result<Vec<Condition>> {
        let conditions = self
            .branches()
            .iter()
            .take(1)
            .flat_map(|branch| &branch.conditions);
        conditions
            .map(|(value, comparison)| Ok((self.system.restore(value)?, *comparison)))
            .collect()
    }

    /// The concentrations on the other sheets of a family whose formulas have roots.
    pub fn other_branches(&self) -> Result<Vec<Vec<Expression>>> {
        self.branches()
            .iter()
            .skip(1)
            .map(|branch| self.restored(&branch.values[..self.system.species()]))
            .collect()
    }

    /// The rate of each step.
    pub fn rates(&self, digits: u32) -> Result<Vec<Expression>> {
        let point = match &*self.location {
            Location::Formulas(branches) => {
                return self
                    .restored(&self.rates_in(&EvidentSigns::default(), &branches[0].values)?);
            }
            Location::Point(point) => point,
        };
        if let Some(values) = point.expressions() {
            return self.rates_in(&EvidentSigns::default(), &values);
        }
        let mut decimals = Vec::new();
        for precision in precisions(bits_for_digits(digits))
            .take_while(|precision| *precision <= 2 * (bits_for_digits(digits) + ZERO_RATE_BITS))
        {
            let balls = self.rates_in(&Balls(precision), &point.balls(precision))?;
            let nearest =
                |ball: &Ball| Decimal::from_rational(&ball.midpoint().to_rational(), digits);
            decimals = balls
                .iter()
                .map(|ball| {
                    if ball.contains_zero() {
                        Decimal::default()
                    } else {
                        nearest(ball)
                    }
                })
                .collect();
            if balls.iter().all(|ball| ball.decimal(digits).is_some()) {
                break;
            }
        }
        Ok(decimals
            .iter()
            .map(|decimal| float(decimal, digits))
            .collect())
    }

    fn rates_in<F: Ordered>(&self, field: &F, values: &[F::Element]) -> Result<Vec<F::Element>> {
        self.system
            .rates()
            .iter()
            .map(|rate| {
                field
                    .fraction(rate, values)
                    .ok_or_else(Error::division_by_zero)
            })
            .collect()
    }

    /// Within the stoichiometric class. There are none where a rate has no derivative.
    pub fn eigenvalues(&self, digits: u32) -> Result<Vec<Expression>> {
        let branch = match &*self.location {
            Location::Point(point) => return eigenvalues(&self.system, point, digits),
            Location::Formulas(branches) => &branches[0],
        };
        let mut values = Vec::new();
        for block in
            blocks(&EvidentSigns::default(), &self.system, &branch.values).unwrap_or_default()
        {
            let coefficients =
                matrix::characteristic(&block.matrix(&EvidentSigns::default()), None)?;
            values.extend(plain_roots(&coefficients)?);
        }
        self.restored(&values)
    }
}

fn float(decimal: &Decimal, digits: u32) -> Expression {
    if decimal.mantissa.is_zero() {
        Expression::zero()
    } else {
        Expression::float(decimal.to_rational(), digits)
    }
}
