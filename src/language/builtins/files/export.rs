//! Writing values to files, in the format that the extension names.

use std::collections::BTreeSet;
use std::path::Path;

use super::tabular;
use crate::control::note;
use crate::formats::export::code::{self, Language, Shape};
use crate::formats::export::{Identifiers, csv};
use crate::formats::system::System;
use crate::formats::text::write_atomically;
use crate::formats::{extension, sbml};
use crate::kinetics::Network;
use crate::language::builtins::ideals::NamedIdeal;
use crate::language::builtins::pictures::Picture;
use crate::language::{self, Argument, Builtin, Call, Outcome, Value};
use crate::symbolic::expression::{Expression, Symbol};

pub const BUILTINS: &[Builtin] = &[Builtin {
    signature: "export(value, path: string, variables = list, name = text)",
    help: "Writes a value to a file, in the format that the extension names. `.xml` or `.sbml`: a network as SBML. \
        `.ms`: an ideal, polynomials or a network's steady equations, for msolve. `.csv` and `.json`: results, with \
        `Digits` digits. `.c`, `.py` and `.jl`: an expression, a list, a matrix or a network's right sides, as a \
        function of `variables` with common subexpressions shared. `.svg` and `.png`: a picture.",
    examples: &[(
        "try export(x + 1, \"result.doc\") catch: \"unknown\" end try",
        "\"unknown\"",
    )],
    run: export,
}];

fn export(call: &Call) -> Outcome<Value> {
    let (value, path) = (&call[0], Path::new(call[1].string()?));
    let text =
        match extension(path).as_str() {
            "xml" | "sbml" => value.blame(sbml::write(value.network()?))?,
            "ms" => msolve(call)?,
            "csv" => csv::write(&tabular::rows(value, call.digits())?),
            "json" => format!("{:#}\n", tabular::json(&value.value, call.digits())?),
            "c" => function(call, path, Language::C)?,
            "py" => function(call, path, Language::Python)?,
            "jl" => function(call, path, Language::Julia)?,
            "svg" | "png" => return value.object::<Picture>("a picture")?.save(&call[1]),
            _ => return Err(call[1].fault(
                "the name must end in .xml, .sbml, .ms, .csv, .json, .c, .py, .jl, .svg or .png",
            )),
        };
    call[1].blame(write_atomically(path, text.as_bytes()))?;
    Ok(Value::null())
}

/// The option `variables`; or `first`, and then the other names in the expressions.
fn variables(call: &Call, first: &[Symbol], expressions: &[Expression]) -> Outcome<Vec<Symbol>> {
    let mut names: BTreeSet<Symbol> = expressions.iter().flat_map(Expression::symbols).collect();
    let Some(option) = call.option("variables") else {
        names.retain(|name| !first.contains(name));
        return Ok(first.iter().cloned().chain(names).collect());
    };
    let listed = option.symbols()?;
    match names.iter().find(|name| !listed.contains(name)) {
        Some(name) => Err(option.fault(format!("{name} occurs in the value, but is not listed"))),
        None => Ok(listed),
    }
}

fn msolve(call: &Call) -> Outcome<String> {
    let value = &call[0].value;
    let (equations, unknowns, modulus) =
        match (value.downcast::<Network>(), value.downcast::<NamedIdeal>()) {
            (Some(network), _) => (network.steady_equations(), network.species().to_vec(), None),
            (_, Some(named)) => (
                named.generators(),
                named.unknowns(),
                named.ideal.space().modulus.clone(),
            ),
            _ => (call[0].expressions()?, Vec::new(), None),
        };
    let system = language::System {
        unknowns: variables(call, &unknowns, &equations)?,
        equations,
        conditions: Vec::new(),
    };
    let cleared = system.polynomials()?;
    if let Some(atom) = cleared.variables.atoms().get(cleared.unknowns) {
        let constant = Expression::from(atom.clone()).abridged();
        return Err(call[0].fault(format!(
            "msolve takes rational coefficients only, and {constant} is none"
        )));
    }
    if system.unknowns.is_empty() {
        return Err(call[0].fault("an msolve file needs at least one unknown"));
    }
    if !cleared.conditions.is_empty() {
        note(
            "the denominators were cleared, so the file also has solutions where one of them is zero",
        );
    }
    let names: Vec<String> = system.unknowns.iter().map(Symbol::spelling).collect();
    let variables = Identifiers::avoiding("").for_all(&names);
    let renamed = system
        .unknowns
        .iter()
        .zip(&names)
        .zip(&variables)
        .filter(|((_, name), new)| name != new);
    renamed.for_each(|((name, _), new)| note(format!("{name} is written as {new}")));
    let polynomials = cleared.equations;
    Ok(System {
        variables,
        modulus,
        polynomials,
    }
    .to_msolve()?)
}

/// Of `x = formula`, as in a solution, the formula is meant.
fn output(item: &Argument) -> Outcome<Expression> {
    item.named()
        .map_or_else(|_| item.zero_form(), |(_, formula)| formula.expression())
}

fn function(call: &Call, path: &Path, language: Language) -> Outcome<String> {
    let value = &call[0];
    let mut first: &[Symbol] = &[];
    let (outputs, shape) = if let Ok(network) = value.network() {
        first = network.species();
        (network.odes(), Shape::Vector)
    } else if let Ok(matrix) = value.matrix() {
        (
            matrix.entries().to_vec(),
            Shape::Matrix {
                columns: matrix.columns(),
            },
        )
    } else if let Ok(items) = value.items() {
        (
            items.iter().map(output).collect::<Outcome<_>>()?,
            Shape::Vector,
        )
    } else {
        (vec![output(value)?], Shape::Scalar)
    };
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let function = code::Function {
        name: call.option("name").map_or(Ok(&*stem), Argument::string)?,
        inputs: &variables(call, first, &outputs)?,
        outputs: &outputs,
        shape,
    };
    value.blame(code::write(&function, language))
}
