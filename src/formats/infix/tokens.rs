//! The tokens of Antimony, which also cover the formulas of every other format.

use std::collections::VecDeque;
use std::fmt;

use crate::algebra::arith::Rational;
use crate::control::{Error, Result};
use crate::formats::text::at_line;

/// Longer marks come first, so that the first match is the right one.
const MARKS: [&str; 35] = [
    "<=>", "<->", "->", "=>", ":=", "==", "!=", "~=", "<=", ">=", "&&", "||", "**", "+", "-", "*",
    "/", "^", "%", "(", ")", "{", "}", "[", "]", ",", ";", ":", "=", "<", ">", "!", "$", "|", ".",
];

#[derive(Clone, Debug, PartialEq)]
pub enum Token {
    Number(Rational),
    /// It may hold dots, as in `submodel.name`.
    Name(String),
    Text(String),
    Mark(&'static str),
    /// What begins no token.
    Stray(char),
    LineEnd,
    End,
}

impl fmt::Display for Token {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(_) => f.write_str("a number"),
            Self::Name(name) => write!(f, "`{name}`"),
            Self::Text(_) => f.write_str("a quoted text"),
            Self::Mark(mark) => write!(f, "`{mark}`"),
            Self::Stray(letter) => write!(f, "`{}`", letter.escape_debug()),
            Self::LineEnd => f.write_str("the end of the line"),
            Self::End => f.write_str("the end of the text"),
        }
    }
}

/// Tokens with their lines, and a place among them.
#[derive(Clone)]
pub struct Tokens<'a> {
    /// Never empty.
    items: VecDeque<(Token, usize)>,
    /// What is not yet scanned, and its line.
    rest: &'a str,
    line: usize,
}

impl<'a> Tokens<'a> {
    pub fn new(mut text: &'a str, mut line: usize) -> Result<Self> {
        let mut items = VecDeque::new();
        while !text.is_empty() {
            let (token, length) = scan(text).map_err(|error| at_line(line, error))?;
            items.extend(token.map(|token| (token, line)));
            line += text[..length].matches('\n').count();
            text = &text[length..];
        }
        items.push_back((Token::End, items.back().map_or(line, |last| last.1)));
        Ok(Self {
            items,
            rest: text,
            line,
        })
    }

    /// One token at a time, for a text that may be huge or go on as prose. Line ends are space, and a
    /// name may end in an index, as `x[3]` does.
    pub fn streamed(rest: &'a str, line: usize) -> Self {
        let items = [(Token::End, line)].into();
        let mut tokens = Self { items, rest, line };
        tokens.advance();
        tokens
    }

    fn scan_next(&mut self) {
        while let Some(first) = self.rest.chars().next() {
            let (token, length) = match indexed_name_length(self.rest) {
                0 => scan(self.rest).unwrap_or((Some(Token::Stray(first)), first.len_utf8())),
                length => (Some(Token::Name(self.rest[..length].to_owned())), length),
            };
            self.line += self.rest[..length].matches('\n').count();
            self.rest = &self.rest[length..];
            if let Some(token) = token.filter(|token| *token != Token::LineEnd) {
                self.items[0] = (token, self.line);
                return;
            }
        }
        self.items[0].0 = Token::End;
    }

    pub fn ahead(&self, distance: usize) -> &Token {
        &self.items[distance.min(self.items.len() - 1)].0
    }

    pub fn peek(&self) -> &Token {
        self.ahead(0)
    }

    pub fn line(&self) -> usize {
        self.items[0].1
    }

    pub fn advance(&mut self) {
        match self.items.len() {
            1 => self.scan_next(),
            _ => drop(self.items.pop_front()),
        }
    }

    /// Whether the token so far ahead is that mark or word.
    pub fn has(&self, distance: usize, spelling: &str) -> bool {
        match self.ahead(distance) {
            Token::Mark(mark) => *mark == spelling,
            Token::Name(name) => name == spelling,
            _ => false,
        }
    }

    pub fn eat(&mut self, spelling: &str) -> bool {
        let found = self.has(0, spelling);
        if found {
            self.advance();
        }
        found
    }

    pub fn expect(&mut self, spelling: &str) -> Result<()> {
        match self.eat(spelling) {
            true => Ok(()),
            false => Err(self.expected(&format!("`{spelling}`"))),
        }
    }

    pub fn name(&mut self) -> Result<String> {
        let Token::Name(name) = self.peek().clone() else {
            return Err(self.expected("a name"));
        };
        self.advance();
        Ok(name)
    }

