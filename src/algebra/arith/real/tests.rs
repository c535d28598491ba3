use super::*;
use crate::algebra::arith::{Integer, Rational};
use crate::control::Random;

fn number(text: &str, precision: u64) -> Ball {
    Ball::from_rational(&text.parse().unwrap(), precision)
}

#[track_caller]
fn assert_digits(expected: &str, digits: u32, enclose: impl FnMut(u64) -> Ball) {
    assert_eq!(
        round_decimal(digits, enclose).to_rational(),
        expected.parse().unwrap()
    );
}

fn holds(ball: &Ball, value: &Rational) -> bool {
    ball.bounds()
        .is_none_or(|[low, high]| low.to_rational() <= *value && *value <= high.to_rational())
}

fn random_rational(random: &mut Random) -> Rational {
    let mut part = || Integer::random_bits(1 + random.below(150), random) + Integer::ONE;
    Rational::new(part() - part(), part())
}

#[test]
fn field_operations_enclose_the_exact_result() {
    let mut random = Random::new(1);
    for _ in 0..500 {
        let (a, b) = (random_rational(&mut random), random_rational(&mut random));
        let precision = 2 + random.below(120);
        let (x, y) = (
            Ball::from_rational(&a, precision),
            Ball::from_rational(&b, precision),
        );
        assert!(holds(&(&x + &y), &(&a + &b)) && holds(&(&x - &y), &(&a - &b)));
        assert!(holds(&(&x * &y), &(&a * &b)) && holds(&x.abs().root(3).pow(3), &a.abs()));
        assert!(b.is_zero() || holds(&(&x / &y), &(&a / &b)));
    }
}

#[test]
fn a_rough_value_of_each_function_encloses_a_fine_one() {
    let functions = [
        Ball::exp,
        Ball::ln,
        Ball::sin,
        Ball::cos,
        Ball::atan,
        Ball::sqrt,
    ];
    let mut random = Random::new(2);
    for _ in 0..60 {
        let value = Rational::new(random.range(1..=100_000), random.range(1..=5000));
        let precision = 2 + random.below(70);
        for function in functions {
            let fine = function(&Ball::from_rational(&value, 200));
            assert!(fine.has_accuracy(150) || fine.is_zero());
            assert!(holds(
                &function(&Ball::from_rational(&value, precision)),
                &fine.midpoint().to_rational()
            ));
        }
    }
}

#[test]
fn known_constants() {
    assert_digits("3.141592653589793238462643383279502884197", 40, Ball::pi);
    assert_digits("2.718281828459045235360287", 25, |p| number("1", p).exp());
    assert_digits("2.302585092994045684017991", 25, |p| number("10", p).ln());
    assert_digits("-0.8522008497671888", 16, |p| number("1e22", p).sin());
    assert_digits("1.071773462536293", 16, |p| number("2", p).root(10));
    assert_digits("0", 10, |p| number("1", p).ln());
    assert!(number("1", 2000).atan().scaled(2).overlaps(&Ball::pi(2000)));
}

#[test]
fn rounding_at_ties_and_powers_of_ten() {
    assert_digits("0.2", 1, |p| number("0.15", p));
    assert_digits("-0.13", 2, |p| number("-0.125", p));
    assert_digits("0.001", 10, |p| number("0.001", p));
    assert_digits("1", 3, |p| number("0.9996", p));
    assert_digits("0.999", 3, |p| number("0.9994", p));
    assert_eq!(
        round_decimal(3, |p| number("1e12", p).exp()).exponent,
        434_294_481_901
    );
    let mut random = Random::new(3);
    for _ in 0..200 {
        let (value, digits) = (random_rational(&mut random), 1 + random.below(30) as u32);
        assert_eq!(
            round_decimal(digits, |p| Ball::from_rational(&value, p)),
            Decimal::from_rational(&value, digits)
        );
    }
}

#[test]
fn complex_functions_take_the_principal_branch() {
    let minus_eight = ComplexBall::from(number("-8", 100));
    let expected = ComplexBall {
        re: number("1", 100),
        im: number("3", 100).sqrt(),
    };
    assert!(minus_eight.root(3).overlaps(&expected) && minus_eight.root(3).has_accuracy(90));
    assert!(
        minus_eight.sqrt().re.is_zero()
            && minus_eight.exp().is_real()
            && minus_eight.sin().is_real()
    );
    for (re, im) in [("-2", "0.1"), ("-2", "-0.1"), ("0.3", "-5"), ("1", "0.5")] {
        let z = ComplexBall {
            re: number(re, 100),
            im: number(im, 100),
        };
        for back in [
            z.ln().exp(),
            z.atan().tan(),
            z.root(5).pow(5),
            z.inverse().inverse(),
        ] {
            assert!(back.overlaps(&z) && back.has_accuracy(70));
        }
        assert_eq!(z.sqrt().im.sign(), z.im.sign());
    }
}
