//! Where in parameter space a network's steady states change.

use std::time::Duration;

use crate::algebra::arith::Rational;
use crate::control::{Result, note};
use crate::geometry::real::Region;
use crate::kinetics::studies::bifurcation::range::{Kind, ParameterRange, Stretch};
use crate::kinetics::{Multistationarity, Network, StateCounts, bifurcation_set, hopf_set};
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
    Builtin {
        signature: "multistationarity(N: network, range: equation, values?: equation|list|set, seconds = t)",
        help: "For any rate laws, over `k = a..b`: the ascending `regions`, each with its `interval`, the `count` of positive steady states \
            and the number of `stable` ones; and the proved values of k at `folds` and `hopf` points. `values` gives the other parameters. \
            The whole range is covered with boxes for at most `seconds` (10). If that proof does not finish, changes are sought between samples, \
            `complete` is false and a note says so.",
        examples: &[(
            "multistationarity(network 2 X <-> 3 X, 6, 1; X <-> 0, 11, b; end, b = 4..8).folds",
            "[5.615099821, 6.384900179]",
        )],
        run: over_range,
    },
];

const USUAL_TIME: Duration = Duration::from_secs(10);

/// Over the range that is the second argument.
pub fn parameter_range(
    call: &Call,
    network: &Network,
    usual_time: Duration,
) -> Outcome<ParameterRange> {
    let (parameter, range) = call[1].named()?;
    let (rough, ends) = (range.interval()?, range.real_range()?);
    let ends = [0, 1].map(|side| {
        ends[side]
            .exact()
            .as_rational()
            .cloned()
            .or_else(|| Rational::from_f64(rough[side]))
            .unwrap_or_default()
    });
    call[1].blame(ParameterRange::new(
        network,
        &parameter,
        ends,
        super::steady_states::seconds(call)?.unwrap_or(usual_time),
    ))
}

pub fn bifurcation_fields(scan: &ParameterRange, digits: u32) -> Result<Record> {
    let values = |kind: Kind| {
        scan.bifurcations
            .iter()
            .filter(|own| own.kind == kind)
            .map(|own| own.value.expression(digits))
            .collect::<Result<Vec<_>>>()
            .map(Value::list)
    };
    Ok(Record::new()
        .with("folds", values(Kind::Fold)?)
        .with("hopf", values(Kind::Hopf)?)
        .with("complete", scan.is_covered[1]))
}

fn count_sentence(count: usize, stable: usize, scope: &str) -> String {
    match count {
        0 => "no positive steady state".to_owned(),
        _ => format!(
            "{} ({stable} stable{scope})",
            counted(count, "positive steady state")
        ),
    }
}

fn over_range(call: &Call) -> Outcome<Value> {
    let (name, digits) = (call[1].named()?.0, call.digits());
    let mut scan = parameter_range(
        call,
        &super::steady_states::with_values(call, 2)?,
        USUAL_TIME,
    )?;
    let region = |stretch: &Stretch| {
        let [low, high] = [
            stretch.ends[0].expression(digits)?,
            stretch.ends[1].expression(digits)?,
        ];
        let sentence = format!(
            "{} for {low} < {name} < {high}",
            count_sentence(stretch.count, stretch.stable, "")
        );
        Ok(Record::new()
            .with("count", stretch.count)
            .with("stable", stretch.stable)
            .with(
                "sample",
                Value::point([(name.clone(), stretch.sample.clone())]),
            )
            .with("interval", Value::list([low, high]))
            .described(sentence))
    };
    let regions = scan
        .stretches()?
        .iter()
        .map(region)
        .collect::<Result<Vec<_>>>()?;
    let summary = Vec::from_iter(regions.iter().filter_map(Record::description)).join("\n");
    Ok(bifurcation_fields(&scan, digits)?
        .with("regions", Value::list(regions))
        .described(summary)
        .into())
}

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
        let sentence = count_sentence(count, stable, scope);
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
