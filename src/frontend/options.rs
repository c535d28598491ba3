//! The flags that every command takes.

use std::time::Duration;

use clap::{Args, ColorChoice};

use crate::control::Budget;
use crate::language::Settings;
use crate::language::evaluation::limits;

/// More threads than this only exhaust the address space with their stacks.
const MAX_THREADS: u64 = 1024;

#[derive(Args, Clone, Debug)]
pub struct Options {
    /// Print one JSON object a line
    #[arg(long, global = true)]
    pub json: bool,

    /// Significant digits of decimal numbers
    #[arg(long, global = true, value_name = "N", default_value_t = 10, value_parser = clap::value_parser!(u32).range(1..=i64::from(limits::MAX_DIGITS)))]
    pub digits: u32,

    /// Threads to compute on [default: all cores]
    #[arg(long, global = true, value_name = "N", value_parser = clap::builder::RangedU64ValueParser::<usize>::new().range(1..=MAX_THREADS))]
    pub threads: Option<usize>,

    /// Give up after this long; at the prompt, for each input
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,

    /// Give up beyond this much memory, such as 500M or 4G
    #[arg(long, global = true, value_name = "SIZE", value_parser = bytes)]
    pub max_memory: Option<usize>,

    /// Leave out the library of ready networks and procedures
    #[arg(long, global = true)]
    pub no_prelude: bool,

    /// When to use colour; `auto` heeds NO_COLOR
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    pub color: ColorChoice,
}

impl Options {
    pub fn budget(&self) -> Budget {
        Budget {
            time: self.timeout,
            memory: self.max_memory,
        }
    }

    pub fn settings(&self, arguments: &[String]) -> Settings {
        Settings {
            digits: self.digits,
            prelude: !self.no_prelude,
            arguments: arguments.to_vec(),
        }
    }
}

fn positive(text: &str) -> Option<f64> {
    text.trim()
        .parse()
        .ok()
        .filter(|number: &f64| number.is_finite() && *number > 0.0)
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    positive(text)
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("expected a positive number of seconds")
}

fn bytes(text: &str) -> Result<usize, &'static str> {
    let (number, unit) = text.split_at(text.trim_end_matches(char::is_alphabetic).len());
    let power = ["", "k", "m", "g", "t"].iter().position(|prefix| {
        *prefix
            == unit
                .to_lowercase()
                .trim_end_matches('b')
                .trim_end_matches('i')
    });
    let size = positive(number)
        .zip(power)
        .map(|(number, power)| number * 1024_f64.powi(power as i32));
    size.map(|size| size as usize)
        .ok_or("expected a size such as 500M or 4G")
}

pub fn picture_path(text: &str) -> Result<std::path::PathBuf, &'static str> {
    Some(text.into())
        .filter(|path: &std::path::PathBuf| {
            matches!(&crate::formats::extension(path)[..], "svg" | "png")
        })
        .ok_or("the name must end in .svg or .png")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_take_the_usual_suffixes() {
        for (text, size) in [
            ("4096", 4096),
            ("2k", 2048),
            ("500M", 500 << 20),
            ("1.5GB", 3 << 29),
            ("1 GiB", 1 << 30),
        ] {
            assert_eq!(bytes(text), Ok(size), "{text}");
        }
        assert!(
            ["", "G", "-1G", "1X", "inf"]
                .iter()
                .all(|text| bytes(text).is_err())
        );
    }
}
