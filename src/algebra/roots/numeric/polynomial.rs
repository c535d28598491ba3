//! A polynomial with real coefficients, exact or known to any accuracy, and its values.

use std::sync::{Arc, Mutex, OnceLock};

use super::horner::{self, Limbs};
use super::lock;
use crate::algebra::arith::real::{Ball, ComplexBall, Dyadic, Magnitude, precisions};
use crate::algebra::arith::{Integer, Sign};
use crate::algebra::poly::Univariate;

/// The first rounding knows the end coefficients as well as a machine float can.
const FIRST_BITS: u64 = 64;

/// Coefficients in units of `2^unit`, each exact or off by at most two units.
pub(super) struct Rounded {
    pub integers: Univariate,
    pub unit: i64,
    limbs: OnceLock<Vec<Limbs>>,
}

impl Rounded {
    fn new(integers: Univariate, unit: i64) -> Arc<Self> {
        Arc::new(Self {
            integers,
            unit,
            limbs: OnceLock::new(),
        })
    }

    fn of_balls(balls: &[Ball], unit: i64) -> Option<Arc<Self>> {
        let is_fine = balls.iter().all(|ball| ball.radius().top() <= unit);
        is_fine.then(|| {
            Self::new(
                balls
                    .iter()
                    .map(|ball| ball.midpoint().in_units(unit))
                    .collect(),
                unit,
            )
        })
    }

    pub fn limbs(&self) -> &[Limbs] {
        self.limbs.get_or_init(|| {
            self.integers
                .coefficients()
                .iter()
                .map(Limbs::of_integer)
                .collect()
        })
    }
}

type Enclose = Arc<dyn Fn(u64) -> Vec<Ball> + Send + Sync>;

struct Source {
    enclose: Enclose,
    finest: Mutex<Arc<Rounded>>,
}

pub struct RealPolynomial {
    first: Arc<Rounded>,
    /// Upper bounds on the binary logarithms of the coefficients.
    sizes: Vec<f64>,
    /// Absent when the coefficients are integers.
    source: Option<Source>,
    derivative: OnceLock<Box<Self>>,
}

/// A point with a value of certain sign.
#[derive(Clone)]
pub(super) struct Sample {
    pub point: Dyadic,
    pub value: Ball,
}

impl Sample {
    pub fn sign(&self) -> Sign {
        self.value.midpoint().sign()
    }

    pub fn size(&self) -> i64 {
        self.value.midpoint().top()
    }
}

impl From<Univariate> for RealPolynomial {
    fn from(polynomial: Univariate) -> Self {
        Self {
            sizes: polynomial
                .coefficients()
                .iter()
                .map(Integer::log2)
                .collect(),
            first: Rounded::new(polynomial, 0),
            source: None,
            derivative: OnceLock::new(),
        }
    }
}

impl RealPolynomial {
    /// From balls that tighten as the precision rises. The first and last coefficients are nonzero.
    pub fn enclosed(enclose: impl Fn(u64) -> Vec<Ball> + Send + Sync + 'static) -> Self {
        Self::from_source(Arc::new(enclose), 0)
    }

    /// The coefficient at `lowest` is nonzero, like the last.
    fn from_source(enclose: Enclose, lowest: usize) -> Self {
        let round = |precision| {
            let balls = enclose(precision);
            let ends =
                [balls.get(lowest).or(balls.last())?, balls.last()?].map(Ball::least_magnitude);
            let least = if ends[0] < ends[1] { ends[0] } else { ends[1] };
            (!least.is_zero())
                .then(|| Rounded::of_balls(&balls, least.top() - FIRST_BITS as i64))?
        };
        let first = precisions(2 * FIRST_BITS)
            .find_map(round)
            .expect("the precisions have no end");
        let size = |value: &Integer| (value.abs() + Integer::from(2)).log2() + first.unit as f64;
        Self {
            sizes: first.integers.coefficients().iter().map(size).collect(),
            source: Some(Source {
                enclose,
                finest: first.clone().into(),
            }),
            first,
            derivative: OnceLock::new(),
        }
    }

