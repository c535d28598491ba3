use super::*;
use crate::algebra::arith::{BigPrimeField, Element, Rational, Rationals, Ring};
use crate::algebra::poly::{PolynomialRing, SimpleExtension, Univariate, samples};
use crate::control::Random;

fn multiply_out<R: Ring>(
    ring: R,
    parts: &Factorization<R::Element, Polynomial<R::Element>>,
) -> Polynomial<R::Element> {
    let ring = PolynomialRing(ring);
    let times = |product, factor: &Factor<_>| {
        ring.mul(
            &product,
            &ring.pow(&factor.base, factor.multiplicity.into()),
        )
    };
    parts
        .factors
        .iter()
        .fold(Polynomial::constant(parts.constant.clone()), times)
}

fn degrees<C, E: Element>(parts: Factorization<C, Polynomial<E>>) -> Vec<u64> {
    parts.bases().iter().map(Polynomial::total_degree).collect()
}

/// The minimal polynomial of `x = shift + sum of square roots`.
fn swinnerton_dyer(radicands: &[i64], shift: i64) -> Polynomial {
    let [x, t] = [0, 1].map(Polynomial::variable);
    let adjoin = |f: Polynomial, &radicand: &i64| {
        f.substitute(0, &(&x - &t))
            .resultant(&(t.pow(2) - Polynomial::from(radicand)), 1)
    };
    radicands.iter().fold(&x - Polynomial::from(shift), adjoin)
}

#[test]
fn x_to_the_q_to_the_n_minus_x_is_the_product_of_all_irreducibles() {
    for (prime, power, counts) in [
        (2, 64, [2, 1, 2, 0, 0, 9]),
        (3, 81, [3, 3, 0, 18, 0, 0]),
        (7, 49, [7, 21, 0, 0, 0, 0]),
    ] {
        let (x, modulus) = (Polynomial::variable(0), Integer::from(prime));
        let all = (x.pow(power) - &x)
            .pow(prime)
            .map(|value| value.modulo(&modulus));
        let parts = modular::factor(&all, &modulus);
        assert_eq!(multiply_out(BigPrimeField::new(modulus), &parts), all);
        let degrees = degrees(parts);
        assert_eq!(
            [1, 2, 3, 4, 5, 6]
                .map(|degree| degrees.iter().filter(|other| **other == degree).count()),
            counts
        );
    }
}

#[test]
fn recombines_many_local_factors() {
    let x = Polynomial::variable(0);
    let product = swinnerton_dyer(&[2, 3, 5, 7], 0)
        * swinnerton_dyer(&[2, 3, 11], 1 << 40)
        * (x.scale(&6.into()) + Polynomial::from(35));
    let parts = factor(&product);
    assert_eq!(multiply_out(Integers, &parts), product);
    assert_eq!(degrees(parts), [1, 8, 16]);
    for (sign, expected) in [(-1, vec![1, 1, 2, 2, 4, 4, 8, 8]), (1, vec![2, 4, 8, 16])] {
        // Scaling the variable hides the binomial from its formula.
        for base in [x.clone(), x.scale(&2.into())] {
            let binomial = base.pow(30) + Polynomial::from(sign);
            assert_eq!(multiply_out(Integers, &factor(&binomial)), binomial);
            assert_eq!(degrees(factor(&binomial)), expected);
        }
    }
}

/// Irreducible in every characteristic: of degree one in a variable, with coprime coefficients.
fn planted(variables: usize, linear: usize, random: &mut Random) -> Polynomial {
    let part = samples::polynomial(variables, 2, 3, random).coefficient(linear, 0)
        + Polynomial::variable((linear + 1) % variables).scale(&35.into());
    let multiplier = samples::polynomial(variables, 0, 1, random).pow(20)
        * Polynomial::from(2 * 3 * 101)
        + Polynomial::one();
    (Polynomial::variable(linear) + Polynomial::one()) * part * multiplier + Polynomial::one()
}

#[test]
fn recovers_planted_factors_over_the_integers_and_every_prime() {
    let mut random = Random::new(1);
    for round in 0..12 {
        let variables = 2 + round % 3;
        let bases = [0, 1, variables - 1].map(|linear| planted(variables, linear, &mut random));
        let product =
            (&bases[0] * &bases[1] * bases[2].pow(1 + round as u64 % 3)).scale(&(-5).into());
        let count = |parts: &Factorization<Integer, Polynomial>| {
            parts
                .factors
                .iter()
                .map(|factor| factor.multiplicity)
                .sum::<u32>()
        };
        let parts = factor(&product);
        assert_eq!(
            (multiply_out(Integers, &parts), count(&parts)),
            (product.clone(), 3 + round as u32 % 3)
        );
        assert_eq!(multiply_out(Integers, &squarefree(&product)), product);
        let prime = [
            Integer::from(2),
            3.into(),
            32003.into(),
            (Integer::ONE << 89) - Integer::ONE,
        ][round % 4]
            .clone();
        let parts = modular::factor(&product, &prime);
        assert_eq!(
            multiply_out(BigPrimeField::new(prime.clone()), &parts),
            product.map(|value| value.modulo(&prime))
        );
        let expected: u32 = bases
            .iter()
            .zip([1, 1, 1 + round as u32 % 3])
            .map(|(base, power)| power * count(&modular::factor(base, &prime)))
            .sum();
        assert_eq!(count(&parts), expected);
    }
}

#[test]
fn polynomials_that_split_on_every_line_stay_whole() {
    let [x, y, z] = [0, 1, 2].map(Polynomial::variable);
    // The roots are the sums of square roots of y^3 and z^3.
    let quartic = (x.pow(2) - y.pow(3) - z.pow(3)).pow(2) - (&y * &z).pow(3).scale(&4.into());
    assert_eq!(degrees(factor(&quartic)), [6]);
    assert_eq!(degrees(modular::factor(&quartic, &32003.into())), [6]);
    let norm = x.pow(2) + &x * &y + y.pow(2);
    assert_eq!(
        [2, 5, 7].map(|prime| degrees(modular::factor(&norm, &prime.into())).len()),
        [1, 1, 2]
    );
}

#[test]
fn factors_over_number_fields() {
    let modulus = Univariate::new([1, 0, 0, 0, 1].map(Rational::from).into());
    let field = SimpleExtension::new(Rationals, &modulus);
    let [x, y, z] = [0, 1, 2].map(Polynomial::variable);
    let cases = [
        (x.pow(8) - Polynomial::from(16), vec![1; 8]),
        (x.pow(4) - Polynomial::from(2), vec![2, 2]),
        (
            (x.pow(2) * z.pow(2) + (&y + &z).pow(2)).pow(2)
                * (x.pow(2) - y.pow(2).scale(&3.into())),
            vec![2, 2, 2],
        ),
    ];
    for (rational, expected) in cases {
        let a = rational.map(|value| field.integer(value));
        let parts = number_field::factor(&field, &a);
        assert_eq!(multiply_out(field.clone(), &parts), a);
        assert_eq!(degrees(parts), expected);
    }
}
