//! The rate laws that SBML Level 1 has names for. Most go back to Gepasi, and those of two substrates to Cleland.

use crate::control::Result;
use crate::formats::infix::{self, Dialect};
use crate::formats::model::{Math, Model, Operator, Tree};

/// Name, arguments and formula.
#[rustfmt::skip]
const LAWS: &[[&str; 3]] = &[
    ["uui", "S, V, Km", "V*S/(Km + S)"],
    ["uur", "S, P, Vf, Vr, Kms, Kmp", "(Vf*S/Kms - Vr*P/Kmp)/(1 + S/Kms + P/Kmp)"],
    ["uuhr", "S, P, Vf, Kms, Kmp, Keq", "Vf/Kms*(S - P/Keq)/(1 + S/Kms + P/Kmp)"],
    ["isouur", "S, P, Vf, Kms, Kmp, Kii, Keq", "Vf*(S - P/Keq)/(S*(1 + P/Kii) + Kms*(1 + P/Kmp))"],
    ["hilli", "S, V, Sh, h", "V*S^h/(Sh^h + S^h)"],
    ["hillr", "S, P, Vf, Sh, Ph, h, Keq", "Vf*(S - P/Keq)/Sh*(S/Sh + P/Ph)^(h - 1)/(1 + (S/Sh + P/Ph)^h)"],
    ["hillmr", "S, P, M, Sh, Ph, Mh, Vf, Keq, h, a", "Vf*(S - P/Keq)/Sh*(S/Sh + P/Ph)^(h - 1)/((S/Sh + P/Ph)^h + (1 + (M/Mh)^h)/(1 + a*(M/Mh)^h))"],
    ["usii", "S, V, Km, Ki", "V*S/Km/(1 + S/Km + S^2/Ki)"],
    ["usir", "S, P, Vf, Vr, Kms, Kmp, Ki", "(Vf*S/Kms - Vr*P/Kmp)/(1 + S/Kms + P/Kmp + S^2/Ki)"],
    ["uai", "S, V, Ksa, Ksc", "V*(S/Ksa)^2/(1 + S/Ksc + S/Ksa + (S/Ksa)^2)"],
    ["ucii", "S, I, V, Km, Ki", "V*S/Km/(1 + S/Km + I/Ki)"],
    ["ucir", "S, P, I, Vf, Vr, Kms, Kmp, Ki", "(Vf*S/Kms - Vr*P/Kmp)/(1 + S/Kms + P/Kmp + I/Ki)"],
    ["unii", "S, I, V, Km, Ki", "V*S/Km/((1 + S/Km)*(1 + I/Ki))"],
    ["unir", "S, P, I, Vf, Vr, Kms, Kmp, Ki", "(Vf*S/Kms - Vr*P/Kmp)/((1 + S/Kms + P/Kmp)*(1 + I/Ki))"],
    ["uuci", "S, I, V, Km, Ki", "V*S/Km/(1 + S/Km*(1 + I/Ki))"],
    ["uucr", "S, P, I, Vf, Vr, Kms, Kmp, Ki", "(Vf*S/Kms - Vr*P/Kmp)/(1 + (S/Kms + P/Kmp)*(1 + I/Ki))"],
    ["umi", "S, I, V, Km, Kis, Kic", "V*S/Km/(1 + I/Kis + S/Km*(1 + I/Kic))"],
    ["umr", "S, P, I, Vf, Vr, Kms, Kmp, Kis, Kic", "(Vf*S/Kms - Vr*P/Kmp)/(1 + I/Kis + (S/Kms + P/Kmp)*(1 + I/Kic))"],
    ["uaii", "S, A, V, Km, Ka", "V*S/Km/(1 + S/Km + Ka/A)"],
    ["uar", "S, P, A, Vf, Vr, Kms, Kmp, Ka", "(Vf*S/Kms - Vr*P/Kmp)/(1 + S/Kms + P/Kmp + Ka/A)"],
    ["ucti", "S, A, V, Km, Ka", "V*S/Km/((1 + S/Km)*(1 + Ka/A))"],
    ["uctr", "S, P, A, Vf, Vr, Kms, Kmp, Ka", "(Vf*S/Kms - Vr*P/Kmp)/((1 + S/Kms + P/Kmp)*(1 + Ka/A))"],
    ["umai", "S, A, V, Km, Kas, Kac", "V*S/Km/(1 + Kas/A + S/Km*(1 + Kac/A))"],
    ["umar", "S, P, A, Vf, Vr, Kms, Kmp, Kas, Kac", "(Vf*S/Kms - Vr*P/Kmp)/(1 + Kas/A + (S/Kms + P/Kmp)*(1 + Kac/A))"],
    ["uhmi", "S, M, V, Km, Kd, a, b", "V*S/Km*(1 + b*M/(a*Kd))/(1 + M/Kd + S/Km*(1 + M/(a*Kd)))"],
    ["uhmr", "S, P, M, Vf, Vr, Kms, Kmp, Kd, a, b", "(Vf*S/Kms - Vr*P/Kmp)*(1 + b*M/(a*Kd))/(1 + M/Kd + (S/Kms + P/Kmp)*(1 + M/(a*Kd)))"],
    ["ualii", "S, I, V, Ks, Kii, n, L", "V*S/Ks*(1 + S/Ks)^(n - 1)/(L*(1 + I/Kii)^n + (1 + S/Ks)^n)"],
    ["ordubr", "A, P, Q, Vf, Vr, Kma, Kmq, Kmp, Kip, Keq", "Vf*(A - P*Q/Keq)/(Kma + A*(1 + P/Kip) + Vf/(Vr*Keq)*(Kmq*P + Kmp*Q + P*Q))"],
    ["ordbur", "A, B, P, Vf, Vr, Kma, Kmb, Kmp, Kia, Keq", "Vf*(A*B - P/Keq)/(A*B + Kma*B + Kmb*A + Vf/(Vr*Keq)*(Kmp + P*(1 + A/Kia)))"],
    ["ordbbr", "A, B, P, Q, Vf, Vr, Kma, Kmb, Kmq, Kmp, Kia, Kib, Kip, Keq", "Vf*(A*B - P*Q/Keq)/(A*B*(1 + P/Kip) + Kmb*(A + Kia) + Kma*B + Vf/(Vr*Keq)*(Kmq*P*(1 + A/Kia) + Q*(Kmp*(1 + Kma*B/(Kia*Kmb)) + P*(1 + B/Kib))))"],
    ["ppbr", "A, B, P, Q, Vf, Vr, Kma, Kmb, Kmq, Kmp, Kia, Kiq, Keq", "Vf*(A*B - P*Q/Keq)/(A*B + Kmb*A + Kma*B*(1 + Q/Kiq) + Vf/(Vr*Keq)*(Kmq*P*(1 + A/Kia) + Q*(Kmp + P)))"],
];

