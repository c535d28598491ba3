//! The session that Rust programs use.

use std::fmt;
use std::rc::Rc;
use std::sync::mpsc::{Sender, channel};
use std::time::Duration;

use super::supervisor::contain;
use crate::control::{Budget, Token};
use crate::language::builtins::TOPICS;
use crate::language::evaluation::stack;
use crate::language::syntax::Source;
use crate::language::{self, Fault, Interpreter, Settings, Transcript};

/// A conversation with elim, whose variables last from one call to the next.
///
/// It computes on a thread of its own, which has the stack that deep recursion needs.
pub struct Session {
    requests: Option<Sender<Request>>,
    timeout: Option<Duration>,
}

struct Request {
    code: String,
    budget: Budget,
    reply: Sender<Result<Evaluation, Error>>,
}

/// What a piece of code gave.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Evaluation {
    /// The value of its last statement.
    pub value: Value,
    /// What it would have printed as a script.
    pub output: String,
    /// The assumptions and approximations that were made.
    pub notes: Vec<String>,
}

/// A copy of a value of the language. It displays as a script prints it.
#[derive(Clone, Debug, PartialEq)]
pub struct Value {
    kind: &'static str,
    text: String,
    number: Option<f64>,
    items: Vec<Value>,
    fields: Vec<(String, Value)>,
}

/// A mistake in the code, or a computation that could not be done. It displays as elim prints it.
#[derive(Debug)]
pub struct Error(Fault);

impl Session {
    /// A session with no variables.
    pub fn new() -> Self {
        let (requests, incoming) = channel::<Request>();
        let serve = move || {
            let transcript = Rc::new(Transcript::default());
            let interpreter = Interpreter::new(TOPICS, Settings::default(), transcript.clone());
            for Request {
                code,
                budget,
                reply,
            } in incoming
            {
                let run = || {
                    interpreter
                        .run(&Source::new("input", code))
                        .map(|value| Value::copy(&value, interpreter.digits()))
                };
                let outcome =
                    contain(&Token::new(budget), run).unwrap_or_else(|error| Err(error.into()));
                let (output, notes) = (transcript.take_output(), transcript.take_notes());
                let _ = reply.send(
                    outcome
                        .map(|value| Evaluation {
                            value,
                            output,
                            notes,
                        })
                        .map_err(Error),
                );
            }
        };
        Self {
            requests: stack::spawn(serve).ok().map(|_| requests),
            timeout: None,
        }
    }

    /// Limits the time of each later `evaluate`.
    pub fn set_timeout(&mut self, timeout: Option<Duration>) {
        self.timeout = timeout;
    }

    /// Runs statements up to the first error. What was assigned before an error stays assigned.
    pub fn evaluate(&mut self, code: &str) -> Result<Evaluation, Error> {
        let (reply, answer) = channel();
        let request = Request {
            code: code.into(),
            budget: Budget {
                time: self.timeout,
                memory: None,
            },
            reply,
        };
        let answer = self
            .requests
            .as_ref()
            .and_then(|requests| requests.send(request).ok())
            .and_then(|()| answer.recv().ok());
        answer.unwrap_or_else(|| Err(Error(Fault::new("the session's thread is not running"))))
    }
}

impl Default for Session {
    fn default() -> Self {
        Self::new()
    }
}

impl Value {
    fn copy(value: &language::Value, digits: u32) -> Self {
        use language::Value::{List, Range, Relation, Sequence, Set};
        stack::guard();
        let copy = |part: &language::Value| Self::copy(part, digits);
        let items = match value {
            Sequence(_) | List(_) | Set(_) | Relation(_) | Range(_) => {
                value.operands().iter().map(copy).collect()
            }
            _ => Vec::new(),
        };
        let field = |name: &str| Some((name.to_string(), copy(&value.field(name).ok()?)));
        let fields = value.field_names().into_iter().filter_map(field).collect();
        let number = value.to_expression().and_then(|scalar| scalar.to_f64());
        Self {
            kind: value.kind(),
            text: value.text(digits),
            number,
            items,
            fields,
        }
    }

    /// What `whattype` says: "number", "expression", "list", "record", "network" and so on.
    pub fn kind(&self) -> &str {
        self.kind
    }

    /// The nearest `f64`, if this is a real number.
    pub fn to_f64(&self) -> Option<f64> {
        self.number
    }

    /// The items of a sequence, list or set, or the two sides of a relation or range.
    pub fn items(&self) -> &[Self] {
        &self.items
    }

    /// A field of a record.
    pub fn field(&self, name: &str) -> Option<&Self> {
        self.fields
            .iter()
            .find(|field| field.0 == name)
            .map(|field| &field.1)
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl Error {
    /// The cause alone, without the place.
    pub fn message(&self) -> &str {
        &self.0.error().message
    }

    /// The line and the column, from 1.
    pub fn position(&self) -> Option<(usize, usize)> {
        self.0.position()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl std::error::Error for Error {}
