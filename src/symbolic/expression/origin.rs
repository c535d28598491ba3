//! What the formula for a root of a cubic or a quartic remembers of its polynomial.
//!
//! No formula in radicals serves for all coefficients: Cardano's divides by a cube root that can vanish.
//! Where a substitution meets such values, the polynomial is solved anew.

use std::sync::Arc;

use super::{Expression, Symbol, solve_univariate};
use crate::control::Result;

/// It takes no part in comparisons, and arithmetic forgets it.
#[derive(Clone, Default)]
pub(super) struct Origin(Option<Arc<Root>>);

struct Root {
    coefficients: Vec<Expression>,
    /// The formula fails where one of these is zero.
    pivots: Vec<Expression>,
    index: usize,
}

type Images<'a> = &'a mut dyn FnMut(&Symbol) -> Option<Expression>;

impl Origin {
    /// Marks all the roots of a polynomial.
    pub fn mark(roots: &mut [Expression], coefficients: &[Expression], pivots: &[Expression]) {
        for (index, root) in roots
            .iter_mut()
            .enumerate()
            .filter(|_| pivots.iter().any(|pivot| !pivot.is_constant()))
        {
            root.origin = Self(Some(Arc::new(Root {
                coefficients: coefficients.to_vec(),
                pivots: pivots
                    .iter()
                    .filter(|pivot| !pivot.is_zero())
                    .cloned()
                    .collect(),
                index,
            })));
        }
    }

    /// `plainly` substitutes in the formula.
    pub fn carry(
        &self,
        images: Images,
        plainly: impl FnOnce(Images) -> Result<Expression>,
    ) -> Result<Expression> {
        let Some(root) = &self.0 else {
            return plainly(images);
        };
        let mut all = |values: &[Expression]| {
            values
                .iter()
                .map(|value| value.substitute(images))
                .collect::<Result<Vec<_>>>()
        };
        let (coefficients, pivots) = (all(&root.coefficients)?, all(&root.pivots)?);
        if pivots.iter().any(Expression::is_zero)
            && coefficients
                .last()
                .is_some_and(|leading| !leading.is_zero())
        {
            return Ok(solve_univariate(&coefficients)?.swap_remove(root.index));
        }
        let origin = Self(pivots.iter().any(|pivot| !pivot.is_constant()).then(|| {
            Arc::new(Root {
                coefficients,
                pivots,
                index: root.index,
            })
        }));
        Ok(Expression {
            origin,
            ..plainly(images)?
        })
    }
}

impl PartialEq for Origin {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Origin {}

impl PartialOrd for Origin {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Origin {
    fn cmp(&self, _: &Self) -> std::cmp::Ordering {
        std::cmp::Ordering::Equal
    }
}

impl std::hash::Hash for Origin {
    fn hash<H: std::hash::Hasher>(&self, _: &mut H) {}
}
