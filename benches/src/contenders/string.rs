//! The paper's algorithm, as `fen-core` has it.

use fen_core::{CodePath, Fen, Move, Options, Position, San};

use super::{Contender, Lines};

pub struct Text {
    name: &'static str,
    options: Options,
}

impl Text {
    pub fn tuned() -> Self {
        Self { name: "string, tuned", options: Options::default() }
    }

    pub fn portable() -> Self {
        let mut options = Options::default();
        options.path = CodePath::PORTABLE;
        Self { name: "string, portable", options }
    }
}

impl Contender for Text {
    fn name(&self) -> &'static str {
        self.name
    }

    fn apply(&self, fen: &str, coordinates: &str, out: &mut Lines) -> Option<()> {
        let mut fen = Fen::from_ascii(fen.as_bytes(), self.options).ok()?;
        fen.play_unchecked(coordinates.parse().ok()?).ok()?;
        out.push(|line| fen.write_to(line));
        Some(())
    }

    fn play_coordinates(&self, fen: &str, moves: &[String], out: &mut Lines) -> Option<()> {
        let mut fen = Fen::from_ascii(fen.as_bytes(), self.options).ok()?;
        for text in moves {
            fen.play_unchecked(Move::from_ascii(text.as_bytes()).ok()?).ok()?;
            out.push(|line| fen.write_to(line));
        }
        Some(())
    }

    fn play_sans(&self, fen: &str, moves: &[String], out: &mut Lines) -> Option<()> {
        let mut position = Position::from_ascii(fen.as_bytes(), self.options).ok()?;
        for text in moves {
            position.play_san(San::from_ascii(text.as_bytes()).ok()?).ok()?;
            out.push(|line| position.fen().write_to(line));
        }
        Some(())
    }
}
