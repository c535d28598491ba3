use super::half_plane::HalfPlaneCounts;
use super::sturm::{End, budan_fourier, tarski_query};
use super::*;
use crate::algebra::arith::{Integer, Integers, Rational, Sign};
use crate::algebra::linalg::Matrix;
use crate::algebra::poly::{Polynomial, Univariate, samples};
use crate::control::Random;

fn polynomial(coefficients: &[i64]) -> Univariate {
    coefficients
        .iter()
        .map(|&value| Integer::from(value))
        .collect()
}

fn sturm_count(p: &Univariate, interval: [End; 2]) -> usize {
    tarski_query(&Integers, p, &polynomial(&[1]), &interval) as usize
}

fn whole_line() -> [End; 2] {
    [Sign::Negative, Sign::Positive].map(End::Infinite)
}

/// Products with repeated, rational, tiny, huge and clustered roots.
fn awkward_polynomial(random: &mut Random) -> Univariate {
    let factor = |random: &mut Random| match random.below(6) {
        0 => polynomial(&[random.range(-8..=8), 1 << random.below(4)]),
        1 => polynomial(&[random.range(1..=9), 1 << random.below(60)]).reversed(),
        2 => polynomial(&[random.range(-9..=9), 0, 1 << random.below(60)]),
        3 => {
            let line = polynomial(&[random.range(-5..=5), 1 << random.below(20)]);
            Univariate::monomial(random.range(-1..=1).into(), 3 + random.index(5)) + &line * &line
        }
        _ => samples::univariate(2 + random.index(5), 9, random),
    };
    let factors: Vec<_> = (0..1 + random.below(4)).map(|_| factor(random)).collect();
    factors
        .iter()
        .filter(|factor| !factor.is_zero())
        .fold(polynomial(&[1]), |product, factor| product * factor)
}

#[test]
fn isolation_agrees_with_sturm_and_aberth() {
    let mut random = Random::new(1);
    for _ in 0..60 {
        let p = awkward_polynomial(&mut random);
        let real = real_roots(&p);
        assert_eq!(real.len(), sturm_count(&p, whole_line()), "{p:?}");
        for (count, pair) in (1..).zip(real.windows(2)) {
            let between = End::Finite(rational_between(&pair[0], &pair[1]).into());
            assert_eq!(
                sturm_count(&p, [End::Infinite(Sign::Negative), between]),
                count,
                "{p:?}"
            );
        }
        let all = with_multiplicities(&p, unordered_complex_roots);
        assert_eq!(
            all.iter().map(|root| root.multiplicity).sum::<usize>(),
            p.length() - 1,
            "{p:?}"
        );
        assert!(all.iter().all(|root| root.value.is_root_of(&p)), "{p:?}");
        let digits = |root: &Algebraic| root.decimal(60);
        assert!(
            all.iter()
                .map(|root| &root.value)
                .filter(|root| root.is_real())
                .map(digits)
                .eq(real.iter().map(digits)),
            "{p:?}"
        );
        assert!(budan_fourier(&Integers, &p, &whole_line()) as usize >= real.len());
    }
}

#[test]
fn a_cluster_beside_a_bisection_point() {
    let cubic = polynomial(&[0, 1, -2, 1]).scale(&Integer::from(10).pow(46)) - polynomial(&[1]);
    assert_eq!(real_roots(&cubic).len(), 3);
}

#[test]
fn arithmetic_is_exact() {
    let root = |value: i64| Algebraic::from(value).root(2);
    assert_eq!(root(2) * root(3), root(6));
    assert_eq!((Algebraic::from(5) + root(24)).root(2), root(2) + root(3));
    assert_eq!(
        (root(2) + root(3)).minimal_polynomial(),
        polynomial(&[1, 0, -10, 0, 1])
    );
    assert!(root(2) + root(3) < root(10) && root(-1) == Algebraic::i());
    let unity = Algebraic::from(-1).root(3);
    assert_eq!(
        (unity.re(), unity.im(), unity.abs()),
        (
            Rational::new(1, 2).into(),
            root(3) / Algebraic::from(2),
            1.into()
        )
    );
    assert_eq!(unity.pow(-3).to_rational(), Some((-1).into()));
    assert_eq!(rational_between(&root(2), &root(3)), Rational::new(3, 2));
}

#[test]
fn conjugates_can_add_up_to_zero() {
    let roots = complex_roots(&polynomial(&[3, 1, 0, 1]));
    assert!((&roots[0] + &roots[1] + &roots[2]).is_zero());
}

