//! The field of a system's coefficients. Each algebraic atom becomes one more unknown, and a prime ideal holds
//! all that ties these together, so nothing that follows needs to know of them.

use super::{PolynomialSystem, System};
use crate::algebra::poly::Polynomial;
use crate::control::{Error, Result, note};
use crate::geometry::ideal::{Ideal, Space};
use crate::symbolic::expression::relations::{in_generators, natural};
use crate::symbolic::expression::{Atom, Expression, Function, Symbol, Variables};

/// Which atoms get their equations. The others count as generic parameters.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Generators {
    /// Roots, and sines and cosines of rational multiples of Pi.
    Algebraic,
    /// Also a cosine beside its sine.
    All,
    /// The same without remote radicals, such as `10^(-4.76)`: no polynomial of low degree tells them from names.
    Near,
}

#[derive(Clone)]
pub struct CoefficientField {
    /// The unknowns, the generators, and the parameters.
    pub variables: Variables,
    pub unknowns: usize,
    pub generators: usize,
    pub relations: Vec<Polynomial>,
}

impl System {
    pub(super) fn has_remote_constants(&self) -> bool {
        Atom::are_remote(self.atoms())
    }

    /// With its exponentials, logarithms and angles written in independent ones, if they are not.
    pub fn with_independent_coefficients(&self) -> Result<Self> {
        let atoms = Variables::of(Vec::<Symbol>::new(), self.expressions());
        if !Atom::are_related(atoms.atoms()) {
            return Ok(self.clone());
        }
        Ok(self.with_expressions(in_generators(
            &Vec::from_iter(self.expressions().cloned()),
            &|atom| !self.hides_unknown(atom),
            &|_| false,
            &mut natural,
        )?))
    }

    /// Its unknowns include the generators of the field, and its equations their relations.
    pub fn over_field(
        &self,
        generators: Generators,
    ) -> Result<(PolynomialSystem, CoefficientField)> {
        let system = self.with_independent_coefficients()?;
        let generators = if generators == Generators::Near && !system.has_remote_constants() {
            Generators::All
        } else {
            generators
        };
        let field = CoefficientField::new(&system.unknowns, system.expressions(), generators)?;
        let mut cleared = system.polynomials_in(field.variables.clone())?;
        cleared.unknowns += field.generators;
        cleared.equations.extend(field.relations.iter().cloned());
        Ok((cleared, field))
    }
}

impl CoefficientField {
    pub fn new<'a>(
        unknowns: &[Symbol],
        expressions: impl IntoIterator<Item = &'a Expression>,
        generators: Generators,
    ) -> Result<Self> {
        let mut all = Variables::of(unknowns.iter().cloned(), expressions);
        all.require_rational(unknowns.len())?;
        all.relations()?;
        let sine = |atom: &Atom| {
            atom.is(&Function::Cos)
                .then(|| {
                    all.atoms()
                        .iter()
                        .find(|other| other.is(&Function::Sin) && other.parts() == atom.parts())
                })
                .flatten()
        };
        let is_generator = |atom: &&Atom| match generators {
            Generators::Near if atom.is_high_radical() && atom.parts()[0] != (-1).into() => false,
            _ => {
                atom.is_algebraic()
                    || atom.as_cyclotomic().is_some()
                    || generators != Generators::Algebraic && sine(atom).is_some()
            }
        };
        let chosen = Vec::from_iter(all.atoms().iter().filter(is_generator));
        let mut variables = Variables::new(
            all.atoms()[..unknowns.len()]
                .iter()
                .chain(chosen.iter().copied())
                .chain(all.atoms())
                .cloned(),
        );
        let own = std::collections::BTreeMap::from_iter(variables.relations()?);
        let mut equations = Vec::new();
        for (atom, position) in chosen.iter().zip(unknowns.len()..) {
            let equation = match (
                own.get(&position),
                atom.as_cyclotomic(),
                sine(atom).and_then(|sine| variables.position(sine)),
            ) {
                (Some(relation), ..) => relation.clone(),
                (_, Some(number), _) => {
                    Polynomial::from_univariate(&number.minimal_polynomial(), position)
                }
                (.., sine) => {
                    Polynomial::variable(position).pow(2)
                        + Polynomial::variable(sine.unwrap_or(position)).pow(2)
                        - Polynomial::one()
                }
            };
            equations.push((atom.depth(), equation));
        }
        equations.sort_by_key(|equation| equation.0);
        let mut field = Self {
            variables,
            unknowns: unknowns.len(),
            generators: chosen.len(),
            relations: Vec::new(),
        };
        let are_independent = Atom::are_independent(
            chosen
                .iter()
                .copied()
                .filter(|atom| atom.as_free_radical().is_none()),
        ) && chosen
            .iter()
            .filter(|atom| atom.as_free_radical().is_some())
            .count()
            < 2;
        for (_, equation) in equations {
            field.relations.push(equation);
            if !are_independent {
                field.keep_own_component()?;
            }
        }
        Ok(field)
    }

    pub fn ideal(&self) -> Ideal {
        Ideal::new(
            Space::rational(self.unknowns + self.generators),
            self.relations.clone(),
        )
    }

    fn keep_own_component(&mut self) -> Result<()> {
        let primes = self.ideal().minimal_primes()?;
        if primes.len() == 1 && primes[0].degree()? == self.ideal().degree()? {
            return Ok(());
        }
        let holds = |test: &dyn Fn(Expression) -> Result<bool>| {
            primes.iter().find(|prime| {
                prime
                    .generators()
                    .iter()
                    .all(|own| test(self.variables.expression(own)) == Ok(true))
            })
        };
        let prime = holds(&|value| value.vanishes()).or_else(|| {
            note("the roots among the coefficients depend on one another, and are taken as they are where every name is positive");
            holds(&|value| value.at_trial(0, true)?.vanishes())
        });
        self.relations = prime
            .ok_or_else(|| {
                Error::unable(
                    "it cannot be decided how the algebraic coefficients depend on one another",
                )
            })?
            .generators()
            .to_vec();
        Ok(())
    }

    /// Over that of the parameters.
    pub fn degree(&self) -> Result<usize> {
        Ok(if self.generators == 0 {
            1
        } else {
            self.ideal().degree()?.to_u64().unwrap_or(1) as usize
        })
    }
}
