use super::ast::{Action, Kind, NetworkLine};
use super::lexer::{KEYWORDS, on_one_line};
use super::{MAX_NESTING, parse};

fn error(text: &str) -> super::SyntaxError {
    parse(text).err().unwrap_or_else(|| panic!("{text} parsed"))
}

#[test]
fn keywords_are_sorted_for_their_search() {
    assert!(KEYWORDS.is_sorted_by_key(|entry| entry.0));
}

#[test]
fn open_blocks_are_incomplete_and_mistakes_are_not() {
    for text in [
        "f(1,",
        "1 +",
        "if a then",
        "for i to 3",
        "proc(x) x",
        "network A -> B;",
        "[{",
    ] {
        assert!(error(text).incomplete, "{text}");
    }
    for text in [
        "f(1;",
        "1 + )",
        "if a then od",
        "\"text",
        "2x",
        "a < b < c",
        "x²",
    ] {
        assert!(!error(text).incomplete, "{text}");
    }
}

#[test]
fn every_way_of_nesting_is_limited() {
    let deep = 2 * MAX_NESTING;
    let check = move || {
        for (before, after) in [
            ("(", ")"),
            ("-", ""),
            ("", "!"),
            ("", "^x"),
            ("not ", ""),
            ("x -> ", ""),
            ("", "[1]"),
            ("do ", " od"),
        ] {
            let text = format!("{}x{}", before.repeat(deep), after.repeat(deep));
            assert!(error(&text).message.contains("nested"), "{before}x{after}");
        }
        assert!(parse(&format!("{}1", "x*y + ".repeat(deep))).is_ok());
    };
    std::thread::Builder::new()
        .stack_size(64 << 20)
        .spawn(check)
        .unwrap()
        .join()
        .unwrap();
}

#[test]
fn an_exponent_in_a_complex_is_a_species() {
    let program = parse("network 2E1 -> 1e1 B, 2e1 end").unwrap();
    let Action::Evaluate(block) = &program[0].action else {
        panic!()
    };
    let Kind::Network(lines) = &block.kind else {
        panic!()
    };
    let NetworkLine::Step(step) = &lines[0] else {
        panic!()
    };
    let (Kind::Chain(left), Kind::Chain(right)) = (&step.reactants.kind, &step.products.kind)
    else {
        panic!()
    };
    assert_eq!(left[1].1.as_name().unwrap().text(), "E1");
    assert_eq!(right[1].1.as_name().unwrap().text(), "B");
    assert!(matches!(step.constants[0].kind, Kind::Number(_)));
}

#[test]
fn one_line_keeps_strings_and_drops_comments() {
    assert_eq!(
        on_one_line("proc(x) # twice\n  f(\"a  # b\")\nend"),
        "proc(x) f(\"a  # b\") end"
    );
}
