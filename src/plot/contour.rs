//! Pictures from values on a grid: the zero set of a function by marching squares, and regions.

use std::collections::BTreeMap;

use super::figure::{Axis, Point, between};
use crate::control::{parallel, progress};

/// Cells along each axis. An oval smaller than a cell can be missed.
const CELLS: usize = 300;

/// Moves the inner grid lines off round numbers, where curves like to lie and to cross.
const SKEW: f64 = 0.0618;

const BISECTIONS: usize = 12;

/// A node of the grid, by column and row.
type Node = [usize; 2];

type Edge = [Node; 2];

fn share(line: usize) -> f64 {
    if line == 0 || line == CELLS {
        (line / CELLS) as f64
    } else {
        (line as f64 + SKEW) / CELLS as f64
    }
}

fn value_at(axes: &[Axis; 2], shares: Point) -> Point {
    [0, 1].map(|i| axes[i].at(shares[i]))
}

/// Where the function changes its sign on an edge, and by what factor it has shrunk there.
fn crossing(function: &dyn Fn(Point) -> f64, edge: Edge) -> (Point, f64) {
    let mut ends = edge
        .map(|node| node.map(share))
        .map(|point| (point, function(point)));
    let size = ends[0].1.abs().max(ends[1].1.abs());
    for _ in 0..BISECTIONS {
        let middle = between(ends[0].0, ends[1].0, 0.5);
        let value = function(middle);
        ends[usize::from((value > 0.0) != (ends[0].1 > 0.0))] = (middle, value);
    }
    (ends[0].0, ends[0].1.abs().max(ends[1].1.abs()) / size)
}

/// The curves on which the function passes through zero. At a pole or a jump it does not shrink.
pub fn zero_set(function: &(dyn Fn(Point) -> f64 + Sync), axes: &[Axis; 2]) -> Vec<Vec<Point>> {
    sign_changes(function, axes, 0.5)
}

pub fn border(is_inside: &(dyn Fn(Point) -> bool + Sync), axes: &[Axis; 2]) -> Vec<Vec<Point>> {
    sign_changes(
        &|point| if is_inside(point) { 1.0 } else { -1.0 },
        axes,
        1.0,
    )
}

fn sign_changes(
    function: &(dyn Fn(Point) -> f64 + Sync),
    axes: &[Axis; 2],
    shrinkage: f64,
) -> Vec<Vec<Point>> {
    let at_shares = |shares: Point| function(value_at(axes, shares));
    let values = parallel::map_range(CELLS + 1, |column| {
        progress("sampling", column, Some(CELLS + 1));
        (0..=CELLS)
            .map(|row| at_shares([share(column), share(row)]))
            .collect::<Vec<_>>()
    });
    let value = |[column, row]: Node| values[column][row];
    let mut neighbours: BTreeMap<Edge, Vec<Edge>> = BTreeMap::new();
    for (i, j) in (0..CELLS).flat_map(|i| (0..CELLS).map(move |j| (i, j))) {
        let [a, b, c, d] = [[i, j], [i + 1, j], [i + 1, j + 1], [i, j + 1]];
        let changes = |&[p, q]: &Edge| {
            (value(p) > 0.0) != (value(q) > 0.0) && !(value(p) + value(q)).is_nan()
        };
        let mut cut: Vec<Edge> = [[a, b], [b, c], [d, c], [a, d]]
            .into_iter()
            .filter(changes)
            .collect();
        // At a saddle, the centre says which corners are joined.
        if cut.len() == 4
            && (at_shares(between(a.map(share), c.map(share), 0.5)) > 0.0) != (value(a) > 0.0)
        {
            cut.rotate_left(1);
        }
        for &[first, second] in cut.as_chunks().0 {
            neighbours.entry(first).or_default().push(second);
            neighbours.entry(second).or_default().push(first);
        }
    }
    // Open curves are followed from their ends; what is left is closed.
    let mut starts: Vec<Edge> = neighbours.keys().copied().collect();
    starts.sort_by_key(|edge| neighbours[edge].len());
    let mut paths = Vec::new();
    for start in starts {
        let mut chain = vec![start];
        let mut last = start;
        while let Some(next) = neighbours.get_mut(&last).and_then(Vec::pop) {
            neighbours
                .entry(next)
                .or_default()
                .retain(|edge| *edge != last);
            chain.push(next);
            last = next;
        }
        if chain.len() > 1 {
            let crossings = chain.into_iter().map(|edge| crossing(&at_shares, edge));
            let points: Vec<_> = crossings
                .map(|(point, factor)| (factor <= shrinkage).then_some(point))
                .collect();
            let runs = points.split(Option::is_none).filter(|run| run.len() > 1);
            paths.extend(runs.map(|run| {
                run.iter()
                    .flatten()
                    .map(|&point| value_at(axes, point))
                    .collect()
            }));
        }
    }
    paths
}

/// The rectangles that make up each region, where `region_at` numbers the region of a point.
pub fn regions(
    region_at: &(dyn Fn(Point) -> Option<usize> + Sync),
    axes: &[Axis; 2],
) -> BTreeMap<usize, Vec<Vec<Point>>> {
    let rows = parallel::map_range(CELLS, |row| {
        progress("sampling", row, Some(CELLS));
        let centre = |line: usize| share(line).midpoint(share(line + 1));
        let cell = |column| {
            (
                column,
                region_at(value_at(axes, [centre(column), centre(row)])),
            )
        };
        (0..CELLS).map(cell).collect::<Vec<_>>()
    });
    let mut rectangles: BTreeMap<usize, Vec<Vec<Point>>> = BTreeMap::new();
    let mut bottom = 0;
    for band in rows.chunk_by(|a, b| a == b) {
        let top = bottom + band.len();
        for run in band[0].chunk_by(|a, b| a.1 == b.1) {
            if let (left, Some(region)) = run[0] {
                let right = left + run.len();
                let corners = [[left, bottom], [right, bottom], [right, top], [left, top]];
                let corners = corners.map(|node| value_at(axes, node.map(share)));
                rectangles.entry(region).or_default().push(corners.to_vec());
            }
        }
        bottom = top;
    }
    rectangles
}
