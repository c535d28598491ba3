//! What the grammar's rules do: make nodes, check their height, and gather declarations.

use std::rc::Rc;

use lalrpop_util::ParseError;

use super::ast::{
    Action, Declaration, Definition, Echo, Kind, Loop, Node, Operator, Parameter, Statement,
};
use super::lexer::Token;
use super::walk::Part;
use super::{MAX_NESTING, Name, Span, SyntaxError};
use crate::algebra::arith::Rational;

pub type Built<T> = Result<T, ParseError<u32, Token<'static>, SyntaxError>>;

fn refuse<T>(message: impl Into<String>, span: Span) -> Built<T> {
    Err(SyntaxError::new(message, span).into())
}

fn height_above(part: Part, span: Span) -> Built<u16> {
    let mut height = 0;
    part.children(&mut |child| {
        height = height.max(match child {
            Part::Node(node) => node.height,
            Part::Statement(statement) => statement.height,
        });
    });
    if usize::from(height) >= MAX_NESTING {
        return Err(SyntaxError::too_deep(span).into());
    }
    Ok(height + 1)
}

pub fn node(kind: Kind, span: Span) -> Built<Node> {
    let mut node = Node {
        kind,
        span,
        height: 0,
    };
    node.height = height_above(Part::Node(&node), span)?;
    Ok(node)
}

pub fn statement(action: Action, span: Span) -> Built<Statement> {
    let mut statement = Statement {
        action,
        echo: Echo::Shown,
        span,
        height: 0,
    };
    statement.height = height_above(Part::Statement(&statement), span)?;
    Ok(statement)
}

pub fn number(digits: &str, span: Span) -> Built<Node> {
    if let Ok(small) = digits.parse() {
        return node(Kind::Integer(small), span);
    }
    match digits.parse::<Rational>() {
        Ok(value) => node(Kind::Number(Box::new(value)), span),
        Err(error) => refuse(error.to_string(), span),
    }
}

/// An unknown escape stands for itself, so that `"C:\models"` keeps its backslash.
pub fn unescape(literal: &str) -> Rc<str> {
    let mut text = String::with_capacity(literal.len());
    let mut characters = literal.chars();
    while let Some(character) = characters.next() {
        if character != '\\' {
            text.push(character);
            continue;
        }
        match characters.next() {
            Some('n') => text.push('\n'),
            Some('r') => text.push('\r'),
            Some('t') => text.push('\t'),
            Some(plain @ ('"' | '\\')) => text.push(plain),
            other => text.extend(Some('\\').into_iter().chain(other)),
        }
    }
    text.into()
}

pub fn prefix(start: u32, operand: Node, kind: fn(Box<Node>) -> Kind) -> Built<Node> {
    let span = Span::new(start, operand.span.end);
    node(kind(Box::new(operand)), span)
}

pub fn pair(left: Node, right: Node, kind: impl FnOnce(Box<[Node; 2]>) -> Kind) -> Built<Node> {
    let span = left.span.to(right.span);
    node(kind(Box::new([left, right])), span)
}

pub fn binary(left: Node, operator: Operator, right: Node) -> Built<Node> {
    if let (Kind::Name(name), Operator::Power, Kind::Integer(exponent)) =
        (&left.kind, operator, &right.kind)
        && let Ok(exponent) = u32::try_from(*exponent)
    {
        return node(Kind::Power(*name, exponent), left.span.to(right.span));
    }
    pair(left, right, |operands| Kind::Binary(operator, operands))
}

/// Joins one or more items; one item is itself.
pub fn joined(mut items: Vec<Node>, kind: fn(Box<[Node]>) -> Kind) -> Built<Node> {
    if items.len() == 1 {
        return Ok(items.remove(0));
    }
    let span = items[0].span.to(items[items.len() - 1].span);
    node(kind(items.into()), span)
}

pub fn parenthesised(mut items: Vec<Node>, span: Span) -> Built<Node> {
    match items.len() {
        1 => Ok(Node {
            span,
            ..items.remove(0)
        }),
        _ => node(Kind::Sequence(items.into()), span),
    }
}

/// A sum or product as it is being read. Most have one operand, and those allocate nothing.
pub enum Chain {
    Single(Node),
    Several(Vec<(Operator, Node)>),
}

impl Chain {
    pub fn new(first: Node) -> Self {
        Self::Single(first)
    }

