//! Macaulay's matrix and the Bezout-type matrices, as one family indexed by a degree `t`.
//!
//! D'Andrea and Dickenstein, "Explicit formulas for the multivariate resultant". With `c` the sum of
//! all `d_i - 1`, the matrix joins the multiples of the forms in degree `t`, the transposed multiples in
//! degree `c - t`, and the part of bidegree `(t, c - t)` of Dixon's determinant of divided differences.
//! Its extra factor is the minor on the monomials that two pure powers `x_i^d_i` divide.
//! Above `c` only the first block is left, which is Macaulay's matrix. For three forms of degree `d`,
//! `t = 2 d - 2` is Sylvester's formula, which has no extra factor.

use std::collections::HashMap;

use crate::algebra::arith::{Integer, Ring};
use crate::algebra::linalg::Matrix;
use crate::algebra::poly::{Monomial, Polynomial, Polynomials};
use crate::control::{Result, checkpoint};
use crate::geometry::elimination::monomials;
use crate::geometry::elimination::quotient::DeterminantQuotient;
use crate::geometry::groebner::Rigor;
use crate::geometry::polytope::{Point, terms_by_point};

pub struct Forms<'a> {
    forms: &'a [Polynomial],
    degrees: &'a [i64],
    /// Zero, and then every coefficient of each form, the absent ones too.
    entries: Vec<Polynomial>,
    /// For each form, each monomial of its degree with its place in `entries`.
    terms: Vec<Vec<(Point, u32)>>,
}

/// The multiples of the forms in one degree: one for each monomial that a pure power divides.
struct Multiples {
    places: HashMap<Point, usize>,
    rows: Vec<Vec<(usize, u32)>>,
    /// Of each monomial that two pure powers divide, its row and its place.
    extra: (Vec<usize>, Vec<usize>),
}

impl<'a> Forms<'a> {
    pub fn new(forms: &'a [Polynomial], degrees: &'a [i64]) -> Self {
        let mut entries = vec![Polynomial::zero()];
        let list = |(form, &degree): (&Polynomial, &i64)| {
            let mut present: HashMap<Point, Polynomial> =
                terms_by_point(form, forms.len()).into_iter().collect();
            let enter = |point: Point| {
                entries.push(present.remove(&point).unwrap_or_default());
                (point, entries.len() as u32 - 1)
            };
            monomials(forms.len(), degree)
                .into_iter()
                .map(enter)
                .collect()
        };
        let terms = forms.iter().zip(degrees).map(list).collect();
        Self {
            forms,
            degrees,
            entries,
            terms,
        }
    }

    fn multiples(&self, degree: i64) -> Multiples {
        let points = monomials(self.forms.len(), degree);
        let mut multiples = Multiples {
            places: points.iter().cloned().zip(0..).collect(),
            rows: Vec::new(),
            extra: Default::default(),
        };
        for (place, mut point) in points.into_iter().enumerate() {
            checkpoint();
            let dividing: Vec<usize> = (0..point.len())
                .filter(|&form| point[form] >= self.degrees[form])
                .collect();
            if dividing.len() > 1 {
                multiples.extra.0.push(multiples.rows.len());
                multiples.extra.1.push(place);
            }
            if let Some(&form) = dividing.first() {
                point[form] -= self.degrees[form];
                let shifted = |(term, entry): &(Point, u32)| {
                    (
                        multiples.places[&term
                            .iter()
                            .zip(&point)
                            .map(|(a, b)| a + b)
                            .collect::<Point>()],
                        *entry,
                    )
                };
                multiples
                    .rows
                    .push(self.terms[form].iter().map(shifted).collect());
            }
        }
        multiples
    }

    /// The determinant of the `D` with `f(x) - f(y) = D (x - y)`. The `y` follow the `x`, and push the parameters up.
    fn bezoutian(&self, rigor: Rigor) -> Result<Polynomial> {
        let count = self.forms.len();
        let mixed = |form: usize, switched: usize| {
            self.forms[form].rename(|variable| {
                if variable < switched || variable >= count {
                    variable + count
                } else {
                    variable
                }
            })
        };
        let differences = Matrix::from_fn(count, count, |form, unknown| {
            let step = Polynomial::variable(unknown) - Polynomial::variable(unknown + count);
            Polynomials.exact_quotient(&(mixed(form, unknown) - mixed(form, unknown + 1)), &step)
        });
        match rigor {
            Rigor::Probable => differences.determinant(),
            Rigor::Certified => Ok(differences.certified_determinant()),
        }
    }

    /// The resultant, up to `sign`.
    pub fn quotient(mut self, degree: i64, rigor: Rigor) -> Result<DeterminantQuotient> {
        let (count, critical) = (
            self.forms.len(),
            self.degrees.iter().map(|degree| degree - 1).sum::<i64>(),
        );
        let (direct, dual) = (self.multiples(degree), self.multiples(critical - degree));
        let (top, left) = (dual.places.len(), direct.places.len());
        let size = top + direct.rows.len();
        let mut places = Matrix::zero(size, size);
        for (row, multiple) in direct.rows.iter().enumerate() {
            multiple
                .iter()
                .for_each(|&(column, entry)| places[(top + row, column)] = entry);
        }
        for (column, multiple) in dual.rows.iter().enumerate() {
            multiple
                .iter()
                .for_each(|&(row, entry)| places[(row, left + column)] = entry);
        }
        if top > 0 {
            let has_degree = |monomial: Monomial| {
                (0..count)
                    .map(|unknown| i64::from(monomial.exponent(unknown)))
                    .sum::<i64>()
                    == degree
            };
            for (point, coefficient) in
                terms_by_point(&self.bezoutian(rigor)?.filter(has_degree), 2 * count)
            {
                places[(dual.places[&point[count..]], direct.places[&point[..count]])] =
                    self.entries.len() as u32;
                self.entries
                    .push(coefficient.rename(|variable| variable - count));
            }
        }
        let rows: Vec<usize> = dual
            .extra
            .1
            .into_iter()
            .chain(direct.extra.0.iter().map(|row| top + row))
            .collect();
        let columns: Vec<usize> = direct
            .extra
            .1
            .into_iter()
            .chain(dual.extra.0.iter().map(|column| left + column))
            .collect();
        Ok(DeterminantQuotient::new(
            self.entries,
            places,
            &rows,
            &columns,
        ))
    }
}

/// The quotient's value at the pure powers.
pub fn sign(degrees: &[i64], degree: i64) -> Result<Integer> {
    let powers: Vec<Polynomial> = degrees
        .iter()
        .enumerate()
        .map(|(unknown, &degree)| Polynomial::term(Integer::ONE, &[(unknown, degree as u32)]))
        .collect();
    Ok(Forms::new(&powers, degrees)
        .quotient(degree, Rigor::Certified)?
        .value(1, Rigor::Certified)?
        .constant_term())
}
