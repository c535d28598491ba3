//! Removes the unknowns that occur linearly, so that only a small core needs harder algebra.
//!
//! A pivot must be nonzero by its signs, so no solution is lost and no case is added. Pivots that keep
//! all coefficients positive come first, as in the King-Altman formulas: Feliu and Wiuf, "Variable
//! elimination in chemical reaction networks with mass-action kinetics".

use super::balances::Balances;
use super::equation::Equation;
use super::signs::{Presence, Support, common_sign, without_powers};
use crate::algebra::poly::{Fraction, Polynomial};
use crate::control::checkpoint;
use crate::kinetics::steady::scalars::Ordered;

/// A pivot of mixed signs hides the signs of all that follows, so its cost is raised this much.
const MIXED_SIGN_PENALTY: f64 = 8.0;

/// Longer nonzero polynomials seldom come back as factors.
const MAX_FACTOR_TERMS: usize = 400;

/// Part of the solutions: those of `equations` that extend, through `solved`, to a point of `support`.
#[derive(Clone, Debug)]
pub struct Case {
    pub support: Support,
    pub equations: Vec<Equation>,
    /// Each value is in the unknowns that are solved later or not at all. No denominator vanishes.
    pub solved: Vec<(usize, Fraction)>,
    /// Polynomials in the remaining unknowns that are nonzero at every solution.
    pub nonzero: Vec<Polynomial>,
}

struct Infeasible;

/// Disjoint cases. `balances` is restricted to the support. No pivot is taken that would make over `max_terms` terms.
pub fn reduce(balances: &Balances, support: &Support, max_terms: f64) -> Vec<Case> {
    let mut cases = Vec::new();
    let solved = support
        .those(Presence::Zero)
        .into_iter()
        .map(|unknown| (unknown, Fraction::default()))
        .collect();
    let mut start = Case {
        support: support.clone(),
        equations: Vec::new(),
        solved,
        nonzero: Vec::new(),
    };
    let remembered = balances
        .denominators()
        .iter()
        .try_for_each(|denominator| start.remember_nonzero(denominator));
    let equations = balances
        .independent_rows()
        .iter()
        .map(|row| balances.equation(row))
        .collect();
    let mut waiting = Vec::from_iter(remembered.ok().map(|()| (start, equations)));

    while let Some((mut case, fresh)) = waiting.pop() {
        checkpoint();

        if case.add_equations(fresh).is_err() {
            continue;
        }

        if let Some(unknown) = case.doubtful_unknown() {
            waiting.extend(case.clone().solve(unknown, Fraction::default()).ok());
            case.support.0[unknown] = Presence::Positive;
            let touched = case.take_equations_with(unknown);
            waiting.push((case, touched));
        } else if let Some((index, unknown)) = case.best_pivot(max_terms) {
            let equation = case.equations.remove(index).polynomial;
            let value = Fraction::new(
                -equation.coefficient(unknown, 0),
                equation.coefficient(unknown, 1),
            );
            waiting.extend(case.solve(unknown, value).ok());
        } else {
            cases.push(case);
        }
    }
    cases
}

impl Case {
    /// The unknowns that are not solved.
    pub fn remaining(&self) -> Vec<usize> {
        let mut is_open = vec![true; self.support.unknowns()];
        self.solved
            .iter()
            .for_each(|(unknown, _)| is_open[*unknown] = false);
        (0..is_open.len())
            .filter(|&unknown| is_open[unknown])
            .collect()
    }

    /// Divides out the powers and known factors that cannot vanish.
    fn stripped(&self, polynomial: &Polynomial) -> Polynomial {
        let mut powers = polynomial.monomial_content();
        powers.retain(|power| self.support.of(power.0) == Presence::Positive);
        let mut rest = without_powers(&polynomial.primitive(), &powers);
        let variables = rest.variables();
        for factor in &self.nonzero {
            if factor
                .variables()
                .iter()
                .all(|variable| variables.binary_search(variable).is_ok())
            {
                while let Some(quotient) = rest.divide(factor) {
                    rest = quotient;
                }
            }
        }
        rest
    }

    fn remember_nonzero(&mut self, polynomial: &Polynomial) -> Result<(), Infeasible> {
        if polynomial.is_zero() {
            return Err(Infeasible);
        }
        if polynomial.term_count() <= MAX_FACTOR_TERMS && !polynomial.is_constant() {
            let factor = self.stripped(polynomial);
            self.nonzero
                .extend((!factor.is_constant()).then_some(factor));
        }
        Ok(())
    }

    fn add_equations(&mut self, polynomials: Vec<Polynomial>) -> Result<(), Infeasible> {
        for polynomial in polynomials
            .iter()
            .filter(|polynomial| !polynomial.is_zero())
        {
            let equation = Equation::new(self.stripped(polynomial), &self.support);
            if equation.degree == 0 || self.support.sign(&equation.polynomial).is_some() {
                return Err(Infeasible);
            }
            if !self
                .equations
                .iter()
                .any(|known| known.polynomial == equation.polynomial)
            {
                self.equations.push(equation);
            }
        }
        Ok(())
    }

    /// An unknown that may be zero, and that divides an equation or a term of one whose terms must all vanish.
    fn doubtful_unknown(&self) -> Option<usize> {
        self.equations.iter().find_map(|equation| {
            let has_one_sign = common_sign(&equation.polynomial).is_some();
            let mut open = equation
                .occurrences
                .iter()
                .filter(|entry| self.support.of(entry.0) == Presence::Nonnegative);
            open.find(|(_, occurrence)| has_one_sign || occurrence.outside.terms == 0)
                .map(|entry| entry.0)
        })
    }

