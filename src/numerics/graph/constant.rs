//! Enclosures and signs of constant formulas. Each node keeps the best that was asked of it.

use std::f64::consts::LN_10;
use std::sync::PoisonError;

use super::computed::Computed;
use super::{Arithmetic, Enclosures, Formula, Intervals, Node};
use crate::algebra::arith::Sign;
use crate::algebra::arith::real::{Ball, Decimal, bits_for_digits, precisions};
use crate::numerics::interval::{Extended, Interval};

const FIRST_PRECISION: u64 = 128;

/// No method decides whether a transcendental constant is zero, so the search for its sign ends here.
const LAST_PRECISION: u64 = 2048;

/// An interval that cancellation has made wider than this share of its size is made anew from balls.
const LOOSE_SHARE: f64 = 1e-12;
const USABLE_SHARE: f64 = 1e-9;

/// A faithful decimal comes from an interval that is at most this many units of its last digit wide.
const FAITHFUL_UNITS: f64 = 0.5;

/// A value that lies this many times closer to a tie than its digits need is taken to be on it.
const TIE_FACTOR: u64 = 4;

impl Formula {
    /// Undefined unless it is a constant that is proved to be a real number.
    pub fn interval(&self) -> Interval {
        if !self.is_constant() {
            return Interval::UNDEFINED;
        }
        *self.0.interval.get_or_init(|| {
            let is_tight = |range: &Interval| {
                range.is_zero() || (range.width() / range.magnitude()).to_f64() < LOOSE_SHARE
            };
            let first = match self.node() {
                Node::Number(value) => return value.into(),
                Node::Leaf(leaf) => leaf.interval(),
                node => Intervals.node(node, Self::interval),
            };
            if is_tight(&first) {
                return first;
            }
            let mut best = first;
            for precision in
                precisions(FIRST_PRECISION).take_while(|bits| *bits <= 4 * FIRST_PRECISION)
            {
                best = self
                    .enclosure(precision)
                    .map_or(best, |ball| (&ball).into());
                if is_tight(&best) {
                    break;
                }
            }
            best
        })
    }

    /// Like `interval`, but it spends nothing on the last few digits.
    pub fn quick_interval(&self) -> Interval {
        if !self.is_constant() {
            return Interval::UNDEFINED;
        }
        let first = match (self.0.interval.get(), self.node()) {
            (Some(known), _) => return *known,
            (None, Node::Leaf(leaf)) => leaf.interval(),
            (None, _) => return self.interval(),
        };
        if (first.width() / first.magnitude()).to_f64() < USABLE_SHARE {
            first
        } else {
            self.interval()
        }
    }

    /// Worked out at this precision or a higher one; `None` unless it is then seen to be a real number.
    pub fn enclosure(&self, precision: u64) -> Option<Ball> {
        let known = || self.0.ball.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(ball) = known()
            .as_ref()
            .filter(|ball| ball.precision() >= precision)
        {
            return Some(ball.with_precision(precision));
        }
        let ball = match self.node() {
            _ if !self.is_constant() => return None,
            Node::Leaf(leaf) => leaf.enclosure(precision),
            node => Enclosures(precision).node(node, |child| child.enclosure(precision)),
        };
        let ball = ball.filter(Ball::is_bounded)?.with_precision(precision);
        *known() = Some(Box::new(ball.clone()));
        Some(ball)
    }

    /// `None` unless it is a real constant whose sign enclosures show.
    pub fn sign(&self) -> Option<Sign> {
        if let Some(value) = self.as_number() {
            return Some(value.sign());
        }
        let range = Some(self.interval()).filter(|range| !range.is_undefined())?;
        let mut finer = precisions(8 * FIRST_PRECISION).take_while(|bits| *bits <= LAST_PRECISION);
        range
            .sign()
            .or_else(|| finer.find_map(|precision| self.enclosure(precision)?.sign()))
    }

    /// With no bound on its error; not a number unless it is a real constant.
    pub fn to_f64(&self) -> f64 {
        match self.node() {
            Node::Number(value) => {
                match [value.numerator(), value.denominator()].map(|part| part.bits()) {
                    [..=53, ..=53] => value.numerator().to_f64() / value.denominator().to_f64(),
                    _ => value.to_f64(),
                }
            }
            _ if self.quick_interval().is_bounded() => self.quick_interval().middle().to_f64(),
            node => super::Doubles.node(node, Self::to_f64),
        }
    }

    /// Correctly rounded. A value that no enclosure tells from zero, or from a tie, is taken to be there.
    pub fn decimal(&self, digits: u32) -> Option<Decimal> {
        if let Some(value) = self.as_number() {
            return Some(Decimal::from_rational(value, digits));
        }
        let bits = bits_for_digits(digits);
        let range = self.quick_interval();
        let is_faithful = self.as_leaf::<Computed>().is_some();
        let unit = || {
            Extended::exp(
                ((range.magnitude().ln() / LN_10 - 1e-6).floor() + 1.0 - f64::from(digits)) * LN_10,
            )
        };
        let range = if is_faithful
            && range.is_bounded()
            && (range.width() / unit()).to_f64() < FAITHFUL_UNITS
        {
            Interval::point(range.middle())
        } else {
            range
        };
        if let Some(decimal) = range.to_ball(FIRST_PRECISION).decimal(digits) {
            return Some(decimal);
        }
        let mut last = None;
        for precision in precisions(FIRST_PRECISION.max(bits))
            .take_while(|precision| *precision <= LAST_PRECISION.max(4 * TIE_FACTOR * bits))
        {
            last = self.enclosure(precision);
            match &last {
                Some(ball)
                    if ball.has_accuracy(TIE_FACTOR * bits) || ball.decimal(digits).is_some() =>
                {
                    break;
                }
                _ => {}
            }
        }
        let ball = last?;
        if ball.contains_zero() {
            return Some(Decimal::default());
        }
        let [low, high] = ball.bounds()?;
        let outer = if ball.sign() == Some(Sign::Positive) {
            high
        } else {
            low
        };
        ball.decimal(digits)
            .or_else(|| Some(Decimal::from_rational(&outer.to_rational(), digits)))
    }
}
