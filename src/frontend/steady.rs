//! `elim steady`: the steady states of each of some models.
//!
//! With several models, or with limits, each is solved by a worker process, so that one model's
//! memory or crash never touches another's. A worker that reaches a limit is followed by a numeric one.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::channel;
use std::time::Duration;

use clap::{Args, ValueHint};
use serde_json::json;

use super::script::{network_of, parse_setting};
use super::{Options, output, supervise, supervisor};
use crate::control::{Budget, note, parallel, progress};
use crate::formats::text::read_text;
use crate::formats::{Content, ModelFormat, extension, load};
use crate::kinetics::{Network, Report};
use crate::language::{Fault, Outcome};
use crate::symbolic::expression::{Expression, Symbol};

/// The exit status of a worker that has reported an error which a numeric search would not mend.
const REPORTED_STATUS: i32 = 3;

/// The numeric search after a time limit gets this share of it, but no less than the least time.
const NUMERIC_TIME_DIVISOR: u32 = 4;
const LEAST_NUMERIC_TIME: Duration = Duration::from_secs(2);

#[cfg(unix)]
const PARENT_WATCH_TIME: Duration = Duration::from_millis(200);

const ASKED_FOR: &str = "--numeric asks for that";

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

    /// Be a worker of another `elim steady`
    #[arg(long, hide = true)]
    worker: bool,

    /// Why a worker searches numerically
    #[arg(long, hide = true)]
    cause: Option<String>,
}

impl Arguments {
    fn numeric_cause(&self) -> Option<&str> {
        self.cause.as_deref().or(self.numeric.then_some(ASKED_FOR))
    }
}

pub fn run(arguments: &Arguments, options: &Options) -> Outcome<()> {
    let settings = arguments
        .settings
        .iter()
        .map(|setting| parse_setting(setting));
    let settings = settings.collect::<Outcome<Vec<_>>>()?;
    let is_unlimited = options.timeout.is_none() && options.max_memory.is_none();
    let model = match arguments.models.as_slice() {
        [model] if is_unlimited || arguments.worker => model,
        _ => return supervise(Budget::default(), || run_workers(arguments, options)).result?,
    };
    if arguments.worker {
        supervisor::enforce(options.budget());
        #[cfg(unix)]
        std::thread::spawn(end_with_parent);
    }
    let supervised = supervise(options.budget(), || {
        solve(model, &settings, arguments.numeric_cause(), options)
    });
    match supervised
        .result
        .map_err(Fault::from)
        .and_then(|report| report)
    {
        Ok(mut report) => {
            report.notes.extend(supervised.notes);
            if options.json {
                output::print(report.json());
            } else {
                output::print(report.table());
                // A worker's notes meet those of other models on standard error.
                let owner = if arguments.worker {
                    format!("{}: ", report.model)
                } else {
                    String::new()
                };
                let notes: Vec<String> = report
                    .notes
                    .iter()
                    .map(|note| format!("{owner}{note}"))
                    .collect();
                output::print_notes(&notes);
            }
            Ok(())
        }
        Err(fault) if fault.error().is_stop() && arguments.worker => {
            Err(Fault::new(&fault.error().message))
        }
        Err(fault) => {
            report_failure(model, &fault, options);
            if arguments.worker {
                std::process::exit(REPORTED_STATUS);
            }
            Err(Fault::reported())
        }
    }
}

#[cfg(unix)]
fn end_with_parent() {
    use std::os::unix::process::parent_id;
    let parent = parent_id();
    while parent_id() == parent {
        std::thread::sleep(PARENT_WATCH_TIME);
    }
    std::process::exit(1);
}

fn is_script(text: &str, path: &Path) -> bool {
    let opens_block = |line: &str| {
        let value = line.split_once(":=").map_or(line, |(_, value)| value);
        let mut words = value.split_whitespace();
        words.next() == Some("network")
            && words
                .next()
                .is_none_or(|word| !word.starts_with(['=', '+', '-', '*', '/']))
    };
    matches!(
        ModelFormat::recognise(text),
        None | Some(ModelFormat::Antimony)
    ) && (extension(path) == "cas" || text.lines().any(opens_block))
}

fn read_network(path: &Path, options: &Options) -> Outcome<Network> {
    let text = read_text(path)?;
    if is_script(&text, path) {
        return network_of(path, options);
    }
    match load(&text, path)? {
        Content::Model(network) => Ok(network),
        Content::System(_) => Err(Fault::new(
            "this is a polynomial system and no model: use `elim solve`",
        )),
    }
}

