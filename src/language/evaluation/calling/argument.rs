//! One argument of a built-in, with conversions whose errors point at it.

use std::collections::BTreeSet;

use crate::algebra::arith::{Integer, Rational, Sign};
use crate::control::Result;
use crate::language::syntax::{Name, Span};
use crate::language::{Fault, Object, Outcome, Value};
use crate::symbolic::expression::{Expression, Symbol};

#[derive(Clone)]
pub struct Argument {
    pub value: Value,
    pub function: &'static str,
    pub parameter: &'static str,
    pub span: Span,
    /// The bare name that was written, whatever its value.
    pub written: Option<Name>,
    pub names_function: bool,
    /// It is an item or a side of what was written.
    pub is_part: bool,
}

/// An end of an interval.
#[derive(Clone, Debug)]
pub enum Bound {
    Finite(Expression),
    Infinite(Sign),
}

impl Argument {
    pub fn new(value: Value, function: &'static str, span: Span) -> Self {
        Self {
            value,
            function,
            parameter: "",
            span,
            written: None,
            names_function: false,
            is_part: false,
        }
    }

    /// Another value, blamed on the same place.
    pub fn with(&self, value: impl Into<Value>) -> Self {
        Self {
            parameter: self.parameter,
            ..Self::new(value.into(), self.function, self.span)
        }
    }

    fn part(&self, value: &Value) -> Self {
        Self {
            is_part: true,
            ..self.with(value.clone())
        }
    }

    pub fn fault(&self, message: impl Into<String>) -> Fault {
        Fault::new(message).at(self.span)
    }

    pub fn expected(&self, wanted: &str) -> Fault {
        let role = if self.is_part { "in" } else { "for" };
        self.fault(format!(
            "{} needs {wanted} {role} `{}`, but got {}",
            self.function,
            self.parameter,
            self.value.described()
        ))
    }

    pub fn blame<T>(&self, result: Result<T>) -> Outcome<T> {
        result.map_err(|error| Fault::from(error).at(self.span))
    }

    /// The commonest slip: a name that was meant as an unknown still has a value.
    pub fn assignment_hint(&self) -> Option<String> {
        match (self.written, &self.value) {
            (Some(name), Value::Scalar(_)) => Some(format!(
                "`{name}` has a value; `{name} := '{name}'` makes it a name again"
            )),
            (None, Value::Scalar(_)) if self.is_part => {
                Some("if it is a name with a value, `x := 'x'` makes it a name again".into())
            }
            _ => None,
        }
    }

    /// A scalar as it is, which may be a float or infinite.
    pub fn scalar(&self) -> Outcome<Expression> {
        self.value
            .to_expression()
            .ok_or_else(|| self.expected("an expression"))
    }

    /// An exact scalar: a float counts as the decimal that it spells.
    pub fn expression(&self) -> Outcome<Expression> {
        Ok(self.scalar()?.exact())
    }

    /// An expression, or the difference of the sides of an equation.
    pub fn zero_form(&self) -> Outcome<Expression> {
        match self.value.as_equation() {
            Some((left, right)) => {
                Ok(self.part(left).expression()? - self.part(right).expression()?)
            }
            None => self
                .expression()
                .map_err(|_| self.expected("an expression or an equation")),
        }
    }

    /// The zero forms of a list or set, or of one item alone.
    pub fn expressions(&self) -> Outcome<Vec<Expression>> {
        self.one_or_many().iter().map(Self::zero_form).collect()
    }

    pub fn rational(&self) -> Outcome<Rational> {
        let number = self
            .value
            .to_expression()
            .and_then(|scalar| scalar.exact().as_rational().cloned());
        number.ok_or_else(|| self.expected("a rational number"))
    }

    pub fn integer(&self) -> Outcome<Integer> {
        let number = self
            .value
            .to_expression()
            .and_then(|scalar| scalar.exact().as_integer().cloned());
        number.ok_or_else(|| self.expected("an integer"))
    }

    pub fn small(&self) -> Outcome<i64> {
        self.integer()?
            .to_i64()
            .ok_or_else(|| self.expected("an integer of less than 63 bits"))
    }

    pub fn count(&self) -> Outcome<usize> {
        usize::try_from(self.small()?).map_err(|_| self.expected("a nonnegative integer"))
    }

    pub fn bound(&self) -> Outcome<Bound> {
        let scalar = self.scalar()?;
        Ok(scalar
            .as_infinity()
            .map_or_else(|| Bound::Finite(scalar.exact()), Bound::Infinite))
    }

