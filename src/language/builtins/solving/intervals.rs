//! The solutions of inequalities in one unknown, as a formula made of intervals.

use crate::algebra::arith::{Comparison, Sign};
use crate::language::{Argument, Call, Formula, Outcome, Value};
use crate::symbolic::expression::{Expression, Symbol};
use crate::symbolic::solving::{self, End, Segment};

type Relation = (Expression, Comparison);

/// Relations, by their places in a list, joined by `and` and `or`.
enum Tree {
    Leaf(usize),
    And(Vec<Tree>),
    Or(Vec<Tree>),
}

impl Tree {
    fn read(argument: &Argument, relations: &mut Vec<Relation>) -> Outcome<Self> {
        crate::language::evaluation::stack::guard();
        let mut all = |parts: &[Value]| {
            parts
                .iter()
                .map(|part| Self::read(&argument.with(part.clone()), relations))
                .collect::<Outcome<Vec<_>>>()
        };
        match &argument.value {
            Value::Formula(formula) => match &**formula {
                Formula::And(parts) => all(parts).map(Self::And),
                Formula::Or(parts) => all(parts).map(Self::Or),
                Formula::Quantified(..) => {
                    Err(argument.fault("a quantifier must be eliminated first, with qe"))
                }
            },
            value => match value.members() {
                Some(parts) => all(parts).map(Self::And),
                None => {
                    let (system, first) = (argument.system(None)?, relations.len());
                    relations.extend(
                        system
                            .equations
                            .into_iter()
                            .map(|value| (value, Comparison::Equal))
                            .chain(system.conditions),
                    );
                    Ok(Self::And(
                        (first..relations.len()).map(Self::Leaf).collect(),
                    ))
                }
            },
        }
    }

    fn holds(&self, truths: &[bool]) -> bool {
        match self {
            Self::Leaf(place) => truths[*place],
            Self::And(parts) => parts.iter().all(|part| part.holds(truths)),
            Self::Or(parts) => parts.iter().any(|part| part.holds(truths)),
        }
    }

    /// The relations that must hold, whatever the others do.
    fn required(&self) -> Vec<usize> {
        match self {
            Self::Leaf(place) => vec![*place],
            Self::And(parts) => parts.iter().flat_map(Self::required).collect(),
            Self::Or(_) => Vec::new(),
        }
    }

    fn value(&self, leaves: &[Value]) -> Value {
        match self {
            Self::Leaf(place) => leaves[*place].clone(),
            Self::And(parts) => Value::and(parts.iter().map(|part| part.value(leaves))),
            Self::Or(parts) => Value::or(parts.iter().map(|part| part.value(leaves))),
        }
    }
}

/// The only unknown, if the call's system is in one and requires no equation, but has an inequality or an `or`.
pub fn unknown_of_inequalities(call: &Call) -> Outcome<Option<Symbol>> {
    if !call[0]
        .one_or_many()
        .iter()
        .any(|item| item.value.is_formula() && item.value.as_equation().is_none())
    {
        return Ok(None);
    }
    let mut relations = Vec::new();
    let required = Tree::read(&call[0], &mut relations)?.required();
    let names =
        std::collections::BTreeSet::from_iter(relations.iter().flat_map(|own| own.0.symbols()));
    let unknowns = call
        .get(1)
        .map_or(Ok(Vec::from_iter(names)), Argument::symbols)?;
    let is_plain = required.len() == relations.len()
        && (relations.iter().any(|own| own.1 == Comparison::Equal)
            || relations.iter().all(|own| own.1 == Comparison::NotEqual));
    Ok(<[_; 1]>::try_from(unknowns)
        .ok()
        .filter(|_| !is_plain)
        .map(|[unknown]| unknown))
}

fn interval([low, high]: Segment, unknown: &Symbol) -> Value {
    let bound = |end: End, comparisons: [Comparison; 2]| {
        Value::relation(
            unknown.clone(),
            comparisons[usize::from(end.is_included)],
            end.value,
        )
    };
    match (low, high) {
        (Some(low), Some(high)) if low.value == high.value => {
            Value::equation(unknown.clone(), low.value)
        }
        (low, high) => Value::and(
            low.map(|end| bound(end, [Comparison::Greater, Comparison::GreaterOrEqual]))
                .into_iter()
                .chain(high.map(|end| bound(end, [Comparison::Less, Comparison::LessOrEqual]))),
        ),
    }
}

/// A relation that is linear in the unknown, solved for it by the cases of its slope.
fn linear((value, comparison): &Relation, unknown: &Symbol) -> Option<Value> {
    let against_zero = |value: &Expression, comparison| {
        Value::relation(value.clone(), comparison, Expression::zero())
    };
    let [constant, slope] = match &value.coefficients_in(unknown).ok()?[..] {
        [constant, slope] => [constant.clone(), slope.clone()],
        own => return (own.len() < 2).then(|| against_zero(value, *comparison)),
    };
    let [rising, falling] = [*comparison, comparison.reversed()]
        .map(|own| Value::relation(unknown.clone(), own, -&constant / &slope));
    Some(match slope.sign().ok()? {
        Some(sign) => {
            if sign == Sign::Positive {
                rising
            } else {
                falling
            }
        }
        None => Value::or(
            [
                (Comparison::Greater, rising),
                (Comparison::Less, falling),
                (
                    Comparison::Equal,
                    against_zero(&constant, *comparison).settle().ok()?,
                ),
            ]
            .map(|(case, own)| Value::and([against_zero(&slope, case), own])),
        ),
    })
}

pub fn solution_set(call: &Call, unknown: &Symbol) -> Outcome<Value> {
    let mut relations = Vec::new();
    let tree = Tree::read(&call[0], &mut relations)?;
    if let Some(name) = relations
        .iter()
        .flat_map(|own| own.0.symbols())
        .find(|name| name != unknown)
    {
        let leaves = relations
            .iter()
            .map(|own| linear(own, unknown))
            .collect::<Option<Vec<_>>>();
        return Ok(tree.value(&leaves.ok_or_else(|| call[0].fault(format!("the intervals depend on {name}, which has no value: qe and classify describe regions")))?));
    }
    let bounds = Vec::from_iter(
        tree.required()
            .into_iter()
            .map(|place| relations[place].clone()),
    );
    let segments = call[0].blame(solving::solution_set(
        unknown,
        &relations,
        &bounds,
        &|truths| tree.holds(truths),
        call.digits(),
    ))?;
    Ok(Value::or(
        segments
            .into_iter()
            .map(|segment| interval(segment, unknown)),
    ))
}
