//! Narrows a box by the affine enclosures of all its relations at once.
//!
//! The offset of each form is one more bounded variable. Gauss-Jordan steps solve for the widest variables
//! in terms of the narrowest, as a linear program would. Floats only choose the multipliers: each
//! combination is formed anew with its errors bounded (Neumaier and Shcherbina, "Safe bounds in linear and
//! mixed-integer linear programming").

use super::affine::{Affine, Bounds, Frame, is_plain, magnitude, multiple, outward, sum};
use super::propagation::{Propagator, is_possible};
use super::relation::Empty;
use crate::control::checkpoint;
use crate::numerics::interval::Interval;

/// What stands for the width of an unbounded range.
const UNBOUNDED_WIDTH: f64 = 1e7;

/// An entry that cancellation leaves at this share of its parts is zero.
const NOISE: f64 = 1e-11;

const PASSES: usize = 2;

/// The tableau is dense.
const MAX_ENTRIES: usize = 4_000_000;

#[derive(Clone, Copy)]
enum Label {
    Variable,
    Offset(usize),
}

fn width([low, high]: Bounds) -> f64 {
    if (high - low).is_finite() {
        high - low
    } else {
        UNBOUNDED_WIDTH
    }
}

/// Each row gives its own quantity in terms of those of the columns.
struct Tableau {
    entries: Vec<Vec<f64>>,
    /// The label and the width of the quantity of each row, and of each column.
    rows: Vec<(Label, f64)>,
    columns: Vec<(Label, f64)>,
    work: usize,
}

impl Tableau {
    fn exchange(&mut self, row: usize, column: usize) {
        let mut source = std::mem::take(&mut self.entries[row]);
        let inverse = 1.0 / source[column];
        source.iter_mut().for_each(|entry| *entry *= -inverse);
        source[column] = inverse;
        let present: Vec<(usize, f64)> = source
            .iter()
            .copied()
            .enumerate()
            .filter(|entry| entry.1 != 0.0)
            .collect();
        for target in self
            .entries
            .iter_mut()
            .filter(|target| target.get(column).is_some_and(|entry| *entry != 0.0))
        {
            let factor = std::mem::take(&mut target[column]);
            for &(other, entry) in &present {
                let value = target[other] + factor * entry;
                target[other] = if value.abs() > NOISE * target[other].abs() {
                    value
                } else {
                    0.0
                };
            }
            self.work += present.len();
        }
        self.work += source.len() + self.entries.len();
        self.entries[row] = source;
        std::mem::swap(&mut self.rows[row], &mut self.columns[column]);
    }

    fn improve(&mut self) -> bool {
        let mut order: Vec<usize> = (0..self.columns.len()).collect();
        order.sort_by(|a, b| self.columns[*b].1.total_cmp(&self.columns[*a].1));
        let mut has_changed = false;
        for column in order {
            let gains = self
                .entries
                .iter()
                .zip(&self.rows)
                .map(|(entries, row)| entries[column].abs() * self.columns[column].1 / row.1);
            if let Some((row, _)) = gains
                .enumerate()
                .max_by(|a, b| a.1.total_cmp(&b.1))
                .filter(|best| best.1 > 1.2 && best.1.is_finite())
            {
                self.exchange(row, column);
                has_changed = true;
            }
        }
        has_changed
    }
}

/// Narrows the deviations by `sum of slope * deviation + offset = 0`.
fn narrow_by(
    slopes: &[(usize, f64)],
    offset: Bounds,
    deviations: &mut [Bounds],
) -> Result<(), Empty> {
    let terms: Vec<Bounds> = slopes
        .iter()
        .map(|&(variable, slope)| multiple(slope, deviations[variable]))
        .collect();
    let mut after = vec![offset; terms.len() + 1];
    (0..terms.len())
        .rev()
        .for_each(|index| after[index] = sum(after[index + 1], terms[index]));
    if after[0][0] > 0.0 || after[0][1] < 0.0 {
        return Err(Empty);
    }
    let mut before = [0.0; 2];
    for (index, &(variable, slope)) in slopes.iter().enumerate() {
        let [low, high] = outward(multiple(-1.0 / slope, sum(before, after[index + 1])));
        let own = &mut deviations[variable];
        if slope.is_normal() && (1.0 / slope).is_normal() {
            *own = [own[0].max(low), own[1].min(high)];
        }
        if own[0] > own[1] {
            return Err(Empty);
        }
        before = sum(before, terms[index]);
    }
    Ok(())
}

