//! Reads Parquet. Only the columns that the run needs are read.
//!
//! [`ParquetInput`] opens the file, and several threads decode its row groups in parallel into
//! Arrow batches. The reader's thread takes those batches in the file's order, and [`Columns`] cuts
//! them into chunks, as it does for any Arrow input. `pages.rs` guards against damaged pages,
//! and `row_sizes.rs` against rows that would take too much memory.

mod encodings;
mod file;
mod pages;
mod row_sizes;

use std::io::{self, Read};
use std::ops::{ControlFlow, Range};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{SyncSender, sync_channel};
use std::thread;

use arrow_array::RecordBatch;

use super::arrow::Columns;
use super::reader::{ChunkSender, read_error};
use super::{GameBuilder, RecordBlock, TableFault};
use crate::buffer::Buffer;
use crate::fault::FaultKind;
use crate::read::input::{FileRange, Flow, InputFormat, temporary_copy};
use file::{ParquetInput, damaged};

/// The most threads that decode row groups. This limits memory, since each decoder holds a page of
/// each column, as well as its batches.
const MAX_DECODERS: usize = 8;
/// How many batches a decoder may get ahead. A batch holds about as much text as a chunk.
const BATCHES_AHEAD: usize = 8;

/// Parquet's metadata is at the end of the file, so a stream is first copied to a temporary file.
pub fn read_stream(bytes: &mut dyn Read, mut out: ChunkSender) -> Flow {
    let flow = match temporary_copy(bytes) {
        Ok((file, Ok(()))) => read(FileRange::whole(file), None, out),
        Ok((_, Err(error))) if error.kind() == io::ErrorKind::UnexpectedEof => {
            out.skip(0, Some(file::truncated()))
        }
        Ok((_, Err(error))) => out.skip(0, Some(read_error(InputFormat::Parquet, &error))),
        Err(error) => return ControlFlow::Break(Err(error)),
    };
    flow.map_break(Ok)
}

/// Reads a Parquet file, and adds its progress to `bytes_read`.
pub fn read(
    file: FileRange,
    bytes_read: Option<&AtomicU64>,
    mut out: ChunkSender,
) -> ControlFlow<()> {
    let opened = ParquetInput::open(file)
        .and_then(|file| Ok((Arc::new(Columns::new(file.schema(), out.reader.options)?), file)));
    let (columns, file) = match opened {
        Ok(opened) => opened,
        Err(fault) => return out.skip(0, Some(fault)),
    };
    // The number of rows is known, so a shard takes one contiguous range of them.
    let rows = out.take_deal().map_or(0..file.rows(), |deal| deal.range_of(file.rows()));
    out.skip(rows.start, None)?;
    let groups = file.row_groups(rows);
    let roots = columns.roots();
    let count = groups.len().min(out.reader.options.threads).min(MAX_DECODERS);
    let chunk_bytes = out.reader.options.chunk_bytes;
    // The decoders take turns: the one that starts at `first` decodes every `count`th row group.
    let decode = |first: usize, queue: SyncSender<Decoded>| {
        for group in groups[first..].iter().step_by(count) {
            let send = |decoded| queue.send(decoded).is_ok();
            let end = file.decode(group, &roots, chunk_bytes, send);
            if queue.send(Decoded::End(end)).is_err() {
                return;
            }
        }
    };
    thread::scope(|scope| {
        let mut queues = Vec::new();
        for first in 0..count {
            let (sender, queue) = sync_channel(BATCHES_AHEAD);
            let decoder = thread::Builder::new().name("parquet".into());
            // If the thread can't start, `send_group` finds its queue closed and reports that.
            _ = decoder.spawn_scoped(scope, move || decode(first, sender));
            queues.push(queue);
        }
        for (group, queue) in groups.iter().zip(queues.iter().cycle()) {
            let mut decoded = queue.iter().peekable();
            if group.index == groups[0].index
                && let Some(Decoded::Batch(batch)) = decoded.peek()
                && let Err(fault) = columns.check(batch)
            {
                return out.skip(0, Some(fault));
            }
            send_group(group, decoded, &columns, &mut out)?;
            if let Some(bytes_read) = bytes_read {
                bytes_read.fetch_add(group.bytes, Ordering::Relaxed);
            }
        }
        ControlFlow::Continue(())
    })
}

/// The part of one row group that the run reads.
struct RowGroup {
    index: usize,
    /// How many rows at the start of the group are skipped.
    skipped: u64,
    /// The rows to read, counted from the start of the file.
    rows: Range<u64>,
    /// These rows' share of the file's size, for the progress bar.
    bytes: u64,
}

/// A message from a decoder.
enum Decoded {
    Batch(RecordBatch),
    /// This many rows are too large to be decoded.
    Oversize(u64),
    /// The row group has ended.
    End(Result<(), String>),
}

/// Sends the batches of one row group to the workers. If the group is damaged, its remaining rows
/// are lost, but other groups are still read.
fn send_group(
    group: &RowGroup,
    mut decoded: impl Iterator<Item = Decoded>,
    columns: &Arc<Columns>,
    out: &mut ChunkSender,
) -> ControlFlow<()> {
    let Range { mut start, end } = group.rows;
    let cause = loop {
        match decoded.next() {
            Some(Decoded::Batch(batch)) => {
                start += batch.num_rows() as u64;
                columns.send(&batch, out)?;
            }
            Some(Decoded::Oversize(count)) => {
                start += count;
                (0..count).try_for_each(|_| out.send(Buffer::default(), OversizeRow, None))?;
            }
            Some(Decoded::End(Ok(()))) if start >= end => return ControlFlow::Continue(()),
            Some(Decoded::End(Ok(()))) => break "a row group has too few rows".into(),
            Some(Decoded::End(Err(cause))) => break cause,
            None => break "no thread could be started to decode it".into(),
        }
    };
    let TableFault { kind, message } = damaged(&cause);
    let message = format!("{message}; rows {} to {end} are lost", start + 1);
    out.skip(end.saturating_sub(start), Some(TableFault { kind, message }))
}

/// A row that was not decoded, and is rejected.
struct OversizeRow;

impl RecordBlock for OversizeRow {
    fn read(&self, _: &[u8], games: &mut GameBuilder) -> u64 {
        let message = "the row has more list items or text than the limit, and is not decoded";
        games.start_record(0);
        games.reject("", TableFault::new(FaultKind::OverLimit, message));
        1
    }
}
