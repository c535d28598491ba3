//! How sure a result is.

/// The weaker is the less, so the certainty of several steps is their minimum.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Certainty {
    /// Found in floating point, with no proof.
    Numeric,
    /// A step was confirmed at random primes or points.
    Probable,
    /// Every rounding error is bounded, and no step rests on chance.
    Proved,
}

impl Certainty {
    pub fn name(self) -> &'static str {
        match self {
            Self::Numeric => "numeric",
            Self::Probable => "probable",
            Self::Proved => "proved",
        }
    }
}