/// Returns the work done.
fn narrow_jointly(forms: &[Affine], deviations: &mut [Bounds]) -> Result<usize, Empty> {
    let row = |form: &Affine| {
        let mut entries = vec![0.0; deviations.len()];
        form.slopes
            .iter()
            .for_each(|&(variable, slope)| entries[variable] = slope);
        entries
    };
    let mut tableau = Tableau {
        entries: forms.iter().map(row).collect(),
        rows: forms
            .iter()
            .enumerate()
            .map(|(index, form)| (Label::Offset(index), width(form.offset).max(1e-300)))
            .collect(),
        columns: deviations
            .iter()
            .map(|bounds| (Label::Variable, width(*bounds)))
            .collect(),
        work: 3 * forms.len() * deviations.len(),
    };
    for _ in 0..PASSES {
        checkpoint();
        if !tableau.improve() {
            break;
        }
    }
    // For each variable: the combined slope, and the size of those of its parts that are not plain.
    let mut sums = vec![[0.0_f64; 3]; deviations.len()];
    let mut work = tableau.work;
    for (entries, (label, _)) in tableau.entries.iter().zip(&tableau.rows) {
        let (mut offset, mut touched) = ([0.0; 2], Vec::new());
        let labels = tableau
            .columns
            .iter()
            .map(|column| column.0)
            .zip(entries.iter().copied())
            .chain([(*label, -1.0)]);
        for (label, multiplier) in labels.filter(|entry| entry.1 != 0.0) {
            let Label::Offset(index) = label else {
                continue;
            };
            offset = sum(offset, multiple(multiplier, forms[index].offset));
            for &(variable, slope) in &forms[index].slopes {
                let [total, size, inexact] = &mut sums[variable];
                if *size == 0.0 {
                    touched.push(variable);
                }
                *total += multiplier * slope;
                *size += (multiplier * slope).abs() + 1e-280;
                *inexact += f64::from(!(is_plain(multiplier) && is_plain(slope)));
            }
            work += 3 * forms[index].slopes.len();
        }
        let mut slopes = Vec::with_capacity(touched.len());
        for variable in touched {
            let [total, size, inexact] = std::mem::take(&mut sums[variable]);
            if inexact > 0.0 {
                let error = (forms.len() + 2) as f64
                    * f64::EPSILON
                    * size
                    * magnitude(deviations[variable]);
                offset = sum(offset, [-error, error]);
            }
            slopes.extend((total != 0.0).then_some((variable, total)));
        }
        work += 12 * slopes.len();
        if slopes.iter().all(|slope| slope.1.is_finite()) && !offset.iter().any(|end| end.is_nan())
        {
            narrow_by(&slopes, offset, deviations)?;
        }
    }
    Ok(work / 8)
}

impl Propagator<'_> {
    pub fn relax(&mut self, ranges: &mut [Interval]) -> Result<(), Empty> {
        let frame = Frame::new(ranges, self.scales);
        let forms = self
            .relations
            .iter()
            .filter_map(|relation| frame.of_relation(relation))
            .chain(self.links.iter().filter_map(|link| frame.of_link(*link)));
        let is_finite = |form: &Affine| {
            form.offset.iter().all(|end| end.is_finite())
                && form.slopes.iter().all(|slope| slope.1.is_finite())
        };
        let forms: Vec<Affine> = forms.filter(is_finite).collect();
        self.work += 16
            * self
                .relations
                .iter()
                .map(|relation| relation.summands.len())
                .sum::<usize>();
        let mut deviations = frame.deviations.clone();
        if forms.len() * deviations.len() <= MAX_ENTRIES {
            self.work += narrow_jointly(&forms, &mut deviations)?;
        }
        let narrowed = |(variable, deviation): (usize, Bounds)| match deviation
            == frame.deviations[variable]
        {
            true => Some(ranges[variable]),
            false => ranges[variable]
                .meet(frame.range(variable, deviation))
                .filter(|range| is_possible(*range, self.scales[variable])),
        };
        let narrowed: Vec<Interval> = deviations
            .into_iter()
            .enumerate()
            .map(narrowed)
            .collect::<Option<_>>()
            .ok_or(Empty)?;
        ranges.copy_from_slice(&narrowed);
        Ok(())
    }
}
