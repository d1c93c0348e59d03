//! Tests of the `pgn-replay` binary.

mod apply;
mod cases;
mod choosing;
mod columns;
mod containers;
mod damage;
mod docs;
mod faults;
mod formats;
mod limits;
#[cfg(unix)]
mod output_safety;
mod parts;
mod random_game;
mod reading;
mod retyping;
mod shared_games;
mod table;
mod util;
