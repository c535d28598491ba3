use super::*;
use crate::control::Random;

fn samples() -> Vec<Integer> {
    let mut random = Random::new(1);
    let mut values: Vec<Integer> = [0, 1, 2, i64::MAX].map(Integer::from).to_vec();
    values.extend([63, 64, 128].map(|shift| Integer::ONE << shift));
    values.extend([20, 62, 65, 200, 700].map(|bits| Integer::random_bits(bits, &mut random)));
    values
        .iter()
        .flat_map(|value| [value.clone(), -value])
        .collect()
}

#[test]
fn the_inline_path_agrees_with_big_integers() {
    for a in samples() {
        for b in samples() {
            let (x, y) = (a.big().into_owned(), b.big().into_owned());
            assert_eq!(&a + &b, (&x + &y).into());
            assert_eq!(&a * &b, (&x * &y).into());
            assert_eq!(a.cmp(&b), x.cmp(&y));
            assert_eq!(a.gcd(&b), num_integer::gcd(x.clone(), y.clone()).into());
            let mut difference = a.clone();
            difference -= &b;
            assert_eq!(difference, (&x - &y).into());
            let bezout = a.extended_gcd(&b);
            assert_eq!(bezout.left * &a + bezout.right * &b, a.gcd(&b));
            if !b.is_zero() {
                assert_eq!(a.div_rem(&b), ((&x / &y).into(), (&x % &y).into()));
                assert_eq!(a.div_floor(&b), num_integer::div_floor(x, y).into());
            }
        }
        assert_eq!(Integer::from_limbs(&a.limbs().collect::<Vec<_>>()), a.abs());
    }
}

#[test]
fn split_products_and_long_decimals_are_right() {
    let mut random = Random::new(2);
    let (a, b) = (
        Integer::random_bits(2_200_000, &mut random),
        -Integer::random_bits(1_200_000, &mut random),
    );
    assert!(&a * &b == (&*a.big() * &*b.big()).into());
    let long = -Integer::random_bits(30_000, &mut random);
    assert_eq!(long.to_string().parse(), Ok(long));
}

#[test]
fn binomials_extend_to_negative_and_small_tops() {
    let binomial = |n: i64, k| Integer::binomial(&n.into(), k).to_i64().unwrap();
    assert_eq!(
        [
            binomial(10, 7),
            binomial(3, 5),
            binomial(-2, 3),
            binomial(0, 0)
        ],
        [120, 0, -4, 1]
    );
}

#[test]
fn long_roots_and_decimals_agree_with_the_library() {
    let power = Integer::from(10).pow(48_000);
    for number in [
        &power - Integer::ONE,
        power.clone(),
        -(&power + Integer::from(7).pow(9000)),
    ] {
        assert_eq!(number.to_string(), number.big().to_string());
        for degree in [2, 3] {
            let root = number.root_floor(degree);
            assert!(root.pow(degree.into()) <= number.abs());
            assert!((root + Integer::ONE).pow(degree.into()) > number.abs());
        }
    }
}
