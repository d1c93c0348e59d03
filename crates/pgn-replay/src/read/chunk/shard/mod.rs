//! Dividing files among independent processes, for `--shard` and for Spark.
//!
//! A [`ShardCutter`] says whether a file can be cut into byte ranges, and where. A [`Shard`] reads
//! one such range, with both of its ends moved forward to the start of a game. For `--shard`, a
//! [`Share`] divides a whole list of inputs in this way, and gives the [`Portion`] to read of each.

mod cutter;
mod portions;
mod whole_games;

use std::fmt;
use std::io::{self, BufReader, Read};

pub use cutter::ShardCutter;
pub use portions::{Extent, Portion, Share};
use whole_games::whole_games;

use crate::read::input::{Input, zstd_decoder};

type Bytes = Box<dyn Read + Send>;

/// The whole games in one byte range of a PGN file, for tasks that each read a range of their own.
///
/// Where two ranges meet, both shards move the cut forward to the same start of a game. So each
/// game is in exactly one shard, wherever the ranges end. A shard can be read as PGN text, or
/// converted into an [`Input`]. A [`ShardCutter`] finds the ranges. For local files,
/// [`Options::shard`](crate::Options::shard) does all of this for you.
///
/// A shard does not know what came before it in the file. So its faults have no line or game
/// number, game numbers count only the games of the run, and `line` counts from the shard's start.
/// Use `game_key` to identify a game across shards.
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
        let rest = rest.unwrap_or_else(|| Box::new(io::empty()));
        Self { name: name.into(), text: Box::new(whole_games(range, rest, is_first)) }
    }

    /// Like [`Self::new`], but `range` and `rest` are whole zstd frames, as in a file from pzstd.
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
