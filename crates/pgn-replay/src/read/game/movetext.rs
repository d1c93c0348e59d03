//! The moves and notes of a game.

use fen_core::variant::San;

use super::Span;

/// A move, a note or a bracket of the movetext. Move numbers and check marks are left out.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Item {
    pub kind: ItemKind,
    /// For a comment, the text without its delimiters. For a move, the word that holds it.
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ItemKind {
    Move(San),
    Nag(u8),
    /// `{ … }`
    Comment,
    /// `; …`
    LineComment,
    /// A line that starts with `%`.
    Escape,
    Open,
    Close,
    /// `12...` in a side line.
    BlacksNumber,
    Result(Outcome),
    /// A word in a side line that can't be read. It ends that side line.
    Unreadable,
}

/// How a game ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Outcome {
    /// `1-0`
    WhiteWins,
    /// `0-1`
    BlackWins,
    /// `1/2-1/2`
    Draw,
    /// `*`: the game is unfinished, or its result is not known.
    Unknown,
}

/// What a reader found in one game. Its buffers are reused for the next game.
#[derive(Default)]
pub struct Movetext {
    /// The main line, up to the first fault.
    pub moves: Vec<San>,
    /// Every item of the wanted lines, if notes are wanted or a side line is. Otherwise the lenient
    /// reader lists the main line's moves, and the fast reader nothing.
    pub items: Vec<Item>,
    /// Whether the fast reader has listed a side line. Only then are its items played, and so only
    /// then does it give them their moves.
    pub has_side_lines: bool,
    /// The number that the text gives its first move, which a `FEN` tag need not agree with.
    pub first_number: Option<u32>,
    /// The closing token.
    pub outcome: Option<Outcome>,
}

impl Movetext {
    pub fn clear(&mut self) {
        self.moves.clear();
        self.items.clear();
        (self.has_side_lines, self.first_number, self.outcome) = (false, None, None);
    }
}
