//! The block triangular form of a system: Dulmage and Mendelsohn's decomposition, from a matching of
//! equations to unknowns and Tarjan's strong components. Pothen and Fan, "Computing the block triangular
//! form of a sparse matrix".

use super::Case;
use crate::algebra::arith::Sign;
use crate::control::checkpoint;
use crate::numerics::graph::balances::Balances;
use crate::numerics::graph::{Formula, Map, Signs};

/// A longer equation is not looked at for what it says of earlier blocks.
const MAX_BOUNDING_TERMS: usize = 60;

/// Each component comes after all that its members depend on.
pub fn strong_components(successors: &[Vec<usize>]) -> Vec<Vec<usize>> {
    const FINISHED: usize = usize::MAX;
    // One more than the least stack position that a vertex reaches; 0 before it is visited.
    let mut reaches = vec![0; successors.len()];
    let (mut components, mut stack) = (Vec::new(), Vec::new());
    for root in 0..successors.len() {
        let mut path = Vec::from_iter((reaches[root] == 0).then_some((root, 0)));
        while let Some((vertex, next)) = path.pop() {
            if reaches[vertex] == 0 {
                stack.push(vertex);
                reaches[vertex] = stack.len();
            }
            match successors[vertex].get(next) {
                Some(&other) if reaches[other] == 0 => path.extend([(vertex, next), (other, 0)]),
                Some(&other) => {
                    reaches[vertex] = reaches[vertex].min(reaches[other]);
                    path.push((vertex, next + 1));
                }
                None if stack[reaches[vertex] - 1] == vertex => {
                    let mut component = stack.split_off(reaches[vertex] - 1);
                    component
                        .iter()
                        .for_each(|&member| reaches[member] = FINISHED);
                    component.sort_unstable();
                    components.push(component);
                }
                None => {}
            }
        }
    }
    components
}

/// The row matched to each column.
fn matching(rows: &[&Vec<usize>], columns: usize) -> Vec<Option<usize>> {
    let (mut owners, mut visits) = (vec![None; columns], vec![usize::MAX; columns]);
    let mut order: Vec<usize> = (0..rows.len()).collect();
    order.sort_by_key(|&row| rows[row].len());
    for root in order {
        checkpoint();
        // Each row of the path, with the position of the column that it tries to take.
        let mut path = vec![(root, 0)];
        while let Some(&(row, next)) = path.last() {
            if let Some(&free) = rows[row]
                .iter()
                .take(if next == 0 { usize::MAX } else { 0 })
                .find(|&&column| owners[column].is_none())
            {
                path.pop();
                owners[free] = Some(row);
                path.iter()
                    .for_each(|&(row, next)| owners[rows[row][next - 1]] = Some(row));
                break;
            }
            path.pop();
            if let Some(&column) = rows[row].get(next) {
                path.push((row, next + 1));
                if std::mem::replace(&mut visits[column], root) != root {
                    path.extend(owners[column].map(|owner| (owner, 0)));
                }
            }
        }
    }
    owners
}

/// Some of the unknowns, with equations and conditions that may also hold those of earlier parts.
#[derive(Default)]
pub struct Part {
    pub case: Case,
    /// The earlier unknowns that it holds.
    pub needs: Vec<usize>,
}

pub struct Decomposition {
    /// Those with too few equations come last.
    pub parts: Vec<Part>,
    /// The unknowns of no equation, with their conditions.
    pub rest: Case,
    /// The number of independent equations.
    pub rank: usize,
}

