//! Decides whether a file can be cut into byte ranges, and at which offsets.

use std::fmt;
use std::io::{self, Read, Seek, SeekFrom};

use crate::read::chunk::cuts;
use crate::read::input::{self, FRAME_HEADER_LEN};

/// Finds the offsets at which a file can be cut into ranges for [`Shard`](super::Shard)s. Plain PGN
/// can be cut anywhere, and a file from pzstd can be cut between its frames.
///
/// ```
/// use std::io::Cursor;
/// use pgn_replay::ShardCutter;
///
/// let games = "[Round \"1\"]\n\n1. e4 e5 *\n\n".repeat(4);
/// let mut cutter = ShardCutter::new(Cursor::new(games))?.expect("plain PGN can be cut");
/// assert_eq!((cutter.cut_from(30)?, cutter.cut_from(999)?), (30, 100));
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct ShardCutter<R> {
    file: R,
    size: u64,
    is_zstd: bool,
    /// The offset that was last asked for, and the cut that was found for it. The next search
    /// continues from there.
    last_offset: u64,
    last_cut: u64,
}

impl<R: Read + Seek> ShardCutter<R> {
    /// Returns `None` for a file that must be read from its start. That includes a file in UTF-16,
    /// a file with a single frame, and a file whose first 256 KiB show no empty line before a
    /// game's tags.
    pub fn new(mut file: R) -> io::Result<Option<Self>> {
        let size = file.seek(SeekFrom::End(0))?;
        let mut cutter = Self { file, size, is_zstd: false, last_offset: 0, last_cut: 0 };
        for len in cuts::PROBES {
            let head = cutter.read_at(0, len)?;
            cutter.is_zstd = input::frame_len(&head).is_some();
            let text = if cutter.is_zstd { decoded_start(&head, len)? } else { head };
            if input::is_narrow_text(&text) && cuts::first_in_window(&text).is_some() {
                return Ok((cutter.cut_from(1)? < size).then_some(cutter));
            }
        }
        Ok(None)
    }

    /// Whether the ranges are for [`Shard::zstd`](super::Shard::zstd).
    pub fn is_zstd(&self) -> bool {
        self.is_zstd
    }

    /// The first offset from `offset` on where the file can be cut, or the file's size if there is
    /// none. If the offsets rise from call to call, each search continues where the last one ended.
    pub fn cut_from(&mut self, offset: u64) -> io::Result<u64> {
        if !self.is_zstd {
            return Ok(offset.min(self.size));
        }
        let mut frame = if offset >= self.last_offset { self.last_cut } else { 0 };
        while frame < self.size {
            match input::frame_len(&self.read_at(frame, FRAME_HEADER_LEN)?) {
                Some(_) if frame >= offset => break,
                Some(len) => frame += FRAME_HEADER_LEN as u64 + len,
                // No header gives the size of this frame, so the rest of the file can't be cut.
                None => frame = self.size,
            }
        }
        self.last_offset = offset;
        self.last_cut = frame.min(self.size);
        Ok(self.last_cut)
    }

    fn read_at(&mut self, offset: u64, len: usize) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::with_capacity(len);
        self.file.seek(SeekFrom::Start(offset))?;
        self.file.by_ref().take(len as u64).read_to_end(&mut bytes)?;
        Ok(bytes)
    }
}

/// Decompresses up to `len` bytes from the `head` of a file. The head usually ends in the middle of
/// a frame, so an error in decoding is ignored.
fn decoded_start(head: &[u8], len: usize) -> io::Result<Vec<u8>> {
    let mut text = Vec::new();
    _ = input::zstd_decoder(head)?.take(len as u64).read_to_end(&mut text);
    Ok(text)
}

impl<R> fmt::Debug for ShardCutter<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ShardCutter").field("is_zstd", &self.is_zstd).finish_non_exhaustive()
    }
}
