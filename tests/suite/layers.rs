//! A folder of `src/` uses only the folders before it.

use std::fs;

use crate::support::{files, project};

/// Each folder of layers, with its layers in order.
const LAYERS: [(&str, &[&str]); 3] = [
    (
        "",
        &[
            "control", "algebra", "numerics", "geometry", "symbolic", "kinetics", "formats",
            "plot", "language", "frontend",
        ],
    ),
    ("algebra", &["arith", "poly", "linalg", "factor", "roots"]),
    (
        "geometry",
        &[
            "groebner",
            "ideal",
            "polytope",
            "elimination",
            "triangular",
            "real",
        ],
    ),
];

#[test]
fn imports_only_go_down() {
    for (parent, layers) in LAYERS {
        let entries = fs::read_dir(project("src").join(parent)).unwrap();
        for folder in entries
            .map(|entry| entry.unwrap().path())
            .filter(|path| path.is_dir())
        {
            let rank = layers
                .iter()
                .position(|layer| folder.ends_with(layer))
                .unwrap_or_else(|| panic!("{} has no place among the layers", folder.display()));
            let root = format!("crate::{parent}::").replace("::::", "::");
            for file in files(&folder, "rs") {
                let text = fs::read_to_string(&file).unwrap();
                assert!(
                    !text.contains(&format!("{root}{{")),
                    "{} groups its imports, which hides their layers",
                    file.display()
                );
                for later in &layers[rank + 1..] {
                    let is_used = [':', ';']
                        .iter()
                        .any(|next| text.contains(&format!("{root}{later}{next}")));
                    assert!(
                        !is_used,
                        "{} uses {later}, which comes after {}",
                        file.display(),
                        layers[rank]
                    );
                }
            }
        }
    }
}
