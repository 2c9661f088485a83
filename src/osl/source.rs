//! The files of a shader, places in them, and what is wrong at a place.

use std::path::PathBuf;

use crate::error::Error;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Span {
    pub file: u32,
    /// The offset in the file, in bytes.
    pub at: u32,
}

#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub span: Span,
    pub message: String,
    pub help: Option<String>,
}

pub type Outcome<T> = Result<T, Box<Diagnostic>>;

impl Span {
    /// Whether the position is in the standard library, which is the first file.
    pub fn is_in_library(self) -> bool {
        self.file == 0
    }

    pub fn fail<T>(self, message: impl Into<String>) -> Outcome<T> {
        Err(Box::new(Diagnostic { span: self, message: message.into(), help: None }))
    }

    pub fn fail_with<T>(self, message: impl Into<String>, help: impl Into<String>) -> Outcome<T> {
        Err(Box::new(Diagnostic { span: self, message: message.into(), help: Some(help.into()) }))
    }
}

pub struct SourceFile {
    pub path: PathBuf,
    pub text: String,
}

#[derive(Default)]
pub struct Sources(pub Vec<SourceFile>);

impl Sources {
    /// Makes an error of a diagnostic, with the file, line and column, and the line itself.
    pub fn error(&self, Diagnostic { span, message, help }: Diagnostic) -> Error {
        // The characters that are shown on each side.
        const SHOWN: usize = 80;

        let SourceFile { path, text } = &self.0[span.file as usize];
        let (before, after) = text.split_at_checked(span.at as usize).unwrap_or((text, ""));
        let line = before.matches('\n').count() + 1;
        let before = before.rsplit('\n').next().unwrap_or_default();
        let column = before.chars().count();

        let shown = before
            .chars()
            .skip(column.saturating_sub(SHOWN))
            .chain(after.chars().take_while(|&c| c != '\n').take(SHOWN));
        let shown: String = shown.map(|c| if c.is_control() { ' ' } else { c }).collect();
        let pointer = " ".repeat(column.min(SHOWN));
        let error =
            Error::new(message).at(format!("{}:{line}:{}\n   | {shown}\n   | {pointer}^", path.display(), column + 1));
        help.into_iter().fold(error, Error::help)
    }
}
