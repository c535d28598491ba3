//! Factoring in one variable over the integers: modulo a small prime, Hensel lifting, recombination.
//!
//! The precision rises only until the factors show, and each is proved by division.

mod cyclotomic;
mod hensel;
mod knapsack;
mod lattice;

use super::Factorization;
use super::finite::{DistinctDegrees, is_squarefree};
use crate::algebra::arith::{BigPrimeField, Integer, PrimeField, primes};
use crate::algebra::poly::{Polynomial, Univariate, UnivariateRing};
use crate::control::checkpoint;
use hensel::Lift;
use knapsack::{Knapsack, columns};

/// With at most this many local factors, recombining is cheaper than trying another prime.
const FEW_LOCAL_FACTORS: usize = 30;
const MAX_PRIMES: usize = 3;

/// The first precision in bits, and the first number of coefficients taken from each end.
const FIRST_PRECISION: u64 = 48;
const FIRST_DEPTH: usize = 6;

fn through_sparse(
    a: &Univariate,
    method: fn(&Polynomial) -> Factorization<Integer, Polynomial>,
) -> Factorization<Integer, Univariate> {
    method(&Polynomial::from_univariate(a, 0)).map(
        |constant| constant,
        |base| base.to_univariate(0).unwrap_or_default(),
    )
}

/// Into irreducible factors.
pub fn factor(a: &Univariate) -> Factorization<Integer, Univariate> {
    through_sparse(a, super::factor)
}

/// Into coprime squarefree factors, one for each multiplicity.
pub fn squarefree(a: &Univariate) -> Factorization<Integer, Univariate> {
    through_sparse(a, super::squarefree)
}

/// The product of the distinct irreducible factors; zero for zero.
pub fn squarefree_part(a: &Univariate) -> Univariate {
    if a.is_zero() {
        Univariate::zero()
    } else {
        a.cofactors(&a.derivative()).left.primitive()
    }
}

/// For a primitive squarefree polynomial with a positive leading coefficient and no root zero.
pub(super) fn irreducibles(a: &Univariate) -> Vec<Univariate> {
    if let Some(factors) = cyclotomic::of_binomial(a) {
        return factors;
    }
    let (field, local) = local_factors(a);
    let mut search = Search {
        field,
        found: Vec::new(),
        rest: a.clone(),
        local,
        precision: FIRST_PRECISION,
        depth: FIRST_DEPTH,
    };
    while search.local.len() > 1 {
        search.simplify();
    }
    search.found.push(search.rest);
    search.found.sort_by(|a, b| {
        (a.length(), a.reversed().coefficients()).cmp(&(b.length(), b.reversed().coefficients()))
    });
    search.found
}

/// The factors modulo a prime that keeps both ends of `a` and leaves it squarefree.
fn local_factors(a: &Univariate) -> (PrimeField, Vec<Univariate<u64>>) {
    let (mut start, mut tried) = (3, 0);
    let mut best: Option<(usize, PrimeField, DistinctDegrees<PrimeField>)> = None;
    loop {
        checkpoint();
        let field = PrimeField::new(primes::primes_from(start).next().unwrap_or(start));
        // Primes grow quickly, since a polynomial with many rational roots has no small good one.
        start = field.prime() + 1 + (field.prime() / 4).min(1 << 20);
        let image = a.modulo(field);
        if image.length() < a.length()
            || image.coefficient(0) == 0
            || !is_squarefree(&field, &image)
        {
            continue;
        }
        let parts = DistinctDegrees::new(&field, &image);
        let latest = (parts.degrees().len(), field, parts);
        let (count, field, parts) = best.filter(|best| best.0 <= latest.0).unwrap_or(latest);
        tried += 1;
        if count <= FEW_LOCAL_FACTORS || tried == MAX_PRIMES {
            return (field, parts.irreducibles());
        }
        best = Some((count, field, parts));
    }
}

/// Each irreducible factor of `rest` is a product of some of the `local` factors.
struct Search {
    field: PrimeField,
    found: Vec<Univariate>,
    rest: Univariate,
    local: Vec<Univariate<u64>>,
    precision: u64,
    depth: usize,
}

