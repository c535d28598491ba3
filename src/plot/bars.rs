//! Named numbers as bars, with the largest in size on top.

use super::figure::{Axis, Figure, Layer, Mark, rectangle};

const MAX_BARS: usize = 12;
const HALF_THICKNESS: f64 = 0.38;

pub fn ranked(mut bars: Vec<(String, f64)>, caption: &str) -> Figure {
    let count = bars.len();
    bars.sort_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));
    bars.truncate(MAX_BARS);
    bars.reverse();
    let side = |colour: usize, sign: f64| {
        let own = bars.iter().zip(0..).filter(|(bar, _)| bar.1 * sign > 0.0);
        Layer::new(
            Mark::Area,
            Some(colour),
            own.map(|(bar, place)| {
                rectangle(
                    [0.0, bar.1],
                    [-HALF_THICKNESS, HALF_THICKNESS].map(|edge| f64::from(place) + edge),
                )
            })
            .collect(),
        )
    };
    let range = [-0.6, bars.len() as f64 - 0.4];
    let layers = vec![
        side(0, 1.0),
        side(1, -1.0),
        Layer::new(
            Mark::Solid,
            None,
            vec![range.map(|end| [0.0, end]).to_vec()],
        ),
    ];
    let label = if count > MAX_BARS {
        format!("the largest {MAX_BARS} of {count}")
    } else {
        String::new()
    };
    Figure::new(
        [
            Axis::labelled(caption),
            Axis {
                label,
                range: Some(range),
                categories: bars.iter().map(|bar| bar.0.clone()).collect(),
                ..Axis::default()
            },
        ],
        layers,
    )
}
