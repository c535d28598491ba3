//! Each fast method against its schoolbook twin, on matrices of every rank and density.

use num_complex::Complex64;

use super::planning::Method;
use super::*;
use crate::algebra::arith::{Comparison, Integer, Integers, PrimeField, Rational, Rationals};
use crate::algebra::poly::{Fraction, Fractions, Polynomials, samples};
use crate::control::Random;

fn random_matrix(random: &mut Random, rows: usize, columns: usize) -> Matrix<Integer> {
    let (density, size, inner) = (
        1 + random.below(3),
        1 << random.below(20),
        random.index(rows + 1),
    );
    let is_full = random.below(2) == 0;
    let mut fill = |rows, columns| {
        Matrix::from_fn(rows, columns, |_, _| {
            Integer::from(random.range(-size..=size) * i64::from(random.below(3) < density))
        })
    };
    if is_full {
        fill(rows, columns)
    } else {
        fill(rows, inner).product(&Integers, &fill(inner, columns))
    }
}

fn rational(matrix: &Matrix<Integer>) -> Matrix<Rational> {
    matrix.map(|entry| entry.clone().into())
}

#[test]
fn square_matrices_agree_by_every_method() {
    let mut random = Random::new(1);
    for size in (0..60).map(|round| round % 10) {
        let matrix = random_matrix(&mut random, size, size);
        let (determinant, characteristic) = (
            matrix.determinant_in(&Integers),
            matrix.characteristic_in(&Integers),
        );
        assert_eq!(matrix.determinant(), determinant);
        assert_eq!(matrix.determinant_by_minors(&Integers), determinant);
        assert_eq!(matrix.characteristic(), characteristic);
        assert_eq!(characteristic[0], matrix.map(|entry| -entry).determinant());
        let thirds = matrix.map(|entry| Rational::new(entry.clone(), 3));
        assert_eq!(thirds.minimal(), thirds.minimal_in(&Rationals));
        assert_eq!(
            thirds.solve(&Matrix::identity(&Rationals, size)),
            thirds.inverse_in(&Rationals)
        );
        for field in [2, 3, (1 << 63) - 25].map(PrimeField::new) {
            let image = matrix.residues(field);
            assert_eq!(image.determinant(field), field.reduce_integer(&determinant));
            assert_eq!(image.characteristic(field), image.characteristic_in(&field));
        }
    }
}

#[test]
fn minimal_polynomial_takes_the_largest_jordan_blocks() {
    let rows = [[2, 1, 0, 0], [0, 2, 0, 0], [0, 0, 2, 0], [0, 0, 0, 3]];
    let matrix = Matrix::from_fn(4, 4, |i, j| Integer::from(rows[i][j]));
    assert_eq!(matrix.minimal(), [-12, 16, -7, 1].map(Integer::from));
}

#[test]
fn lifting_agrees_with_elimination() {
    let mut random = Random::new(2);
    for _ in 0..4 {
        let matrix = random_matrix(&mut random, 25, 25);
        assert_eq!(matrix.determinant(), matrix.determinant_in(&Integers));
        let right = matrix.product(&Integers, &random_matrix(&mut random, 25, 1));
        let matrix = rational(&matrix).map(|entry| entry * Rational::from(7));
        assert_eq!(
            matrix.product(&Rationals, &matrix.solve(&rational(&right)).unwrap()),
            rational(&right)
        );
    }
}

#[test]
fn lifting_takes_entries_of_several_digits() {
    let mut random = Random::new(8);
    let mut fill = |columns| {
        Matrix::from_fn(48, columns, |_, _| {
            Integer::random_bits(62, &mut random) * Integer::from(random.range(-9..=9))
        })
    };
    let (matrix, right) = (fill(48), fill(1));
    let solution = matrix.solve_by_lifting(right.entries()).unwrap();
    assert_eq!(
        matrix.apply(&Integers, &solution.numerators),
        right.map(|entry| entry * &solution.denominator).entries()
    );
}

#[test]
fn echelon_forms_agree() {
    let mut random = Random::new(3);
    for _ in 0..80 {
        let (rows, columns) = (random.index(7), random.index(7));
        let matrix = random_matrix(&mut random, rows, columns);
        let expected = rational(&matrix).echelon_in(&Rationals);
        assert_eq!(
            (matrix.echelon(), matrix.rank()),
            (expected.clone(), expected.rank())
        );
        let scaled = matrix.fraction_free_echelon(&Integers, |_| 0);
        let free = scaled
            .free
            .map(|entry| Rational::new(entry.clone(), scaled.denominator.clone()));
        assert_eq!(
            Echelon::from_free_part(&Rationals, scaled.pivots, &free),
            expected
        );
        let sparse = |row: &[Rational]| {
            row.iter()
                .cloned()
                .enumerate()
                .filter(|entry| !entry.1.is_zero())
                .collect::<Vec<_>>()
        };
        let nullspace =
            SparseMatrix::new(columns, rational(&matrix).iter_rows().map(sparse).collect())
                .nullspace();
        assert_eq!(
            nullspace,
            expected
                .nullspace(&Rationals)
                .iter()
                .map(|vector| sparse(vector))
                .collect::<Vec<_>>()
        );
        let field = PrimeField::new(3);
        assert_eq!(
            matrix.residues(field).echelon(field),
            matrix.residues(field).echelon_in(&field)
        );
    }
}

