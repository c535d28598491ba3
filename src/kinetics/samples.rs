//! Networks for the tests: written in short, or random.

use super::{Complex, Mechanism, Network, RateLaw, Step};
use crate::algebra::arith::Rational;
use crate::control::Random;
use crate::numerics::graph::Formula;
use crate::symbolic::expression::Symbol;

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

fn value(text: &str) -> Formula {
    let text = text.trim();
    text.parse::<Rational>()
        .map_or_else(|_| (&Symbol::new(text)).into(), Into::into)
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

/// Steps of at most two molecules a side, with small constants. About every `saturated`th one has a
/// Michaelis-Menten denominator; none has if that is 0.
pub fn random_network(
    species: usize,
    steps: usize,
    saturated: usize,
    random: &mut Random,
) -> Network {
    let names: Vec<Symbol> = (0..species)
        .map(|index| Symbol::new(&format!("X{index}")))
        .collect();
    let constant = |random: &mut Random| {
        Formula::from(Rational::new(random.range(1..=40), random.range(1..=9)))
    };
    let complex = |random: &mut Random| -> Complex {
        (0..random.index(3))
            .map(|_| (names[random.index(species)].clone(), Rational::ONE))
            .collect()
    };
    let step = |random: &mut Random| {
        let law = RateLaw::MassAction {
            forward: constant(random),
            reverse: (random.index(2) == 0).then(|| constant(random)),
        };
        let step = Step {
            reactants: complex(random),
            products: complex(random),
            law,
        };
        if saturated == 0 || random.index(saturated) > 0 {
            return step;
        }
        let denominator = constant(random) + Formula::from(&names[random.index(species)]);
        Step {
            law: RateLaw::Whole(step.rate() / denominator),
            ..step
        }
    };
    let steps = (0..steps).map(|_| step(random)).collect();
    let initial = Some(
        names
            .iter()
            .map(|name| (name.clone(), constant(random)))
            .collect(),
    );
    Network::new(Mechanism {
        species: names.clone(),
        steps,
        initial,
        ..Mechanism::default()
    })
    .unwrap()
}
