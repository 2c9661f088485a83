//! The commands' output: results, notes and warnings.

use std::fmt::Display;
use std::io::Write;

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
