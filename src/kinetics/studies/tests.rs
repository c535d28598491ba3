//! Each study against the slow way of doing it, on seeded random networks.

use std::time::Duration;

use super::bifurcation::range::ParameterRange;
use super::sensitivity::{Question, sensitivities};
use crate::algebra::arith::Rational;
use crate::control::Random;
use crate::kinetics::samples::random_network;
use crate::kinetics::{Network, Parametric, RateLaw, Wanted, all_steady_states, reached_state};
use crate::numerics::graph::Formula;
use crate::symbolic::expression::{Expression, Symbol};

/// With the factor `k` on its first step.
fn with_factor(species: usize, random: &mut Random) -> (Network, Symbol) {
    let (mut mechanism, factor) = (
        random_network(species, species + 2, 3, random)
            .mechanism()
            .clone(),
        Symbol::new("k"),
    );
    mechanism.steps[0].law = RateLaw::Whole(mechanism.steps[0].rate() * Formula::from(&factor));
    mechanism.defaults.push((factor.clone(), Formula::one()));
    (Network::new(mechanism).unwrap(), factor)
}

fn at(name: &Symbol, numerator: i64, denominator: i64) -> Vec<(Symbol, Expression)> {
    vec![(name.clone(), Rational::new(numerator, denominator).into())]
}

#[test]
fn prepared_equations_reach_the_state_of_the_network_itself() {
    let (mut random, mut compared) = (Random::new(1), 0);
    for _ in 0..25 {
        let (network, name) = with_factor(3, &mut random);
        let model = Parametric::new(&network, std::slice::from_ref(&name)).unwrap();
        let (mut tracker, mut before) = (model.tracker(), None);
        for step in 20..26 {
            let Some(state) = reached_state(&network.set(&at(&name, step, 20)).unwrap())
                .ok()
                .filter(|state| state.point().is_some() && state.is_stable())
            else {
                break;
            };
            let (own, foothold) = tracker
                .reach(&at(&name, step, 20), before.as_ref())
                .unwrap();
            assert!(
                own.is_stable()
                    && own
                        .doubles()
                        .iter()
                        .zip(state.doubles())
                        .all(|(a, b)| (a - b).abs() <= 1e-9 * b),
                "{:?}",
                network.mechanism().steps
            );
            (before, compared) = (Some(foothold), compared + 1);
        }
    }
    assert!(compared > 40, "{compared}");
}

#[test]
fn sensitivities_agree_with_differences() {
    let (mut random, mut compared) = (Random::new(2), 0);
    for _ in 0..30 {
        let (network, name) = with_factor(3, &mut random);
        let height = |step: i64| {
            Some(
                reached_state(&network.set(&at(&name, 100_000 + step, 100_000)).ok()?)
                    .ok()
                    .filter(|state| state.point().is_some())?
                    .doubles()[0]
                    .ln(),
            )
            .filter(|height| height.is_finite())
        };
        let Some((low, high)) = height(-1).zip(height(1)) else {
            continue;
        };
        let result = sensitivities(
            &network,
            &network.species()[0].clone().into(),
            Question::default(),
            12,
        )
        .unwrap();
        for own in [&result.steps[0], &result.parameters[0].1] {
            assert!(
                (own.to_f64().unwrap() - (high - low) * 50_000.0).abs() < 1e-6,
                "{:?}",
                network.mechanism().steps
            );
        }
        assert!(
            result
                .steps
                .iter()
                .map(|step| step.to_f64().unwrap())
                .sum::<f64>()
                .abs()
                < 1e-9
        );
        compared += 1;
    }
    assert!(compared > 8, "{compared}");
}

#[test]
fn a_covered_range_has_its_counts_at_every_value() {
    let (mut random, mut covered) = (Random::new(3), 0);
    for _ in 0..20 {
        let (network, name) = with_factor(2, &mut random);
        let mut scan = ParameterRange::new(
            &network,
            &name,
            [Rational::new(1, 100), 10.into()],
            Duration::from_secs(1),
        )
        .unwrap();
        let Some(stretches) = scan.is_covered[1].then(|| scan.stretches().ok()).flatten() else {
            continue;
        };
        for numerator in (0..4).map(|_| random.range(11..=9999)) {
            let (value, states) = (
                numerator as f64 / 1001.0,
                all_steady_states(
                    &network.set(&at(&name, numerator, 1001)).unwrap(),
                    Wanted::Positive,
                )
                .unwrap(),
            );
            let stretch = stretches
                .iter()
                .find(|own| value < own.ends[1].to_f64())
                .unwrap();
            assert_eq!(
                [stretch.count, stretch.stable],
                [
                    states.len(),
                    states.iter().filter(|state| state.is_stable()).count()
                ],
                "{:?}",
                network.mechanism().steps
            );
        }
        covered += 1;
    }
    assert!(covered > 4, "{covered}");
}
