//! Shell completions and the man page, made from the definition of the command line.

use std::fmt::Write;

use clap::{Arg, Command, ValueEnum};

#[derive(Clone, Copy, ValueEnum)]
pub enum Shell {
    Bash,
    Zsh,
    Fish,
}

fn about(command: &Command) -> String {
    command
        .get_about()
        .map(ToString::to_string)
        .unwrap_or_default()
}

fn help(argument: &Arg) -> String {
    argument
        .get_help()
        .map(ToString::to_string)
        .unwrap_or_default()
}

fn subcommands(command: &Command) -> impl Iterator<Item = &Command> {
    command
        .get_subcommands()
        .filter(|command| !command.is_hide_set() && command.get_name() != "help")
}

fn flags(command: &Command) -> impl Iterator<Item = &Arg> {
    command
        .get_arguments()
        .filter(|argument| !argument.is_positional() && !argument.is_hide_set())
}

fn spellings(flag: &Arg) -> Vec<String> {
    flag.get_short()
        .map(|letter| format!("-{letter}"))
        .into_iter()
        .chain(flag.get_long().map(|word| format!("--{word}")))
        .collect()
}

fn choices(argument: &Arg) -> Vec<String> {
    let values = argument
        .get_action()
        .takes_values()
        .then(|| argument.get_possible_values());
    values
        .iter()
        .flatten()
        .map(|value| value.get_name().to_string())
        .collect()
}

/// The words other than flags and files that may follow a command.
fn following_words(command: &Command) -> Vec<String> {
    subcommands(command)
        .map(|inner| inner.get_name().to_string())
        .chain(command.get_positionals().flat_map(choices))
        .collect()
}

pub fn completions(shell: Shell, mut command: Command) -> String {
    command.build();
    match shell {
        Shell::Bash => bash(&command),
        Shell::Zsh => zsh(&command),
        Shell::Fish => fish(&command),
    }
}

fn bash(top: &Command) -> String {
    let words = |command: &Command| {
        flags(command)
            .flat_map(spellings)
            .chain(following_words(command))
            .collect::<Vec<_>>()
            .join(" ")
    };
    let mut script = format!(
        "_elim() {{\n  local word words=\"{}\" current=${{COMP_WORDS[COMP_CWORD]}}\n",
        words(top)
    );
    script += "  for word in \"${COMP_WORDS[@]:1:COMP_CWORD-1}\"; do\n    case $word in\n";
    for command in
        subcommands(top).flat_map(|command| [command].into_iter().chain(subcommands(command)))
    {
        let _ = writeln!(
            script,
            "      {}) words=\"{}\";;",
            command.get_name(),
            words(command)
        );
    }
    script += "    esac\n  done\n  case ${COMP_WORDS[COMP_CWORD-1]} in\n";
    for flag in flags(top).filter(|flag| !choices(flag).is_empty()) {
        let _ = writeln!(
            script,
            "    {}) COMPREPLY=($(compgen -W \"{}\" -- \"$current\")); return;;",
            spellings(flag).join("|"),
            choices(flag).join(" ")
        );
    }
    script
        + "  esac\n  mapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$current\"; compgen -f -- \"$current\")\n}\ncomplete -o filenames -F _elim elim\n"
}

fn zsh(top: &Command) -> String {
    let arguments = |command: &Command| {
        let mut line = String::from("_arguments");
        for flag in flags(command) {
            let text = help(flag)
                .replace(['[', ']'], "")
                .replace('\'', "")
                .replace(':', "\\:");
            let value = match choices(flag) {
                _ if !flag.get_action().takes_values() => String::new(),
                words if words.is_empty() => ":value:_default".into(),
                words => format!(":value:({})", words.join(" ")),
            };
            spellings(flag)
                .iter()
                .for_each(|spelling| line += &format!(" '*{spelling}[{text}]{value}'"));
        }
        format!(
            "{line} '*: :{{compadd {}; _files}}'",
            following_words(command).join(" ")
        )
    };
    let mut script = String::from("#compdef elim\n");
    for command in subcommands(top) {
        let _ = writeln!(
            script,
            "if (( ${{words[(I){}]}} )); then {}; return; fi",
            command.get_name(),
            arguments(command)
        );
    }
    script + &arguments(top) + "\n"
}

