//! The quotient by an ideal with finitely many solutions, as a vector space with a product:
//! Sturmfels, "Solving systems of polynomial equations", chapter 2.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::zero_dimensional::{self, Solutions};
use super::{Extension, Ideal, Parametrization};
use crate::algebra::arith::{BigPrimeField, Field, Integer, Rationals};
use crate::algebra::linalg::Matrix;
use crate::algebra::poly::{Fraction, Fractions, Polynomial};
use crate::control::{Error, Result, checkpoint};
use crate::geometry::groebner::{Basis, Order, Rigor};

/// The matrix that an element `h` gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// Column `j` holds `h*b[j]`.
    Multiplication,
    /// Entry `(i, j)` is the trace of the multiplication by `h*b[i]*b[j]`.
    Trace,
}

/// A field of coefficients, whose elements normal forms give as fractions.
trait Scalars: Field {
    fn lower(&self, fraction: Fraction) -> Self::Element;
    fn raise(element: &Self::Element) -> Fraction;
}

impl Scalars for Fractions {
    fn lower(&self, fraction: Fraction) -> Fraction {
        fraction
    }
    fn raise(element: &Fraction) -> Fraction {
        element.clone()
    }
}

impl Scalars for Rationals {
    fn lower(&self, fraction: Fraction) -> Self::Element {
        fraction.to_rational().unwrap_or_default()
    }
    fn raise(element: &Self::Element) -> Fraction {
        element.into()
    }
}

impl Scalars for BigPrimeField {
    fn lower(&self, fraction: Fraction) -> Integer {
        fraction.numerator().constant_term().modulo(self.prime())
    }
    fn raise(element: &Integer) -> Fraction {
        element.clone().into()
    }
}

fn infinitely_many() -> Error {
    Error::invalid("the ideal has infinitely many solutions, so its quotient has no finite basis")
}

impl Ideal {
    /// Ascending.
    pub fn standard_monomials(&self) -> Result<Vec<Polynomial>> {
        let staircase = self.basis()?.staircase().ok_or_else(infinitely_many)?;
        let monomial = |exponents| Polynomial::from_terms([(exponents, Integer::ONE)]);
        Ok(staircase.into_iter().map(monomial).collect())
    }

    /// In the given basis of the quotient, or in the standard monomials. A denominator may hold
    /// unknowns if it vanishes at no solution.
    pub fn matrix_of(
        &self,
        form: Form,
        element: &Fraction,
        basis: Option<&[Fraction]>,
    ) -> Result<Matrix<Fraction>> {
        let given = basis.unwrap_or_default().iter().chain([element]);
        let mut parts = given.flat_map(|f| [f.numerator(), f.denominator()]);
        let is_symbolic = self.has_parameters() || parts.any(|p| self.space().has_parameters(p));
        match &self.space().modulus {
            Some(prime) => {
                Algebra::new(BigPrimeField::new(prime.clone()), self)?.matrix(form, element, basis)
            }
            None if is_symbolic => Algebra::new(Fractions, self)?.matrix(form, element, basis),
            None => Algebra::new(Rationals, self)?.matrix(form, element, basis),
        }
    }

    /// The solutions as fractions in one root, which is the variable after the unknowns; the
    /// parameters move up by one.
    pub fn univariate_representation(&self) -> Result<Parametrization> {
        let unknowns = self.space().unknowns;
        if self.space().modulus.is_none() && !self.has_parameters() {
            return match zero_dimensional::solve(self.generators(), unknowns, Rigor::default())? {
                Solutions::Finite(points) => Ok(Parametrization::of_points(&points, unknowns)),
                Solutions::Infinite => Err(infinitely_many()),
            };
        }
        self.standard_monomials()?;
        let radical = self.radical()?;
        for element in radical.trial_elements()? {
            let basis = radical.with_last_unknown(&element).basis_in(Order::Lex)?;
            let mut point = Parametrization::of_triangular_set(basis.polynomials(), unknowns + 1);
            if point.tower.iter().all(|level| level.variable == unknowns) {
                point.tower = vec![Extension {
                    variable: unknowns,
                    polynomial: basis.polynomials()[0].clone(),
                }];
                point.coordinates.truncate(unknowns);
                point.free.clear();
                return Ok(point);
            }
        }
        Err(Error::unable(
            "no element of the quotient tells the solutions apart: the field is too small",
        ))
    }
}

