//! Tests of the `pgn-replay` binary.

mod apply;
mod cases;
mod containers;
mod damage;
mod faults;
mod limits;
#[cfg(unix)]
mod output_safety;
mod random_game;
mod reading;
mod retyping;
mod shared_games;
mod table;
mod util;
