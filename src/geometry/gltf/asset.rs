//! A glTF file's JSON, and the bytes that it refers to.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;
use serde_json::Value;

use super::compression;
use super::json::Json;
use crate::error::{Error, Result};
use crate::files;

/// The bytes that any file may decode to, and how many more each of its own bytes may. Compression stays far below
/// that, and a small file that uses one array a million times does not.
const FREE_BYTES: u64 = 1 << 27;
const MOST_EXPANSION: u64 = 200;

pub struct Asset {
    pub path: PathBuf,
    json: Value,
    /// The other files that hold buffers.
    pub buffer_files: Vec<PathBuf>,
    buffers: Vec<Vec<u8>>,
    /// For each buffer view that meshopt has compressed, its bytes once they are decoded.
    decoded_views: Vec<OnceLock<Result<Vec<u8>>>>,
    /// How many more bytes may be decoded.
    budget: AtomicU64,
}

/// The contents of a buffer or an image.
pub enum Resource {
    File(PathBuf),
    Embedded(Vec<u8>),
}

impl Asset {
    pub fn parse(mut bytes: Vec<u8>, path: &Path) -> Result<Self> {
        // A binary file has the JSON in one chunk, and its first buffer in the next.
        let mut size = bytes.len();
        let [text, binary] = if bytes.starts_with(b"glTF") { chunks(&bytes)? } else { [0..size, 0..0] };
        let text = files::narrow(&bytes[text]);
        let json = serde_json::from_str(files::decode(&text).trim_end_matches('\0'));
        let json: Value = json.map_err(|cause| Error::new(format!("its JSON is wrong: {cause}")))?;
        bytes.truncate(binary.end);
        bytes.drain(..binary.start);

        let root = Json::root(&json);
        let version = root.need("asset")?.need("version")?;
        if !version.as_text().is_ok_and(|version| version.starts_with('2')) {
            return Err(version.fault("is not 2.0, the only version of glTF that ivyray reads"));
        }

        // Read the buffers. One without a `uri` is the binary chunk, or else a stand-in for what meshopt decodes.
        let mut buffer_files = Vec::new();
        let mut buffers = Vec::new();
        for buffer in root.list("buffers")? {
            buffers.push(match buffer.get("uri").map(|uri| resolve(uri, path)).transpose()? {
                None => std::mem::take(&mut bytes),
                Some(Resource::Embedded(contents)) => contents,
                Some(Resource::File(file)) if buffer_files.contains(&file) && size as u64 > FREE_BYTES => {
                    return Err(buffer.fault("names the file of another buffer again"));
                }
                Some(Resource::File(file)) => {
                    let contents = files::read(&file)?;
                    size += contents.len();
                    buffer_files.push(file);
                    contents
                }
            });
        }

        let decoded_views = root.list("bufferViews")?.iter().map(|_| OnceLock::new()).collect();
        let budget = AtomicU64::new(FREE_BYTES + size as u64 * MOST_EXPANSION);
        Ok(Self { path: path.into(), json, buffer_files, buffers, decoded_views, budget })
    }

