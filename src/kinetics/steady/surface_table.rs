//! The states of a catalyst for people: those that work, with their turnover, and one line for the dead ones.

use std::collections::BTreeSet;

use super::report::side_by_side;
use super::{Answer, Quantity, Stability, SteadyState};
use crate::control::{counted, printable};
use crate::symbolic::expression::Symbol;

/// A coverage is listed if it reaches this in some working state, and so are the few largest.
const ABUNDANT: f64 = 1e-4;
const LEAST_LISTED: usize = 3;

fn size(value: &Quantity) -> f64 {
    match value {
        Quantity::Exact(value) | Quantity::Rounded(value, _) => value.to_f64().abs(),
        Quantity::Expanded(value) => f64::from(!value.is_zero()),
    }
}

/// The places in the lists, by the largest entry that any has there, descending.
fn ranked(lists: &[Vec<Quantity>]) -> Vec<(usize, f64)> {
    let largest = |place: usize| {
        (
            place,
            lists
                .iter()
                .map(|list| size(&list[place]))
                .fold(0.0, f64::max),
        )
    };
    let mut places: Vec<(usize, f64)> = (0..lists.first().map_or(0, Vec::len))
        .map(largest)
        .collect();
    // Rates that are equal but for rounding keep their order.
    places.sort_by(|a, b| (b.1.ln() as f32).total_cmp(&(a.1.ln() as f32)));
    places
}

fn is_dead(state: &SteadyState) -> bool {
    !state.is_positive()
        && state
            .production()
            .is_ok_and(|rates| rates.iter().all(|rate| rate.1.is_zero()))
        && state
            .equations
            .makeable()
            .iter()
            .zip(state.concentrations())
            .any(|(is_made, value)| *is_made && value.is_zero())
}

fn dead_line(states: &[&SteadyState]) -> Option<String> {
    let species = states.first()?.network().species();
    let present = states
        .iter()
        .flat_map(|state| state.concentrations().into_iter().enumerate())
        .filter(|value| !value.1.is_zero());
    let names: Vec<String> = BTreeSet::from_iter(present.map(|value| value.0))
        .into_iter()
        .map(|index| species[index].spelling())
        .collect();
    let cover = if names.len() <= 2 * LEAST_LISTED {
        names.join(", ")
    } else {
        counted(names.len(), "adsorbate")
    };
    Some(printable(&format!(
        "{}, where no gas reacts: covered by {cover}",
        counted(states.len(), "dead surface")
    )))
}

/// `None` unless the network is a surface under a fixed gas, and each working state is a point.
pub fn sections(answer: &Answer, digits: u32) -> Option<Vec<String>> {
    let network = Some(answer.states.first()?.network())
        .filter(|network| !network.reservoirs().is_empty())?;
    let (dead, mut working): (Vec<_>, Vec<_>) = answer
        .states
        .iter()
        .zip(1..)
        .partition(|state| !answer.is_reached && is_dead(state.0));
    working.sort_by_key(|state| !state.0.stability.is_some_and(Stability::is_stable));
    let production =
        |state: &(&SteadyState, usize)| state.0.production().ok().filter(|_| state.0.is_number());
    let (gases, rates): (Vec<Vec<Symbol>>, Vec<Vec<Quantity>>) = working
        .iter()
        .map(production)
        .map(|rates| Some(rates?.into_iter().unzip()))
        .collect::<Option<_>>()?;
    let coverages: Vec<Vec<Quantity>> = working
        .iter()
        .map(|state| state.0.concentrations())
        .collect();
    let (mut reacting, mut abundant) = (ranked(&rates), ranked(&coverages));
    reacting.retain(|&(gas, _)| rates.iter().any(|rates| !rates[gas].is_zero()));
    let scarce = abundant
        .split_off(
            abundant
                .partition_point(|species| species.1 >= ABUNDANT)
                .max(LEAST_LISTED)
                .min(abundant.len()),
        )
        .len();
    let column = |(index, (state, number)): (usize, &(&SteadyState, usize))| {
        let heading = |text: &str| (text.to_owned(), String::new());
        let cell = |names: &[Symbol], values: &[Quantity], place: usize| {
            (
                format!("  {}", names[place].spelling()),
                values[place].text(digits),
            )
        };
        let mut cells = vec![
            (String::new(), format!("state {number}")),
            ("stability".into(), state.verdict()),
        ];
        cells.extend((!reacting.is_empty()).then(|| heading("made per site and second")));
        cells.extend(
            reacting
                .iter()
                .map(|gas| cell(&gases[index], &rates[index], gas.0)),
        );
        cells.push(heading("coverage"));
        cells.extend(
            abundant
                .iter()
                .map(|species| cell(network.species(), &coverages[index], species.0)),
        );
        cells.extend(
            (scarce > 0).then(|| (format!("  {scarce} more"), format!("under {ABUNDANT}"))),
        );
        cells
    };
    let mut sections = side_by_side(working.iter().enumerate().map(column));
    sections.extend(dead_line(&Vec::from_iter(dead.iter().map(|state| state.0))));
    Some(sections)
}
