//! Records: named fields, and a way to present them to a reader.

use std::cell::OnceCell;
use std::rc::Rc;

use crate::control::{Result, abort};
use crate::language::Value;

#[derive(Clone, Default)]
pub struct Record {
    fields: Vec<(Rc<str>, Field)>,
    pub description: Option<String>,
    /// Headings and cells, for a list of records shown as a table.
    pub row: Vec<(String, String)>,
}

#[derive(Clone)]
enum Field {
    Known(Value),
    Deferred(Rc<Deferred>),
}

struct Deferred {
    compute: Box<dyn Fn() -> Result<Value>>,
    value: OnceCell<Value>,
    /// Whether it is left out where all fields are shown, saved or compared, since it may take very long.
    is_optional: bool,
}

impl Field {
    fn value(&self) -> Result<Value> {
        match self {
            Self::Known(value) => Ok(value.clone()),
            Self::Deferred(deferred) => match deferred.value.get() {
                Some(value) => Ok(value.clone()),
                None => {
                    (deferred.compute)().map(|value| deferred.value.get_or_init(|| value).clone())
                }
            },
        }
    }
}

impl Record {
    pub fn new() -> Self {
        Self::default()
    }

    fn with_field(mut self, name: &str, field: Field) -> Self {
        match self.fields.iter_mut().find(|entry| &*entry.0 == name) {
            Some(entry) => entry.1 = field,
            None => self.fields.push((name.into(), field)),
        }
        self
    }

    pub fn with(self, name: &str, value: impl Into<Value>) -> Self {
        self.with_field(name, Field::Known(value.into()))
    }

    /// A field that is computed when it is first used.
    pub fn with_lazy(self, name: &str, compute: impl Fn() -> Result<Value> + 'static) -> Self {
        self.with_deferred(name, Box::new(compute), false)
    }

    /// One that is computed only when it is asked for by name.
    pub fn with_optional(self, name: &str, compute: impl Fn() -> Result<Value> + 'static) -> Self {
        self.with_deferred(name, Box::new(compute), true)
    }

    fn with_deferred(
        self,
        name: &str,
        compute: Box<dyn Fn() -> Result<Value>>,
        is_optional: bool,
    ) -> Self {
        self.with_field(
            name,
            Field::Deferred(Rc::new(Deferred {
                compute,
                value: OnceCell::new(),
                is_optional,
            })),
        )
    }

    /// Gives the text that a terminal shows in place of the fields.
    pub fn described(self, description: impl Into<String>) -> Self {
        Self {
            description: Some(description.into()),
            ..self
        }
    }

    /// Gives the headings and cells of its row, for when a terminal shows a list of such records.
    pub fn in_row(self, row: Vec<(String, String)>) -> Self {
        Self { row, ..self }
    }

    /// The fields alone, since a presentation would not be true of a changed copy.
    pub fn bare(&self) -> Self {
        Self {
            fields: self.fields.clone(),
            ..Self::default()
        }
    }

    pub fn description(&self) -> Option<&str> {
        self.description.as_deref()
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.fields.iter().map(|entry| &*entry.0)
    }

    pub fn get(&self, name: &str) -> Option<Result<Value>> {
        Some(
            self.fields
                .iter()
                .find(|entry| &*entry.0 == name)?
                .1
                .value(),
        )
    }

    /// Every field, computing those that are not yet known.
    pub fn fields(&self) -> impl Iterator<Item = (&str, Value)> {
        self.fields
            .iter()
            .filter(|entry| !matches!(&entry.1, Field::Deferred(deferred) if deferred.is_optional))
            .map(|(name, field)| (&**name, field.value().unwrap_or_else(|error| abort(error))))
    }

    /// The values that need no computing.
    pub fn known(&self) -> impl Iterator<Item = &Value> {
        self.fields.iter().filter_map(|entry| match &entry.1 {
            Field::Known(value) => Some(value),
            Field::Deferred(_) => None,
        })
    }

    pub fn map(&self, change: impl Fn(&Value) -> Result<Value> + Clone + 'static) -> Result<Self> {
        self.fields
            .iter()
            .try_fold(Self::new(), |record, (name, field)| match field {
                Field::Known(value) => Ok(record.with(name, change(value)?)),
                Field::Deferred(deferred) => {
                    let (field, change) = (field.clone(), change.clone());
                    Ok(record.with_deferred(
                        name,
                        Box::new(move || change(&field.value()?)),
                        deferred.is_optional,
                    ))
                }
            })
    }

    pub fn equals(&self, other: &Self) -> bool {
        let agrees = |(name, value): (&str, Value)| {
            other
                .get(name)
                .is_some_and(|theirs| value.equals(&theirs.unwrap_or_else(|error| abort(error))))
        };
        self.fields.len() == other.fields.len() && self.fields().all(agrees)
    }
}
