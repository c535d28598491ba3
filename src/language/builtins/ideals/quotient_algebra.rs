//! The quotient by an ideal with finitely many solutions.

use crate::geometry::ideal::quotient_algebra::Form;
use crate::language::{Builtin, Call, Outcome, Record, Value};
use crate::symbolic::expression::{Atom, Symbol, Variables};

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        signature: "basis(J)",
        help: "The standard monomials of an ideal with finitely many solutions, ascending for tdeg. \
               They are a basis of the quotient.",
        examples: &[("basis(ideal([x^2 - y, y^2 - 1]))", "[1, y, x, x*y]")],
        run: |call| {
            let named = call[0].ideal()?;
            let monomials = call[0].blame(named.ideal.standard_monomials())?;
            Ok(Value::list(
                monomials.iter().map(|m| named.variables.expression(m)),
            ))
        },
    },
    Builtin {
        signature: "mult_matrix(h, J, B?)",
        help: "The matrix of the multiplication by h modulo J: column j holds h*B[j] in the basis B, \
               which defaults to basis(J). Its eigenvalues are the values of h at the solutions.",
        examples: &[(
            "mult_matrix(x, ideal([x^2 - 2]))",
            "matrix([[0, 2], [1, 0]])",
        )],
        run: |call| matrix(call, Form::Multiplication),
    },
    Builtin {
        signature: "trace_form(h, J, B?)",
        help: "The symmetric matrix of the traces of h*B[i]*B[j] modulo J. \
               Its signature counts the real solutions with h > 0, less those with h < 0.",
        examples: &[(
            "trace_form(1, ideal([x^2 - 2]))",
            "matrix([[2, 0], [0, 4]])",
        )],
        run: |call| matrix(call, Form::Trace),
    },
    Builtin {
        signature: "rur(J, vars?)",
        help: "A rational univariate representation: a record with a .variable, a squarefree \
               .polynomial in it, and .coordinates, fractions that give each solution once at its roots.",
        examples: &[("degree(rur(ideal([x^2 - 2, y^2 - 3])).polynomial)", "4")],
        run: rur,
    },
];

fn matrix(call: &Call, form: Form) -> Outcome<Value> {
    let mut named = call[1].ideal()?;
    let element = named.fraction(&call[0])?;
    let mut basis = None;
    if let Some(given) = call.get(2) {
        let elements = given.items()?.into_iter().map(|item| named.fraction(&item));
        basis = Some(elements.collect::<Outcome<Vec<_>>>()?);
    }
    named.require_field()?;
    let matrix = named.ideal.matrix_of(form, &element, basis.as_deref())?;
    Ok(matrix.map(|entry| named.variables.quotient(entry)).into())
}

fn rur(call: &Call) -> Outcome<Value> {
    let named = match call.get(1) {
        Some(_) => call[0].blame(super::NamedIdeal::of_system(&call.system(0)?, None))?,
        None => call[0].ideal()?,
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
    let record = Record::new()
        .with("variable", root)
        .with(
            "polynomial",
            variables.expression(&point.tower[0].polynomial),
        )
        .with(
            "coordinates",
            Value::point(named.unknowns().into_iter().zip(coordinates)),
        );
    Ok(record.into())
}
