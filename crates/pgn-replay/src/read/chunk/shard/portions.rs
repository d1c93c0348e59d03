//! Decides what a run reads of each input: all of it or, with `--shard`, the shard's share.
//!
//! The files count as one long run of bytes, of which each shard gets an equal range. A file that
//! lies in the ranges of several shards is cut where they meet. If the file can't be cut, each of
//! those shards reads all of it, and they deal out its games in the same proportions. A Parquet
//! file gives its number of rows in its footer, so each shard takes its proportion as one run of
//! rows.

use std::fs::File;
use std::io::{self, Read};
use std::ops::Range;
use std::sync::atomic::AtomicU64;

use super::{ShardCutter, whole_games};
use crate::error::{At, Error, Result};
use crate::read::input::{Counted, Deal, FileRange, Location, Utf16Reader, pzstd_decoder};

/// An input, and how much of it the run reads.
pub struct Portion {
    pub location: Location,
    pub extent: Extent,
}

pub enum Extent {
    All,
    Bytes(ByteRange),
    Games(Deal),
}

/// The games that start in a range of a file.
pub struct ByteRange {
    range: FileRange,
    file_size: u64,
    is_zstd: bool,
}

impl Portion {
    pub fn whole(location: Location) -> Self {
        Self { location, extent: Extent::All }
    }

    /// How many bytes are read from the disk, where that is known.
    pub fn size(&self) -> Option<u64> {
        match &self.extent {
            Extent::Bytes(bytes) => Some(bytes.range.range.end - bytes.range.range.start),
            Extent::All | Extent::Games(_) => self.location.size(),
        }
    }
}

impl ByteRange {
    /// Returns a reader of the games that start in the range. The last of them may end past it.
    pub fn text(self, threads: usize, bytes_read: &AtomicU64) -> io::Result<Box<dyn Read + '_>> {
        let Range { start, end } = self.range.range;
        let mut rest: Box<dyn Read> = Box::new(self.range.part(end..self.file_size));
        let mut own: Box<dyn Read> = Box::new(Counted(self.range, bytes_read));
        if self.is_zstd {
            own = pzstd_decoder(own, threads)?;
            // An empty rest is left as it is, since a decoder would report it as truncated. Only
            // the start of the rest is read, so one thread is enough to decode it.
            if end < self.file_size {
                rest = pzstd_decoder(rest, 1)?;
            }
        }
        Ok(Box::new(Utf16Reader::new(whole_games(own, rest, start == 0), None)))
    }
}

/// One shard of several.
pub struct Share {
    /// The shard's number, counting from 0.
    pub index: u32,
    pub count: u32,
    /// Whether the options let a file be read from its middle.
    pub may_cut: bool,
    /// Whether the run needs line numbers, which are not known in a file that is cut.
    pub needs_lines: bool,
}

impl Share {
    /// The shard's portions of `inputs`, in order. Empty portions are left out.
    pub fn portions(&self, inputs: Vec<Location>) -> Result<Vec<Portion>> {
        // Some files, such as those in /proc, have text though their size is 0.
        let known_size = |input: &Location| input.size().filter(|&size| size > 0);
        let sizes: Vec<_> = inputs.iter().map(known_size).collect();
        let ranges = EqualRanges { total: sizes.iter().flatten().sum(), count: self.count };
        let mut portions = Vec::new();
        let mut start = 0;
        for (location, size) in inputs.into_iter().zip(sizes) {
            let Some(size) = size else {
                let index = u64::from(self.index);
                let deal = Deal::new(index..index + 1, self.count.into());
                portions.push(Portion { location, extent: Extent::Games(deal) });
                continue;
            };
            // Every shard checks every file, so that either all shards refuse or none does.
            let is_divided = ranges.divides(start..start + size);
            if self.needs_lines && is_divided && self.cutter(&location)?.is_some() {
                let name = location.name();
                let message = format!("can't be known, since --shard cuts {name}; use 'game_key'");
                return Err(Error::column("line", message));
            }
            let in_file = |index| ranges.start_of(index).saturating_sub(start).min(size);
            let own = in_file(self.index)..in_file(self.index + 1);
            if let Some(extent) = self.extent(&location, own, size)? {
                portions.push(Portion { location, extent });
            }
            start += size;
        }
        Ok(portions)
    }

    /// What the shard reads of one file, or `None` if it reads nothing. `own` is the shard's range
    /// of the file, before its ends are moved to where the file can be cut.
    fn extent(&self, location: &Location, own: Range<u64>, size: u64) -> Result<Option<Extent>> {
        if own.is_empty() || own == (0..size) {
            return Ok((!own.is_empty()).then_some(Extent::All));
        }
        let Some((mut cutter, file)) = self.cutter(location)? else {
            return Ok(Some(Extent::Games(Deal::new(own, size))));
        };
        let mut cut_from = |offset| cutter.cut_from(offset).at(location.name());
        let range = cut_from(own.start)?..cut_from(own.end)?;
        let bytes = |range| ByteRange { range, file_size: size, is_zstd: cutter.is_zstd() };
        Ok((!range.is_empty()).then(|| Extent::Bytes(bytes(file.part(range)))))
    }

    /// Returns `None` if the input can't be cut.
    fn cutter(&self, location: &Location) -> Result<Option<(ShardCutter<File>, FileRange)>> {
        let path = match location {
            Location::File { path, .. } if self.may_cut => path,
            _ => return Ok(None),
        };
        let file = File::open(path).at(path.display())?;
        let cutter = file.try_clone().and_then(ShardCutter::new).at(path.display())?;
        Ok(cutter.map(|cutter| (cutter, FileRange::whole(file))))
    }
}

/// `total` bytes, divided into `count` ranges of equal length.
struct EqualRanges {
    total: u64,
    count: u32,
}

impl EqualRanges {
    fn start_of(&self, index: u32) -> u64 {
        (u128::from(self.total) * u128::from(index)).div_ceil(self.count.into()) as u64
    }

    /// Whether these bytes lie in more than one range.
    fn divides(&self, bytes: Range<u64>) -> bool {
        let index_of =
            |byte: u64| u128::from(byte) * u128::from(self.count) / u128::from(self.total);
        index_of(bytes.start) != index_of(bytes.end - 1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_range_is_divided_just_where_a_share_starts() {
        for (total, count) in [(10, 3), (3, 10), (12, 4)] {
            let shares = EqualRanges { total, count };
            let starts: Vec<_> = (0..=count).map(|index| shares.start_of(index)).collect();
            assert_eq!((starts[0], starts[count as usize]), (0, total));
            for byte in 1..total {
                assert_eq!(shares.divides(byte - 1..byte + 1), starts.contains(&byte));
            }
        }
    }
}
