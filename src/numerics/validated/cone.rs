//! The terms that vanish at every solution, or are bounded by the others, from the cone of nonnegative fluxes.
//!
//! The dual simplex method looks for a flux in which every term runs. Where there is none it ends at
//! a combination of the balances whose terms all have one sign (Farkas' lemma), and these must stop.
//! The tableau is exact; floats only choose the pivots.

use std::sync::Arc;

use crate::algebra::arith::Sign;
use crate::numerics::graph::balances::{Basis, Row, entry};

/// The method seldom needs more exchanges than this for each row.
const EXCHANGES_PER_ROW: usize = 12;

/// `signs[k]` is the sign of term `k` unless it is zero, if it has only one; a term of the sign zero is left
/// out of account. Returns combinations in each of which the terms that no earlier one has have one sign. Some
/// may be missed once `effort` is spent.
pub fn one_signed_rows(basis: &mut Basis, signs: &[Option<Sign>], effort: usize) -> Vec<Arc<Row>> {
    // Each term runs at least so fast that its largest entry is 1.
    let mut units = vec![f64::NEG_INFINITY; signs.len()];
    for row in &basis.rows {
        row.entries
            .iter()
            .zip(&row.bits)
            .for_each(|(entry, bits)| units[entry.0] = units[entry.0].max(*bits));
    }
    let mut is_open = vec![true; basis.rows.len()];
    for column in (0..signs.len()).filter(|&column| signs[column].is_none()) {
        let rows = (0..is_open.len())
            .filter(|&index| is_open[index] && entry(&basis.rows[index].entries, column).is_some());
        if let Some(index) = rows.min_by_key(|&index| basis.rows[index].entries.len()) {
            basis.exchange(index, column);
            is_open[index] = false;
        }
        if basis.work > effort {
            return Vec::new();
        }
    }
    let (mut is_stopped, mut exchanges, mut found) = (
        Vec::from_iter(signs.iter().map(|sign| *sign == Some(Sign::Zero))),
        0,
        Vec::new(),
    );
    let mut is_settled = false;
    while !std::mem::replace(&mut is_settled, true) {
        for index in (0..is_open.len()).filter(|&index| is_open[index]) {
            let row = basis.rows[index].clone();
            let flows = row
                .entries
                .iter()
                .zip(&row.bits)
                .filter(|(entry, _)| !is_stopped[entry.0])
                .filter_map(|((column, factor), bits)| {
                    Some((
                        *column,
                        f64::from((factor.sign() * signs[*column]?) as i8)
                            * (bits - units[*column]).clamp(-900.0, 900.0).exp2(),
                    ))
                });
            let flows: Vec<(usize, f64)> = flows.collect();
            if flows.iter().all(|flow| flow.1 > 0.0) || flows.iter().all(|flow| flow.1 < 0.0) {
                is_settled &= flows.is_empty();
                found.extend((!flows.is_empty()).then(|| row.clone()));
                flows.iter().for_each(|flow| is_stopped[flow.0] = true);
                continue;
            }
            let (excess, size) = flows.iter().fold((0.0, 0.0), |(sum, size), flow| {
                (sum + flow.1, size + flow.1.abs())
            });
            let pivot = flows
                .iter()
                .find(|flow| Some(flow.0) == basis.pivots[index]);
            if pivot.is_some_and(|pivot| excess * pivot.1.signum() <= 1e-12 * size)
                || exchanges > EXCHANGES_PER_ROW * is_open.len()
                || basis.work > effort
            {
                continue;
            }
            let opposed = flows.iter().filter(|flow| (flow.1 < 0.0) == (excess > 0.0));
            if let Some((column, _)) = opposed.max_by(|a, b| a.1.abs().total_cmp(&b.1.abs())) {
                basis.exchange(index, *column);
                (exchanges, is_settled) = (exchanges + 1, false);
            }
        }
    }
    found
}
