//! Help for the statements and special names, which are not functions.

use super::Entry;

pub const TOPIC: &str = "Syntax";

struct Note {
    /// The heading, then the other words that lead here.
    words: &'static [&'static str],
    form: &'static str,
    help: &'static str,
    example: (&'static str, &'static str),
}

const NOTES: &[Note] = &[
    Note {
        words: &[":=", "assign", "unassign"],
        form: "name := value",
        help: "Assigns. A name with no value is an indeterminate, and values follow later assignments to the names in them. `x := 'x'` takes the value away.",
        example: ("p := x + 1: x := 2: p", "3"),
    },
    Note {
        words: &["%", "%%", "%%%"],
        form: "%, %%, %%%",
        help: "The last three results.",
        example: ("2 + 3: %^2", "25"),
    },
    Note {
        words: &[
            "network", "constant", "initial", "default", "volume", "note", "rate",
        ],
        form: "network .. end",
        help: "A reaction network. A step is `A + 2 B <-> C, k1, km1;` or `A -> 0, k;`, under mass action, or `S -> P, rate = e;`. Constants left out are named k1, km1, k2 and so on. `constant A, B;` holds species fixed, `Z + ZO = 1;` fixes a conserved total, and `initial A = 1;` fixes the other totals. `species B, A;` sets their order, `volume A = V;` gives a species a compartment's size, and `default k = 2;` gives a parameter a value that `subs` can override.",
        example: (
            "network 2 Z <-> 2 A; A -> Z, 3; Z + A = 1; end",
            "network 2 Z <-> 2 A, k1, km1; A -> Z, 3; A + Z = 1; end",
        ),
    },
    Note {
        words: &["if", "then", "elif", "else", "fi"],
        form: "if c then .. elif c then .. else .. fi",
        help: "Runs the first branch whose condition holds, and has that branch's value. Two expressions are equal when their difference is zero.",
        example: (
            "if (x + 1)^2 = x^2 + 1 then \"same\" else \"different\" fi",
            "\"different\"",
        ),
    },
    Note {
        words: &[
            "for", "while", "do", "od", "from", "to", "by", "in", "break", "next",
        ],
        form: "for i from a to b by s while c do .. od",
        help: "A loop; any clause may be left out. `for x in L do .. od` runs over a list, a set or the operands of another value. `break` leaves the loop, and `next` goes to its next turn.",
        example: ("s := 0: for i from 1 to 9 by 2 do s := s + i od: s", "25"),
    },
    Note {
        words: &[
            "proc", "->", "local", "global", "option", "remember", "return", "args", "nargs",
        ],
        form: "proc(a, b) local c; global g; option remember; .. end",
        help: "A procedure, whose value is that of `return` or of its last statement. `x -> e` and `(x, y) -> e` are short forms. A name that it assigns is local unless declared global. A parameter may have a type, `n::posint`, or a default, `n := 2`; `args` and `nargs` give all the arguments and their number.",
        example: (
            "F := proc(n) option remember; F(n - 1) + F(n - 2) end: F(0) := 0: F(1) := 1: F(50)",
            "12586269025",
        ),
    },
    Note {
        words: &["try", "catch", "finally", "error", "lasterror"],
        form: "try .. catch: .. finally .. end try",
        help: "Runs the `catch` part if an error occurs, with its message in `lasterror`. `catch \"text\":` takes only messages that start so. `error \"text\"` raises one.",
        example: ("try 1/0 catch: lasterror end try", "\"division by zero\""),
    },
    Note {
        words: &["save", "read"],
        form: "save \"file.cas\", read \"file.cas\"",
        help: "`save` writes every variable as a plain program, and `save a, b, \"file.cas\"` only those. `read` runs a program, found beside the file that names it.",
        example: (
            "p := x^2 - 2: save \"session.cas\": restart: read \"session.cas\": p",
            "x^2 - 2",
        ),
    },
    Note {
        words: &["restart"],
        form: "restart",
        help: "Forgets every variable.",
        example: ("x := 1: restart: x", "x"),
    },
    Note {
        words: &["mod"],
        form: "e mod n",
        help: "A number, or each coefficient of a polynomial, reduced into 0..n - 1. To compute over GF(p), give a function the option `modulus = p`.",
        example: ("(x + 1)^3 mod 3", "x^3 + 1"),
    },
    Note {
        words: &["union", "intersect", "minus"],
        form: "A union B, A intersect B, A minus B",
        help: "The operations on sets. Ideals have `intersect` too.",
        example: ("{1, 2, 3} minus {2}", "{1, 3}"),
    },
    Note {
        words: &["and", "or", "not", "implies"],
        form: "a and b, a or b, not a, a implies b",
        help: "The connectives. What depends on a name stays a formula, until `subs` and `evalb`, or an `if`, decide it.",
        example: ("not (x > 0 and 1 < 2)", "x <= 0"),
    },
    Note {
        words: &["Digits"],
        form: "Digits",
        help: "The number of significant digits of floats, 10 at first. A procedure that sets it does so only until it returns.",
        example: ("Digits := 20: Digits", "20"),
    },
];

pub fn entries() -> Vec<Entry> {
    let entry = |note: &Note| Entry {
        name: note.words[0],
        topic: TOPIC,
        signature: note.form.into(),
        help: note.help.into(),
        examples: vec![note.example],
    };
    NOTES.iter().map(entry).collect()
}

/// The name under which `word` is explained.
pub fn heading(word: &str) -> &str {
    NOTES
        .iter()
        .find(|note| note.words.contains(&word))
        .map_or(word, |note| note.words[0])
}
