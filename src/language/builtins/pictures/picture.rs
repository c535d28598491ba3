//! The picture value, and the options that every picture takes.

use std::path::Path;

use crate::control::note;
use crate::formats::text::write_atomically;
use crate::language::{Argument, Call, Object, Outcome, Record, Style, Value};
use crate::plot::{Axis, Figure, Scale, Screen};
use crate::symbolic::expression::Symbol;

const FLAGS: [&str; 7] = [
    "logx",
    "logy",
    "line",
    "roots",
    "arrhenius",
    "count",
    "orders",
];
const OPTIONS: [&str; 4] = ["title", "labels", "samples", "seconds"];

const FIELDS: [&str; 3] = ["folds", "hopf", "complete"];

pub struct Picture {
    figure: Figure,
    /// The built-in and the arguments that draw it again.
    function: &'static str,
    arguments: Vec<Value>,
    fields: Record,
}

impl Picture {
    pub fn save(&self, file: &Argument) -> Outcome<Value> {
        let path = Path::new(file.string()?);
        let bytes = file.blame(self.figure.file(path))?;
        file.blame(write_atomically(path, &bytes))?;
        Ok(Value::null())
    }
}

impl Object for Picture {
    fn kind(&self) -> &'static str {
        "picture"
    }

    fn source(&self) -> String {
        format!(
            "{}({})",
            self.function,
            Value::sequence(self.arguments.clone()).source()
        )
    }

    fn equals(&self, other: &Value) -> bool {
        other
            .downcast::<Self>()
            .is_some_and(|other| self.figure == other.figure)
    }

    fn readable(&self, style: &Style) -> String {
        self.figure.text(Screen {
            width: style.width,
            has_colour: style.color,
        })
    }

    fn field_names(&self) -> Vec<&'static str> {
        FIELDS
            .into_iter()
            .filter(|name| self.fields.get(name).is_some())
            .collect()
    }

    fn field(&self, name: &str) -> Option<crate::control::Result<Value>> {
        self.fields.get(name)
    }

    fn svg(&self) -> Option<String> {
        Some(self.figure.svg())
    }
}

/// The scales that the flags ask for.
pub fn scales(call: &Call) -> [Scale; 2] {
    ["logx", "logy"].map(|flag| {
        if call.flag(flag) {
            Scale::Logarithmic
        } else {
            Scale::Linear
        }
    })
}

/// An axis over `a..b`.
pub fn bounded_axis(label: String, range: &Argument, scale: Scale) -> Outcome<Axis> {
    let ends = range.interval()?;
    if scale == Scale::Logarithmic && ends[0] <= 0.0 {
        return Err(range.fault("a logarithmic axis needs a range of positive numbers"));
    }
    let range = Some(ends);
    Ok(Axis {
        label,
        scale,
        range,
        ..Axis::default()
    })
}

/// The name and the axis of `x = a..b`.
pub fn named_axis(argument: &Argument, scale: Scale) -> Outcome<(Symbol, Axis)> {
    let (name, range) = argument.named()?;
    let axis = bounded_axis(name.spelling(), &range, scale)?;
    Ok((name, axis))
}

/// What a legend or an axis calls a value.
pub fn label(value: &Value) -> String {
    value
        .as_symbol()
        .map_or_else(|| value.plain_text(), Symbol::spelling)
}

/// Applies the common options; and gives the picture, or writes it to its file.
pub fn finish(call: &Call, function: &'static str, figure: Figure) -> Outcome<Value> {
    finish_with_fields(call, function, figure, Record::new())
}

pub fn finish_with_fields(
    call: &Call,
    function: &'static str,
    mut figure: Figure,
    fields: Record,
) -> Outcome<Value> {
    for (axis, scale) in figure.axes.iter_mut().zip(scales(call)) {
        if scale == Scale::Logarithmic {
            axis.scale = scale;
        }
        figure.is_conformal &= scale == Scale::Linear;
    }
    if let Some(title) = call.option("title") {
        figure.title = label(&title.value);
    }
    if let Some(labels) = call.option("labels") {
        let items = <[_; 2]>::try_from(labels.items()?)
            .map_err(|_| labels.expected("a list of two labels"))?;
        figure
            .axes
            .iter_mut()
            .zip(items)
            .for_each(|(axis, item)| axis.label = label(&item.value));
    }
    if !figure.has_points() {
        if figure.axes.iter().all(|axis| axis.range.is_some()) {
            note("the picture is empty: nothing lies within its ranges");
        } else {
            return Err(call.fault("there is nothing to draw: no value is real and finite, and positive on a logarithmic axis"));
        }
    }
    let flags = FLAGS
        .iter()
        .filter(|flag| call.flag(flag))
        .map(|flag| Symbol::new(flag).into());
    let options = OPTIONS.iter().filter_map(|name| {
        Some(Value::equation(
            Symbol::new(name),
            call.option(name)?.value.clone(),
        ))
    });
    let arguments = call
        .arguments()
        .iter()
        .map(|argument| argument.value.clone());
    let picture = Picture {
        figure,
        fields,
        function,
        arguments: arguments.chain(flags).chain(options).collect(),
    };
    match call.option("file") {
        Some(file) => picture.save(file),
        None => Ok(Value::object(picture)),
    }
}
