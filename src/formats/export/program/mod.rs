//! Straight-line programs in doubles, for export as code.
//!
//! An instruction is stored once however often it is asked for, which shares the common
//! subexpressions. Polynomials take a greedy Horner form: Ceberio and Kreinovich, "Greedy algorithms
//! for optimizing multivariate Horner schemes".

mod compiler;

#[cfg(test)]
mod tests;

use std::collections::HashMap;

use crate::algebra::arith::Comparison;
use crate::symbolic::expression::Function;

/// The result of the instruction with that index.
pub type Register = usize;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Instruction {
    /// The bits of a double.
    Constant(u64),
    Input(usize),
    Unary(Unary, Register),
    Binary(Binary, Register, Register),
    /// The second if the first compares so with zero, and else the third.
    Choice(Comparison, [Register; 3]),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unary {
    Negate,
    Sqrt,
    Exp,
    Ln,
    Sin,
    Cos,
    Tan,
    Arctan,
    Sinh,
    Cosh,
    Tanh,
    Abs,
    Sign,
    Floor,
    Ceil,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Min,
    Max,
}

#[derive(Clone, Debug, Default)]
pub struct Program {
    instructions: Vec<Instruction>,
    registers: HashMap<Instruction, Register>,
    outputs: Vec<Register>,
}

impl Unary {
    fn of(function: &Function) -> Option<Self> {
        Some(match function {
            Function::Exp => Self::Exp,
            Function::Ln => Self::Ln,
            Function::Sin => Self::Sin,
            Function::Cos => Self::Cos,
            Function::Tan => Self::Tan,
            Function::Arctan => Self::Arctan,
            Function::Sinh => Self::Sinh,
            Function::Cosh => Self::Cosh,
            Function::Tanh => Self::Tanh,
            Function::Abs => Self::Abs,
            Function::Sign => Self::Sign,
            Function::Floor => Self::Floor,
            Function::Ceil => Self::Ceil,
            _ => return None,
        })
    }

    fn apply(self, x: f64) -> f64 {
        match self {
            Self::Negate => -x,
            Self::Sqrt => x.sqrt(),
            Self::Exp => x.exp(),
            Self::Ln => x.ln(),
            Self::Sin => x.sin(),
            Self::Cos => x.cos(),
            Self::Tan => x.tan(),
            Self::Arctan => x.atan(),
            Self::Sinh => x.sinh(),
            Self::Cosh => x.cosh(),
            Self::Tanh => x.tanh(),
            Self::Abs => x.abs(),
            Self::Sign if x == 0.0 => 0.0,
            Self::Sign => x.signum(),
            Self::Floor => x.floor(),
            Self::Ceil => x.ceil(),
        }
    }
}

impl Binary {
    fn apply(self, x: f64, y: f64) -> f64 {
        match self {
            Self::Add => x + y,
            Self::Subtract => x - y,
            Self::Multiply => x * y,
            Self::Divide => x / y,
            Self::Power => x.powf(y),
            Self::Min => x.min(y),
            Self::Max => x.max(y),
        }
    }
}

impl Instruction {
    pub fn operands(&self) -> impl Iterator<Item = Register> + use<> {
        let operands = match *self {
            Self::Constant(_) | Self::Input(_) => [None; 3],
            Self::Unary(_, a) => [Some(a), None, None],
            Self::Binary(_, a, b) => [Some(a), Some(b), None],
            Self::Choice(_, parts) => parts.map(Some),
        };
        operands.into_iter().flatten()
    }
}

impl Program {
    /// Each reads only earlier ones.
    pub fn instructions(&self) -> &[Instruction] {
        &self.instructions
    }

    pub fn outputs(&self) -> &[Register] {
        &self.outputs
    }

    fn emit(&mut self, instruction: Instruction) -> Register {
        *self.registers.entry(instruction).or_insert_with_key(|new| {
            self.instructions.push(new.clone());
            self.instructions.len() - 1
        })
    }

    fn constant(&mut self, value: f64) -> Register {
        self.emit(Instruction::Constant(value.to_bits()))
    }

    fn known(&self, register: Register) -> Option<f64> {
        match self.instructions[register] {
            Instruction::Constant(bits) => Some(f64::from_bits(bits)),
            _ => None,
        }
    }

    fn unary(&mut self, operation: Unary, a: Register) -> Register {
        match self.known(a) {
            Some(x) => self.constant(operation.apply(x)),
            None => self.emit(Instruction::Unary(operation, a)),
        }
    }

    fn binary(&mut self, operation: Binary, a: Register, b: Register) -> Register {
        use Binary::{Add, Divide, Multiply, Power, Subtract};
        match (operation, self.known(a), self.known(b)) {
            (_, Some(x), Some(y)) => self.constant(operation.apply(x, y)),
            (Add | Subtract, _, Some(0.0)) | (Multiply | Divide | Power, _, Some(1.0)) => a,
            (Add, Some(0.0), _) | (Multiply, Some(1.0), _) => b,
            (Subtract, Some(0.0), _) => self.unary(Unary::Negate, b),
            (Power, _, Some(0.5)) => self.unary(Unary::Sqrt, a),
            (Multiply, _, Some(_)) => self.binary(operation, b, a),
            (Add | Multiply, None, None) if b < a => self.binary(operation, b, a),
            _ => self.emit(Instruction::Binary(operation, a, b)),
        }
    }
}
