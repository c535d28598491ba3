//! Whether some positive values of the parameters give two positive steady states in one
//! stoichiometric class. "No" rests on a theorem, and "yes" on a witness that was solved exactly.

use super::complexes::{ComplexGraph, Kinetics, evident_sign};
use super::jacobian::{SignMatrix, point_from_polytope};
use super::witness::{
    Assignment, Count, Witness, confirm, count_positive_states, realize, search, survey,
};
use crate::algebra::arith::{Comparison, Rational, Sign};
use crate::algebra::linalg::LinearProgram;
use crate::control::{Random, Result, checkpoint};
use crate::kinetics::network::{Sparse, cone_edges};
use crate::kinetics::steady::exact::signs::common_sign;
use crate::kinetics::{Network, minimal_siphons};

/// Random points at which a determinant's sign is sampled; later ones spread over more decades.
const SIGN_SAMPLES: usize = 240;
const SAMPLES_PER_DECADE: usize = 40;

/// Points of the unusual sign that are handed to the exact solver.
const MAX_CANDIDATES: usize = 6;

/// Halvings of the way from such a point towards a fold.
const FOLD_BISECTIONS: usize = 10;

#[derive(Clone, Debug, PartialEq)]
pub enum Verdict {
    No,
    /// With values of all parameters and totals.
    Yes(Assignment),
    Unknown,
}

#[derive(Clone, Debug)]
pub struct Finding {
    pub verdict: Verdict,
    pub reason: String,
}

fn no(reason: &str) -> Finding {
    Finding {
        verdict: Verdict::No,
        reason: reason.to_owned(),
    }
}

fn yes(witness: Witness, how: &str) -> Finding {
    let states = match witness.count {
        Count::Finite(count) => format!("{count} positive steady states"),
        Count::Continuum => "a continuum of positive steady states".to_owned(),
    };
    Finding {
        verdict: Verdict::Yes(witness.values),
        reason: format!("{how}, and solving exactly there gives {states}."),
    }
}

/// Whether some combination of the rows is zero, with every weight at least 1.
fn has_positive_dependency(rows: &[Sparse]) -> bool {
    let columns = rows
        .iter()
        .flatten()
        .map(|entry| entry.0 + 1)
        .max()
        .unwrap_or(0);
    let mut coefficients = vec![vec![Rational::ZERO; rows.len()]; columns];
    for (index, row) in rows.iter().enumerate() {
        row.iter()
            .for_each(|(column, value)| coefficients[*column][index] = value.clone());
    }
    let mut program = LinearProgram::new(rows.len());
    for equation in coefficients {
        let offset: Rational = equation.iter().cloned().sum();
        program.constrain(equation, Comparison::Equal, -offset);
    }
    program.feasible_point().is_some()
}

fn by_deficiency(graph: &ComplexGraph) -> Option<Finding> {
    let vectors: Vec<Sparse> = graph
        .arrows
        .iter()
        .map(|arrow| graph.reaction_vector(arrow))
        .collect();
    Some(no(match (graph.is_mass_action(), graph.deficiency()) {
        (true, 0) if graph.is_weakly_reversible() => {
            "The network has deficiency zero and is weakly reversible, so each stoichiometric class holds \
             exactly one positive steady state, whatever the rate constants (the deficiency zero theorem)."
        }
        (true, 0) => {
            "The network has deficiency zero and is not weakly reversible, so it has no positive steady \
             state at all, whatever the rate constants (the deficiency zero theorem)."
        }
        _ if !has_positive_dependency(&vectors) => {
            "No positive rates of the reactions balance every species, so there is no positive steady state at all."
        }
        (true, _) if graph.meets_deficiency_one_theorem() => {
            "Each linkage class has one terminal part and a deficiency of at most one, and these add up to \
             the network's, so a stoichiometric class holds at most one positive steady state, whatever the \
             rate constants (the deficiency one theorem)."
        }
        _ => return None,
    }))
}

/// Random points, each with the sign there.
fn samples<'a>(
    matrix: &'a SignMatrix,
    random: &'a mut Random,
) -> impl Iterator<Item = (Sign, Vec<Rational>)> + 'a {
    (0..SIGN_SAMPLES).map(move |index| {
        checkpoint();
        let point = matrix.random_point((index / SAMPLES_PER_DECADE) as i64, random);
        (matrix.sign_at(&point), point)
    })
}

fn is_injective(network: &Network, graph: &ComplexGraph, random: &mut Random) -> Result<bool> {
    let matrix = SignMatrix::everywhere(graph, network.species())?;
    // Two signs at random points spare the expansion.
    let mut signs =
        (0..SAMPLES_PER_DECADE).map(|_| matrix.sign_at(&matrix.random_point(3, random)));
    let first = signs.next();
    Ok(signs.all(|sign| Some(sign) == first)
        && matrix
            .determinant()
            .as_ref()
            .and_then(common_sign)
            .is_some())
}

