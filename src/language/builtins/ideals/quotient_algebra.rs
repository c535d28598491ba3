//! The quotient by an ideal with finitely many solutions.

use super::value::NamedIdeal;
use crate::algebra::arith::Integer;
use crate::algebra::linalg::Matrix;
use crate::algebra::poly::{Fraction, Polynomial, Univariate, UnivariateRing};
use crate::geometry::ideal::quotient_algebra::Form;
use crate::language::{Builtin, Call, Outcome, Record, Value};
use crate::symbolic::expression::{Atom, Expression, Symbol, Values, Variables};

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        signature: "basis(J, certify = true)",
        help: "The standard monomials of an ideal with finitely many solutions, ascending for tdeg. \
               They are a basis of the quotient.",
        examples: &[("basis(ideal([x^2 - y, y^2 - 1]))", "[1, y, x, x*y]")],
        run: |call| {
            let named = call.ideal(0)?;
            let monomials = call[0].blame(named.with_same_staircase()?.standard_monomials())?;
            Ok(Value::list(
                monomials.iter().map(|m| named.variables.expression(m)),
            ))
        },
    },
    Builtin {
        signature: "mult_matrix(h, J, B?, certify = true)",
        help: "The matrix of the multiplication by h modulo J: column j holds h*B[j] in the basis B, \
               which defaults to basis(J). Its eigenvalues are the values of h at the solutions.",
        examples: &[(
            "mult_matrix(x, ideal([x^2 - 2]))",
            "matrix([[0, 2], [1, 0]])",
        )],
        run: |call| matrix(call, Form::Multiplication),
    },
    Builtin {
        signature: "trace_form(h, J, B?, certify = true)",
        help: "The symmetric matrix of the traces of h*B[i]*B[j] modulo J. \
               Its signature counts the real solutions with h > 0, less those with h < 0.",
        examples: &[(
            "trace_form(1, ideal([x^2 - 2]))",
            "matrix([[2, 0], [0, 4]])",
        )],
        run: |call| matrix(call, Form::Trace),
    },
    Builtin {
        signature: "rur(J, vars?, certify = true)",
        help: "A rational univariate representation: a record with a .variable, a squarefree \
               .polynomial in it, and .coordinates, fractions that give each solution once at its roots.",
        examples: &[("degree(rur(ideal([x^2 - 2, y^2 - 3])).polynomial)", "4")],
        run: rur,
    },
];

fn matrix(call: &Call, form: Form) -> Outcome<Value> {
    let others = [
        vec![call[0].zero_form()?],
        call.get(2)
            .map_or(Ok(Vec::new()), |given| given.expressions())?,
    ]
    .concat();
    let mut named = call.ideal(1)?.admitting(&others)?;
    let element = named.fraction(&call[0])?;
    let mut basis = None;
    if let Some(given) = call.get(2) {
        let elements = given.items()?.into_iter().map(|item| named.fraction(&item));
        basis = Some(elements.collect::<Outcome<Vec<_>>>()?);
    }
    named.require_field()?;
    if !named.field_generators().is_empty() {
        let standard = || {
            Ok(named
                .with_same_staircase()?
                .standard_monomials()?
                .into_iter()
                .map(Fraction::from)
                .collect()) as crate::control::Result<Vec<_>>
        };
        return Ok(
            matrix_over_field(&named, form, &element, &basis.map_or_else(standard, Ok)?)?.into(),
        );
    }
    let matrix = named.ideal.matrix_of(form, &element, basis.as_deref())?;
    Ok(matrix.map(|entry| named.variables.quotient(entry)).into())
}

/// The basis times one of the field is a basis over the rationals, in which the first column of each block has the entry.
fn matrix_over_field(
    named: &NamedIdeal,
    form: Form,
    element: &Fraction,
    basis: &[Fraction],
) -> crate::control::Result<Matrix<Expression>> {
    let (count, staircase) = (
        named.unknowns().len(),
        named.basis()?.staircase().unwrap_or_default(),
    );
    let mut numbers = Vec::from_iter(
        staircase
            .into_iter()
            .filter(|own| own[..count].iter().all(|exponent| *exponent == 0))
            .map(|own| Fraction::from(Polynomial::from_terms([(own, Integer::ONE)]))),
    );
    numbers.sort_by_key(|own| own.numerator().total_degree());
    let (products, size, degree) = (
        Vec::from_iter(
            basis
                .iter()
                .flat_map(|own| numbers.iter().map(move |number| own * number)),
        ),
        basis.len(),
        numbers.len(),
    );
    let multiplication = |element: &Fraction| {
        let whole = named
            .ideal
            .matrix_of(Form::Multiplication, element, Some(&products))?;
        Ok(Matrix::from_fn(size, size, |i, j| {
            Expression::sum((0..degree).map(|k| {
                named
                    .variables
                    .quotient(&(&whole[(i * degree + k, j * degree)] * &numbers[k]))
            }))
        }))
    };
    if form == Form::Multiplication {
        return multiplication(element);
    }
    let traces = basis
        .iter()
        .map(|own| {
            multiplication(own)
                .map(|matrix| Expression::sum((0..size).map(|i| matrix[(i, i)].clone())))
        })
        .collect::<crate::control::Result<Vec<_>>>()?;
    let rows = basis
        .iter()
        .map(|own| multiplication(&(own * element)))
        .collect::<crate::control::Result<Vec<_>>>()?;
    Ok(Matrix::from_fn(size, size, |i, j| {
        Expression::sum((0..size).map(|k| &rows[i][(k, j)] * &traces[k]))
    }))
}

fn rur(call: &Call) -> Outcome<Value> {
    let named = match call.get(1) {
        Some(_) => call[0].blame(super::NamedIdeal::of_system(&call.system(0)?, None))?,
        None => call.ideal(0)?,
    };
    let point = call[0].blame(named.ideal.univariate_representation())?;
    let mut root = Symbol::new("_T");
    while named
        .variables
        .atoms()
        .iter()
        .any(|atom| atom.depends_on(&root))
    {
        root = Symbol::new(&format!("_{}", root.name()));
    }
    let mut atoms = named.variables.atoms().to_vec();
    atoms.insert(named.ideal.space().unknowns, Atom::from(&root));
    let variables = Variables::new(atoms);
    let coordinates = point.coordinates.iter().map(|f| variables.quotient(f));
    // The roots that belong to the conjugates of the field are left out.
    let mut polynomial = variables.expression(&point.tower[0].polynomial);
    for (atom, coordinate) in named
        .field_generators()
        .iter()
        .zip(coordinates.clone().skip(named.unknowns().len()))
    {
        let [own, gap] = [
            polynomial,
            (coordinate - Expression::from(atom.clone())).numerator(),
        ]
        .map(|value| value.coefficients_in(&root).map(Univariate::new));
        polynomial = Expression::from_coefficients(
            UnivariateRing(Values)
                .extended_gcd(&own?, &gap?)
                .gcd
                .coefficients(),
            &root.clone().into(),
        )
        .numerator();
    }
    let record = Record::new()
        .with("variable", root)
        .with("polynomial", polynomial)
        .with(
            "coordinates",
            Value::point(named.unknowns().into_iter().zip(coordinates)),
        );
    Ok(record.into())
}
