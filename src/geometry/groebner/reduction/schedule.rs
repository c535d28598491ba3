//! Which rows of a matrix each thread reduces next.
//!
//! Most rows reduce to zero. Blocks of random combinations of a group of rows find the group's rank
//! with only one wasted sweep, the block that has dependent lanes.

use std::ops::Range;

use super::kernel::LANES;
use super::{Matrix, Search};
use crate::control::Random;

/// The chance that a group is taken for exhausted too early is below two to minus this.
const CONFIDENCE_BITS: u32 = 60;

/// Combinations of rows shorter than this on average would only fill in a sparse matrix.
const MIN_TERMS_FOR_COMBINATIONS: usize = 12;

/// Fewer rows than this are swept one to a lane at no greater cost.
const MIN_ROWS_FOR_COMBINATIONS: usize = 3 * LANES;

/// After a group without a pivot the rest probably has none either, and groups grow by this factor.
const GROWTH: usize = 3;

pub struct Group {
    pub rows: Range<usize>,
    /// For the factors of its combinations.
    pub random: Random,
}

pub struct Schedule {
    untouched: Range<usize>,
    /// Groups whose last block had too few dependent lanes.
    productive: Vec<Range<usize>>,
    group_size: usize,
    /// If rows are combined, the greatest rank of a block that exhausts its group.
    exhausting_rank: Option<usize>,
    threads: usize,
    random: Random,
}

impl Schedule {
    pub fn new(matrix: &Matrix, search: Search, prime: u64, threads: usize) -> Self {
        let rows = matrix.rows.len();
        let terms: usize = matrix.rows.iter().map(|row| row.span.len()).sum();
        let is_worthwhile = search == Search::Combinations
            && rows > MIN_ROWS_FOR_COMBINATIONS
            && terms >= MIN_TERMS_FOR_COMBINATIONS * rows;
        // Each dependent lane is one by accident with a chance of about 1/p.
        let exhausting_rank = LANES
            .checked_sub(CONFIDENCE_BITS.div_ceil(prime.ilog2()) as usize)
            .filter(|_| is_worthwhile);
        // Each group wastes a sweep, and each sweep reads a whole group.
        let groups = (rows.isqrt() / LANES).max(threads);
        Self {
            untouched: 0..rows,
            productive: Vec::new(),
            group_size: exhausting_rank.map_or(LANES, |_| rows.div_ceil(groups)),
            exhausting_rank,
            threads,
            random: Random::new(prime ^ terms as u64),
        }
    }

    /// Otherwise each row of a group has its own lane.
    pub fn combines(&self) -> bool {
        self.exhausting_rank.is_some()
    }

    fn group(&mut self, rows: Range<usize>) -> Group {
        Group {
            rows,
            random: Random::new(self.random.word()),
        }
    }

    /// A new group, or else one with which another thread can use help.
    pub fn next(&mut self) -> Option<Group> {
        let Range { start, end } = self.untouched;
        self.untouched.start = end.min(start + self.group_size);
        let rows = Some(start..self.untouched.start)
            .filter(|rows| !rows.is_empty())
            .or(self.productive.last().cloned())?;
        Some(self.group(rows))
    }

    /// What follows a block of these rows that gave so many pivots.
    pub fn after(&mut self, rows: Range<usize>, rank: usize) -> Option<Group> {
        let Some(exhausting_rank) = self.exhausting_rank else {
            return self.next();
        };
        let was_productive = self
            .productive
            .extract_if(.., |other| *other == rows)
            .count()
            > 0;
        if rank > exhausting_rank {
            self.productive.push(rows.clone());
            return Some(self.group(rows));
        }
        if rank == 0 && !was_productive {
            let share = self.untouched.len().div_ceil(self.threads);
            self.group_size = share.clamp(self.group_size, GROWTH * self.group_size);
        }
        self.next()
    }
}
