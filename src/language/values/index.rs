//! Reading and replacing the parts of a value: `L[2]`, `L[2..3]`, `T[key]`, `x[1]`, `r.name`.

use std::ops::Range;

use crate::control::{Error, Result};
use crate::language::help::suggest;
use crate::language::{Fault, Outcome, Value};
use crate::symbolic::expression::Symbol;

/// An index from 1, or from -1 at the end, as an offset that may be out of range.
fn offset(index: &Value, length: usize) -> Result<i128> {
    let Some(integer) = index.as_integer() else {
        return Err(Error::invalid(format!(
            "an index must be an integer, but got {}",
            index.described()
        )));
    };
    let index = integer.to_i64().map_or(i128::MAX, i128::from);
    Ok(if index < 0 {
        index + length as i128
    } else {
        index - 1
    })
}

fn out_of_range(index: &Value, length: usize) -> Error {
    let extent = match length {
        0 => "there are no items".into(),
        _ => format!("the items are numbered 1 to {length}"),
    };
    Error::invalid(format!(
        "the index {} is out of range: {extent}",
        index.brief()
    ))
}

pub fn position(index: &Value, length: usize) -> Result<usize> {
    let offset = usize::try_from(offset(index, length)?).ok();
    offset
        .filter(|offset| *offset < length)
        .ok_or_else(|| out_of_range(index, length))
}

pub fn slice(index: &Value, ends: &[Value; 2], length: usize) -> Result<Range<usize>> {
    let (start, end) = (
        offset(&ends[0], length)?,
        offset(&ends[1], length)?.saturating_add(1),
    );
    if start < 0 || start > end || end > length as i128 {
        return Err(out_of_range(index, length));
    }
    Ok(start as usize..end as usize)
}

pub fn indexed(symbol: &Symbol, indices: &[Value]) -> Result<Symbol> {
    let mut all = symbol.indices().to_vec();
    for index in indices {
        let cause = || {
            format!(
                "`{symbol}` has no value, and a name cannot be indexed by {}",
                index.described()
            )
        };
        all.push(
            index
                .to_expression()
                .ok_or_else(|| Error::invalid(cause()))?,
        );
    }
    Ok(symbol.indexed(all))
}

impl Value {
    pub fn index(&self, indices: &[Self]) -> Result<Self> {
        let Some((first, rest)) = indices.split_first() else {
            return Ok(self
                .members()
                .map_or_else(|| self.clone(), |members| Self::sequence(members.to_vec())));
        };
        let part = match (self, first) {
            (Self::Sequence(items) | Self::List(items) | Self::Set(items), Self::Range(ends)) => {
                let part = items[slice(first, ends, items.len())?].to_vec();
                match self {
                    Self::List(_) => Self::List(part.into()),
                    Self::Set(_) => Self::Set(part.into()),
                    _ => Self::sequence(part),
                }
            }
            (Self::Sequence(items) | Self::List(items) | Self::Set(items), _) => {
                items[position(first, items.len())?].clone()
            }
            (Self::String(text), _) => {
                let characters: Vec<char> = text.chars().collect();
                let range = match first {
                    Self::Range(ends) => slice(first, ends, characters.len())?,
                    _ => position(first, characters.len()).map(|start| start..start + 1)?,
                };
                String::from_iter(&characters[range]).into()
            }
            _ => return self.index_whole(indices),
        };
        if rest.is_empty() {
            Ok(part)
        } else {
            part.index(rest)
        }
    }

    /// For the kinds that take all their indices together.
    fn index_whole(&self, indices: &[Self]) -> Result<Self> {
        let result = match self {
            Self::Table(table) => {
                let key = Self::sequence(indices.to_vec());
                let unassigned = || Some(indexed(table.name.get()?, indices).ok()?.into());
                let missing =
                    || Error::invalid(format!("the table has no entry for {}", key.brief()));
                Some(table.get(&key).or_else(unassigned).ok_or_else(missing))
            }
            Self::Object(object) => object.index(indices),
            _ => self
                .as_symbol()
                .map(|symbol| indexed(symbol, indices).map(Self::from)),
        };
        result.unwrap_or_else(|| Err(Error::invalid(format!("cannot index {}", self.described()))))
    }

    pub fn field_names(&self) -> Vec<&str> {
        match self {
            Self::Record(record) => record.names().collect(),
            Self::Object(object) => object.field_names(),
            _ => Vec::new(),
        }
    }

    pub fn field(&self, name: &str) -> Outcome<Self> {
        let found = match self {
            Self::Record(record) => record.get(name),
            Self::Object(object) => object.field(name),
            _ => None,
        };
        if let Some(found) = found {
            return Ok(found?);
        }
        let names = self.field_names();
        if names.is_empty() {
            let of_records =
                matches!(self, Self::List(items) if matches!(items.first(), Some(Self::Record(_))));
            let hint = of_records.then(|| format!("take one item first, as in `[1].{name}`"));
            return Err(Fault::new(format!(
                "`.{name}` needs a record, but got {}",
                self.described()
            ))
            .with_hint(hint));
        }
        let hint = suggest::near_miss(name, names.iter().copied())
            .unwrap_or_else(|| format!("its fields are {}", names.join(", ")));
        Err(Fault::new(format!("the {} has no field `{name}`", self.kind())).with_hint(hint))
    }
}
