//! `elim solve`: all solutions of the system in a file.

mod report;

use std::path::Path;

use clap::Args;

use super::{Options, output, supervise};
use crate::algebra::arith::real::Decimal;
use crate::algebra::arith::{Integer, Rational};
use crate::algebra::poly::Polynomial;
use crate::algebra::roots::{Algebraic, complex_roots};
use crate::control::{Result, parallel};
use crate::formats::system::{self, System};
use crate::formats::text::{in_file, read_text};
use crate::geometry::groebner::{Basis, Order, Rigor, Setting};
use crate::geometry::ideal::zero_dimensional::{self, RealPoint, Representation, Solutions};
use crate::geometry::ideal::{Ideal, Space};
use crate::language::Outcome;
use crate::symbolic::expression::{Expression, Symbol, Variables};
use report::{Answer, Component, Finite, Points, complex_text};

#[derive(Args, Clone, Copy)]
pub struct Wishes {
    /// List the solutions that are not real too
    #[arg(long)]
    complex: bool,
    /// Prove the dimension, the counts and the points by exact arithmetic, which is slower
    #[arg(long)]
    certify: bool,
}

struct Problem {
    system: System,
    wishes: Wishes,
    digits: u32,
}

pub fn run(file: &Path, wishes: Wishes, options: &Options) -> Outcome<()> {
    let supervised = supervise(options.budget(), || -> Result<String> {
        let system = system::read(&read_text(file)?).map_err(|error| in_file(file, error))?;
        let problem = Problem {
            system,
            wishes,
            digits: options.digits,
        };
        let answer = problem.answer()?;
        Ok(if options.json {
            answer.json(&problem.system).to_string()
        } else {
            answer.text(&problem.system)
        })
    });
    output::print_notes(&supervised.notes);
    output::print(supervised.result??);
    Ok(())
}

impl Problem {
    fn rigor(&self) -> Rigor {
        if self.wishes.certify {
            Rigor::Certified
        } else {
            Rigor::Probable
        }
    }

    /// With complex coefficients the imaginary unit is one more unknown, which doubles every count.
    fn ideal(&self) -> (Ideal, usize) {
        let System {
            variables,
            modulus,
            polynomials,
        } = &self.system;
        let space = Space {
            rigor: Default::default(),
            unknowns: variables.len(),
            modulus: modulus.clone(),
        };
        if !self.system.is_complex() {
            return (Ideal::new(space, polynomials.clone()), 1);
        }
        let unit = Polynomial::variable(variables.len()).pow(2) + Polynomial::one();
        (
            Ideal::new(
                space.with_unknowns(variables.len() + 1),
                polynomials.clone(),
            )
            .with([unit]),
            2,
        )
    }

    fn answer(&self) -> Result<Answer> {
        let (ideal, copies) = self.ideal();
        if self.system.modulus.is_some() {
            return self.over_prime_field(&ideal);
        }
        let Solutions::Finite(points) =
            zero_dimensional::solve(ideal.generators(), ideal.space().unknowns, self.rigor())?
        else {
            return self.components(&ideal, copies);
        };
        let listed = if self.system.is_complex() {
            self.real_points_of_parts()?
        } else {
            self.real_points(&points)
        };
        let nonreal = self.wishes.complex.then(|| self.nonreal_points(&points));
        Ok(Answer::Finite(Finite {
            degree: points.degree / copies,
            distinct: points.count() / copies,
            listed,
            nonreal,
        }))
    }

    fn real_points(&self, points: &Representation) -> Points {
        let decimals = |point: &RealPoint| {
            (0..self.system.variables.len())
                .map(|variable| point.decimal(variable, self.digits))
                .collect()
        };
        let mut points: Vec<Vec<Decimal>> = parallel::map(&points.real_points(), decimals);
        points.sort_by_cached_key(|point| {
            point
                .iter()
                .map(Decimal::to_rational)
                .collect::<Vec<Rational>>()
        });
        points
            .iter()
            .map(|point| point.iter().map(Decimal::to_string).collect())
            .collect()
    }

