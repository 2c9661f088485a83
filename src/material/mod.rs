//! The material compiler: node graph → tape → programs.
//!
//! # An example
//!
//! This material is a tinted pane on some objects, chosen by their random numbers, and solid on the others.
//!
//! ```toml
//! [materials.pane]
//! surface = "either"
//! [materials.pane.nodes]
//! info = { type = "object_info" }
//! share = { type = "math", operation = "divide", a = 1, b = 4 }
//! chosen = { type = "math", operation = "less_than", a = "info.random", b = "share" }
//! grain = { type = "noise" }
//! solid = { type = "diffuse", color = "grain.color" }
//! clear = { type = "transparent", color = 0.5 }
//! either = { type = "mix_shader", fac = "chosen", a = "solid", b = "clear" }
//! ```
//!
//! **From graph to tape.** The [`recorder`] runs each node's function once, on [`Value`](crate::vm::Value)s, which
//! leaves its arithmetic on the tape. `share` has only constants, so it folds to 0.25 and leaves nothing. The noises
//! of `grain` become calls to a kernel. `either` gives a [`Closure`](crate::shading::Closure) whose weights are steps
//! on the tape:
//!
//! ```text
//! chosen       = below (load placement).random 0.25
//! fac          = min (max chosen 0) 1
//! transparency = select (below 0 fac) (mul 0.5 fac) 0
//! solid        = sub 1 fac
//! lobe weight  = select (below 0 solid) (mul (max (call fractal …) 0) solid) 0
//! ```
//!
//! **From tape to programs.** Each question that the renderer asks of a [`Material`] gets a program of only the steps
//! that its answer needs. A shadow ray asks for the opacity, which is `transparency` and `solid`, so it never pays for
//! the noise. `ivyray check --programs` prints it:
//!
//! ```text
//! material `pane`, opacity:
//!   r1 = 0.0
//!   _ _ _ _ _ _ _ _ _ _ _ _ _ r2 = load placement
//!   r3 = 0.25
//!   r3 = below r2 r3
//!   r3 = max r3 r1
//!   r2 = 1.0
//!   r3 = min r3 r2
//!   r4 = below r1 r3
//!   r5 = 0.5
//!   r5 = mul r5 r3
//!   r1 = select r4 r5 r1
//!   r3 = sub r2 r3
//!   return r1 r1 r1 r3
//! ```
//!
//! In the surface's program the noises' calls end in `if`: they are skipped for sixteen points that are all clear.

mod appearance;
mod compile;
mod description;
mod displace;
mod graph;
mod micromap;
mod recorder;

pub use appearance::Appearance;
pub use compile::{Material, Opacity, Surface};
pub use description::{DisplacementMethod, MaterialDescription};
pub use displace::displace;
pub use graph::{Graph, GraphNode};
pub use micromap::{Cover, Micromaps};
