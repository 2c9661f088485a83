//! Warnings and errors that only the render can tell whether to give.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use crate::simd::{Float, Real, Simd};
use crate::vm::{Condition, Kernel, Value, call_with};

/// The most distinct messages that one call in a shader prints.
const MOST_MESSAGES: usize = 10;

pub struct RenderWarning {
    pub text: String,
    /// Whether this is an error, which makes the picture worthless once it is raised.
    pub is_fault: bool,
    raised: Arc<AtomicBool>,
    /// What a shader has printed under this heading. `raised` then tells that there was more.
    messages: Mutex<BTreeSet<String>>,
}

impl RenderWarning {
    pub fn new(text: String, is_fault: bool) -> Arc<Self> {
        Arc::new(Self { text, is_fault, raised: Arc::default(), messages: Mutex::default() })
    }

    pub fn is_raised(&self) -> bool {
        self.raised.load(Ordering::Relaxed)
    }

    pub fn raise(&self) {
        self.raised.store(true, Ordering::Relaxed);
    }

    /// Adds a message, unless that has been said before or there are enough.
    pub fn say(&self, message: String) {
        let message = message.trim_end().replace(char::is_control, " ");
        let mut messages = self.messages.lock().unwrap_or_else(PoisonError::into_inner);
        if messages.len() < MOST_MESSAGES {
            messages.insert(message);
        } else if !messages.contains(&message) {
            self.raise();
        }
    }

    pub fn has_said_enough(&self) -> bool {
        self.is_raised()
    }

    /// The lines to show for the warning so far.
    pub fn lines(&self) -> Vec<String> {
        let messages = self.messages.lock().unwrap_or_else(PoisonError::into_inner);
        if messages.is_empty() {
            return Vec::from_iter(self.is_raised().then(|| self.text.clone()));
        }
        let rest = self.is_raised().then_some("its further messages are left out");
        messages.iter().map(String::as_str).chain(rest).map(|message| format!("{}: {message}", self.text)).collect()
    }

    /// The flag that raises the warning, for code that knows nothing of warnings.
    pub fn flag(&self) -> Arc<AtomicBool> {
        self.raised.clone()
    }

    /// Passes `value` on, and raises the warning if `condition` holds anywhere that the value is used.
    pub fn watch(self: &Arc<Self>, value: Value, condition: Condition) -> Value {
        match condition.0.constant() {
            Some(0.0) => {}
            Some(_) => self.raise(),
            None => return call_with(Arc::as_ptr(self), || self.clone(), [value, condition.0]),
        }
        value
    }
}

impl Kernel for Arc<RenderWarning> {
    const NAME: &str = "warn";
    type Input<F: Real> = [F; 2];
    type Output<F: Real> = F;

    #[inline(always)]
    fn run<S: Simd>(&self, _: S, [value, condition]: [Float<S>; 2]) -> Float<S> {
        // Reading first keeps the threads from fighting over the cache line.
        if condition.above(0.0).any() && !self.is_raised() {
            self.raise();
        }
        value
    }
}
