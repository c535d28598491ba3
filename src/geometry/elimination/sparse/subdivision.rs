//! The rows of the Canny-Emiris matrix, from a mixed subdivision of the Minkowski sum.
//!
//! Canny and Emiris, "A subdivision-based algorithm for the sparse resultant". Each lattice point of
//! the slightly shifted sum lies in a cell, which a linear program finds. The last support that gives the
//! cell only a vertex gives the point its row. When each support's heights dwarf those of the next, the extra
//! factor is the minor on the points outside the mixed cells: D'Andrea, Jeronimo and Sombra, "The
//! Canny-Emiris conjecture for the sparse resultant".

use std::collections::HashMap;

use crate::algebra::arith::{Comparison, Integer, Rational};
use crate::algebra::linalg::{LinearProgram, Matrix, Optimum};
use crate::control::{Error, Random, Result, parallel};
use crate::geometry::elimination::quotient::{MAX_SIZE, require_size};
use crate::geometry::polytope::{Point, difference};

/// Of the random heights, and of the shift.
const RANDOM_BITS: u64 = 48;

/// The shift is this many bits shorter than a lattice step.
const SHIFT_DEPTH: u64 = 16;

/// Most lattice points give no row that is needed, so this many more are examined than can be kept.
const MAX_POINTS: usize = 20 * MAX_SIZE;

pub struct Layout {
    /// Counts the points of all supports in order, from one; zero is an empty entry.
    pub places: Matrix<u32>,
    /// The rows, and columns, outside the mixed cells.
    pub unmixed: Vec<usize>,
    /// The number of mixed rows of each support.
    pub degrees: Vec<u64>,
}

/// The multiple of a polynomial that puts one of its terms on the diagonal.
struct RowContent {
    support: usize,
    vertex: usize,
    is_mixed: bool,
}

struct ShiftedSum<'a> {
    supports: &'a [Vec<Point>],
    shift: Vec<Rational>,
    /// The negated height of every point.
    depths: Vec<Rational>,
}

impl<'a> ShiftedSum<'a> {
    fn new(supports: &'a [Vec<Point>], random: &mut Random) -> Self {
        let dimension = supports.len().saturating_sub(1);
        let extent = supports
            .iter()
            .flatten()
            .flatten()
            .map(|entry| entry.unsigned_abs())
            .fold(1, u64::max);
        // More than any ratio of the minors that compare two heights.
        let gap = 2 * RANDOM_BITS
            + 2 * dimension as u64 * u64::from((4 * extent * supports.len().max(1) as u64).ilog2());
        let mut depths = Vec::new();
        for (support, rank) in supports.iter().zip((0..=dimension as u64).rev()) {
            depths.extend(support.iter().map(|_| {
                Rational::from(-(Integer::random_bits(RANDOM_BITS, random) << (gap * rank)))
            }));
        }
        let part = |_| {
            Rational::new(
                random.range(-(1 << RANDOM_BITS)..=1 << RANDOM_BITS),
                Integer::ONE << (RANDOM_BITS + SHIFT_DEPTH),
            )
        };
        Self {
            supports,
            shift: (0..dimension).map(part).collect(),
            depths,
        }
    }

    fn coordinates(&self, axis: usize) -> Vec<Rational> {
        self.supports
            .iter()
            .flatten()
            .map(|point| point[axis].into())
            .collect()
    }

    /// The convex combinations of each support whose shifted sum starts with these coordinates.
    fn fibre(&self, prefix: &[i64]) -> LinearProgram {
        let mut program = LinearProgram::new(self.depths.len());
        for chosen in 0..self.supports.len() {
            let indicator = self
                .supports
                .iter()
                .enumerate()
                .flat_map(|(index, support)| {
                    vec![Rational::from(i64::from(index == chosen)); support.len()]
                });
            program.constrain(indicator.collect(), Comparison::Equal, Rational::ONE);
        }
        for (axis, &coordinate) in prefix.iter().enumerate() {
            program.constrain(
                self.coordinates(axis),
                Comparison::Equal,
                Rational::from(coordinate) - &self.shift[axis],
            );
        }
        program
    }

