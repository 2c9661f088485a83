//! The command line, with one file for each command.

mod bake;
mod check;
mod compare;
mod example;
mod keeper;
mod merge;
mod nodes;
mod preview;
mod render;
mod report;
mod schema;

use std::fmt::Display;
use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Args, CommandFactory, Parser, Subcommand};

use crate::error::{Error, Result};
use crate::{Scene, files, limits, scene::export};

/// A small, fast path tracer for procedural leaves, veins, fibres, cobbles and knots.
#[derive(Parser)]
#[command(name = "ivyray", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// How many threads to use [default: one for each core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u32).range(..=i64::from(limits::THREADS)))]
    threads: Option<u32>,
}

#[derive(Subcommand)]
enum Command {
    Render(Box<render::Options>),
    Preview(preview::Options),
    Check(check::Options),
    Bake(bake::Options),
    Compare(compare::Options),
    Merge(merge::Options),
    Example(example::Options),
    Nodes(nodes::Options),
    /// Print a JSON Schema of the scene file, for editors
    Schema,
    /// Print completions for a shell
    Completions {
        shell: clap_complete::Shell,
    },
    /// Print a scene as JSON with nothing left to interpret, for the bridge to Cycles
    #[command(hide = true)]
    Export(SceneOptions),
}

/// The scene, and changes to it.
#[derive(Args, Clone)]
struct SceneOptions {
    /// A scene file, or an OBJ file to frame and light
    scene: PathBuf,
    /// Override any value, as in `--set materials.leaf.nodes.shape.angle1=95` or `--set lights.0.power=50`
    #[arg(long, value_name = "PATH=VALUE")]
    set: Vec<String>,
}

impl SceneOptions {
    fn load(&self) -> Result<Scene> {
        Scene::load_with(&self.scene, &self.set)
    }
}

/// The exit status of an error. 1 is left for `compare` to say that the images differ.
const FAILURE: u8 = 2;

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    run(Cli::parse()).unwrap_or_else(|error| {
        note(error);
        ExitCode::from(FAILURE)
    })
}

fn run(cli: Cli) -> Result<ExitCode> {
    // The BVH builder recurses as deep as the tree.
    let pool = rayon::ThreadPoolBuilder::new().num_threads(cli.threads.unwrap_or(0) as usize).stack_size(16 << 20);
    pool.build_global().map_err(|cause| Error::new(format!("cannot start the threads: {cause}")))?;
    match cli.command {
        Command::Render(options) => return options.run(),
        Command::Compare(options) => return options.run(),
        Command::Preview(options) => options.run()?,
        Command::Check(options) => options.run()?,
        Command::Bake(options) => options.run()?,
        Command::Merge(options) => options.run()?,
        Command::Example(options) => options.run()?,
        Command::Nodes(options) => options.run()?,
        Command::Schema => say(format_args!("{:#}", schema::json_schema()))?,
        Command::Export(options) => say(export::to_json(&options.load()?))?,
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "ivyray", &mut script);
            say(files::decode(&script))?;
        }
    }
    Ok(ExitCode::SUCCESS)
}

/// Prints a result. A reader that has gone, such as `head`, is no error.
fn say(text: impl Display) -> Result<()> {
    let mut output = std::io::BufWriter::new(std::io::stdout().lock());
    match writeln!(output, "{text}").and_then(|()| output.flush()) {
        Err(cause) if cause.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(Error::new(format!("cannot print: {cause}")))
        }
        _ => Ok(()),
    }
}

/// Prints beside the results.
fn note(text: impl Display) {
    let _ = writeln!(std::io::stderr(), "{text}");
}

fn warn(warnings: impl IntoIterator<Item = impl Display>) {
    warnings.into_iter().for_each(|warning| note(format_args!("warning: {warning}")));
}

/// Parses a number of seconds, or a time such as `90s`, `20m` or `1.5h`.
fn duration(text: &str) -> std::result::Result<std::time::Duration, &'static str> {
    let units = [("s", 1.0), ("m", 60.0), ("h", 3600.0), ("", 1.0)];
    let seconds = units.iter().find_map(|(unit, factor)| Some(text.strip_suffix(unit)?.parse::<f64>().ok()? * factor));
    let duration = seconds.and_then(|seconds| std::time::Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or("expected seconds, or a time such as 90s, 20m or 1.5h")
}
