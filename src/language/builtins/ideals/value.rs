//! An ideal with names for its variables, as a value of the language.

use std::sync::Arc;

use crate::algebra::arith::{Comparison, Integer};
use crate::algebra::poly::{Fraction, Polynomial};
use crate::control::{Error, Result, abort};
use crate::geometry::groebner::{Basis, Order};
use crate::geometry::ideal::{Ideal, Space};
use crate::language::{Argument, Object, Operator, Outcome, Substitution, System, Value};
use crate::symbolic::expression::{Atom, Expression, Symbol, Variables};
use crate::symbolic::solving::{CoefficientField, Generators};

#[derive(Clone)]
pub struct NamedIdeal {
    /// The unknowns, the generators of the field of the coefficients, and the parameters. The generators are
    /// unknowns of the ideal too, which holds their relations.
    pub variables: Variables,
    pub ideal: Ideal,
}

impl NamedIdeal {
    pub fn new(
        generators: &[Expression],
        unknowns: &[Symbol],
        modulus: Option<Integer>,
    ) -> Result<Self> {
        let system = System {
            unknowns: unknowns.to_vec(),
            equations: generators.to_vec(),
            conditions: Vec::new(),
        };
        Self::of_system(&system, modulus)
    }

    /// Saturated by the inequations and the denominators.
    pub(super) fn of_system(system: &System, modulus: Option<Integer>) -> Result<Self> {
        let (mut named, nonzero) = Self::with_inequations(system, modulus)?;
        for polynomial in &nonzero {
            named.ideal = named.ideal.saturate(polynomial)?;
        }
        Ok(named)
    }

    /// The ideal of the equations, and the polynomials that must not vanish.
    pub(super) fn with_inequations(
        system: &System,
        modulus: Option<Integer>,
    ) -> Result<(Self, Vec<Polynomial>)> {
        let (system, (cleared, _)) = (
            &system.with_independent_coefficients()?,
            system.over_field(Generators::All)?,
        );
        let space = Space {
            modulus,
            ..Space::rational(cleared.unknowns)
        };
        let named = Self {
            variables: cleared.variables,
            ideal: Ideal::new(space, cleared.equations),
        };
        named.require_field()?;
        for equation in &system.equations {
            named.require_invertible(&named.variables.fraction(equation)?)?;
        }
        Ok((named, inequations(cleared.conditions)?))
    }

    /// There are no parameters or algebraic coefficients modulo a prime.
    pub(super) fn require_field(&self) -> Result<()> {
        match (
            &self.ideal.space().modulus,
            self.variables.atoms().get(self.unknowns().len()),
        ) {
            (Some(prime), Some(parameter)) => Err(Error::unable(format!(
                "an ideal modulo {prime} has no parameters: list {} among the unknowns",
                Expression::from(parameter.clone())
            ))),
            _ => Ok(()),
        }
    }

    fn require_invertible(&self, fraction: &Fraction) -> Result<()> {
        match &self.ideal.space().modulus {
            Some(prime) if fraction.denominator().content().modulo(prime).is_zero() => Err(
                Error::invalid(format!("a denominator is zero modulo {prime}")),
            ),
            _ => Ok(()),
        }
    }

    pub fn unknowns(&self) -> Vec<Symbol> {
        let positions = 0..self.ideal.space().unknowns;
        (positions.filter_map(|position| self.variables.symbol(position).cloned())).collect()
    }

    pub fn generators(&self) -> Vec<Expression> {
        self.elements(self.ideal.generators().to_vec())
    }

    /// Without the relations of the field.
    pub(super) fn elements(&self, mut polynomials: Vec<Polynomial>) -> Vec<Expression> {
        let (count, has_field) = (self.unknowns().len(), !self.field_generators().is_empty());
        polynomials.retain(|own| {
            !has_field
                || own.main_variable().is_none_or(|main| main < count)
                || self.variables.expression(own).vanishes() != Ok(true)
        });
        let mut elements = self.variables.expressions(polynomials);
        elements.retain(|own| !has_field || !own.is_zero());
        elements
    }

