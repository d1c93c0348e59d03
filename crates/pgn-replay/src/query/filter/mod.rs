//! Chooses games and rows. Every choice is the same for any number of threads.
//!
//! A game must first pass the flags in `games.rs`, such as `--min-elo`. `rows.rs` then lists its
//! rows, and [`Conditions`] narrows them by `--where`. `draw.rs` makes the random choices of
//! `--sample`, `--per-game` and `--split`. Last, [`Key`] hashes each row, so that [`SeenKeys`] can
//! drop repeats in input order. To add a flag that filters games, declare it in `options/mod.rs`
//! and add its condition to `games.rs`.

mod conditions;
pub mod draw;
pub mod games;
mod key;
pub mod rows;
pub mod twins;
mod unique;

pub use conditions::Conditions;
pub use key::Key;
pub use unique::SeenKeys;
