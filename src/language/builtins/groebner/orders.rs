//! Monomial orders on named unknowns, as values of the language.

use crate::geometry::groebner::Order;
use crate::language::{Argument, Builtin, Call, Object, Outcome, Value};
use crate::symbolic::expression::Symbol;

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        signature: "plex(x...)",
        help: "The lexicographic order on monomials, with the greatest unknown first. Its bases are triangular.",
        examples: &[("leadmon(x + y^2, plex(x, y))", "x")],
        run: |call| NamedOrder::of(call, Order::Lex),
    },
    Builtin {
        signature: "tdeg(x...)",
        help: "The graded reverse lexicographic order, with the greatest unknown first. \
               Its bases are the quickest to find.",
        examples: &[("leadmon(x*z + y^2, tdeg(x, y, z))", "y^2")],
        run: |call| NamedOrder::of(call, Order::GradedReverseLex),
    },
    Builtin {
        signature: "grlex(x...)",
        help: "The order by total degree and then lexicographically, with the greatest unknown first.",
        examples: &[("leadmon(x*z + y^2, grlex(x, y, z))", "x*z")],
        run: |call| NamedOrder::of(call, Order::GradedLex),
    },
    Builtin {
        signature: "lexdeg(block...)",
        help: "The elimination order that compares by tdeg in the first list of unknowns, then in the next.",
        examples: &[("leadmon(t + x^2*y, lexdeg([t], [x, y]))", "t")],
        run: |call| {
            let sizes = call
                .arguments()
                .iter()
                .map(|block| Ok(block.symbols()?.len()));
            NamedOrder::of(call, Order::Blocks(sizes.collect::<Outcome<_>>()?))
        },
    },
];

#[derive(Clone, PartialEq)]
pub struct NamedOrder {
    pub unknowns: Vec<Symbol>,
    pub order: Order,
}

impl NamedOrder {
    fn of(call: &Call, order: Order) -> Outcome<Value> {
        let mut unknowns = Vec::new();
        for argument in call.arguments() {
            for symbol in argument.symbols()? {
                if unknowns.contains(&symbol) {
                    return Err(argument.fault(format!("{symbol} is listed twice")));
                }
                unknowns.push(symbol);
            }
        }
        Ok(Value::object(Self { unknowns, order }))
    }
}

impl Argument {
    pub fn order(&self) -> Outcome<&NamedOrder> {
        self.object("a monomial order, such as tdeg(x, y) or plex(x, y)")
    }
}

impl Object for NamedOrder {
    fn kind(&self) -> &'static str {
        "order"
    }

    fn source(&self) -> String {
        let name = match self.order {
            Order::Lex => "plex",
            Order::GradedLex => "grlex",
            Order::GradedReverseLex => "tdeg",
            Order::Blocks(_) => "lexdeg",
        };
        let operands: Vec<String> = self
            .operands()
            .into_iter()
            .flatten()
            .map(|operand| operand.to_string())
            .collect();
        format!("{name}({})", operands.join(", "))
    }

    fn equals(&self, other: &Value) -> bool {
        other.downcast() == Some(self)
    }

    fn operands(&self) -> Option<Vec<Value>> {
        let mut unknowns = self.unknowns.iter().cloned();
        Some(match &self.order {
            Order::Blocks(sizes) => sizes
                .iter()
                .map(|&size| Value::list(unknowns.by_ref().take(size)))
                .collect(),
            _ => unknowns.map(Value::from).collect(),
        })
    }
}
