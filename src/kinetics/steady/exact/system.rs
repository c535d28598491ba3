//! From a network's names to positions. Roots become unknowns.

use std::collections::BTreeMap;

use super::balances::Balances;
use crate::algebra::arith::{Integer, Rational, Sign};
use crate::algebra::poly::{Fraction, Polynomial};
use crate::control::{Error, Result, note};
use crate::kinetics::Network;
use crate::kinetics::network::Sparse;
use crate::symbolic::expression::{Atom, Expression, Function, Symbol, Variables};

/// Far beyond any measurement, and still short enough for exact algebra.
const CONSTANT_DIGITS: u32 = 30;

/// What becomes of the irrational constants.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Irrationals {
    /// A root becomes an unknown, and a transcendental number a parameter.
    Exact,
    /// With a note.
    Rounded,
}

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
}

/// `name^degree = base`, and `name >= 0`.
struct Root {
    name: Symbol,
    degree: u32,
    base: Expression,
}

struct Translator<'a> {
    network: &'a Network,
    irrationals: Irrationals,
    is_observing: bool,
    /// The species whose variables stand for their negatives.
    reflected: BTreeMap<Symbol, Expression>,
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
    fn new(
        network: &'a Network,
        quantities: &[Expression],
        irrationals: Irrationals,
        reflected: &[usize],
    ) -> Result<Self> {
        let reflected: BTreeMap<Symbol, Expression> = reflected
            .iter()
            .map(|&index| &network.species()[index])
            .map(|name| (name.clone(), -Expression::from(name.clone())))
            .collect();
        let mut translator = Self {
            network,
            irrationals,
            is_observing: false,
            powers: BTreeMap::new(),
            images: BTreeMap::new(),
            roots: Vec::new(),
            meanings: reflected.clone(),
            reflected,
        };
        let mut degrees = BTreeMap::new();
        network
            .rates()
            .iter()
            .chain(quantities)
            .for_each(|rate| collect_root_degrees(rate, &mut degrees));
        degrees.retain(|base, _| !translator.reflected.contains_key(base));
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
                return Ok(self
                    .power(name, 1)
                    .or_else(|| self.reflected.get(name).cloned()));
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
            return match (self.irrationals, atom) {
                (Irrationals::Rounded, _) => {
                    note(format!(
                        "irrational constants were rounded to {CONSTANT_DIGITS} digits"
                    ));
                    Ok(value.real_decimal(CONSTANT_DIGITS)?.to_rational().into())
                }
                (_, Atom::Radical { base, degree }) => self.root(value, base, *degree),
                _ if atom.is_algebraic() => Err(Error::unable(format!(
                    "the constant {} is no radical",
                    value.abridged()
                ))),
                _ => {
                    let (name, sign) = (
                        Symbol::fresh("constant"),
                        Expression::from(value.sign()?.map_or(1, |sign| sign as i64)),
                    );
                    self.meanings.insert(name.clone(), value * &sign);
                    Ok(Expression::from(name) * sign)
                }
            };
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
            // These two are only met in a Jacobian, which has no value on a seam.
            Atom::Application {
                function: Function::Case(comparison),
                arguments,
            } if self.is_observing => {
                let (test, yes, no) = (&arguments[0], &arguments[1], &arguments[2]);
                let [above, below] = [Sign::Positive, Sign::Negative]
                    .map(|sign| if comparison.holds(sign) { yes } else { no });
                self.translate(
                    &((above
                        + below
                        + (above - below)
                            * Expression::apply(Function::Sign, vec![test.clone()])?)
                        / Expression::from(2)),
                )
            }
            Atom::Application {
                function: Function::Sign,
                arguments,
            } if self.is_observing => self.translate(
                &Expression::apply(Function::Abs, arguments.to_vec())?.divide(&arguments[0])?,
            ),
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
    pub fn observing(network: &Network, quantities: &[Expression]) -> Result<Self> {
        Self::new(network, quantities, Irrationals::Rounded, &[])
    }

    /// The variables of the `reflected` species stand for their negatives.
    pub fn new(
        network: &Network,
        quantities: &[Expression],
        irrationals: Irrationals,
        reflected: &[usize],
    ) -> Result<Self> {
        let mut translator = Translator::new(network, quantities, irrationals, reflected)?;
        let mut translate = |values: &[Expression]| {
            values
                .iter()
                .map(|value| translator.translate(value))
                .collect::<Result<Vec<_>>>()
        };
        let laws = network.laws();
        let totals = translate(
            &laws
                .iter()
                .map(|law| crate::symbolic::written::expand(&law.amount))
                .collect::<Result<Vec<_>>>()?,
        )?;
        let (rates, volumes) = (translate(network.rates())?, translate(network.volumes())?);
        translator.is_observing = true;
        let quantities = quantities
            .iter()
            .map(|value| translator.translate(value))
            .collect::<Result<Vec<_>>>()?;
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
            let size = volume * Fraction::from(Polynomial::variable(species));
            if reflected.contains(&species) {
                -&size
            } else {
                size
            }
        };
        balances.fluxes.extend(volumes.iter().zip(0..).map(amount));
        for (law, total) in laws.iter().zip(fractions(&totals)?) {
            let amounts = law
                .weights
                .iter()
                .map(|(species, weight)| (first_amount + species, weight.clone()));
            balances.add_row(amounts.collect(), total);
        }

        for (root, unknown) in roots.iter().zip(volumes.len()..) {
            let base = variables.fraction(&root.base)?;
            balances
                .fluxes
                .push(Polynomial::term(Integer::ONE, &[(unknown, root.degree)]).into());
            balances.add_row(vec![(balances.fluxes.len() - 1, Rational::ONE)], base);
        }
        Ok(Self {
            network: network.clone(),
            balances,
            variables,
            volumes,
            observables,
            meanings,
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
}

impl Balances {
    /// Adds the equation that the combination of fluxes has this value.
    fn add_row(&mut self, mut row: Sparse, value: Fraction) {
        row.push((self.fluxes.len(), -Rational::ONE));
        self.fluxes.push(value);
        self.rows.push(row);
    }
}
