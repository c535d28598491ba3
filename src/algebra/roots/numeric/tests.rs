use super::pascal::{halve, halving_error, shift_by_halves, taylor_shift};
use super::*;
use crate::algebra::arith::real::{Ball, Dyadic};
use crate::algebra::arith::{Integer, Integers};
use crate::algebra::poly::{Univariate, UnivariateRing};
use crate::control::Random;

fn long_integers(length: usize, random: &mut Random) -> Vec<Integer> {
    let bits = random.below(300);
    (0..length)
        .map(|_| Integer::random_bits(bits, random) - Integer::random_bits(bits, random))
        .collect()
}

#[test]
fn pascal_kernels_match_plain_additions() {
    let mut random = Random::new(1);
    for length in 1..64 {
        let values = long_integers(length, &mut random);
        let shifted = UnivariateRing(Integers).compose(
            &Univariate::new(values.clone()),
            &Univariate::new(vec![Integer::ONE; 2]),
        );
        assert_eq!(Univariate::new(taylor_shift(&values)), shifted);
        assert_eq!(Univariate::new(shift_by_halves(&values)), shifted);
        let [left, right] = halve(&values);
        let mut row = values;
        for level in 0..length {
            for (found, exact) in [
                (&left[level], &row[0]),
                (&right[length - 1 - level], &row[length - 1 - level]),
            ] {
                assert!(
                    ((found << level as u64) - exact).abs()
                        <= Integer::from(halving_error(length)) << level as u64
                );
            }
            row = row.windows(2).map(|pair| &pair[0] + &pair[1]).collect();
        }
    }
}

#[test]
fn values_enclose_the_exact_ones() {
    let mut random = Random::new(2);
    for round in 0..300 {
        let coefficients = long_integers(1 + random.index(25), &mut random);
        let mut part = || {
            Dyadic::new(
                long_integers(1, &mut random).remove(0),
                random.range(-400..=20),
            )
        };
        let (re, im) = (part(), if round % 2 == 0 { part() } else { Dyadic::ZERO });
        let horner = |[a, b]: [Dyadic; 2], value: &Integer| {
            [
                &a * &re - &b * &im + Dyadic::from(value.clone()),
                a * &im + b * &re,
            ]
        };
        let exact = coefficients.iter().rev().fold([Dyadic::ZERO; 2], horner);
        let error = exact[0].top() - random.range(0..=500);
        let polynomial = RealPolynomial::from(Univariate::new(coefficients));
        if polynomial.integers().is_zero() {
            continue;
        }
        let value = polynomial.complex_value(&re, &im, error);
        for (ball, exact) in [value.re, value.im].iter().zip(exact) {
            assert!(ball.overlaps(&Ball::exact(exact, 2)) && ball.radius().top() <= error + 2);
        }
    }
}
