//! From bytes to games: tags, moves and notes, with every token accounted for.
//!
//! [`Sections::split`] finds where games begin and end. The moves of a well-formed game are then parsed by
//! pgn-reader ([`FastReader`]); any other game is read token by token ([`lenient::read`]).

mod boundary;
mod comment;
mod cuts;
mod fast;
mod game_end;
pub mod lenient;
mod lexer;
pub mod lone_game;
mod notation;
mod outline;
mod piece_letters;
mod prose;
mod scan;
mod shard;
pub mod sniff;
mod split;
mod tag;
pub mod text;
mod word;

use std::{borrow::Cow, cell::OnceCell, ops::Range};

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};
use fen_core::variant::San;

pub use cuts::PgnBoundaries;
pub use fast::FastReader;
pub use notation::{Notation, only_move};
pub use outline::main_line_comments;
pub use piece_letters::PieceLetters;
pub use scan::Padded;
pub use shard::{Shard, ShardCutter, whole_games};
pub use split::{Section, Sections};
pub use tag::Tag;
pub use word::{ends_with_result, looks_like_move, without_number};

pub use super::chunk::MAX_GAME_BYTES;

/// The most plies that one game may have. Side lines count where they are replayed.
pub const MAX_PLIES: usize = 32_768;
/// How deep variations may nest.
pub const MAX_DEPTH: usize = 1_000;

/// What is wanted of a game besides its main line.
#[derive(Clone, Copy, Default)]
pub struct Detail {
    /// Comments and NAGs.
    pub notes: bool,
    pub side_lines: bool,
}

/// A range of bytes in a chunk. Chunks are far smaller than 4 GiB, so 32 bits suffice.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    start: u32,
    end: u32,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32 }
    }

    pub fn start(self) -> usize {
        self.start as usize
    }

    pub fn end(self) -> usize {
        self.end as usize
    }

    pub fn len(self) -> usize {
        (self.end - self.start) as usize
    }

    pub fn range(self) -> Range<usize> {
        self.start()..self.end()
    }
}

/// One game in a chunk. Text is decoded only when it is asked for.
pub struct ParsedGame<'a> {
    pub chunk: &'a [u8],
    pub span: Span,
    pub tags: &'a [Tag],
    encoding: OnceCell<&'static Encoding>,
}

impl<'a> ParsedGame<'a> {
    /// With no `encoding`, the game is UTF-8 if all of it is valid so, else Windows-1252.
    pub fn new(
        chunk: &'a [u8],
        span: Span,
        tags: &'a [Tag],
        encoding: Option<&'static Encoding>,
    ) -> Self {
        Self { chunk, span, tags, encoding: encoding.map(OnceCell::from).unwrap_or_default() }
    }

    pub fn bytes(&self, span: Span) -> &'a [u8] {
        &self.chunk[span.range()]
    }

    pub fn text(&self, span: Span) -> Cow<'a, str> {
        let bytes = self.bytes(span);
        let guess =
            || if str::from_utf8(self.bytes(self.span)).is_ok() { UTF_8 } else { WINDOWS_1252 };
        let encoding = if bytes.is_ascii() { UTF_8 } else { self.encoding.get_or_init(guess) };
        encoding.decode_without_bom_handling(bytes).0
    }

    /// The end of its last tag, or its start if it has none.
    pub fn header_end(&self) -> usize {
        self.tags.last().map_or(self.span.start(), |tag| tag.whole.end())
    }

    /// The values of all tags with this name, in any letter case.
    pub fn tags_named(&self, name: &str) -> impl DoubleEndedIterator<Item = Cow<'a, str>> {
        (self.tags.iter())
            .filter(move |tag| tag.is_named(self.chunk, name.as_bytes()))
            .map(|tag| self.value_of(tag))
    }

    /// The value of the last tag with this name.
    pub fn tag(&self, name: &str) -> Option<Cow<'a, str>> {
        self.tags_named(name).next_back()
    }

    pub fn value_of(&self, tag: &Tag) -> Cow<'a, str> {
        tag.clean(self.text(tag.value))
    }
}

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
