//! Conditions for any number of polynomials to have a common root.
//!
//! They have one exactly when two generic combinations do: Kronecker's method, in Bykov, Kytmanov and
//! Lazman, "Elimination methods in polynomial computer algebra", theorem 6.3. The powers of one new
//! variable are generic enough for each combination.

use crate::algebra::poly::Polynomial;

fn combination(parts: &[Polynomial], weight: usize) -> Polynomial {
    parts
        .iter()
        .zip(0..)
        .map(|(part, power)| part * Polynomial::variable(weight).pow(power))
        .sum()
}

/// Primitive polynomials without `variable` that all vanish exactly where the system has a common root
/// in it, or all its leading coefficients vanish.
pub fn resultant_system(system: &[Polynomial], variable: usize) -> Vec<Polynomial> {
    let mut system: Vec<Polynomial> = system
        .iter()
        .filter(|part| !part.is_zero())
        .cloned()
        .collect();
    system.sort_by_key(|part| {
        (
            !part.leading_in(variable).is_constant(),
            part.degree(variable),
        )
    });
    let top = system
        .iter()
        .map(|part| part.degree(variable))
        .max()
        .unwrap_or(0);
    let fresh = system
        .iter()
        .map(Polynomial::variable_count)
        .fold(variable + 1, usize::max);
    let resultant = match &system[..] {
        [first, ..] if first.is_constant() => Polynomial::one(),
        _ if top == 0 => combination(&system, fresh),
        // A leading coefficient that never vanishes leaves no root at infinity to allow for.
        [first, rest @ ..] if first.leading_in(variable).is_constant() => {
            first.resultant(&combination(rest, fresh), variable)
        }
        _ => {
            // Two coprime multipliers bring a polynomial to the top degree with no new common root.
            let multipliers = [
                Polynomial::variable(variable),
                Polynomial::variable(variable) - Polynomial::one(),
            ];
            let mut raised = Vec::new();
            for part in &system {
                let gap = top - part.degree(variable);
                raised.extend(
                    multipliers
                        .iter()
                        .take(1 + usize::from(gap > 0))
                        .map(|base| part * base.pow(gap.into())),
                );
            }
            combination(&raised, fresh).resultant(&combination(&raised, fresh + 1), variable)
        }
    };
    let mut conditions: Vec<Polynomial> = Vec::new();
    for (_, coefficient) in resultant.collect_by(|other| other >= fresh).iter().rev() {
        let condition = coefficient.primitive();
        if !conditions.contains(&condition) {
            conditions.push(condition);
        }
    }
    conditions.resize(conditions.len().max(1), Polynomial::zero());
    conditions
}
