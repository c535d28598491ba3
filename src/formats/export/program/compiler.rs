//! From expressions to instructions.

use std::collections::{BTreeMap, HashMap};

use super::{Binary, Instruction, Program, Register, Unary};
use crate::algebra::arith::{Integer, Rational};
use crate::algebra::poly::Polynomial;
use crate::control::{Error, Result, checkpoint};
use crate::symbolic::expression::{Atom, Expression, Function, Symbol};

/// A coefficient, and the exponent of each register.
type Term = (f64, BTreeMap<Register, u32>);

struct Compiler {
    program: Program,
    atoms: HashMap<Atom, Register>,
}

impl Program {
    /// The program whose inputs are the values of these names, and whose outputs are the expressions.
    pub fn new(inputs: &[Symbol], outputs: &[Expression]) -> Result<Self> {
        let mut program = Self::default();
        let input = |(index, name): (usize, &Symbol)| {
            (name.into(), program.emit(Instruction::Input(index)))
        };
        let atoms = inputs.iter().enumerate().map(input).collect();
        let mut compiler = Compiler { program, atoms };
        for output in outputs {
            let register = compiler.expression(output)?;
            compiler.program.outputs.push(register);
        }
        Ok(compiler.program)
    }

    fn power(&mut self, base: Register, exponent: u32) -> Register {
        if exponent == 1 {
            return base;
        }
        let part = if exponent.is_multiple_of(2) {
            exponent / 2
        } else {
            1
        };
        let factors = [part, exponent - part].map(|exponent| exponent.max(1));
        let first = self.power(base, factors[0]);
        let second = if factors[1] == factors[0] {
            first
        } else {
            self.power(base, factors[1])
        };
        self.binary(Binary::Multiply, first, second)
    }

    /// Takes out the register that most terms hold, again and again. The sign of the first term is
    /// returned apart, so that a sum and its negative are shared.
    fn horner(&mut self, mut terms: Vec<Term>) -> (f64, Register) {
        let mut total: Option<(f64, Register)> = None;
        while !terms.is_empty() {
            checkpoint();
            let mut counts: BTreeMap<Register, (usize, u32)> = BTreeMap::new();
            for (&register, &exponent) in terms.iter().flat_map(|term| &term.1) {
                let (count, least) = counts.entry(register).or_insert((0, exponent));
                (*count, *least) = (*count + 1, exponent.min(*least));
            }
            let (sign, part) = match counts.into_iter().rev().max_by_key(|entry| entry.1.0) {
                Some((register, (_, least))) => {
                    let mut holders: Vec<Term> = terms
                        .extract_if(.., |term| term.1.contains_key(&register))
                        .collect();
                    for (_, powers) in &mut holders {
                        let left = powers.remove(&register).map(|exponent| exponent - least);
                        powers.extend(left.filter(|left| *left > 0).map(|left| (register, left)));
                    }
                    let (power, (sign, cofactor)) =
                        (self.power(register, least), self.horner(holders));
                    (sign, self.binary(Binary::Multiply, power, cofactor))
                }
                None => {
                    let constant: f64 = terms.drain(..).map(|term| term.0).sum();
                    (constant.signum(), self.constant(constant.abs()))
                }
            };
            total = Some(match total {
                None => (sign, part),
                Some((first, sum)) if first == sign => (first, self.binary(Binary::Add, sum, part)),
                Some((first, sum)) => (first, self.binary(Binary::Subtract, sum, part)),
            });
        }
        total.unwrap_or_else(|| (1.0, self.constant(0.0)))
    }
}

impl Compiler {
    fn number(&mut self, value: &Expression) -> Result<Register> {
        let unreal = || Error::invalid(format!("{} is no real number", value.abridged()));
        Ok(self.program.constant(value.to_f64().ok_or_else(unreal)?))
    }

