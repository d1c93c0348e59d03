//! Opens a Parquet file and decodes its row groups, with the parquet crate.

use std::io::{BufReader, Read};
use std::ops::Range;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;

use arrow_array::RecordBatch;
use arrow_schema::{DataType, FieldRef, Schema};
use bytes::Bytes;
use parquet::arrow::arrow_reader::{
    ArrowReaderMetadata, ArrowReaderOptions, ParquetRecordBatchReader, RowSelector,
};
use parquet::arrow::{ProjectionMask, parquet_to_arrow_field_levels};
use parquet::errors::{ParquetError, Result};
use parquet::file::reader::{ChunkReader, Length};

use super::RowGroup;
use super::pages::CheckedGroup;
use crate::fault::FaultKind;
use crate::read::input::{FileRange, InputFormat};
use crate::read::records::TableFault;
use crate::read::records::reader::read_error;

const MAGIC: &[u8] = b"PAR1";
/// A batch keeps alive the pages that its text is in, so a batch of many rows could hold much
/// memory.
const MAX_BATCH_ROWS: u64 = 1024;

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
    /// `batch_bytes`. It stops early if `take` returns `false`.
    pub fn decode(
        &self,
        group: &RowGroup,
        roots: &[usize],
        batch_bytes: usize,
        mut take: impl FnMut(RecordBatch) -> bool,
    ) -> Result<(), String> {
        guarded(|| {
            let metadata = &**self.metadata.metadata();
            let schema = self.metadata.parquet_schema();
            let whole = metadata.row_group(group.index);
            let row_bytes = (whole.total_byte_size() / whole.num_rows()).max(1) as u64;
            let batch_rows = (batch_bytes as u64 / row_bytes).clamp(1, MAX_BATCH_ROWS) as usize;
            let projection = ProjectionMask::roots(schema, roots.iter().copied());
            let fields =
                parquet_to_arrow_field_levels(schema, projection, Some(self.schema().fields()))?;
            let rows = vec![
                RowSelector::skip(group.skipped as usize),
                RowSelector::select((group.rows.end - group.rows.start) as usize),
            ];
            let pages = CheckedGroup { file: Arc::new(self.bytes.clone()), metadata, group: whole };
            let batches = ParquetRecordBatchReader::try_new_with_row_groups(
                &fields,
                &pages,
                batch_rows,
                Some(rows.into()),
            )?;
            for batch in batches {
                if !take(batch?) {
                    break;
                }
            }
            Ok(())
        })
    }
}

/// Loads the file's metadata, and changes its schema so that text is read as views into the pages.
/// That avoids a copy.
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
        DataType::List(item) => DataType::List(with_views(item)),
        DataType::LargeList(item) => DataType::LargeList(with_views(item)),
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
