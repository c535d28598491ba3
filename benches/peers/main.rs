//! Times elim beside whichever peers are installed, and prints the tables of `docs/performance.md`.
//!
//! `cargo bench --bench peers -- [--threads N] [--seed N] [GROUP or CASE]...`

mod algebra;
mod case;
mod elimination;
mod ideals;
mod inputs;
mod kinetics;
mod program;
mod regions;
mod roots;
mod scaling;
mod systems;
mod table;

use clap::Parser;

use case::{Bench, Group};

const GROUPS: &[Group] = &[
    systems::BASIS,
    systems::SOLVE,
    algebra::ALGEBRA,
    elimination::MATRICES,
    roots::ROOTS,
    ideals::PRIMES,
    ideals::INPUT_OUTPUT,
    elimination::ELIMINATION,
    regions::REGIONS,
    kinetics::KINETICS,
    scaling::STARTUP,
    scaling::SCALING,
];

#[derive(Parser)]
struct Options {
    /// Groups or cases to run; all by default.
    names: Vec<String>,
    #[arg(long, default_value_t = 2)]
    threads: usize,
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Cargo passes this to every benchmark.
    #[arg(long = "bench", hide = true)]
    _bench: bool,
}

fn main() -> case::Result<()> {
    let options = Options::parse();
    let bench = Bench::new(options.threads, options.seed)?;
    let is_named = |name: &str| options.names.iter().any(|wanted| wanted == name);
    let mut has_run = false;
    for group in GROUPS {
        let is_whole = options.names.is_empty() || is_named(group.name);
        let cases: Vec<_> = (group.cases.iter())
            .filter(|case| is_whole || is_named(case.name))
            .collect();
        if !cases.is_empty() {
            table::print(group.name, &cases, &bench)?;
            has_run = true;
        }
    }
    has_run
        .then_some(())
        .ok_or_else(|| "there is no such group or case".into())
}
