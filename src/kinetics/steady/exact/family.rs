//! Whether a complex family has nonnegative points of its full dimension, and if not, where its few are.
//!
//! One smooth point with positive coordinates proves it. Linear programming finds one on a polyhedron.
//! Otherwise points are tried at random, and at last in every region of the free species.

use super::irreducible::IrreducibleSet;
use super::signs::common_sign;
use crate::algebra::arith::{Comparison, Integer, Rational, Sign};
use crate::algebra::linalg::{LinearProgram, Optimum};
use crate::algebra::poly::{Fraction, Polynomial};
use crate::control::{Error, Random, Result, checkpoint};
use crate::geometry::groebner::Rigor;
use crate::geometry::ideal::Parametrization;
use crate::geometry::real::ParametricSystem;

/// Random points cost far less than regions, and nearly always succeed where there is a family.
const RANDOM_TRIES: u64 = 96;

pub enum Extent {
    /// With values of the free unknowns at an interior point, where a branch has to be chosen.
    Full(Vec<Rational>),
    /// Every nonnegative point is a zero of one of these polynomials of the core.
    Within(Vec<Polynomial>),
}

struct Candidate<'a> {
    set: &'a IrreducibleSet,
    free: &'a [usize],
    equations: Vec<Polynomial>,
    /// The original unknowns that are not zero throughout.
    present: Vec<usize>,
}

pub fn extent(set: &IrreducibleSet, generic: &Parametrization) -> Result<Extent> {
    let mut present = Vec::new();
    for unknown in 0..set.coordinates.len() {
        if !set.vanishes(&Polynomial::variable(unknown))? {
            present.push(unknown);
        }
    }
    let candidate = Candidate {
        set,
        free: &generic.free,
        equations: set.equations()?,
        present,
    };
    if generic.tower.is_empty() {
        let values: Vec<(usize, Fraction)> =
            generic.coordinates.iter().cloned().enumerate().collect();
        if let Some(coordinates) = candidate
            .coordinates()
            .map(|value| value.substitute(&values))
            .collect::<Option<Vec<_>>>()
        {
            let is_positive = |value: &Fraction| {
                [value.numerator(), value.denominator()].map(common_sign)
                    == [Some(Sign::Positive); 2]
            };
            if coordinates.iter().all(is_positive) {
                return Ok(Extent::Full(Vec::new()));
            }
            if coordinates.iter().all(|value| {
                value.numerator().total_degree() <= 1 && value.denominator().is_constant()
            }) {
                return Ok(polyhedron(&coordinates, &generic.free));
            }
        }
    }
    let mut random = Random::new(RANDOM_TRIES);
    for attempt in 0..RANDOM_TRIES {
        let (center, spread) = (
            [-1, 1][random.index(2)] * (attempt / 2) as i64,
            1 + (attempt % 12) as i64,
        );
        let mut value = || {
            Rational::new(random.range(17..=33), 32)
                * Rational::from(2).pow(center + random.range(-spread..=spread))
        };
        let sample: Vec<Rational> = generic.free.iter().map(|_| value()).collect();
        if candidate.has_interior_point(&sample)? {
            return Ok(Extent::Full(sample));
        }
    }
    candidate.by_regions()
}

fn polyhedron(coordinates: &[Fraction], free: &[usize]) -> Extent {
    let slopes = |value: &Fraction| {
        free.iter()
            .map(|&unknown| {
                value
                    .numerator()
                    .coefficient(unknown, 1)
                    .constant_term()
                    .into()
            })
            .collect::<Vec<Rational>>()
    };
    let offset = |value: &Fraction| Rational::from(value.numerator().constant_term());
    // The last variable is a margin by which every coordinate is positive.
    let mut program = LinearProgram::new(free.len() + 1);
    for value in coordinates {
        program.constrain(
            [slopes(value), vec![-Rational::ONE]].concat(),
            Comparison::GreaterOrEqual,
            -offset(value),
        );
    }
    let margin = [vec![Rational::ZERO; free.len()], vec![Rational::ONE]].concat();
    let reaches = |objective: &[Rational], bound: Rational| matches!(program.maximize(objective), Optimum::Attained { value, .. } if value == bound);
    if program.feasible_point().is_none() {
        return Extent::Within(Vec::new());
    }
    if !reaches(&margin, Rational::ZERO) {
        return Extent::Full(Vec::new());
    }
    let pinned = coordinates.iter().find(|value| {
        reaches(
            &[slopes(value), vec![Rational::ZERO]].concat(),
            -offset(value),
        )
    });
    Extent::Within(Vec::from_iter(
        pinned.map(|value| value.numerator().clone()),
    ))
}

