use super::*;
use crate::algebra::arith::fourier::FOURIER_PRIMES;
use crate::algebra::arith::ring::schoolbook_convolution;
use crate::algebra::arith::{Integer, Integers, PrimeField};
use crate::control::Random;

#[test]
fn every_window_of_a_word_product_agrees_with_the_schoolbook() {
    let mut random = Random::new(1);
    for prime in [
        2,
        65521,
        (1 << 31) - 1,
        FOURIER_PRIMES[1].field.prime(),
        (1 << 63) - 25,
    ] {
        let field = PrimeField::new(prime);
        for (m, n) in [(1, 1), (7, 30), (150, 140), (256, 256), (90, 400)] {
            let [a, b] = [m, n].map(|length| {
                (0..length)
                    .map(|_| prime - 1 - random.below(prime) / 2)
                    .collect::<Vec<_>>()
            });
            let mut expected = schoolbook_convolution(&field, &a, &b);
            assert_eq!(field.convolve(&a, &b), expected);
            expected
                .iter_mut()
                .for_each(|value| *value = field.add(*value, *value));
            expected.resize(m + n + 5, 0);
            for degrees in [
                0..n,
                m.min(n) - 1..m.max(n) + 1,
                m / 3..m + n + 5,
                n..m + n,
                m + n..m + n + 2,
            ] {
                let product = MatrixProduct {
                    left: &[&a, &b],
                    right: &[&b, &[], &a, &[]],
                    inner: 2,
                    degrees: degrees.clone(),
                };
                let zeros = vec![0; degrees.len()];
                assert_eq!(
                    field.convolve_matrices(&product),
                    [&expected[degrees], &zeros]
                );
            }
        }
    }
}

#[test]
fn packed_products_agree_with_the_schoolbook() {
    let mut random = Random::new(2);
    for bits in [1, 28, 29, 60, 64, 300] {
        let [a, b] = [100, 120].map(|length| {
            let value =
                |_| Integer::random_bits(bits, &mut random) * Integer::from(random.range(-1..=1));
            (0..length).map(value).collect::<Vec<_>>()
        });
        assert_eq!(
            integers::unpack(&integers::pack(&a, bits + 1), bits + 1, 100),
            a
        );
        assert_eq!(
            integers::multiply(&a, &b),
            schoolbook_convolution(&Integers, &a, &b)
        );
    }
}
