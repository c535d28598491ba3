//! Faugere, Gianni, Lazard and Mora, "Efficient computation of zero-dimensional Groebner bases by
//! change of ordering".
//!
//! Monomials are visited in the new order. Each is either independent of the earlier ones in the
//! quotient, and so standard, or its dependence is an element of the new basis.

use super::order::{Order, divides};
use super::quotient::Vector;
use super::reduction::{Arithmetic, Sparse};
use super::support::{Monomials, Terms};
use crate::control::{Result, checkpoint, progress};

/// The order of the new basis, of which only the elements free of the first few unknowns are wanted.
pub struct Target {
    pub order: Order,
    pub eliminated: usize,
}

/// A standard monomial times a variable.
struct Candidate {
    monomial: Vec<u32>,
    parent: usize,
    variable: usize,
}

/// The first `degree` columns are coordinates in the quotient; the next ones stand for the new
/// standard monomials, and record how a row was combined from them.
struct Elimination<'a, A: Arithmetic> {
    arithmetic: &'a A,
    degree: usize,
    dense: Vec<A::Sum>,
    pivots: Vec<Option<Sparse<A::Value>>>,
    /// The coordinates of the new standard monomials.
    standard: Vec<Sparse<A::Value>>,
}

impl<A: Arithmetic> Elimination<'_, A> {
    fn add_multiple(&mut self, factor: &A::Value, vector: &Vector<A::Value>) -> Result<()> {
        let factor = self.arithmetic.negate(factor);
        match vector {
            Vector::Unit(position) => self.arithmetic.sub_multiple(
                &mut self.dense,
                &factor,
                &[*position],
                &[self.arithmetic.one()],
            ),
            Vector::Sparse { positions, values } => {
                self.arithmetic
                    .sub_multiple(&mut self.dense, &factor, positions, values)
            }
        }
    }

    fn add_product(&mut self, matrix: &[Vector<A::Value>], parent: usize) -> Result<()> {
        let Sparse {
            columns, values, ..
        } = self.standard[parent].clone();
        columns
            .iter()
            .zip(&values)
            .try_for_each(|(&column, value)| self.add_multiple(value, &matrix[column as usize]))
    }

    /// The negated combination of standard monomials that equals the dense row, or else that becomes one of them.
    fn relation(&mut self) -> Result<Option<Sparse<A::Value>>> {
        let mut coordinates = Sparse::new(0);
        for (column, sum) in (0..).zip(&mut self.dense[..self.degree]) {
            if let Some(value) = self.arithmetic.take(sum) {
                *sum = self.arithmetic.load(&value);
                coordinates.push(column, value);
            }
        }
        let mut row = Sparse::new(0);
        let width = self.degree + self.standard.len();
        for column in 0..width {
            let Some(value) = self.arithmetic.take(&mut self.dense[column]) else {
                continue;
            };
            match self.pivots.get(column) {
                Some(Some(pivot)) => self.arithmetic.sub_multiple(
                    &mut self.dense,
                    &value,
                    &pivot.columns[1..],
                    &pivot.values[1..],
                )?,
                _ => row.push(column as u32, value),
            }
        }
        let Some(&column) = row
            .columns
            .first()
            .filter(|&&column| (column as usize) < self.degree)
        else {
            return Ok(Some(row));
        };
        row.push(width as u32, self.arithmetic.one());
        self.arithmetic.make_monic(&mut row.values)?;
        self.pivots[column as usize] = Some(row);
        self.standard.push(coordinates);
        Ok(None)
    }
}

/// The new reduced basis of an ideal whose quotient has a positive dimension `degree`.
///
/// `variables` are the unknowns in the quotient. `multiples` gives an unknown times each old standard
/// monomial, and is asked at most once for each; most ideals need only the last.
pub fn convert<A: Arithmetic>(
    arithmetic: &A,
    degree: usize,
    variables: &[Vector<A::Value>],
    mut multiples: impl FnMut(usize) -> Result<Vec<Vector<A::Value>>>,
    Target { order, eliminated }: &Target,
) -> Result<Vec<Terms<A::Value>>> {
    let unknowns = variables.len();
    let mut elimination = Elimination {
        arithmetic,
        degree,
        dense: vec![A::Sum::default(); 2 * degree],
        pivots: vec![None; degree],
        standard: Vec::new(),
    };
    let mut matrices = vec![None; unknowns];
    let mut monomials = Monomials::new(unknowns);
    let mut standard: Vec<u32> = Vec::new();
    let mut relations: Vec<(Vec<u32>, _)> = Vec::new();
    let mut descending = vec![Candidate {
        monomial: vec![0; unknowns],
        parent: 0,
        variable: 0,
    }];
    while let Some(Candidate {
        monomial,
        parent,
        variable,
    }) = descending.pop()
    {
        checkpoint();
        if relations
            .iter()
            .any(|(indices, _)| divides(monomials.get(indices[0]), &monomial))
        {
            continue;
        }
        if parent == 0 {
            let vector = if standard.is_empty() {
                &Vector::Unit(0)
            } else {
                &variables[variable]
            };
            elimination.add_multiple(&arithmetic.one(), vector)?;
        } else {
            let matrix = match &mut matrices[variable] {
                Some(matrix) => matrix,
                vacant => vacant.insert(multiples(variable)?),
            };
            elimination.add_product(matrix, parent)?;
        }
        let index = monomials.push(monomial.iter().copied());
        if let Some(tail) = elimination.relation()? {
            let indices = tail
                .columns
                .iter()
                .rev()
                .map(|&column| standard[column as usize - degree]);
            relations.push((
                [index].into_iter().chain(indices).collect(),
                [arithmetic.one()]
                    .into_iter()
                    .chain(tail.values.into_iter().rev())
                    .collect(),
            ));
            continue;
        }
        for variable in *eliminated..unknowns {
            let mut candidate = Candidate {
                monomial: monomial.clone(),
                parent: standard.len(),
                variable,
            };
            candidate.monomial[variable] += 1;
            match descending
                .binary_search_by(|other| order.compare(&candidate.monomial, &other.monomial))
            {
                Ok(same) if descending[same].variable < variable => descending[same] = candidate,
                Ok(_) => {}
                Err(place) => descending.insert(place, candidate),
            }
        }
        standard.push(index);
        progress("change of order", standard.len(), Some(degree));
    }
    let (indices, values): (_, Vec<_>) = relations.into_iter().unzip();
    Ok(monomials
        .into_supports(indices)
        .into_iter()
        .zip(values)
        .map(|(support, coefficients)| Terms {
            support,
            coefficients,
        })
        .collect())
}