    pub(super) fn field_generators(&self) -> &[Atom] {
        &self.variables.atoms()[self.unknowns().len()..self.ideal.space().unknowns]
    }

    /// For the order tdeg.
    pub(super) fn basis(&self) -> Result<Arc<Basis>> {
        if self.field_generators().is_empty() {
            self.ideal.basis()
        } else {
            self.ideal
                .basis_in(Order::Blocks(vec![self.unknowns().len()]))
        }
    }

    /// One with the same standard monomials, and no generator of the field among its unknowns.
    pub(super) fn with_same_staircase(&self) -> Result<Ideal> {
        if self.field_generators().is_empty() {
            return Ok(self.ideal.clone());
        }
        let (count, basis) = (self.unknowns().len(), self.basis()?);
        let leads = basis
            .leads()
            .iter()
            .filter(|lead| lead[count..].iter().all(|exponent| *exponent == 0));
        Ok(Ideal::new(
            Space::rational(count),
            leads
                .map(|lead| Polynomial::from_terms([(lead[..count].to_vec(), Integer::ONE)]))
                .collect(),
        ))
    }

    /// The same over a field that holds the coefficients of these too, and with more unknowns after its own.
    pub(super) fn extended(&self, unknowns: &[Symbol], others: &[Expression]) -> Result<Self> {
        let own = self.variables.atoms()[self.unknowns().len()..]
            .iter()
            .cloned()
            .map(Expression::from);
        let field = CoefficientField::new(
            unknowns,
            &Vec::from_iter(own.chain(others.iter().cloned())),
            Generators::All,
        )?;
        if Atom::are_related(&Vec::from_iter(
            field.variables.atoms()[field.unknowns + field.generators..]
                .iter()
                .cloned(),
        )) {
            return Err(Error::unable(
                "the exponentials, logarithms or angles among the coefficients depend on one another: write them in terms of independent ones",
            ));
        }
        let positions = Vec::from_iter(
            self.variables
                .atoms()
                .iter()
                .filter_map(|atom| field.variables.position(atom)),
        );
        let generators = self
            .ideal
            .generators()
            .iter()
            .map(|own| own.rename(|variable| positions[variable]))
            .chain(field.relations);
        let named = Self {
            ideal: Ideal::new(
                self.ideal
                    .space()
                    .with_unknowns(field.unknowns + field.generators),
                generators.collect(),
            ),
            variables: field.variables,
        };
        named.require_field().map(|()| named)
    }

    /// Over a field that holds the coefficients of these.
    pub(super) fn admitting(self, others: &[Expression]) -> Result<Self> {
        let all = Variables::of(self.variables.atoms().iter().cloned(), others);
        if all.len() > self.variables.len() && all.has_relations() {
            self.extended(&self.unknowns(), others)
        } else {
            Ok(self)
        }
    }

    /// Another ideal in the same variables.
    pub(super) fn holding(&self, ideal: Ideal) -> Value {
        let variables = self.variables.clone();
        Value::object(Self { variables, ideal })
    }

    pub(super) fn list_of(&self, ideals: Vec<Ideal>) -> Value {
        Value::list(ideals.into_iter().map(|ideal| self.holding(ideal)))
    }

    /// A rational function of the unknowns; its other names become parameters.
    pub(super) fn fraction(&mut self, argument: &Argument) -> Outcome<Fraction> {
        let expression = argument.zero_form()?;
        self.variables.extend(&expression);
        argument.blame(self.variables.require_rational(self.ideal.space().unknowns))?;
        let fraction = argument.blame(self.variables.fraction(&expression))?;
        argument.blame(self.require_invertible(&fraction))?;
        Ok(fraction)
    }

    /// Likewise a polynomial, whose denominator is a unit.
    pub(super) fn element(&mut self, argument: &Argument) -> Outcome<Fraction> {
        let fraction = self.fraction(argument)?;
        match fraction.denominator().main_variable() {
            Some(variable) if variable < self.unknowns().len() => {
                Err(argument.expected("a polynomial in the unknowns of the ideal"))
            }
            _ => Ok(fraction),
        }
    }

