//! Opens a Parquet file and decodes its row groups, with the parquet crate.

use std::io::{BufReader, Read};
use std::ops::Range;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;

use arrow_schema::{DataType, FieldRef, Schema};
use bytes::Bytes;
use parquet::arrow::arrow_reader::{
    ArrowReaderMetadata, ArrowReaderOptions, ParquetRecordBatchReader, RowSelection, RowSelector,
};
use parquet::arrow::{ProjectionMask, parquet_to_arrow_field_levels};
use parquet::errors::{ParquetError, Result};
use parquet::file::reader::{ChunkReader, Length};

use super::pages::CheckedGroup;
use super::row_sizes::RowSizes;
use super::{Decoded, RowGroup};
use crate::fault::FaultKind;
use crate::read::input::{FileRange, InputFormat};
use crate::read::records::TableFault;
use crate::read::records::reader::read_error;

const MAGIC: &[u8] = b"PAR1";
/// A batch keeps alive the pages that its text is in, so a batch of many rows could hold much
/// memory.
const MAX_BATCH_ROWS: u64 = 1024;
/// A row takes at least this much memory in each column, however little it takes in the file.
const MIN_CELL_BYTES: u64 = 16;

pub struct ParquetInput {
    bytes: SharedFile,
    metadata: ArrowReaderMetadata,
}

impl ParquetInput {
    pub fn open(file: FileRange) -> Result<Self, TableFault> {
        let size = file.file_size().map_err(|error| read_error(InputFormat::Parquet, &error))?;
        let bytes = SharedFile { file, size };
        let has_magic =
            |at: u64| bytes.get_bytes(at, MAGIC.len()).is_ok_and(|found| found == MAGIC);
        if !has_magic(0) {
            return Err(TableFault::new(FaultKind::BadInput, "it is not a Parquet file"));
        }
        if size < 12 || !has_magic(size - 4) {
            return Err(truncated());
        }
        let metadata = guarded(|| load_metadata(&bytes)).map_err(|cause| damaged(&cause))?;
        Ok(Self { bytes, metadata })
    }

    pub fn schema(&self) -> &Schema {
        self.metadata.schema()
    }

    pub fn rows(&self) -> u64 {
        self.group_sizes().sum()
    }

    fn group_sizes(&self) -> impl Iterator<Item = u64> {
        self.metadata.metadata().row_groups().iter().map(|group| group.num_rows() as u64)
    }

    /// The row groups that hold any of the `wanted` rows.
    pub fn row_groups(&self, wanted: Range<u64>) -> Vec<RowGroup> {
        let all = self.rows();
        let mut groups = Vec::new();
        let mut start = 0;
        for (index, size) in self.group_sizes().enumerate() {
            let rows = wanted.start.max(start)..wanted.end.min(start + size);
            if !rows.is_empty() {
                let bytes =
                    (self.bytes.size as f64 * (rows.end - rows.start) as f64 / all as f64) as u64;
                groups.push(RowGroup { index, skipped: rows.start - start, rows, bytes });
            }
            start += size;
        }
        groups
    }

    /// Decodes the fields `roots` of the group's rows, and gives them to `take` in batches of about
    /// `batch_bytes`. Of rows that are too large it gives only the count. It stops early if `take`
    /// returns `false`.
    pub fn decode(
        &self,
        group: &RowGroup,
        roots: &[usize],
        batch_bytes: usize,
        mut take: impl FnMut(Decoded) -> bool,
    ) -> Result<(), String> {
        guarded(|| {
            let metadata = &**self.metadata.metadata();
            let schema = self.metadata.parquet_schema();
            let whole = metadata.row_group(group.index);
            let pages = CheckedGroup { file: Arc::new(self.bytes.clone()), metadata, group: whole };
            let projection = ProjectionMask::roots(schema, roots.iter().copied());
            let columns: Vec<_> = (0..schema.num_columns())
                .filter(|&index| projection.leaf_included(index))
                .collect();
            let mut rows = group.skipped..group.skipped + (group.rows.end - group.rows.start);
            let RowSizes { oversize, batch_rows, damage } =
                RowSizes::of(&pages, &columns, rows.clone());
            if let Some((end, _)) = damage {
                rows.end = end.max(rows.start);
            }
            let row_bytes = (whole.total_byte_size() / whole.num_rows()).max(1) as u64;
            let row_bytes = row_bytes.max(MIN_CELL_BYTES * columns.len() as u64);
            let batch_rows =
                batch_rows.min(batch_bytes as u64 / row_bytes).clamp(1, MAX_BATCH_ROWS);
            let fields =
                parquet_to_arrow_field_levels(schema, projection, Some(self.schema().fields()))?;
            let batches = ParquetRecordBatchReader::try_new_with_row_groups(
                &fields,
                &pages,
                batch_rows as usize,
                Some(selection(&rows, &oversize)),
            )?;
            give_in_order(batches, rows.start, &oversize, &mut take)?;
            damage.map_or(Ok(()), |(_, error)| Err(error))
        })
    }
}

/// Selects `rows`, less those that are `oversize`.
fn selection(rows: &Range<u64>, oversize: &[Range<u64>]) -> RowSelection {
    let mut selectors = vec![RowSelector::skip(rows.start as usize)];
    let mut at = rows.start;
    for range in oversize {
        selectors.push(RowSelector::select((range.start - at) as usize));
        selectors.push(RowSelector::skip((range.end - range.start) as usize));
        at = range.end;
    }
    selectors.push(RowSelector::select((rows.end - at) as usize));
    // Where the runs are short on average, the crate decodes the skipped rows too and drops them
    // afterwards. A long skip at the end prevents that, and is never carried out.
    selectors.push(RowSelector::skip(MAX_BATCH_ROWS as usize * selectors.len()));
    selectors.into()
}

