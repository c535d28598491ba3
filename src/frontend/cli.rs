//! The command line.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand, ValueHint};

use super::{Options, manual, output, script, supervisor};
use crate::control::{Budget, Token, parallel};
use crate::interp::{Fault, Outcome, stack};
use crate::syntax::Source;

/// Solve and eliminate polynomial equations; find the steady states of reaction networks
#[derive(Parser)]
#[command(
    name = "elim",
    version,
    override_usage = "elim [OPTIONS] [FILE.cas [ARG]...]\n       elim [OPTIONS] -e CODE\n       elim [OPTIONS] COMMAND",
    after_help = "With no file, elim opens a prompt, or runs standard input if that is no terminal.\nThe exit status is 0 on success, 1 after an error in the input or the computation, and 2 after wrong usage."
)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,

    /// A script, and then the strings that it finds in `argv`
    #[arg(value_name = "FILE.cas", value_hint = ValueHint::FilePath, allow_negative_numbers = true)]
    words: Vec<String>,

    /// Run CODE
    #[arg(
        short = 'e',
        long = "eval",
        value_name = "CODE",
        allow_hyphen_values = true
    )]
    code: Vec<String>,

    #[command(flatten)]
    options: Options,
}

#[derive(Subcommand)]
enum Command {
    /// Find all solutions of a polynomial system in an msolve or PHCpack file
    Solve {
        #[arg(value_hint = ValueHint::FilePath)]
        file: PathBuf,
    },
    /// Find all nonnegative steady states of each model: SBML, Antimony, BioNetGen, Cantera or .cas
    Steady {
        #[arg(required = true, value_name = "MODEL", value_hint = ValueHint::FilePath)]
        models: Vec<PathBuf>,
        /// Give a parameter or an initial concentration a value
        #[arg(long = "set", value_name = "NAME=VALUE")]
        settings: Vec<String>,
    },
    /// Print the reference of every function, in Markdown
    Reference {
        /// Run the examples instead: all of them, or those of a function or a topic
        #[arg(long, value_name = "NAME", num_args = 0..=1, default_missing_value = "")]
        check: Option<String>,
    },
}

pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    output::choose_color(arguments.options.color);
    supervisor::silence_panics();
    if let Some(threads) = arguments.options.threads {
        parallel::set_threads(threads);
    }
    let work = stack::spawn(move || {
        supervisor::contain(&Token::new(Budget::default()), || dispatch(arguments))?
    });
    let outcome = match work.map(|thread| thread.join()) {
        Ok(Ok(outcome)) => outcome,
        Ok(Err(_)) => Err(Fault::new("internal error, which is a bug in elim")),
        Err(error) => Err(Fault::new(format!(
            "cannot make the interpreter's stack: {error}"
        ))),
    };
    match outcome {
        Err(fault) if !fault.is_quit() => {
            output::print_error(&fault);
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}

fn dispatch(
    Arguments {
        command,
        words,
        code,
        options,
    }: Arguments,
) -> Outcome<()> {
    let Some(command) = command else {
        return run_program(&words, &code, &options);
    };
    if !code.is_empty() {
        Arguments::command()
            .error(
                clap::error::ErrorKind::ArgumentConflict,
                "-e cannot be used with a command",
            )
            .exit();
    }
    match command {
        Command::Reference { check: None } => manual::print_reference(),
        Command::Reference { check: Some(name) } => manual::check_examples(&name),
        Command::Solve { .. } | Command::Steady { .. } => {
            Err(Fault::new("this command is not built yet"))
        }
    }
}

fn run_program(words: &[String], code: &[String], options: &Options) -> Outcome<()> {
    let (source, arguments) = match words {
        _ if !code.is_empty() => (Source::new("-e", code.join("\n;")), words),
        [] if std::io::stdin().is_terminal() => {
            return Err(Fault::new("the prompt is not built yet"));
        }
        [] => (script::from_standard_input()?, words),
        [dash, arguments @ ..] if dash == "-" => (script::from_standard_input()?, arguments),
        [path, arguments @ ..] => (script::from_file(Path::new(path))?, arguments),
    };
    supervisor::enforce(options.budget());
    script::run(&source, arguments, options)
}
