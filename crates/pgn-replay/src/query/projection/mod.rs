//! The columns that a run outputs, both built-in ones and those that the user computes.
//!
//! [`parse_list`] turns a list such as `fen,band=elo//100` into [`TableColumn`]s, each of which is
//! a name and an expression. [`Names`] decides which column a name refers to. [`GameColumn`] and
//! [`PlyColumn`] let a library user read a column as a Rust type. Built-in columns are not defined
//! here: to add one, see `query/columns/all.rs`.

mod column;
mod list;
mod names;
mod typed;

pub use column::{GameCells, TableColumn};
pub use list::parse_list;
pub use names::Names;
pub use typed::{ColumnType, GameColumn, PlyColumn, TypedColumn};
