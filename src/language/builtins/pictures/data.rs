//! Pictures of lists of points, of roots and of simulations.

use super::functions::{compile, graphs, parametric};
use super::picture::{finish, label};
use super::studies::{has_field, plot_sensitivities, plot_sweep};
use crate::language::builtins::kinetics::simulation::Course;
use crate::language::{Argument, Call, Outcome, Value};
use crate::plot::{Axis, Figure, Layer, Mark, Point};
use crate::symbolic::expression::{Expression, Symbol};

/// Maple's range for a graph that is given none.
const USUAL_RANGE: [f64; 2] = [-10.0, 10.0];

const DOUBLE_DIGITS: u32 = 17;

fn in_complex_plane(call: &Call, numbers: &[Argument]) -> Outcome<Value> {
    let point = |number: &Argument| -> Outcome<Point> {
        let value = number.blame(number.expression()?.evalf(DOUBLE_DIGITS))?;
        let part = |part: Expression| number.with(part).double();
        Ok([part(value.real_part()?)?, part(value.imaginary_part()?)?])
    };
    let points = numbers.iter().map(point).collect::<Outcome<_>>()?;
    let layers = vec![Layer::new(Mark::Dots, Some(0), vec![points])];
    let figure = Figure::new(["Re", "Im"].map(Axis::labelled), layers);
    finish(
        call,
        "plot",
        Figure {
            is_conformal: true,
            ..figure
        },
    )
}

pub fn plot_scalar(call: &Call) -> Outcome<Value> {
    let name = call[0].sole_symbol()?.unwrap_or_else(|| Symbol::new("x"));
    if call.flag("roots") {
        let arguments = vec![
            call[0].value.clone(),
            name.into(),
            Symbol::new("complex").into(),
        ];
        return in_complex_plane(
            call,
            &call[0]
                .with(Value::list([call.invoke("fsolve", arguments)?]))
                .items()?,
        );
    }
    if call.flag("logx") {
        return Err(call.fault("a logarithmic axis needs a range, such as x = 0.01..100"));
    }
    let across = Axis {
        range: Some(USUAL_RANGE),
        ..Axis::labelled(name.spelling())
    };
    graphs(call, name, across)
}

/// `[1, 2]` or `[x = 1, y = 2]`, with the names if it has them.
fn labelled_point(item: &Argument) -> Outcome<[(String, f64); 2]> {
    let coordinate = |argument: &Argument| match argument.named() {
        Ok((name, value)) => Ok((name.spelling(), value.double()?)),
        Err(_) => Ok((String::new(), argument.double()?)) as Outcome<_>,
    };
    match item.items().as_deref() {
        Ok([x, y]) => Ok([coordinate(x)?, coordinate(y)?]),
        _ => Err(item.expected("a point of two coordinates")),
    }
}

pub fn plot_list(call: &Call) -> Outcome<Value> {
    let items = call[0].items()?;
    if items
        .first()
        .is_some_and(|first| has_field(&first.value, "at"))
    {
        return plot_sweep(call, &items);
    }
    if let [x, y, range] = items.as_slice()
        && range.named().is_ok()
    {
        return parametric(call, [x, y], range);
    }
    if items
        .iter()
        .all(|item| item.value.to_expression().is_some())
    {
        return match items
            .iter()
            .all(|item| item.expression().is_ok_and(|value| value.is_constant()))
        {
            true => in_complex_plane(call, &items),
            false => Err(call.fault("graphs need a range, such as x = 0..1")),
        };
    }
    let points = items
        .iter()
        .map(labelled_point)
        .collect::<Outcome<Vec<_>>>()?;
    let axes = points[0]
        .each_ref()
        .map(|coordinate| Axis::labelled(&coordinate.0));
    let path = points
        .into_iter()
        .map(|point| point.map(|coordinate| coordinate.1))
        .collect();
    let mark = if call.flag("line") {
        Mark::Solid
    } else {
        Mark::Dots
    };
    finish(
        call,
        "plot",
        Figure::new(axes, vec![Layer::new(mark, Some(0), vec![path])]),
    )
}

pub fn plot_simulation(call: &Call) -> Outcome<Value> {
    if has_field(&call[0].value, "steps") {
        return plot_sensitivities(call);
    }
    let course = Course::of(&call[0])?;
    let course = course.ok_or_else(|| {
        call[0].fault("only a result of `simulate` or `sensitivities` is drawn without ranges")
    })?;
    let (mut species, mut states) = (Vec::new(), Vec::new());
    for point in &course.points {
        let (names, values): (Vec<_>, Vec<_>) = point.assignments()?.into_iter().unzip();
        if !states.is_empty() && names != species {
            return Err(point.fault("the points do not all have the same names"));
        }
        species = names;
        states.push(
            values
                .iter()
                .map(|value| value.to_f64().unwrap_or(f64::NAN))
                .collect::<Vec<_>>(),
        );
    }
    let series = |quantity: &Argument| -> Outcome<Vec<f64>> {
        let program = compile(quantity, &species)?;
        Ok(states.iter().map(|state| program.at(state)).collect())
    };
    let everything = || {
        species
            .iter()
            .map(|name| call[0].with(name.clone()))
            .collect()
    };
    let (across, places, quantities) = match call.arguments() {
        [_, first, second] => (label(&first.value), series(first)?, vec![second.clone()]),
        _ => {
            let times = course
                .times
                .iter()
                .map(Argument::double)
                .collect::<Outcome<_>>()?;
            (
                "time".to_owned(),
                times,
                call.get(1).map_or_else(everything, Argument::one_or_many),
            )
        }
    };
    let mut layers = Vec::new();
    for (index, quantity) in quantities.iter().enumerate() {
        let path = places
            .iter()
            .zip(series(quantity)?)
            .map(|(&x, y)| [x, y])
            .collect();
        layers.push(
            Layer::new(Mark::Solid, Some(index), vec![path]).labelled(label(&quantity.value)),
        );
    }
    let up = match layers.as_mut_slice() {
        [only] => std::mem::take(&mut only.label),
        _ => "concentration".to_owned(),
    };
    finish(
        call,
        "plot",
        Figure::new([across, up].map(Axis::labelled), layers),
    )
}
