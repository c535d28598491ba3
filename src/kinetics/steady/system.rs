//! From a network's names to positions: irrational constants are rounded, and roots become unknowns.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use super::balances::Balances;
use crate::algebra::arith::{Integer, Rational};
use crate::algebra::poly::{Fraction, Polynomial};
use crate::control::{Error, Result, note};
use crate::kinetics::Network;
use crate::kinetics::network::Sparse;
use crate::symbolic::expression::{Atom, Expression, Function, Symbol, Variables};

/// Far beyond any measurement, and still short enough for exact algebra.
const CONSTANT_DIGITS: u32 = 30;

/// Partial derivatives, by species.
pub type Gradient = Vec<(usize, Fraction)>;

/// The unknowns are the species, then the roots in the rates. The first fluxes are the rates.
pub struct System {
    pub network: Network,
    pub balances: Balances,
    pub variables: Variables,
    pub volumes: Vec<Fraction>,
    /// Further quantities, in the same variables.
    pub observables: Vec<Fraction>,
    /// What the made-up names among the variables stand for.
    meanings: BTreeMap<Symbol, Expression>,
    /// Each root's degree and base.
    roots: Vec<(u32, Fraction)>,
    gradients: OnceLock<Vec<Gradient>>,
}

/// `name^degree = base`, and `name >= 0`.
struct Root {
    name: Symbol,
    degree: u32,
    base: Expression,
}

struct Translator<'a> {
    network: &'a Network,
    /// A name under roots is a power of one new name, which is given with that exponent.
    powers: BTreeMap<Symbol, (Symbol, u32)>,
    images: BTreeMap<Atom, Expression>,
    roots: Vec<Root>,
    meanings: BTreeMap<Symbol, Expression>,
}

/// Raises the exponent of each name to a multiple of the degrees of its roots.
fn collect_root_degrees(expression: &Expression, degrees: &mut BTreeMap<Symbol, Integer>) {
    for atom in expression.atoms() {
        if let Some((Atom::Symbol(name), degree)) = atom.as_free_radical() {
            let known = degrees.entry(name.clone()).or_insert(Integer::ONE);
            *known = known.lcm(&degree.into());
        }
        atom.parts()
            .iter()
            .for_each(|part| collect_root_degrees(part, degrees));
    }
}

impl<'a> Translator<'a> {
    fn new(network: &'a Network, quantities: &[Expression]) -> Result<Self> {
        let mut translator = Self {
            network,
            powers: BTreeMap::new(),
            images: BTreeMap::new(),
            roots: Vec::new(),
            meanings: BTreeMap::new(),
        };
        let mut degrees = BTreeMap::new();
        network
            .rates()
            .iter()
            .chain(quantities)
            .for_each(|rate| collect_root_degrees(rate, &mut degrees));
        for (base, degree) in degrees {
            let degree = degree
                .to_u64()
                .and_then(|degree| u16::try_from(degree).ok());
            let degree = u32::from(degree.ok_or_else(|| {
                Error::unable(format!(
                    "the powers of {base} have too many different denominators"
                ))
            })?);
            let (name, value) = (Symbol::fresh("root"), Expression::from(base.clone()));
            translator.meanings.insert(name.clone(), value.root(degree));
            if network.index_of(&base).is_some() {
                translator.roots.push(Root {
                    name: name.clone(),
                    degree,
                    base: value,
                });
            }
            translator.powers.insert(base, (name, degree));
        }
        Ok(translator)
    }

    fn translate(&mut self, expression: &Expression) -> Result<Expression> {
        expression.exact().map_atoms(&mut |atom| {
            if let Atom::Symbol(name) = atom {
                return Ok(self.power(name, 1));
            }
            if !self.images.contains_key(atom) {
                let image = self.image(atom)?;
                self.images.insert(atom.clone(), image);
            }
            Ok(self.images.get(atom).cloned())
        })
    }

    /// The root of this degree of a name that stands under roots.
    fn power(&self, name: &Symbol, degree: u32) -> Option<Expression> {
        let (root, multiple) = self.powers.get(name)?;
        Some(Expression::from(root.clone()).pow((multiple / degree).into()))
    }

    fn image(&mut self, atom: &Atom) -> Result<Expression> {
        let value = Expression::from(atom.clone());
        if let Some((Atom::Symbol(name), degree)) = atom.as_free_radical()
            && let Some(power) = self.power(name, degree)
        {
            return Ok(power);
        }
        if atom.is_constant() {
            if value.as_infinity().is_some() || value.sign().is_err() {
                return Err(Error::invalid(format!(
                    "the constant {} is not a real number",
                    value.abridged()
                )));
            }
            note(format!(
                "irrational constants were rounded to {CONSTANT_DIGITS} digits"
            ));
            return Ok(value.real_decimal(CONSTANT_DIGITS)?.to_rational().into());
        }
        let Some(species) = value
            .symbols()
            .into_iter()
            .find(|name| self.network.index_of(name).is_some())
        else {
            return Ok(value);
        };
        match atom {
            Atom::Radical { base, degree } => self.root(value, base, *degree),
            Atom::Application {
                function: Function::Abs,
                arguments,
            } => self.root(value, &arguments[0].pow(2), 2),
            Atom::Application {
                function: function @ (Function::Min | Function::Max),
                arguments,
            } => {
                let direction = Expression::from(if *function == Function::Max { 1 } else { -1 });
                let extreme =
                    arguments[1..]
                        .iter()
                        .try_fold(arguments[0].clone(), |known, next| {
                            let gap = Expression::apply(Function::Abs, vec![&known - next])?;
                            Ok::<_, Error>((known + next + gap * &direction) / Expression::from(2))
                        })?;
                self.translate(&extreme)
            }
            _ => Err(Error::unable(format!(
                "{} is not algebraic in the species {species}",
                value.abridged()
            ))),
        }
    }

