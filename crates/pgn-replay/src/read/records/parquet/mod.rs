//! Parquet. Only the needed columns are read, and row groups are decoded side by side.

mod file;
mod pages;

use std::{
    io::{self, Read},
    ops::{ControlFlow, Range},
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering},
        mpsc::{Receiver, SyncSender, sync_channel},
    },
    thread,
};

use arrow_array::RecordBatch;

use super::{
    TableFault,
    arrow::Columns,
    reader::{ChunkSender, read_error},
};
use crate::read::input::{FileRange, InputFormat};
use file::{ParquetInput, damaged};

/// Limits memory, since each decoder holds a page of each column and its batches.
const MAX_DECODERS: usize = 8;
/// How far a decoder may get ahead. A batch has about a chunk's text.
const BATCHES_AHEAD: usize = 8;

/// Parquet's directory is at its end, so a stream is copied to a file that can seek.
pub fn read_stream(bytes: &mut dyn Read, mut out: ChunkSender) -> ControlFlow<()> {
    match tempfile::tempfile().and_then(|mut file| io::copy(bytes, &mut file).map(|_| file)) {
        Ok(file) => read(FileRange::whole(file), None, out),
        Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => {
            out.skip(0, Some(file::truncated()))
        }
        Err(error) => out.skip(0, Some(read_error(InputFormat::Parquet, &error))),
    }
}

/// `bytes_read` is for the progress bar.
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
    // A shard has a run of the rows, and needs no dealing.
    let rows = out.take_deal().map_or(0..file.rows(), |deal| deal.range_of(file.rows()));
    out.skip(rows.start, None)?;
    let groups = file.row_groups(rows);
    let roots = columns.roots();
    let count = groups.len().min(out.reader.options.threads).min(MAX_DECODERS);
    let chunk_bytes = out.reader.options.chunk_bytes;
    // The decoders take turns: the one that starts at `first` decodes every `count`th row group.
    let decode = |first: usize, queue: SyncSender<Decoded>| {
        for group in groups[first..].iter().step_by(count) {
            let send = |batch| queue.send(Decoded::Batch(batch)).is_ok();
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
            // If it can't start, its queue is found closed.
            _ = decoder.spawn_scoped(scope, move || decode(first, sender));
            queues.push(queue);
        }
        for (group, queue) in groups.iter().zip(queues.iter().cycle()) {
            send_group(group, queue, &columns, &mut out)?;
            if let Some(bytes_read) = bytes_read {
                bytes_read.fetch_add(group.bytes, Ordering::Relaxed);
            }
        }
        ControlFlow::Continue(())
    })
}

/// What is read of one row group.
struct RowGroup {
    index: usize,
    /// How many of its rows are passed over, and which of the file's rows follow.
    skipped: u64,
    rows: Range<u64>,
    /// Its share of the file's size.
    bytes: u64,
}

/// A batch, or how its row group has ended.
enum Decoded {
    Batch(RecordBatch),
    End(Result<(), String>),
}

/// Damage loses the rest of this row group, and no other.
fn send_group(
    group: &RowGroup,
    queue: &Receiver<Decoded>,
    columns: &Arc<Columns>,
    out: &mut ChunkSender,
) -> ControlFlow<()> {
    let Range { mut start, end } = group.rows;
    let cause = loop {
        match queue.recv() {
            Ok(Decoded::Batch(batch)) => {
                start += batch.num_rows() as u64;
                columns.send(&batch, out)?;
            }
            Ok(Decoded::End(Ok(()))) if start >= end => return ControlFlow::Continue(()),
            Ok(Decoded::End(Ok(()))) => break "a row group has too few rows".into(),
            Ok(Decoded::End(Err(cause))) => break cause,
            Err(_) => break "no thread could be started to decode it".into(),
        }
    };
    let TableFault { kind, message } = damaged(&cause);
    let message = format!("{message}; rows {} to {end} are lost", start + 1);
    out.skip(end.saturating_sub(start), Some(TableFault { kind, message }))
}
