//! How many eigenvalues lie to the right of the imaginary axis, and how many on it.

use std::iter::Sum;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Stability {
    /// Eigenvalues with a positive real part.
    pub unstable_directions: usize,
    /// Eigenvalues with the real part zero.
    pub marginal_directions: usize,
}

impl Stability {
    pub fn is_stable(self) -> bool {
        self == Self::default()
    }

    pub fn name(self) -> &'static str {
        match self {
            Self {
                unstable_directions: 1..,
                ..
            } => "unstable",
            Self {
                marginal_directions: 1..,
                ..
            } => "marginal",
            _ => "stable",
        }
    }
}

impl Sum for Stability {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        parts.fold(Self::default(), |sum, part| Self {
            unstable_directions: sum.unstable_directions + part.unstable_directions,
            marginal_directions: sum.marginal_directions + part.marginal_directions,
        })
    }
}
