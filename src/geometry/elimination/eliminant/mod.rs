//! The polynomial whose roots are the values of one quantity at the solutions, with multiplicity.
//!
//! It is the characteristic polynomial of multiplication in the quotient algebra, so it has no other
//! factor. Either method gives it modulo a prime at one value of the parameters, and interpolation does the rest.

mod power_sums;

use crate::algebra::arith::modular::{Block, Image, ModularProblem, lift};
use crate::algebra::arith::primes::PrimeSize;
use crate::algebra::arith::{Integer, PrimeField};
use crate::algebra::linalg::Matrix;
use crate::algebra::poly::interpolation::{BlackBox, Probe, fractions};
use crate::algebra::poly::{Evaluator, Fraction, Polynomial};
use crate::control::{Error, Random, Result};
use crate::geometry::groebner::{Basis, Rigor, Setting, TracedQuotient};
use crate::geometry::ideal::zero_dimensional::with_inverses;
use crate::geometry::polytope::{difference, support};
use power_sums::PowerSums;

/// One characteristic polynomial of this size takes a quarter of an hour, and 2 GB.
const MAX_SOLUTIONS: usize = 10_000;

/// A random point is unlucky so rarely that this many failures are no accident.
const MAX_TRIES: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EliminantMethod {
    /// Power sums of the roots, from residues.
    Residue,
    /// One run of F4, replayed.
    Groebner,
}

/// Which end of the eliminant is expected to have fewer terms. The others are divided by it, and a
/// denominator costs far more to find than a numerator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sparser {
    Lowest,
    Highest,
}

pub struct Eliminant {
    equations: Vec<Polynomial>,
    unknowns: usize,
    quantity: Polynomial,
    /// The quantity's denominator, with the parameters numbered from zero.
    scale: Polynomial,
    parameters: usize,
    /// As the caller numbers it.
    first_parameter: usize,
    algebra: TracedQuotient,
    power_sums: Option<PowerSums>,
}

impl Eliminant {
    /// Solutions at which the quantity's denominator vanishes do not count.
    pub fn new(
        equations: &[Polynomial],
        unknowns: usize,
        quantity: &Fraction,
        method: EliminantMethod,
    ) -> Result<Self> {
        let (numerator, denominator, first_parameter) =
            (quantity.numerator(), quantity.denominator(), unknowns);
        let parameters = equations
            .iter()
            .chain([numerator, denominator])
            .map(Polynomial::variable_count)
            .fold(unknowns, usize::max)
            - unknowns;
        let (equations, unknowns, quantity, scale) = if denominator
            .main_variable()
            .is_some_and(|variable| variable < unknowns)
        {
            let product = numerator.rename(|variable| variable + usize::from(variable >= unknowns))
                * Polynomial::variable(unknowns);
            (
                with_inverses(equations, std::slice::from_ref(denominator), unknowns).0,
                unknowns + 1,
                product,
                Polynomial::one(),
            )
        } else {
            (
                equations.to_vec(),
                unknowns,
                numerator.clone(),
                denominator.rename(|variable| variable - unknowns),
            )
        };
        let algebra = TracedQuotient::learn(&equations, unknowns, std::slice::from_ref(&quantity))?
            .ok_or_else(|| Error::invalid("the system has infinitely many solutions, so there is no eliminant; eliminate applies"))?;
        let degree = algebra.staircase().len();
        if degree > MAX_SOLUTIONS {
            return Err(Error::too_large(format!(
                "the system has {degree} solutions; the limit for an eliminant is {MAX_SOLUTIONS}"
            )));
        }
        let power_sums = match method {
            EliminantMethod::Groebner => None,
            EliminantMethod::Residue => {
                Some(PowerSums::plan(&equations, unknowns, &quantity, degree)?)
            }
        };
        Ok(Self {
            equations,
            unknowns,
            quantity,
            scale,
            parameters,
            first_parameter,
            algebra,
            power_sums,
        })
    }

