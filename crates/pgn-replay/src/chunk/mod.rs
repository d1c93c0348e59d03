//! Cutting text into chunks of whole games. Results never depend on where the cuts fall.

use std::{
    io::{self, Read},
    ops::ControlFlow,
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering},
    },
};

use crate::{
    buffer::{Buffer, BufferPool},
    input::{Counted, FileRange, Source},
    pgn::{MAX_GAME_BYTES, Records, boundary},
};

/// Large enough that handing a chunk from thread to thread costs little.
pub const DEFAULT_BYTES: usize = 512 << 10;
/// Room to see the tag that follows the longest game.
const MARGIN: usize = 64 << 10;
const MAX_BYTES: usize = MAX_GAME_BYTES + MARGIN;
/// How much of a plain file is read in search of a place to cut, try by try.
const PROBES: [usize; 2] = [8 << 10, 256 << 10];

pub struct Chunk {
    pub source: Arc<Source>,
    pub text: Buffer,
    /// Where its text lies, if that is still to be read.
    unread: Option<FileRange>,
    pub content: Content,
    pub starts_source: bool,
    /// How the source ended, if this is its last chunk.
    pub end: Option<io::Result<()>>,
}

impl Chunk {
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
    /// The first part of something too long to hold.
    Oversize {
        is_game: bool,
    },
    /// A later part of it.
    Overflow {
        is_game: bool,
    },
}

type Emit<'a> = &'a mut dyn FnMut(Chunk) -> ControlFlow<()>;

pub struct Chunker<'a> {
    bytes: usize,
    pool: &'a BufferPool,
    records: Records,
}

impl<'a> Chunker<'a> {
    pub fn new(bytes: usize, pool: &'a BufferPool) -> Self {
        Self { bytes: bytes.clamp(1, MAX_BYTES), pool, records: Records::default() }
    }

    /// Cuts a plain file, reading only around the cuts for as long as boundaries are found there.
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
            let (source, unread, starts_source) =
                (source.clone(), Some(file.part(start..cut)), start == 0);
            emit(Chunk {
                source,
                text: Buffer::default(),
                unread,
                content: Content::Games,
                starts_source,
                end: None,
            })?;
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
        // An error will come again when the text is read in earnest.
        _ = window.fill_from(&mut file.part(at..u64::MAX), len);
        let cut = boundary::first_in_window(&window);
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
                _ => match boundary::first_likely(&text, MARGIN.min(text.len()) / 2, text.len()) {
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
        if let Some(cut) = boundary::last(text, 1) {
            return between_games(cut);
        }
        self.records.split(text, false);
        if let Some(cut) = self.records.last_sure_cut(text) {
            return between_games(cut);
        }
        if text.len() < MAX_BYTES {
            return None;
        }
        match self.records.list[..] {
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
