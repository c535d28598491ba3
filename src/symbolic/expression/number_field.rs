//! The number field that the coefficients of some expressions generate, as `Q(gamma)`.
//!
//! Their irrational parts are joined one at a time into a primitive element: Trager, "Algebraic factoring and
//! rational function integration". The coefficients may lie in a subfield, as the square of a
//! `RootOf` may, and linear algebra on the powers of a combination of them finds it.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use super::{Atom, Expression, Variables};
use crate::algebra::arith::{Integer, Rational, Rationals, Ring};
use crate::algebra::factor;
use crate::algebra::linalg::Incremental;
use crate::algebra::poly::{
    Monomial, Polynomial, PolynomialRing, SimpleExtension, Univariate, UnivariateRing,
};
use crate::algebra::roots::Algebraic;
use crate::control::{Error, Result, checkpoint};

type Extension = SimpleExtension<Rationals>;
type Number = Univariate<Rational>;

fn extension_by(value: &Algebraic) -> Extension {
    let minimal = value.minimal_polynomial();
    SimpleExtension::new(Rationals, &minimal.map(|value| value.clone().into()))
}

fn constant(value: &Rational) -> Number {
    Univariate::constant(value.clone())
}

fn outside(number: &Expression) -> Error {
    Error::invalid(format!("{} is not in the field here", number.abridged()))
}

/// A term of a constant. Its roots of integers stay together, since `sqrt(30030)` needs a field of
/// degree 2 and its six atoms one of degree 64.
struct RadicalTerm {
    coefficient: Integer,
    radical: Expression,
    others: Vec<(Expression, u32)>,
}

/// Those of the numerator, and of the denominator.
fn pieces(number: &Expression) -> [Vec<RadicalTerm>; 2] {
    let is_plain = |atom: &Atom| match atom {
        Atom::Radical { base, .. } => {
            base.as_integer().is_some_and(Integer::is_positive) || *atom == Atom::imaginary_unit()
        }
        _ => false,
    };
    let fraction = number.over(number.atoms());
    [fraction.numerator(), fraction.denominator()].map(|part| {
        let piece = |(monomial, coefficient): (Monomial, &Integer)| {
            let powers = monomial
                .powers()
                .map(|power| (&number.atoms()[power.0], power.1));
            let (plain, others): (Vec<_>, Vec<_>) = powers.partition(|power| is_plain(power.0));
            let plain = plain
                .into_iter()
                .map(|power| Expression::from(power.0.clone()).pow(power.1.into()));
            RadicalTerm {
                coefficient: coefficient.clone(),
                radical: Expression::product(plain),
                others: others
                    .into_iter()
                    .map(|power| (power.0.clone().into(), power.1))
                    .collect(),
            }
        };
        part.terms().map(piece).collect()
    })
}

/// A rational times some of the adjoined numbers, by their positions.
#[derive(Clone)]
struct Recipe {
    scale: Rational,
    factors: Vec<usize>,
}

/// The field of all the pieces.
struct Ambient {
    primitive: Algebraic,
    field: Extension,
    images: Vec<Number>,
    /// Every product of the adjoined radicals, without its rational factor.
    radicals: BTreeMap<Expression, Recipe>,
    others: BTreeMap<Expression, usize>,
}

impl Ambient {
    fn new() -> Self {
        let one = Recipe {
            scale: Rational::ONE,
            factors: Vec::new(),
        };
        Self {
            primitive: Algebraic::default(),
            field: extension_by(&Algebraic::default()),
            images: Vec::new(),
            radicals: [(Expression::one(), one)].into(),
            others: BTreeMap::new(),
        }
    }

