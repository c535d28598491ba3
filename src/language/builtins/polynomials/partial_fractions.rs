//! A fraction that prints as a sum of partial fractions.

use super::factoring::Product;
use crate::algebra::factor::Factor;
use crate::language::{Argument, Object, Outcome, Value};
use crate::symbolic::expression::{Expression, join_terms};

struct PartialFractions {
    value: Expression,
    terms: Vec<Value>,
}

/// In the unknown, or else in the only name.
pub fn partial_fractions(fraction: &Argument, unknown: Option<&Argument>) -> Outcome<Value> {
    let value = fraction.scalar()?;
    let Some(name) =
        unknown.map_or_else(|| fraction.sole_symbol(), |own| own.symbol().map(Some))?
    else {
        return Ok(value.into());
    };
    let (whole, fractions) = fraction.blame(value.partial_fractions(&name))?;
    let mut terms = whole
        .terms()
        .into_iter()
        .map(|term| Ok(term.rounded(value.digits())?.into()))
        .collect::<Outcome<Vec<Value>>>()?;
    for (numerator, power) in fractions {
        let (whole, content) = (
            &numerator / power.base.pow(power.multiplicity.into()),
            Expression::from(numerator.content()),
        );
        let [above, below] = [
            (&numerator / &content).numerator(),
            (&numerator / &content).denominator(),
        ]
        .map(|base| {
            (!base.is_one()).then_some(Factor {
                base,
                multiplicity: 1,
            })
        });
        terms.push(match value.digits() {
            Some(digits) => whole.evalf(digits)?.into(),
            None => Product::value(
                whole,
                content,
                above.into_iter().collect(),
                below.into_iter().chain([power]).collect(),
            ),
        });
    }
    Ok(if terms.len() > 1 {
        Value::object(PartialFractions { value, terms })
    } else {
        terms.pop().unwrap_or_else(|| value.into())
    })
}

impl Object for PartialFractions {
    fn kind(&self) -> &'static str {
        "sum of partial fractions"
    }

    fn source(&self) -> String {
        join_terms(self.terms.iter().map(Value::source), " ")
    }

    fn equals(&self, other: &Value) -> bool {
        other
            .to_expression()
            .is_some_and(|other| other.equals(&self.value))
    }

    fn latex(&self) -> String {
        join_terms(self.terms.iter().map(Value::latex), " ")
    }

    fn to_expression(&self) -> Option<Expression> {
        Some(self.value.clone())
    }

    fn operands(&self) -> Option<Vec<Value>> {
        Some(self.terms.clone())
    }
}
