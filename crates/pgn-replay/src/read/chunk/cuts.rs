//! Where the chunker may cut PGN.

use super::{Boundaries, ForcedCut};
use crate::read::{
    game::{Detail, MAX_GAME_BYTES},
    pgn::{Sections, boundary},
};

#[derive(Default)]
pub struct PgnBoundaries {
    sections: Sections,
}

impl Boundaries for PgnBoundaries {
    fn first_in_window(&self, window: &[u8]) -> Option<usize> {
        boundary::first_in_window(window)
    }

    /// Text with no empty line before its tags has to be split from the front, which is slower.
    fn last(&mut self, text: &[u8]) -> Option<usize> {
        boundary::last(text, 1).or_else(|| {
            self.sections.split(text, Detail::default());
            self.sections.last_sure_cut(text)
        })
    }

    fn force(&mut self, text: &[u8]) -> ForcedCut {
        self.sections.split(text, Detail::default());
        match self.sections.list[..] {
            [_, second, ..] => ForcedCut::At(second.span.start()),
            [only] if only.span.end() > MAX_GAME_BYTES => {
                ForcedCut::Oversize { is_game: only.is_game }
            }
            _ => ForcedCut::InWhiteSpace,
        }
    }

    fn first_likely(&self, text: &[u8], from: usize) -> Option<usize> {
        boundary::first_likely(text, from, text.len())
    }
}
