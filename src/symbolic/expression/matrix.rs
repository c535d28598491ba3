//! Matrices of expressions, each operation done in the smallest ring that holds the entries.
//!
//! Floats count as the decimals that they spell, and the exact result is rounded once. Algebraic
//! numbers pass as free variables where only sums and products are needed, and not where a pivot is chosen.

use super::{Expression, Expressions, Symbol, Values, Variables};
use crate::algebra::arith::primes::PrimeSize;
use crate::algebra::arith::{BigPrimeField, Integer, PrimeField, Rational};
use crate::algebra::linalg::{Echelon, Matrix, signature_from_signs};
use crate::algebra::poly::Fraction;
use crate::control::{Error, Random, Result};

type Entries = Matrix<Expression>;

fn shape(matrix: &Entries) -> String {
    format!("{} by {}", matrix.rows(), matrix.columns())
}

pub fn require_square(matrix: &Entries) -> Result<()> {
    if !matrix.is_square() {
        return Err(Error::invalid(format!(
            "a square matrix is needed, but this one is {}",
            shape(matrix)
        )));
    }
    Ok(())
}

pub fn rationals(matrix: &Entries) -> Option<Matrix<Rational>> {
    matrix
        .try_map(|entry| entry.as_rational().cloned().ok_or(()))
        .ok()
}

fn fractions(matrix: &Entries) -> Result<(Variables, Matrix<Fraction>)> {
    let variables = Variables::of(Vec::<Symbol>::new(), matrix.entries());
    let fractions = matrix.try_map(|entry| variables.fraction(entry))?;
    Ok((variables, fractions))
}

/// Rounds a result to the fewest digits of the matrix's floats, if it has any.
pub fn rounding(matrix: &Entries) -> impl Fn(Expression) -> Result<Expression> + use<> {
    let digits = matrix.entries().iter().filter_map(Expression::digits).min();
    move |value| digits.map_or(Ok(value.clone()), |digits| value.evalf(digits))
}

fn entrywise(
    left: &Entries,
    right: &Entries,
    verb: &str,
    operation: fn(&Expression, &Expression) -> Expression,
) -> Result<Entries> {
    if (left.rows(), left.columns()) != (right.rows(), right.columns()) {
        return Err(Error::invalid(format!(
            "cannot {verb} matrices of different shapes, {} and {}",
            shape(left),
            shape(right)
        )));
    }
    Ok(Matrix::from_fn(left.rows(), left.columns(), |i, j| {
        operation(&left[(i, j)], &right[(i, j)])
    }))
}

pub fn sum(left: &Entries, right: &Entries) -> Result<Entries> {
    entrywise(left, right, "add", |a, b| a + b)
}

pub fn difference(left: &Entries, right: &Entries) -> Result<Entries> {
    entrywise(left, right, "subtract", |a, b| a - b)
}

pub fn scaled(matrix: &Entries, factor: &Expression) -> Result<Entries> {
    Ok(matrix.map(|entry| entry * factor))
}

pub fn product(left: &Entries, right: &Entries) -> Result<Entries> {
    if left.columns() != right.rows() {
        return Err(Error::invalid(format!(
            "cannot multiply a {} matrix by a {} matrix: the first needs as many columns as the second has rows",
            shape(left),
            shape(right)
        )));
    }
    Ok(left.product(&Expressions, right))
}

pub fn power(matrix: &Entries, exponent: i64) -> Result<Entries> {
    require_square(matrix)?;
    let base = if exponent < 0 {
        inverse(matrix, None)?
    } else {
        matrix.clone()
    };
    let (mut power, exponent) = (
        Matrix::identity(&Expressions, matrix.rows()),
        exponent.unsigned_abs(),
    );
    for position in (0..u64::BITS - exponent.leading_zeros()).rev() {
        power = power.product(&Expressions, &power);
        if exponent >> position & 1 == 1 {
            power = power.product(&Expressions, &base);
        }
    }
    Ok(power)
}

