//! The methods against one another, on dense systems and on sparse ones where minors vanish.

use super::*;
use crate::algebra::arith::{Integer, Rational, Rationals};
use crate::algebra::poly::{Fraction, Polynomial};
use crate::control::Random;
use crate::geometry::groebner::Rigor;
use crate::geometry::polytope::{Laurent, Point, mixed_volume};

/// Each term is present with a chance of `density` in 3.
fn with_terms(points: &[Point], density: u64, random: &mut Random) -> Polynomial {
    let term = |point: &Point| {
        let coefficient =
            random.range(1..=9) * [1, -1][random.index(2)] * i64::from(random.below(3) < density);
        (
            point
                .iter()
                .map(|&exponent| exponent as u32)
                .collect::<Vec<_>>(),
            Integer::from(coefficient),
        )
    };
    Polynomial::from_terms(points.iter().map(term))
}

#[test]
fn three_methods_give_one_resultant() {
    let mut random = Random::new(1);
    let shapes: [&[i64]; 8] = [
        &[3],
        &[2, 3],
        &[4, 1],
        &[2, 2, 2],
        &[1, 2, 3],
        &[3, 1, 1],
        &[1, 1, 1, 1],
        &[1, 2, 1, 2],
    ];
    for (degrees, density) in shapes
        .into_iter()
        .flat_map(|degrees| [(degrees, 2), (degrees, 3)])
    {
        let mut forms: Vec<Polynomial> = degrees
            .iter()
            .map(|&degree| with_terms(&monomials(degrees.len(), degree), density, &mut random))
            .collect();
        for _ in 0..2 {
            let system: Vec<Fraction> = forms.iter().cloned().map(Fraction::from).collect();
            let expected = resultant(&system, ResultantMethod::Traces, Rigor::Probable).unwrap();
            for method in [
                ResultantMethod::Automatic,
                ResultantMethod::Macaulay,
                ResultantMethod::Bezout,
            ] {
                assert_eq!(
                    resultant(&system, method, Rigor::Probable).unwrap(),
                    expected,
                    "{method:?} {forms:?}"
                );
            }
            assert_eq!(
                resultant(&system, ResultantMethod::Macaulay, Rigor::Certified).unwrap(),
                expected
            );
            forms[0] += &Polynomial::term(
                Integer::ONE,
                &[(degrees.len() - 1, degrees[0] as u32), (degrees.len(), 1)],
            );
        }
    }
}

#[test]
fn full_simplices_have_the_dense_resultant() {
    let mut random = Random::new(2);
    for degrees in [[1, 1, 2], [2, 2, 1], [2, 2, 2]] {
        let forms =
            degrees.map(|degree| Fraction::from(with_terms(&monomials(3, degree), 3, &mut random)));
        let system = forms
            .each_ref()
            .map(|form| Laurent::new(form, 3).unwrap())
            .map(|mut form| {
                form.support.iter_mut().for_each(|point| point.truncate(2));
                form
            });
        let dense = resultant(&forms, ResultantMethod::Macaulay, Rigor::Probable).unwrap();
        assert_eq!(
            sparse_resultant(&system, Rigor::Probable).unwrap().pow(2),
            dense.pow(2)
        );
    }
}

#[test]
fn a_sparse_resultant_sees_a_common_root() {
    let mut random = Random::new(3);
    let corners = [
        vec![0, 0],
        vec![1, 0],
        vec![0, 1],
        vec![1, 1],
        vec![2, 1],
        vec![1, 2],
        vec![3, 0],
    ];
    for _ in 0..8 {
        // Each polynomial vanishes at (1, 1), the first only where its parameter is zero.
        let mut system: Vec<Polynomial> = (0..3)
            .map(|_| {
                with_terms(&corners[1..3], 3, &mut random)
                    + with_terms(&corners[3..], 1, &mut random)
            })
            .collect();
        for polynomial in &mut system {
            let sum: Integer = polynomial.coefficients().iter().cloned().sum();
            *polynomial = polynomial.scale(&2.into())
                + (Polynomial::variable(0) * Polynomial::variable(1) - Polynomial::one())
                - Polynomial::from(sum * Integer::from(2));
        }
        system[0] += &Polynomial::variable(2);
        let system: Vec<Laurent> = system
            .into_iter()
            .map(|polynomial| Laurent::new(&polynomial.into(), 2).unwrap())
            .collect();
        let value = sparse_resultant(&system, Rigor::Probable)
            .unwrap()
            .into_numerator();
        assert!(value.valuation(2) > 0);
        assert!(
            Integer::from(value.degree(2))
                <= mixed_volume(&[system[1].support.clone(), system[2].support.clone()])
        );
        assert!(
            canny_emiris(&system)
                .unwrap()
                .determinant()
                .unwrap()
                .divide(&value)
                .is_some()
        );
    }
}

#[test]
fn local_residues_add_up_to_the_global_one() {
    // The roots are (0, 0) and (1, 1), three times and once; two more lie at infinity.
    let [x, y] = [0, 1].map(Polynomial::variable);
    let system = [&y - &x * &x, &x * &y * (&x - Polynomial::one())];
    let h = (&x + &y * Polynomial::from(3) + Polynomial::from(2)).pow(3);
    let over_rationals = |polynomial: &Polynomial, root: i64| {
        let moved = (0..2).fold(polynomial.clone(), |moved, unknown| {
            moved.substitute(
                unknown,
                &(Polynomial::variable(unknown) + Polynomial::from(root)),
            )
        });
        moved.map(|coefficient| Rational::from(coefficient.clone()))
    };
    let at = |root: i64| {
        system
            .each_ref()
            .map(|equation| over_rationals(equation, root))
    };
    let (global, local) = (
        Residue::global(Rationals, &at(0)).unwrap(),
        [0, 1].map(|root| Residue::local(Rationals, &at(root)).unwrap()),
    );
    assert_eq!(
        [
            global.root_count(),
            local[0].root_count(),
            local[1].root_count()
        ],
        [4, 3, 1]
    );
    for divisor in [Polynomial::one(), &x + Polynomial::from(7)] {
        let part = |residue: &Residue<Rationals>, root: i64| {
            residue
                .of(&over_rationals(&h, root), &over_rationals(&divisor, root))
                .unwrap()
        };
        assert_eq!(part(&global, 0), part(&local[0], 0) + part(&local[1], 1));
    }
    // All the roots of two forms lie at the origin, where no pure power leads at first.
    let forms = [
        &x * &x + &x * &y + &y * &y,
        x.pow(3) - &x * &y * &y * Polynomial::from(2),
    ]
    .map(|form| over_rationals(&form, 0));
    let value = |residue: Option<Residue<Rationals>>| {
        residue.unwrap().of(
            &over_rationals(&h, 0),
            &over_rationals(&(&y + Polynomial::one()), 0),
        )
    };
    assert_eq!(
        value(Residue::local(Rationals, &forms)),
        value(Residue::global(Rationals, &forms))
    );
    assert!(
        Residue::local(
            Rationals,
            &[&x * &y, &x * &x].map(|equation| over_rationals(&equation, 0))
        )
        .is_none()
    );
}