    pub fn degree(&self) -> usize {
        self.algebra.staircase().len()
    }

    /// The monic eliminant as a function of the parameters, which fails at an unlucky point.
    fn monic(&self, field: PrimeField) -> impl Fn(&[u64]) -> Option<Vec<u64>> + Sync + '_ {
        let scale = Evaluator::new(field, std::slice::from_ref(&self.scale));
        let by_residues = self
            .power_sums
            .as_ref()
            .map(|power_sums| power_sums.modulo(field));
        move |point| {
            let mut coefficients = match &by_residues {
                Some(probe) => probe(point)?,
                None => {
                    Matrix::from_rows(self.algebra.at(field, point)?.pop()?).characteristic(field)
                }
            };
            let (inverse, mut power) = (field.divide(1, scale.at(point)[0])?, 1);
            for coefficient in coefficients.iter_mut().rev() {
                (*coefficient, power) = (field.mul(*coefficient, power), field.mul(power, inverse));
            }
            Some(coefficients)
        }
    }

    /// Monic, constant term first; `None` at an unlucky prime or point.
    pub fn at(&self, field: PrimeField, point: &[u64]) -> Option<Vec<u64>> {
        self.monic(field)(point)
    }

    /// Without a common factor, constant term first, in the parameters under their given numbers.
    pub fn coefficients(&self, sparser: Sparser) -> Result<Vec<Polynomial>> {
        if self.parameters == 0 {
            return lift(self);
        }
        let divisor = match sparser {
            Sparser::Highest => self.degree(),
            Sparser::Lowest => self.zero_multiplicity()?,
        };
        self.interpolate(divisor, &Vec::from_iter(0..=self.degree()))
    }

    /// The coefficients of these powers, without their common factor. The first should be the sparsest, and not zero.
    pub fn some_coefficients(&self, powers: &[usize]) -> Result<Vec<Polynomial>> {
        self.interpolate(powers[0], powers)
    }

    /// Of the root 0, for general parameters.
    pub fn zero_multiplicity(&self) -> Result<usize> {
        let lowest = |field: PrimeField, point: &[u64]| {
            self.at(field, point)?
                .iter()
                .position(|&coefficient| coefficient != 0)
        };
        at_random_point(self.parameters, lowest)
            .ok_or_else(|| Error::unable("found no point at which to evaluate the eliminant"))
    }

    fn interpolate(&self, divisor: usize, powers: &[usize]) -> Result<Vec<Polynomial>> {
        let ratios = Ratios {
            eliminant: self,
            divisor,
            powers,
        };
        Ok(self.normalized(
            fractions(&ratios, &[powers.len()])?
                .swap_remove(0)
                .numerators,
        ))
    }

    /// The same from a certified basis and an expanded determinant, with no step that rests on chance.
    pub fn certified_coefficients(&self) -> Result<Vec<Polynomial>> {
        let basis = Basis::new(
            &self.equations,
            &Setting::new(self.unknowns).with_rigor(Rigor::Certified),
        )?;
        let staircase = basis
            .staircase()
            .ok_or_else(|| Error::invalid("the system has infinitely many solutions"))?;
        let multiples: Vec<Polynomial> = staircase
            .iter()
            .map(|standard| Polynomial::from_terms([(standard, Integer::ONE)]) * &self.quantity)
            .collect();
        let (forms, value) = (
            basis.normal_forms(&multiples),
            self.unknowns + self.parameters,
        );
        let diagonal =
            Polynomial::variable(value) * self.scale.rename(|parameter| parameter + self.unknowns);
        let pencil = Matrix::from_fn(forms.len(), forms.len(), |i, j| {
            let entry = staircase[j].iter().enumerate().fold(
                forms[i].numerator().clone(),
                |rest, (unknown, &exponent)| rest.coefficient(unknown, exponent),
            );
            if i == j {
                &diagonal * forms[i].denominator() - entry
            } else {
                -entry
            }
        });
        let determinant = pencil.certified_determinant();
        let content = Fraction::from(determinant.content_in(value));
        let primitive = (Fraction::from(determinant) / content)
            .into_numerator()
            .rename(|variable| variable - self.unknowns);
        Ok(self.normalized(
            primitive
                .coefficients_in(self.parameters)
                .into_coefficients(),
        ))
    }

    fn normalized(&self, coefficients: Vec<Polynomial>) -> Vec<Polynomial> {
        let sign = Integer::from(
            if coefficients
                .last()
                .is_some_and(Polynomial::has_negative_lead)
            {
                -1
            } else {
                1
            },
        );
        coefficients
            .iter()
            .map(|coefficient| {
                coefficient
                    .scale(&sign)
                    .rename(|parameter| parameter + self.first_parameter)
            })
            .collect()
    }
}

