//! The language: its syntax, values, evaluation, printing, help and built-ins.

pub mod builtins;
pub mod evaluation;
pub mod help;
pub mod printing;
pub mod syntax;
pub mod values;

pub use crate::language::syntax::ast::Operator;
pub use crate::symbolic::solving::{PolynomialSystem, System};
pub use evaluation::calling::argument::{Argument, Bound};
pub use evaluation::calling::call::Call;
pub use evaluation::calling::registry::{Builtin, Topics};
pub use evaluation::chain::Accumulator;
pub use evaluation::fault::{Fault, Outcome};
pub use evaluation::interpreter::{Interpreter, Settings};
pub use printing::console::{Console, Transcript, result_line};
pub use printing::print::counted;
pub use printing::readable::Style;
pub use values::formula::{Formula, Quantifier, Relation};
pub use values::object::Object;
pub use values::operators::{fold, operate};
pub use values::order::merge_sort;
pub use values::record::Record;
pub use values::substitute::Substitution;
pub use values::table::Table;
pub use values::value::{Items, Value};