    fn root(&mut self, meaning: Expression, base: &Expression, degree: u32) -> Result<Expression> {
        let (name, base) = (Symbol::fresh("root"), self.translate(base)?);
        self.meanings.insert(name.clone(), meaning);
        self.roots.push(Root {
            name: name.clone(),
            degree,
            base,
        });
        Ok(name.into())
    }
}

impl System {
    pub fn new(network: &Network) -> Result<Self> {
        Self::observing(network, &[])
    }

    pub fn observing(network: &Network, quantities: &[Expression]) -> Result<Self> {
        let mut translator = Translator::new(network, quantities)?;
        let mut translate = |values: &[Expression]| {
            values
                .iter()
                .map(|value| translator.translate(value))
                .collect::<Result<Vec<_>>>()
        };
        let laws = network.conservation_laws();
        let totals = translate(
            &laws
                .iter()
                .map(|law| network.total_amount(law))
                .collect::<Result<Vec<_>>>()?,
        )?;
        let (rates, volumes) = (translate(network.rates())?, translate(network.volumes())?);
        let quantities = translate(quantities)?;
        let Translator {
            roots, meanings, ..
        } = translator;
        let unknowns: Vec<&Symbol> = network
            .species()
            .iter()
            .chain(roots.iter().map(|root| &root.name))
            .collect();
        let values = rates
            .iter()
            .chain(&volumes)
            .chain(&totals)
            .chain(&quantities)
            .chain(roots.iter().map(|root| &root.base));
        let variables = Variables::of(unknowns.iter().copied(), values);
        let fractions = |values: &[Expression]| {
            values
                .iter()
                .map(|value| variables.fraction(value))
                .collect::<Result<Vec<_>>>()
        };
        let (volumes, observables) = (fractions(&volumes)?, fractions(&quantities)?);
        let mut balances = Balances {
            unknowns: unknowns.len(),
            fluxes: fractions(&rates)?,
            rows: network.balances(),
        };
        let first_amount = balances.fluxes.len();
        let amount = |(volume, species): (&Fraction, usize)| {
            volume * Fraction::from(Polynomial::variable(species))
        };
        balances.fluxes.extend(volumes.iter().zip(0..).map(amount));
        for (law, total) in laws.iter().zip(fractions(&totals)?) {
            let amounts = law
                .weights
                .iter()
                .map(|(species, weight)| (first_amount + species, weight.clone()));
            balances.add_row(amounts.collect(), total);
        }
        let mut bases = Vec::new();
        for (root, unknown) in roots.iter().zip(volumes.len()..) {
            let base = variables.fraction(&root.base)?;
            balances
                .fluxes
                .push(Polynomial::term(Integer::ONE, &[(unknown, root.degree)]).into());
            balances.add_row(
                vec![(balances.fluxes.len() - 1, Rational::ONE)],
                base.clone(),
            );
            bases.push((root.degree, base));
        }
        Ok(Self {
            network: network.clone(),
            balances,
            variables,
            volumes,
            observables,
            meanings,
            roots: bases,
            gradients: OnceLock::new(),
        })
    }

    pub fn species(&self) -> usize {
        self.volumes.len()
    }

    pub fn parameters(&self) -> usize {
        self.variables.len() - self.balances.unknowns
    }

    pub fn rates(&self) -> &[Fraction] {
        &self.balances.fluxes[..self.network.rates().len()]
    }

    /// The same value in the network's own names.
    pub fn restore(&self, value: &Expression) -> Result<Expression> {
        value.subs(&self.meanings)
    }

    /// The gradient of each rate.
    pub fn gradients(&self) -> &[Gradient] {
        self.gradients.get_or_init(|| {
            let mut of_roots: Vec<Gradient> = Vec::new();
            for ((degree, base), unknown) in self.roots.iter().zip(self.species()..) {
                let slope =
                    Fraction::from(Polynomial::term((*degree).into(), &[(unknown, degree - 1)]));
                let gradient = self
                    .gradient(base, &of_roots)
                    .into_iter()
                    .map(|(species, partial)| (species, partial / &slope));
                of_roots.push(gradient.collect());
            }
            self.rates()
                .iter()
                .map(|rate| self.gradient(rate, &of_roots))
                .collect()
        })
    }

    fn gradient(&self, value: &Fraction, of_roots: &[Gradient]) -> Gradient {
        let mut sums: BTreeMap<usize, Fraction> = BTreeMap::new();
        for unknown in super::variables_of(value)
            .into_iter()
            .filter(|&variable| variable < self.balances.unknowns)
        {
            let partial = value.derivative(unknown);
            match unknown.checked_sub(self.species()) {
                None => *sums.entry(unknown).or_default() += &partial,
                Some(root) => of_roots[root].iter().for_each(|(species, inner)| {
                    *sums.entry(*species).or_default() += &(&partial * inner)
                }),
            }
        }
        sums.into_iter().collect()
    }
}

impl Balances {
    /// Adds the equation that the combination of fluxes has this value.
    fn add_row(&mut self, mut row: Sparse, value: Fraction) {
        row.push((self.fluxes.len(), -Rational::ONE));
        self.fluxes.push(value);
        self.rows.push(row);
    }
}
