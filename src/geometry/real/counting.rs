//! Counts the points of a semialgebraic set, without finding the complex ones where they are many.

use super::SemialgebraicSet;
use crate::algebra::arith::{Comparison, Sign};
use crate::algebra::poly::Polynomial;
use crate::control::Result;
use crate::geometry::groebner::Rigor;
use crate::geometry::polytope::{mixed_volume, support};
use crate::numerics::graph::{Formula, Signs};
use crate::numerics::validated::{Case, NoAlgebra, Solver};

/// With fewer complex solutions, finding them all is quick.
const MIN_COMPLEX_SOLUTIONS: f64 = 256.0;

/// Boxes grow exponentially in number with the dimension.
const MAX_UNKNOWNS: usize = 8;

/// The effort allowed for each squared complex solution: a small part of the cost of finding them all.
const EFFORT: f64 = 100.0;

impl SemialgebraicSet {
    /// `None` if there are infinitely many.
    pub fn count(&self, rigor: Rigor) -> Result<Option<usize>> {
        let Some(mut count) = self
            .search_effort()
            .and_then(|effort| self.count_in_torus(effort))
        else {
            return Ok(self.points(rigor)?.map(|points| points.len()));
        };
        for part in (0..self.unknowns).filter_map(|unknown| self.with_first_zero(unknown)) {
            let Some(points) = part.points(rigor)? else {
                return Ok(None);
            };
            count += points.len();
        }
        Ok(Some(count))
    }

    /// `None` where a search of boxes does not pay.
    fn search_effort(&self) -> Option<usize> {
        let bezout: f64 = self
            .equations
            .iter()
            .map(|equation| equation.total_degree() as f64)
            .product();
        if self.equations.len() != self.unknowns
            || self.unknowns > MAX_UNKNOWNS
            || bezout < MIN_COMPLEX_SOLUTIONS
        {
            return None;
        }
        let solutions = mixed_volume(&Vec::from_iter(
            self.equations
                .iter()
                .map(|equation| support(equation, self.unknowns)),
        ))
        .to_f64();
        (solutions >= MIN_COMPLEX_SOLUTIONS).then_some((EFFORT * solutions * solutions) as usize)
    }

    /// The points without a zero coordinate; `None` if the search does not settle them.
    fn count_in_torus(&self, effort: usize) -> Option<usize> {
        let unknowns: Vec<Formula> = (0..self.unknowns).map(Formula::unknown).collect();
        let count = |negatives: usize| {
            let case = Case {
                unknowns: (0..self.unknowns)
                    .map(|unknown| {
                        (
                            unknown,
                            if negatives >> unknown & 1 == 1 {
                                Signs::NEGATIVE
                            } else {
                                Signs::POSITIVE
                            },
                        )
                    })
                    .collect(),
                equations: self
                    .equations
                    .iter()
                    .map(|equation| Formula::of_polynomial(equation, &unknowns))
                    .collect(),
                conditions: self
                    .conditions
                    .iter()
                    .map(|(side, comparison)| {
                        (
                            Formula::of_polynomial(side, &unknowns),
                            (*comparison).into(),
                        )
                    })
                    .collect(),
                solved: Vec::new(),
            };
            let mut solver = Solver::new(case, &NoAlgebra);
            solver.advance(effort, &|_| true);
            (solver.open.is_empty()
                && solver
                    .settled
                    .iter()
                    .all(|solution| solution.family.is_none()))
            .then_some(solver.settled.len())
        };
        (0..1 << self.unknowns).map(count).sum()
    }

    /// The part whose first zero coordinate is `unknown`, unless a condition plainly rules it out.
    fn with_first_zero(&self, unknown: usize) -> Option<Self> {
        let excludes = |(polynomial, relation): &(Polynomial, Comparison)| {
            polynomial.valuation(unknown) > 0 && !relation.holds(Sign::Zero)
        };
        let restricted = self
            .equations
            .iter()
            .map(|equation| equation.coefficient(unknown, 0));
        let earlier = (0..unknown).map(|other| (Polynomial::variable(other), Comparison::NotEqual));
        (!self.conditions.iter().any(excludes)).then(|| Self {
            unknowns: self.unknowns,
            equations: restricted.chain([Polynomial::variable(unknown)]).collect(),
            conditions: self.conditions.iter().cloned().chain(earlier).collect(),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::poly::samples;
    use crate::control::Random;

    #[test]
    fn subdivision_agrees_with_solving() {
        let (mut random, mut compared) = (Random::new(1), 0);
        for _ in 0..10 {
            let [first, second, side] = [(); 3].map(|()| samples::polynomial(2, 3, 4, &mut random));
            let conditions = vec![
                (
                    Polynomial::variable(0) * Polynomial::variable(1),
                    Comparison::NotEqual,
                ),
                (side, Comparison::GreaterOrEqual),
            ];
            let set = SemialgebraicSet {
                unknowns: 2,
                equations: vec![first, second],
                conditions,
            };
            if let Some(count) = set.count_in_torus(1_000_000) {
                assert_eq!(set.count(Rigor::Probable).unwrap(), Some(count));
                compared += 1;
            }
        }
        assert!(compared > 5, "only {compared} systems were compared");
    }

    #[test]
    fn subdivision_counts_the_real_solutions_or_declines() {
        let [x, y] = [0, 1].map(Polynomial::variable);
        let number = Polynomial::from;
        let count = |equations: &[Polynomial], conditions: &[(Polynomial, Comparison)]| {
            SemialgebraicSet {
                unknowns: equations.len(),
                equations: equations.to_vec(),
                conditions: conditions.to_vec(),
            }
            .count_in_torus(20_000_000)
        };
        // Dickenstein, Rojas, Rusek and Shih's trinomials, with five positive solutions close together.
        let trinomial = |x: &Polynomial, y: &Polynomial| {
            x.pow(6) * number(31) + y.pow(3) * number(44) - y * number(31)
        };
        let positive = [
            (x.clone(), Comparison::Greater),
            (y.clone(), Comparison::Greater),
        ];
        assert_eq!(
            count(&[trinomial(&x, &y), trinomial(&y, &x)], &positive),
            Some(5)
        );
        let circle = &x * &x + &y * &y - number(5);
        assert_eq!(count(&[circle.clone(), &x * &y - number(2)], &[]), Some(4));
        assert_eq!(
            count(
                &[circle.clone(), &x * &y - number(2)],
                &[(&x - &y, Comparison::Less)]
            ),
            Some(2)
        );
        assert_eq!(count(&[circle.clone(), &x * &y - number(3)], &[]), Some(0));
        assert_eq!(count(&[circle, &x * &y * number(2) - number(5)], &[]), None);
    }
}
