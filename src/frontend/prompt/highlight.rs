//! Colours for the input, and the marking of the bracket at the cursor with its partner.

use colored::{ColoredString, Colorize};

use crate::language::syntax::lexer::{Token, Unreadable, keyword, scan};

/// The offsets of the brackets that pair up, and of the closing ones that do not.
#[derive(Default)]
struct Brackets {
    pairs: Vec<[usize; 2]>,
    stray: Vec<usize>,
}

fn brackets(line: &str) -> Brackets {
    let (mut found, mut open) = (Brackets::default(), Vec::new());
    for (token, range) in scan(line) {
        match token {
            Ok(Token::OpenParenthesis) => open.push((Token::CloseParenthesis, range.start)),
            Ok(Token::OpenBracket) => open.push((Token::CloseBracket, range.start)),
            Ok(Token::OpenBrace) => open.push((Token::CloseBrace, range.start)),
            Ok(closer @ (Token::CloseParenthesis | Token::CloseBracket | Token::CloseBrace)) => {
                match open.pop_if(|entry| entry.0 == closer) {
                    Some((_, start)) => found.pairs.push([start, range.start]),
                    None => found.stray.push(range.start),
                }
            }
            _ => {}
        }
    }
    found
}

pub fn highlighted(
    line: &str,
    cursor: Option<usize>,
    is_function: &dyn Fn(&str) -> bool,
) -> String {
    let Brackets { pairs, stray } = brackets(line);
    let pair_at = |offset: usize| pairs.iter().find(|pair| pair.contains(&offset));
    let marked =
        cursor.and_then(|cursor| pair_at(cursor).or_else(|| pair_at(cursor.checked_sub(1)?)));
    let (mut text, mut done) = (String::new(), 0);
    for (token, range) in scan(line) {
        let word = &line[range.clone()];
        let painted: ColoredString = match token {
            _ if marked.is_some_and(|pair| pair.contains(&range.start)) => word.bold().underline(),
            _ if stray.contains(&range.start) => word.red().bold(),
            Ok(Token::Name(name)) if keyword(name).is_some() => word.magenta(),
            Ok(Token::Name(name)) if line[range.end..].starts_with('(') && is_function(name) => {
                word.blue()
            }
            Ok(Token::Number(_)) => word.cyan(),
            Ok(Token::String(_)) | Err(Unreadable::OpenString) => word.green(),
            Ok(Token::Comment) => word.dimmed(),
            Ok(Token::Reaction(_) | Token::Arrow | Token::Help(_)) => word.yellow(),
            Err(Unreadable::Character) => word.red(),
            _ => word.normal(),
        };
        text += &format!("{}{painted}", &line[done..range.start]);
        done = range.end;
    }
    text + &line[done..]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn brackets_in_strings_and_comments_do_not_count() {
        let found = brackets("f([\")\"]) } # (");
        assert_eq!((found.pairs, found.stray), (vec![[2, 6], [1, 7]], vec![9]));
    }
}
