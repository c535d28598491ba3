//! The maximal ideals over an ideal with finitely many solutions, over any of our fields.
//!
//! An element whose minimal polynomial factors splits the ideal. One whose minimal polynomial is
//! irreducible and of full degree proves that the quotient is a field.

use super::operations::{eliminate_first, shifted};
use super::zero_dimensional::{self, Solutions};
use super::{Ideal, Space};
use crate::algebra::arith::{Integer, Rational};
use crate::algebra::poly::Polynomial;
use crate::control::{Error, Random, Result};
use crate::geometry::groebner::Rigor;

/// A random element is primitive with probability about one half even over GF(2), so this many
/// failures mean that the extension has no primitive element.
const RANDOM_ELEMENTS: i64 = 60;

/// Few specialisations of an irreducible polynomial factor (Hilbert), and a miss costs only time.
const SPECIALIZATION_BOUND: i64 = 60;

impl Ideal {
    pub(super) fn maximal_ideals(&self) -> Result<Vec<Self>> {
        let degree = self.degree()?;
        if degree.is_zero() {
            return Ok(Vec::new());
        }
        if degree.is_one() || self.specializes_to_a_field(&degree)? {
            return Ok(vec![self.clone()]);
        }
        for element in self.trial_elements()? {
            let factors = self
                .space()
                .with_unknowns(1)
                .factors(&self.minimal_polynomial(&element)?);
            if let [only] = factors.as_slice()
                && only.multiplicity == 1
            {
                if Integer::from(u64::from(only.base.degree(0))) == degree {
                    return Ok(vec![self.clone()]);
                }
                continue;
            }
            let mut ideals = Vec::new();
            for factor in factors {
                let part = self.where_root(&element, &factor.base)?;
                if Integer::from(u64::from(factor.base.degree(0))) == part.degree()? {
                    ideals.push(part);
                } else {
                    ideals.extend(part.maximal_ideals()?);
                }
            }
            return Ok(ideals);
        }
        Err(Error::unable(
            "a component is inseparable in several unknowns at once, so no element proves it prime",
        ))
    }

    /// A factorisation over the parameters survives at any point where the basis does, so a field
    /// there proves a field here.
    fn specializes_to_a_field(&self, degree: &Integer) -> Result<bool> {
        let space = self.space();
        if space.modulus.is_some() {
            return Ok(false);
        }
        let basis = self.basis()?;
        let counts = basis.polynomials().iter().map(Polynomial::variable_count);
        let mut random = Random::new(1);
        let point: Vec<(usize, Rational)> = (space.unknowns..counts.max().unwrap_or(0))
            .map(|v| (v, random.range(2..=SPECIALIZATION_BOUND).into()))
            .collect();
        let mut equations = Vec::new();
        for (element, lead) in basis.polynomials().iter().zip(basis.leads()) {
            let special = element.specialize(&point).into_numerator();
            if (basis.setting().leading_term(&special)).is_none_or(|term| term.0 != *lead) {
                return Ok(false);
            }
            equations.push(special);
        }
        let solutions = zero_dimensional::solve(&equations, space.unknowns, Rigor::default())?;
        Ok(match solutions {
            Solutions::Finite(points) => {
                Integer::from(points.count()) == *degree && points.components()?.len() == 1
            }
            Solutions::Infinite => false,
        })
    }

    /// The unknowns from the last, then ever more general elements.
    pub(super) fn trial_elements(&self) -> Result<impl Iterator<Item = Polynomial>> {
        let space = self.space().clone();
        let unknowns: Vec<Polynomial> = (0..space.unknowns).map(Polynomial::variable).collect();
        let mut span = unknowns.clone();
        let linear = span.len();
        // A small field has too few linear forms.
        if space.modulus.is_some() {
            let staircase = self.basis()?.staircase().unwrap_or_default();
            let monomial = |exponents| Polynomial::from_terms([(exponents, Integer::ONE)]);
            span.extend(staircase.into_iter().skip(1).map(monomial));
            let variables = self.generators().iter().flat_map(Polynomial::variables);
            if let Some(parameter) = variables.filter(|v| *v >= space.unknowns).min() {
                let parameter = Polynomial::variable(parameter);
                span.extend(unknowns.iter().map(|unknown| unknown * &parameter));
            }
        }
        let mut random = Random::new(1);
        let combinations = (1..=RANDOM_ELEMENTS).map(move |round| {
            let length = if round <= 3 { linear } else { span.len() };
            let mut weight = || Integer::from(random.range(-round * round - 1..=round * round + 1));
            space.reduce(span[..length].iter().map(|p| p.scale(&weight())).sum())
        });
        Ok(unknowns.into_iter().rev().chain(combinations))
    }

    /// The ideal with one more unknown, the last, that equals `element`.
    pub(super) fn with_last_unknown(&self, element: &Polynomial) -> Self {
        let last = self.space().unknowns;
        let place = |p: &Polynomial| p.rename(|v| if v < last { v } else { v + 1 });
        let mut generators: Vec<Polynomial> = self.generators().iter().map(place).collect();
        generators.push(Polynomial::variable(last) - place(element));
        Self::new(self.space().with_unknowns(last + 1), generators)
    }

    /// In variable 0, with the parameters directly after it.
    fn minimal_polynomial(&self, element: &Polynomial) -> Result<Polynomial> {
        let generators = self.with_last_unknown(element).generators().to_vec();
        let line: Space = self.space().with_unknowns(1);
        let eliminated = eliminate_first(self.space().unknowns, generators, &line)?;
        Ok(eliminated.generators().first().cloned().unwrap_or_default())
    }

    /// Adds that `element` is a root of a factor of its minimal polynomial.
    fn where_root(&self, element: &Polynomial, factor: &Polynomial) -> Result<Self> {
        let unknowns = self.space().unknowns;
        let mut generators: Vec<Polynomial> = self.generators().iter().map(shifted).collect();
        generators.push(Polynomial::variable(0) - shifted(element));
        generators.push(factor.rename(|v| if v == 0 { 0 } else { v + unknowns }));
        eliminate_first(1, generators, self.space())
    }
}
