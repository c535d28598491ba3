//! A short guided tour.

use crate::language::printing::layout;
use crate::language::{Builtin, Call, Outcome, Value};

pub const BUILTINS: &[Builtin] = &[Builtin {
    signature: "tutorial(lesson?: integer)",
    help: "Shows the next lesson of a short tour, or the one with that number.",
    examples: &[("tutorial(1)", "")],
    run: tutorial,
}];

const WIDTH: usize = 78;

struct Lesson {
    title: &'static str,
    text: &'static str,
    /// What to type. The tests run each lesson's lines.
    inputs: &'static [&'static str],
}

const LESSONS: &[Lesson] = &[
    Lesson {
        title: "Exact arithmetic",
        text: "Numbers are exact, decimals too. A name with no value is an unknown. `:=` assigns, `%` is the last result, and a colon at the end keeps a result from being shown.",
        inputs: &[
            "0.1 + 1/3",
            "f := (x + 1)^3 - 8",
            "factor(%)",
            "evalf(sqrt(2), 30)",
        ],
    },
    Lesson {
        title: "Solving",
        text: "A system is a list of equations, followed by its unknowns. `solve` finds every complex solution, and `realsolve` every real one, under inequalities if you give some.",
        inputs: &[
            "F := [x^2 + y^2 = 5, x*y = 2]",
            "solve(F, [x, y])",
            "realsolve([op(F), x > y], [x, y])",
        ],
    },
    Lesson {
        title: "Eliminating",
        text: "Names that are not unknowns are parameters. An eliminant is the polynomial whose roots are the values of one unknown at the solutions.",
        inputs: &[
            "eliminant([x^2 + y^2 = r^2, y = m*x + 1], [x, y], x)",
            "factor(discrim(%, x))",
        ],
    },
    Lesson {
        title: "Steady states",
        text: "A network lists its steps, with their rate constants, and its conserved totals. This is CO oxidation on a surface. `steady_states` finds all of them, with their stability.",
        inputs: &[
            "N := network",
            "  2 Z <-> 2 O, 1, 0.1;  Z <-> CO, p, 0.01;  O + CO -> 2 Z, 1000;",
            "  Z + O + CO = 1;",
            "end",
            "S := steady_states(N, p = 0.8)",
            "S[2].state",
        ],
    },
    Lesson {
        title: "Parameters",
        text: "The kinetic polynomial relates the steady rate W to the parameters. `multistationarity` says how many states there are for each value of p, and a diagram shows them.",
        inputs: &[
            "kinetic_poly(N, W)",
            "multistationarity(N)",
            "bifurcation_diagram(N, p = 0.1..2, CO)",
        ],
    },
    Lesson {
        title: "Finding your way",
        text: "`?name` explains a function, `??word` searches, and `?` alone lists everything. Tab completes names, fields and paths. Ctrl-C stops a computation and keeps your variables. `load` reads SBML and other model files, and `save` keeps a session.",
        inputs: &["?steady_states", "??stability"],
    },
];

fn tutorial(call: &Call) -> Outcome<Value> {
    let interpreter = call.interpreter();
    let number = match call.get(0) {
        Some(argument) => {
            let chosen = argument
                .count()
                .ok()
                .filter(|number| (1..=LESSONS.len()).contains(number));
            chosen.ok_or_else(|| {
                argument.expected(&format!("a number from 1 to {}", LESSONS.len()))
            })?
        }
        None => interpreter.lesson.get() % LESSONS.len() + 1,
    };
    interpreter.lesson.set(number);
    let Lesson {
        title,
        text,
        inputs,
    } = &LESSONS[number - 1];
    let closing = if number < LESSONS.len() {
        "Then tutorial() goes on."
    } else {
        "That is the end of the tour."
    };
    let (text, inputs) = (
        layout::paragraph(text, WIDTH).join("\n"),
        inputs.join("\n    "),
    );
    interpreter.console().write(&format!(
        "{number} of {}: {title}\n\n{text}\nTry:\n\n    {inputs}\n\n{closing}\n",
        LESSONS.len()
    ));
    Ok(Value::null())
}
