//! Boolean combinations of sign conditions on polynomials.

use super::Polynomial;
use crate::algebra::arith::{Comparison, Sign};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Formula {
    /// The polynomial compared with zero.
    Atom(Polynomial, Comparison),
    And(Vec<Formula>),
    Or(Vec<Formula>),
}

impl From<bool> for Formula {
    fn from(truth: bool) -> Self {
        if truth { Self::TRUE } else { Self::FALSE }
    }
}

impl Formula {
    pub const TRUE: Self = Self::And(Vec::new());
    pub const FALSE: Self = Self::Or(Vec::new());

    /// Decides a constant, and makes any other polynomial primitive.
    pub fn atom(polynomial: Polynomial, comparison: Comparison) -> Self {
        if polynomial.is_constant() {
            return comparison.holds(polynomial.constant_term().sign()).into();
        }
        let comparison = if polynomial.has_negative_lead() {
            comparison.reversed()
        } else {
            comparison
        };
        Self::Atom(polynomial.primitive(), comparison)
    }

    pub fn and(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::join(parts, Self::And, |part| {
            if let Self::And(inner) = part {
                inner
            } else {
                vec![part]
            }
        })
    }

    pub fn or(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::join(parts, Self::Or, |part| {
            if let Self::Or(inner) = part {
                inner
            } else {
                vec![part]
            }
        })
    }

    fn join(
        parts: impl IntoIterator<Item = Self>,
        connect: fn(Vec<Self>) -> Self,
        flatten: fn(Self) -> Vec<Self>,
    ) -> Self {
        let absorbing = connect(Vec::new()).negated();
        let mut kept = Vec::new();
        for part in parts.into_iter().flat_map(flatten) {
            if part == absorbing {
                return absorbing;
            }
            if !kept.contains(&part) {
                kept.push(part);
            }
        }
        if kept.len() == 1 {
            kept.remove(0)
        } else {
            connect(kept)
        }
    }

    pub fn negated(&self) -> Self {
        match self {
            Self::Atom(polynomial, comparison) => {
                Self::Atom(polynomial.clone(), comparison.negated())
            }
            Self::And(parts) => Self::Or(parts.iter().map(Self::negated).collect()),
            Self::Or(parts) => Self::And(parts.iter().map(Self::negated).collect()),
        }
    }

    pub fn holds(&self, sign: &mut dyn FnMut(&Polynomial) -> Sign) -> bool {
        match self {
            Self::Atom(polynomial, comparison) => comparison.holds(sign(polynomial)),
            Self::And(parts) => parts.iter().all(|part| part.holds(sign)),
            Self::Or(parts) => parts.iter().any(|part| part.holds(sign)),
        }
    }

    /// With repeats.
    pub fn atoms(&self) -> Vec<(&Polynomial, Comparison)> {
        match self {
            Self::Atom(polynomial, comparison) => vec![(polynomial, *comparison)],
            Self::And(parts) | Self::Or(parts) => parts.iter().flat_map(Self::atoms).collect(),
        }
    }

    /// Those of its atoms, with repeats.
    pub fn polynomials(&self) -> Vec<&Polynomial> {
        self.atoms()
            .into_iter()
            .map(|(polynomial, _)| polynomial)
            .collect()
    }

    /// Puts a formula in place of each atom.
    pub fn replace_atoms(&self, replace: &mut dyn FnMut(&Polynomial, Comparison) -> Self) -> Self {
        match self {
            Self::Atom(polynomial, comparison) => replace(polynomial, *comparison),
            Self::And(parts) => Self::and(parts.iter().map(|part| part.replace_atoms(replace))),
            Self::Or(parts) => Self::or(parts.iter().map(|part| part.replace_atoms(replace))),
        }
    }

    pub fn map(&self, mut image: impl FnMut(&Polynomial) -> Polynomial) -> Self {
        self.replace_atoms(&mut |polynomial, comparison| Self::atom(image(polynomial), comparison))
    }
}
