use super::*;
use crate::control::Random;

const PRIMES: [u64; LANES] = [
    3,
    5,
    257,
    32003,
    65521,
    1_073_741_827,
    2_147_483_629,
    (1 << 31) - 1,
];

/// Half of them are the largest residue.
fn residue(prime: u64, random: &mut Random) -> u32 {
    (prime - 1).min(random.below(2 * prime)) as u32
}

#[test]
fn row_kernels_agree_with_their_scalar_twins() {
    let fast = Moduli::new(PRIMES.map(|prime| Modulus(PrimeField::new(prime))));
    let slow = Moduli {
        has_avx2: false,
        ..fast.clone()
    };
    let mut random = Random::new(1);
    let mut residues = || Residues(PRIMES.map(|prime| residue(prime, &mut random)));
    let mut dense = [[Accumulators::default(); 30]; 2];
    for length in 0..30 {
        let (a, b, columns) = (residues(), residues(), Vec::from_iter(0..length));
        let values: Vec<Residues> = columns.iter().map(|_| residues()).collect();
        let product = Residues(from_fn(|lane| {
            fast.field(lane).mul(a.0[lane].into(), b.0[lane].into()) as u32
        }));
        for (moduli, dense) in [&fast, &slow].into_iter().zip(&mut dense) {
            assert_eq!(moduli.products(&moduli.factors(&a), &b), product);
            moduli.sub_multiples(dense, &a, &columns, &values);
            moduli.sub_multiples(dense, &b, &columns, &columns);
        }
        assert_eq!(dense[0], dense[1]);
        assert_eq!(
            dense[0].map(|sum| fast.values(&sum)),
            dense[1].map(|sum| slow.values(&sum))
        );
    }
}

#[test]
fn the_dot_product_agrees_with_its_scalar_twin() {
    let mut random = Random::new(2);
    for (length, prime) in (0..200).zip(PRIMES.into_iter().cycle()) {
        let [a, b]: [Vec<u32>; 2] =
            from_fn(|_| (0..length).map(|_| residue(prime, &mut random)).collect());
        let dot = Modulus(PrimeField::new(prime)).dot(&a, &b);
        assert_eq!(u128::from(dot), dot_scalar(&a, &b) % u128::from(prime));
    }
}
