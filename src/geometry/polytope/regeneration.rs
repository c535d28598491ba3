//! Mixed cells by tropical homotopy: Jensen, "Tropical homotopy continuation".
//!
//! Unit simplices have one mixed cell. The supports replace them one at a time: a simplex is enlarged
//! to hold its support, and its lifted points rise from far below to far above. Whenever a point
//! falls through the plane of a cell, the cell splits, moves or merges, by the signs of one circuit.
//! One parent carries on each merge, so the cells form a tree that is searched without memory.
//! All arithmetic is exact, and ties are broken by perturbing the heights symbolically.

use std::cmp::Ordering;
use std::collections::{BTreeMap, VecDeque};
use std::ops::Range;

use super::cell::{Cell, Exact, Site};
use super::{Point, at_axes};
use crate::algebra::arith::Integer;
use crate::control::{Random, checkpoint, parallel};

/// Enough to make ties rare, and few enough to leave room in a word.
const HEIGHT_BITS: u32 = 24;

/// The search is parted into this many subtrees for the threads.
const SUBTREES: usize = 256;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MixedCell {
    /// For each support, the places of two of its points.
    pub edges: Vec<[usize; 2]>,
    pub volume: Integer,
}

/// The mixed cells of the subdivision that random heights induce on `n` supports in dimension `n`.
pub struct Subdivision {
    pub heights: Vec<Vec<i64>>,
    pub cells: Vec<MixedCell>,
}

impl Subdivision {
    pub fn new(supports: &[Vec<Point>], random: &mut Random) -> Self {
        Self::with_height_bits(supports, HEIGHT_BITS, random)
    }

    pub(super) fn with_height_bits(
        supports: &[Vec<Point>],
        bits: u32,
        random: &mut Random,
    ) -> Self {
        let heights: Vec<Vec<i64>> = supports
            .iter()
            .map(|support| {
                support
                    .iter()
                    .map(|_| random.range(0..=1 << bits))
                    .collect()
            })
            .collect();
        let cells = Regeneration::<i64>::new(supports, &heights, bits, random)
            .and_then(|search| search.cells())
            .or_else(|| Regeneration::<Integer>::new(supports, &heights, bits, random)?.cells())
            .expect("integers of any size do not overflow");
        Self { heights, cells }
    }

    pub fn mixed_volume(&self) -> Integer {
        self.cells.iter().map(|cell| cell.volume.clone()).sum()
    }
}

/// Scaled so that `n` unit simplices have mixed volume one.
pub fn mixed_volume(supports: &[Vec<Point>]) -> Integer {
    Subdivision::new(supports, &mut Random::new(0)).mixed_volume()
}

/// One support, at its place in the order of replacement.
struct Configuration<T> {
    origin: usize,
    unit_simplex: Vec<Site<T>>,
    /// The enlarged simplex, and then the support.
    joined: Vec<Site<T>>,
}

struct Regeneration<T> {
    configurations: Vec<Configuration<T>>,
    /// While a cell's numbers are within this, no step overflows a word.
    limit: u64,
}

/// A cell of the system in which the supports before `stage` are in place, and that one is entering.
#[derive(Clone)]
struct Node<T> {
    stage: usize,
    cell: Cell<T>,
}

/// A point that reaches the plane of a cell at the time `gap / speed`.
struct Event<T> {
    support: usize,
    point: usize,
    gap: T,
    speed: T,
}

