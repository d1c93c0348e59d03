//! Checks the counts of values in a row group's pages before the parquet crate decodes them.
//!
//! The crate allocates as much as those counts ask for. A damaged count could ask for more memory
//! than there is, which would abort the process.

use std::sync::Arc;

use parquet::arrow::arrow_reader::RowGroups;
use parquet::basic::{Compression, Encoding};
use parquet::column::page::{Page, PageIterator, PageMetadata, PageReader};
use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::{ParquetMetaData, RowGroupMetaData};
use parquet::file::serialized_reader::SerializedPageReader;

use super::file::SharedFile;

pub struct CheckedGroup<'a> {
    pub file: Arc<SharedFile>,
    pub metadata: &'a ParquetMetaData,
    pub group: &'a RowGroupMetaData,
}

impl RowGroups for CheckedGroup<'_> {
    fn num_rows(&self) -> usize {
        self.group.num_rows() as usize
    }

    fn column_chunks(&self, index: usize) -> Result<Box<dyn PageIterator>> {
        let column = self.group.column(index);
        if column.dictionary_page_offset().unwrap_or(column.data_page_offset()) < 0
            || column.compressed_size() < 0
        {
            return Err(ParquetError::General("a column's place is impossible".into()));
        }
        if matches!(column.compression(), Compression::BROTLI(_) | Compression::LZO) {
            let message = "Brotli and LZO are not supported; write it again with zstd";
            return Err(ParquetError::General(message.into()));
        }
        let pages = SerializedPageReader::new(self.file.clone(), column, self.num_rows(), None)?;
        let max_levels =
            [column.column_descr().max_rep_level(), column.column_descr().max_def_level()];
        let levels = max_levels.into_iter().filter(|&level| level > 0).count();
        let pages =
            CheckedPages { pages, levels, values: column.num_values(), has_dictionary: false };
        Ok(Box::new(OneChunk(Some(pages))))
    }

    fn row_groups(&self) -> Box<dyn Iterator<Item = &RowGroupMetaData> + '_> {
        Box::new(std::iter::once(self.group))
    }

    fn metadata(&self) -> &ParquetMetaData {
        self.metadata
    }
}

/// The crate expects a column's pages from several row groups, and we give it those of just one.
struct OneChunk(Option<CheckedPages>);

impl Iterator for OneChunk {
    type Item = Result<Box<dyn PageReader>>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(Ok(Box::new(self.0.take()?)))
    }
}

impl PageIterator for OneChunk {}

struct CheckedPages {
    pages: SerializedPageReader<SharedFile>,
    /// How many kinds of level the column has, out of repetition levels and definition levels.
    levels: usize,
    /// How many values the column has in this row group, according to the footer.
    values: i64,
    has_dictionary: bool,
}

impl CheckedPages {
    /// Returns `None` if a count is impossible, or if the page needs a dictionary and none has come
    /// before it.
    fn check(&mut self, page: &Page) -> Option<()> {
        let count = u64::from(page.num_values());
        let encoding = page.encoding();
        let needs_dictionary =
            matches!(encoding, Encoding::PLAIN_DICTIONARY | Encoding::RLE_DICTIONARY);
        // These encodings start with lists that have counts of their own: the lengths of the
        // strings, and before them the lengths of any prefixes.
        let lists = match encoding {
            Encoding::DELTA_LENGTH_BYTE_ARRAY => 1,
            Encoding::DELTA_BYTE_ARRAY => 2,
            _ => 0,
        };
        self.has_dictionary |= page.is_dictionary_page();
        let mut values = match page {
            Page::DictionaryPage { buf, .. } => return (count <= buf.len() as u64).then_some(()),
            _ if count as i64 > self.values => return None,
            _ if needs_dictionary && !self.has_dictionary => return None,
            _ if lists == 0 => return Some(()),
            // Skip the levels. Each kind of level is preceded by its length in bytes.
            Page::DataPage { buf, .. } => (0..self.levels).try_fold(&buf[..], |rest, _| {
                let (len, rest) = rest.split_first_chunk()?;
                rest.get(u32::from_le_bytes(*len) as usize..)
            })?,
            Page::DataPageV2 { buf, def_levels_byte_len, rep_levels_byte_len, .. } => {
                buf.get(*def_levels_byte_len as usize + *rep_levels_byte_len as usize..)?
            }
        };
        if values.is_empty() {
            return Some(());
        }
        (0..lists).try_for_each(|_| skip_deltas(&mut values, count))
    }
}

/// Skips a list in Parquet's `DELTA_BINARY_PACKED` encoding. Returns `None` if the list claims more
/// than `max_count` numbers, or is truncated.
fn skip_deltas(bytes: &mut &[u8], max_count: u64) -> Option<()> {
    let [block_len, miniblocks, count, _first] =
        [varint(bytes)?, varint(bytes)?, varint(bytes)?, varint(bytes)?];
    let miniblock_len = block_len.checked_div(miniblocks).filter(|_| count <= max_count)?;
    let mut left = count.saturating_sub(1);
    while left > 0 {
        let _min_delta = varint(bytes)?;
        for &bit_width in bytes.split_off(..usize::try_from(miniblocks).ok()?)? {
            // A miniblock that holds no numbers takes no bytes.
            let bits = if left > 0 { miniblock_len.checked_mul(bit_width.into())? } else { 0 };
            bytes.split_off(..usize::try_from(bits / 8).ok()?)?;
            left = left.saturating_sub(miniblock_len);
        }
    }
    Some(())
}

fn varint(bytes: &mut &[u8]) -> Option<u64> {
    let len = 1 + bytes.iter().take(10).position(|byte| byte & 0x80 == 0)?;
    Some(bytes.split_off(..len)?.iter().rfold(0, |value, byte| value << 7 | u64::from(byte & 0x7f)))
}

impl Iterator for CheckedPages {
    type Item = Result<Page>;

    fn next(&mut self) -> Option<Self::Item> {
        self.get_next_page().transpose()
    }
}

impl PageReader for CheckedPages {
    fn get_next_page(&mut self) -> Result<Option<Page>> {
        match self.pages.get_next_page()? {
            Some(page) if self.check(&page).is_none() => {
                Err(ParquetError::General("a page's header is impossible".into()))
            }
            page => Ok(page),
        }
    }

    fn peek_next_page(&mut self) -> Result<Option<PageMetadata>> {
        self.pages.peek_next_page()
    }

    fn skip_next_page(&mut self) -> Result<()> {
        self.pages.skip_next_page()
    }

    fn at_record_boundary(&mut self) -> Result<bool> {
        self.pages.at_record_boundary()
    }
}
