use num_bigint::BigInt;

use super::lanes::{Kernel, Portable};
use super::*;
use crate::algebra::arith::Integer;
use crate::control::Random;

#[test]
fn vector_transforms_agree_with_their_portable_twins() {
    let mut random = Random::new(1);
    let prime = FOURIER_PRIMES[0].field.prime() as f64;
    for quads in [4, 8, 64, 2048] {
        let roots = &roots(0, 2 * quads);
        let mut data: Vec<Quad> = (0..quads)
            .map(|_| [(); 4].map(|()| random.below(1 << 49) as f64))
            .collect();
        let mut twin = data.clone();
        dispatch(Transform::<true> {
            prime,
            roots,
            data: &mut data,
        });
        Transform::<true> {
            prime,
            roots,
            data: &mut twin,
        }
        .run::<Portable>();
        assert_eq!(data, twin);
        twin.iter_mut()
            .chain(&mut data)
            .flatten()
            .for_each(|value| *value %= prime);
        dispatch(Transform::<false> {
            prime,
            roots,
            data: &mut data,
        });
        Transform::<false> {
            prime,
            roots,
            data: &mut twin,
        }
        .run::<Portable>();
        assert_eq!(data, twin);
    }
}

#[test]
fn products_of_limbs_agree_with_karatsuba() {
    let mut random = Random::new(2);
    let big = |limbs: &[u64]| -> BigInt { Integer::from_limbs(limbs).big().into_owned() };
    for (m, n) in [
        (1, 1),
        (3, 40),
        (17, 17),
        (64, 65),
        (130, 3000),
        (8000, 8100),
    ] {
        let mut limbs = |count| (0..count).map(|_| random.word()).collect::<Vec<u64>>();
        for (a, b) in [(limbs(m), limbs(n)), (vec![u64::MAX; m], vec![u64::MAX; n])] {
            assert_eq!(
                big(&multiply_limbs(&a, &b)),
                big(&a) * big(&b),
                "{m} by {n} limbs"
            );
        }
    }
}
