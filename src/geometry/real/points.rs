//! The real solutions of equations and inequalities, if they are finitely many.
//!
//! The complex solutions may be infinitely many. An irreducible family covers the space of its free
//! unknowns outside a discriminant variety, so either some open region has real points above it, and
//! these are infinitely many, or all real points lie above that variety, in a smaller family.

use std::collections::BTreeSet;

use super::parametric::ParametricSystem;
use crate::algebra::arith::{Comparison, Rational, Sign};
use crate::algebra::poly::Polynomial;
use crate::control::{Error, Random, Result};
use crate::geometry::groebner::Rigor;
use crate::geometry::ideal::zero_dimensional::{self, RealPoint, Solutions, with_inverses};
use crate::geometry::ideal::{Ideal, Orthant, Space, decompose};

/// Fibres tried before a family is decomposed into regions; most families with real points show one.
const TRIAL_FIBRES: i64 = 12;

pub struct SemialgebraicSet {
    pub unknowns: usize,
    pub equations: Vec<Polynomial>,
    pub conditions: Vec<(Polynomial, Comparison)>,
}

impl SemialgebraicSet {
    /// `None` if there are infinitely many. A point may have further coordinates after the unknowns.
    pub fn points(&self, rigor: Rigor) -> Result<Option<Vec<RealPoint>>> {
        let mut solutions = zero_dimensional::solve(&self.equations, self.unknowns, rigor)?;
        let nonzero = self.nonzero();
        if matches!(solutions, Solutions::Infinite)
            && !nonzero.is_empty()
            && rigor == Rigor::Certified
        {
            let (equations, unknowns) = with_inverses(&self.equations, &nonzero, self.unknowns);
            solutions = zero_dimensional::solve(&equations, unknowns, rigor)?;
        }
        match (solutions, rigor) {
            (Solutions::Infinite, Rigor::Certified) => Err(Error::unable(
                "real solutions are certified only where the complex ones are finitely many",
            )),
            (Solutions::Infinite, Rigor::Probable) => self.points_of_families(),
            (finite, _) => Ok(Some(self.members(finite))),
        }
    }

    fn nonzero(&self) -> Vec<Polynomial> {
        let strict = self
            .conditions
            .iter()
            .filter(|(_, comparison)| !comparison.holds(Sign::Zero));
        strict.map(|(polynomial, _)| polynomial.clone()).collect()
    }

    fn members(&self, solutions: Solutions) -> Vec<RealPoint> {
        let Solutions::Finite(representation) = solutions else {
            return Vec::new();
        };
        representation
            .real_points()
            .into_iter()
            .filter(|point| point.satisfies(&self.conditions))
            .collect()
    }

    fn points_of_families(&self) -> Result<Option<Vec<RealPoint>>> {
        let mut pending = vec![Ideal::new(
            Space::rational(self.unknowns),
            self.equations.clone(),
        )];
        let (mut seen, mut points) = (BTreeSet::new(), Vec::new());
        while let Some(ideal) = pending.pop() {
            for component in decompose(&ideal, &self.nonzero(), Orthant::Any)?.components {
                let prime = component.ideal()?;
                if !seen.insert(prime.basis()?.polynomials().to_vec()) {
                    continue;
                }
                if component.dimension() == 0 {
                    points.extend(self.members(zero_dimensional::solve(
                        prime.generators(),
                        self.unknowns,
                        Rigor::Probable,
                    )?));
                    continue;
                }
                let family = Family::new(&prime, &self.conditions)?;
                let Some(exceptional) = family.exceptional_hypersurfaces()? else {
                    return Ok(None);
                };
                pending.extend(
                    exceptional
                        .into_iter()
                        .map(|hypersurface| prime.with([hypersurface])),
                );
            }
        }
        Ok(Some(points))
    }
}

/// An irreducible family, with its free unknowns as parameters.
struct Family {
    system: ParametricSystem,
    /// The original position of each parameter.
    free: Vec<usize>,
}

impl Family {
    /// A condition that is zero on the whole family allows zero, and so is dropped.
    fn new(prime: &Ideal, conditions: &[(Polynomial, Comparison)]) -> Result<Self> {
        let free = prime.basis()?.independent_set().unwrap_or_default();
        let unknowns = prime.space().unknowns - free.len();
        let number = |variable: usize| {
            free.binary_search(&variable)
                .map_or_else(|before| variable - before, |parameter| unknowns + parameter)
        };
        let mut inequalities = Vec::new();
        for (polynomial, comparison) in conditions {
            if !prime.contains(polynomial)? {
                inequalities.push((polynomial.rename(number), *comparison));
            }
        }
        let equations = prime
            .generators()
            .iter()
            .map(|equation| equation.rename(number))
            .collect();
        Ok(Self {
            system: ParametricSystem {
                unknowns,
                parameters: free.len(),
                equations,
                inequalities,
            },
            free,
        })
    }

    /// Whether a fibre is found in which all solutions are simple and one is real, with no condition at
    /// zero. That point is smooth, so that real points surround it.
    fn has_smooth_real_point(&self) -> Result<bool> {
        let ParametricSystem {
            unknowns,
            parameters,
            equations,
            inequalities,
        } = &self.system;
        let mut random = Random::new(0);
        for trial in 0..TRIAL_FIBRES {
            let least = if trial % 2 == 0 { 1 } else { -100 };
            let mut value = || Rational::new(random.range(least..=100), 101 >> (trial / 2));
            let values: Vec<(usize, Rational)> = (*unknowns..unknowns + parameters)
                .map(|parameter| (parameter, value()))
                .collect();
            let at = |polynomial: &Polynomial| polynomial.specialize(&values).into_numerator();
            let Solutions::Finite(fibre) = zero_dimensional::solve(
                &equations.iter().map(at).collect::<Vec<_>>(),
                *unknowns,
                Rigor::Probable,
            )?
            else {
                continue;
            };
            let conditions: Vec<_> = inequalities
                .iter()
                .flat_map(|(polynomial, comparison)| {
                    [
                        (at(polynomial), *comparison),
                        (at(polynomial), Comparison::NotEqual),
                    ]
                })
                .collect();
            if fibre.degree == fibre.count()
                && fibre
                    .real_points()
                    .iter()
                    .any(|point| point.satisfies(&conditions))
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Hypersurfaces that hold all its real points; `None` if these fill an open part of it.
    fn exceptional_hypersurfaces(&self) -> Result<Option<Vec<Polynomial>>> {
        if self.has_smooth_real_point()? {
            return Ok(None);
        }
        let solutions = self.system.generic_solutions()?;
        let mut boundary = solutions.discriminant_variety();
        if solutions
            .classify(boundary.clone())?
            .regions
            .iter()
            .any(|region| region.label > 0)
        {
            return Ok(None);
        }
        let unknowns = self.system.unknowns;
        let on_parameters = self
            .system
            .inequalities
            .iter()
            .map(|(polynomial, _)| polynomial)
            .filter(|polynomial| polynomial.main_variable() >= Some(unknowns));
        boundary.extend(
            on_parameters.map(|polynomial| polynomial.rename(|variable| variable - unknowns)),
        );
        Ok(Some(
            boundary
                .iter()
                .map(|polynomial| polynomial.rename(|parameter| self.free[parameter]))
                .collect(),
        ))
    }
}
