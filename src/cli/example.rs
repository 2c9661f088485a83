use std::path::PathBuf;

use include_dir::{Dir, File, include_dir};

use super::terminal::say;
use crate::error::{Error, Result};
use crate::files;

static GALLERY: Dir = include_dir!("$CARGO_MANIFEST_DIR/scenes");

/// List the gallery's scenes, or write one out with its assets
#[derive(clap::Args)]
pub struct Options {
    /// The scene to write, as DIR/NAME.toml
    name: Option<String>,
    #[arg(default_value = ".")]
    dir: PathBuf,
}

fn scenes() -> impl Iterator<Item = (&'static str, &'static File<'static>)> {
    GALLERY.files().filter_map(|file| Some((file.path().to_str()?.strip_suffix(".toml")?, file)))
}

impl Options {
    pub fn run(&self) -> Result<()> {
        let text = |file: &'static File| file.contents_utf8().unwrap_or_default();
        let Some(name) = &self.name else {
            let title = |file| text(file).lines().next().unwrap_or_default().trim_start_matches("# ");
            return say(scenes()
                .map(|(name, file)| format!("{name:<13}{}", title(file)))
                .collect::<Vec<_>>()
                .join("\n"));
        };
        let unknown =
            || Error::new(format!("there is no example `{name}`")).suggest(name, scenes().map(|scene| scene.0));
        let (_, scene) = scenes().find(|scene| scene.0 == name).ok_or_else(unknown)?;
        let assets =
            GALLERY.dirs().flat_map(Dir::files).filter(|asset| text(scene).contains(&*asset.path().to_string_lossy()));
        let copies: Vec<_> = assets.chain([scene]).map(|file| (self.dir.join(file.path()), file.contents())).collect();
        for (path, contents) in &copies {
            if path.exists() && files::read(path)? != *contents {
                return Err(
                    Error::file("write", path, "it exists, and differs from the example").help("choose another folder")
                );
            }
        }
        for (path, contents) in copies.iter().filter(|copy| !copy.0.exists()) {
            std::fs::create_dir_all(files::folder_of(path)).map_err(|cause| Error::file("write", path, cause))?;
            files::write(path, contents)?;
        }
        say(self.dir.join(scene.path()).display())
    }
}
