//! What the leading monomials of a basis say about its ideal: the standard monomials and the dimension.

use super::order::{Order, divides};
use crate::control::{Error, abort, checkpoint};

/// Exponents in the longest list of standard monomials: a gigabyte.
const MAX_STAIRCASE_EXPONENTS: usize = 1 << 26;

/// The monomials that no lead divides, ascending by degree and then in reverse lexicographic order.
/// `None` if there are infinitely many.
pub fn staircase(leads: &[Vec<u32>], unknowns: usize) -> Option<Vec<Vec<u32>>> {
    let limit = MAX_STAIRCASE_EXPONENTS / unknowns.max(16);
    let too_many = || {
        abort(Error::too_large(format!(
            "the system has more than {limit} solutions, counted with multiplicity"
        )))
    };
    is_finite(leads, unknowns)
        .then(|| staircase_within(leads, unknowns, limit).unwrap_or_else(too_many))
}

/// Whether each unknown has a power that some lead divides.
fn is_finite(leads: &[Vec<u32>], unknowns: usize) -> bool {
    let mut is_bounded = vec![false; unknowns];
    for lead in leads {
        match variables(lead)[..] {
            [] => return true,
            [variable] => is_bounded[variable] = true,
            _ => {}
        }
    }
    !is_bounded.contains(&false)
}

/// The staircase, if it has at most `limit` monomials.
pub fn staircase_within(
    leads: &[Vec<u32>],
    unknowns: usize,
    limit: usize,
) -> Option<Vec<Vec<u32>>> {
    if !is_finite(leads, unknowns) {
        return None;
    }
    // A standard monomial is raised only from its last variable on, so a lead that then divides it
    // ends in the raised variable.
    let mut ending_in = vec![Vec::new(); unknowns];
    for lead in leads {
        match last_variable(lead) {
            Some(variable) => ending_in[variable].push(lead),
            None => return Some(Vec::new()),
        }
    }
    let mut monomials = vec![vec![0; unknowns]];
    let mut next = 0;
    while let Some(mut monomial) = monomials.get(next).cloned() {
        checkpoint();
        for variable in last_variable(&monomial).unwrap_or(0)..unknowns {
            monomial[variable] += 1;
            let is_divisor =
                |lead: &&Vec<u32>| lead[variable] == monomial[variable] && divides(lead, &monomial);
            if !ending_in[variable].iter().any(is_divisor) {
                monomials.push(monomial.clone());
            }
            monomial[variable] -= 1;
        }
        if monomials.len() > limit {
            return None;
        }
        next += 1;
    }
    monomials.sort_unstable_by(|a, b| Order::GradedReverseLex.compare(a, b));
    Some(monomials)
}

/// A largest set of unknowns that holds the variables of no lead; its size is the dimension.
/// `None` for the unit ideal. Later unknowns are preferred.
pub fn independent_set(leads: &[Vec<u32>], unknowns: usize) -> Option<Vec<usize>> {
    let mut sets: Vec<Vec<usize>> = leads.iter().map(|lead| variables(lead)).collect();
    sets.sort_unstable();
    sets.dedup();
    let bound = smallest_hitting_set(sets, unknowns + 1)?;
    Some(
        (0..unknowns)
            .filter(|variable| !bound.contains(variable))
            .collect(),
    )
}

/// A smallest set with fewer than `limit` members that meets all of `sets`, by branch and bound.
fn smallest_hitting_set(mut sets: Vec<Vec<usize>>, mut limit: usize) -> Option<Vec<usize>> {
    checkpoint();
    let mut forced: Vec<usize> = sets
        .iter()
        .filter(|set| set.len() == 1)
        .map(|set| set[0])
        .collect();
    forced.sort_unstable();
    forced.dedup();
    sets.retain(|set| {
        set.iter()
            .all(|member| forced.binary_search(member).is_err())
    });
    sets.sort_by_key(Vec::len);
    limit = limit
        .checked_sub(forced.len())
        .filter(|&left| disjoint_count(&sets) < left)?;
    let Some(smallest) = sets.first().cloned() else {
        return Some(forced);
    };
    let mut best = None;
    for member in smallest {
        let missed = sets
            .iter()
            .filter(|set| !set.contains(&member))
            .cloned()
            .collect();
        if let Some(mut found) = smallest_hitting_set(missed, limit - 1) {
            found.push(member);
            limit = found.len();
            best = Some(found);
        }
        for set in &mut sets {
            set.retain(|&other| other != member);
        }
    }
    Some([forced, best?].concat())
}

/// How many of the sets, taken greedily, are disjoint.
fn disjoint_count(sets: &[Vec<usize>]) -> usize {
    let mut taken = std::collections::HashSet::new();
    let take = |set: &&Vec<usize>| {
        let is_free = set.iter().all(|member| !taken.contains(member));
        if is_free {
            taken.extend(set.iter().copied());
        }
        is_free
    };
    sets.iter().filter(take).count()
}

fn variables(monomial: &[u32]) -> Vec<usize> {
    (0..monomial.len())
        .filter(|&variable| monomial[variable] > 0)
        .collect()
}

fn last_variable(monomial: &[u32]) -> Option<usize> {
    monomial.iter().rposition(|&exponent| exponent > 0)
}
