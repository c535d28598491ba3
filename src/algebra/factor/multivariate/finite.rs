//! A large finite field as coefficients, where an image in one variable has too many factors.
//!
//! On a random plane the factors stay irreducible, by Bertini's theorem. There the linear relations
//! among logarithmic derivatives tell which local factors belong together: Belabas, van Hoeij, Klueners
//! and Steel, "Factoring polynomials over global fields".

use super::hensel::{Series, cross_sum, lift_monic, transpose};
use super::{Arranged, lift_factors};
use crate::algebra::arith::{FiniteField, Ring};
use crate::algebra::factor::column_classes;
use crate::algebra::factor::finite::{DistinctDegrees, is_squarefree};
use crate::algebra::linalg::Matrix;
use crate::algebra::poly::nested::Nested;
use crate::algebra::poly::sparse::dense_length;
use crate::algebra::poly::zippel::Bivariate;
use crate::algebra::poly::{Nodes, Polynomial, PolynomialRing, Univariate, UnivariateRing};
use crate::control::{Random, checkpoint};

/// The polynomial with all but the main variable on a random line through `base`, and its degree there.
fn plane<F: FiniteField>(
    field: &F,
    a: &Polynomial<F::Element>,
    base: &[F::Element],
    random: &mut Random,
) -> Option<(Bivariate<F::Element>, usize)> {
    let degree = a
        .monomials()
        .map(|monomial| monomial.degree() - u64::from(monomial.exponent(0)))
        .max()?;
    let (nested, ratio) = (Nested::new(a, base.len()), field.random(random));
    let direction: Vec<F::Element> = base.iter().map(|_| field.random(random)).collect();
    let steps = std::iter::successors(Some(field.one()), |step| Some(field.mul(step, &ratio)));
    let steps: Vec<F::Element> = steps
        .take(dense_length(degree.min(u32::MAX.into()) as u32))
        .collect();
    let nodes = Nodes::new(field, &steps)?;
    let image = |step: &F::Element| {
        checkpoint();
        let point: Vec<F::Element> = base
            .iter()
            .zip(&direction)
            .map(|(start, slope)| field.add(start, &field.mul(slope, step)))
            .collect();
        nested.univariate(&nested.specialize(field, a.coefficients(), 1, &point))
    };
    let images: Vec<Univariate<F::Element>> = steps.iter().map(image).collect();
    let row = |main: usize| {
        nodes.interpolate(
            &images
                .iter()
                .map(|image| image.coefficient(main))
                .collect::<Vec<_>>(),
        )
    };
    Some((
        (0..=a.degree(0) as usize).map(row).collect(),
        degree as usize,
    ))
}

/// The coefficients of `a g'/g` beyond `degree` in the second variable, which vanish for a true factor g.
fn obstruction<F: FiniteField>(
    ring: &UnivariateRing<F>,
    a: &Series<F::Element>,
    factor: &Series<F::Element>,
    degree: usize,
) -> Vec<F::Element> {
    let mut cofactor: Series<F::Element> = Vec::new();
    for (power, wanted) in a.iter().enumerate() {
        checkpoint();
        let known = cross_sum(&ring.0, &cofactor, &factor[1..=power]);
        cofactor.push(ring.exact_quotient(&ring.sub(wanted, &known), &factor[0]));
    }
    let derivative: Series<F::Element> = factor.iter().map(|part| ring.derivative(part)).collect();
    let parts = (degree + 1..a.len())
        .map(|power| cross_sum(&ring.0, &cofactor[..=power], &derivative[..=power]));
    parts
        .flat_map(|part| (1..a[0].length()).map(move |length| part.coefficient(length - 1)))
        .collect()
}

/// The monic irreducible factors of a monic squarefree polynomial without contents; `None` if a random
/// choice is unlucky. The series start with `excess` more terms than a factor can have.
pub fn irreducibles<F: FiniteField>(
    field: &F,
    a: &Polynomial<F::Element>,
    separable: usize,
    mut excess: usize,
    random: &mut Random,
) -> Option<Vec<Polynomial<F::Element>>> {
    let (ring, polynomials) = (UnivariateRing(field.clone()), PolynomialRing(field.clone()));
    let mut arranged = Arranged::new(a, separable);
    arranged.polynomial = polynomials.monic(&arranged.polynomial);
    let base: Vec<F::Element> = (0..arranged.variables())
        .map(|_| field.random(random))
        .collect();
    let image = arranged
        .image(field, &base)
        .filter(|image| is_squarefree(field, image))?;
    let local = DistinctDegrees::new(field, &image).irreducibles();
    let (plane, degree) = plane(field, &arranged.polynomial, &base, random)?;
    let classes = loop {
        let series = transpose(plane.coefficients(), degree + 1 + excess);
        let lifted = lift_monic(&ring, &plane, &local, series.len())?;
        let columns = lifted
            .iter()
            .map(|factor| obstruction(&ring, &series, factor, degree))
            .collect();
        let relations = Matrix::from_columns(columns)
            .echelon_in(field)
            .nullspace(field);
        let classes = column_classes(&relations, local.len());
        if classes.len() == relations.len() {
            break classes;
        }
        excess = Some(2 * excess).filter(|excess| *excess <= 4 * degree * image.length())?;
    };
    if classes.len() == 1 {
        return Some(vec![a.clone()]);
    }
    let product = |class: &Vec<usize>| {
        ring.product(
            &class
                .iter()
                .map(|&index| local[index].clone())
                .collect::<Vec<_>>(),
        )
    };
    let starts: Vec<Univariate<F::Element>> = classes.iter().map(product).collect();
    let factors: Vec<_> = lift_factors(field, &arranged.polynomial, &base, &starts, random)?
        .iter()
        .map(|factor| polynomials.monic(factor))
        .collect();
    arranged.is_product(field, &factors).then(|| {
        arranged
            .restore(&factors)
            .iter()
            .map(|factor| polynomials.monic(factor))
            .collect()
    })
}
