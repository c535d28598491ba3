//! The units of SBML, spelt for the axis of a picture. No number depends on them.

use super::xml::Element;

const SYMBOLS: [(&str, &str); 13] = [
    ("mole", "mol"),
    ("litre", "l"),
    ("liter", "l"),
    ("second", "s"),
    ("metre", "m"),
    ("meter", "m"),
    ("gram", "g"),
    ("kilogram", "kg"),
    ("kelvin", "K"),
    ("volt", "V"),
    ("ampere", "A"),
    ("joule", "J"),
    ("pascal", "Pa"),
];
const PREFIXES: [(f64, &str); 8] = [
    (1e3, "k"),
    (1.0, ""),
    (1e-2, "c"),
    (1e-3, "m"),
    (1e-6, "µ"),
    (1e-9, "n"),
    (1e-12, "p"),
    (1e-15, "f"),
];
const TIMES: [(f64, &str); 3] = [(60.0, "min"), (3600.0, "h"), (86400.0, "d")];

/// Symbols with their exponents.
type Unit = Vec<(String, f64)>;

fn symbol(kind: &str, size: f64) -> String {
    let base = SYMBOLS
        .iter()
        .find(|entry| entry.0 == kind)
        .map_or(kind, |entry| entry.1);
    let is_size = |entry: &&(f64, &str)| (entry.0 / size - 1.0).abs() < 1e-9;
    match (
        TIMES.iter().find(is_size).filter(|_| base == "s"),
        PREFIXES.iter().find(is_size),
    ) {
        (Some(time), _) => time.1.into(),
        (_, Some(prefix)) => format!("{}{base}", prefix.1),
        _ => format!("({size:e} {base})"),
    }
}

/// `None` for a default of the older levels that the file leaves alone: few authors mean those.
fn named(model: Element, name: &str) -> Option<Unit> {
    let Some(definition) = model
        .members("listOfUnitDefinitions")
        .find(|own| own.attribute("id").or(own.attribute("name")) == Some(name))
    else {
        return (SYMBOLS.iter().any(|entry| entry.0 == name) || name == "item")
            .then(|| vec![(symbol(name, 1.0), 1.0)]);
    };
    let factor = |unit: Element| {
        let number = |attribute, usual: f64| {
            unit.attribute(attribute)
                .and_then(|text| text.trim().parse().ok())
                .unwrap_or(usual)
        };
        let kind = unit
            .attribute("kind")
            .filter(|kind| *kind != "dimensionless")?;
        Some((
            symbol(
                kind,
                number("multiplier", 1.0) * 10_f64.powf(number("scale", 0.0)),
            ),
            number("exponent", 1.0),
        ))
    };
    Some(
        definition
            .members("listOfUnits")
            .filter_map(factor)
            .collect(),
    )
}

fn spelt(unit: &Unit) -> Option<String> {
    let side = |sign: f64| {
        Vec::from_iter(unit.iter().filter(|factor| factor.1 * sign > 0.0).map(
            |(symbol, exponent)| {
                if exponent.abs() == 1.0 {
                    symbol.clone()
                } else {
                    format!("{symbol}^{}", exponent.abs())
                }
            },
        ))
    };
    let above = Some(side(1.0).join(" "))
        .filter(|text| !text.is_empty())
        .unwrap_or("1".into());
    (!unit.is_empty()).then(|| [vec![above], side(-1.0)].concat().join("/"))
}

/// Of the time, the parameters and the concentrations of a `<model>`.
pub fn units_of(model: Element) -> Vec<(String, String)> {
    let usual = |kind: &str| {
        named(
            model,
            model.attribute(&format!("{kind}Units")).unwrap_or(kind),
        )
    };
    let concentration = |species: Element| {
        let mut unit = species
            .attribute("substanceUnits")
            .map_or_else(|| usual("substance"), |name| named(model, name))?;
        let compartment = model
            .members("listOfCompartments")
            .find(|own| own.attribute("id") == species.attribute("compartment"))?;
        let is_volume = compartment
            .attribute("spatialDimensions")
            .is_none_or(|count| count == "3");
        let volume = compartment.attribute("units").map_or_else(
            || is_volume.then(|| usual("volume").unwrap_or(vec![("l".into(), 1.0)])),
            |name| named(model, name),
        )?;
        unit.extend(
            volume
                .into_iter()
                .map(|(symbol, exponent)| (symbol, -exponent)),
        );
        (species.attribute("hasOnlySubstanceUnits") != Some("true")).then_some(unit)
    };
    let parameters = model
        .members("listOfParameters")
        .filter_map(|own| Some((own.attribute("id")?, named(model, own.attribute("units")?)?)));
    let species = model
        .members("listOfSpecies")
        .filter_map(|own| Some((own.attribute("id")?, concentration(own)?)));
    usual("time")
        .map(|unit| ("time", unit))
        .into_iter()
        .chain(parameters)
        .chain(species)
        .filter_map(|(name, unit)| Some((name.to_owned(), spelt(&unit)?)))
        .collect()
}
