//! XML elements that know their lines. Prefixes mean nothing here: names are local.

use roxmltree::{Document, Node, ParsingOptions};

use crate::algebra::arith::Rational;
use crate::control::{Error, Result};
use crate::formats::model::{Operator, Tree};
use crate::formats::text::{at_line, line_of};

pub struct Xml<'a> {
    document: Document<'a>,
    first_line: usize,
    line_ends: Vec<usize>,
}

#[derive(Clone, Copy)]
pub struct Element<'a> {
    pub node: Node<'a, 'a>,
    xml: &'a Xml<'a>,
}

impl<'a> Xml<'a> {
    pub fn parse(whole: &'a str) -> Result<Self> {
        // XML forbids space before its declaration, but a pasted file often has some.
        let text = whole.trim_start();
        let first_line = line_of(whole, whole.len() - text.len());
        let options = ParsingOptions {
            allow_dtd: !text.contains("<!ENTITY"),
            ..ParsingOptions::default()
        };
        let document = Document::parse_with_options(text, options).map_err(|error| {
            use roxmltree::Error::{
                DtdDetected, NoRootNode, UnclosedRootNode, UnexpectedEndOfStream,
            };
            match error {
                DtdDetected => at_line(
                    line_of(whole, whole.find("<!ENTITY").unwrap_or(0)),
                    "the file declares XML entities, which elim does not expand",
                ),
                NoRootNode | UnclosedRootNode | UnexpectedEndOfStream => at_line(
                    line_of(whole, whole.trim_end().len()),
                    "the XML ends before its elements are closed; the file may be truncated",
                ),
                _ => {
                    let cause = error
                        .to_string()
                        .replace(&format!(" at {}", error.pos()), "");
                    let line = first_line + error.pos().row as usize - 1;
                    at_line(line, format!("malformed XML: {cause}"))
                }
            }
        })?;
        let line_ends = text.match_indices('\n').map(|(end, _)| end).collect();
        Ok(Self {
            document,
            first_line,
            line_ends,
        })
    }

    pub fn root(&'a self) -> Element<'a> {
        Element {
            node: self.document.root_element(),
            xml: self,
        }
    }
}

impl<'a> Element<'a> {
    pub fn name(self) -> &'a str {
        self.node.tag_name().name()
    }

    pub fn line(self) -> usize {
        let start = self.node.range().start;
        self.xml.first_line + self.xml.line_ends.partition_point(|&end| end < start)
    }

    pub fn error(self, cause: impl std::fmt::Display) -> Error {
        at_line(self.line(), cause)
    }

    /// The elements inside, but for commentary.
    pub fn children(self) -> impl Iterator<Item = Self> {
        let inside = self.node.children().filter(Node::is_element);
        inside
            .map(move |node| Self { node, ..self })
            .filter(|child| !matches!(child.name(), "notes" | "annotation" | "annotation-xml"))
    }

    pub fn ancestor(self, generations: usize) -> Option<Self> {
        self.node
            .ancestors()
            .nth(generations)
            .map(|node| Self { node, ..self })
    }

    pub fn child(self, name: &str) -> Option<Self> {
        self.children().find(|child| child.name() == name)
    }

    /// The members of the child `list`, if there is one.
    pub fn members(self, list: &'a str) -> impl Iterator<Item = Self> {
        let own = |list: Self| {
            list.children().filter(move |child| {
                child.node.tag_name().namespace() == list.node.tag_name().namespace()
            })
        };
        self.children()
            .filter(move |child| child.name() == list)
            .flat_map(own)
    }

    /// All the elements inside, in order, but for formulas and commentary.
    pub fn descendants(self) -> Vec<Self> {
        let (mut all, mut waiting) = (Vec::new(), vec![self]);
        while let Some(next) = waiting.pop() {
            let first = waiting.len();
            waiting.extend(next.children().filter(|child| child.name() != "math"));
            waiting[first..].reverse();
            all.push(next);
        }
        all.split_off(1)
    }

    /// An attribute with no prefix, or with the element's own.
    pub fn attribute(self, name: &str) -> Option<&'a str> {
        let own = self.node.tag_name().namespace();
        self.node
            .attributes()
            .find(|found| found.name() == name && [None, own].contains(&found.namespace()))
            .map(|found| found.value().trim())
            .filter(|value| !value.is_empty())
    }

    pub fn required(self, name: &str) -> Result<&'a str> {
        self.attribute(name)
            .ok_or_else(|| self.error(format!("<{}> lacks the attribute `{name}`", self.name())))
    }

    pub fn flag(self, name: &str) -> Result<Option<bool>> {
        match self.attribute(name).map(str::to_ascii_lowercase).as_deref() {
            None => Ok(None),
            Some("true" | "1") => Ok(Some(true)),
            Some("false" | "0") => Ok(Some(false)),
            Some(other) => Err(self.error(format!("`{name}` is `{other}`, not true or false"))),
        }
    }

    /// A numeric attribute. Not-a-number is how some programs write "no value".
    pub fn value(self, name: &str) -> Result<Option<Tree>> {
        self.attribute(name)
            .filter(|text| !text.eq_ignore_ascii_case("nan"))
            .map(|text| self.number(text))
            .transpose()
    }

    pub fn number(self, text: &str) -> Result<Tree> {
        let bare = text.trim_start_matches(['+', '-']).to_ascii_lowercase();
        if matches!(bare.as_str(), "inf" | "infinity" | "nan") {
            let size = if text.to_lowercase().contains("nan") {
                Operator::NotANumber
            } else {
                Operator::Infinity
            }
            .of([]);
            return Ok(if text.trim().starts_with('-') {
                -size
            } else {
                size
            });
        }
        let value: Rational = text.parse().map_err(|error| self.error(error))?;
        Ok(value.into())
    }

    /// The pieces of text between child elements; comments do not split them.
    pub fn texts(self) -> Vec<String> {
        let (mut pieces, mut piece) = (Vec::new(), String::new());
        for child in self.node.children() {
            if child.is_element() {
                pieces.push(std::mem::take(&mut piece));
            } else if child.is_text() {
                piece.push_str(child.text().unwrap_or_default().trim());
            }
        }
        pieces.push(piece);
        pieces
    }
}
