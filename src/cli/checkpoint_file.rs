//! Looks after a render's checkpoint.

use std::path::{Path, PathBuf};

use super::terminal::{note, warn};
use crate::error::{Error, Result};
use crate::files;
use crate::render::Render;
use crate::render::film::{Film, checkpoint};
use crate::scene::Scene;

pub struct CheckpointFile {
    path: PathBuf,
    pub fingerprint: String,
    /// Whether the file holds this render, rather than nothing or an earlier one.
    ours: bool,
    failed: bool,
}

impl CheckpointFile {
    pub fn new(chosen: Option<&Path>, scene: &Scene, output: &Path) -> Result<Self> {
        let path = chosen.map_or_else(|| with_suffix(output, ".checkpoint"), Path::to_owned);
        files::check_output(&path, &scene.files)?;
        if path == output || (path.exists() && !checkpoint::is_checkpoint(&path)) {
            return Err(Error::file("keep a checkpoint in", &path, "that is another kind of file")
                .help("choose a name with `--checkpoint`"));
        }
        Ok(Self { path, fingerprint: scene.fingerprint()?, ours: false, failed: false })
    }

    pub fn open(&mut self, render: &mut Render, resume: bool) -> Result<()> {
        let name = self.path.display();
        match (resume, self.path.exists()) {
            (true, true) => checkpoint::read(&self.path, &mut render.film, &self.fingerprint)?,
            (true, false) => note(format_args!("there is no `{name}` yet, so the render starts from nothing")),
            (false, true) => note(format_args!("starting from nothing; `--resume` would go on from `{name}`")),
            (false, false) => {}
        }
        if render.film.most_samples() > render.samples {
            return Err(Error::file("resume from", &self.path, "it has more samples than this render asks for"));
        }
        self.ours = resume;
        Ok(())
    }

    /// Writes the checkpoint. A failure gets one warning, and the render goes on.
    pub fn write(&mut self, film: &Film) {
        // Someone who forgot `--resume` can still get the earlier render back.
        if !self.ours && checkpoint::is_checkpoint(&self.path) {
            let _ = std::fs::rename(&self.path, with_suffix(&self.path, ".old"));
        }
        let written = checkpoint::write(&self.path, film, &self.fingerprint);
        self.ours |= written.is_ok();
        warn(written.as_ref().err().filter(|_| !self.failed).map(|error| error.to_string().replace("error: ", "")));
        self.failed = written.is_err();
    }

    pub fn close(&mut self, film: &Film, done: bool) {
        if !done {
            self.write(film);
            if !self.failed {
                note(format_args!("`--resume` goes on from `{}`", self.path.display()));
            }
        } else if self.ours {
            let _ = std::fs::remove_file(&self.path);
        }
    }
}

fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}
