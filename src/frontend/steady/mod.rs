//! `elim steady`: the steady states of each of some models. Whatever stops the proof, what is known is printed.

mod rows;
mod study;
mod workers;

use std::cell::Cell;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use clap::{Args, ValueHint};
use serde_json::json;

use super::model::read_network;
use super::script::parse_setting;
use super::{Options, output, supervise, supervisor};
use crate::control::{Budget, Error, ErrorKind, Token, catching, in_grace, interim, note};
use crate::formats::Reading;
use crate::formats::text::in_file;
use crate::geometry::groebner::Rigor;
use crate::kinetics::{
    Answer, Drift, Method, Network, Report, Request, reached_state, steady_states,
};
use crate::language::{Fault, Outcome};
use crate::symbolic::expression::{Expression, Symbol};

/// The drifting states get no longer when nobody has asked for them.
const UNASKED_TIME: Duration = Duration::from_secs(2);

/// What reading, and then a search, get after a limit that came too early for them.
const LATE_TIME: Duration = Duration::from_millis(700);
const LATE_STARTS: usize = 100;

/// Writing out the answer may go on so long after a stop.
const WRITING_TIME: Duration = Duration::from_secs(20);

/// Where no progress line is seen and no limit is set, a note explains the wait after this time.
const SILENT_TIME: Duration = Duration::from_secs(2);

/// What is printed if the work overruns a limit without noticing.
static LAST_KNOWN: Mutex<Option<String>> = Mutex::new(None);

#[derive(Args)]
pub struct Arguments {
    #[arg(required = true, value_name = "MODEL", value_hint = ValueHint::FilePath)]
    models: Vec<PathBuf>,

    /// Give a parameter or an initial concentration a value
    #[arg(long = "set", value_name = "NAME=VALUE")]
    settings: Vec<String>,

    /// Only search numerically from many starts, with no proof that all states are found
    #[arg(long)]
    numeric: bool,

    /// Let no step rest on chance
    #[arg(long, conflicts_with = "numeric")]
    certify: bool,

    /// Also give the states in which the species that act on no rate grow or fall steadily
    #[arg(long)]
    drifting: bool,

    /// Give only the state that is reached from the initial one
    #[arg(long, conflicts_with_all = ["numeric", "drifting"])]
    reached: bool,

    /// The surface to read from a Cantera file; by default the first with reactions
    #[arg(long, value_name = "NAME")]
    phase: Option<String>,

    #[command(flatten)]
    study: study::Arguments,

    /// Be a worker of another `elim steady`
    #[arg(long, hide = true)]
    worker: bool,
}

impl Arguments {
    /// Those that a worker needs.
    fn flags(&self) -> Vec<String> {
        let switches = [
            ("--numeric", self.numeric),
            ("--certify", self.certify),
            ("--drifting", self.drifting),
            ("--reached", self.reached),
        ];
        let switches = switches
            .into_iter()
            .filter(|switch| switch.1)
            .map(|switch| switch.0.to_owned());
        switches
            .chain(self.phase.iter().map(|phase| format!("--phase={phase}")))
            .chain(
                self.settings
                    .iter()
                    .map(|setting| format!("--set={setting}")),
            )
            .chain(self.study.flags())
            .collect()
    }

    /// For what should end the work early.
    fn listen(&self) {
        if self.worker {
            #[cfg(unix)]
            std::thread::spawn(workers::end_with_parent);
        } else {
            supervisor::catch_interrupts();
        }
    }

    fn fail(&self, model: &Path, fault: &Fault, options: &Options) -> Fault {
        report_failure(model, fault, options);
        if self.worker {
            std::process::exit(workers::REPORTED_STATUS);
        }
        Fault::reported()
    }

    fn method(&self) -> Method {
        if self.numeric {
            Method::Numeric
        } else {
            Method::Proof(if self.certify {
                Rigor::Certified
            } else {
                Rigor::Probable
            })
        }
    }
}

/// What goes to the standard output, and the notes that go beside it.
struct Printout {
    text: String,
    notes: Vec<String>,
}

pub fn run(arguments: &Arguments, options: &Options) -> Outcome<()> {
    let settings = arguments
        .settings
        .iter()
        .map(|setting| parse_setting(setting))
        .collect::<Outcome<Vec<_>>>()?;
    let [model] = arguments.models.as_slice() else {
        return supervise(Budget::default(), || {
            workers::run_workers(arguments, options)
        })
        .result?;
    };
    if arguments.study.is_asked() {
        return study::run(model, &settings, arguments, options);
    }
    if arguments.study.shard.share(1).is_empty() {
        return Ok(());
    }
    supervisor::enforce(options.budget(), || {
        LAST_KNOWN
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .take()
            .map(output::print)
            .is_some()
    });
    arguments.listen();
    match supervise(options.budget(), || {
        solve(model, &settings, arguments, options)
    })
    .result
    .map_err(Fault::from)
    .flatten()
    {
        Ok(Printout { text, notes }) => {
            LAST_KNOWN
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .take();
            output::print(text);
            // A worker's notes meet those of other models on standard error.
            let owner = if arguments.worker {
                format!("{}: ", model.display())
            } else {
                String::new()
            };
            output::print_notes(&Vec::from_iter(
                notes.iter().map(|note| format!("{owner}{note}")),
            ));
            Ok(())
        }
        Err(fault) => Err(arguments.fail(model, &fault, options)),
    }
}

fn is_limit(error: &Error) -> bool {
    error.is_stop() && error.kind != ErrorKind::Interrupted
}

