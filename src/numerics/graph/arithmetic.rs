//! The kinds of number in which a formula is evaluated.

use super::{Formula, Function, Node};
use crate::algebra::arith::real::Ball;
use crate::algebra::arith::{Comparison, Rational, Sign};
use crate::numerics::interval::{Extended, Interval};

/// The exponential of a ball beyond 2 to this power would have too long an exponent.
const MAX_EXPONENT_BITS: i64 = 30;

/// A rational exponent, with the forms that evaluation needs.
#[derive(Clone, Debug)]
pub struct Exponent {
    pub exact: Rational,
    pub whole: Option<i32>,
    pub range: Interval,
}

impl From<&Rational> for Exponent {
    fn from(exact: &Rational) -> Self {
        let whole = exact
            .as_integer()
            .and_then(|whole| i32::try_from(whole.to_i64()?).ok());
        Self {
            exact: exact.clone(),
            whole: whole.filter(|whole| *whole != i32::MIN),
            range: exact.into(),
        }
    }
}

pub trait Arithmetic {
    /// It has a form for what is undefined.
    type Value: Clone;

    fn constant(&self, value: &Formula) -> Self::Value;
    fn add(&self, a: &Self::Value, b: &Self::Value) -> Self::Value;
    fn mul(&self, a: &Self::Value, b: &Self::Value) -> Self::Value;
    fn pow(&self, base: &Self::Value, exponent: &Exponent) -> Self::Value;
    /// A function ignores the arguments that it does not take.
    fn apply(&self, function: Function, first: &Self::Value, second: &Self::Value) -> Self::Value;
    fn case(
        &self,
        comparison: Comparison,
        test: &Self::Value,
        yes: &Self::Value,
        no: &Self::Value,
    ) -> Self::Value;
    fn number(&self, value: &Rational) -> Self::Value;
    fn undefined(&self) -> Self::Value;

    /// One operation, on the values of its children. What has none is undefined.
    fn node(&self, node: &Node, child: impl Fn(&Formula) -> Self::Value) -> Self::Value {
        let value = match node {
            Node::Number(value) => Some(self.number(value)),
            Node::Sum(terms) => terms
                .iter()
                .map(|(term, factor)| {
                    if factor.is_one() {
                        child(term)
                    } else {
                        self.mul(&child(term), &self.number(factor))
                    }
                })
                .reduce(|a, b| self.add(&a, &b)),
            Node::Product(factors) => factors
                .iter()
                .map(|(base, exponent)| self.pow(&child(base), &exponent.into()))
                .reduce(|a, b| self.mul(&a, &b)),
            Node::Apply(function, arguments) => {
                let [first, second] = [0, 1].map(|index| {
                    arguments
                        .get(index)
                        .map_or_else(|| self.number(&Rational::ZERO), &child)
                });
                Some(self.apply(*function, &first, &second))
            }
            Node::Case(comparison, [test, yes, no]) => {
                Some(self.case(*comparison, &child(test), &child(yes), &child(no)))
            }
            Node::Unknown(_) | Node::Leaf(_) | Node::Undefined => None,
        };
        value.unwrap_or_else(|| self.undefined())
    }
}

/// Machine floats, with no bound on their errors.
#[derive(Clone, Copy)]
pub struct Doubles;

fn compares(comparison: Comparison, test: f64) -> bool {
    test.partial_cmp(&0.0)
        .map_or(comparison == Comparison::NotEqual, |order| {
            comparison.holds(order.into())
        })
}

impl Arithmetic for Doubles {
    type Value = f64;

    fn constant(&self, value: &Formula) -> f64 {
        value.to_f64()
    }

    fn number(&self, value: &Rational) -> f64 {
        value.to_f64()
    }

    fn undefined(&self) -> f64 {
        f64::NAN
    }

    #[inline]
    fn add(&self, a: &f64, b: &f64) -> f64 {
        a + b
    }

    #[inline]
    fn mul(&self, a: &f64, b: &f64) -> f64 {
        a * b
    }

    #[inline]
    fn pow(&self, base: &f64, exponent: &Exponent) -> f64 {
        match exponent.whole {
            Some(-1) => 1.0 / base,
            Some(2) => base * base,
            Some(whole) => base.powi(whole),
            None => base.powf(exponent.range.middle().to_f64()),
        }
    }