    pub fn with(self, operator: Operator, operand: Node) -> Self {
        Self::Several(match self {
            Self::Single(first) => vec![(Operator::Add, first), (operator, operand)],
            Self::Several(mut links) => {
                links.push((operator, operand));
                links
            }
        })
    }

    pub fn finish(self) -> Built<Node> {
        match self {
            Self::Single(only) => Ok(only),
            Self::Several(links) => {
                let span = links[0].1.span.to(links[links.len() - 1].1.span);
                node(Kind::Chain(links.into()), span)
            }
        }
    }
}

#[derive(Clone, Copy)]
pub enum Clause {
    From,
    To,
    By,
    In,
}

pub fn clause(mut head: Loop, clause: Clause, value: Node) -> Built<Loop> {
    let span = value.span;
    let slot = match clause {
        Clause::From => &mut head.from,
        Clause::To => &mut head.to,
        Clause::By => &mut head.by,
        Clause::In => &mut head.within,
    };
    if slot.replace(value).is_some() {
        return refuse("the loop has this clause twice", span);
    }
    if head.within.is_some() && (head.from.is_some() || head.to.is_some() || head.by.is_some()) {
        return refuse("a loop with `in` takes no `from`, `to` or `by`", span);
    }
    Ok(head)
}

pub fn arrow(head: Node, body: Node) -> Built<Node> {
    let mut parameters = Vec::new();
    for item in head.items() {
        let Some(name) = item.as_name() else {
            return refuse("a parameter must be a name", item.span);
        };
        parameters.push(Parameter {
            name,
            kind: None,
            default: None,
            span: item.span,
        });
    }
    let (span, body_span) = (head.span.to(body.span), body.span);
    procedure(
        parameters,
        vec![statement(Action::Evaluate(body), body_span)?],
        span,
    )
}

pub fn procedure(
    parameters: Vec<Parameter>,
    statements: Vec<Statement>,
    span: Span,
) -> Built<Node> {
    let mut definition = Definition {
        parameters,
        span,
        ..Definition::default()
    };
    for statement in statements {
        match statement.action {
            Action::Declare(Declaration::Local(names)) => definition.locals.extend(names),
            Action::Declare(Declaration::Global(names)) => {
                definition.globals.extend(names.iter().map(|one| one.name))
            }
            Action::Declare(Declaration::Option(options)) => {
                if let Some(other) = options.iter().find(|one| one.name.text() != "remember") {
                    return refuse("the only option is `remember`", other.span);
                }
                definition.remembers = true;
            }
            _ => definition.body.push(statement),
        }
    }
    let mut declared = definition.globals.clone();
    for one in definition.parameters.iter().chain(&definition.locals) {
        if declared.contains(&one.name) {
            return refuse(format!("`{}` is declared twice", one.name), one.span);
        }
        declared.push(one.name);
    }
    let mut uses = Uses::default();
    for statement in &definition.body {
        uses.gather(Part::Statement(statement));
    }
    uses.assigned.retain(|name| !declared.contains(name));
    (definition.assigned, definition.variadic) = (uses.assigned, uses.variadic);
    node(Kind::Procedure(Rc::new(definition)), span)
}

/// What a procedure's body does with names, not counting the procedures inside it.
#[derive(Default)]
struct Uses {
    assigned: Vec<Name>,
    variadic: bool,
}

impl Uses {
    fn gather(&mut self, part: Part) {
        match part {
            Part::Node(node) => match &node.kind {
                Kind::Procedure(_) => return,
                Kind::Name(name) | Kind::Power(name, _) => {
                    self.variadic |= matches!(name.text(), "args" | "nargs")
                }
                _ => {}
            },
            Part::Statement(statement) => match &statement.action {
                Action::Assign(targets, _) => {
                    for target in targets.items() {
                        self.add(assigned_name(target));
                    }
                }
                Action::Loop(head) => self.add(head.variable),
                _ => {}
            },
        }
        part.children(&mut |child| self.gather(child));
    }

    fn add(&mut self, name: Option<Name>) {
        if let Some(name) = name.filter(|name| !self.assigned.contains(name)) {
            self.assigned.push(name);
        }
    }
}

fn assigned_name(target: &Node) -> Option<Name> {
    match &target.kind {
        Kind::Index(application) => assigned_name(&application.head),
        Kind::Field(record, _) => assigned_name(record),
        _ => target.as_name(),
    }
}
