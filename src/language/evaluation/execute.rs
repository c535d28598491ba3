//! Statements and the flow of control.

use super::fault::catching;
use super::frame::{Flow, Frame};
use super::stack;
use crate::control::checkpoint;
use crate::formats::text::read_text;
use crate::language::syntax::Source;
use crate::language::syntax::ast::{Action, Conditional, Echo, Kind, Node, Statement, Try};
use crate::language::syntax::lexer::on_one_line;
use crate::language::{Fault, Outcome, Value, help};

impl Frame<'_> {
    /// Runs a statement that is inside no other, and shows its value unless it ends in a colon.
    pub fn run_statement(&self, statement: &Statement) -> Outcome<Value> {
        let Flow::Done(value) = self.execute(statement, statement.echo)? else {
            return Err(Fault::new(
                "`return` needs a procedure around it, and `break` and `next` a loop",
            )
            .at(statement.span));
        };
        self.interpreter.remember_result(&value);
        if let (Action::Assign(target, _), Echo::Shown) = (&statement.action, statement.echo) {
            self.show(
                Some(&on_one_line(&self.source.text[target.span.range()])),
                &value,
            );
        }
        Ok(value)
    }

    fn show(&self, target: Option<&str>, value: &Value) {
        if target.is_some() || !value.is_null() {
            self.interpreter
                .console()
                .show(target, value, self.interpreter.digits());
        }
    }

    /// With `Echo::Shown`, the statements that are expressions show their values.
    pub fn block(&self, statements: &[Statement], echo: Echo) -> Outcome<Flow> {
        let Some((last, others)) = statements.split_last() else {
            return Ok(Flow::nothing());
        };
        let run = |statement: &Statement| {
            self.execute(
                statement,
                if echo == Echo::Shown {
                    statement.echo
                } else {
                    echo
                },
            )
        };
        for statement in others {
            match run(statement)? {
                Flow::Done(_) => {}
                leaving => return Ok(leaving),
            }
        }
        run(last)
    }

    fn execute(&self, statement: &Statement, echo: Echo) -> Outcome<Flow> {
        let outcome = catching(|| {
            stack::guard();
            checkpoint();
            match &statement.action {
                Action::Evaluate(Node {
                    kind: Kind::If(conditional),
                    ..
                }) => self.conditional(conditional, echo),
                Action::Evaluate(node) => {
                    let value = self.evaluate(node)?;
                    if echo == Echo::Shown {
                        self.show(None, &value);
                    }
                    Ok(Flow::Done(value))
                }
                Action::Assign(target, source) => self.assignment(target, source).map(Flow::Done),
                Action::Return(Some(node)) => self.evaluate(node).map(Flow::Return),
                Action::Loop(head) => self.run_loop(head, echo),
                Action::Try(attempt) => self.attempt(attempt, echo),
                action => self.command(action),
            }
        });
        outcome.map_err(|fault| fault.at(statement.span))
    }

    fn command(&self, action: &Action) -> Outcome<Flow> {
        match action {
            Action::Break => return Ok(Flow::Break),
            Action::Next => return Ok(Flow::Next),
            Action::Return(_) => return Ok(Flow::Return(Value::null())),
            Action::Quit => return Err(Fault::quit()),
            Action::Error(parts) => {
                return Err(Fault::new(message(self.evaluate(parts)?.spread())));
            }
            Action::Read(path) => self.read(path)?,
            Action::Save(items) => self.save(items)?,
            Action::Restart => self.interpreter.restart(),
            Action::Help(query) => self
                .interpreter
                .console()
                .write(&help::answer(self.interpreter, query)?),
            _ => {
                return Err(Fault::new(
                    "a declaration belongs at the start of a procedure",
                ));
            }
        }
        Ok(Flow::nothing())
    }

    fn read(&self, node: &Node) -> Outcome<()> {
        let path = self.existing_path(&self.path_text(node)?);
        let source = Source::file(
            &path,
            read_text(&path).map_err(|error| Fault::from(error).at(node.span))?,
        );
        super::save::check_version(&source.text)?;
        self.interpreter
            .run_at_depth(&source, self.deeper()?)
            .map(drop)
    }

    pub fn path_text(&self, node: &Node) -> Outcome<String> {
        match self.evaluate(node)? {
            Value::String(path) => Ok(path.to_string()),
            other => Err(Fault::new(format!(
                "expected a file name in double quotes, but got {}",
                other.described()
            ))
            .at(node.span)),
        }
    }

    /// A relative path starts beside the file that says it or, if nothing is there, from the current folder.
    pub fn existing_path(&self, path: &str) -> std::path::PathBuf {
        let beside = self.source.folder.as_ref().map(|folder| folder.join(path));
        beside
            .filter(|beside| beside.exists())
            .unwrap_or_else(|| path.into())
    }

    pub fn conditional(&self, conditional: &Conditional, echo: Echo) -> Outcome<Flow> {
        for branch in &conditional.branches {
            if self.test(&branch.condition)? {
                return self.block(&branch.body, echo);
            }
        }
        self.block(&conditional.otherwise, echo)
    }

    fn attempt(&self, attempt: &Try, echo: Echo) -> Outcome<Flow> {
        let outcome = self.block(&attempt.body, echo).or_else(|fault| {
            let message = &fault.error().message;
            match attempt
                .handlers
                .iter()
                .find(|handler| message.starts_with(&*handler.prefix))
            {
                Some(handler) if fault.is_catchable() => {
                    self.interpreter
                        .last_error
                        .replace(Some(message.as_str().into()));
                    self.block(&handler.body, echo)
                }
                _ => Err(fault),
            }
        });
        match self.block(&attempt.cleanup, echo)? {
            Flow::Done(_) => outcome,
            leaving => Ok(leaving),
        }
    }
}

/// The text of `error "bad size %1", n`. Values that no `%1` takes are added at the end.
fn message(parts: &[Value]) -> String {
    let Some((first, values)) = parts.split_first() else {
        return "error".into();
    };
    let (mut text, mut unused) = (first.plain_text(), String::new());
    for (position, value) in values.iter().enumerate().rev() {
        let marker = format!("%{}", position + 1);
        match text.contains(&marker) {
            true => text = text.replace(&marker, &value.plain_text()),
            false => unused = format!(" {}{unused}", value.plain_text()),
        }
    }
    text + &unused
}
