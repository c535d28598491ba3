//! Boxes too small for doubles: near a fold, or between roots that nearly coincide.
//!
//! They are cut on balls. Krawczyk's image closes in on the curve where all equations but the weakest
//! hold, so the search runs along one unknown only.

use super::krawczyk::{Precision, SquareSystem, moved};
use super::root::{Root, difference, record};
use crate::algebra::arith::real::Dyadic;
use crate::control::checkpoint;
use crate::numerics::interval::{Extended, Interval};

const BITS: u64 = 320;

/// A box that is this many bits smaller than the first holds a multiple root, or a piece of a family.
const MAX_DEPTH_BITS: f64 = 90.0;

/// Divided by the number of unknowns.
const MAX_BOXES: usize = 1200;

/// Adds the roots in the box to those known; false if some part of it stays undecided.
pub fn resolve(system: &SquareSystem, ranges: &[Interval], roots: &mut Vec<Root>) -> bool {
    let precision = Precision::Bits(BITS);
    let units: Vec<Extended> = ranges.iter().map(|range| range.magnitude()).collect();
    let size = |offsets: &[Interval]| {
        offsets
            .iter()
            .zip(&units)
            .map(|(offset, unit)| (offset.width() / *unit).rough_log2())
            .filter(|size| !size.is_nan())
            .fold(f64::MIN, f64::max)
    };
    let mut waiting = vec![(vec![Dyadic::ZERO; ranges.len()], ranges.to_vec())];
    for _ in 0..MAX_BOXES / ranges.len() {
        checkpoint();
        let Some((old, offsets)) = waiting.pop() else {
            return true;
        };
        let centre = moved(&old, &offsets, BITS);
        let shifted = (0..centre.len()).map(|index| {
            (difference(&old[index], &centre[index]) + offsets[index]).hull(Interval::ZERO)
        });
        let offsets: Vec<Interval> = shifted.collect();
        if system
            .residuals(&centre, &offsets, precision)
            .is_some_and(|values| values.iter().any(|value| !value.contains_zero()))
            || roots
                .iter()
                .any(|root| root.is_alone_in(&centre, &offsets, precision))
        {
            continue;
        }
        if size(&offsets) < size(ranges) - MAX_DEPTH_BITS {
            return false;
        }
        let meet = |offsets: &[Interval], image: Vec<Interval>| {
            offsets
                .iter()
                .zip(image)
                .map(|(own, image)| own.meet(image))
                .collect::<Option<Vec<_>>>()
        };
        let widest = (0..centre.len()).max_by(|a, b| {
            (offsets[*a].width() / units[*a])
                .to_f64()
                .total_cmp(&(offsets[*b].width() / units[*b]).to_f64())
        });
        let (mut narrowed, mut along) = (Some(offsets.clone()), widest.unwrap_or(0));
        if let Some(inverse) = system.preconditioner(&centre, &units, precision) {
            if let Some(image) = system.image(&inverse, &centre, &offsets, precision) {
                narrowed = meet(&offsets, image);
            }
            if narrowed.is_some()
                && system.is_regular(&inverse, &centre, &offsets, precision)
                && let Some(root) = system.certify_at(&centre, precision)
            {
                if !record(roots, root) {
                    return false;
                }
            } else if let Some((image, unknown)) =
                system.image_along_curve(&inverse, &centre, &offsets, precision)
            {
                (narrowed, along) = (narrowed.and_then(|own| meet(&own, image)), unknown);
            }
        }
        match narrowed {
            Some(narrowed) if size(&narrowed) < size(&offsets) - 0.5 => {
                waiting.push((centre, narrowed))
            }
            Some(narrowed) => {
                let range = narrowed[along];
                let middle = range.low + (range.high - range.low) * Extended::small(0.47);
                for half in [
                    Interval::new(range.low, middle),
                    Interval::new(middle, range.high),
                ] {
                    waiting.push((
                        centre.clone(),
                        [&narrowed[..along], &[half], &narrowed[along + 1..]].concat(),
                    ));
                }
            }
            None => {}
        }
    }
    false
}