    pub fn degree(&self) -> usize {
        self.sizes.len().saturating_sub(1)
    }

    /// The polynomial itself, if it was made from integers.
    pub fn integers(&self) -> &Univariate {
        &self.first.integers
    }

    pub(super) fn sizes(&self) -> &[f64] {
        &self.sizes
    }

    /// Good to 60 bits at both ends.
    pub(super) fn coefficient(&self, degree: usize) -> Dyadic {
        Dyadic::new(self.first.integers.coefficient(degree), self.first.unit)
    }

    /// `None` for a coefficient too small to tell.
    pub(super) fn signs(&self) -> Vec<Option<Sign>> {
        let sign =
            |value: &Integer| (self.source.is_none() || value.bits() > 2).then(|| value.sign());
        self.first
            .integers
            .coefficients()
            .iter()
            .map(sign)
            .collect()
    }

    /// Coefficients that are off by at most `2^error`.
    pub(super) fn rounded(&self, error: i64) -> Arc<Rounded> {
        let Some(source) = &self.source else {
            return self.first.clone();
        };
        let finest = lock(&source.finest).clone();
        if finest.unit < error {
            return finest;
        }
        let top = self.size_at(0.0);
        // Requests creep downwards; overshooting by half spares most recomputations.
        let unit = error - 1 - (top - error) / 2;
        let round = |precision| Rounded::of_balls(&(source.enclose)(precision), unit);
        let finer = precisions((top - unit) as u64 + FIRST_BITS)
            .find_map(round)
            .unwrap_or(finest);
        *lock(&source.finest) = finer.clone();
        finer
    }

    fn transformed(
        &self,
        lowest: usize,
        exact: fn(&Univariate) -> Univariate,
        inexact: fn(Vec<Ball>) -> Vec<Ball>,
    ) -> Self {
        let Some(source) = &self.source else {
            return exact(self.integers()).into();
        };
        let enclose = source.enclose.clone();
        Self::from_source(
            Arc::new(move |precision| inexact(enclose(precision))),
            lowest,
        )
    }

    /// `p(-x)`.
    pub(super) fn reflected(&self) -> Self {
        self.transformed(0, Univariate::reflected, |mut balls| {
            balls
                .iter_mut()
                .skip(1)
                .step_by(2)
                .for_each(|ball| *ball = -&*ball);
            balls
        })
    }

    /// `x^degree p(1/x)`.
    pub(super) fn reversed(&self) -> Self {
        self.transformed(0, Univariate::reversed, |balls| {
            balls.into_iter().rev().collect()
        })
    }

    pub fn derivative(&self) -> &Self {
        if let Some(known) = self.derivative.get() {
            return known;
        }
        let derivative = self.transformed(self.degree(), Univariate::derivative, |balls| {
            (0..)
                .zip(balls)
                .skip(1)
                .map(|(degree, ball)| ball.constant(degree) * ball)
                .collect()
        });
        self.derivative.get_or_init(|| derivative.into())
    }

    pub(super) fn size_at(&self, logarithm: f64) -> i64 {
        size_of_sum(&self.sizes, logarithm)
    }

    /// The value at an exact point, with a radius of about `2^error` in each part.
    pub(super) fn complex_value(&self, re: &Dyadic, im: &Dyadic, error: i64) -> ComplexBall {
        let logarithm = logarithm(re, im);
        let size = self.size_at(logarithm);
        let error = error.min(size);
        let spread =
            (self.degree() as f64 * logarithm.max(0.0) + (self.sizes.len() as f64).log2()) as i64;
        let rounded = self.rounded(error - spread - 3);
        let scale = horner::Scale {
            logarithm,
            size: size - rounded.unit,
            error: error - 1 - rounded.unit,
        };
        let parts = if re.is_zero() && im.is_zero() {
            [rounded.integers.coefficient(0).into(), Dyadic::ZERO]
        } else {
            horner::evaluate(rounded.limbs(), re, im, scale)
        };
        let precision = (size - error) as u64 + FIRST_BITS;
        let [re, imaginary] = parts.map(|part| {
            Ball::new(
                part.scaled(rounded.unit),
                Magnitude::power_of_two(error),
                precision,
            )
        });
        if im.is_zero() {
            re.into()
        } else {
            ComplexBall { re, im: imaginary }
        }
    }

