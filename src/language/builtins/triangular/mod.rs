//! Triangular sets and covers of algebraic systems.

mod cases;
pub mod differential;
pub mod input_output;

use super::ideals::{inequations, require_generic};
use crate::algebra::poly::Fraction;
use crate::control::Result;
use crate::geometry::triangular::{Chain, Problem, Ranking, characteristic_set};
use crate::language::{Argument, Builtin, Call, Outcome, System, Value};
use crate::symbolic::expression::Variables;

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        signature: "charset(F, vars?)",
        help: "A Wu-Ritt characteristic set, lowest first: an ascending chain in the ideal of F by \
               which every equation has pseudo-remainder zero. It is [1] if a contradiction turns up.",
        examples: &[(
            "charset([x^2 + y^2 - 1, x - y], [x, y])",
            "[2*y^2 - 1, x - y]",
        )],
        run: charset,
    },
    Builtin {
        signature: "prem(p: scalar, chain: list|set, vars: list|set|name)",
        help: "The pseudo-remainder of p by a triangular set, from its greatest leader down.",
        examples: &[("prem(x*y, [y^2 - 2, x - y], [x, y])", "2")],
        run: |call| {
            let variables = Variables::new(call[2].symbols()?);
            pseudo_remainder(&call[0], &call[1], variables, Ranking::default())
        },
    },
    Builtin {
        signature: "triangularize(F, vars?)",
        help: "The solutions as a list of squarefree regular chains, greatest dimension first. \
               Each record stands for the zeros of its .chain at which none of its .nonzero vanishes. \
               F may hold inequations. Other names are generic parameters; cover gives their cases.",
        examples: &[(
            "map(t -> t.chain, triangularize([x*y, x*z], [z, y, x]))",
            "[[x], [y, z]]",
        )],
        run: |call| {
            let (problem, variables) = problem(call)?;
            call[0].blame(require_generic(&variables))?;
            Ok(cases::pieces(&problem.triangularize()?, &variables))
        },
    },
    Builtin {
        signature: "cover(F, vars)",
        help: "Every case of a system with parameters. Each record has a .condition on the \
               parameters, a .chain and its .nonzero, and their .dimension. At any values of the \
               parameters, the cases whose conditions hold are nonempty and make up the solutions.",
        examples: &[("map(c -> c.dimension, cover([a*x - b], [x]))", "[0, 1]")],
        run: |call| {
            let (problem, variables) = problem(call)?;
            Ok(cases::cases(
                &problem.cover()?,
                problem.unknowns,
                &variables,
            ))
        },
    },
    Builtin {
        signature: "project(F, vars)",
        help: "A formula in the other names that holds exactly where F has a complex solution in vars.",
        examples: &[(
            "evalb(subs({a = 0, b = 1}, project([a*x - b], [x])))",
            "false",
        )],
        run: |call| {
            let (problem, variables) = problem(call)?;
            Ok(cases::condition(&problem.project()?, &variables))
        },
    },
];

/// Algebraic coefficients are parameters with their equations. Every denominator is nonzero, even
/// one in the parameters alone.
fn problem(call: &Call) -> Outcome<(Problem, Variables)> {
    let system = call.system(0)?;
    let variables = Variables::new(&system.unknowns);
    call[0].blame(problem_in(&system, variables, Ranking::default()))
}

/// `variables` starts with the unknowns.
fn problem_in(
    system: &System,
    variables: Variables,
    ranking: Ranking,
) -> Result<(Problem, Variables)> {
    let unknowns = variables.len();
    let mut variables = Variables::of(variables.atoms().iter().cloned(), system.expressions());
    variables.require_rational(unknowns)?;
    let mut equations: Vec<_> = variables.relations()?.into_iter().map(|r| r.1).collect();
    let fractions = (system.expressions())
        .map(|e| variables.fraction(e))
        .collect::<Result<Vec<_>>>()?;
    let mut numerators = fractions.iter().map(|f| f.numerator().clone());
    equations.extend(numerators.by_ref().take(system.equations.len()));
    let comparisons = system.conditions.iter().map(|condition| condition.1);
    let mut nonzero = inequations(numerators.zip(comparisons).collect())?;
    nonzero.extend(fractions.iter().map(|f| f.denominator().clone()));
    let problem = Problem {
        ranking,
        unknowns,
        equations,
        nonzero,
    };
    Ok((problem, variables))
}

fn charset(call: &Call) -> Outcome<Value> {
    let system = call.system(0)?;
    if !system.conditions.is_empty() {
        return Err(call[0].fault("a characteristic set is of equations only: use triangularize"));
    }
    let cleared = call[0].blame(system.polynomials())?;
    call[0].blame(require_generic(&cleared.variables))?;
    let chain = characteristic_set(&cleared.equations, cleared.unknowns)?;
    Ok(Value::list(
        chain.iter().map(|p| cleared.variables.expression(p)),
    ))
}

/// `variables` holds the unknowns.
fn pseudo_remainder(
    dividend: &Argument,
    divisors: &Argument,
    mut variables: Variables,
    ranking: Ranking,
) -> Outcome<Value> {
    let unknowns = variables.len();
    let mut read = |argument: &Argument| {
        let expression = argument.zero_form()?;
        variables.extend(&expression);
        argument.blame(variables.require_rational(unknowns))?;
        let fraction = argument.blame(variables.fraction(&expression))?;
        match fraction.denominator().main_variable() {
            Some(variable) if variable < unknowns => Err(argument.expected("a polynomial")),
            _ => Ok(fraction),
        }
    };
    let (polynomial, mut chain) = (read(dividend)?, Chain::new(ranking));
    for divisor in divisors.one_or_many() {
        let element = read(&divisor)?.into_numerator();
        // The chain [1] of a system without solutions reduces everything to zero.
        if element.as_constant().is_some() {
            return Ok(0_i64.into());
        }
        if !element.is_zero() && !chain.try_insert(element) {
            return Err(divisors.fault(format!(
                "this is no triangular set: {} has the leading unknown of an earlier element",
                divisor.zero_form()?.abridged()
            )));
        }
    }
    let remainder = chain.pseudo_remainder(polynomial.numerator())?;
    Ok((variables.quotient(&Fraction::new(remainder, polynomial.denominator().clone()))).into())
}
