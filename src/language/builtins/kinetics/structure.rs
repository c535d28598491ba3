//! Reaction network theory.

use crate::kinetics::minimal_siphons;
use crate::kinetics::structure::{self, ComplexGraph, Verdict};
use crate::language::printing::layout::paragraph;
use crate::language::{Builtin, Call, Outcome, Record, Value};
use crate::symbolic::expression::Expression;

const REASON_WIDTH: usize = 78;

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        signature: "deficiency(N: network)",
        help: "The number of complexes, less the number of linkage classes, less the rank of the stoichiometry. \
            Constant species are no part of a complex, and a step whose rate is zero does not count.",
        examples: &[(
            "deficiency(network A <-> 2 A; A + B <-> C; C <-> B; end)",
            "1",
        )],
        run: |call| Ok(graph(call)?.deficiency().into()),
    },
    Builtin {
        signature: "linkage_classes(N: network)",
        help: "The complexes, as sums of species, grouped into the connected parts of the reaction graph.",
        examples: &[(
            "linkage_classes(network A <-> 2 A; B -> 0; end)",
            "[[A, 2*A], [B, 0]]",
        )],
        run: linkage_classes,
    },
    Builtin {
        signature: "weakly_reversible(N: network)",
        help: "Whether every reaction lies on a directed cycle of complexes. \
            A step whose rate law can be negative runs both ways.",
        examples: &[(
            "weakly_reversible(network A -> B; B -> C; C -> A; end)",
            "true",
        )],
        run: |call| Ok(graph(call)?.is_weakly_reversible().into()),
    },
    Builtin {
        signature: "siphons(N: network)",
        help: "The minimal siphons: sets of species that, once all are absent, no step makes again.",
        examples: &[(
            "siphons(network E + S <-> ES; ES -> E + P; end)",
            "[{E, ES}, {ES, S}]",
        )],
        run: siphons,
    },
    Builtin {
        signature: "multistationary(N: network)",
        help: "Whether some positive values of the parameters and totals give two or more positive steady states. \
            The record has `.verdict` (`true`, `false` or `\"unknown\"`) and `.reason`. `false` rests on the deficiency \
            theorems, on injectivity or on the sign of the Jacobian. `true` comes with `.witness`, rational values at \
            which `steady_states` has confirmed it. A loaded model keeps its `defaults` unless they are released.",
        examples: &[
            (
                "multistationary(network A <-> 2 A; A + B <-> C; C <-> 2 B; end).verdict",
                "false",
            ),
            (
                "N := network 0 <-> X; 2 X <-> 3 X; end: nops(steady_states(N, multistationary(N).witness, positive))",
                "3",
            ),
        ],
        run: multistationary,
    },
];

fn graph(call: &Call) -> Outcome<ComplexGraph> {
    Ok(ComplexGraph::new(call[0].network()?))
}

fn linkage_classes(call: &Call) -> Outcome<Value> {
    let (species, graph) = (call[0].network()?.species(), graph(call)?);
    let sum = |complex: usize| {
        let terms = graph.complexes[complex].iter();
        Expression::sum(terms.map(|(index, count)| {
            Expression::from(species[*index].clone()) * Expression::from(count.clone())
        }))
    };
    Ok(Value::list(
        graph
            .linkage_classes()
            .into_iter()
            .map(|class| Value::list(class.into_iter().map(sum))),
    ))
}

fn siphons(call: &Call) -> Outcome<Value> {
    let network = call[0].network()?;
    let named = |siphon: Vec<usize>| {
        Value::set(
            siphon
                .into_iter()
                .map(|index| network.species()[index].clone()),
        )
    };
    Ok(Value::list(minimal_siphons(network).into_iter().map(named)))
}

fn multistationary(call: &Call) -> Outcome<Value> {
    let finding = structure::multistationary(call[0].network()?)?;
    let (verdict, headline, witness): (Value, _, _) = match finding.verdict {
        Verdict::No => (false.into(), "Not multistationary.", None),
        Verdict::Yes(values) => (true.into(), "Multistationary.", Some(Value::point(values))),
        Verdict::Unknown => ("unknown".into(), "Unknown.", None),
    };
    let mut lines = paragraph(&format!("{headline} {}", finding.reason), REASON_WIDTH);
    let mut record = Record::new()
        .with("verdict", verdict)
        .with("reason", finding.reason);
    if let Some(witness) = witness {
        lines.extend(paragraph(
            &format!("witness: {}", witness.source()),
            REASON_WIDTH,
        ));
        record = record.with("witness", witness);
    }
    Ok(record.described(lines.join("\n")).into())
}
