//! Cutting text into chunks of whole games. Results never depend on where the cuts fall.

mod boundaries;
mod cuts;
mod shard;

use std::{
    io::{self, Read},
    ops::ControlFlow,
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering},
    },
};

use super::{
    game::MAX_GAME_BYTES,
    input::{Counted, FileRange, Source},
};
use crate::buffer::{Buffer, BufferPool};
pub use boundaries::{Boundaries, ForcedCut};
pub use cuts::PgnBoundaries;
pub use shard::{Shard, ShardCutter, whole_games};

/// Large enough that handing a chunk from thread to thread costs little.
pub const DEFAULT_BYTES: usize = 512 << 10;
/// Room to see the tag that follows the longest game.
const MARGIN: usize = 64 << 10;
const MAX_BYTES: usize = MAX_GAME_BYTES + MARGIN;
/// How much of a plain file is read to find a cut: first a little, then more.
pub const PROBES: [usize; 2] = [8 << 10, 256 << 10];

pub struct Chunk {
    pub source: Arc<Source>,
    pub text: Buffer,
    /// Its range in a plain file, until a worker has read it with [`Self::load`].
    unread: Option<FileRange>,
    pub content: Content,
    pub starts_source: bool,
    /// How the source ended, if this is its last chunk.
    pub end: Option<io::Result<()>>,
}

impl Chunk {
    /// A chunk of whole games, which does not say how its source ended.
    pub fn new(source: Arc<Source>, text: Buffer, starts_source: bool) -> Self {
        Self { source, text, unread: None, content: Content::Games, starts_source, end: None }
    }

    pub fn load(&mut self, pool: &BufferPool) -> io::Result<()> {
        let Some(unread) = self.unread.take() else { return Ok(()) };
        let len = (unread.range.end - unread.range.start) as usize;
        let mut text = unread.text();
        self.text = pool.take();
        // UTF-16 can grow as it is converted.
        while self.text.fill_from(&mut text, self.text.len().max(len) + PROBES[0])? {}
        Ok(())
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Content {
    Games,
    /// The first part of a game, or of other text, that is longer than [`MAX_GAME_BYTES`].
    Oversize {
        is_game: bool,
    },
    /// A later part of it.
    Overflow {
        is_game: bool,
    },
}

type Emit<'a> = &'a mut dyn FnMut(Chunk) -> ControlFlow<()>;

pub struct Chunker<'a, B> {
    bytes: usize,
    pool: &'a BufferPool,
    boundaries: B,
}

impl<'a, B: Boundaries> Chunker<'a, B> {
    pub fn new(bytes: usize, pool: &'a BufferPool, boundaries: B) -> Self {
        Self { bytes: bytes.clamp(1, MAX_BYTES), pool, boundaries }
    }

    /// Cuts a plain file. It reads only around each cut, and leaves the chunk for a worker to read.
    /// Where it finds no boundary, it reads the rest of the file as a stream.
    pub fn cut_file(
        &mut self,
        source: Source,
        file: &FileRange,
        bytes_read: &AtomicU64,
        emit: Emit,
    ) -> ControlFlow<()> {
        let (source, mut start) = (Arc::new(source), 0);
        while let Some(cut) =
            PROBES.iter().find_map(|&len| self.probe(file, start + self.bytes as u64, len))
        {
            let chunk = Chunk::new(source.clone(), Buffer::default(), start == 0);
            emit(Chunk { unread: Some(file.part(start..cut)), ..chunk })?;
            bytes_read.fetch_add(cut - start, Ordering::Relaxed);
            start = cut;
        }
        self.cut_rest(
            source,
            start == 0,
            &mut Counted(file.part(start..u64::MAX).text(), bytes_read),
            emit,
        )
    }

    /// The first boundary in the `len` bytes from `at` on.
    fn probe(&self, file: &FileRange, at: u64, len: usize) -> Option<u64> {
        let mut window = self.pool.take();
        // An error is ignored here. It comes again when the chunk itself is read.
        _ = window.fill_from(&mut file.part(at..u64::MAX), len);
        let cut = self.boundaries.first_in_window(&window);
        self.pool.give(window);
        cut.map(|cut| at + cut as u64)
    }

    /// Gives all of `reader` to `emit`, chunk by chunk.
    pub fn cut(&mut self, source: Source, reader: &mut dyn Read, emit: Emit) -> ControlFlow<()> {
        self.cut_rest(Arc::new(source), true, reader, emit)
    }

