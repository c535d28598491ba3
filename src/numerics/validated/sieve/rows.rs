//! Balances among the bands of fluxes, and the combinations of them in which the largest fluxes cancel.

use std::rc::Rc;

use super::band::{Arithmetic, BIT, Band, Constant};
use crate::algebra::arith::Rational;
use crate::numerics::interval::Interval;
use crate::numerics::validated::relation::Empty;

/// No entry of a tableau passes this, so that an exchange cannot overflow.
const MAX_ENTRY: i16 = 127;

/// A flux takes the place of a pivot that it outweighs by so much, in twice its level.
const EXCHANGE_MARGIN: i32 = 4 * BIT;

/// Two sums of fluxes that are equal.
pub struct Row([Vec<(usize, Constant)>; 2]);

/// One side of a row, with its largest term apart.
struct Side {
    place: usize,
    largest: Band,
    rest: Option<Band>,
    sum: Band,
}

impl Side {
    #[inline(always)]
    fn new(arithmetic: &Arithmetic, terms: &[(usize, Constant)], fluxes: &[Band]) -> Option<Self> {
        let mut bands = terms
            .iter()
            .map(|&(column, factor)| arithmetic.constant(factor) * fluxes[column])
            .enumerate();
        let ((mut place, mut largest), mut rest) = (bands.next()?, None);
        for (index, mut band) in bands {
            if band.top() > largest.top() {
                (place, largest, band) = (index, band, largest);
            }
            rest = Some(rest.map_or(band, |rest| arithmetic.add(rest, band)));
        }
        Some(Self {
            place,
            largest,
            rest,
            sum: rest.map_or(largest, |rest| arithmetic.add(rest, largest)),
        })
    }
}

impl Row {
    pub fn new(entries: &[(usize, Rational)]) -> Self {
        let side = |is_negative: bool| {
            entries
                .iter()
                .filter(|entry| entry.1.is_negative() == is_negative)
                .map(|(column, factor)| (*column, Interval::from(factor).abs().into()))
                .collect()
        };
        Self([side(true), side(false)])
    }

    pub fn len(&self) -> usize {
        self.0[0].len() + self.0[1].len()
    }

    pub fn narrow(&self, arithmetic: &mut Arithmetic, fluxes: &mut [Band]) -> Result<(), Empty> {
        let sides = match (
            Side::new(arithmetic, &self.0[0], fluxes),
            Side::new(arithmetic, &self.0[1], fluxes),
        ) {
            (Some(losses), Some(gains)) => [losses, gains],
            (None, None) => return Ok(()),
            _ => return Err(Empty),
        };
        for (terms, (own, other)) in self.0.iter().zip(sides.iter().zip(sides.iter().rev())) {
            let mut bound =
                |arithmetic: &mut Arithmetic, (column, factor): (usize, Constant), band: Band| {
                    arithmetic.meet(&mut fluxes[column], band / arithmetic.constant(factor))
                };
            let largest = own
                .rest
                .map_or(other.sum, |rest| arithmetic.subtract(other.sum, rest));
            bound(arithmetic, terms[own.place], largest)?;
            let Some(mut rest) = own.rest else { continue };
            let room = arithmetic.subtract(other.sum, own.largest);
            if arithmetic.meet(&mut rest, room)? {
                let room = if terms.len() == 2 {
                    room
                } else {
                    room.or_less()
                };
                for (_, term) in terms.iter().enumerate().filter(|term| term.0 != own.place) {
                    bound(arithmetic, *term, room)?;
                }
            }
        }
        Ok(())
    }
}

/// A basis of the balances in which the largest flux of each row is in no other.
///
/// This is what `graph::balances::Basis` does for any rationals. A sieve adapts a basis in every trial of
/// every cut, which only small integers in dense rows are fast enough for.
#[derive(Clone)]
pub struct Tableau {
    width: usize,
    entries: Vec<i16>,
    pivots: Vec<Option<usize>>,
    pub rows: Vec<Rc<Row>>,
    logarithms: Rc<[Constant]>,
}

fn gcd(a: i16, b: i16) -> i16 {
    if b == 0 { a.abs() } else { gcd(b, a % b) }
}