/// Without parameters, one image for each prime is all that is needed.
impl ModularProblem for Eliminant {
    type Shape = ();
    type Answer = Vec<Polynomial>;
    const STAGE: &'static str = "eliminant";

    fn image(&self, field: PrimeField) -> Result<Option<Image<()>>> {
        Ok(self.at(field, &[]).map(|monic| Image {
            shape: (),
            blocks: vec![monic],
        }))
    }

    fn accept(&self, (): &(), blocks: Vec<Block>) -> Result<Option<Vec<Polynomial>>> {
        Ok(Some(
            blocks
                .into_iter()
                .flat_map(|block| block.numerators)
                .map(Polynomial::from)
                .collect(),
        ))
    }
}

/// The first result of a few tries, each at its own prime.
fn at_random_point<T>(
    parameters: usize,
    work: impl Fn(PrimeField, &[u64]) -> Option<T>,
) -> Option<T> {
    let mut random = Random::new(0xe11a);
    PrimeSize::Word.fields().take(MAX_TRIES).find_map(|field| {
        work(
            field,
            &(0..parameters)
                .map(|_| field.random_nonzero(&mut random))
                .collect::<Vec<_>>(),
        )
    })
}

/// Some coefficients over one of them.
struct Ratios<'a> {
    eliminant: &'a Eliminant,
    divisor: usize,
    powers: &'a [usize],
}

impl BlackBox for Ratios<'_> {
    fn variables(&self) -> usize {
        self.eliminant.parameters
    }

    fn modulo(&self, field: PrimeField) -> Option<Probe<'_>> {
        let monic = self.eliminant.monic(field);
        Some(Box::new(move |point| {
            let coefficients = monic(point)?;
            let inverse = field.divide(1, coefficients[self.divisor])?;
            Some(
                self.powers
                    .iter()
                    .map(|&power| field.mul(coefficients[power], inverse))
                    .collect(),
            )
        }))
    }

    /// Weights under which the whole problem is homogeneous make each coefficient so.
    fn gradings(&self) -> Vec<Vec<i64>> {
        let Eliminant {
            equations,
            unknowns,
            quantity,
            scale,
            parameters,
            ..
        } = self.eliminant;
        let scale = scale.rename(|parameter| parameter + unknowns);
        let edges = equations
            .iter()
            .chain([quantity, &scale])
            .flat_map(|polynomial| {
                let points = support(polynomial, unknowns + parameters);
                points
                    .iter()
                    .map(|point| difference(point, &points[0]))
                    .collect::<Vec<_>>()
            });
        // With the unknowns first, the vectors that are free in a parameter are independent on the parameters.
        let weights = Matrix::from_rows(edges.collect())
            .map(|&entry| Integer::from(entry))
            .nullspace();
        let on_parameters = weights.iter().filter_map(|weights| {
            weights[*unknowns..]
                .iter()
                .map(Integer::to_i64)
                .collect::<Option<Vec<_>>>()
        });
        on_parameters
            .filter(|weights| weights.iter().any(|&weight| weight != 0))
            .collect()
    }
}
