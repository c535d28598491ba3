//! Pictures. A `Figure` holds data; `frame` fits axes to it; the terminal draws that in Braille, and
//! `scene` lays it out as the strokes, fills and texts that SVG and PNG share.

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
mod terminal;
#[cfg(test)]
mod tests;

pub use figure::{Axis, Figure, Layer, Mark, Point, Scale};
pub use terminal::Screen;
