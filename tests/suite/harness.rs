//! Runs the binary in a folder of its own, and reads what it writes.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::time::{Duration, Instant};

use exr::prelude::read_first_flat_layer_from_file;
use ivyray::glam::Vec3;

pub const BINARY: &str = env!("CARGO_BIN_EXE_ivyray");

pub fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// A lit scene with a cut-out, a bump and a pattern. It renders in an instant.
pub const STILL_LIFE: &str = r#"
[render]
width = 48
height = 32
samples = 32
[camera]
position = [0, -4, 2]
look_at = [0, 0, 0.3]
[world]
color = 0.3
[[lights]]
type = "area"
position = [2, -1, 3]
look_at = [0, 0, 0]
power = 40
[[objects]]
shape = "plane"
scale = 5
[[objects]]
shape = "sphere"
material = "ball"
position = [0, 0, 0.6]
scale = 0.6
[materials.ball]
surface = "paint"
[materials.ball.nodes]
fibre = { type = "wiggles", scale = 3, width = 0.2, number = 2 }
bump = { type = "bump", height = "fibre", distance = 0.05 }
paint = { type = "principled", base_color = [0.8, 0.4, 0.1], alpha = "fibre", normal = "bump" }
"#;

/// A camera that looks down on the square from -1 to 1, with one ray through each of 32 × 32 pixels.
pub const FROM_ABOVE: &str = r#"
render = { width = 32, height = 32, samples = 1, filter_width = 0 }
camera = { type = "orthographic", position = [0, 0, 3], look_at = [0, 0, 0], up = [0, 1, 0] }
"#;

/// A scene that shows the node `out` of `nodes` on a plane. `coords` is there to be used.
pub fn probe(nodes: &str) -> String {
    format!(
        "{FROM_ABOVE}objects = [{{ shape = 'plane', material = 'probe' }}]\n[materials.probe]\nsurface = 'glow'\n\
         [materials.probe.nodes]\ncoords.type = 'texcoord'\nglow = {{ type = 'emission', color = 'out' }}\n{nodes}\n"
    )
}

pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With `scene.toml` in it.
    pub fn with(scene: impl AsRef<[u8]>) -> Self {
        let folder = Self::new();
        folder.write("scene.toml", scene);
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    /// `arguments` are split at spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(BINARY);
        command.args(arguments.split_whitespace()).current_dir(self.0.path());
        command
    }

    /// Runs the binary after a line of shell, such as a `ulimit`.
    pub fn run_after(&self, line: &str, arguments: &str) -> Run {
        let script = format!("{line}; exec \"$0\" {arguments}");
        Run::of(Command::new("sh").args(["-c", &script, BINARY]).current_dir(self.0.path()))
    }

    pub fn run(&self, arguments: &str) -> Run {
        Run::of(&mut self.command(arguments))
    }

    /// Renders `scene.toml`.
    #[track_caller]
    pub fn render(&self, flags: &str) -> Exr {
        self.run(&format!("render scene.toml -o out.exr {flags}")).succeeds();
        self.exr("out.exr")
    }

    pub fn exr(&self, name: &str) -> Exr {
        Exr::read(&self.path(name))
    }

    pub fn png(&self, name: &str) -> image::RgbaImage {
        image::open(self.path(name)).unwrap().into_rgba8()
    }
}

#[track_caller]
pub fn render(scene: impl AsRef<[u8]>) -> Exr {
    Folder::with(scene).render("")
}

#[derive(Debug)]
pub struct Run {
    pub status: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Run {
    pub fn of(command: &mut Command) -> Self {
        command.output().unwrap().into()
    }

    #[track_caller]
    pub fn succeeds(self) -> Self {
        assert_eq!(self.status, Some(0), "{self:?}");
        self
    }

    #[track_caller]
    pub fn json(self) -> serde_json::Value {
        serde_json::from_str(&self.succeeds().out).unwrap()
    }

    #[track_caller]
    pub fn refuses(self, words: &[&str]) {
        assert_eq!(self.status, Some(2), "{self:?}");
        for word in words {
            assert!(self.err.contains(word), "no {word:?} in:\n{}", self.err);
        }
    }

    #[track_caller]
    pub fn warns_once(self, word: &str) {
        let run = self.succeeds();
        assert!(run.err.matches("warning:").count() == 1 && run.err.contains(word), "{run:?}");
    }
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        let text = |bytes: Vec<u8>| String::from_utf8_lossy(&bytes).into_owned();
        Self { status: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
    }
}

#[derive(PartialEq)]
pub struct Exr {
    pub width: usize,
    pub pixels: Vec<Vec3>,
    pub channels: BTreeMap<String, Vec<f32>>,
}

impl Exr {
    /// Fails on a value that is not finite.
    pub fn read(path: &Path) -> Self {
        let layer = read_first_flat_layer_from_file(path).unwrap().layer_data;
        let channels: BTreeMap<_, Vec<_>> = (layer.channel_data.list.iter())
            .map(|channel| (channel.name.to_string(), channel.sample_data.values_as_f32().collect()))
            .collect();
        assert!(channels.values().flatten().all(|value| value.is_finite()), "{} is not finite", path.display());
        let pixels = (0..layer.size.area()).map(|at| ["R", "G", "B"].map(|name| channels[name][at]).into()).collect();
        Self { width: layer.size.width(), pixels, channels }
    }

    pub fn at(&self, x: usize, y: usize) -> Vec3 {
        self.pixels[y * self.width + x]
    }

    pub fn mean(&self) -> Vec3 {
        (self.pixels.iter().map(|pixel| pixel.as_dvec3()).sum::<ivyray::glam::DVec3>() / self.pixels.len() as f64)
            .as_vec3()
    }

    pub fn differences(&self, other: &Self) -> impl Iterator<Item = f32> {
        assert_eq!(self.pixels.len(), other.pixels.len());
        self.pixels.iter().zip(&other.pixels).map(|(a, b)| (a - b).abs().max_element())
    }

    pub fn largest_difference(&self, other: &Self) -> f32 {
        self.differences(other).fold(0.0, f32::max)
    }

    pub fn rms_difference(&self, other: &Self) -> f32 {
        (self.differences(other).map(|difference| difference * difference).sum::<f32>() / self.pixels.len() as f32)
            .sqrt()
    }
}

/// Polls until there is an answer. The deadline only keeps a broken test from hanging.
#[track_caller]
pub fn wait_for<T>(mut answer: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(found) = answer() {
            return found;
        }
        assert!(start.elapsed() < Duration::from_secs(60), "waited in vain");
        std::thread::sleep(Duration::from_millis(5));
    }
}

pub fn between(rng: &mut fastrand::Rng, low: f32, high: f32) -> f32 {
    low + (high - low) * rng.f32()
}
