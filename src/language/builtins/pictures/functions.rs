//! Graphs and parametric curves.

use super::picture::{bounded_axis, finish, label, named_axis, scales};
use super::plane;
use crate::language::{Argument, Call, Outcome, Value};
use crate::plot::curve::trace;
use crate::plot::{Axis, Figure, Layer, Mark};
use crate::symbolic::expression::Symbol;
use crate::symbolic::written::Sampled;

/// The argument as a function of these names.
pub fn compile(argument: &Argument, names: &[Symbol]) -> Outcome<Sampled> {
    argument.blame(Sampled::new(names, &argument.expression()?))
}

pub fn plot(call: &Call) -> Outcome<Value> {
    if call[0].value.is_formula() || matches!(call[0].value, Value::Record(_)) {
        return plane::plot_regions(call);
    }
    let (name, across) = named_axis(&call[1], scales(call)[0])?;
    graphs(call, name, across)
}

pub fn graphs(call: &Call, name: Symbol, across: Axis) -> Outcome<Value> {
    let (functions, scales) = (call[0].one_or_many(), scales(call));
    let (mut layers, mut heights, mut has_pole) = (Vec::new(), Vec::new(), false);
    for (index, function) in functions.iter().enumerate() {
        let sampled = compile(function, std::slice::from_ref(&name))?;
        let point_at = |share: f64| [across.at(share), sampled.at(&[across.at(share)])];
        let curve = trace(&point_at, scales);
        heights.extend(curve.heights);
        has_pole |= curve.has_pole;
        let layer = Layer::new(Mark::Solid, Some(index), curve.paths);
        layers.push(if functions.len() > 1 {
            layer.labelled(label(&function.value))
        } else {
            layer
        });
    }
    let mut up = Axis::labelled(if functions.len() == 1 {
        label(&functions[0].value)
    } else {
        String::new()
    });
    if let Some(view) = call.get(2) {
        up = match view.range() {
            Ok(_) => bounded_axis(up.label, view, scales[1])?,
            Err(_) => named_axis(view, scales[1])?.1,
        };
    } else if has_pole {
        up.range = heights
            .into_iter()
            .reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
            .filter(|[low, high]| low < high);
    }
    finish(call, "plot", Figure::new([across, up], layers))
}

pub fn parametric(call: &Call, coordinates: [&Argument; 2], range: &Argument) -> Outcome<Value> {
    let (name, parameter) = named_axis(range, Default::default())?;
    let names = [name];
    let sampleds = [
        compile(coordinates[0], &names)?,
        compile(coordinates[1], &names)?,
    ];
    let point_at = |share: f64| {
        sampleds
            .each_ref()
            .map(|sampled| sampled.at(&[parameter.at(share)]))
    };
    let layer = Layer::new(Mark::Solid, Some(0), trace(&point_at, scales(call)).paths);
    let axes = coordinates.map(|coordinate| Axis::labelled(label(&coordinate.value)));
    finish(call, "plot", Figure::new(axes, vec![layer]))
}
