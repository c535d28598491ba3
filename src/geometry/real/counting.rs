//! Counts the points of a semialgebraic set, without finding the complex ones where they are many.

use super::SemialgebraicSet;
use crate::algebra::arith::{Comparison, Sign};
use crate::algebra::poly::Polynomial;
use crate::control::Result;
use crate::geometry::groebner::Rigor;
use crate::geometry::polytope::count_in_real_torus;

impl SemialgebraicSet {
    /// `None` if there are infinitely many.
    pub fn count(&self, rigor: Rigor) -> Result<Option<usize>> {
        let is_square = self.equations.len() == self.unknowns;
        let Some(mut count) = is_square
            .then(|| count_in_real_torus(&self.equations, &self.conditions))
            .flatten()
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
    use crate::geometry::polytope::count_within;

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
            if let Some(count) = count_within(&set.equations, &set.conditions, 1000) {
                assert_eq!(set.count(Rigor::Probable).unwrap(), Some(count));
                compared += 1;
            }
        }
        assert!(compared > 5, "only {compared} systems were compared");
    }
}
