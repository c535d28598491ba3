//! Enthalpies and entropies of species, as formulas in the temperature and the coverages.

use super::units::{Dimension, Entry, gas_constant};
use crate::algebra::arith::{Comparison, Rational};
use crate::control::Result;
use crate::formats::model::{Operator, Tree};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Energy {
    Enthalpy,
    Gibbs,
}

impl Energy {
    /// The energy over T, from H/T and S.
    fn of(self, enthalpy: Tree, entropy: Tree) -> Tree {
        if self == Self::Gibbs {
            enthalpy - entropy
        } else {
            enthalpy
        }
    }

    /// Over R T, at the species' reference pressure.
    pub fn standard(self, thermo: &Entry, temperature: &Tree) -> Result<Tree> {
        let model = thermo.required("model")?;
        type Piece = fn(Energy, &[Rational], &Tree) -> Tree;
        // NASA9 gives a boundary to the range above it, the others to the range below.
        let (count, piece, comparison): (usize, Piece, _) = match model.text()? {
            "NASA7" => (7, Self::nasa7, Comparison::LessOrEqual),
            "NASA9" => (9, Self::nasa9, Comparison::Less),
            "Shomate" => (7, Self::shomate, Comparison::LessOrEqual),
            "constant-cp" => return self.constant_capacity(thermo, temperature),
            other => {
                return Err(model.error(format!("elim does not know the thermo model `{other}`")));
            }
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
            cases.push(piece(self, &coefficients, temperature));
            cases.push(Operator::Compare(comparison).of([
                temperature.clone(),
                bound.quantity(&Dimension::temperature())?,
            ]));
        }
        cases.pop();
        Ok(Operator::Piecewise.of(cases))
    }

    /// For the heat capacity `sum c t^n`, with n from `lowest`, and these constants of integration.
    fn integrated(
        self,
        capacity: &[Rational],
        lowest: i64,
        [enthalpy, entropy]: [&Rational; 2],
        t: &Tree,
    ) -> Tree {
        let (logarithm, is_gibbs) = (|| t.clone().through("ln"), i64::from(self == Self::Gibbs));
        let terms = capacity
            .iter()
            .zip(lowest..)
            .map(|(coefficient, n)| match n {
                -1 => (logarithm() + is_gibbs) / t.clone() * coefficient.clone(),
                0 => self.of(1.into(), logarithm()) * coefficient.clone(),
                _ => {
                    t.clone().power(n)
                        * (coefficient * (Rational::new(1, n + 1) - Rational::new(is_gibbs, n)))
                }
            });
        self.of(
            Operator::Plus.of(terms) + Tree::from(enthalpy.clone()) / t.clone(),
            entropy.clone().into(),
        )
    }

    fn nasa7(self, a: &[Rational], temperature: &Tree) -> Tree {
        self.integrated(&a[..5], 0, [&a[5], &a[6]], temperature)
    }

    fn nasa9(self, a: &[Rational], temperature: &Tree) -> Tree {
        self.integrated(&a[..7], -2, [&a[7], &a[8]], temperature)
    }

    /// In joules per mole, and in thousands of kelvins.
    fn shomate(self, a: &[Rational], temperature: &Tree) -> Tree {
        let capacity = [&[a[4].clone(), Rational::ZERO], &a[..4]].concat();
        self.integrated(&capacity, -2, [&a[5], &a[6]], &(temperature.clone() / 1000)) * 1000
            / gas_constant()
    }

    fn constant_capacity(self, thermo: &Entry, temperature: &Tree) -> Result<Tree> {
        let reference = thermo.get("T0").map_or(Ok(room_temperature()), |entry| {
            entry.quantity(&Dimension::temperature())
        })?;
        let capacity = thermo.quantity_in("cp0", &Dimension::molar_entropy())?;
        let enthalpy = thermo.quantity_in("h0", &Dimension::molar_energy())?
            + capacity.clone() * (temperature.clone() - reference.clone());
        let entropy = thermo.quantity_in("s0", &Dimension::molar_entropy())?
            + capacity * (temperature.clone() / reference).through("ln");
        Ok(self.of(enthalpy / temperature.clone(), entropy) / gas_constant())
    }

