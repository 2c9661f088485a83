//! Tells a model's format from its contents, since names are often wrong.

use std::io::Read;
use std::path::Path;

use super::stl;
use crate::error::Error;
use crate::files;

/// How many bytes of a file tell its format.
const LOOKED_AT: usize = 4096;

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Obj,
    Gltf,
    Ply,
    Stl,
    /// A format that is not read, with its name.
    Foreign(&'static str),
    Blend,
    /// A Git LFS pointer, which stands in for a file that has not been fetched.
    Pointer,
}

/// The marks with which formats begin.
const MARKS: [(&[u8], Format); 11] = [
    (b"glTF", Format::Gltf),
    (b"{", Format::Gltf),
    (b"ply\n", Format::Ply),
    (b"ply\r", Format::Ply),
    (b"ply ", Format::Ply),
    (b"Kaydara FBX", Format::Foreign("FBX")),
    (b"; FBX", Format::Foreign("FBX")),
    (b"#usda", Format::Foreign("USD")),
    (b"PXR-USDC", Format::Foreign("USD")),
    (b"BLENDER", Format::Blend),
    (b"version https://git-lfs", Format::Pointer),
];

impl Format {
    /// The format of the file at `path`, unless it is no model.
    pub fn of_file(path: &Path) -> Option<Self> {
        let mut start = Vec::new();
        let length = path.metadata().ok().filter(|found| found.is_file()).map(|found| found.len());
        if let Some(mut file) = length.and_then(|_| std::fs::File::open(path).ok()) {
            // A file that cannot be read is told by its name, and reading it in earnest says why.
            let _ = file.by_ref().take(LOOKED_AT as u64).read_to_end(&mut start);
        }
        Self::of(&start, length.unwrap_or_default(), path)
    }

    /// The format of a file of this `length` that begins with `start`, unless it is no model.
    pub fn of(start: &[u8], length: u64, path: &Path) -> Option<Self> {
        let start = &start[..start.len().min(LOOKED_AT)];
        let named = Self::by_name(path);
        if stl::is_binary(start, length) {
            return Some(Self::Stl);
        }

        // A scene file may begin with anything that a user can mistype.
        let is_scene_file = files::extension(path) == "toml";
        let text = files::narrow(start);
        let marked = MARKS.iter().find(|(mark, _)| text.trim_ascii_start().starts_with(mark));
        let contains = |mark: &[u8]| memchr::memmem::find(&text, mark).is_some();
        match marked {
            Some((b"{", _)) if is_scene_file => None,
            Some(&(_, format)) => Some(format),
            None if is_scene_file => None,
            None if stl::is_text(start) && named != Some(Self::Obj) || contains(b"facet normal") => Some(Self::Stl),
            None if contains(b"<COLLADA") => Some(Self::Foreign("Collada")),
            None if text.split(|&byte| byte == b'\n').any(is_obj_vertex) => Some(Self::Obj),
            None => named,
        }
    }

    fn by_name(path: &Path) -> Option<Self> {
        Some(match files::extension(path).as_str() {
            "obj" => Self::Obj,
            "gltf" | "glb" => Self::Gltf,
            "ply" => Self::Ply,
            "stl" => Self::Stl,
            "blend" | "blend1" => Self::Blend,
            "fbx" => Self::Foreign("FBX"),
            "dae" => Self::Foreign("Collada"),
            "usd" | "usda" | "usdc" | "usdz" => Self::Foreign("USD"),
            "abc" => Self::Foreign("Alembic"),
            "3ds" => Self::Foreign("3DS"),
            "3mf" => Self::Foreign("3MF"),
            "step" | "stp" => Self::Foreign("STEP"),
            _ => return None,
        })
    }

    /// Says why the file at `path` cannot be read and what to do, if its format is not one of ours.
    pub fn refusal(self, path: &Path) -> Option<Error> {
        let (cause, help) = match self {
            Self::Obj | Self::Gltf | Self::Ply | Self::Stl => return None,
            Self::Foreign(name) => (
                format!("it is {name}, and ivyray reads glTF, OBJ, PLY and STL"),
                "convert it to .glb, for example by importing it into Blender and exporting it",
            ),
            Self::Blend => (
                "it is a .blend file, which only Blender reads".into(),
                "render it with ivyray's extension for Blender, or export it from there as .glb",
            ),
            Self::Pointer => ("it is a Git LFS pointer".into(), "`git lfs pull` fetches the file itself"),
        };
        Some(Error::file("read", path, cause).help(help))
    }
}

fn is_obj_vertex(line: &[u8]) -> bool {
    matches!(line.strip_prefix(b"v ").map(<[u8]>::trim_ascii_start), Some([b'-' | b'0'..=b'9', ..]))
}
