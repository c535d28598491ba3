//! Networks whose constants are solved for so that given points are steady states.

use std::time::Duration;

use super::{Quantity, Request, SteadyState, steady_states};
use crate::algebra::arith::Rational;
use crate::control::Random;
use crate::kinetics::{Complex, Mechanism, Network, RateLaw, Step};
use crate::numerics::graph::tests::number;
use crate::numerics::graph::{Formula, Function};
use crate::symbolic::expression::Symbol;

struct Planted {
    network: Network,
    points: Vec<Vec<Formula>>,
}

fn term(species: usize, random: &mut Random) -> Formula {
    let [x, y] = [(); 2].map(|()| Formula::unknown(random.index(species)));
    number(random)
        * match random.index(12) {
            0 => Formula::one(),
            1..=3 => x,
            4..=7 => x * y,
            8 => &x / (&x + number(random)),
            9 => x / (y.pow(2) + number(random)),
            10 => x.pow(Rational::new(random.range(11..=35), 10)),
            _ => x * (-y / number(random)).through(Function::Exp),
        }
}

/// The points lie on a line within one class, and each rate has its interpolant along that line taken off.
fn planted(random: &mut Random) -> Planted {
    let species = 1 + random.index(4);
    let column = |random: &mut Random| -> Vec<i64> {
        let own = random.index(species);
        (0..species)
            .map(|index| {
                if index == own {
                    1
                } else {
                    random.range(-2..=2) / 2
                }
            })
            .collect()
    };
    let columns: Vec<Vec<i64>> = (0..1 + random.index(species + 1))
        .map(|_| column(random))
        .collect();
    let irrational = |random: &mut Random| {
        [
            Formula::one(),
            Formula::one(),
            Formula::from(2).sqrt(),
            Formula::pi(),
        ][random.index(4)]
        .clone()
    };
    let base: Vec<Formula> = (0..species)
        .map(|_| number(random) * irrational(random) + Formula::one())
        .collect();
    // A repeated place makes a double root.
    let gap = Formula::from(
        [
            Rational::new(1, 3),
            Rational::new(1, 3),
            Rational::from(10).pow(-random.range(3..=14)),
            Rational::ZERO,
        ][random.index(4)]
        .clone(),
    );
    let places = &[Formula::zero(), gap, Rational::new(5, 6).into()][..1 + random.index(3)];
    let at = |place: &Formula| {
        Vec::from_iter(
            base.iter()
                .zip(&columns[0])
                .map(|(x, change)| x + place * Formula::from(*change)),
        )
    };
    let leader = columns[0].iter().position(|change| *change == 1).unwrap();
    let decades = [0, 0, 8, 150][random.index(4)];
    let scales: Vec<Formula> = (0..species)
        .map(|_| {
            Rational::from(10)
                .pow(random.range(-decades..=decades))
                .into()
        })
        .collect();
    let names: Vec<Symbol> = (0..species)
        .map(|index| Symbol::new(&format!("X{index}")))
        .collect();
    let scaled: Vec<Formula> = names
        .iter()
        .zip(&scales)
        .map(|(name, scale)| Formula::from(name) / scale)
        .collect();
    let step = |changes: &Vec<i64>| {
        let mut rate = term(species, random) - term(species, random)
            + term(species, random) * Formula::from(random.range(-1..=1));
        let mut vanishing = Formula::one();
        for (index, place) in places.iter().enumerate() {
            let slope = |formula: &Formula| {
                Formula::sum(
                    Formula::partials([formula], species)
                        .into_iter()
                        .map(|partial| partial.value * Formula::from(columns[0][partial.unknown])),
                )
            };
            let parts = [&rate, &vanishing].map(|part| {
                if places[..index].contains(place) {
                    slope(part)
                } else {
                    part.clone()
                }
            });
            let values = Formula::at(&parts, &at(place));
            rate = rate - &values[0] / &values[1] * &vanishing;
            vanishing = vanishing * (Formula::unknown(leader) - &at(place)[leader]);
        }
        let side = |sign: i64| -> Complex {
            names
                .iter()
                .zip(changes)
                .filter(|pair| *pair.1 == sign)
                .map(|pair| (pair.0.clone(), Rational::ONE))
                .collect()
        };
        Step {
            reactants: side(-1),
            products: side(1),
            law: RateLaw::Whole(Formula::at([&rate], &scaled).remove(0)),
        }
    };
    let steps = columns.iter().map(step).collect();
    let points: Vec<Vec<Formula>> = places
        .iter()
        .map(|place| {
            at(place)
                .iter()
                .zip(&scales)
                .map(|(x, scale)| x * scale)
                .collect()
        })
        .collect();
    let named = |values: Vec<Formula>| Vec::from_iter(names.iter().cloned().zip(values));
    let mechanism = Mechanism {
        species: names.clone(),
        steps,
        initial: Some(named(points[0].clone())),
        volumes: named(scales.iter().map(|scale| scale.pow(-1)).collect()),
        ..Mechanism::default()
    };
    let network = Network::new(mechanism).unwrap();
    // A rate that has cancelled altogether leaves one more total.
    let laws = super::Equations::new(&network).unwrap().laws;
    let is_in_class = |point: &Vec<Formula>| {
        Formula::at(&laws, point)
            .iter()
            .all(|gap| gap.interval().contains_zero())
    };
    Planted {
        points: points.into_iter().filter(is_in_class).collect(),
        network,
    }
}

/// The number of complete lists, each of which must hold every planted point.
fn complete_lists(seeds: std::ops::Range<u64>, time: Duration) -> usize {
    let is_complete = |seed: &u64| {
        let Planted { network, points } = planted(&mut Random::new(*seed));
        let answer = steady_states(
            &network,
            Request {
                time: Some(time),
                ..Request::default()
            },
        )
        .unwrap();
        for point in points.iter().filter(|_| answer.is_complete()) {
            let agrees = |(own, x): (&Quantity, &Formula)| {
                !own.is_constant() || own.text(20) == Quantity::Exact(x.clone()).text(20)
            };
            let holds = |state: &SteadyState| state.concentrations().iter().zip(point).all(agrees);
            assert!(answer.states.iter().any(holds), "seed {seed}: {network}");
        }
        answer.is_complete()
    };
    seeds.filter(is_complete).count()
}

#[test]
fn every_complete_list_holds_the_planted_states() {
    assert!(complete_lists(0..40, Duration::from_secs(1)) >= 10);
}

#[test]
#[ignore = "it takes a quarter of an hour in a release build"]
fn twenty_thousand_complete_lists_hold_the_planted_states() {
    let counts = crate::control::parallel::map_range(200, |part| {
        complete_lists(
            100 * part as u64..100 * (part as u64 + 1),
            Duration::from_millis(200),
        )
    });
    println!(
        "{} of 20000 lists are complete",
        counts.iter().sum::<usize>()
    );
}
