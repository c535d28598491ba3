//! An irreducible component, kept as the search found it: substitutions over a prime kernel.
//! Its ideal may cost far more than that, and is computed only on demand.

use std::sync::OnceLock;

use super::branch::Substitution;
use super::points;
use crate::algebra::poly::{Fraction, Polynomial};
use crate::control::{Error, Result};
use crate::geometry::ideal::arrangement::Arrangement;
use crate::geometry::ideal::zero_dimensional::Representation;
use crate::geometry::ideal::{Ideal, Parametrization};

/// Up to this many conjugate points are written as a tower, whose levels have radicals more often
/// than one primitive element has. Beyond it the coefficients of the tower are too long.
const MAX_TOWER_DEGREE: usize = 16;

/// In the front unknowns of the component's arrangement.
#[derive(Clone)]
pub(super) enum Kernel {
    Prime(Ideal),
    /// Conjugate over the rationals.
    Points(Representation),
}

#[derive(Clone)]
pub struct Component {
    /// The ideal that was decomposed.
    source: Ideal,
    substitutions: Vec<Substitution>,
    arrangement: Arrangement,
    kernel: Kernel,
    dimension: usize,
    kernel_ideal: OnceLock<Ideal>,
    ideal: OnceLock<Ideal>,
}

fn cached(cell: &OnceLock<Ideal>, compute: impl FnOnce() -> Result<Ideal>) -> Result<Ideal> {
    if let Some(known) = cell.get() {
        return Ok(known.clone());
    }
    let ideal = compute()?;
    Ok(cell.get_or_init(|| ideal).clone())
}

impl Component {
    pub(super) fn new(
        source: Ideal,
        substitutions: Vec<Substitution>,
        arrangement: Arrangement,
        kernel: Kernel,
        dimension: usize,
    ) -> Self {
        Self {
            source,
            substitutions,
            arrangement,
            kernel,
            dimension,
            kernel_ideal: OnceLock::new(),
            ideal: OnceLock::new(),
        }
    }

    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// Whether a polynomial is zero on the whole component.
    pub fn vanishes(&self, polynomial: &Polynomial) -> Result<bool> {
        let space = self.source.space();
        let mut image = space.reduce(polynomial.clone());
        for substitution in &self.substitutions {
            if image.contains(substitution.unknown) {
                image = substitution.apply(&image, space);
            }
        }
        self.kernel_vanishes(&image)
    }

