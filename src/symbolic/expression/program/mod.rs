//! Straight-line programs in doubles, for fast evaluation and for export as code.
//!
//! An instruction is stored once however often it is asked for, which shares the common
//! subexpressions. Polynomials take a greedy Horner form: Ceberio and Kreinovich, "Greedy algorithms
//! for optimizing multivariate Horner schemes".

mod compiler;
mod gradient;
#[cfg(test)]
mod tests;

use std::collections::HashMap;

use super::Function;
pub use gradient::Partial;

/// The result of the instruction with that index.
pub type Register = usize;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Instruction {
    /// The bits of a double.
    Constant(u64),
    Input(usize),
    Unary(Unary, Register),
    Binary(Binary, Register, Register),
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
            Self::Constant(_) | Self::Input(_) => [None, None],
            Self::Unary(_, a) => [Some(a), None],
            Self::Binary(_, a, b) => [Some(a), Some(b)],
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

    pub fn evaluate(&self, inputs: &[f64]) -> Vec<f64> {
        let mut values: Vec<f64> = Vec::with_capacity(self.instructions.len());
        for instruction in &self.instructions {
            values.push(match *instruction {
                Instruction::Constant(bits) => f64::from_bits(bits),
                Instruction::Input(index) => inputs[index],
                Instruction::Unary(operation, a) => operation.apply(values[a]),
                Instruction::Binary(operation, a, b) => operation.apply(values[a], values[b]),
            });
        }
        self.outputs.iter().map(|&output| values[output]).collect()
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
