//! The syntax tree.

use std::fmt;
use std::rc::Rc;

use super::{Name, Span};
use crate::algebra::arith::{Comparison, Rational};

pub struct Node {
    pub kind: Kind,
    pub span: Span,
    /// The height of the tree below, kept under `MAX_NESTING`.
    pub(super) height: u16,
}

pub enum Kind {
    Integer(i64),
    Number(Box<Rational>),
    String(Rc<str>),
    Name(Name),
    /// `%` is 1, `%%` is 2.
    Ditto(usize),
    Sequence(Box<[Node]>),
    List(Box<[Node]>),
    Set(Box<[Node]>),
    /// Operators of one precedence, applied from the left. The first operator is not used.
    Chain(Box<[(Operator, Node)]>),
    Binary(Operator, Box<[Node; 2]>),
    /// `x^2`, which is a leaf because a large polynomial holds millions.
    Power(Name, u32),
    Negate(Box<Node>),
    Factorial(Box<Node>),
    Derivative(Box<Node>),
    Quote(Box<Node>),
    Relation(Comparison, Box<[Node; 2]>),
    Range(Box<[Node; 2]>),
    /// `x $ 3`.
    Repeat(Box<[Node; 2]>),
    And(Box<[Node]>),
    Or(Box<[Node]>),
    Not(Box<Node>),
    Implies(Box<[Node; 2]>),
    Call(Box<Application>),
    Index(Box<Application>),
    Field(Box<Node>, Name),
    If(Box<Conditional>),
    Procedure(Rc<Definition>),
    Network(Box<[NetworkLine]>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Modulo,
    Union,
    Intersect,
    Minus,
}

pub struct Application {
    pub head: Node,
    pub items: Vec<Node>,
}

pub struct Conditional {
    pub branches: Vec<Branch>,
    pub otherwise: Vec<Statement>,
}

pub struct Branch {
    pub condition: Node,
    pub body: Vec<Statement>,
}

/// A `proc` or an arrow, with its declarations gathered.
#[derive(Default)]
pub struct Definition {
    pub parameters: Vec<Parameter>,
    pub locals: Vec<Parameter>,
    pub globals: Vec<Name>,
    /// Names that the body assigns undeclared: local, unless an enclosing procedure has them.
    pub assigned: Vec<Name>,
    pub remembers: bool,
    /// The body mentions `args` or `nargs`, so it takes any number of arguments.
    pub variadic: bool,
    pub body: Vec<Statement>,
    pub span: Span,
}

/// `name`, `name::kind` or `name := default`.
pub struct Parameter {
    pub name: Name,
    pub kind: Option<Name>,
    pub default: Option<Node>,
    pub span: Span,
}

pub enum NetworkLine {
    Step(Reaction),
    List(Heading, Vec<Node>),
    Total(Node),
}

/// The word that starts a list in a network.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Heading {
    Species,
    Constant,
    Real,
    Initial,
    Volume,
    Default,
    Note,
    Event,
    Algebraic,
    Fast,
    Unit,
}

impl Heading {
    pub fn from_word(word: &str) -> Option<Self> {
        Some(match word {
            "species" => Self::Species,
            "constant" => Self::Constant,
            "real" => Self::Real,
            "initial" => Self::Initial,
            "volume" => Self::Volume,
            "default" => Self::Default,
            "note" => Self::Note,
            "event" => Self::Event,
            "algebraic" => Self::Algebraic,
            "fast" => Self::Fast,
            "unit" => Self::Unit,
            _ => return None,
        })
    }
}

pub struct Reaction {
    pub reactants: Node,
    pub direction: Direction,
    pub products: Node,
    pub constants: Vec<Node>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Irreversible,
    Reversible,
}

pub struct Statement {
    pub action: Action,
    pub echo: Echo,
    pub span: Span,
    pub(super) height: u16,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Echo {
    Shown,
    Silent,
}

pub enum Action {
    Evaluate(Node),
    Assign(Node, Node),
    Loop(Box<Loop>),
    Try(Box<Try>),
    Break,
    Next,
    Return(Option<Node>),
    Error(Node),
    Read(Node),
    /// The names to save, if not all, and then the path.
    Save(Vec<Node>),
    Restart,
    Quit,
    /// What follows the first `?`.
    Help(String),
    Declare(Declaration),
}

pub enum Declaration {
    Local(Vec<Parameter>),
    Global(Vec<Parameter>),
    Option(Vec<Parameter>),
}

#[derive(Default)]
pub struct Loop {
    pub variable: Option<Name>,
    pub from: Option<Node>,
    pub to: Option<Node>,
    pub by: Option<Node>,
    pub within: Option<Node>,
    pub condition: Option<Node>,
    pub body: Vec<Statement>,
}

pub struct Try {
    pub body: Vec<Statement>,
    pub handlers: Vec<Handler>,
    pub cleanup: Vec<Statement>,
}

/// `catch "prefix":` handles the errors whose message starts so.
pub struct Handler {
    pub prefix: Rc<str>,
    pub body: Vec<Statement>,
}

impl Node {
    pub fn as_name(&self) -> Option<Name> {
        match self.kind {
            Kind::Name(name) => Some(name),
            _ => None,
        }
    }

    /// The two sides of `a = b`.
    pub fn as_equation(&self) -> Option<&[Node; 2]> {
        match &self.kind {
            Kind::Relation(Comparison::Equal, sides) => Some(sides),
            _ => None,
        }
    }

    /// The items of a sequence, or else the node alone.
    pub fn items(&self) -> &[Node] {
        match &self.kind {
            Kind::Sequence(items) => items,
            _ => std::slice::from_ref(self),
        }
    }
}

impl fmt::Display for Operator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Multiply => "*",
            Self::Divide => "/",
            Self::Power => "^",
            Self::Modulo => "mod",
            Self::Union => "union",
            Self::Intersect => "intersect",
            Self::Minus => "minus",
        })
    }
}

impl Declaration {
    pub fn names(&self) -> &[Parameter] {
        let (Self::Local(names) | Self::Global(names) | Self::Option(names)) = self;
        names
    }
}