/// The factor of `rest` that is the product of these lifted ones, and its cofactor.
fn true_factor(
    rest: &Univariate,
    factors: &[&Univariate],
    modulus: &Integer,
) -> Option<[Univariate; 2]> {
    let (ring, lead) = (
        UnivariateRing(BigPrimeField::new(modulus.clone())),
        rest.leading()?,
    );
    let constant = factors.iter().fold(lead.clone(), |product, factor| {
        (product * factor.coefficient(0)).symmetric_modulo(modulus)
    });
    (lead * rest.coefficient(0)).divide(&constant)?;
    let product = ring.product(&factors.iter().copied().cloned().collect::<Vec<_>>());
    let factor = product
        .map(|value| (value * lead).symmetric_modulo(modulus))
        .primitive();
    // The values at one must divide too, which spares nearly every division that would fail.
    let [value, factor_value] =
        [rest, &factor].map(|part| part.coefficients().iter().cloned().sum::<Integer>());
    (value.is_zero() || value.divide(&factor_value).is_some()).then_some(())?;
    let cofactor = rest.divide(&factor)?;
    Some([factor, cofactor])
}

impl Search {
    /// Moves each class that is a true factor to `found`, and leaves the others as the local factors.
    /// Says whether these have become fewer.
    fn settle(&mut self, mut classes: Vec<Vec<usize>>, lift: &Lift) -> bool {
        let (lifted, ring) = (lift.factors(), UnivariateRing(self.field));
        classes.sort_by_key(|class| {
            class
                .iter()
                .map(|&index| lifted[index].length() - 1)
                .sum::<usize>()
        });
        let mut local = Vec::new();
        for (position, class) in classes.iter().enumerate() {
            checkpoint();
            let is_all_that_is_left = local.is_empty() && position + 1 == classes.len();
            let members: Vec<&Univariate> = class.iter().map(|&index| lifted[index]).collect();
            match (!is_all_that_is_left)
                .then(|| true_factor(&self.rest, &members, lift.modulus()))
                .flatten()
            {
                Some([factor, cofactor]) => {
                    self.found.push(factor);
                    self.rest = cofactor;
                }
                None => local.push(
                    ring.product(
                        &class
                            .iter()
                            .map(|&index| self.local[index].clone())
                            .collect::<Vec<_>>(),
                    ),
                ),
            }
        }
        let is_fewer = local.len() < self.local.len();
        if is_fewer {
            self.local = local;
        }
        is_fewer
    }

    /// Works until the local factors are fewer.
    fn simplify(&mut self) {
        let (target, count) = (self.rest.clone(), self.local.len());
        let mut lift = Lift::new(&target, self.field, &self.local);
        let mut knapsack = Knapsack::new(count);
        loop {
            while lift.modulus().bits() < self.precision {
                lift.square_modulus();
            }
            if self.settle((0..count).map(|index| vec![index]).collect(), &lift) {
                return;
            }
            self.feed(&mut knapsack, &target, &lift);
            if knapsack
                .partition()
                .is_some_and(|classes| classes.len() < count && self.settle(classes, &lift))
            {
                return;
            }
            (self.precision, self.depth) =
                (lift.modulus().bits() + 1, self.depth.saturating_mul(2));
        }
    }

    /// Takes columns from both ends inwards, to the depth and then for as long as they help.
    fn feed(&self, knapsack: &mut Knapsack, target: &Univariate, lift: &Lift) {
        let (middle, factors) = (target.length() / 2, lift.factors());
        let mut distances = 0..self.depth.min(middle);
        loop {
            let columns = columns(target, &factors, lift.modulus(), distances.clone());
            let helped = columns
                .iter()
                .filter(|column| knapsack.rank() > 1 && knapsack.feed(column, lift.modulus()))
                .count();
            if helped == 0 || distances.end == middle || knapsack.rank() == 1 {
                return;
            }
            distances = distances.end..middle.min(2 * distances.end);
        }
    }
}
