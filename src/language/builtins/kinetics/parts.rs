//! The parts of a network, from which procedures build others.

use crate::language::{Builtin, Call, Outcome, Value};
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
];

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
