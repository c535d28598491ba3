//! One sum of monomials that is zero, and the bounds that it sets on each of its variables.
//!
//! For each variable the terms are gathered by its exponent, which makes the sum a polynomial in it
//! with interval coefficients. Each of these terms is then weighed against another.

use std::ops::Range;
use std::sync::OnceLock;

use super::dominance::{Dominance, LogTerm};

use super::lifting::{Monomial, Term, product};
use crate::algebra::arith::Rational;
use crate::numerics::floating::newton::Scale;
use crate::numerics::graph::{Formula, Signs};
use crate::numerics::interval::{DOWN, Extended, Interval, UP};

/// With more distinct exponents, a term is weighed against the others as a whole only.
const MAX_PAIRED_GROUPS: usize = 5;

/// The terms of a longer sum are not compared in pairs.
const MAX_COMPARED_TERMS: usize = 32;

/// Terms are compared in pairs where two variables range over such a ratio.
const WIDE_RATIO: f64 = 30.0;

/// The box holds no solution.
#[derive(Debug)]
pub struct Empty;

/// An exponent. One that is not whole belongs to a nonnegative variable.
#[derive(Clone, Copy, PartialEq)]
pub enum Power {
    Whole(i32),
    Real([f64; 2]),
}

impl Power {
    pub fn new(exponent: &Rational) -> Self {
        match exponent
            .as_integer()
            .and_then(|whole| whole.to_i64())
            .filter(|whole| whole.abs() < 1 << 29)
        {
            Some(whole) => Self::Whole(whole as i32),
            None => Self::Real(Interval::from(exponent).bounds()),
        }
    }

    #[inline]
    pub fn bounds(self) -> [f64; 2] {
        match self {
            Self::Whole(whole) => [whole.into(); 2],
            Self::Real(bounds) => bounds,
        }
    }

    fn range(self) -> Interval {
        let [low, high] = self.bounds();
        Interval::between(low, high)
    }

    #[inline]
    pub fn less(self, other: Self) -> Self {
        match (self, other) {
            (Self::Whole(a), Self::Whole(b)) => Self::Whole(a - b),
            (_, Self::Whole(0)) => self,
            _ => Self::Real((self.range() - other.range()).bounds()),
        }
    }

    #[inline]
    pub fn of(self, base: Interval) -> Interval {
        match self {
            Self::Whole(1) => base,
            Self::Whole(whole) => base.pow(whole),
            Self::Real(_) if base.low.is_nonnegative() => base.power(self.range()),
            Self::Real(_) => Interval::ENTIRE,
        }
    }

    /// The points of `range` whose power may lie in `value`.
    fn root(self, value: Interval, range: Interval) -> Option<Interval> {
        let size = |value: Interval| {
            let value = value.meet(Interval::NONNEGATIVE)?;
            Some(match self {
                Self::Whole(-1) => {
                    if value.is_zero() {
                        return None;
                    } else {
                        value.reciprocal()
                    }
                }
                Self::Whole(2) => value.sqrt(),
                _ => value.power(self.range().reciprocal()),
            })
        };
        let negative = match self {
            Self::Whole(1) => return range.meet(value),
            _ if range.low.is_nonnegative() => None,
            Self::Whole(whole) => size(if whole % 2 == 0 { value } else { -value }),
            Self::Real(_) => return Some(range),
        };
        either(
            size(value).and_then(|size| range.meet(size)),
            negative.and_then(|size| range.meet(-size)),
        )
    }
}

fn either(a: Option<Interval>, b: Option<Interval>) -> Option<Interval> {
    a.into_iter().chain(b).reduce(Interval::hull)
}

/// The points of `range` at which `slope * x = value` may hold.
#[inline]
fn solve(range: Interval, slope: Interval, is_nonzero: bool, value: Interval) -> Option<Interval> {
    if !is_nonzero && slope.contains_zero() && value.contains_zero() {
        Some(range)
    } else if slope.straddles_zero() {
        let [below, above] = [
            Interval::new(slope.low, Extended::ZERO),
            Interval::new(Extended::ZERO, slope.high),
        ];
        either(
            range.meet(value * below.reciprocal()),
            range.meet(value * above.reciprocal()),
        )
    } else {
        range
            .meet(value * slope.reciprocal())
            .filter(|_| !slope.is_zero())
    }
}

pub struct Summand {
    pub coefficient: Interval,
    factors: Range<usize>,
    /// Whether it is never zero.
    is_strict: bool,
}

