use super::bifurcation::{Equilibrium, layers};
use super::contour::{regions, zero_set};
use super::curve::trace;
use super::frame::Frame;
use super::polygons::mixed_subdivision;
use super::{Axis, Figure, Layer, Mark, Point, Scale, Screen};

fn axis(low: f64, high: f64) -> Axis {
    Axis {
        range: Some([low, high]),
        ..Axis::default()
    }
}

fn area(polygons: &[Vec<Point>]) -> f64 {
    let edges = polygons
        .iter()
        .flat_map(|polygon| polygon.iter().zip(polygon.iter().cycle().skip(1)));
    edges.map(|(a, b)| (a[0] * b[1] - a[1] * b[0]) / 2.0).sum()
}

#[test]
fn ticks_are_round_numbers() {
    let texts = |axis: Axis| {
        let ticks = Frame::new(&Figure::new([axis, Axis::default()], Vec::new()), 1.0).ticks(0, 5);
        ticks
            .into_iter()
            .map(|tick| tick.text)
            .collect::<Vec<_>>()
            .join(" ")
    };
    assert_eq!(texts(axis(0.1, 0.5)), "0.1 0.2 0.3 0.4 0.5");
    assert_eq!(texts(axis(-1e-7, 3e-7)), "-1e-7 0 1e-7 2e-7 3e-7");
    let scale = Scale::Logarithmic;
    assert_eq!(
        texts(Axis {
            scale,
            ..axis(1e-8, 100.0)
        }),
        "1e-8 1e-6 1e-4 1e-2 1e0 1e2"
    );
}

#[test]
fn a_graph_breaks_at_poles_and_jumps_only() {
    let pieces = |function: fn(f64) -> f64| {
        let curve = trace(
            &|share| [share, function(4.0 * share - 2.0)],
            [Scale::Linear; 2],
        );
        (
            curve
                .paths
                .iter()
                .filter(|path| path[path.len() - 1][0] - path[0][0] > 0.01)
                .count(),
            curve.has_pole,
        )
    };
    assert_eq!(pieces(f64::tan), (3, true));
    assert_eq!(pieces(|x| (x + 0.5).floor()), (5, false));
    assert_eq!(pieces(|x| (100.0 * x).tanh()), (1, false));
    assert_eq!(pieces(|x| (1.0 - x * x).sqrt()), (1, false));
}

#[test]
fn a_circle_is_one_closed_curve_around_its_area() {
    let axes = [axis(-2.0, 2.0), axis(-1.5, 1.5)];
    let circle = zero_set(&|[x, y]| x * x + y * y - 1.0, &axes);
    assert!(circle.len() == 1 && circle[0].first() == circle[0].last());
    assert!((area(&circle).abs() - std::f64::consts::PI).abs() < 1e-3);
    let disc = regions(&|[x, y]| (x * x + y * y < 1.0).then_some(0), &axes);
    assert!((area(&disc[&0]) - std::f64::consts::PI).abs() < 1e-2);
    assert!(zero_set(&|[x, _]| 1.0 / x, &axes).is_empty());
}

#[test]
fn mixed_cells_tile_the_sum_of_the_polygons() {
    let triangle = vec![vec![0, 0], vec![2, 0], vec![0, 2]];
    let square = vec![vec![0, 0], vec![1, 0], vec![1, 1], vec![0, 1]];
    let cells = mixed_subdivision(&[triangle, square]);
    assert_eq!(
        [0, 1, 2].map(|kind| area(&cells[kind].paths)),
        [2.0, 1.0, 4.0]
    );
}

#[test]
fn an_isola_has_two_folds() {
    let solve = |k: f64| {
        let state = |height: f64, unstable_directions| Equilibrium {
            state: vec![height],
            height,
            unstable_directions,
        };
        let radius = (1.0 - (k - 2.0).powi(2)).sqrt();
        let states = [
            state(0.5, 0),
            state(3.0 - radius, 1),
            state(3.0 + radius, 0),
        ];
        Ok(states
            .into_iter()
            .filter(|state| state.height.is_finite())
            .collect())
    };
    let drawn = layers(&solve, &[axis(0.0, 4.0), Axis::default()], 20, &[]).unwrap();
    assert_eq!((drawn[0].paths.len(), drawn[1].paths.len()), (2, 1));
    let folds = &drawn[2].paths[0];
    assert_eq!(folds.len(), 2);
    assert!(
        folds
            .iter()
            .zip([1.0, 3.0])
            .all(|(fold, k)| (fold[0] - k).abs() < 1e-3 && (fold[1] - 3.0).abs() < 1e-6)
    );
}

#[test]
fn a_label_stays_text() {
    let label = "</text><script>&\x1b[2J";
    let layer =
        Layer::new(Mark::Solid, Some(0), vec![vec![[0.0, 0.0], [1.0, 1.0]]]).labelled(label);
    let figure = Figure::new([Axis::labelled(label), Axis::default()], vec![layer]);
    let svg = figure.svg();
    let document = roxmltree::Document::parse(&svg).unwrap();
    assert_eq!(
        document
            .descendants()
            .filter(|node| node.is_text() && node.text().unwrap().contains("<script>&"))
            .count(),
        2
    );
    let text = figure.text(Screen {
        width: 60,
        has_colour: false,
    });
    assert!(!text.contains('\x1b') && text.lines().all(|line| line.chars().count() <= 60));
    assert!(figure.png().unwrap().starts_with(b"\x89PNG"));
}
