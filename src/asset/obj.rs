//! Writes an asset as an OBJ file, with its MTL file and its textures beside it.

use std::fmt::Write as _;
use std::io::Write as _;
use std::path::Path;

use glam::{Vec3, Vec4};

use super::gather::Asset;
use super::part::{Part, y_up};
use crate::error::Result;
use crate::files;
use crate::geometry::obj;

/// The first line of our MTL files. Only such a file, and the textures that it names, are ever replaced.
const MARK: &str = "# Written by `ivyray grow`, which replaces this file and its textures.";

pub fn write(asset: &Asset, path: &Path) -> Result<()> {
    let folder = files::folder_of(path);
    let stem = free_stem(asset, path);
    let mut library = format!("{MARK}\n");
    for part in &asset.parts {
        let [color, normal] = texture_names(&stem, part);
        let paint = &part.paint;

        // MTL has no tints, so their mean goes into the colour. An atlas has been baked for that already.
        let tint = part.mesh.colors.iter().sum::<Vec4>().truncate() / part.mesh.colors.len() as f32;
        let [red, green, blue] = if paint.color.is_some() { [1.0; 3] } else { tint.into() };
        let shininess = 1000.0 * (1.0 - paint.roughness).powi(2);
        let specular = paint.specular / 2.0;
        let _ = writeln!(library, "\nnewmtl {}\nKd {red:.4} {green:.4} {blue:.4}", part.name());
        let _ = writeln!(library, "Ks {specular:.4} {specular:.4} {specular:.4}\nNs {shininess:.1}\nillum 2");
        if let Some(map) = &paint.color {
            files::write(&folder.join(&color), &map.png(if paint.is_cut_out { Vec3::ONE } else { tint })?)?;
            let _ = writeln!(library, "map_Kd {color}");
        }
        if paint.is_cut_out {
            let _ = writeln!(library, "map_d {color}");
        }
        if let Some(map) = &paint.normal {
            files::write(&folder.join(&normal), &map.png(Vec3::ONE)?)?;
            let _ = writeln!(library, "map_Bump -bm 1 {normal}");
        }
    }
    files::write(&folder.join(format!("{stem}.mtl")), library.as_bytes())?;

    let meshes: Vec<_> = asset.parts.iter().map(|part| &part.mesh).collect();
    files::write_with(path, |file| {
        writeln!(file, "mtllib {stem}.mtl")?;
        obj::write(file, &meshes, asset.origin, y_up)
    })
}

/// The names of a part's colour texture and of its normal map.
fn texture_names(stem: &str, part: &Part) -> [String; 2] {
    let name = part.name().trim_start_matches("ivy_");
    [format!("{stem}_{name}.png"), format!("{stem}_{name}_normal.png")]
}

/// A start for the names of the files beside `path`, with which none of them replaces a file that is not ours.
fn free_stem(asset: &Asset, path: &Path) -> String {
    let folder = files::folder_of(path);
    let is_free = |stem: &String| {
        let library = folder.join(format!("{stem}.mtl"));
        let ours = files::read_text(&library).ok().filter(|text| text.starts_with(MARK));
        let is_named = |name: &str| ours.as_ref().is_some_and(|text| text.split_whitespace().any(|word| word == name));
        let mut textures = asset.parts.iter().flat_map(|part| texture_names(stem, part));
        (ours.is_some() || !library.exists()) && textures.all(|name| is_named(&name) || !folder.join(name).exists())
    };

    // Many programs cannot read a name with a space in an OBJ or MTL file.
    let own = path.file_stem().unwrap_or_default().to_string_lossy().replace(char::is_whitespace, "_");
    files::numbered(&own).find(is_free).unwrap_or(own)
}
