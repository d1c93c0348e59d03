//! The columns. Each is defined once, and every format is written from that.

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
mod tags;
mod value;

pub use cells::Cells;
pub use column::{Column, Level, Need, Shortcut, Spread, Subject, TAG_PREFIX, closest};
pub use list::List;
pub use plain::{is_whole, write_integer, write_integer_to};
pub use value::{Kind, Token, Value};

use crate::options::{Command, Options};

/// What a table has one row for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Per {
    Ply,
    Game,
}

impl Per {
    /// `None` for a command that makes no table.
    pub fn of(command: Command) -> Option<Self> {
        match command {
            Command::Plies => Some(Self::Ply),
            Command::Games => Some(Self::Game),
            Command::Annotate | Command::Check | Command::Extract => None,
        }
    }

    pub fn default_columns(self, options: &Options) -> String {
        // A shard does not know how many games came before it.
        let game = if options.shard.is_some() { "game_key" } else { "game" };
        match self {
            Self::Ply => format!("{game},ply,san,uci,fen"),
            Self::Game => {
                format!("{game},white,black,result,white_elo,black_elo,date,plies,final_fen")
            }
        }
    }
}
