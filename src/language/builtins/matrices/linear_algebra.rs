//! Determinants, linear systems, eigenvalues and normal forms.

use crate::algebra::arith::Integer;
use crate::algebra::linalg::Matrix;
use crate::control::note;
use crate::language::{Argument, Builtin, Call, Outcome, Value, counted};
use crate::symbolic::expression::{
    Expression, Expressions, Symbol, decimal_roots, matrix, solve_univariate,
};

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        signature: "det(A: matrix, modulus = p, certify = true)",
        help: "The determinant. With symbols it is expanded by minors, eliminated without fractions or interpolated, whichever is estimated to cost least; `certify = true` rules out interpolation.",
        examples: &[
            ("det(matrix([[a, b], [c, d]]))", "a*d - b*c"),
            ("det(matrix([[1, 2], [3, 4]]), modulus = 5)", "3"),
        ],
        run: determinant,
    },
    Builtin {
        signature: "trace(A: matrix)",
        help: "The sum of the diagonal entries.",
        examples: &[("trace(matrix([[a, b], [c, d]]))", "a + d")],
        run: |call| Ok(call[0].square_matrix()?.trace(&Expressions).into()),
    },
    Builtin {
        signature: "rank(A: matrix, modulus = p)",
        help: "The number of independent rows. Symbols count as generic.",
        examples: &[("rank(matrix([[1, x], [x, x^2]]))", "1")],
        run: |call| {
            Ok(call[0]
                .blame(matrix::rank(call[0].matrix()?, call.modulus()?.as_ref()))?
                .into())
        },
    },
    Builtin {
        signature: "inverse(A: matrix, modulus = p)",
        help: "The inverse matrix; an error if A is singular.",
        examples: &[(
            "inverse(matrix([[1, a], [0, 2]]))",
            "matrix([[1, -a/2], [0, 1/2]])",
        )],
        run: |call| {
            Ok(call[0]
                .blame(matrix::inverse(call[0].matrix()?, call.modulus()?.as_ref()))?
                .into())
        },
    },
    Builtin {
        signature: "rref(A: matrix, modulus = p)",
        help: "The reduced row echelon form. Symbols count as generic.",
        examples: &[("rref(matrix([[2, 4], [3, 6]]))", "matrix([[1, 2], [0, 0]])")],
        run: reduced_echelon_form,
    },
    Builtin {
        signature: "nullspace(A: matrix, modulus = p)",
        help: "A basis of the vectors v with A*v = 0, as a list of lists. Each has a 1 in a column without a pivot, and 0 in the other such columns.",
        examples: &[("nullspace(matrix([[1, 2, 3]]))", "[[-2, 1, 0], [-3, 0, 1]]")],
        run: nullspace,
    },
    Builtin {
        signature: "linsolve(A: matrix, b: list|matrix, modulus = p)",
        help: "The general solution of A*x = b, as a list or a matrix like b. Its free parameters are `_t[1]`, `_t[2]` and so on. If there is no solution, the result is the empty sequence.",
        examples: &[
            ("linsolve(matrix([[1, 1], [1, -1]]), [3, 1])", "[2, 1]"),
            ("linsolve(matrix([[1, 2]]), [5])", "[5 - 2*_t[1], _t[1]]"),
        ],
        run: linear_solution,
    },
    Builtin {
        signature: "charpoly(A: matrix, z: scalar, modulus = p)",
        help: "The characteristic polynomial det(z - A).",
        examples: &[("charpoly(matrix([[1, 2], [3, 4]]), z)", "z^2 - 5*z - 2")],
        run: characteristic,
    },
    Builtin {
        signature: "minpoly(A: matrix, z: scalar)",
        help: "The monic polynomial of least degree that is zero at the matrix A.",
        examples: &[("minpoly(diag(2, 2, 3), z)", "z^2 - 5*z + 6")],
        run: |call| {
            Ok(Expression::from_coefficients(
                &call[0].blame(matrix::minimal(call[0].matrix()?))?,
                &call[1].entry()?,
            )
            .into())
        },
    },
    Builtin {
        signature: "eigenvals(A: matrix)",
        help: "The sequence of the eigenvalues, repeated by multiplicity. They are exact, unless A holds a float.",
        examples: &[("[eigenvals(matrix([[2, 1], [1, 2]]))]", "[1, 3]")],
        run: eigenvalues,
    },
    Builtin {
        signature: "signature(A: matrix)",
        help: "The positive less the negative eigenvalues of a real symmetric matrix, counted exactly.",
        examples: &[("signature(matrix([[0, 1, 0], [1, 0, 0], [0, 0, 5]]))", "1")],
        run: |call| Ok(call[0].blame(matrix::signature(call[0].matrix()?))?.into()),
    },
    Builtin {
        signature: "ihermite(A: matrix)",
        help: "The Hermite form of an integer matrix, by row operations. Pivots are positive, and the entries above a pivot are nonnegative and less than it.",
        examples: &[(
            "ihermite(matrix([[2, 3], [4, 1]]))",
            "matrix([[2, 3], [0, 5]])",
        )],
        run: |call| {
            Ok(integers(&call[0])?
                .hermite()
                .map(|entry| Expression::from(entry.clone()))
                .into())
        },
    },
    Builtin {
        signature: "ismith(A: matrix)",
        help: "The Smith form of an integer matrix: it is diagonal, and each entry divides the next.",
        examples: &[(
            "ismith(matrix([[2, 0], [0, 3]]))",
            "matrix([[1, 0], [0, 6]])",
        )],
        run: smith,
    },
];

