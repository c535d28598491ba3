//! Evaluation, interpolation and transposed Vandermonde systems, on one product tree.
//!
//! Going down the tree by middle products is the transpose of summing partial fractions up it:
//! Bostan, Lecerf and Schost, "Tellegen's principle into practice".

use super::ring::Over;
use super::{Univariate, UnivariateRing};
use crate::algebra::arith::convolution::MatrixProduct;
use crate::algebra::arith::{Field, Ring};
use crate::control::checkpoint;

/// Up to here a stored matrix beats the products of a deeper tree.
const LEAF_NODES: usize = 32;

/// Distinct points of a field.
pub struct Nodes<F: Field> {
    ring: UnivariateRing<F>,
    tree: Tree<F::Element>,
    /// For each point, the inverse of the product of its differences from the others.
    weights: Vec<F::Element>,
}

struct Tree<E> {
    /// Of `x - point`, over the points below.
    product: Univariate<E>,
    below: Below<E>,
}

enum Below<E> {
    /// For each point, the product divided by `x - point`.
    Cofactors(Vec<Vec<E>>),
    Halves(Box<[Tree<E>; 2]>),
}

impl<F: Field> UnivariateRing<F> {
    /// The monic polynomial with these roots.
    pub fn with_roots(&self, roots: &[F::Element]) -> Over<F> {
        if roots.len() > LEAF_NODES {
            let (left, right) = roots.split_at(roots.len() / 2);
            return self.mul(&self.with_roots(left), &self.with_roots(right));
        }
        let mut falling = vec![self.0.one(); 1];
        for root in roots {
            falling.push(self.0.zero());
            for index in (1..falling.len()).rev() {
                falling[index] = self
                    .0
                    .sub(&falling[index], &self.0.mul(&falling[index - 1], root));
            }
        }
        falling.into_iter().rev().collect()
    }

    /// For distinct points.
    pub fn interpolate(&self, points: &[F::Element], values: &[F::Element]) -> Over<F> {
        Nodes::new(&self.0, points)
            .expect("the points are distinct")
            .interpolate(values)
    }

    fn tree(&self, points: &[F::Element]) -> Tree<F::Element> {
        checkpoint();
        if points.len() > LEAF_NODES {
            let (left, right) = points.split_at(points.len() / 2);
            let halves = [self.tree(left), self.tree(right)];
            let product = self.mul(&halves[0].product, &halves[1].product);
            return Tree {
                product,
                below: Below::Halves(Box::new(halves)),
            };
        }
        let product = self.with_roots(points);
        let mut cofactors = vec![product.coefficients()[1..].to_vec(); points.len()];
        for degree in (1..points.len()).rev() {
            for (cofactor, point) in cofactors.iter_mut().zip(points) {
                cofactor[degree - 1] = self
                    .0
                    .add(&cofactor[degree - 1], &self.0.mul(&cofactor[degree], point));
            }
        }
        Tree {
            product,
            below: Below::Cofactors(cofactors),
        }
    }

    /// The expansion of `a / product` at infinity holds the power sums of the residues.
    fn evaluate_on(&self, a: &Over<F>, tree: &Tree<F::Element>) -> Vec<F::Element> {
        let count = tree.product.length() - 1;
        let remainder = self.rem(a, &tree.product);
        let reversed: Vec<F::Element> = (0..count)
            .rev()
            .map(|degree| remainder.coefficient(degree))
            .collect();
        let inverse = self.inverse_series(&tree.product.reversed(), count);
        let mut values = Vec::with_capacity(count);
        self.descend(
            tree,
            &self.product_window(&reversed, inverse.coefficients(), 0..count),
            &mut values,
        );
        values
    }

    /// From the power sums of some masses at the points, each mass divided by its point's weight.
    fn descend(&self, tree: &Tree<F::Element>, sums: &[F::Element], results: &mut Vec<F::Element>) {
        checkpoint();
        match &tree.below {
            Below::Cofactors(cofactors) => {
                results.extend(
                    cofactors
                        .iter()
                        .map(|cofactor| self.0.sum_of_products(cofactor.iter().zip(sums))),
                );
            }
            Below::Halves(halves) => {
                let partners = [1, 0].map(|side| halves[side].product.reversed());
                let degrees = halves.each_ref().map(|half| half.product.length() - 1);
                let right = [partners[0].coefficients(), partners[1].coefficients()];
                let windows = degrees[0]..degrees[0] + degrees[1];
                let parts = self.0.convolve_matrices(&MatrixProduct {
                    left: &[sums],
                    right: &right,
                    inner: 1,
                    degrees: windows,
                });
                self.descend(&halves[0], &parts[0][degrees[1] - degrees[0]..], results);
                self.descend(&halves[1], &parts[1], results);
            }
        }
    }

    /// The sum of each mass times the product without its point.
    fn ascend(&self, tree: &Tree<F::Element>, masses: &[F::Element]) -> Over<F> {
        checkpoint();
        match &tree.below {
            Below::Cofactors(cofactors) => {
                let column =
                    |degree: usize| cofactors.iter().map(move |cofactor| &cofactor[degree]);
                (0..masses.len())
                    .map(|degree| self.0.sum_of_products(column(degree).zip(masses)))
                    .collect()
            }
            Below::Halves(halves) => {
                let (left, right) = masses.split_at(masses.len() / 2);
                let sums = [
                    self.ascend(&halves[0], left),
                    self.ascend(&halves[1], right),
                ];
                self.mul_matrices(&sums, &[1, 0].map(|side| halves[side].product.clone()), 2)
                    .swap_remove(0)
            }
        }
    }
}

impl<F: Field> Nodes<F> {
    /// `None` if two points are equal.
    pub fn new(field: &F, points: &[F::Element]) -> Option<Self> {
        let ring = UnivariateRing(field.clone());
        let tree = ring.tree(points);
        let weights =
            field.inverse_all(&ring.evaluate_on(&ring.derivative(&tree.product), &tree))?;
        Some(Self {
            ring,
            tree,
            weights,
        })
    }

    /// The monic polynomial that vanishes at the points.
    pub fn product(&self) -> &Over<F> {
        &self.tree.product
    }

    fn weighted(&self, values: &[F::Element]) -> Vec<F::Element> {
        values
            .iter()
            .zip(&self.weights)
            .map(|(value, weight)| self.ring.0.mul(value, weight))
            .collect()
    }

    pub fn interpolate(&self, values: &[F::Element]) -> Over<F> {
        self.ring.ascend(&self.tree, &self.weighted(values))
    }

    /// The masses for which `sums[k]` is the sum of `mass * point^k`. Further sums are ignored.
    pub fn masses(&self, sums: &[F::Element]) -> Vec<F::Element> {
        let mut masses = Vec::with_capacity(self.weights.len());
        self.ring
            .descend(&self.tree, &sums[..self.weights.len()], &mut masses);
        self.weighted(&masses)
    }

    /// Like `masses`, if the next sum bears them out.
    pub fn checked_masses(&self, sums: &[F::Element]) -> Option<Vec<F::Element>> {
        let residual = self
            .ring
            .0
            .sum_of_products(self.product().coefficients().iter().zip(sums));
        self.ring.0.is_zero(&residual).then(|| self.masses(sums))
    }
}
