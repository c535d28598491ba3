//! Pictures in a plane of two unknowns: implicit curves, regions and Newton polygons.

use super::picture::{finish, label, named_axis, scales};
use crate::algebra::arith::{Comparison, Sign};
use crate::geometry::polytope::Laurent;
use crate::language::{Argument, Call, Formula, Outcome, Value, counted};
use crate::plot::contour::{border, regions, zero_set};
use crate::plot::polygons::{mixed_subdivision, newton_polygon};
use crate::plot::{Axis, Figure, Layer, Mark, Point};
use crate::symbolic::expression::{Expression, Symbol, Variables};
use crate::symbolic::written::Sampled;

struct Plane {
    names: [Symbol; 2],
    axes: [Axis; 2],
}

enum Condition {
    Holds(Sampled, Comparison),
    All(Vec<Condition>),
    Any(Vec<Condition>),
}

impl Condition {
    fn holds(&self, point: Point) -> bool {
        match self {
            Self::Holds(sampled, comparison) => {
                let order = sampled.at(&point).partial_cmp(&0.0);
                order.is_some_and(|order| comparison.holds(Sign::from(order)))
            }
            Self::All(parts) => parts.iter().all(|part| part.holds(point)),
            Self::Any(parts) => parts.iter().any(|part| part.holds(point)),
        }
    }
}

impl Plane {
    fn of(call: &Call) -> Outcome<Self> {
        let second = call
            .get(2)
            .ok_or_else(|| call.fault("a region needs two ranges, such as x = 0..1, y = 0..1"))?;
        let ((x, across), (y, up)) = (
            named_axis(&call[1], scales(call)[0])?,
            named_axis(second, scales(call)[1])?,
        );
        if x == y {
            return Err(second.fault("the two ranges need different names"));
        }
        Ok(Self {
            names: [x, y],
            axes: [across, up],
        })
    }

    fn condition(&self, formula: &Argument) -> Outcome<Condition> {
        let all = |parts: &[Value]| {
            parts
                .iter()
                .map(|part| self.condition(&formula.with(part.clone())))
                .collect::<Outcome<_>>()
        };
        Ok(match &formula.value {
            Value::Boolean(true) => Condition::All(Vec::new()),
            Value::Boolean(false) => Condition::Any(Vec::new()),
            Value::Relation(relation) => {
                let side = |side: &Value| formula.with(side.clone()).expression();
                let difference = side(&relation.left)? - side(&relation.right)?;
                Condition::Holds(
                    formula.blame(Sampled::new(&self.names, &difference))?,
                    relation.comparison,
                )
            }
            Value::Formula(inner) if let Formula::And(parts) = &**inner => {
                Condition::All(all(parts)?)
            }
            Value::Formula(inner) if let Formula::Or(parts) = &**inner => {
                Condition::Any(all(parts)?)
            }
            _ => return Err(formula.expected("a condition without quantifiers")),
        })
    }

    /// A square does not change its sign, so a polynomial is drawn factor by factor.
    fn curve(&self, call: &Call, equation: &Argument) -> Outcome<Vec<Vec<Point>>> {
        let numerator = equation.zero_form()?.numerator();
        if numerator.is_zero() {
            return Err(equation.fault("the equation holds everywhere"));
        }
        let mut factors = vec![numerator.clone()];
        if !numerator.is_constant()
            && numerator
                .atoms()
                .iter()
                .all(|atom| atom.as_symbol().is_some())
        {
            let powers = &equation
                .with(call.invoke("factors", vec![numerator.into()])?)
                .items()?[1];
            factors = powers
                .items()?
                .iter()
                .map(|power| power.items()?[0].expression())
                .collect::<Outcome<_>>()?;
        }
        let mut paths = Vec::new();
        for factor in factors {
            let sampled = equation.blame(Sampled::new(&self.names, &factor))?;
            paths.extend(zero_set(&|point| sampled.at(&point), &self.axes));
        }
        Ok(paths)
    }
}

pub fn implicitplot(call: &Call) -> Outcome<Value> {
    let (plane, equations) = (Plane::of(call)?, call[0].one_or_many());
    let mut layers = Vec::new();
    for (index, equation) in equations.iter().enumerate() {
        let layer = Layer::new(Mark::Solid, Some(index), plane.curve(call, equation)?);
        layers.push(if equations.len() > 1 {
            layer.labelled(label(&equation.value))
        } else {
            layer
        });
    }
    finish(call, "implicitplot", Figure::new(plane.axes, layers))
}

fn field(record: &Argument, name: &str) -> Outcome<Argument> {
    match &record.value {
        Value::Record(fields) if let Some(value) = fields.get(name) => Ok(record.with(value?)),
        _ => Err(record.expected("a result of `classify` or `multistationarity`")),
    }
}

pub fn plot_regions(call: &Call) -> Outcome<Value> {
    let plane = Plane::of(call)?;
    if call[0].value.as_equation().is_some() {
        let layer = Layer::new(Mark::Solid, Some(0), plane.curve(call, &call[0])?);
        return finish(call, "plot", Figure::new(plane.axes, vec![layer]));
    }
    let (mut cases, mut boundary) = (Vec::new(), Vec::new());
    if call[0].value.is_formula() {
        cases.push((0, plane.condition(&call[0])?));
    } else {
        for region in field(&call[0], "regions")?.items()? {
            cases.push((
                field(&region, "count")?.count()?,
                plane.condition(&field(&region, "condition")?)?,
            ));
        }
        for polynomial in field(&call[0], "boundary")?.items()? {
            boundary.extend(plane.curve(call, &polynomial)?);
        }
    }
    let count_at = |point| {
        cases
            .iter()
            .find(|case| case.1.holds(point))
            .map(|case| case.0)
    };
    let area = |(index, (count, rectangles))| {
        let layer = Layer::new(Mark::Area, Some(index), rectangles);
        if call[0].value.is_formula() {
            layer
        } else {
            layer.labelled(counted(count, "solution"))
        }
    };
    let mut layers: Vec<Layer> = regions(&count_at, &plane.axes)
        .into_iter()
        .enumerate()
        .map(area)
        .collect();
    if call[0].value.is_formula() {
        boundary = border(&|point| count_at(point).is_some(), &plane.axes);
    }
    layers.push(Layer::new(Mark::Solid, None, boundary));
    finish(call, "plot", Figure::new(plane.axes, layers))
}

pub fn plot_polygons(call: &Call) -> Outcome<Value> {
    let names = <[Symbol; 2]>::try_from(call[1].symbols()?)
        .map_err(|_| call[1].expected("two unknowns"))?;
    let support = |polynomial: &Argument| {
        let expression: Expression = polynomial.zero_form()?;
        let variables = Variables::of(&names, [&expression]);
        polynomial.blame(variables.require_rational(2))?;
        let laurent =
            Laurent::new(&variables.fraction(&expression)?, 2).filter(|_| !expression.is_zero());
        Ok(laurent
            .ok_or_else(|| polynomial.expected("a nonzero Laurent polynomial"))?
            .support) as Outcome<_>
    };
    let layers = match call[0].one_or_many().as_slice() {
        [only] => newton_polygon(&support(only)?),
        [first, second] => mixed_subdivision(&[support(first)?, support(second)?]),
        _ => return Err(call[0].expected("one or two polynomials")),
    };
    let axes = names.map(|name| Axis::labelled(format!("exponent of {}", name.spelling())));
    finish(
        call,
        "plot",
        Figure {
            is_conformal: true,
            ..Figure::new(axes, layers)
        },
    )
}
