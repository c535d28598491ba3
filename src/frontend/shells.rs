//! Shell completions and the man page, made from the definition of the command line.

use std::io;

use clap::Command;
use clap_complete::Shell;
use clap_mangen::Man;

const ENVIRONMENT: &str = ".SH ENVIRONMENT\n.TP\n.B NO_COLOR\nTurns colour off.\n.TP\n.B ELIM_HISTORY\n\
    The file of the prompt's history; if empty, none is kept.\n";

pub fn completions(shell: Shell, mut command: Command) -> String {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, "elim", &mut script);
    String::from_utf8_lossy(&script).into_owned()
}

/// One page, with a section for each command.
pub fn man_page(command: Command) -> io::Result<String> {
    let mut page = Vec::new();
    Man::new(command.clone()).render(&mut page)?;
    add_commands(&command, "elim", &mut page)?;
    Ok(String::from_utf8_lossy(&page).into_owned() + ENVIRONMENT)
}

fn add_commands(parent: &Command, path: &str, page: &mut Vec<u8>) -> io::Result<()> {
    for command in parent.get_subcommands() {
        let path = format!("{path} {}", command.get_name());
        let about = command.get_about().unwrap_or_default();
        page.extend(format!(".SH \"{}\"\n{about}\n", path.to_uppercase()).bytes());
        let mut options = Vec::new();
        Man::new(command.clone()).render_options_section(&mut options)?;
        page.extend(
            String::from_utf8_lossy(&options)
                .replace(".SH", ".SS")
                .bytes(),
        );
        add_commands(command, &path, page)?;
    }
    Ok(())
}
