//! One token carries cancellation, budgets, progress and notes to every algorithm.
//!
//! The token is installed for the thread, and `checkpoint` unwinds to `Token::run` when it says stop.
//! Unwinding keeps ring operations infallible; it does not pass through the panic hook.

use std::cell::RefCell;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::{Error, ErrorKind, Result};

/// Reading the resident size is a system call, so it is done at most this often.
const MEMORY_SAMPLE_MILLISECONDS: u64 = 5;

/// Allocations below this are left to the periodic sample.
const SMALL_ALLOCATION_BYTES: usize = 1 << 20;

thread_local! {
    static CURRENT: RefCell<Option<Token>> = const { RefCell::new(None) };
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Budget {
    pub time: Option<Duration>,
    /// Resident bytes of the whole process.
    pub memory: Option<usize>,
}

/// What the running algorithm last said about itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Progress {
    pub stage: &'static str,
    pub done: usize,
    pub total: Option<usize>,
}

/// What a token shares with the narrower ones made by `attempt`.
#[derive(Default)]
struct Channel {
    interrupted: AtomicBool,
    salt: AtomicU64,
    progress: Mutex<Option<Progress>>,
    notes: Mutex<Vec<String>>,
    interim: Mutex<Option<String>>,
}

struct Scope {
    channel: Arc<Channel>,
    budget: Budget,
    start: Instant,
    next_memory_sample: AtomicU64,
}

#[derive(Clone)]
pub struct Token(Arc<Scope>);

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Token {
    /// A token whose clock starts now.
    pub fn new(budget: Budget) -> Self {
        Self::on_channel(Arc::default(), budget)
    }

    fn on_channel(channel: Arc<Channel>, budget: Budget) -> Self {
        Self(Arc::new(Scope {
            channel,
            budget,
            start: Instant::now(),
            next_memory_sample: AtomicU64::new(0),
        }))
    }

    pub fn current() -> Option<Self> {
        CURRENT.with_borrow(Clone::clone)
    }

    /// Stops the work at its next checkpoint; any thread may call it.
    pub fn interrupt(&self) {
        self.0.channel.interrupted.store(true, Relaxed);
    }

    pub fn progress(&self) -> Option<Progress> {
        *lock(&self.0.channel.progress)
    }

    pub fn take_interim(&self) -> Option<String> {
        lock(&self.0.channel.interim).take()
    }

    pub fn take_notes(&self) -> Vec<String> {
        std::mem::take(&mut lock(&self.0.channel.notes))
    }

    pub fn remaining_time(&self) -> Option<Duration> {
        Some(self.0.budget.time?.saturating_sub(self.0.start.elapsed()))
    }

    /// Runs `work` under this token, and turns a stop or an `abort` into an error.
    pub fn run<T>(&self, work: impl FnOnce() -> T) -> Result<T> {
        catch_unwind(AssertUnwindSafe(|| install(Some(self.clone()), work))).map_err(|payload| {
            match payload.downcast::<Error>() {
                Ok(error) => *error,
                Err(panic) => resume_unwind(panic),
            }
        })
    }

    fn check(&self) -> Result<()> {
        let scope = &*self.0;
        if scope.channel.interrupted.load(Relaxed) {
            return Err(Error::new(ErrorKind::Interrupted, "interrupted"));
        }
        if scope.budget.time.is_none() && scope.budget.memory.is_none() {
            return Ok(());
        }
        let elapsed = scope.start.elapsed();
        if let Some(time) = scope.budget.time.filter(|time| elapsed >= *time) {
            let message = format!("the time limit of {} s was reached", time.as_secs_f64());
            return Err(Error::new(ErrorKind::OutOfTime, message));
        }
        let now = elapsed.as_millis() as u64;
        if now < scope.next_memory_sample.load(Relaxed) {
            return Ok(());
        }
        scope
            .next_memory_sample
            .store(now + MEMORY_SAMPLE_MILLISECONDS, Relaxed);
        self.check_memory(0)
    }

    fn check_memory(&self, wanted: usize) -> Result<()> {
        let Some(limit) = self.0.budget.memory else {
            return Ok(());
        };
        let resident = memory_stats::memory_stats().map_or(0, |usage| usage.physical_mem);
        if resident.saturating_add(wanted) <= limit {
            return Ok(());
        }
        let message = format!("the memory limit of {} MB was reached", limit >> 20);
        Err(Error::new(ErrorKind::OutOfMemory, message))
    }
}

/// Makes `token` this thread's for the length of `work`.
pub(super) fn install<T>(token: Option<Token>, work: impl FnOnce() -> T) -> T {
    struct Restore(Option<Token>);
    impl Drop for Restore {
        fn drop(&mut self) {
            CURRENT.set(self.0.take());
        }
    }
    let _restore = Restore(CURRENT.replace(token));
    work()
}

fn enforce(test: impl FnOnce(&Token) -> Result<()>) {
    if let Some(Err(error)) = CURRENT.with_borrow(|token| token.as_ref().map(test)) {
        abort(error);
    }
}

/// Ends the computation from code that cannot return an error, such as an operator.
pub fn abort(error: Error) -> ! {
    resume_unwind(Box::new(error))
}

