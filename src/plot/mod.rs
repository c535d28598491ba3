//! Pictures. A `Figure` holds data; `frame` fits axes to it; the terminal draws that in Braille, and
//! `scene` lays it out as the strokes, fills and texts that SVG and PNG share.

pub mod bars;
pub mod bifurcation;
pub mod contour;
pub mod curve;
mod figure;
mod font;
mod frame;
mod png;
pub mod polygons;
mod scene;
mod svg;
pub mod sweep;
mod terminal;
#[cfg(test)]
mod tests;

pub use figure::{Axis, Figure, Layer, Mark, Point, Scale};
pub use terminal::Screen;

impl Figure {
    /// In the format that the name of the file asks for.
    pub fn file(&self, path: &std::path::Path) -> crate::control::Result<Vec<u8>> {
        match &crate::formats::extension(path)[..] {
            "svg" => Ok(self.svg().into_bytes()),
            "png" => self.png(),
            _ => Err(crate::control::Error::invalid(
                "the name of a picture's file must end in .svg or .png",
            )),
        }
    }
}
