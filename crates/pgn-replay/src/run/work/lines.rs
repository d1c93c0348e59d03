//! The line of the input that an offset in a chunk stands for.

use crate::read::{chunk::Chunk, records::Origins, text::LineCounter};

pub enum Lines<'a> {
    Pgn(LineCounter<'a>),
    /// All of a game is on the line, or in the row, where its record starts.
    Table {
        origins: &'a Origins,
        first: u64,
    },
}

impl<'a> Lines<'a> {
    /// `first` is the number of the chunk's first line.
    pub fn new(chunk: &'a Chunk, origins: Option<&'a Origins>, first: u64) -> Self {
        origins.map_or(Self::Pgn(LineCounter::new(&chunk.text, first)), |origins| Self::Table {
            origins,
            first,
        })
    }

    pub fn line_of(&mut self, at: usize) -> u64 {
        match self {
            Self::Pgn(counter) => counter.line_of(at),
            Self::Table { origins, first } => {
                *first + origins.at(at).map_or(0, |origin| origin.line)
            }
        }
    }
}
