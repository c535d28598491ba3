use super::*;
use crate::algebra::poly::samples;
use crate::control::Random;
use crate::symbolic::expression::{Function, Variables};

fn origin() -> Centre {
    Centre::new(Symbol::new("t"), Expression::zero()).unwrap()
}

#[test]
fn functions_compose_with_their_inverses() {
    let apply = |function, value: Expression| Expression::apply(function, vec![value]).unwrap();
    let expand = |value: &Expression| {
        Series::of(value, &origin(), &6.into())
            .unwrap()
            .sum()
            .unwrap()
    };
    let t = Expression::symbol("t");
    let inner = &t - t.pow(2) * t.sqrt();
    for (outer, inverse) in [
        (Function::Tan, Function::Arctan),
        (Function::Exp, Function::Ln),
    ] {
        assert_eq!(
            expand(&apply(inverse, expand(&apply(outer, inner.clone())))),
            inner
        );
    }
    let cancelling = (apply(Function::Sin, t.clone()) - &t)
        / (apply(Function::Cos, t.clone()) - Expression::one());
    assert_eq!(expand(&cancelling).to_string(), "t^5/2520 + t^3/90 + t/3");
}

#[test]
fn the_series_of_random_curves_rebuild_them() {
    let (mut random, x) = (Random::new(1), Symbol::new("x"));
    let variables = Variables::new([x.clone(), origin().variable]);
    let [unknown, t] = ["x", "t"].map(Expression::symbol);
    for _ in 0..12 {
        let curve =
            unknown.pow(3) + &t * variables.expression(&samples::polynomial(2, 2, 3, &mut random));
        let roots = puiseux(&curve, &origin(), &x, &3.into(), Branches::All).unwrap();
        let product = Expression::product(roots.iter().map(|root| &unknown - root.sum().unwrap()));
        let degrees = (product - &curve)
            .term_degrees(&[origin().variable])
            .unwrap();
        assert!(degrees.iter().all(|degree| *degree >= 3.into()), "{curve}");
    }
}

#[test]
fn hypergeometric_roots_agree_with_newton_puiseux() {
    let [t, x] = ["t", "x"].map(Expression::symbol);
    let coefficients = [Expression::from(-4), t.clone(), Expression::one()];
    let curve = Expression::from_coefficients(&coefficients, &x);
    let expected = puiseux(
        &curve,
        &origin(),
        &Symbol::new("x"),
        &5.into(),
        Branches::All,
    )
    .unwrap();
    let roots = root_series(&coefficients, &[0, 2], 4).unwrap();
    assert!(
        expected
            .iter()
            .all(|series| roots.contains(&series.sum().unwrap()))
    );
}