    /// With a rational denominator inverted, if there is a modulus.
    pub(super) fn expression(&self, fraction: &Fraction) -> Expression {
        if let Some(prime) = &self.ideal.space().modulus
            && let Some(denominator) = fraction.denominator().as_constant()
            && let Some(inverse) = denominator.inverse_modulo(prime)
        {
            let residues = fraction.numerator().map(|c| (c * &inverse).modulo(prime));
            return self.variables.expression(&residues);
        }
        self.variables.quotient(fraction)
    }

    /// Both in the ring with the unknowns of either, those of `self` first.
    pub(super) fn joined(&self, other: &Self) -> Result<(Self, Ideal)> {
        let space = self.ideal.space();
        if space.modulus != other.ideal.space().modulus {
            return Err(Error::invalid("the two ideals are over different fields"));
        }
        let mut variables = Variables::new(self.unknowns().into_iter().chain(other.unknowns()));
        if !self.field_generators().is_empty() || !other.field_generators().is_empty() {
            let unknowns = Vec::from_iter(
                variables
                    .atoms()
                    .iter()
                    .filter_map(Atom::as_symbol)
                    .cloned(),
            );
            let coefficients = Vec::from_iter(
                [self, other]
                    .into_iter()
                    .flat_map(|own| &own.variables.atoms()[own.unknowns().len()..])
                    .cloned()
                    .map(Expression::from),
            );
            if let Some(clash) = unknowns
                .iter()
                .find(|name| coefficients.iter().any(|own| own.depends_on(name)))
            {
                return Err(Error::invalid(format!(
                    "{clash} is an unknown of one ideal and a parameter of the other"
                )));
            }
            return Ok((
                self.extended(&unknowns, &coefficients)?,
                other.extended(&unknowns, &coefficients)?.ideal,
            ));
        }
        let space = space.with_unknowns(variables.len());
        let mut embed = |named: &Self| {
            let atoms = named.variables.atoms().iter().cloned();
            let positions: Vec<usize> = atoms.map(|atom| variables.push(atom)).collect();
            let own = named.ideal.space().unknowns;
            let is_used = |v: usize| named.ideal.generators().iter().any(|p| p.contains(v));
            if let Some(clash) =
                (own..positions.len()).find(|v| positions[*v] < space.unknowns && is_used(*v))
            {
                return Err(Error::invalid(format!(
                    "{} is an unknown of one ideal and a parameter of the other",
                    Expression::from(named.variables.atoms()[clash].clone())
                )));
            }
            if own == space.unknowns && positions.iter().copied().eq(0..positions.len()) {
                return Ok(named.ideal.clone());
            }
            let renamed = (named.ideal.generators().iter()).map(|p| p.rename(|v| positions[v]));
            Ok(Ideal::new(space.clone(), renamed.collect()))
        };
        let (ideal, other) = (embed(self)?, embed(other)?);
        Ok((Self { variables, ideal }, other))
    }

    /// The ideal that polynomials generate in the same ring.
    pub(super) fn beside(&self, generators: &[Expression]) -> Result<Self> {
        let modulus = self.ideal.space().modulus.clone();
        Self::new(generators, &self.unknowns(), modulus)
    }

    fn combine(&self, operator: Operator, left: &Value, right: &Value) -> Option<Result<Value>> {
        let operation: fn(&Ideal, &Ideal) -> Result<Ideal> = match operator {
            Operator::Add => |a, b| Ok(a.sum(b)),
            Operator::Multiply => |a, b| Ok(a.product(b)),
            Operator::Intersect => Ideal::intersect,
            _ => return None,
        };
        let operand = |value: &Value| match value.downcast::<Self>() {
            Some(named) => Some(Ok(named.clone())),
            None => Some(self.beside(&[value.to_expression()?])),
        };
        let (left, right) = (operand(left)?, operand(right)?);
        Some(left.and_then(|left| {
            let (left, right) = left.joined(&right?)?;
            Ok(left.holding(operation(&left.ideal, &right)?))
        }))
    }

