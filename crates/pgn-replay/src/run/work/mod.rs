//! The work on one chunk.

mod batch;
mod batch_writer;
mod checker;
mod chooser;
pub mod chunk_start;
mod lines;
pub mod ordered;
pub mod quota;
mod searches;
pub mod worker;

use std::sync::atomic::{AtomicBool, AtomicU64};

pub use batch::Batch;
pub use worker::Task;

use super::plan::Plan;
use crate::{buffer::BufferPool, engine::Engines, replay::ReplayOptions};

/// What the threads of one run have in common.
pub struct Shared {
    pub plan: Plan,
    pub replay_options: ReplayOptions,
    pub engines: Option<Engines>,
    pub bytes_read: AtomicU64,
    pub text_pool: BufferPool,
    pub is_cancelled: AtomicBool,
}
