//! The network that a file holds: a model in any format, or a script.

use std::path::Path;

use super::Options;
use super::script::network_of;
use crate::formats::text::read_text;
use crate::formats::{Content, ModelFormat, Reading, extension, load};
use crate::kinetics::Network;
use crate::language::{Fault, Outcome};

fn is_script(text: &str, path: &Path) -> bool {
    let opens_block = |line: &str| {
        let value = line.split_once(":=").map_or(line, |(_, value)| value);
        let mut words = value.split_whitespace();
        words.next() == Some("network")
            && words
                .next()
                .is_none_or(|word| !word.starts_with(['=', '+', '-', '*', '/']))
    };
    matches!(
        ModelFormat::recognise(text),
        None | Some(ModelFormat::Antimony)
    ) && (extension(path) == "cas" || text.lines().any(opens_block))
}

pub fn read_network(path: &Path, reading: Reading, options: &Options) -> Outcome<Network> {
    let text = read_text(path)?;
    if is_script(&text, path) {
        return Ok(network_of(path, options)?.set(reading.settings)?);
    }
    match load(&text, path, reading)? {
        Content::Model(network) => Ok(network),
        Content::Table(_) => Err(Fault::new(
            "this is a table and no model: give it with --conditions",
        )),
        Content::System(_) => Err(Fault::new(
            "this is a polynomial system and no model: use `elim solve`",
        )),
    }
}
