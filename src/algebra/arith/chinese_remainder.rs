//! Chinese remaindering of many values over one set of primes.
//!
//! Lagrange's formula, summed up a product tree: von zur Gathen and Gerhard, "Modern Computer Algebra", 10.3.

use super::{Integer, PrimeField};
use crate::control::checkpoint;

/// Below this many primes, one pass over stored cofactors beats the tree's allocations.
const LEAF_PRIMES: usize = 48;

pub struct ChineseRemainder {
    fields: Vec<PrimeField>,
    /// For each prime, the inverse of the product of the others.
    weights: Vec<u64>,
    tree: Tree,
}

struct Tree {
    product: Integer,
    node: Node,
}

enum Node {
    /// For each prime, the limbs of the product of the others in this leaf.
    Leaf(Vec<Vec<u64>>),
    Branch(Box<[Tree; 2]>),
}

impl Tree {
    fn new(primes: &[Integer]) -> Self {
        if primes.len() <= LEAF_PRIMES {
            let product = Integer::product(primes);
            let node = Node::Leaf(
                primes
                    .iter()
                    .map(|prime| (&product / prime).limbs().collect())
                    .collect(),
            );
            return Self { product, node };
        }
        let (left, right) = primes.split_at(primes.len() / 2);
        let halves = [Self::new(left), Self::new(right)];
        Self {
            product: &halves[0].product * &halves[1].product,
            node: Node::Branch(Box::new(halves)),
        }
    }

    /// The sum of each digit times the product of the other primes.
    fn combine(&self, digits: &[u64]) -> Integer {
        match &self.node {
            Node::Branch(halves) => {
                let (left, right) = digits.split_at(digits.len() / 2);
                halves[0].combine(left) * &halves[1].product
                    + halves[1].combine(right) * &halves[0].product
            }
            Node::Leaf(cofactors) => {
                let mut sum = [0u64; LEAF_PRIMES + 2];
                for (cofactor, &digit) in cofactors.iter().zip(digits) {
                    let mut carry = 0;
                    let (low, high) = sum.split_at_mut(cofactor.len());
                    for (slot, &limb) in low.iter_mut().zip(cofactor) {
                        (*slot, carry) = limb.carrying_mul_add(digit, *slot, carry);
                    }
                    for slot in &mut high[..2] {
                        let (total, overflow) = slot.overflowing_add(carry);
                        (*slot, carry) = (total, overflow.into());
                    }
                }
                Integer::from_limbs(&sum)
            }
        }
    }
}

impl ChineseRemainder {
    /// For distinct primes.
    pub fn new(fields: &[PrimeField]) -> Self {
        let weight = |field: &PrimeField| {
            checkpoint();
            let others = fields.iter().filter(|other| *other != field);
            let product = others.fold(1, |product, other| field.mul(product, other.prime()));
            field.inverse(product).expect("the primes are distinct")
        };
        let primes: Vec<Integer> = fields.iter().map(|field| field.prime().into()).collect();
        Self {
            fields: fields.to_vec(),
            weights: fields.iter().map(weight).collect(),
            tree: Tree::new(&primes),
        }
    }

    pub fn modulus(&self) -> &Integer {
        &self.tree.product
    }

    /// The integer of least absolute value with these residues, in the order of the primes.
    pub fn combine(&self, residues: impl Iterator<Item = u64>) -> Integer {
        let weighted = residues.zip(&self.fields).zip(&self.weights);
        let digits = weighted.map(|((residue, field), &weight)| field.mul(residue, weight));
        // One or two primes fit machine integers.
        match self.fields[..] {
            [only] => return only.symmetric(digits.sum()).into(),
            [first, second] => {
                let [p, q] = [first, second].map(|field| i128::from(field.prime()));
                let sum: i128 = digits
                    .zip([q, p])
                    .map(|(digit, other)| i128::from(digit) * other)
                    .sum();
                let rest = if sum >= p * q { sum - p * q } else { sum };
                return if rest > p * q / 2 { rest - p * q } else { rest }.into();
            }
            _ => {}
        }
        let digits: Vec<u64> = digits.collect();
        self.tree.combine(&digits).symmetric_modulo(self.modulus())
    }
}