    fn apply(&self, function: Function, &x: &f64, &y: &f64) -> f64 {
        match function {
            Function::Pi => std::f64::consts::PI,
            Function::Infinity => f64::INFINITY,
            Function::Exp => x.exp(),
            Function::Ln => x.ln(),
            Function::Sin => x.sin(),
            Function::Cos => x.cos(),
            Function::Tan => x.tan(),
            Function::Arctan => x.atan(),
            Function::Sinh => x.sinh(),
            Function::Cosh => x.cosh(),
            Function::Tanh => x.tanh(),
            Function::Abs => x.abs(),
            Function::Sign => {
                if x == 0.0 {
                    0.0
                } else {
                    x.signum()
                }
            }
            Function::Floor => x.floor(),
            Function::Factorial if x >= 0.0 => (2..=x.min(200.0) as u32).map(f64::from).product(),
            Function::Factorial => f64::NAN,
            Function::ExponentialMoment(order) => Interval::from(x)
                .exponential_moment(order)
                .middle()
                .to_f64(),
            Function::Min | Function::Max if x.is_nan() || y.is_nan() => f64::NAN,
            Function::Min => x.min(y),
            Function::Max => x.max(y),
            Function::Power => x.powf(y),
            Function::Delay => x,
        }
    }

    #[inline]
    fn case(&self, comparison: Comparison, test: &f64, yes: &f64, no: &f64) -> f64 {
        if compares(comparison, *test) {
            *yes
        } else {
            *no
        }
    }
}

/// Floats that neither overflow nor underflow, with no bound on their errors.
#[derive(Clone, Copy)]
pub struct WideDoubles;

impl Arithmetic for WideDoubles {
    type Value = Extended;

    fn constant(&self, value: &Formula) -> Extended {
        match value.interval() {
            range if range.is_bounded() => range.middle(),
            _ => value.to_f64().into(),
        }
    }

    fn number(&self, value: &Rational) -> Extended {
        Interval::from(value).middle()
    }

    fn undefined(&self) -> Extended {
        Extended::UNDEFINED
    }

    #[inline]
    fn add(&self, a: &Extended, b: &Extended) -> Extended {
        *a + *b
    }

    #[inline]
    fn mul(&self, a: &Extended, b: &Extended) -> Extended {
        *a * *b
    }

    fn pow(&self, base: &Extended, exponent: &Exponent) -> Extended {
        let Some(whole) = exponent.whole else {
            return self.apply(Function::Power, base, &exponent.range.middle());
        };
        let size = base
            .abs()
            .pow::<{ crate::numerics::interval::NEAREST }>(whole.unsigned_abs());
        let power = if base.is_negative() && whole % 2 != 0 {
            -size
        } else {
            size
        };
        if whole < 0 {
            Extended::ONE / power
        } else {
            power
        }
    }

    fn apply(&self, function: Function, &x: &Extended, &y: &Extended) -> Extended {
        match function {
            Function::Exp => Extended::exp(x.to_f64()),
            Function::Ln if x.is_positive() => x.ln().into(),
            Function::Power if x.is_positive() => Extended::exp(x.ln() * y.to_f64()),
            Function::Abs => x.abs(),
            Function::Min => x.min(y),
            Function::Max => x.max(y),
            Function::Sinh | Function::Cosh | Function::ExponentialMoment(_) => Intervals
                .apply(function, &Interval::point(x), &Interval::ZERO)
                .middle(),
            _ => Doubles.apply(function, &x.to_f64(), &y.to_f64()).into(),
        }
    }

    fn case(
        &self,
        comparison: Comparison,
        test: &Extended,
        yes: &Extended,
        no: &Extended,
    ) -> Extended {
        let sign = if test.is_zero() {
            0.0
        } else {
            (*test / test.abs()).to_f64()
        };
        if compares(
            comparison,
            if test.is_finite() {
                sign
            } else {
                test.to_f64()
            },
        ) {
            *yes
        } else {
            *no
        }
    }
}

/// Enclosures on a box where the formula is defined and does not jump; else they are undefined.
#[derive(Clone, Copy)]
pub struct Intervals;

