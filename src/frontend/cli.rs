//! The command line.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::error::ErrorKind;
use clap::{CommandFactory, Parser, Subcommand, ValueHint};

use super::{
    Options, kernel, manual, output, prompt, script, shells, simulate, solve, steady, supervisor,
};
use crate::control::{Budget, Token, parallel};
use crate::language::evaluation::stack;
use crate::language::help::suggest;
use crate::language::syntax::Source;
use crate::language::{Fault, Outcome};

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

    /// Open the prompt after the script or CODE, or on input that is no terminal
    #[arg(short, long)]
    interactive: bool,

    #[command(flatten)]
    options: Options,
}

#[derive(Subcommand)]
enum Command {
    /// Find all solutions of a polynomial system in an msolve or PHCpack file
    Solve {
        #[arg(value_hint = ValueHint::FilePath)]
        file: PathBuf,
        #[command(flatten)]
        wishes: solve::Wishes,
    },
    /// Find all nonnegative steady states of each model: SBML, Antimony, BioNetGen, Cantera or .cas
    Steady(steady::Arguments),
    /// Print the time course of a model as CSV
    Simulate(simulate::Arguments),
    /// Run the Jupyter kernel, as Jupyter does after `elim kernel install`
    #[command(subcommand_negates_reqs = true)]
    Kernel {
        #[command(subcommand)]
        action: Option<KernelAction>,
        /// The file in which Jupyter gives the address, the ports and the key
        #[arg(short = 'f', long, required = true, value_name = "FILE", value_hint = ValueHint::FilePath)]
        connection_file: Option<PathBuf>,
    },
    /// Print the completions for a shell
    Completions { shell: clap_complete::Shell },
    /// Print the man page
    Man,
    /// Print the reference of every function, in Markdown
    Reference {
        /// Run the examples instead: all of them, or those of a function or a topic
        #[arg(long, value_name = "NAME", num_args = 0..=1, default_missing_value = "")]
        check: Option<String>,
    },
}

#[derive(Subcommand)]
enum KernelAction {
    /// Register the kernel with Jupyter
    Install {
        /// Install into this Python environment, and not for the user
        #[arg(long, value_name = "FOLDER", value_hint = ValueHint::DirPath)]
        prefix: Option<PathBuf>,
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

fn dispatch(mut arguments: Arguments) -> Outcome<()> {
    let Some(command) = arguments.command.take() else {
        return run_program(&arguments);
    };
    if !arguments.code.is_empty() || arguments.interactive {
        let message = "-e and -i cannot be used with a command";
        Arguments::command()
            .error(ErrorKind::ArgumentConflict, message)
            .exit();
    }
    let options = arguments.options;
    match command {
        Command::Kernel {
            action: Some(KernelAction::Install { prefix }),
            ..
        } => kernel::install(prefix.as_deref()),
        Command::Kernel {
            connection_file, ..
        } => kernel::run(&connection_file.unwrap_or_default(), &options),
        Command::Completions { shell } => print(&shells::completions(shell, Arguments::command())),
        Command::Man => print(
            &shells::man_page(Arguments::command())
                .map_err(|error| Fault::new(error.to_string()))?,
        ),
        Command::Reference { check: None } => print(&manual::reference()),
        Command::Reference { check: Some(name) } => manual::check_examples(&name),
        Command::Solve { file, wishes } => solve::run(&file, wishes, &options),
        Command::Simulate(arguments) => simulate::run(&arguments, &options),
        Command::Steady(arguments) => steady::run(&arguments, &options),
    }
}

fn print(text: &str) -> Outcome<()> {
    output::write(text);
    Ok(())
}

fn run_program(
    Arguments {
        words,
        code,
        interactive,
        options,
        ..
    }: &Arguments,
) -> Outcome<()> {
    let (source, arguments) = match &words[..] {
        words if !code.is_empty() => (Source::new("-e", code.join("\n;")), words),
        [] if *interactive || std::io::stdin().is_terminal() => {
            return prompt::run(None, &[], options);
        }
        [] => (script::from_standard_input()?, &[][..]),
        [dash, arguments @ ..] if dash == "-" => (script::from_standard_input()?, arguments),
        [path, arguments @ ..] => (
            script::from_file(Path::new(path)).map_err(|fault| as_command(path, fault))?,
            arguments,
        ),
    };
    if *interactive {
        return prompt::run(Some(source), arguments, options);
    }
    supervisor::enforce(options.budget(), || false);
    script::run(&source, arguments, options).map_err(|fault| match words.first() {
        Some(path) if code.is_empty() => as_data(path, fault),
        _ => fault,
    })
}

/// A script that is not there may be a misspelt command.
fn as_command(word: &str, fault: Fault) -> Fault {
    fault.with_hint(suggest::near_miss(
        word,
        Arguments::command()
            .get_subcommands()
            .map(clap::Command::get_name),
    ))
}

/// A script that fails may be a file for one of the commands.
fn as_data(path: &str, fault: Fault) -> Fault {
    match Path::new(path)
        .extension()
        .and_then(|extension| extension.to_str())
    {
        Some("ms" | "phc") => fault.with_hint(format!("`elim solve {path}` solves a system")),
        Some("xml" | "sbml" | "ant" | "net" | "yaml" | "yml") => fault.with_hint(format!(
            "`elim steady {path}` finds a model's steady states"
        )),
        _ => fault,
    }
}