impl Candidate<'_> {
    /// Those that must be positive, in the unknowns of the core.
    fn coordinates(&self) -> impl Iterator<Item = Fraction> {
        self.present.iter().map(|&unknown| {
            let value = &self.set.coordinates[unknown];
            Fraction::coprime(
                self.set.core.renumber(value.numerator()),
                self.set.core.renumber(value.denominator()),
            )
        })
    }

    fn has_interior_point(&self, sample: &[Rational]) -> Result<bool> {
        checkpoint();
        let fixed = |(&unknown, value): (&usize, &Rational)| {
            Polynomial::term(value.denominator().clone(), &[(unknown, 1)])
                - Polynomial::from(Integer::clone(value.numerator()))
        };
        let fibre: Vec<Polynomial> = self
            .free
            .iter()
            .zip(sample)
            .map(fixed)
            .chain(self.equations.iter().cloned())
            .collect();
        // A simple point of a fibre is a smooth point of the family.
        let Some(solutions) = self
            .set
            .core
            .solve(&fibre)?
            .filter(|solutions| solutions.degree == solutions.count())
        else {
            return Ok(false);
        };
        let is_interior = |point: &super::point::Point| {
            self.present
                .iter()
                .all(|&unknown| !point.is_zero_of(&Polynomial::variable(unknown)))
        };
        Ok(self.set.core.points(&solutions).iter().any(is_interior))
    }

    /// Takes the free unknowns as parameters.
    fn by_regions(&self) -> Result<Extent> {
        if self.set.core.rigor == Rigor::Certified
            && self.set.core.unknowns.len() > 1
            && !self.equations.is_empty()
        {
            return Err(Error::unable(
                "no certified method decides the extent of this family",
            ));
        }
        let bound: Vec<usize> = (0..self.set.core.unknowns.len())
            .filter(|unknown| !self.free.contains(unknown))
            .collect();
        let order = [&bound[..], self.free].concat();
        let arrange = |polynomial: &Polynomial| {
            polynomial.rename(|unknown| {
                order
                    .iter()
                    .position(|&other| other == unknown)
                    .unwrap_or(unknown)
            })
        };
        let positive = self.coordinates().map(|value| {
            (
                arrange(&(value.numerator() * value.denominator())),
                Comparison::Greater,
            )
        });
        let system = ParametricSystem {
            unknowns: bound.len(),
            parameters: self.free.len(),
            equations: self.equations.iter().map(arrange).collect(),
            inequalities: positive.collect(),
        };
        let solutions = system.generic_solutions()?;
        let mut boundary = solutions.discriminant_variety();
        if let Some(region) = solutions
            .classify(boundary.clone())?
            .regions
            .into_iter()
            .find(|region| region.label > 0)
        {
            return Ok(Extent::Full(region.sample));
        }
        let on_free = system
            .inequalities
            .iter()
            .map(|inequality| &inequality.0)
            .filter(|side| side.main_variable() >= Some(bound.len()));
        boundary.extend(on_free.map(|side| side.rename(|variable| variable - bound.len())));
        Ok(Extent::Within(
            boundary
                .iter()
                .map(|polynomial| polynomial.rename(|parameter| self.free[parameter]))
                .collect(),
        ))
    }
}
