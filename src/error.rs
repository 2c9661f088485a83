//! Errors that name the place, the cause and the way out.

use std::{fmt, path::Path};

/// Everything that is wrong with an input. Its `Display` form is ready for a terminal.
#[derive(Clone, Debug)]
pub struct Error(Vec<Problem>);

#[derive(Clone, Debug, PartialEq)]
struct Problem {
    message: String,
    places: Vec<String>,
    help: Option<String>,
}

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A library's error, before it is known which file it concerns.
pub type Cause = Box<dyn std::error::Error>;

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self(vec![Problem { message: message.into(), places: Vec::new(), help: None }])
    }

    /// An error of the form "cannot read `path`: cause".
    pub(crate) fn file(verb: &str, path: &Path, cause: impl fmt::Display) -> Self {
        Self::new(format!("cannot {verb} `{}`: {cause}", path.display()))
    }

    /// The error's text without its places and its help, for use in a warning.
    pub(crate) fn message(&self) -> String {
        self.0.iter().map(|problem| problem.message.as_str()).collect::<Vec<_>>().join("; ")
    }

    /// Adds a place in a file to the error, after any that are nearer the cause.
    pub(crate) fn at(mut self, place: impl fmt::Display) -> Self {
        self.0.iter_mut().for_each(|problem| problem.places.push(place.to_string()));
        self
    }

    /// Prefixes the message with what the problem is in, as in "material `leaf`: …".
    pub(crate) fn within(mut self, context: &str) -> Self {
        if !context.is_empty() {
            self.0.iter_mut().for_each(|problem| problem.message = format!("{context}: {}", problem.message));
        }
        self
    }

    pub(crate) fn help(mut self, help: impl Into<String>) -> Self {
        let help = help.into();
        self.0.iter_mut().for_each(|problem| problem.help = Some(help.clone()));
        self
    }

    /// Offers the name that is most like `given`, or all of them if none is close.
    pub(crate) fn suggest<'a>(self, given: &str, names: impl IntoIterator<Item = &'a str>) -> Self {
        const MOST_LISTED: usize = 45;
        let names: Vec<_> = names.into_iter().take(MOST_COMPARED).collect();
        match did_you_mean(given, names.iter().copied()) {
            Some(help) => self.help(help),
            None if (1..=MOST_LISTED).contains(&names.len()) => {
                self.help(format!("choose from `{}`", names.join("`, `")))
            }
            None => self,
        }
    }
}

/// The most names that a misspelt one is compared with, so that a file of many cannot take quadratic time.
const MOST_COMPARED: usize = 2000;

/// A question that offers the first of the `names` that are most like `given`, if any is close.
pub fn did_you_mean<'a>(given: &str, names: impl IntoIterator<Item = &'a str>) -> Option<String> {
    /// The Jaro-Winkler similarity above which two names are close.
    const CLOSE: f64 = 0.84;
    const LONGEST_NAME: usize = 200;

    let given: String = given.to_lowercase().chars().take(LONGEST_NAME / 2).collect();
    let mut best = None;
    let mut best_likeness = CLOSE;
    for name in names.into_iter().take(MOST_COMPARED).filter(|name| name.len() < LONGEST_NAME) {
        let likeness = strsim::jaro_winkler(&given, &name.to_lowercase());
        if likeness > best_likeness {
            best = Some(name);
            best_likeness = likeness;
        }
    }
    best.map(|name| format!("did you mean `{name}`?"))
}

/// Collects errors, so that one run can report them all.
#[derive(Default)]
pub struct Errors {
    problems: Vec<Problem>,
    pushed: usize,
}

impl Errors {
    /// The most errors that one run reports.
    pub const MOST: usize = 100;

    pub fn push(&mut self, error: Error) {
        self.pushed += 1;
        for problem in error.0 {
            if !self.is_full() && !self.problems.contains(&problem) {
                self.problems.push(problem);
            }
        }
    }

    /// How many errors were pushed, repeats included.
    pub fn count(&self) -> usize {
        self.pushed
    }

    pub fn is_full(&self) -> bool {
        self.problems.len() >= Self::MOST
    }

    /// Gives the result's value, or records its error and gives nothing.
    pub fn keep<T>(&mut self, result: Result<T>) -> Option<T> {
        result.map_err(|error| self.push(error)).ok()
    }

    /// Fails if there has been any error.
    pub fn check(&self) -> Result<()> {
        if self.problems.is_empty() { Ok(()) } else { Err(Error(self.problems.clone())) }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, problem) in self.0.iter().enumerate() {
            write!(f, "{}error: {}", if index > 0 { "\n" } else { "" }, problem.message)?;
            problem.places.iter().try_for_each(|place| write!(f, "\n  --> {place}"))?;
            problem.help.iter().try_for_each(|help| write!(f, "\n  help: {help}"))?;
        }
        Ok(())
    }
}

impl std::error::Error for Error {}
