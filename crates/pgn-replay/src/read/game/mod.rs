//! The game that every reader gives.

mod movetext;
mod tag;

use std::{borrow::Cow, cell::OnceCell, ops::Range};

use encoding_rs::{Encoding, UTF_8};
pub use movetext::{Item, ItemKind, Movetext, Outcome};
pub use tag::Tag;

use super::text::{decode, guess_encoding};
use crate::fault::{ChunkFault, FaultKind};

/// The most text that one game may have.
pub const MAX_GAME_BYTES: usize = 16 << 20;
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
        let guess = || guess_encoding(self.bytes(self.span));
        decode(bytes, Some(if bytes.is_ascii() { UTF_8 } else { self.encoding.get_or_init(guess) }))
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

pub fn too_much_text(at: usize) -> ChunkFault {
    let message = format!("the game has more text than the limit of {} MiB", MAX_GAME_BYTES >> 20);
    ChunkFault::new(at, FaultKind::OverLimit, message)
}

pub fn too_many_plies(span: Span) -> ChunkFault {
    ChunkFault::new(
        span.start(),
        FaultKind::OverLimit,
        format!("the game has more plies than the limit of {MAX_PLIES}"),
    )
}
