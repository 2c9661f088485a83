//! Reading files as people save them, and writing without ever losing one.

use std::borrow::Cow;
use std::io::{BufWriter, Write};
use std::path::{Component, Path, PathBuf};
use std::time::{Duration, Instant};
use std::{fs, io};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use unicode_normalization::UnicodeNormalization;

use crate::error::{Error, Result, did_you_mean};

pub fn read(path: &Path) -> Result<Vec<u8>> {
    match fs::metadata(path) {
        // A device or a pipe might never end.
        Ok(found) if !found.is_file() => Err(Error::file("read", path, "it is not a file")),
        _ => fs::read(path).map_err(|cause| suggest_neighbour(Error::file("read", path, cause), path)),
    }
}

fn suggest_neighbour(error: Error, path: &Path) -> Error {
    let names = names_in(folder_of(path));
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let others = names.iter().map(String::as_str).filter(|other| *other != name);
    match did_you_mean(&name, others) {
        Some(help) => error.help(help),
        None => error,
    }
}

fn names_in(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut names: Vec<_> = entries.filter_map(|entry| entry.file_name().into_string().ok()).collect();
    names.sort();
    names
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// A path's extension, in lower case.
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Drops a byte-order mark and converts UTF-16, marked or not. Other bytes stay as they are.
pub fn narrow(bytes: &[u8]) -> Cow<'_, [u8]> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or(match bytes {
        [1..=255, 0, ..] => (UTF_16LE, 0),
        [0, 1..=255, ..] => (UTF_16BE, 0),
        _ => (encoding_rs::UTF_8, 0),
    });
    if encoding == encoding_rs::UTF_8 {
        return bytes[mark..].into();
    }
    encoding.decode_without_bom_handling(&bytes[mark..]).0.into_owned().into_bytes().into()
}

/// Decodes bytes as UTF-8 if they are valid as that, and otherwise as Windows' superset of Latin-1.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    str::from_utf8(bytes).map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(bytes).0, Cow::from)
}

/// The text in a file's bytes, with line feeds for line ends.
pub fn to_text(bytes: &[u8]) -> String {
    decode(&narrow(bytes)).replace("\r\n", "\n").replace('\r', "\n")
}

pub fn read_text(path: &Path) -> Result<String> {
    Ok(to_text(&read(path)?))
}

/// The file that `name` means in `folder`, even if it was written on Windows: with backslashes, or in the wrong case.
pub fn locate(folder: &Path, name: &str) -> PathBuf {
    let plain = folder.join(name);
    let mut found = folder.to_path_buf();
    if plain.exists() {
        return plain;
    }
    for part in Path::new(&name.replace('\\', "/")).components() {
        let wanted = folded(&part.as_os_str().to_string_lossy());
        let search = matches!(part, Component::Normal(_)) && !found.join(part).exists();
        let names = if search { names_in(&found.join(".")) } else { Vec::new() };
        found.push(names.iter().find(|name| folded(name) == wanted).map_or(part.as_os_str(), AsRef::as_ref));
    }
    if found.exists() { found } else { plain }
}

/// A file name in a form that ignores case, and whether accents are decomposed as macOS has them.
fn folded(name: &str) -> String {
    name.to_lowercase().nfc().collect()
}

/// Names to try until one is free: `stem`, `stem_2`, `stem_3` and so on.
pub fn numbered(stem: &str) -> impl Iterator<Item = String> + use<> {
    let stem = stem.to_owned();
    (1_u32..).map(move |count| if count == 1 { stem.clone() } else { format!("{stem}_{count}") })
}

/// Fails unless `path` can be written, and is none of `inputs`.
pub fn check_output(path: &Path, inputs: &[PathBuf]) -> Result<()> {
    if let Ok(existing) = path.canonicalize()
        && inputs.iter().any(|input| input.canonicalize().is_ok_and(|input| input == existing))
    {
        return Err(Error::file("write", path, "it is one of the inputs").help("choose another name for the output"));
    }
    temporary_for(path).map(drop).map_err(|cause| Error::file("write", path, cause))
}

/// A temporary file beside `path`, and the name that it is to get. A symbolic link is followed to its target.
fn temporary_for(path: &Path) -> io::Result<(tempfile::NamedTempFile, PathBuf)> {
    let target = path.canonicalize().unwrap_or_else(|_| path.into());
    match fs::metadata(&target) {
        Ok(old) if !old.is_file() => return Err(io::Error::other("it is not a regular file")),
        Ok(old) if old.permissions().readonly() => return Err(io::Error::other("it is read-only")),
        Err(cause) if cause.kind() != io::ErrorKind::NotFound => return Err(cause),
        _ if !folder_of(&target).is_dir() => return Err(io::Error::other("its folder does not exist")),
        _ => {}
    }
    // The temporary file is created like any other, so that the result has the usual permissions.
    let file =
        tempfile::Builder::new().prefix(".ivyray-").make_in(folder_of(&target), |at| fs::File::create_new(at))?;
    Ok((file, target))
}

/// Replaces the file at `path` in one step, or not at all.
pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    write_with(path, |file| file.write_all(bytes))
}

/// Like [`write`], for contents that are streamed.
pub fn write_with(path: &Path, fill: impl FnOnce(&mut BufWriter<&fs::File>) -> io::Result<()>) -> Result<()> {
    let attempt = || {
        let (temporary, target) = temporary_for(path)?;
        let mut writer = BufWriter::new(temporary.as_file());
        fill(&mut writer)?;
        writer.into_inner()?.sync_all()?;
        rename(temporary, &target)
    };
    attempt().map_err(|cause| Error::file("write", path, cause))
}

/// Gives a temporary file its name. Windows refuses that while another program reads `target`, so there it waits.
fn rename(mut temporary: tempfile::NamedTempFile, target: &Path) -> io::Result<()> {
    const PATIENCE: Duration = Duration::from_secs(if cfg!(windows) { 2 } else { 0 });
    let start = Instant::now();
    loop {
        match temporary.persist(target) {
            Ok(_) => return Ok(()),
            Err(refusal) if start.elapsed() >= PATIENCE => return Err(refusal.error),
            Err(refusal) => temporary = refusal.file,
        }
        std::thread::sleep(PATIENCE / 100);
    }
}
