//! Derivatives as variables.

use crate::algebra::poly::Polynomial;
use crate::control::{Error, Result};

/// From the variable `first` on, each function has `width` consecutive variables, its highest
/// derivative first. Every other variable is a constant, so the default is the algebraic case.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Ranking {
    pub first: usize,
    pub functions: usize,
    pub width: usize,
}

/// One derivative of one function.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Jet {
    pub function: usize,
    pub order: usize,
}

impl Ranking {
    pub fn variable(&self, function: usize, order: usize) -> usize {
        self.first + (function + 1) * self.width - 1 - order
    }

    /// The variable after the last derivative.
    pub fn end(&self) -> usize {
        self.first + self.functions * self.width
    }

    /// `None` for a constant.
    pub fn jet(&self, variable: usize) -> Option<Jet> {
        (self.first..self.end()).contains(&variable).then(|| Jet {
            function: (variable - self.first) / self.width,
            order: self.width - 1 - (variable - self.first) % self.width,
        })
    }

    /// Fails as too large if the width does not hold it.
    pub(super) fn derivative(&self, polynomial: &Polynomial) -> Result<Polynomial> {
        let mut terms = Vec::new();
        for variable in polynomial.variables() {
            let Some(jet) = self.jet(variable) else {
                continue;
            };
            if jet.order + 1 == self.width {
                return Err(Error::too_large(format!(
                    "the elimination needs derivatives beyond order {}",
                    jet.order
                )));
            }
            terms.push(polynomial.derivative(variable) * Polynomial::variable(variable - 1));
        }
        Ok(terms.into_iter().sum())
    }
}
