//! The real numbers at which some relations in one unknown hold, as intervals.
//!
//! A relation can change its truth only at a root, a pole, or where the argument of a function reaches the
//! edge of its domain or a corner. One sample decides each gap between such points.

use super::boxed::search_reals;
use super::routes::candidates;
use super::solution::{defined, holds};
use super::{Numbers, System};
use crate::algebra::arith::{Comparison, Rational, Sign};
use crate::algebra::roots::simplest_between;
use crate::control::{Error, ErrorKind, Result, catching, checkpoint, note, with_own_notes};
use crate::geometry::groebner::Rigor;
use crate::symbolic::expression::{Atom, Expression, Function, Symbol};

/// Of a point that has no formula, and of the keys by which points are ordered.
const DIGITS: u32 = 40;

pub struct End {
    pub value: Expression,
    pub is_included: bool,
}

/// An end that is missing is infinite. A point has two equal ends.
pub type Segment = [Option<End>; 2];

struct Cut {
    value: Expression,
    key: Rational,
    /// Those of the expressions that are zero there, if it is known only as a float.
    zeros: Vec<Expression>,
}

/// The expressions at whose zeros the value may change its sign, or cease to be real.
fn edges(value: &Expression, unknown: &Symbol, found: &mut Vec<Expression>) -> Result<()> {
    let mut own = vec![value.clone()];
    while let Some(value) = own.pop() {
        found.extend(
            [value.numerator(), value.denominator()]
                .into_iter()
                .filter(|part| part.depends_on(unknown)),
        );
        let mut within =
            Vec::from_iter(value.atoms().iter().filter(|atom| atom.depends_on(unknown)));
        while let Some(atom) = within.pop() {
            let parts = atom.parts();
            own.extend(parts.iter().map(Expression::denominator));
            within.extend(
                parts
                    .iter()
                    .flat_map(Expression::atoms)
                    .filter(|atom| atom.depends_on(unknown)),
            );
            match atom {
                Atom::Radical { .. }
                | Atom::Application {
                    function:
                        Function::Ln
                        | Function::Power
                        | Function::Abs
                        | Function::Sign
                        | Function::Case(_),
                    ..
                } => own.push(parts[0].clone()),
                Atom::Application {
                    function: Function::Min | Function::Max,
                    ..
                } => own.extend(
                    (0..parts.len()).flat_map(|i| (0..i).map(move |j| &parts[i] - &parts[j])),
                ),
                Atom::Application {
                    function: Function::Tan,
                    ..
                } => found.push(Expression::apply(Function::Cos, parts.to_vec())?),
                Atom::Application {
                    function:
                        Function::Floor | Function::Ceil | Function::Round | Function::Named(_),
                    ..
                }
                | Atom::Implicit { .. } => {
                    return Err(Error::unable(format!(
                        "the points at which {} jumps are not known",
                        Expression::from(atom.clone()).abridged()
                    )));
                }
                _ => {}
            }
        }
    }
    Ok(())
}

/// The isolated real zeros.
fn zeros(system: &System) -> Result<Vec<Expression>> {
    let by_formulas = with_own_notes(|| catching(|| candidates(system, Numbers::Real)).flatten()).0;
    checkpoint();
    match by_formulas {
        Ok((_, true)) => Err(Error::unable(format!(
            "the intervals repeat without end: add bounds such as 0 <= {0} and {0} <= 2*Pi",
            system.unknowns[0]
        ))),
        Ok((solutions, _)) => Ok(solutions
            .into_iter()
            .flat_map(|own| own.values)
            .filter(Expression::is_constant)
            .collect()),
        Err(error) if error.kind == ErrorKind::Unable => search_reals(system, Rigor::Probable)?
            .ok_or(error)?
            .iter()
            .map(|point| {
                if point[0].is_only_enclosed() {
                    point[0].to_float(DIGITS)
                } else {
                    crate::symbolic::written::expand(&point[0])
                }
            })
            .collect(),
        Err(error) => Err(error),
    }
}

