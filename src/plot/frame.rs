//! The window that a figure is seen through: ranges, ticks, and paths cut to the unit square.

use super::figure::{Axis, Figure, Layer, Mark, Point, Scale, between, distance};

/// Fitted axes reach this share of the data's extent beyond it.
const MARGIN: f64 = 0.05;

/// Values that agree to this share are one value, not a range.
const FLAT: f64 = 1e-11;

/// A fitted logarithmic axis shows at most so many decades.
const MAX_DECADES: f64 = 30.0;

/// Points this far outside the unit square are moved in, so that clipping does not overflow.
const FAR: f64 = 1e9;

const CATEGORY_LETTERS: usize = 40;

pub struct Frame {
    scales: [Scale; 2],
    /// As positions on each scale.
    ranges: [[f64; 2]; 2],
    categories: [Vec<String>; 2],
}

pub struct Tick {
    /// From 0 to 1 along the axis.
    pub place: f64,
    pub text: String,
}

fn fitted(axis: &Axis, values: impl Iterator<Item = f64>) -> [f64; 2] {
    if let Some(range) = axis.range {
        return range.map(|end| axis.scale.position(end));
    }
    let positions = values
        .map(|value| axis.scale.position(value))
        .filter(|position| position.is_finite());
    let [mut low, high] = positions.fold([f64::MAX, f64::MIN], |[low, high], x| {
        [low.min(x), high.max(x)]
    });
    if low > high {
        return [0.0, 1.0];
    }
    if axis.scale == Scale::Logarithmic {
        low = low.max(high - MAX_DECADES);
    }
    let margin = match high - low {
        extent if extent > FLAT * high.abs().max(low.abs()) => MARGIN * extent,
        _ if high == 0.0 => 1.0,
        _ => high.abs() / 2.0,
    };
    [low - margin, high + margin]
}

/// A multiple of `10^decade`, without the noise of binary fractions.
fn number_text(multiple: i64, decade: i32, is_plain: bool) -> String {
    let value: f64 = format!("{multiple}e{decade}").parse().unwrap_or_default();
    if is_plain || multiple == 0 {
        format!("{value}")
    } else {
        format!("{value:e}")
    }
}

/// Multiples of 1, 2 or 5 times a power of ten, at most `count` intervals of them.
pub fn round_values([low, high]: [f64; 2], count: usize) -> Vec<(f64, String)> {
    let least = (high - low) / count as f64;
    let decade = least.log10().floor() as i32;
    let unit = 10_f64.powi(decade);
    let factor = [1, 2, 5]
        .into_iter()
        .find(|&factor| factor as f64 * unit >= least)
        .unwrap_or(10);
    let step = factor as f64 * unit;
    let is_plain = (1e-3..1e6).contains(&high.abs().max(low.abs()));
    let multiples = (low / step - FLAT).ceil() as i64..=(high / step + FLAT).floor() as i64;
    let tick = |n: i64| {
        (
            n as f64 * step,
            number_text(n.saturating_mul(factor), decade, is_plain),
        )
    };
    multiples.take(count + 1).map(tick).collect()
}

/// Powers of ten, with 2 and 5 between them if there is room.
pub fn decades([low, high]: [f64; 2], count: usize) -> Vec<(f64, String)> {
    let stride = ((high - low) / count as f64).ceil().max(1.0) as i32;
    let factors: &[i64] = if 3.0 * (high - low) <= count as f64 {
        &[1, 2, 5]
    } else {
        &[1]
    };
    let is_plain = low > -4.0 && high < 5.0;
    let powers = (low.floor() as i32..=high.ceil() as i32).filter(|decade| decade % stride == 0);
    let tick = |decade: i32, factor: i64| {
        (
            f64::from(decade) + (factor as f64).log10(),
            number_text(factor, decade, is_plain),
        )
    };
    let ticks = powers.flat_map(|decade| factors.iter().map(move |&factor| tick(decade, factor)));
    ticks
        .filter(|tick| (low - FLAT..=high + FLAT).contains(&tick.0))
        .collect()
}

/// The part of a segment inside the unit square, as shares of its length (Liang and Barsky).
fn visible_part(a: Point, b: Point) -> Option<[f64; 2]> {
    let [mut enter, mut leave] = [0.0_f64, 1.0_f64];
    for i in 0..2 {
        let [first, second] = [-FLAT, 1.0 + FLAT].map(|edge| (edge - a[i]) / (b[i] - a[i]));
        (enter, leave) = (enter.max(first.min(second)), leave.min(first.max(second)));
    }
    (enter <= leave).then_some([enter, leave])
}

/// The part of a convex polygon inside the unit square (Sutherland and Hodgman).
fn clipped_polygon(mut polygon: Vec<Point>) -> Vec<Point> {
    for (i, edge, inward) in [(0, 0.0, 1.0), (0, 1.0, -1.0), (1, 0.0, 1.0), (1, 1.0, -1.0)] {
        let depth = |point: Point| inward * (point[i] - edge);
        let mut kept = Vec::new();
        for (&a, &b) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
            kept.extend((depth(a) >= 0.0).then_some(a));
            if depth(a) * depth(b) < 0.0 {
                kept.push(between(a, b, depth(a) / (depth(a) - depth(b))));
            }
        }
        polygon = kept;
    }
    polygon
}

