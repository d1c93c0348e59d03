//! Tests of the `pgn-replay` binary.

mod absences;
mod annotate;
mod apply;
mod book;
mod cases;
mod choosing;
mod columns;
mod containers;
mod damage;
mod dedupe;
mod docs;
mod edits;
#[cfg(unix)]
mod engine;
mod expressions;
mod extract;
mod faults;
mod formats;
mod glyphs;
mod limits;
mod mirror;
mod novelties;
mod options;
#[cfg(unix)]
mod output_safety;
mod pages;
mod parts;
mod pgn_column;
mod positions;
mod random_game;
mod reading;
mod records;
mod retyping;
#[cfg(unix)]
mod review;
mod shard_option;
mod shards;
mod shared_games;
mod table;
mod templates;
mod thinking_times;
mod time_controls;
mod twins;
mod unnamed_variants;
mod util;
mod values;
mod variants;
mod windows;
