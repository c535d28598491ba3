//! Exact linear programming by the two-phase simplex method.
//!
//! The steepest reduced cost chooses the pivot until the objective stalls; Bland's rule then takes
//! over, which cannot cycle: "New finite pivoting rules for the simplex method".

use super::Matrix;
use super::matrix::{scale, subtract_multiple};
use crate::algebra::arith::{Comparison, Rational, Rationals};

/// Degenerate pivots in a row after which a cycle is feared.
const MAX_STALLS: usize = 40;

/// Linear constraints on variables that are nonnegative unless declared free.
#[derive(Clone, Debug)]
pub struct LinearProgram {
    variables: usize,
    free: Vec<usize>,
    constraints: Vec<Constraint>,
}

#[derive(Clone, Debug)]
struct Constraint {
    coefficients: Vec<Rational>,
    /// The coefficient of the slack variable; zero in an equation.
    slack: Rational,
    bound: Rational,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Optimum {
    Infeasible,
    Unbounded,
    Attained {
        value: Rational,
        point: Vec<Rational>,
    },
}

impl LinearProgram {
    pub fn new(variables: usize) -> Self {
        Self {
            variables,
            free: Vec::new(),
            constraints: Vec::new(),
        }
    }

    pub fn free(&mut self, variable: usize) {
        self.free.push(variable);
    }

    /// `relation` is `=`, `<=` or `>=`.
    pub fn constrain(
        &mut self,
        coefficients: Vec<Rational>,
        relation: Comparison,
        bound: Rational,
    ) {
        assert_eq!(coefficients.len(), self.variables);
        let slack = match relation {
            Comparison::Equal => Rational::ZERO,
            Comparison::LessOrEqual => Rational::ONE,
            Comparison::GreaterOrEqual => -Rational::ONE,
            _ => unreachable!("a linear program has a closed feasible set"),
        };
        self.constraints.push(Constraint {
            coefficients,
            slack,
            bound,
        });
    }

    pub fn feasible_point(&self) -> Option<Vec<Rational>> {
        self.feasible_tableau().map(|tableau| self.point(&tableau))
    }

    pub fn maximize(&self, objective: &[Rational]) -> Optimum {
        let Some(mut tableau) = self.feasible_tableau() else {
            return Optimum::Infeasible;
        };
        let mut gains = self.standard_row(objective, tableau.rows.columns());
        for (row, basic) in tableau.rows.iter_rows().zip(&tableau.basis) {
            if let Some(column) = *basic {
                let factor = gains[column].clone();
                subtract_multiple(&Rationals, &mut gains, &factor, row);
            }
        }
        match tableau.climb(gains) {
            Some(value) => Optimum::Attained {
                value,
                point: self.point(&tableau),
            },
            None => Optimum::Unbounded,
        }
    }

    /// A free variable is the difference of two nonnegative ones.
    fn standard_row(&self, coefficients: &[Rational], width: usize) -> Vec<Rational> {
        let mut row = coefficients.to_vec();
        row.extend(self.free.iter().map(|&variable| -&coefficients[variable]));
        row.resize(width, Rational::ZERO);
        row
    }

    fn point(&self, tableau: &Tableau) -> Vec<Rational> {
        let value = |column: usize| {
            tableau
                .basis
                .iter()
                .position(|&basic| basic == Some(column))
                .map_or(Rational::ZERO, |row| tableau.value(row).clone())
        };
        let mut point: Vec<Rational> = (0..self.variables).map(value).collect();
        for (index, &variable) in self.free.iter().enumerate() {
            point[variable] -= &value(self.variables + index);
        }
        point
    }

    fn feasible_tableau(&self) -> Option<Tableau> {
        let mut next_slack = self.variables + self.free.len();
        let width = next_slack
            + self
                .constraints
                .iter()
                .filter(|constraint| !constraint.slack.is_zero())
                .count()
            + 1;
        let (mut entries, mut basis, mut gains) =
            (Vec::new(), Vec::new(), vec![Rational::ZERO; width]);
        for Constraint {
            coefficients,
            slack,
            bound,
        } in &self.constraints
        {
            let mut row = self.standard_row(coefficients, width);
            (row[next_slack], row[width - 1]) = (slack.clone(), bound.clone());
            if bound.is_negative() || (bound.is_zero() && slack.is_negative()) {
                scale(&Rationals, &mut row, &-Rational::ONE);
            }
            let basic = (!slack.is_zero() && row[next_slack].is_one()).then_some(next_slack);
            if basic.is_none() {
                subtract_multiple(&Rationals, &mut gains, &-Rational::ONE, &row);
            }
            next_slack += usize::from(!slack.is_zero());
            basis.push(basic);
            entries.extend(row);
        }
        let mut tableau = Tableau {
            rows: Matrix::new(basis.len(), width, entries),
            basis,
        };
        if !gains[width - 1].is_zero() && !tableau.climb(gains)?.is_zero() {
            return None;
        }
        // An artificial variable that is left has the value zero. If it cannot leave, its row is zero.
        for row in 0..tableau.basis.len() {
            if tableau.basis[row].is_none()
                && let Some(column) = tableau
                    .rows
                    .row(row)
                    .iter()
                    .position(|entry| !entry.is_zero())
            {
                tableau.pivot(row, column);
            }
        }
        Some(tableau)
    }
}

struct Tableau {
    /// The last column holds the values of the basic variables.
    rows: Matrix<Rational>,
    /// `None` stands for the row's artificial variable, which needs no column as it never returns.
    basis: Vec<Option<usize>>,
}

impl Tableau {
    fn value(&self, row: usize) -> &Rational {
        &self.rows[(row, self.rows.columns() - 1)]
    }

    fn pivot(&mut self, row: usize, column: usize) {
        let inverse = &Rational::ONE / &self.rows[(row, column)];
        scale(&Rationals, self.rows.row_mut(row), &inverse);
        for other in (0..self.basis.len()).filter(|&other| other != row) {
            let [target, source] = self.rows.row_pair(other, row);
            let factor = target[column].clone();
            subtract_multiple(&Rationals, target, &factor, source);
        }
        self.basis[row] = Some(column);
    }

    /// The maximum, if there is one. `gains` are the reduced costs, then the negated present value.
    fn climb(&mut self, mut gains: Vec<Rational>) -> Option<Rational> {
        let (last, mut stalls) = (gains.len() - 1, 0);
        loop {
            let mut rising = (0..last).filter(|&column| gains[column].is_positive());
            let entering = if stalls < MAX_STALLS {
                rising.max_by_key(|&column| &gains[column])
            } else {
                rising.next()
            };
            let Some(column) = entering else {
                return Some(-&gains[last]);
            };
            let limiting =
                (0..self.basis.len()).filter(|&row| self.rows[(row, column)].is_positive());
            let row = limiting.min_by_key(|&row| {
                (self.value(row) / &self.rows[(row, column)], self.basis[row])
            })?;
            stalls = if self.value(row).is_zero() {
                stalls + 1
            } else {
                0
            };
            self.pivot(row, column);
            let factor = gains[column].clone();
            subtract_multiple(&Rationals, &mut gains, &factor, self.rows.row(row));
        }
    }
}
