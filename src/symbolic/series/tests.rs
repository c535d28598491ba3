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

fn random_function(depth: usize, random: &mut Random) -> crate::control::Result<Expression> {
    let (t, i) = (Expression::symbol("t"), Expression::imaginary_unit());
    let number = |random: &mut Random| {
        Expression::from(random.range(-2..=2))
            + &i * Expression::from(random.range(-1..=1) * random.range(0..=2))
    };
    let Some(depth) = depth.checked_sub(1) else {
        return Ok(number(random) + number(random) * t.pow(random.range(1..=2)) + t.pow(3));
    };
    let inner = random_function(depth, random)?;
    let functions = [
        Function::Ln,
        Function::Abs,
        Function::Arctan,
        Function::Exp,
        Function::Sin,
        Function::Conjugate,
    ];
    match random.below(10) {
        0 | 1 => Ok(inner.sqrt()),
        2 => inner.power(&Rational::new(-1, 3).into()),
        3 => Ok(inner * random_function(depth, random)? + number(random)),
        choice => Expression::apply(functions[choice as usize - 4].clone(), vec![inner]),
    }
}

#[test]
fn a_series_has_the_values_of_its_function_near_the_centre() {
    let (mut random, name, mut compared) = (Random::new(5), Symbol::new("t"), 0);
    let near = Expression::from(Rational::from(2).pow(-36));
    for _ in 0..80 {
        let Ok(value) = random_function(1 + random.index(2), &mut random) else {
            continue;
        };
        let Ok(series) =
            crate::control::catching(|| Series::of(&value, &origin(), &2.into())).flatten()
        else {
            continue;
        };
        let [own, exact] = [&series.sum().unwrap(), &value]
            .map(|own| own.at(&name, &near).unwrap().enclosure(256).unwrap());
        assert!(
            (own - exact).abs().to_f64() < 1e-17,
            "{value}: {}",
            series.sum().unwrap()
        );
        compared += 1;
    }
    assert!(compared > 50, "{compared}");
}
