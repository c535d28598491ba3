//! `elim steady` over many conditions.

use std::collections::BTreeSet;
use std::ops::Range;
use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};

use super::rows::{Form, Printer};
use crate::control::{Budget, counted};
use crate::formats::Reading;
use crate::formats::table::Table;
use crate::formats::text::{in_file, read_text, write_atomically};
use crate::frontend::model::read_network;
use crate::frontend::script::{parse_expression, parse_setting};
use crate::frontend::{Options, output, supervise, supervisor};
use crate::kinetics::simulation::Measure;
use crate::kinetics::studies::Output;
use crate::kinetics::studies::sweep::{Aim, Conditions, Row, Series, Spacing, Sweep};
use crate::kinetics::{Network, Quantity};
use crate::language::{Fault, Outcome};
use crate::plot::Scale;
use crate::plot::sweep::{self as picture, Results, View};
use crate::symbolic::expression::{Expression, Symbol};

/// Notes that differ at each condition are printed only so often.
const MAX_NOTES: usize = 20;

#[derive(Args)]
#[group(id = "study")]
pub struct Arguments {
    /// Go through values of a parameter: A:B:COUNT, A:B:COUNT:log or a,b,c. Several make a grid; --timeout is for each condition [default: 10]
    #[arg(long, value_name = "NAME=VALUES", conflicts_with = "drifting")]
    sweep: Vec<String>,

    /// Go through the rows of a table, whose columns name parameters
    #[arg(long, value_name = "FILE.csv", value_hint = ValueHint::FilePath, conflicts_with_all = ["sweep", "drifting"])]
    conditions: Option<PathBuf>,

    /// Also give this formula of the species and parameters; a constant species alone means the rate at which it is made
    #[arg(
        long,
        value_name = "EXPR",
        allow_hyphen_values = true,
        conflicts_with = "drifting"
    )]
    output: Vec<String>,

    /// Print a row of CSV for each state
    #[arg(long, conflicts_with_all = ["json", "drifting"])]
    csv: bool,

    /// Do only the I-th of N parts of the models, or else of the ramps or conditions
    #[arg(
        long,
        value_name = "I/N",
        default_value = "1/1",
        hide_default_value = true
    )]
    pub shard: Shard,

    /// Also draw the sweep, as SVG or PNG
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, value_parser = crate::frontend::options::picture_path)]
    pub plot: Option<PathBuf>,
}

#[derive(Clone, Copy)]
pub struct Shard {
    /// From 1.
    number: u64,
    count: u64,
}

impl std::str::FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let shard = text.split_once('/').and_then(|(number, count)| {
            Some(Self {
                number: number.trim().parse().ok()?,
                count: count.trim().parse().ok()?,
            })
        });
        shard
            .filter(|own| (1..=own.count).contains(&own.number))
            .ok_or("expected I/N with I from 1 to N, as in 3/100")
    }
}

impl Shard {
    pub fn share(self, tasks: usize) -> Range<usize> {
        let [start, end] = [self.number - 1, self.number]
            .map(|part| (u128::from(part) * tasks as u128).div_ceil(self.count.into()) as usize);
        start..end
    }
}

fn axis(text: &str) -> Outcome<(Symbol, Series)> {
    let malformed = || {
        Fault::new(format!(
            "--sweep is NAME=A:B:COUNT, NAME=A:B:COUNT:log or NAME=a,b,c, but this is `{text}`"
        ))
    };
    let (name, values) = text
        .rsplit_once('=')
        .filter(|parts| !parts.0.trim().is_empty())
        .ok_or_else(malformed)?;
    let value = |text: &str| {
        if text.trim().is_empty() {
            Err(malformed())
        } else {
            parse_expression("--sweep", text)
        }
    };
    let range = |first, last, count: &str, spacing| {
        Ok(Series::range(
            [value(first)?, value(last)?],
            count.trim().parse().map_err(|_| malformed())?,
            spacing,
        )?) as Outcome<_>
    };
    let series = match Vec::from_iter(values.split(':'))[..] {
        [list] => Series::Listed(list.split(',').map(value).collect::<Outcome<_>>()?),
        [first, last, count] => range(first, last, count, Spacing::Even)?,
        [first, last, count, "log"] => range(first, last, count, Spacing::Geometric)?,
        _ => return Err(malformed()),
    };
    Ok((parse_setting(&format!("{name}=0"))?.0, series))
}

impl Arguments {
    pub fn is_asked(&self) -> bool {
        !self.sweep.is_empty()
            || self.conditions.is_some()
            || !self.output.is_empty()
            || self.csv
            || self.plot.is_some()
    }

    /// Those that a worker needs.
    pub fn flags(&self) -> impl Iterator<Item = String> {
        let lists = self
            .sweep
            .iter()
            .map(|own| format!("--sweep={own}"))
            .chain(self.output.iter().map(|own| format!("--output={own}")));
        lists
            .chain(
                self.conditions
                    .iter()
                    .map(|path| format!("--conditions={}", path.display())),
            )
            .chain(self.csv.then(|| "--csv".into()))
    }

