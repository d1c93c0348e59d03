//! Encodes the data pages of a column of positions. They use page format version 1, the `PLAIN`
//! encoding and zstd, which every reader supports.
//!
//! The parquet crate would encode a whole column chunk on one thread, from Arrow arrays. These
//! pages are instead made in parallel, straight from the plies, and with zstd tuned for FENs.

use std::cell::RefCell;
use std::io;

use bytes::Bytes;
use parquet::basic::{Compression, Encoding};
use parquet::column::page::{self, CompressedPage, PageWriter};
use parquet::column::writer::ColumnCloseResult;
use parquet::errors::Result;
use parquet::file::metadata::{ColumnChunkMetaData, OffsetIndexBuilder};
use parquet::file::writer::{SerializedPageWriter, TrackedWrite};
use parquet::schema::types::ColumnDescPtr;
use zstd::bulk::Compressor;
use zstd::zstd_safe::CParameter;

use crate::buffer::{Buffer, BufferPool};
use crate::facts::GameFacts;
use crate::query::columns::{Column, Shortcut, Token, Value};
use crate::write::BATCH_BYTES;

/// A smaller page compresses poorly, and so is joined to its neighbours first.
const LEAST_BYTES: usize = 64 << 10;

/// The size of zstd's hash table, as a power of two. When a page holds most plies of its games, the
/// best match for a FEN is in the last few rows. A small table finds those matches, and both runs
/// faster and compresses better.
const SMALL_TABLE: u32 = 10;
/// Lets zstd choose the size. Joined pages have few rows for each game, so their matches lie
/// further back.
const USUAL_TABLE: u32 = 0;

pub enum Page {
    Compressed(CompressedPage),
    Small(PlainPage),
}

impl Page {
    /// How many bytes of memory the page's data takes.
    pub fn size(&self) -> usize {
        match self {
            Self::Compressed(page) => page.compressed_size(),
            Self::Small(page) => page.size(),
        }
    }
}

#[derive(Clone, Default)]
pub struct PlainPage {
    /// The non-null values, each preceded by its length as four little-endian bytes.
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
            // A position is shorter than 256 bytes, so only the low byte of its length is set.
            self.values.set(start, (self.values.len() - start - 4) as u8);
        }
    }

    /// Compresses the page, unless it is too small, and returns its buffer to the pool.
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

/// Encodes which values are non-null, as a single run of Parquet's RLE and bit-packing hybrid. If
/// no value is null, the run is a repeated 1. Otherwise it is bit-packed, eight values to a byte.
/// The run's header is a varint: twice its length, plus 1 if it is bit-packed.
fn definition_levels(is_present: &[bool]) -> Vec<u8> {
    let pack = |eight: &[bool]| eight.iter().rev().fold(0, |bits, &bit| bits << 1 | u8::from(bit));
    let (mut header, run) = if is_present.contains(&false) {
        (2 * is_present.len().div_ceil(8) + 1, is_present.chunks(8).map(pack).collect())
    } else {
        (2 * is_present.len(), vec![1])
    };
    let mut levels = Vec::new();
    while header >= 0x80 {
        levels.push(header as u8 | 0x80);
        header >>= 7;
    }
    levels.push(header as u8);
    [levels, run].concat()
}

/// Compresses the pages that are still uncompressed, after joining those that are neighbours.
fn compress_all(pages: Vec<Page>) -> io::Result<Vec<CompressedPage>> {
    let mut all = Vec::new();
    let mut joined = PlainPage::default();
    let mut scratch = Buffer::default();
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

/// Serialises the pages as a column chunk, and returns its bytes and its metadata.
pub fn column_chunk(column: ColumnDescPtr, pages: Vec<Page>) -> Result<(Bytes, ColumnCloseResult)> {
    let mut out = TrackedWrite::new(Vec::new());
    let mut index = OffsetIndexBuilder::new();
    let mut rows = 0;
    let mut uncompressed = 0;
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
