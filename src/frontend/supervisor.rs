//! Running one piece of work: under a token, with a progress line, and with no panic let through.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use super::output;
use crate::control::{Budget, Error, Progress, Result, Token};

/// Quicker work shows no progress line.
const QUIET_TIME: Duration = Duration::from_millis(500);
const REFRESH_TIME: Duration = Duration::from_millis(100);

/// How long past its limits the work may take to notice them, as it may inside one huge product.
const GRACE_TIME: Duration = Duration::from_secs(2);
const WATCH_TIME: Duration = Duration::from_millis(20);

/// The token of the work in progress, for the signal handler and the kernel's control channel.
static RUNNING: Mutex<Option<Token>> = Mutex::new(None);

/// The presses of Ctrl-C that the work in progress has not yet answered.
static UNHEARD_INTERRUPTS: AtomicU32 = AtomicU32::new(0);

/// So many unanswered presses end the process, with the status that shells give to Ctrl-C.
const INSISTENT_INTERRUPTS: u32 = 5;
const INTERRUPTED_STATUS: i32 = 130;

static LAST_PANIC: Mutex<String> = Mutex::new(String::new());

pub struct Supervised<T> {
    pub result: Result<T>,
    pub notes: Vec<String>,
}

fn running() -> MutexGuard<'static, Option<Token>> {
    RUNNING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Stops the work in progress at its next checkpoint. False if there is none.
pub(super) fn interrupt() -> bool {
    running().as_ref().map(Token::interrupt).is_some()
}

/// From now on Ctrl-C stops the work in progress, and not the process.
pub(super) fn catch_interrupts() {
    // If no handler can be set, Ctrl-C ends the process as usual.
    let _ = ctrlc::set_handler(|| {
        if interrupt() && UNHEARD_INTERRUPTS.fetch_add(1, Relaxed) + 1 >= INSISTENT_INTERRUPTS {
            std::process::exit(INTERRUPTED_STATUS);
        }
    });
}

pub fn supervise<T>(budget: Budget, work: impl FnOnce() -> T) -> Supervised<T> {
    let token = Token::new(budget);
    let outer = running().replace(token.clone());
    let result = thread::scope(|scope| {
        let (finished, until_finished) = channel::<()>();
        if outer.is_none() && output::shows_progress() {
            let (token, start) = (&token, Instant::now());
            let report = move || {
                let (mut wait, mut shown) = (QUIET_TIME, String::new());
                while until_finished.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
                    if let Some(text) = token.take_interim().filter(|text| *text != shown) {
                        output::print_aside(&text);
                        shown = text;
                    }
                    output::show_progress(&progress_line(token.progress(), start.elapsed()));
                    wait = REFRESH_TIME;
                }
                output::clear_progress();
            };
            // Without a thread for it there is only no progress line.
            let _ = thread::Builder::new().spawn_scoped(scope, report);
        }
        let result = contain(&token, work);
        drop(finished);
        result
    });
    *running() = outer;
    UNHEARD_INTERRUPTS.store(0, Relaxed);
    Supervised {
        result,
        notes: token.take_notes(),
    }
}

/// Runs `work` under `token`, and turns a panic into an error.
pub(super) fn contain<T>(token: &Token, work: impl FnOnce() -> T) -> Result<T> {
    catch_unwind(AssertUnwindSafe(|| token.run(work))).unwrap_or_else(|payload| {
        let text = payload
            .downcast_ref::<String>()
            .map(String::as_str)
            .or_else(|| payload.downcast_ref::<&str>().copied());
        let place = std::mem::take(&mut *LAST_PANIC.lock().unwrap_or_else(PoisonError::into_inner));
        Err(Error::unable(format!(
            "internal error, which is a bug in elim: {}{place}",
            text.unwrap_or("no message")
        )))
    })
}

/// Keeps the place of a panic for `contain` to report, in place of printing it.
pub(super) fn silence_panics() {
    std::panic::set_hook(Box::new(|panic| {
        let place = panic
            .location()
            .map_or_else(String::new, |place| format!(" ({place})"));
        *LAST_PANIC.lock().unwrap_or_else(PoisonError::into_inner) = place;
    }));
}

fn progress_line(progress: Option<Progress>, elapsed: Duration) -> String {
    let stage = match progress {
        Some(Progress {
            stage,
            done,
            total: Some(total),
        }) => format!("{stage}: {done} of {total}"),
        Some(Progress { stage, done: 0, .. }) => stage.into(),
        Some(Progress { stage, done, .. }) => format!("{stage}: {done}"),
        None => "working".into(),
    };
    format!("{:.1} s  {stage}", elapsed.as_secs_f64())
}

/// Ends the process if a run that is all there is to it does not notice its limits itself. Its `last_words`
/// say whether they gave an answer.
pub(super) fn enforce(budget: Budget, last_words: fn() -> bool) {
    if budget.time.is_none() && budget.memory.is_none() {
        return;
    }
    let watch = move || {
        let token = Token::new(budget);
        let error = loop {
            thread::sleep(WATCH_TIME);
            if let Err(error) = token.run(crate::control::checkpoint) {
                let (since, bursting) = (
                    Instant::now(),
                    Token::new(Budget {
                        time: None,
                        memory: budget.memory.map(|bytes| bytes + bytes / 4),
                    }),
                );
                while since.elapsed() < GRACE_TIME
                    && bursting.run(crate::control::checkpoint).is_ok()
                {
                    thread::sleep(WATCH_TIME);
                }
                if token.run(crate::control::checkpoint).is_err() {
                    break error;
                }
            }
        };
        if last_words() {
            std::process::exit(0);
        }
        output::print_error(&error.into());
        std::process::exit(1);
    };
    let _ = thread::Builder::new().spawn(watch);
}
