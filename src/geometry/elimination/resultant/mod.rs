//! The resultant of `n` forms in `n` unknowns, scaled so that pure powers give one.

mod matrices;
mod traces;

use super::quotient::{height_bound, require_size};
use crate::algebra::arith::{Element, Integer};
use crate::algebra::poly::{Fraction, Layout, Monomial, Polynomial, Terms};
use crate::control::{Error, Random, Result};
use crate::geometry::groebner::Rigor;
use crate::geometry::polytope::{support, terms_by_point};
use matrices::Forms;

/// Changes of coordinates tried before the extra factor is taken to vanish in all.
const MAX_SHEARS: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ResultantMethod {
    Automatic,
    Macaulay,
    Traces,
    Bezout,
}

/// The degree in the first `unknowns` variables, if all terms have the same; zero for zero.
pub fn form_degree(polynomial: &Polynomial, unknowns: usize) -> Option<i64> {
    let degrees: Vec<i64> = support(polynomial, unknowns)
        .iter()
        .map(|point| point.iter().sum())
        .collect();
    degrees
        .windows(2)
        .all(|pair| pair[0] == pair[1])
        .then(|| degrees.first().copied().unwrap_or(0))
}

/// With a new variable in the position `unknowns`; the parameters move up by one.
pub fn homogenized<E: Element>(polynomial: &Polynomial<E>, unknowns: usize) -> Polynomial<E> {
    let degree = |monomial: Monomial| {
        monomial
            .powers()
            .filter(|power| power.0 < unknowns)
            .map(|power| u64::from(power.1))
            .sum::<u64>()
    };
    let top = polynomial.monomials().map(degree).max().unwrap_or(0);
    let mut terms = Terms::new(Layout::new(
        polynomial.variable_count().max(unknowns) + 1,
        polynomial.total_degree(),
    ));
    for (monomial, coefficient) in polynomial.terms() {
        let moved = monomial
            .powers()
            .map(|(variable, exponent)| (variable + usize::from(variable >= unknowns), exponent));
        terms.push(
            moved.chain([(unknowns, (top - degree(monomial)) as u32)]),
            coefficient.clone(),
        );
    }
    terms.finish_distinct()
}

/// The degree of the resultant in the coefficients of each form.
fn codegrees(degrees: &[i64]) -> Result<Vec<u64>> {
    let product = |omitted: usize| {
        Integer::product(
            &degrees
                .iter()
                .enumerate()
                .filter(|entry| entry.0 != omitted)
                .map(|(_, &degree)| degree.into())
                .collect::<Vec<_>>(),
        )
    };
    let too_large = || Error::too_large("the resultant's degree does not fit a machine word");
    (0..degrees.len())
        .map(|omitted| product(omitted).to_u64().ok_or_else(too_large))
        .collect()
}

/// The numerators must be forms, and the denominators free of the unknowns.
pub fn resultant(system: &[Fraction], method: ResultantMethod, rigor: Rigor) -> Result<Fraction> {
    let forms: Vec<Polynomial> = system.iter().map(|form| form.numerator().clone()).collect();
    if forms.iter().any(Polynomial::is_zero) {
        return Ok(Fraction::default());
    }
    let not_form = || Error::invalid("a form must be homogeneous in the unknowns");
    let degrees: Vec<i64> = forms
        .iter()
        .map(|form| form_degree(form, forms.len()).ok_or_else(not_form))
        .collect::<Result<_>>()?;
    let codegrees = codegrees(&degrees)?;
    let value = match degrees.iter().position(|&degree| degree == 0) {
        Some(constant) => forms[constant].pow(codegrees[constant]),
        None => of_forms(forms, &degrees, &codegrees, method, rigor)?,
    };
    Ok(Fraction::new(
        value,
        system
            .iter()
            .zip(codegrees)
            .map(|(form, codegree)| form.denominator().pow(codegree))
            .product(),
    ))
}

