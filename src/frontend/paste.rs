//! Reading a copied Maple session, with its `>` prompts and its output.

use crate::syntax::lexer::{Token, scan};
use crate::syntax::parse;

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
    // Maple ends every statement, so in its sessions one that has not ended may go on with an operator.
    let is_maple = text
        .lines()
        .filter_map(after_prompt)
        .any(|input| input.trim_end().ends_with(';'));
    let (mut program, mut statement_start) = (String::new(), 0);
    for line in text.lines() {
        let pending = &program[statement_start..];
        let is_unfinished = parse(pending).is_err_and(|error| error.incomplete);
        // Maple repeats its prompt on each line of a statement, but a worksheet does not.
        let goes_on = is_unfinished
            || is_maple
                && lacks_terminator(pending)
                && starts_with_operator(after_prompt(line).unwrap_or(line));
        let input = after_prompt(line).unwrap_or(if goes_on { line } else { "" });
        if !goes_on && !input.trim().is_empty() {
            // elim's own prompt needs no terminator, so a copy of its session has none.
            program += if lacks_terminator(pending) { ";" } else { "" };
            statement_start = program.len();
        }
        program.extend([input, "\n"]);
    }
    program
}

fn lacks_terminator(statement: &str) -> bool {
    let last = scan(statement)
        .map(|(token, _)| token)
        .filter(|token| *token != Ok(Token::Comment))
        .last();
    last.is_some_and(|token| !matches!(token, Ok(Token::Semicolon | Token::Colon)))
}

fn starts_with_operator(input: &str) -> bool {
    input
        .trim_start()
        .starts_with(['+', '-', '*', '/', '^', '=', ','])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::lexer::on_one_line;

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
    fn a_program_with_a_comparison_at_the_start_of_a_line_is_left_alone() {
        assert_eq!(program("evalb(2\n> 1)"), "evalb(2 > 1)");
    }
}
