//! Products and exact quotients over the integers, sparse in the first variables and dense in the last.
//!
//! The terms that agree in the first variables form a block. A heap orders the pairs of blocks, and
//! their products add up in an array that fits the cache and is indexed by the other variables. With
//! one block this is the array method of Fateman, "Comparing the speed of programs for sparse
//! polynomial multiplication".

use std::ops::Range;
use std::sync::Mutex;

use super::Polynomial;
use super::digits::Digits;
use super::merge::{Pair, merge};
use super::radix::Radix;
use crate::algebra::arith::Integer;
use crate::control::{checkpoint, parallel};

/// Digit products in one job for a thread: about a millisecond.
const JOB_PRODUCTS: usize = 1 << 20;

/// Jobs for each thread between two waits for all of them.
const JOBS_PER_WAVE: usize = 8;

/// Where the codes of monomials are cut into a block and a cell.
pub struct Cut<'a> {
    radix: &'a Radix,
    digits: Digits,
    /// The monomials in a block.
    width: u64,
    /// Those monomials, packed.
    inner: Vec<u64>,
}

#[derive(Clone, Copy)]
struct Digit {
    cell: usize,
    value: i64,
}

/// A polynomial block by block, with the cells of each falling.
#[derive(Default)]
struct Blocks {
    keys: Vec<u64>,
    digits: Vec<Vec<Digit>>,
}

/// The sums of one block, with a mark on each that may not be zero.
struct Cells {
    sums: Vec<i128>,
    marks: Vec<u8>,
    /// The marks lie in `start..end`.
    start: usize,
    end: usize,
}

/// What a quotient needs more digits for than were planned.
pub struct Overflow;

impl Cells {
    fn include(&mut self, cells: Range<usize>) {
        (self.start, self.end) = (self.start.min(cells.start), self.end.max(cells.end));
    }

    fn add_products(&mut self, a: &[Digit], b: &[Digit]) {
        let (short, long) = if a.len() < b.len() { (a, b) } else { (b, a) };
        if let (Some(last), Some(first)) = (short.last(), short.first()) {
            self.include(last.cell + long[long.len() - 1].cell..first.cell + long[0].cell + 1);
        }
        for x in short {
            let sums = &mut self.sums[x.cell..];
            let marks = &mut self.marks[x.cell..][..sums.len()];
            for y in long {
                sums[y.cell] += i128::from(x.value) * i128::from(y.value);
                marks[y.cell] = 1;
            }
        }
    }

    fn add_pairs(&mut self, pairs: &[Pair], rows: &[Vec<Digit>], columns: &[Vec<Digit>]) {
        checkpoint();
        for pair in pairs {
            self.add_products(&rows[pair.row], &columns[pair.column]);
        }
    }

    /// Removes the greatest marked monomial, and gives its place in the block and its coefficient.
    #[inline]
    fn pop(&mut self, digits: Digits) -> Option<(usize, Integer)> {
        let groups = self.marks.as_chunks::<16>().0;
        let mut candidates = (self.start / 16..self.end.div_ceil(16)).rev();
        let Some(group) = candidates.find(|&group| u128::from_le_bytes(groups[group]) != 0) else {
            (self.start, self.end) = (usize::MAX, 0);
            return None;
        };
        let cell = 16 * group + u128::from_le_bytes(groups[group]).ilog2() as usize / 8;
        if digits.places() == 1 {
            (self.end, self.marks[cell]) = (cell, 0);
            return Some((cell, std::mem::take(&mut self.sums[cell]).into()));
        }
        self.end = cell - cell % digits.places();
        self.marks[self.end..=cell].fill(0);
        Some((
            cell / digits.places(),
            digits.join(&mut self.sums[self.end..=cell]),
        ))
    }
}

impl<'a> Cut<'a> {
    /// `width` is one of the volumes of `radix`.
    pub fn new(radix: &'a Radix, digits: Digits, width: u64) -> Self {
        let mut inner = Vec::new();
        (0..width).for_each(|code| radix.decode(code, &mut inner));
        Self {
            radix,
            digits,
            width,
            inner,
        }
    }

