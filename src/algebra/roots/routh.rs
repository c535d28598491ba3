//! Routh's table: Gantmacher, "The theory of matrices", chapter 15.

use crate::algebra::arith::{Field, Ring, Sign};
use crate::algebra::linalg::Matrix;
use crate::control::checkpoint;

/// The first column below the leading coefficient. `entry` makes an entry of the next row from the
/// column so far and the two rows above; where it cannot, the table ends.
fn first_column<E: Clone + Default>(
    coefficients: &[E],
    entry: impl Fn(&[E], [&E; 2], [&E; 2]) -> Option<E>,
) -> Vec<E> {
    let row = |skipped: usize| {
        coefficients
            .iter()
            .rev()
            .skip(skipped)
            .step_by(2)
            .cloned()
            .collect()
    };
    let (mut upper, mut lower): (Vec<E>, Vec<E>) = (row(0), row(1));
    let (mut column, zero) = (Vec::new(), E::default());
    while let Some(pivot) = lower.first() {
        checkpoint();
        column.push(pivot.clone());
        let next = (1..upper.len()).map(|index| {
            entry(
                &column,
                [&upper[0], &upper[index]],
                [pivot, lower.get(index).unwrap_or(&zero)],
            )
        });
        let Some(next) = next.collect() else { break };
        upper = std::mem::replace(&mut lower, next);
    }
    column
}

/// The roots to the right of the imaginary axis; `None` if an entry of the first column is zero or of
/// unknown sign. Coefficients start with the constant term.
pub fn roots_to_the_right<F: Field>(
    field: &F,
    coefficients: &[F::Element],
    sign: impl Fn(&F::Element) -> Option<Sign>,
) -> Option<usize> {
    let nonzero = |value: &F::Element| sign(value).filter(|sign| *sign != Sign::Zero);
    let column = first_column(coefficients, |_, [first, above], [pivot, below]| {
        nonzero(pivot)?;
        Some(field.sub(above, &field.mul(&field.divide(first, pivot)?, below)))
    });
    let signs = coefficients.last().into_iter().chain(&column).map(nonzero);
    let signs: Vec<Sign> = signs.collect::<Option<_>>()?;
    Some(signs.windows(2).filter(|pair| pair[0] != pair[1]).count())
}

/// The leading minors of Hurwitz's matrix over a domain; coefficients start with the constant term.
pub fn hurwitz_determinants<R: Ring>(ring: &R, coefficients: &[R::Element]) -> Vec<R::Element> {
    let (degree, one) = (coefficients.len().saturating_sub(1), ring.one());
    // Without fractions the first column holds the minors, until a divisor is zero.
    let mut minors = first_column(coefficients, |minors, [first, above], [pivot, below]| {
        let mut entry = ring.mul(pivot, above);
        ring.sub_product(&mut entry, first, below);
        ring.divide(
            &entry,
            minors
                .len()
                .checked_sub(3)
                .map_or(&one, |index| &minors[index]),
        )
    });
    let entry = |row: usize, column: usize| {
        let power = (degree + row).checked_sub(2 * column + 1);
        power
            .and_then(|power| coefficients.get(power))
            .cloned()
            .unwrap_or_default()
    };
    let direct = (minors.len() + 1..=degree)
        .map(|size| Matrix::from_fn(size, size, entry).determinant_in(ring));
    minors.extend(direct);
    minors
}
