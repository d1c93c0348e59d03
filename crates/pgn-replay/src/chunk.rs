//! Cutting text into chunks of whole games. Results never depend on where the cuts fall.

use std::{
    io::{self, Read},
    ops::ControlFlow,
    sync::Arc,
};

use crate::{
    buffer::{Buffer, Spares},
    input::Source,
    pgn::{MAX_GAME_BYTES, Pieces, boundary},
};

/// Small enough that a chunk and its rows stay in a core's own cache.
pub const DEFAULT_BYTES: usize = 256 << 10;
/// Room to see the tag that follows the longest game.
const MARGIN: usize = 64 << 10;
const MAX_BYTES: usize = MAX_GAME_BYTES + MARGIN;

pub struct Chunk {
    pub source: Arc<Source>,
    pub text: Buffer,
    pub content: Content,
    pub starts_source: bool,
    /// How the source ended, if this is its last chunk.
    pub end: Option<io::Result<()>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Content {
    Games,
    /// The first part of something too long to hold.
    Oversize {
        is_game: bool,
    },
    /// A later part of it.
    Overflow {
        is_game: bool,
    },
}

pub struct Chunker<'a> {
    bytes: usize,
    spares: &'a Spares,
    pieces: Pieces,
}

impl<'a> Chunker<'a> {
    pub fn new(bytes: usize, spares: &'a Spares) -> Self {
        Self { bytes: bytes.clamp(1, MAX_BYTES), spares, pieces: Pieces::default() }
    }

    /// Gives all of `reader` to `emit`, chunk by chunk.
    pub fn cut(
        &mut self,
        source: Source,
        reader: &mut dyn Read,
        emit: &mut dyn FnMut(Chunk) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let source = Arc::new(source);
        let (mut text, mut wanted, mut starts_source) = (self.spares.take(), self.bytes, true);
        let (mut content, mut end) = (Content::Games, None);
        loop {
            if end.is_none() {
                end = match text.fill_from(reader, wanted) {
                    Ok(true) => None,
                    ended => Some(ended.map(drop)),
                };
            }
            let (cut, this, next) = match content {
                Content::Games if end.is_some() => (text.len(), content, content),
                Content::Games => match self.find_cut(&text) {
                    Some(found) => found,
                    None => {
                        wanted = (2 * text.len()).min(MAX_BYTES);
                        continue;
                    }
                },
                _ => match boundary::first_likely(&text, MARGIN.min(text.len()) / 2, text.len()) {
                    Some(next_game) => (next_game, content, Content::Games),
                    None if end.is_some() => (text.len(), content, content),
                    None => (outside_line_break(&text, text.len() - MARGIN), content, content),
                },
            };

            let mut rest = self.spares.take();
            rest.extend(&text[cut..]);
            text.truncate(cut);
            let end = end.take_if(|_| rest.is_empty());
            let is_last = end.is_some();
            emit(Chunk { source: source.clone(), text, content: this, starts_source, end })?;
            if is_last {
                self.spares.give(rest);
                return ControlFlow::Continue(());
            }
            wanted = (rest.len() + if next == Content::Games { self.bytes } else { DEFAULT_BYTES })
                .min(MAX_BYTES);
            (text, content, starts_source) = (rest, next, false);
        }
    }

    /// Where to cut, what lies before the cut and what after; or `None` to read more first.
    fn find_cut(&mut self, text: &[u8]) -> Option<(usize, Content, Content)> {
        let between_games = |cut| Some((cut, Content::Games, Content::Games));
        if let Some(cut) = boundary::last(text, 1) {
            return between_games(cut);
        }
        self.pieces.split(text, false);
        if let Some(cut) = self.pieces.last_sure_cut(text) {
            return between_games(cut);
        }
        if text.len() < MAX_BYTES {
            return None;
        }
        match self.pieces.list[..] {
            [_, second, ..] => between_games(second.span.start()),
            [only] if only.span.end() > MAX_GAME_BYTES => {
                let (cut, is_game) =
                    (outside_line_break(text, MAX_GAME_BYTES - MARGIN), only.is_game);
                Some((cut, Content::Oversize { is_game }, Content::Overflow { is_game }))
            }
            // The rest is white space.
            _ => between_games(outside_line_break(text, text.len() - 4)),
        }
    }
}

/// A place at or just before `at` that does not part a CR from its LF, or the bytes of a character.
fn outside_line_break(text: &[u8], at: usize) -> usize {
    (at - 3..=at).rev().find(|&at| text[at - 1] != b'\r' && text[at] & 0xc0 != 0x80).unwrap_or(at)
}
