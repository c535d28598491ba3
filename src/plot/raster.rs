//! An anti-aliased rasteriser. A shape first marks how much of each pixel it covers, and is then
//! blended in once, so its own overlaps and seams do not show.

use super::figure::{Colour, Figure, Mark, Point, between, distance};
use super::frame::{dashes, span};
use super::scene::{Anchor, DASH, HEIGHT, Shape, Text, WIDTH};
use super::{font, png};
use crate::control::{checkpoint, note};

const PIXELS_PER_POINT: f64 = 2.0;

/// Scan lines in each row of pixels of a polygon.
const SCAN_LINES: usize = 4;

/// A segment is drawn in pieces of this many pixels, whose bounding boxes are small.
const PIECE_LENGTH: f64 = 8.0;

/// The width of a letter's strokes, as a share of its size.
const PEN_WIDTH: f64 = 0.085;

struct Canvas {
    width: usize,
    height: usize,
    pixels: Vec<Colour>,
    coverage: Vec<f32>,
    touched: Vec<usize>,
}

fn in_pixels(point: Point) -> Point {
    point.map(|x| x * PIXELS_PER_POINT)
}

fn pixels_between(low: f64, high: f64, limit: usize) -> std::ops::Range<usize> {
    low.floor() as usize..(high.ceil() as usize).min(limit)
}

impl Canvas {
    fn cover(&mut self, x: usize, y: usize) -> &mut f32 {
        let index = y * self.width + x;
        if self.coverage[index] == 0.0 {
            self.touched.push(index);
        }
        &mut self.coverage[index]
    }

    fn blend(&mut self, colour: Colour) {
        for index in self.touched.drain(..) {
            let share = std::mem::take(&mut self.coverage[index]).min(1.0);
            for (channel, ink) in self.pixels[index].iter_mut().zip(colour) {
                *channel =
                    (f32::from(*channel) * (1.0 - share) + f32::from(ink) * share).round() as u8;
            }
        }
    }

    /// A pixel is covered by how far its centre lies within `radius` of the segment.
    fn segment(&mut self, a: Point, b: Point, radius: f64) {
        let (reach, along) = (radius + 0.5, [b[0] - a[0], b[1] - a[1]]);
        let square = (along[0] * along[0] + along[1] * along[1]).max(f64::EPSILON);
        for y in pixels_between(a[1].min(b[1]) - reach, a[1].max(b[1]) + reach, self.height) {
            for x in pixels_between(a[0].min(b[0]) - reach, a[0].max(b[0]) + reach, self.width) {
                let centre = [x as f64 + 0.5, y as f64 + 0.5];
                let share =
                    ((centre[0] - a[0]) * along[0] + (centre[1] - a[1]) * along[1]) / square;
                let depth = (reach - distance(centre, between(a, b, share.clamp(0.0, 1.0)))) as f32;
                if depth > 0.0 {
                    let coverage = self.cover(x, y);
                    *coverage = coverage.max(depth);
                }
            }
        }
    }

    fn stroke(&mut self, lines: &[Vec<Point>], width: f64, colour: Colour) {
        for pair in lines.iter().flat_map(|line| line.windows(2)) {
            checkpoint();
            let (a, b) = (in_pixels(pair[0]), in_pixels(pair[1]));
            let pieces = (distance(a, b) / PIECE_LENGTH).ceil().max(1.0);
            for piece in 0..pieces as u32 {
                let [from, to] =
                    [piece, piece + 1].map(|cut| between(a, b, f64::from(cut) / pieces));
                self.segment(from, to, width * PIXELS_PER_POINT / 2.0);
            }
        }
        self.blend(colour);
    }

    fn fill(&mut self, polygons: &[Vec<Point>], colour: Colour) {
        for polygon in polygons {
            checkpoint();
            let polygon: Vec<Point> = polygon.iter().copied().map(in_pixels).collect();
            let heights = || polygon.iter().map(|point| point[1] * SCAN_LINES as f64);
            let (low, high) = (
                heights().fold(f64::MAX, f64::min),
                heights().fold(0.0, f64::max),
            );
            for line in pixels_between(low, high, self.height * SCAN_LINES) {
                let Some([left, right]) = span(&polygon, (line as f64 + 0.5) / SCAN_LINES as f64)
                else {
                    continue;
                };
                for x in pixels_between(left, right, self.width) {
                    let overlap = right.min(x as f64 + 1.0) - left.max(x as f64);
                    *self.cover(x, line / SCAN_LINES) += (overlap / SCAN_LINES as f64) as f32;
                }
            }
        }
        self.blend(colour);
    }

    fn text(&mut self, text: &Text) {
        if let Some(letter) = text
            .content
            .chars()
            .find(|&letter| !font::has_glyph(letter))
        {
            note(format!(
                "PNG labels have no letter {letter}, and show a box; SVG has every letter"
            ));
        }
        let ((mut lines, width), [x, y]) = (font::strokes(&text.content, text.size), text.at);
        for point in lines.iter_mut().flatten() {
            *point = match text.anchor {
                Anchor::Start => [x + point[0], y + point[1]],
                Anchor::Middle => [x + point[0] - width / 2.0, y + point[1]],
                Anchor::End => [x + point[0] - width, y + point[1]],
                Anchor::Upright => [x + point[1], y - point[0] + width / 2.0],
            };
        }
        self.stroke(&lines, PEN_WIDTH * text.size, text.colour);
        // A dot of the pen's own width would be too faint.
        lines.retain(|line| line.iter().all(|point| *point == line[0]));
        self.stroke(&lines, 1.6 * PEN_WIDTH * text.size, text.colour);
    }
}

impl Figure {
    pub fn png(&self) -> Vec<u8> {
        let [width, height] = in_pixels([WIDTH, HEIGHT]).map(|length| length as usize);
        let mut canvas = Canvas {
            width,
            height,
            pixels: vec![[255; 3]; width * height],
            coverage: vec![0.0; width * height],
            touched: Vec::new(),
        };
        for shape in self.scene() {
            match shape {
                Shape::Stroke {
                    mut lines,
                    colour,
                    width,
                    style,
                } => {
                    if style == Mark::Dashed {
                        lines = lines.iter().flat_map(|line| dashes(line, DASH)).collect();
                    }
                    canvas.stroke(&lines, width, colour);
                }
                Shape::Fill { polygons, colour } => canvas.fill(&polygons, colour),
                Shape::Text(text) => canvas.text(&text),
            }
        }
        png::encode(&canvas.pixels, width)
    }
}
