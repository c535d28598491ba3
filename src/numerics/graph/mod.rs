//! Formulas as written, in one shared graph.
//!
//! Each node is stored once (Filliatre and Conchon, "Type-safe modular hash-consing"), so equal
//! formulas are one pointer. Sums and products are flattened and like parts collected, but nothing is
//! multiplied out. Constants are exact: a rational, or a node that is enclosed to any precision.

mod arithmetic;
pub mod balances;
mod build;
mod computed;
mod constant;
mod derivative;
mod field;
mod function;
mod hoisting;
mod normal;
mod rewrite;
mod signs;
mod smooth;
mod tape;
#[cfg(test)]
pub mod tests;

use std::any::Any;
use std::cmp::Ordering;
use std::collections::HashMap;
use std::fmt::Debug;
use std::hash::{BuildHasherDefault, Hash, Hasher};
use std::sync::{Arc, LazyLock, Mutex, OnceLock, PoisonError, Weak};

use crate::algebra::arith::real::Ball;
use crate::algebra::arith::{Comparison, Rational};
use crate::numerics::interval::Interval;
pub use arithmetic::{Arithmetic, Doubles, Enclosures, Exponent, Intervals, Ranges, WideDoubles};

pub use field::Formulas;
pub use function::Function;
pub use hoisting::hoisted;
pub use normal::Normaliser;
pub use rewrite::Rewriter;
pub use signs::Signs;
pub use smooth::SmoothTerms;
pub use tape::Tape;

/// The table of nodes is first swept of dead entries at this size.
const FIRST_SWEEP: usize = 1 << 14;

/// What a formula does not look into: a name, or a number that is defined elsewhere.
pub trait Leaf: Any + Debug + Send + Sync {
    /// A hash that is the same in every run.
    fn key(&self) -> u64;

    fn equals(&self, other: &dyn Leaf) -> bool;

    /// `None` unless it is a real number. A higher precision gives a tighter ball.
    fn enclosure(&self, _precision: u64) -> Option<Ball> {
        None
    }

    fn is_constant(&self) -> bool;

    /// The cheapest enclosure.
    fn interval(&self) -> Interval {
        self.enclosure(u64::BITS.into())
            .map_or(Interval::UNDEFINED, |ball| (&ball).into())
    }
}

impl PartialEq for dyn Leaf {
    fn eq(&self, other: &Self) -> bool {
        self.equals(other)
    }
}

impl Hash for dyn Leaf {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.key());
    }
}

/// A term with its coefficient, or a factor with its exponent.
pub type Part = (Formula, Rational);

#[derive(Debug, PartialEq, Hash)]
pub enum Node {
    Number(Rational),
    Unknown(usize),
    Leaf(Arc<dyn Leaf>),
    /// What has no value, as `1/0`. A formula that needs it has none either.
    Undefined,
    /// Ascending. No term is a sum, and the only number among them is 1.
    Sum(Box<[Part]>),
    /// Ascending. A product or a number has a fractional exponent.
    Product(Box<[Part]>),
    Apply(Function, Box<[Formula]>),
    /// `[test, yes, no]`, where the test is compared with zero. Only the chosen case needs a value.
    Case(Comparison, [Formula; 3]),
}

struct Entry {
    node: Node,
    hash: u64,
    is_constant: bool,
    has_switch: bool,
    /// Of a constant, once asked for.
    interval: OnceLock<Interval>,
    ball: Mutex<Option<Box<Ball>>>,
}

/// Its order is arbitrary, but the same in every run.
#[derive(Clone)]
pub struct Formula(Arc<Entry>);

/// Mixes words, for keys that are hashes already or are not chosen by anyone.
#[derive(Clone, Copy, Default)]
pub struct WordHasher(u64);

impl Hasher for WordHasher {
    fn write(&mut self, bytes: &[u8]) {
        for chunk in bytes.chunks(8) {
            self.write_u64(
                chunk
                    .iter()
                    .fold(0, |word, byte| word << 8 | u64::from(*byte)),
            );
        }
    }

