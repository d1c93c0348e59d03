//! What a worker does with one chunk.
//!
//! `worker.rs` parses the chunk and takes its games in turn. A `GameChecker` filters and replays
//! each game, a `RowChooser` picks its rows and asks the engines, and a `BatchWriter` has the rows
//! encoded and sends them to the caller in a [`Batch`]. Two things depend on all earlier chunks:
//! the numbering ([`ChunkStart`]), and `--limit` and `--unique` ([`Quota`]). Each is passed from
//! chunk to chunk in an [`OrderedState`].

mod absences;
mod batch;
mod batch_writer;
mod checker;
mod chooser;
mod chunk_start;
mod ordered;
mod quota;
mod searches;
pub mod worker;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64};

pub use absences::Absences;
pub use batch::{Batch, ChunkSender, Sent};
pub use chunk_start::ChunkStart;
pub use ordered::OrderedState;
pub use quota::Quota;
pub use worker::Task;

use super::plan::Plan;
use crate::buffer::BufferPool;
use crate::engine::Engines;
use crate::read::ReadOptions;

/// What the threads of one run have in common.
pub struct Shared {
    pub plan: Plan,
    pub read_options: Arc<ReadOptions>,
    pub engines: Option<Engines>,
    pub bytes_read: AtomicU64,
    pub games_begun: AtomicU64,
    pub text_pool: BufferPool,
    pub is_cancelled: AtomicBool,
}