/// Enclosures that hold both sides of a jump.
#[derive(Clone, Copy)]
pub struct Ranges;

fn decided(comparison: Comparison, test: &Interval) -> Option<bool> {
    let signs = super::Signs::of_interval(*test);
    signs.decides(comparison).filter(|_| !test.is_undefined())
}

macro_rules! interval_operations {
    () => {
        type Value = Interval;

        fn constant(&self, value: &Formula) -> Interval {
            value.interval()
        }

        fn number(&self, value: &Rational) -> Interval {
            value.into()
        }

        fn undefined(&self) -> Interval {
            Interval::UNDEFINED
        }

        #[inline]
        fn add(&self, a: &Interval, b: &Interval) -> Interval {
            *a + *b
        }

        #[inline]
        fn mul(&self, a: &Interval, b: &Interval) -> Interval {
            *a * *b
        }

        #[inline]
        fn pow(&self, base: &Interval, exponent: &Exponent) -> Interval {
            match exponent.whole {
                Some(..0) if base.contains_zero() => Interval::UNDEFINED,
                Some(whole) => base.pow(whole),
                None => Ranges.apply(Function::Power, base, &exponent.range),
            }
        }
    };
}

impl Arithmetic for Ranges {
    interval_operations!();

    fn apply(&self, function: Function, &x: &Interval, &y: &Interval) -> Interval {
        match function {
            _ if x.is_undefined() || y.is_undefined() => Interval::UNDEFINED,
            Function::Pi => Interval::PI,
            Function::Exp => x.exp(),
            Function::Ln => x.ln(),
            Function::Sin => x.sin(),
            Function::Cos => x.cos(),
            Function::Tan => x.tan(),
            Function::Arctan => x.atan(),
            Function::Sinh => x.sinh(),
            Function::Cosh => x.cosh(),
            Function::Tanh => x.tanh(),
            Function::Abs => x.abs(),
            Function::Sign => {
                let [low, high] = [x.low, x.high]
                    .map(|end| f64::from(end.is_positive()) - f64::from(end.is_negative()));
                Interval::between(low, high)
            }
            Function::Floor => x.floor(),
            Function::ExponentialMoment(order) => x.exponential_moment(order),
            Function::Min => Interval::new(x.low.min(y.low), x.high.min(y.high)),
            Function::Max => Interval::new(x.low.max(y.low), x.high.max(y.high)),
            Function::Power if x.low.is_positive() || x.low.is_zero() && y.low.is_positive() => {
                x.power(y)
            }
            Function::Power | Function::Infinity | Function::Factorial | Function::Delay => {
                Interval::UNDEFINED
            }
        }
    }

    fn case(
        &self,
        comparison: Comparison,
        test: &Interval,
        yes: &Interval,
        no: &Interval,
    ) -> Interval {
        match decided(comparison, test) {
            Some(holds) => {
                if holds {
                    *yes
                } else {
                    *no
                }
            }
            None => yes.hull(*no),
        }
    }
}

impl Arithmetic for Intervals {
    interval_operations!();

    fn apply(&self, function: Function, x: &Interval, y: &Interval) -> Interval {
        match Ranges.apply(function, x, y) {
            range
                if matches!(function, Function::Sign | Function::Floor)
                    && range.low != range.high =>
            {
                Interval::UNDEFINED
            }
            range => range,
        }
    }

    fn case(
        &self,
        comparison: Comparison,
        test: &Interval,
        yes: &Interval,
        no: &Interval,
    ) -> Interval {
        decided(comparison, test)
            .map_or(Interval::UNDEFINED, |holds| if holds { *yes } else { *no })
    }
}

/// Balls of this precision, as strict as `Intervals`.
#[derive(Clone, Copy)]
pub struct Enclosures(pub u64);

fn bounded(ball: Ball) -> Option<Ball> {
    ball.is_bounded().then_some(ball)
}

fn exp(x: &Ball) -> Option<Ball> {
    (x.magnitude().top() < MAX_EXPONENT_BITS)
        .then(|| x.exp())
        .and_then(bounded)
}