/// A short search, when a limit came before any state was found.
fn late_answer(network: &Network, stop: Error) -> Outcome<Answer> {
    note(format!(
        "there may be other states: the proof stopped, as {stop}"
    ));
    let request = Request {
        method: Method::Starts(LATE_STARTS),
        time: Some(LATE_TIME),
        ..Request::default()
    };
    Ok(Answer {
        stop: Some(stop),
        ..in_grace(2 * LATE_TIME, || steady_states(network, request))??
    })
}

fn drifting_states(
    network: &Network,
    answer: &Answer,
    arguments: &Arguments,
) -> Outcome<Option<(Drift, Answer)>> {
    if !arguments.drifting && !answer.states.is_empty() || answer.stop.is_some() {
        return Ok(None);
    }
    let drift = Drift::new(network)?;
    if drift.idle.is_empty() {
        return Ok(Some((drift, answer.clone())));
    }
    let request = Request {
        method: arguments.method(),
        time: (!arguments.drifting).then_some(UNASKED_TIME),
        ..Request::default()
    };
    let (rest, notes) = crate::control::with_own_notes(|| steady_states(&drift.rest, request));
    notes
        .into_iter()
        .filter(|_| arguments.drifting)
        .for_each(note);
    let rest = rest?;
    drift.note_on(&rest.states);
    Ok(Some((drift, rest)))
}

fn solve(
    path: &Path,
    settings: &[(Symbol, Expression)],
    arguments: &Arguments,
    options: &Options,
) -> Outcome<Printout> {
    let (start, read) = (Instant::now(), || {
        read_network(
            path,
            Reading {
                phase: arguments.phase.as_deref(),
                settings,
            },
            options,
        )
    });
    let network = catching(read)
        .map_err(Fault::from)
        .flatten()
        .or_else(|fault| {
            if is_limit(fault.error()) {
                in_grace(LATE_TIME, read)?
            } else {
                Err(fault)
            }
        })?;
    if network.written_steps().is_empty() {
        return Err(in_file(
            path,
            Error::invalid("the model has no reaction with a rate law, and no rate rule"),
        )
        .into());
    }
    let free: Vec<String> = network.parameters().iter().map(Symbol::to_string).collect();
    if !free.is_empty() {
        note(format!(
            "these parameters have no value, which --set would give them: {}",
            free.join(", ")
        ));
    }
    let (model, is_silent) = (
        path.to_string_lossy(),
        Cell::new(options.timeout.is_none() && !output::shows_progress()),
    );
    let text = |answer: &Answer, drifting: Option<(&Drift, &Answer)>, notes: &[String]| {
        let report = Report {
            model: &model,
            network: &network,
            answer,
            drifting,
            digits: options.digits,
        };
        if options.json {
            report.json(notes).to_string()
        } else {
            report.table()
        }
    };
    let shown = Cell::new(None);
    let observer = |answer: &Answer| {
        if start.elapsed() > SILENT_TIME && is_silent.replace(false) {
            output::print_notes(&[format!(
                "{model}: {}. The proof goes on; Ctrl-C or --timeout ends it with an answer",
                answer.headline()
            )]);
        }
        let summary = Some((answer.states.len(), answer.is_interior_complete));
        if shown.replace(summary) != summary {
            let known = text(
                answer,
                None,
                &[
                    network.notes(),
                    &["there may be other states: a limit was reached".into()],
                ]
                .concat(),
            );
            *LAST_KNOWN.lock().unwrap_or_else(PoisonError::into_inner) = Some(known);
            if output::shows_progress() {
                interim(answer.table(options.digits));
            }
        }
    };
    let answer = catching(|| {
        if arguments.reached {
            return reached_state(&network).map(Answer::from);
        }
        steady_states(
            &network,
            Request {
                method: arguments.method(),
                observer: Some(&observer),
                ..Request::default()
            },
        )
    })
    .flatten();
    let fruitless = answer.as_ref().map_or_else(Some, |answer| {
        answer
            .stop
            .as_ref()
            .filter(|_| answer.states.is_empty() && !answer.is_complete())
    });
    let answer =
        match fruitless.filter(|stop| is_limit(stop) && free.is_empty() && !arguments.reached) {
            Some(stop) => late_answer(&network, stop.clone())?,
            None => answer?,
        };
    let drifting = catching(|| drifting_states(&network, &answer, arguments))
        .map_err(Fault::from)
        .flatten();
    let drifting = drifting.or_else(|fault| {
        if arguments.drifting && !fault.error().is_stop() {
            Err(fault)
        } else {
            Ok(None)
        }
    })?;
    let notes = [
        network.notes().to_vec(),
        Token::current()
            .map(|token| token.take_notes())
            .unwrap_or_default(),
    ]
    .concat();
    let write = || {
        text(
            &answer,
            drifting.as_ref().map(|(drift, rest)| (drift, rest)),
            &notes,
        )
    };
    let text = catching(write).or_else(|_| in_grace(WRITING_TIME, write))?;
    Ok(Printout {
        text,
        notes: if options.json { Vec::new() } else { notes },
    })
}

fn report_failure(model: &Path, fault: &Fault, options: &Options) {
    let (name, summary) = (model.to_string_lossy(), fault.summary());
    if options.json {
        output::print(json!({"model": name, "error": summary}).to_string());
    } else if summary.contains(&*name) {
        output::print_error(fault);
    } else {
        output::print_error(&Fault::new(format!("{name}: {summary}")));
    }
}
