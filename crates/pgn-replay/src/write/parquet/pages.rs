//! Data pages of a column of positions: version 1, `PLAIN` and zstd, as any reader takes them.
//!
//! The parquet crate encodes a column chunk on one thread, from Arrow. These pages are made side by
//! side, straight from the plies, and with zstd set to suit FENs.

use std::{cell::RefCell, io};

use bytes::Bytes;
use parquet::{
    basic::{Compression, Encoding},
    column::{
        page::{self, CompressedPage, PageWriter},
        writer::ColumnCloseResult,
    },
    errors::Result,
    file::{
        metadata::{ColumnChunkMetaData, OffsetIndexBuilder},
        writer::{SerializedPageWriter, TrackedWrite},
    },
    schema::types::ColumnDescPtr,
};
use zstd::{bulk::Compressor, zstd_safe::CParameter};

use crate::{
    buffer::{Buffer, BufferPool},
    facts::GameFacts,
    query::columns::{Column, Shortcut, Token, Value},
    write::BATCH_BYTES,
};

/// A smaller page compresses poorly, and so is joined to its neighbours first.
const LEAST_BYTES: usize = 64 << 10;

/// The size of zstd's table of matches, as a power of two. Where a page has most plies of its games, a
/// FEN's best match is in the last few rows. A small table finds those, and is quicker and tighter.
const SMALL_TABLE: u32 = 10;
/// zstd's own choice, for joined pages: their rows are few to a game, and match further back.
const USUAL_TABLE: u32 = 0;

pub enum Page {
    Compressed(CompressedPage),
    Small(PlainPage),
}

impl Page {
    /// The bytes held.
    pub fn size(&self) -> usize {
        match self {
            Self::Compressed(page) => page.compressed_size(),
            Self::Small(page) => page.size(),
        }
    }
}

#[derive(Clone, Default)]
pub struct PlainPage {
    /// Each value that is present, after its length in four bytes.
    values: Buffer,
    is_present: Vec<bool>,
}

impl PlainPage {
    pub fn size(&self) -> usize {
        self.values.len() + self.is_present.len()
    }

    /// Adds the column's value at each of `rows`.
    pub fn extend(&mut self, column: &Column, game: &GameFacts, rows: &[u32], pool: &BufferPool) {
        if self.is_present.is_empty() {
            self.values = pool.take();
        }
        let rows = rows.iter().map(|&row| game.row(row));
        match column.shortcut {
            Some(Shortcut::Fen) => {
                self.push_all(rows.map(|row| Some(Token::Fen(&row.ply().position))))
            }
            _ => self.push_all(rows.map(|row| match column.value(row) {
                Value::Token(token) => Some(token),
                Value::Absent => None,
                _ => unreachable!("a position is a token"),
            })),
        }
    }

    #[inline(never)]
    fn push_all<'a>(&mut self, tokens: impl Iterator<Item = Option<Token<'a>>>) {
        for token in tokens {
            self.is_present.push(token.is_some());
            let Some(token) = token else { continue };
            let start = self.values.len();
            self.values.extend(&[0; 4]);
            token.write(&mut self.values);
            // No position takes 256 bytes.
            self.values.set(start, (self.values.len() - start - 4) as u8);
        }
    }

    pub fn finish(self, pool: &BufferPool) -> io::Result<Page> {
        let page = if self.size() < LEAST_BYTES {
            let mut copy = Self::default();
            copy.append(&self);
            Page::Small(copy)
        } else {
            let mut scratch = pool.take();
            let compressed = self.compress(SMALL_TABLE, &mut scratch)?;
            pool.give(scratch);
            Page::Compressed(compressed)
        };
        pool.give(self.values);
        Ok(page)
    }

    fn append(&mut self, other: &Self) {
        self.values.extend(&other.values);
        self.is_present.extend(&other.is_present);
    }

    fn compress(&self, table: u32, scratch: &mut Buffer) -> io::Result<CompressedPage> {
        thread_local!(static ZSTD: RefCell<Compressor<'static>> = RefCell::default());
        let levels = definition_levels(&self.is_present);
        scratch.clear();
        for part in [&(levels.len() as u32).to_le_bytes()[..], &levels, &self.values] {
            scratch.extend(part);
        }
        let mut compressed = ZSTD.with_borrow_mut(|compressor| {
            compressor.set_parameter(CParameter::CompressionLevel(1))?;
            compressor.set_parameter(CParameter::HashLog(table))?;
            compressor.compress(scratch)
        })?;
        compressed.shrink_to_fit();
        let page = page::Page::DataPage {
            buf: compressed.into(),
            num_values: self.is_present.len() as u32,
            encoding: Encoding::PLAIN,
            def_level_encoding: Encoding::RLE,
            rep_level_encoding: Encoding::RLE,
            statistics: None,
        };
        Ok(CompressedPage::new(page, scratch.len()))
    }
}