/// The terms that hold one variable, each with the position of its exponent.
struct Grouping {
    variable: usize,
    is_nonzero: bool,
    exponents: Vec<Power>,
    members: Vec<(usize, usize)>,
}

pub struct Relation {
    pub summands: Vec<Summand>,
    pub monomials: Vec<Monomial>,
    factors: Vec<(usize, Power)>,
    groupings: Vec<Grouping>,
    /// For when every variable is positive.
    dominance: OnceLock<Dominance>,
}

/// Space that narrowing uses again and again.
#[derive(Default)]
pub struct Scratch {
    values: Vec<Interval>,
    groups: Vec<Group>,
    logarithms: Vec<[f64; 2]>,
    ratios: Vec<f64>,
}

#[derive(Clone, Copy)]
struct Group {
    exponent: Power,
    sum: Interval,
    /// Whether all its terms are strictly positive, and whether strictly negative.
    is_strict: [bool; 2],
}

impl Relation {
    /// The sum of the terms, each times its factor, without the powers that divide them all and are never zero.
    pub fn new<'a>(
        terms: impl IntoIterator<Item = (&'a Term, &'a Rational)>,
        scales: &[Scale],
    ) -> Self {
        let mut terms: Vec<(&Term, &Rational)> = terms.into_iter().collect();
        terms.sort_by(|a, b| a.0.monomial.cmp(&b.0.monomial));
        let merged = |alike: &[(&'a Term, &Rational)]| -> (Interval, &'a Monomial) {
            let coefficient = match alike {
                [(term, factor)] => term.coefficient.interval() * Interval::from(*factor),
                _ => Formula::combination(
                    alike
                        .iter()
                        .map(|(term, factor)| (term.coefficient.clone(), (*factor).clone())),
                )
                .interval(),
            };
            (
                if coefficient.is_undefined() {
                    Interval::ENTIRE
                } else {
                    coefficient
                },
                &alike[0].0.monomial,
            )
        };
        let terms: Vec<(Interval, &Monomial)> = terms
            .chunk_by(|a, b| a.0.monomial == b.0.monomial)
            .map(merged)
            .filter(|term| !term.0.is_zero())
            .collect();
        let is_nonzero = |variable: usize| scales[variable] == Scale::Logarithmic;
        let shared = |(variable, first): &(usize, Rational)| {
            let exponent = |term: &(Interval, &Monomial)| {
                term.1
                    .iter()
                    .find(|power| power.0 == *variable && power.1.sign() == first.sign())
                    .map(|power| power.1.clone())
            };
            let exponents: Vec<Rational> = terms.iter().map(exponent).collect::<Option<_>>()?;
            Some((*variable, exponents.into_iter().min_by_key(Rational::abs)?))
                .filter(|_| is_nonzero(*variable))
        };
        let common: Monomial = terms
            .first()
            .iter()
            .flat_map(|term| term.1)
            .filter_map(shared)
            .collect();
        let mut relation = Self {
            summands: Vec::new(),
            monomials: Vec::new(),
            factors: Vec::new(),
            groupings: Vec::new(),
            dominance: OnceLock::new(),
        };
        let mut places = Vec::new();
        for (index, (coefficient, monomial)) in terms.into_iter().enumerate() {
            let divided = (!common.is_empty()).then(|| product(monomial, &common, &-Rational::ONE));
            let (monomial, start) = (divided.as_ref().unwrap_or(monomial), relation.factors.len());
            relation.factors.extend(
                monomial
                    .iter()
                    .map(|(variable, exponent)| (*variable, Power::new(exponent))),
            );
            places.extend(
                monomial
                    .iter()
                    .map(|(variable, exponent)| (*variable, exponent.clone(), index)),
            );
            let is_strict =
                !coefficient.contains_zero() && monomial.iter().all(|power| is_nonzero(power.0));
            relation.monomials.push(monomial.clone());
            relation.summands.push(Summand {
                coefficient,
                factors: start..relation.factors.len(),
                is_strict,
            });
        }
        places.sort();
        for own in places.chunk_by(|a, b| a.0 == b.0) {
            let groups = || own.chunk_by(|a, b| a.1 == b.1);
            let mut members: Vec<(usize, usize)> = groups()
                .enumerate()
                .flat_map(|(group, alike)| alike.iter().map(move |place| (place.2, group)))
                .collect();
            members.sort_unstable();
            relation.groupings.push(Grouping {
                variable: own[0].0,
                is_nonzero: is_nonzero(own[0].0),
                exponents: groups().map(|alike| Power::new(&alike[0].1)).collect(),
                members,
            });
        }
        relation
    }

    /// Those that the variable has wherever the relation is used.
    pub fn signs_of(&self, variable: usize) -> Signs {
        let place = self
            .groupings
            .partition_point(|own| own.variable < variable);
        if self.groupings[place].is_nonzero {
            Signs::NONZERO
        } else {
            Signs::ANY
        }
    }

    pub fn variables(&self) -> impl Iterator<Item = usize> {
        self.groupings.iter().map(|grouping| grouping.variable)
    }

    #[inline]
    pub fn factors(&self, summand: &Summand) -> &[(usize, Power)] {
        &self.factors[summand.factors.clone()]
    }

    /// Over the box, without the factor of the variable `except`.
    #[inline]
    pub fn value(&self, summand: &Summand, ranges: &[Interval], except: usize) -> Interval {
        let is_negative = summand.coefficient.high.is_negative();
        let mut product = if is_negative {
            -summand.coefficient
        } else {
            summand.coefficient
        };
        for &(variable, power) in self.factors(summand) {
            if variable != except {
                product = product * power.of(ranges[variable]);
            }
        }
        if is_negative { -product } else { product }
    }

    /// Offers `narrow` a new range for each variable that may have one. Returns the work done.
    pub fn revise(
        &self,
        ranges: &mut [Interval],
        scratch: &mut Scratch,
        mut narrow: impl FnMut(&mut [Interval], usize, Interval) -> Result<(), Empty>,
    ) -> Result<usize, Empty> {
        let Scratch {
            values,
            groups,
            logarithms,
            ratios,
        } = scratch;
        values.clear();
        let (mut total, mut unbounded, mut is_strict) =
            (Interval::ZERO, [0; 2], [!self.summands.is_empty(); 2]);
        for summand in &self.summands {
            let value = self.value(summand, ranges, usize::MAX);
            total = add(total, value);
            unbounded = [
                unbounded[0] + usize::from(!value.low.is_finite()),
                unbounded[1] + usize::from(!value.high.is_finite()),
            ];
            is_strict = strictness(is_strict, summand, value);
            values.push(value);
        }
        if !total.contains_zero() || is_strict.contains(&true) {
            return Err(Empty);
        }
        let mut work = self.factors.len() + 4;
        let slack = total.high.min(-total.low) * Extended::small(0.999);
        for Grouping {
            variable,
            is_nonzero,
            exponents,
            members,
        } in &self.groupings
        {
            // Unless its own terms can use up the slack of the sum, a variable keeps its range.
            let count = |end: fn(&Interval) -> Extended| {
                members
                    .iter()
                    .filter(|member| !end(&values[member.0]).is_finite())
                    .count()
            };
            let may_narrow = match slack.is_finite() {
                true => {
                    members.iter().fold(Extended::ZERO, |sum, member| {
                        sum + (values[member.0].high - values[member.0].low)
                    }) > slack
                }
                false => {
                    count(|value| value.low) == unbounded[0]
                        || count(|value| value.high) == unbounded[1]
                }
            };
            if !may_narrow {
                continue;
            }
            groups.clear();
            groups.extend(
                exponents
                    .iter()
                    .chain([&Power::Whole(0)])
                    .map(|&exponent| Group {
                        exponent,
                        sum: Interval::ZERO,
                        is_strict: [true; 2],
                    }),
            );
            let mut rest = members.iter().peekable();
            for (index, summand) in self.summands.iter().enumerate() {
                let (group, value) = match rest.next_if(|member| member.0 == index) {
                    Some(member) => (
                        &mut groups[member.1],
                        self.value(summand, ranges, *variable),
                    ),
                    None => (&mut groups[exponents.len()], values[index]),
                };
                (group.sum, group.is_strict) = (
                    add(group.sum, value),
                    strictness(group.is_strict, summand, value),
                );
            }
            work += self.summands.len() / 2
                + 2 * members.len()
                + 4 * exponents.len() * exponents.len().min(MAX_PAIRED_GROUPS);
            let range = narrow_root(groups, ranges[*variable], *is_nonzero).ok_or(Empty)?;
            narrow(ranges, *variable, range)?;
        }
        let is_wide = |range: Interval| range.high > range.low * Extended::small(WIDE_RATIO);
        let is_positive =
            |own: &Grouping| own.is_nonzero && ranges[own.variable].low.is_nonnegative();
        if self.summands.len() > MAX_COMPARED_TERMS
            || self
                .groupings
                .iter()
                .filter(|own| is_wide(ranges[own.variable]))
                .count()
                < 2
            || !self.groupings.iter().all(is_positive)
        {
            return Ok(work);
        }
        let dominance = self.dominance.get_or_init(|| self.dominance());
        if !dominance.is_idle() {
            logarithms.clear();
            logarithms.extend(
                self.variables()
                    .map(|variable| ranges[variable].ln_bounds()),
            );
            let before = logarithms.clone();
            work += dominance.narrow(logarithms, ratios)?;
            for (place, variable) in self
                .variables()
                .enumerate()
                .filter(|(place, _)| logarithms[*place] != before[*place])
            {
                narrow(
                    ranges,
                    variable,
                    ranges[variable]
                        .meet(Interval::between(logarithms[place][0], logarithms[place][1]).exp())
                        .ok_or(Empty)?,
                )?;
            }
        }
        Ok(work)
    }

    fn dominance(&self) -> Dominance {
        let term = |summand: &Summand| LogTerm {
            is_negative: summand.coefficient.low.is_negative(),
            coefficient: summand.coefficient.abs().ln_bounds(),
            factors: Vec::new(),
        };
        let mut terms: Vec<LogTerm> = self.summands.iter().map(term).collect();
        for (place, grouping) in self.groupings.iter().enumerate() {
            grouping.members.iter().for_each(|&(index, rank)| {
                terms[index]
                    .factors
                    .push((place, rank, grouping.exponents[rank]))
            });
        }
        Dominance::new(if self.summands.iter().all(|summand| summand.is_strict) {
            &terms
        } else {
            &[]
        })
    }
}