/// Whether the classes are bounded and have no steady state on their boundaries: every species is in
/// a nonnegative conservation law, and every siphon holds one.
fn is_confined(network: &Network, graph: &ComplexGraph) -> bool {
    let laws = cone_edges(&graph.reaction_vectors(&graph.arrows).nullspace()).edges;
    let is_conserved = |species| laws.iter().flatten().any(|entry| entry.0 == species);
    let holds_law = |siphon: &Vec<usize>| {
        laws.iter()
            .any(|law| law.iter().all(|entry| siphon.contains(&entry.0)))
    };
    (0..graph.species_count()).all(is_conserved) && minimal_siphons(network).iter().all(holds_law)
}

/// Near a fold a steady state has a twin, whichever way the flow points on the boundary.
fn towards_fold(matrix: &SignMatrix, mut ends: [Vec<Rational>; 2]) -> Vec<Rational> {
    let sign = matrix.sign_at(&ends[0]);
    for _ in 0..FOLD_BISECTIONS {
        let middle: Vec<Rational> = ends[0]
            .iter()
            .zip(&ends[1])
            .map(|(a, b)| (a + b) * Rational::new(1, 2))
            .collect();
        let side = usize::from(matrix.sign_at(&middle) != sign);
        ends[side] = middle;
    }
    let [near, _] = ends;
    near
}

fn by_convex_parameters(
    network: &Network,
    graph: &ComplexGraph,
    random: &mut Random,
) -> Result<Option<Finding>> {
    let cone = cone_edges(
        &graph
            .reaction_vectors(&graph.arrows)
            .transpose()
            .nullspace(),
    );
    let matrix = SignMatrix::at_steady_states(graph, &cone.edges);
    let (mut saddles, mut node, mut degenerate) = (Vec::new(), None, None);
    for (sign, point) in samples(&matrix, random) {
        match sign {
            Sign::Positive => node = node.or(Some(point)),
            Sign::Zero => degenerate = degenerate.or(Some(point)),
            _ if saddles.len() < MAX_CANDIDATES => saddles.push(point),
            _ if node.is_some() => break,
            _ => {}
        }
    }
    if saddles.is_empty()
        && let Some(determinant) = matrix.determinant()
    {
        let has_one_sign = cone.is_complete && common_sign(&determinant).is_some();
        if has_one_sign && graph.reaction_vectors(&graph.arrows).rank() == 1 {
            return Ok(Some(no(
                "The reactions move the state along a line, and the flow crosses zero in the same direction at \
                 every positive steady state, so there cannot be two, whatever the rate constants.",
            )));
        }
        if has_one_sign && is_confined(network, graph) {
            return Ok(Some(no(
                "The Jacobian's determinant has the same sign at every positive steady state, the amounts \
                 are bounded, and no species can run out for good, so each stoichiometric class holds exactly \
                 one positive steady state, whatever the rate constants.",
            )));
        }
        saddles.extend(point_from_polytope(
            &determinant,
            matrix.unknowns,
            Sign::Negative,
        ));
    }
    let folds = saddles
        .iter()
        .filter_map(|saddle| Some(towards_fold(&matrix, [saddle.clone(), node.clone()?])));
    for point in saddles.iter().cloned().chain(folds).chain(degenerate) {
        if let Some(values) = realize(network, graph, &cone.edges, &point)
            && let Some(witness) = confirm(network, values)?
        {
            let how = "At the witness one positive steady state has a Jacobian determinant that no stable state can have";
            return Ok(Some(yes(witness, how)));
        }
    }
    Ok(None)
}

pub fn multistationary(network: &Network) -> Result<Finding> {
    let graph = ComplexGraph::new(network);
    let mut random = Random::new(graph.arrows.len() as u64);
    // The theorems need positive constants, which `k1 - k2` need not be.
    let theorems_apply = graph.arrows.iter().all(|arrow| match &arrow.kinetics {
        Kinetics::MassAction(constant) => evident_sign(constant) == Some(Sign::Positive),
        _ => true,
    });
    if theorems_apply {
        if let Some(finding) = by_deficiency(&graph) {
            return Ok(finding);
        }
        if is_injective(network, &graph, &mut random)? {
            return Ok(no(
                "The network is injective: every term of its Jacobian's determinant has the same sign, so no two \
                 positive states of one stoichiometric class can both be steady, whatever the rate constants.",
            ));
        }
    }
    if network.parameters().is_empty() {
        match count_positive_states(network)? {
            Some(Count::Finite(0 | 1)) => {
                return Ok(no(
                    "Every parameter has a value, and solving exactly gives at most one positive steady state; \
                     release some parameters to ask about other values.",
                ));
            }
            Some(count) => {
                return Ok(yes(
                    Witness {
                        values: Vec::new(),
                        count,
                    },
                    "Every parameter has its value",
                ));
            }
            None => {}
        }
    } else {
        if theorems_apply
            && graph.is_mass_action()
            && let Some(finding) = by_convex_parameters(network, &graph, &mut random)?
        {
            return Ok(finding);
        }
        if let Some(witness) = survey(network)? {
            return Ok(yes(
                witness,
                "The witness lies in a region of the parameters that folds enclose",
            ));
        }
        if let Some(witness) = search(network, &mut random)? {
            return Ok(yes(
                witness,
                "A search over the parameters found the witness",
            ));
        }
    }
    Ok(Finding {
        verdict: Verdict::Unknown,
        reason: "Neither the deficiency theorems nor injectivity rule out several positive steady states, \
                 and a search found no values that the exact solver confirms."
            .to_owned(),
    })
}
