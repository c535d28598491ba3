//! A short way for tests to write a mass-action network.

use super::{Complex, Mechanism, Network, RateLaw, Step};
use crate::arith::Rational;
use crate::expression::{Expression, Symbol};

fn complex(text: &str) -> Complex {
    let term = |term: &str| {
        let (count, name) = term.trim().split_once(' ').unwrap_or(("1", term.trim()));
        (Symbol::new(name), count.parse().unwrap())
    };
    text.split('+')
        .filter(|term| term.trim() != "0")
        .map(term)
        .collect()
}

fn value(text: &str) -> Expression {
    let text = text.trim();
    text.parse::<Rational>()
        .map_or_else(|_| Expression::symbol(text), Into::into)
}

/// Statements such as `A + 2 B -> C, forward, reverse` and, for an initial value, `A = 1`.
pub fn network(text: &str) -> Network {
    let mut mechanism = Mechanism::default();
    for statement in text.split(';') {
        if let Some((name, start)) = statement.split_once('=') {
            mechanism
                .initial
                .get_or_insert_default()
                .push((Symbol::new(name.trim()), value(start)));
            continue;
        }
        let parts: Vec<&str> = statement.split(',').collect();
        let (reactants, products) = parts[0].split_once("->").unwrap();
        mechanism.steps.push(Step {
            reactants: complex(reactants),
            products: complex(products),
            law: RateLaw::MassAction {
                forward: value(parts[1]),
                reverse: parts.get(2).map(|reverse| value(reverse)),
            },
        });
    }
    Network::new(mechanism).unwrap()
}
