//! Exact partial derivatives of a program, by the chain rule in forward mode. Only those that are
//! not identically zero are formed.

use std::collections::BTreeMap;

use super::Binary::{Add, Divide, Max, Min, Multiply, Power, Subtract};
use super::{Binary, Instruction, Program, Register, Unary};
use crate::control::checkpoint;

/// The place of a derivative in the Jacobian matrix.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Partial {
    pub output: usize,
    pub input: usize,
}

impl Program {
    /// A program for the partial derivatives, and what each of its outputs is.
    pub fn jacobian(&self) -> (Self, Vec<Partial>) {
        let mut program = self.clone();
        let mut gradients: Vec<BTreeMap<usize, Register>> = Vec::new();
        for (own, instruction) in self.instructions.iter().enumerate() {
            checkpoint();
            let mut gradient = BTreeMap::new();
            let slopes = match *instruction {
                Instruction::Constant(_) => [None, None],
                Instruction::Input(input) => {
                    gradient.insert(input, program.constant(1.0));
                    [None, None]
                }
                Instruction::Unary(operation, a) => [program.unary_slope(operation, a, own), None],
                Instruction::Binary(operation, a, b) => {
                    program.binary_slopes(operation, [a, b], own)
                }
            };
            for (operand, slope) in instruction.operands().zip(slopes) {
                let Some(slope) = slope else { continue };
                for (&input, &inner) in &gradients[operand] {
                    let mut term = program.binary(Multiply, slope, inner);
                    if let Some(&earlier) = gradient.get(&input) {
                        term = program.binary(Add, earlier, term);
                    }
                    gradient.insert(input, term);
                }
            }
            gradients.push(gradient);
        }
        let entries = self
            .outputs
            .iter()
            .enumerate()
            .flat_map(|(output, &register)| {
                gradients[register]
                    .iter()
                    .map(move |(&input, &slope)| (slope, Partial { output, input }))
            });
        let places;
        (program.outputs, places) = entries.unzip();
        (program, places)
    }

    /// None for a step function.
    fn unary_slope(&mut self, operation: Unary, x: Register, value: Register) -> Option<Register> {
        let (one, half) = (self.constant(1.0), self.constant(0.5));
        let mut one_plus_square = |x| {
            let square = self.binary(Multiply, x, x);
            self.binary(Add, one, square)
        };
        Some(match operation {
            Unary::Tan => one_plus_square(value),
            Unary::Arctan => {
                let below = one_plus_square(x);
                self.binary(Divide, one, below)
            }
            Unary::Negate => self.constant(-1.0),
            Unary::Sqrt => self.binary(Divide, half, value),
            Unary::Exp => value,
            Unary::Ln => self.binary(Divide, one, x),
            Unary::Sin => self.unary(Unary::Cos, x),
            Unary::Cos => {
                let sine = self.unary(Unary::Sin, x);
                self.unary(Unary::Negate, sine)
            }
            Unary::Abs => self.unary(Unary::Sign, x),
            Unary::Sign | Unary::Floor | Unary::Ceil => return None,
        })
    }

    fn binary_slopes(
        &mut self,
        operation: Binary,
        [x, y]: [Register; 2],
        value: Register,
    ) -> [Option<Register>; 2] {
        let one = self.constant(1.0);
        let slopes = match operation {
            Add => [one, one],
            Subtract => [one, self.constant(-1.0)],
            Multiply => [y, x],
            Divide => {
                let ratio = self.binary(Divide, value, y);
                [
                    self.binary(Divide, one, y),
                    self.unary(Unary::Negate, ratio),
                ]
            }
            Power => {
                let lower = self.binary(Subtract, y, one);
                let lowered = self.binary(Power, x, lower);
                let in_base = self.binary(Multiply, y, lowered);
                if self.known(y).is_some() {
                    return [Some(in_base), None];
                }
                let logarithm = self.unary(Unary::Ln, x);
                [in_base, self.binary(Multiply, value, logarithm)]
            }
            Min | Max => {
                let gap = self.binary(Subtract, value, y);
                let sign = self.unary(Unary::Sign, gap);
                let is_first = self.unary(Unary::Abs, sign);
                [is_first, self.binary(Subtract, one, is_first)]
            }
        };
        slopes.map(Some)
    }
}
