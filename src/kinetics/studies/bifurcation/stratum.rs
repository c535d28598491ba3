//! The walls in parameter space that one case of the steady states gives.
//!
//! Each is where some function vanishes at a steady state: the Jacobian's determinant at a fold, a
//! concentration where a state leaves the orthant, the last Hurwitz minor but one at a Hopf point
//! (Liu, "Criterion of Hopf bifurcations without using eigenvalues"). So it divides the product of that
//! function over the states, which is interpolated from the small core of the equations.

use std::collections::BTreeSet;

use crate::algebra::factor::factor;
use crate::algebra::linalg::Matrix;
use crate::algebra::poly::{Fraction, Fractions, Polynomial, Polynomials};
use crate::algebra::roots::hurwitz_determinants;
use crate::control::{Error, Result};
use crate::geometry::elimination::{Eliminant, EliminantMethod, Sparser};
use crate::geometry::groebner::Rigor;
use crate::geometry::ideal::zero_dimensional::{count, with_inverses};
use crate::kinetics::steady::exact::core::Core;
use crate::kinetics::steady::exact::signs::{Presence, common_sign};
use crate::kinetics::steady::exact::system::System;
use crate::kinetics::steady::jacobian::Jacobian;
use crate::kinetics::steady::scalars::Ordered;

/// Irreducible polynomials in the parameters, which are numbered from 0.
pub type Walls = BTreeSet<Polynomial>;

/// The steady states of one case, as functions of the parameters.
pub struct Stratum {
    core: Core,
    /// The core's equations, and one for the inverse of each polynomial that has to be kept from zero.
    equations: Vec<Polynomial>,
    unknowns: usize,
    /// The value of every variable of the system, in the original numbering.
    values: Vec<Fraction>,
}

/// The factors that can be zero at positive parameters.
fn walls_of(polynomials: impl IntoIterator<Item = Polynomial>) -> Walls {
    let factors = polynomials
        .into_iter()
        .filter(|polynomial| !polynomial.is_zero() && common_sign(polynomial).is_none());
    factors
        .flat_map(|polynomial| factor(&polynomial).bases())
        .filter(|base| common_sign(base).is_none())
        .collect()
}

impl Stratum {
    /// `None` if there is no state for general parameters, or a continuum on the boundary.
    pub fn new(system: &System, core: Core) -> Result<Option<Self>> {
        let Some(mut values) = core.case.coordinates() else {
            return Ok(None);
        };
        values.extend(
            (values.len()..system.variables.len())
                .map(|parameter| Fraction::from(Polynomial::variable(parameter))),
        );
        let own = core.unknowns.len();
        let mut nonzero = core.nonzero();
        nonzero.retain(|polynomial| {
            own > 1 && polynomial.main_variable().is_some_and(|first| first < own)
        });
        let (equations, unknowns) = with_inverses(&core.equations, &nonzero, own);
        match count(&equations, unknowns, Rigor::Probable)? {
            Some(0) => Ok(None),
            Some(_) => Ok(Some(Self {
                core,
                equations,
                unknowns,
                values,
            })),
            None if core.case.support.0[..system.species()]
                .iter()
                .all(|presence| *presence != Presence::Zero) =>
            {
                Err(Error::unable(
                    "for general parameters the steady states form a continuum, so they cannot be counted",
                ))
            }
            None => Ok(None),
        }
    }

    /// For a polynomial of the core.
    fn eliminant(&self, quantity: &Polynomial) -> Result<Eliminant> {
        let own = self.core.unknowns.len();
        let quantity = quantity.rename(|variable| {
            if variable < own {
                variable
            } else {
                variable + self.unknowns - own
            }
        });
        Eliminant::new(
            &self.equations,
            self.unknowns,
            &quantity.into(),
            EliminantMethod::Groebner,
        )
    }

