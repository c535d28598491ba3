//! The parts of each node and statement, for passes that treat all kinds alike.

use super::ast::{Action, Kind, NetworkLine, Node, Statement};

#[derive(Clone, Copy)]
pub enum Part<'a> {
    Node(&'a Node),
    Statement(&'a Statement),
}

type Visit<'v, 'a> = &'v mut dyn FnMut(Part<'a>);

fn nodes<'a>(all: impl IntoIterator<Item = &'a Node>, visit: Visit<'_, 'a>) {
    all.into_iter().map(Part::Node).for_each(visit);
}

fn block<'a>(statements: &'a [Statement], visit: Visit<'_, 'a>) {
    statements.iter().map(Part::Statement).for_each(visit);
}

impl<'a> Part<'a> {
    /// Visits the parts directly below this one.
    pub fn children(self, visit: Visit<'_, 'a>) {
        match self {
            Self::Node(node) => node_children(&node.kind, visit),
            Self::Statement(statement) => action_children(&statement.action, visit),
        }
    }
}

fn node_children<'a>(kind: &'a Kind, visit: Visit<'_, 'a>) {
    match kind {
        Kind::Integer(_)
        | Kind::Number(_)
        | Kind::String(_)
        | Kind::Name(_)
        | Kind::Power(..)
        | Kind::Ditto(_) => {}
        Kind::Sequence(items)
        | Kind::List(items)
        | Kind::Set(items)
        | Kind::And(items)
        | Kind::Or(items) => nodes(items, visit),
        Kind::Chain(links) => nodes(links.iter().map(|(_, node)| node), visit),
        Kind::Binary(_, pair)
        | Kind::Relation(_, pair)
        | Kind::Range(pair)
        | Kind::Repeat(pair)
        | Kind::Implies(pair) => nodes(pair.iter(), visit),
        Kind::Negate(node)
        | Kind::Factorial(node)
        | Kind::Derivative(node)
        | Kind::Quote(node)
        | Kind::Not(node)
        | Kind::Field(node, _) => visit(Part::Node(node)),
        Kind::Call(application) | Kind::Index(application) => {
            visit(Part::Node(&application.head));
            nodes(&application.items, visit);
        }
        Kind::If(conditional) => {
            for branch in &conditional.branches {
                visit(Part::Node(&branch.condition));
                block(&branch.body, visit);
            }
            block(&conditional.otherwise, visit);
        }
        Kind::Procedure(definition) => {
            let declared = definition.parameters.iter().chain(&definition.locals);
            nodes(declared.filter_map(|one| one.default.as_ref()), visit);
            block(&definition.body, visit);
        }
        Kind::Network(lines) => {
            for line in lines {
                match line {
                    NetworkLine::Step(step) => {
                        nodes([&step.reactants, &step.products], visit);
                        nodes(&step.constants, visit);
                    }
                    NetworkLine::List(_, items) => nodes(items, visit),
                    NetworkLine::Total(total) => visit(Part::Node(total)),
                }
            }
        }
    }
}

fn action_children<'a>(action: &'a Action, visit: Visit<'_, 'a>) {
    match action {
        Action::Evaluate(node) | Action::Error(node) | Action::Read(node) => {
            visit(Part::Node(node))
        }
        Action::Assign(target, value) => nodes([target, value], visit),
        Action::Return(value) => nodes(value, visit),
        Action::Save(items) => nodes(items, visit),
        Action::Loop(head) => {
            let clauses = [
                &head.from,
                &head.to,
                &head.by,
                &head.within,
                &head.condition,
            ];
            nodes(clauses.into_iter().flatten(), visit);
            block(&head.body, visit);
        }
        Action::Try(attempt) => {
            block(&attempt.body, visit);
            for handler in &attempt.handlers {
                block(&handler.body, visit);
            }
            block(&attempt.cleanup, visit);
        }
        Action::Declare(declaration) => {
            nodes(
                declaration
                    .names()
                    .iter()
                    .filter_map(|one| one.default.as_ref()),
                visit,
            );
        }
        Action::Break | Action::Next | Action::Restart | Action::Quit | Action::Help(_) => {}
    }
}
