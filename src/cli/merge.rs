use std::path::PathBuf;

use super::terminal::say;
use crate::error::Result;
use crate::image::{Denoiser, Format};
use crate::{files, render::film::part};

/// Join the parts from `render --part` into the whole image
#[derive(clap::Args)]
pub struct Options {
    /// Each part once, in any order
    #[arg(required = true)]
    parts: Vec<PathBuf>,
    /// The image to write
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// Denoise the result; best if the parts were rendered with --passes
    #[arg(long)]
    denoise: bool,
}

impl Options {
    pub fn run(&self) -> Result<()> {
        files::check_output(&self.output, &self.parts)?;
        Format::of(&self.output)?;
        let denoiser = self.denoise.then(Denoiser::load).transpose()?;
        let mut image = part::merge(&self.parts)?;
        denoiser.map_or(Ok(()), |denoiser| denoiser.apply(&mut image))?;
        image.save(&self.output)?;
        say(format_args!(
            "{}: {} × {}, from {} parts",
            self.output.display(),
            image.width,
            image.height,
            self.parts.len()
        ))
    }
}
