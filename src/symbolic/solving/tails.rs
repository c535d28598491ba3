//! A bound on the real roots of an elementary function of one unknown.
//!
//! Intervals cannot tell `exp(x)` from `3*x` at infinity. But if one term outweighs the others at a point, and
//! the ratio of each to it falls from there on, it does so for good. That a ratio falls is again a question of sign.

use crate::algebra::arith::{Rational, Sign};
use crate::numerics::graph::{Intervals, Tape};
use crate::numerics::interval::Interval;
use crate::symbolic::expression::{Expression, Symbol};
use crate::symbolic::written::Substitution;

/// The decades at which a tail is tried.
const DECADES: [i32; 7] = [1, 2, 3, 5, 8, 12, 18];

/// Of the ratios within ratios.
const MAX_DEPTH: usize = 3;

struct Tail<'a> {
    unknown: &'a Symbol,
    start: f64,
}

impl Tail<'_> {
    fn range(&self, value: &Expression, end: f64) -> Interval {
        let formula = Substitution::numbering([self.unknown]).apply(&value.into());
        Tape::new(1, [&formula]).evaluate(&Intervals, &[Interval::between(self.start, end)])[0]
    }

    /// The one that it has throughout, which is not zero.
    fn sign(&self, value: &Expression, depth: usize) -> Option<Sign> {
        let plain = |value: &Expression| {
            self.range(value, f64::INFINITY)
                .sign()
                .filter(|sign| *sign != Sign::Zero)
        };
        let of_sum = |sum: Expression| {
            let terms = sum.terms();
            let size = |term: &Expression| self.range(term, self.start).magnitude().rough_log2();
            let leader = terms.iter().max_by(|a, b| size(a).total_cmp(&size(b)))?;
            // An exponential is positive, though its range may reach down to zero.
            let sign = plain(
                &leader
                    .map_atoms(&mut |atom| {
                        Ok(atom
                            .is(&crate::symbolic::expression::Function::Exp)
                            .then(Expression::one))
                    })
                    .ok()?,
            )?;
            let share = |term: &Expression| {
                let ratio = term.divide(leader).ok()?;
                let falls = || {
                    self.sign(
                        &ratio.derivative(self.unknown).ok()?.divide(&ratio).ok()?,
                        depth.checked_sub(1)?,
                    )
                    .filter(|sign| *sign == Sign::Negative)
                };
                let whole =
                    Some(self.range(&ratio, f64::INFINITY)).filter(|range| range.is_bounded());
                Some(
                    whole
                        .or_else(|| falls().map(|_| self.range(&ratio, self.start)))?
                        .magnitude()
                        .to_f64(),
                )
            };
            (terms
                .iter()
                .filter(|term| *term != leader)
                .map(share)
                .sum::<Option<f64>>()?
                < 0.99)
                .then_some(sign)
        };
        plain(value).or_else(|| Some(of_sum(value.numerator())? * of_sum(value.denominator())?))
    }
}

/// A number beyond which, on that side, the value is not zero.
pub fn root_bound(value: &Expression, unknown: &Symbol, side: Sign) -> Option<Expression> {
    let side = Expression::from(side as i64);
    let value = value
        .at(unknown, &(&side * Expression::from(unknown.clone())))
        .ok()?
        .numerator();
    let decade = DECADES.into_iter().find(|decade| {
        Tail {
            unknown,
            start: 10_f64.powi(*decade),
        }
        .sign(&value, MAX_DEPTH)
        .is_some()
    })?;
    Some(side * Expression::from(Rational::from(10).pow(decade.into())))
}