struct Algebra<F> {
    field: F,
    basis: Arc<Basis>,
    monomials: Vec<Polynomial>,
    positions: BTreeMap<Vec<(usize, u32)>, usize>,
}

impl<F: Scalars> Algebra<F> {
    fn new(field: F, ideal: &Ideal) -> Result<Self> {
        let monomials = ideal.standard_monomials()?;
        let powers = monomials.iter().map(Polynomial::monomial_content);
        Ok(Self {
            field,
            basis: ideal.basis()?,
            positions: powers.zip(0..).collect(),
            monomials,
        })
    }

    /// The coordinates of each polynomial in the standard monomials.
    fn coordinates(&self, polynomials: &[Polynomial]) -> Vec<Vec<F::Element>> {
        let unknowns = self.basis.setting().unknowns;
        let column = |remainder: Fraction| {
            checkpoint();
            let mut column = vec![self.field.zero(); self.monomials.len()];
            for (powers, part) in remainder.numerator().collect_by(|v| v < unknowns) {
                let entry = Fraction::new(part, remainder.denominator().clone());
                column[self.positions[&powers]] = self.field.lower(entry);
            }
            column
        };
        let remainders = self.basis.normal_forms(polynomials);
        remainders.into_iter().map(column).collect()
    }

    fn multiplication(&self, polynomial: &Polynomial) -> Matrix<F::Element> {
        let products: Vec<Polynomial> = self.monomials.iter().map(|m| m * polynomial).collect();
        Matrix::from_columns(self.coordinates(&products))
    }

    fn divided(
        &self,
        columns: Matrix<F::Element>,
        denominator: &Polynomial,
    ) -> Result<Matrix<F::Element>> {
        if denominator.is_one() {
            return Ok(columns);
        }
        let inverse = self.multiplication(denominator).inverse_in(&self.field);
        let inverse =
            inverse.ok_or_else(|| Error::invalid("a denominator vanishes at a solution"))?;
        Ok(inverse.product(&self.field, &columns))
    }

    /// The trace form of 1, from the normal forms of the distinct products of standard monomials.
    fn traces(&self) -> Matrix<F::Element> {
        let size = self.monomials.len();
        let products = Matrix::from_fn(size, size, |i, j| &self.monomials[i] * &self.monomials[j]);
        let mut distinct = products.entries().to_vec();
        distinct.sort();
        distinct.dedup();
        let places = products.map(|product| distinct.partition_point(|other| other < product));
        let table = Matrix::from_rows(self.coordinates(&distinct));
        let trace = |i: usize| {
            let diagonal = (0..size).map(|j| &table[(places[(i, j)], j)]);
            diagonal.fold(self.field.zero(), |sum, entry| self.field.add(&sum, entry))
        };
        let traces = table.apply(&self.field, &(0..size).map(trace).collect::<Vec<_>>());
        places.map(|place| traces[*place].clone())
    }

    /// The coordinates of another basis, as columns.
    fn change_of_basis(&self, basis: &[Fraction]) -> Result<Matrix<F::Element>> {
        let mut columns = Vec::new();
        for element in basis {
            let numerator = self.coordinates(std::slice::from_ref(element.numerator()));
            let column = self.divided(Matrix::from_columns(numerator), element.denominator())?;
            columns.push(column.column(0));
        }
        Ok(Matrix::from_columns(columns))
    }

    fn matrix(
        &self,
        form: Form,
        element: &Fraction,
        basis: Option<&[Fraction]>,
    ) -> Result<Matrix<Fraction>> {
        let (field, size) = (&self.field, self.monomials.len());
        if let Some(basis) = basis.filter(|basis| basis.len() != size) {
            return Err(Error::invalid(format!(
                "the quotient has dimension {size}, but the basis given has length {}",
                basis.len()
            )));
        }
        if size == 0 {
            return Ok(Matrix::zero(0, 0));
        }
        let numerator = self.multiplication(element.numerator());
        let mut matrix = self.divided(numerator, element.denominator())?;
        if form == Form::Trace {
            matrix = self.traces().product(field, &matrix);
        }
        if let Some(basis) = basis {
            let change = self.change_of_basis(basis)?;
            let inverse = change.inverse_in(field).ok_or_else(|| {
                Error::invalid("the basis given is linearly dependent modulo the ideal")
            })?;
            let left = match form {
                Form::Multiplication => inverse,
                Form::Trace => change.transpose(),
            };
            matrix = left.product(field, &matrix).product(field, &change);
        }
        Ok(matrix.map(F::raise))
    }
}