    /// An unknown that gets a name is renamed, and one that gets another value gives way to the
    /// unknowns that remain.
    fn substituted(&self, substitution: &Substitution) -> Result<Value> {
        let mut unknowns: Vec<Symbol> = Vec::new();
        for unknown in self.unknowns() {
            let image = substitution.apply(&unknown.into())?;
            unknowns.extend(image.as_symbol().filter(|s| !unknowns.contains(s)).cloned());
        }
        let generators = self
            .generators()
            .into_iter()
            .map(|p| substitution.apply(&p));
        let generators = generators.collect::<Result<Vec<_>>>()?;
        let modulus = self.ideal.space().modulus.clone();
        Ok(Value::object(Self::new(&generators, &unknowns, modulus)?))
    }
}

/// An error if an atom obeys an equation, which would be lost if it were taken as generic.
pub fn require_generic(variables: &Variables) -> Result<()> {
    match variables.atoms().iter().find(|atom| atom.is_algebraic()) {
        Some(atom) => Err(Error::unable(format!(
            "the coefficient {} is algebraic: make it an unknown with its own equation, or use solve or cover",
            Expression::from(atom.clone()).abridged()
        ))),
        None => Ok(()),
    }
}

/// An error if a condition is an inequality.
pub fn inequations(conditions: Vec<(Polynomial, Comparison)>) -> Result<Vec<Polynomial>> {
    let polynomial = |(polynomial, comparison)| match comparison {
        Comparison::NotEqual => Ok(polynomial),
        _ => Err(Error::invalid(
            "an inequality has no meaning over the complex numbers: only = and <> are allowed here",
        )),
    };
    conditions.into_iter().map(polynomial).collect()
}

impl Object for NamedIdeal {
    fn kind(&self) -> &'static str {
        "ideal"
    }

    fn source(&self) -> String {
        let (generators, unknowns) = (Value::list(self.generators()), Value::list(self.unknowns()));
        match &self.ideal.space().modulus {
            Some(prime) => format!("ideal({generators}, {unknowns}, modulus = {prime})"),
            None => format!("ideal({generators}, {unknowns})"),
        }
    }

    fn latex(&self) -> String {
        let generators = self
            .generators()
            .into_iter()
            .map(|p| Value::from(p).latex());
        let listed = generators.collect::<Vec<_>>().join(", ");
        format!("\\left\\langle {listed} \\right\\rangle")
    }

    fn equals(&self, other: &Value) -> bool {
        let joined = other.downcast::<Self>().map(|other| self.joined(other));
        let Some(Ok((left, right))) = joined else {
            return false;
        };
        (left.ideal.equals(&right)).unwrap_or_else(|error| abort(error))
    }

    fn as_system(&self) -> Option<(Vec<Expression>, Vec<Symbol>)> {
        // A bare system would be read over the rationals.
        (self.ideal.space().modulus.is_none()).then(|| (self.generators(), self.unknowns()))
    }

    fn operands(&self) -> Option<Vec<Value>> {
        Some(self.generators().into_iter().map(Value::from).collect())
    }

    fn operate(&self, operator: Operator, left: &Value, right: &Value) -> Option<Result<Value>> {
        if operator != Operator::Power {
            return self.combine(operator, left, right);
        }
        left.downcast::<Self>()?;
        Some(match right.as_integer().and_then(Integer::to_u64) {
            Some(exponent) => Ok(self.holding(self.ideal.power(exponent))),
            None => Err(Error::invalid(
                "the exponent of an ideal must be a nonnegative integer",
            )),
        })
    }

    fn symbols(&self) -> Vec<Symbol> {
        let parameters = &self.variables.atoms()[self.unknowns().len()..];
        let symbols = parameters
            .iter()
            .map(|a| Expression::from(a.clone()).symbols());
        symbols.flatten().collect()
    }

    fn substitute(&self, substitution: &Substitution) -> Option<Result<Value>> {
        Some(self.substituted(substitution))
    }
}
