//! Entries of a Cantera file, each with the units that are in force where it stands.
//! Values are converted to metres, kilomoles, seconds, joules, pascals and kelvins.

use std::path::Path;
use std::rc::Rc;

use super::yaml::{Content, Node};
use crate::algebra::arith::Rational;
use crate::control::{Error, Result};
use crate::formats::infix::{self, Dialect};
use crate::formats::model::{Operator, Tree};
use crate::formats::text::{at_line, in_file};

const BASES: [&str; 7] = [
    "length",
    "quantity",
    "time",
    "energy",
    "pressure",
    "temperature",
    "mass",
];
const LENGTH: usize = 0;
const QUANTITY: usize = 1;
const TIME: usize = 2;
const ENERGY: usize = 3;
const PRESSURE: usize = 4;
const TEMPERATURE: usize = 5;
const MASS: usize = 6;

/// A base and its exponent.
type Exponent = (usize, i64);

const FORCE: &[Exponent] = &[(ENERGY, 1), (LENGTH, -1)];

/// Name, size and dimension.
const UNITS: &[(&str, &str, &[Exponent])] = &[
    ("micron", "1e-6", &[(LENGTH, 1)]),
    ("g", "1e-3", &[(MASS, 1)]),
    ("N", "1", FORCE),
    ("dyn", "1e-5", FORCE),
    ("m", "1", &[(LENGTH, 1)]),
    ("angstrom", "1e-10", &[(LENGTH, 1)]),
    ("Å", "1e-10", &[(LENGTH, 1)]),
    ("cc", "1e-6", &[(LENGTH, 3)]),
    ("l", "1e-3", &[(LENGTH, 3)]),
    ("L", "1e-3", &[(LENGTH, 3)]),
    ("liter", "1e-3", &[(LENGTH, 3)]),
    ("mol", "1e-3", &[(QUANTITY, 1)]),
    ("mole", "1e-3", &[(QUANTITY, 1)]),
    ("gmol", "1e-3", &[(QUANTITY, 1)]),
    ("kgmol", "1", &[(QUANTITY, 1)]),
    ("molec", "1/602214076000000000000000000", &[(QUANTITY, 1)]),
    ("s", "1", &[(TIME, 1)]),
    ("min", "60", &[(TIME, 1)]),
    ("hr", "3600", &[(TIME, 1)]),
    ("J", "1", &[(ENERGY, 1)]),
    ("cal", "4.184", &[(ENERGY, 1)]),
    ("erg", "1e-7", &[(ENERGY, 1)]),
    ("eV", "1.602176634e-19", &[(ENERGY, 1)]),
    ("Pa", "1", &[(PRESSURE, 1)]),
    ("atm", "101325", &[(PRESSURE, 1)]),
    ("bar", "1e5", &[(PRESSURE, 1)]),
    ("K", "1", &[(TEMPERATURE, 1)]),
];

const PREFIXES: &[(&str, i64)] = &[
    ("", 0),
    ("Y", 24),
    ("Z", 21),
    ("E", 18),
    ("P", 15),
    ("T", 12),
    ("G", 9),
    ("M", 6),
    ("k", 3),
    ("h", 2),
    ("d", -1),
    ("c", -2),
    ("m", -3),
    ("u", -6),
    ("n", -9),
    ("p", -12),
    ("f", -15),
    ("a", -18),
    ("z", -21),
    ("y", -24),
];

fn avogadro() -> Rational {
    Rational::from(602_214_076) * Rational::from(10).pow(18)
}

/// In joules per kilomole and kelvin.
pub fn gas_constant() -> Rational {
    avogadro() * Rational::from(1_380_649) * Rational::from(10).pow(-29)
}

/// The exponent of each base.
#[derive(Clone, Default, PartialEq)]
pub struct Dimension([Rational; 7]);

impl Dimension {
    fn of(exponents: &[Exponent]) -> Self {
        let mut dimension = Self::default();
        for &(base, exponent) in exponents {
            dimension.0[base] = exponent.into();
        }
        dimension
    }

    pub fn temperature() -> Self {
        Self::of(&[(TEMPERATURE, 1)])
    }

    pub fn pressure() -> Self {
        Self::of(&[(PRESSURE, 1)])
    }

    pub fn molar_energy() -> Self {
        Self::of(&[(ENERGY, 1), (QUANTITY, -1)])
    }

    pub fn molar_entropy() -> Self {
        Self::of(&[(ENERGY, 1), (QUANTITY, -1), (TEMPERATURE, -1)])
    }