fn of_forms(
    mut forms: Vec<Polynomial>,
    degrees: &[i64],
    codegrees: &[u64],
    method: ResultantMethod,
    rigor: Rigor,
) -> Result<Polynomial> {
    let count = forms.len();
    if method == ResultantMethod::Traces {
        return traces::resultant(&forms, degrees, codegrees);
    }
    if let (ResultantMethod::Automatic, Rigor::Probable, [first, second]) =
        (method, rigor, &forms[..])
        && [first, second]
            .iter()
            .zip(degrees)
            .all(|(form, &degree)| i64::from(form.degree(0)) == degree)
    {
        return Ok(first
            .substitute(1, &Polynomial::one())
            .resultant(&second.substitute(1, &Polynomial::one()), 0));
    }
    let coefficients: Vec<Vec<Polynomial>> = forms
        .iter()
        .map(|form| {
            terms_by_point(form, count)
                .into_iter()
                .map(|term| term.1)
                .collect()
        })
        .collect();
    let bits = height_bound(
        coefficients
            .iter()
            .map(Vec::as_slice)
            .zip(codegrees.iter().copied()),
    );
    let critical: i64 = degrees.iter().map(|degree| degree - 1).sum();
    let in_degree = |forms: &[Polynomial], degree: i64| {
        require_size(&Integer::binomial(
            &(degree + count as i64 - 1).into(),
            (count as u64).saturating_sub(1),
        ))?;
        Forms::new(forms, degrees).quotient(degree, rigor)
    };
    let original = forms.clone();
    if method != ResultantMethod::Macaulay {
        // Sylvester's degree for three forms alike; otherwise the middle one, where the matrix is smallest.
        let degree = match *degrees {
            [first, second, third] if first == second && second == third => 2 * first - 2,
            _ => (critical + 1) / 2,
        };
        let mut random = Random::new(0x5ea2);
        for _ in 0..=MAX_SHEARS {
            let quotient = in_degree(&forms, degree)?;
            if quotient.has_minor() {
                return Ok(quotient
                    .value(bits, rigor)?
                    .scale(&matrices::sign(degrees, degree)?));
            }
            forms = sheared(&original, &mut random);
        }
        if method == ResultantMethod::Bezout {
            return Err(Error::unable(
                "the extra factor of the Bezout determinant vanishes for this system; method = macaulay applies",
            ));
        }
    }
    in_degree(&original, critical + 1)?.value(bits, rigor)
}

/// The forms in random coordinates of determinant one, which have the same resultant.
fn sheared(forms: &[Polynomial], random: &mut Random) -> Vec<Polynomial> {
    (0..forms.len()).fold(forms.to_vec(), |forms, unknown| {
        let summand = |other: usize| {
            Polynomial::term(
                if other == unknown {
                    1
                } else {
                    random.range(-9..=9)
                }
                .into(),
                &[(other, 1)],
            )
        };
        let image: Polynomial = (0..forms.len()).map(summand).sum();
        forms
            .iter()
            .map(|form| form.substitute(unknown, &image))
            .collect()
    })
}

/// The resultant of a form's derivatives, less the power of the degree that always divides it:
/// Gelfand, Kapranov and Zelevinsky, "Discriminants, resultants, and multidimensional determinants", chapter 13.
pub fn discriminant(form: &Fraction, unknowns: usize, rigor: Rigor) -> Result<Fraction> {
    let degree = match form_degree(form.numerator(), unknowns) {
        Some(0) => return Err(Error::invalid("a constant has no discriminant")),
        Some(1) => return Ok(Integer::ONE.into()),
        Some(degree) => degree,
        None => return Err(Error::invalid("a form must be homogeneous in the unknowns")),
    };
    let gradient: Vec<Fraction> = (0..unknowns)
        .map(|unknown| form.derivative(unknown))
        .collect();
    let value = resultant(&gradient, ResultantMethod::Automatic, rigor)?;
    if value.is_zero() {
        return Ok(value);
    }
    let exponent = (1..unknowns).fold(1, |exponent, step| {
        exponent * (degree - 1) + if step % 2 == 0 { 1 } else { -1 }
    });
    Ok(value / Fraction::from(Integer::from(degree).pow(exponent as u64)))
}
