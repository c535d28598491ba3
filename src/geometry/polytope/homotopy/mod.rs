//! All isolated solutions without a zero coordinate, by polyhedral homotopy.
//!
//! Huber and Sturmfels, "A polyhedral method for solving sparse polynomial systems". Each mixed cell
//! gives a binomial system, whose solutions start as many paths as the cell has volume. Paths are
//! followed in machine numbers, with balls where their terms cancel; their ends are then proved, so a faulty path can only lose a solution.

mod certificate;
mod precise;
mod start;
mod tracker;

use num_complex::Complex64;

use super::{Point, Subdivision, at_axes};
use crate::algebra::arith::real::ComplexBall;
use crate::control::{Error, Random, Result, parallel, progress};
use certificate::{Certified, Inverse, certify};
use precise::Precise;
use tracker::Homotopy;

/// More paths than this would take days, and their ends gigabytes.
const MAX_PATHS: u64 = 10_000_000;

/// While solutions are missing, all paths are followed again under another homotopy.
const MAX_ROUNDS: usize = 5;

/// The error allowed to a predicted point in the first round, and its share in each next one.
const TOLERANCE: f64 = 2e-2;
const TIGHTENING: f64 = 0.1;

/// Heights are drawn anew, this much longer, when a point lies on the plane of a cell.
const HEIGHT_BITS: [u32; 4] = [24, 32, 40, 48];

/// Cells handed to the threads between two reports of progress.
const BATCH: usize = 64;

/// Keys of one solution differ by far less than this.
const KEY_TOLERANCE: f64 = 1e-5;

pub struct TorusSolutions {
    /// Each box holds exactly one solution, a simple one, and no two hold the same.
    pub boxes: Vec<Vec<ComplexBall>>,
    /// The mixed volume. If it is reached, there is no other isolated solution in the torus.
    pub paths: usize,
}

/// The bits that the coefficients have beyond those of the solutions, in each round. From the second on, a
/// path or a proof that doubles cannot manage goes on at that precision.
const SPARE_BITS: [u64; MAX_ROUNDS] = [128, 512, 1024, 2048, 4096];

type Coefficients = Vec<Vec<ComplexBall>>;

/// For `n` polynomials in `n` unknowns, given by supports and nonzero coefficients, which come at any precision.
pub fn solve_in_torus(
    supports: &[Vec<Point>],
    coefficients_at: &dyn Fn(u64) -> Result<Coefficients>,
    bits: u64,
) -> Result<TorusSolutions> {
    let supports: Vec<Vec<Point>> = supports.iter().map(|support| at_axes(support)).collect();
    let mut random = Random::new(0x9a7b);
    let (mut found, mut paths) = (Vec::new(), 0);
    for (round, spare) in SPARE_BITS.into_iter().enumerate() {
        let coefficients = &coefficients_at(bits + spare)?;
        let generic = |&height_bits: &u32| {
            let subdivision = Subdivision::with_height_bits(&supports, height_bits, &mut random);
            Some((
                start::slacks(&supports, &subdivision, height_bits)?,
                subdivision,
            ))
        };
        let (slacks, subdivision) = HEIGHT_BITS
            .iter()
            .find_map(generic)
            .ok_or_else(|| Error::unable("found no generic lifting of the supports"))?;
        let volume = subdivision.mixed_volume();
        let too_many = || {
            Error::too_large(format!(
                "the homotopy has {volume} paths; the limit is {MAX_PATHS}"
            ))
        };
        paths = volume
            .to_u64()
            .filter(|&count| count <= MAX_PATHS)
            .ok_or_else(too_many)? as usize;
        let mut homotopy = Homotopy::new(
            &supports,
            coefficients,
            TOLERANCE * TIGHTENING.powi(round as i32),
            &mut random,
        );
        homotopy.precise = (round > 0).then(|| Precise {
            supports: &supports,
            coefficients,
            precision: bits + spare,
        });
        let (known, mut done) = (found.len(), 0);
        for (cells, slacks) in subdivision.cells.chunks(BATCH).zip(slacks.chunks(BATCH)) {
            progress("following paths", done, Some(paths));
            let starts: Vec<_> = cells
                .iter()
                .zip(slacks)
                .flat_map(|(cell, slacks)| start::paths(&homotopy, &supports, cell, slacks))
                .collect();
            done += starts.len();
            let ends = parallel::map(&starts, |path| {
                let (end, system) = (
                    homotopy.follow(path)?,
                    Precise {
                        supports: &supports,
                        coefficients,
                        precision: bits + spare,
                    },
                );
                certify(&system, end.clone(), bits, Inverse::InDoubles).or_else(|| {
                    (round > 0).then(|| certify(&system, end, bits, Inverse::OnBalls))?
                })
            });
            found.extend(ends.into_iter().flatten());
        }
        found = distinct(found);
        if found.len() == paths || (round > 0 && found.len() == known) {
            break;
        }
    }
    Ok(TorusSolutions {
        boxes: found
            .into_iter()
            .map(|solution| solution.coordinates)
            .collect(),
        paths,
    })
}

/// Keeps disjoint boxes. A continuous function of the coordinates brings equal solutions together.
fn distinct(solutions: Vec<Certified>) -> Vec<Certified> {
    let part = |(index, logarithm): (usize, &Complex64)| {
        (logarithm.re + (logarithm.im + index as f64 + 0.5).sin()) * (index as f64 + 2.0).sqrt()
    };
    let mut keyed: Vec<(f64, Certified)> = solutions
        .into_iter()
        .map(|solution| {
            (
                solution.logarithms.iter().enumerate().map(part).sum(),
                solution,
            )
        })
        .collect();
    keyed.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut kept: Vec<(f64, Certified)> = Vec::new();
    for (key, solution) in keyed {
        let mut near = kept
            .iter()
            .rev()
            .take_while(|(other, _)| key - other < KEY_TOLERANCE);
        if !near.any(|(_, other)| {
            other
                .coordinates
                .iter()
                .zip(&solution.coordinates)
                .all(|(a, b)| a.overlaps(b))
        }) {
            kept.push((key, solution));
        }
    }
    kept.into_iter().map(|(_, solution)| solution).collect()
}
