//! The standard library. The `.h` files here declare all of it, and define most of it in OSL.
//! A function that they only declare is *native*: [`call_native`] finds it by its name.

mod call;
mod cell;
mod closure;
pub mod integer;
mod introspection;
mod math;
mod message;
mod native;
mod noise;
mod renderer;
mod space;
mod spectrum;
mod sum;
mod text;
mod texture;

pub use call::{Call, Context, Passed, Texts, Textures};
pub use cell::Cell;
pub use message::print;
pub use native::{SOURCE, call_native};
pub use renderer::global;
pub use sum::ScriptClosure;
