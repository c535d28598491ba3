use super::jacobian::{SignMatrix, point_from_polytope};
use super::{ComplexGraph, Verdict, multistationary};
use crate::algebra::arith::Sign;
use crate::control::Random;
use crate::kinetics::samples::network;

const EDELSTEIN: &str = "A -> 2 A, a, b; A + B -> C, c, d; C -> B, e, f";

#[test]
fn the_expanded_determinant_has_the_signs_of_the_evaluated_one() {
    let network = network(EDELSTEIN);
    let matrix = SignMatrix::everywhere(&ComplexGraph::new(&network), network.species()).unwrap();
    let (determinant, mut random) = (matrix.determinant().unwrap(), Random::new(1));
    for _ in 0..50 {
        let point = matrix.random_point(2, &mut random);
        assert_eq!(determinant.evaluate(&point).sign(), matrix.sign_at(&point));
    }
    for sign in [Sign::Negative, Sign::Positive] {
        let point = point_from_polytope(&determinant, matrix.unknowns, sign).unwrap();
        assert_eq!(matrix.sign_at(&point), sign);
    }
}

#[test]
fn each_theorem_gives_its_own_reason() {
    let cases = [
        (
            "A -> B, a, b",
            "exactly one positive steady state, whatever the rate constants (the deficiency zero",
        ),
        ("A -> B, a", "not weakly reversible"),
        ("A -> B, a; 2 A -> 2 B, b", "No positive rates"),
        ("0 -> A, a, b; A -> 2 A, c, d", "deficiency one theorem"),
        (
            "2 A -> 0, a; A -> 2 A, b, c; 2 A -> 3 A, d, e",
            "along a line",
        ),
        (
            "S + K -> SK, a; SK -> P + K, b; P + F -> PF, c; PF -> S + F, d",
            "injective",
        ),
    ];
    for (model, words) in cases {
        let finding = multistationary(&network(model)).unwrap();
        assert_eq!(finding.verdict, Verdict::No);
        assert!(
            finding.reason.contains(words),
            "{model}: {}",
            finding.reason
        );
    }
}