#[test]
fn normal_forms_keep_the_lattice() {
    let mut random = Random::new(4);
    for _ in 0..60 {
        let (rows, columns) = (1 + random.index(6), 1 + random.index(6));
        let matrix = random_matrix(&mut random, rows, columns);
        let both = matrix.augment(&Matrix::identity(&Integers, rows)).hermite();
        let transform = both.select(
            &Vec::from_iter(0..rows),
            &Vec::from_iter(columns..columns + rows),
        );
        assert_eq!(transform.product(&Integers, &matrix), matrix.hermite());
        assert!(transform.determinant().abs().is_one());
        let smith = matrix.smith();
        assert_eq!(smith, matrix.transpose().smith());
        assert_eq!(
            smith[0],
            matrix
                .entries()
                .iter()
                .fold(Integer::ZERO, |gcd, entry| gcd.gcd(entry))
        );
        assert!(!matrix.is_square() || Integer::product(&smith) == matrix.determinant().abs());
    }
}

#[test]
fn a_linear_program_and_its_dual_meet() {
    let mut random = Random::new(5);
    for _ in 0..200 {
        let (rows, columns) = (1 + random.index(4), 1 + random.index(4));
        let data = Matrix::from_fn(rows + 1, columns + 1, |_, _| {
            Rational::from(random.range(-2..=3))
        });
        let (mut primal, mut dual) = (LinearProgram::new(columns), LinearProgram::new(rows));
        dual.free(0);
        for row in 0..rows {
            let relation = if row == 0 {
                Comparison::Equal
            } else {
                Comparison::LessOrEqual
            };
            primal.constrain(
                data.row(row)[..columns].to_vec(),
                relation,
                data[(row, columns)].clone(),
            );
        }
        for column in 0..columns {
            dual.constrain(
                data.column(column)[..rows].to_vec(),
                Comparison::GreaterOrEqual,
                data[(rows, column)].clone(),
            );
        }
        let costs: Vec<Rational> = data.column(columns)[..rows]
            .iter()
            .map(|bound| -bound)
            .collect();
        match (
            primal.maximize(&data.row(rows)[..columns]),
            dual.maximize(&costs),
        ) {
            (Optimum::Attained { value, point }, Optimum::Attained { value: cost, .. }) => {
                assert_eq!(
                    (&value, &value),
                    (&-cost, &data.apply(&Rationals, &point)[rows])
                );
            }
            (Optimum::Attained { .. }, _) | (_, Optimum::Attained { .. }) => {
                panic!("only one optimum for {data:?}")
            }
            (first, second) => {
                assert!(first == Optimum::Infeasible || second == Optimum::Infeasible)
            }
        }
    }
}

#[test]
fn floating_eigenvalues_have_the_right_power_sums() {
    let mut random = Random::new(6);
    for round in 0..120 {
        let size = 1 + round % 12;
        let entry = |i: usize, j: usize| {
            if round < 12 {
                f64::from((i + 1) % size == j)
            } else {
                (random.range(-3..=3) / 2) as f64
            }
        };
        let matrix = Matrix::from_fn(size, size, entry);
        let (values, exact) = (
            eigenvalues(&matrix).unwrap(),
            matrix.map(|&entry| Integer::from(entry as i64)),
        );
        let mut power = exact.clone();
        for exponent in 1..5 {
            let sum: Complex64 = values.iter().map(|value| value.powi(exponent)).sum();
            assert!(
                (sum - power.trace(&Integers).to_f64()).norm() < 1e-8,
                "{matrix:?}"
            );
            power = power.product(&Integers, &exact);
        }
        if let Some(inverse) = rational(&exact).inverse_in(&Rationals) {
            let close = |(a, b): (&f64, &Rational)| (a - b.to_f64()).abs() < 1e-9;
            assert!(
                Lu::new(matrix)
                    .unwrap()
                    .inverse()
                    .entries()
                    .iter()
                    .zip(inverse.entries())
                    .all(close)
            );
        }
    }
}

#[test]
fn symbolic_methods_agree() {
    let mut random = Random::new(7);
    for size in [1, 2, 3, 3, 4, 4] {
        let matrix = Matrix::from_fn(size, size, |_, _| {
            samples::polynomial(2, 1, random.index(3), &mut random)
        });
        let expected = matrix.determinant_in(&Polynomials);
        for method in [
            Method::Minors {
                rows: (0..size).rev().collect(),
            },
            Method::Elimination,
            Method::Interpolation,
        ] {
            assert_eq!(matrix.determinant_by(&method).unwrap(), expected);
        }
        let fractions = matrix.map(|entry| Fraction::from(entry.clone()));
        assert_eq!(
            fractions.characteristic().unwrap(),
            fractions.characteristic_in(&Fractions)
        );
        let wide = matrix
            .select(&[0, size - 1, size / 2, 0], &Vec::from_iter(0..size))
            .map(|entry| Fraction::from(entry.clone()));
        assert_eq!(wide.echelon().unwrap(), wide.echelon_in(&Fractions));
    }
}
