//! Tells the formats of models apart by their content. A file's name plays no part.

use std::path::Path;

use super::reading::Reading;
use super::{antimony, bionetgen, cantera, sbml};
use crate::control::Result;
use crate::kinetics::Network;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ModelFormat {
    Sbml,
    Antimony,
    BioNetGen,
    Cantera,
}

impl ModelFormat {
    pub fn recognise(text: &str) -> Option<Self> {
        let lines = || {
            let lines = text
                .lines()
                .map(|line| line.split('#').next().unwrap_or_default());
            lines.map(str::trim).filter(|line| !line.is_empty())
        };
        let has_key = |key: &str| {
            let after = |line: &str| {
                line.trim_start_matches(['{', '-', ' ', '"'])
                    .strip_prefix(key)
                    .map(str::to_owned)
            };
            lines()
                .filter_map(after)
                .any(|rest| rest.trim_start_matches(['"', ' ']).starts_with(':'))
        };
        let opens_block = |line: &str| {
            let mut words = line.split_whitespace();
            words.next() == Some("begin")
                && words
                    .next()
                    .is_some_and(|word| word.starts_with(char::is_alphabetic))
        };
        let is_antimony = |line: &str| {
            let first = line.split_whitespace().next().unwrap_or_default();
            ["->", "=>", "→", "'=", "' =", "’ ="]
                .iter()
                .any(|mark| line.contains(mark))
                || matches!(
                    first,
                    "model" | "module" | "species" | "compartment" | "import"
                )
                || first.starts_with("//")
        };
        if text.trim_start().starts_with('<') {
            Some(Self::Sbml)
        } else if has_key("phases")
            || has_key("equation") && has_key("reactions")
            || has_key("cantera-version")
        {
            Some(Self::Cantera)
        } else if lines().any(opens_block) {
            Some(Self::BioNetGen)
        } else {
            lines().any(is_antimony).then_some(Self::Antimony)
        }
    }

    /// Files that the text imports are sought beside `path`.
    pub fn read(self, text: &str, path: &Path, reading: Reading) -> Result<Network> {
        let model = match self {
            Self::Sbml => sbml::read(text, path)?,
            Self::Antimony => antimony::read(text, path)?,
            Self::BioNetGen => bionetgen::read(text)?,
            Self::Cantera => cantera::read(text, path, reading.phase)?,
        };
        model.network(reading.settings)
    }
}
