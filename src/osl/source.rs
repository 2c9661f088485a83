//! The files of a shader, places in them, and what is wrong at a place.

use std::path::PathBuf;
use std::sync::Arc;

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

#[derive(Clone)]
pub struct SourceFile {
    pub path: PathBuf,
    pub text: Arc<str>,
}

#[derive(Clone, Default)]
pub struct Sources(pub Vec<SourceFile>);

impl Sources {
    pub fn line_number(&self, span: Span) -> usize {
        let text = self.0[span.file as usize].text.as_bytes();
        memchr::memchr_iter(b'\n', text.get(..span.at as usize).unwrap_or(text)).count() + 1
    }

    /// A position as `file:line`.
    pub fn line(&self, span: Span) -> String {
        format!("{}:{}", self.0[span.file as usize].path.display(), self.line_number(span))
    }

    /// Makes an error of a diagnostic, with the file, line and column, and the line itself.
    pub fn error(&self, Diagnostic { span, message, help }: Diagnostic) -> Error {
        // The characters that are shown on each side.
        const SHOWN: usize = 80;

        let text = &self.0[span.file as usize].text;
        let (before, after) = text.split_at_checked(span.at as usize).unwrap_or((text, ""));

        let before = before.rsplit('\n').next().unwrap_or_default();
        let column = before.chars().count();

        let shown = before
            .chars()
            .skip(column.saturating_sub(SHOWN))
            .chain(after.chars().take_while(|&c| c != '\n').take(SHOWN));
        let shown: String = shown.map(|c| if c.is_control() { ' ' } else { c }).collect();
        let pointer = " ".repeat(column.min(SHOWN));
        let error =
            Error::new(message).at(format!("{}:{}\n   | {shown}\n   | {pointer}^", self.line(span), column + 1));
        help.into_iter().fold(error, Error::help)
    }
}
