//! The state of a session, and the running of whole programs in it.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::rc::Rc;
use std::sync::Arc;

use super::calling::registry::Registry;
use super::fault::catching;
use super::frame::{Frame, Home, constant};
use super::globals::Globals;
use super::prelude::Prelude;
use crate::control::{Result, Token, absorb, note, salt};
use crate::kinetics::Network;
use crate::language::syntax::{Name, Source, parse};
use crate::language::{Console, Outcome, Topics, Value};
use crate::symbolic::expression::Symbol;

/// `%`, `%%` and `%%%`.
const REMEMBERED_RESULTS: usize = 3;

#[derive(Clone, Debug)]
pub struct Settings {
    pub digits: u32,
    pub prelude: bool,
    /// The value of `argv`.
    pub arguments: Vec<String>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            digits: 10,
            prelude: true,
            arguments: Vec::new(),
        }
    }
}

pub struct Interpreter {
    pub registry: Registry,
    pub prelude: Prelude,
    pub globals: Globals,
    pub digits: Cell<u32>,
    pub digits_name: Name,
    console: Rc<dyn Console>,
    settings: Settings,
    results: RefCell<VecDeque<Value>>,
    /// The network that a statement or a block last gave.
    last_network: RefCell<Option<Value>>,
    /// Those of `I` and `Pi` that have become ordinary names.
    adopted: RefCell<Vec<&'static str>>,
    /// The message of the last error that `try` caught.
    pub last_error: RefCell<Option<Value>>,
    /// The next lesson of `tutorial()`.
    pub lesson: Cell<usize>,
    /// Of all the input so far.
    salt: Cell<u64>,
}

impl Interpreter {
    pub fn new(topics: Topics, settings: Settings, console: Rc<dyn Console>) -> Self {
        Self {
            registry: Registry::new(topics),
            prelude: Prelude::new(settings.prelude),
            globals: Globals::default(),
            digits: Cell::new(settings.digits),
            salt: Cell::new(0),
            digits_name: Name::new("Digits"),
            console,
            settings,
            results: RefCell::default(),
            last_network: RefCell::default(),
            adopted: RefCell::default(),
            last_error: RefCell::default(),
            lesson: Cell::new(0),
        }
    }

    /// A session with the same built-ins and nothing assigned.
    pub fn sibling(&self, console: Rc<dyn Console>) -> Self {
        Self::new(self.registry.topics, Settings::default(), console)
    }

    pub fn console(&self) -> &dyn Console {
        &*self.console
    }

    pub fn digits(&self) -> u32 {
        self.digits.get()
    }

    /// Runs a program up to its first error, and gives the value of its last statement.
    pub fn run(&self, source: &Arc<Source>) -> Outcome<Value> {
        self.run_at_depth(source, 0)
    }

    fn top_frame<'a>(&'a self, source: &'a Arc<Source>, depth: u32) -> Frame<'a> {
        Frame {
            interpreter: self,
            source,
            scope: None,
            home: Home::User,
            depth,
        }
    }

    pub fn run_at_depth(&self, source: &Arc<Source>, depth: u32) -> Outcome<Value> {
        let frame = self.top_frame(source, depth);
        absorb((self.salt.get(), &source.text));
        let outcome = catching(|| {
            let mut last = Value::null();
            for statement in parse(&source.text)? {
                let outcome = frame.run_statement(&statement);
                self.salt.set(salt());
                self.deliver_notes();
                last = outcome?;
            }
            Ok(last)
        });
        outcome.map_err(|fault| fault.leaving(source))
    }

    fn deliver_notes(&self) {
        for note in Token::current().map_or_else(Vec::new, |token| token.take_notes()) {
            self.console.note(&note);
        }
    }

    pub fn remember_network(&self, value: &Value) {
        if value.downcast::<Network>().is_some() {
            self.last_network.replace(Some(value.clone()));
        }
    }

    /// With the values that its parameters have been given since.
    pub fn last_network(&self) -> Result<Option<Value>> {
        self.last_network
            .borrow()
            .as_ref()
            .map(|network| self.globals.follow(network))
            .transpose()
    }

    pub fn remember_result(&self, value: &Value) {
        self.remember_network(value);
        if !value.is_null() {
            let mut results = self.results.borrow_mut();
            results.push_front(value.clone());
            results.truncate(REMEMBERED_RESULTS);
        }
    }

    /// The last result is 1.
    pub fn result(&self, age: usize) -> Option<Value> {
        self.results.borrow().get(age - 1).cloned()
    }

    /// The value that a variable was given, without following later assignments.
    pub fn stored(&self, name: &str) -> Option<Value> {
        self.globals.stored(Name::new(name))
    }

    /// The value of one expression, which is neither shown nor remembered as `%`.
    pub fn inspect(&self, source: &Arc<Source>) -> Outcome<Value> {
        self.top_frame(source, 0).evaluate_text(source)
    }

    /// The flags and options of a built-in, and the words that the options choose from.
    pub fn option_words(&self, function: &str) -> Vec<&'static str> {
        let mut words = Vec::new();
        for signature in self
            .registry
            .function(function)
            .iter()
            .flat_map(|function| function.signatures())
        {
            words.extend(&signature.flags);
            words.extend(
                signature
                    .options
                    .iter()
                    .flat_map(|option| option.words().into_iter().flatten().chain([option.name])),
            );
        }
        words
    }

    pub fn variable_names(&self) -> Vec<&'static str> {
        self.globals.names().into_iter().map(Name::text).collect()
    }

    /// The value of a name that the user has not assigned.
    pub fn unassigned(&self, name: Name) -> Value {
        let special = match name.text() {
            text @ ("I" | "Pi") if self.adopted.borrow().contains(&text) => None,
            "Digits" => Some(self.digits().into()),
            "argv" => Some(Value::list(
                self.settings.arguments.iter().map(String::as_str),
            )),
            "lasterror" => self.last_error.borrow().clone(),
            text => constant(text),
        };
        special.unwrap_or_else(|| Symbol::new(name.text()).into())
    }

    /// Makes `name` an ordinary name from now on, if it is `I` or `Pi`. True if it was not one yet.
    pub fn adopt(&self, name: &str) -> bool {
        let mut adopted = self.adopted.borrow_mut();
        let constant = ["I", "Pi"]
            .into_iter()
            .find(|constant| *constant == name && !adopted.contains(constant));
        adopted.extend(constant);
        constant.is_some()
    }

    /// Adopts `I` and `Pi` if `value` has them as names, the unknowns and species included.
    pub fn adopt_names(&self, value: &Value) {
        if let Value::Object(object) = value {
            for symbol in object.bound_symbols() {
                self.adopt(symbol.name());
            }
        }
        value.any_symbol(&mut |symbol| {
            if self.adopt(symbol.name()) {
                note(format!(
                    "{symbol} is a parameter here, and an ordinary name until `restart`"
                ));
            }
            false
        });
    }

    pub fn adopted_names(&self) -> Vec<&'static str> {
        self.adopted.borrow().clone()
    }

    pub fn restart(&self) {
        self.globals.clear();
        self.results.take();
        self.last_network.take();
        self.adopted.take();
        self.last_error.take();
        self.digits.set(self.settings.digits);
    }
}