impl Frame {
    /// `aspect` is the width of the drawing area over its height.
    pub fn new(figure: &Figure, aspect: f64) -> Self {
        let points = || {
            figure
                .layers
                .iter()
                .flat_map(|layer| layer.paths.iter().flatten())
        };
        let mut ranges = [0, 1].map(|i| fitted(&figure.axes[i], points().map(|point| point[i])));
        if figure.is_conformal {
            let height = ((ranges[0][1] - ranges[0][0]) / aspect).max(ranges[1][1] - ranges[1][0]);
            for (range, extent) in ranges.iter_mut().zip([height * aspect, height]) {
                let middle = range[0].midpoint(range[1]);
                *range = [middle - extent / 2.0, middle + extent / 2.0];
            }
        }
        let scales = [0, 1].map(|i| figure.axes[i].scale);
        Self {
            scales,
            ranges,
            categories: [0, 1].map(|i| figure.axes[i].categories.clone()),
        }
    }

    pub fn ticks(&self, axis: usize, count: usize) -> Vec<Tick> {
        let (scale, range @ [low, high]) = (self.scales[axis], self.ranges[axis]);
        let mut ticks = if scale == Scale::Logarithmic {
            decades(range, count)
        } else {
            Vec::new()
        };
        if !self.categories[axis].is_empty() {
            ticks = self.categories[axis]
                .iter()
                .enumerate()
                .map(|(place, name)| {
                    (
                        place as f64,
                        super::figure::shortened(name, CATEGORY_LETTERS),
                    )
                })
                .collect();
        } else if ticks.len() < 2 {
            ticks = round_values(range.map(|end| scale.value(end)), count);
            ticks
                .iter_mut()
                .for_each(|tick| tick.0 = scale.position(tick.0));
        }
        let tick = |(position, text): (f64, String)| Tick {
            place: (position - low) / (high - low),
            text,
        };
        ticks.into_iter().map(tick).collect()
    }

    fn place(&self, point: Point) -> Option<Point> {
        let place = [0, 1].map(|i| {
            let [low, high] = self.ranges[i];
            (self.scales[i].position(point[i]) - low) / (high - low)
        });
        place
            .iter()
            .all(|x| x.is_finite())
            .then(|| place.map(|x| x.clamp(-FAR, FAR)))
    }

    fn visible_lines(&self, path: &[Point]) -> Vec<Vec<Point>> {
        let (mut lines, mut is_open): (Vec<Vec<Point>>, _) = (Vec::new(), false);
        for pair in path.windows(2) {
            let ends = self.place(pair[0]).zip(self.place(pair[1]));
            let Some(((a, b), [enter, leave])) =
                ends.and_then(|(a, b)| Some(((a, b), visible_part(a, b)?)))
            else {
                is_open = false;
                continue;
            };
            match lines.last_mut().filter(|_| is_open) {
                Some(line) => line.push(between(a, b, leave)),
                None => lines.push(vec![between(a, b, enter), between(a, b, leave)]),
            }
            is_open = leave == 1.0;
        }
        lines
    }

    /// The layer's paths within the unit square.
    pub fn visible(&self, layer: &Layer) -> Vec<Vec<Point>> {
        let placed = |path: &[Point]| {
            path.iter()
                .filter_map(|&point| self.place(point))
                .collect::<Vec<_>>()
        };
        let parts = layer.paths.iter().flat_map(|path| match layer.mark {
            Mark::Solid | Mark::Dashed => self.visible_lines(path),
            Mark::Area | Mark::Level(_) => vec![clipped_polygon(placed(path))],
            Mark::Dots | Mark::Diamonds => {
                vec![
                    placed(path)
                        .into_iter()
                        .filter(|&point| visible_part(point, point).is_some())
                        .collect(),
                ]
            }
        });
        parts.filter(|part| !part.is_empty()).collect()
    }
}

/// The dashes of a line: `lengths` are those of a dash and of a gap.
pub fn dashes(line: &[Point], lengths: [f64; 2]) -> Vec<Vec<Point>> {
    let mut pieces = vec![line[..1].to_vec()];
    let mut left = lengths[0];
    for pair in line.windows(2) {
        let (length, mut done) = (distance(pair[0], pair[1]), 0.0);
        while length - done > left {
            done += left;
            let cut = between(pair[0], pair[1], done / length);
            pieces
                .last_mut()
                .into_iter()
                .for_each(|piece| piece.push(cut));
            left = lengths[pieces.len() % 2];
            pieces.push(vec![cut]);
        }
        left -= length - done;
        pieces
            .last_mut()
            .into_iter()
            .for_each(|piece| piece.push(pair[1]));
    }
    pieces.into_iter().step_by(2).collect()
}

/// Where a convex polygon meets the horizontal line at `y`.
pub fn span(polygon: &[Point], y: f64) -> Option<[f64; 2]> {
    let edges = polygon.iter().zip(polygon.iter().cycle().skip(1));
    let crossing = edges.filter(|(a, b)| (a[1] <= y) != (b[1] <= y));
    let places = crossing.map(|(&a, &b)| between(a, b, (y - a[1]) / (b[1] - a[1]))[0]);
    places
        .map(|x| [x, x])
        .reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
}
