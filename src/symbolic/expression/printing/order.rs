//! The order in which terms read best: `x^2 + b*x + c`, `b^2 - 4*a*c`, `1 + sqrt(2)`.

use std::cmp::Reverse;

use crate::algebra::arith::Integer;
use crate::algebra::poly::Polynomial;
use crate::symbolic::expression::Atom;
use crate::symbolic::expression::symbol::stem_and_number;

/// By custom, letters from the end of the alphabet are unknowns.
pub(super) fn looks_unknown(atom: &Atom) -> bool {
    atom.any_symbol(&mut |symbol| {
        let (stem, _) = stem_and_number(symbol.name());
        matches!(stem, "t" | "u" | "v" | "w" | "x" | "y" | "z" | "W" | "_Z")
    })
}

/// Falling degree in what looks unknown, then in all names; ties go by the reverse lexicographic order.
pub fn reading_order<'a>(
    atoms: &[Atom],
    polynomial: &'a Polynomial,
) -> Vec<(Vec<(usize, u32)>, &'a Integer)> {
    let is_unknown: Vec<bool> = atoms.iter().map(looks_unknown).collect();
    let is_name: Vec<bool> = (atoms.iter())
        .map(|atom| {
            !atom.is_constant() && (!atom.is_algebraic() || atom.as_free_radical().is_some())
        })
        .collect();
    let is_unknown: Vec<bool> = is_unknown
        .iter()
        .zip(&is_name)
        .map(|(a, b)| a & b)
        .collect();
    let mut terms: Vec<(Vec<(usize, u32)>, &Integer)> = (polynomial.terms())
        .map(|(monomial, coefficient)| (monomial.powers().collect(), coefficient))
        .collect();
    terms.sort_by_cached_key(|(powers, _)| {
        let among = |class: &[bool]| -> Vec<(usize, u32)> {
            powers
                .iter()
                .rev()
                .filter(|power| class[power.0])
                .copied()
                .collect()
        };
        let degree = |powers: &[(usize, u32)]| powers.iter().map(|power| u64::from(power.1)).sum();
        let key = |class: &[bool]| -> (Reverse<u64>, _) {
            (Reverse(degree(&among(class))), among(class))
        };
        let rest: Vec<(usize, u32)> = powers
            .iter()
            .filter(|power| !is_name[power.0])
            .copied()
            .collect();
        let has_unit = rest
            .iter()
            .any(|power| atoms[power.0] == Atom::imaginary_unit());
        (key(&is_unknown), key(&is_name), has_unit, rest)
    });
    terms
}
