//! The reaction networks that BioNetGen generates from its rules (`.net`).
//!
//! Rate constants there already hold the symmetry factors and the volumes, and a species' name is
//! its pattern. The special laws `Sat`, `MM` and `Hill` are those of BioNetGen's own simulator.

use std::collections::HashMap;

use super::infix::{self, Dialect};
use super::model::{
    Freedom, Model, Operator, Participant, Quantity, Reaction, Role, Rule, Species, Tree,
};
use super::text::at_line;
use crate::algebra::arith::Rational;
use crate::control::Result;

/// Blocks that the generation of the network has used up.
const SPENT_BLOCKS: [&str; 7] = [
    "molecule types",
    "observables",
    "reaction rules",
    "compartments",
    "energy patterns",
    "population maps",
    "reactions text",
];

/// A line without its comment, joined with its continuations.
struct Entry {
    text: String,
    line: usize,
}

#[derive(Default)]
struct Reader {
    model: Model,
    /// The name of the species with each index.
    species: HashMap<String, String>,
    /// The new names of the groups that are called as a species is.
    groups: HashMap<String, String>,
}

pub fn read(text: &str) -> Result<Model> {
    let mut reader = Reader::default();
    let mut blocks = reader.blocks(text)?;
    if !blocks.contains_key("reactions") {
        let cause = match blocks.contains_key("reaction rules") {
            true => "there are rules but no reactions: run BioNetGen's generate_network first",
            false => "the file ends with no reactions block; it may be truncated",
        };
        return Err(at_line(text.lines().count(), cause));
    }
    type Method = fn(&mut Reader, &Entry) -> Result<()>;
    let methods: [(&str, Method); 6] = [
        ("parameters", Reader::parameter),
        ("species", Reader::declare_species),
        ("seed species", Reader::declare_species),
        ("groups", Reader::group),
        ("functions", Reader::function),
        ("reactions", Reader::reaction),
    ];
    for (name, method) in methods {
        for entry in blocks.remove(name).unwrap_or_default() {
            method(&mut reader, &entry)?;
        }
    }
    let mut unknown: Vec<_> = blocks.into_keys().collect();
    unknown.retain(|name| !SPENT_BLOCKS.contains(&name.as_str()));
    unknown.sort();
    for name in unknown {
        reader.model.note(format!("the block `{name}` is not used"));
    }
    Ok(reader.model)
}

fn entries(text: &str) -> Vec<Entry> {
    let (mut entries, mut continued) = (Vec::new(), None);
    for (index, line) in text.lines().enumerate() {
        let mut entry = continued.take().unwrap_or(Entry {
            text: String::new(),
            line: index + 1,
        });
        let content = line.split('#').next().unwrap_or_default().trim();
        entry.text.push_str(content.trim_end_matches('\\'));
        if content.ends_with('\\') {
            continued = Some(entry);
        } else if !entry.text.is_empty() {
            entries.push(entry);
        }
    }
    entries
}