    fn expression(&mut self, expression: &Expression) -> Result<Register> {
        let Some(quotient) = expression.quotient().filter(|_| !expression.is_constant()) else {
            return self.number(expression);
        };
        let (top, bottom) = (
            quotient.fraction.numerator(),
            quotient.fraction.denominator(),
        );
        // Whole coefficients are kept while doubles hold them exactly.
        let is_scaled = bottom.is_constant() || bottom.bits() > f64::MANTISSA_DIGITS.into();
        let scale = bottom
            .leading_coefficient()
            .filter(|_| is_scaled)
            .unwrap_or(&Integer::ONE)
            .clone();
        let (top_sign, top) = self.polynomial(top, &scale, &quotient.atoms)?;
        let (bottom_sign, bottom) = self.polynomial(bottom, &scale, &quotient.atoms)?;
        let size = self.program.binary(Binary::Divide, top, bottom);
        Ok(match top_sign == bottom_sign {
            true => size,
            false => self.program.unary(Unary::Negate, size),
        })
    }

    fn polynomial(
        &mut self,
        polynomial: &Polynomial,
        scale: &Integer,
        atoms: &[Atom],
    ) -> Result<(f64, Register)> {
        let mut terms = Vec::new();
        for (monomial, coefficient) in polynomial.terms() {
            let mut term: Term = (
                Rational::new(coefficient.clone(), scale.clone()).to_f64(),
                BTreeMap::new(),
            );
            for (variable, exponent) in monomial.powers() {
                let (register, exponent) = self.factor(&atoms[variable], exponent)?;
                match self.program.known(register) {
                    Some(value) => term.0 *= value.powf(exponent.into()),
                    None => *term.1.entry(register).or_default() += exponent,
                }
            }
            terms.push(term);
        }
        Ok(self.program.horner(terms))
    }

    /// A power of a root is one real power, whose slope at zero is finite where it should be.
    fn factor(&mut self, atom: &Atom, exponent: u32) -> Result<(Register, u32)> {
        match atom {
            Atom::Radical { base, degree } if !atom.is_constant() => {
                let base = self.expression(base)?;
                if exponent.is_multiple_of(*degree) {
                    return Ok((base, exponent / degree));
                }
                let exponent = self
                    .program
                    .constant(f64::from(exponent) / f64::from(*degree));
                Ok((self.program.binary(Binary::Power, base, exponent), 1))
            }
            _ => Ok((self.atom(atom)?, exponent)),
        }
    }

    fn atom(&mut self, atom: &Atom) -> Result<Register> {
        if let Some(&register) = self.atoms.get(atom) {
            return Ok(register);
        }
        let register = match atom {
            _ if atom.is_constant() => self.number(&atom.clone().into())?,
            Atom::Application {
                function,
                arguments,
            } => self.application(function, arguments)?,
            _ => {
                return Err(Error::invalid(format!(
                    "{} has no value",
                    Expression::from(atom.clone())
                )));
            }
        };
        self.atoms.insert(atom.clone(), register);
        Ok(register)
    }

    fn application(&mut self, function: &Function, arguments: &[Expression]) -> Result<Register> {
        let registers = arguments.iter().map(|argument| self.expression(argument));
        let registers = registers.collect::<Result<Vec<_>>>()?;
        let program = &mut self.program;
        let mut fold = |operation| {
            registers
                .iter()
                .copied()
                .reduce(|a, b| program.binary(operation, a, b))
        };
        let result = match (function, &registers[..]) {
            (Function::Min, _) => fold(Binary::Min),
            (Function::Max, _) => fold(Binary::Max),
            (Function::Power, _) => fold(Binary::Power),
            (Function::Re, &[x]) => Some(x),
            (Function::Case(comparison), &[test, yes, no]) => {
                Some(program.emit(Instruction::Choice(*comparison, [test, yes, no])))
            }
            (Function::Round, &[x]) => {
                let (size, half) = (program.unary(Unary::Abs, x), program.constant(0.5));
                let raised = program.binary(Binary::Add, size, half);
                let (sign, whole) = (
                    program.unary(Unary::Sign, x),
                    program.unary(Unary::Floor, raised),
                );
                Some(program.binary(Binary::Multiply, sign, whole))
            }
            (_, &[x]) => Unary::of(function).map(|operation| program.unary(operation, x)),
            _ => None,
        };
        result.ok_or_else(|| {
            Error::invalid(format!(
                "the function {} has no numeric value",
                function.name()
            ))
        })
    }
}
