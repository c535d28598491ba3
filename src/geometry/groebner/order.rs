//! Monomial orders on exponent vectors. Variable 0 is the greatest.

use std::cmp::Ordering;

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Order {
    Lex,
    GradedLex,
    GradedReverseLex,
    /// Graded reverse lexicographic within consecutive blocks of these sizes, earlier blocks first.
    /// The remaining variables form a last block, so `Blocks(vec![k])` eliminates the first `k`.
    Blocks(Vec<usize>),
}

pub fn total_degree(exponents: &[u32]) -> u64 {
    exponents.iter().map(|&exponent| u64::from(exponent)).sum()
}

pub fn divides(divisor: &[u32], multiple: &[u32]) -> bool {
    divisor.iter().zip(multiple).all(|(a, b)| a <= b)
}

pub fn reverse_lex(a: &[u32], b: &[u32]) -> Ordering {
    b.iter().rev().cmp(a.iter().rev())
}

impl Order {
    pub fn compare(&self, a: &[u32], b: &[u32]) -> Ordering {
        let by_degree = || total_degree(a).cmp(&total_degree(b));
        match self {
            Self::Lex => a.cmp(b),
            Self::GradedLex => by_degree().then_with(|| a.cmp(b)),
            Self::GradedReverseLex => by_degree().then_with(|| reverse_lex(a, b)),
            Self::Blocks(sizes) => {
                let mut start = 0;
                for &size in sizes.iter().chain([&a.len()]) {
                    let end = a.len().min(start + size);
                    let ordering = Self::GradedReverseLex.compare(&a[start..end], &b[start..end]);
                    if ordering.is_ne() {
                        return ordering;
                    }
                    start = end;
                }
                Ordering::Equal
            }
        }
    }

    pub fn is_graded(&self) -> bool {
        matches!(self, Self::GradedLex | Self::GradedReverseLex)
    }

    /// The order with one more variable, which only breaks ties.
    pub(super) fn homogenized(&self, variables: usize) -> Self {
        match self {
            Self::Blocks(sizes) => {
                let mut left = variables;
                let clipped = sizes.iter().chain([&variables]).map(|&size| {
                    let size = size.min(left);
                    left -= size;
                    size
                });
                Self::Blocks(clipped.collect())
            }
            other => other.clone(),
        }
    }
}