/// A polynomial with its coefficients in `0..prime`.
pub fn reduced(value: &Expression, prime: &Integer) -> Result<Expression> {
    let variables = Variables::of(Vec::<Symbol>::new(), [value]);
    let (numerator, denominator) = (
        variables.polynomial(value)?,
        variables.fraction(value)?.denominator().constant_term(),
    );
    let inverse = denominator.inverse_modulo(prime).ok_or_else(|| {
        Error::invalid(format!(
            "the modulus {prime} divides the denominator of {}",
            value.abridged()
        ))
    })?;
    Ok(variables.expression(&numerator.map(|coefficient| (coefficient * &inverse).modulo(prime))))
}

/// The entries modulo a prime, if they are all numbers.
fn residues(matrix: &Entries, prime: &Integer) -> Result<Option<Matrix<Integer>>> {
    Ok(matrix
        .try_map(|entry| reduced(entry, prime))?
        .try_map(|entry| entry.as_integer().cloned().ok_or(()))
        .ok())
}

pub fn determinant(matrix: &Entries, modulus: Option<&Integer>) -> Result<Expression> {
    require_square(matrix)?;
    if let Some(prime) = modulus {
        return match (residues(matrix, prime)?, PrimeField::of(prime)) {
            (Some(integers), Some(field)) => {
                Ok(Integer::from(integers.residues(field).determinant(field)).into())
            }
            _ => reduced(
                &determinant(&matrix.try_map(|entry| reduced(entry, prime))?, None)?,
                prime,
            ),
        };
    }
    rounding(matrix)(match rationals(matrix) {
        Some(numbers) => numbers.determinant().into(),
        None => {
            let (variables, fractions) = fractions(matrix)?;
            variables.cleaned(variables.quotient(&fractions.determinant()?))
        }
    })
}

/// With no step that rests on chance.
pub fn certified_determinant(matrix: &Entries) -> Result<Expression> {
    require_square(matrix)?;
    let (variables, fractions) = fractions(matrix)?;
    let (integral, scales) = fractions.integral_rows();
    rounding(matrix)(variables.cleaned(variables.quotient(&Fraction::new(
        integral.certified_determinant(),
        scales.into_iter().product(),
    ))))
}

/// The coefficients of `det(z - matrix)`, constant term first.
pub fn characteristic(matrix: &Entries, modulus: Option<&Integer>) -> Result<Vec<Expression>> {
    require_square(matrix)?;
    if let Some(prime) = modulus {
        return match (residues(matrix, prime)?, PrimeField::of(prime)) {
            (Some(integers), Some(field)) => Ok(integers
                .residues(field)
                .characteristic(field)
                .into_iter()
                .map(|value| Integer::from(value).into())
                .collect()),
            _ => characteristic(&matrix.try_map(|entry| reduced(entry, prime))?, None)?
                .iter()
                .map(|value| reduced(value, prime))
                .collect(),
        };
    }
    let exact: Vec<Expression> = match rationals(matrix) {
        Some(numbers) => numbers
            .characteristic()
            .into_iter()
            .map(Expression::from)
            .collect(),
        None => {
            let (variables, fractions) = fractions(matrix)?;
            fractions
                .characteristic()?
                .iter()
                .map(|coefficient| variables.quotient(coefficient))
                .collect()
        }
    };
    exact.into_iter().map(rounding(matrix)).collect()
}

/// The coefficients of the minimal polynomial, constant term first.
pub fn minimal(matrix: &Entries) -> Result<Vec<Expression>> {
    require_square(matrix)?;
    if let Some(numbers) = rationals(matrix) {
        return numbers
            .minimal()
            .into_iter()
            .map(Expression::from)
            .map(rounding(matrix))
            .collect();
    }
    let ((variables, fractions), field) = (fractions(matrix)?, PrimeSize::Word.field(0));
    let cleared = Matrix::new(
        matrix.rows(),
        matrix.columns(),
        Fraction::cleared(fractions.entries()),
    );
    // If the powers are independent at one point, they are independent.
    if !variables.has_relations()
        && cleared
            .sample(field, &mut Random::new(0))
            .minimal_in(&field)
            .len()
            > matrix.rows()
    {
        return characteristic(matrix, None);
    }
    matrix
        .map(Expression::exact)
        .minimal_in(&Values)
        .into_iter()
        .map(rounding(matrix))
        .collect()
}

