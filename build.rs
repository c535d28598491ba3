//! Generates the parser from `grammar/` and lists the files of `stdlib/` for embedding.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=grammar");
    println!("cargo::rerun-if-changed=stdlib");
    let out = PathBuf::from(env::var("OUT_DIR")?);
    lalrpop::Configuration::new()
        .set_in_dir("grammar")
        .set_out_dir(&out)
        .process()?;
    list_prelude(&out.join("prelude.rs"))
}

/// Writes a slice of (file name, text) pairs, in the order of the names.
fn list_prelude(target: &Path) -> Result<(), Box<dyn Error>> {
    let mut entries = Vec::new();
    for entry in fs::read_dir("stdlib")? {
        let name = entry?.file_name().to_string_lossy().into_owned();
        if name.ends_with(".cas") {
            entries.push(format!(
                r#"("stdlib/{name}", include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/stdlib/{name}")))"#
            ));
        }
    }
    entries.sort();
    Ok(fs::write(target, format!("&[{}]", entries.join(",")))?)
}
