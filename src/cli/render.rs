use std::path::PathBuf;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use super::checkpoint_file::CheckpointFile;
use super::live::Live;
use super::live_passes::LivePasses;
use super::render_monitor::{RenderMonitor, Schedule};
use super::report::Report;
use super::scene_options::SceneOptions;
use super::signals::{INTERRUPTED_STATUS, StopRequest};
use super::terminal::{say, warn};
use crate::error::{Error, Result};
use crate::files;
use crate::image::{Denoiser, Format};
use crate::render::Render;
use crate::render::film::part::Part;
use crate::scene::Scene;

/// Render a scene to EXR, PNG or JPEG
#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub struct Options {
    #[command(flatten)]
    scene: SceneOptions,
    /// The image to write [default: the scene's name with .png, here]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Paths for each pixel
    #[arg(long, value_name = "N")]
    samples: Option<u64>,
    /// Chooses the noise
    #[arg(long, value_name = "N")]
    seed: Option<i64>,
    /// The picture's width in pixels
    #[arg(long, value_name = "N")]
    width: Option<u64>,
    /// The picture's height in pixels
    #[arg(long, value_name = "N")]
    height: Option<u64>,
    /// Scale both sides: 25 is a quick first look
    #[arg(long, value_name = "P")]
    percent: Option<f64>,
    /// Brighten PNG and JPEG output by this many stops
    #[arg(long, value_name = "STOPS")]
    exposure: Option<f64>,
    /// The view transform of PNG and JPEG output
    #[arg(long, value_parser = ["srgb", "filmic", "agx", "blender_filmic"])]
    view: Option<String>,
    /// Leave the world out of the picture, and add alpha
    #[arg(long)]
    transparent: bool,
    /// Add albedo, normal and depth to an EXR file
    #[arg(long)]
    passes: bool,
    /// Denoise with Intel Open Image Denoise
    #[arg(long, conflicts_with = "part")]
    denoise: bool,
    /// Stop a pixel once its noise is below this; 0.01 is usual
    #[arg(long, value_name = "X")]
    noise_threshold: Option<f64>,
    /// Stop after this long, as in 90, 20m or 1.5h
    #[arg(long, value_name = "TIME", value_parser = duration)]
    time_limit: Option<Duration>,
    /// Where to keep the checkpoint [default: OUT.checkpoint]
    #[arg(long, value_name = "FILE")]
    checkpoint: Option<PathBuf>,
    /// How often to write the checkpoint
    #[arg(long, value_name = "TIME", value_parser = duration, default_value = "30")]
    checkpoint_every: Duration,
    /// Go on from the checkpoint, if there is one
    #[arg(long)]
    resume: bool,
    /// Render the K-th of N shares of the samples, to an EXR file for `merge`
    #[arg(long, value_name = "K/N")]
    part: Option<Part>,
    /// For a front end: keep the picture so far in this file, as bare RGBA floats from the top left. Print `picture`
    /// after each, and `progress` with the share that is done
    #[arg(long, value_name = "FILE", conflicts_with = "json")]
    live: Option<PathBuf>,
    #[command(flatten)]
    live_passes: LivePasses,
    /// Print where the time went, and what was counted
    #[arg(long)]
    stats: bool,
    /// Print those statistics as JSON, and nothing else
    #[arg(long)]
    json: bool,
}

