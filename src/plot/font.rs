//! The lettering of pictures: DejaVu Sans, cut down to Latin, Greek, Cyrillic, indices and signs.

use std::sync::LazyLock;

use ab_glyph::{Font, FontRef, OutlineCurve};
use tiny_skia::{Path, PathBuilder, Transform};

static FONT: LazyLock<FontRef> = LazyLock::new(|| {
    FontRef::try_from_slice(include_bytes!("../../assets/DejaVuSans.ttf"))
        .expect("the embedded font is valid")
});

fn scale(size: f64) -> f32 {
    size as f32 / FONT.units_per_em().unwrap_or(1.0)
}

pub fn has_glyph(letter: char) -> bool {
    FONT.glyph_id(letter).0 != 0
}

pub fn text_width(text: &str, size: f64) -> f64 {
    let advances = text
        .chars()
        .map(|letter| FONT.h_advance_unscaled(FONT.glyph_id(letter)));
    f64::from(advances.sum::<f32>() * scale(size))
}

/// From the origin along the baseline, with y growing downwards; `None` for blanks.
pub fn outline(text: &str, size: f64) -> Option<Path> {
    let (mut path, mut x) = (PathBuilder::new(), 0.0);
    for glyph in text.chars().map(|letter| FONT.glyph_id(letter)) {
        let mut pen = None;
        for curve in FONT
            .outline(glyph)
            .into_iter()
            .flat_map(|outline| outline.curves)
        {
            let (OutlineCurve::Line(from, to)
            | OutlineCurve::Quad(from, _, to)
            | OutlineCurve::Cubic(from, _, _, to)) = curve;
            if pen.replace(to) != Some(from) {
                path.move_to(x + from.x, from.y);
            }
            match curve {
                OutlineCurve::Line(..) => path.line_to(x + to.x, to.y),
                OutlineCurve::Quad(_, a, _) => path.quad_to(x + a.x, a.y, x + to.x, to.y),
                OutlineCurve::Cubic(_, a, b, _) => {
                    path.cubic_to(x + a.x, a.y, x + b.x, b.y, x + to.x, to.y)
                }
            }
        }
        x += FONT.h_advance_unscaled(glyph);
    }
    path.finish()?
        .transform(Transform::from_scale(scale(size), -scale(size)))
}
