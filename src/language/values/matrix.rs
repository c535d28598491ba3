//! Matrices as values: printing, entries and arithmetic.

use std::any::Any;
use std::collections::BTreeSet;
use std::ops::Range;
use std::rc::Rc;

use super::index::{position, slice};
use crate::algebra::linalg::Matrix;
use crate::control::{Error, Result};
use crate::language::printing::latex;
use crate::language::printing::layout::{self, Alignment};
use crate::language::{Argument, Object, Operator, Outcome, Style, Substitution, Value, operate};
use crate::symbolic::expression::matrix::{difference, power, product, scaled, sum};
use crate::symbolic::expression::{Expression, Symbol};

type Scalars = Matrix<Expression>;

impl From<Scalars> for Value {
    fn from(matrix: Scalars) -> Self {
        Self::object(matrix)
    }
}

impl Argument {
    pub fn matrix(&self) -> Outcome<&Scalars> {
        self.object("a matrix")
    }
}

fn entry(value: &Value) -> Result<Expression> {
    value
        .to_expression()
        .ok_or_else(|| Error::invalid(format!("a matrix cannot hold {}", value.described())))
}

fn shape(matrix: &Scalars) -> String {
    format!("{} by {}", matrix.rows(), matrix.columns())
}

fn rows(matrix: &Scalars) -> Value {
    Value::list(matrix.iter_rows().map(|row| Value::list(row.to_vec())))
}

impl Object for Scalars {
    fn kind(&self) -> &'static str {
        "matrix"
    }

    fn source(&self) -> String {
        match self.entries().is_empty() {
            true => format!("matrix({}, {}, (i, j) -> 0)", self.rows(), self.columns()),
            false => format!("matrix({})", rows(self).source()),
        }
    }

    fn text(&self, digits: u32) -> String {
        if self.entries().is_empty() {
            self.source()
        } else {
            format!("matrix({})", rows(self).text(digits))
        }
    }

    fn equals(&self, other: &Value) -> bool {
        other.downcast::<Self>().is_some_and(|other| {
            (self.rows(), self.columns()) == (other.rows(), other.columns())
                && self
                    .entries()
                    .iter()
                    .zip(other.entries())
                    .all(|(a, b)| a.equals(b))
        })
    }

    fn readable(&self, style: &Style) -> String {
        let texts = self.map(|entry| Value::from(entry.clone()).text(style.digits));
        let lines = layout::aligned(
            &texts
                .iter_rows()
                .map(<[String]>::to_vec)
                .collect::<Vec<_>>(),
            Alignment::Right,
        );
        if self.entries().is_empty() {
            self.source()
        } else if layout::fits(&lines, style.indented(4).width) {
            layout::summarise(
                lines.iter().map(|line| format!("[ {line} ]")).collect(),
                &format!("{} entries", shape(self)),
            )
        } else {
            layout::hanging("matrix(", &rows(self).readable(&style.indented(8))) + ")"
        }
    }

    fn latex(&self) -> String {
        let cells = self.iter_rows().map(|row| {
            row.iter()
                .map(|entry| Value::from(entry.clone()).latex())
                .collect()
        });
        format!(
            "\\left[{}\\right]",
            latex::array(&"c".repeat(self.columns()), cells)
        )
    }

    fn operands(&self) -> Option<Vec<Value>> {
        Some(self.entries().iter().cloned().map(Value::from).collect())
    }

    fn with_operands(&self, operands: Vec<Value>) -> Option<Result<Value>> {
        let entries: Result<Vec<_>> = operands.iter().map(entry).collect();
        Some(entries.map(|entries| Self::new(self.rows(), self.columns(), entries).into()))
    }

    fn index(&self, indices: &[Value]) -> Option<Result<Value>> {
        Some(part(self, indices))
    }

    fn operate(&self, operator: Operator, left: &Value, right: &Value) -> Option<Result<Value>> {
        let result = match (operator, left.downcast::<Self>(), right.downcast::<Self>()) {
            (Operator::Add, Some(a), Some(b)) => sum(a, b),
            (Operator::Subtract, Some(a), Some(b)) => difference(a, b),
            (Operator::Multiply, Some(a), Some(b)) => product(a, b),
            (Operator::Multiply, ..)
                if matches!(left, Value::List(_)) || matches!(right, Value::List(_)) =>
            {
                return Some(with_vector(left, right));
            }
            (Operator::Power, Some(a), None) => raised(a, right),
            (Operator::Multiply | Operator::Divide | Operator::Modulo, Some(_), None) => {
                right.to_expression()?;
                self.try_map(|one| entry(&operate(operator, &one.clone().into(), right)?))
            }
            (Operator::Multiply, None, Some(_)) => scaled(self, &left.to_expression()?),
            _ => return None,
        };
        Some(result.map(Value::from))
    }

    fn symbols(&self) -> Vec<Symbol> {
        self.entries()
            .iter()
            .flat_map(Expression::symbols)
            .collect::<BTreeSet<_>>()
            .into_iter()
            .collect()
    }

    fn substitute(&self, substitution: &Substitution) -> Option<Result<Value>> {
        Some(
            self.try_map(|entry| substitution.apply(entry))
                .map(Value::from),
        )
    }
}