    /// The equation and unknown whose substitution promises the least growth.
    fn best_pivot(&self, max_terms: f64) -> Option<(usize, usize)> {
        let mut uses = vec![Vec::new(); self.support.unknowns()];
        for (index, equation) in self.equations.iter().enumerate() {
            equation
                .occurrences
                .iter()
                .for_each(|(unknown, occurrence)| uses[*unknown].push((index, occurrence)));
        }
        let mut best = None;
        for (unknown, uses) in uses.iter().enumerate() {
            for &(index, pivot) in uses
                .iter()
                .filter(|(_, occurrence)| occurrence.is_solvable())
            {
                let (mut made, mut growth) = (0.0, 0.0);
                for &(other, occurrence) in uses.iter().filter(|(other, _)| *other != index) {
                    let power = |terms: usize| multisets(terms, occurrence.degree);
                    let terms = occurrence.inside.terms as f64 * power(pivot.outside.terms)
                        + occurrence.outside.terms as f64 * power(pivot.inside.terms);
                    let old = self.equations[other].polynomial.term_count() as f64;
                    made += terms - old;
                    growth += terms
                        * f64::from(1 + (self.equations[index].degree - 1) * occurrence.degree)
                        - old;
                }
                let keeps_signs = pivot.inside.has_one_sign() && pivot.outside.has_one_sign();
                let cost = if keeps_signs {
                    growth
                } else {
                    MIXED_SIGN_PENALTY * (growth + MIXED_SIGN_PENALTY)
                };
                let stays_linear = self.equations[index].degree == 1
                    && uses.iter().all(|(_, occurrence)| occurrence.degree == 1);
                if (made <= max_terms || stays_linear) && best.is_none_or(|(least, _)| cost < least)
                {
                    best = Some((cost, (index, unknown)));
                }
            }
        }
        best.map(|(_, pivot)| pivot)
    }

    fn take_equations_with(&mut self, unknown: usize) -> Vec<Polynomial> {
        self.equations
            .extract_if(.., |equation| equation.has(unknown))
            .map(|equation| equation.polynomial)
            .collect()
    }

    /// The case with the value put in, and the equations that it changed.
    fn solve(
        mut self,
        unknown: usize,
        value: Fraction,
    ) -> Result<(Self, Vec<Polynomial>), Infeasible> {
        let values = [(unknown, value)];
        let put_in = |polynomial: &Polynomial| {
            polynomial.substitute_cleared(&values, &[polynomial.degree(unknown)])
        };
        let changed: Vec<Polynomial> = self
            .nonzero
            .extract_if(.., |factor| factor.contains(unknown))
            .collect();
        self.remember_nonzero(values[0].1.denominator())?;
        if self.support.of(unknown) == Presence::Positive {
            self.remember_nonzero(values[0].1.numerator())?;
        }
        changed
            .iter()
            .try_for_each(|factor| self.remember_nonzero(&put_in(factor)))?;
        let equations = self
            .take_equations_with(unknown)
            .iter()
            .map(put_in)
            .collect();
        self.solved.extend(values);
        Ok((self, equations))
    }

    /// The equations without any factor that they share with a nonzero polynomial.
    pub fn core_equations(&self) -> Vec<Polynomial> {
        let cleaned = |equation: &Equation| {
            let mut rest = equation.polynomial.clone();
            for factor in &self.nonzero {
                while let Some(parts) =
                    Some(rest.cofactors(factor)).filter(|parts| !parts.gcd.is_constant())
                {
                    rest = parts.left;
                }
            }
            rest
        };
        self.equations.iter().map(cleaned).collect()
    }

    /// Fills in the solved unknowns; `None` if a pivot is known to vanish.
    pub fn substitute_back<F: Ordered>(
        &self,
        field: &F,
        mut values: Vec<F::Element>,
    ) -> Option<Vec<F::Element>> {
        for (unknown, value) in self.solved.iter().rev() {
            values[*unknown] = field.fraction(value, &values)?;
        }
        Some(values)
    }

    /// Bezout's bound for the core, if it has finitely many solutions.
    pub fn root_bound(&self) -> f64 {
        let mut degrees: Vec<u32> = self
            .equations
            .iter()
            .map(|equation| equation.degree)
            .collect();
        degrees.sort_unstable();
        degrees
            .iter()
            .rev()
            .take(self.remaining().len())
            .map(|degree| f64::from(*degree))
            .product()
    }

    /// Every unknown in terms of the remaining ones; `None` if a denominator is then zero.
    pub fn coordinates(&self) -> Option<Vec<Fraction>> {
        let mut coordinates: Vec<Option<Fraction>> = vec![None; self.support.unknowns()];
        for (unknown, value) in self.solved.iter().rev() {
            checkpoint();
            let known: Vec<_> = value
                .variables()
                .into_iter()
                .filter_map(|other| Some((other, coordinates.get(other)?.clone()?)))
                .collect();
            coordinates[*unknown] = Some(value.substitute(&known)?);
        }
        let or_itself = |(value, unknown): (Option<Fraction>, usize)| {
            value.unwrap_or_else(|| Polynomial::variable(unknown).into())
        };
        Some(coordinates.into_iter().zip(0..).map(or_itself).collect())
    }
}

/// The most terms that a power of a sum can have.
fn multisets(terms: usize, exponent: u32) -> f64 {
    if terms <= 1 {
        return 1.0;
    }
    (1..=exponent)
        .map(|step| (terms - 1 + step as usize) as f64 / f64::from(step))
        .product()
}