impl<T: Exact> Regeneration<T> {
    fn new(
        supports: &[Vec<Point>],
        heights: &[Vec<i64>],
        bits: u32,
        random: &mut Random,
    ) -> Option<Self> {
        let (dimension, supports): (usize, Vec<Vec<Point>>) = (
            supports.len(),
            supports.iter().map(|support| at_axes(support)).collect(),
        );
        let degrees: Vec<i64> = supports
            .iter()
            .map(|support| {
                support
                    .iter()
                    .map(|point| point.iter().sum())
                    .fold(1, i64::max)
            })
            .collect();
        let degree = degrees.iter().copied().max().unwrap_or(1) as f64;
        let room = 2f64.powi(59);
        let limit = (room / (dimension as f64 + 1.0) / (degree * degree) / 2f64.powi(bits as i32))
            .min((room / degree).sqrt()) as u64;
        if !T::from(1).fits(limit) {
            return None;
        }
        // Low degrees go first, which keeps the early systems small.
        let mut order = Vec::from_iter(0..dimension);
        order.sort_by_key(|&origin| degrees[origin]);
        let configure = |(place, origin): (usize, usize)| {
            let lifts: Vec<i64> = (0..=dimension)
                .map(|corner| {
                    if corner == 0 || corner == place + 1 {
                        0
                    } else {
                        random.range(1..=1 << bits)
                    }
                })
                .collect();
            let simplex = |size: i64| -> Vec<Site<T>> {
                let corner = |corner: usize| -> Point {
                    (1..=dimension)
                        .map(|axis| if axis == corner { size } else { 0 })
                        .collect()
                };
                lifts
                    .iter()
                    .enumerate()
                    .map(|(number, &lift)| Site::new(&corner(number), T::from(lift) * size.into()))
                    .collect()
            };
            let mut joined = simplex(degrees[origin]);
            joined.extend(
                supports[origin]
                    .iter()
                    .zip(&heights[origin])
                    .map(|(point, &height)| Site::new(point, height.into())),
            );
            Configuration {
                origin,
                unit_simplex: simplex(1),
                joined,
            }
        };
        Some(Self {
            configurations: order.into_iter().enumerate().map(configure).collect(),
            limit,
        })
    }

    /// The number of points of a simplex.
    fn corners(&self) -> usize {
        self.configurations.len() + 1
    }

    fn sites(&self, stage: usize, support: usize) -> &[Site<T>] {
        let configuration = &self.configurations[support];
        if support > stage {
            &configuration.unit_simplex
        } else {
            &configuration.joined
        }
    }

    fn active(&self, stage: usize, support: usize) -> Range<usize> {
        (if support < stage { self.corners() } else { 0 })..self.sites(stage, support).len()
    }

    /// `None` on overflow.
    fn cells(&self) -> Option<Vec<MixedCell>> {
        let (mut found, mut frontier) = (Vec::new(), VecDeque::new());
        self.enter(
            0,
            Cell::unit(self.configurations.len()),
            &mut |node| frontier.push_back(node),
            &mut found,
        );
        while frontier.len() < SUBTREES
            && let Some(node) = frontier.pop_front()
        {
            self.advance(node, &mut |node| frontier.push_back(node), &mut found)?;
        }
        let search = |root: &Node<T>| {
            let (mut found, mut stack) = (Vec::new(), vec![root.clone()]);
            while let Some(node) = stack.pop() {
                self.advance(node, &mut |node| stack.push(node), &mut found)?;
            }
            Some(found)
        };
        for cells in parallel::map(frontier.make_contiguous(), search) {
            found.extend(cells?);
        }
        Some(found)
    }

    /// Starts a stage by enlarging its simplex; after the last, the cell is one of the answer.
    fn enter(
        &self,
        stage: usize,
        mut cell: Cell<T>,
        visit: &mut dyn FnMut(Node<T>),
        found: &mut Vec<MixedCell>,
    ) {
        if let Some(configuration) = self.configurations.get(stage) {
            let numbers = cell.edges[stage];
            cell.exchange(
                stage,
                numbers,
                numbers.map(|number| &configuration.joined[number]),
            );
            return visit(Node { stage, cell });
        }
        let mut edges = cell.edges.clone();
        for (configuration, edge) in self.configurations.iter().zip(cell.edges) {
            edges[configuration.origin] = edge.map(|number| number - self.corners());
        }
        found.push(MixedCell {
            edges,
            volume: cell.volume.into(),
        });
    }

