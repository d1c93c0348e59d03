//! From replayed games to rows. A column is defined once, and every format is written from that.

mod arrow;
mod cell;
mod column;
mod game_columns;
mod ply_columns;
mod text;
mod value;

pub use arrow::{ArrowWriter, schema};
pub use cell::{Syntax, TextFormat};
pub use column::{Column, GameCells, Need};
pub use text::TextWriter;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Per {
    Ply,
    Game,
}

impl Per {
    pub fn default_columns(self) -> &'static str {
        match self {
            Self::Ply => "game,ply,san,uci,fen",
            Self::Game => "game,white,black,result,white_elo,black_elo,date,plies,final_fen",
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Text(TextFormat),
    /// Record batches, for Parquet and Python.
    Arrow,
}

pub struct Table {
    pub per: Per,
    pub columns: Vec<Column>,
    pub format: Format,
}
