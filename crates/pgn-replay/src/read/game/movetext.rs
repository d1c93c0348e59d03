//! The moves and notes of a game, as the fast reader and the lenient reader both give them.

use fen_core::variant::San;
use fen_core::{Color, Role};

use super::Span;

/// A move, a note or a bracket of the movetext. Check marks and the main line's move numbers
/// are left out.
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
    /// `12.` or `12...` in a side line, and the side that its dots name.
    Number {
        value: u32,
        side: Option<Color>,
    },
    Result(Outcome),
    /// A word in a side line that can't be read. It ends that side line.
    Unreadable,
}

/// A letter that was read as a glyph, but may be the piece of the move after it. In `Bb5 N a6`, the
/// `N` either marks `Bb5` as a novelty or belongs to `Na6`.
#[derive(Clone, Copy)]
pub struct LoneLetter {
    pub role: Role,
    pub span: Span,
    /// The index of the next move in [`Movetext::items`].
    pub item: usize,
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

/// The moves and notes of one game, once they are parsed. Its buffers are reused for the next game.
#[derive(Default)]
pub struct Movetext {
    /// The main line, up to the first fault.
    pub moves: Vec<San>,
    /// The fast reader lists comments here in place of `items`, if they are the only notes that are
    /// wanted and no ply has two. The index is the ply's, and a ply with no comment has the default
    /// span, or lies past the end.
    pub comments: Vec<Span>,
    /// Every item of the wanted lines, if notes or side lines are wanted. Otherwise the lenient
    /// reader lists only the moves of the main line here, and the fast reader lists nothing. The fast
    /// reader also lists nothing if `comments` holds all that is wanted.
    pub items: Vec<Item>,
    /// Whether the fast reader has listed a side line. Without one, `moves` is enough to replay the
    /// game.
    pub lists_side_lines: bool,
    /// The number that the text gives its first move, which a `FEN` tag need not agree with.
    pub first_number: Option<u32>,
    /// The result that closes the moves.
    pub outcome: Option<Outcome>,
    /// Whether the numbers of the main line disagree with its count of moves, which has had a warning.
    pub is_misnumbered: bool,
    pub lone_letters: Vec<LoneLetter>,
}

impl Movetext {
    /// The index of the `)` that closes the side line which the item `index` is in, or `None` on
    /// the main line.
    pub fn next_close(&self, index: usize) -> Option<usize> {
        let mut depth = 1;
        let closes = |item: &Item| {
            depth += i32::from(item.kind == ItemKind::Open);
            depth -= i32::from(item.kind == ItemKind::Close);
            depth == 0
        };
        Some(index + self.items[index..].iter().position(closes)?)
    }

    pub fn clear(&mut self) {
        self.moves.clear();
        self.comments.clear();
        self.items.clear();
        self.lists_side_lines = false;
        self.first_number = None;
        self.outcome = None;
        self.is_misnumbered = false;
        self.lone_letters.clear();
    }
}

/// What the fast scan found in one game. The scan puts the moves and items of all games in a chunk
/// into shared lists, and this says which of them are the game's.
#[derive(Clone, Copy, Default)]
pub struct Scanned {
    pub moves: Span,
    pub comments: Span,
    pub items: Span,
    /// Whether the game has wanted notes or side lines that only items can hold.
    pub needs_items: bool,
    /// Whether a word that stands for a move is not standard SAN, so that `moves` is of no use.
    pub has_unknown_word: bool,
    /// Whether the text has side lines. Their words are read only if they are wanted.
    pub has_side_lines: bool,
    pub has_numbers: bool,
    /// How many plies come before the game, if its first move number is right.
    pub plies_before: usize,
    pub outcome: Option<Outcome>,
    /// The end of the last token that was scanned. With no result, the game itself may go on.
    pub end: usize,
}
