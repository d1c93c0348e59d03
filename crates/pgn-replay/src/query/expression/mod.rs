//! SQL expressions over the columns, with DuckDB's meaning. `docs/expressions.md` has the language.
//!
//! [`parse`] checks names and types, and gives an [`Expression`]. An [`Evaluator`] is made from that
//! once, and then gives its value at any row, with no lookup by name and no allocation.

mod evaluate;
mod evaluator;
mod functions;
mod lexer;
mod like;
mod material_cache;
mod mistake;
mod number;
mod parser;
mod placement;
mod regex;
mod scalar;
mod template;
mod tree;
mod types;

pub use evaluator::Evaluator;
pub use mistake::Mistake;
pub use parser::{Resolve, parse, parse_in_list};
pub use template::parse_template;
pub use tree::Expression;

/// The most bytes that an expression or a template may have.
const MAX_BYTES: usize = 100_000;
/// How deep brackets, calls and operators may nest. Every walk of the tree recurses this deep.
const MAX_DEPTH: usize = 100;
/// The most that [`Expression::size`] may be.
pub const MAX_SIZE: usize = 2 * MAX_BYTES;
/// The most text that an expression may hold for one row. More is an overflow, and so gives null.
const MAX_TEXT_BYTES: usize = 64 << 20;