    fn cells(&self) -> Cells {
        let count = (self.width as usize * self.digits.places()).next_multiple_of(16);
        Cells {
            sums: vec![0; count],
            marks: vec![0; count],
            start: usize::MAX,
            end: 0,
        }
    }

    fn push_digits(
        &self,
        position: usize,
        value: &Integer,
        factor: usize,
        digits: &mut Vec<Digit>,
    ) {
        let first = position * self.digits.places();
        let push = |place, value: i128| {
            digits.push(Digit {
                cell: first + place,
                value: value as i64,
            })
        };
        self.digits.split(value, self.digits.counts[factor], push);
    }

    fn blocks(&self, codes: &[u64], coefficients: &[Integer], factor: usize) -> Blocks {
        let mut blocks = Blocks::default();
        for (code, coefficient) in codes.iter().zip(coefficients) {
            if blocks.keys.last() != Some(&(code / self.width)) {
                blocks.keys.push(code / self.width);
                blocks.digits.push(Vec::new());
            }
            let last = &mut blocks.digits[blocks.keys.len() - 1];
            self.push_digits((code % self.width) as usize, coefficient, factor, last);
        }
        blocks
    }

    /// The words of the monomial at a place in the block whose own monomial is `outer`.
    #[inline]
    fn monomial<'b>(&'b self, outer: &'b [u64], position: usize) -> impl Iterator<Item = u64> + 'b {
        outer
            .iter()
            .zip(&self.inner[position * outer.len()..])
            .map(|(a, b)| a + b)
    }

    pub fn product(&self, codes: &[Vec<u64>; 2], factors: [&Polynomial; 2]) -> Polynomial {
        let [a, b] =
            [0, 1].map(|side| self.blocks(&codes[side], factors[side].coefficients(), side));
        let mut merge = merge(1, &a.keys, &b.keys);
        let mut next_job = || {
            let (mut job, mut products) = (Vec::new(), 0);
            while let Some(&[key]) = merge.top().filter(|_| products < JOB_PRODUCTS) {
                let mut pairs = Vec::new();
                merge.take(&[key], &mut pairs);
                products += pairs
                    .iter()
                    .map(|pair| a.digits[pair.row].len() * b.digits[pair.column].len() + 16)
                    .sum::<usize>();
                job.push((key, pairs));
            }
            (!job.is_empty()).then_some(job)
        };
        let run = |job: &Vec<(u64, Vec<Pair>)>| {
            let (mut cells, mut outer) = (self.cells(), Vec::new());
            let (mut monomials, mut coefficients) = (Vec::new(), Vec::new());
            for (key, pairs) in job {
                cells.add_pairs(pairs, &a.digits, &b.digits);
                outer.clear();
                self.radix.decode(key * self.width, &mut outer);
                while let Some((position, coefficient)) = cells.pop(self.digits) {
                    if !coefficient.is_zero() {
                        monomials.extend(self.monomial(&outer, position));
                        coefficients.push(coefficient);
                    }
                }
            }
            (monomials, coefficients)
        };
        let threads = parallel::threads();
        let wave_length = if threads > 1 {
            threads * JOBS_PER_WAVE
        } else {
            1
        };
        let mut product = Polynomial::from_packed(self.radix.layout(), Vec::new(), Vec::new());
        let mut pieces: Vec<(Vec<u64>, Vec<Integer>)> = Vec::new();
        loop {
            let wave: Vec<_> = std::iter::from_fn(&mut next_job)
                .take(wave_length)
                .collect();
            // Appending the last wave's terms is bound by fresh memory, so it runs beside this wave.
            let waiting = Mutex::new(Some((&mut product, pieces)));
            let append = || {
                let (product, pieces) = waiting.lock().ok()?.take()?;
                for (mut monomials, mut coefficients) in pieces {
                    product.monomials.append(&mut monomials);
                    product.coefficients.append(&mut coefficients);
                }
                None
            };
            let operations = wave.len().saturating_sub(1) * JOB_PRODUCTS;
            let results = parallel::map_sized(wave.len() + 1, operations, |index| {
                if index == 0 {
                    append()
                } else {
                    Some(run(&wave[index - 1]))
                }
            });
            pieces = results.into_iter().flatten().collect();
            if wave.is_empty() {
                return product;
            }
        }
    }

