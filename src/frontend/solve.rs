//! `elim solve`: all solutions of the system in a file.

use std::path::Path;

use clap::Args;
use serde_json::{Map, Value as Json, json};

use super::{Options, output, supervise};
use crate::arith::real::Decimal;
use crate::arith::{Integer, Rational};
use crate::control::{Result, parallel};
use crate::expression::{Expression, Symbol, Variables};
use crate::formats::system::{self, System};
use crate::formats::text::{in_file, read_text};
use crate::groebner::{Basis, Order, Rigor, Setting};
use crate::ideal::zero_dimensional::{self, RealPoint, Representation, Solutions};
use crate::ideal::{Ideal, Space};
use crate::interp::layout::{Alignment, aligned};
use crate::interp::{Outcome, counted};
use crate::poly::Polynomial;
use crate::roots::{Algebraic, complex_roots};

#[derive(Args, Clone, Copy)]
pub struct Wishes {
    /// List the solutions that are not real too
    #[arg(long)]
    complex: bool,
    /// Prove the dimension, the counts and the points by exact arithmetic, which is slower
    #[arg(long)]
    certify: bool,
}

/// The coordinates of each point, as text.
type Points = Vec<Vec<String>>;

enum Answer {
    Finite {
        degree: usize,
        distinct: usize,
        /// The real solutions, or those in the prime field.
        listed: Points,
        nonreal: Option<Points>,
    },
    Infinite(Vec<Component>),
}

struct Component {
    dimension: usize,
    degree: Integer,
    generators: Vec<String>,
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
            problem.json(answer).to_string()
        } else {
            problem.text(answer)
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
        Ok(Answer::Finite {
            degree: points.degree / copies,
            distinct: points.count() / copies,
            listed,
            nonreal,
        })
    }

    fn real_points(&self, points: &Representation) -> Points {
        let decimals = |point: &RealPoint| {
            (0..self.system.variables.len())
                .map(|variable| point.decimal(variable, self.digits))
                .collect()
        };
        let mut points: Vec<Vec<Decimal>> =
            parallel::map(&points.unordered_real_points(), decimals);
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
            Solutions::Infinite { .. } => unreachable!("they are among finitely many solutions"),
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
        Ok(Answer::Finite {
            degree: staircase.len(),
            distinct,
            listed,
            nonreal: None,
        })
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

    fn json(&self, answer: Answer) -> Json {
        let names = &self.system.variables;
        let named = |points: Points| -> Json {
            points
                .into_iter()
                .map(|point| {
                    names
                        .iter()
                        .cloned()
                        .zip(point.into_iter().map(Json::from))
                        .collect::<Map<_, _>>()
                })
                .collect()
        };
        let mut object = json!({"variables": names});
        if let Some(prime) = &self.system.modulus {
            object["characteristic"] = prime.to_string().into();
        }
        match answer {
            Answer::Finite {
                degree,
                distinct,
                listed,
                nonreal,
            } => {
                object["dimension"] = if degree == 0 { -1 } else { 0 }.into();
                object["degree"] = degree.into();
                let [all, some] = if self.system.modulus.is_some() {
                    ["distinct", "rational"]
                } else {
                    ["complex", "real"]
                };
                object[all] = distinct.into();
                object[some] = named(listed);
                if let Some(points) = nonreal {
                    object["nonreal"] = named(points);
                }
            }
            Answer::Infinite(components) => {
                object["dimension"] = components
                    .iter()
                    .map(|component| component.dimension)
                    .max()
                    .into();
                let entry = |Component {
                                 dimension,
                                 degree,
                                 generators,
                             }| {
                    json!({"dimension": dimension, "degree": degree.to_u64().map_or_else(|| degree.to_string().into(), Json::from), "generators": generators})
                };
                object["components"] = components.into_iter().map(entry).collect();
            }
        }
        object
    }

    fn text(&self, answer: Answer) -> String {
        let lines = match answer {
            Answer::Finite { degree: 0, .. } => vec!["No solution.".into()],
            Answer::Finite {
                degree,
                distinct,
                listed,
                nonreal,
            } => {
                let multiplicity = if degree > distinct {
                    format!(" ({degree} with multiplicity)")
                } else {
                    String::new()
                };
                let heading = match &self.system.modulus {
                    Some(prime) => format!(
                        "{}{multiplicity} over the closure of GF({prime}), {} in GF({prime}).",
                        counted(distinct, "solution"),
                        listed.len()
                    ),
                    None => format!(
                        "{}{multiplicity}, {} real.",
                        counted(distinct, "complex solution"),
                        listed.len()
                    ),
                };
                let tables = [Some(listed), nonreal]
                    .into_iter()
                    .flatten()
                    .filter(|points| !points.is_empty());
                [heading]
                    .into_iter()
                    .chain(tables.flat_map(|points| self.table(points)))
                    .collect()
            }
            Answer::Infinite(components) => {
                let heading = format!(
                    "Infinitely many solutions, in {}.",
                    counted(components.len(), "irreducible component")
                );
                [heading]
                    .into_iter()
                    .chain(
                        components
                            .iter()
                            .zip(1..)
                            .flat_map(|(component, number)| component.lines(number)),
                    )
                    .collect()
            }
        };
        lines.join("\n")
    }

    /// After a blank line: a row for each point, or a column for each if only that fits.
    fn table(&self, points: Points) -> Vec<String> {
        let rows: Points = [self.system.variables.clone()]
            .into_iter()
            .chain(points)
            .collect();
        let columns: Points = (0..rows[0].len())
            .map(|variable| rows.iter().map(|row| row[variable].clone()).collect())
            .collect();
        let [by_rows, by_columns] = [rows, columns].map(|cells| aligned(&cells, Alignment::Right));
        let fits = |lines: &[String]| crate::interp::layout::fits(lines, output::width());
        [
            vec![String::new()],
            if !fits(&by_rows) && fits(&by_columns) {
                by_columns
            } else {
                by_rows
            },
        ]
        .concat()
    }
}

impl Component {
    fn lines(&self, number: usize) -> Vec<String> {
        let heading = format!(
            "\nComponent {number}: dimension {}, degree {}",
            self.dimension, self.degree
        );
        [heading]
            .into_iter()
            .chain(
                self.generators
                    .iter()
                    .map(|generator| format!("  {generator} = 0")),
            )
            .collect()
    }
}

fn complex_text([real, imaginary]: &[Decimal; 2]) -> String {
    let size = Decimal {
        mantissa: imaginary.mantissa.abs(),
        ..*imaginary
    };
    match (real.mantissa.is_zero(), imaginary.mantissa.is_zero()) {
        (_, true) => real.to_string(),
        (true, _) => format!("{imaginary}*I"),
        _ => format!(
            "{real} {} {size}*I",
            if imaginary.mantissa.is_negative() {
                '-'
            } else {
                '+'
            }
        ),
    }
}
