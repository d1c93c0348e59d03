//! What the chunker must know of a text format: where its games begin.

pub trait Boundaries {
    /// The first boundary in a window that may start in the middle of a game.
    fn first_in_window(&self, window: &[u8]) -> Option<usize>;

    /// The last boundary that more text could not change. `text` starts between games.
    fn last(&mut self, text: &[u8]) -> Option<usize>;

    /// Where to cut when `text` has no such boundary and may grow no longer.
    fn force(&mut self, text: &[u8]) -> ForcedCut;

    /// The first offset from `from` on where a game seems to begin. It ends an oversize game.
    fn first_likely(&self, text: &[u8], from: usize) -> Option<usize>;
}

pub enum ForcedCut {
    At(usize),
    /// The text starts with a game, or other text, that is too long.
    Oversize {
        is_game: bool,
    },
    /// The text ends in white space, which can be cut anywhere.
    InWhiteSpace,
}
