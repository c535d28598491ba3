//! A located root of a squarefree polynomial over the integers.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock};

use super::Algebraic;
use crate::algebra::arith::real::{Ball, ComplexBall, Dyadic, precisions};
use crate::algebra::arith::{Integer, Rational};
use crate::algebra::factor::univariate::factor;
use crate::algebra::poly::Univariate;
use crate::algebra::roots::isolation::real_locators;
use crate::algebra::roots::numeric::{self, Locator, RealPolynomial, lock};

/// Computes outside the cell's lock, because the work may itself wait for other threads.
pub(super) fn cached<T>(cell: &OnceLock<T>, compute: impl FnOnce() -> T) -> &T {
    cell.get().unwrap_or_else(|| {
        let value = compute();
        cell.get_or_init(|| value)
    })
}

/// The one candidate that `may_be` never rules out, as the precision rises.
fn survivor<T>(
    mut candidates: Vec<T>,
    approximate: &dyn Fn(u64) -> ComplexBall,
    may_be: impl Fn(&T, &ComplexBall) -> bool,
) -> T {
    for precision in precisions(32) {
        if candidates.len() <= 1 {
            break;
        }
        let ball = approximate(precision);
        candidates.retain(|candidate| may_be(candidate, &ball));
    }
    candidates.pop().expect("one candidate is right")
}

/// Whether two simple roots of one polynomial are equal: they are if its derivative avoids zero on
/// a box that holds both.
pub fn are_one_root(
    slope: impl Fn(&ComplexBall) -> ComplexBall,
    enclose: impl Fn(u64) -> [ComplexBall; 2],
) -> bool {
    let decide = |bits| {
        let [a, b] = enclose(bits);
        if !a.overlaps(&b) {
            return Some(false);
        }
        let hull = |a: &Ball, b: &Ball| a.clone().widened((a - b).magnitude());
        let both = ComplexBall {
            re: hull(&a.re, &b.re),
            im: hull(&a.im, &b.im),
        };
        (!slope(&both).contains_zero()).then_some(true)
    };
    precisions(32).find_map(decide).unwrap_or(false)
}

/// A squarefree polynomial, with what its roots have learnt about it.
pub struct Defining {
    numeric: Arc<RealPolynomial>,
    /// Empty if the polynomial is irreducible.
    factors: OnceLock<Vec<Arc<Self>>>,
    /// For a polynomial that shares some roots: the gcd, and the cofactor.
    splittings: Mutex<HashMap<Univariate, Arc<[RealPolynomial; 2]>>>,
    real_roots: OnceLock<Vec<Locator>>,
    nonreal_roots: OnceLock<Vec<Locator>>,
}

impl Defining {
    /// Primitive, with a positive leading coefficient.
    pub fn new(polynomial: Univariate) -> Arc<Self> {
        Arc::new(Self {
            numeric: Arc::new(polynomial.into()),
            factors: OnceLock::new(),
            splittings: Mutex::default(),
            real_roots: OnceLock::new(),
            nonreal_roots: OnceLock::new(),
        })
    }

    pub fn irreducible(polynomial: Univariate) -> Arc<Self> {
        let defining = Self::new(polynomial);
        defining.factors.get_or_init(Vec::new);
        defining
    }

    pub fn polynomial(&self) -> &Univariate {
        self.numeric.integers()
    }

    pub fn numeric(&self) -> &Arc<RealPolynomial> {
        &self.numeric
    }

    pub fn degree(&self) -> usize {
        self.numeric.degree()
    }

    /// The irreducible factor that vanishes at a root.
    fn factor_at(self: &Arc<Self>, approximate: &dyn Fn(u64) -> ComplexBall) -> Arc<Self> {
        let factors = cached(&self.factors, || {
            let bases = factor(self.polynomial()).bases();
            if bases.len() == 1 {
                Vec::new()
            } else {
                bases.into_iter().map(Self::irreducible).collect()
            }
        });
        if factors.is_empty() {
            return self.clone();
        }
        survivor(factors.clone(), approximate, |factor, ball| {
            factor.numeric.enclose(ball).contains_zero()
        })
    }

    /// The root that `approximate` encloses ever more tightly.
    pub fn root_near(self: &Arc<Self>, approximate: &dyn Fn(u64) -> ComplexBall) -> Algebraic {
        let minimal = self.factor_at(approximate);
        match minimal.polynomial().coefficients() {
            [constant, slope] => Rational::new(-constant, slope.clone()).into(),
            _ => Algebraic::located(
                minimal.clone(),
                numeric::anchor(&minimal.numeric, approximate),
            ),
        }
    }

