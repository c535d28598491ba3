//! Isolation and refinement of the roots of a squarefree polynomial with real coefficients.

mod aberth;
mod bernstein;
mod bracket;
mod descartes;
mod disc;
mod horner;
mod pascal;
mod polynomial;
mod secular;
#[cfg(test)]
mod tests;
mod wide;

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::algebra::arith::real::ComplexBall;
use crate::control::parallel;
pub use descartes::{isolate_positive, isolate_real};
pub use disc::anchor;
pub use polynomial::RealPolynomial;
pub use secular::isolate_complex;

/// Below this degree a job is shorter than its hand-over to another thread.
const PARALLEL_DEGREE: usize = 48;

/// `work(0), .., work(count - 1)`, on all threads if the polynomial behind it is large.
pub fn map_for_degree<T: Send>(
    degree: usize,
    count: usize,
    work: impl Fn(usize) -> T + Sync,
) -> Vec<T> {
    if degree < PARALLEL_DEGREE {
        (0..count).map(work).collect()
    } else {
        parallel::map_range(count, work)
    }
}

/// A cache is only ever replaced whole, so it is sound after an interruption too.
pub(super) fn lock<T>(cache: &Mutex<T>) -> MutexGuard<'_, T> {
    cache.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A number known through balls of any relative accuracy. Those of a real root are exactly real.
#[derive(Clone)]
pub struct Locator(Arc<dyn Fn(u64) -> ComplexBall + Send + Sync>);

impl Locator {
    pub fn new(enclose: impl Fn(u64) -> ComplexBall + Send + Sync + 'static) -> Self {
        Self(Arc::new(enclose))
    }

    pub fn enclosure(&self, bits: u64) -> ComplexBall {
        self.0(bits)
    }

    /// The image under a function that loses no relative accuracy.
    pub fn map(&self, change: impl Fn(ComplexBall) -> ComplexBall + Send + Sync + 'static) -> Self {
        let inner = self.clone();
        Self::new(move |bits| change(inner.enclosure(bits)))
    }
}

/// Bits beyond the accuracy asked for that an enclosure's midpoint keeps.
const SPARE_BITS: u64 = 8;
