//! Tells whether any of a scene's files has changed.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant, SystemTime};

/// The time between two looks at the page's choices. Files are looked at half as often.
pub const POLL: Duration = Duration::from_millis(10);

pub struct Watch {
    /// Each file with its stamp, unless it was missing.
    files: Vec<(PathBuf, Option<Stamp>)>,
    last_look: Mutex<Look>,
}

#[derive(PartialEq)]
struct Stamp {
    modified: SystemTime,
    length: u64,
}

struct Look {
    time: Instant,
    is_current: bool,
}

impl Stamp {
    fn of(file: &Path) -> Option<Self> {
        let metadata = file.metadata().ok()?;
        Some(Self { modified: metadata.modified().ok()?, length: metadata.len() })
    }
}

impl Watch {
    /// Starts to watch `files`, unless one was saved since they `began` to be read, and may have been half written.
    pub fn new(files: Vec<PathBuf>, began: SystemTime) -> Option<Self> {
        let stamps: Vec<_> = files.iter().map(|file| Stamp::of(file)).collect();
        let reading = began..=SystemTime::now();
        if stamps.iter().flatten().any(|stamp| reading.contains(&stamp.modified)) {
            return None;
        }
        let look = Look { time: Instant::now(), is_current: true };
        Some(Self { files: files.into_iter().zip(stamps).collect(), last_look: Mutex::new(look) })
    }

    /// Whether all files are still as they were. It is quick enough to ask often.
    pub fn is_current(&self) -> bool {
        let mut look = self.last_look.lock().unwrap_or_else(PoisonError::into_inner);
        if look.is_current && look.time.elapsed() >= 2 * POLL {
            look.time = Instant::now();
            look.is_current = self.files.iter().all(|(file, stamp)| Stamp::of(file) == *stamp);
        }
        look.is_current
    }
}
