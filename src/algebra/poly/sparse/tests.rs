use super::*;
use crate::algebra::arith::{PrimeField, Rational};
use crate::algebra::poly::{Fraction, samples};
use crate::control::Random;

/// Pairs whose layouts differ in width and in length.
fn pairs() -> Vec<[Polynomial; 2]> {
    let mut random = Random::new(1);
    let shapes = [(1, 5), (3, 3), (3, 100), (11, 2), (4, 70_000), (2, 0)];
    let mut pairs = Vec::new();
    for first in shapes {
        for second in shapes {
            pairs.push([first, second].map(|(variables, degree)| {
                samples::polynomial(variables, degree, 1 + random.index(6), &mut random)
            }));
        }
    }
    pairs
}

#[test]
fn arithmetic_commutes_with_evaluation() {
    let (field, mut random) = (PrimeField::new((1 << 61) - 1), Random::new(2));
    let point: Vec<u64> = (0..11).map(|_| field.random_nonzero(&mut random)).collect();
    let value = |p: &Polynomial| PolynomialRing(field).evaluate(&p.modulo(field), &point);
    for [a, b] in pairs() {
        assert_eq!(value(&(&a * &b)), field.mul(value(&a), value(&b)));
        assert_eq!(value(&(&a - &b)), field.sub(value(&a), value(&b)));
        assert_eq!(a.pow(3), &a * &a * &a);
        assert_eq!([&a, &b, &-&a].into_iter().cloned().sum::<Polynomial>(), b);
    }
}

#[test]
fn exact_division_undoes_a_product() {
    for [a, b] in pairs().into_iter().filter(|pair| !pair[1].is_constant()) {
        assert_eq!((&a * &b + Polynomial::one()).divide(&b), None);
        assert_eq!((&a * &b).divide(&b), Some(a));
    }
}

#[test]
fn views_and_renamings_lose_nothing() {
    for [a, _] in pairs().into_iter().step_by(6) {
        assert_eq!(Polynomial::from_coefficients(&a.coefficients_in(1), 1), a);
        assert_eq!(a.rename(|k| 20 - k).rename(|k| 20 - k), a);
        let groups = a.collect_by(|variable| variable % 2 == 0).into_iter();
        let parts = groups.map(|(powers, rest)| Polynomial::term(Integer::ONE, &powers) * rest);
        assert_eq!(parts.sum::<Polynomial>(), a);
    }
}

#[test]
fn substitution_is_simultaneous() {
    let [x, y] = [0, 1].map(Polynomial::variable);
    let p = &x * &x - y.scale(&2.into());
    let values = [(0, Fraction::from(y.clone())), (1, x.clone().into())];
    assert_eq!(p.substitute_cleared(&values, &[2, 1]), p.rename(|k| 1 - k));
    let half = Rational::new(1, 2);
    let expected = Fraction::new(Polynomial::one() - y.scale(&8.into()), 4.into());
    assert_eq!(p.specialize(&[(0, half)]), expected);
}