/// One run of Parquet's RLE and bit-packing hybrid, at one bit to a value: a repeated 1 if all are
/// present, else bytes of eight. Its header is its length, doubled, plus 1 for bytes, as a varint.
fn definition_levels(is_present: &[bool]) -> Vec<u8> {
    let pack = |eight: &[bool]| eight.iter().rev().fold(0, |bits, &bit| bits << 1 | u8::from(bit));
    let (mut header, run): (_, Vec<u8>) = match is_present.contains(&false) {
        true => (2 * is_present.len().div_ceil(8) + 1, is_present.chunks(8).map(pack).collect()),
        false => (2 * is_present.len(), vec![1]),
    };
    let mut levels = Vec::new();
    while header >= 0x80 {
        levels.push(header as u8 | 0x80);
        header >>= 7;
    }
    levels.push(header as u8);
    [levels, run].concat()
}

/// Compresses the small pages, joined where they are neighbours.
fn compress_all(pages: Vec<Page>) -> io::Result<Vec<CompressedPage>> {
    let (mut all, mut joined, mut scratch) = (Vec::new(), PlainPage::default(), Buffer::default());
    let mut pages = pages.into_iter().peekable();
    while let Some(page) = pages.next() {
        match page {
            Page::Compressed(page) => all.push(page),
            Page::Small(page) => {
                joined.append(&page);
                if joined.size() >= BATCH_BYTES || !matches!(pages.peek(), Some(Page::Small(_))) {
                    all.push(std::mem::take(&mut joined).compress(USUAL_TABLE, &mut scratch)?);
                }
            }
        }
    }
    Ok(all)
}

/// The pages as a column chunk, and its description.
pub fn column_chunk(column: ColumnDescPtr, pages: Vec<Page>) -> Result<(Bytes, ColumnCloseResult)> {
    let mut out = TrackedWrite::new(Vec::new());
    let (mut index, mut rows, mut uncompressed) = (OffsetIndexBuilder::new(), 0, 0);
    for page in compress_all(pages)? {
        let written = SerializedPageWriter::new(&mut out).write_page(page)?;
        index.append_row_count(written.num_values.into());
        index.append_offset_and_size(written.offset as i64, written.compressed_size as i32);
        rows += i64::from(written.num_values);
        uncompressed += written.uncompressed_size as i64;
    }
    let bytes = Bytes::from(out.into_inner()?);
    let metadata = ColumnChunkMetaData::builder(column)
        .set_compression(Compression::ZSTD(Default::default()))
        .set_encodings(vec![Encoding::PLAIN, Encoding::RLE])
        .set_num_values(rows)
        .set_total_compressed_size(bytes.len() as i64)
        .set_total_uncompressed_size(uncompressed)
        .set_data_page_offset(0)
        .build()?;
    let description = ColumnCloseResult {
        bytes_written: bytes.len() as u64,
        rows_written: rows as u64,
        metadata,
        bloom_filter: None,
        column_index: None,
        offset_index: Some(index.build()),
    };
    Ok((bytes, description))
}