    /// An amount per area or per volume.
    pub fn concentration(space: i64) -> Self {
        Self::of(&[(QUANTITY, 1), (LENGTH, -space)])
    }

    pub fn density() -> Self {
        Self::of(&[(MASS, 1), (LENGTH, -3)])
    }

    pub fn reciprocal(&self) -> Self {
        Self(self.0.each_ref().map(|exponent| -exponent))
    }

    /// Whether they agree once energy and pressure are written in mass, length and time.
    fn fits(&self, other: &Self) -> bool {
        let mut ratio = self.clone();
        ratio.multiply(other, &-Rational::ONE);
        for (base, length) in [(ENERGY, 2), (PRESSURE, -1)] {
            let exponent = std::mem::take(&mut ratio.0[base]);
            ratio.multiply(
                &Self::of(&[(MASS, 1), (LENGTH, length), (TIME, -2)]),
                &exponent,
            );
        }
        ratio == Self::default()
    }

    pub fn surface_rate() -> Self {
        Self::of(&[(QUANTITY, 1), (LENGTH, -2), (TIME, -1)])
    }

    pub fn multiply(&mut self, other: &Self, exponent: &Rational) {
        for (own, theirs) in self.0.iter_mut().zip(&other.0) {
            *own += &(theirs * exponent);
        }
    }
}

#[derive(Clone)]
struct Unit {
    size: Tree,
    dimension: Dimension,
}

impl Unit {
    /// A product such as `cm^3/mol/s`.
    fn parse(text: &str) -> Result<Self> {
        let unreadable = |_| Error::invalid(format!("cannot read the unit `{text}`"));
        let formula = infix::parse(
            &text.replace('³', "^3").replace('²', "^2"),
            0,
            Dialect::Plain,
        )
        .map_err(unreadable)?
        .formula;
        let mut dimension = Dimension::default();
        let size = Self::size(&formula, &Rational::ONE, &mut dimension)?;
        Ok(Self { size, dimension })
    }

    /// Of a power of the unit, which joins `dimension`.
    fn size(unit: &Tree, exponent: &Rational, dimension: &mut Dimension) -> Result<Tree> {
        let malformed = || Error::invalid("a unit is a product of powers of named units");
        match unit {
            Tree::Number(one) if one.is_one() => Ok(1.into()),
            Tree::Name(name) => {
                let found = PREFIXES.iter().find_map(|(prefix, decade)| {
                    let bare = name.strip_prefix(prefix)?;
                    Some((decade, UNITS.iter().find(|unit| unit.0 == bare)?))
                });
                let unknown = || Error::invalid(format!("unknown unit `{name}`"));
                let (&decade, &(_, size, exponents)) = found.ok_or_else(unknown)?;
                dimension.multiply(&Dimension::of(exponents), exponent);
                let size = size.parse::<Rational>()? * Rational::from(10).pow(decade);
                Ok(Tree::from(size).power(exponent.clone()))
            }
            Tree::Apply(Operator::Times, factors) => {
                let sizes = factors
                    .iter()
                    .map(|factor| Self::size(factor, exponent, dimension));
                Ok(Operator::Times.of(sizes.collect::<Result<Vec<_>>>()?))
            }
            Tree::Apply(Operator::Divide, parts) => Self::size(&parts[1], &-exponent, dimension),
            Tree::Apply(Operator::Power, parts) => {
                let own = parts[1].as_number().ok_or_else(malformed)?;
                Self::size(&parts[0], &(exponent * own), dimension)
            }
            _ => Err(malformed()),
        }
    }
}

/// The units of numbers that state none.
#[derive(Clone, Default)]
struct Defaults {
    sizes: [Option<Tree>; 7],
    activation_energy: Option<Unit>,
}

#[derive(Clone)]
pub struct Entry {
    node: Rc<Node>,
    defaults: Rc<Defaults>,
    /// The file, if it is an imported one.
    source: Option<Rc<Path>>,
}

impl Entry {
    pub fn root(node: Rc<Node>, source: Option<Rc<Path>>) -> Result<Self> {
        let defaults = Rc::default();
        Self {
            node,
            defaults,
            source,
        }
        .with_own_units()
    }

    fn inner(&self, node: &Rc<Node>) -> Self {
        Self {
            node: node.clone(),
            ..self.clone()
        }
    }