/// The first word, and the rest.
fn split_word(text: &str) -> (&str, &str) {
    let (word, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
    (word, rest.trim_start())
}

impl Entry {
    fn index(&self) -> Option<&str> {
        Some(split_word(&self.text).0).filter(|word| word.bytes().all(|b| b.is_ascii_digit()))
    }

    fn content(&self) -> &str {
        self.index()
            .map_or(&self.text, |_| split_word(&self.text).1)
    }

    fn formula(&self, text: &str) -> Result<Tree> {
        Ok(infix::parse(text, self.line, Dialect::BioNetGen)?.formula)
    }

    /// `name formula` or `name = formula`.
    fn definition(&self) -> Result<(&str, Tree)> {
        let content = self.content();
        let end = content.find(|c: char| c.is_whitespace() || c == '=');
        let (name, rest) = content.split_at(end.unwrap_or(content.len()));
        Ok((
            name,
            self.formula(rest.trim_start().trim_start_matches('='))?,
        ))
    }
}

impl Reader {
    fn blocks(&mut self, text: &str) -> Result<HashMap<String, Vec<Entry>>> {
        let mut blocks: HashMap<String, Vec<Entry>> = HashMap::new();
        let mut open: Option<(String, usize)> = None;
        let unclosed = |(name, line): (String, usize)| {
            let cause = format!("`begin {name}` has no `end {name}`; the file may be truncated");
            at_line(line, cause)
        };
        for entry in entries(text) {
            let (keyword, rest) = split_word(&entry.text);
            let words = rest.split(|c: char| c.is_whitespace() || c == '_');
            let name = words
                .filter(|w| !w.is_empty())
                .collect::<Vec<_>>()
                .join(" ");
            match (keyword, open.take()) {
                ("begin" | "end", None) if name == "model" => {}
                ("begin", None) => {
                    blocks.entry(name.clone()).or_default();
                    open = Some((name, entry.line));
                }
                ("end", Some((block, _))) if block == name => {}
                ("begin" | "end", Some(block)) => return Err(unclosed(block)),
                (_, Some(block)) => {
                    blocks.entry(block.0.clone()).or_default().push(entry);
                    open = Some(block);
                }
                (_, None) => match entry.text.split_once('(').map(|(action, _)| action.trim()) {
                    Some("version" | "substanceUnits" | "setOption") => {}
                    Some(action) => self.model.note(format!("the action `{action}` is not run")),
                    None => return Err(at_line(entry.line, "expected `begin` and a block's name")),
                },
            }
        }
        open.map_or(Ok(blocks), |block| Err(unclosed(block)))
    }

    fn parameter(&mut self, entry: &Entry) -> Result<()> {
        let (name, value) = entry.definition()?;
        let quantity = Quantity::new(name, entry.line, Role::Parameter);
        self.model.declare(quantity.starting_at(Some(value)))
    }

    fn define(&mut self, name: &str, line: usize, formula: Tree) -> Result<()> {
        let mut quantity = Quantity::new(name, line, Role::Variable);
        quantity.rule = Some(Rule::Assignment(formula.at(line)));
        self.model.declare(quantity)
    }

    fn with_groups(&self, mut formula: Tree) -> Tree {
        formula.for_each_name(&mut |name| {
            if let Some(group) = self.groups.get(name) {
                name.clone_from(group)
            }
        });
        formula
    }

    fn function(&mut self, entry: &Entry) -> Result<()> {
        let (name, body) = entry.definition()?;
        self.define(
            name.trim_end_matches("()"),
            entry.line,
            self.with_groups(body),
        )
    }

    /// A `$` before the molecule, so after the compartment, holds the species fixed.
    fn declare_species(&mut self, entry: &Entry) -> Result<()> {
        let (pattern, amount) = split_word(entry.content());
        let freedom = match pattern.contains('$') {
            true => Freedom::Nothing,
            false => Freedom::Reactions,
        };
        let name = self.model.unused_name(&pattern.replace('$', ""));
        let position = (self.species.len() + 1).to_string();
        let index = entry.index().map_or(position, str::to_owned);
        if self.species.insert(index, name.clone()).is_some() {
            return Err(at_line(entry.line, "two species have this index"));
        }
        let role = Role::Species(Species {
            freedom,
            ..Species::default()
        });
        let quantity = Quantity::new(name, entry.line, role);
        self.model
            .declare(quantity.starting_at(Some(entry.formula(amount)?)))
    }

    /// A list such as `1,2*4`, in which 0 is nothing.
    fn members(&self, entry: &Entry, list: &str) -> Result<Vec<Participant>> {
        let items = list.split(',').map(str::trim);
        let member = |item: &str| {
            let (weight, index) = item.rsplit_once('*').unwrap_or(("1", item));
            let missing = || at_line(entry.line, format!("no species has the index `{index}`"));
            Ok(Participant {
                species: self.species.get(index).ok_or_else(missing)?.clone(),
                coefficient: entry.formula(weight)?,
            })
        };
        items
            .filter(|item| !matches!(*item, "" | "0"))
            .map(member)
            .collect()
    }

    fn group(&mut self, entry: &Entry) -> Result<()> {
        let (name, list) = split_word(entry.content());
        let members = self.members(entry, list)?.into_iter();
        let terms = members.map(|member| member.coefficient * Tree::Name(member.species));
        let own = self.model.unused_name(name);
        // A formula can name a group, but never a species.
        if self.species.values().any(|species| species == name) {
            self.groups.insert(name.to_owned(), own.clone());
        }
        self.define(&own, entry.line, Operator::Plus.of(terms))
    }

    fn reaction(&mut self, entry: &Entry) -> Result<()> {
        let (index, rest) = split_word(&entry.text);
        let (reactants, rest) = split_word(rest);
        let (products, law) = split_word(rest);
        let reactants = self.members(entry, reactants)?;
        let amounts = reactants.iter().map(|r| Tree::name(&r.species));
        let rate = rate(entry, law, amounts.collect(), &|text| {
            Ok(self.with_groups(entry.formula(text)?))
        })?;
        self.model.reactions.push(Reaction {
            is_fast: false,
            name: format!("reaction {index}"),
            line: entry.line,
            reactants,
            products: self.members(entry, products)?,
            rate: Some(rate.at(entry.line)),
        });
        Ok(())
    }
}

fn rate(
    entry: &Entry,
    law: &str,
    amounts: Vec<Tree>,
    formula: &dyn Fn(&str) -> Result<Tree>,
) -> Result<Tree> {
    let product = |factors: &[Tree]| Operator::Times.of(factors.iter().cloned());
    let (head, rest) = split_word(law);
    let (factor, kind) = head.rsplit_once('*').unwrap_or(("1", head));
    if rest.is_empty() || !matches!(kind, "Ele" | "Sat" | "MM" | "Hill") {
        return Ok(formula(law)? * product(&amounts));
    }
    let constants = rest.split_whitespace().map(formula);
    let constants = constants.collect::<Result<Vec<_>>>()?;
    let shape = match (kind, &constants[1..], amounts.as_slice()) {
        ("Ele", [], _) => product(&amounts),
        ("Sat", [], _) => 1.into(),
        ("Sat", halves, _) if halves.len() <= amounts.len() => {
            let sums = halves
                .iter()
                .zip(&amounts)
                .map(|(k, x)| k.clone() + x.clone());
            product(&amounts) / Operator::Times.of(sums)
        }
        ("Hill", [half, exponent], [first, others @ ..]) => {
            let raised = |base: &Tree| base.clone().power(exponent.clone());
            product(others) * raised(first) / (raised(half) + raised(first))
        }
        // The substrate that is free, when the enzyme binds a good part of it.
        ("MM", [half], [substrate, enzymes @ ..]) => {
            let enzyme = Operator::Plus.of(enzymes.iter().cloned());
            let excess = substrate.clone() - half.clone() - enzyme.clone();
            let square = excess.clone().power(2) + substrate.clone() * half.clone() * 4;
            let free = (excess + square.power(Rational::new(1, 2))) / 2;
            enzyme * free.clone() / (half.clone() + free)
        }
        _ => {
            let cause = format!("`{kind}` does not fit these constants and reactants");
            return Err(at_line(entry.line, cause));
        }
    };
    Ok(formula(factor)? * constants[0].clone() * shape)
}
