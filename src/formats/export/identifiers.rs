//! Distinct ASCII identifiers for names that may hold anything.

use std::collections::HashSet;

pub struct Identifiers {
    taken: HashSet<String>,
}

impl Identifiers {
    /// `reserved` holds words, separated by spaces, that no name may become.
    pub fn avoiding(reserved: &str) -> Self {
        Self {
            taken: reserved.split_whitespace().map(str::to_owned).collect(),
        }
    }

    /// As near to `name` as the rules allow: a letter, then letters, digits and underscores.
    pub fn fresh(&mut self, name: &str) -> String {
        let spelt = name.replace("[-", "m").replace('\'', "_prime");
        let words = spelt.split(|letter: char| !letter.is_ascii_alphanumeric() && letter != '_');
        let mut stem = words
            .filter(|word| !word.is_empty())
            .collect::<Vec<_>>()
            .join("_");
        if !stem.starts_with(|letter: char| letter.is_ascii_alphabetic()) {
            stem.insert(0, 'x');
        }
        let mut identifier = stem.clone();
        for number in 2.. {
            if self.taken.insert(identifier.clone()) {
                break;
            }
            identifier = format!("{stem}_{number}");
        }
        identifier
    }

    /// One for each name. Those that are identifiers already keep their spelling.
    pub fn for_all(&mut self, names: &[String]) -> Vec<String> {
        let mut order: Vec<usize> = (0..names.len()).collect();
        order.sort_by_key(|&index| Self::avoiding("").fresh(&names[index]) != names[index]);
        let mut identifiers = vec![String::new(); names.len()];
        for index in order {
            identifiers[index] = self.fresh(&names[index]);
        }
        identifiers
    }
}
