//! Pieces and cases as records that a terminal shows as sentences.

use crate::algebra::poly::{Formula, Fraction, Polynomial};
use crate::geometry::triangular::{Case, QuasiVariety};
use crate::language::builtins::regions::formulas::formula_value;
use crate::language::{Record, Value};
use crate::symbolic::expression::Variables;

/// With the equations and inequations among algebraic coefficients decided.
pub(super) fn condition(formula: &Formula, variables: &Variables) -> Value {
    let mut decided = |polynomial: &Polynomial| match variables.expression(polynomial) {
        value if value.is_constant() => Polynomial::from(i64::from(!value.is_zero())),
        _ => polynomial.clone(),
    };
    formula_value(&formula.map(&mut decided), variables)
}

pub(super) fn pieces(pieces: &[QuasiVariety], variables: &Variables) -> Value {
    Value::list(pieces.iter().map(|piece| {
        with_piece(Record::new(), piece, variables).described(sentence(piece, variables))
    }))
}

/// Without those whose condition is false, as one about an algebraic coefficient may be.
pub(super) fn cases(cases: &[Case], unknowns: usize, variables: &Variables) -> Value {
    Value::list(cases.iter().filter_map(|case| {
        let condition = condition(&case.condition, variables);
        let heading = match &condition {
            Value::Boolean(false) => return None,
            Value::Boolean(true) => "always".to_string(),
            condition => format!("if {condition}"),
        };
        let record = Record::new().with("condition", condition);
        let record = with_piece(record, &case.solutions, variables)
            .with("dimension", unknowns - case.solutions.equations.len());
        Some(record.described(format!(
            "{heading}: {}",
            sentence(&case.solutions, variables)
        )))
    }))
}

fn with_piece(record: Record, piece: &QuasiVariety, variables: &Variables) -> Record {
    let list = |all: &[Polynomial]| Value::list(all.iter().map(|p| variables.expression(p)));
    (record.with("chain", list(&piece.equations))).with("nonzero", list(&piece.nonzero))
}

/// `x = b/a, y^2 - x = 0, where y <> 0`.
fn sentence(piece: &QuasiVariety, variables: &Variables) -> String {
    let solved = |element: &Polynomial| match element.main_variable() {
        Some(leader) if element.degree(leader) == 1 => {
            let value = Fraction::new(-element.coefficient(leader, 0), element.leading_in(leader));
            let name = variables.expression(&Polynomial::variable(leader));
            format!("{name} = {}", variables.quotient(&value))
        }
        _ => format!("{} = 0", variables.expression(element)),
    };
    let mut parts: Vec<String> = piece.equations.iter().map(solved).collect();
    if parts.is_empty() {
        parts.push("any values".into());
    }
    for (index, polynomial) in piece.nonzero.iter().enumerate() {
        let opening = if index == 0 { "where " } else { "" };
        parts.push(format!(
            "{opening}{} <> 0",
            variables.expression(polynomial)
        ));
    }
    parts.join(", ")
}
