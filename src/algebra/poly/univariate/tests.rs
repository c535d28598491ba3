use super::*;
use crate::algebra::arith::{
    Field, FiniteField, GcdDomain, Integers, PrimeField, Rational, Rationals, Ring,
};
use crate::algebra::poly::samples;
use crate::control::Random;

const FIELDS: [PrimeField; 2] = [PrimeField::new(3), PrimeField::new((1 << 61) - 1)];

fn monic(field: PrimeField, degree: usize, random: &mut Random) -> Univariate<u64> {
    (0..degree)
        .map(|_| field.random(random))
        .chain([1])
        .collect()
}

#[test]
fn newton_division_recovers_quotient_and_remainder() {
    let mut random = Random::new(1);
    for ring in FIELDS.map(UnivariateRing) {
        let [quotient, divisor, remainder] =
            [330, 200, 199].map(|degree| monic(ring.0, degree, &mut random));
        let dividend = ring.add(&ring.mul(&quotient, &divisor), &remainder);
        assert_eq!(Modulus::new(&ring, &divisor).reduce(&dividend), remainder);
        assert_eq!(ring.div_rem(&dividend, &divisor), (quotient, remainder));
    }
}

#[test]
fn the_half_gcd_agrees_with_euclid() {
    let mut random = Random::new(2);
    for ring in FIELDS.map(UnivariateRing) {
        for degrees in [[0, 5, 7], [3, 4, 4], [40, 330, 290], [0, 830, 830]] {
            let [common, a, b] = degrees.map(|degree| monic(ring.0, degree, &mut random));
            let [a, b] = [a, b].map(|part| ring.mul(&part, &common));
            let (mut expected, mut next) = (a.clone(), b.clone());
            while !next.is_zero() {
                (next, expected) = (ring.rem(&expected, &next), ring.monic(&next));
            }
            let bezout = ring.extended_gcd(&a, &b);
            assert_eq!([&ring.gcd(&a, &b), &bezout.gcd], [&expected; 2]);
            assert_eq!(
                ring.add(&ring.mul(&a, &bezout.left), &ring.mul(&b, &bezout.right)),
                expected
            );
            assert_eq!(
                ring.euclidean_resultant(&a, &b),
                ring.resultant(&a, &b),
                "{degrees:?}"
            );
        }
    }
}

#[test]
fn the_modular_bezout_identity_holds_over_the_rationals() {
    let (ring, mut random) = (UnivariateRing(Rationals), Random::new(7));
    for lengths in [[1, 9, 7], [5, 1, 4], [6, 1, 1], [3, 8, 8]] {
        let [common, a, b] = lengths.map(|length| {
            (0..length)
                .map(|_| Rational::new(random.range(1..=99), random.range(-9..=-1)))
                .collect()
        });
        let [a, b] = [a, b].map(|part| ring.mul(&part, &common));
        let bezout = ring.extended_gcd(&a, &b);
        assert_eq!([&ring.gcd(&a, &b), &bezout.gcd], [&ring.monic(&common); 2]);
        assert_eq!(
            ring.add(&ring.mul(&a, &bezout.left), &ring.mul(&b, &bezout.right)),
            bezout.gcd
        );
    }
}

#[test]
fn composition_and_translation_agree_with_horner() {
    let (ring, mut random) = (UnivariateRing(FIELDS[1]), Random::new(3));
    let [outer, inner, modulus, long] =
        [25, 19, 20, 170].map(|degree| monic(ring.0, degree, &mut random));
    let composed = Modulus::new(&ring, &modulus)
        .composition(&inner, 2)
        .apply(&outer);
    assert_eq!(composed, ring.rem(&ring.compose(&outer, &inner), &modulus));
    assert_eq!(
        ring.translate(&long, &5),
        ring.compose(&long, &Univariate::new(vec![5, 1]))
    );
}

