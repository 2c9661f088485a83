//! The report that `render` prints when it is done.

use std::{fmt::Write, path::Path, time::Duration};

use indicatif::HumanCount;
use serde_json::{Map, Value, json};

use crate::render::Render;
use crate::simd;
use crate::stats::{Counter, Stage};

pub struct Report<'a> {
    pub output: &'a Path,
    pub render: &'a Render<'a>,
    pub finished: bool,
    pub load: Duration,
    pub rendering: Duration,
    pub save: Duration,
}

impl Report<'_> {
    fn paths_per_second(&self) -> f64 {
        self.render.stats.count(Counter::Paths) as f64 / self.rendering.as_secs_f64().max(1e-9)
    }

    /// Each stage's seconds, summed over the threads.
    fn stages(&self) -> [(&'static str, f64); 7] {
        Stage::ALL.map(|(stage, name)| (name, self.render.stats.time(stage).as_secs_f64()))
    }

    pub fn text(&self, stats: bool) -> String {
        let film = &self.render.film;
        let [load, render, save] = [self.load, self.rendering, self.save].map(|time| time.as_secs_f64());
        let mut text = format!(
            "{}: {} × {}, {} samples a pixel{}, {:.2} s ({:.1} M paths/s)",
            self.output.display(),
            film.size.x,
            film.size.y,
            (film.mean_samples() * 10.0).round() / 10.0,
            if self.finished { "" } else { " (stopped early)" },
            load + render + save,
            self.paths_per_second() * 1e-6,
        );
        if stats {
            let total: f64 = self.stages().iter().map(|stage| stage.1).sum();
            let stages = self
                .stages()
                .map(|(name, seconds)| (format!("  {name}"), format!("{:.1} %", 100.0 * seconds / total.max(1e-9))));
            let time = |name: &str, seconds: f64| (name.to_owned(), format!("{seconds:.3} s"));
            let counts = Counter::ALL
                .map(|(counter, name)| (name.to_owned(), HumanCount(self.render.stats.count(counter)).to_string()));
            let machine = [
                (
                    "peak memory",
                    memory("VmHWM").map_or("unknown".into(), |bytes| format!("{:.1} MB", bytes as f64 * 1e-6)),
                ),
                ("threads", rayon::current_num_threads().to_string()),
                ("vector width", format!("{} ({})", simd::instruction_set().width, simd::instruction_set().name)),
            ];
            let times =
                [time("load", load), time("render", render)].into_iter().chain(stages).chain([time("save", save)]);
            for (name, value) in times.chain(counts).chain(machine.map(|(name, value)| (name.to_owned(), value))) {
                let _ = write!(text, "\n{:<22}{value:>16}", name.replace('_', " "));
            }
        }
        text
    }

    pub fn json(&self) -> Value {
        let film = &self.render.film;
        let [load, render, save] = [self.load, self.rendering, self.save].map(|time| time.as_secs_f64());
        let mut report = json!({
            "output": self.output.to_string_lossy(),
            "width": film.size.x,
            "height": film.size.y,
            "samples": film.mean_samples(),
            "finished": self.finished,
            "seconds": { "load": load, "render": render, "save": save, "total": load + render + save },
            "stage_seconds": Map::from_iter(self.stages().map(|(name, seconds)| (name.into(), seconds.into()))),
            "paths_per_second": self.paths_per_second(),
            "peak_memory_bytes": memory("VmHWM"),
            "memory_bytes": memory("VmRSS"),
            "threads": rayon::current_num_threads(),
            "instruction_set": simd::instruction_set().name,
            "vector_width": simd::instruction_set().width,
        });
        Counter::ALL.into_iter().for_each(|(counter, name)| report[name] = self.render.stats.count(counter).into());
        report
    }
}

/// One of this process's memory figures in bytes, where Linux tells it.
fn memory(name: &str) -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find(|line| line.starts_with(name))?;
    Some(line.split_whitespace().nth(1)?.parse::<u64>().ok()? * 1024)
}