#[inline]
fn add(a: Interval, b: Interval) -> Interval {
    Interval::new(a.low.plus::<DOWN>(b.low), a.high.plus::<UP>(b.high))
}

#[inline]
fn strictness([above, below]: [bool; 2], summand: &Summand, value: Interval) -> [bool; 2] {
    [
        above && summand.is_strict && value.low.is_nonnegative(),
        below && summand.is_strict && !value.high.is_positive(),
    ]
}

/// The roots in `range` of a polynomial with interval coefficients, whose constant term comes last.
fn narrow_root(groups: &[Group], mut range: Interval, is_nonzero: bool) -> Option<Interval> {
    let constant = groups.len() - 1;
    if groups.len() > MAX_PAIRED_GROUPS {
        let values: Vec<Interval> = groups
            .iter()
            .map(|group| group.sum * group.exponent.of(range))
            .collect();
        // Only the widest term can be narrowed by much.
        let own = (0..constant).max_by(|a, b| {
            values[*a]
                .width()
                .rough_log2()
                .total_cmp(&values[*b].width().rough_log2())
        })?;
        let rest = values
            .iter()
            .enumerate()
            .filter(|value| value.0 != own)
            .fold(Interval::ZERO, |rest, value| add(rest, *value.1));
        let Group {
            exponent,
            sum,
            is_strict,
        } = groups[own];
        return exponent.root(
            solve(exponent.of(range), sum, is_strict.contains(&true), -rest)?,
            range,
        );
    }
    let has_pairs =
        groups.len() > 2 && !range.straddles_zero() && (is_nonzero || !range.contains_zero());
    for (
        own,
        Group {
            exponent,
            sum,
            is_strict,
        },
    ) in groups[..constant].iter().enumerate()
    {
        for base in (if has_pairs { 0 } else { constant }..=constant)
            .rev()
            .filter(|&base| base != own)
        {
            let divisor = groups[base].exponent;
            if base != constant && sum.sign().is_some() && sum.sign() == groups[base].sum.sign() {
                continue;
            }
            let others = groups
                .iter()
                .enumerate()
                .filter(|(other, _)| *other != own && *other != base);
            let rest = others.fold(groups[base].sum, |rest, (_, group)| {
                add(rest, group.sum * group.exponent.less(divisor).of(range))
            });
            let power = exponent.less(divisor);
            range = power.root(
                solve(power.of(range), *sum, is_strict.contains(&true), -rest)?,
                range,
            )?;
        }
    }
    Some(range)
}
