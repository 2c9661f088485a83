//! Signals that ask a render to stop. They never cost its work, unless the user insists.

use std::ffi::c_int;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use signal_hook::consts::{SIGINT, SIGTERM};

use super::terminal::note;

/// The exit status that shells report for a process that Ctrl-C ended.
pub const INTERRUPTED_STATUS: u8 = 130;

/// The least time between two deliberate Ctrl-Cs. A sooner one is an echo, as of a wrapper that passes signals on.
const DELIBERATE: Duration = Duration::from_secs(1);
const POLL: Duration = Duration::from_millis(10);

/// The signals besides Ctrl-C: a plain `kill`, a hang-up, and the warnings with which batch systems end a job.
#[cfg(unix)]
const OTHERS: &[c_int] = &[SIGTERM, libc::SIGHUP, libc::SIGUSR1, libc::SIGUSR2, libc::SIGXCPU];
#[cfg(not(unix))]
const OTHERS: &[c_int] = &[SIGTERM];

/// Listens for signals until it is dropped. After that they are caught and ignored.
pub struct StopRequest {
    pub requested: Arc<AtomicBool>,
    is_over: Arc<AtomicBool>,
    watcher: Option<JoinHandle<()>>,
}

impl StopRequest {
    pub fn listen() -> Self {
        let requested = Arc::new(AtomicBool::new(false));
        let ctrl_c = Arc::new(AtomicBool::new(false));
        catch(SIGINT, &[&ctrl_c, &requested]);
        for &signal in OTHERS {
            catch(signal, &[&requested]);
        }

        let is_over = Arc::new(AtomicBool::new(false));
        let watched = is_over.clone();
        let watcher = std::thread::Builder::new().spawn(move || watch_ctrl_c(&ctrl_c, &watched)).ok();
        Self { requested, is_over, watcher }
    }

    pub fn has_come(&self) -> bool {
        self.requested.load(Ordering::SeqCst)
    }
}

impl Drop for StopRequest {
    fn drop(&mut self) {
        self.is_over.store(true, Ordering::SeqCst);
        if let Some(watcher) = self.watcher.take() {
            watcher.thread().unpark();
            let _ = watcher.join();
        }
    }
}

/// Has `signal` raise the `flags`. One that the process inherited as ignored, as under `nohup`, stays so.
fn catch(signal: c_int, flags: &[&Arc<AtomicBool>]) {
    if !is_ignored(signal) {
        for &flag in flags {
            let _ = signal_hook::flag::register(signal, flag.clone());
        }
    }
}

/// Answers the first Ctrl-C, and ends the process at a deliberate second one.
fn watch_ctrl_c(ctrl_c: &AtomicBool, is_over: &AtomicBool) {
    let mut first: Option<Instant> = None;
    loop {
        let is_last_look = is_over.load(Ordering::SeqCst);
        if ctrl_c.swap(false, Ordering::SeqCst) {
            match first {
                None => {
                    first = Some(Instant::now());
                    note(
                        "\nstopping, to save the image and a checkpoint; Ctrl-C again, a second or more from now, abandons them",
                    );
                }
                Some(first) if first.elapsed() >= DELIBERATE => std::process::exit(INTERRUPTED_STATUS.into()),
                Some(_) => {}
            }
        }
        if is_last_look {
            return;
        }
        std::thread::park_timeout(POLL);
    }
}

#[cfg(unix)]
#[allow(unsafe_code)]
fn is_ignored(signal: c_int) -> bool {
    // SAFETY: `sigaction` is plain data, for which zeros are valid. With no new action, the call only fills it in.
    unsafe {
        let mut current: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut current) == 0 && current.sa_sigaction == libc::SIG_IGN
    }
}

#[cfg(not(unix))]
fn is_ignored(_: c_int) -> bool {
    false
}
