//! Which rows, and what is in them.

pub mod columns;
pub mod expression;
pub mod filter;
mod parsed;
pub mod projection;

pub use parsed::Query;
