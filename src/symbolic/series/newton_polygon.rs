//! The lower hull of the points (degree in x, valuation in t), whose slopes are the roots' exponents.

use crate::algebra::arith::Rational;
use crate::control::{Error, Result};
use crate::symbolic::expression::{Expression, Symbol};

/// Between the coefficients of `x^first` and `x^last`; as many roots start with `t^exponent`.
pub struct Edge {
    pub first: usize,
    pub last: usize,
    pub exponent: Rational,
}

/// From left to right, so with falling exponents. A zero coefficient has no valuation.
pub(super) fn edges(valuations: &[Option<Rational>]) -> Vec<Edge> {
    let mut hull: Vec<Edge> = Vec::new();
    let mut points =
        (valuations.iter().enumerate()).filter_map(|(k, value)| Some((k, value.as_ref()?)));
    let Some((start, _)) = points.next() else {
        return hull;
    };
    for (last, height) in points {
        loop {
            let first = hull.last().map_or(start, |edge| edge.last);
            let rise = valuations[first].clone().unwrap_or_default() - height;
            let exponent = rise / Rational::from(last - first);
            if hull.pop_if(|edge| edge.exponent <= exponent).is_none() {
                hull.push(Edge {
                    first,
                    last,
                    exponent,
                });
                break;
            }
        }
    }
    hull
}

/// How many roots start with a power of the parameter; the root 0 has an infinite exponent.
pub struct RootExponent {
    pub exponent: Expression,
    pub count: usize,
}

/// Ascending, for the roots in `unknown` of `polynomial` as `parameter` tends to zero.
pub fn root_exponents(
    polynomial: &Expression,
    parameter: &Symbol,
    unknown: &Symbol,
) -> Result<Vec<RootExponent>> {
    let coefficients = polynomial.numerator().coefficients_in(unknown)?;
    let valuations = coefficients.iter().map(|coefficient| {
        Ok(coefficient
            .term_degrees(std::slice::from_ref(parameter))?
            .into_iter()
            .min())
    });
    let valuations: Vec<Option<Rational>> = valuations.collect::<Result<_>>()?;
    let zeros = (valuations.iter().position(Option::is_some))
        .ok_or_else(|| Error::invalid("the zero polynomial has no Newton polygon"))?;
    let finite = edges(&valuations)
        .into_iter()
        .rev()
        .map(|edge| RootExponent {
            count: edge.last - edge.first,
            exponent: edge.exponent.into(),
        });
    let infinite = (zeros > 0).then(|| RootExponent {
        exponent: Expression::infinity(),
        count: zeros,
    });
    Ok(finite.chain(infinite).collect())
}