pub fn decompose(case: &Case) -> Decomposition {
    let names: Vec<usize> = case.unknowns.keys().copied().collect();
    let columns = |formula: &Formula| -> Vec<usize> {
        formula
            .unknowns()
            .iter()
            .map(|unknown| names.partition_point(|name| name < unknown))
            .collect()
    };
    let mut normaliser = case.normaliser();
    // An equation does not depend on an unknown that only scales it.
    let mut stripped = |equation: &Formula| {
        let mut common = equation.least_powers();
        common.retain(|(base, exponent)| {
            !normaliser.signs(base).has(Sign::Zero)
                && equation
                    .terms()
                    .iter()
                    .all(|term| term.0.factors().contains(&(base.clone(), exponent.clone())))
        });
        equation.divided_by(&common)
    };
    let reduced: Vec<Formula> = case.equations.iter().map(&mut stripped).collect();
    let mut seen = Map::default();
    let mut independent = Balances::new(&case.equations).independent_rows();
    independent.retain(|&row| seen.insert(reduced[row].monic(), ()).is_none());
    let supports: Vec<Vec<usize>> = reduced.iter().map(columns).collect();
    let owners = matching(
        &Vec::from_iter(independent.iter().map(|&row| &supports[row])),
        names.len(),
    );
    let mut successors: Vec<Vec<usize>> = owners
        .iter()
        .map(|owner| owner.map_or_else(Vec::new, |row| supports[independent[row]].clone()))
        .collect();
    // What depends on an unmatched unknown is underdetermined, and is tied to all of its kind that it meets.
    let mut is_loose = vec![false; names.len()];
    for component in strong_components(&successors) {
        let is_reached = component.iter().any(|&column| {
            owners[column].is_none() || successors[column].iter().any(|&other| is_loose[other])
        });
        component
            .iter()
            .for_each(|&column| is_loose[column] = is_reached);
    }
    for column in (0..names.len()).filter(|&column| is_loose[column]) {
        for other in successors[column]
            .clone()
            .into_iter()
            .filter(|&other| is_loose[other] && other != column)
        {
            successors[other].push(column);
        }
    }
    let mut components = strong_components(&successors);
    components.retain(|component| component.iter().any(|&column| owners[column].is_some()));
    components.sort_by_key(|component| is_loose[component[0]]);
    let mut places = vec![components.len(); names.len()];
    let mut parts: Vec<Part> = (0..=components.len()).map(|_| Part::default()).collect();
    for (place, component) in components.iter().enumerate() {
        component.iter().for_each(|&column| places[column] = place);
    }
    for (column, (unknown, signs)) in case.unknowns.iter().enumerate() {
        parts[places[column]].case.unknowns.insert(*unknown, *signs);
    }
    let place_of = |columns: &[usize]| {
        columns
            .iter()
            .map(|&column| places[column])
            .max()
            .unwrap_or(components.len())
    };
    let mut implied = vec![Vec::new(); parts.len()];
    for (row, support) in supports.iter().enumerate() {
        let place = place_of(support);
        let is_own = columns(&case.equations[row])
            .iter()
            .all(|column| places[*column] == place || support.contains(column));
        let equation = if is_own {
            &case.equations[row]
        } else {
            &reduced[row]
        }
        .clone();
        if independent.binary_search(&row).is_ok() {
            parts[place].case.equations.push(equation)
        } else {
            implied[place].push(equation)
        }
    }
    for (part, mut implied) in parts
        .iter_mut()
        .zip(implied)
        .filter(|pair| !pair.1.is_empty())
    {
        // An equation that follows from those of several parts would seem one too many for the last.
        let rank = |extra: &[Formula]| {
            Balances::new(part.case.equations.iter().chain(extra))
                .independent_rows()
                .len()
        };
        let own = rank(&[]);
        if rank(&implied) > own {
            implied.retain(|equation| rank(std::slice::from_ref(equation)) == own);
        }
        part.case.equations.extend(implied);
    }
    for condition in &case.conditions {
        let own = columns(&condition.0);
        let place = place_of(&own);
        let joins_families = own
            .iter()
            .any(|&column| is_loose[column] && places[column] != place);
        parts[if joins_families {
            components.len()
        } else {
            place
        }]
        .case
        .conditions
        .push(condition.clone());
    }
    // A later equation whose own terms have one sign bounds the earlier unknowns, as a total does.
    for (equation, support) in reduced.iter().zip(&supports) {
        let (last, terms) = (place_of(support), equation.terms());
        let earlier = support
            .iter()
            .map(|&column| places[column])
            .filter(|&place| place < last && parts[place].case.unknowns.len() > 1)
            .max();
        if let Some(earlier) = earlier.filter(|_| terms.len() <= MAX_BOUNDING_TERMS) {
            let (rest, own): (Vec<_>, Vec<_>) = terms.into_iter().partition(|term| {
                term.0.is_constant()
                    || columns(&term.0)
                        .iter()
                        .all(|&column| places[column] <= earlier && !is_loose[column])
            });
            let (rest, signs) = (
                Formula::combination(rest),
                -normaliser.signs(&Formula::combination(own)),
            );
            if signs.is_one_sided() && !rest.has_switch() && !normaliser.signs(&rest).is_one_sided()
            {
                parts[earlier]
                    .case
                    .conditions
                    .push((rest, signs | Signs::ZERO));
            }
        }
    }
    let rest = parts.pop().unwrap_or_default().case;
    for part in &mut parts {
        part.needs = Formula::varying_nodes(part.case.formulas())
            .into_iter()
            .filter_map(Formula::as_unknown)
            .filter(|unknown| !part.case.unknowns.contains_key(unknown))
            .collect();
    }
    Decomposition {
        parts,
        rest,
        rank: independent.len(),
    }
}
