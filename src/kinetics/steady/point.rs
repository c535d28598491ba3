//! One steady state with numeric constants, as balls of any precision and, if it can be, exactly.

use std::sync::{Arc, OnceLock};

use super::evident_signs::EvidentSigns;
use super::reduction::Case;
use super::refinement::SimpleRoot;
use super::scalars::{Balls, Ordered};
use super::signs::Presence;
use crate::algebra::arith::Sign;
use crate::algebra::arith::real::Ball;
use crate::algebra::poly::Polynomial;
use crate::algebra::roots::{Algebraic, Algebraics};
use crate::symbolic::expression::{Expression, Notation};

/// Signs are first sought in balls of these precisions. What stays open is nearly always exactly zero.
const SIGN_PRECISIONS: [u64; 2] = [128, 1024];

/// In a number field of higher degree, arithmetic swells. Values are then left as formulas in those of the core.
const MAX_FIELD_DEGREE: usize = 12;

pub enum Point {
    Solved(SolvedPoint),
    Isolated(SimpleRoot),
}

/// A solution of a case's core, from which the other unknowns follow.
pub struct SolvedPoint {
    case: Arc<Case>,
    core: Vec<(usize, Algebraic)>,
    /// The number of complex solutions of the core.
    degree: usize,
    /// `None` inside if a pivot vanishes.
    exact: OnceLock<Option<Vec<Algebraic>>>,
}

impl SolvedPoint {
    /// `None` unless the solution extends to a point of the case where no denominator vanishes.
    pub fn new(
        case: Arc<Case>,
        core: Vec<(usize, Algebraic)>,
        degree: usize,
        denominators: &[Polynomial],
    ) -> Option<Self> {
        let point = Self {
            case,
            core,
            degree,
            exact: OnceLock::new(),
        };
        let by_balls = |precision| {
            point.is_admissible(&Balls(precision), point.balls(precision), denominators)
        };
        let exactly =
            || point.is_admissible(&Algebraics, point.exact().map(<[_]>::to_vec), denominators);
        SIGN_PRECISIONS
            .into_iter()
            .find_map(by_balls)
            .or_else(exactly)?
            .then_some(point)
    }

    fn is_admissible<F: Ordered>(
        &self,
        field: &F,
        values: Option<Vec<F::Element>>,
        denominators: &[Polynomial],
    ) -> Option<bool> {
        let Some(values) = values else {
            return Some(false);
        };
        let fits = |(value, presence): (&F::Element, &Presence)| {
            field.sign(value).map(|sign| {
                sign == Sign::Positive || (sign == Sign::Zero && *presence != Presence::Positive)
            })
        };
        let is_nonzero = |denominator| {
            field
                .sign(&field.polynomial(denominator, &values))
                .map(|sign| sign != Sign::Zero)
        };
        let mut verdict = Some(true);
        for answer in values
            .iter()
            .zip(&self.case.support.0)
            .map(fits)
            .chain(denominators.iter().map(is_nonzero))
        {
            match answer {
                Some(false) => return answer,
                None => verdict = None,
                Some(true) => {}
            }
        }
        verdict
    }

    fn extend<F: Ordered>(
        &self,
        field: &F,
        convert: impl Fn(&Algebraic) -> F::Element,
    ) -> Option<Vec<F::Element>> {
        let mut values = vec![field.zero(); self.case.support.unknowns()];
        for (unknown, value) in &self.core {
            values[*unknown] = convert(value);
        }
        self.case.substitute_back(field, values)
    }

    fn balls(&self, precision: u64) -> Option<Vec<Ball>> {
        let enclose = |value: &Algebraic| value.real_enclosure(precision).with_precision(precision);
        match self.exact.get() {
            Some(exact) => Some(exact.as_ref()?.iter().map(enclose).collect()),
            None => self.extend(&Balls(precision), enclose),
        }
    }

    fn exact(&self) -> Option<&[Algebraic]> {
        let simplest = |value: &Algebraic| {
            value
                .to_rational()
                .map_or_else(|| value.clone(), Algebraic::from)
        };
        let zero_if_so = |value: Algebraic| {
            if value.is_zero() {
                Algebraic::default()
            } else {
                value
            }
        };
        self.exact
            .get_or_init(|| {
                Some(
                    self.extend(&Algebraics, simplest)?
                        .into_iter()
                        .map(zero_if_so)
                        .collect(),
                )
            })
            .as_deref()
    }
}

impl Point {
    /// Of every unknown. One that is zero is exactly so.
    pub fn balls(&self, precision: u64) -> Vec<Ball> {
        match self {
            Self::Solved(point) => point
                .balls(precision)
                .expect("an admissible point has no vanishing pivot"),
            Self::Isolated(root) => root.balls(precision),
        }
    }

    pub fn exact(&self) -> Option<&[Algebraic]> {
        match self {
            Self::Solved(point) => point.exact(),
            Self::Isolated(_) => None,
        }
    }

    /// The exact values, as numbers of the language.
    pub fn expressions(&self) -> Option<Vec<Expression>> {
        let Self::Solved(point) = self else {
            return None;
        };
        let number = |value: &Algebraic| Expression::algebraic(value.clone(), Notation::Decimal);
        if point.degree <= MAX_FIELD_DEGREE || point.exact.get().is_some() {
            return Some(point.exact()?.iter().map(number).collect());
        }
        point.extend(&EvidentSigns::default(), number)
    }

    /// Whether the polynomial is proved to be zero here.
    pub fn is_zero_of(&self, polynomial: &Polynomial) -> bool {
        let precision = SIGN_PRECISIONS[0];
        match Balls(precision)
            .polynomial(polynomial, &self.balls(precision))
            .sign()
        {
            Some(sign) => sign == Sign::Zero,
            None => self
                .exact()
                .is_some_and(|values| Algebraics.polynomial(polynomial, values).is_zero()),
        }
    }
}
