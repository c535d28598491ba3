//! Simple changes of variable.

use super::Univariate;
use crate::algebra::arith::Integer;

impl Univariate {
    /// `p(-x)`.
    pub fn reflected(&self) -> Self {
        let terms = self.coefficients().iter().enumerate();
        terms
            .map(|(degree, value)| {
                if degree % 2 == 1 {
                    -value
                } else {
                    value.clone()
                }
            })
            .collect()
    }

    /// `p(x^stride)`.
    pub fn inflated(&self, stride: usize) -> Self {
        let gap = || std::iter::repeat_n(Integer::ZERO, stride - 1);
        self.coefficients()
            .iter()
            .flat_map(|value| std::iter::once(value.clone()).chain(gap()))
            .collect()
    }
}