impl Argument {
    fn square_matrix(&self) -> Outcome<&Matrix<Expression>> {
        self.blame(matrix::require_square(self.matrix()?))?;
        self.matrix()
    }
}

/// Reduces a result if the call has a modulus.
pub fn in_modulus(value: &Expression, modulus: Option<&Integer>) -> Outcome<Expression> {
    Ok(modulus.map_or_else(|| Ok(value.clone()), |prime| matrix::reduced(value, prime))?)
}

fn determinant(call: &Call) -> Outcome<Value> {
    let (entries, modulus) = (call[0].square_matrix()?, call.modulus()?);
    if call.switch("certify")? {
        let entries = entries.try_map(|entry| in_modulus(entry, modulus.as_ref()))?;
        return Ok(in_modulus(&matrix::certified_determinant(&entries)?, modulus.as_ref())?.into());
    }
    Ok(call[0]
        .blame(matrix::determinant(entries, modulus.as_ref()))?
        .into())
}

fn reduced_echelon_form(call: &Call) -> Outcome<Value> {
    let entries = call[0].matrix()?;
    let reduced = call[0]
        .blame(matrix::echelon(entries, call.modulus()?.as_ref()))?
        .reduced;
    Ok(Matrix::from_fn(entries.rows(), entries.columns(), |i, j| {
        if i < reduced.rows() {
            reduced[(i, j)].clone()
        } else {
            Expression::zero()
        }
    })
    .into())
}

fn nullspace(call: &Call) -> Outcome<Value> {
    let modulus = call.modulus()?;
    let basis = call[0]
        .blame(matrix::echelon(call[0].matrix()?, modulus.as_ref()))?
        .nullspace(&Expressions);
    let basis = Matrix::from_rows(basis).try_map(|entry| in_modulus(entry, modulus.as_ref()))?;
    Ok(Value::list(
        basis.iter_rows().map(|vector| Value::list(vector.to_vec())),
    ))
}

fn linear_solution(call: &Call) -> Outcome<Value> {
    let (left, modulus) = (call[0].matrix()?, call.modulus()?);
    let right = call[1].matrix().cloned().or_else(|_| {
        call[1]
            .vector()
            .map(|column| Matrix::new(column.len(), 1, column))
    })?;
    if right.rows() != left.rows() {
        return Err(call[1].fault(format!(
            "the matrix has {}, but the right side has {}",
            counted(left.rows(), "row"),
            right.rows()
        )));
    }
    let both = left.augment(&right);
    let echelon = matrix::echelon(&both, modulus.as_ref())?;
    let Some(mut solution) = echelon.solution(&Expressions, left.columns()) else {
        note("the linear system has no solution");
        return Ok(Value::null());
    };
    let names = (1..).map(|number: i64| Symbol::new("_t").indexed(vec![number.into()]));
    let mut parameters = names
        .filter(|name| !both.entries().iter().any(|entry| entry.depends_on(name)))
        .map(Expression::from);
    let kernel = echelon.nullspace(&Expressions);
    for side in 0..right.columns() {
        for (vector, parameter) in kernel[..left.columns() - echelon.rank()]
            .iter()
            .zip(&mut parameters)
        {
            for unknown in 0..left.columns() {
                solution[(unknown, side)] = in_modulus(
                    &(&solution[(unknown, side)] + &vector[unknown] * &parameter),
                    modulus.as_ref(),
                )?;
            }
        }
    }
    Ok(if call[1].matrix().is_ok() {
        solution.into()
    } else {
        Value::list(solution.column(0))
    })
}

fn characteristic(call: &Call) -> Outcome<Value> {
    let modulus = call.modulus()?;
    let coefficients =
        call[0].blame(matrix::characteristic(call[0].matrix()?, modulus.as_ref()))?;
    Ok(in_modulus(
        &Expression::from_coefficients(&coefficients, &call[1].entry()?),
        modulus.as_ref(),
    )?
    .into())
}

fn eigenvalues(call: &Call) -> Outcome<Value> {
    let entries = call[0].square_matrix()?;
    let coefficients = matrix::characteristic(&entries.map(Expression::exact), None)?;
    Ok(Value::sequence(
        match entries
            .entries()
            .iter()
            .filter_map(Expression::digits)
            .min()
        {
            Some(digits) if coefficients.iter().all(Expression::is_constant) => {
                decimal_roots(&coefficients, None, digits)?
            }
            _ => solve_univariate(&coefficients)?
                .into_iter()
                .map(matrix::rounding(entries))
                .collect::<Result<_, _>>()?,
        },
    ))
}

fn integers(argument: &Argument) -> Outcome<Matrix<Integer>> {
    let not_integer = |entry: &Expression| {
        argument.fault(format!(
            "a matrix of integers is needed, but an entry is {}",
            entry.abridged()
        ))
    };
    argument.matrix()?.try_map(|entry| {
        entry
            .as_integer()
            .cloned()
            .ok_or_else(|| not_integer(entry))
    })
}

fn smith(call: &Call) -> Outcome<Value> {
    let entries = integers(&call[0])?;
    let diagonal = entries.smith();
    Ok(Matrix::from_fn(entries.rows(), entries.columns(), |i, j| {
        if i == j {
            diagonal[i].clone().into()
        } else {
            Expression::zero()
        }
    })
    .into())
}