    fn include(&mut self, piece: &RadicalTerm) -> Result<()> {
        for (atom, _) in &piece.others {
            if !self.others.contains_key(atom) {
                self.others.insert(atom.clone(), self.images.len());
                self.adjoin(atom)?;
            }
        }
        if self.radicals.contains_key(&piece.radical) {
            return Ok(());
        }
        let mut pending: Vec<_> = self.radicals.clone().into_iter().collect();
        while let Some((known, mut recipe)) = pending.pop() {
            checkpoint();
            let product = known * &piece.radical;
            let content = product.content();
            if let Entry::Vacant(slot) = self
                .radicals
                .entry(product / Expression::from(content.clone()))
            {
                recipe.scale = recipe.scale / content;
                recipe.factors.push(self.images.len());
                pending.push((slot.key().clone(), recipe.clone()));
                slot.insert(recipe);
            }
        }
        self.adjoin(&piece.radical)
    }

    fn adjoin(&mut self, number: &Expression) -> Result<()> {
        let value = number.to_algebraic()?;
        for weight in 1.. {
            checkpoint();
            let primitive = &self.primitive + &value * Algebraic::from(weight);
            let field = extension_by(&primitive);
            let weight = constant(&weight.into());
            // The new number is the common root of its own equation and of the old generator's.
            let old = Univariate::new(vec![field.generator(), field.neg(&weight)]);
            let shifted =
                UnivariateRing(field.clone()).compose(&self.field.modulus().map(constant), &old);
            let own = extension_by(&value).modulus().map(constant);
            let common = factor::number_field::gcd_univariate(&field, &own, &shifted);
            if let [negated, _] = common.coefficients() {
                let image = field.neg(negated);
                let old = field.sub(&field.generator(), &field.mul(&weight, &image));
                for known in &mut self.images {
                    *known = UnivariateRing(field.clone()).evaluate(&known.map(constant), &old);
                }
                self.images.push(image);

                (self.primitive, self.field) = (primitive, field);
                break;
            }
        }
        Ok(())
    }

    fn image(&self, piece: &RadicalTerm) -> Option<Number> {
        let Recipe { scale, factors } = self.radicals.get(&piece.radical)?;
        let mut image = constant(&(scale * Rational::from(piece.coefficient.clone())));
        for factor in factors {
            image = self.field.mul(&image, &self.images[*factor]);
        }
        for (atom, exponent) in &piece.others {
            let power = self
                .field
                .pow(&self.images[*self.others.get(atom)?], (*exponent).into());
            image = self.field.mul(&image, &power);
        }
        Some(image)
    }

    fn element(&self, number: &Expression) -> Result<Number> {
        let [top, bottom] = pieces(number).map(|part| {
            (part.iter()).try_fold(Number::zero(), |sum, piece| {
                Some(self.field.add(&sum, &self.image(piece)?))
            })
        });
        let (top, bottom) = top.zip(bottom).ok_or_else(|| outside(number))?;
        self.field
            .divide(&top, &bottom)
            .ok_or_else(Error::division_by_zero)
    }

    fn vector(&self, element: &Number) -> Vec<Rational> {
        (0..self.field.degree())
            .map(|k| element.coefficient(k))
            .collect()
    }
}

/// The subfield that one element generates, with its powers as a basis.
struct Subfield {
    generator: Number,
    powers: Incremental<Rationals>,
    minimal: Number,
}

impl Subfield {
    fn new(ambient: &Ambient, generator: Number) -> Self {
        let (mut powers, mut power) = (Incremental::new(Rationals), ambient.field.one());
        loop {
            checkpoint();
            if let Some(relation) = powers.insert(ambient.vector(&power)) {
                let minimal = relation
                    .iter()
                    .map(|value| -value)
                    .chain([Rational::ONE])
                    .collect();
                return Self {
                    generator,
                    powers,
                    minimal,
                };
            }
            power = ambient.field.mul(&power, &generator);
        }
    }

    fn coordinates(&self, ambient: &Ambient, element: &Number) -> Option<Number> {
        self.powers
            .clone()
            .insert(ambient.vector(element))
            .map(Univariate::new)
    }
}

pub struct NumberField {
    ambient: Ambient,
    subfield: Subfield,
    generator: Expression,
    field: Extension,
}

