//! The sparse resultant of `n + 1` Laurent polynomials in `n` unknowns, up to sign.
//!
//! It is irreducible in general coefficients. Only the essential supports take part, in the lattice
//! that they span; if those are not unique it is one: Sturmfels, "On the Newton polytope of the resultant".

mod subdivision;

use super::quotient::{DeterminantQuotient, height_bound};
use crate::algebra::arith::{Integer, Integers, Rational};
use crate::algebra::linalg::Matrix;
use crate::algebra::poly::{Fraction, Polynomial};
use crate::control::{Error, Random, Result};
use crate::geometry::groebner::Rigor;
use crate::geometry::polytope::{Laurent, Point, difference};
use subdivision::Layout;

/// Subdivisions tried in search of one whose extra factor does not vanish.
const MAX_SUBDIVISIONS: usize = 8;

/// The differences from the first point, one to a row.
fn edges<'a>(supports: impl Iterator<Item = &'a Vec<Point>>) -> Matrix<Integer> {
    let rows =
        supports.flat_map(|support| support.iter().map(|point| difference(point, &support[0])));
    Matrix::from_rows(rows.collect()).map(|&entry| entry.into())
}

/// By Rado's theorem, supports are essential when a general vector along each gives a minimal dependence.
fn essential_part(system: &[Laurent], random: &mut Random) -> Result<Vec<Laurent>> {
    let general = |polynomial: &Laurent| {
        let weights: Vec<Integer> = polynomial
            .support
            .iter()
            .map(|_| Integer::random_bits(96, random))
            .collect();
        edges([&polynomial.support].into_iter())
            .transpose()
            .apply(&Integers, &weights)
    };
    let [dependence] = &Matrix::from_columns(system.iter().map(general).collect()).nullspace()[..]
    else {
        return Ok(Vec::new());
    };
    let mut part: Vec<Laurent> = system
        .iter()
        .zip(dependence)
        .filter(|(_, weight)| !weight.is_zero())
        .map(|(polynomial, _)| polynomial.clone())
        .collect();
    let vectors = edges(part.iter().map(|polynomial| &polynomial.support));
    let columns = |matrix: Matrix<Integer>| {
        matrix
            .transpose()
            .map(|entry| Rational::from(entry.clone()))
    };
    let basis = vectors.hermite().select(
        &Vec::from_iter(0..part.len() - 1),
        &Vec::from_iter(0..vectors.columns()),
    );
    let too_large = || Error::too_large("the exponents are too large for a sparse resultant");
    let coordinates = columns(basis)
        .solve(&columns(vectors))
        .ok_or_else(too_large)?
        .try_map(|entry| entry.numerator().to_i64().ok_or_else(too_large))?;
    for (place, point) in part
        .iter_mut()
        .flat_map(|polynomial| &mut polynomial.support)
        .enumerate()
    {
        *point = coordinates.column(place);
    }
    Ok(part)
}

struct Formula {
    system: Vec<Laurent>,
    /// Of the resultant, in the coefficients of each polynomial.
    degrees: Vec<u64>,
    quotient: DeterminantQuotient,
}

impl Formula {
    fn new(system: &[Laurent]) -> Result<Self> {
        if system
            .iter()
            .any(|polynomial| polynomial.support.is_empty())
        {
            return Err(Error::invalid(
                "the zero polynomial has no support, and so no sparse resultant",
            ));
        }
        let mut random = Random::new(0xca44);
        let system = essential_part(system, &mut random)?;
        let supports: Vec<Vec<Point>> = system
            .iter()
            .map(|polynomial| polynomial.support.clone())
            .collect();
        let entries: Vec<Polynomial> = [Polynomial::zero()]
            .into_iter()
            .chain(
                system
                    .iter()
                    .flat_map(|polynomial| polynomial.coefficients.clone()),
            )
            .collect();
        let mut attempts = 1..;
        loop {
            let Layout {
                places,
                unmixed,
                degrees,
            } = Layout::new(&supports, &mut random)?;
            let quotient = DeterminantQuotient::new(entries.clone(), places, &unmixed, &unmixed);
            if attempts.next() == Some(MAX_SUBDIVISIONS) || quotient.has_minor() {
                return Ok(Self {
                    system,
                    degrees,
                    quotient,
                });
            }
        }
    }
}

pub fn sparse_resultant(system: &[Laurent], rigor: Rigor) -> Result<Fraction> {
    let Formula {
        system,
        degrees,
        quotient,
    } = Formula::new(system)?;
    let bits = height_bound(
        system
            .iter()
            .map(|polynomial| &polynomial.coefficients[..])
            .zip(degrees.iter().copied()),
    );
    let denominator = system
        .iter()
        .zip(degrees)
        .map(|(polynomial, degree)| polynomial.denominator.pow(degree))
        .product();
    Ok(Fraction::new(quotient.value(bits, rigor)?, denominator))
}

/// A matrix whose determinant is the sparse resultant times a factor that is not zero.
pub fn canny_emiris(system: &[Laurent]) -> Result<Matrix<Polynomial>> {
    let quotient = Formula::new(system)?.quotient;
    if !quotient.has_minor() {
        return Err(Error::unable(
            "the extra factor of every matrix tried vanishes at these coefficients; sparse_resultant applies",
        ));
    }
    let matrix = quotient.matrix();
    Ok(if matrix.rows() == 0 {
        Matrix::new(1, 1, vec![Polynomial::one()])
    } else {
        matrix
    })
}
