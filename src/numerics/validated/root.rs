//! A simple root that is proved to exist, to any precision.

use super::krawczyk::{Defect, FURTHER_BITS, Precision, Preconditioner, SquareSystem, moved};
use crate::algebra::arith::real::{Ball, Dyadic};
use crate::numerics::graph::balances::Balances;
use crate::numerics::graph::{Formula, Leaf, Map, Normaliser, key_of};
use crate::numerics::interval::Interval;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

struct Refinement {
    centre: Vec<Dyadic>,
    offsets: Vec<Interval>,
    bits: u64,
}

struct Certificate {
    system: SquareSystem,
    inverse: Preconditioner,
    precision: Precision,
    /// The box that holds just this root, and the defect on it.
    centre: Vec<Dyadic>,
    offsets: Vec<Interval>,
    defect: Defect,
    ranges: Vec<Interval>,
    best: Mutex<Refinement>,
}

/// A simple root that is proved to exist, and can be enclosed to any precision.
#[derive(Clone)]
pub struct Root(Arc<Certificate>);

/// `a - b`, which is exact before it is rounded outwards.
pub fn difference(a: &Dyadic, b: &Dyadic) -> Interval {
    let bits = 64 + a.mantissa().bits().max(b.mantissa().bits());
    (&(Ball::exact(a.clone(), bits) - Ball::exact(b.clone(), bits))).into()
}

impl Root {
    /// The box with the first offsets holds just this root, which lies within the second.
    pub(super) fn new(
        system: SquareSystem,
        inverse: Preconditioner,
        defect: Defect,
        precision: Precision,
        centre: &[Dyadic],
        [offsets, image]: [Vec<Interval>; 2],
    ) -> Self {
        let ranges = centre
            .iter()
            .zip(&image)
            .map(|(centre, offset)| Interval::from(centre) + *offset)
            .collect();
        let best = Mutex::new(Refinement {
            centre: centre.to_vec(),
            offsets: image,
            bits: 0,
        });
        Self(Arc::new(Certificate {
            system,
            inverse,
            defect,
            precision,
            centre: centre.to_vec(),
            offsets,
            ranges,
            best,
        }))
    }

    pub fn ranges(&self) -> &[Interval] {
        &self.0.ranges
    }

    /// Whether the box `centre + offsets` is proved to hold no other root.
    pub fn is_alone_in(
        &self,
        centre: &[Dyadic],
        offsets: &[Interval],
        precision: Precision,
    ) -> bool {
        let Certificate {
            system,
            inverse,
            centre: own,
            offsets: proved,
            ..
        } = &*self.0;
        let shifted: Vec<Interval> = (0..own.len())
            .map(|index| difference(&centre[index], &own[index]) + offsets[index])
            .collect();
        if shifted
            .iter()
            .zip(proved)
            .all(|(offset, proved)| proved.contains(*offset))
        {
            return true;
        }
        let hull: Vec<Interval> = shifted
            .iter()
            .zip(proved)
            .map(|(offset, proved)| offset.hull(*proved))
            .collect();
        system.is_regular(inverse, own, &hull, precision)
    }

    /// `None` if enclosures do not tell.
    pub fn equals(&self, other: &Self) -> Option<bool> {
        if self
            .ranges()
            .iter()
            .zip(other.ranges())
            .any(|(a, b)| a.meet(*b).is_none())
        {
            return Some(false);
        }
        if self.is_alone_in(&other.0.centre, &other.0.offsets, self.0.precision) {
            return Some(true);
        }
        FURTHER_BITS.into_iter().find_map(|bits| {
            let [own, theirs] = [self, other].map(|root| root.balls(bits));
            let centre: Vec<Dyadic> = theirs.iter().map(|ball| ball.midpoint().clone()).collect();
            let offsets: Vec<Interval> = theirs
                .iter()
                .map(|ball| Interval::symmetric(ball.radius().into()))
                .collect();
            match own.iter().zip(&theirs).all(|(a, b)| a.overlaps(b)) {
                true => self
                    .is_alone_in(&centre, &offsets, Precision::Bits(bits))
                    .then_some(true),
                false => Some(false),
            }
        })
    }

