//! The parts of a network, from which procedures build others.

use crate::kinetics::AREA;
use crate::language::{Builtin, Call, Outcome, Value};
use crate::numerics::graph::Formula;
use crate::symbolic::expression::{Expression, Symbol};

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        signature: "steps(N: network)",
        help: "Each step as a network of its own. Networks can be added: `N + M` has the steps of both, so its right \
            sides are the sums. A species that is constant in one and changes in the other changes in the sum.",
        examples: &[(
            "S := steps(network A -> B; B -> C; C -> A; end): odes(S[1] + S[3])",
            "[k3*C - k1*A, k1*A, -k3*C]",
        )],
        run: |call| Ok(Value::list(call[0].network()?.single_steps()?)),
    },
    Builtin {
        signature: "totals(N: network)",
        help: "The equations by which the network itself fixes conserved totals.",
        examples: &[(
            "totals(network E + S <-> ES; ES -> E + P; E + ES = E0; end)",
            "[E + ES = E0]",
        )],
        run: totals,
    },
    Builtin {
        signature: "cstr(N: network, feed: equation|list|set, tau, area = a)",
        help: "The network in a stirred tank with the residence time tau. `feed` lists the concentrations that flow in, as in \
            `[A = 1, P = 0]`; a constant species that it names becomes a changing one. Every species flows out, except those of a \
            stated total, such as a catalyst. For a Cantera file the surface stays, the gases are mole fractions, and `area` is the \
            catalyst's area per volume of gas, in 1/m, by default 1.",
        examples: &[(
            "odes(cstr(network A -> B; end, [A = a], tau))",
            "[(a - A)/tau - k1*A, k1*A - B/tau]",
        )],
        run: tank,
    },
];

fn tank(call: &Call) -> Outcome<Value> {
    let feed = Vec::from_iter(
        call[1]
            .assignments()?
            .into_iter()
            .map(|(name, value)| (name, Formula::from(&value))),
    );
    let time = Some(call[2].expression()?)
        .filter(|time| !time.is_zero())
        .ok_or_else(|| call[2].expected("a residence time that is not zero"))?;
    let tank = call[1].blame(call[0].network()?.in_tank(&feed, &(&time).into()))?;
    Ok(match call.option("area") {
        Some(area) => area.blame(tank.set(&[(Symbol::new(AREA), area.expression()?)]))?,
        None => tank,
    }
    .into())
}

fn totals(call: &Call) -> Outcome<Value> {
    let network = call[0].network()?;
    let without_species = |name: &Symbol| network.index_of(name).map(|_| Expression::zero());
    let equation = |difference: &Expression| {
        let total = -difference.substitute(&mut |name| without_species(name))?;
        Ok(Value::equation(difference + &total, total))
    };
    Ok(Value::list(
        network
            .mechanism()
            .totals
            .iter()
            .map(equation)
            .collect::<Outcome<Vec<_>>>()?,
    ))
}
