//! The built-ins of elimination theory, and the forms of a system that they share.

mod eliminant;
pub mod polytopes;
pub mod residues;
pub mod resultants;

use crate::algebra::poly::Fraction;
use crate::geometry::polytope::Laurent;
use crate::language::{Argument, Call, Fault, Outcome, counted};
use crate::symbolic::expression::{Expression, Symbol, Variables};

/// Equations in positions, with their denominators kept.
struct Equations<'a> {
    argument: &'a Argument,
    unknowns: Vec<Symbol>,
    expressions: Vec<Expression>,
    variables: Variables,
    fractions: Vec<Fraction>,
}

impl<'a> Equations<'a> {
    fn new(argument: &'a Argument, unknowns: Option<&Argument>) -> Outcome<Self> {
        let system = argument.system(unknowns)?;
        argument.require_equations(&system)?;
        let variables = Variables::of(system.unknowns.clone(), &system.equations);
        argument.blame(variables.require_rational(system.unknowns.len()))?;
        let fractions = argument.blame(
            system
                .equations
                .iter()
                .map(|equation| variables.fraction(equation))
                .collect(),
        )?;
        Ok(Self {
            argument,
            unknowns: system.unknowns,
            expressions: system.equations,
            variables,
            fractions,
        })
    }

    /// The arguments `F, vars` at the start of a call.
    fn of(call: &'a Call) -> Outcome<Self> {
        Self::new(&call[0], call.get(1))
    }

    fn miscount(&self, wanted: &str) -> Fault {
        let (equations, unknowns) = (
            counted(self.fractions.len(), "polynomial"),
            counted(self.unknowns.len(), "unknown"),
        );
        self.argument
            .fault(format!("{wanted}, but this is {equations} in {unknowns}"))
    }

    fn require_square(&self) -> Outcome<()> {
        if self.fractions.len() != self.unknowns.len() || self.unknowns.is_empty() {
            return Err(self.miscount("n polynomials in n unknowns are needed"));
        }
        Ok(())
    }

    fn has_unknown_denominator(&self, fraction: &Fraction) -> bool {
        fraction
            .denominator()
            .main_variable()
            .is_some_and(|variable| variable < self.unknowns.len())
    }

    fn require_polynomials(&self) -> Outcome<()> {
        match self
            .fractions
            .iter()
            .position(|fraction| self.has_unknown_denominator(fraction))
        {
            Some(index) => Err(self.argument.fault(format!(
                "a polynomial in the unknowns is needed, but {} is a fraction",
                self.expressions[index].abridged()
            ))),
            None => Ok(()),
        }
    }

    fn laurent(&self) -> Outcome<Vec<Laurent>> {
        let convert = |(fraction, expression): (&Fraction, &Expression)| {
            let denominator = || expression.denominator().abridged();
            Laurent::new(fraction, self.unknowns.len()).ok_or_else(|| self.argument.fault(format!("a Laurent polynomial is needed, but the denominator {} is no monomial in the unknowns", denominator())))
        };
        self.fractions
            .iter()
            .zip(&self.expressions)
            .map(convert)
            .collect()
    }
}
