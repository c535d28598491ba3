use std::collections::BTreeMap;

use super::{Binary, Instruction, Program};
use crate::algebra::arith::Rational;
use crate::control::Random;
use crate::symbolic::expression::{Expression, Function, Symbol};

impl Program {
    fn evaluate(&self, inputs: &[f64]) -> Vec<f64> {
        let mut values: Vec<f64> = Vec::with_capacity(self.instructions.len());
        for instruction in &self.instructions {
            values.push(match *instruction {
                Instruction::Constant(bits) => f64::from_bits(bits),
                Instruction::Choice(comparison, [test, yes, no]) => {
                    values[if comparison.holds(values[test].total_cmp(&0.0).into()) {
                        yes
                    } else {
                        no
                    }]
                }
                Instruction::Input(index) => inputs[index],
                Instruction::Unary(operation, a) => operation.apply(values[a]),
                Instruction::Binary(operation, a, b) => operation.apply(values[a], values[b]),
            });
        }
        self.outputs.iter().map(|&output| values[output]).collect()
    }
}

fn random_polynomial(atoms: &[Expression], random: &mut Random) -> Expression {
    let term = |_| {
        let coefficient = Expression::from(random.range(-9..=9));
        coefficient
            * Expression::product(atoms.iter().map(|atom| atom.pow(random.range(0..=5) / 2)))
    };
    Expression::sum((0..5).map(term).collect::<Vec<_>>())
}

#[test]
fn values_agree_with_exact_ones() {
    let names = ["x", "y"].map(Symbol::new);
    let [x, y] = names.clone().map(Expression::from);
    let point = [Rational::new(3, 4), Rational::new(5, 2)];
    let values: BTreeMap<_, _> = names
        .iter()
        .cloned()
        .zip(point.clone().map(Expression::from))
        .collect();
    let exactly = |e: &Expression| e.subs(&values).unwrap().to_f64().unwrap();
    let is_close = |a: f64, b: f64| (a - b).abs() <= 1e-10 * (1.0 + b.abs());
    let mut random = Random::new(1);
    let functions = [
        Function::Exp,
        Function::Ln,
        Function::Sin,
        Function::Cos,
        Function::Tan,
        Function::Arctan,
        Function::Tanh,
    ];
    let applications =
        functions.map(|function| Expression::apply(function, vec![&x * &y]).unwrap());
    for special in
        applications
            .into_iter()
            .chain([x.root(3), (&x + &y).sqrt(), x.power(&y).unwrap()])
    {
        let atoms = [x.clone(), y.clone(), special];
        let expression =
            random_polynomial(&atoms, &mut random) / (&x + Expression::from(2) * &y * &y);
        let program = Program::new(&names, std::slice::from_ref(&expression)).unwrap();
        let doubles = point.clone().map(|value| value.to_f64());
        assert!(
            is_close(program.evaluate(&doubles)[0], exactly(&expression)),
            "{expression}"
        );
    }
}

#[test]
fn a_common_denominator_is_computed_once() {
    let names = ["a", "b"].map(Symbol::new);
    let [a, b] = names.clone().map(Expression::from);
    let sum = &a + &b;
    let program = Program::new(&names, &[&a / &sum, -&b / &sum]).unwrap();
    let is_sum = |step: &&Instruction| matches!(step, Instruction::Binary(Binary::Add, ..));
    assert_eq!(program.instructions().iter().filter(is_sum).count(), 1);
    assert_eq!(program.evaluate(&[1.0, 3.0]), [0.25, -0.75]);
}
