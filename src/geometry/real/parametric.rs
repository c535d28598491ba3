//! The real solutions of a system with parameters: where their number can change, and what it is.
//!
//! For general parameters each component is a tower of eliminants, with the unknowns as fractions in
//! its roots. The count is constant where no root merges with another or escapes to infinity and no
//! inequality changes sign; norms down the tower give those hypersurfaces. See Lazard and Rouillier,
//! "Solving parametric polynomial systems".

use std::collections::BTreeSet;

use super::regions::{Classification, RegionProblem, classify_regions};
use crate::algebra::arith::{Comparison, Rational};
use crate::algebra::factor::factor;
use crate::algebra::poly::{Formula, Fraction, Polynomial};
use crate::algebra::roots::Point;
use crate::control::{Error, Result, parallel};
use crate::geometry::ideal::{Ideal, Orthant, Parametrization, Space, decompose};

/// The unknowns are the variables `0..unknowns`, and the parameters follow.
pub struct ParametricSystem {
    pub unknowns: usize,
    pub parameters: usize,
    pub equations: Vec<Polynomial>,
    pub inequalities: Vec<(Polynomial, Comparison)>,
}

/// One component. Its variables are the parameters, from 0, and then the roots of the tower.
struct Branch {
    tower: Vec<Polynomial>,
    /// The value of each variable of the system.
    values: Vec<Fraction>,
    inequalities: Vec<(Fraction, Comparison)>,
}

/// The solutions for general parameters. What it returns has the parameters as variables from 0.
pub struct GenericSolutions {
    parameters: usize,
    branches: Vec<Branch>,
    assumed: Vec<Polynomial>,
    /// The inequalities without unknowns.
    domain: Formula,
}

impl Branch {
    fn new(point: &Parametrization, system: &ParametricSystem) -> Self {
        let number = |variable: usize| match point
            .tower
            .iter()
            .position(|extension| extension.variable == variable)
        {
            Some(level) => system.parameters + level,
            None => variable - system.unknowns,
        };
        let parameters =
            (0..system.parameters).map(|parameter| Polynomial::variable(parameter).into());
        let mut branch = Self {
            tower: point
                .tower
                .iter()
                .map(|extension| extension.polynomial.rename(number))
                .collect(),
            values: point
                .coordinates
                .iter()
                .map(|value| value.rename(number))
                .chain(parameters)
                .collect(),
            inequalities: Vec::new(),
        };
        let on_unknowns = system
            .inequalities
            .iter()
            .filter(|(polynomial, _)| system.holds_unknown(polynomial));
        branch.inequalities = on_unknowns
            .map(|(polynomial, comparison)| (branch.value(polynomial), *comparison))
            .collect();
        branch
    }

    fn value(&self, polynomial: &Polynomial) -> Fraction {
        let values: Vec<_> = polynomial
            .variables()
            .into_iter()
            .map(|variable| (variable, self.values[variable].clone()))
            .collect();
        Fraction::from(polynomial.clone())
            .substitute(&values)
            .unwrap_or_default()
    }

    /// Irreducible polynomials in the parameters, one of which vanishes wherever one of these does
    /// at a solution. Those that vanish on the whole component are left out.
    fn norms(&self, polynomials: Vec<Polynomial>, parameters: usize) -> BTreeSet<Polynomial> {
        let factors = |polynomials: Vec<Polynomial>| {
            let distinct: BTreeSet<Polynomial> = polynomials
                .into_iter()
                .filter(|polynomial| !polynomial.is_constant())
                .collect();
            parallel::map(&Vec::from_iter(distinct), |polynomial| {
                factor(polynomial).bases()
            })
            .into_iter()
            .flatten()
            .collect()
        };
        let mut norms: BTreeSet<Polynomial> = factors(polynomials);
        for (level, eliminant) in self.tower.iter().enumerate().rev() {
            let root = parameters + level;
            let above: Vec<Polynomial> = norms.extract_if(.., |norm| norm.contains(root)).collect();
            norms.extend(factors(parallel::map(&above, |norm| {
                eliminant.resultant(norm, root)
            })));
        }
        norms
    }

    fn critical_polynomials(&self, parameters: usize) -> Vec<Polynomial> {
        let mut critical: Vec<Polynomial> = self
            .values
            .iter()
            .map(|value| value.denominator().clone())
            .collect();
        for (root, eliminant) in (parameters..).zip(&self.tower) {
            critical.extend([eliminant.leading_in(root), eliminant.discriminant(root)]);
        }
        critical.extend(
            self.inequalities
                .iter()
                .map(|(value, _)| value.numerator().clone()),
        );
        critical
    }