#[test]
fn expressions_in_conjugates() {
    let roots = complex_roots(&polynomial(&[3, 1, 0, 0, 0, 2]));
    let product: Polynomial = (0..5).map(Polynomial::variable).product();
    assert_eq!(
        value_at_point(&product, &roots).known_rational(),
        Some(&Rational::new(-3, 2))
    );
    let radicals = [2, 3, 6].map(|value| Algebraic::from(value).root(2));
    let [a, b, c] = [0, 1, 2].map(Polynomial::variable);
    assert!(
        vanishes_at_point(&(&a * &b - &c), &radicals)
            && !vanishes_at_point(&(a * b + c), &radicals)
    );
}

#[test]
fn indices_name_each_root_once() {
    let p = polynomial(&[-1, -1, 0, 0, 0, 1]);
    let indices: Vec<usize> = complex_roots(&p).iter().map(Algebraic::index).collect();
    assert_eq!(indices, [2, 3, 4, 5, 1]);
    let on_one_line =
        complex_roots(&(polynomial(&[2, -2, 1]) * polynomial(&[3, -2, 1]) * polynomial(&[-1, 1])));
    assert!(on_one_line.iter().all(|root| root.re() == 1.into()) && on_one_line[2].is_real());
}

#[test]
fn algebraic_coefficients() {
    let (two, i) = (Algebraic::from(2).root(2), Algebraic::i());
    let double = real_roots_over(&[2.into(), &two + &two, 1.into()]);
    assert_eq!(
        double,
        [Root {
            value: -&two,
            multiplicity: 2
        }]
    );
    let roots = complex_roots_over(&[&two * &i, -(&two + &i), 1.into()]);
    assert!(roots.iter().map(|root| &root.value).eq([&i, &two]));
    assert_eq!(
        complex_roots_over(&[two, 0.into(), 0.into(), 1.into()]).len(),
        3
    );
}

#[test]
fn half_plane_counts_match_the_roots() {
    let mut random = Random::new(2);
    for _ in 0..80 {
        let factors: Vec<_> = (0..3)
            .map(|_| {
                polynomial(&[
                    random.range(-1..=2),
                    random.range(-1..=1),
                    random.range(0..=1),
                ])
            })
            .collect();
        let p = factors
            .iter()
            .filter(|factor| !factor.is_zero())
            .fold(polynomial(&[1]), |product, factor| product * factor);
        let roots = with_multiplicities(&p, unordered_complex_roots);
        let count = |sign| {
            roots
                .iter()
                .filter(|root| root.value.sign() == sign)
                .map(|root| root.multiplicity)
                .sum()
        };
        let expected = HalfPlaneCounts {
            left: count(Sign::Negative),
            axis: count(Sign::Zero),
            right: count(Sign::Positive),
        };
        assert_eq!(half_plane_counts(&p), expected, "{p:?}");
    }
}

#[test]
fn hurwitz_minors_survive_zero_pivots() {
    let mut random = Random::new(3);
    for degree in (1..8).cycle().take(70) {
        let falling: Vec<Integer> = (0..=degree).map(|_| random.range(-1..=1).into()).collect();
        let entry = |row: usize, column: usize| {
            (2 * column + 1)
                .checked_sub(row)
                .and_then(|index| falling.get(index))
                .cloned()
                .unwrap_or_default()
        };
        let expected: Vec<_> = (1..=degree)
            .map(|size| Matrix::from_fn(size, size, entry).determinant_in(&Integers))
            .collect();
        assert_eq!(
            hurwitz_determinants(
                &Integers,
                &falling.iter().rev().cloned().collect::<Vec<_>>()
            ),
            expected
        );
    }
}

#[test]
fn galois_groups_of_low_degree() {
    let cases: [(&[i64], &str); 6] = [
        (&[1, -3, 0, 1], "C3"),
        (&[1, 0, 0, 0, 1], "V4"),
        (&[-2, 0, 0, 0, 3], "D4"),
        (&[12, -5, 0, 0, 0, 1], "D5"),
        (&[16, 20, 0, 0, 0, 1], "A5"),
        (&[2, 0, 0, 0, 0, 0, 1], "D6"),
    ];
    for (coefficients, name) in cases {
        assert_eq!(galois_group(&polynomial(coefficients)).unwrap().name, name);
    }
    assert!(galois_group(&polynomial(&[-1, 0, 1])).is_err());
}
