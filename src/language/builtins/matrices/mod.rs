//! Making matrices, and reading their shapes.

pub mod linear_algebra;

use crate::algebra::linalg::Matrix;
use crate::language::evaluation::limits::check_items;
use crate::language::{Argument, Builtin, Call, Outcome, System, Value, counted};
use crate::symbolic::expression::Expression;

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        signature: "matrix(rows: list|matrix)",
        help: "The matrix with these rows. `A[i, j]` is an entry, and `+`, `-`, `*` and `^` work on matrices.",
        examples: &[("matrix([[1, 2], [3, 4]])^2", "matrix([[7, 10], [15, 22]])")],
        run: |call| Ok(from_rows(&call[0])?.into()),
    },
    Builtin {
        signature: "matrix(m: integer, n: integer, entries?)",
        help: "An m by n matrix. `entries` is a function of the row and column, a list of rows, a list of all entries row by row, or one value for all; the default is zero.",
        examples: &[
            (
                "matrix(2, 2, (i, j) -> x[i]^j)",
                "matrix([[x[1], x[1]^2], [x[2], x[2]^2]])",
            ),
            ("matrix(1, 2)", "matrix([[0, 0]])"),
        ],
        run: |call| Ok(filled(call, [call[0].count()?, call[1].count()?], call.get(2))?.into()),
    },
    Builtin {
        signature: "array(parts...)",
        help: "A matrix, from a list of rows or from two ranges that start at 1, or both. Entries that are not given are zero. With one range or a flat list it is a list.",
        examples: &[
            (
                "A := array([], 1..2, 1..2): A[1, 2] := x: A",
                "matrix([[0, x], [0, 0]])",
            ),
            ("array([[1, 2]])", "matrix([[1, 2]])"),
        ],
        run: array,
    },
    Builtin {
        signature: "diag(entries...: scalar)",
        help: "The diagonal matrix with these entries.",
        examples: &[("diag(1, a)", "matrix([[1, 0], [0, a]])")],
        run: diagonal,
    },
    Builtin {
        signature: "jacobian(F, vars?)",
        help: "The matrix of derivatives, with a row for each member of F and a column for each unknown.",
        examples: &[(
            "jacobian([x^2*y, x + y], [x, y])",
            "matrix([[2*x*y, x^2], [1, 1]])",
        )],
        run: jacobian,
    },
    Builtin {
        signature: "transpose(A: matrix)",
        help: "The matrix whose rows are the columns of A.",
        examples: &[("transpose(matrix([[1, 2]]))", "matrix([[1], [2]])")],
        run: |call| Ok(call[0].matrix()?.transpose().into()),
    },
    Builtin {
        signature: "rowdim(A: matrix)",
        help: "The number of rows.",
        examples: &[("rowdim(matrix(2, 3))", "2")],
        run: |call| Ok(call[0].matrix()?.rows().into()),
    },
    Builtin {
        signature: "coldim(A: matrix)",
        help: "The number of columns.",
        examples: &[("coldim(matrix(2, 3))", "3")],
        run: |call| Ok(call[0].matrix()?.columns().into()),
    },
];

impl Argument {
    pub fn require_equations(&self, system: &System) -> Outcome<()> {
        // A shared denominator shows as a condition too, but only beside an equation.
        match self
            .one_or_many()
            .iter()
            .find(|item| item.zero_form().is_err())
        {
            Some(item) if !system.conditions.is_empty() => {
                Err(item.expected("expressions or equations"))
            }
            _ => Ok(()),
        }
    }

    /// An entry of a matrix: a finite scalar, which may be a float.
    pub fn entry(&self) -> Outcome<Expression> {
        Some(self.scalar()?)
            .filter(|entry| entry.as_infinity().is_none())
            .ok_or_else(|| self.expected("finite entries"))
    }

    pub fn vector(&self) -> Outcome<Vec<Expression>> {
        match self.value {
            Value::List(_) => self.items()?.iter().map(Self::entry).collect(),
            _ => Err(self.expected("a list of entries")),
        }
    }
}

