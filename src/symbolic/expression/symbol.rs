//! Names: plain, indexed as in `k[-1]`, or differentiated as in `y''`.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::Expression;

/// Words of the language, which are names only between backquotes.
const RESERVED_WORDS: [&str; 41] = [
    "and",
    "break",
    "by",
    "catch",
    "do",
    "elif",
    "else",
    "end",
    "error",
    "false",
    "fi",
    "finally",
    "for",
    "from",
    "global",
    "if",
    "implies",
    "in",
    "infinity",
    "intersect",
    "local",
    "minus",
    "mod",
    "network",
    "next",
    "not",
    "od",
    "option",
    "or",
    "proc",
    "quit",
    "read",
    "restart",
    "return",
    "save",
    "then",
    "to",
    "true",
    "try",
    "union",
    "while",
];

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Symbol(Arc<Parts>);

#[derive(Clone, PartialEq, Eq)]
struct Parts {
    name: Box<str>,
    /// The first bytes of the stem, which settle most comparisons, and its length.
    prefix: u64,
    stem: usize,
    indices: Vec<Expression>,
    order: u32,
    /// 0 for a global name.
    scope: u64,
}

impl Hash for Parts {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.name, &self.indices, self.order, self.scope).hash(state);
    }
}

impl Symbol {
    pub fn new(name: &str) -> Self {
        Self::in_scope(name, 0)
    }

    /// A symbol that differs from every other of this name.
    pub fn fresh(name: &str) -> Self {
        static NEXT_SCOPE: AtomicU64 = AtomicU64::new(1);
        Self::in_scope(name, NEXT_SCOPE.fetch_add(1, Relaxed))
    }

    /// The unknown of the polynomial in a `RootOf`.
    pub fn of_roots() -> Self {
        Self::new("_Z")
    }

    fn in_scope(name: &str, scope: u64) -> Self {
        let (stem, mut prefix) = (stem_and_number(name).0, [0; 8]);
        prefix
            .iter_mut()
            .zip(stem.bytes())
            .for_each(|(own, byte)| *own = byte);
        Self(Arc::new(Parts {
            name: name.into(),
            prefix: u64::from_be_bytes(prefix),
            stem: stem.len(),
            indices: Vec::new(),
            order: 0,
            scope,
        }))
    }

    pub fn name(&self) -> &str {
        &self.0.name
    }

    pub fn indices(&self) -> &[Expression] {
        &self.0.indices
    }

    /// The number of primes.
    pub fn order(&self) -> u32 {
        self.0.order
    }

    pub fn is_global(&self) -> bool {
        self.0.scope == 0
    }

    /// The name, if it is global and has neither index nor prime.
    pub fn plain(&self) -> Option<&str> {
        (self.is_global() && self.indices().is_empty() && self.order() == 0).then(|| self.name())
    }

    /// As it is written, but with no backquotes around a plain name.
    pub fn spelling(&self) -> String {
        self.plain().map_or_else(|| self.to_string(), Into::into)
    }

    /// With these indices in place of its own.
    pub fn indexed(&self, indices: Vec<Expression>) -> Self {
        Self(Arc::new(Parts {
            indices,
            ..(*self.0).clone()
        }))
    }

    /// With `count` more primes.
    pub fn derivative(&self, count: u32) -> Self {
        self.with_order(self.order() + count)
    }

    pub fn underived(&self) -> Self {
        self.with_order(0)
    }

    fn with_order(&self, order: u32) -> Self {
        Self(Arc::new(Parts {
            order,
            ..(*self.0).clone()
        }))
    }

    /// Whether the name can be typed only between backquotes.
    pub fn needs_quotes(name: &str) -> bool {
        let is_letter = |letter: char| letter.is_alphabetic() || letter == '_';
        !name.starts_with(is_letter)
            || !name
                .chars()
                .all(|next| is_letter(next) || next.is_ascii_digit())
            || RESERVED_WORDS.contains(&name)
    }
}

/// A name cut before its final digits.
pub(super) fn stem_and_number(name: &str) -> (&str, &str) {
    name.split_at(
        name.trim_end_matches(|last: char| last.is_ascii_digit())
            .len(),
    )
}

impl Parts {
    fn key(&self) -> impl Ord {
        let (stem, number) = self.name.as_bytes().split_at(self.stem);
        (
            stem,
            number.len(),
            number,
            &self.indices,
            std::cmp::Reverse(self.order),
            self.scope,
        )
    }
}

/// Alphabetical, but `k2` before `k10` and `y''` before `y`.
impl Ord for Symbol {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        if Arc::ptr_eq(&self.0, &other.0) {
            return Ordering::Equal;
        }
        self.0
            .prefix
            .cmp(&other.0.prefix)
            .then_with(|| self.0.key().cmp(&other.0.key()))
    }
}

impl PartialOrd for Symbol {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if Self::needs_quotes(self.name()) {
            write!(f, "`{}`", self.name().replace('`', "``"))?;
        } else {
            f.write_str(self.name())?;
        }
        if !self.indices().is_empty() {
            let indices: Vec<String> = self.indices().iter().map(ToString::to_string).collect();
            write!(f, "[{}]", indices.join(", "))?;
        }
        f.write_str(&"'".repeat(self.order() as usize))
    }
}

impl fmt::Debug for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
