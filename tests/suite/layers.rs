//! A folder of `src/` uses only the folders before it.

use std::fs;

use crate::support::{files, project};

const LAYERS: [&str; 20] = [
    "control",
    "arith",
    "poly",
    "linalg",
    "factor",
    "roots",
    "groebner",
    "ideal",
    "polytope",
    "elimination",
    "triangular",
    "real",
    "expression",
    "kinetics",
    "formats",
    "plot",
    "syntax",
    "interp",
    "builtins",
    "frontend",
];

#[test]
fn imports_only_go_down() {
    for entry in fs::read_dir(project("src"))
        .unwrap()
        .map(Result::unwrap)
        .filter(|entry| entry.path().is_dir())
    {
        let folder = entry.file_name().into_string().unwrap();
        let rank = LAYERS
            .iter()
            .position(|layer| *layer == folder)
            .unwrap_or_else(|| panic!("src/{folder} has no place among the layers"));
        for file in files(&entry.path(), "rs") {
            let text = fs::read_to_string(&file).unwrap();
            assert!(
                !text.contains("crate::{"),
                "{} groups its imports, which hides their layers",
                file.display()
            );
            for later in &LAYERS[rank + 1..] {
                let is_used = [':', ';']
                    .iter()
                    .any(|next| text.contains(&format!("crate::{later}{next}")));
                assert!(
                    !is_used,
                    "{} uses {later}, which comes after {folder}",
                    file.display()
                );
            }
        }
    }
}
