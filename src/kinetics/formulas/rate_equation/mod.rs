//! The rate of a reaction without its intermediates: a kinetic polynomial, or a rate law.
//!
//! The kinetic polynomial is never found by elimination with symbols. It is evaluated modulo primes at
//! points, divided by its lowest coefficient, and interpolated. That coefficient is only a monomial
//! times a power of the cycle characteristic: Bykov, Kytmanov and Lazman, "Elimination methods in
//! polynomial computer algebra", theorem 14.1.

mod recurrences;
mod residue;

use crate::kinetics::Network;
use crate::kinetics::steady::exact::system::System;

use crate::algebra::linalg::Matrix;
use crate::algebra::poly::{Fraction, Polynomial};
use crate::control::{Error, Result, note};
use crate::geometry::elimination::{Eliminant, EliminantMethod, Sparser};
use crate::geometry::groebner::{Setting, leading_monomials, staircase};
use crate::geometry::ideal::zero_dimensional::with_inverses;
use crate::symbolic::expression::Expression;
use residue::Cycle;

#[derive(Clone, Debug, Default)]
pub struct Question {
    /// What the polynomial's roots are the values of; the rate of the single route if `None`.
    pub quantity: Option<Expression>,
    pub method: Option<EliminantMethod>,
    /// The highest power wanted.
    pub terms: Option<usize>,
}

/// Steady-state equations with finitely many solutions. The first unknowns are the system's; if there
/// is one more, it keeps a polynomial from being zero, and the parameters have moved up by one.
struct FiniteSystem {
    equations: Vec<Polynomial>,
    unknowns: usize,
    quantity: Fraction,
    solutions: usize,
    has_all_states: bool,
}

impl FiniteSystem {
    /// `None` if there are infinitely many solutions at which `nonzero` is not zero.
    fn new(system: &System, nonzero: Polynomial) -> Result<Option<Self>> {
        let (balances, quantity) = (&system.balances, &system.observables[0]);
        let has_all_states = nonzero.is_one();
        let mut poles = balances.denominators();
        poles.extend(
            quantity
                .denominator()
                .main_variable()
                .filter(|&first| first < balances.unknowns)
                .map(|_| quantity.denominator().clone()),
        );
        let nonzero = poles
            .iter()
            .fold(nonzero, |product, pole| product.lcm(pole));
        let nonzero = Vec::from_iter((!nonzero.is_constant()).then_some(nonzero));
        let equations: Vec<Polynomial> = balances
            .independent_rows()
            .iter()
            .map(|row| balances.equation(row))
            .collect();
        let (equations, unknowns) = with_inverses(&equations, &nonzero, balances.unknowns);
        let quantity = quantity.rename(|variable| {
            if variable < balances.unknowns {
                variable
            } else {
                variable + nonzero.len()
            }
        });
        let solutions = staircase(
            &leading_monomials(&equations, &Setting::new(unknowns))?,
            unknowns,
        )
        .map(|basis| basis.len());
        Ok(solutions.map(|solutions| Self {
            equations,
            unknowns,
            quantity,
            solutions,
            has_all_states,
        }))
    }

    /// All the states if they are finitely many, else those outside the families on the boundary.
    fn of(system: &System) -> Result<Self> {
        if let Some(whole) = Self::new(system, Polynomial::one())? {
            return Ok(whole);
        }
        let quantity = system.observables[0].numerator();
        if !quantity.is_zero()
            && let Some(running) =
                Self::new(system, quantity.clone())?.filter(|running| running.solutions > 0)
        {
            note(
                "the quantity is zero on a whole family of steady states; the factor for the root 0 is left out",
            );
            return Ok(running);
        }
        let interior = Self::new(
            system,
            (0..system.species()).map(Polynomial::variable).product(),
        )?;
        let interior = interior.filter(|interior| interior.solutions > 0).ok_or_else(|| {
            Error::invalid("the steady states form a continuum, so no polynomial has just their values as roots")
        })?;
        note(
            "there is a whole family of boundary states; only the states with no absent species are counted",
        );
        Ok(interior)
    }
}

