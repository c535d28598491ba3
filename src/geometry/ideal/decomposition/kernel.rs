//! What is left of a branch when nothing factors and no unknown can be eliminated.
//!
//! Over the fractions in a largest independent set of unknowns there are finitely many solutions,
//! whose maximal ideals contract to components: Gianni, Trager and Zacharias, "Groebner bases and
//! primary decomposition of polynomial ideals". The other components lie where some polynomial of
//! the contraction does not vanish.

use super::branch::Branch;
use super::component::{Component, Kernel};
use super::{Search, signs};
use crate::algebra::arith::Integer;
use crate::algebra::poly::Polynomial;
use crate::control::Result;
use crate::geometry::groebner::{Order, Rigor, independent_set, leading_monomials};
use crate::geometry::ideal::Ideal;
use crate::geometry::ideal::arrangement::Arrangement;
use crate::geometry::ideal::zero_dimensional::{self, Solutions};

/// Longer elements of a basis hardly ever factor, and trying costs more than the basis did.
const MAX_FACTORED_TERMS: usize = 120;

/// A branch with its equations as an ideal in just the unknowns that they hold.
struct Remainder {
    branch: Branch,
    arrangement: Arrangement,
    ideal: Ideal,
    /// The number of unknowns that no equation or substitution binds.
    absent: usize,
}

impl Remainder {
    fn least_dimension(&self) -> usize {
        self.branch.least_dimension.saturating_sub(self.absent)
    }

    fn restored(&self, polynomials: &[Polynomial]) -> Vec<Polynomial> {
        polynomials
            .iter()
            .map(|p| self.arrangement.undo(p))
            .collect()
    }
}

