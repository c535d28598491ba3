//! A system at one random prime and one random value of its parameters, with nothing lifted.

use super::f4::{Engine, Mode};
use super::inputs::Inputs;
use super::order::Order;
use super::problem::{Problem, leads, start};
use super::quotient::{Quotient, Vector};
use super::reduction::kernel::Modulus;
use super::reduction::{Search, Words};
use super::sampling::{MAX_SAMPLES, as_unknown, disagreement, random_sample};
use super::setting::Setting;
use super::staircase::staircase;
use super::{Basis, Rigor};
use crate::algebra::poly::Polynomial;
use crate::control::{Random, Result};

/// The leading monomials of the reduced basis, ascending. Unless the setting asks for a proof, they
/// are those on which two random samples agree.
pub fn leading_monomials(generators: &[Polynomial], setting: &Setting) -> Result<Vec<Vec<u32>>> {
    if setting.modulus.is_some() || setting.rigor == Rigor::Certified {
        return Ok(Basis::new(generators, setting)?.leads().to_vec());
    }
    let problem = Problem::basis(generators, setting.unknowns, &setting.order);
    let mut random = Random::new(problem.inputs.seed());
    let mut previous = None;
    for _ in 0..MAX_SAMPLES {
        let (field, point) = random_sample(problem.inputs.parameters, &mut random);
        let run = problem.run(
            &Words(field),
            problem.inputs.at(field, &point),
            Mode::Compute(Search::Combinations),
        )?;
        let leads: Vec<Vec<u32>> = run
            .polynomials
            .iter()
            .map(|terms| terms.support[0].to_vec())
            .collect();
        if previous.as_ref() == Some(&leads) {
            return Ok(leads);
        }
        previous = Some(leads);
    }
    Err(disagreement())
}

/// The graded reverse lexicographic basis at one sample.
pub struct ModularBasis {
    modulus: Modulus,
    unknowns: usize,
    engine: Engine<u64>,
    leads: Vec<Vec<u32>>,
}

pub struct ModularQuotient {
    modulus: Modulus,
    unknowns: usize,
    quotient: Quotient<u64>,
}

impl ModularBasis {
    /// The bases modulo one random prime after another.
    pub fn samples(
        generators: &[Polynomial],
        unknowns: usize,
    ) -> impl Iterator<Item = Result<Self>> + use<> {
        let inputs = Inputs::new(generators, unknowns, &Order::GradedReverseLex);
        // Apart from the primes at which a trace of the same system is learnt.
        let mut random = Random::new(!inputs.seed());
        (0..MAX_SAMPLES).map(move |_| {
            let (field, point) = random_sample(inputs.parameters, &mut random);
            let (mut engine, stored) = start(
                &Words(field),
                &inputs,
                inputs.at(field, &point),
                Mode::Compute(Search::Combinations),
            );
            let leads = leads(&engine.basis(&stored, unknowns, &Order::GradedReverseLex)?);
            Ok(Self {
                modulus: Modulus::new(field).expect("the prime has 31 bits"),
                unknowns,
                engine,
                leads,
            })
        })
    }

    pub fn leads(&self) -> &[Vec<u32>] {
        &self.leads
    }

    /// `None` if there are infinitely many solutions.
    pub fn into_quotient(self) -> Option<ModularQuotient> {
        let Self {
            modulus,
            unknowns,
            engine,
            leads,
        } = self;
        Some(ModularQuotient {
            modulus,
            unknowns,
            quotient: Quotient::new(engine, staircase(&leads, unknowns)?, unknowns),
        })
    }
}

impl ModularQuotient {
    pub fn modulus(&self) -> Modulus {
        self.modulus
    }

    pub fn degree(&self) -> usize {
        self.quotient.degree()
    }

    /// Each unknown.
    pub fn variables(&mut self) -> Result<Vec<Vector<u64>>> {
        self.quotient.variables()
    }

    /// The element times each standard monomial.
    pub fn multiples(&mut self, element: &Polynomial) -> Result<Vec<Vector<u64>>> {
        let stored = if let Some(variable) = as_unknown(element, self.unknowns) {
            self.quotient.variable(variable)
        } else {
            let inputs = Inputs::new([element], self.unknowns, &Order::GradedReverseLex);
            self.quotient.add(
                inputs.supports[0].clone(),
                inputs.constants(&self.modulus.field()).concat(),
            )
        };
        self.quotient.multiples(&stored)
    }
}
