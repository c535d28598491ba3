//! Bounds on a positive quantity that are powers of one small unknown, the leader.
//!
//! With `t` the negated logarithm of the leader, the logarithm of the quantity lies between two lines in
//! `t`. Products of bands lose nothing. The logarithm of a sum is convex in `t`, so it lies under its chord,
//! and above its largest part. A slab of `t` may be endless, which settles the limit in which the leader
//! vanishes. All is in integers, rounded outwards.

use std::array::from_fn;
use std::f64::consts::{LN_2, LOG2_E};
use std::ops::{Div, Mul};
use std::sync::LazyLock;

use crate::numerics::interval::Interval;
use crate::numerics::validated::relation::Empty;

/// A logarithm to base 2, in units of `1/BIT`.
pub type Level = i32;
pub const BIT: Level = 1 << 11;

/// Bounds lie from the lowest to the highest or are infinite, so that an infinite one stays so in a sum.
const LOWEST: Level = -(1 << 27);
const HIGHEST: Level = 1 << 28;
const INFINITE: Level = 1 << 29;

/// The tables have an entry for each step of this many units.
const STEP: Level = 16;
const ENTRIES: usize = 2048;

/// A bound gives way only to one that is better by so much.
const LEAST_GAIN: Level = 8;

/// An upper bound: its level at the start of the slab, and at the end. In an endless slab the second
/// is its rise over one run.
pub type Line = [Level; 2];

/// The line over the reciprocal of the quantity, then that over the quantity.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(align(16))]
pub struct Band([Level; 4]);

/// The band of a constant, in any finite slab.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Constant(Band);

#[inline(always)]
fn weakened(level: Level) -> Level {
    if level >= HIGHEST {
        INFINITE
    } else {
        level.max(LOWEST)
    }
}

/// The band with this level in each lane. Unlike `array::map`, it is always inlined.
#[inline(always)]
fn lanes(level: impl Fn(usize) -> Level) -> Band {
    Band([level(0), level(1), level(2), level(3)])
}

fn quotient_up(dividend: i64, divisor: i64) -> i64 {
    -(-dividend).div_euclid(divisor)
}

fn narrowed(level: i64) -> Level {
    if level >= HIGHEST.into() {
        INFINITE
    } else {
        level.max(LOWEST.into()) as Level
    }
}

/// Of a natural logarithm, rounded up.
fn level_over(logarithm: f64) -> Level {
    let level = logarithm * (LOG2_E * f64::from(BIT));
    if level.is_nan() {
        INFINITE
    } else {
        narrowed((level + 1e-12 * level.abs().min(1e18)).ceil() as i64)
    }
}

fn power_of_two(level: Level) -> Interval {
    let exponent = Interval::between(LN_2.next_down(), LN_2.next_up())
        * Interval::from(f64::from(level) / f64::from(BIT));
    exponent.exp()
}

impl From<Interval> for Constant {
    /// Of the positive part of the range.
    fn from(range: Interval) -> Self {
        let [low, high] = range
            .meet(Interval::NONNEGATIVE)
            .filter(|_| !range.is_undefined())
            .unwrap_or(Interval::NONNEGATIVE)
            .ln_bounds();
        Self(Band::new([level_over(-low); 2], [level_over(high); 2]))
    }
}

impl Constant {
    pub const ONE: Self = Self(Band::ONE);

    pub fn highest(self) -> Level {
        self.0.0[2]
    }

    /// Some number up to `2^bits`.
    pub fn at_most(bits: i64) -> Self {
        Self(Band::new(
            [INFINITE; 2],
            [narrowed(bits.saturating_mul(BIT.into())); 2],
        ))
    }
}

impl Mul for Constant {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        Self(self.0 * other.0)
    }
}

impl Band {
    pub const ONE: Self = Self([0; 4]);
    pub const ANY: Self = Self([INFINITE; 4]);

    #[inline(always)]
    fn new(under: Line, over: Line) -> Self {
        lanes(|lane| weakened([under[0], under[1], over[0], over[1]][lane]))
    }

    #[inline(always)]
    fn under(self) -> Line {
        [self.0[0], self.0[1]]
    }

    #[inline(always)]
    fn over(self) -> Line {
        [self.0[2], self.0[3]]
    }

    #[inline(always)]
    pub fn reciprocal(self) -> Self {
        let [a, b, c, d] = self.0;
        Self([c, d, a, b])
    }

    /// What orders upper bounds: twice the level in the middle of the slab, or that after one run.
    #[inline(always)]
    pub fn top(self) -> Level {
        self.0[2] + self.0[3]
    }

    #[inline(always)]
    pub fn bottom(self) -> Level {
        -(self.0[0] + self.0[1])
    }

    pub fn is_bounded_above(self) -> bool {
        !self.over().contains(&INFINITE)
    }

    /// Of anything that is no larger.
    #[inline(always)]
    pub fn or_less(self) -> Self {
        Self([INFINITE, INFINITE, self.0[2], self.0[3]])
    }

