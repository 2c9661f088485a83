use std::path::{Path, PathBuf};
use std::process::ExitCode;

use base64::prelude::*;

use super::terminal::{note, say, warn};
use crate::error::{Error, Result};
use crate::files;
use crate::image::Format;
use crate::image::compare::{Comparison, Figures, compare};

/// Measure how two images differ: EXR (Blender's multilayer files too), PNG or JPEG
#[derive(clap::Args)]
pub struct Options {
    /// The image to judge
    a: PathBuf,
    /// The reference
    b: PathBuf,
    /// Print the figures as JSON
    #[arg(long)]
    json: bool,
    /// Write a heat map of FLIP
    #[arg(long, value_name = "OUT.png")]
    diff: Option<PathBuf>,
    /// Write one page with a wipe slider, the heat map and the figures
    #[arg(long, value_name = "OUT.html")]
    report: Option<PathBuf>,
    /// A line for that page, under the figures
    #[arg(long, value_name = "TEXT", requires = "report")]
    note: Vec<String>,
    /// Exit with status 1 if mean FLIP is above this
    #[arg(long, value_name = "X")]
    max_flip: Option<f64>,
}

impl Options {
    pub fn run(&self) -> Result<ExitCode> {
        for output in self.diff.iter().chain(&self.report) {
            files::check_output(output, &[self.a.clone(), self.b.clone()])?;
        }
        let comparison = compare([&self.a, &self.b])?;
        warn(&comparison.warnings);
        if let Some(path) = &self.diff {
            comparison.pictures[2].save(path)?;
        }
        if let Some(path) = &self.report {
            files::write(path, self.page(&comparison, path)?.as_bytes())?;
        }
        let figures = comparison.figures;
        let lines = rows(&figures).map(|(name, value)| format!("{name:<16}{value}"));
        say(if self.json { format!("{:#}", serde_json::json!(figures)) } else { lines.join("\n") })?;
        // The comparison is written so that a limit of NaN fails.
        if self.max_flip.is_none_or(|most| figures.flip <= most) {
            return Ok(ExitCode::SUCCESS);
        }
        note(format_args!("mean FLIP is {:.4}, which is above the limit", figures.flip));
        Ok(ExitCode::FAILURE)
    }

    fn page(&self, comparison: &Comparison, path: &Path) -> Result<String> {
        let mut fields = [&self.a, &self.b].map(|path| escape(&path.display().to_string())).to_vec();
        for picture in &comparison.pictures {
            fields.push(
                BASE64_STANDARD.encode(picture.encode(Format::Png).map_err(|cause| Error::file("write", path, cause))?),
            );
        }
        fields.push(rows(&comparison.figures).map(|(name, value)| format!("<tr><th>{name}<td>{value}")).join("\n"));
        fields.push(self.note.iter().map(|note| format!("<li>{}", escape(note))).collect());

        // Fill the template in one pass, so that no field is searched for the others' marks.
        let names = ["a", "b", "image a", "image b", "heat map", "figures", "notes"];
        let fill = |(index, text): (usize, &'static str)| {
            names.iter().position(|&name| name == text && index % 2 == 1).map_or(text, |field| &fields[field])
        };
        Ok(include_str!("compare.html").split('@').enumerate().map(fill).collect())
    }
}

fn rows(figures: &Figures) -> [(&'static str, String); 5] {
    [
        ("RMSE", format!("{:.6}", figures.rmse)),
        ("relative MSE", format!("{:.6}", figures.relmse)),
        ("PSNR", format!("{:.2} dB", figures.psnr)),
        ("ratio of means", format!("{:.5}", figures.mean_ratio)),
        ("mean FLIP", format!("{:.5}", figures.flip)),
    ]
}

fn escape(text: &str) -> String {
    let marks = [('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;"), ('\'', "&#39;")];
    marks.iter().fold(text.to_owned(), |text, (mark, entity)| text.replace(*mark, entity))
}
