//! Reduced Groebner bases and normal forms, behind one interface for every field and order.

use super::lifting::Cleared;
use super::problem::Problem;
use super::setting::Setting;
use super::staircase::{independent_set, staircase};
use crate::algebra::poly::{Fraction, Polynomial};
use crate::control::{Result, abort};

#[derive(Clone, Debug)]
pub struct Basis {
    setting: Setting,
    polynomials: Vec<Polynomial>,
    leads: Vec<Vec<u32>>,
}

impl Basis {
    /// The reduced basis, ascending. In characteristic zero each element is primitive over
    /// Z[parameters] with a positive leading coefficient; modulo a prime it is monic, with coefficients in `0..p`.
    pub fn new(generators: &[Polynomial], setting: &Setting) -> Result<Self> {
        let problem = Problem::basis(
            &setting.reduced(generators),
            setting.unknowns,
            &setting.order,
        );
        Self::answering(problem, setting)
    }

    /// Only the elements that are free of the first unknowns, for an order that eliminates those.
    /// The others, which are the large ones, are never lifted.
    pub fn eliminating(
        generators: &[Polynomial],
        setting: &Setting,
        eliminated: usize,
    ) -> Result<Self> {
        let problem = Problem::elimination(
            &setting.reduced(generators),
            setting.unknowns,
            &setting.order,
            eliminated,
        );
        Self::answering(problem, setting)
    }

    fn answering(problem: Problem, setting: &Setting) -> Result<Self> {
        let monic = problem.solve(setting.modulus.as_ref(), setting.rigor)?;
        let (polynomials, leads) = monic
            .into_iter()
            .filter_map(|element| Some((element.numerator, element.lead?)))
            .unzip();
        Ok(Self {
            setting: setting.clone(),
            polynomials,
            leads,
        })
    }

    /// Takes polynomials as they are. Unless they are a basis, a normal form is one of several remainders.
    pub fn assume(polynomials: Vec<Polynomial>, setting: &Setting) -> Self {
        let polynomials = if setting.modulus.is_some() {
            setting.reduced(&polynomials).into_owned()
        } else {
            polynomials
        };
        let with_lead = |polynomial| {
            setting
                .leading_monomial(&polynomial)
                .map(|lead| (polynomial, lead))
        };
        let (polynomials, leads) = polynomials.into_iter().filter_map(with_lead).unzip();
        Self {
            setting: setting.clone(),
            polynomials,
            leads,
        }
    }

    pub fn setting(&self) -> &Setting {
        &self.setting
    }

    pub fn polynomials(&self) -> &[Polynomial] {
        &self.polynomials
    }

    pub fn into_polynomials(self) -> Vec<Polynomial> {
        self.polynomials
    }

    pub fn leads(&self) -> &[Vec<u32>] {
        &self.leads
    }

    /// A largest set of unknowns that are independent modulo the ideal; `None` for the unit ideal.
    pub fn independent_set(&self) -> Option<Vec<usize>> {
        independent_set(&self.leads, self.setting.unknowns)
    }

    /// `None` for the unit ideal.
    pub fn dimension(&self) -> Option<usize> {
        Some(self.independent_set()?.len())
    }

    /// The standard monomials, ascending; `None` if there are infinitely many.
    pub fn staircase(&self) -> Option<Vec<Vec<u32>>> {
        let mut monomials = staircase(&self.leads, self.setting.unknowns)?;
        monomials.sort_by(|a, b| self.setting.order.compare(a, b));
        Some(monomials)
    }

    /// One matrix serves them all. A failure aborts the computation.
    pub fn normal_forms(&self, polynomials: &[Polynomial]) -> Vec<Fraction> {
        let Setting {
            unknowns,
            order,
            modulus,
            rigor,
        } = &self.setting;
        let problem = Problem::normal_forms(
            &self.polynomials,
            &self.setting.reduced(polynomials),
            *unknowns,
            order,
        );
        let remainders = problem
            .solve(modulus.as_ref(), *rigor)
            .unwrap_or_else(|error| abort(error));
        remainders
            .into_iter()
            .map(
                |Cleared {
                     numerator,
                     denominator,
                     ..
                 }| Fraction::coprime(numerator, denominator),
            )
            .collect()
    }

    pub fn normal_form(&self, polynomial: &Polynomial) -> Fraction {
        self.normal_forms(std::slice::from_ref(polynomial))
            .pop()
            .unwrap_or_default()
    }

    pub fn contains_all(&self, polynomials: &[Polynomial]) -> bool {
        self.normal_forms(polynomials).iter().all(Fraction::is_zero)
    }

    pub fn contains(&self, polynomial: &Polynomial) -> bool {
        self.contains_all(std::slice::from_ref(polynomial))
    }
}
