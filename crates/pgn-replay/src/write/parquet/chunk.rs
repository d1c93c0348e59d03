//! Makes pages and column chunks, for the columns that the parquet crate does not encode for us.
//! They use page format version 1 and zstd, which every reader supports.

use std::cell::RefCell;
use std::io;

use bytes::Bytes;
use parquet::basic::{Compression, Encoding, PageType};
use parquet::column::page::{CompressedPage, Page, PageWriter};
use parquet::column::writer::ColumnCloseResult;
use parquet::errors::Result;
use parquet::file::metadata::{ColumnChunkMetaData, OffsetIndexBuilder};
use parquet::file::writer::{SerializedPageWriter, TrackedWrite};
use parquet::schema::types::ColumnDescPtr;
use zstd::bulk::Compressor;
use zstd::zstd_safe::CParameter;

/// Lets zstd choose the size of its hash table.
pub const USUAL_TABLE: u32 = 0;

/// `table` is the size of zstd's hash table, as a power of two.
fn compress(data: &[u8], table: u32) -> io::Result<Bytes> {
    thread_local!(static ZSTD: RefCell<(Compressor<'static>, Vec<u8>)> = RefCell::default());
    ZSTD.with_borrow_mut(|(compressor, compressed)| {
        compressor.set_parameter(CParameter::CompressionLevel(1))?;
        compressor.set_parameter(CParameter::HashLog(table))?;
        compressed.clear();
        compressed.reserve(zstd::compress_bound(data.len()));
        compressor.compress_to_buffer(data, compressed)?;
        Ok(Bytes::copy_from_slice(compressed))
    })
}

/// A page of `count` values, null or not. `data` has their definition levels, and then the values.
pub fn data_page(
    data: &[u8],
    count: usize,
    encoding: Encoding,
    table: u32,
) -> io::Result<CompressedPage> {
    let page = Page::DataPage {
        buf: compress(data, table)?,
        num_values: count as u32,
        encoding,
        def_level_encoding: Encoding::RLE,
        rep_level_encoding: Encoding::RLE,
        statistics: None,
    };
    Ok(CompressedPage::new(page, data.len()))
}

/// A dictionary of `count` values, which `data` has in the `PLAIN` encoding.
pub fn dictionary_page(data: &[u8], count: usize) -> io::Result<CompressedPage> {
    let page = Page::DictionaryPage {
        buf: compress(data, USUAL_TABLE)?,
        num_values: count as u32,
        encoding: Encoding::PLAIN,
        is_sorted: false,
    };
    Ok(CompressedPage::new(page, data.len()))
}

/// Appends the header of a run in Parquet's RLE and bit-packing hybrid. It is a varint: twice the
/// run's length, plus 1 if it is bit-packed. The length of such a run counts groups of eight values.
pub fn push_run_header(values: usize, is_packed: bool, out: &mut Vec<u8>) {
    let mut header = if is_packed { 2 * values.div_ceil(8) + 1 } else { 2 * values };
    while header >= 0x80 {
        out.push(header as u8 | 0x80);
        header >>= 7;
    }
    out.push(header as u8);
}

/// Encodes which values are non-null, as four bytes of length and a single run. If no value is null,
/// the run is a repeated 1. Otherwise it is bit-packed, eight values to a byte.
pub fn definition_levels(is_present: &[bool]) -> Vec<u8> {
    let pack = |eight: &[bool]| eight.iter().rev().fold(0, |bits, &bit| bits << 1 | u8::from(bit));
    let has_null = !is_present.iter().fold(true, |all, &is_present| all & is_present);
    let mut run = Vec::new();
    push_run_header(is_present.len(), has_null, &mut run);
    if has_null {
        run.extend(is_present.chunks(8).map(pack));
    } else {
        run.push(1);
    }
    [&(run.len() as u32).to_le_bytes()[..], &run].concat()
}

/// Serialises the pages as a column chunk, and returns its bytes and its metadata. A dictionary must
/// be the first page.
pub fn column_chunk(
    column: ColumnDescPtr,
    pages: Vec<CompressedPage>,
) -> Result<(Bytes, ColumnCloseResult)> {
    /// More than the header of any of our pages takes.
    const HEADER_BYTES: usize = 64;
    let most_bytes = pages.iter().map(|page| HEADER_BYTES + page.compressed_size()).sum();
    let mut out = TrackedWrite::new(Vec::with_capacity(most_bytes));
    let mut index = OffsetIndexBuilder::new();
    let mut encodings = vec![Encoding::PLAIN, Encoding::RLE];
    let mut data_offset = 0;
    let mut rows = 0;
    let mut uncompressed = 0;
    for page in pages {
        let written = SerializedPageWriter::new(&mut out).write_page(page)?;
        uncompressed += written.uncompressed_size as i64;
        if written.page_type == PageType::DICTIONARY_PAGE {
            encodings.push(Encoding::RLE_DICTIONARY);
            data_offset = written.bytes_written as i64;
            continue;
        }
        index.append_row_count(written.num_values.into());
        index.append_offset_and_size(written.offset as i64, written.compressed_size as i32);
        rows += i64::from(written.num_values);
    }
    let bytes = Bytes::from(out.into_inner()?);
    let metadata = ColumnChunkMetaData::builder(column)
        .set_compression(Compression::ZSTD(Default::default()))
        .set_encodings(encodings)
        .set_num_values(rows)
        .set_total_compressed_size(bytes.len() as i64)
        .set_total_uncompressed_size(uncompressed)
        .set_dictionary_page_offset((data_offset > 0).then_some(0))
        .set_data_page_offset(data_offset)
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