    pub fn with_own_units(mut self) -> Result<Self> {
        for (name, entry) in self.get("units").iter().flat_map(Self::pairs) {
            let base = BASES.iter().position(|base| *base == name);
            if base.is_none() && name != "activation-energy" {
                continue;
            }
            let unit = Unit::parse(entry.text()?).map_err(|error| entry.error(error))?;
            let defaults = Rc::make_mut(&mut self.defaults);
            match base {
                None => defaults.activation_energy = Some(unit),
                Some(base) if unit.dimension.fits(&Dimension::of(&[(base, 1)])) => {
                    defaults.sizes[base] = Some(unit.size);
                }
                Some(_) => return Err(entry.error(format!("this is no unit of {name}"))),
            }
        }
        Ok(self)
    }

    pub fn line(&self) -> usize {
        self.node.line
    }

    pub fn error(&self, cause: impl std::fmt::Display) -> Error {
        let error = at_line(self.line(), cause);
        match &self.source {
            Some(path) => in_file(path, error),
            None => error,
        }
    }

    pub fn get(&self, key: &str) -> Option<Self> {
        Some(self.inner(self.node.get(key)?))
    }

    pub fn required(&self, key: &str) -> Result<Self> {
        let entry = self.get(key);
        let entry = entry.ok_or_else(|| self.error(format!("the field `{key}` is missing")))?;
        entry.with_own_units()
    }

    pub fn pairs(&self) -> Vec<(String, Self)> {
        let pairs = self.node.pairs();
        pairs
            .map(|(key, value)| (key.to_owned(), self.inner(value)))
            .collect()
    }

    pub fn is_list(&self) -> bool {
        matches!(self.node.content, Content::Sequence(_))
    }

    /// An item that holds only units sets them for the items after it.
    pub fn items(&self) -> Result<Vec<Self>> {
        let Content::Sequence(nodes) = &self.node.content else {
            return Err(self.error("expected a list"));
        };
        let (mut context, mut items) = (self.clone(), Vec::new());
        for node in nodes {
            let item = context.inner(node).with_own_units()?;
            match node.get("units") {
                Some(_) if node.pairs().count() == 1 => context = item,
                _ => items.push(item),
            }
        }
        Ok(items)
    }

    pub fn as_text(&self) -> Option<&str> {
        self.node.text()
    }

    pub fn text(&self) -> Result<&str> {
        self.as_text()
            .ok_or_else(|| self.error("expected a word or a number"))
    }

    pub fn flag(&self, key: &str) -> Option<bool> {
        let word = self.get(key)?.as_text()?.to_lowercase();
        Some(matches!(&word[..], "true" | "yes" | "on"))
    }

    pub fn number(&self) -> Result<Rational> {
        self.text()?.parse().map_err(|error| self.error(error))
    }

    pub fn numbers(&self) -> Result<Vec<Rational>> {
        self.items()?.iter().map(Self::number).collect()
    }

    fn measured(&self) -> Result<(Tree, Option<Unit>)> {
        let text = self.text()?;
        let (number, unit) = text
            .split_once(' ')
            .map_or((text, None), |(n, u)| (n, Some(u)));
        let read = || {
            Ok((
                Tree::Number(number.parse()?),
                unit.map(Unit::parse).transpose()?,
            ))
        };
        read().map_err(|error: Error| self.error(error))
    }

    /// The quantity in a field, which is zero if it is left out.
    pub fn quantity_in(&self, key: &str, dimension: &Dimension) -> Result<Tree> {
        self.get(key)
            .map_or(Ok(0.into()), |entry| entry.quantity(dimension))
    }

    pub fn quantity(&self, dimension: &Dimension) -> Result<Tree> {
        match self.measured()? {
            (value, Some(unit)) if unit.dimension.fits(dimension) => Ok(value * unit.size),
            (_, Some(_)) => {
                Err(self.error(format!("the unit of `{}` does not fit here", self.text()?)))
            }
            (value, None) => {
                let sizes = self.defaults.sizes.iter().zip(&dimension.0);
                let factors = sizes.filter_map(|(size, n)| Some(size.clone()?.power(n.clone())));
                Ok(value * Operator::Times.of(factors))
            }
        }
    }

    /// It may be given per mole, per molecule, or divided by the gas constant.
    pub fn activation_energy(&self) -> Result<Tree> {
        let (value, unit) = self.measured()?;
        let Some(Unit { size, dimension }) = unit.or(self.defaults.activation_energy.clone())
        else {
            return self.quantity(&Dimension::molar_energy());
        };
        match dimension {
            _ if dimension.fits(&Dimension::molar_energy()) => Ok(value * size),
            _ if dimension.fits(&Dimension::temperature()) => Ok(value * size * gas_constant()),
            _ if dimension.fits(&Dimension::of(&[(ENERGY, 1)])) => Ok(value * size * avogadro()),
            _ => Err(self.error("the unit is none of activation energy")),
        }
    }
}
