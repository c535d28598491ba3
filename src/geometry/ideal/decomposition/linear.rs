//! Linear systems with parameters. Substitution would cancel a minor by a gcd at every step, so they
//! go to the echelon form at once.

use super::Search;
use super::branch::Branch;
use crate::algebra::linalg::Matrix;
use crate::algebra::poly::{Fraction, Polynomial};
use crate::control::Result;

/// Smaller systems are quick anyway, and substitution names the pivots that it takes to be nonzero.
const FEWEST_EQUATIONS: usize = 4;

impl Search<'_> {
    /// Whether the branch is such a system with no unknown that only one equation holds; if so it
    /// goes on in echelon form.
    pub(super) fn reduce_linear(&mut self, branch: &Branch) -> Result<bool> {
        let space = self.space;
        let is_linear =
            |factors: &Vec<Polynomial>| matches!(&factors[..], [p] if space.degree(p) == 1);
        if branch.equations.len() < FEWEST_EQUATIONS || !branch.equations.iter().all(is_linear) {
            return Ok(false);
        }
        let equations = branch.polynomials(space);
        let is_isolated = |v: usize| equations.iter().filter(|p| p.contains(v)).count() == 1;
        if !equations.iter().any(|p| space.has_parameters(p))
            || (0..space.unknowns).any(is_isolated)
        {
            return Ok(false);
        }
        let row = |equation: &Polynomial| {
            let mut row = vec![Fraction::default(); space.unknowns + 1];
            for (powers, coefficient) in equation.collect_by(|v| v < space.unknowns) {
                row[powers.first().map_or(space.unknowns, |power| power.0)] = coefficient.into();
            }
            row
        };
        let echelon = Matrix::from_rows(equations.iter().map(row).collect()).echelon()?;
        let equation = |row: &[Fraction]| {
            let monomials = (0..space.unknowns)
                .map(Polynomial::variable)
                .chain([Polynomial::one()]);
            Fraction::cleared(row)
                .into_iter()
                .zip(monomials)
                .map(|(c, m)| c * m)
                .sum()
        };
        let mut reduced = branch.clone();
        reduced.equations.clear();
        self.continue_with(
            reduced,
            &echelon
                .reduced
                .iter_rows()
                .map(equation)
                .collect::<Vec<_>>(),
        );
        Ok(true)
    }
}
