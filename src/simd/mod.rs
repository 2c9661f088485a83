//! Sixteen values at a time, on the widest vector instructions that the processor has.
//!
//! Hot code is generic over the instruction set `S` and is entered through [`dispatch!`]. Only code that is inlined
//! into that entry, or wrapped in [`vectorized`], may use the instructions: hence `#[inline(always)]` on every
//! function and closure that touches a [`Float`].

pub mod eight;
mod float;
mod fusing;
mod lanes;
mod level;
mod math;
mod memory;
mod packed;
mod real;
mod record;
mod row;
mod transpose;
mod triple;

pub use fearless_simd::Simd;
pub use fusing::{fusing, mul_add};
pub use lanes::{Float, Mask, Uint};
pub(crate) use level::dispatch;
pub use level::{Level, instruction_set, level, vectorized};
pub use memory::{prefetch, reserve_huge};
pub use packed::Packed;
pub use real::{Concrete, Real};
pub(crate) use record::record;
pub use record::{Columns, Integer, Record};
pub use row::{LANES, Row};
pub use triple::{Float3, Triple, map_points};
