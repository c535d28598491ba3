//! Settles the tokens that depend on context, by following which brackets and blocks are open.

use super::ast::{Direction, Heading};
use super::lexer::{Scan, Token, Unreadable, keyword, scan};
use super::{MAX_NESTING, Span, SyntaxError};
use crate::control::checkpoint;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Context {
    Bracket,
    Quote,
    If,
    Do,
    Proc,
    Try,
    /// In a network, before a line's first `,` or `=`: here `2 Z` is a product.
    Complexes,
    /// In a network, in the rest of a line.
    Constants,
}

pub struct Tokens<'a> {
    text: &'a str,
    scan: Scan<'a>,
    open: Vec<(Context, Span)>,
    previous: Option<(Token<'a>, Span)>,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str) -> Self {
        Self {
            text,
            scan: scan(text),
            open: Vec::new(),
            previous: None,
        }
    }

    fn context(&self) -> Option<Context> {
        self.open.last().map(|entry| entry.0)
    }

    fn previous(&self) -> Option<Token<'a>> {
        self.previous.map(|entry| entry.0)
    }

    fn read(&mut self) -> Result<Option<(Token<'a>, Span)>, SyntaxError> {
        if let Some((Token::Help(_), span)) = self.previous {
            return Ok(Some((Token::Semicolon, Span::new(span.end, span.end))));
        }
        let Some((token, range)) = self.scan.find(|(token, _)| *token != Ok(Token::Comment)) else {
            return match self.open.pop() {
                Some((_, span)) => Err(SyntaxError::never_closed(span, self.text)),
                None => Ok(None),
            };
        };
        let mut span = Span::from(range);
        let token =
            token.map_err(|cause: Unreadable| SyntaxError::unreadable(cause, span, self.text))?;
        let in_network = matches!(
            self.context(),
            Some(Context::Complexes | Context::Constants)
        );
        let token = match token {
            Token::Name(word)
                if !matches!(self.previous(), Some(Token::Dot | Token::DoubleColon)) =>
            {
                self.word(word, &mut span)
            }
            Token::Number(digits) if self.context() == Some(Context::Complexes) => {
                self.coefficient(digits, &mut span)
            }
            Token::Arrow if in_network => Token::Reaction(Direction::Irreversible),
            Token::Prime => self.apostrophe(span),
            other => other,
        };
        Ok(Some((token, span)))
    }

    fn word(&mut self, word: &'a str, span: &mut Span) -> Token<'a> {
        match keyword(word) {
            Some(Token::End) => self.closer(span),
            Some(Token::Network) if self.is_before_closer() => Token::Name(word),
            Some(token) => token,
            None if self.context() == Some(Context::Complexes) => self.network_word(word, span),
            None => self.old_spelling(word).unwrap_or(Token::Name(word)),
        }
    }

    /// Maple V's `RETURN(e)`, `ERROR(text)` and `options remember`.
    fn old_spelling(&self, word: &str) -> Option<Token<'a>> {
        let (token, follower) = match word {
            "RETURN" => (Token::Return, Token::OpenParenthesis),
            "ERROR" => (Token::Error, Token::OpenParenthesis),
            "options" => (Token::Option, Token::Name("remember")),
            _ => return None,
        };
        (self.scan.clone().next()?.0 == Ok(follower)).then_some(token)
    }

    /// No block starts so: in `type(N, network)` the word is a name.
    fn is_before_closer(&self) -> bool {
        matches!(
            self.scan.clone().next(),
            Some((
                Ok(Token::CloseParenthesis
                    | Token::CloseBracket
                    | Token::CloseBrace
                    | Token::Comma),
                _
            ))
        )
    }

    /// `end`, with the word after it if that names the open block.
    fn closer(&mut self, span: &mut Span) -> Token<'a> {
        let mut ahead = self.scan.clone();
        let Some((Ok(Token::Name(word)), range)) = ahead.next() else {
            return Token::End;
        };
        let token = match (self.context(), word) {
            (Some(Context::If), "if") => Token::Fi,
            (Some(Context::Do), "do") => Token::Od,
            (Some(Context::Proc), "proc") | (Some(Context::Try), "try") => Token::End,
            (Some(Context::Complexes | Context::Constants), "network") => Token::End,
            _ => return Token::End,
        };
        self.scan = ahead;
        *span = span.to(range.into());
        token
    }

    fn network_word(&mut self, word: &'a str, span: &mut Span) -> Token<'a> {
        let starts_list = || match self.scan.clone().next() {
            Some((Ok(Token::Name(next)), _)) => keyword(next).is_none(),
            next => matches!(next, Some((Ok(Token::String(_)), _))),
        };
        match (self.previous(), Heading::from_word(word)) {
            (Some(Token::Network | Token::Semicolon | Token::Colon), Some(heading))
                if starts_list() =>
            {
                Token::Heading(heading)
            }
            (Some(Token::Number(_) | Token::Name(_) | Token::CloseParenthesis), _) => {
                self.scan.position = span.start as usize;
                span.end = span.start;
                Token::Star
            }
            _ => Token::Name(word),
        }
    }

    /// In `2E1 -> X` the `E1` is a species; in `2e1 A` and `2e1*A` it is an exponent.
    fn coefficient(&mut self, digits: &'a str, span: &mut Span) -> Token<'a> {
        let Some(letter) = digits.find(['e', 'E']) else {
            return Token::Number(digits);
        };
        match self.scan.clone().next() {
            Some((Ok(Token::Star), _)) => Token::Number(digits),
            Some((Ok(Token::Name(word)), range))
                if range.start > span.end as usize && keyword(word).is_none() =>
            {
                Token::Number(digits)
            }
            _ => {
                span.end = span.start + letter as u32;
                self.scan.position = span.end as usize;
                Token::Number(&digits[..letter])
            }
        }
    }

    /// Directly after a name `'` is a prime, unless it is the last one and a quote is open.
    fn apostrophe(&self, span: Span) -> Token<'a> {
        let attached = matches!(
            self.previous,
            Some((Token::Name(_) | Token::CloseBracket | Token::CloseParenthesis | Token::Prime, last)) if last.end == span.start
        );
        let more_follow = self.text[span.end as usize..].starts_with('\'');
        match self.context() {
            Some(Context::Quote) if !(attached && more_follow) => Token::CloseQuote,
            _ if attached => Token::Prime,
            _ => Token::OpenQuote,
        }
    }

    /// Keeps `open` up to date. A closer that does not match is left for the parser to refuse.
    fn follow(&mut self, token: Token, span: Span) -> Result<(), SyntaxError> {
        let opened = match token {
            Token::OpenParenthesis | Token::OpenBracket | Token::OpenBrace => Context::Bracket,
            Token::OpenQuote => Context::Quote,
            Token::If => Context::If,
            Token::Do => Context::Do,
            Token::Proc => Context::Proc,
            Token::Try => Context::Try,
            Token::Network => Context::Complexes,
            Token::CloseParenthesis
            | Token::CloseBracket
            | Token::CloseBrace
            | Token::CloseQuote
            | Token::Fi
            | Token::Od
            | Token::End => {
                self.open.pop();
                return Ok(());
            }
            _ => {
                if let Some((part @ (Context::Complexes | Context::Constants), _)) =
                    self.open.last_mut()
                {
                    match token {
                        Token::Semicolon | Token::Colon => *part = Context::Complexes,
                        Token::Comma | Token::Comparison(_) | Token::Heading(_) => {
                            *part = Context::Constants
                        }
                        _ => {}
                    }
                }
                return Ok(());
            }
        };
        if self.open.len() >= MAX_NESTING {
            return Err(SyntaxError::too_deep(span));
        }
        self.open.push((opened, span));
        Ok(())
    }
}

impl<'a> Iterator for Tokens<'a> {
    type Item = Result<(u32, Token<'a>, u32), SyntaxError>;

    fn next(&mut self) -> Option<Self::Item> {
        checkpoint();
        let next = self.read().transpose()?;
        Some(next.and_then(|(token, span)| {
            self.follow(token, span)?;
            self.previous = Some((token, span));
            Ok((span.start, token, span.end))
        }))
    }
}
