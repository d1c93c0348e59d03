//! [`Pipeline`], and the threads that run it.
//!
//! One thread reads the input and cuts it into chunks, rayon's workers turn the chunks into batches,
//! and the caller takes the batches in input order.

mod events;
mod pipeline;
mod plan;
mod threads;
mod work;

pub use events::{Event, Run};
pub use pipeline::Pipeline;
pub use plan::{Parts, Plan};
pub use threads::{Next, Stream};
pub use work::Batch;
