//! From syntax to the typed tree.

mod call;
mod checker;
mod convert;
mod expression;
mod statement;

pub use checker::Checker;