    /// Over R T: what one entry of a species' `coverage-dependencies` adds at this coverage.
    pub fn lateral(self, entry: &Entry, coverage: &Tree, temperature: &Tree) -> Result<Tree> {
        let enthalpy = dependence(
            entry,
            ["enthalpy", "enthalpies"],
            &Dimension::molar_energy(),
            coverage,
        )?;
        let entropy = dependence(
            entry,
            ["entropy", "entropies"],
            &Dimension::molar_entropy(),
            coverage,
        )?;
        // The heat capacity grows by (a ln T + b) times the square of the coverage.
        let [a, b] = ["heat-capacity-a", "heat-capacity-b"]
            .map(|key| entry.quantity_in(key, &Dimension::molar_entropy()));
        let (a, b, square) = (a?, b?, coverage.clone().power(2));
        let heat = |t: Tree| t.clone() * (a.clone() * (t.through("ln") - 1) + b.clone());
        let disorder =
            |t: Tree| t.clone().through("ln") * (a.clone() * t.through("ln") / 2 + b.clone());
        let enthalpy =
            enthalpy + (heat(temperature.clone()) - heat(room_temperature())) * square.clone();
        let entropy =
            entropy + (disorder(temperature.clone()) - disorder(room_temperature())) * square;
        Ok(self.of(enthalpy / temperature.clone(), entropy) / gas_constant())
    }
}

pub fn room_temperature() -> Tree {
    Rational::new(29815, 100).into()
}

pub fn reference_pressure(thermo: &Entry) -> Result<Tree> {
    let stated = thermo.get("reference-pressure");
    stated.map_or(Ok(101_325.into()), |entry| {
        entry.quantity(&Dimension::pressure())
    })
}

/// The broken line through the points, which goes on straight past the last.
fn broken_line(points: &[(Rational, Tree)], x: &Tree) -> Tree {
    let piece = |[(start, low), (end, high)]: &[(Rational, Tree); 2]| {
        let line = low.clone()
            + (high.clone() - low.clone()) * (x.clone() - start.clone()) / (end - start);
        [
            line,
            Operator::Compare(Comparison::LessOrEqual).of([x.clone(), end.clone().into()]),
        ]
    };
    Operator::Piecewise.of(points
        .array_windows()
        .flat_map(piece)
        .take(2 * points.len() - 3))
}

/// The enthalpy or the entropy as a function of a coverage.
fn dependence(
    entry: &Entry,
    [name, plural]: [&str; 2],
    dimension: &Dimension,
    coverage: &Tree,
) -> Result<Tree> {
    let (model, field) = (entry.required("model")?, |ending: &str| {
        entry.get(&format!("{name}-{ending}"))
    });
    let quantities = |list: Entry| {
        list.items()?
            .iter()
            .map(|item| item.quantity(dimension))
            .collect::<Result<Vec<_>>>()
    };
    match (
        model.text()?,
        field("coefficients"),
        field("change"),
        field("coverages"),
    ) {
        ("linear", ..) => Ok(entry.quantity_in(name, dimension)? * coverage.clone()),
        ("polynomial", Some(list), ..) => Ok(Operator::Plus.of(quantities(list)?
            .into_iter()
            .zip(1i64..)
            .map(|(factor, degree)| factor * coverage.clone().power(degree)))),
        ("piecewise-linear", _, Some(change), _) => {
            let [low, high] = ["low", "high"].map(|ending| {
                entry
                    .required(&format!("{name}-{ending}"))?
                    .quantity(dimension)
            });
            let (change, low) = (change.number()?, low?);
            let beyond = low.clone() * change.clone() + high? * (coverage.clone() - change.clone());
            Ok(Operator::Piecewise.of([
                low * coverage.clone(),
                Operator::Compare(Comparison::LessOrEqual).of([coverage.clone(), change.into()]),
                beyond,
            ]))
        }
        ("interpolative", _, _, Some(list)) => {
            let (places, values) = (list.numbers()?, quantities(entry.required(plural)?)?);
            if places.len() != values.len()
                || places.len() < 2
                || !places.is_sorted_by(|a, b| a < b)
            {
                return Err(list.error(format!(
                    "expected rising coverages, one for each of the {plural}"
                )));
            }
            Ok(broken_line(
                &Vec::from_iter(places.into_iter().zip(values)),
                coverage,
            ))
        }
        ("polynomial" | "piecewise-linear" | "interpolative", ..) => Ok(0.into()),
        (other, ..) => {
            Err(model.error(format!("`{other}` is no model of a dependence on coverage")))
        }
    }
}
