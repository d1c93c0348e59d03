//! Which rows, and what is in them.

pub mod columns;
pub mod expression;
pub mod filter;
pub mod projection;
