//! From a file of any known format to what it holds.

use std::path::Path;

use super::ModelFormat;
use super::reading::Reading;
use super::system::{self, System};
use super::table::Table;
use super::text::{at_line, in_file, line_of};
use crate::control::{Error, Result};
use crate::kinetics::Network;

pub enum Content {
    Model(Network),
    System(System),
    Table(Table),
}

/// The extension in lower case, or nothing.
pub fn extension(path: &Path) -> String {
    path.extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase()
}

/// Without the Markdown fence around a model that was copied from a page. The lines keep their numbers.
fn unfenced(text: &str) -> String {
    let inside = text
        .trim()
        .strip_prefix("```")
        .and_then(|rest| rest.strip_suffix("```")?.split_once('\n'));
    match inside {
        Some((_, body)) => "\n".repeat(line_of(text, text.len() - text.trim_start().len())) + body,
        None => text.to_owned(),
    }
}

/// By its first tag after any declaration and comments.
fn is_web_page(text: &str) -> bool {
    let mut rest = text.trim_start();
    while let Some((_, after)) = [("<?", "?>"), ("<!--", "-->")]
        .into_iter()
        .find_map(|(open, close)| rest.strip_prefix(open)?.split_once(close))
    {
        rest = after.trim_start();
    }
    let start = rest.chars().take(20).collect::<String>().to_lowercase();
    [
        "<!doctype html",
        "<html",
        "<head",
        "<body",
        "<meta",
        "<title",
    ]
    .iter()
    .any(|tag| start.starts_with(tag))
}

/// `text` is that of the file at `path`.
pub fn load(text: &str, path: &Path, reading: Reading) -> Result<Content> {
    let text = &unfenced(text);
    let format = ModelFormat::recognise(text).filter(|format| {
        *format != ModelFormat::Antimony || !matches!(extension(path).as_str(), "csv" | "tsv")
    });
    // A damaged system file is better described by its own reader.
    let is_named_as_system = format.is_none() && matches!(extension(path).as_str(), "ms" | "phc");
    let content = match (
        format,
        text.lines().position(|line| !line.trim().is_empty()),
    ) {
_ if reading.phase.is_some() && format != Some(ModelFormat::Cantera) => Err(Error::invalid("only a Cantera file has phases")),
_ if is_web_page(text) => Err(Error::invalid("this is a web page and no model: save the file that the page offers for download")),
        _ if format.is_none() && matches!(extension(path).as_str(), "csv" | "tsv") => Table::read(text).map(Content::Table),
_ if system::recognise(text) || is_named_as_system => {
            system::read(text).map(Content::System)
        }
        (Some(format), _) => format.read(text, path, reading).map(Content::Model),
        (None, None) => Err(Error::invalid("the file is empty")),
        (None, Some(first)) => Table::read(text).map(Content::Table).map_err(|_| at_line(first + 1, "the format is not recognised: elim reads SBML, Antimony, BioNetGen .net, Cantera YAML, msolve, PHCpack and CSV")),
    };
    content.map_err(|error| in_file(path, error))
}
