//! Formulas laid out as a list of operations on registers, for repeated evaluation.

use super::arithmetic::Exponent;
use super::{Arithmetic, Formula, Function, Map, Node};
use crate::algebra::arith::{Comparison, Rational};
use crate::control::checkpoint;

type Register = u32;

/// So many operations take at most some milliseconds, even on balls.
const POLLING_PERIOD: usize = 1 << 10;

#[derive(Clone, Copy)]
enum Operation {
    Add(Register, Register),
    Multiply(Register, Register),
    /// With the position of the exponent.
    Power(Register, u32),
    Apply(Function, Register, Register),
    Case(Comparison, [Register; 3]),
}

/// The registers hold the unknowns, then the constants, then the result of each operation.
#[derive(Clone)]
pub struct Tape {
    unknowns: usize,
    constants: Vec<Formula>,
    exponents: Vec<Exponent>,
    operations: Vec<Operation>,
    outputs: Vec<Register>,
}

impl Tape {
    /// Names, and unknowns from `unknowns` on, are undefined.
    pub fn new<'a>(
        unknowns: usize,
        outputs: impl IntoIterator<Item = &'a Formula> + Clone,
    ) -> Self {
        let nodes = Formula::varying_nodes(outputs.clone());
        let mut tape = Self {
            unknowns,
            constants: vec![Formula::zero()],
            exponents: Vec::new(),
            operations: Vec::new(),
            outputs: Vec::new(),
        };
        let mut registers: Map<&Formula, Register> = Map::default();
        let mut numbers: Map<&Rational, Register> = Map::default();
        for &formula in &nodes {
            let next = (unknowns + tape.constants.len()) as Register;
            match formula.node() {
                Node::Unknown(position) if *position < unknowns => {
                    registers.insert(formula, *position as Register);
                }
                node if formula.is_constant() || node.children().next().is_none() => {
                    registers.insert(formula, next);
                    tape.constants.push(formula.clone());
                }
                Node::Sum(terms) => {
                    for (_, factor) in terms {
                        numbers.entry(factor).or_insert_with(|| {
                            tape.constants.push(factor.clone().into());
                            (unknowns + tape.constants.len() - 1) as Register
                        });
                    }
                }
                _ => {}
            }
        }
        let mut powers: Map<(Register, &Rational), Register> = Map::default();
        for formula in nodes {
            if registers.contains_key(formula) {
                continue;
            }
            let register = match formula.node() {
                Node::Sum(terms) => {
                    tape.fold(terms, Operation::Add, |tape, (term, factor)| match () {
                        () if term.is_one() => numbers[factor],
                        () if factor.is_one() => registers[term],
                        () => tape.push(Operation::Multiply(numbers[factor], registers[term])),
                    })
                }
                Node::Product(factors) => tape.fold(
                    factors,
                    Operation::Multiply,
                    |tape, (base, exponent)| match exponent.is_one() {
                        true => registers[base],
                        false => *powers
                            .entry((registers[base], exponent))
                            .or_insert_with(|| {
                                tape.exponents.push(exponent.into());
                                tape.push(Operation::Power(
                                    registers[base],
                                    tape.exponents.len() as u32 - 1,
                                ))
                            }),
                    },
                ),
                Node::Apply(function, arguments) => {
                    let second = arguments
                        .get(1)
                        .map_or(unknowns as Register, |second| registers[second]);
                    tape.push(Operation::Apply(
                        *function,
                        registers[&arguments[0]],
                        second,
                    ))
                }
                Node::Case(comparison, parts) => tape.push(Operation::Case(
                    *comparison,
                    parts.each_ref().map(|part| registers[part]),
                )),
                _ => continue,
            };
            registers.insert(formula, register);
        }
        tape.outputs = outputs
            .into_iter()
            .map(|output| registers[output])
            .collect();
        tape
    }

    fn push(&mut self, operation: Operation) -> Register {
        self.operations.push(operation);
        (self.unknowns + self.constants.len() + self.operations.len() - 1) as Register
    }

    fn fold<'a, T>(
        &mut self,
        items: &'a [T],
        join: fn(Register, Register) -> Operation,
        mut place: impl FnMut(&mut Self, &'a T) -> Register,
    ) -> Register {
        let first = place(self, &items[0]);
        items[1..].iter().fold(first, |known, item| {
            let next = place(self, item);
            self.push(join(known, next))
        })
    }

    /// Registers that hold the constants, for any number of runs.
    pub fn registers<A: Arithmetic>(&self, arithmetic: &A) -> Vec<A::Value> {
        let mut registers = vec![
            arithmetic.undefined();
            self.unknowns + self.constants.len() + self.operations.len()
        ];
        for (register, constant) in registers[self.unknowns..].iter_mut().zip(&self.constants) {
            *register = arithmetic.constant(constant);
        }
        registers
    }

    /// The outputs. Unknowns after those of `point` keep the values that they have in the registers.
    pub fn run<'a, A: Arithmetic>(
        &'a self,
        arithmetic: &A,
        point: &[A::Value],
        registers: &'a mut [A::Value],
    ) -> impl Iterator<Item = A::Value> + use<'a, A> {
        registers[..point.len()].clone_from_slice(point);
        let mut target = self.unknowns + self.constants.len();
        for operations in self.operations.chunks(POLLING_PERIOD) {
            if operations.len() == POLLING_PERIOD {
                checkpoint();
            }
            for operation in operations {
                let at = |register: Register| &registers[register as usize];
                registers[target] = match *operation {
                    Operation::Add(a, b) => arithmetic.add(at(a), at(b)),
                    Operation::Multiply(a, b) => arithmetic.mul(at(a), at(b)),
                    Operation::Power(base, exponent) => {
                        arithmetic.pow(at(base), &self.exponents[exponent as usize])
                    }
                    Operation::Apply(function, a, b) => arithmetic.apply(function, at(a), at(b)),
                    Operation::Case(comparison, [test, yes, no]) => {
                        arithmetic.case(comparison, at(test), at(yes), at(no))
                    }
                };
                target += 1;
            }
        }
        self.outputs
            .iter()
            .map(|&output| registers[output as usize].clone())
    }

    pub fn evaluate<A: Arithmetic>(&self, arithmetic: &A, point: &[A::Value]) -> Vec<A::Value> {
        self.run(arithmetic, point, &mut self.registers(arithmetic))
            .collect()
    }
}
