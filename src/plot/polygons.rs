//! Newton polygons, and the mixed subdivision of the sum of two.

use super::figure::{Layer, Mark, Point};
use crate::control::{Random, checkpoint};
use crate::geometry::polytope::{self, Subdivision, difference, vertices};

type Support = Vec<polytope::Point>;

fn in_plane(point: &polytope::Point) -> Point {
    [point[0] as f64, point[1] as f64]
}

/// The corners of the convex hull, anticlockwise.
fn hull(support: &[polytope::Point]) -> Vec<Point> {
    let mut corners: Vec<Point> = vertices(support).iter().map(in_plane).collect();
    let centre =
        [0, 1].map(|i| corners.iter().map(|corner| corner[i]).sum::<f64>() / corners.len() as f64);
    let angle = |corner: &Point| (corner[1] - centre[1]).atan2(corner[0] - centre[0]);
    corners.sort_by(|a, b| angle(a).total_cmp(&angle(b)));
    corners
}

fn outlines(polygons: &[Vec<Point>]) -> Vec<Vec<Point>> {
    polygons
        .iter()
        .map(|polygon| polygon.iter().chain(polygon.first()).copied().collect())
        .collect()
}

fn sums(a: &[polytope::Point], b: &[polytope::Point]) -> Support {
    a.iter()
        .flat_map(|p| b.iter().map(move |q| vec![p[0] + q[0], p[1] + q[1]]))
        .collect()
}

pub fn newton_polygon(support: &Support) -> Vec<Layer> {
    let polygon = vec![hull(support)];
    vec![
        Layer::new(Mark::Area, Some(0), polygon.clone()),
        Layer::new(Mark::Solid, Some(0), outlines(&polygon)),
        Layer::new(
            Mark::Dots,
            None,
            vec![support.iter().map(in_plane).collect()],
        ),
    ]
}

/// The cells that are a lower triangle of the lifted support `own`, moved by one point of the other.
fn unmixed_cells(supports: &[Support; 2], heights: &[Vec<i64>], own: usize) -> Vec<Vec<Point>> {
    let (points, mut cells) = (&supports[own], Vec::new());
    let pairs = |end: usize| (0..end).flat_map(|j| (0..j).map(move |i| (i, j)));
    for (i, j, k) in (0..points.len()).flat_map(|k| pairs(k).map(move |(i, j)| (i, j, k))) {
        checkpoint();
        let [u, v] = [j, k].map(|end| {
            let edge = difference(&points[end], &points[i]);
            [edge[0], edge[1], heights[own][end] - heights[own][i]].map(i128::from)
        });
        let normal = [
            u[1] * v[2] - u[2] * v[1],
            u[2] * v[0] - u[0] * v[2],
            u[0] * v[1] - u[1] * v[0],
        ];
        let level = |side: usize, index: usize| {
            let lifted = [
                supports[side][index][0],
                supports[side][index][1],
                heights[side][index],
            ];
            normal[2].signum()
                * normal
                    .iter()
                    .zip(lifted)
                    .map(|(n, x)| n * i128::from(x))
                    .sum::<i128>()
        };
        if normal[2] != 0
            && (0..points.len()).all(|other| level(own, other) >= level(own, i))
            && let Some(lowest) =
                (0..supports[1 - own].len()).min_by_key(|&index| level(1 - own, index))
        {
            let triangle = [i, j, k].map(|index| points[index].clone());
            cells.push(hull(&sums(&triangle, &supports[1 - own][lowest..=lowest])));
        }
    }
    cells
}

/// The area of the mixed cells is the mixed volume.
pub fn mixed_subdivision(supports: &[Support; 2]) -> Vec<Layer> {
    let corners = supports.clone().map(|support| vertices(&support));
    let subdivision = Subdivision::new(&corners, &mut Random::new(0));
    let parallelogram = |edges: &[[usize; 2]]| {
        let [first, second] =
            [0, 1].map(|side| edges[side].map(|index| corners[side][index].clone()));
        hull(&sums(&first, &second))
    };
    let mixed = subdivision
        .cells
        .iter()
        .map(|cell| parallelogram(&cell.edges))
        .collect();
    let [first, second] = [0, 1].map(|own| unmixed_cells(&corners, &subdivision.heights, own));
    let mut layers = vec![
        Layer::new(Mark::Area, Some(0), first).labelled("first polygon"),
        Layer::new(Mark::Area, Some(2), second).labelled("second polygon"),
        Layer::new(Mark::Area, Some(1), mixed)
            .labelled(format!("mixed cells, area {}", subdivision.mixed_volume())),
    ];
    let borders = layers
        .iter()
        .flat_map(|layer| outlines(&layer.paths))
        .collect();
    layers.push(Layer::new(Mark::Solid, None, borders));
    layers
}
