//! The parts of a network, and its equations.

use crate::algebra::linalg::Matrix;
use crate::language::{Builtin, Call, Outcome, Value};
use crate::symbolic::expression::Expression;

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        signature: "species(N: network)",
        help: "The species that can change, in the order of their first appearance.",
        examples: &[(
            "species(network E + S <-> ES; ES -> E + P; constant S, P; end)",
            "[E, ES]",
        )],
        run: |call| Ok(Value::list(call[0].network()?.species().iter().cloned())),
    },
    Builtin {
        signature: "parameters(N: network)",
        help: "The names in the rates and totals that have no value. Those that have one are listed by `defaults`.",
        examples: &[("parameters(network A <-> B; end)", "[k1, km1, T1]")],
        run: |call| Ok(Value::list(call[0].network()?.parameters())),
    },
    Builtin {
        signature: "rates(N: network)",
        help: "The net rate of each step.",
        examples: &[(
            "rates(network 2 A <-> B; B -> 0, rate = B/(1 + B); end)",
            "[k1*A^2 - km1*B, B/(B + 1)]",
        )],
        run: |call| Ok(Value::list(call[0].network()?.rates().iter().cloned())),
    },
    Builtin {
        signature: "odes(N: network)",
        help: "The rate of change of each species' concentration.",
        examples: &[("odes(network 2 A -> B; end)", "[-2*k1*A^2, k1*A^2]")],
        run: |call| Ok(Value::list(call[0].network()?.odes())),
    },
    Builtin {
        signature: "stoichiometry(N: network)",
        help: "The stoichiometric matrix, with a row for each species and a column for each step. A reversible step is one column.",
        examples: &[(
            "stoichiometry(network 2 A <-> B; B -> 0; end)",
            "matrix([[-2, 0], [1, -1]])",
        )],
        run: stoichiometry,
    },
    Builtin {
        signature: "conservation_laws(N: network)",
        help: "A basis of the sums of concentrations that no step changes, with nonnegative coefficients where they exist. Species in different compartments are weighted by volume.",
        examples: &[(
            "conservation_laws(network E + S <-> ES; ES -> E + P; end)",
            "[E + ES, S + ES + P]",
        )],
        run: |call| Ok(Value::list(call[0].network()?.conserved_sums())),
    },
    Builtin {
        signature: "steady_equations(N: network)",
        help: "As many expressions as species, whose common zeros are the steady states: the independent `odes`, then each conservation law less its total.",
        examples: &[(
            "steady_equations(network A <-> B; A + B = 1; end)",
            "[km1*B - k1*A, A + B - 1]",
        )],
        run: |call| Ok(Value::list(call[0].network()?.steady_equations())),
    },
    Builtin {
        signature: "routes(N: network)",
        help: "A basis of the stoichiometric numbers: how often each step must run to leave every species unchanged.",
        examples: &[(
            "routes(network 2 Z <-> 2 AZ; Z <-> BZ; AZ + BZ -> 2 Z; end)",
            "[[1, 2, 2]]",
        )],
        run: |call| {
            Ok(Value::list(
                call[0].network()?.routes().into_iter().map(Value::list),
            ))
        },
    },
    Builtin {
        signature: "overall_reactions(N: network)",
        help: "What each of the `routes` does to the constant species, as text.",
        examples: &[(
            "overall_reactions(network O2 + 2 Z <-> 2 ZO; CO + ZO -> Z + CO2; constant O2, CO, CO2; end)",
            "[\"O2 + 2 CO -> 2 CO2\"]",
        )],
        run: overall_reactions,
    },
    Builtin {
        signature: "production(N: network, S: name)",
        help: "The net rate at which S is made. S may be a constant species.",
        examples: &[(
            "production(network E + S <-> ES; ES -> E + P; constant S, P; end, P)",
            "k2*ES",
        )],
        run: |call| {
            Ok(call[1]
                .blame(call[0].network()?.production(&call[1].symbol()?))?
                .into())
        },
    },
    Builtin {
        signature: "cycle_characteristic(N: network)",
        help: "The product of the forward weights around the single route, less that of the reverse ones. It is zero at equilibrium.",
        examples: &[(
            "cycle_characteristic(network 2 Z <-> 2 AZ; AZ <-> Z; end)",
            "k1*k2^2 - km1*km2^2",
        )],
        run: |call| {
            Ok(call[0]
                .blame(call[0].network()?.cycle_characteristic())?
                .into())
        },
    },
    Builtin {
        signature: "defaults(N: network)",
        help: "The parameters that have values, as those of a loaded model do. Every function uses these values; `subs` overrides them and `release` takes them away.",
        examples: &[(
            "defaults(subs(S = 2, network S + E -> ES; constant S; end))",
            "[S = 2]",
        )],
        run: |call| Ok(Value::point(call[0].network()?.defaults().iter().cloned())),
    },
    Builtin {
        signature: "release(N: network, names: name|list|set)",
        help: "The network with these parameters symbolic again. For a species, its initial value becomes a parameter: `A_0` for `A`.",
        examples: &[(
            "initial_state(release(network A -> B; initial A = 1; end, [A]))",
            "[A = A_0, B = 0]",
        )],
        run: |call| {
            Ok(call[1]
                .blame(call[0].network()?.release(&call[1].symbols()?))?
                .into())
        },
    },
    Builtin {
        signature: "initial_state(N: network)",
        help: "The initial concentration of each species.",
        examples: &[(
            "initial_state(network A -> B; initial A = 1; end)",
            "[A = 1, B = 0]",
        )],
        run: initial_state,
    },
];

fn stoichiometry(call: &Call) -> Outcome<Value> {
    let network = call[0].network()?;
    let mut matrix = Matrix::<Expression>::zero(network.species().len(), network.steps().len());
    for (step, column) in network.changes().iter().enumerate() {
        for (species, change) in column {
            matrix[(*species, step)] = change.clone().into();
        }
    }
    Ok(matrix.into())
}

fn overall_reactions(call: &Call) -> Outcome<Value> {
    let network = call[0].network()?;
    Ok(Value::list(
        network
            .routes()
            .iter()
            .map(|route| network.overall_reaction(route)),
    ))
}

fn initial_state(call: &Call) -> Outcome<Value> {
    let network = call[0].network()?;
    let state = network.initial_state().ok_or_else(|| {
        call[0].fault("the network has no initial state: add a line such as `initial A = 1;`")
    })?;
    Ok(Value::point(
        network.species().iter().cloned().zip(state.iter().cloned()),
    ))
}