    pub fn root(&self) -> Json<'_> {
        Json::root(&self.json)
    }

    /// How many more bytes may be decoded.
    pub fn budget(&self) -> u64 {
        self.budget.load(Ordering::Relaxed)
    }

    /// Allows `owner` to decode `count` items of `size` bytes, unless the file is too small to hold so much.
    pub fn charge(&self, owner: Json, count: usize, size: usize) -> Result<()> {
        let bytes = (count as u64).saturating_mul(size as u64);
        let charged = self.budget.fetch_update(Ordering::Relaxed, Ordering::Relaxed, |left| left.checked_sub(bytes));
        charged.map(drop).map_err(|_| owner.fault("asks for far more data than the file holds"))
    }

    /// The bytes of the buffer view with this `index`.
    pub fn view(&self, index: Json) -> Result<&[u8]> {
        let view = index.target("bufferViews")?;
        let compressed = view.extension("EXT_meshopt_compression").or(view.extension("KHR_meshopt_compression"));
        let Some(compressed) = compressed else { return self.slice(view) };
        let decode = || {
            self.charge(compressed, compressed.need("count")?.as_whole()?, compressed.need("byteStride")?.as_whole()?)?;
            compression::decode_meshopt(compressed, self.slice(compressed)?)
        };
        self.decoded_views[index.as_whole()?].get_or_init(decode).as_deref().map_err(Clone::clone)
    }

    /// The bytes that the `buffer`, `byteOffset` and `byteLength` of `view` mean.
    fn slice(&self, view: Json) -> Result<&[u8]> {
        let buffer = &self.buffers[view.need("buffer")?.as_index("buffers")?];
        let start = view.whole_or("byteOffset", 0)?;
        let end = start.saturating_add(view.need("byteLength")?.as_whole()?);
        buffer.get(start..end).ok_or_else(|| view.fault(format!("ends at byte {end} of a buffer of {}", buffer.len())))
    }

    pub fn image(&self, image: Json) -> Result<Resource> {
        match image.get("uri") {
            Some(uri) => resolve(uri, &self.path),
            None => Ok(Resource::Embedded(self.view(image.need("bufferView")?)?.into())),
        }
    }

    /// The names of the materials, made distinct as Blender makes them.
    pub fn material_names(&self) -> Result<Vec<String>> {
        let mut uses = rustc_hash::FxHashMap::default();
        let name = |(index, material): (usize, Json)| {
            let given = material.text_or("name", "")?;
            let name = if given.is_empty() { format!("Material_{index}") } else { given.into() };
            Ok(match *uses.entry(name.clone()).and_modify(|earlier| *earlier += 1).or_insert(0) {
                0 => name,
                earlier => format!("{name}.{earlier:03}"),
            })
        };
        self.root().list("materials")?.into_iter().enumerate().map(name).collect()
    }
}

/// The ranges of a binary file's two chunks. The second may be empty.
fn chunks(bytes: &[u8]) -> Result<[Range<usize>; 2]> {
    let cut_short = || Error::new(format!("it is cut short at byte {}", bytes.len()));
    let word = |at: usize| {
        let word = bytes.get(at..).and_then(<[u8]>::first_chunk).ok_or_else(cut_short)?;
        Ok(u32::from_le_bytes(*word) as usize)
    };
    // A chunk has its length and its type before it.
    let chunk = |at: usize| {
        let end = word(at)?.saturating_add(at + 8);
        if end <= bytes.len() { Ok(at + 8..end) } else { Err(cut_short()) }
    };

    let version = word(4)?;
    if version != 2 {
        return Err(Error::new(format!("it is glTF {version}, and ivyray reads only glTF 2")));
    }
    let text = chunk(12)?;
    let binary = if text.end < word(8)? { chunk(text.end)? } else { 0..0 };
    Ok([text, binary])
}

/// Finds what a `uri` in the file at `path` means. It is never looked for on the network.
fn resolve(uri: Json, path: &Path) -> Result<Resource> {
    let text = uri.as_text()?;
    if let Some((_, data)) = text.strip_prefix("data:").and_then(|rest| rest.split_once(";base64,")) {
        let decoded = STANDARD_NO_PAD.decode(data.trim_end_matches('='));
        return decoded.map(Resource::Embedded).map_err(|cause| uri.fault(format!("is not base64: {cause}")));
    }

    // Two slashes begin the name of another machine on Windows.
    let name = percent_encoding::percent_decode_str(text).decode_utf8_lossy();
    if name.contains("://") || name.replace('\\', "/").starts_with("//") {
        return Err(uri.fault("is an address, and nothing is read from the network; put the file beside the model"));
    }
    Ok(Resource::File(files::locate(files::folder_of(path), &name)))
}
