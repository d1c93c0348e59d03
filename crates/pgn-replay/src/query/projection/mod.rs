//! The columns of one run's table: built-in ones, and those that the user computes.

mod column;
mod list;
mod names;
mod typed;

pub use column::{GameCells, TableColumn};
pub use list::parse_list;
pub use names::Names;
pub use typed::{ColumnType, GameColumn, PlyColumn, TypedColumn};
