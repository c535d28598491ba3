//! What `elim solve` found, as JSON and as text.

use serde_json::{Map, Value as Json, json};

use crate::algebra::arith::Integer;
use crate::algebra::arith::real::Decimal;
use crate::formats::system::System;
use crate::frontend::output;
use crate::language::counted;
use crate::language::printing::layout::{Alignment, aligned, fits};

/// The coordinates of each point, as text.
pub type Points = Vec<Vec<String>>;

pub enum Answer {
    Finite(Finite),
    Infinite(Vec<Component>),
}

pub struct Finite {
    /// The number of solutions with multiplicity.
    pub degree: usize,
    pub distinct: usize,
    /// The real solutions, or those in the prime field.
    pub listed: Points,
    pub nonreal: Option<Points>,
}

pub struct Component {
    pub dimension: usize,
    pub degree: Integer,
    pub generators: Vec<String>,
}

impl Answer {
    pub fn json(&self, system: &System) -> Json {
        let mut object = json!({"variables": system.variables});
        if let Some(prime) = &system.modulus {
            object["characteristic"] = prime.to_string().into();
        }
        match self {
            Self::Finite(finite) => finite.describe(&mut object, system),
            Self::Infinite(components) => {
                let dimensions = components.iter().map(|component| component.dimension);
                object["dimension"] = dimensions.max().into();
                object["components"] = components.iter().map(Component::json).collect();
            }
        }
        object
    }

    pub fn text(&self, system: &System) -> String {
        let paragraphs = match self {
            Self::Finite(finite) => finite.paragraphs(system),
            Self::Infinite(components) => {
                let count = counted(components.len(), "irreducible component");
                let texts = components
                    .iter()
                    .zip(1..)
                    .map(|(component, number)| component.text(number));
                [format!("Infinitely many solutions, in {count}.")]
                    .into_iter()
                    .chain(texts)
                    .collect()
            }
        };
        paragraphs.join("\n\n")
    }
}

impl Finite {
    fn describe(&self, object: &mut Json, system: &System) {
        let named = |point: &Vec<String>| -> Map<String, Json> {
            let values = point.iter().cloned().map(Json::from);
            system.variables.iter().cloned().zip(values).collect()
        };
        let [distinct, listed] = match system.modulus {
            Some(_) => ["distinct", "rational"],
            None => ["complex", "real"],
        };
        object["dimension"] = if self.degree == 0 { -1 } else { 0 }.into();
        object["degree"] = self.degree.into();
        object[distinct] = self.distinct.into();
        object[listed] = self.listed.iter().map(named).collect();
        if let Some(points) = &self.nonreal {
            object["nonreal"] = points.iter().map(named).collect();
        }
    }

    fn paragraphs(&self, system: &System) -> Vec<String> {
        if self.degree == 0 {
            return vec!["No solution.".into()];
        }
        let (kind, closure, listed) = match &system.modulus {
            Some(prime) => (
                "solution",
                " over the algebraic closure",
                format!("in GF({prime})"),
            ),
            None => ("complex solution", "", "real".into()),
        };
        let mut heading = counted(self.distinct, kind) + closure;
        if self.degree > self.distinct {
            heading += &format!(" ({} with multiplicity)", self.degree);
        }
        heading += &format!(", {} {listed}.", self.listed.len());
        let lists = [&self.listed].into_iter().chain(&self.nonreal);
        let tables = lists
            .filter(|points| !points.is_empty())
            .map(|points| table(&system.variables, points));
        [heading].into_iter().chain(tables).collect()
    }
}

/// A row for each point, or a column for each if only that fits.
fn table(names: &[String], points: &Points) -> String {
    let rows = [&[names.to_vec()], &points[..]].concat();
    let column = |variable: usize| rows.iter().map(|row| row[variable].clone()).collect();
    let columns: Points = (0..names.len()).map(column).collect();
    let [by_rows, by_columns] = [rows, columns].map(|cells| aligned(&cells, Alignment::Right));
    let is_turned = !fits(&by_rows, output::width()) && fits(&by_columns, output::width());
    if is_turned { by_columns } else { by_rows }.join("\n")
}

impl Component {
    fn json(&self) -> Json {
        let degree = self
            .degree
            .to_u64()
            .map_or_else(|| self.degree.to_string().into(), Json::from);
        json!({"dimension": self.dimension, "degree": degree, "generators": self.generators})
    }

    fn text(&self, number: usize) -> String {
        let (dimension, degree) = (self.dimension, &self.degree);
        let heading = format!("Component {number}: dimension {dimension}, degree {degree}");
        self.generators.iter().fold(heading, |text, generator| {
            text + "\n  " + generator + " = 0"
        })
    }
}

pub fn complex_text([real, imaginary]: &[Decimal; 2]) -> String {
    let size = Decimal {
        mantissa: imaginary.mantissa.abs(),
        ..*imaginary
    };
    match (real.mantissa.is_zero(), imaginary.mantissa.is_zero()) {
        (_, true) => real.to_string(),
        (true, _) => format!("{imaginary}*I"),
        _ => format!(
            "{real} {} {size}*I",
            if imaginary.mantissa.is_negative() {
                '-'
            } else {
                '+'
            }
        ),
    }
}
