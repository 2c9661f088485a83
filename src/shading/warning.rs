//! Warnings and errors that only the render can tell whether to give.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::simd::{Float, Real, Simd};
use crate::vm::{Condition, Kernel, Value, call_with};

pub struct RenderWarning {
    pub text: String,
    /// Whether this is an error, which makes the picture worthless once it is raised.
    pub is_fault: bool,
    raised: Arc<AtomicBool>,
}

impl RenderWarning {
    pub fn new(text: String, is_fault: bool) -> Arc<Self> {
        Arc::new(Self { text, is_fault, raised: Arc::default() })
    }

    pub fn is_raised(&self) -> bool {
        self.raised.load(Ordering::Relaxed)
    }

    pub fn raise(&self) {
        self.raised.store(true, Ordering::Relaxed);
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
