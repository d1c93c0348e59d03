//! Running the whole job: from checked options to batches in input order.
//!
//! A caller makes a [`Pipeline`] from its options, and starts a [`Run`] on some inputs. Three
//! folders implement them. `plan/` works out once what the options require. `threads/` starts a
//! reader and the workers, and keeps their results in order. `work/` is what a worker does with one
//! chunk: it replays the games, chooses the rows, and has them encoded. Some options need more than
//! one pass over games, and `passes.rs` runs those in turn.

mod events;
mod passes;
mod pipeline;
mod plan;
mod survey;
mod threads;
mod work;

pub(crate) use events::Step;
pub use events::{Event, Run};
pub use pipeline::Pipeline;
pub use plan::{EngineFailures, Parts, Plan, books};
pub use threads::Progress;
