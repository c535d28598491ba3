//! Divides a space of parameters by a label that can change only across given hypersurfaces.
//!
//! The open cells of a cylindrical decomposition sample the complement of the hypersurfaces. One
//! across which no two cells differ is dropped, and the cells of each label are then described by
//! signs: Yang and Xia, "Real solution classification for parametric semi-algebraic systems".

mod assembly;
mod conditions;
mod sampling;

use crate::algebra::arith::Rational;
use crate::algebra::poly::{Formula, Polynomial};
use crate::algebra::roots::Algebraic;
use crate::control::Result;
use sampling::CellSampling;

/// The parameters are the variables `0..parameters`.
pub struct RegionProblem {
    pub parameters: usize,
    pub boundary: Vec<Polynomial>,
    pub domain: Formula,
}

pub struct Region<L> {
    pub sample: Vec<Rational>,
    pub label: L,
    /// Variable `parameters + k` stands for threshold `k` of the classification.
    pub condition: Formula,
    /// With one parameter; a missing end is infinite.
    pub interval: Option<[Option<Algebraic>; 2]>,
}

/// What a condition compares a parameter with, where no polynomial's sign will do.
#[derive(PartialEq)]
pub enum Threshold {
    Number(Algebraic),
    /// The real root in `variable` of this rank, counted upwards from 1.
    Root {
        polynomial: Polynomial,
        variable: usize,
        rank: usize,
    },
}

pub struct Classification<L> {
    /// The irreducible polynomials across which the label changes.
    pub boundary: Vec<Polynomial>,
    /// With one parameter, ascending intervals; otherwise one region for each label.
    pub regions: Vec<Region<L>>,
    pub thresholds: Vec<Threshold>,
}

/// `label` is called at points of the domain that are off the boundary.
pub fn classify_regions<L: Clone + Eq + Send + Sync>(
    problem: &RegionProblem,
    label: impl Fn(&[Rational]) -> Result<L> + Sync,
) -> Result<Classification<L>> {
    CellSampling::new(problem, label).classify()
}