    /// Visits the node's children. `None` on overflow.
    fn advance(
        &self,
        mut node: Node<T>,
        visit: &mut dyn FnMut(Node<T>),
        found: &mut Vec<MixedCell>,
    ) -> Option<()> {
        checkpoint();
        if !node.cell.fits(self.limit) {
            return None;
        }
        if node.cell.edges[node.stage]
            .iter()
            .all(|&number| number >= self.corners())
        {
            self.enter(node.stage + 1, node.cell, visit, found);
        } else if let Some(Event { support, point, .. }) = self.first_event(&node) {
            let (sites, [start, end]) = (self.sites(node.stage, support), node.cell.edges[support]);
            // Along the edge, its start is at zero, its end at `length`, and the falling point at `place`.
            let (place, zero, length) = (
                node.cell
                    .coordinate(support, [&sites[start], &sites[point]]),
                T::from(0),
                node.cell.volume.clone(),
            );
            let keeps_start = place > zero && (place <= length || start < point);
            let keeps_end = place < length && (place >= zero || end < point);
            if keeps_start && keeps_end {
                let mut twin = node.clone();
                twin.cell
                    .exchange(support, [end, point], [&sites[end], &sites[point]]);
                visit(twin);
            }
            if keeps_start || keeps_end {
                let kept = if keeps_start { start } else { end };
                node.cell
                    .exchange(support, [kept, point], [&sites[kept], &sites[point]]);
                visit(node);
            }
        }
        Some(())
    }

    fn first_event(&self, node: &Node<T>) -> Option<Event<T>> {
        let Node { stage, cell } = node;
        let rise = |(support, &[start, end]): (usize, &[usize; 2])| {
            let sites = self.sites(*stage, support);
            sites[end].height.clone() - sites[start].height.clone()
        };
        let normal = cell.normal(cell.edges.iter().enumerate().map(rise));
        let [start_rises, end_rises] =
            cell.edges[*stage].map(|number| i64::from(number < self.corners()));
        let drift: Vec<T> = cell
            .dual(*stage)
            .iter()
            .map(|entry| entry.clone() * (start_rises - end_rises).into())
            .collect();
        let mut first: Option<Event<T>> = None;
        for (support, &[start, _]) in cell.edges.iter().enumerate() {
            if start_rises == end_rises && support != *stage {
                continue;
            }
            let sites = self.sites(*stage, support);
            let level = |point: usize| {
                sites[point].value(&normal) + cell.volume.clone() * sites[point].height.clone()
            };
            let climb = |point: usize| {
                sites[point].value(&drift)
                    + if support == *stage && point < self.corners() {
                        cell.volume.clone()
                    } else {
                        0.into()
                    }
            };
            let (edge_level, edge_climb) = (level(start), climb(start));
            for point in self.active(*stage, support) {
                let speed = edge_climb.clone() - climb(point);
                if speed > 0.into() {
                    let event = Event {
                        support,
                        point,
                        gap: level(point) - edge_level.clone(),
                        speed,
                    };
                    if first
                        .as_ref()
                        .is_none_or(|known| self.is_earlier(node, &event, known))
                    {
                        first = Some(event);
                    }
                }
            }
        }
        first
    }

    #[inline]
    fn is_earlier(&self, node: &Node<T>, a: &Event<T>, b: &Event<T>) -> bool {
        T::compare_products([&a.gap, &b.speed], [&b.gap, &a.speed])
            .then_with(|| self.break_tie(node, a, b))
            .is_lt()
    }

    /// Each height gains an infinitesimal, and each of these is infinitely smaller than the last.
    #[cold]
    fn break_tie(&self, node: &Node<T>, a: &Event<T>, b: &Event<T>) -> Ordering {
        let mut difference: BTreeMap<[usize; 2], Integer> = BTreeMap::new();
        for (event, scale) in [(a, b.speed.clone()), (b, -a.speed.clone())] {
            let mut add = |site: [usize; 2], weight: T| {
                *difference.entry(site).or_default() += &(weight.into() * scale.clone().into())
            };
            let (sites, start) = (
                self.sites(node.stage, event.support),
                node.cell.edges[event.support][0],
            );
            add([event.support, event.point], node.cell.volume.clone());
            add([event.support, start], -node.cell.volume.clone());
            for (support, &[from, to]) in node.cell.edges.iter().enumerate() {
                let coordinate = node
                    .cell
                    .coordinate(support, [&sites[start], &sites[event.point]]);
                add([support, from], coordinate.clone());
                add([support, to], -coordinate);
            }
        }
        difference
            .values()
            .find(|weight| !weight.is_zero())
            .map_or(Ordering::Equal, |weight| weight.sign().into())
    }
}