/// The matrix in `value`, copied first if another value shares it.
pub fn unshared(value: &mut Value) -> Option<&mut Scalars> {
    if matches!(value, Value::Object(object) if Rc::strong_count(object) > 1) {
        *value = value.downcast::<Scalars>()?.clone().into();
    }
    match value {
        Value::Object(object) => (Rc::get_mut(object)? as &mut dyn Any).downcast_mut(),
        _ => None,
    }
}

pub fn set_entry(matrix: &mut Scalars, indices: &[Value], value: &Value) -> Result<()> {
    let [row, column] = indices else {
        return Err(Error::invalid("an entry of a matrix has two indices"));
    };
    let place = (
        position(row, matrix.rows())?,
        position(column, matrix.columns())?,
    );
    matrix[place] = entry(value)?;
    Ok(())
}

/// An entry; a row or column as a list; or, for two ranges, a block.
fn part(matrix: &Scalars, indices: &[Value]) -> Result<Value> {
    let extent = |index: &Value, length: usize| -> Result<Range<usize>> {
        match index {
            Value::Range(ends) => slice(index, ends, length),
            _ => position(index, length).map(|start| start..start + 1),
        }
    };
    let whole_row = Value::range(1, -1);
    let (row, column) = match indices {
        [row] => (row, &whole_row),
        [row, column] => (row, column),
        _ => return Err(Error::invalid("a matrix takes one or two indices")),
    };
    let [rows, columns]: [Vec<usize>; 2] = [
        extent(row, matrix.rows())?.collect(),
        extent(column, matrix.columns())?.collect(),
    ];
    let block = matrix.select(&rows, &columns);
    Ok(match (row, column) {
        (Value::Range(_), Value::Range(_)) => block.into(),
        (Value::Range(_), _) | (_, Value::Range(_)) => Value::list(block.entries().to_vec()),
        _ => block[(0, 0)].clone().into(),
    })
}

/// A list is a row on the left of a matrix, and a column on its right.
fn with_vector(left: &Value, right: &Value) -> Result<Value> {
    let as_matrix =
        |value: &Value, shape: fn(usize) -> (usize, usize)| match value.downcast::<Scalars>() {
            Some(matrix) => Ok(matrix.clone()),
            None => {
                let entries = value
                    .operands()
                    .iter()
                    .map(entry)
                    .collect::<Result<Vec<_>>>()?;
                let (rows, columns) = shape(entries.len());
                Ok::<_, Error>(Matrix::new(rows, columns, entries))
            }
        };
    let result = product(
        &as_matrix(left, |length| (1, length))?,
        &as_matrix(right, |length| (length, 1))?,
    )?;
    Ok(Value::list(result.entries().to_vec()))
}

fn raised(matrix: &Scalars, exponent: &Value) -> Result<Scalars> {
    let small = exponent.as_integer().and_then(|exponent| exponent.to_i64());
    power(
        matrix,
        small.ok_or_else(|| {
            Error::invalid("the exponent of a matrix must be an integer of less than 63 bits")
        })?,
    )
}
