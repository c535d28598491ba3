//! The layout of a figure on a page, in points, with y growing downwards.

use super::figure::{Colour, Figure, Layer, Mark, Point, distance, shortened};
use super::font::text_width;
use super::frame::Frame;

pub const WIDTH: f64 = 720.0;
pub const HEIGHT: f64 = 460.0;
pub const DASH: [f64; 2] = [6.0, 5.0];

const INK: Colour = [34, 34, 34];
const GRID: Colour = [228, 228, 228];
const SMALL_TEXT: f64 = 12.0;
const LARGE_TEXT: f64 = 14.0;
const LEGEND_PITCH: f64 = 19.0;
const LEGEND_SAMPLE: f64 = 28.0;
const LEGEND_LETTERS: usize = 28;
const LABEL_LETTERS: usize = 56;

/// Points of a line closer than this to the last one kept are dropped.
const RESOLUTION: f64 = 0.25;

pub enum Shape {
    Stroke {
        lines: Vec<Vec<Point>>,
        colour: Colour,
        width: f64,
        style: Mark,
    },
    /// Convex polygons that do not overlap.
    Fill {
        polygons: Vec<Vec<Point>>,
        colour: Colour,
    },
    Text(Text),
}

pub struct Text {
    pub content: String,
    /// On the baseline.
    pub at: Point,
    pub size: f64,
    pub anchor: Anchor,
    pub colour: Colour,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Anchor {
    Start,
    Middle,
    End,
    /// Centred, and read from the bottom upwards.
    Upright,
}

fn text(content: String, at: Point, size: f64, anchor: Anchor) -> Shape {
    Shape::Text(Text {
        content,
        at,
        size,
        anchor,
        colour: INK,
    })
}

fn rule(lines: Vec<Vec<Point>>, colour: Colour) -> Shape {
    Shape::Stroke {
        lines,
        colour,
        width: 1.0,
        style: Mark::Solid,
    }
}

fn thinned(line: Vec<Point>) -> Vec<Point> {
    let mut kept = line.clone();
    kept.dedup_by(|later, earlier| distance(*later, *earlier) < RESOLUTION);
    kept.extend(
        line.last()
            .filter(|last| kept.len() == 1 || kept.last() != Some(last)),
    );
    kept
}

/// The layer's mark along these paths of the page.
fn marked(layer: &Layer, paths: Vec<Vec<Point>>) -> Shape {
    let colour = layer.rgb().unwrap_or(INK);
    let regular = |corners: u32, radius: f64| {
        let corner = |[x, y]: Point, index: u32| {
            let (sine, cosine) =
                (std::f64::consts::TAU * f64::from(index) / f64::from(corners)).sin_cos();
            [x + radius * cosine, y + radius * sine]
        };
        let polygons = paths
            .iter()
            .flatten()
            .map(|&centre| (0..corners).map(|index| corner(centre, index)).collect());
        Shape::Fill {
            polygons: polygons.collect(),
            colour,
        }
    };
    match layer.mark {
        Mark::Dots => regular(12, 3.6),
        Mark::Diamonds => regular(4, 6.0),
        Mark::Level(_) => Shape::Fill {
            polygons: paths,
            colour,
        },
        Mark::Area => Shape::Fill {
            polygons: paths,
            colour: colour.map(|channel| 255 - (255 - channel) / 3),
        },
        style => Shape::Stroke {
            lines: paths.into_iter().map(thinned).collect(),
            colour,
            width: if layer.colour.is_some() { 2.0 } else { 1.3 },
            style,
        },
    }
}

fn legend(layers: &[&Layer], [left, top]: Point, shapes: &mut Vec<Shape>) {
    let room = ((HEIGHT - top) / LEGEND_PITCH) as usize - 2;
    for (row, layer) in layers.iter().enumerate() {
        let (y, right) = (
            top + LEGEND_PITCH * (row as f64 + 0.5),
            left + LEGEND_SAMPLE,
        );
        let at = [right + 7.0, y + SMALL_TEXT / 3.0];
        if row == room && layers.len() > room + 1 {
            let rest = format!("and {} more", layers.len() - room);
            return shapes.push(text(rest, at, SMALL_TEXT, Anchor::Start));
        }
        let sample = match layer.mark {
            Mark::Solid | Mark::Dashed => vec![[left, y], [right, y]],
            Mark::Dots | Mark::Diamonds => vec![[left.midpoint(right), y]],
            Mark::Area | Mark::Level(_) => vec![
                [left, y - 6.0],
                [right, y - 6.0],
                [right, y + 6.0],
                [left, y + 6.0],
            ],
        };
        shapes.push(marked(layer, vec![sample]));
        shapes.push(text(
            shortened(&layer.label, LEGEND_LETTERS),
            at,
            SMALL_TEXT,
            Anchor::Start,
        ));
    }
}

impl Figure {
    /// The shapes, from the back to the front.
    pub(super) fn scene(&self) -> Vec<Shape> {
        let widest = |texts: Vec<String>| {
            texts
                .iter()
                .map(|t| text_width(t, SMALL_TEXT))
                .fold(0.0, f64::max)
        };
        let listed = self.legend();
        let labels = listed
            .iter()
            .map(|layer| shortened(&layer.label, LEGEND_LETTERS));
        let legend_width = if listed.is_empty() {
            0.0
        } else {
            widest(labels.collect()) + LEGEND_SAMPLE + 12.0
        };
        let (top, bottom) = (
            if self.title.is_empty() { 18.0 } else { 42.0 },
            HEIGHT - 52.0,
        );
        let right = WIDTH - 24.0 - legend_width;
        let numbers = Frame::new(self, 1.0)
            .ticks(1, 8)
            .into_iter()
            .map(|tick| tick.text);
        let left = 42.0 + widest(numbers.collect()).max(24.0);
        let frame = Frame::new(self, (right - left) / (bottom - top));
        let on_page = |[x, y]: Point| [left + x * (right - left), bottom + y * (top - bottom)];
        let drawn = |layer: &Layer| {
            let paths = frame.visible(layer).into_iter();
            marked(
                layer,
                paths
                    .map(|path| path.into_iter().map(on_page).collect())
                    .collect(),
            )
        };
        let (areas, others): (Vec<_>, Vec<_>) = self
            .layers
            .iter()
            .partition(|layer| matches!(layer.mark, Mark::Area | Mark::Level(_)));
        let (mut grid, mut outline, mut shapes) = (Vec::new(), Vec::new(), Vec::new());
        for tick in frame.ticks(0, 8) {
            let [x, _] = on_page([tick.place, 0.0]);
            grid.push(vec![[x, top], [x, bottom]]);
            outline.push(vec![[x, bottom], [x, bottom + 4.0]]);
            shapes.push(text(
                tick.text,
                [x, bottom + 18.0],
                SMALL_TEXT,
                Anchor::Middle,
            ));
        }
        for tick in frame.ticks(1, 8) {
            let [_, y] = on_page([0.0, tick.place]);
            grid.push(vec![[left, y], [right, y]]);
            outline.push(vec![[left - 4.0, y], [left, y]]);
            shapes.push(text(
                tick.text,
                [left - 8.0, y + SMALL_TEXT / 3.0],
                SMALL_TEXT,
                Anchor::End,
            ));
        }
        outline.push(vec![
            [left, top],
            [right, top],
            [right, bottom],
            [left, bottom],
            [left, top],
        ]);
        shapes.push(rule(grid, GRID));
        shapes.extend(areas.into_iter().map(drawn));
        shapes.push(rule(outline, INK));
        shapes.extend(others.into_iter().map(drawn));
        let middle = on_page([0.5, 0.5]);
        let captions = [
            (
                &self.title,
                [middle[0], 27.0],
                LARGE_TEXT + 2.0,
                Anchor::Middle,
            ),
            (
                &self.axes[0].label,
                [middle[0], HEIGHT - 12.0],
                LARGE_TEXT,
                Anchor::Middle,
            ),
            (
                &self.axes[1].label,
                [22.0, middle[1]],
                LARGE_TEXT,
                Anchor::Upright,
            ),
        ];
        for (content, at, size, anchor) in
            captions.into_iter().filter(|caption| !caption.0.is_empty())
        {
            shapes.push(text(shortened(content, LABEL_LETTERS), at, size, anchor));
        }
        legend(&listed, [right + 14.0, top], &mut shapes);
        shapes
    }
}
