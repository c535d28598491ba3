//! The generic point of an irreducible component, in a form that becomes formulas.

use super::Ideal;
use super::arrangement::Arrangement;
use super::hilbert::HilbertSeries;
use super::zero_dimensional::Representation;
use crate::algebra::arith::Integer;
use crate::algebra::poly::{Fraction, Polynomial, Univariate};
use crate::control::Result;
use crate::geometry::groebner::{Order, leading_monomials};

/// `variable` is any root of `polynomial`, whose other variables are free unknowns, parameters and
/// those of earlier extensions.
#[derive(Clone, Debug)]
pub struct Extension {
    pub variable: usize,
    pub polynomial: Polynomial,
}

#[derive(Clone, Debug)]
pub struct Parametrization {
    pub free: Vec<usize>,
    /// Empty if the component is rational over its free unknowns.
    pub tower: Vec<Extension>,
    /// One for each unknown, in the free unknowns, the variables of the tower and the parameters.
    pub coordinates: Vec<Fraction>,
}

impl Parametrization {
    /// Every unknown free.
    pub(super) fn identity(unknowns: usize) -> Self {
        let free: Vec<usize> = (0..unknowns).collect();
        Self {
            coordinates: (free.iter().map(|v| Polynomial::variable(*v).into())).collect(),
            tower: Vec::new(),
            free,
        }
    }

    /// Binds a free unknown to the roots of a polynomial in it and in what is bound already.
    pub(super) fn bind(&mut self, variable: usize, polynomial: &Polynomial) {
        self.free.retain(|other| *other != variable);
        if polynomial.degree(variable) == 1 {
            let [constant, slope] = [0, 1].map(|power| polynomial.coefficient(variable, power));
            self.coordinates[variable] = Fraction::new(-constant, slope);
        } else {
            let polynomial = polynomial.clone();
            self.tower.push(Extension {
                variable,
                polynomial,
            });
        }
    }

    /// From a reduced lexicographic basis, ascending.
    pub(super) fn of_triangular_set(basis: &[Polynomial], unknowns: usize) -> Self {
        let mut point = Self::identity(unknowns);
        for element in basis {
            if let Some(variable) = element.main_variable() {
                point.bind(variable, element);
            }
        }
        point
    }

    /// With the root as the variable `root`.
    pub(super) fn of_points(points: &Representation, root: usize) -> Self {
        let in_root = |dense: &Univariate| Polynomial::from_univariate(dense, root);
        let denominator = in_root(&points.denominator);
        let coordinate = |numerator| Fraction::new(in_root(numerator), denominator.clone());
        Self {
            free: Vec::new(),
            tower: vec![Extension {
                variable: root,
                polynomial: in_root(&points.polynomial),
            }],
            coordinates: points.coordinates.iter().map(coordinate).collect(),
        }
    }

    /// The polynomials that must not vanish for the formulas to hold.
    pub fn denominators(&self) -> Vec<Polynomial> {
        let initials = (self.tower.iter()).map(|level| level.polynomial.leading_in(level.variable));
        let denominators = self.coordinates.iter().map(|f| f.denominator().clone());
        let mut all: Vec<Polynomial> = initials.chain(denominators).collect();
        all.retain(|polynomial| !polynomial.is_constant());
        all.sort();
        all.dedup();
        all
    }
}

impl Ideal {
    /// Of a prime ideal. The variables of the tower are unknowns, the last of them first.
    pub fn generic_point(&self) -> Result<Parametrization> {
        let unknowns = self.space().unknowns;
        let mut point = Parametrization::identity(unknowns);
        if let [only] = self.generators() {
            let simplicity = |v: &usize| (only.degree(*v), only.leading_in(*v).total_degree());
            let simplest = (self.space().unknowns_of(only).into_iter()).min_by_key(simplicity);
            if let Some(variable) = simplest {
                point.bind(variable, only);
            }
            return Ok(point);
        }
        self.generic_point_freeing(&self.simplest_free_unknowns()?)
    }

    /// Of a prime ideal, with free unknowns that are as late as can be.
    pub fn latest_generic_point(&self) -> Result<Parametrization> {
        self.generic_point_freeing(&self.latest_free_unknowns()?)
    }

    fn generic_point_freeing(&self, free: &[usize]) -> Result<Parametrization> {
        let (mut point, arrangement) = (
            Parametrization::identity(self.space().unknowns),
            Arrangement::freeing(self.space().unknowns, free),
        );
        for element in arrangement.extend(self).basis_in(Order::Lex)?.polynomials() {
            if let Some(position) = element.main_variable() {
                point.bind(arrangement.origin(position), &arrangement.undo(element));
            }
        }
        Ok(point)
    }

    fn latest_free_unknowns(&self) -> Result<Vec<usize>> {
        let (unknowns, dimension) = (self.space().unknowns, self.dimension()?.unwrap_or(0));
        let mut free = Vec::new();
        for unknown in (0..unknowns).rev() {
            if free.len() < dimension {
                free.push(unknown);
                if self.fibre_series(&free)?.support().is_none() {
                    free.pop();
                }
            }
        }
        free.reverse();
        Ok(free)
    }

    /// Of a prime ideal: an irreducible chain, ascending, whose free unknowns are as late as can be.
    pub fn lowest_chain(&self) -> Result<Vec<Polynomial>> {
        let (unknowns, mut free) = (self.space().unknowns, self.latest_free_unknowns()?);
        free.reverse();
        let arrangement = Arrangement::freeing(unknowns, &free);
        let basis = arrangement.extend(self).basis_in(Order::Lex)?;
        Ok(basis
            .polynomials()
            .iter()
            .map(|p| arrangement.undo(p))
            .collect())
    }

    /// Exchanges one free unknown at a time for as long as the number of branches falls.
    fn simplest_free_unknowns(&self) -> Result<Vec<usize>> {
        let mut free = self.basis()?.independent_set().unwrap_or_default();
        if free.is_empty() {
            return Ok(free);
        }
        let mut fewest = self.branches_over(&free)?;
        let mut has_improved = true;
        while std::mem::take(&mut has_improved) {
            for index in 0..free.len() {
                for unknown in (0..self.space().unknowns).rev() {
                    if free.contains(&unknown) || fewest.as_ref().is_none_or(Integer::is_one) {
                        continue;
                    }
                    let mut other = free.clone();
                    other[index] = unknown;
                    let branches = self.branches_over(&other)?;
                    if branches.is_some() && branches < fewest {
                        (free, fewest, has_improved) = (other, branches, true);
                    }
                }
            }
        }
        Ok(free)
    }

    /// The number of solutions at a random value of the `free` unknowns; `None` unless it is finite
    /// and positive.
    fn branches_over(&self, free: &[usize]) -> Result<Option<Integer>> {
        let series = self.fibre_series(free)?;
        Ok((series.support() == Some(0)).then(|| series.degree()))
    }

    /// At a random value of the `free` unknowns, modulo a random prime.
    pub(super) fn fibre_series(&self, free: &[usize]) -> Result<HilbertSeries> {
        let fibre = Arrangement::freeing(self.space().unknowns, free).extend(self);
        let setting = fibre.space().setting(Order::GradedReverseLex);
        let leads = leading_monomials(fibre.generators(), &setting)?;
        Ok(HilbertSeries::of(leads, setting.unknowns))
    }
}
