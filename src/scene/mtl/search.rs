//! Finds the file that an OBJ or MTL file names, as it was called on its author's machine.

use std::path::{Path, PathBuf};

use encoding_rs::{BIG5, EUC_JP, EUC_KR, Encoding, GBK, SHIFT_JIS, UTF_8, WINDOWS_1251, WINDOWS_1252};

use crate::files;

/// The folders in which textures end up when a model is packed.
const SUBFOLDERS: [&str; 6] = ["textures", "texture", "tex", "maps", "images", "../textures"];

/// The encodings that exporters write names in, besides Latin-1. No file says which, so only the folder can tell.
static ENCODINGS: [&Encoding; 7] = [UTF_8, SHIFT_JIS, GBK, BIG5, EUC_KR, EUC_JP, WINDOWS_1251];

/// How many of a path's last parts are tried.
const MOST_PARTS: usize = 4;

pub fn find(folder: &Path, name: &str) -> Option<PathBuf> {
    let name = name.trim().trim_matches('"');
    let name = name.strip_prefix("file://").unwrap_or(name);

    // Take the name back to its bytes, which were read as UTF-8 or as Latin-1, and read them in each other way.
    let mut encoded = vec![name.as_bytes().to_vec(), WINDOWS_1252.encode(name).0.into_owned(), unescape(name)];
    encoded.dedup();
    let decoded = encoded.iter().flat_map(|bytes| {
        ENCODINGS.iter().filter_map(|encoding| encoding.decode_without_bom_handling_and_without_replacement(bytes))
    });
    let mut spellings: Vec<_> = decoded.collect();
    spellings.dedup();

    let found = spellings.iter().find_map(|spelling| find_spelled(folder, spelling));
    found.or_else(|| encoded.iter().find_map(|bytes| find_undecoded(folder, bytes)))
}

/// Tries the whole path, then ever fewer of its last parts, and then the usual subfolders.
fn find_spelled(folder: &Path, name: &str) -> Option<PathBuf> {
    let mut tails: Vec<_> = name.rmatch_indices(['/', '\\']).take(MOST_PARTS).map(|(at, _)| &name[at + 1..]).collect();
    tails.push(name);
    let in_subfolders = SUBFOLDERS.map(|subfolder| format!("{subfolder}/{}", tails[0]));

    let candidates = tails.into_iter().rev().chain(in_subfolders.iter().map(String::as_str));
    candidates.map(|name| files::locate(folder, name)).find(|path| path.is_file())
}

/// Finds a file whose name is these very bytes, as some archivers leave it.
fn find_undecoded(folder: &Path, name: &[u8]) -> Option<PathBuf> {
    let entries = std::fs::read_dir(folder).ok()?.flatten();
    let is_meant = |entry: &std::fs::DirEntry| {
        let rest = name.strip_suffix(entry.file_name().as_encoded_bytes());
        matches!(rest, Some([] | [.., b'/' | b'\\']))
    };
    entries.filter(is_meant).map(|entry| entry.path()).find(|path| path.is_file())
}

/// Undoes the escapes of a URL, such as `%20`.
fn unescape(name: &str) -> Vec<u8> {
    let mut parts = name.split('%');
    let mut bytes = parts.next().unwrap_or_default().as_bytes().to_vec();
    for part in parts {
        match part.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            Some(byte) => bytes.extend([byte].into_iter().chain(part[2..].bytes())),
            None => bytes.extend([b'%'].into_iter().chain(part.bytes())),
        }
    }
    bytes
}
