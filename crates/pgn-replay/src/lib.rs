//! Turns chess games into positions: PGN in, a FEN for every ply out.
//!
//! This is the library behind the `pgn-replay` command, and [`run`] is that command. To play
//! moves in a program of your own, use [`fen_core`].
//!
//! ```
//! assert_eq!(pgn_replay::run(["pgn-replay", "apply", "startpos", "e2e4"]), 0);
//! ```

// All that is documented for users is `run`; the rest is reachable only through `internal`.
#![allow(missing_docs)]

mod apply;
mod buffer;
mod chunk;
mod cli;
mod columns;
mod encode;
mod engine;
mod error;
mod facts;
mod fault;
mod input;
mod job;
pub mod options;
mod output;
mod pgn;
mod pipeline;
mod replay;
mod report;
mod select;

pub use apply::apply;
pub use cli::run;
pub use error::{Error, Result};
pub use options::Options;

/// For this workspace's other fronts: the Python module and the fuzz targets. It may change in
/// any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::{
        cli::embedded::{apply, parse_job, parse_schema, parse_warnings},
        error::{At, Error},
        fault::{Fault, FaultKind, Severity},
        input::{Input, find, has_hidden_folder, is_pgn_name},
        pgn::Shard,
        pipeline::{Batch, Block, Next, Stream},
        report::Tally,
    };
}
