//! Warnings that only the render can tell whether to give.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::simd::{Float, Real, Simd};
use crate::vm::{Condition, Kernel, Value, call_with};

pub struct RenderWarning {
    message: String,
    raised: AtomicBool,
}

impl RenderWarning {
    pub fn new(message: String) -> Arc<Self> {
        Arc::new(Self { message, raised: AtomicBool::new(false) })
    }

    /// The message, once it has been raised.
    pub fn message(&self) -> Option<&str> {
        self.raised.load(Ordering::Relaxed).then_some(&self.message)
    }

    /// Passes `value` on, and is raised if `condition` holds anywhere that it is used.
    pub fn watch(self: &Arc<Self>, value: Value, condition: Condition) -> Value {
        match condition.0.constant() {
            Some(holds) => {
                self.raised.fetch_or(holds > 0.0, Ordering::Relaxed);
                value
            }
            None => call_with(Arc::as_ptr(self), || self.clone(), [value, condition.0]),
        }
    }
}

impl Kernel for Arc<RenderWarning> {
    const NAME: &str = "warn";
    type Input<F: Real> = [F; 2];
    type Output<F: Real> = F;

    #[inline(always)]
    fn run<S: Simd>(&self, _: S, [value, condition]: [Float<S>; 2]) -> Float<S> {
        // Reading first keeps the threads from fighting over the cache line.
        if condition.above(0.0).any() && !self.raised.load(Ordering::Relaxed) {
            self.raised.store(true, Ordering::Relaxed);
        }
        value
    }
}
