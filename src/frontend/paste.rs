//! Pasted text: a Maple session with its `>` prompts and its output, or lines with no terminators.

use crate::language::syntax::lexer::{Token, scan};
use crate::language::syntax::parse;

fn after_prompt(line: &str) -> Option<&str> {
    line.trim_start()
        .strip_prefix('>')
        .filter(|rest| !rest.starts_with('='))
}

/// Whether `text` is a session and not a program, in which a line may start with `>` too.
pub fn is_session(text: &str) -> bool {
    let mut lines = text.lines().filter(|line| !line.trim().is_empty());
    match lines.next() {
        Some(first) if after_prompt(first).is_some() => true,
        _ => lines.any(|line| line.starts_with("> ")) && parse(text).is_err(),
    }
}

/// The input of a session alone, on the lines where it was. Any other text is returned as it is.
pub fn without_prompts(text: String) -> String {
    if !is_session(&text) {
        return text;
    }
    // Maple ends every statement, so in its sessions one that has not ended may go on.
    let is_maple = text
        .lines()
        .filter_map(after_prompt)
        .any(|input| input.trim_end().ends_with(';'));
    let mut program = Program::default();
    for line in text.lines() {
        let input = after_prompt(line);
        let goes_on =
            program.is_unfinished() || is_maple && program.is_continued_by(input.unwrap_or(line));
        // Maple repeats its prompt on each line of a statement, but a worksheet does not.
        program.push(input.unwrap_or(if goes_on { line } else { "" }), goes_on);
    }
    program.text
}

/// As `without_prompts`, and lines that are pasted together may lack terminators, as typed ones may.
pub fn as_typed(text: String) -> String {
    let text = without_prompts(text);
    if !text.contains('\n') || !parse(&text).is_err_and(|error| !error.incomplete) {
        return text;
    }
    let mut program = Program::default();
    for line in text.lines() {
        program.push(
            line,
            program.is_unfinished() || program.is_continued_by(line),
        );
    }
    if parse(&program.text).is_ok() {
        program.text
    } else {
        text
    }
}

#[derive(Default)]
struct Program {
    text: String,
    /// Where the statement that was begun last starts.
    last_start: usize,
}

impl Program {
    fn last(&self) -> &str {
        &self.text[self.last_start..]
    }

    fn is_unfinished(&self) -> bool {
        parse(self.last()).is_err_and(|error| error.incomplete)
    }

    fn is_continued_by(&self, line: &str) -> bool {
        line.trim_start()
            .starts_with(['+', '-', '*', '/', '^', '=', ','])
            && lacks_terminator(self.last())
    }

    fn push(&mut self, line: &str, goes_on: bool) {
        if !goes_on && !line.trim().is_empty() {
            self.text += if lacks_terminator(self.last()) {
                ";"
            } else {
                ""
            };
            self.last_start = self.text.len();
        }
        self.text.extend([line, "\n"]);
    }
}

fn lacks_terminator(statement: &str) -> bool {
    let last = scan(statement)
        .map(|(token, _)| token)
        .filter(|token| *token != Ok(Token::Comment))
        .last();
    last.is_some_and(|token| !matches!(token, Ok(Token::Semicolon | Token::Colon)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::language::syntax::lexer::on_one_line;

    fn program(session: &str) -> String {
        on_one_line(&without_prompts(session.into()))
    }

    #[test]
    fn output_and_prompts_are_dropped() {
        assert_eq!(
            program("> p := x^2\n>  + 1;\n        2\n  p := x  + 1\n\n> f := proc(a)\n  a end:\n"),
            "p := x^2 + 1; f := proc(a) a end:"
        );
        assert_eq!(program("> 1 - 2\n-1\n> % + 1\n0"), "1 - 2 ; % + 1");
        assert_eq!(program("Maple V Release 5\n> 1;\n  1"), "1;");
    }

    #[test]
    fn pasted_lines_end_where_typed_ones_would() {
        assert_eq!(
            on_one_line(&as_typed("a := 1 # one\nb := [2,\n3]\nc := 4\n + 5".into())),
            "a := 1 ;b := [2, 3] ;c := 4 + 5"
        );
    }

    #[test]
    fn a_program_with_a_comparison_at_the_start_of_a_line_is_left_alone() {
        assert_eq!(program("evalb(2\n> 1)"), "evalb(2 > 1)");
    }
}