fn low_terms(eliminant: &Eliminant, terms: usize) -> Result<Vec<Polynomial>> {
    let zeros = eliminant.zero_multiplicity()?;
    if zeros > 0 {
        note("the factor for the root 0 is left out before the terms are counted");
    }
    eliminant.some_coefficients(&Vec::from_iter(
        zeros..=eliminant.degree().min(zeros.saturating_add(terms)),
    ))
}

/// The coefficients of the powers 0, 1, .., with no common factor.
pub fn kinetic_polynomial(network: &Network, question: &Question) -> Result<Vec<Expression>> {
    let quantity = question
        .quantity
        .clone()
        .map_or_else(|| network.route_rate(), Ok)?;
    let system = System::observing(network, &[quantity])?;
    let finite = FiniteSystem::of(&system)?;
    let count = question
        .terms
        .map_or(finite.solutions, |terms| terms.min(finite.solutions));
    let wants_residues = question.method.map_or(question.terms.is_some(), |method| {
        method == EliminantMethod::Residue
    });
    let cycle = (wants_residues && question.quantity.is_none() && finite.has_all_states)
        .then(|| Cycle::new(&system, count))
        .flatten();
    let eliminant = || {
        Eliminant::new(
            &finite.equations,
            finite.unknowns,
            &finite.quantity,
            question.method.unwrap_or(EliminantMethod::Groebner),
        )
    };
    let (coefficients, first_parameter) = match (cycle, question.terms) {
        (Some(cycle), _) => (cycle.coefficients()?, 0),
        (None, Some(terms)) => (low_terms(&eliminant()?, terms)?, finite.unknowns),
        (None, None) => (eliminant()?.coefficients(Sparser::Lowest)?, finite.unknowns),
    };
    // The lowest coefficient leads with the forward weights, as the cycle characteristic does.
    let is_negated = coefficients
        .iter()
        .find(|value| !value.is_zero())
        .is_some_and(Polynomial::has_negative_lead);
    let named = |value: &Polynomial| {
        let value = system.variables.expression(
            &value.rename(|variable| variable - first_parameter + system.balances.unknowns),
        );
        system.restore(&if is_negated { -value } else { value })
    };
    coefficients.iter().map(named).collect()
}

/// The steady value of a quantity, by default the rate of the single route, if the steady-state
/// equations are linear in the species. Its parts are the sums over trees of King and Altman.
pub fn rate_law(network: &Network, quantity: Option<&Expression>) -> Result<Expression> {
    let quantity = quantity.cloned().map_or_else(|| network.route_rate(), Ok)?;
    let system = System::observing(network, &[quantity])?;
    let (balances, size) = (&system.balances, system.balances.unknowns);
    let rows = balances.independent_rows();
    let mut matrix = Matrix::<Fraction>::zero(rows.len(), size + 1);
    for (index, row) in rows.iter().enumerate() {
        for (powers, coefficient) in balances
            .equation(row)
            .collect_by(|variable| variable < size)
        {
            match powers[..] {
                [] => matrix[(index, size)] = (-coefficient).into(),
                [(unknown, 1)] => matrix[(index, unknown)] = coefficient.into(),
                _ => {
                    let term = system.restore(
                        &system
                            .variables
                            .expression(&Polynomial::term(1.into(), &powers)),
                    )?;
                    return Err(Error::invalid(format!(
                        "the mechanism is not linear in its intermediates, since {term} occurs: declare the reactants constant, or use kinetic_poly"
                    )));
                }
            }
        }
    }
    let echelon = matrix.echelon()?;
    if echelon.pivots.contains(&size) {
        return Err(Error::invalid("the network has no steady state"));
    }
    if echelon.pivots.len() < size {
        return Err(Error::invalid(
            "the steady state is not unique: the intermediates can end in several traps",
        ));
    }
    let state: Vec<(usize, Fraction)> = echelon
        .reduced
        .column(size)
        .into_iter()
        .enumerate()
        .collect();
    let value = system.observables[0]
        .substitute(&state)
        .ok_or_else(Error::division_by_zero)?;
    system.restore(&system.variables.quotient(&value))
}
