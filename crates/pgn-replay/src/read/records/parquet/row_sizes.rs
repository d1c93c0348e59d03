//! Measures the rows of a row group before they are decoded.
//!
//! A few bytes of Parquet can stand for a list of a billion items, or repeat a long prefix in every
//! value, and the parquet crate would allocate it all. So the columns that could grow like that are
//! first walked over. Rows that are too large are then skipped, and the size of a batch is chosen to
//! fit the others.

use std::ops::Range;

use parquet::basic::Encoding;
use parquet::column::page::{Page, PageReader};
use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::ColumnChunkMetaData;

use super::encodings::{for_each_packed, for_each_run};
use super::pages::{CheckedGroup, has_prefixes};

/// The most memory that the columns which can grow may take in one batch, and so in one row. They
/// get equal shares of it.
const MAX_BYTES: u64 = 32 << 20;
/// About how much memory a decoded value takes, with its levels. Its text stays in its page.
const VALUE_BYTES: u64 = 32;
/// A column of values with a fixed width takes that width even for a null. Up to this one, a full
/// batch of them is small.
const MAX_HARMLESS_WIDTH: i32 = 256;

pub struct RowSizes {
    /// The rows that are too large, in order.
    pub oversize: Vec<Range<u64>>,
    /// How many of the other rows fit in a batch.
    pub batch_rows: u64,
    /// The first row that could not be measured, and why. It is not safe to decode from there on.
    pub damage: Option<(u64, ParquetError)>,
}

impl RowSizes {
    /// Measures the group's `rows` in the columns with these indexes.
    pub fn of(group: &CheckedGroup, columns: &[usize], rows: Range<u64>) -> Self {
        let column_at = |index| group.group.column(index);
        let growing: Vec<_> = columns.iter().filter(|&&index| can_grow(column_at(index))).collect();
        let limit = MAX_BYTES / growing.len().max(1) as u64;
        let mut sizes = Self { oversize: Vec::new(), batch_rows: u64::MAX, damage: None };
        let mut end = rows.end;
        for &index in growing {
            let column = column_at(index);
            let all_bytes = value_bytes(column).saturating_mul(column.num_values() as u64);
            if all_bytes <= limit && !has_prefixes(column) {
                continue;
            }
            let mut counter = RowCounter {
                limit,
                started: 0,
                bytes: 0,
                largest: 1,
                oversize: &mut sizes.oversize,
            };
            if let Err(error) = counter.count_column(group, index, end) {
                end = counter.started.saturating_sub(1);
                sizes.damage = Some((end, error));
            }
            sizes.batch_rows = sizes.batch_rows.min(limit / counter.largest);
        }
        sizes.oversize = merged(sizes.oversize, rows.start..end);
        sizes
    }
}

fn can_grow(column: &ColumnChunkMetaData) -> bool {
    let kind = column.column_descr();
    kind.max_rep_level() > 0 || kind.type_length() > MAX_HARMLESS_WIDTH || has_prefixes(column)
}

fn value_bytes(column: &ColumnChunkMetaData) -> u64 {
    VALUE_BYTES + column.column_descr().type_length().max(0) as u64
}

/// The parts of `ranges` that lie `within` a range, in order, and joined where they meet.
fn merged(mut ranges: Vec<Range<u64>>, within: Range<u64>) -> Vec<Range<u64>> {
    ranges.sort_unstable_by_key(|range| range.start);
    let mut merged = Vec::<Range<u64>>::new();
    for range in ranges {
        let range = range.start.max(within.start)..range.end.min(within.end);
        match merged.last_mut() {
            _ if range.is_empty() => {}
            Some(last) if range.start <= last.end => last.end = last.end.max(range.end),
            _ => merged.push(range),
        }
    }
    merged
}

/// Adds up the values of one column, row by row.
struct RowCounter<'a> {
    limit: u64,
    /// How many rows have started, and how much memory the last of them takes so far.
    started: u64,
    bytes: u64,
    /// The size of the largest row that is within the limit.
    largest: u64,
    oversize: &'a mut Vec<Range<u64>>,
}

impl RowCounter<'_> {
    /// Counts at least the first `rows` rows of the column at `index`.
    fn count_column(&mut self, group: &CheckedGroup, index: usize, rows: u64) -> Result<()> {
        let column = group.group.column(index);
        let width = i16::BITS - column.column_descr().max_rep_level().leading_zeros();
        let mut pages = group.pages(index)?;
        while self.started <= rows
            && let Some(page) = pages.get_next_page()?
        {
            let count = page.num_values().into();
            let each = value_bytes(column) + pages.longest_prefix;
            let mut add = |level, len| self.add(level, len, each);
            match &page {
                Page::DictionaryPage { .. } => {}
                _ if width == 0 => add(0, count),
                Page::DataPage { buf, rep_level_encoding: Encoding::RLE, .. } => {
                    // The first four bytes hold the length of the levels.
                    for_each_run(buf.get(4..).unwrap_or_default(), width, count, add);
                }
                Page::DataPage { buf, .. } => _ = for_each_packed(buf, width, count, add),
                Page::DataPageV2 { buf, .. } => for_each_run(buf, width, count, add),
            }
        }
        self.end_rows(1, self.bytes);
        Ok(())
    }

    /// Adds `len` values of `each` bytes. A value whose repetition `level` is 0 starts a row.
    fn add(&mut self, level: u64, len: u64, each: u64) {
        if level > 0 {
            self.started = self.started.max(1);
            self.bytes = self.bytes.saturating_add(len.saturating_mul(each));
        } else if len > 0 {
            self.end_rows(1, self.bytes);
            self.started += len - 1;
            self.end_rows(len - 1, each);
            self.started += 1;
            self.bytes = each;
        }
    }

    /// Notes that the last `count` rows that have started take `bytes` each.
    fn end_rows(&mut self, count: u64, bytes: u64) {
        if bytes <= self.limit {
            self.largest = self.largest.max(bytes);
        } else if count > 0 {
            self.oversize.push(self.started - count..self.started);
        }
    }
}