fn fish(top: &Command) -> String {
    let quoted = |text: String| format!("'{}'", text.replace('\'', "\\'"));
    let mut script = String::new();
    let mut describe = |command: &Command, condition: &str| {
        for flag in flags(command) {
            let names = flag
                .get_short()
                .map(|letter| format!(" -s {letter}"))
                .into_iter()
                .chain(flag.get_long().map(|word| format!(" -l {word}")));
            let value = if flag.get_action().takes_values() {
                format!(" -r -a '{}'", choices(flag).join(" "))
            } else {
                String::new()
            };
            let _ = writeln!(
                script,
                "complete -c elim -n '{condition}'{}{value} -d {}",
                names.collect::<String>(),
                quoted(help(flag))
            );
        }
        for word in following_words(command) {
            let description = command
                .find_subcommand(&word)
                .map(about)
                .unwrap_or_default();
            let _ = writeln!(
                script,
                "complete -c elim -n '{condition}' -a {word} -d {}",
                quoted(description)
            );
        }
    };
    describe(top, "__fish_use_subcommand");
    subcommands(top).for_each(|command| {
        describe(
            command,
            &format!("__fish_seen_subcommand_from {}", command.get_name()),
        )
    });
    script
}

pub fn man_page(mut top: Command) -> String {
    top.build();
    let roff = |text: &str| {
        format!(
            "\\&{}",
            text.replace('\\', "\\e")
                .replace('-', "\\-")
                .replace('\n', "\n.br\n\\&")
        )
    };
    let item = |argument: &Arg| {
        let names = argument
            .get_value_names()
            .filter(|_| argument.get_action().takes_values())
            .unwrap_or_default();
        let value: String = names
            .iter()
            .map(|name| format!(" \\fI{name}\\fR"))
            .collect();
        format!(
            ".TP\n\\fB{}\\fR{value}\n{}\n",
            roff(&spellings(argument).join(", ")),
            roff(&help(argument))
        )
    };
    let usage = |command: &Command| {
        let text = command.clone().render_usage().to_string();
        roff(
            &text
                .trim_start_matches("Usage:")
                .lines()
                .map(str::trim)
                .collect::<Vec<_>>()
                .join("\n"),
        )
    };
    let mut page = format!(
        ".TH ELIM 1 \"\" \"elim {}\"\n.SH NAME\nelim \\- {}\n",
        env!("CARGO_PKG_VERSION"),
        about(&top)
    );
    let description = top
        .get_after_help()
        .map(ToString::to_string)
        .unwrap_or_default();
    let _ = write!(
        page,
        ".SH SYNOPSIS\n{}\n.SH DESCRIPTION\n{}\n.SH OPTIONS\n",
        usage(&top),
        roff(&description)
    );
    page.extend(flags(&top).map(item));
    page += ".SH COMMANDS\n";
    for command in
        subcommands(&top).flat_map(|command| [command].into_iter().chain(subcommands(command)))
    {
        let _ = write!(
            page,
            ".TP\n\\fB{}\\fR\n{}\n.RS\n",
            usage(command),
            roff(&about(command))
        );
        page.extend(
            flags(command)
                .filter(|flag| {
                    top.get_arguments()
                        .all(|shared| shared.get_id() != flag.get_id())
                })
                .map(item),
        );
        page += ".RE\n";
    }
    page + ".SH ENVIRONMENT\n.TP\n.B NO_COLOR\nTurns colour off.\n.TP\n.B ELIM_HISTORY\nThe file of the prompt's history; if empty, none is kept.\n"
}