impl Search<'_> {
    pub(super) fn solve_kernel(&mut self, branch: Branch) -> Result<()> {
        let space = self.space;
        let whole = Ideal::new(space.clone(), branch.polynomials(space));
        let occurs = |unknown| whole.generators().iter().any(|p| p.contains(unknown));
        let arrangement = Arrangement::new(space.unknowns, occurs);
        let ideal = arrangement.extend(&whole);
        let (equations, unknowns) = (ideal.generators().len(), ideal.space().unknowns);
        let remainder = Remainder {
            absent: space.unknowns - unknowns - branch.substitutions.len(),
            branch,
            arrangement,
            ideal: ideal.clone(),
        };
        if equations <= 1 {
            return self.record(&remainder, Kernel::Prime(ideal), unknowns - equations);
        }
        // Distinct irreducible polynomials have no common root, nor a common hypersurface.
        if unknowns < remainder.least_dimension() + 2 {
            return Ok(());
        }
        if equations >= unknowns && self.solve_points(&remainder)? {
            return Ok(());
        }
        let Some(dimension) = ideal.dimension()? else {
            return Ok(());
        };
        if dimension < remainder.least_dimension()
            || self.use_basis(&remainder)?
            || self.saturate(&remainder, dimension)?
        {
            return Ok(());
        }
        self.split_generically(&remainder, dimension)
    }

    fn record(&mut self, remainder: &Remainder, kernel: Kernel, dimension: usize) -> Result<()> {
        let component = Component::new(
            self.ideal.clone(),
            remainder.branch.substitutions.clone(),
            remainder.arrangement.clone(),
            kernel,
            dimension + remainder.absent,
        );
        if dimension < remainder.least_dimension() {
            return Ok(());
        }
        for polynomial in &remainder.branch.nonzero {
            if component.kernel_vanishes(polynomial)? {
                return Ok(());
            }
        }
        self.found.push(component);
        Ok(())
    }

    /// Whether there are finitely many solutions over the rationals; if so they are recorded.
    fn solve_points(&mut self, remainder: &Remainder) -> Result<bool> {
        let (ideal, space) = (&remainder.ideal, remainder.ideal.space());
        if space.modulus.is_some() || ideal.has_parameters() || remainder.least_dimension() > 0 {
            return Ok(false);
        }
        let solutions =
            zero_dimensional::solve(ideal.generators(), space.unknowns, Rigor::default());
        let Solutions::Finite(points) = solutions? else {
            return Ok(false);
        };
        for orbit in points.components()? {
            self.record(remainder, Kernel::Points(orbit), 0)?;
        }
        Ok(true)
    }

    /// Whether the basis has new elements that factor, are linear or obey the sign rule; if so the
    /// branch goes on with them.
    fn use_basis(&mut self, remainder: &Remainder) -> Result<bool> {
        let (space, branch) = (self.space, &remainder.branch);
        let basis = remainder.restored(remainder.ideal.basis()?.polynomials());
        let mut useful = Vec::new();
        if self.uses_signs {
            useful = signs::zero_terms(&basis);
        }
        for element in basis {
            if element.term_count() > MAX_FACTORED_TERMS && element.monomial_content().is_empty() {
                continue;
            }
            let factors = self.factors(&element);
            let degree = space.degree(&element);
            let is_irreducible = matches!(factors.as_slice(), [f] if space.degree(f) == degree);
            if !is_irreducible || degree == 1 && !branch.equations.contains(&factors) {
                useful.push(element);
            }
        }
        if !useful.is_empty() {
            self.continue_with(branch.clone(), &useful);
        }
        Ok(!useful.is_empty())
    }

    /// Whether an inequation fails on a component of greatest dimension; if so the branch goes on
    /// without it. Smaller components that fail are dropped when they are found.
    fn saturate(&mut self, remainder: &Remainder, dimension: usize) -> Result<bool> {
        let (ideal, held) = (&remainder.ideal, remainder.arrangement.front());
        let mut saturated = ideal.clone();
        for polynomial in &remainder.branch.nonzero {
            if !(self.space.unknowns_of(polynomial).iter()).all(|v| held.contains(v)) {
                continue;
            }
            let polynomial = remainder.arrangement.apply(polynomial);
            if probable_dimension(&saturated.with([polynomial.clone()]))? == Some(dimension) {
                saturated = saturated.saturate(&polynomial)?;
            }
        }
        if saturated.equals(ideal)? {
            return Ok(false);
        }
        let mut branch = remainder.branch.clone();
        branch.equations.clear();
        self.continue_with(branch, &remainder.restored(saturated.generators()));
        Ok(true)
    }

    fn split_generically(&mut self, remainder: &Remainder, dimension: usize) -> Result<()> {
        let ideal = &remainder.ideal;
        let free = ideal.basis()?.independent_set().unwrap_or_default();
        let arrangement = Arrangement::freeing(ideal.space().unknowns, &free);
        let fibre = arrangement.extend(ideal);
        let (mut degree, mut contraction) = (Integer::ZERO, None);
        for maximal in fibre.maximal_ideals()? {
            let prime = arrangement.contract(&maximal, ideal)?;
            degree += &prime.degree()?;
            if maximal.equals(&fibre)? {
                contraction = Some(prime.clone());
            }
            self.record(remainder, Kernel::Prime(prime), dimension)?;
        }
        if dimension == 0 || dimension == remainder.least_dimension() && degree == ideal.degree()? {
            return Ok(());
        }
        let contraction = match contraction {
            Some(prime) => prime,
            None => arrangement.contract(&fibre, ideal)?,
        };
        self.continue_outside(remainder, &contraction)
    }

    /// Leaves pending the solutions that are not those of a larger ideal.
    fn continue_outside(&mut self, remainder: &Remainder, larger: &Ideal) -> Result<()> {
        let (mut inside, larger) = (remainder.ideal.clone(), larger.reduced()?);
        while let Some(witness) = inside.outsiders(&larger)?.into_iter().next() {
            let outside = inside.saturate(&witness)?;
            let mut branch = remainder.branch.clone();
            branch.equations.clear();
            self.add_inequations(&mut branch, &[remainder.arrangement.undo(&witness)]);
            self.continue_with(branch, &remainder.restored(outside.generators()));
            inside = inside.with([witness]);
        }
        Ok(())
    }
}

/// From one modular image; `None` if there is no solution.
fn probable_dimension(ideal: &Ideal) -> Result<Option<usize>> {
    let setting = ideal.space().setting(Order::GradedReverseLex);
    let leads = leading_monomials(ideal.generators(), &setting)?;
    Ok(independent_set(&leads, setting.unknowns).map(|free| free.len()))
}
