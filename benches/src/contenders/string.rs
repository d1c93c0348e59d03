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
        let mut is_applied = true;
        out.push(|line| {
            let applied = fen_core::apply_unchecked_to(
                fen.as_bytes(),
                coordinates.as_bytes(),
                self.options,
                line,
            );
            applied.inspect_err(|_| is_applied = false).unwrap_or(0)
        });
        is_applied.then_some(())
    }

    fn play_coordinates(&self, fen: &str, moves: &[String], out: &mut Lines) -> Option<()> {
        let mut fen = Fen::from_ascii(fen.as_bytes(), self.options).ok()?;
        let mut is_readable = true;
        let moves = moves.iter().map(
            #[inline(always)]
            |text| {
                Move::from_ascii(text.as_bytes())
                    .inspect_err(|_| is_readable = false)
                    .unwrap_or(Move::Null)
            },
        );
        fen.play_all_unchecked(
            moves,
            #[inline(always)]
            |fen| {
                out.push(
                    #[inline(always)]
                    |line| fen.write_to(line),
                )
            },
        )
        .ok()?;
        is_readable.then_some(())
    }

    fn play_sans(&self, fen: &str, moves: &[String], out: &mut Lines) -> Option<()> {
        let mut position = Position::from_ascii(fen.as_bytes(), self.options).ok()?;
        let mut sans = [San::NULL; 64];
        for texts in moves.chunks(sans.len()) {
            for (san, text) in sans.iter_mut().zip(texts) {
                *san = San::from_ascii(text.as_bytes()).ok()?;
            }
            position
                .play_line(
                    &sans[..texts.len()],
                    #[inline(always)]
                    |after, _| {
                        out.push(
                            #[inline(always)]
                            |line| after.fen().write_to(line),
                        )
                    },
                )
                .ok()?;
        }
        Some(())
    }
}