/// Operators cannot return an error, so they end the computation.
pub fn or_abort<T>(outcome: Result<T>) -> T {
    outcome.unwrap_or_else(|error| abort(error))
}

/// Stops here if the token says so. It costs a few nanoseconds, and a clock reading under a budget.
pub fn checkpoint() {
    enforce(Token::check);
}

/// Stops before an allocation of `bytes` that would pass the memory limit.
pub fn reserve(bytes: usize) {
    if bytes >= SMALL_ALLOCATION_BYTES {
        enforce(|token| token.check_memory(bytes));
    }
}

/// Runs `work` for at most `time`. Stops of the enclosing token still unwind; the rest are errors.
pub fn attempt<T>(time: Duration, work: impl FnOnce() -> T) -> Result<T> {
    let outer = Token::current().unwrap_or_else(|| Token::new(Budget::default()));
    let time = outer
        .remaining_time()
        .map_or(time, |remaining| remaining.min(time));
    let budget = Budget {
        time: Some(time),
        ..outer.0.budget
    };
    let outcome = Token::on_channel(outer.0.channel.clone(), budget).run(work);
    if outcome.is_err() {
        checkpoint();
    }
    outcome
}

/// Runs `work`, and returns a stop as an error in place of unwinding.
pub fn catching<T>(work: impl FnOnce() -> T) -> Result<T> {
    Token::current()
        .unwrap_or_else(|| Token::new(Budget::default()))
        .run(work)
}

/// Runs `work` for at most `time`, though the token has said stop: to hand over what is known.
pub fn in_grace<T>(time: Duration, work: impl FnOnce() -> T) -> Result<T> {
    let token = Token::new(Budget {
        time: Some(time),
        memory: None,
    });
    token.0.channel.salt.store(salt(), Relaxed);
    let outcome = token.run(work);
    token.take_notes().into_iter().for_each(note);
    outcome
}

/// Runs `work`, and returns its notes in place of telling them.
pub fn with_own_notes<T>(work: impl FnOnce() -> T) -> (T, Vec<String>) {
    let Some(token) = Token::current() else {
        return (work(), Vec::new());
    };
    let earlier = token.take_notes();
    let outcome = token.run(work);
    let own = std::mem::replace(&mut *lock(&token.0.channel.notes), earlier);
    (or_abort(outcome), own)
}

/// Runs short `work` to its end, whatever the token says.
pub fn uninterrupted<T>(work: impl FnOnce() -> T) -> T {
    install(None, work)
}

/// A checkpoint that also says how far the work is.
pub fn progress(stage: &'static str, done: usize, total: Option<usize>) {
    enforce(|token| {
        *lock(&token.0.channel.progress) = Some(Progress { stage, done, total });
        token.check()
    });
}

/// A hash of all the input that the work rests on. The primes that confirm results are drawn from it, so
/// that no fixed input fools them.
pub fn salt() -> u64 {
    CURRENT.with_borrow(|token| {
        token
            .as_ref()
            .map_or(0, |token| token.0.channel.salt.load(Relaxed))
    })
}

/// Makes this input part of the `salt`.
pub fn absorb(input: impl Hash) {
    let mut hasher = DefaultHasher::new();
    (salt(), input).hash(&mut hasher);
    Token::current()
        .iter()
        .for_each(|token| token.0.channel.salt.store(hasher.finish(), Relaxed));
}

/// Offers what is known so far to somebody who waits.
pub fn interim(text: String) {
    if let Some(token) = Token::current() {
        *lock(&token.0.channel.interim) = Some(text);
    }
}

/// Tells the user of an assumption or approximation, once.
pub fn note(text: impl Into<String>) {
    if let Some(token) = Token::current() {
        let (text, mut notes) = (text.into(), lock(&token.0.channel.notes));
        if !notes.contains(&text) {
            notes.push(text);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::parallel;

    fn spin() {
        loop {
            checkpoint();
        }
    }

    #[test]
    fn an_interrupt_reaches_worker_threads_and_passes_attempts() {
        let token = Token::new(Budget::default());
        let outcome = token.run(|| {
            attempt(Duration::MAX, || {
                parallel::map(&[0, 1], |_| {
                    token.interrupt();
                    spin()
                })
            })
        });
        assert_eq!(outcome.unwrap_err().kind, ErrorKind::Interrupted);
    }

    #[test]
    fn an_attempt_runs_out_alone_and_keeps_its_notes() {
        let token = Token::new(Budget::default());
        let inner = token.run(|| {
            attempt(Duration::from_millis(1), || {
                note("said");
                note("said");
                spin()
            })
        });
        assert_eq!(inner.unwrap().unwrap_err().kind, ErrorKind::OutOfTime);
        assert_eq!(token.take_notes(), ["said"]);
    }

    #[test]
    fn a_large_allocation_is_refused_beforehand() {
        let token = Token::new(Budget {
            time: None,
            memory: Some(1 << 40),
        });
        assert_eq!(
            token.run(|| reserve(1 << 41)).unwrap_err().kind,
            ErrorKind::OutOfMemory
        );
    }
}
