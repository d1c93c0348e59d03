//! Turns chess games into positions: PGN, Parquet, CSV or JSON in, a FEN for every ply out. This is the
//! library under the `pgn-replay` command.
//!
//! [`Options`] says which games and plies you want. [`Pipeline::new`] checks it, and the [`Pipeline`]
//! then replays any [`Input`] on all cores. Each chosen [`Game`] goes to an [`Encoder`] on the
//! workers: your closure, or one of ours for text, Parquet or Arrow. The results come back in input
//! order, and the [`Report`] accounts for every game.
//!
//! ```
//! use pgn_replay::{Options, Pipeline};
//!
//! # let folder = tempfile::tempdir()?;
//! # let rated = |elo| format!("[WhiteElo \"{elo}\"]\n[BlackElo \"{elo}\"]\n\n1. f3 e5 2. g4 Qh4# 0-1\n\n");
//! # let games = zstd::encode_all([rated(2100), rated(900)].concat().as_bytes(), 1)?;
//! # std::fs::write(folder.path().join("games.pgn.zst"), games)?;
//! # std::env::set_current_dir(&folder)?;
//! let mut options = Options::default();
//! options.min_elo = Some(2000);
//! let mut mates = 0;
//! let report = Pipeline::new(options)?.map_games(
//!     ["games.pgn.zst"],
//!     |game| game.plies().filter(|ply| ply.position().is_checkmate()).count(), // on the workers
//!     |count| mates += count,                                                  // in input order
//! )?;
//! println!("{mates} mates in {} games; {} rejected", report.counts.written, report.counts.rejected);
//! # assert_eq!((mates, report.counts.filtered), (1, 1));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A bad game does not end a run: it is left out, and is a [`Fault`] in the report. What does end a
//! run is an [`Error`]. A pipeline prints nothing and installs no signal handler.
//!
//! Moves and squares are those of [`fen_core`], which can also be used alone. Arrow's types are those
//! of the re-exported [`arrow_array`] and [`arrow_schema`].
//!
//! # Features
//!
//! All are on by default.
//!
//! | feature | adds |
//! | --- | --- |
//! | `cli` | The command, and `run`. |
//! | `parquet` | Parquet, as input and as [`Format::Parquet`]. Arrow batches need no feature. |
//! | `engine` | [`Options::engine`], and its cache in SQLite. |

// A library prints nothing. The command writes to its streams through `Write`.
#![warn(clippy::print_stdout, clippy::print_stderr)]
// Some code of the lower layers is used only by a feature. The default build finds what is truly dead.
#![cfg_attr(
    not(all(feature = "cli", feature = "engine", feature = "parquet")),
    allow(dead_code, unused)
)]

// `tests/layers.rs` has the order in which these may import one another.
mod apply;
mod budget;
mod buffer;
#[cfg(feature = "cli")]
mod cli;
mod engine;
mod error;
mod export;
mod facts;
mod fault;
mod hashes;
mod meter;
pub mod options;
mod prefetch;
mod query;
mod read;
mod replay;
mod report;
mod run;
mod sync;
mod write;

pub use apply::apply;
pub use arrow_array;
pub use arrow_schema;
#[cfg(feature = "cli")]
pub use cli::run;
pub use error::{Error, Result};
pub use facts::move_index::indexed_moves;
pub use fault::{Fault, FaultKind, Severity};
pub use fen_core;
#[doc(inline)]
pub use options::Options;
pub use query::projection::{ColumnType, GameColumn, PlyColumn};
pub use read::chunk::{Shard, ShardCutter};
pub use read::input::Input;
pub use report::{Counts, FaultCount, Report};
pub use run::{Event, Pipeline, Run};
pub use write::{BatchSender, Encoder, Format, Game, Ply, Position, Unplayed};
