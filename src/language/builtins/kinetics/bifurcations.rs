//! Where in parameter space a network's steady states change.

use crate::control::{Result, note};
use crate::geometry::real::Region;
use crate::kinetics::{Multistationarity, StateCounts, bifurcation_set, hopf_set};
use crate::language::builtins::regions::{classification_value, with_advice};
use crate::language::{Builtin, Call, Outcome, Record, Value, counted};
use crate::symbolic::expression::Variables;

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        signature: "bifurcation_set(N: network)",
        help: "Irreducible polynomials in the parameters whose zeros hold every fold. They also hold the points where a state crosses the boundary or escapes to infinity. Those with no positive zero by their signs are left out.",
        examples: &[(
            "bifurcation_set(network 2 X -> 3 X, 1; X -> 0, k; 0 -> X, 1; end)",
            "[k - 2]",
        )],
        run: |call| {
            Ok(Value::list(
                call[0].blame(bifurcation_set(call[0].network()?))?,
            ))
        },
    },
    Builtin {
        signature: "hopf_set(N: network)",
        help: "Irreducible polynomials in the parameters whose zeros hold every Hopf point. They come from a Hurwitz determinant, so they also hold the neutral saddles.",
        examples: &[(
            "hopf_set(network 0 -> X, a; 2 X + Y -> 3 X, 1; X -> Y, b; X -> 0, 1; end)",
            "[a^2 - b + 1]",
        )],
        run: |call| Ok(Value::list(call[0].blame(hopf_set(call[0].network()?))?)),
    },
    Builtin {
        signature: "multistationarity(N: network)",
        help: "How the number of positive steady states depends on the positive parameters, in the form that `classify` gives. \
            Each region also has the field `stable`, the number of stable states. \
            Regions are cut at Hopf points too, unless more than three species act on one another: then `stable` is counted at the region's `sample`.",
        examples: &[(
            "map(r -> [r.count, r.stable, r.interval], multistationarity(network 2 X -> 3 X, 1; X -> 0, k; 0 -> X, 1; end).regions)",
            "[[0, 0, [0, 2]], [2, 1, [2, infinity]]]",
        )],
        run: multistationarity,
    },
];

fn multistationarity(call: &Call) -> Outcome<Value> {
    let network = call[0].network()?;
    let parameters = Variables::new(network.parameters());
    let problem = call[0].blame(with_advice(
        &parameters,
        &[],
        |_| true,
        || Multistationarity::new(network),
    ))?;
    let variables = problem.variables();
    let classification = with_advice(
        &variables,
        &problem.boundary,
        |_| true,
        || problem.classify(),
    )?;
    let describe = |region: &Region<StateCounts>| -> Result<(Record, String)> {
        let StateCounts { count, stable } = region.label;
        let (stable, scope) = match stable {
            Some(stable) => (stable, ""),
            None => {
                note(
                    "stable states are counted at each region's sample; hopf_set shows where that number can change within a region",
                );
                (problem.counts_at(&region.sample)?[1], " at the sample")
            }
        };
        let sentence = match count {
            0 => "no positive steady state".to_owned(),
            _ => format!(
                "{} ({stable} stable{scope})",
                counted(count, "positive steady state")
            ),
        };
        Ok((
            Record::new().with("count", count).with("stable", stable),
            sentence,
        ))
    };
    Ok(classification_value(
        &classification,
        &variables,
        call.digits(),
        describe,
    )?)
}