    /// To the power `numerator/denominator`.
    #[inline(always)]
    pub fn pow(self, numerator: i32, denominator: i32) -> Self {
        match (numerator, denominator) {
            (1, 1) => self,
            (-1, 1) => self.reciprocal(),
            (2, 1) => self * self,
            (1, 2) => lanes(|lane| weakened((self.0[lane] + 1) >> 1)),
            _ => self.any_power(numerator, denominator),
        }
    }

    fn any_power(self, numerator: i32, denominator: i32) -> Self {
        let base = if (numerator < 0) != (denominator < 0) {
            self.reciprocal()
        } else {
            self
        };
        let scaled = |level: Level| {
            narrowed(quotient_up(
                i64::from(level) * i64::from(numerator.abs()),
                denominator.abs().into(),
            ))
        };
        Self(base.0.map(|level| {
            if level == INFINITE {
                level
            } else {
                scaled(level)
            }
        }))
    }

    pub fn hull(self, other: Self) -> Self {
        lanes(|lane| self.0[lane].max(other.0[lane]))
    }

    /// In an endless slab, the lines that are better in the end.
    pub fn steeper(self, other: Self) -> Self {
        let better = |a: Line, b: Line| {
            std::cmp::min_by_key(a, b, |line| (line.contains(&INFINITE), line[1], line[0]))
        };
        Self::new(
            better(self.under(), other.under()),
            better(self.over(), other.over()),
        )
    }

    /// The distance from the upper line to the middle one.
    pub fn radii(self) -> Line {
        from_fn(|end| (self.0[end] + self.0[end + 2]) / 2)
    }

    /// The parts under and over the line that lies so far below the upper one.
    pub fn cut(self, depths: Line) -> [Self; 2] {
        let line: Line = from_fn(|end| (self.0[end + 2] - depths[end]).clamp(LOWEST, -LOWEST));
        [
            Self::new(self.under(), line),
            Self::new(line.map(|level| -level), self.over()),
        ]
    }
}

impl Mul for Band {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        lanes(|lane| weakened(self.0[lane] + other.0[lane]))
    }
}

impl Div for Band {
    type Output = Self;

    #[inline(always)]
    fn div(self, other: Self) -> Self {
        self.mul(other.reciprocal())
    }
}

/// The values of `t` from the start, for a length or without end.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Slab {
    pub start: Level,
    pub length: Option<Level>,
}

impl Slab {
    /// The length, or for an endless slab one of the size of its start. Slopes of halves and thirds are exact.
    pub fn run(self) -> Level {
        const LEAST: Level = 60 * BIT;
        self.length.unwrap_or_else(|| {
            LEAST * ((self.start / LEAST).max(1) as u32).next_power_of_two() as Level
        })
    }

    /// From one distance to another, or to the end.
    pub fn part(self, from: Level, to: Option<Level>) -> Self {
        Self {
            start: self.start + from,
            length: to.or(self.length).map(|to| (to - from).max(1)),
        }
    }

    pub fn leader(self) -> Band {
        let far = self.length.map_or(self.run(), |length| self.start + length);
        Band::new([self.start, far], [-self.start, -far])
    }

    /// The same lines, written for another slab.
    pub fn carry(self, band: Band, to: Self) -> Band {
        if self == to {
            return band;
        }
        let line = |line: Line| {
            if line.contains(&INFINITE) {
                return [INFINITE; 2];
            }
            let [near, far] = line.map(i64::from);
            let rise = |run: Level| {
                quotient_up(
                    self.length.map_or(far, |_| far - near) * i64::from(run),
                    self.run().into(),
                )
            };
            let offset = to.start - self.start;
            [
                near + rise(offset),
                to.length
                    .map_or_else(|| rise(to.run()), |length| near + rise(offset + length)),
            ]
            .map(narrowed)
        };
        Band::new(line(band.under()), line(band.over()))
    }

    /// All values that the band allows in the slab.
    pub fn range(self, band: Band) -> Interval {
        let bound = |[near, far]: Line| match self
            .length
            .map_or(if far > 0 { INFINITE } else { near }, |_| near.max(far))
        {
            INFINITE => Interval::NONNEGATIVE,
            level => Interval::ZERO.hull(power_of_two(level)),
        };
        Interval::new(
            bound(band.under()).reciprocal().low,
            bound(band.over()).high,
        )
    }
}

/// For each step of gaps `g`, the most that `1 + 2^-g` and `1 - 2^-g` lie under and over 1.
struct Tables {
    sums: [[Level; 2]; ENTRIES],
    differences: [[Level; 2]; ENTRIES],
}

static TABLES: LazyLock<Tables> = LazyLock::new(|| {
    let shares: Vec<Interval> = (0..ENTRIES as Level)
        .map(|entry| power_of_two(-entry * STEP))
        .chain([Interval::ZERO])
        .collect();
    let table = |sign: Interval| {
        from_fn(|entry| {
            let Constant(band) =
                (Interval::ONE + sign * shares[entry].hull(shares[entry + 1])).into();
            [band.under()[0], band.over()[0]]
        })
    };
    Tables {
        sums: table(Interval::ONE),
        differences: table(-Interval::ONE),
    }
});

