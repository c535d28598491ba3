//! Built-ins, each declared once. Dispatch, help, completion and the reference all read these.

use std::cell::OnceCell;
use std::collections::HashMap;

use super::signature::{Signature, name_of};
use crate::language::{Call, Outcome, Value};

/// One form of a function. Several may share a name.
pub struct Builtin {
    /// In the notation that `signature.rs` describes.
    pub signature: &'static str,
    /// The first sentence is the summary.
    pub help: &'static str,
    /// Code and its result, which the tests compare. An empty result asks only that the code runs.
    pub examples: &'static [(&'static str, &'static str)],
    pub run: fn(&Call) -> Outcome<Value>,
}

/// Titles, each with the built-ins of one file.
pub type Topics = &'static [(&'static str, &'static [Builtin])];

pub struct Registry {
    pub topics: Topics,
    /// Made on first use, like each function's signatures, to keep start-up short.
    functions: OnceCell<HashMap<&'static str, Function>>,
}

#[derive(Default)]
pub struct Function {
    builtins: Vec<&'static Builtin>,
    forms: OnceCell<Vec<Form>>,
}

pub struct Form {
    pub signature: Signature,
    pub builtin: &'static Builtin,
}

impl Registry {
    pub fn new(topics: Topics) -> Self {
        Self {
            topics,
            functions: OnceCell::new(),
        }
    }

    pub fn function(&self, name: &str) -> Option<&Function> {
        let gather = || {
            let mut functions: HashMap<_, Function> = HashMap::new();
            for builtin in self.topics.iter().flat_map(|topic| topic.1) {
                functions
                    .entry(name_of(builtin.signature))
                    .or_default()
                    .builtins
                    .push(builtin);
            }
            functions
        };
        self.functions.get_or_init(gather).get(name)
    }
}

impl Function {
    pub fn forms(&self) -> &[Form] {
        let parse = |builtin: &&'static Builtin| Form {
            signature: Signature::parse(builtin.signature),
            builtin,
        };
        self.forms
            .get_or_init(|| self.builtins.iter().map(parse).collect())
    }

    pub fn signatures(&self) -> impl Iterator<Item = &Signature> {
        self.forms().iter().map(|form| &form.signature)
    }

    pub fn name(&self) -> &'static str {
        self.forms()[0].signature.name
    }

    /// Whether it takes its arguments as they were written, like `seq`.
    pub fn is_special(&self) -> bool {
        self.signatures()
            .flat_map(|signature| &signature.parameters)
            .any(|parameter| parameter.kinds == ["unevaluated"])
    }
}
