//! The projection phase: irreducible polynomials, level by level, whose roots keep their order over
//! each cell of the level below.
//!
//! Lazard's operator takes leading and trailing coefficients, discriminants and resultants:
//! McCallum, Parusinski and Paunescu, "Validity proof of Lazard's method for CAD construction".
//! Open cells need no trailing coefficients, nor do polynomials that cannot vanish on a whole fibre
//! of positive dimension: Brown and McCallum, "Enhancements to Lazard's method".

use crate::algebra::factor::factor;
use crate::algebra::poly::Polynomial;
use crate::control::{Error, Result, parallel, progress};

/// The next level would need millions of resultants.
const MAX_POLYNOMIALS: usize = 2000;

/// A dense resultant with more terms than this takes hours.
const MAX_RESULTANT_TERMS: f64 = 2e7;

/// Operands with fewer terms have a sparse resultant, which the dense estimate far exceeds.
const SPARSE_TERMS: usize = 40;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Cells {
    All,
    Open,
}

pub fn too_large(reason: &str) -> Error {
    Error::too_large(format!(
        "the cylindrical decomposition is too large: {reason}"
    ))
}

/// Level `k` holds the polynomials whose last variable is `k`.
pub struct Projection {
    pub levels: Vec<Vec<Polynomial>>,
    cells: Cells,
    /// The variables that are positive wherever the decomposition is used.
    positive: Vec<usize>,
    /// How many polynomials of each level have been projected.
    projected: Vec<usize>,
}

/// Whether positive variables alone make the polynomial positive; a variable itself does not count.
pub fn is_definite(polynomial: &Polynomial, positive: &[usize]) -> bool {
    polynomial.term_count() > 1
        && polynomial
            .coefficients()
            .iter()
            .all(|value| value.is_positive())
        && polynomial
            .variables()
            .iter()
            .all(|variable| positive.contains(variable))
}

fn require_affordable(a: &Polynomial, b: &Polynomial, level: usize) -> Result<()> {
    let degree = |variable| {
        f64::from(a.degree(variable)) * f64::from(b.degree(level))
            + f64::from(b.degree(variable)) * f64::from(a.degree(level))
    };
    let in_box: f64 = (0..level).map(|variable| degree(variable) + 1.0).product();
    let total = a.total_degree() as f64 * b.total_degree() as f64;
    let in_simplex: f64 = (1..=level)
        .map(|count| 1.0 + total / count as f64)
        .product();
    if a.term_count().min(b.term_count()) > SPARSE_TERMS
        && in_box.min(in_simplex) > MAX_RESULTANT_TERMS
    {
        return Err(too_large(&format!(
            "a resultant may have {:.0e} terms",
            in_box.min(in_simplex)
        )));
    }
    Ok(())
}

impl Projection {
    pub fn new(dimension: usize, cells: Cells, positive: Vec<usize>) -> Self {
        Self {
            levels: vec![Vec::new(); dimension],
            cells,
            positive,
            projected: vec![0; dimension],
        }
    }

    fn lacks(&self, irreducible: &Polynomial) -> bool {
        !self.levels[irreducible.variable_count() - 1].contains(irreducible)
            && !is_definite(irreducible, &self.positive)
    }

    /// The factors that are not yet here.
    pub fn missing_factors(&self, polynomial: &Polynomial) -> Vec<Polynomial> {
        let mut bases = if polynomial.is_constant() {
            Vec::new()
        } else {
            factor(polynomial).bases()
        };
        bases.retain(|base| self.lacks(base));
        bases
    }

    /// Adds irreducible polynomials, and all that they project to.
    pub fn extend(&mut self, irreducibles: impl IntoIterator<Item = Polynomial>) -> Result<()> {
        self.insert(irreducibles);
        for level in (1..self.levels.len()).rev() {
            let polynomials = &self.levels[level];
            if polynomials.len() > MAX_POLYNOMIALS {
                return Err(too_large(&format!(
                    "one projection has {} polynomials",
                    polynomials.len()
                )));
            }
            let fresh = self.projected[level]..polynomials.len();
            let pairs: Vec<[usize; 2]> = fresh
                .flat_map(|later| (0..=later).map(move |earlier| [earlier, later]))
                .collect();
            pairs.iter().try_for_each(|[a, b]| {
                require_affordable(&polynomials[*a], &polynomials[*b], level)
            })?;
            let factors = parallel::map_range(pairs.len(), |job| {
                progress("projecting", job, Some(pairs.len()));
                let [a, b] = pairs[job].map(|index| &polynomials[index]);
                let shadows = if a == b {
                    self.own_shadows(a, level)
                } else {
                    vec![a.resultant(b, level)]
                };
                shadows
                    .iter()
                    .flat_map(|shadow| self.missing_factors(shadow))
                    .collect::<Vec<_>>()
            });
            self.projected[level] = polynomials.len();
            self.insert(factors.into_iter().flatten());
        }
        Ok(())
    }

    fn insert(&mut self, irreducibles: impl IntoIterator<Item = Polynomial>) {
        for irreducible in irreducibles
            .into_iter()
            .map(|polynomial| polynomial.primitive())
        {
            if self.lacks(&irreducible) {
                self.levels[irreducible.variable_count() - 1].push(irreducible);
            }
        }
    }

    fn own_shadows(&self, polynomial: &Polynomial, level: usize) -> Vec<Polynomial> {
        let leading = polynomial.leading_in(level);
        let needs_trailing = self.cells == Cells::All && level > 1 && !leading.is_constant();
        let trailing = needs_trailing.then(|| polynomial.coefficient(level, 0));
        let discriminant = (polynomial.degree(level) > 1).then(|| polynomial.discriminant(level));
        [Some(leading), trailing, discriminant]
            .into_iter()
            .flatten()
            .collect()
    }
}
