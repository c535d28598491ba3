//! Pictures as values of the language.

mod data;
mod diagram;
mod functions;
mod picture;
mod plane;
mod studies;

pub use picture::Picture;

use crate::language::Builtin;

/// Appends the options that every picture takes.
macro_rules! with_options {
    ($start:literal) => {
        concat!(
            $start,
            ", [logx], [logy], file = path, title = text, labels = list)"
        )
    };
}

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        signature: with_options!("plot(f, range: equation, view?: equation|range"),
        help: "The graph of an expression, or of each of a list, over `x = a..b`. A second range limits the heights. \
            A picture is drawn in the terminal or the notebook, or written to `file`, which ends in `.svg` or `.png`. \
            With two ranges, `f` may also be a condition, whose region is shaded, or the result of `classify` or \
            `multistationarity` in two parameters.",
        examples: &[
            ("plot([sin(x), x - x^3/6], x = -3..3)", ""),
            ("plot(x^2 + y^2 < 1, x = -2..2, y = -1..1)", ""),
        ],
        run: functions::plot,
    },
    Builtin {
        signature: with_options!("plot(data: list|set, [line], [arrhenius], [count]"),
        help: "Points `[[x, y], ..]` or `[[x = .., y = ..], ..]`, joined with `line`; numbers, in the complex plane; \
            or the curve `[x(t), y(t), t = a..b]`. \
            The rows of a `sweep` are drawn as curves of the outputs, or else of the species, with unstable branches dashed; \
            `arrhenius` draws logarithms against 1000/T. Over two parameters they give a map of the first output, or with `count` \
            of the number of states, or with `line` a curve for each value of the first parameter.",
        examples: &[
            ("plot([[0, 0], [1, 1], [2, 4]], line)", ""),
            ("plot([sin(2*t), sin(3*t), t = 0..2*Pi])", ""),
        ],
        run: data::plot_list,
    },
    Builtin {
        signature: with_options!(
            "plot(simulation: record, first?: scalar|list, second?: scalar, [orders]"
        ),
        help: "A result of `simulate` against time: every species, or an expression in them, or a list of those. \
            With two expressions, the second is drawn against the first. \
            A result of `sensitivities` is drawn as ranked bars: of the steps, or with `orders` of the parameters.",
        examples: &[(
            "plot(simulate(network A -> B, 2; B -> C, 1; initial A = 1; end, 0..5))",
            "",
        )],
        run: data::plot_simulation,
    },
    Builtin {
        signature: with_options!("plot(p: scalar, [roots]"),
        help: "With `roots`, the roots of a polynomial in the complex plane. Without it, the graph over -10..10.",
        examples: &[("plot(x^7 - x - 1, roots)", "")],
        run: data::plot_scalar,
    },
    Builtin {
        signature: with_options!("plot(f: scalar|list, vars: list"),
        help: "The Newton polygon of a polynomial in two unknowns; for two polynomials, a mixed subdivision of the \
            sum of their polygons.",
        examples: &[("plot([1 + x + x^2*y + y^2, 1 + x*y^2 + x^2], [x, y])", "")],
        run: plane::plot_polygons,
    },
    Builtin {
        signature: with_options!("implicitplot(F, across: equation, up: equation"),
        help: "The curve of an equation, or of each of a list, over `x = a..b, y = c..d`. It is drawn from signs on a \
            grid of 300 by 300 cells, so isolated points and ovals smaller than a cell do not show.",
        examples: &[("implicitplot(y^2 = x^3 - x, x = -2..2, y = -2..2)", "")],
        run: plane::implicitplot,
    },
    Builtin {
        signature: with_options!(
            "bifurcation_diagram(N: network, range: equation, S: scalar|equation, values?, samples = n, seconds = t"
        ),
        help: "The steady values of the species S, or of any output as for `sweep`, against the parameter in `k = a..b`. \
            The whole range is covered with boxes for at most `seconds` (3), so that no isola is missed; a note says if that proof does not finish. \
            The fields `folds` and `hopf` list the proved values of the parameter at those points. Stable branches are solid and \
            unstable ones dashed; folds and Hopf points are marked. `S = c..d` limits the heights, `values` gives the other \
            parameters, and `samples` (100) is the number of even steps, which are halved where something changes.",
        examples: &[(
            "bifurcation_diagram(network 0 <-> X, k, 11; 2 X <-> 3 X, 6, 1; end, k = 5..7, X, samples = 12)",
            "",
        )],
        run: diagram::bifurcation_diagram,
    },
];
