//! The roots of a general polynomial as hypergeometric series in its coefficients.
//!
//! A segment `i..j` of exponents gives the roots of `a_i + a_j*x^(j - i)`, and Lagrange inversion
//! corrects them for the other terms: Sturmfels, "Solving Systems of Polynomial Equations", 1.5.

use crate::algebra::arith::Rational;
use crate::control::{Error, Result, checkpoint};
use crate::symbolic::expression::Expression;

/// A product of powers of the other coefficients over `a_i`, each divided by a factorial.
#[derive(Clone)]
struct Monomial {
    value: Expression,
    degree: i64,
    /// The sum of `k - i` over its factors `a_k`.
    weight: i64,
}

/// All roots, segment by segment, to total degree `degree` in the coefficients off the segment's ends.
pub fn root_series(
    coefficients: &[Expression],
    cuts: &[usize],
    degree: usize,
) -> Result<Vec<Expression>> {
    let top = coefficients.len().saturating_sub(1);
    if cuts.first() != Some(&0) || cuts.last() != Some(&top) || !cuts.is_sorted_by(|a, b| a < b) {
        return Err(Error::invalid(format!(
            "the cuts must ascend from 0 to the degree, {top}"
        )));
    }
    if let Some(cut) = cuts
        .iter()
        .find(|cut| coefficients.get(**cut).is_none_or(Expression::is_zero))
    {
        return Err(Error::invalid(format!(
            "there can be no cut at {cut}, where the coefficient is zero"
        )));
    }
    let mut roots = Vec::new();
    for ends in cuts.windows(2) {
        roots.extend(segment_roots(
            coefficients,
            ends[0],
            ends[1],
            degree as i64,
        )?);
    }
    Ok(roots)
}

fn segment_roots(
    coefficients: &[Expression],
    first: usize,
    last: usize,
    degree: i64,
) -> Result<Vec<Expression>> {
    let mut monomials = vec![Monomial {
        value: Expression::one(),
        degree: 0,
        weight: 0,
    }];
    for other in (0..coefficients.len())
        .filter(|k| ![first, last].contains(k) && !coefficients[*k].is_zero())
    {
        let ratio = &coefficients[other] / &coefficients[first];
        for mut monomial in monomials.clone() {
            for count in 1..=degree - monomial.degree {
                checkpoint();
                monomial.value *= &(&ratio / Expression::from(count));
                monomial.degree += 1;
                monomial.weight += other as i64 - first as i64;
                monomials.push(monomial.clone());
            }
        }
    }
    // A root is a polynomial in the binomial's root, whose power `width` is `base`.
    let (width, base) = (
        (last - first) as i64,
        -&coefficients[first] / &coefficients[last],
    );
    let mut classes = vec![Vec::new(); width as usize];
    for Monomial {
        value,
        degree,
        weight,
    } in monomials
    {
        checkpoint();
        let start = if degree == 0 {
            Rational::ONE
        } else {
            Rational::new(1, width)
        };
        let exponent = Rational::new(1 + weight, width);
        let factor = (1..degree).fold(start, |product, step| {
            product * (&exponent - Rational::from(step))
        });
        let term = value * Expression::from(factor) * base.pow((1 + weight).div_euclid(width));
        classes[(1 + weight).rem_euclid(width) as usize].push(term);
    }
    let classes: Vec<Expression> = classes.into_iter().map(Expression::sum).collect();
    let starts = base.all_roots(width as u32)?;
    Ok(starts
        .iter()
        .map(|start| Expression::from_coefficients(&classes, start))
        .collect())
}
