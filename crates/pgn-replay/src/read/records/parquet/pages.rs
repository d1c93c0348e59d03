//! Checks the counts of values in a row group's pages before the parquet crate decodes them.
//!
//! The crate allocates as much as those counts ask for. A damaged count could ask for more memory
//! than there is, which would abort the process.

use std::sync::Arc;

use parquet::arrow::arrow_reader::RowGroups;
use parquet::basic::{Compression, Encoding};
use parquet::column::page::{Page, PageIterator, PageMetadata, PageReader};
use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::{ColumnChunkMetaData, ParquetMetaData, RowGroupMetaData};
use parquet::file::serialized_reader::SerializedPageReader;

use super::encodings::skip_lengths;
use super::file::SharedFile;

/// The crate stores the lengths of all the strings in a page of deltas at once. Beyond this many,
/// the page must be large enough to be likely to have them.
const MAX_FREE_LENGTHS: u64 = 1 << 22;

pub struct CheckedGroup<'a> {
    pub file: Arc<SharedFile>,
    pub metadata: &'a ParquetMetaData,
    pub group: &'a RowGroupMetaData,
}

impl CheckedGroup<'_> {
    /// The pages of the column at `index`.
    pub fn pages(&self, index: usize) -> Result<CheckedPages> {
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
        Ok(CheckedPages {
            pages,
            levels,
            is_list: max_levels[0] > 0,
            values: column.num_values(),
            has_dictionary: false,
            has_prefixes: has_prefixes(column),
            longest_prefix: 0,
        })
    }
}

/// Whether the footer says that the column's strings may repeat the start of the one before.
pub fn has_prefixes(column: &ColumnChunkMetaData) -> bool {
    column.encodings().any(|encoding| encoding == Encoding::DELTA_BYTE_ARRAY)
}

impl RowGroups for CheckedGroup<'_> {
    fn num_rows(&self) -> usize {
        self.group.num_rows() as usize
    }

    fn column_chunks(&self, index: usize) -> Result<Box<dyn PageIterator>> {
        Ok(Box::new(OneChunk(Some(self.pages(index)?))))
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

pub struct CheckedPages {
    pages: SerializedPageReader<SharedFile>,
    /// How many kinds of level the column has, out of repetition levels and definition levels.
    levels: usize,
    is_list: bool,
    /// How many more values the column has in this row group, according to the footer.
    values: i64,
    has_dictionary: bool,
    has_prefixes: bool,
    /// The most bytes that a string in the last page repeats of the one before it.
    pub longest_prefix: u64,
}

impl CheckedPages {
    /// Returns `None` if a count is impossible, if the page has prefixes that the footer does not
    /// list, or if it needs a dictionary and none has come before it.
    fn check(&mut self, page: &Page) -> Option<()> {
        let count = u64::from(page.num_values());
        let encoding = page.encoding();
        let needs_dictionary =
            matches!(encoding, Encoding::PLAIN_DICTIONARY | Encoding::RLE_DICTIONARY);
        // These encodings start with lists that have counts of their own: the lengths of the
        // strings, and before them the lengths of any prefixes.
        let lists = match encoding {
            Encoding::DELTA_LENGTH_BYTE_ARRAY => 1,
            Encoding::DELTA_BYTE_ARRAY if self.has_prefixes => 2,
            Encoding::DELTA_BYTE_ARRAY => return None,
            _ => 0,
        };
        self.longest_prefix = 0;
        if page.is_dictionary_page() {
            self.has_dictionary = true;
        } else {
            self.values = self.values.checked_sub(count as i64).filter(|&left| left >= 0)?;
        }
        let mut values = match page {
            Page::DictionaryPage { buf, .. } => return (count <= buf.len() as u64).then_some(()),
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
        let max_count = count.min(MAX_FREE_LENGTHS.max(values.len() as u64));
        if lists == 2 {
            self.longest_prefix = skip_lengths(&mut values, max_count)?;
        }
        skip_lengths(&mut values, max_count).map(drop)
    }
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
        // The rows of a list are counted from its levels alone, as in `row_sizes.rs`. A header with
        // another count could otherwise make the crate decode a row that was to be skipped.
        let page = self.pages.peek_next_page()?;
        Ok(page
            .map(|page| PageMetadata { num_rows: page.num_rows.filter(|_| !self.is_list), ..page }))
    }

    fn skip_next_page(&mut self) -> Result<()> {
        self.pages.skip_next_page()
    }

    fn at_record_boundary(&mut self) -> Result<bool> {
        Ok(self.pages.peek_next_page()?.is_none())
    }
}
