//! An angle from its cosine and sine, and the turns that a solution may add to it.

use std::collections::BTreeMap;
use std::f64::consts::PI;

use super::System;
use super::solution::Solution;
use crate::algebra::arith::{Rational, Sign};
use crate::control::{Error, Result, checkpoint, note};
use crate::symbolic::expression::{Expression, Function, Symbol};

/// A multiple of Pi is recognised up to this denominator.
const MAX_DENOMINATOR: i64 = 60;

const MAX_TURNS: usize = 100_000;

/// Between `-Pi` and `Pi`, which it may be.
pub fn angle(cosine: &Expression, sine: &Expression) -> Result<Expression> {
    let arctan = |value: Expression| Expression::apply(Function::Arctan, vec![value]);
    let Some((x, y)) = cosine.to_f64().zip(sine.to_f64()) else {
        return Ok(Expression::from(2) * arctan(sine.divide(&(cosine + Expression::one()))?)?);
    };
    let turn = y.atan2(x) / PI;
    for denominator in (1..=MAX_DENOMINATOR)
        .filter(|&own| (turn * own as f64 - (turn * own as f64).round()).abs() < 1e-12)
        .take(1)
    {
        let guess = Expression::from(Rational::new(
            (turn * denominator as f64).round() as i64,
            denominator,
        )) * Expression::pi();
        if (Expression::apply(Function::Cos, vec![guess.clone()])? - cosine).vanishes()? {
            return Ok(guess);
        }
    }
    // A coefficient such as sin(1) gives its own angle back.
    for known in cosine
        .atoms()
        .iter()
        .chain(sine.atoms())
        .filter(|atom| atom.is(&Function::Sin) || atom.is(&Function::Cos))
        .map(|atom| &atom.parts()[0])
    {
        for guess in [1, -1].into_iter().flat_map(|side| {
            (-4..=4).map(move |quarters| {
                known * Expression::from(side)
                    + Expression::from(Rational::new(quarters, 2)) * Expression::pi()
            })
        }) {
            if guess
                .to_f64()
                .is_some_and(|own| (own - turn * PI).abs() < 1e-12)
                && (Expression::apply(Function::Cos, vec![guess.clone()])? - cosine).vanishes()
                    == Ok(true)
            {
                return Ok(guess);
            }
        }
    }
    let (slope, is_left) = (sine.divide(cosine)?, cosine.sign()? == Some(Sign::Negative));
    let half_turns = i64::from(is_left) * if y < 0.0 { -1 } else { 1 };
    Ok(if slope.sign()? == Some(Sign::Negative) {
        -arctan(-slope)?
    } else {
        arctan(slope)?
    } + Expression::from(half_turns) * Expression::pi())
}

/// The whole numbers that the bounds on the unknowns leave to `turns`, and whether there are no others.
fn range(
    system: &System,
    solution: &Solution,
    turns: &Symbol,
) -> Result<(std::ops::RangeInclusive<i64>, bool)> {
    let [mut first, mut last] = [f64::NEG_INFINITY, f64::INFINITY];
    for (unknown, value) in system
        .unknowns
        .iter()
        .zip(&solution.values)
        .filter(|entry| entry.1.depends_on(turns))
    {
        let line = value
            .coefficients_in(turns)
            .ok()
            .filter(|own| own.len() == 2)
            .and_then(|own| own[0].to_f64().zip(own[1].to_f64()));
        let Some((start, step)) = line else {
            if system
                .conditions
                .iter()
                .any(|condition| condition.0.depends_on(unknown))
            {
                return Err(Error::unable(format!(
                    "the turns of an angle in {unknown} cannot be counted"
                )));
            }
            continue;
        };
        for (side, bound) in system.bounds(unknown).into_iter().enumerate() {
            let Some(count) = bound.map(|bound| (bound - start) / step) else {
                continue;
            };
            if (side == 0) == (step > 0.0) {
                first = first.max((count - 1e-9).ceil())
            } else {
                last = last.min((count + 1e-9).floor())
            }
        }
    }
    Ok(match (first.is_finite(), last.is_finite()) {
        (true, true) if last - first > MAX_TURNS as f64 => {
            return Err(Error::too_large(format!(
                "the range holds more than {MAX_TURNS} periods"
            )));
        }
        (true, true) => (first as i64..=last as i64, true),
        (true, false) => (first as i64..=first as i64 + 1, false),
        (false, true) => (last as i64 - 1..=last as i64, false),
        (false, false) => (0..=0, false),
    })
}

/// The solutions for whole numbers of each of the `turns` that meet the system's conditions. Where no bounds
/// end them, a note says how they go on, and the second result is true.
pub fn with_turns(
    system: &System,
    solutions: Vec<Solution>,
    turns: &[Symbol],
) -> Result<(Vec<Solution>, bool)> {
    // Neither a bound on one unknown, nor the same after each turn.
    let is_intricate = |(value, _): &(Expression, _)| {
        let bare = Vec::from_iter(
            value
                .atoms()
                .iter()
                .filter_map(|atom| atom.as_symbol())
                .filter(|name| system.unknowns.contains(name)),
        );
        !bare.is_empty()
            && (value.symbols().len() > 1
                || value
                    .coefficients_in(bare[0])
                    .map_or(true, |own| own.len() > 2))
    };
    let (mut kept, mut is_periodic) = (Vec::new(), false);
    for mut solution in solutions {
        for (value, name) in
            (0..solution.values.len()).flat_map(|value| turns.iter().map(move |name| (value, name)))
        {
            let at = |count: i64| solution.values[value].at(name, &count.into());
            if let (Ok(first), Ok(second), Ok(third)) = (at(0), at(1), at(2))
                && [&second, &third]
                    .iter()
                    .all(|later| (*later - &first).vanishes() == Ok(true))
            {
                solution.values[value] = first;
            }
        }
        let (mut copies, mut periods) = (vec![solution.clone()], Vec::new());
        for name in turns
            .iter()
            .filter(|name| solution.values.iter().any(|value| value.depends_on(name)))
        {
            let (counts, is_whole) = range(system, &solution, name)?;
            let steps = system
                .unknowns
                .iter()
                .zip(&solution.values)
                .filter(|entry| !is_whole && entry.1.depends_on(name))
                .map(|(unknown, value)| match value.derivative(name) {
                    Ok(step) if !turns.iter().any(|own| step.depends_on(own)) => {
                        format!("{} to {unknown}", step.abridged())
                    }
                    _ => format!("2*Pi to the angle that gives {unknown}"),
                });
            periods.extend((!is_whole).then(|| Vec::from_iter(steps).join(" and ")));
            let pairs = copies
                .iter()
                .flat_map(|copy| counts.clone().map(move |count| (copy, count)));
            copies = pairs
                .filter_map(|(copy, count)| {
                    checkpoint();
                    copy.at(&BTreeMap::from([(name.clone(), count.into())]))
                        .transpose()
                })
                .collect::<Result<_>>()?;
        }
        let before = kept.len();
        for copy in copies {
            let point = system.point(&copy.values);
            kept.extend(copy.meeting(&system.conditions, &point)?);
        }
        if !periods.is_empty() && system.conditions.iter().any(is_intricate) {
            return Err(Error::unable(
                "the turns of the angles cannot be counted under these conditions",
            ));
        }
        is_periodic |= !periods.is_empty() && kept.len() > before;
        periods.into_iter().filter(|_| kept.len() > before).for_each(|period| note(format!("the solutions repeat: add any whole multiple of {period}. Bounds such as -10 < {0} and {0} < 10 list all between them", system.unknowns[0])));
    }
    Ok((kept, is_periodic))
}
