//! A case: one job, as elim and as each peer runs it.

use std::cell::Cell;
use std::path::PathBuf;
use std::time::Duration;

use crate::program::{Program, Run};

pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

pub struct Group {
    pub name: &'static str,
    pub cases: &'static [Case],
}

pub struct Case {
    pub name: &'static str,
    /// Generates the input, and says how elim and then each peer runs it.
    pub runs: fn(&Bench) -> Result<Vec<Run>>,
}

/// The settings, and a folder for inputs.
pub struct Bench {
    pub threads: usize,
    pub seed: u64,
    folder: tempfile::TempDir,
    files: Cell<usize>,
}

/// A job in one program's language. Only `work` is timed; `answer` is an integer about its result `r`.
pub struct Job<'a> {
    pub setup: &'a str,
    pub work: &'a str,
    pub answer: &'a str,
}

impl Bench {
    pub fn new(threads: usize, seed: u64) -> Result<Self> {
        Ok(Self {
            threads,
            seed,
            folder: tempfile::tempdir()?,
            files: Cell::new(0),
        })
    }

    /// The path of a new file with this text.
    pub fn file(&self, extension: &str, text: &str) -> Result<String> {
        let number = self.files.replace(self.files.get() + 1);
        let path: PathBuf = self.folder.path().join(format!("{number}.{extension}"));
        std::fs::write(&path, text)?;
        Ok(path.display().to_string())
    }

    /// What elim prints for some code, without spaces: how inputs get multiplied out.
    pub fn evaluate(&self, code: &str) -> Result<String> {
        let run = Run::whole(Program::Elim, &[&self.file("cas", code)?], |_| None);
        Ok(run
            .execute()?
            .ok_or("an input took too long to generate")?
            .output
            .replace([' ', '\n'], ""))
    }

    pub fn elim(
        &self,
        Job {
            setup,
            work,
            answer,
        }: Job,
    ) -> Result<Run> {
        let script = format!(
            "{setup}\nstart := time(): r := {work}: finish := time():\nround(1000000*(finish - start)); {answer};"
        );
        let threads = self.threads.to_string();
        Ok(Run::self_timed(
            Program::Elim,
            &["--threads", &threads, &self.file("cas", &script)?],
        ))
    }

    pub fn flint(
        &self,
        Job {
            setup,
            work,
            answer,
        }: Job,
    ) -> Result<Run> {
        let script = format!(
            "import flint, time\nflint.ctx.threads = {}\n{setup}\nstart = time.perf_counter()\nr = {work}\n\
             print(round(1e6*(time.perf_counter() - start)), {answer})",
            self.threads
        );
        Ok(Run::self_timed(
            Program::Flint,
            &[&self.file("py", &script)?],
        ))
    }

    pub fn pari(
        &self,
        Job {
            setup,
            work,
            answer,
        }: Job,
    ) -> Result<Run> {
        let script = format!(
            "{setup};\nstart = getwalltime(); r = {work}; print(1000*(getwalltime() - start), \" \", {answer}); quit"
        );
        Ok(Run::self_timed(
            Program::Pari,
            &["-q", "-f", "-s", "2G", &self.file("gp", &script)?],
        ))
    }

    pub fn singular(
        &self,
        Job {
            setup,
            work,
            answer,
        }: Job,
    ) -> Result<Run> {
        let script = format!(
            "system(\"--ticks-per-sec\", 1000000);\n{setup}\nint start = rtimer; def r = {work};\n\
             print(rtimer - start); print({answer}); quit;"
        );
        Ok(Run::self_timed(
            Program::Singular,
            &["-q", &self.file("sing", &script)?],
        ))
    }
}

/// A run that takes longer is stopped, and reported as over the limit.
pub const TIME_LIMIT: Duration = Duration::from_secs(120);
