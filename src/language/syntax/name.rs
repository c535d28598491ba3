//! Interned identifiers, so that looking up a variable compares no text.

use std::collections::HashMap;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::{LazyLock, Mutex, PoisonError};

static NAMES: LazyLock<Mutex<HashMap<&'static str, Name>>> = LazyLock::new(Mutex::default);

/// One word that points to the only copy of its text, which lives as long as the process.
#[derive(Clone, Copy)]
pub struct Name(&'static &'static str);

impl Name {
    pub fn new(text: &str) -> Self {
        let mut names = NAMES.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(name) = names.get(text) {
            return *name;
        }
        let text: &'static str = String::from(text).leak();
        let name = Self(Box::leak(Box::new(text)));
        names.insert(text, name);
        name
    }

    /// The name that a token spells, which may be between backquotes.
    pub fn from_token(token: &str) -> Self {
        match token
            .strip_prefix('`')
            .and_then(|rest| rest.strip_suffix('`'))
        {
            Some(quoted) => Self::new(&quoted.replace("``", "`")),
            None => Self::new(token),
        }
    }

    pub fn text(self) -> &'static str {
        self.0
    }
}

impl PartialEq for Name {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Name {}

impl Hash for Name {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::ptr::hash(self.0, state);
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0)
    }
}