/// Gives `take` the batches, which start at the row `at`, with the `oversize` rows in their places
/// among them.
fn give_in_order(
    mut batches: ParquetRecordBatchReader,
    mut at: u64,
    mut oversize: &[Range<u64>],
    mut take: impl FnMut(Decoded) -> bool,
) -> Result<()> {
    let mut rest = None;
    loop {
        let decoded = match oversize.first() {
            Some(rows) if rows.start == at => {
                at = rows.end;
                oversize = &oversize[1..];
                Decoded::Oversize(rows.end - rows.start)
            }
            next => {
                let Some(batch) = rest.take().map(Ok).or_else(|| batches.next()) else {
                    return Ok(());
                };
                let batch = batch?;
                let all = batch.num_rows();
                let len = next.map_or(all, |rows| all.min((rows.start - at) as usize));
                at += len as u64;
                rest = (len < all).then(|| batch.slice(len, all - len));
                Decoded::Batch(if len < all { batch.slice(0, len) } else { batch })
            }
        };
        if !take(decoded) {
            return Ok(());
        }
    }
}

/// Loads the file's metadata, and changes its schema so that text is read as views into the pages.
/// That avoids a copy, which for a string in a dictionary would be one copy for each use.
fn load_metadata(bytes: &SharedFile) -> Result<ArrowReaderMetadata> {
    // Only the Arrow schema that the writer has stored tells a duration from a number. If that
    // schema is unreadable, the file can still be read without it.
    let skipping = |skips| ArrowReaderOptions::new().with_skip_arrow_metadata(skips);
    let loaded = ArrowReaderMetadata::load(bytes, skipping(false))
        .or_else(|_| ArrowReaderMetadata::load(bytes, skipping(true)))?;
    let mut rows = loaded.metadata().row_groups().iter().map(|group| group.num_rows());
    if rows.try_fold(0_i64, |sum, rows| sum.checked_add(rows).filter(|_| rows >= 0)).is_none() {
        return Err(ParquetError::General("its count of rows is impossible".into()));
    }
    let schema = Schema::new(loaded.schema().fields().iter().map(with_views).collect::<Vec<_>>());
    let options = ArrowReaderOptions::new().with_schema(Arc::new(schema));
    ArrowReaderMetadata::try_new(loaded.metadata().clone(), options)
}

fn with_views(field: &FieldRef) -> FieldRef {
    Arc::new(field.as_ref().clone().with_data_type(as_views(field.data_type())))
}

fn as_views(kind: &DataType) -> DataType {
    match kind {
        DataType::Utf8 | DataType::LargeUtf8 => DataType::Utf8View,
        DataType::Binary | DataType::LargeBinary => DataType::BinaryView,
        DataType::Dictionary(_, values) => as_views(values),
        DataType::RunEndEncoded(_, values) => as_views(values.data_type()),
        // A list of a fixed size would take that size even for a null.
        DataType::List(item) | DataType::ListView(item) | DataType::FixedSizeList(item, _) => {
            DataType::List(with_views(item))
        }
        DataType::LargeList(item) | DataType::LargeListView(item) => {
            DataType::LargeList(with_views(item))
        }
        DataType::Map(entries, is_sorted) => DataType::Map(with_views(entries), *is_sorted),
        DataType::Struct(fields) => DataType::Struct(fields.iter().map(with_views).collect()),
        _ => kind.clone(),
    }
}

/// Runs `read`, and turns a panic into an error. The parquet crate panics on some kinds of damage.
fn guarded<T>(read: impl FnOnce() -> Result<T>) -> Result<T, String> {
    match panic::catch_unwind(AssertUnwindSafe(read)) {
        Ok(read) => read.map_err(|error| error.to_string()),
        Err(_) => Err("its parts do not fit together".into()),
    }
}

pub fn truncated() -> TableFault {
    let message = "the Parquet file is truncated: its footer is missing, so no row can be read";
    TableFault::new(FaultKind::Truncated, message)
}

pub fn damaged(cause: &str) -> TableFault {
    // Each layer of the crate adds a prefix such as `Parquet error: `, so keep only the last part.
    let cause = cause.rsplit("error: ").next().unwrap_or(cause);
    let message = format!("the Parquet file is damaged, or in a form that we can't read: {cause}");
    TableFault::new(FaultKind::BadInput, message)
}

/// A file that several threads can read at once. The crate's own reader for `File` would make them
/// all share one seek position.
#[derive(Clone)]
pub struct SharedFile {
    file: FileRange,
    size: u64,
}

impl Length for SharedFile {
    fn len(&self) -> u64 {
        self.size
    }
}

impl ChunkReader for SharedFile {
    type T = BufReader<FileRange>;

    fn get_read(&self, start: u64) -> Result<Self::T> {
        Ok(BufReader::new(self.file.part(start.min(self.size)..self.size)))
    }

    fn get_bytes(&self, start: u64, len: usize) -> Result<Bytes> {
        // Check before allocating, since a damaged length may be huge.
        if start.checked_add(len as u64).is_none_or(|end| end > self.size) {
            return Err(ParquetError::General("a part lies past the end of the file".into()));
        }
        let mut bytes = vec![0; len];
        self.file.part(start..self.size).read_exact(&mut bytes)?;
        Ok(bytes.into())
    }
}