    pub fn boolean(&self) -> Outcome<bool> {
        match self.value.is_formula() {
            true => self.blame(self.value.decide()),
            false => Err(self.expected("true or false")),
        }
    }

    pub fn string(&self) -> Outcome<&str> {
        match &self.value {
            Value::String(text) => Ok(text),
            _ => Err(self.expected("a string")),
        }
    }

    /// A bare name, taken as written unless it stands for another name or for a string.
    pub fn word(&self) -> Outcome<&str> {
        match (&self.value, self.value.as_symbol(), self.written) {
            (Value::String(text), ..) => Ok(text),
            (_, Some(symbol), _) if symbol.indices().is_empty() => Ok(symbol.name()),
            (.., Some(name)) => Ok(name.text()),
            _ => Err(self.expected("a name")),
        }
    }

    pub fn symbol(&self) -> Outcome<Symbol> {
        self.value
            .as_symbol()
            .cloned()
            .ok_or_else(|| self.expected("a name").with_hint(self.assignment_hint()))
    }

    /// One name, or a list or set of different names.
    pub fn symbols(&self) -> Outcome<Vec<Symbol>> {
        let symbols = self
            .one_or_many()
            .iter()
            .map(Self::symbol)
            .collect::<Outcome<Vec<_>>>()?;
        let mut seen = BTreeSet::new();
        match symbols.iter().find(|symbol| !seen.insert(*symbol)) {
            Some(twice) => Err(self.fault(format!("`{twice}` is listed twice"))),
            None => Ok(symbols),
        }
    }

    /// The only name in an expression or equation, if it has one.
    pub fn sole_symbol(&self) -> Outcome<Option<Symbol>> {
        let symbols = self.zero_form()?.symbols();
        if symbols.len() > 1 {
            let names: Vec<String> = symbols.iter().take(3).map(Symbol::to_string).collect();
            let more = if symbols.len() > names.len() {
                ", .."
            } else {
                ""
            };
            return Err(self.fault(format!(
                "{} needs one unknown in `{}`, but it has {}{more}",
                self.function,
                self.parameter,
                names.join(", ")
            )));
        }
        Ok(symbols.into_iter().next())
    }

    /// The coefficients in `unknown`, the constant first.
    pub fn polynomial_in(&self, unknown: &Symbol) -> Outcome<Vec<Expression>> {
        self.blame(self.zero_form()?.coefficients_in(unknown))
    }

    pub fn items(&self) -> Outcome<Vec<Self>> {
        let members = self
            .value
            .members()
            .ok_or_else(|| self.expected("a list or a set"))?;
        Ok(members.iter().map(|member| self.part(member)).collect())
    }

    /// The members of a list or set, or else the argument alone.
    pub fn one_or_many(&self) -> Vec<Self> {
        let parts = |members: &[Value]| members.iter().map(|member| self.part(member)).collect();
        self.value
            .members()
            .map_or_else(|| vec![self.clone()], parts)
    }

    pub fn range(&self) -> Outcome<[Self; 2]> {
        match &self.value {
            Value::Range(ends) => Ok([self.part(&ends[0]), self.part(&ends[1])]),
            _ => Err(self.expected("a range `a..b`")),
        }
    }

    pub fn equation(&self) -> Outcome<[Self; 2]> {
        let (left, right) = self
            .value
            .as_equation()
            .ok_or_else(|| self.expected("an equation"))?;
        Ok([self.part(left), self.part(right)])
    }

    /// `name = value`.
    pub fn named(&self) -> Outcome<(Symbol, Self)> {
        let [name, value] = self
            .equation()
            .map_err(|_| self.expected("`name = value`"))?;
        Ok((name.symbol()?, value))
    }

    /// `x = 1`, or a list or set of such equations for different names.
    pub fn assignments(&self) -> Outcome<Vec<(Symbol, Expression)>> {
        let (mut pairs, mut seen) = (Vec::new(), BTreeSet::new());
        for item in self.one_or_many() {
            let (name, value) = item.named()?;
            if !seen.insert(name.clone()) {
                return Err(self.fault(format!("`{name}` is given two values")));
            }
            pairs.push((name, value.expression()?));
        }
        Ok(pairs)
    }

    pub fn object<T: Object>(&self, wanted: &str) -> Outcome<&T> {
        self.value.downcast().ok_or_else(|| self.expected(wanted))
    }
}