    /// The same, for a polynomial without the eliminated unknowns.
    pub(super) fn kernel_vanishes(&self, polynomial: &Polynomial) -> Result<bool> {
        let held = self.arrangement.front().len();
        if polynomial.is_zero() || held == 0 {
            return Ok(polynomial.is_zero());
        }
        let end = match &self.kernel {
            Kernel::Prime(prime) if prime.has_parameters() => self.source.space().unknowns,
            _ => usize::MAX,
        };
        let parts = (self.arrangement.apply(polynomial)).collect_by(|v| (held..end).contains(&v));
        for (_, part) in parts {
            let is_zero = match &self.kernel {
                Kernel::Prime(prime) => match prime.generators() {
                    [only] if prime.space().modulus.is_none() => part.divide(only).is_some(),
                    _ => prime.contains(&part)?,
                },
                Kernel::Points(orbit) => orbit.where_zero(&part).count() > 0,
            };
            if !is_zero {
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub fn vanishes_any(&self, polynomials: &[Polynomial]) -> Result<bool> {
        for polynomial in polynomials {
            if self.vanishes(polynomial)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub fn vanishes_all(&self, polynomials: &[Polynomial]) -> Result<bool> {
        for polynomial in polynomials {
            if !self.vanishes(polynomial)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub fn lies_in(&self, other: &Self) -> Result<bool> {
        let equations = other.substitutions.iter().map(Substitution::equation);
        if self.dimension > other.dimension
            || !self.vanishes_all(&equations.collect::<Vec<_>>())?
            || !self.vanishes_all(&other.kernel_equations()?)?
        {
            return Ok(false);
        }
        // Those equations define the other component except where a denominator vanishes.
        if !self.vanishes_any(&other.denominators())? {
            return Ok(true);
        }
        self.vanishes_all(other.ideal()?.generators())
    }

    fn kernel_ideal(&self) -> Result<Ideal> {
        cached(&self.kernel_ideal, || match &self.kernel {
            Kernel::Prime(prime) => Ok(prime.clone()),
            Kernel::Points(orbit) => points::ideal_of(orbit),
        })
    }

    fn kernel_equations(&self) -> Result<Vec<Polynomial>> {
        let kernel = self.kernel_ideal()?;
        let restored = kernel.generators().iter().map(|p| self.arrangement.undo(p));
        Ok(restored.collect())
    }

    /// The distinct irreducible factors of the denominators of the substitutions.
    fn denominators(&self) -> Vec<Polynomial> {
        let space = self.source.space();
        let denominators = self.substitutions.iter().map(|s| s.value.denominator());
        let mut factors: Vec<Polynomial> = (denominators.filter(|p| space.has_unknowns(p)))
            .flat_map(|denominator| space.factors(&space.reduce(denominator.clone())))
            .map(|factor| factor.base)
            .collect();
        factors.sort();
        factors.dedup();
        factors
    }

    /// The prime ideal, generated by its basis.
    pub fn ideal(&self) -> Result<Ideal> {
        cached(&self.ideal, || {
            let space = self.source.space();
            if self.arrangement.front().len() == space.unknowns {
                return self.kernel_ideal()?.reduced();
            }
            let mut generators = self.kernel_equations()?;
            generators.extend(self.substitutions.iter().map(Substitution::equation));
            let ideal = Ideal::new(space.clone(), generators);
            match self.denominators().as_slice() {
                [] => ideal.reduced(),
                // The given equations cut away much of what the saturation has to remove.
                denominators => ideal.sum(&self.source).saturate_by_each(denominators),
            }
        })
    }

    /// The generic point. A fresh variable in its tower comes after all those of the equations.
    pub fn parametrize(&self) -> Result<Parametrization> {
        let unknowns = self.source.space().unknowns;
        let counts = self
            .source
            .generators()
            .iter()
            .map(Polynomial::variable_count);
        let kernel = match &self.kernel {
            Kernel::Points(orbit) if orbit.count() > MAX_TOWER_DEGREE && self.dimension == 0 => {
                Parametrization::of_points(orbit, counts.fold(unknowns, usize::max))
            }
            _ if self.arrangement.front().is_empty() => Parametrization::identity(0),
            _ => self.kernel_ideal()?.generic_point()?,
        };
        let origin = |position: usize| self.arrangement.origin(position);
        let mut point = Parametrization::identity(unknowns);
        let mut values: Vec<(usize, Fraction)> = Vec::new();
        for (position, coordinate) in kernel.coordinates.iter().enumerate() {
            if !kernel.free.contains(&position) {
                values.push((origin(position), coordinate.rename(origin)));
            }
        }
        for mut level in kernel.tower {
            level.variable = origin(level.variable);
            level.polynomial = self.arrangement.undo(&level.polynomial);
            point.tower.push(level);
        }
        for Substitution { unknown, value } in self.substitutions.iter().rev() {
            let parts = [value.numerator(), value.denominator()];
            let used = (values.iter()).filter(|known| parts.iter().any(|p| p.contains(known.0)));
            let value = value.substitute(&used.cloned().collect::<Vec<_>>());
            values.push((*unknown, value.ok_or_else(Error::division_by_zero)?));
        }
        for (unknown, value) in values {
            point.free.retain(|other| *other != unknown);
            point.coordinates[unknown] = value;
        }
        Ok(point)
    }
}
