//! Rational matrices, by clearing denominators.

use super::{Echelon, Matrix};
use crate::algebra::arith::{Integer, Rational, Rationals, Sign};

impl Matrix<Rational> {
    /// Each row times its own least denominator, and those denominators.
    fn integral_rows(&self) -> (Matrix<Integer>, Vec<Integer>) {
        let scales: Vec<Integer> = self.iter_rows().map(Rational::common_denominator).collect();
        let integral = Matrix::from_fn(self.rows(), self.columns(), |i, j| {
            self[(i, j)].numerator_over(&scales[i])
        });
        (integral, scales)
    }

    /// A monic polynomial whose roots are eigenvalues, from that of an integer multiple of the matrix.
    fn through_multiple(&self, polynomial: fn(&Matrix<Integer>) -> Vec<Integer>) -> Vec<Rational> {
        let scale = Rational::common_denominator(self.entries());
        let coefficients = polynomial(&self.map(|entry| entry.numerator_over(&scale)));
        let codegrees = (0..coefficients.len() as u64).rev();
        coefficients
            .into_iter()
            .zip(codegrees)
            .map(|(value, codegree)| Rational::new(value, scale.pow(codegree)))
            .collect()
    }

    pub fn determinant(&self) -> Rational {
        let (integral, scales) = self.integral_rows();
        Rational::new(integral.determinant(), Integer::product(&scales))
    }

    pub fn characteristic(&self) -> Vec<Rational> {
        self.through_multiple(Matrix::<Integer>::characteristic)
    }

    pub fn minimal(&self) -> Vec<Rational> {
        self.through_multiple(Matrix::<Integer>::minimal)
    }

    pub fn echelon(&self) -> Echelon<Rational> {
        let (integral, size) = (self.integral_rows().0, self.rows());
        if self.columns() == size + 1 {
            let all: Vec<usize> = (0..size).collect();
            if let Some(solution) = integral
                .select(&all, &all)
                .solve_by_lifting(&integral.column(size))
            {
                return Echelon::from_free_part(
                    &Rationals,
                    all,
                    &Self::new(size, 1, solution.rationals()),
                );
            }
        }
        integral.echelon()
    }

    pub fn rank(&self) -> usize {
        self.integral_rows().0.rank()
    }

    pub fn solve(&self, right: &Self) -> Option<Self> {
        self.augment(right)
            .echelon()
            .solution(&Rationals, self.columns())
    }
}

/// Positive less negative roots of a polynomial with these signs of coefficients and only real
/// roots, for which Descartes' rule is exact.
pub fn signature_from_signs(signs: &[Sign]) -> i64 {
    let nonzero: Vec<Sign> = signs
        .iter()
        .copied()
        .filter(|&sign| sign != Sign::Zero)
        .collect();
    let positive = nonzero.windows(2).filter(|pair| pair[0] != pair[1]).count();
    let nonzero_roots = signs.iter().skip_while(|&&sign| sign == Sign::Zero).count() - 1;
    2 * positive as i64 - nonzero_roots as i64
}
