//! The generic point of a component as formulas, one list for each conjugate branch.

use std::collections::BTreeMap;

use super::{Atom, Expression, Notation, Symbol, Variables};
use crate::algebra::poly::Fraction;
use crate::control::{Result, checkpoint};
use crate::geometry::ideal::Parametrization;

/// A branch for each root that `solve` gives. A free unknown is its own formula. An unknown that
/// stands for an algebraic atom, such as `sqrt(2)`, must come after the others, and the component must
/// be one on which it has that value.
pub fn formulas_by(
    point: &Parametrization,
    variables: &Variables,
    solve: fn(&[Expression]) -> Result<Vec<Expression>>,
) -> Result<Vec<Vec<Expression>>> {
    let unknowns = point.coordinates.len();
    let is_fixed = |position: usize| position < unknowns && variables.symbol(position).is_none();
    let mut atoms = variables.atoms().to_vec();
    let mut roots = Vec::new();
    for level in &point.tower {
        let root = (!is_fixed(level.variable)).then(|| Symbol::fresh("root"));
        if let Some(root) = &root {
            let length = atoms.len().max(level.variable + 1);
            atoms.resize_with(length, || Symbol::fresh("unused").into());
            atoms[level.variable] = Atom::from(root);
        }
        roots.push(root);
    }
    let named = Variables::new(atoms);

    let mut branches = vec![BTreeMap::new()];
    for (level, root) in point.tower.iter().zip(&roots) {
        let Some(root) = root else { continue };
        let coefficients = named.expression(&level.polynomial).coefficients_in(root)?;
        for values in std::mem::take(&mut branches) {
            let special = coefficients.iter().map(|c| c.subs(&values));
            for value in solve(&special.collect::<Result<Vec<_>>>()?)? {
                let mut branch = values.clone();
                branch.insert(root.clone(), value);
                branches.push(branch);
            }
        }
    }
    let coordinates: Vec<Expression> = point
        .coordinates
        .iter()
        .map(|f| named.quotient(f))
        .collect();
    let on_branch = |values: &BTreeMap<Symbol, Expression>| {
        checkpoint();
        let value = |(fraction, formula): (_, &Expression)| {
            as_root_of(fraction, &named, values).map_or_else(|| formula.subs(values), Ok)
        };
        point
            .coordinates
            .iter()
            .zip(&coordinates)
            .map(value)
            .collect()
    };
    branches.iter().map(on_branch).collect()
}

/// A function of one `RootOf` alone as a `RootOf` of its own, which is far shorter to write.
fn as_root_of(
    fraction: &Fraction,
    named: &Variables,
    values: &BTreeMap<Symbol, Expression>,
) -> Option<Expression> {
    let variable =
        (fraction.numerator().main_variable()).or(fraction.denominator().main_variable())?;
    let Atom::Root(root) = values.get(named.symbol(variable)?)?.as_atom()? else {
        return None;
    };
    let numerator = fraction.numerator().to_univariate(variable)?;
    let denominator = fraction.denominator().to_univariate(variable)?;
    let image = root.value.image(&numerator, &denominator);
    Some(Expression::algebraic(image, Notation::RootOf))
}
