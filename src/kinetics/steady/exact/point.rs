//! One steady state with numeric constants: exact, with balls that cost far less.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::evident_signs::EvidentSigns;
use super::reduction::Case;
use super::signs::Presence;
use crate::algebra::arith::Sign;
use crate::algebra::arith::real::Ball;
use crate::algebra::poly::Polynomial;
use crate::algebra::roots::{Algebraic, Algebraics};
use crate::kinetics::steady::scalars::{Balls, Ordered};
use crate::numerics::graph::Formula;
use crate::symbolic::expression::{Expression, Notation};
use crate::symbolic::written::{ExactNumber, ExactSource};

/// Signs are first sought in balls of these precisions. What stays open is nearly always exactly zero.
const SIGN_PRECISIONS: [u64; 2] = [128, 1024];

/// In a number field of higher degree, arithmetic swells. Values are then left as formulas in those of the core.
const MAX_FIELD_DEGREE: usize = 12;

/// A solution of a case's core, from which the other unknowns follow.
pub struct Point {
    case: Arc<Case>,
    core: Vec<(usize, Algebraic)>,
    /// The number of complex solutions of the core.
    degree: usize,
    /// `None` inside if a pivot vanishes.
    exact: OnceLock<Option<Vec<Algebraic>>>,
    expressions: OnceLock<Option<Vec<Expression>>>,
    /// The best balls so far, after their precision.
    enclosed: Mutex<(u64, Vec<Ball>)>,
}

impl Point {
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
            expressions: OnceLock::new(),
            enclosed: Mutex::default(),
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
    /// Whether the polynomial is zero here.
    pub fn is_zero_of(&self, polynomial: &Polynomial) -> bool {
        let field = Balls(SIGN_PRECISIONS[0]);
        match self
            .balls(field.0)
            .and_then(|balls| field.polynomial(polynomial, &balls).sign())
        {
            Some(sign) => sign == Sign::Zero,
            None => self
                .exact()
                .is_some_and(|values| Algebraics.polynomial(polynomial, values).is_zero()),
        }
    }

    /// The first so many unknowns, as constants of the graph.
    pub fn formulas(self, count: usize) -> Vec<Formula> {
        if self
            .core
            .iter()
            .all(|entry| entry.1.known_rational().is_some())
        {
            self.exact();
        }
        let (source, balls) = (Arc::new(self), SIGN_PRECISIONS[0]);
        let value = |index: usize| match source
            .exact
            .get()
            .and_then(|values| values.as_ref()?[index].known_rational())
        {
            Some(value) => value.clone().into(),
            None if source.ball(index, balls).is_some_and(|ball| ball.is_zero()) => Formula::zero(),
            None => Formula::leaf(ExactNumber {
                source: source.clone(),
                index,
            }),
        };
        (0..count).map(value).collect()
    }
}

impl ExactSource for Point {
    fn ball(&self, index: usize, precision: u64) -> Option<Ball> {
        let known = || self.enclosed.lock().unwrap_or_else(PoisonError::into_inner);
        if known().0 < precision {
            let balls = self.balls(precision)?;
            *known() = (precision, balls);
        }
        Some(known().1[index].clone())
    }

    fn algebraic(&self, index: usize) -> Option<Algebraic> {
        Some(self.exact()?[index].clone())
    }

    fn expression(&self, index: usize) -> Option<Expression> {
        let number = |value: &Algebraic| Expression::algebraic(value.clone(), Notation::Decimal);
        let all = || match self.degree <= MAX_FIELD_DEGREE || self.exact.get().is_some() {
            true => Some(self.exact()?.iter().map(number).collect()),
            false => self.extend(&EvidentSigns::default(), number),
        };
        Some(self.expressions.get_or_init(all).as_ref()?[index].clone())
    }
}
