//! Sign conditions on polynomials as values of the language.

use crate::algebra::arith::{Comparison, Integer, Rational};
use crate::algebra::poly::{Formula, Polynomial};
use crate::language::Value;
use crate::symbolic::expression::{Expression, Variables};

/// An inequality that is linear in a single name reads best solved for it.
fn is_bound(polynomial: &Polynomial, comparison: Comparison) -> bool {
    polynomial.total_degree() == 1
        && polynomial.variables().len() == 1
        && !matches!(comparison, Comparison::Equal | Comparison::NotEqual)
}

/// Terms with a minus sign go to the right: `b^2 > 4*a*c`.
pub fn formula_value(formula: &Formula, variables: &Variables) -> Value {
    let convert = |part: &Formula| formula_value(part, variables);
    match formula {
        Formula::And(parts) => Value::and(parts.iter().map(convert)),
        Formula::Or(parts) => Value::or(parts.iter().map(convert)),
        Formula::Atom(polynomial, comparison) if is_bound(polynomial, *comparison) => {
            let slope = polynomial
                .leading_coefficient()
                .cloned()
                .unwrap_or_default();
            let bound = Expression::from(Rational::new(-polynomial.constant_term(), slope.clone()));
            let name = variables.expression(&polynomial.filter(|term| !term.is_one()).primitive());
            Value::relation(
                name,
                if slope.is_negative() {
                    comparison.reversed()
                } else {
                    *comparison
                },
                bound,
            )
        }
        Formula::Atom(polynomial, comparison) => {
            let left: Polynomial = polynomial.map(|value| value.max(&Integer::ZERO).clone());
            let [left, right] =
                [&left, &(&left - polynomial)].map(|side| variables.expression(side));
            if left.is_constant() && !right.is_constant() {
                Value::relation(right, comparison.reversed(), left)
            } else {
                Value::relation(left, *comparison, right)
            }
        }
    }
}