    pub fn skip_line_ends(&mut self) {
        while *self.peek() == Token::LineEnd {
            self.advance();
        }
    }

    pub fn error(&self, cause: impl fmt::Display) -> Error {
        at_line(self.line(), cause)
    }

    pub fn expected(&self, wanted: &str) -> Error {
        self.error(format!("expected {wanted}, but found {}", self.peek()))
    }
}

/// The token that starts `text`, or None for space and comments, and its length in bytes.
fn scan(text: &str) -> Result<(Option<Token>, usize)> {
    let line_length = || text.find('\n').unwrap_or(text.len());
    let enclosed = |open: &str, close: &str, what: &str| {
        let inside = &text[open.len()..];
        let end = inside.find(close);
        let end = end.ok_or_else(|| Error::invalid(format!("this {what} is never closed")))?;
        Ok::<_, Error>((inside[..end].to_owned(), open.len() + end + close.len()))
    };
    let quoted = |open, close| {
        enclosed(open, close, "quoted text").map(|(inside, n)| (Some(Token::Text(inside)), n))
    };
    let mut letters = text.chars();
    let (first, second) = (letters.next().unwrap_or(' '), letters.next());
    let mark = |mark| Ok((Some(Token::Mark(mark)), first.len_utf8()));
    match (first, second) {
        ('\n', _) => Ok((Some(Token::LineEnd), 1)),
        ('#', _) | ('/', Some('/')) => Ok((None, line_length())),
        ('/', Some('*')) => Ok((None, enclosed("/*", "*/", "comment")?.1)),
        ('\\', _) if text[1..line_length()].trim().is_empty() => {
            Ok((None, text.len().min(line_length() + 1)))
        }
        ('"', _) => quoted("\"", "\""),
        ('“', _) => quoted("“", "”"),
        ('`', _) if text.starts_with("```") => quoted("```", "```"),
        // What word processors and PDFs make of these marks.
        ('\'' | '’' | '′', _) => mark("'"),
        ('−' | '–', _) => mark("-"),
        ('→', _) => mark("->"),
        ('0'..='9', _) | ('.', Some('0'..='9')) => {
            let length = number_length(text.as_bytes());
            Ok((Some(Token::Number(text[..length].parse()?)), length))
        }
        _ if first.is_whitespace() || first == '\u{200b}' => Ok((None, first.len_utf8())),
        _ if starts_name(first) => {
            let length = name_length(text);
            Ok((Some(Token::Name(text[..length].to_owned())), length))
        }
        _ => match MARKS.iter().find(|mark| text.starts_with(**mark)) {
            Some(mark) => Ok((Some(Token::Mark(mark)), mark.len())),
            None => Err(Error::invalid(format!("unexpected character {first:?}"))),
        },
    }
}

fn starts_name(letter: char) -> bool {
    letter.is_alphabetic() || letter == '_'
}

fn name_length(text: &str) -> usize {
    let ends_name = |&(offset, letter): &(usize, char)| match letter {
        '.' => !text[offset + 1..].starts_with(starts_name),
        _ => !letter.is_alphanumeric() && letter != '_',
    };
    let end = text.char_indices().find(ends_name);
    end.map_or(text.len(), |(offset, _)| offset)
}

/// Of the name that the text begins with: letters, digits, underscores and an index in square brackets.
pub fn indexed_name_length(text: &str) -> usize {
    if !text.starts_with(starts_name) {
        return 0;
    }
    let rest = text.trim_start_matches(|next: char| next.is_alphanumeric() || next == '_');
    let after_index = rest.strip_prefix('[').and_then(|index| {
        let end = index.trim_start_matches(|next: char| next.is_ascii_digit());
        end.strip_prefix(']').filter(|_| end.len() < index.len())
    });
    text.len() - after_index.unwrap_or(rest).len()
}

/// In `2E` the letter is a species, and in `2E3` an exponent.
fn number_length(text: &[u8]) -> usize {
    let digits = |from: usize| {
        from + text[from..]
            .iter()
            .take_while(|b| b.is_ascii_digit())
            .count()
    };
    let mut end = digits(0);
    if text.get(end) == Some(&b'.') {
        end = digits(end + 1);
    }
    match text[end..] {
        [b'e' | b'E', b'0'..=b'9', ..] => digits(end + 1),
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => digits(end + 2),
        _ => end,
    }
}