/// Tools disagree on the order of the arguments, so a note shows how each law is read.
pub fn written_out(math: Math, reactants: usize, model: &mut Model) -> Result<Math> {
    let mut failure = None;
    let formula = math.formula.rewritten(&mut |node| {
        let Tree::Call(name, arguments) = &node else {
            return node;
        };
        let product = |factors: &[Tree]| Operator::Times.of(factors.iter().cloned());
        match (
            &name[..],
            &arguments[..],
            LAWS.iter()
                .find(|law| law[0] == name && law[1].split(", ").count() == arguments.len()),
        ) {
            ("massi", ..) => product(arguments),
            ("massr", [species @ .., forward, reverse], _) if species.len() >= reactants => {
                product(&species[..reactants]) * forward.clone()
                    - product(&species[reactants..]) * reverse.clone()
            }
            (_, _, Some([_, parameters, formula])) => {
                model.note(format!("{name}({parameters}) is read as {formula}"));
                let argument = |own: &Tree| {
                    parameters
                        .split(", ")
                        .zip(arguments)
                        .find(|pair| *own == Tree::name(pair.0))
                        .map(|pair| pair.1.clone())
                };
                match infix::parse(formula, math.line, Dialect::Plain) {
                    Ok(law) => law
                        .formula
                        .rewritten(&mut |own| argument(&own).unwrap_or(own)),
                    Err(error) => {
                        failure = Some(error);
                        node
                    }
                }
            }
            _ => node,
        }
    });
    failure.map_or(Ok(formula.at(math.line)), Err)
}
