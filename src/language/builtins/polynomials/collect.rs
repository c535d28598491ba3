//! A polynomial that prints by the powers of chosen names.

use crate::language::printing::layout;
use crate::language::{Builtin, Call, Object, Outcome, Style, Value};
use crate::symbolic::expression::{Expression, Symbol, join_terms};

pub const BUILTINS: &[Builtin] = &[Builtin {
    signature: "collect(p: scalar, vars, f?)",
    help: "p printed by the powers of vars, with f applied to each coefficient. It multiplies out again under arithmetic.",
    examples: &[
        (
            "collect((x + a + 1)^2, x)",
            "x^2 + (2*a + 2)*x + a^2 + 2*a + 1",
        ),
        (
            "collect((x + a + 1)^2, x, factor)",
            "x^2 + 2*(a + 1)*x + (a + 1)^2",
        ),
    ],
    run: collect,
}];

fn collect(call: &Call) -> Outcome<Value> {
    let present = |coefficient: Expression| match call.get(2) {
        Some(function) => {
            let image = function.with(call.apply(&function.value, vec![coefficient.into()])?);
            image.scalar().map(|_| image.value.clone())
        }
        None => Ok(coefficient.into()),
    };
    Ok(Value::object(Collected::new(
        &call[0].scalar()?,
        &call[1].symbols()?,
        present,
    )?))
}

/// A coefficient, as it should print, times a power.
pub struct Summand {
    pub coefficient: Value,
    pub power: Power,
}

/// A power in both notations; both are empty for 1.
pub struct Power {
    pub text: String,
    pub latex: String,
    /// Given where it may be multiplied into a coefficient of one term.
    pub value: Option<Expression>,
}

pub struct Collected {
    summands: Vec<Summand>,
    value: Expression,
}

impl Collected {
    /// `present` gives each coefficient as a value that stands for a scalar.
    pub fn new(
        polynomial: &Expression,
        names: &[Symbol],
        present: impl Fn(Expression) -> Outcome<Value>,
    ) -> Outcome<Self> {
        let (mut summands, mut terms) = (Vec::new(), Vec::new());
        for term in polynomial.power_terms(names, |_| true)? {
            let powers = names.iter().zip(term.exponents);
            let powers = powers
                .map(|(name, exponent)| Expression::from(name.clone()).power(&exponent.into()));
            let power = Expression::product(powers.collect::<Result<Vec<_>, _>>()?);
            let coefficient = present(term.coefficient)?;
            terms.push(coefficient.to_expression().unwrap_or_default() * &power);
            let power = Power::of(&power);
            summands.push(Summand { coefficient, power });
        }
        let value = Expression::sum(terms);
        Ok(Self { summands, value })
    }
}

impl Power {
    pub fn of(power: &Expression) -> Self {
        let (text, latex) = match power.is_one() {
            true => Default::default(),
            false => (power.to_string(), Value::from(power.clone()).latex()),
        };
        let value = Some(power.clone());
        Self { text, latex, value }
    }
}

impl Summand {
    /// The whole product, if it is one term and so needs no care.
    fn single_term(&self) -> Option<Value> {
        match &self.coefficient {
            Value::Scalar(scalar) if scalar.term_count() == 1 => {
                Some((scalar * self.power.value.as_ref()?).into())
            }
            _ => None,
        }
    }

    fn needs_brackets(&self) -> bool {
        has_outer_sign(&self.coefficient.to_string())
    }

    pub fn text(&self) -> String {
        if let Some(term) = self.single_term() {
            return term.to_string();
        }
        let (coefficient, power) = (self.coefficient.to_string(), &self.power.text);
        let tail = match power.strip_prefix("1/") {
            Some(below) => format!("/{below}"),
            None if power.starts_with('-') => format!("*({power})"),
            None => format!("*{power}"),
        };
        match coefficient.as_str() {
            _ if power.is_empty() => coefficient,
            "1" => power.clone(),
            "-1" => format!("-{power}"),
            _ if self.needs_brackets() => format!("({coefficient}){tail}"),
            _ => coefficient + &tail,
        }
    }

    pub fn latex(&self) -> String {
        if let Some(term) = self.single_term() {
            return term.latex();
        }
        let (coefficient, power) = (self.coefficient.latex(), &self.power.latex);
        match coefficient.as_str() {
            _ if power.is_empty() => coefficient,
            "1" => power.clone(),
            "-1" => format!("-{power}"),
            _ if self.needs_brackets() => format!("\\left({coefficient}\\right) {power}"),
            _ => format!("{coefficient} {power}"),
        }
    }
}

/// Whether a printed scalar is a sum outside all its brackets.
fn has_outer_sign(text: &str) -> bool {
    let mut depth = 0;
    text.chars().any(|letter| {
        depth += i32::from(matches!(letter, '(' | '[')) - i32::from(matches!(letter, ')' | ']'));
        depth == 0 && letter == ' '
    })
}

impl Object for Collected {
    fn kind(&self) -> &'static str {
        "collected polynomial"
    }

    fn source(&self) -> String {
        join_terms(self.summands.iter().map(Summand::text), " ")
    }

    fn equals(&self, other: &Value) -> bool {
        other
            .to_expression()
            .is_some_and(|other| other.equals(&self.value))
    }

    /// Each power starts a line, unless one line holds them all.
    fn readable(&self, style: &Style) -> String {
        let source = self.source();
        if source.len() <= style.width {
            return source;
        }
        let lines = join_terms(self.summands.iter().map(Summand::text), "\n");
        let fitted: Vec<String> = lines.lines().map(|line| layout::fit(line, style)).collect();
        fitted.join("\n")
    }

    fn latex(&self) -> String {
        join_terms(self.summands.iter().map(Summand::latex), " ")
    }

    fn to_expression(&self) -> Option<Expression> {
        Some(self.value.clone())
    }
}