impl Expression {
    /// The numerator's monomials in the atoms that are not algebraic numbers, each with its
    /// coefficient; a constant denominator is shared out among these.
    fn number_coefficients(&self) -> Vec<(Vec<(usize, u32)>, Self)> {
        let Some(quotient) = self.quotient() else {
            return vec![(Vec::new(), self.exact())];
        };
        let is_other: Vec<bool> = quotient
            .atoms
            .iter()
            .map(|atom| !atom.is_algebraic_number())
            .collect();
        let [top, bottom] = quotient.parts();
        let is_shared = !bottom
            .variables()
            .iter()
            .any(|variable| is_other[*variable]);
        let groups = top.collect_by(|variable| is_other[variable]).into_iter();
        groups
            .map(|(powers, coefficient)| match is_shared {
                true => (powers, quotient.share(coefficient)),
                false => (powers, quotient.expression(&coefficient)),
            })
            .collect()
    }
}

impl NumberField {
    pub fn of(expressions: &[Expression]) -> Result<Self> {
        let denominators: Vec<Expression> = (expressions.iter().map(Expression::denominator))
            .filter(|denominator| !denominator.is_algebraic_number())
            .collect();
        let parts = expressions.iter().chain(&denominators);
        let numbers: Vec<Expression> = parts
            .flat_map(Expression::number_coefficients)
            .map(|term| term.1)
            .collect();
        let mut ambient = Ambient::new();
        for piece in numbers.iter().flat_map(pieces).flatten() {
            ambient.include(&piece)?;
        }
        let mut subfield = Subfield::new(&ambient, Number::zero());
        let mut generator = Expression::zero();
        for number in numbers {
            if subfield.minimal.length() > ambient.field.degree() {
                break;
            }
            let element = ambient.element(&number)?;
            let (old, mut weight) = (subfield.generator.clone(), 0);
            while subfield.coordinates(&ambient, &element).is_none() {
                weight += 1;
                let step = ambient.field.mul(&element, &constant(&weight.into()));
                subfield = Subfield::new(&ambient, ambient.field.add(&old, &step));
            }
            generator += &(number * Expression::from(weight));
        }
        let field = SimpleExtension::new(Rationals, &subfield.minimal);
        Ok(Self {
            ambient,
            subfield,
            generator,
            field,
        })
    }

    pub fn field(&self) -> &Extension {
        &self.field
    }

    pub fn element(&self, number: &Expression) -> Result<Number> {
        let element = self.ambient.element(number)?;
        (self.subfield.coordinates(&self.ambient, &element)).ok_or_else(|| outside(number))
    }

    pub fn number(&self, element: &Number) -> Expression {
        let coefficients = element.map(|value| Expression::from(value.clone()));
        Expression::from_coefficients(coefficients.coefficients(), &self.generator)
    }

    /// A polynomial over the field, in its other atoms, which are appended to `variables` if they are
    /// new. Of a fraction in those atoms, the numerator.
    pub fn polynomial(
        &self,
        value: &Expression,
        variables: &mut Variables,
    ) -> Result<Polynomial<Number>> {
        let others = value
            .atoms()
            .iter()
            .map(|atom| match atom.is_algebraic_number() {
                true => 0,
                false => variables.push(atom.clone()),
            });
        let positions: Vec<usize> = others.collect();
        let terms = value
            .number_coefficients()
            .into_iter()
            .map(|(powers, number)| {
                let powers: Vec<_> = powers
                    .iter()
                    .map(|power| (positions[power.0], power.1))
                    .collect();
                Ok(Polynomial::term(self.element(&number)?, &powers))
            });
        Ok(PolynomialRing(self.field.clone()).sum(terms.collect::<Result<_>>()?))
    }

    pub fn expression(&self, polynomial: &Polynomial<Number>, variables: &Variables) -> Expression {
        Expression::sum(polynomial.terms().map(|(monomial, coefficient)| {
            let powers: Vec<(usize, u32)> = monomial.powers().collect();
            self.number(coefficient)
                * variables.expression(&Polynomial::term(Integer::ONE, &powers))
        }))
    }
}
