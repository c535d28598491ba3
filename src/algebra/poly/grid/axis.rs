//! The lines of a grid in one direction, and the changes of basis along them, for consecutive nodes.

use crate::algebra::arith::PrimeField;
use crate::control::checkpoint;

pub struct Axis {
    pub variable: usize,
    /// The positions of all points, line after line.
    positions: Vec<u32>,
    lengths: Vec<u32>,
}

/// A change of basis along an axis, as the rows of a triangular matrix without their zeros.
pub enum Triangle {
    Lower(Vec<Vec<u64>>),
    Upper(Vec<Vec<u64>>),
}

impl Axis {
    pub fn new(codes: &[u64], variable: usize, stride: u64) -> Self {
        checkpoint();
        let (mut next, mut is_first) = (vec![0u32; codes.len()], vec![true; codes.len()]);
        let mut ahead = 0;
        for (position, code) in codes.iter().enumerate() {
            ahead += codes[ahead..]
                .iter()
                .take_while(|&&other| other < code + stride)
                .count();
            if codes.get(ahead) == Some(&(code + stride)) {
                (next[position], is_first[ahead]) = (ahead as u32, false);
            }
        }
        let (mut positions, mut lengths) = (Vec::with_capacity(codes.len()), Vec::new());
        for first in (0..codes.len() as u32).filter(|&position| is_first[position as usize]) {
            let start = positions.len();
            positions.extend(std::iter::successors(Some(first), |&position| {
                Some(next[position as usize]).filter(|next| *next > 0)
            }));
            lengths.push((positions.len() - start) as u32);
        }
        Self {
            variable,
            positions,
            lengths,
        }
    }

    pub fn apply(&self, field: PrimeField, triangle: &Triangle, vector: &mut [u64]) {
        let (mut rest, mut line) = (&self.positions[..], Vec::new());
        for &length in &self.lengths {
            let positions;
            (positions, rest) = rest.split_at(length as usize);
            let Some(last) = positions
                .iter()
                .rposition(|&position| vector[position as usize] != 0)
            else {
                continue;
            };
            checkpoint();
            line.clear();
            line.extend(
                positions[..=last]
                    .iter()
                    .map(|&position| vector[position as usize]),
            );
            let (rows, positions, slope) = match triangle {
                Triangle::Lower(rows) => (rows, positions, 0),
                Triangle::Upper(rows) => (rows, &positions[..=last], 1),
            };
            for (index, (row, &position)) in rows.iter().zip(positions).enumerate() {
                vector[position as usize] = field.dot(
                    row.iter()
                        .copied()
                        .zip(line[index * slope..].iter().copied()),
                );
            }
        }
    }
}

pub fn newton_to_values(field: PrimeField, nodes: &[u64]) -> Triangle {
    let row = |k: usize| {
        (1..=k as u64 + 1)
            .rev()
            .scan(1, |falling, factor| {
                Some(std::mem::replace(falling, field.mul(*falling, factor - 1)))
            })
            .collect()
    };
    Triangle::Lower((0..nodes.len()).map(row).collect())
}

pub fn values_to_newton(field: PrimeField, nodes: &[u64]) -> Triangle {
    let inverses = field
        .inverses(&field.factorials(nodes.len()))
        .expect("the prime exceeds the degree");
    let entry = |k: usize, i: usize| {
        let magnitude = field.mul(inverses[i], inverses[k - i]);
        if (k - i) % 2 == 1 {
            field.neg(magnitude)
        } else {
            magnitude
        }
    };
    Triangle::Lower(
        (0..nodes.len())
            .map(|k| (0..=k).map(|i| entry(k, i)).collect())
            .collect(),
    )
}

/// The triangle with ones on its diagonal in which entry (i, k) is entry (i - 1, k - 1) plus
/// `factor(i, k)` times entry (i, k - 1).
fn pascal_triangle(
    field: PrimeField,
    size: usize,
    factor: impl Fn(usize, usize) -> u64,
) -> Triangle {
    let mut rows: Vec<Vec<u64>> = Vec::with_capacity(size);
    for i in 0..size {
        checkpoint();
        let mut row = vec![1; size - i];
        for offset in 1..row.len() {
            let above = rows.last().map_or(0, |above| above[offset]);
            row[offset] = field.add(above, field.mul(row[offset - 1], factor(i, i + offset)));
        }
        rows.push(row);
    }
    Triangle::Upper(rows)
}

pub fn powers_to_newton(field: PrimeField, nodes: &[u64]) -> Triangle {
    pascal_triangle(field, nodes.len(), |i, _| nodes[i])
}

pub fn newton_to_powers(field: PrimeField, nodes: &[u64]) -> Triangle {
    pascal_triangle(field, nodes.len(), |_, k| field.neg(nodes[k - 1]))
}
