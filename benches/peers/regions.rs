//! The multistationarity of the MAPK cycle, and quantifier elimination. No peer here does either.

use crate::case::{Bench, Case, Group, Job, Result};
use crate::program::Run;

pub const REGIONS: Group = Group {
    name: "regions",
    cases: &[
        Case {
            name: "mapk-one-total",
            runs: |bench| mapk(bench, "50"),
        },
        Case {
            name: "mapk-two-totals",
            runs: |bench| mapk(bench, "kinase"),
        },
        Case {
            name: "quartic-nonnegative",
            runs: quartic,
        },
    ],
};

/// Markevich, Hoek and Kholodenko's cycle, with the substrate's total free.
fn mapk(bench: &Bench, kinase: &str) -> Result<Vec<Run>> {
    let setup = format!(
        "N := network
           M + K <-> MK, 0.02, 1;          MK -> Mp + K, 0.01;
           Mp + K <-> MpK, 0.032, 1;       MpK -> Mpp + K, 15;
           Mpp + Ph <-> MppP, 0.045, 1;    MppP -> MpP, 0.092;
           MpP <-> Mp + Ph, 1, 0.01;       Mp + Ph <-> MpPs, 0.01, 1;
           MpPs -> MP, 0.5;                MP <-> M + Ph, 0.086, 0.0011;
           initial M = substrate, K = {kinase}, Ph = 100;
         end:"
    );
    Ok(vec![bench.elim(Job {
        setup: &setup,
        work: "multistationarity(N)",
        answer: "max(seq(g.count, g = r.regions))",
    })?])
}

fn quartic(bench: &Bench) -> Result<Vec<Run>> {
    Ok(vec![bench.elim(Job {
        setup: "",
        work: "qe(forall([x], x^4 + a*x^2 + b*x + c >= 0))",
        answer: "nops(indets(r))",
    })?])
}
