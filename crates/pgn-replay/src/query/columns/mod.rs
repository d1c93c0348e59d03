//! The built-in columns. Each is defined once, and every output format is written from that.
//!
//! A [`Column`] has a name, a [`Kind`], and a getter that returns a [`Value`] for a game or a ply.
//! Values are written as text by `plain.rs` and [`Slots`], and collected into Arrow arrays by
//! [`Cells`]. To add a column, write its getter in the file for its subject, such as `position.rs`
//! or `clock.rs`, and list it in `all.rs` with its meaning and its [`Need`]s. Then add it to
//! `docs/columns.md`.

mod all;
mod cells;
mod clock;
mod column;
mod evaluation;
mod game;
mod list;
mod moves;
mod notes;
mod plain;
mod player;
mod position;
mod slots;
mod source;
mod tags;
mod value;

pub use cells::Cells;
pub use column::{Column, Level, Need, Shortcut, Spread, Subject, TAG_PREFIX, closest};
pub use list::{Items, List};
pub use plain::{whole_number, write_integer, write_integer_to};
pub use slots::{CellStyle, Slots};
pub use source::Source;
pub use value::{Kind, Token, Value};

use crate::options::{Command, Options};

/// What a table has one row for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Per {
    Ply,
    Game,
    Position,
}

impl Per {
    /// The kind of row in the command's table, or `None` if no columns can be chosen for it.
    pub fn of(command: Command) -> Option<Self> {
        match command {
            Command::Plies => Some(Self::Ply),
            Command::Games => Some(Self::Game),
            Command::Positions => Some(Self::Position),
            Command::Annotate | Command::Check | Command::Extract | Command::Book => None,
        }
    }

    pub fn default_columns(self, options: &Options) -> String {
        // A shard does not know how many games came before it, so it identifies games by key rather
        // than by number.
        let game = if options.shard.is_some() { "game_key" } else { "game" };
        match self {
            Self::Ply => format!("{game},ply,san,uci,fen"),
            Self::Position => format!("{game},fen"),
            Self::Game => {
                format!("{game},white,black,result,white_elo,black_elo,date,plies,final_fen")
            }
        }
    }
}
