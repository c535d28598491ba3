use super::{Doubles, Enclosures, Formula, Function, Intervals, Normaliser, Signs, Tape};
use crate::algebra::arith::{Comparison, Rational};
use crate::control::Random;
use crate::numerics::interval::Interval;

pub fn number(random: &mut Random) -> Formula {
    Rational::new(random.range(1..=30), random.range(1..=9)).into()
}

/// It has a value wherever the unknowns are positive.
pub fn formula(unknowns: usize, depth: u32, random: &mut Random) -> Formula {
    if depth == 0 {
        return if random.index(4) == 0 {
            number(random)
        } else {
            Formula::unknown(random.index(unknowns))
        };
    }
    let [a, b] = [depth - 1, random.below(depth.into()) as u32]
        .map(|depth| formula(unknowns, depth, random));
    let (x, size) = (
        Formula::unknown(random.index(unknowns)),
        number(random) + b.pow(2),
    );
    match random.index(13) {
        0 | 1 => a + number(random) * b,
        2 => a - b,
        3 | 4 => a * b,
        5 => a / size,
        6 => a * (Formula::one() - &x / (&x + number(random))),
        7 => a * x.pow(Rational::new(random.range(-7..=7), 3)),
        8 => a * (-(&b / &size)).through(Function::Exp),
        9 => {
            a + size.through(
                [
                    Function::Ln,
                    Function::Sin,
                    Function::Tanh,
                    Function::Arctan,
                ][random.index(4)],
            )
        }
        10 => {
            a * (&x + &size
                - ((&x + &size).pow(2) - x * Formula::from(Rational::new(1, 10))).sqrt())
        }
        11 => Formula::apply(Function::Max, &[a, b]),
        _ => Formula::case(
            &(x - number(random) * Formula::pi()),
            Comparison::Greater,
            a,
            b,
        ),
    }
}

fn value(formula: &Formula, point: &[Formula]) -> Interval {
    Formula::at([formula], point)[0].interval()
}

#[test]
fn the_kinds_of_number_agree() {
    let mut random = Random::new(1);
    for _ in 0..200 {
        let (formula, point) = (
            formula(2, 3, &mut random),
            [(); 2].map(|()| number(&mut random)),
        );
        let (tape, exact) = (Tape::new(2, [&formula]), value(&formula, &point));
        let double = tape.evaluate(&Doubles, &point.each_ref().map(Formula::to_f64))[0];
        assert!(
            (double - exact.middle().to_f64()).abs() <= 1e-8 * (1.0 + double.abs()),
            "{formula:?}"
        );
        assert!(
            tape.evaluate(&Intervals, &point.each_ref().map(Formula::interval))[0]
                .meet(exact)
                .is_some(),
            "{formula:?}"
        );
        let ball = tape
            .evaluate(
                &Enclosures(200),
                &point.each_ref().map(|x| x.enclosure(200)),
            )
            .remove(0)
            .unwrap();
        assert!(Interval::from(&ball).meet(exact).is_some(), "{formula:?}");
    }
}

#[test]
fn normal_forms_keep_values_and_signs() {
    let mut random = Random::new(2);
    for _ in 0..400 {
        let (formula, point) = (
            formula(2, 3, &mut random),
            [(); 2].map(|()| number(&mut random)),
        );
        let (mut normaliser, exact) = (Normaliser::default(), value(&formula, &point));
        (0..2).for_each(|unknown| normaliser.assume(&Formula::unknown(unknown), Signs::POSITIVE));
        for form in [normaliser.normal(&formula), normaliser.expand(&formula)] {
            assert!(value(&form, &point).meet(exact).is_some(), "{formula:?}");
            assert_ne!(
                normaliser.signs(&form) & Signs::of_interval(exact),
                Signs::NONE,
                "{formula:?}"
            );
        }
    }
}

#[test]
fn partials_agree_with_differences() {
    let mut random = Random::new(3);
    let step = Formula::from(Rational::from(10).pow(-30));
    for _ in 0..100 {
        let (formula, point) = (
            formula(2, 3, &mut random),
            [2, 3].map(|square| number(&mut random) * Formula::from(square).sqrt()),
        );
        let slope = Formula::sum(
            Formula::partials([&formula], 1)
                .into_iter()
                .map(|partial| partial.value),
        );
        let [here, there] = [point[0].clone(), &point[0] + &step]
            .map(|x| Formula::at([&formula], &[x, point[1].clone()]).remove(0));
        let (found, wanted) = (
            value(&slope, &point).middle().to_f64(),
            ((there - here) / &step).to_f64(),
        );
        assert!(
            (found - wanted).abs() <= 1e-9 * (1.0 + wanted.abs()),
            "{formula:?}"
        );
    }
}
