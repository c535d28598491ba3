//! Runs one program, and measures its time and peak memory.

use std::io::{Read, Seek};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use crate::case::{Result, TIME_LIMIT};

/// How often the peak memory is read.
const SAMPLE_PERIOD: Duration = Duration::from_millis(5);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Program {
    Elim,
    Msolve,
    Flint,
    Pari,
    Mpsolve,
    Singular,
    Phc,
}

impl Program {
    pub fn name(self) -> &'static str {
        match self {
            Self::Elim => "elim",
            Self::Msolve => "msolve",
            Self::Flint => "FLINT",
            Self::Pari => "PARI",
            Self::Mpsolve => "MPSolve",
            Self::Singular => "Singular",
            Self::Phc => "PHCpack",
        }
    }

    /// On the `PATH`; for elim, `ELIM` may name another binary than the one just built.
    fn executable(self) -> PathBuf {
        match self {
            Self::Elim => {
                std::env::var_os("ELIM").map_or(env!("CARGO_BIN_EXE_elim").into(), Into::into)
            }
            Self::Msolve => "msolve".into(),
            Self::Flint => "python3".into(),
            Self::Pari => "gp".into(),
            Self::Mpsolve => "mpsolve".into(),
            Self::Singular => "Singular".into(),
            Self::Phc => "phc".into(),
        }
    }

    pub fn is_installed(self) -> bool {
        let mut probe = Command::new(self.executable());
        probe.stdin(Stdio::null());
        match self {
            Self::Flint => probe
                .args(["-c", "import flint"])
                .output()
                .is_ok_and(|done| done.status.success()),
            _ => probe.arg("--version").output().is_ok(),
        }
    }
}

/// Finds the integer that all programs should agree on in a program's output.
pub type Reader = fn(&str) -> Option<i64>;

enum Timing {
    Whole(Reader),
    /// The output ends in the microseconds and the answer.
    SelfTimed,
}

pub struct Run {
    pub program: Program,
    arguments: Vec<String>,
    timing: Timing,
    /// The file that answers the program's questions.
    input: Option<String>,
}

#[derive(Clone)]
pub struct Sample {
    pub seconds: f64,
    /// Known on Linux, for runs of some milliseconds.
    pub peak_kilobytes: Option<u64>,
    pub answer: Option<i64>,
    pub output: String,
}

fn peak_kilobytes(process: u32) -> Option<u64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    status
        .split_once("VmHWM:")?
        .1
        .split_whitespace()
        .next()?
        .parse()
        .ok()
}

/// The last word of an output, as an integer.
pub fn last_integer(output: &str) -> Option<i64> {
    output.split_whitespace().next_back()?.parse().ok()
}

impl Run {
    fn new(program: Program, arguments: &[&str], timing: Timing) -> Self {
        let arguments = arguments.iter().map(ToString::to_string).collect();
        Self {
            program,
            arguments,
            timing,
            input: None,
        }
    }

    pub fn reading(mut self, path: String) -> Self {
        self.input = Some(path);
        self
    }

    /// Timed from start to exit.
    pub fn whole(program: Program, arguments: &[&str], answer: Reader) -> Self {
        Self::new(program, arguments, Timing::Whole(answer))
    }

    pub fn self_timed(program: Program, arguments: &[&str]) -> Self {
        Self::new(program, arguments, Timing::SelfTimed)
    }

    /// `None` if it runs past the time limit.
    pub fn execute(&self) -> Result<Option<Sample>> {
        let mut errors = tempfile::tempfile()?;
        let input = self.input.as_ref().map(std::fs::File::open).transpose()?;
        let start = Instant::now();
        let mut child = Command::new(self.program.executable())
            .args(&self.arguments)
            .env("OMP_WAIT_POLICY", "passive")
            .stdin(input.map_or_else(Stdio::null, Stdio::from))
            .stdout(Stdio::piped())
            .stderr(errors.try_clone()?)
            .spawn()?;
        let (mut pipe, (sender, receiver)) = (child.stdout.take().ok_or("no pipe")?, channel());
        std::thread::spawn(move || {
            let mut output = String::new();
            sender.send(pipe.read_to_string(&mut output).map(|_| output))
        });
        let mut peak = None;
        let output = loop {
            match receiver.recv_timeout(SAMPLE_PERIOD) {
                Err(RecvTimeoutError::Timeout) if start.elapsed() < TIME_LIMIT => {
                    peak = peak.max(peak_kilobytes(child.id()));
                }
                Err(_) => break None,
                Ok(output) => break Some(output?),
            }
        };
        let Some(output) = output else {
            child.kill()?;
            child.wait()?;
            return Ok(None);
        };
        if !child.wait()?.success() {
            errors.rewind()?;
            let text = std::io::read_to_string(errors)?;
            return Err(format!("{} failed: {}", self.program.name(), text.trim()).into());
        }
        let (seconds, answer) = match self.timing {
            Timing::Whole(reader) => (start.elapsed().as_secs_f64(), reader(&output)),
            Timing::SelfTimed => {
                let microseconds = output
                    .split_whitespace()
                    .nth_back(1)
                    .and_then(|word| word.parse::<f64>().ok());
                let microseconds = microseconds
                    .ok_or_else(|| format!("{} printed no time", self.program.name()))?;
                (microseconds / 1e6, last_integer(&output))
            }
        };
        Ok(Some(Sample {
            seconds,
            peak_kilobytes: peak,
            answer,
            output,
        }))
    }
}