    fn write_u64(&mut self, word: u64) {
        let product = u128::from(self.0 ^ word ^ 0x2545_f491_4f6c_dd1d) * 0x9e37_79b9_7f4a_7c15;
        self.0 = (product >> 64) as u64 ^ product as u64;
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

pub type Map<K, V> = HashMap<K, V, BuildHasherDefault<WordHasher>>;

/// The hash of a value, which is the same in every run.
pub fn key_of(value: &impl Hash) -> u64 {
    let mut hasher = WordHasher::default();
    value.hash(&mut hasher);
    hasher.finish()
}

#[derive(Default)]
struct Table {
    entries: Map<u64, smallvec::SmallVec<[Weak<Entry>; 1]>>,
    next_sweep: usize,
}

static TABLE: LazyLock<Mutex<Table>> = LazyLock::new(Mutex::default);

impl Node {
    pub fn children(&self) -> impl Iterator<Item = &Formula> {
        let (parts, arguments): (&[Part], &[Formula]) = match self {
            Self::Sum(parts) | Self::Product(parts) => (parts, &[]),
            Self::Apply(_, arguments) => (&[], arguments),
            Self::Case(_, arguments) => (&[], arguments),
            _ => (&[], &[]),
        };
        parts.iter().map(|part| &part.0).chain(arguments)
    }

    /// Whether it picks one of several smooth formulas.
    pub fn is_switch(&self) -> bool {
        matches!(
            self,
            Self::Case(..)
                | Self::Apply(
                    Function::Abs | Function::Sign | Function::Min | Function::Max,
                    _
                )
        )
    }
}

impl Formula {
    /// For a node that is known to equal no other.
    fn unshared(node: Node, hash: u64) -> Self {
        let is_constant = match &node {
            Node::Unknown(_) | Node::Apply(Function::Delay, _) => false,
            Node::Leaf(leaf) => leaf.is_constant(),
            _ => node.children().all(Self::is_constant),
        };
        Self(Arc::new(Entry {
            is_constant,
            has_switch: node.is_switch() || node.children().any(Self::has_switch),
            node,
            hash,
            interval: OnceLock::new(),
            ball: Mutex::new(None),
        }))
    }

    fn intern(node: Node) -> Self {
        let hash = key_of(&node);
        let mut table = TABLE.lock().unwrap_or_else(PoisonError::into_inner);
        if table.entries.len() >= table.next_sweep {
            table
                .entries
                .retain(|_, entries| entries.iter().any(|entry| entry.strong_count() > 0));
            table.next_sweep = FIRST_SWEEP.max(2 * table.entries.len());
        }
        let alike = table.entries.entry(hash).or_default();
        if let Some(known) = alike
            .iter()
            .filter_map(Weak::upgrade)
            .find(|entry| entry.node == node)
        {
            return Self(known);
        }
        let Self(entry) = Self::unshared(node, hash);
        alike.retain(|entry| entry.strong_count() > 0);
        alike.push(Arc::downgrade(&entry));
        Self(entry)
    }

    pub fn node(&self) -> &Node {
        &self.0.node
    }

    /// Whether it holds no unknown and no name.
    pub fn is_constant(&self) -> bool {
        self.0.is_constant
    }

    pub fn has_switch(&self) -> bool {
        self.0.has_switch
    }

    pub fn as_number(&self) -> Option<&Rational> {
        match self.node() {
            Node::Number(value) => Some(value),
            _ => None,
        }
    }

    pub fn as_unknown(&self) -> Option<usize> {
        match self.node() {
            Node::Unknown(position) => Some(*position),
            _ => None,
        }
    }

    pub fn as_leaf<L: Leaf>(&self) -> Option<&L> {
        match self.node() {
            Node::Leaf(leaf) => (&**leaf as &dyn Any).downcast_ref(),
            _ => None,
        }
    }

    pub fn is_zero(&self) -> bool {
        self.as_number().is_some_and(Rational::is_zero)
    }

    pub fn is_one(&self) -> bool {
        self.as_number().is_some_and(Rational::is_one)
    }

    pub fn is_undefined(&self) -> bool {
        matches!(self.node(), Node::Undefined)
    }
}

impl PartialEq for Formula {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Formula {}

impl Hash for Formula {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

impl Ord for Formula {
    fn cmp(&self, other: &Self) -> Ordering {
        let key = |formula: &Self| (formula.0.hash, Arc::as_ptr(&formula.0));
        key(self).cmp(&key(other))
    }
}

impl PartialOrd for Formula {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Debug for Formula {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.node().fmt(f)
    }
}
