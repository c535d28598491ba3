//! Triangular sets and covers of ordinary differential systems.

use super::{cases, problem_in, pseudo_remainder};
use crate::control::{ErrorKind, Result};
use crate::geometry::triangular::{Problem, Ranking};
use crate::language::builtins::ideals::require_generic;
use crate::language::{Argument, Builtin, Call, Outcome, Value};
use crate::symbolic::expression::{Expression, Symbol, Variables};

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        signature: "diff_prem(p, chain, funcs)",
        help: "The pseudo-remainder of p by a differential chain and its derivatives. \
               The functions come greatest first, each above all derivatives of the next; \
               other names are constants.",
        examples: &[("diff_prem(y'', [y' - y^2], [y])", "2*y^3")],
        run: diff_prem,
    },
    Builtin {
        signature: "diff_triangularize(F, funcs)",
        help: "The solutions of ordinary differential equations and inequations, as records with a \
               .chain and its .nonzero, which hold its initials and separants. \
               The general solution comes before the singular ones.",
        examples: &[(
            "map(t -> t.chain, diff_triangularize([y'^2 = 4*y], [y]))",
            "[[y'^2 - 4*y], [y]]",
        )],
        run: |call| {
            solve(call, |problem, variables| {
                require_generic(variables)?;
                Ok(cases::pieces(&problem.triangularize()?, variables))
            })
        },
    },
    Builtin {
        signature: "diff_cover(F, funcs, parameter_funcs?)",
        help: "Every case of a differential system, as from cover. The conditions are on the \
               parameter functions, their derivatives and the constants; the dimension counts the \
               functions that stay arbitrary.",
        examples: &[(
            "map(c -> c.chain, diff_cover([u*y' = 1], [y], [u]))",
            "[[u*y' - 1]]",
        )],
        run: |call| {
            solve(call, |problem, variables| {
                let functions = problem.unknowns / problem.ranking.width;
                Ok(cases::cases(&problem.cover()?, functions, variables))
            })
        },
    },
    Builtin {
        signature: "diff_project(F, funcs, parameter_funcs?)",
        help: "A formula in the parameter functions, their derivatives and the constants that holds \
               exactly where the differential system has a solution in funcs.",
        examples: &[("diff_project([x' = 0, y = x], [x], [y])", "y' = 0")],
        run: |call| {
            solve(call, |problem, variables| {
                Ok(cases::condition(&problem.project()?, variables))
            })
        },
    },
];

/// Each derivative is a variable, so a much higher order makes every monomial too wide to be of use.
const MAX_ORDER: usize = 2000;

/// The names of functions, which are distinct and have no primes.
pub(super) fn functions(arguments: &[Argument]) -> Outcome<Vec<Symbol>> {
    let mut functions = Vec::new();
    for argument in arguments {
        for name in argument.symbols()? {
            if name.order() > 0 {
                return Err(argument.fault(format!("{name} is a derivative: name the function")));
            }
            if functions.contains(&name) {
                return Err(argument.fault(format!("{name} is listed twice")));
            }
            functions.push(name);
        }
    }
    Ok(functions)
}

/// The highest order of each function. No other name may have a derivative.
pub(super) fn orders<'a>(
    argument: &Argument,
    expressions: impl IntoIterator<Item = &'a Expression>,
    functions: &[Symbol],
) -> Outcome<Vec<usize>> {
    let mut orders = vec![0; functions.len()];
    for name in expressions.into_iter().flat_map(Expression::symbols) {
        let function = name.underived();
        match functions.iter().position(|other| *other == function) {
            Some(index) => orders[index] = orders[index].max(name.order() as usize),
            None if name.order() > 0 => {
                let message = format!("{name} occurs, but {function} is not among the functions");
                return Err(argument.fault(message));
            }
            None => {}
        }
    }
    Ok(orders)
}

/// The derivatives of the functions below an order, as a ranking numbers them.
pub(super) fn jets(functions: &[Symbol], width: usize) -> impl Iterator<Item = Symbol> {
    let orders = move || (0..width as u32).rev();
    (functions.iter()).flat_map(move |name| orders().map(|order| name.derivative(order)))
}

fn ranking(functions: &[Symbol], width: usize) -> Ranking {
    Ranking {
        first: 0,
        functions: functions.len(),
        width,
    }
}

fn diff_prem(call: &Call) -> Outcome<Value> {
    let functions = functions(&call.arguments()[2..])?;
    let highest = orders(&call[0], [&call[0].zero_form()?], &functions)?
        .into_iter()
        .max();
    // Each element may pass its derivatives on to the functions below it.
    let mut width = 1 + highest.unwrap_or(0);
    for element in call[1].expressions()? {
        width += orders(&call[1], [&element], &functions)?
            .into_iter()
            .max()
            .unwrap_or(0);
    }
    let variables = Variables::new(jets(&functions, width));
    pseudo_remainder(&call[0], &call[1], variables, ranking(&functions, width))
}

/// Starts with room for Ritt's bound on the orders, and doubles it if a step needs more.
fn solve(call: &Call, work: fn(&Problem, &Variables) -> Result<Value>) -> Outcome<Value> {
    let functions = functions(&call.arguments()[1..])?;
    let system = call.system(0)?;
    let orders = orders(&call[0], system.expressions(), &functions)?;
    let mut width = orders.iter().sum::<usize>() + 2;
    loop {
        let variables = Variables::new(jets(&functions, width));
        let (mut problem, variables) =
            call[0].blame(problem_in(&system, variables, ranking(&functions, width)))?;
        problem.unknowns = system.unknowns.len() * width;
        match work(&problem, &variables) {
            Err(error) if error.kind == ErrorKind::TooLarge && width < MAX_ORDER => width *= 2,
            result => return Ok(result?),
        }
    }
}