pub fn signature(matrix: &Entries) -> Result<i64> {
    require_square(matrix)?;
    let exact = matrix.map(Expression::exact);
    for (i, j) in (0..exact.rows()).flat_map(|i| (0..=i).map(move |j| (i, j))) {
        if exact[(i, j)].sign()?.is_none() {
            return Err(Error::invalid(format!(
                "the signature needs real numbers, but an entry is {}",
                exact[(i, j)].abridged()
            )));
        }
        if !exact[(i, j)].equals(&exact[(j, i)]) {
            return Err(Error::invalid(format!(
                "the signature needs a symmetric matrix, but the entries [{0}, {1}] and [{1}, {0}] differ",
                j + 1,
                i + 1
            )));
        }
    }
    let signs = characteristic(&exact, None)?
        .iter()
        .filter_map(|coefficient| coefficient.sign().transpose())
        .collect::<Result<Vec<_>>>()?;
    Ok(signature_from_signs(&signs))
}

fn converted<E>(echelon: Echelon<E>, convert: impl FnMut(&E) -> Expression) -> Echelon<Expression> {
    Echelon {
        reduced: echelon.reduced.map(convert),
        pivots: echelon.pivots,
    }
}

/// Symbols count as generic.
pub fn echelon(matrix: &Entries, modulus: Option<&Integer>) -> Result<Echelon<Expression>> {
    if let Some(prime) = modulus {
        let integers = residues(matrix, prime)?.ok_or_else(|| {
            Error::unable("elimination modulo a prime needs a matrix of rational numbers")
        })?;
        return Ok(match PrimeField::of(prime) {
            Some(field) => converted(integers.residues(field).echelon(field), |&entry| {
                Integer::from(entry).into()
            }),
            None => converted(
                integers.echelon_in(&BigPrimeField::new(prime.clone())),
                |entry| entry.clone().into(),
            ),
        });
    }
    let exact = if let Some(numbers) = rationals(matrix) {
        converted(numbers.echelon(), |entry| entry.clone().into())
    } else {
        match fractions(matrix)? {
            (variables, _) if variables.has_relations() => {
                converted(matrix.map(Expression::exact).echelon_in(&Values), |entry| {
                    variables.cleaned(entry.clone())
                })
            }
            (variables, fractions) => {
                converted(fractions.echelon()?, |entry| variables.quotient(entry))
            }
        }
    };
    let round = rounding(matrix);
    Ok(Echelon {
        reduced: exact.reduced.try_map(|entry| round(entry.clone()))?,
        pivots: exact.pivots,
    })
}

pub fn rank(matrix: &Entries, modulus: Option<&Integer>) -> Result<usize> {
    if modulus.is_none() {
        if let Some(numbers) = rationals(matrix) {
            return Ok(numbers.rank());
        }
        let (variables, fractions) = fractions(matrix)?;
        if !variables.has_relations() {
            return fractions.integral_rows().0.rank();
        }
    }
    Ok(echelon(matrix, modulus)?.rank())
}

pub fn inverse(matrix: &Entries, modulus: Option<&Integer>) -> Result<Entries> {
    require_square(matrix)?;
    let both = echelon(
        &matrix.augment(&Matrix::identity(&Expressions, matrix.rows())),
        modulus,
    )?;
    both.solution(&Expressions, matrix.columns())
        .ok_or_else(|| {
            let rank = both
                .pivots
                .iter()
                .filter(|&&pivot| pivot < matrix.columns())
                .count();
            Error::invalid(format!(
                "the matrix is singular (of rank {rank}, with {} rows), so it has no inverse",
                matrix.rows()
            ))
        })
}