impl Tableau {
    /// Rows that have no small integer multiple are left out.
    pub fn new(width: usize, rows: &[Vec<(usize, Rational)>]) -> Self {
        let dense = |row: &Vec<(usize, Rational)>| {
            let (multiple, mut entries) = (
                Rational::common_denominator(row.iter().map(|entry| &entry.1)),
                vec![0; width],
            );
            for (column, factor) in row {
                entries[*column] = factor
                    .numerator_over(&multiple)
                    .to_i64()
                    .filter(|entry| entry.abs() <= MAX_ENTRY.into())?
                    as i16;
            }
            Some(entries)
        };
        let entries: Vec<i16> = rows.iter().filter_map(dense).flatten().collect();
        let logarithms = (0..=MAX_ENTRY)
            .map(|entry| Interval::from(f64::from(entry)).into())
            .collect();
        let mut tableau = Self {
            width,
            pivots: vec![None; entries.len() / width],
            entries,
            rows: Vec::new(),
            logarithms,
        };
        tableau.rows = (0..tableau.pivots.len())
            .map(|index| tableau.sparse(index))
            .collect();
        tableau
    }

    fn dense(&self, index: usize) -> &[i16] {
        &self.entries[index * self.width..][..self.width]
    }

    fn sparse(&self, index: usize) -> Rc<Row> {
        let dense = self.dense(index);
        let count = dense.iter().filter(|entry| **entry != 0).count();
        let mut sides = [Vec::with_capacity(count), Vec::with_capacity(count)];
        for (column, &entry) in dense.iter().enumerate().filter(|entry| *entry.1 != 0) {
            sides[usize::from(entry > 0)]
                .push((column, self.logarithms[entry.unsigned_abs() as usize]));
        }
        Rc::new(Row(sides))
    }

    /// Takes the column out of a row, unless its entries would grow too large.
    fn clear(
        &mut self,
        target: usize,
        column: usize,
        source: &[i16],
        result: &mut Vec<i16>,
    ) -> bool {
        let row = self.dense(target);
        let common = gcd(row[column], source[column]);
        let (own, other) = (source[column] / common, row[column] / common);
        result.clear();
        result.extend(row.iter().zip(source).map(|(a, b)| a * own - b * other));
        if own.abs() > 1 {
            let content = result.iter().fold(
                0,
                |content, &entry| if content == 1 { 1 } else { gcd(content, entry) },
            );
            result
                .iter_mut()
                .filter(|_| content > 1)
                .for_each(|entry| *entry /= content);
        }
        let fits = result.iter().fold(0, |most, entry| entry.abs().max(most)) <= MAX_ENTRY;
        if fits {
            self.entries[target * self.width..][..self.width].copy_from_slice(result);
        }
        fits
    }

    pub fn adapt(&mut self, fluxes: &[Band]) {
        let (count, mut result) = (self.pivots.len(), Vec::new());
        let weights: Vec<i32> = fluxes.iter().map(|flux| flux.top()).collect();
        let mut is_changed = vec![false; count];
        // Each exchange raises the weights of the pivots, unless a row could not be cleared.
        for _ in 0..count {
            let mut is_settled = true;
            for index in 0..count {
                let heaviest = self
                    .dense(index)
                    .iter()
                    .zip(&weights)
                    .fold(i32::MIN, |most, (entry, weight)| {
                        most.max(if *entry == 0 { i32::MIN } else { *weight })
                    });
                if self.pivots[index]
                    .is_some_and(|pivot| heaviest <= weights[pivot] + EXCHANGE_MARGIN)
                {
                    continue;
                }
                let source = self.dense(index).to_vec();
                let Some(column) = (0..self.width)
                    .find(|&column| source[column] != 0 && weights[column] == heaviest)
                else {
                    continue;
                };
                self.pivots[index] = Some(column);
                for other in (0..count).filter(|&other| other != index) {
                    if self.dense(other)[column] != 0
                        && self.clear(other, column, &source, &mut result)
                    {
                        (is_changed[other], is_settled) = (true, false);
                    }
                }
            }
            if is_settled {
                break;
            }
        }
        for index in (0..count).filter(|&index| is_changed[index]) {
            self.rows[index] = self.sparse(index);
        }
    }
}
