//! Tokens, as far as they can be told without context.

use logos::{Lexer, Logos};

use super::ast::{Direction, Heading};
use crate::algebra::arith::Comparison;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Unreadable {
    #[default]
    Character,
    OpenString,
    OpenName,
}

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(error = Unreadable)]
#[logos(skip r"[ \t\r\n\f\u{a0}\u{feff}]+")]
pub enum Token<'a> {
    #[token("#", |lexer| { take_until(lexer, &['\n']); })]
    Comment,
    #[regex(r"\.?[0-9]", number)]
    Number(&'a str),
    /// With its backquotes, if it has them.
    #[regex(r"[A-Za-z_]", identifier)]
    #[regex(r"[^\x00-\x7f]", identifier, priority = 0)]
    #[token("`", backquoted)]
    Name(&'a str),
    /// Without its quotes, and not yet unescaped.
    #[token("\"", string)]
    String(&'a str),
    #[token("?", |lexer| take_until(lexer, &['\n', ';']).trim().trim_end_matches(':'))]
    Help(&'a str),
    #[regex("%{1,3}", |lexer| lexer.slice().len())]
    Ditto(usize),
    #[regex("=>|→|⟶", |_| Direction::Irreversible)]
    #[regex("<->|<=>|⇌|⇄|↔", |_| Direction::Reversible)]
    Reaction(Direction),
    #[token("=", |_| Comparison::Equal)]
    #[regex("<>|≠", |_| Comparison::NotEqual)]
    #[token("<", |_| Comparison::Less)]
    #[regex("<=|≤", |_| Comparison::LessOrEqual)]
    #[token(">", |_| Comparison::Greater)]
    #[regex(">=|≥", |_| Comparison::GreaterOrEqual)]
    Comparison(Comparison),
    #[token("(")]
    OpenParenthesis,
    #[token(")")]
    CloseParenthesis,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    #[token("'")]
    Prime,
    #[token(";")]
    Semicolon,
    #[token(":")]
    Colon,
    #[token(",")]
    Comma,
    #[token(":=")]
    Assign,
    #[token("::")]
    DoubleColon,
    #[token("->")]
    Arrow,
    #[token(".")]
    Dot,
    #[token("..")]
    Dots,
    #[token("$")]
    Dollar,
    #[token("!")]
    Bang,
    #[token("+")]
    Plus,
    #[regex("-|−")]
    Dash,
    #[regex(r"\*|&\*|×|·")]
    Star,
    #[token("/")]
    Slash,
    #[regex(r"\^|\*\*")]
    Caret,

    // Keywords are read as names and then looked up in `KEYWORDS`.
    Mod,
    Union,
    Intersect,
    Minus,
    And,
    Or,
    Not,
    Implies,
    If,
    Then,
    Elif,
    Else,
    Fi,
    For,
    From,
    To,
    By,
    In,
    While,
    Do,
    Od,
    Break,
    Next,
    Return,
    Error,
    Proc,
    Local,
    Global,
    Option,
    Try,
    Catch,
    Finally,
    End,
    Read,
    Save,
    Restart,
    Quit,
    Network,

    // These only `Tokens` makes.
    OpenQuote,
    CloseQuote,
    Heading(Heading),
}

pub const KEYWORDS: &[(&str, Token<'static>)] = &[
    ("and", Token::And),
    ("break", Token::Break),
    ("by", Token::By),
    ("catch", Token::Catch),
    ("do", Token::Do),
    ("elif", Token::Elif),
    ("else", Token::Else),
    ("end", Token::End),
    ("error", Token::Error),
    ("fi", Token::Fi),
    ("finally", Token::Finally),
    ("for", Token::For),
    ("from", Token::From),
    ("global", Token::Global),
    ("if", Token::If),
    ("implies", Token::Implies),
    ("in", Token::In),
    ("intersect", Token::Intersect),
    ("local", Token::Local),
    ("minus", Token::Minus),
    ("mod", Token::Mod),
    ("network", Token::Network),
    ("next", Token::Next),
    ("not", Token::Not),
    ("od", Token::Od),
    ("option", Token::Option),
    ("or", Token::Or),
    ("proc", Token::Proc),
    ("quit", Token::Quit),
    ("read", Token::Read),
    ("restart", Token::Restart),
    ("return", Token::Return),
    ("save", Token::Save),
    ("then", Token::Then),
    ("to", Token::To),
    ("try", Token::Try),
    ("union", Token::Union),
    ("while", Token::While),
];

pub fn keyword(word: &str) -> Option<Token<'static>> {
    let position = KEYWORDS.binary_search_by_key(&word, |entry| entry.0).ok()?;
    Some(KEYWORDS[position].1)
}

pub fn continues_name(character: char) -> bool {
    // Superscripts count as digits in Unicode, but `x²` must not pass for a name.
    let superscript = matches!(character, '¹' | '²' | '³' | '⁰' | '⁴'..='⁹');
    (character.is_alphanumeric() && !superscript) || character == '_'
}

type Scanner<'a> = Lexer<'a, Token<'a>>;

fn take_until<'a>(lexer: &mut Scanner<'a>, stops: &[char]) -> &'a str {
    let rest = lexer.remainder();
    let length = rest.find(stops).unwrap_or(rest.len());
    lexer.bump(length);
    &rest[..length]
}

fn identifier<'a>(lexer: &mut Scanner<'a>) -> Result<&'a str, Unreadable> {
    if !lexer
        .slice()
        .starts_with(|first: char| first.is_alphabetic() || first == '_')
    {
        return Err(Unreadable::Character);
    }
    let rest = lexer.remainder();
    lexer.bump(
        rest.find(|next| !continues_name(next))
            .unwrap_or(rest.len()),
    );
    Ok(lexer.slice())
}