    /// The least and greatest next coordinate.
    fn range(&self, prefix: &[i64]) -> Option<[i64; 2]> {
        let (program, axis) = (self.fibre(prefix), prefix.len());
        let farthest = |sign: i64| match program.maximize(
            &self
                .coordinates(axis)
                .iter()
                .map(|entry| entry * Rational::from(sign))
                .collect::<Vec<_>>(),
        ) {
            Optimum::Attained { value, .. } => {
                Some(value * Rational::from(sign) + &self.shift[axis])
            }
            _ => None,
        };
        Some([
            farthest(-1)?.ceil().to_i64()?,
            farthest(1)?.floor().to_i64()?,
        ])
    }

    fn lattice_points(&self) -> Result<Vec<Point>> {
        let mut points = vec![Vec::new(); usize::from(!self.supports.is_empty())];
        for _ in &self.shift {
            let ranges = parallel::map(&points, |prefix| self.range(prefix));
            let extensions = points
                .iter()
                .zip(ranges)
                .filter_map(|(prefix, range)| Some((prefix, range?)));
            points = extensions
                .flat_map(|(prefix, [low, high])| {
                    (low..=high).map(move |next| [&prefix[..], &[next]].concat())
                })
                .take(MAX_POINTS + 1)
                .collect();
            if points.len() > MAX_POINTS {
                return Err(Error::too_large(format!(
                    "the sum of the Newton polytopes has more than {MAX_POINTS} lattice points"
                )));
            }
        }
        Ok(points)
    }

    /// `None` if the point lies on a wall, which random heights and shifts all but exclude.
    fn row_content(&self, point: &[i64]) -> Option<RowContent> {
        let Optimum::Attained { point: weights, .. } = self.fibre(point).maximize(&self.depths)
        else {
            return None;
        };
        let mut is_used = weights.iter().map(Rational::is_positive);
        let faces: Vec<Vec<usize>> = self
            .supports
            .iter()
            .map(|support| {
                (0..support.len())
                    .filter(|_| is_used.next() == Some(true))
                    .collect()
            })
            .collect();
        let support = faces.iter().rposition(|face| face.len() == 1)?;
        let is_mixed = faces[..support].iter().all(|face| face.len() > 1);
        (faces.iter().map(Vec::len).sum::<usize>() == 2 * point.len() + 1).then(|| RowContent {
            support,
            vertex: faces[support][0],
            is_mixed,
        })
    }
}

impl Layout {
    /// For essential supports that span their lattice. Only the rows that the mixed ones lead to are kept.
    pub fn new(supports: &[Vec<Point>], random: &mut Random) -> Result<Self> {
        let sum = ShiftedSum::new(supports, random);
        let points = sum.lattice_points()?;
        let not_generic =
            || Error::unable("the random subdivision of the Newton polytopes is not generic");
        let contents: Vec<RowContent> = parallel::map(&points, |point| sum.row_content(point))
            .into_iter()
            .collect::<Option<_>>()
            .ok_or_else(not_generic)?;
        let contents: HashMap<&Point, RowContent> = points.iter().zip(contents).collect();
        let mut kept: Vec<Point> = points
            .iter()
            .filter(|point| contents[point].is_mixed)
            .cloned()
            .collect();
        let mut degrees = vec![0; supports.len()];
        kept.iter()
            .for_each(|point| degrees[contents[point].support] += 1);
        let (mixed, mut rows) = (kept.len(), Vec::new());
        let mut columns: HashMap<Point, usize> = kept.iter().cloned().zip(0..).collect();
        while let Some(point) = kept.get(rows.len()).cloned() {
            require_size(&kept.len().into())?;
            let &RowContent {
                support, vertex, ..
            } = contents.get(&point).ok_or_else(not_generic)?;
            let first_place = 1 + supports[..support].iter().map(Vec::len).sum::<usize>();
            let column = |term: &Point| {
                *columns
                    .entry(difference(
                        &point,
                        &difference(&supports[support][vertex], term),
                    ))
                    .or_insert_with_key(|new| {
                        kept.push(new.clone());
                        kept.len() - 1
                    })
            };
            rows.push(
                supports[support]
                    .iter()
                    .map(column)
                    .zip(first_place as u32..)
                    .collect::<Vec<_>>(),
            );
        }
        let mut places = Matrix::zero(rows.len(), rows.len());
        for (row, entries) in rows.iter().enumerate() {
            entries
                .iter()
                .for_each(|&(column, place)| places[(row, column)] = place);
        }
        Ok(Self {
            places,
            unmixed: (mixed..rows.len()).collect(),
            degrees,
        })
    }
}
