use super::*;
use crate::algebra::poly::samples;

#[test]
fn agrees_with_remainder_sequences() {
    let mut random = Random::new(1);
    for round in 0..120 {
        // Parts in different variables give contents, and parts of different sizes all the methods.
        let mut part = |most: usize| {
            let (variables, shift) = (1 + random.index(2), random.index(2));
            samples::polynomial(variables, 2, 1 + random.index(most), &mut random)
                .rename(|k| k + shift)
        };
        let common = part(3) * part(1 + round % 3);
        let (a, b) = (&common * part(3), &common * part(2));
        if a.is_constant() || b.is_constant() {
            continue;
        }
        let parts = a.cofactors(&b);
        assert_eq!(
            parts.gcd,
            remainder_sequence::gcd(&a, &b),
            "{a:?} and {b:?}"
        );
        assert_eq!(
            (&parts.gcd * parts.left, &parts.gcd * parts.right, a.gcd(&b)),
            (a, b, parts.gcd)
        );
    }
}

#[test]
fn recovers_planted_divisors() {
    let mut random = Random::new(2);
    for (variables, degree, terms, bits) in [
        (1, 40, 30, 300),
        (3, 3, 40, 70),
        (6, 4, 15, 5),
        (12, 1, 12, 5),
        (2, 50, 4, 5),
        (3, 90, 5, 80),
    ] {
        let mut part = |terms: usize, degree: u32| {
            let sample = samples::polynomial(variables, degree, terms, &mut random);
            sample.map(|value| value * Integer::random_bits(bits, &mut random))
                * Polynomial::variable(0)
                + Polynomial::one()
        };
        let common =
            (part(terms, degree) * part(2, 1).substitute(0, &Polynomial::one())).primitive();
        for cofactor in [part(2, 1), part(terms, degree)] {
            let (a, b) = (
                &common * &cofactor,
                &common * (&cofactor + Polynomial::one()),
            );
            assert_eq!(a.gcd(&b), common);
            if variables < 4 {
                assert_eq!(kronecker::cofactors(&a, &b).unwrap().gcd, common);
            }
        }
    }
}

#[test]
fn survives_unlucky_primes_and_huge_exponents() {
    let [x, y] = [0, 1].map(Polynomial::variable);
    let prime = Polynomial::from(Integer::from(FIRST_FIELD.prime()));
    let common = &x * &y + &prime * &x + Polynomial::one();
    assert_eq!(
        (&common * (&x + &y)).gcd(&(&common * (&x + &y + &prime))),
        common
    );
    assert!((&x + &y).gcd(&(&x + &y + &prime)).is_one());
    let binomial = |exponent: u64| x.pow(exponent) - y.pow(exponent);
    assert_eq!(
        binomial(600_000_000).gcd(&binomial(400_000_000)),
        binomial(200_000_000)
    );
}