#[test]
fn trees_and_recurrences_invert_their_maps() {
    let (field, mut random) = (FIELDS[1], Random::new(4));
    let ring = UnivariateRing(field);
    for count in [1, 7, 33, 201] {
        let mut points: Vec<u64> = (0..count).map(|_| field.random(&mut random)).collect();
        points[count / 2] = 0;
        let (nodes, a) = (
            Nodes::new(&field, &points).unwrap(),
            monic(field, count - 1, &mut random),
        );
        let values: Vec<u64> = points
            .iter()
            .map(|point| ring.evaluate(&a, point))
            .collect();
        assert_eq!(nodes.interpolate(&values), a);
        let advance = |terms: &Vec<u64>| {
            Some(
                terms
                    .iter()
                    .zip(&points)
                    .map(|(a, b)| field.mul(*a, *b))
                    .collect(),
            )
        };
        let terms = std::iter::successors(Some(values.clone()), advance).take(2 * count + 1);
        let sums: Vec<u64> = terms
            .map(|terms| terms.iter().fold(0, |a, b| field.add(a, *b)))
            .collect();
        assert_eq!(nodes.checked_masses(&sums), Some(values));
        let mut recurrence = Recurrence::new(field);
        sums.chunks(150)
            .for_each(|piece| recurrence.extend(piece.iter().copied()));
        assert!(recurrence.is_confirmed() && recurrence.characteristic() == *nodes.product());
    }
    let mut recurrence = Recurrence::new(field);
    recurrence.extend([0, 0, 1, 0, 0, 1, 0]);
    assert_eq!(
        recurrence.characteristic().coefficients(),
        [field.neg(1), 0, 0, 1]
    );
    assert!(Nodes::new(&field, &[4, 5, 4]).is_none() && field.inverse_all(&[1, 0]).is_none());
}

/// By expansion along the first row.
fn determinant(rows: &[Vec<Integer>]) -> Integer {
    let Some((first, rest)) = rows.split_first() else {
        return Integer::ONE;
    };
    let terms = first
        .iter()
        .enumerate()
        .filter(|entry| !entry.1.is_zero())
        .map(|(column, entry)| {
            let minor: Vec<_> = rest
                .iter()
                .map(|row| [&row[..column], &row[column + 1..]].concat())
                .collect();
            entry * determinant(&minor) * Integer::from(if column % 2 == 0 { 1 } else { -1 })
        });
    terms.sum()
}

#[test]
fn subresultants_are_minors_of_the_sylvester_matrix() {
    let mut random = Random::new(5);
    for _ in 0..150 {
        // Many zero coefficients make gaps in the degrees.
        let [a, b] = [7, 6].map(|most| {
            let pattern = samples::univariate(2 + random.index(most - 1), 1, &mut random);
            pattern.map(|value| value * Integer::from(random.range(0..=3)))
        });
        for (j, subresultant) in UnivariateRing(Integers)
            .subresultants(&a, &b)
            .iter()
            .enumerate()
        {
            let counts = [b.length() - 1 - j, a.length() - 1 - j];
            let shifts = [&a, &b]
                .into_iter()
                .zip(counts)
                .flat_map(|(p, count)| (0..count).rev().map(|k| p.shift_up(k)));
            let coefficient = |degree: usize| {
                let columns = (j + 1..counts[0] + counts[1] + j).rev().chain([degree]);
                determinant(
                    &shifts
                        .clone()
                        .map(|row| columns.clone().map(|k| row.coefficient(k)).collect())
                        .collect::<Vec<_>>(),
                )
            };
            assert_eq!(
                *subresultant,
                (0..=j).map(coefficient).collect(),
                "{a:?} {b:?} {j}"
            );
        }
    }
}

#[test]
fn packed_division_is_exact_or_declines() {
    let mut random = Random::new(6);
    let [a, b] = [90, 70].map(|length| samples::univariate(length, 1 << 40, &mut random));
    assert_eq!(
        (&a * &b + Univariate::monomial(Integer::ONE, 50)).divide(&b),
        None
    );
    assert_eq!((&a * &b).divide(&b), Some(a));
    // The quotient's coefficients are far larger than those of the dividend.
    let ring = UnivariateRing(Integers);
    let power =
        |step: usize| ring.pow(&(Univariate::monomial(Integer::ONE, step) - ring.one()), 60);
    assert_eq!(
        power(9).divide(&power(1)),
        ring.divide(&power(9), &power(1))
    );
}
