//! `elim simulate`: the time course of a model, as CSV.

use std::path::PathBuf;

use clap::{Args, ValueHint};

use super::model::read_network;
use super::script::parse_setting;
use super::{Options, output, supervise, supervisor};
use crate::formats::Reading;
use crate::formats::export::csv::{self, Cell};
use crate::formats::text::write_atomically;
use crate::kinetics::simulation::{self, Measure, Method, Samples, Schedule, TOLERANCES};
use crate::language::{Fault, Outcome};
use crate::plot::{Axis, Figure, Layer, Mark};
use crate::symbolic::expression::Symbol;

/// Rows are written out in pieces of about this many bytes.
const PIECE: usize = 1 << 15;

/// Enough to tell the rows apart.
const TIME_DIGITS: u32 = 12;

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct Arguments {
    #[arg(value_hint = ValueHint::FilePath)]
    model: PathBuf,

    /// The time at which the course ends
    #[arg(long, value_name = "TIME")]
    to: f64,

    /// The time at which the initial state holds
    #[arg(long, value_name = "TIME", default_value_t = 0.0)]
    from: f64,

    /// The number of equal intervals between the rows
    #[arg(long, value_name = "N", default_value_t = 100, value_parser = clap::value_parser!(u32).range(1..))]
    steps: u32,

    /// The identifiers to show [default: the species that change]
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    select: Vec<String>,

    /// The species to show as amounts, not concentrations
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    amounts: Vec<String>,

    /// The relative error of each step
    #[arg(long, value_name = "R", default_value = "1e-10", value_parser = tolerance)]
    tolerance: f64,

    /// `bdf`, or `rosenbrock`, which is slower and whose errors add up less
    #[arg(long, default_value = "bdf")]
    method: Method,

    /// Give a parameter or an initial concentration a value
    #[arg(long = "set", value_name = "NAME=VALUE")]
    settings: Vec<String>,

    /// The surface to read from a Cantera file; by default the first with reactions
    #[arg(long, value_name = "NAME")]
    phase: Option<String>,

    /// Also draw the course, as SVG or PNG
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, value_parser = super::options::picture_path)]
    plot: Option<PathBuf>,
}

fn tolerance(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|value| TOLERANCES.contains(value))
        .ok_or("expected a number from 1e-13 to 0.01")
}

pub fn run(arguments: &Arguments, options: &Options) -> Outcome<()> {
    if !(arguments.to - arguments.from).is_normal() || arguments.to < arguments.from {
        return Err(Fault::new("--to must be a finite time after --from"));
    }
    supervisor::enforce(options.budget(), || false);
    let supervised = supervise(options.budget(), || print_course(arguments, options));
    output::print_notes(&supervised.notes);
    supervised.result?
}

fn print_course(arguments: &Arguments, options: &Options) -> Outcome<()> {
    let settings = arguments
        .settings
        .iter()
        .map(|setting| parse_setting(setting))
        .collect::<Outcome<Vec<_>>>()?;
    let network = read_network(
        &arguments.model,
        Reading {
            phase: arguments.phase.as_deref(),
            settings: &settings,
        },
        options,
    )?;
    output::print_notes(network.notes());
    let named =
        |names: &[String]| Vec::from_iter(names.iter().map(|name| Symbol::new(name.trim())));
    let (amounts, selected) = (
        named(&arguments.amounts),
        if arguments.select.is_empty() {
            network.species().to_vec()
        } else {
            named(&arguments.select)
        },
    );
    let measure = |name: &Symbol| {
        if amounts.contains(name) {
            Measure::Amount
        } else {
            Measure::Concentration
        }
    };
    let outputs = selected
        .iter()
        .map(|name| network.output(name, measure(name)))
        .collect::<Result<Vec<_>, _>>()?;
    let schedule = Schedule {
        span: [arguments.from, arguments.to],
        samples: Samples::Even(arguments.steps as usize),
        tolerance: arguments.tolerance,
        method: arguments.method,
    };
    let headings = Vec::from_iter(
        std::iter::once("time".to_owned()).chain(selected.iter().map(Symbol::spelling)),
    );
    let mut text = if options.json {
        String::new()
    } else {
        csv::write(&[headings.iter().cloned().map(Cell::Text).collect()])
    };
    let (mut curves, mut has_rows) = (
        vec![Vec::new(); selected.len() * usize::from(arguments.plot.is_some())],
        false,
    );
    let outcome = crate::control::catching(|| {
        simulation::stream(&network, schedule, &outputs, &mut |time, values| {
            let cells = std::iter::once(csv::double(time, options.digits.max(TIME_DIGITS))).chain(
                values
                    .iter()
                    .map(|value| csv::double(*value, options.digits)),
            );
            text += &match options.json {
                true => format!(
                    "{}\n",
                    serde_json::Value::from_iter(headings.iter().cloned().zip(cells))
                ),
                false => csv::write(&[cells.map(Cell::Number).collect()]),
            };
            if text.len() > PIECE {
                output::write(&std::mem::take(&mut text));
            }
            curves
                .iter_mut()
                .zip(values)
                .for_each(|(curve, value)| curve.push([time, *value]));
            has_rows = true;
            Ok(())
        })
    });
    // The rows up to a failure show what led to it.
    output::write(if has_rows { &text } else { "" });
    outcome??;
    let Some(path) = &arguments.plot else {
        return Ok(());
    };
    let layers = curves
        .into_iter()
        .zip(&selected)
        .enumerate()
        .map(|(index, (curve, name))| {
            Layer::new(Mark::Solid, Some(index), vec![curve]).labelled(name.spelling())
        });
    Ok(write_atomically(
        path,
        &Figure::new([Axis::labelled("time"), Axis::default()], layers.collect()).file(path)?,
    )?)
}