/// Each step of the recurrence loses the bits by which `x` is below 1, so its midpoint gets so many more.
fn exponential_moment(x: &Ball, order: u8) -> Option<Ball> {
    let precision = x.precision();
    let lost = (-x.midpoint().top()).max(0) as u64 + 4;
    let at_centre = if x.midpoint().is_zero() || lost > 2 * precision {
        (x.constant(1) / x.constant(i64::from(order) + 1)).widened(x.midpoint().magnitude())
    } else {
        let centre = Ball::exact(
            x.midpoint().clone(),
            precision + lost * (u64::from(order) + 1),
        );
        let growth = exp(&centre)?;
        (0..=order).fold(Ball::ONE, |lower, k| {
            (&growth - lower * x.constant(k.max(1).into())) / &centre
        })
    };
    // The slope is the next moment, which is below exp(x) + 1.
    let slope = (exp(x)? + Ball::ONE).magnitude();
    Some(
        at_centre
            .widened(slope * x.radius())
            .with_precision(precision),
    )
}

impl Arithmetic for Enclosures {
    type Value = Option<Ball>;

    fn constant(&self, value: &Formula) -> Option<Ball> {
        value.enclosure(self.0)
    }

    fn number(&self, value: &Rational) -> Option<Ball> {
        Some(Ball::from_rational(value, self.0))
    }

    fn undefined(&self) -> Option<Ball> {
        None
    }

    fn add(&self, a: &Option<Ball>, b: &Option<Ball>) -> Option<Ball> {
        Some(a.as_ref()? + b.as_ref()?)
    }

    fn mul(&self, a: &Option<Ball>, b: &Option<Ball>) -> Option<Ball> {
        Some(a.as_ref()? * b.as_ref()?)
    }

    fn pow(&self, base: &Option<Ball>, exponent: &Exponent) -> Option<Ball> {
        let (ball, exact) = (base.as_ref()?, &exponent.exact);
        match (
            exponent.whole,
            exact.numerator().to_i64(),
            exact.denominator().to_u64(),
        ) {
            (Some(1), ..) => base.clone(),
            (Some(whole), ..) => bounded(ball.pow(whole.into())),
            (_, Some(count @ -64..=64), Some(degree @ ..=4)) if ball.sign()? != Sign::Negative => {
                bounded(ball.root(degree as u32).pow(count))
            }
            _ => self.apply(Function::Power, base, &self.number(exact)),
        }
    }

    fn apply(&self, function: Function, x: &Option<Ball>, y: &Option<Ball>) -> Option<Ball> {
        let (x, y) = (&x.as_ref()?.with_precision(self.0), y.as_ref()?);
        let double_sinh = || Some(x * exponential_moment(x, 0)? * (exp(&-x)? + Ball::ONE));
        let double_cosh = || Some(exp(x)? + exp(&-x)?);
        bounded(match function {
            Function::Pi => Ball::pi(self.0),
            Function::Exp => exp(x)?,
            Function::Ln => x.ln(),
            Function::Sin => x.sin(),
            Function::Cos => x.cos(),
            Function::Tan => x.tan(),
            Function::Arctan => x.atan(),
            Function::Sinh => double_sinh()?.scaled(-1),
            Function::Cosh => double_cosh()?.scaled(-1),
            Function::Tanh => double_sinh()? / double_cosh()?,
            Function::Abs => x.abs(),
            Function::Sign => x.constant(x.sign()? as i64),
            Function::Floor => Ball::from_integer(&x.floor()?, self.0),
            Function::ExponentialMoment(order) => exponential_moment(x, order)?,
            Function::Min => (x + y - (x - y).abs()).scaled(-1),
            Function::Max => (x + y + (x - y).abs()).scaled(-1),
            Function::Power if x.is_zero() && y.sign()? == Sign::Positive => x.clone(),
            Function::Power => exp(&(bounded(x.ln())? * y))?,
            Function::Infinity | Function::Factorial | Function::Delay => return None,
        })
    }

    fn case(
        &self,
        comparison: Comparison,
        test: &Option<Ball>,
        yes: &Option<Ball>,
        no: &Option<Ball>,
    ) -> Option<Ball> {
        if comparison.holds(test.as_ref()?.sign()?) {
            yes
        } else {
            no
        }
        .clone()
    }
}
