//! Content MathML, in the subset that SBML allows.

use super::xml::Element;
use crate::control::Result;
use crate::formats::model::{Definition, MAX_DEPTH, Math, Operator, Tree};

/// The formula of `owner`'s `<math>`. Level 3 version 2 lets it be absent.
pub fn math_of(owner: Element) -> Result<Option<Math>> {
    content(owner)
        .map(|element| Ok(formula(element, 0)?.at(element.line())))
        .transpose()
}

pub fn definition_of(owner: Element) -> Result<Option<Definition>> {
    let Some(mut lambda) = content(owner) else {
        return Ok(None);
    };
    while lambda.name() == "semantics" {
        lambda = first_child(lambda)?;
    }
    let (variables, body): (Vec<_>, Vec<_>) =
        lambda.children().partition(|child| child.name() == "bvar");
    let (&[body], "lambda") = (body.as_slice(), lambda.name()) else {
        return Err(lambda.error("a function definition must be a <lambda> with one body"));
    };
    let name = |variable| Ok(first_child(variable)?.texts().concat());
    Ok(Some(Definition {
        parameters: variables.into_iter().map(name).collect::<Result<_>>()?,
        body: formula(body, 0)?.at(body.line()),
    }))
}

fn content(owner: Element) -> Option<Element> {
    owner.child("math")?.children().next()
}

fn first_child(element: Element) -> Result<Element> {
    let first = element.children().next();
    first.ok_or_else(|| element.error(format!("<{}> is empty", element.name())))
}

fn formula(element: Element, depth: usize) -> Result<Tree> {
    if depth > MAX_DEPTH {
        return Err(element.error("the formula is nested too deeply"));
    }
    match element.name() {
        "ci" => Ok(Tree::Name(element.texts().concat())),
        "cn" => number(element),
        "apply" => application(element, depth),
        "piecewise" => piecewise(element, depth),
        "semantics" => formula(first_child(element)?, depth + 1),
        "csymbol" if symbol(element) == "time" => Ok(Operator::Time.of([])),
        "csymbol" => Tree::constant(symbol(element))
            .ok_or_else(|| element.error(format!("unknown symbol `{}`", symbol(element)))),
        name => Tree::constant(name)
            .ok_or_else(|| element.error(format!("<{name}> is no value in SBML's MathML"))),
    }
}

/// The last word of the address that defines a `<csymbol>`.
fn symbol<'a>(element: Element<'a>) -> &'a str {
    let address = element.attribute("definitionURL").unwrap_or_default();
    address.rsplit('/').next().unwrap_or_default()
}

fn number(element: Element) -> Result<Tree> {
    if element.attribute("base").is_some_and(|base| base != "10") {
        return Err(element.error("SBML's numbers are in base 10"));
    }
    match (element.attribute("type"), element.texts().as_slice()) {
        (_, [whole]) => element.number(whole),
        (Some("rational"), [above, below]) => Ok(element.number(above)? / element.number(below)?),
        (Some("e-notation"), [mantissa, exponent]) => {
            Ok(element.number(mantissa)? * element.number(&format!("1e{exponent}"))?)
        }
        _ => Err(element.error("this <cn> is no integer, real, rational or e-notation number")),
    }
}

fn application(element: Element, depth: usize) -> Result<Tree> {
    let head = first_child(element)?;
    let (mut arguments, mut qualifier) = (Vec::new(), None);
    for child in element.children().skip(1) {
        match child.name() {
            "degree" | "logbase" => qualifier = Some(formula(first_child(child)?, depth + 1)?),
            _ => arguments.push(formula(child, depth + 1)?),
        }
    }
    let name = match head.name() {
        "ci" => return Ok(Tree::Call(head.texts().concat(), arguments)),
        "csymbol" => symbol(head),
        name => name,
    };
    match name {
        "root" => arguments.insert(0, qualifier.unwrap_or(2.into())),
        "log" => arguments.insert(0, qualifier.unwrap_or(10.into())),
        _ => {}
    }
    Ok(match Operator::named(name) {
        Some(operator) => operator.of(arguments),
        None => Tree::Call(name.to_owned(), arguments),
    })
}

fn piecewise(element: Element, depth: usize) -> Result<Tree> {
    let (mut arguments, mut otherwise) = (Vec::new(), Vec::new());
    for part in element.children() {
        let inside = part.children().map(|child| formula(child, depth + 1));
        let inside = inside.collect::<Result<Vec<_>>>()?;
        match (part.name(), inside.len()) {
            ("piece", 2) => arguments.extend(inside),
            ("otherwise", 1) => otherwise = inside,
            _ => return Err(part.error("expected a <piece> of two parts or an <otherwise> of one")),
        }
    }
    Ok(Operator::Piecewise.of(arguments.into_iter().chain(otherwise)))
}