/// Ascending and apart. `bounds` are some of the relations, which must hold; `is_true` says of the truths of all whether they do.
pub fn solution_set(
    unknown: &Symbol,
    relations: &[(Expression, Comparison)],
    bounds: &[(Expression, Comparison)],
    is_true: &dyn Fn(&[bool]) -> bool,
    digits: u32,
) -> Result<Vec<Segment>> {
    let whole = System {
        unknowns: vec![unknown.clone()],
        equations: Vec::new(),
        conditions: relations.to_vec(),
    }
    .among_reals()?;
    let closed = |(value, comparison): &(Expression, Comparison)| {
        (
            value.clone(),
            if comparison.holds(Sign::Positive) {
                Comparison::GreaterOrEqual
            } else {
                Comparison::LessOrEqual
            },
        )
    };
    let is_bound = |(value, comparison): &&(Expression, Comparison)| {
        comparison.holds(Sign::Positive) != comparison.holds(Sign::Negative)
            && value
                .coefficients_in(unknown)
                .is_ok_and(|own| own.len() == 2)
    };
    let (bounds, mut expressions, mut cuts) = (
        Vec::from_iter(bounds.iter().filter(is_bound).map(closed)),
        Vec::new(),
        Vec::<Cut>::new(),
    );
    whole
        .expressions()
        .try_for_each(|value| edges(value, unknown, &mut expressions))?;
    expressions.sort();
    expressions.dedup();
    for edge in expressions {
        for value in zeros(&System {
            unknowns: whole.unknowns.clone(),
            equations: vec![edge.clone()],
            conditions: bounds.clone(),
        })? {
            let key = value
                .evalf(DIGITS)?
                .as_rational()
                .cloned()
                .unwrap_or_default();
            match cuts.iter_mut().find(|cut| cut.key == key) {
                Some(cut)
                    if cut.value.digits().or(value.digits()).is_none()
                        && !cut.value.equals(&value) =>
                {
                    return Err(Error::unable(format!(
                        "two ends of intervals agree in {DIGITS} digits"
                    )));
                }
                Some(cut) => cut.zeros.push(edge.clone()),
                None => cuts.push(Cut {
                    value,
                    key,
                    zeros: vec![edge.clone()],
                }),
            }
        }
    }
    cuts.sort_by(|a, b| a.key.cmp(&b.key));
    let is_true_at = |point: &Expression, zeros: &[Expression]| {
        let truth = |(value, comparison): &(Expression, Comparison)| match () {
            () if zeros.contains(&value.denominator()) => Ok(false),
            () if zeros.contains(&value.numerator()) => Ok(comparison.holds(Sign::Zero)),
            () => defined(value.at(unknown, &point.exact()))?
                .map_or(Ok(false), |value| holds(&value, *comparison)),
        };
        Ok(is_true(
            &whole
                .conditions
                .iter()
                .map(truth)
                .collect::<Result<Vec<_>>>()?,
        )) as Result<bool>
    };
    let (mut segments, mut open) = (Vec::new(), None);
    for place in 0..=cuts.len() {
        let [low, high] = [
            place.checked_sub(1).map(|before| &cuts[before]),
            cuts.get(place),
        ];
        let margin = low.zip(high).map_or(Rational::ONE, |(low, high)| {
            (&high.key - &low.key) / Rational::from(4)
        });
        let reach = |cut: &Cut| {
            if low.zip(high).is_some() {
                margin.clone()
            } else {
                &margin + cut.key.abs() / Rational::from(1000)
            }
        };
        let sample = simplest_between(
            low.map(|cut| &cut.key + reach(cut)),
            high.map(|cut| &cut.key - reach(cut)),
        );
        let end = |cut: Option<&Cut>, is_included: bool| {
            cut.map(|cut| {
                Ok(End {
                    value: cut
                        .value
                        .clone()
                        .rounded(cut.value.digits().map(|_| digits))?,
                    is_included,
                })
            })
            .transpose() as Result<_>
        };
        // The gap, and then the cut after it.
        for (is_in, start, stop) in [
            (
                is_true_at(&sample.into(), &[])?,
                end(low, false)?,
                end(low, true)?,
            ),
            (
                high.map_or(Ok(false), |cut| is_true_at(&cut.value, &cut.zeros))?,
                end(high, true)?,
                end(high, false)?,
            ),
        ] {
            match (is_in, open.take()) {
                (true, first) => open = first.or(Some(start)),
                (false, first) => segments.extend(first.map(|first| [first, stop])),
            }
        }
    }
    if segments
        .iter()
        .flatten()
        .flatten()
        .any(|end: &End| end.value.digits().is_some())
    {
        note("an end that has no exact form is a float with every digit right");
    }
    Ok(segments)
}
