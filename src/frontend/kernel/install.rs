//! `elim kernel install`: telling Jupyter where the kernel is.

use std::env;
use std::path::{Path, PathBuf};

use serde_json::json;

use crate::formats::text::write_atomically;
use crate::frontend::output;
use crate::language::{Fault, Outcome};

/// Registers this program for the user, or in the environment at `prefix`.
pub fn install(prefix: Option<&Path>) -> Outcome<()> {
    let data = prefix
        .map(|prefix| prefix.join("share/jupyter"))
        .or_else(user_data_folder);
    let folder = data
        .ok_or_else(|| Fault::new("cannot find your home folder; give --prefix"))?
        .join("kernels/elim");
    let program = env::current_exe()
        .map_err(|error| Fault::new(format!("cannot find the path of elim itself: {error}")))?;
    let specification = json!({
        "argv": [program.to_string_lossy(), "kernel", "--connection-file", "{connection_file}"],
        "display_name": "elim",
        "language": "elim",
        "interrupt_mode": "message",
    });
    std::fs::create_dir_all(&folder)
        .map_err(|error| Fault::new(format!("cannot make {}: {error}", folder.display())))?;
    write_atomically(
        &folder.join("kernel.json"),
        format!("{specification:#}\n").as_bytes(),
    )?;
    output::print(format!("installed the kernel in {}", folder.display()));
    Ok(())
}

/// Where Jupyter looks on each system.
fn user_data_folder() -> Option<PathBuf> {
    let variable = |name: &str| {
        env::var_os(name)
            .filter(|value| !value.is_empty())
            .map(PathBuf::from)
    };
    variable("JUPYTER_DATA_DIR").or_else(|| match env::consts::OS {
        "windows" => Some(variable("APPDATA")?.join("jupyter")),
        "macos" => Some(env::home_dir()?.join("Library/Jupyter")),
        _ => Some(
            variable("XDG_DATA_HOME")
                .or_else(|| Some(env::home_dir()?.join(".local/share")))?
                .join("jupyter"),
        ),
    })
}
