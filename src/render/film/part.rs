//! Shares of a render's samples, as EXR files that know which share of which render they are.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::checkpoint::read_versioned;
use crate::error::{Error, Errors, Result};
use crate::files;
use crate::image::{Image, View, openexr};

const VERSION: u32 = 1;

/// One part of a render: the `index`-th of `count`, from 1.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Part {
    pub index: u32,
    pub count: u32,
}

#[derive(Serialize, Deserialize)]
struct Record {
    version: u32,
    /// The scene's fingerprint.
    scene: String,
    /// The samples of the whole render.
    samples: u32,
    #[serde(flatten)]
    part: Part,
    finished: bool,
    view: View,
}

impl std::str::FromStr for Part {
    type Err = &'static str;

    fn from_str(text: &str) -> std::result::Result<Self, Self::Err> {
        let part = text
            .split_once('/')
            .and_then(|(index, count)| Some(Self { index: index.parse().ok()?, count: count.parse().ok()? }));
        part.filter(|part| (1..=part.count).contains(&part.index)).ok_or("expected K/N, with K from 1 to N")
    }
}

impl Part {
    /// This part's share of a render's `samples`.
    pub fn range(self, samples: u32) -> Range<u32> {
        let edge = |index: u32| (u64::from(samples) * u64::from(index) / u64::from(self.count)) as u32;
        edge(self.index - 1)..edge(self.index)
    }

    pub fn save(self, path: &Path, image: &Image, fingerprint: &str, samples: u32, finished: bool) -> Result<()> {
        let record =
            Record { version: VERSION, scene: fingerprint.into(), samples, part: self, finished, view: image.view };
        let bytes = openexr::encode(image, Some(&serde_json::json!(record).to_string()));
        files::write(path, &bytes.map_err(|cause| Error::file("write", path, cause))?)
    }
}

fn read(path: &Path) -> Result<(Record, Image)> {
    let refuse = |cause: &str| Error::file("merge", path, cause);
    let (image, note) =
        openexr::decode(&files::read(path)?).map_err(|cause| refuse(&format!("it is foreign or damaged: {cause}")))?;
    let record: Record = read_versioned(note.as_bytes(), VERSION).map_err(refuse)?;
    match record {
        Record { part: Part { index, count }, samples, .. } if index == 0 || index > count || count > samples => {
            Err(refuse("it is damaged"))
        }
        Record { finished: false, .. } => Err(refuse("its render was stopped early").help("finish it with `--resume`")),
        _ => Ok((record, image)),
    }
}

/// The image of the whole render. Each file is read twice, so that only one is held at a time.
pub fn merge(paths: &[PathBuf]) -> Result<Image> {
    let mut whole: Option<Image> = None;
    let mut samples = 0;
    for path in in_order(paths)? {
        let (record, image) = read(path)?;
        let own = record.part.range(record.samples).len();
        samples += own;
        match &mut whole {
            Some(whole) => blend(whole, &image, own as f64 / samples as f64),
            None => whole = Some(Image { view: record.view, ..image }),
        }
    }
    whole.ok_or_else(|| Error::new("there are no parts to merge"))
}

/// The properties that all parts of one render have in common.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct RenderId {
    parts: u32,
    samples: u32,
    scene: String,
    size: [u32; 2],
    has_alpha: bool,
    has_passes: bool,
}

/// The paths in the order of their parts, if they are each part of one render once.
fn in_order(paths: &[PathBuf]) -> Result<Vec<&PathBuf>> {
    // Sort the files by their renders.
    let mut errors = Errors::default();
    let mut renders = BTreeMap::<RenderId, Vec<(u32, &PathBuf)>>::new();
    for path in paths {
        let Some((record, image)) = errors.keep(read(path)) else { continue };
        let id = RenderId {
            parts: record.part.count,
            samples: record.samples,
            scene: record.scene,
            size: [image.width, image.height],
            has_alpha: image.alpha.is_some(),
            has_passes: image.passes.is_some(),
        };
        renders.entry(id).or_default().push((record.part.index, path));
    }

    // The render with most parts is the one that was meant; among equals, the first given.
    let meant = renders.iter().max_by_key(|(_, parts)| (parts.len(), parts.iter().any(|(_, path)| **path == paths[0])));
    let meant = meant.map(|(id, _)| id.clone());
    let count = meant.as_ref().map_or(0, |id| id.parts);
    let parts = meant.and_then(|id| renders.remove(&id)).unwrap_or_default();
    for (_, path) in renders.values().flatten() {
        errors.push(Error::file("merge", path, "it is foreign: a part of another scene, or of other settings"));
    }

    // The render needs each of its parts once.
    let mut ordered = BTreeMap::new();
    for (index, path) in parts {
        if let Some(other) = ordered.insert(index, path) {
            let both = format!("`{}` and `{}`", other.display(), path.display());
            errors.push(Error::new(format!("part {index}/{count} is repeated: {both}")));
        }
    }
    for index in (1..=count).filter(|index| !ordered.contains_key(index)).take(Errors::MOST) {
        errors.push(Error::new(format!("part {index}/{count} is missing")));
    }
    errors.check()?;
    Ok(ordered.into_values().collect())
}

/// Moves a running mean towards a part that has `share` of the samples so far.
fn blend(whole: &mut Image, part: &Image, share: f64) {
    let mix = |means: &mut [f32], values: &[f32]| {
        means
            .iter_mut()
            .zip(values)
            .for_each(|(mean, &value)| *mean = (f64::from(*mean) * (1.0 - share) + f64::from(value) * share) as f32);
    };
    mix(whole.pixels.as_flattened_mut(), part.pixels.as_flattened());
    whole.alpha.iter_mut().zip(&part.alpha).for_each(|(whole, part)| mix(whole, part));
    for (whole, part) in whole.passes.iter_mut().zip(&part.passes) {
        mix(whole.albedo.as_flattened_mut(), part.albedo.as_flattened());
        mix(whole.normal.as_flattened_mut(), part.normal.as_flattened());
        whole.depth.iter_mut().zip(&part.depth).for_each(|(least, depth)| *least = least.min(*depth));
    }
}
