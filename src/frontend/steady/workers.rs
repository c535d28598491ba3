//! Several models, each solved by a process of its own, so that one model's memory or crash never touches another's.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Output, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::channel;

use super::{Arguments, report_failure};
use crate::control::{parallel, progress};
use crate::frontend::{Options, output};
use crate::language::{Fault, Outcome};

/// The exit status of a worker that has reported its own error.
pub const REPORTED_STATUS: i32 = 3;

#[cfg(unix)]
const PARENT_WATCH_TIME: std::time::Duration = std::time::Duration::from_millis(200);

#[cfg(unix)]
pub fn end_with_parent() {
    use std::os::unix::process::parent_id;
    let parent = parent_id();
    while parent_id() == parent {
        std::thread::sleep(PARENT_WATCH_TIME);
    }
    std::process::exit(1);
}

/// What the workers of one run share.
struct Workers<'a> {
    arguments: &'a Arguments,
    options: &'a Options,
    threads_each: usize,
}

impl Workers<'_> {
    /// The output of a worker that came to an end by itself, or else what stopped it.
    fn solve(&self, model: &Path) -> Result<Output, String> {
        let options = self.options;
        let mut flags = vec![
            format!("--digits={}", options.digits),
            format!("--threads={}", self.threads_each),
        ];
        flags.extend(options.json.then(|| "--json".to_owned()));
        flags.extend(options.no_prelude.then(|| "--no-prelude".to_owned()));
        flags.extend(
            options
                .timeout
                .map(|time| format!("--timeout={}", time.as_secs_f64())),
        );
        flags.extend(
            options
                .max_memory
                .map(|bytes| format!("--max-memory={bytes}")),
        );
        flags.extend(self.arguments.flags());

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
}

/// Prints the results in the order of the models, each as soon as those before it are out.
pub fn run_workers(arguments: &Arguments, options: &Options) -> Outcome<()> {
    if arguments.study.plot.is_some() {
        return Err(Fault::new("--plot draws the sweep of one model"));
    }
    let models = &arguments.models[arguments.study.shard.share(arguments.models.len())];
    let at_once = parallel::threads().min(models.len()).max(1);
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
