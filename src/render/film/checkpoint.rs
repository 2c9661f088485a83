//! A film on disk: a line of magic, a line of JSON, the sums as little-endian doubles, and a BLAKE3 hash of it all.

use std::io::{Read, Write};
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::sums::Film;
use crate::error::{Error, Result};
use crate::files;

const MAGIC: &[u8] = b"ivyray checkpoint\n";
const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
struct Header {
    version: u32,
    /// The scene's fingerprint.
    scene: String,
    first_sample: u32,
    passes: bool,
}

pub fn is_checkpoint(path: &Path) -> bool {
    let mut start = [0; MAGIC.len()];
    path.is_file()
        && std::fs::File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == MAGIC
}

pub fn write(path: &Path, film: &Film, fingerprint: &str) -> Result<()> {
    let header =
        Header { version: VERSION, scene: fingerprint.into(), first_sample: film.first_sample, passes: film.passes };
    files::write_with(path, |file| {
        let start = [MAGIC, &serde_json::to_vec(&header)?, b"\n"].concat();
        let sums =
            film.sums.chunks(1 << 13).map(|sums| sums.iter().flat_map(|sum| sum.to_le_bytes()).collect::<Vec<_>>());
        let mut hasher = blake3::Hasher::new();
        for bytes in [start].into_iter().chain(sums) {
            hasher.update(&bytes);
            file.write_all(&bytes)?;
        }
        file.write_all(hasher.finalize().as_bytes())
    })
}

/// Fills an empty `film` from the checkpoint, if that is of the same render.
pub fn read(path: &Path, film: &mut Film, fingerprint: &str) -> Result<()> {
    let bytes = files::read(path)?;
    let refuse = |cause: &str| Error::file("resume from", path, cause);

    // Take the file apart, and see that it is whole.
    let mut lines =
        bytes.strip_prefix(MAGIC).ok_or_else(|| refuse("it is not a checkpoint"))?.splitn(2, |&byte| byte == b'\n');
    let header = lines.next().unwrap_or_default();
    let rest = lines.next().unwrap_or_default();
    let header: Header = read_versioned(header, VERSION).map_err(refuse)?;
    let (sums, hash) = rest.split_last_chunk().ok_or_else(|| refuse("it is damaged"))?;
    if blake3::hash(&bytes[..bytes.len() - blake3::OUT_LEN]).as_bytes() != hash {
        return Err(refuse("it is damaged"));
    }

    // See that the checkpoint is of this render.
    if header.scene != fingerprint || header.first_sample != film.first_sample {
        let help = "the scene, the files that it uses, its size, seed and `--part` must be as they were";
        return Err(refuse("it belongs to another scene or other settings").help(help));
    }
    if film.passes && !header.passes {
        return Err(refuse("it has no passes, which `--passes` and `--denoise` need"));
    }

    film.passes = header.passes;
    film.sums = sums.as_chunks().0.iter().map(|&sum| f64::from_le_bytes(sum)).collect();
    if film.is_sound() { Ok(()) } else { Err(refuse("it is damaged")) }
}

/// Reads a JSON record whose `version` may be newer than its reader.
pub fn read_versioned<T: serde::de::DeserializeOwned>(json: &[u8], known: u32) -> std::result::Result<T, &'static str> {
    let record: serde_json::Value = serde_json::from_slice(json).map_err(|_| "it is damaged")?;
    if record["version"].as_u64() > Some(known.into()) {
        return Err("it was written by a newer ivyray");
    }
    serde_json::from_value(record).map_err(|_| "it is damaged")
}