#[inline(always)]
fn entry(gap: Level) -> usize {
    (gap.max(0) as usize / STEP as usize).min(ENTRIES - 1)
}

/// The operations that depend on the slab. It notes the part in which no bounds have crossed.
pub struct Arithmetic {
    tables: &'static Tables,
    slab: Slab,
    /// All bits if the slab is finite. A constant has no slope.
    far: Level,
    kept: [Level; 2],
}

impl Arithmetic {
    pub fn new(slab: Slab) -> Self {
        let far = -Level::from(slab.length.is_some());
        Self {
            tables: &TABLES,
            slab,
            far,
            kept: [0, slab.length.unwrap_or(Level::MAX)],
        }
    }

    /// The distances between which solutions may lie.
    pub fn kept(&self) -> [Level; 2] {
        self.kept
    }

    #[inline(always)]
    pub fn constant(&self, Constant(band): Constant) -> Band {
        lanes(|lane| band.0[lane] & [-1, self.far][lane % 2])
    }

    /// The most by which one line lies over another.
    #[inline(always)]
    fn gap(&self, a: Line, b: Line) -> Level {
        let (near, far) = (a[0] - b[0], a[1] - b[1]);
        if self.slab.length.is_some() {
            near.max(far)
        } else if far > 0 {
            INFINITE
        } else {
            near
        }
    }

    #[inline(always)]
    pub fn add(&self, a: Band, b: Band) -> Band {
        let sums = &self.tables.sums;
        let (greater, lesser) = if a.bottom() >= b.bottom() {
            (a.under(), b.under())
        } else {
            (b.under(), a.under())
        };
        let least = sums[entry(self.gap(lesser, greater))][0];
        let most = |lane: usize| sums[entry((a.0[lane] - b.0[lane]).abs())][1];
        Band::new(
            [greater[0] + least, greater[1] + (least & self.far)],
            [
                a.0[2].max(b.0[2]) + most(2),
                a.0[3].max(b.0[3]) + (most(3) & self.far),
            ],
        )
    }

    /// `a - b`, where that is positive. Its logarithm is concave in `t`.
    #[inline(always)]
    pub fn subtract(&self, a: Band, b: Band) -> Band {
        let differences = &self.tables.differences;
        let most = differences[entry(self.gap(a.over(), [-b.0[0], -b.0[1]]))][1];
        let loss = |end: usize| differences[entry(-a.0[end] - b.0[end + 2])][0];
        let far = if self.slab.length.is_some() {
            loss(1)
        } else if a.0[1] + b.0[3] > 0 {
            INFINITE
        } else {
            0
        };
        Band::new(
            [a.0[0] + loss(0), a.0[1] + far],
            [a.0[2] + most, a.0[3] + self.slab.length.map_or(0, |_| most)],
        )
    }

    #[inline(always)]
    fn require_order(&mut self, under: Line, over: Line) -> Result<(), Empty> {
        let room = [under[0] + over[0], under[1] + over[1]];
        if room[0] >= 0 && room[1] >= 0 {
            Ok(())
        } else {
            self.keep_where_nonnegative(room)
        }
    }

    #[cold]
    fn keep_where_nonnegative(&mut self, room: Line) -> Result<(), Empty> {
        if room[0].max(room[1]) >= HIGHEST {
            return Ok(());
        }
        let [near, far] = room.map(i64::from);
        let rise = self.slab.length.map_or(far, |_| far - near);
        if near < 0 && rise <= 0 {
            return Err(Empty);
        }
        let zero = -near * i64::from(self.slab.run()) / rise;
        let place = |distance: i64| distance.min(Level::MAX.into()) as Level;
        if rise > 0 {
            self.kept[0] = self.kept[0].max(place(zero));
        } else {
            self.kept[1] = self.kept[1].min(place(zero + 1));
        }
        if self.kept[0] > self.kept[1] {
            Err(Empty)
        } else {
            Ok(())
        }
    }

    /// Takes the better of each two lines, and says whether one was the other's. A loss at one end counts
    /// twice, or the lines would tilt ever more.
    #[inline(always)]
    pub fn meet(&mut self, own: &mut Band, other: Band) -> Result<bool, Empty> {
        self.require_order(own.under(), other.over())?;
        self.require_order(other.under(), own.over())?;
        let is_better = |a: Line, b: Line| {
            let gains = [b[0] - a[0], b[1] - a[1]];
            gains[0] + gains[1] + gains[0].min(gains[1]) > LEAST_GAIN
        };
        let (is_higher, is_lower) = (
            is_better(other.under(), own.under()),
            is_better(other.over(), own.over()),
        );
        *own = lanes(|lane| {
            if [is_higher, is_lower][lane / 2] {
                other.0[lane]
            } else {
                own.0[lane]
            }
        });
        Ok(is_higher | is_lower)
    }
}
