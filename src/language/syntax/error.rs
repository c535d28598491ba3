//! Syntax errors, in the words of someone who knows the usual slips.

use lalrpop_util::ParseError;

use super::lexer::{Token, Unreadable, keyword};
use super::{MAX_NESTING, Span};

/// The tokens worth naming when they are expected; operators always are, so they say nothing.
const TELLING: &[&str] = &[")", "]", "}", "'", "then", "do", "fi", "od", "end", ";"];

/// A longer token is cut short in messages.
const SHOWN_CHARACTERS: usize = 24;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    pub message: String,
    pub span: Span,
    pub hint: Option<String>,
    /// More text could mend it, so a prompt should ask for another line.
    pub incomplete: bool,
}

impl SyntaxError {
    pub(super) fn new(message: impl Into<String>, span: Span) -> Self {
        Self {
            message: message.into(),
            span,
            hint: None,
            incomplete: false,
        }
    }

    fn unfinished(message: String, span: Span) -> Self {
        Self {
            incomplete: true,
            ..Self::new(message, span)
        }
    }

    pub(super) fn too_deep(span: Span) -> Self {
        Self::new(
            format!("this is nested more than {MAX_NESTING} levels deep"),
            span,
        )
    }

    pub(super) fn never_closed(opener: Span, text: &str) -> Self {
        Self::unfinished(
            format!("this `{}` is never closed", &text[opener.range()]),
            opener,
        )
    }

    pub(super) fn unreadable(cause: Unreadable, span: Span, text: &str) -> Self {
        let first = text[span.start as usize..]
            .chars()
            .next()
            .unwrap_or_default();
        let span = Span::new(span.start, span.start + first.len_utf8() as u32);
        let message = match cause {
            Unreadable::OpenString => "this string is not closed on its line".into(),
            Unreadable::OpenName => "this backquote is never closed".into(),
            Unreadable::Character => format!("unexpected character `{}`", first.escape_debug()),
        };
        let hint = match first {
            '&' | '|' => Some("conditions are joined with `and` and `or`"),
            '“' | '”' => Some("strings go between plain double quotes"),
            '¹' | '²' | '³' | '⁰' | '⁴'..='⁹' => Some("powers are written `x^2`"),
            _ => None,
        };
        Self {
            hint: hint.map(String::from),
            ..Self::new(message, span)
        }
    }

    pub(super) fn explain(error: ParseError<u32, Token, Self>, text: &str) -> Self {
        match error {
            ParseError::User { error } => error,
            ParseError::UnrecognizedEof { location, expected } => Self::unfinished(
                format!("the input ends too soon{}", expectation(&expected)),
                Span::new(location, location),
            ),
            ParseError::InvalidToken { location } => {
                Self::new("unreadable input", Span::new(location, location))
            }
            ParseError::ExtraToken { token } => Self::unexpected(token, &[], text),
            ParseError::UnrecognizedToken { token, expected } => {
                Self::unexpected(token, &expected, text)
            }
        }
    }

    fn unexpected((start, token, end): (u32, Token, u32), expected: &[String], text: &str) -> Self {
        let span = Span::new(start, end);
        let shown: String = text[span.range()].chars().take(SHOWN_CHARACTERS).collect();
        let message = format!("unexpected `{shown}`{}", expectation(expected));
        Self {
            hint: hint(token, span, expected, text),
            ..Self::new(message, span)
        }
    }
}

fn expects(expected: &[String], token: &str) -> bool {
    expected.iter().any(|one| one.trim_matches('"') == token)
}

fn expectation(expected: &[String]) -> String {
    let wanted = if expects(expected, "number") {
        "an expression".into()
    } else if expects(expected, "name") {
        "a name".into()
    } else if expects(expected, "reaction") {
        "`->`, `<->` or `=`".into()
    } else {
        let telling = TELLING.iter().filter(|token| expects(expected, token));
        telling
            .map(|token| format!("`{token}`"))
            .collect::<Vec<_>>()
            .join(" or ")
    };
    if wanted.is_empty() {
        wanted
    } else {
        format!("; expected {wanted}")
    }
}

fn hint(token: Token, span: Span, expected: &[String], text: &str) -> Option<String> {
    let (before, word, after) = (
        &text[..span.start as usize],
        &text[span.range()],
        &text[span.end as usize..],
    );
    let gap = &before[before.trim_end().len()..];
    let after_operand = expects(expected, "*");
    let advice = match token {
        Token::Comparison(_) if before.ends_with('=') => "equality is written `=`",
        Token::Comparison(_) if expects(expected, "and") => "join two comparisons with `and`",
        Token::Reaction(_)
            if expects(expected, ";") && expects(expected, "end") && !expects(expected, ":=") =>
        {
            "is a `;` missing after the step before?"
        }
        Token::Reaction(_) => "reactions go between `network` and `end`",
        Token::Arrow => {
            "a function is `x -> e` or `(x, y) -> e`; reactions go between `network` and `end`"
        }
        Token::Slash if before.ends_with('/') || after.starts_with('/') => {
            "comments start with `#`"
        }
        _ if gap.contains('\n') && after_operand && expects(expected, ";") => {
            "is a `;` missing at the end of the line before?"
        }
        Token::Name(_) | Token::Number(_) if after_operand => "a product needs `*`, as in `2*x`",
        _ if keyword(word).is_some()
            && expects(expected, "name")
            && !matches!(token, Token::End | Token::Fi | Token::Od) =>
        {
            return Some(format!(
                "`{word}` is a reserved word; between backquotes it is a name"
            ));
        }
        Token::Assign
            if before
                .split_whitespace()
                .next_back()
                .and_then(keyword)
                .is_some() =>
        {
            "a reserved word is a name only between backquotes"
        }
        _ => return None,
    };
    Some(advice.into())
}
