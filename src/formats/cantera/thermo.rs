//! Standard free energies of species, as formulas in the temperature.

use super::units::{Dimension, Entry, gas_constant};
use crate::algebra::arith::{Comparison, Rational};
use crate::control::Result;
use crate::formats::model::{Operator, Tree};

/// G/(R T) at the species' reference pressure.
pub fn free_energy(thermo: &Entry, temperature: &Tree) -> Result<Tree> {
    let model = thermo.required("model")?;
    type TemperatureRange = fn(&[Rational], &Tree) -> Tree;
    // NASA9 gives a boundary to the range above it, the others to the range below.
    let (count, piece, comparison): (usize, TemperatureRange, _) = match model.text()? {
        "NASA7" => (7, nasa7, Comparison::LessOrEqual),
        "NASA9" => (9, nasa9, Comparison::Less),
        "Shomate" => (7, shomate, Comparison::LessOrEqual),
        "constant-cp" => return constant_capacity(thermo, temperature),
        other => return Err(model.error(format!("elim does not know the thermo model `{other}`"))),
    };
    let (data, bounds) = (
        thermo.required("data")?,
        thermo.required("temperature-ranges")?.items()?,
    );
    let rows = data.items()?;
    if rows.is_empty() || rows.len() + 1 != bounds.len() {
        return Err(data.error("each temperature range needs one row of data"));
    }
    let mut cases = Vec::new();
    for (row, bound) in rows.iter().zip(&bounds[1..]) {
        let coefficients = row.numbers()?;
        if coefficients.len() != count {
            return Err(row.error(format!("expected {count} coefficients")));
        }
        cases.push(piece(&coefficients, temperature));
        let bound = bound.quantity(&Dimension::temperature())?;
        cases.push(Operator::Compare(comparison).of([temperature.clone(), bound]));
    }
    cases.pop();
    Ok(Operator::Piecewise.of(cases))
}

pub fn reference_pressure(thermo: &Entry) -> Result<Tree> {
    let stated = thermo.get("reference-pressure");
    stated.map_or(Ok(101_325.into()), |entry| {
        entry.quantity(&Dimension::pressure())
    })
}

/// H/T - S for the heat capacity `sum c t^n`, with n from `lowest`, and these constants of integration.
fn integrated(
    capacity: &[Rational],
    lowest: i64,
    [enthalpy, entropy]: [&Rational; 2],
    t: &Tree,
) -> Tree {
    let logarithm = || t.clone().through("ln");
    let terms = capacity.iter().zip(lowest..).map(|(coefficient, n)| {
        let shape = match n {
            -1 => (logarithm() + 1) / t.clone(),
            0 => -logarithm() + 1,
            _ => -t.clone().power(n) / (n * (n + 1)),
        };
        shape * coefficient.clone()
    });
    Operator::Plus.of(terms) + Tree::from(enthalpy.clone()) / t.clone() - entropy.clone()
}

fn nasa7(a: &[Rational], temperature: &Tree) -> Tree {
    integrated(&a[..5], 0, [&a[5], &a[6]], temperature)
}

fn nasa9(a: &[Rational], temperature: &Tree) -> Tree {
    integrated(&a[..7], -2, [&a[7], &a[8]], temperature)
}

/// In joules per mole, and in thousands of kelvins.
fn shomate(a: &[Rational], temperature: &Tree) -> Tree {
    let capacity = [&[a[4].clone(), Rational::ZERO], &a[..4]].concat();
    integrated(&capacity, -2, [&a[5], &a[6]], &(temperature.clone() / 1000)) * 1000 / gas_constant()
}

fn constant_capacity(thermo: &Entry, temperature: &Tree) -> Result<Tree> {
    let field = |name, dimension, default: Rational| {
        thermo
            .get(name)
            .map_or(Ok(default.into()), |entry| entry.quantity(&dimension))
    };
    let reference = field("T0", Dimension::temperature(), Rational::new(29815, 100))?;
    let capacity = field("cp0", Dimension::molar_entropy(), Rational::ZERO)?;
    let enthalpy = field("h0", Dimension::molar_energy(), Rational::ZERO)?
        + capacity.clone() * (temperature.clone() - reference.clone());
    let entropy = field("s0", Dimension::molar_entropy(), Rational::ZERO)?
        + capacity * (temperature.clone() / reference).through("ln");
    Ok((enthalpy / temperature.clone() - entropy) / gas_constant())
}