    pub(super) fn value(&self, point: &Dyadic, error: i64) -> Ball {
        self.complex_value(point, &Dyadic::ZERO, error).re
    }

    /// A ball around the values on a ball.
    pub fn enclose(&self, ball: &ComplexBall) -> ComplexBall {
        let precision = ball.precision();
        if self.sizes.is_empty() {
            return Ball::exact(Dyadic::ZERO, precision).into();
        }
        if !ball.is_bounded() {
            return ball.clone();
        }
        let (re, im) = (ball.re.midpoint(), ball.im.midpoint());
        let reach = logarithm(
            &Dyadic::from_magnitude(ball.re.magnitude()),
            &Dyadic::from_magnitude(ball.im.magnitude()),
        );
        let size = self.size_at(reach);
        let slope = Magnitude::new(self.degree() as f64, size_of_sum(&self.sizes[1..], reach));
        let drift = ball.radius() * slope;
        let value = self.complex_value(
            re,
            im,
            drift.top().saturating_sub(4).max(size - precision as i64),
        );
        let widen = |part: &Ball| part.clone().widened(drift).with_precision(precision);
        if ball.is_real() {
            widen(&value.re).into()
        } else {
            ComplexBall {
                re: widen(&value.re),
                im: widen(&value.im),
            }
        }
    }

    /// The first point whose value shows its sign, as the error falls from `2^error`. Each round
    /// offers new points, so that roots among them do no harm.
    pub(super) fn sample(&self, error: i64, points: impl Fn(i64) -> [Dyadic; 2]) -> Sample {
        let attempt = |(round, depth): (i64, u64)| {
            points(round).into_iter().find_map(|point| {
                let value = self.value(&point, error + FIRST_BITS as i64 - depth as i64);
                value.has_accuracy(8).then_some(Sample { point, value })
            })
        };
        (0..)
            .zip(precisions(FIRST_BITS))
            .find_map(attempt)
            .expect("the precisions have no end")
    }

    /// A sample at `point`, or else at most `reach / 8` beyond it.
    pub(super) fn sample_near(&self, point: &Dyadic, reach: &Dyadic, error: i64) -> Sample {
        let step = Dyadic::new(reach.sign() as i64, reach.top() - 5);
        self.sample(error, |round| {
            [point.clone(), point + &step + step.scaled(-6 - round)]
        })
    }

    /// An error that leaves a word of a value that suffers no cancellation.
    pub(super) fn first_error(&self, point: &Dyadic) -> i64 {
        self.size_at(logarithm(point, &Dyadic::ZERO)) - FIRST_BITS as i64
    }
}

/// Terms with coefficients of these sizes add up to less than 2 to this power, at `2^logarithm`.
fn size_of_sum(sizes: &[f64], logarithm: f64) -> i64 {
    let terms = sizes
        .iter()
        .enumerate()
        .map(|(degree, size)| size + degree as f64 * logarithm);
    (terms.fold(f64::MIN, f64::max) + (sizes.len() as f64).log2()).max(-1e18) as i64 + 2
}

/// A tight upper bound on the binary logarithm of the absolute value.
pub(super) fn logarithm(re: &Dyadic, im: &Dyadic) -> f64 {
    let (re, im) = (re.magnitude(), im.magnitude());
    let logarithm = ((re * re + im * im).log2() / 2.0).max(-1e15);
    logarithm + (logarithm.abs() + 1.0) * 1e-14
}
