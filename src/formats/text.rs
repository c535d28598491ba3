//! The one place where files become text, and text becomes files.
//!
//! A byte-order mark decides the encoding; then the pattern of zero bytes (UTF-16 and UTF-32 without a
//! mark); then validity as UTF-8; then an XML declaration. What is left is a legacy code page, which
//! is guessed from the letters, with a note.

use std::fmt::Display;
use std::io::{Read, Write};
use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::control::limits::MAX_FILE_BYTES;
use crate::control::{Error, Result, checkpoint, note};

/// How much of a file is searched for an XML declaration or the zero bytes of a wide encoding.
const HEAD_BYTES: usize = 256;

/// Signatures of files that people mistake for a model, and what to call them.
const FOREIGN_SIGNATURES: [(&[u8], &str); 4] = [
    (b"PK\x03\x04", "a ZIP or COMBINE archive; unpack it first"),
    (b"\x1f\x8b", "compressed with gzip; unpack it first"),
    (b"%PDF-", "a PDF document, not plain text"),
    (b"{\\rtf", "rich text; save it as plain text"),
];

/// An error in the text at `line`, counted from 1.
pub fn at_line(line: usize, cause: impl Display) -> Error {
    Error::invalid(format!("line {line}: {cause}"))
}

/// The same error, naming the file.
pub fn in_file(path: &Path, error: Error) -> Error {
    Error::new(error.kind, format!("{}: {error}", path.display()))
}

pub fn read_text(path: &Path) -> Result<String> {
    let file = std::fs::File::open(path).map_err(|cause| failure("read", path, &cause))?;
    if file
        .metadata()
        .is_ok_and(|found| found.len() >= MAX_FILE_BYTES as u64)
    {
        return Err(too_long(path));
    }
    read_stream(file, path)
}

/// Reads up to the limit for a file, in pieces, so that a stream with no end can be interrupted.
pub fn read_stream(mut stream: impl Read, name: &Path) -> Result<String> {
    const PIECE_BYTES: u64 = 1 << 22;
    let mut bytes = Vec::new();
    loop {
        let piece = stream.by_ref().take(PIECE_BYTES).read_to_end(&mut bytes);
        if piece.map_err(|cause| failure("read", name, &cause))? < PIECE_BYTES as usize {
            crate::control::absorb(&bytes);
            return decode(&bytes).map_err(|error| in_file(name, error));
        }
        if bytes.len() >= MAX_FILE_BYTES {
            return Err(too_long(name));
        }
        checkpoint();
    }
}

fn too_long(path: &Path) -> Error {
    in_file(
        path,
        Error::too_large(format!(
            "the limit for a file is {} MB",
            MAX_FILE_BYTES >> 20
        )),
    )
}

/// A file that another file names. It must be an ordinary one, since a device may never end.
pub fn read_import(path: &Path) -> Result<String> {
    if path.exists() && !path.is_file() {
        let path = path.display();
        return Err(Error::invalid(format!("{path} is not an ordinary file")));
    }
    read_text(path)
}

/// Replaces the file in one step, so that an interrupted write never leaves half of one.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> Result<()> {
    let write = || -> std::io::Result<()> {
        // A link is written through, and a device such as /dev/stdout cannot be replaced.
        let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let existing = std::fs::metadata(&target).ok();
        if existing.as_ref().is_some_and(|found| !found.is_file()) {
            return std::fs::write(path, bytes);
        }
        let folder = target.parent().filter(|folder| *folder != Path::new(""));
        let mut file = tempfile::Builder::new()
            .make_in(folder.unwrap_or(Path::new(".")), |name| {
                std::fs::File::create_new(name)
            })?;
        if let Some(existing) = existing {
            file.as_file().set_permissions(existing.permissions())?;
        }
        file.write_all(bytes)?;
        file.persist(target)
            .map(drop)
            .map_err(|failed| failed.error)
    };
    write().map_err(|cause| failure("write", path, &cause))
}

fn failure(action: &str, path: &Path, cause: &std::io::Error) -> Error {
    let cause = match cause.kind() {
        std::io::ErrorKind::NotFound => "no such file or folder".to_owned(),
        kind => kind.to_string(),
    };
    Error::invalid(format!("cannot {action} {}: {cause}", path.display()))
}

/// The text of a file, with every line ended by `\n`.
pub fn decode(bytes: &[u8]) -> Result<String> {
    if let Some((_, kind)) = FOREIGN_SIGNATURES
        .iter()
        .find(|(signature, _)| bytes.starts_with(signature))
    {
        return Err(Error::invalid(format!("the file is {kind}")));
    }
    let mut text = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [1..=255, 0, 0, 0, ..] => decode_utf32(bytes, u32::from_le_bytes)?,
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=255, ..] => decode_utf32(bytes, u32::from_be_bytes)?,
        _ => decode_as(encoding_of(bytes), bytes)?,
    };
    if text.contains('\r') {
        text = text
            .replace("\r\r\n", "\n")
            .replace("\r\n", "\n")
            .replace('\r', "\n");
    }
    // Marks also appear inside files that were joined, and DOS ended a file with Ctrl-Z.
    if text.contains('\u{feff}') {
        text.retain(|letter| letter != '\u{feff}');
    }
    text.truncate(text.trim_end_matches(['\u{1a}', '\0']).len());
    match text.find('\0') {
        Some(offset) => Err(at_line(
            line_of(&text, offset),
            "the file holds a zero byte, so it is not text",
        )),
        None => Ok(text),
    }
}

