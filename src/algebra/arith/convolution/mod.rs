//! Products of coefficient lists: the fast forms behind `Ring::convolve`.

pub mod integers;
#[cfg(test)]
mod tests;
pub mod words;

use std::ops::Range;

use super::Ring;

/// Some coefficients of a product of two matrices of polynomials, each given row by row.
///
/// Asking for all of it at once lets a ring transform each operand once, and reduce each sum once.
pub struct MatrixProduct<'a, E> {
    pub left: &'a [&'a [E]],
    pub right: &'a [&'a [E]],
    /// The columns of `left`, and the rows of `right`.
    pub inner: usize,
    pub degrees: Range<usize>,
}

impl<E> MatrixProduct<'_, E> {
    /// For each entry of the product, the positions in `left` and `right` of its nonempty pairs.
    fn entries(&self) -> impl Iterator<Item = impl Iterator<Item = (usize, usize)>> {
        let (rows, columns) = (self.left.len() / self.inner, self.right.len() / self.inner);
        (0..rows * columns).map(move |entry| {
            let pair = move |k| {
                (
                    entry / columns * self.inner + k,
                    k * columns + entry % columns,
                )
            };
            (0..self.inner)
                .map(pair)
                .filter(|&(i, j)| !self.left[i].is_empty() && !self.right[j].is_empty())
        })
    }
}

/// The coefficients below `end`.
fn head<E>(coefficients: &[E], end: usize) -> &[E] {
    &coefficients[..coefficients.len().min(end)]
}

/// By one `convolve` for each pair.
pub fn entry_by_entry<R: Ring>(
    ring: &R,
    product: &MatrixProduct<R::Element>,
) -> Vec<Vec<R::Element>> {
    let Range { start, end } = product.degrees;
    let entry = |pairs: &mut dyn Iterator<Item = (usize, usize)>| {
        let mut sum = vec![ring.zero(); product.degrees.len()];
        for (i, j) in pairs.filter(|_| start < end) {
            let terms = ring.convolve(head(product.left[i], end), head(product.right[j], end));
            for (target, term) in sum.iter_mut().zip(terms.iter().skip(start)) {
                ring.add_assign(target, term);
            }
        }
        sum
    };
    product
        .entries()
        .map(|mut pairs| entry(&mut pairs))
        .collect()
}
