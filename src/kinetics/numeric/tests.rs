use super::dynamics::Dynamics;
use super::rosenbrock::step;
use super::{Effort, numeric_states};
use crate::kinetics::samples::network;
use crate::kinetics::{Network, RateLaw, Report};
use crate::symbolic::expression::{Expression, Function};

#[test]
fn the_integrator_has_order_four() {
    let dynamics = Dynamics::new(&network("3 A -> 2 A, 1"), None).unwrap();
    let error = |steps: u32| {
        let advance = |state: Vec<f64>, _| {
            step(
                &dynamics,
                &dynamics.jacobian(&state),
                &state,
                1.0 / f64::from(steps),
            )
            .unwrap()
            .state
        };
        ((0..steps).fold(vec![1.0], advance)[0] - 3_f64.powf(-0.5)).abs()
    };
    let order = (error(32) / error(64)).log2();
    assert!((3.7..4.5).contains(&order), "{order}");
}

#[test]
fn many_starts_find_what_the_exact_solver_finds() {
    let models = [
        "0 -> X, 6, 11; 2 X -> 3 X, 6, 1",
        "A -> 2 A, 8.5, 1; A + B -> C, 1, 1; C -> B, 1, 0.2; B = 30",
        "Z -> X, 48, 3; 2 Z -> 2 Y, 16, 1e-14; 3 X + Y -> 4 Z, 1e5; Z = 1",
        "0 -> X, 1, 1; 2 X + Y -> 3 X, 1; X -> Y, 3",
    ];
    for model in models {
        let network = network(model);
        let states = |report: Report| {
            report
                .states
                .into_iter()
                .map(|s| (s.values, s.stability))
                .collect::<Vec<_>>()
        };
        let numeric = Report::numeric("", &network, 25, "").unwrap();
        assert!(!numeric.complete);
        assert_eq!(
            states(numeric),
            states(Report::best("", &network, 25).unwrap()),
            "{model}"
        );
    }
}

#[test]
fn a_transcendental_rate_has_both_its_states() {
    // x = exp(x)/4 at x = -W(-1/4), on both branches of Lambert's function.
    let mut mechanism = network("0 -> X, 1; X -> 0, 4").mechanism().clone();
    mechanism.steps[0].law =
        RateLaw::Whole(Expression::apply(Function::Exp, vec![Expression::symbol("X")]).unwrap());
    let report = Report::best("", &Network::new(mechanism).unwrap(), 12).unwrap();
    let found: Vec<_> = report
        .states
        .iter()
        .map(|state| (state.values[0].as_str(), state.verdict()))
        .collect();
    assert_eq!(
        found,
        [
            ("0.357402956181", "stable".into()),
            ("2.15329236411", "unstable".into())
        ]
    );
}

#[test]
fn a_continuum_is_not_listed_point_by_point() {
    let epidemic = network("S + I -> 2 I, 0.3; I -> R, 0.1; S = 0.99; I = 0.01");
    let ray = network("X -> 0, 0.3; Y -> 0, 0.7; X -> X + Y, 0.3; Y -> X + Y, 0.7");
    for network in [epidemic, ray] {
        assert!(
            (1..=3).contains(
                &numeric_states(&network, Effort::Thorough, 10)
                    .unwrap()
                    .len()
            )
        );
    }
}

#[test]
fn rounding_does_not_decide_a_centre() {
    let predation = network("X -> 2 X, 0.3; X + Y -> 2 Y, 0.7; Y -> 0, 1.1");
    let states = numeric_states(&predation, Effort::Glance, 10).unwrap();
    assert_eq!((states.len(), states[1].stability), (2, None));
}