/// Text that stays text in an XML attribute or element.
pub fn escape_xml(text: &str) -> String {
    let mut result = String::new();
    for letter in text.chars() {
        match letter {
            '&' => result.push_str("&amp;"),
            '<' => result.push_str("&lt;"),
            '>' => result.push_str("&gt;"),
            '"' => result.push_str("&quot;"),
            '\'' => result.push_str("&apos;"),
            '\u{fffe}' | '\u{ffff}' => result.push('\u{fffd}'),
            _ if letter.is_control() => result.push(' '),
            _ => result.push(letter),
        }
    }
    result
}

/// The line, counted from 1, that holds the byte at `offset`.
pub fn line_of(text: &str, offset: usize) -> usize {
    1 + text.bytes().take(offset).filter(|&b| b == b'\n').count()
}

fn encoding_of(bytes: &[u8]) -> &'static Encoding {
    if let Some((encoding, _)) = Encoding::for_bom(bytes) {
        return encoding;
    }
    let head = &bytes[..bytes.len().min(HEAD_BYTES)];
    let mostly_zero = |parity: usize| {
        let zeros = head.iter().skip(parity).step_by(2).filter(|&&b| b == 0);
        4 * zeros.count() > head.len()
    };
    match (mostly_zero(0), mostly_zero(1)) {
        (false, true) => return UTF_16LE,
        (true, false) => return UTF_16BE,
        _ if str::from_utf8(bytes).is_ok() => return UTF_8,
        _ => {}
    }
    declared_encoding(head).unwrap_or_else(|| {
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(bytes, true);
        let guess = detector.guess(None, Utf8Detection::Deny);
        if !bytes.contains(&0) {
            let name = guess.name();
            note(format!("the file is not UTF-8; it was read as {name}"));
        }
        guess
    })
}

/// The legacy encoding that an XML declaration names. A claim of Unicode is stale by now.
fn declared_encoding(head: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(head);
    let declaration = head.trim_start().strip_prefix("<?xml")?;
    let label = declaration
        .split_once("encoding")?
        .1
        .split(['"', '\''])
        .nth(1)?;
    Encoding::for_label_no_replacement(label.as_bytes())
        .filter(|encoding| ![UTF_8, UTF_16LE, UTF_16BE].contains(encoding))
}

fn decode_as(encoding: &'static Encoding, bytes: &[u8]) -> Result<String> {
    let (text, malformed) = encoding.decode_with_bom_removal(bytes);
    match text.find('\u{fffd}').filter(|_| malformed) {
        Some(offset) => Err(at_line(
            line_of(&text, offset),
            format!("the text is not valid {}", encoding.name()),
        )),
        None => Ok(text.into_owned()),
    }
}

fn decode_utf32(bytes: &[u8], word: fn([u8; 4]) -> u32) -> Result<String> {
    let (words, rest) = bytes.as_chunks();
    let text: Option<String> = words.iter().map(|&w| char::from_u32(word(w))).collect();
    text.filter(|_| rest.is_empty())
        .ok_or_else(|| Error::invalid("the file is not text"))
}

#[cfg(test)]
mod tests {
    use super::*;

    const SAMPLE: &str = "# Température élevée, réaction catalysée\nA -> B\n";

    #[test]
    fn every_way_of_saving_gives_the_same_text() {
        let windows = SAMPLE.replace('\n', "\r\n");
        let marked = format!("\u{feff}{windows}");
        let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| -> Vec<u8> {
            text.encode_utf16().flat_map(order).collect()
        };
        let files = [
            marked.clone().into_bytes(),
            SAMPLE.replace('\n', "\r").into_bytes(),
            format!("{windows}\u{1a}").into_bytes(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(&windows, u16::to_le_bytes),
            utf16(&windows, u16::to_be_bytes),
            marked
                .chars()
                .flat_map(|c| u32::from(c).to_le_bytes())
                .collect(),
            windows.chars().map(|c| c as u8).collect(),
        ];
        for file in files {
            assert_eq!(decode(&file).unwrap(), SAMPLE);
        }
    }

    #[test]
    fn a_declared_code_page_is_obeyed() {
        let text = decode(b"<?xml version='1.0' encoding='ISO-8859-7'?><a>\xe1</a>").unwrap();
        assert!(text.ends_with("<a>α</a>"));
    }

    #[test]
    fn files_that_are_not_text_are_named() {
        assert!(
            decode(b"PK\x03\x04..")
                .unwrap_err()
                .message
                .contains("archive")
        );
        let binary = decode(b"one line\nand a\0 second").unwrap_err();
        assert!(binary.message.starts_with("line 2"));
    }

    #[test]
    fn a_written_file_replaces_the_old_one() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("out.txt");
        write_atomically(&path, b"old").unwrap();
        write_atomically(&path, b"new").unwrap();
        assert_eq!(read_text(&path).unwrap(), "new");
        assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