    pub fn are_one_root(&self, enclose: impl Fn(u64) -> [ComplexBall; 2]) -> bool {
        are_one_root(|ball| self.numeric.derivative().enclose(ball), enclose)
    }
}

/// A nonzero root.
pub struct Generator {
    defining: Arc<Defining>,
    pub locator: Locator,
    minimal: OnceLock<Arc<Defining>>,
}

impl Generator {
    pub fn new(defining: Arc<Defining>, locator: Locator) -> Arc<Self> {
        Arc::new(Self {
            defining,
            locator,
            minimal: OnceLock::new(),
        })
    }

    pub fn enclosure(&self, bits: u64) -> ComplexBall {
        self.locator.enclosure(bits.max(2))
    }

    /// The smallest polynomial known so far.
    pub fn defining(&self) -> &Arc<Defining> {
        self.minimal.get().unwrap_or(&self.defining)
    }

    pub fn minimal(&self) -> &Arc<Defining> {
        cached(&self.minimal, || {
            self.defining.factor_at(&|bits| self.enclosure(bits))
        })
    }

    pub fn conjugate(&self) -> Arc<Self> {
        Self::new(
            self.defining().clone(),
            self.locator.map(|ball| ball.conjugate()),
        )
    }

    /// Exactly one of the gcd and its cofactor vanishes here; enclosures find out which does not.
    pub fn is_root_of(&self, polynomial: &Univariate) -> bool {
        let defining = self.defining();
        let known = lock(&defining.splittings).get(polynomial).cloned();
        let parts = if let Some(parts) = known {
            parts
        } else {
            let common = defining.polynomial().gcd(polynomial);
            if common.is_constant() || common.length() == defining.polynomial().length() {
                return !common.is_constant();
            }
            let cofactor = defining.polynomial().divide(&common).unwrap_or_default();
            let parts = Arc::new([common.into(), cofactor.into()]);
            lock(&defining.splittings).insert(polynomial.clone(), parts.clone());
            parts
        };
        survivor(vec![0, 1], &|bits| self.enclosure(bits), |&part, ball| {
            parts[part].enclose(ball).contains_zero()
        }) == 0
    }

    pub fn equals(&self, other: &Self) -> bool {
        let defining = self.defining();
        let shares_polynomial = || {
            Arc::ptr_eq(&self.defining, &other.defining) || other.is_root_of(defining.polynomial())
        };
        std::ptr::eq(self, other)
            || self.enclosure(32).overlaps(&other.enclosure(32))
                && shares_polynomial()
                && defining.are_one_root(|bits| [self.enclosure(bits), other.enclosure(bits)])
    }

    /// A rational root is an integer over the leading coefficient.
    pub fn to_rational(&self) -> Option<Rational> {
        let defining = self.defining();
        let rough = self.enclosure(2);
        if !rough.is_real()
            || defining.degree() > 1 && defining.factors.get().is_some_and(Vec::is_empty)
        {
            return None;
        }
        let leading = defining.polynomial().leading()?;
        let bits = (leading.bits() as i64 + rough.magnitude().top()).max(0) as u64 + 24;
        let multiple = self.enclosure(bits).re * Ball::exact(leading.clone().into(), 2);
        let nearest: Integer = (multiple.midpoint() + Dyadic::power_of_two(-1)).in_units(0);
        if !multiple.overlaps(&Ball::exact(nearest.clone().into(), 2)) {
            return None;
        }
        let candidate = Rational::new(nearest, leading.clone());
        self.is_root_of(&Algebraic::from(candidate.clone()).minimal_polynomial())
            .then_some(candidate)
    }

    pub fn index(&self) -> usize {
        let minimal = self.minimal();
        let real = cached(&minimal.real_roots, || real_locators(minimal.polynomial()));
        let sort_nonreal = || {
            let mut roots = numeric::isolate_complex(&minimal.numeric);
            roots.retain(|root| !root.enclosure(2).is_real());
            roots.sort_by_cached_key(|root| Algebraic::located(minimal.clone(), root.clone()));
            roots
        };
        let (before, roots) = if self.enclosure(2).is_real() {
            (0, real)
        } else {
            (real.len(), cached(&minimal.nonreal_roots, sort_nonreal))
        };
        let may_be = |place: &usize, ball: &ComplexBall| {
            roots[*place].enclosure(ball.precision()).overlaps(ball)
        };
        before
            + 1
            + survivor(
                (0..roots.len()).collect(),
                &|bits| self.enclosure(bits),
                may_be,
            )
    }
}
