//! The commands' output: results, notes and warnings.

use std::fmt::Display;
use std::io::Write;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use indicatif::ProgressBar;

use crate::error::{Error, Result};

/// Prints a result. A reader that has gone, such as `head` or a closed terminal, is no error.
pub fn say(text: impl Display) -> Result<()> {
    let mut output = std::io::BufWriter::new(std::io::stdout().lock());
    match writeln!(output, "{text}").and_then(|()| output.flush()) {
        Err(cause) if !is_reader_gone(&cause) => Err(Error::new(format!("cannot print: {cause}"))),
        _ => Ok(()),
    }
}

fn is_reader_gone(cause: &std::io::Error) -> bool {
    #[cfg(unix)]
    if cause.raw_os_error() == Some(libc::EIO) {
        return true;
    }
    cause.kind() == std::io::ErrorKind::BrokenPipe
}

/// Prints a note to standard error, beside the results.
pub fn note(text: impl Display) {
    let _ = writeln!(std::io::stderr(), "{text}");
}

pub fn warn(warnings: impl IntoIterator<Item = impl Display>) {
    warnings.into_iter().for_each(|warning| note(format_args!("warning: {warning}")));
}

/// Does some `work`. From its first second on, a terminal shows a spinner with `what` is being done and for how long.
pub fn with_spinner<T>(what: &str, work: impl FnOnce() -> T) -> T {
    const TICK: Duration = Duration::from_millis(100);
    const QUIET: Duration = Duration::from_secs(1);

    let (is_working, ending) = channel::<()>();
    let spin = move || {
        let spinner = ProgressBar::new_spinner();
        while ending.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
            if spinner.elapsed() >= QUIET {
                spinner.inc(1);
                spinner.set_message(format!("{what}: {} s", spinner.elapsed().as_secs()));
            }
        }
        spinner.finish_and_clear();
    };
    std::thread::scope(|scope| {
        // Without a thread for the spinner, the work is done all the same.
        let _ = std::thread::Builder::new().spawn_scoped(scope, spin);
        let _is_working = is_working;
        work()
    })
}