    /// The quotient, if it is exact and divides the monomial `ceiling`. `divide` takes a coefficient
    /// that is left over to one of the quotient, which may have `bits` bits.
    pub fn quotient(
        &self,
        codes: &[Vec<u64>; 2],
        [a, b]: [&Polynomial; 2],
        ceiling: &[u64],
        bits: u64,
        divide: &dyn Fn(Integer) -> Option<Integer>,
    ) -> Result<Option<Polynomial>, Overflow> {
        let (layout, places) = (self.radix.layout(), self.digits.places());
        // Without its leading term, and negated, so that the products are added.
        let lower: Vec<Integer> = b.coefficients[1..].iter().map(|value| -value).collect();
        let mut divisor = self.blocks(&codes[1][1..], &lower, 1);
        let (top_key, top_position) = (
            codes[1][0] / self.width,
            (codes[1][0] % self.width) as usize,
        );
        let mut top_block = Vec::new();
        if divisor.keys.first() == Some(&top_key) {
            divisor.keys.remove(0);
            top_block = divisor.digits.remove(0);
        }
        let (mut top, guards) = (Vec::new(), layout.guards());
        self.radix.decode(codes[1][0], &mut top);
        let mut dividend = codes[0].iter().zip(&a.coefficients).peekable();
        let mut merge = merge(1, &[], &divisor.keys);
        let mut quotient = Polynomial::from_packed(layout, Vec::new(), Vec::new());
        let (mut rows, mut cells, mut pairs, mut outer) =
            (Vec::new(), self.cells(), Vec::new(), Vec::new());
        while let Some(key) = merge
            .top()
            .map(|key| key[0])
            .max(dividend.peek().map(|term| term.0 / self.width))
        {
            merge.take(&[key], &mut pairs);
            cells.add_pairs(&pairs, &rows, &divisor.digits);
            while let Some((code, coefficient)) =
                dividend.next_if(|term| *term.0 >= key * self.width)
            {
                let first = (code - key * self.width) as usize * places;
                cells.include(first..first + places);
                self.digits.split(coefficient, places, |place, value| {
                    cells.sums[first + place] += value;
                    cells.marks[first + place] = 1;
                });
            }
            let mut row = Vec::new();
            while let Some((position, rest)) = cells.pop(self.digits) {
                let coefficient = match if rest.is_zero() {
                    Some(rest)
                } else {
                    divide(rest)
                } {
                    None => return Ok(None),
                    Some(coefficient) if coefficient.is_zero() => continue,
                    Some(coefficient) if coefficient.bits() > bits => return Err(Overflow),
                    Some(coefficient) => coefficient,
                };
                if row.is_empty() {
                    outer.clear();
                    self.radix.decode(key * self.width, &mut outer);
                }
                for ((word, top), ceiling) in self.monomial(&outer, position).zip(&top).zip(ceiling)
                {
                    let difference = word.wrapping_sub(*top);
                    if (difference | ceiling.wrapping_sub(difference)) & guards != 0 {
                        return Ok(None);
                    }
                    quotient.monomials.push(difference);
                }
                let start = row.len();
                self.push_digits(position - top_position, &coefficient, 0, &mut row);
                cells.add_products(&row[start..], &top_block);
                quotient.coefficients.push(coefficient);
                checkpoint();
            }
            if !row.is_empty() {
                merge.push_row(&[key - top_key]);
                rows.push(row);
            }
        }
        Ok(Some(quotient))
    }
}
