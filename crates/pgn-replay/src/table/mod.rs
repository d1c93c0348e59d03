//! From replayed games to rows. A column is defined once, and every format is written from that.

mod cell;
mod column;
mod game_columns;
mod ply_columns;
mod row;
mod text;
mod value;

pub use cell::TextFormat;
pub use column::Column;
pub use row::GameRow;
pub use text::TextWriter;

pub const DEFAULT_PLY_COLUMNS: &str = "game,ply,san,uci,fen";

pub struct Table {
    pub columns: Vec<Column>,
    pub format: TextFormat,
}