fn from_rows(argument: &Argument) -> Outcome<Matrix<Expression>> {
    if let Ok(matrix) = argument.matrix() {
        return Ok(matrix.clone());
    }
    let rows: Vec<Vec<Expression>> = argument
        .items()?
        .iter()
        .map(Argument::vector)
        .collect::<Outcome<_>>()?;
    match rows.iter().position(|row| row.len() != rows[0].len()) {
        Some(odd) => Err(argument.fault(format!(
            "the rows differ in length: row 1 has {}, and row {} has {}",
            rows[0].len(),
            odd + 1,
            rows[odd].len()
        ))),
        None => Ok(Matrix::from_rows(rows)),
    }
}

fn is_nested(argument: &Argument) -> bool {
    argument
        .value
        .members()
        .is_some_and(|members| matches!(members.first(), Some(Value::List(_))))
}

fn filled(
    call: &Call,
    [rows, columns]: [usize; 2],
    entries: Option<&Argument>,
) -> Outcome<Matrix<Expression>> {
    check_items(rows.max(1).saturating_mul(columns.max(1)))?;
    let Some(entries) = entries.filter(|entries| {
        entries
            .value
            .members()
            .is_none_or(|members| !members.is_empty())
    }) else {
        return Ok(Matrix::zero(rows, columns));
    };
    if is_nested(entries) {
        let matrix = from_rows(entries)?;
        if (matrix.rows(), matrix.columns()) != (rows, columns) {
            return Err(entries.fault(format!(
                "these rows make a {} by {} matrix, not a {rows} by {columns} one",
                matrix.rows(),
                matrix.columns()
            )));
        }
        return Ok(matrix);
    }
    if entries.value.members().is_some() {
        let flat = entries.vector()?;
        if flat.len() != rows * columns {
            return Err(entries.fault(format!(
                "a {rows} by {columns} matrix needs {}, but there are {}",
                counted(rows * columns, "value"),
                flat.len()
            )));
        }
        return Ok(Matrix::new(rows, columns, flat));
    }
    Matrix::from_fn(rows, columns, |i, j| [i + 1, j + 1]).try_map(|&[i, j]| match entries.value {
        Value::Procedure(_) => entries
            .with(call.apply(&entries.value, vec![i.into(), j.into()])?)
            .entry(),
        _ => entries.entry(),
    })
}

fn array(call: &Call) -> Outcome<Value> {
    let (ranges, lists): (Vec<&Argument>, Vec<&Argument>) = call
        .arguments()
        .iter()
        .partition(|part| matches!(part.value, Value::Range(_)));
    let length = |range: &&Argument| match range.range()? {
        [low, high] if low.small()? == 1 => high.count(),
        _ => Err(range.fault("the indices of an array start at 1; a table takes any index")),
    };
    let lengths: Vec<usize> = ranges.iter().map(length).collect::<Outcome<_>>()?;
    match (&lengths[..], &lists[..]) {
        ([], [rows]) if is_nested(rows) => Ok(from_rows(rows)?.into()),
        ([], [entries]) => Ok(Value::list(entries.vector()?)),
        (&[length], [] | [_]) => Ok(Value::list(
            filled(call, [1, length], lists.first().copied())?
                .entries()
                .to_vec(),
        )),
        (&[rows, columns], [] | [_]) => {
            Ok(filled(call, [rows, columns], lists.first().copied())?.into())
        }
        _ => Err(call.fault("array takes a list of entries, one or two ranges, or both")),
    }
}

fn diagonal(call: &Call) -> Outcome<Value> {
    let size = call.arguments().len();
    let mut matrix = filled(call, [size, size], None)?;
    for (index, entry) in call.arguments().iter().enumerate() {
        matrix[(index, index)] = entry.entry()?;
    }
    Ok(matrix.into())
}

fn jacobian(call: &Call) -> Outcome<Value> {
    let system = call.system(0)?;
    call[0].require_equations(&system)?;
    let places = Matrix::from_fn(system.equations.len(), system.unknowns.len(), |i, j| (i, j));
    Ok(places
        .try_map(|&(i, j)| system.equations[i].derivative(&system.unknowns[j]))?
        .into())
}
