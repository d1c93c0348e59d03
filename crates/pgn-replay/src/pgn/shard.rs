//! One task's part of a file that several tasks read at once.

use std::{
    fmt,
    io::{self, BufReader, Read},
};

use super::{MAX_GAME_BYTES, boundary};
use crate::{
    buffer::Buffer,
    input::{Failing, Input, zstd_decoder},
};

type Bytes = Box<dyn Read + Send>;

/// The whole games in one byte range of a PGN file, for tasks that each read a range of their own.
///
/// Where two ranges meet, both shards move the cut forward to the same start of a game. So each game
/// is in exactly one shard, wherever the ranges end. It reads as PGN text, and converts into an [`Input`].
///
/// A shard does not know what came before it in the file. Its faults have no line or game, game numbers
/// count only the games of the run, and `line` counts from the shard's start. `game_key` identifies a
/// game in any shard.
///
/// ```
/// use std::io::read_to_string;
/// use pgn_replay::Shard;
///
/// let file = b"[Round \"1\"]\n\n1. e4 e5 *\n\n[Round \"2\"]\n\n1. d4 d5 *\n";
/// let (front, back) = file.split_at(5);
/// let first = Shard::new("a.pgn", front, Some(Box::new(back)), true);
/// let second = Shard::new("a.pgn", back, None, false);
/// assert_eq!(read_to_string(first)?.trim(), "[Round \"1\"]\n\n1. e4 e5 *");
/// assert_eq!(read_to_string(second)?.trim(), "[Round \"2\"]\n\n1. d4 d5 *");
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct Shard {
    name: String,
    text: Bytes,
}

impl Shard {
    /// `range` gives the bytes of the range, and `rest` all of the file after it, if there is any.
    /// `is_first` says that the range starts the file.
    pub fn new(
        name: impl Into<String>,
        range: impl Read + Send + 'static,
        rest: Option<Box<dyn Read + Send>>,
        is_first: bool,
    ) -> Self {
        let mut text: Bytes = Box::new(range);
        if let Some(rest) = rest {
            text = Box::new(text.chain(Cut::new(rest, Side::Before)));
        }
        if !is_first {
            text = Box::new(Cut::new(text, Side::After));
        }
        Self { name: name.into(), text }
    }

    /// As [`Self::new`], where `range` and `rest` are whole zstd frames, as in a file from pzstd.
    pub fn zstd(
        name: impl Into<String>,
        range: impl Read + Send + 'static,
        rest: Option<Box<dyn Read + Send>>,
        is_first: bool,
    ) -> io::Result<Self> {
        let decoder =
            |bytes: Bytes| zstd_decoder(BufReader::new(bytes)).map(|text| Box::new(text) as Bytes);
        Ok(Self::new(name, decoder(Box::new(range))?, rest.map(decoder).transpose()?, is_first))
    }
}

impl Read for Shard {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.text.read(out)
    }
}

impl From<Shard> for Input {
    fn from(shard: Shard) -> Self {
        Self::shard(shard.name, shard.text)
    }
}

impl fmt::Debug for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Shard").field("name", &self.name).finish_non_exhaustive()
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Before,
    After,
}

/// Gives the text on one side of its first boundary.
struct Cut {
    text: Bytes,
    side: Side,
    window: Buffer,
    ready: io::Cursor<Vec<u8>>,
    is_settled: bool,
}

impl Cut {
    fn new(text: Bytes, side: Side) -> Self {
        Self {
            text,
            side,
            window: Buffer::default(),
            ready: io::Cursor::default(),
            is_settled: false,
        }
    }

    fn search(&mut self) {
        let wanted = (2 * self.window.len()).max(16 << 10);
        let filled = self.window.fill_from(&mut self.text, wanted);
        let found = boundary::first_in_window(&self.window);
        let has_ended = !matches!(filled, Ok(true));
        self.is_settled = found.is_some() || has_ended;
        let passed = if self.window.len() > 2 * MAX_GAME_BYTES { self.window.len() / 2 } else { 0 };
        let (before, after) = self.window.split_at(found.unwrap_or(if has_ended {
            self.window.len()
        } else {
            passed
        }));
        self.ready = io::Cursor::new(match self.side {
            Side::Before => before.to_vec(),
            Side::After if self.is_settled => after.to_vec(),
            Side::After => Vec::new(),
        });
        let mut window = Buffer::default();
        window.extend(after);
        self.window = window;

        // A read error is reported by the shard that has the text before it.
        let owns_rest = self.is_settled && found.is_some() == (self.side == Side::After);
        match filled {
            Err(error) if owns_rest => self.text = Box::new(Failing::with(error)),
            _ if self.is_settled && (has_ended || !owns_rest) => self.text = Box::new(io::empty()),
            _ => {}
        }
    }
}

impl Read for Cut {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        loop {
            match self.ready.read(out)? {
                0 if self.is_settled => return self.text.read(out),
                0 if !out.is_empty() => self.search(),
                len => return Ok(len),
            }
        }
    }
}
