//! Portable network graphics, drawn by tiny-skia.

use tiny_skia::{
    Color, FillRule, LineCap, LineJoin, Paint, Path, PathBuilder, Pixmap, Stroke, StrokeDash,
    Transform,
};

use super::figure::{Colour, Figure, Mark, Point};
use super::font;
use super::scene::{Anchor, DASH, HEIGHT, Shape, Text, WIDTH};
use crate::control::{Error, Result, checkpoint, note};

const PIXELS_PER_POINT: f32 = 2.0;

fn paint([red, green, blue]: Colour) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, u8::MAX);
    paint
}

fn path(lines: &[Vec<Point>]) -> Option<Path> {
    let mut path = PathBuilder::new();
    for (index, &[x, y]) in lines.iter().flat_map(|line| line.iter().enumerate()) {
        match index {
            0 => path.move_to(x as f32, y as f32),
            _ => path.line_to(x as f32, y as f32),
        }
    }
    path.finish()
}

fn lettering(
    Text {
        content,
        at,
        size,
        anchor,
        ..
    }: &Text,
) -> Option<Path> {
    if let Some(letter) = content.chars().find(|&letter| !font::has_glyph(letter)) {
        note(format!(
            "PNG labels have no letter {letter}, and show a box; SVG has every letter"
        ));
    }
    let width = font::text_width(content, *size) as f32;
    let (shift, angle) = match anchor {
        Anchor::Start => (0.0, 0.0),
        Anchor::Middle => (width / 2.0, 0.0),
        Anchor::End => (width, 0.0),
        Anchor::Upright => (width / 2.0, -90.0),
    };
    let placing = Transform::from_translate(at[0] as f32, at[1] as f32).pre_rotate(angle);
    font::outline(content, *size)?.transform(placing.pre_translate(-shift, 0.0))
}

fn draw(page: &mut Pixmap, shape: &Shape) -> Option<()> {
    let scale = Transform::from_scale(PIXELS_PER_POINT, PIXELS_PER_POINT);
    let mut fill = |path: Path, colour: Colour| {
        page.fill_path(&path, &paint(colour), FillRule::Winding, scale, None)
    };
    match shape {
        Shape::Fill { polygons, colour } => fill(path(polygons)?, *colour),
        Shape::Text(text) => fill(lettering(text)?, text.colour),
        Shape::Stroke {
            lines,
            colour,
            width,
            style,
        } => {
            let dashes = DASH.map(|length| length as f32).to_vec();
            let stroke = Stroke {
                width: *width as f32,
                line_cap: LineCap::Round,
                line_join: LineJoin::Round,
                dash: StrokeDash::new(dashes, 0.0).filter(|_| *style == Mark::Dashed),
                ..Stroke::default()
            };
            page.stroke_path(&path(lines)?, &paint(*colour), &stroke, scale, None);
        }
    }
    Some(())
}

impl Figure {
    pub fn png(&self) -> Result<Vec<u8>> {
        let [width, height] =
            [WIDTH, HEIGHT].map(|length| (length as f32 * PIXELS_PER_POINT) as u32);
        let mut page = Pixmap::new(width, height).expect("the page has an area");
        page.fill(Color::WHITE);
        for shape in self.scene() {
            checkpoint();
            draw(&mut page, &shape);
        }
        page.encode_png()
            .map_err(|error| Error::unable(format!("the picture cannot be encoded: {error}")))
    }
}
