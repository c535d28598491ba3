//! Sign conditions on polynomials as values of the language.

use crate::arith::Integer;
use crate::expression::Variables;
use crate::interp::Value;
use crate::poly::{Formula, Polynomial};

/// Terms with a minus sign go to the right: `b^2 > 4*a*c`.
pub fn formula_value(formula: &Formula, variables: &Variables) -> Value {
    let convert = |part: &Formula| formula_value(part, variables);
    match formula {
        Formula::And(parts) => Value::and(parts.iter().map(convert)),
        Formula::Or(parts) => Value::or(parts.iter().map(convert)),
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