    fn walls(&self, coefficients: impl IntoIterator<Item = Polynomial>) -> Walls {
        walls_of(
            coefficients
                .into_iter()
                .map(|coefficient| coefficient.rename(|variable| variable - self.unknowns)),
        )
    }

    /// With the `escapes`, these hold the parameters at which a polynomial of the core is zero at a state.
    fn zeros(&self, quantity: &Polynomial) -> Result<Walls> {
        if common_sign(quantity).is_some() || quantity.is_zero() {
            return Ok(Walls::new());
        }
        if self.unknowns == 0 {
            return Ok(self.walls([quantity.clone()]));
        }
        let eliminant = self.eliminant(quantity)?;
        Ok(self.walls(
            eliminant
                .some_coefficients(&[eliminant.degree(), eliminant.zero_multiplicity()?])?
                .pop(),
        ))
    }

    /// Where an unknown of the core reaches zero or infinity.
    pub fn escapes(&self) -> Result<Walls> {
        let mut walls = Walls::new();
        for unknown in 0..self.core.unknowns.len() {
            let mut coefficients = self
                .eliminant(&Polynomial::variable(unknown))?
                .coefficients(Sparser::Highest)?;
            coefficients.retain(|coefficient| !coefficient.is_zero());
            walls.extend(
                self.walls(
                    [coefficients.first(), coefficients.last()]
                        .into_iter()
                        .flatten()
                        .cloned(),
                ),
            );
        }
        Ok(walls)
    }

    /// Where two states merge.
    pub fn folds(&self) -> Result<Walls> {
        let (equations, size) = (&self.core.equations, self.core.unknowns.len());
        if size == 0 {
            return Ok(Walls::new());
        }
        // With more equations than unknowns, every choice of rows is singular at a fold.
        let jacobian = Matrix::from_fn(size, size, |row, column| equations[row].derivative(column));
        self.zeros(&jacobian.determinant()?)
    }

    /// Where a concentration or the denominator of a rate passes through zero or infinity.
    pub fn crossings(&self) -> Result<Walls> {
        let coordinates = &self.values[..self.core.case.support.unknowns()];
        let substitution: Vec<(usize, Fraction)> =
            coordinates.iter().cloned().enumerate().collect();
        let poles = self
            .core
            .denominators
            .iter()
            .filter_map(|pole| Fraction::from(pole.clone()).substitute(&substitution));
        let parts = coordinates.iter().cloned().chain(poles).flat_map(|value| {
            [value.numerator(), value.denominator()].map(|part| self.core.renumber(part))
        });
        walls_of(parts)
            .iter()
            .map(|part| self.zeros(part))
            .try_fold(Walls::new(), |all, walls| Ok(&all | &walls?))
    }

    /// Where two eigenvalues add up to zero; `None` if the Jacobian has a block of an order above the limit.
    pub fn hopf_points(
        &self,
        system: &System,
        jacobian: &Jacobian,
        max_order: usize,
    ) -> Result<Option<Walls>> {
        let mut walls = Walls::new();
        let Some(entries) = system
            .observables
            .iter()
            .map(|entry| Fractions.fraction(entry, &self.values))
            .collect::<Option<Vec<_>>>()
        else {
            return Ok(Some(walls));
        };
        for block in jacobian
            .blocks(|entry| entries[entry].is_zero())
            .iter()
            .filter_map(|block| block.map(|&entry| Some(entries[entry].clone())))
        {
            let order = block.order();
            if order < 2 || block.is_closed_compartment(&Fractions) {
                continue;
            }
            if order > max_order {
                return Ok(None);
            }
            let coefficients = Fraction::cleared(&block.matrix(&Fractions).characteristic()?);
            let minor = Fraction::new(
                hurwitz_determinants(&Polynomials, &coefficients).swap_remove(order - 2),
                coefficients[order].pow(order as u64 - 1),
            );
            for part in walls_of([self.core.renumber(minor.numerator())]) {
                walls.extend(self.zeros(&part)?);
            }
        }
        Ok(Some(walls))
    }
}
