//! Expressions as a function in C, Python or Julia. What is used twice is computed once.

use super::Identifiers;
use crate::algebra::arith::Comparison;
use crate::control::{Error, Result};
use crate::formats::export::program::{Binary, Instruction, Program, Unary};
use crate::symbolic::expression::{Expression, Symbol};

/// A longer formula gets a name of its own, which keeps lines short and compilers' recursion shallow.
const LONGEST_INLINE: usize = 72;

/// The keywords of the three languages, and the names that the code itself uses.
const RESERVED: &str = "abs alignas alignof and as assert async atan auto await baremodule begin bool break case \
    catch ceil char class const constexpr continue cos cosh def default del do double elif else elseif end enum except \
    exp export extern fabs False false finally float floor fmax fmin for from function global goto HUGE_VAL if \
    import in INFINITY inline int is isa lambda let local log long macro main math max min module NAN None \
    nonlocal not nullptr or out pass pow quote raise register restrict return short sign signed sin sinh sizeof sqrt \
    static struct switch tan tanh True true try typedef typeof union unsigned using void volatile where while with yield";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Language {
    C,
    Python,
    Julia,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    Scalar,
    Vector,
    /// Row after row.
    Matrix {
        columns: usize,
    },
}

pub struct Function<'a> {
    pub name: &'a str,
    pub inputs: &'a [Symbol],
    pub outputs: &'a [Expression],
    pub shape: Shape,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Tightness {
    Sum,
    Product,
    Name,
}

#[derive(Clone)]
struct Formula {
    text: String,
    tightness: Tightness,
}

impl Formula {
    fn new(text: String, tightness: Tightness) -> Self {
        Self { text, tightness }
    }

    fn at_least(&self, tightness: Tightness) -> String {
        if self.tightness < tightness {
            format!("({})", self.text)
        } else {
            self.text.clone()
        }
    }
}

impl Language {
    fn call(self, name: &str, arguments: &[&Formula]) -> Formula {
        let prefix = match (self, name) {
            (Self::C, "abs" | "min" | "max") => "f",
            (Self::Python, _) if !matches!(name, "abs" | "min" | "max") => "math.",
            _ => "",
        };
        let arguments: Vec<&str> = arguments
            .iter()
            .map(|argument| argument.text.as_str())
            .collect();
        Formula::new(
            format!("{prefix}{name}({})", arguments.join(", ")),
            Tightness::Name,
        )
    }

    fn unary(self, operation: Unary, x: &Formula) -> Formula {
        let name = match operation {
            Unary::Negate => {
                return Formula::new(
                    format!("-{}", x.at_least(Tightness::Product)),
                    Tightness::Sum,
                );
            }
            Unary::Sign => {
                return Formula::new(format!("({0} > 0) - ({0} < 0)", x.text), Tightness::Sum);
            }
            Unary::Sqrt => "sqrt",
            Unary::Exp => "exp",
            Unary::Ln => "log",
            Unary::Sin => "sin",
            Unary::Cos => "cos",
            Unary::Tan => "tan",
            Unary::Arctan => "atan",
            Unary::Sinh => "sinh",
            Unary::Cosh => "cosh",
            Unary::Tanh => "tanh",
            Unary::Abs => "abs",
            Unary::Floor => "floor",
            Unary::Ceil => "ceil",
        };
        self.call(name, &[x])
    }

    fn binary(self, operation: Binary, x: &Formula, y: &Formula) -> Formula {
        use Tightness::{Name, Product, Sum};
        let (mark, [left, right], own) = match (operation, self) {
            (Binary::Min, _) => return self.call("min", &[x, y]),
            (Binary::Max, _) => return self.call("max", &[x, y]),
            (Binary::Power, Self::C | Self::Python) => return self.call("pow", &[x, y]),
            (Binary::Power, Self::Julia) => (" ^ ", [Name, Name], Product),
            (Binary::Add, _) => (" + ", [Sum, Product], Sum),
            (Binary::Subtract, _) => (" - ", [Sum, Product], Sum),
            (Binary::Multiply, _) => (" * ", [Product, Name], Product),
            (Binary::Divide, _) => (" / ", [Product, Name], Product),
        };
        Formula::new(
            format!("{}{mark}{}", x.at_least(left), y.at_least(right)),
            own,
        )
    }

    fn choice(self, comparison: Comparison, [test, yes, no]: [&Formula; 3]) -> Formula {
        let mark = match comparison {
            Comparison::Equal => "==".into(),
            Comparison::NotEqual => "!=".into(),
            order => order.to_string(),
        };
        let (test, yes, no) = (format!("{} {mark} 0", test.text), &yes.text, &no.text);
        Formula::new(
            if self == Self::Python {
                format!("({yes} if {test} else {no})")
            } else {
                format!("({test} ? {yes} : {no})")
            },
            Tightness::Name,
        )
    }

    fn assignment(self, name: &str, value: &str) -> String {
        match self {
            Self::C => format!("const double {name} = {value};"),
            _ => format!("{name} = {value}"),
        }
    }

