//! Reading PGN from a file or a stream, chunk by chunk.

use std::io::Read;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::cuts::{self, MAX_BYTES, PROBES};
use super::{Chunk, Content, DEFAULT_BYTES, SendChunk};
use crate::buffer::BufferPool;
use crate::read::input::{Counted, FileRange, Source};
use crate::read::pgn::Sections;

pub struct Chunker<'a> {
    /// About how much text a chunk should have.
    bytes: usize,
    pool: &'a BufferPool,
    /// Scratch space for [`cuts::next`].
    sections: Sections,
}

impl<'a> Chunker<'a> {
    pub fn new(bytes: usize, pool: &'a BufferPool) -> Self {
        Self { bytes: bytes.clamp(1, MAX_BYTES), pool, sections: Sections::default() }
    }

    /// Cuts a plain file. Only a little is read around each cut, and a worker reads the chunk
    /// itself. Where no boundary is found, the rest of the file is read as a stream.
    pub fn cut_file(
        &mut self,
        source: Source,
        file: &FileRange,
        bytes_read: &AtomicU64,
        send: SendChunk,
    ) -> ControlFlow<()> {
        let source = Arc::new(source);
        let mut start = 0;
        while let Some(end) = self.boundary_after(file, start + self.bytes as u64) {
            let unread = Some(file.part(start..end));
            let starts_source = start == 0;
            send(Chunk { source: source.clone(), unread, starts_source, ..Chunk::default() })?;
            bytes_read.fetch_add(end - start, Ordering::Relaxed);
            start = end;
        }
        let mut rest = Counted(file.part(start..u64::MAX).text(), bytes_read);
        self.cut_stream(source, start == 0, &mut rest, send)
    }

    /// The first boundary after the offset `at`, if there is one nearby.
    fn boundary_after(&self, file: &FileRange, at: u64) -> Option<u64> {
        PROBES.into_iter().find_map(|len| {
            let mut window = self.pool.take();
            // An error is ignored here, because it comes again when the chunk itself is read.
            _ = window.fill_from(&mut file.part(at..u64::MAX), len);
            let cut = cuts::first_in_window(&window);
            self.pool.give(window);
            cut.map(|cut| at + cut as u64)
        })
    }

    /// Gives all the text of `reader` to `send`, chunk by chunk.
    pub fn cut_stream(
        &mut self,
        source: Arc<Source>,
        mut starts_source: bool,
        reader: &mut dyn Read,
        send: SendChunk,
    ) -> ControlFlow<()> {
        let mut text = self.pool.take();
        let mut wanted = self.bytes;
        let mut content = Content::Games;
        let mut end = None;
        loop {
            if end.is_none() {
                end = match text.fill_from(reader, wanted) {
                    Ok(true) => None,
                    ended => Some(ended.map(drop)),
                };
            }
            let Some(cut) = cuts::next(&text, content, end.is_some(), &mut self.sections) else {
                wanted = (2 * text.len()).min(MAX_BYTES);
                continue;
            };
            let mut rest = self.pool.take();
            rest.extend(&text[cut.at..]);
            text.truncate(cut.at);
            let source = source.clone();
            let chunk =
                Chunk { source, text, content: cut.before, starts_source, ..Chunk::default() };
            if end.is_some() && rest.is_empty() {
                self.pool.give(rest);
                return send(Chunk { end, ..chunk });
            }
            send(chunk)?;

            let more = if cut.after == Content::Games { self.bytes } else { DEFAULT_BYTES };
            wanted = (rest.len() + more).min(MAX_BYTES);
            text = rest;
            content = cut.after;
            starts_source = false;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::read::game::MAX_GAME_BYTES;

    const GAME: &str = "[Event \"a\"]\n\n1. e4 e5 *\n\n";

    fn chunks(text: &str, bytes: usize) -> Vec<Chunk> {
        let mut chunks = Vec::new();
        let mut send = |chunk| {
            chunks.push(chunk);
            ControlFlow::Continue(())
        };
        let pool = BufferPool::default();
        _ = Chunker::new(bytes, &pool).cut_stream(
            Arc::default(),
            true,
            &mut text.as_bytes(),
            &mut send,
        );
        assert!(chunks.iter().flat_map(|chunk| chunk.text.iter()).eq(text.as_bytes()));
        chunks
    }

    #[test]
    fn chunks_of_any_size_hold_whole_games_and_mark_both_ends() {
        let text = GAME.repeat(5);
        assert!(chunks(&text, 1).len() >= 3);
        for bytes in 1..=text.len() + 1 {
            let chunks = chunks(&text, bytes);
            for (index, chunk) in chunks.iter().enumerate() {
                assert!(chunk.text.len().is_multiple_of(GAME.len()));
                assert_eq!(chunk.starts_source, index == 0);
                assert_eq!(chunk.end.is_some(), index == chunks.len() - 1);
            }
        }
    }

    #[test]
    fn a_game_past_the_limit_is_never_held_whole() {
        let text = format!("1. e4 {{{}}} *\n\n{GAME}", "x".repeat(2 * MAX_GAME_BYTES));
        let chunks = chunks(&text, MAX_BYTES);
        assert!(chunks.iter().all(|chunk| chunk.text.len() <= MAX_BYTES));
        let [first, middle @ .., last] = &chunks[..] else { panic!("too few chunks") };
        assert!(first.content == Content::Oversize { is_game: true });
        assert!(middle.iter().all(|chunk| chunk.content == Content::Overflow { is_game: true }));
        assert!(last.content == Content::Games && *last.text == *GAME.as_bytes());
    }
}
