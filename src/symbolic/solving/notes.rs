//! What an answer takes for granted.

use crate::algebra::factor::factor;
use crate::algebra::poly::Polynomial;
use crate::control::note;
use crate::symbolic::expression::{Expression, Variables};

/// A longer polynomial is named in a note as it is, since factoring it may take long.
const MAX_FACTORED_TERMS: usize = 200;

/// A note lists at most this many assumptions.
const MAX_LISTED: usize = 8;

pub fn listed_as_nonzero(mut expressions: Vec<Expression>) -> Option<String> {
    expressions.retain(|expression| !expression.is_constant());
    expressions.sort_by_cached_key(|expression| (expression.term_count(), expression.to_string()));
    expressions.dedup();
    let shown = expressions.iter().take(MAX_LISTED);
    let mut parts: Vec<String> = shown.map(|e| format!("{} <> 0", e.abridged())).collect();
    if expressions.len() > MAX_LISTED {
        parts.push(format!("and {} more", expressions.len() - MAX_LISTED));
    }
    (!parts.is_empty()).then(|| parts.join(", "))
}

pub fn note_assumptions(assumed: &[Polynomial], variables: &Variables) {
    let factors =
        assumed.iter().flat_map(
            |polynomial| match polynomial.term_count() <= MAX_FACTORED_TERMS {
                true => factor(polynomial).bases(),
                false => vec![polynomial.primitive()],
            },
        );
    if let Some(listed) = listed_as_nonzero(factors.map(|p| variables.expression(&p)).collect()) {
        note(format!(
            "the parameters are taken as generic, with {listed}; cover gives every case"
        ));
    }
}

pub fn note_provisos(solutions: &[super::solution::Solution]) {
    // An inequality already asks for a real value.
    let is_of_reality = |proviso: &(Expression, _)| {
        proviso
            .0
            .as_atom()
            .is_some_and(|atom| atom.is(&crate::symbolic::expression::Function::Im))
    };
    for solution in solutions
        .iter()
        .filter(|own| !own.provisos.is_empty())
        .take(MAX_LISTED)
    {
        let values = Vec::from_iter(solution.values.iter().map(Expression::abridged)).join(", ");
        let provisos = Vec::from_iter(
            solution
                .provisos
                .iter()
                .filter(|own| !is_of_reality(own) || solution.provisos.iter().all(is_of_reality))
                .map(|(value, comparison)| format!("{} {comparison} 0", value.abridged())),
        );
        note(format!(
            "{values} is a solution only where {}",
            provisos.join(" and ")
        ));
    }
}
