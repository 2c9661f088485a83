//! Parses the command line, and runs its command.

use std::fmt::Display;
use std::process::ExitCode;
use std::thread;

use clap::{CommandFactory, Parser, Subcommand};

use super::scene_options::SceneOptions;
use super::terminal::{note, say};
use super::{bake, check, compare, example, grow, merge, new, nodes, preview, render, schema};
use crate::error::{Error, Result};
use crate::scene::export;
use crate::{files, limits};

/// Grows ivy on your models, and renders them as Cycles would, in seconds.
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
    Grow(grow::Options),
    New(new::Options),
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

/// The exit status of an error. 1 is left for `compare` to say that the images differ.
const FAILURE: u8 = 2;

/// The stack of each working thread, in bytes. The BVH builder recurses as deep as its tree, and the OSL compiler as
/// deep as a shader nests.
const STACK: usize = 16 << 20;

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    run_on_large_stacks(Cli::parse()).unwrap_or_else(|error| {
        note(error);
        ExitCode::from(FAILURE)
    })
}

/// Runs the command on a thread of its own, since Windows gives the main thread a stack of only one megabyte.
fn run_on_large_stacks(cli: Cli) -> Result<ExitCode> {
    let no_threads = |cause: &dyn Display| Error::new(format!("cannot start the threads: {cause}"));
    let pool = rayon::ThreadPoolBuilder::new().num_threads(cli.threads.unwrap_or(0) as usize).stack_size(STACK);
    pool.build_global().map_err(|cause| no_threads(&cause))?;

    let worker = thread::Builder::new().stack_size(STACK).spawn(|| run(cli.command));
    let worker = worker.map_err(|cause| no_threads(&cause))?;
    worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

fn run(command: Command) -> Result<ExitCode> {
    match command {
        Command::Render(options) => return options.run(),
        Command::Compare(options) => return options.run(),
        Command::Preview(options) => options.run()?,
        Command::Check(options) => options.run()?,
        Command::Bake(options) => options.run()?,
        Command::Grow(options) => options.run()?,
        Command::New(options) => options.run()?,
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
