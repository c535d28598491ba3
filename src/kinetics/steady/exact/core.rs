//! What is left of a case for Groebner bases, with its unknowns renumbered from 0.

use std::sync::Arc;

use super::point::Point;
use super::reduction::Case;
use super::signs::Presence;
use crate::algebra::poly::Polynomial;
use crate::algebra::roots::squarefree_real_roots;
use crate::control::Result;
use crate::geometry::groebner::Rigor;
use crate::geometry::ideal::zero_dimensional::{Representation, Solutions, solve};

pub struct Core {
    pub case: Arc<Case>,
    /// The original number of each unknown. The parameters follow them, in their order.
    pub unknowns: Vec<usize>,
    pub equations: Vec<Polynomial>,
    /// The denominators of the rates, in the original numbering.
    pub denominators: Vec<Polynomial>,
    pub rigor: Rigor,
}

impl Core {
    pub fn new(case: Case, denominators: Vec<Polynomial>, rigor: Rigor) -> Self {
        let (unknowns, is_plain) = (case.remaining(), case.equations.is_empty());
        let mut core = Self {
            // A proof costs nothing here.
            rigor: if is_plain || unknowns.len() <= 1 {
                Rigor::Certified
            } else {
                rigor
            },
            unknowns,
            case: Arc::new(case),
            equations: Vec::new(),
            denominators,
        };
        core.equations = core
            .case
            .core_equations()
            .iter()
            .map(|equation| core.renumber(equation))
            .collect();
        core
    }

    /// For a polynomial without solved unknowns.
    pub fn renumber(&self, polynomial: &Polynomial) -> Polynomial {
        let all = self.case.support.unknowns();
        polynomial.rename(|variable| {
            self.unknowns.partition_point(|&unknown| unknown < variable)
                + variable.saturating_sub(all)
        })
    }

    pub fn original(&self, variable: usize) -> usize {
        self.unknowns
            .get(variable)
            .copied()
            .unwrap_or_else(|| variable - self.unknowns.len() + self.case.support.unknowns())
    }

    /// Polynomials that are not zero at any solution.
    pub fn nonzero(&self) -> Vec<Polynomial> {
        let positive = (0..self.unknowns.len())
            .filter(|&own| self.case.support.of(self.unknowns[own]) == Presence::Positive);
        positive
            .map(Polynomial::variable)
            .chain(self.case.nonzero.iter().map(|factor| self.renumber(factor)))
            .collect()
    }

    /// `None` if there are infinitely many complex solutions.
    pub fn solve(&self, equations: &[Polynomial]) -> Result<Option<Representation>> {
        if equations.len() < self.unknowns.len() && !equations.iter().any(Polynomial::is_constant) {
            return Ok(None);
        }
        Ok(match solve(equations, self.unknowns.len(), self.rigor)? {
            Solutions::Finite(solutions) => Some(solutions),
            Solutions::Infinite => None,
        })
    }

    /// The solutions that are steady states of the case.
    pub fn points(&self, solutions: &Representation) -> Vec<Point> {
        if solutions.count() == 0 {
            return Vec::new();
        }
        let point = |root: crate::algebra::roots::Algebraic| {
            let values = solutions
                .coordinates
                .iter()
                .map(|numerator| root.image(numerator, &solutions.denominator));
            Point::new(
                self.case.clone(),
                self.unknowns.iter().copied().zip(values).collect(),
                solutions.count(),
                &self.denominators,
            )
        };
        squarefree_real_roots(&solutions.polynomial)
            .into_iter()
            .filter_map(point)
            .collect()
    }
}