/// A doubled backquote stands for one.
fn backquoted<'a>(lexer: &mut Scanner<'a>) -> Result<&'a str, Unreadable> {
    loop {
        take_until(lexer, &['`']);
        match lexer.remainder().as_bytes() {
            [] => return Err(Unreadable::OpenName),
            [b'`', b'`', ..] => lexer.bump(2),
            _ => {
                lexer.bump(1);
                return Ok(lexer.slice());
            }
        }
    }
}

fn string<'a>(lexer: &mut Scanner<'a>) -> Result<&'a str, Unreadable> {
    loop {
        take_until(lexer, &['"', '\\', '\n']);
        match lexer.remainder().as_bytes() {
            [b'"', ..] => {
                let text = &lexer.slice()[1..];
                lexer.bump(1);
                return Ok(text);
            }
            [b'\\', b'"' | b'\\', ..] => lexer.bump(2),
            [b'\\', ..] => lexer.bump(1),
            _ => return Err(Unreadable::OpenString),
        }
    }
}

/// Reads on from the first digit. The dots of `1..2` are left alone, and so is the `E` of `2E`.
fn number<'a>(lexer: &mut Scanner<'a>) -> &'a str {
    let rest = lexer.remainder().as_bytes();
    let skip_digits = |from: usize| {
        from + rest[from..]
            .iter()
            .take_while(|byte| byte.is_ascii_digit())
            .count()
    };
    let mut end = skip_digits(0);
    if !lexer.slice().starts_with('.')
        && rest.get(end) == Some(&b'.')
        && rest.get(end + 1) != Some(&b'.')
    {
        end = skip_digits(end + 1);
    }
    match rest[end..] {
        [b'e' | b'E', b'0'..=b'9', ..] => end = skip_digits(end + 1),
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => end = skip_digits(end + 2),
        _ => {}
    }
    lexer.bump(end);
    lexer.slice()
}

/// The tokens of a text with their byte ranges, comments included and keywords still as names.
pub fn scan(text: &str) -> Scan<'_> {
    Scan { text, position: 0 }
}

#[derive(Clone)]
pub struct Scan<'a> {
    text: &'a str,
    pub position: usize,
}

impl<'a> Iterator for Scan<'a> {
    type Item = (Result<Token<'a>, Unreadable>, std::ops::Range<usize>);

    fn next(&mut self) -> Option<Self::Item> {
        let mut lexer = Token::lexer(self.text);
        lexer.bump(self.position);
        let (mut token, mut range) = (lexer.next()?, lexer.span());
        if token == Err(Unreadable::OpenString) && is_ditto(self.text, range.start) {
            (token, range) = (Ok(Token::Ditto(1)), range.start..range.start + 1);
        }
        self.position = range.end;
        Some((token, range))
    }
}

/// Maple V's `"`: alone on its line, and before `)`, `,` or `;`.
fn is_ditto(text: &str, quote: usize) -> bool {
    let (before, after) = (&text[..quote], &text[quote + 1..]);
    let line_so_far = before.rsplit('\n').next().unwrap_or(before);
    !line_so_far.contains('"')
        && after
            .trim_start_matches([' ', '\t'])
            .starts_with([')', ',', ';'])
}

/// The same program on one line, without its comments.
pub fn on_one_line(text: &str) -> String {
    let (mut line, mut last_end) = (String::new(), 0);
    for (token, range) in scan(text).filter(|(token, _)| *token != Ok(Token::Comment)) {
        if range.start > last_end && !line.is_empty() {
            line.push(' ');
        }
        last_end = range.end;
        line.push_str(if token == Ok(Token::Ditto(1)) {
            "%"
        } else {
            &text[range]
        });
    }
    line
}