    fn count_above(&self, point: &Point, tower: &[Polynomial]) -> usize {
        let Some((eliminant, rest)) = tower.split_first() else {
            let holds = |(value, comparison): &(Fraction, Comparison)| {
                comparison.holds(point.sign(value.numerator()) * point.sign(value.denominator()))
            };
            return self.inequalities.iter().all(holds).into();
        };
        let roots = point.real_roots(&point.stripped(eliminant));
        roots
            .into_iter()
            .map(|root| self.count_above(&point.extended(root), rest))
            .sum()
    }
}

impl ParametricSystem {
    fn holds_unknown(&self, polynomial: &Polynomial) -> bool {
        polynomial
            .main_variable()
            .is_some_and(|variable| variable < self.unknowns)
    }

    fn orthant(&self) -> Orthant {
        let is = |variable: usize, comparison| {
            let wanted = Formula::Atom(Polynomial::variable(variable), comparison);
            self.inequalities.iter().any(|(polynomial, comparison)| {
                Formula::atom(polynomial.clone(), *comparison) == wanted
            })
        };
        let is_positive = |variable| is(variable, Comparison::Greater);
        let is_nonnegative =
            |variable| is_positive(variable) || is(variable, Comparison::GreaterOrEqual);
        if !(0..self.unknowns + self.parameters).all(is_nonnegative) {
            Orthant::Any
        } else if (0..self.unknowns).all(is_positive) {
            Orthant::Positive
        } else {
            Orthant::Nonnegative
        }
    }

    pub fn generic_solutions(&self) -> Result<GenericSolutions> {
        let (on_unknowns, on_parameters): (Vec<_>, Vec<_>) = self
            .inequalities
            .iter()
            .partition(|(polynomial, _)| self.holds_unknown(polynomial));
        let strict = on_unknowns
            .iter()
            .filter(|(_, comparison)| !comparison.holds(crate::algebra::arith::Sign::Zero));
        let nonzero: Vec<Polynomial> = strict.map(|(polynomial, _)| polynomial.clone()).collect();
        let ideal = Ideal::new(Space::rational(self.unknowns), self.equations.clone());
        let decomposition = decompose(&ideal, &nonzero, self.orthant())?;
        if let Some(family) = decomposition
            .components
            .iter()
            .find(|component| component.dimension() > 0)
        {
            return Err(Error::unable(format!(
                "for general parameters the equations have a family of solutions of dimension {}, which cannot be counted; add equations, or turn unknowns into parameters",
                family.dimension()
            )));
        }
        let branches = decomposition
            .components
            .iter()
            .map(|component| Ok(Branch::new(&component.parametrize()?, self)));
        let renumbered =
            |polynomial: &Polynomial| polynomial.rename(|variable| variable - self.unknowns);
        Ok(GenericSolutions {
            parameters: self.parameters,
            branches: branches.collect::<Result<_>>()?,
            assumed: decomposition.assumed.iter().map(renumbered).collect(),
            domain: Formula::and(on_parameters.iter().map(|(polynomial, comparison)| {
                Formula::atom(renumbered(polynomial), *comparison)
            })),
        })
    }
}

impl GenericSolutions {
    /// Off these hypersurfaces the number of real solutions is locally constant.
    pub fn discriminant_variety(&self) -> Vec<Polynomial> {
        let norms = |branch: &Branch| {
            branch.norms(
                branch.critical_polynomials(self.parameters),
                self.parameters,
            )
        };
        self.branches
            .iter()
            .flat_map(norms)
            .chain(self.assumed.iter().cloned())
            .collect()
    }

    /// For a point off the discriminant variety.
    pub fn count_at(&self, parameters: &[Rational]) -> usize {
        let point = Point::rational(parameters);
        self.branches
            .iter()
            .map(|branch| branch.count_above(&point, &branch.tower))
            .sum()
    }

    /// `boundary` is the discriminant variety.
    pub fn classify(&self, boundary: Vec<Polynomial>) -> Result<Classification<usize>> {
        let problem = RegionProblem {
            parameters: self.parameters,
            boundary,
            domain: self.domain.clone(),
        };
        classify_regions(&problem, |sample| Ok(self.count_at(sample)))
    }
}
