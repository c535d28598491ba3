//! Applies an operation on scalars throughout a value.

use std::rc::Rc;

use crate::control::Result;
use crate::language::Value;
use crate::language::evaluation::stack;
use crate::symbolic::expression::Expression;

/// Shared, since a record keeps it for the fields that it has not computed yet.
type Image = Rc<dyn Fn(&Expression) -> Result<Expression>>;

impl Value {
    /// What holds no scalar stays as it is.
    pub fn map_scalars(
        &self,
        image: impl Fn(&Expression) -> Result<Expression> + 'static,
    ) -> Result<Self> {
        self.scalars_under(&(Rc::new(image) as Image))
    }

    fn scalars_under(&self, image: &Image) -> Result<Self> {
        stack::guard();
        if let Some(scalar) = self.to_expression() {
            return Ok(image(&scalar)?.into());
        }
        let parts = || {
            self.operands()
                .iter()
                .map(|part| part.scalars_under(image))
                .collect::<Result<Vec<_>>>()
        };
        let sides = || parts().map(|sides| (sides[0].clone(), sides[1].clone()));
        match self {
            Self::Sequence(_) => parts().map(Self::sequence),
            Self::List(_) => parts().map(Self::list),
            Self::Set(_) => parts().map(Self::set),
            Self::Relation(relation) => {
                sides().map(|(left, right)| Self::relation(left, relation.comparison, right))
            }
            Self::Range(_) => sides().map(|(low, high)| Self::range(low, high)),
            Self::Record(record) => {
                let image = image.clone();
                Ok(record.map(move |field| field.scalars_under(&image))?.into())
            }
            Self::Object(object) if object.operands().is_some() => object
                .with_operands(parts()?)
                .unwrap_or_else(|| Ok(self.clone())),
            _ => Ok(self.clone()),
        }
    }
}
