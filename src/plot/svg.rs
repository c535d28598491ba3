//! Scalable vector graphics.

use super::figure::{Colour, Figure, Mark, Point};
use super::scene::{Anchor, DASH, HEIGHT, Shape, Text, WIDTH};
use crate::formats::text::escape_xml;

fn hex([red, green, blue]: Colour) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

fn path_data(paths: &[Vec<Point>], ending: &str) -> String {
    let path = |points: &Vec<Point>| {
        let points: Vec<String> = points
            .iter()
            .map(|[x, y]| format!("{x:.2},{y:.2}"))
            .collect();
        format!("M{}{ending}", points.join(" "))
    };
    paths.iter().map(path).collect()
}

fn text_element(
    Text {
        content,
        at: [x, y],
        size,
        anchor,
        colour,
    }: &Text,
) -> String {
    let placing = match anchor {
        Anchor::Start => String::new(),
        Anchor::Middle => r#" text-anchor="middle""#.to_owned(),
        Anchor::End => r#" text-anchor="end""#.to_owned(),
        Anchor::Upright => {
            format!(r#" text-anchor="middle" transform="rotate(-90 {x:.1} {y:.1})""#)
        }
    };
    let (content, fill) = (escape_xml(content), hex(*colour));
    format!(
        r#"<text x="{x:.1}" y="{y:.1}" font-size="{size}" fill="{fill}"{placing}>{content}</text>"#
    )
}

impl Figure {
    pub fn svg(&self) -> String {
        let mut elements = vec![
            format!(
                r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{HEIGHT}" viewBox="0 0 {WIDTH} {HEIGHT}" font-family="DejaVu Sans, Helvetica, Arial, sans-serif" stroke-linecap="round" stroke-linejoin="round">"#
            ),
            format!(r#"<rect width="{WIDTH}" height="{HEIGHT}" fill="white"/>"#),
        ];
        for shape in self.scene() {
            elements.push(match shape {
                Shape::Stroke { lines: paths, .. } | Shape::Fill { polygons: paths, .. } if paths.is_empty() => continue,
                Shape::Stroke { lines, colour, width, style } => {
                    let dashes = match style {
                        Mark::Dashed => format!(r#" stroke-dasharray="{} {}""#, DASH[0], DASH[1]),
                        _ => String::new(),
                    };
                    let (data, stroke) = (path_data(&lines, ""), hex(colour));
                    format!(r#"<path fill="none" stroke="{stroke}" stroke-width="{width}"{dashes} d="{data}"/>"#)
                }
                Shape::Fill { polygons, colour } => {
                    format!(r#"<path fill="{}" d="{}"/>"#, hex(colour), path_data(&polygons, "Z"))
                }
                Shape::Text(text) => text_element(&text),
            });
        }
        elements.push("</svg>\n".to_owned());
        elements.join("\n")
    }
}
