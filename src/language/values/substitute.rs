//! Substitution in any value: `subs`, and the following of later assignments.

use std::collections::BTreeMap;
use std::rc::Rc;

use crate::control::{Error, Result, checkpoint};
use crate::language::evaluation::stack;
use crate::language::{Formula, Table, Value};
use crate::symbolic::expression::{Expression, Symbol};

/// Replaces names all at once. Cheap to clone.
#[derive(Clone)]
pub struct Substitution(Rc<Rules>);

struct Rules {
    pairs: Vec<(Symbol, Expression)>,
    by_name: BTreeMap<Symbol, Expression>,
    /// Left sides that are not names, such as `x^2`; they go first, one after another.
    patterns: Vec<(Expression, Expression)>,
    origin: Origin,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Origin {
    Request,
    Assignments,
}

impl Substitution {
    pub fn new(pairs: Vec<(Symbol, Expression)>, patterns: Vec<(Expression, Expression)>) -> Self {
        Self::from_rules(pairs, patterns, Origin::Request)
    }

    pub fn of_assignments(pairs: Vec<(Symbol, Expression)>) -> Self {
        Self::from_rules(pairs, Vec::new(), Origin::Assignments)
    }

    fn from_rules(
        pairs: Vec<(Symbol, Expression)>,
        patterns: Vec<(Expression, Expression)>,
        origin: Origin,
    ) -> Self {
        let by_name = pairs.iter().cloned().collect();
        Self(Rc::new(Rules {
            pairs,
            by_name,
            patterns,
            origin,
        }))
    }

    pub fn pairs(&self) -> &[(Symbol, Expression)] {
        &self.0.pairs
    }

    /// The pairs, for a `target` in which nothing but names can be replaced.
    pub fn names_only(&self, target: &str) -> Result<&[(Symbol, Expression)]> {
        match self.0.patterns.first() {
            Some((old, _)) => Err(Error::invalid(format!(
                "only names can be replaced in {target}, and {} is none",
                old.abridged()
            ))),
            None => Ok(self.pairs()),
        }
    }

    pub fn apply(&self, expression: &Expression) -> Result<Expression> {
        let mut expression = expression.clone();
        for (old, new) in &self.0.patterns {
            expression = expression.replace(old, new)?;
        }
        expression.subs(&self.0.by_name)
    }

    fn restricted(&self, keep: impl Fn(&Symbol) -> bool) -> Self {
        let pairs = self
            .pairs()
            .iter()
            .filter(|pair| keep(&pair.0))
            .cloned()
            .collect();
        Self::from_rules(pairs, self.0.patterns.clone(), self.0.origin)
    }

    fn touches(&self, value: &Value) -> bool {
        !self.0.patterns.is_empty()
            || value.any_symbol(&mut |symbol| self.0.by_name.contains_key(symbol))
    }

    /// In a record, the names on the left of a point are labels, which assignments leave alone.
    fn in_field(&self, value: &Value) -> Result<Value> {
        match (value, value.as_equation()) {
            _ if self.0.origin == Origin::Request => value.substitute(self),
            (Value::List(items), _) => Ok(Value::list(
                items
                    .iter()
                    .map(|item| self.in_field(item))
                    .collect::<Result<Vec<_>>>()?,
            )),
            (_, Some((label, right))) if label.as_symbol().is_some() => {
                Ok(Value::equation(label.clone(), right.substitute(self)?))
            }
            _ => value.substitute(self),
        }
    }
}

impl Value {
    pub fn substitute(&self, substitution: &Substitution) -> Result<Self> {
        stack::guard();
        checkpoint();
        let one = |value: &Self| value.substitute(substitution);
        let all = |values: &[Self]| values.iter().map(one).collect::<Result<Vec<_>>>();
        Ok(match self {
            Self::Scalar(expression) => substitution.apply(expression)?.into(),
            Self::Sequence(items) => Self::sequence(all(items)?),
            Self::List(items) => Self::list(all(items)?),
            Self::Set(items) => Self::set(all(items)?),
            Self::Relation(relation) => Self::relation(
                one(&relation.left)?,
                relation.comparison,
                one(&relation.right)?,
            ),
            Self::Range(ends) => Self::range(one(&ends[0])?, one(&ends[1])?),
            Self::Formula(formula) => match &**formula {
                Formula::And(parts) => Self::and(all(parts)?),
                Formula::Or(parts) => Self::or(all(parts)?),
                Formula::Quantified(quantifier, bound, body) => {
                    let free = substitution.restricted(|name| {
                        !bound.contains(name) && body.any_symbol(&mut |other| other == name)
                    });
                    if let Some(captured) = bound
                        .iter()
                        .find(|name| free.pairs().iter().any(|pair| pair.1.depends_on(name)))
                    {
                        return Err(Error::invalid(format!(
                            "the substitution brings {captured} under a quantifier that binds it"
                        )));
                    }
                    Formula::Quantified(*quantifier, bound.clone(), body.substitute(&free)?).into()
                }
            },
            Self::Record(record) if substitution.touches(self) => {
                let substitution = substitution.clone();
                record
                    .map(move |value| substitution.in_field(value))?
                    .into()
            }
            Self::Table(table) if substitution.0.origin == Origin::Request => {
                let copy = Table::default();
                for (index, value) in table.entries() {
                    copy.insert(&index, one(&value)?);
                }
                copy.into()
            }
            Self::Object(object) => {
                // An object is not asked about an assignment to a name that is bound in it.
                let mut substitution = substitution.clone();
                if substitution.0.origin == Origin::Assignments {
                    let free = object.symbols();
                    substitution = substitution.restricted(|name| free.contains(name));
                    if substitution.pairs().is_empty() {
                        return Ok(self.clone());
                    }
                }
                match object.substitute(&substitution) {
                    Some(result) => result?,
                    None => match object.to_expression() {
                        Some(expression) if substitution.touches(self) => {
                            substitution.apply(&expression)?.into()
                        }
                        _ => self.clone(),
                    },
                }
            }
            _ => self.clone(),
        })
    }

    /// Whether `test` holds for one of the free names. Tables and procedures are not looked into.
    pub fn any_symbol(&self, test: &mut dyn FnMut(&Symbol) -> bool) -> bool {
        stack::guard();
        match self {
            Self::Scalar(expression) => expression.any_symbol(test),
            Self::Boolean(_) | Self::String(_) | Self::Table(_) | Self::Procedure(_) => false,
            Self::Record(record) => record.known().any(|value| value.any_symbol(test)),
            Self::Object(object) => object.symbols().iter().any(test),
            _ => {
                checkpoint();
                self.operands().iter().any(|value| value.any_symbol(test))
            }
        }
    }
}