    fn result(self, shape: Shape, values: &[String]) -> Vec<String> {
        let rows = |columns: usize, within: &str| {
            values
                .chunks(columns.max(1))
                .map(|row| row.join(within))
                .collect::<Vec<_>>()
        };
        vec![match (self, shape) {
            (Self::C, Shape::Scalar) => format!("return {};", values.concat()),
            (Self::C, _) => {
                return values
                    .iter()
                    .enumerate()
                    .map(|(i, value)| format!("out[{i}] = {value};"))
                    .collect();
            }
            (_, Shape::Scalar) => format!("return {}", values.concat()),
            (_, Shape::Vector) => {
                format!("return [\n        {}\n    ]", values.join(",\n        "))
            }
            (Self::Python, Shape::Matrix { columns }) => {
                format!(
                    "return [\n        [{}]\n    ]",
                    rows(columns, ", ").join("],\n        [")
                )
            }
            (Self::Julia, Shape::Matrix { columns }) => {
                format!(
                    "return [\n        ({})\n    ]",
                    rows(columns, ") (").join(")\n        (")
                )
            }
        }]
    }

    /// The lines before and after the body.
    fn frame(self, name: &str, arguments: &[String], shape: Shape) -> [String; 2] {
        let list = arguments.join(", ");
        match self {
            Self::C => {
                let mut typed: Vec<String> = arguments
                    .iter()
                    .map(|name| format!("double {name}"))
                    .collect();
                let kind = if shape == Shape::Scalar {
                    "double"
                } else {
                    "void"
                };
                typed.extend((shape != Shape::Scalar).then(|| "double *out".to_owned()));
                let list = if typed.is_empty() {
                    "void".to_owned()
                } else {
                    typed.join(", ")
                };
                [
                    format!("#include <math.h>\n\n{kind} {name}({list})\n{{\n"),
                    "}\n".to_owned(),
                ]
            }
            Self::Python => [
                format!("import math\n\n\ndef {name}({list}):\n"),
                String::new(),
            ],
            Self::Julia => [format!("function {name}({list})\n"), "end\n".to_owned()],
        }
    }
}

/// How often each register is read on the way to the outputs. `sign` spells its argument twice.
fn uses(program: &Program) -> Vec<usize> {
    let mut uses = vec![0; program.instructions().len()];
    program
        .outputs()
        .iter()
        .for_each(|&output| uses[output] += 1);
    for (register, instruction) in program.instructions().iter().enumerate().rev() {
        if uses[register] > 0 {
            let readings =
                1 + usize::from(matches!(instruction, Instruction::Unary(Unary::Sign, _)));
            instruction
                .operands()
                .for_each(|operand| uses[operand] += readings);
        }
    }
    uses
}

/// Whether each register is needed whichever cases are chosen. The others may have no value.
fn certain(program: &Program) -> Vec<bool> {
    let mut is_certain = vec![false; program.instructions().len()];
    program
        .outputs()
        .iter()
        .for_each(|&output| is_certain[output] = true);
    for (register, instruction) in program.instructions().iter().enumerate().rev() {
        let count = if matches!(instruction, Instruction::Choice(..)) {
            1
        } else {
            2
        };
        instruction
            .operands()
            .take(count)
            .for_each(|operand| is_certain[operand] |= is_certain[register]);
    }
    is_certain
}

pub fn write(function: &Function, language: Language) -> Result<String> {
    let program = Program::new(function.inputs, function.outputs)?;
    let mut identifiers = Identifiers::avoiding(RESERVED);
    let names: Vec<String> = function.inputs.iter().map(Symbol::spelling).collect();
    let arguments = identifiers.for_all(&names);
    let [head, tail] = language.frame(
        &identifiers.fresh(function.name),
        &arguments,
        function.shape,
    );
    let (mut body, mut formulas) = (Vec::new(), Vec::<Formula>::new());
    for ((instruction, uses), is_certain) in program
        .instructions()
        .iter()
        .zip(uses(&program))
        .zip(certain(&program))
    {
        let mut formula = match *instruction {
            _ if uses == 0 => Formula::new(String::new(), Tightness::Name),
            Instruction::Input(index) => Formula::new(arguments[index].clone(), Tightness::Name),
            Instruction::Constant(bits) => match f64::from_bits(bits) {
                value if !value.is_finite() => {
                    return Err(Error::too_large(
                        "a coefficient is beyond the range of doubles",
                    ));
                }
                value => Formula::new(
                    format!("{value:?}"),
                    if value.is_sign_negative() {
                        Tightness::Sum
                    } else {
                        Tightness::Name
                    },
                ),
            },
            Instruction::Choice(comparison, parts) => {
                language.choice(comparison, parts.map(|part| &formulas[part]))
            }
            Instruction::Unary(operation, x) => language.unary(operation, &formulas[x]),
            Instruction::Binary(operation, x, y) => {
                language.binary(operation, &formulas[x], &formulas[y])
            }
        };
        if is_certain
            && instruction.operands().next().is_some()
            && (uses > 1 || formula.text.len() > LONGEST_INLINE)
        {
            let name = identifiers.fresh(&format!("t{}", body.len() + 1));
            body.push(language.assignment(&name, &formula.text));
            formula = Formula::new(name, Tightness::Name);
        }
        formulas.push(formula);
    }
    let values: Vec<String> = program
        .outputs()
        .iter()
        .map(|&output| formulas[output].text.clone())
        .collect();
    body.extend(language.result(function.shape, &values));
    // JSON's quoting keeps a name on its line, and the closing quote keeps a backslash from joining lines.
    let mark = if language == Language::C { "//" } else { "#" };
    let renamed = names
        .iter()
        .zip(&arguments)
        .filter(|(name, argument)| name != argument);
    let comments = renamed.map(|(name, argument)| {
        format!(
            "{mark} {argument} is {}",
            serde_json::Value::from(name.as_str())
        )
    });
    let lines: String = comments
        .chain(body)
        .map(|line| format!("    {line}\n"))
        .collect();
    Ok(head + &lines + &tail)
}