impl Options {
    pub fn run(&self) -> Result<ExitCode> {
        // Refuse all that can be refused before the render.
        let start = Instant::now();
        let output = self.output()?;
        let denoiser = self.denoise.then(Denoiser::load).transpose()?;
        let mut scene = self.scene.load_with(&self.overrides())?;
        [&output]
            .into_iter()
            .chain(&self.live)
            .chain(&self.live_passes.file)
            .try_for_each(|file| files::check_output(file, &scene.files))?;
        if self.part.is_some() && std::mem::take(&mut scene.settings.noise_threshold) > 0.0 {
            warn(["a part is rendered without adaptive sampling, which needs all of a pixel's samples"]);
        }
        let warnings = scene.warnings();
        warn(&warnings);
        let denoiser = denoiser.or_else(|| self.denoiser_if_there(&scene));

        // Set the film up, perhaps from a checkpoint.
        let all = scene.settings.samples;
        let samples = self.part.map_or(Ok(0..all), |part| share(part, &scene))?;
        let mut checkpoint = CheckpointFile::new(self.checkpoint.as_deref(), &scene, &output)?;
        let mut render = Render::new(&scene, samples, denoiser)?;
        checkpoint.open(&mut render, self.resume)?;

        let loaded = Instant::now();
        // Render until the end, the time limit or a signal.
        let stop = StopRequest::listen();
        render.interrupt = stop.requested.clone();
        render.eager = self.time_limit.is_some() || render.samples > 64 || self.live.is_some();
        let schedule = Schedule { start, time_limit: self.time_limit, checkpoint_every: self.checkpoint_every };
        let live = self.live.as_deref().map(Live::new);
        render.run(&mut RenderMonitor::new(&render, schedule, &mut checkpoint, live))?;
        let rendered = Instant::now();
        let finished = render.is_finished();

        // Save the image, even if the denoiser fails.
        let (image, denoiser_failure) = render.finish();
        self.live_passes.write(&render)?;
        self.live.iter().for_each(|file| Live::new(file).show(&image));
        let saved = match self.part {
            Some(part) => part.save(&output, &image, &checkpoint.fingerprint, all, finished),
            None => image.save(&output),
        };
        // If the image cannot be saved, a checkpoint may yet keep the work.
        checkpoint.close(&render.film, finished && saved.is_ok());
        saved?;
        denoiser_failure.map_or(Ok(()), Err)?;
        warn(scene.warnings().iter().filter(|warning| !warnings.contains(warning)));

        let report = Report {
            output: &output,
            render: &render,
            finished,
            load: loaded - start,
            rendering: rendered - loaded,
            save: rendered.elapsed(),
        };
        say(if self.json { format!("{:#}", report.json()) } else { report.text(self.stats) })?;
        Ok(if stop.has_come() && !finished { INTERRUPTED_STATUS.into() } else { ExitCode::SUCCESS })
    }

    /// The file to write. It is checked before the scene is read, which may take long.
    fn output(&self) -> Result<PathBuf> {
        let mut name = self.scene.scene.file_stem().unwrap_or_default().to_owned();
        name.push(self.part.map_or(".png".into(), |part| format!(".{}.exr", part.index)));
        let output = self.output.clone().unwrap_or(name.into());
        files::check_output(&output, std::slice::from_ref(&self.scene.scene))?;
        if Format::of(&output)? != Format::Exr && (self.part.is_some() || self.passes) {
            return Err(Error::file("write", &output, "`--part` and `--passes` need an EXR file"));
        }
        Ok(output)
    }

    /// The denoiser, if the scene asks for one and it can be loaded. A part is denoised only once it is whole.
    fn denoiser_if_there(&self, scene: &Scene) -> Option<Denoiser> {
        let loaded = (scene.settings.denoise && self.part.is_none()).then(Denoiser::load)?;
        let way_out =
            "the picture is not denoised, since Open Image Denoise cannot be loaded; set IVYRAY_OIDN to its library";
        loaded.inspect_err(|_| warn([way_out])).ok()
    }

    fn overrides(&self) -> Vec<String> {
        fn set(key: &str, value: Option<impl std::fmt::Debug>) -> Option<String> {
            value.map(|value| format!("render.{key}={value:?}"))
        }
        let flags = [
            set("samples", self.samples),
            set("seed", self.seed),
            set("width", self.width),
            set("height", self.height),
            set("percent", self.percent),
            set("exposure", self.exposure),
            set("view", self.view.as_ref()),
            set("transparent", self.transparent.then_some(true)),
            set("passes", self.passes.then_some(true)),
            set("noise_threshold", self.noise_threshold),
        ];
        self.scene.overrides().into_iter().chain(flags.into_iter().flatten()).collect()
    }
}

fn share(part: Part, scene: &Scene) -> Result<std::ops::Range<u32>> {
    let samples = scene.settings.samples;
    if part.count > samples {
        return Err(Error::new(format!("{samples} samples cannot be shared among {} parts", part.count)));
    }

    Ok(part.range(samples))
}

/// Parses a number of seconds, or a time such as `90s`, `20m` or `1.5h`.
fn duration(text: &str) -> Result<Duration, &'static str> {
    let units = [("s", 1.0), ("m", 60.0), ("h", 3600.0), ("", 1.0)];
    let seconds = units.iter().find_map(|(unit, factor)| Some(text.strip_suffix(unit)?.parse::<f64>().ok()? * factor));
    let duration = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or("expected seconds, or a time such as 90s, 20m or 1.5h")
}
