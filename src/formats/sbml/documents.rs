//! A file, and the files whose models it uses. Those must lie in its own folder or below it.

use std::path::{Path, PathBuf};

use super::xml::{Element, Xml};
use crate::control::Result;
use crate::formats::text::{in_file, read_import};

const MAX_FILES: usize = 1000;

/// The first is the file that was asked for.
pub struct Document<'a> {
    pub path: &'a Path,
    pub xml: Xml<'a>,
}

/// The file that an external model definition in the file `home` names.
pub fn source_of(definition: Element, home: &Path, main: &Path) -> Result<PathBuf> {
    let source = definition.required("source")?;
    let local = source
        .strip_prefix("file:")
        .filter(|rest| !rest.starts_with('/'))
        .unwrap_or(source)
        .replace("%20", " ");
    let folder_of = |file: &Path| Path::new(".").join(file).with_file_name("");
    let refusal = || {
        definition.error(format!(
            "`{source}` is not in the model's folder or below it, and no other file is read"
        ))
    };
    if local.contains(':') || Path::new(&local).has_root() {
        return Err(refusal());
    }
    let path = folder_of(home)
        .join(&local)
        .canonicalize()
        .map_err(|error| definition.error(format!("cannot read `{source}`: {error}")))?;
    folder_of(main)
        .canonicalize()
        .is_ok_and(|folder| path.starts_with(folder))
        .then_some(path)
        .ok_or_else(refusal)
}

/// The texts of the files that the main one names, at any remove. One that cannot be had is an error only if it is used.
pub fn external_texts(main: &Xml, path: &Path) -> Result<Vec<(PathBuf, String)>> {
    let sources = |xml: &Xml, home: &Path| {
        Vec::from_iter(
            xml.root()
                .members("listOfExternalModelDefinitions")
                .filter_map(|definition| source_of(definition, home, path).ok()),
        )
    };
    let (mut waiting, mut texts) = (sources(main, path), Vec::<(PathBuf, String)>::new());
    while let Some(next) = waiting.pop().filter(|_| texts.len() < MAX_FILES) {
        if texts.iter().all(|known| known.0 != next) {
            let text = read_import(&next)?;
            waiting.extend(sources(
                &Xml::parse(&text).map_err(|error| in_file(&next, error))?,
                &next,
            ));
            texts.push((next, text));
        }
    }
    Ok(texts)
}
