//! A YAML tree whose scalars stay text, so that a decimal is exact and the species `NO` is a name.
//!
//! An alias shares its anchor's node, so aliases cannot multiply the memory that a file takes.

use std::collections::HashMap;
use std::rc::Rc;

use saphyr_parser::{Event, Parser};

use crate::control::{Result, checkpoint};
use crate::formats::text::at_line;

/// Far deeper than any mechanism; aliases count with the depth of their anchors.
const MAX_DEPTH: usize = 100;

pub struct Node {
    pub content: Content,
    pub line: usize,
    height: usize,
}

pub enum Content {
    Scalar(String),
    Sequence(Vec<Rc<Node>>),
    /// Keys and values in turn.
    Mapping(Vec<Rc<Node>>),
}

impl Node {
    fn new(content: Content, line: usize) -> Self {
        Self {
            content,
            line,
            height: 0,
        }
    }

    pub fn text(&self) -> Option<&str> {
        match &self.content {
            Content::Scalar(text) => Some(text),
            _ => None,
        }
    }

    pub fn pairs(&self) -> impl Iterator<Item = (&str, &Rc<Node>)> {
        let items = match &self.content {
            Content::Mapping(items) => items.as_chunks().0,
            _ => &[],
        };
        items
            .iter()
            .map(|[key, value]| (key.text().unwrap_or_default(), value))
    }

    /// A key of the mapping, or of one that it merges with `<<`.
    pub fn get(&self, key: &str) -> Option<&Rc<Node>> {
        let own = |wanted| {
            self.pairs()
                .find(|pair| pair.0 == wanted)
                .map(|pair| pair.1)
        };
        own(key).or_else(|| own("<<")?.get(key))
    }
}

/// With every line of a bracketed list indented. Cantera's writers wrap lists further left than YAML allows.
fn with_indented_lists(text: &str) -> String {
    let (mut result, mut depth, mut margin, mut block) =
        (String::with_capacity(2 * text.len()), 0usize, 0, None);
    for line in text.split_inclusive('\n') {
        let indent = line.len() - line.trim_start_matches([' ', '-']).len();
        if depth > 0 {
            result.extend(std::iter::repeat_n(' ', margin));
        } else {
            margin = indent + 1;
        }
        result.push_str(line);
        if block.is_some_and(|outer| indent > outer || line.trim().is_empty()) {
            continue;
        }
        // A bracket or a quote counts only where a value can begin.
        let (mut quote, mut at_start, mut previous) = (None, true, ' ');
        for (place, letter) in line.char_indices() {
            match (quote, letter) {
                (Some(open), _) => {
                    quote = Some(open)
                        .filter(|_| letter != open || previous == '\\' || previous == open)
                }
                (_, '#') if previous == ' ' => break,
                (_, '"' | '\'') if at_start => quote = Some(letter),
                (_, '[' | '{') if at_start => depth += 1,
                (_, ']' | '}') => depth = depth.saturating_sub(1),
                _ => {}
            }
            let opens = matches!(letter, '[' | '{' | ',') && depth > 0
                || letter == ':' && line[place + 1..].starts_with([' ', '[', '{']);
            at_start = opens || at_start && matches!(letter, ' ' | '-');
            previous = letter;
        }
        block = (depth == 0
            && line
                .trim_end()
                .trim_end_matches(['-', '+'])
                .ends_with(['|', '>']))
        .then_some(indent);
    }
    result
}

/// The first document of the text.
pub fn parse(text: &str) -> Result<Rc<Node>> {
    // Text copied from a web page has no-break spaces, which YAML would take for letters.
    let text = text.replace('\u{a0}', " ");
    document(&text).or_else(|error| match with_indented_lists(&text) {
        indented if indented != text => document(&indented),
        _ => Err(error),
    })
}

fn document(text: &str) -> Result<Rc<Node>> {
    let mut anchors: HashMap<usize, Rc<Node>> = HashMap::new();
    let mut open: Vec<(Node, usize)> = Vec::new();
    for event in Parser::new_from_str(text) {
        checkpoint();
        let (event, span) = event.map_err(|error| {
            let last = text.lines().count();
            match error.marker().line() {
                line if line < last => at_line(line, format!("malformed YAML: {}", error.info())),
                _ => at_line(
                    last,
                    format!("malformed or truncated YAML: {}", error.info()),
                ),
            }
        })?;
        let line = span.start.line();
        let (node, anchor) = match event {
            Event::SequenceStart(anchor, _) => {
                open.push((Node::new(Content::Sequence(Vec::new()), line), anchor));
                continue;
            }
            Event::MappingStart(anchor, _) => {
                open.push((Node::new(Content::Mapping(Vec::new()), line), anchor));
                continue;
            }
            Event::SequenceEnd | Event::MappingEnd => match open.pop() {
                Some((node, anchor)) => (Rc::new(node), anchor),
                None => continue,
            },
            Event::Scalar(text, _, anchor, _) => (
                Rc::new(Node::new(Content::Scalar(text.into_owned()), line)),
                anchor,
            ),
            Event::Alias(anchor) => match anchors.get(&anchor) {
                Some(node) => (node.clone(), 0),
                None => return Err(at_line(line, "an alias stands inside its own anchor")),
            },
            _ => continue,
        };
        if node.height + open.len() > MAX_DEPTH {
            return Err(at_line(line, "the YAML is nested too deeply"));
        }
        // The parser numbers anchors from 1.
        if anchor != 0 {
            anchors.insert(anchor, node.clone());
        }
        let Some((parent, _)) = open.last_mut() else {
            return Ok(node);
        };
        parent.height = parent.height.max(node.height + 1);
        if let Content::Sequence(items) | Content::Mapping(items) = &mut parent.content {
            items.push(node);
        }
    }
    Err(at_line(1, "the file holds no YAML document"))
}