fn solve(
    path: &Path,
    settings: &[(Symbol, Expression)],
    cause: Option<&str>,
    options: &Options,
) -> Outcome<Report> {
    let network = read_network(path, options)?.set(settings)?;
    let free: Vec<String> = network.parameters().iter().map(Symbol::to_string).collect();
    if !free.is_empty() {
        note(format!(
            "these parameters have no value, which --set would give them: {}",
            free.join(", ")
        ));
    }
    let name = path.to_string_lossy();
    Ok(match cause {
        Some(cause) => Report::numeric(&name, &network, options.digits, cause)?,
        None => Report::best(&name, &network, options.digits)?,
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

/// What the workers of one run share.
struct Workers<'a> {
    arguments: &'a Arguments,
    options: &'a Options,
    threads_each: usize,
}

impl Workers<'_> {
    /// The output of a worker that came to an end by itself, or else what stopped it.
    fn work(
        &self,
        model: &Path,
        time: Option<Duration>,
        cause: Option<&str>,
    ) -> Result<Output, String> {
        let options = self.options;
        let mut flags = vec![
            format!("--digits={}", options.digits),
            format!("--threads={}", self.threads_each),
        ];
        flags.extend(options.json.then(|| "--json".to_owned()));
        flags.extend(options.no_prelude.then(|| "--no-prelude".to_owned()));
        flags.extend(time.map(|time| format!("--timeout={}", time.as_secs_f64())));
        flags.extend(
            options
                .max_memory
                .map(|bytes| format!("--max-memory={bytes}")),
        );
        flags.extend(cause.map(|cause| format!("--cause={cause}")));
        flags.extend(
            self.arguments
                .settings
                .iter()
                .map(|setting| format!("--set={setting}")),
        );
        let run = || {
            let mut command = Command::new(std::env::current_exe()?);
            command
                .args(["steady", "--worker"])
                .args(flags)
                .arg("--")
                .arg(model);
            command.stdin(Stdio::inherit()).output()
        };
        let output = run().map_err(|error: std::io::Error| {
            format!("a worker process cannot be started: {error}")
        })?;
        if matches!(output.status.code(), Some(0 | REPORTED_STATUS)) {
            return Ok(output);
        }
        let said = String::from_utf8_lossy(&output.stderr);
        let message = said.lines().find_map(|line| line.strip_prefix("error: "));
        Err(message.map_or_else(
            || format!("its process ended with {}", output.status),
            str::to_owned,
        ))
    }

    fn solve(&self, model: &Path) -> Result<Output, String> {
        let (time, asked) = (self.options.timeout, self.arguments.numeric_cause());
        self.work(model, time, asked).or_else(|stop| match asked {
            Some(_) => Err(stop),
            None => {
                let time = time.map(|time| (time / NUMERIC_TIME_DIVISOR).max(LEAST_NUMERIC_TIME));
                self.work(
                    model,
                    time,
                    Some(&format!("the exact method stopped, as {stop}")),
                )
                .map_err(|_| stop)
            }
        })
    }
}

/// Prints the results in the order of the models, each as soon as those before it are out.
fn run_workers(arguments: &Arguments, options: &Options) -> Outcome<()> {
    let models = &arguments.models;
    let at_once = parallel::threads().min(models.len());
    let workers = Workers {
        arguments,
        options,
        threads_each: parallel::threads() / at_once,
    };
    let (next, (sender, receiver)) = (AtomicUsize::new(0), channel());
    let (mut printed, mut has_failed) = (0, false);
    std::thread::scope(|scope| {
        for sender in vec![sender; at_once] {
            let (next, workers) = (&next, &workers);
            scope.spawn(move || {
                let indices = std::iter::repeat_with(|| next.fetch_add(1, Relaxed));
                let mut own = indices.take_while(|&index| index < models.len());
                own.try_for_each(|index| sender.send((index, workers.solve(&models[index]))))
                    .is_ok()
            });
        }
        let mut finished = BTreeMap::new();
        for (index, outcome) in receiver {
            finished.insert(index, outcome);
            while let Some(outcome) = finished.remove(&printed) {
                has_failed |= !outcome.as_ref().is_ok_and(|output| output.status.success());
                match outcome {
                    Ok(done) => {
                        let gap = if printed > 0 && !options.json && done.status.success() {
                            "\n"
                        } else {
                            ""
                        };
                        output::write(&format!("{gap}{}", String::from_utf8_lossy(&done.stdout)));
                        let _ = std::io::stderr().write_all(&done.stderr);
                    }
                    Err(stop) => report_failure(&models[printed], &Fault::new(stop), options),
                }
                printed += 1;
            }
            progress("models", printed + finished.len(), Some(models.len()));
        }
    });
    if has_failed {
        Err(Fault::reported())
    } else {
        Ok(())
    }
}