    /// As tight as work at this precision makes them. The proved box keeps the defect valid for every step.
    fn refined(&self, bits: u64) -> MutexGuard<'_, Refinement> {
        let Certificate {
            system,
            inverse,
            defect,
            centre: first,
            offsets: proved,
            best,
            ..
        } = &*self.0;
        let mut best = best.lock().unwrap_or_else(PoisonError::into_inner);
        let size = |offsets: &[Interval]| {
            offsets
                .iter()
                .zip(&inverse.units)
                .map(|(offset, unit)| (offset.magnitude() / *unit).rough_log2())
                .fold(f64::NEG_INFINITY, f64::max)
        };
        while best.bits < bits {
            let centre = moved(&best.centre, &best.offsets, bits);
            let is_inside = (0..centre.len())
                .all(|index| proved[index].contains(difference(&centre[index], &first[index])));
            let residuals = system.residuals(
                &centre,
                &vec![Interval::ZERO; centre.len()],
                Precision::Bits(bits),
            );
            let Some(residuals) = residuals.filter(|_| is_inside) else {
                best.bits = bits;
                break;
            };
            let step = inverse.step(&residuals);
            let mut offsets: Vec<Interval> = (0..centre.len())
                .map(|index| difference(&best.centre[index], &centre[index]) + best.offsets[index])
                .collect();
            let widths = |offsets: &[Interval]| {
                size(&Vec::from_iter(
                    offsets.iter().map(|offset| Interval::point(offset.width())),
                ))
            };
            let before = widths(&best.offsets);
            for _ in 0..3 {
                let image = inverse.image(&step, defect, &offsets);
                offsets = offsets
                    .iter()
                    .zip(image)
                    .map(|(own, image)| own.meet(image).unwrap_or(*own))
                    .collect();
            }
            let is_last = widths(&offsets) > before - 0.25 || widths(&offsets) < 24.0 - bits as f64;
            *best = Refinement {
                centre,
                offsets,
                bits: if is_last { bits } else { best.bits },
            };
        }
        best
    }

    fn ball(&self, index: usize, bits: u64) -> Ball {
        let best = self.refined(bits);
        Ball::exact(best.centre[index].clone(), bits) + best.offsets[index].to_ball(bits)
    }

    pub fn balls(&self, bits: u64) -> Vec<Ball> {
        (0..self.ranges().len())
            .map(|index| self.ball(index, bits))
            .collect()
    }

    /// The coordinates, as constants of the graph.
    pub fn coordinates(&self) -> Vec<Formula> {
        (0..self.ranges().len())
            .map(|index| {
                Formula::leaf(Coordinate {
                    root: self.clone(),
                    index,
                })
            })
            .collect()
    }
}

/// One coordinate of a proved root.
pub struct Coordinate {
    root: Root,
    index: usize,
}

impl std::fmt::Debug for Coordinate {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:e}", self.interval().middle().to_f64())
    }
}

impl Leaf for Coordinate {
    fn key(&self) -> u64 {
        key_of(&(self.index, self.interval().middle().to_f64().to_bits()))
    }

    fn equals(&self, other: &dyn Leaf) -> bool {
        let other = (other as &dyn std::any::Any).downcast_ref::<Self>();
        other.is_some_and(|other| {
            Arc::ptr_eq(&self.root.0, &other.root.0) && self.index == other.index
        })
    }

    fn enclosure(&self, precision: u64) -> Option<Ball> {
        Some(self.root.ball(self.index, precision))
    }

    fn is_constant(&self) -> bool {
        true
    }

    fn interval(&self) -> Interval {
        self.root.ranges()[self.index]
    }
}

/// Adds a root unless it is known; false if that cannot be told.
pub fn record(roots: &mut Vec<Root>, root: Root) -> bool {
    let verdicts: Vec<Option<bool>> = roots.iter().map(|known| known.equals(&root)).collect();
    if verdicts.iter().all(|verdict| *verdict == Some(false)) {
        roots.push(root);
        return true;
    }
    verdicts.contains(&Some(true))
}

/// Whether a constant is zero because it is a combination of the equations of a root that it holds.
pub fn is_implied_zero(constant: &Formula) -> bool {
    let nodes = Formula::walk([constant], |_| true);
    let mut roots: Vec<&Root> = nodes
        .iter()
        .filter_map(|node| Some(&node.as_leaf::<Coordinate>()?.root))
        .collect();
    roots.dedup_by(|a, b| Arc::ptr_eq(&a.0, &b.0));
    roots.into_iter().any(|root| {
        let mut images: Map<&Formula, Formula> = Map::default();
        for &node in &nodes {
            let own = node
                .as_leaf::<Coordinate>()
                .filter(|own| Arc::ptr_eq(&own.root.0, &root.0));
            images.insert(
                node,
                own.map_or_else(
                    || node.map_children(|child| images[child].clone()),
                    |own| Formula::unknown(own.index),
                ),
            );
        }
        let SquareSystem {
            terms,
            basis,
            parameters,
        } = &root.0.system;
        let (mut normaliser, unknowns) = (
            Normaliser::default(),
            (0..terms.unknowns).map(Formula::unknown),
        );
        let terms = Formula::at(
            &terms.formulas,
            &Vec::from_iter(unknowns.chain(parameters.iter().cloned())),
        );
        let rows = basis.rows.iter().map(|row| {
            Formula::combination(
                row.entries
                    .iter()
                    .map(|(column, factor)| (terms[*column].clone(), factor.clone())),
            )
        });
        let mut sums: Vec<Formula> = rows
            .chain([images[constant].clone()])
            .map(|sum| normaliser.expand(&sum))
            .collect();
        let rank = Balances::new(&sums).independent_rows().len();
        sums.pop();
        rank == Balances::new(&sums).independent_rows().len()
    })
}
