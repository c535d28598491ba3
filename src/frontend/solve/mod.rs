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
use crate::symbolic::solving::{self, Generators, Numbers};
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

    /// With its last variable, `I`, if the coefficients are complex.
    fn variables(&self) -> Variables {
        let mut variables =
            Variables::new(self.system.variables.iter().map(|name| Symbol::new(name)));
        variables.extend(&Expression::imaginary_unit());
        variables
    }

    fn answer(&self) -> Result<Answer> {
        let System {
            variables,
            modulus,
            polynomials,
        } = &self.system;
        let mut ideal = Ideal::new(
            Space {
                modulus: modulus.clone(),
                ..Space::rational(variables.len())
            },
            polynomials.clone(),
        );
        if modulus.is_some() {
            return self.over_prime_field(&ideal);
        }
        let named = self.system.is_complex().then(|| {
            solving::System::of_equations(
                &Vec::from_iter(variables.iter().map(|name| Symbol::new(name))),
                self.variables().expressions(polynomials.clone()),
            )
        });
        // Each solution comes with its conjugates.
        let mut copies = 1;
        if let Some(named) = &named {
            let (cleared, field) = named.over_field(Generators::All)?;
            (ideal, copies) = (
                Ideal::new(Space::rational(cleared.unknowns), cleared.equations),
                field.degree()?,
            );
        }
        let Solutions::Finite(all) =
            zero_dimensional::solve(ideal.generators(), ideal.space().unknowns, self.rigor())?
        else {
            return self.components(&ideal, copies);
        };
        let points = |root: &Algebraic| {
            all.coordinates
                .iter()
                .map(|numerator| root.image(numerator, &all.denominator))
                .collect()
        };
        let (listed, complex) = match named {
            Some(named) => self.decimals(
                solving::points(&named, Numbers::Complex, self.rigor())?.unwrap_or_default(),
            ),
            None if self.wishes.complex => (
                self.real_points(&all),
                self.decimals(complex_roots(&all.polynomial).iter().map(points).collect())
                    .1,
            ),
            None => (self.real_points(&all), Vec::new()),
        };
        Ok(Answer::Finite(Finite {
            degree: all.degree / copies,
            distinct: all.count() / copies,
            listed,
            nonreal: self.wishes.complex.then_some(complex),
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

    /// The real points and the others, ascending.
    fn decimals(&self, points: Vec<Vec<Algebraic>>) -> (Points, Points) {
        let mut found = parallel::map(&points, |point| {
            Vec::from_iter(point.iter().map(|value| {
                [
                    value.decimal(self.digits),
                    value.imaginary_decimal(self.digits),
                ]
            }))
        });
        found.sort_by_cached_key(|point| {
            Vec::from_iter(point.iter().flatten().map(Decimal::to_rational))
        });
        let (real, others): (Vec<_>, Vec<_>) = found
            .into_iter()
            .partition(|point| point.iter().all(|parts| parts[1].mantissa.is_zero()));
        (
            real.iter()
                .map(|point| point.iter().map(|parts| parts[0].to_string()).collect())
                .collect(),
            others
                .iter()
                .map(|point| point.iter().map(complex_text).collect())
                .collect(),
        )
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
        let variables = self.variables();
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