    fn conditions(&self, network: &Network) -> Outcome<Conditions> {
        let Some(path) = &self.conditions else {
            return Ok(Conditions::Grid(
                self.sweep
                    .iter()
                    .map(|text| axis(text))
                    .collect::<Outcome<_>>()?,
            ));
        };
        let table = Table::read(&read_text(path)?)
            .and_then(|mut table| table.adapt_to(network).map(|()| table));
        Ok(Conditions::Table(
            table.map_err(|error| in_file(path, error))?.conditions(),
        ))
    }

    /// A name of the model is taken as it stands, though it may look like a formula.
    fn outputs(&self, network: &Network) -> Outcome<Vec<Output>> {
        let expression = |text: &str| match Symbol::new(text.trim()) {
            name if network.output(&name, Measure::Concentration).is_ok() => {
                Ok(Expression::from(name))
            }
            _ => parse_expression("--output", text),
        };
        self.output
            .iter()
            .map(|text| Ok(Output::new(network, &expression(text)?)?))
            .collect()
    }
}

fn drawn(sweep: &Sweep, row: &Row) -> Vec<picture::Row> {
    let at = Vec::from_iter(
        sweep
            .model
            .values(&row.at)
            .iter()
            .map(|value| value.to_f64()),
    );
    let states = row
        .result
        .iter()
        .flat_map(|(answer, outputs)| answer.states.iter().zip(outputs))
        .filter(|(state, _)| state.is_number());
    states
        .map(|(state, outputs)| picture::Row {
            at: at.clone(),
            state: state.doubles(),
            outputs: outputs.iter().map(Quantity::to_f64).collect(),
            unstable_directions: state
                .stability
                .map_or(usize::MAX, |own| own.unstable_directions),
        })
        .collect()
}

fn print_rows(
    path: &Path,
    settings: &[(Symbol, Expression)],
    arguments: &super::Arguments,
    options: &Options,
) -> Outcome<()> {
    let (study, network) = (
        &arguments.study,
        read_network(
            path,
            Reading {
                phase: arguments.phase.as_deref(),
                settings,
            },
            options,
        )?,
    );
    let aim = if arguments.reached {
        Aim::Reached
    } else {
        Aim::Every(arguments.method())
    };
    let (sweep, notes) = crate::control::with_own_notes(|| {
        Ok(Sweep::new(
            &network,
            study.conditions(&network)?,
            study.outputs(&network)?,
            aim,
        )?) as Outcome<_>
    });
    let (mut sweep, notes): (Sweep, Vec<String>) = (sweep?, [network.notes(), &notes].concat());
    sweep.time = options.timeout.unwrap_or(sweep.time);
    let form = if options.json {
        Form::Json
    } else if study.csv {
        Form::Csv
    } else {
        Form::Columns
    };
    let (model, mut said) = (
        path.to_string_lossy(),
        BTreeSet::from_iter(notes.iter().cloned()),
    );
    let printer = Printer {
        sweep: &sweep,
        model: &model,
        is_one_of_many: arguments.worker,
        notes: &notes,
        form,
        digits: options.digits,
    };
    output::print_notes(if options.json { &[] } else { &notes });
    output::write(&printer.header());
    let [parameters, species, outputs] = sweep.captions();
    let (mut results, mut failures, mut count) = (
        Results {
            parameters,
            species,
            outputs,
            rows: Vec::new(),
        },
        0,
        0,
    );
    let digest = |row: Row| {
        (
            printer.text(&row),
            study.plot.as_ref().map(|_| drawn(&sweep, &row)),
            row.result.is_err(),
            row.notes,
        )
    };
    sweep.run(
        study.shard.share(sweep.tasks()),
        digest,
        |(text, points, has_failed, mut notes)| {
            output::write(&text);
            notes.retain(|note| {
                !options.json && said.len() < MAX_NOTES && said.insert(note.clone())
            });
            output::print_notes(&notes);
            results.rows.extend(points.into_iter().flatten());
            (failures, count) = (failures + usize::from(has_failed), count + 1);
            Ok(())
        },
    )?;
    if failures > 0 && failures == count {
        return Err(Fault::new("every condition failed"));
    }
    if failures > 0 {
        crate::control::note(format!(
            "{} of {count} failed",
            counted(failures, "condition")
        ));
    }
    study.plot.iter().try_for_each(|path| {
        Ok(write_atomically(
            path,
            &results
                .figure(View::Usual, [Scale::Linear; 2])?
                .file(path)?,
        )?)
    })
}

pub fn run(
    model: &Path,
    settings: &[(Symbol, Expression)],
    arguments: &super::Arguments,
    options: &Options,
) -> Outcome<()> {
    let budget = Budget {
        time: None,
        ..options.budget()
    };
    supervisor::enforce(budget, || false);
    arguments.listen();
    let supervised = supervise(budget, || print_rows(model, settings, arguments, options));
    output::print_notes(&supervised.notes);
    supervised
        .result
        .map_err(Fault::from)
        .flatten()
        .map_err(|fault| arguments.fail(model, &fault, options))
}