    fn cut_rest(
        &mut self,
        source: Arc<Source>,
        mut starts_source: bool,
        reader: &mut dyn Read,
        emit: Emit,
    ) -> ControlFlow<()> {
        let (mut text, mut wanted) = (self.pool.take(), self.bytes);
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
                _ => match self.boundaries.first_likely(&text, MARGIN.min(text.len()) / 2) {
                    Some(next_game) => (next_game, content, Content::Games),
                    None if end.is_some() => (text.len(), content, content),
                    None => (outside_line_break(&text, text.len() - MARGIN), content, content),
                },
            };

            let mut rest = self.pool.take();
            rest.extend(&text[cut..]);
            text.truncate(cut);
            let end = end.take_if(|_| rest.is_empty());
            let is_last = end.is_some();
            emit(Chunk {
                source: source.clone(),
                text,
                unread: None,
                content: this,
                starts_source,
                end,
            })?;
            if is_last {
                self.pool.give(rest);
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
        if let Some(cut) = self.boundaries.last(text) {
            return between_games(cut);
        }
        if text.len() < MAX_BYTES {
            return None;
        }
        match self.boundaries.force(text) {
            ForcedCut::At(cut) => between_games(cut),
            ForcedCut::Oversize { is_game } => {
                let cut = outside_line_break(text, MAX_GAME_BYTES - MARGIN);
                Some((cut, Content::Oversize { is_game }, Content::Overflow { is_game }))
            }
            ForcedCut::InWhiteSpace => between_games(outside_line_break(text, text.len() - 4)),
        }
    }
}

/// An offset at or just before `at` that splits neither a CRLF nor a UTF-8 character.
fn outside_line_break(text: &[u8], at: usize) -> usize {
    let continues_character = |byte: u8| matches!(byte, 0x80..=0xbf);
    (at - 3..=at)
        .rev()
        .find(|&at| text[at - 1] != b'\r' && !continues_character(text[at]))
        .unwrap_or(at)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// One game to a line.
    struct Lines;

    impl Boundaries for Lines {
        fn first_in_window(&self, window: &[u8]) -> Option<usize> {
            memchr::memchr(b'\n', window).map(|at| at + 1)
        }

        fn last(&mut self, text: &[u8]) -> Option<usize> {
            memchr::memrchr(b'\n', text).map(|at| at + 1)
        }

        fn force(&mut self, _: &[u8]) -> ForcedCut {
            ForcedCut::Oversize { is_game: true }
        }

        fn first_likely(&self, text: &[u8], from: usize) -> Option<usize> {
            self.first_in_window(&text[from..]).map(|at| from + at)
        }
    }

    fn chunks(text: &str, bytes: usize) -> Vec<Chunk> {
        let (pool, mut chunks) = (BufferPool::default(), Vec::new());
        let mut emit = |chunk| {
            chunks.push(chunk);
            ControlFlow::Continue(())
        };
        _ = Chunker::new(bytes, &pool, Lines).cut(
            Source::default(),
            &mut text.as_bytes(),
            &mut emit,
        );
        assert!(chunks.iter().flat_map(|chunk| chunk.text.iter()).eq(text.as_bytes()));
        chunks
    }

    #[test]
    fn chunks_of_any_size_hold_whole_games_and_mark_both_ends() {
        let text = "e4 e5\nd4\nNf3 d5 g3 c5 Bg2\nc4\n";
        assert!(chunks(text, 1).len() >= 3);
        for bytes in 1..=text.len() + 1 {
            let chunks = chunks(text, bytes);
            for (index, chunk) in chunks.iter().enumerate() {
                assert!(chunk.text.last().is_none_or(|&last| last == b'\n'));
                assert_eq!(chunk.starts_source, index == 0);
                assert_eq!(chunk.end.is_some(), index == chunks.len() - 1);
            }
        }
    }

    #[test]
    fn a_game_past_the_limit_is_never_held_whole() {
        let chunks = chunks(&format!("{}\ne4\n", "x".repeat(2 * MAX_GAME_BYTES)), DEFAULT_BYTES);
        assert!(chunks.iter().all(|chunk| chunk.text.len() <= MAX_BYTES));
        let [first, middle @ .., last] = &chunks[..] else { panic!("too few chunks") };
        assert!(first.content == Content::Oversize { is_game: true });
        assert!(middle.iter().all(|chunk| chunk.content == Content::Overflow { is_game: true }));
        assert!(last.content == Content::Games && *last.text == *b"e4\n");
    }

    #[test]
    fn a_forced_cut_splits_no_character_and_no_line_break() {
        assert_eq!(outside_line_break("abcd♞x".as_bytes(), 6), 4);
        assert_eq!(outside_line_break(b"abcd\r\nx", 5), 4);
        assert_eq!(outside_line_break(b"abcdefg", 5), 5);
    }
}
