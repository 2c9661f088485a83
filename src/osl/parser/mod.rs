//! From tokens to syntax, by recursive descent.

mod cursor;
mod expression;
mod statement;

pub use expression::parse_expression;
pub use statement::parse;