    /// At a real point the real and the imaginary part of each equation vanish.
    fn real_points_of_parts(&self) -> Result<Points> {
        let unit = self.system.variables.len();
        let part = |polynomial: &Polynomial, parity: u32| {
            let exponents = (parity..=polynomial.degree(unit)).step_by(2);
            exponents
                .map(|exponent| {
                    polynomial
                        .coefficient(unit, exponent)
                        .scale(&Integer::from(-1).pow((exponent / 2).into()))
                })
                .sum()
        };
        let parts: Vec<Polynomial> = self
            .system
            .polynomials
            .iter()
            .flat_map(|polynomial| [part(polynomial, 0), part(polynomial, 1)])
            .collect();
        Ok(match zero_dimensional::solve(&parts, unit, self.rigor())? {
            Solutions::Finite(points) => self.real_points(&points),
            Solutions::Infinite => unreachable!("they are among finitely many solutions"),
        })
    }

    fn nonreal_points(&self, points: &Representation) -> Points {
        let unknowns = self.system.variables.len();
        let describe = |root: &Algebraic| {
            let values: Vec<Algebraic> = points
                .coordinates
                .iter()
                .map(|numerator| root.image(numerator, &points.denominator))
                .collect();
            let is_conjugate = values
                .get(unknowns)
                .is_some_and(|unit| unit.imaginary_decimal(1).mantissa.is_negative());
            let parts = values[..unknowns].iter().map(|value| {
                [
                    value.decimal(self.digits),
                    value.imaginary_decimal(self.digits),
                ]
            });
            (!is_conjugate)
                .then(|| parts.collect::<Vec<_>>())
                .filter(|parts| {
                    parts
                        .iter()
                        .any(|[_, imaginary]| !imaginary.mantissa.is_zero())
                })
        };
        let mut found: Vec<Vec<[Decimal; 2]>> =
            parallel::map(&complex_roots(&points.polynomial), describe)
                .into_iter()
                .flatten()
                .collect();
        found.sort_by_cached_key(|point| {
            point
                .iter()
                .flatten()
                .map(Decimal::to_rational)
                .collect::<Vec<Rational>>()
        });
        found
            .iter()
            .map(|point| point.iter().map(complex_text).collect())
            .collect()
    }

    fn over_prime_field(&self, ideal: &Ideal) -> Result<Answer> {
        let unknowns = ideal.space().unknowns;
        let setting = Setting::new(unknowns)
            .with_modulus(self.system.modulus.clone())
            .with_rigor(self.rigor());
        let Some(staircase) = Basis::new(ideal.generators(), &setting)?.staircase() else {
            return self.components(ideal, 1);
        };
        let (mut distinct, mut points) = (0, Vec::new());
        for prime in ideal.minimal_primes()? {
            let basis = prime.basis_in(Order::GradedReverseLex)?;
            let degree = basis.staircase().map_or(0, |staircase| staircase.len());
            distinct += degree;
            if degree == 1 {
                let values = basis
                    .normal_forms(&(0..unknowns).map(Polynomial::variable).collect::<Vec<_>>());
                points.push(
                    values
                        .iter()
                        .map(|value| value.numerator().constant_term())
                        .collect::<Vec<Integer>>(),
                );
            }
        }
        points.sort();
        let listed = points
            .iter()
            .map(|point| point.iter().map(Integer::to_string).collect())
            .collect();
        Ok(Answer::Finite(Finite {
            degree: staircase.len(),
            distinct,
            listed,
            nonreal: None,
        }))
    }

    fn components(&self, ideal: &Ideal, copies: usize) -> Result<Answer> {
        let mut variables =
            Variables::new(self.system.variables.iter().map(|name| Symbol::new(name)));
        variables.extend(&Expression::imaginary_unit());
        let describe = |prime: &Ideal| {
            let generators = prime
                .generators()
                .iter()
                .map(|generator| variables.expression(generator));
            Ok(Component {
                dimension: prime.dimension()?.unwrap_or(0),
                degree: prime.degree()? / Integer::from(copies),
                generators: generators
                    .filter(|generator| !generator.is_zero())
                    .map(|generator| generator.to_string())
                    .collect(),
            })
        };
        Ok(Answer::Infinite(
            ideal
                .minimal_primes()?
                .iter()
                .map(describe)
                .collect::<Result<_>>()?,
        ))
    }
}
