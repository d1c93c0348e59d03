//! The work on one chunk.

mod batch;
mod batch_writer;
mod checker;
mod chooser;
mod chunk_start;
mod ordered;
mod quota;
mod searches;
pub mod worker;

use std::sync::{
    Arc,
    atomic::{AtomicBool, AtomicU64},
};

pub use batch::Batch;
pub use chunk_start::ChunkStart;
pub use ordered::OrderedState;
pub use quota::Quota;
pub use worker::Task;

use super::plan::Plan;
use crate::{buffer::BufferPool, engine::Engines, read::ReadOptions};

/// What the threads of one run have in common.
pub struct Shared {
    pub plan: Plan,
    pub read_options: Arc<ReadOptions>,
    pub engines: Option<Engines>,
    pub bytes_read: AtomicU64,
    pub text_pool: BufferPool,
    pub is_cancelled: AtomicBool,
}
