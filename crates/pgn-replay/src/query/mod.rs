//! Decides which games and rows a run outputs, and what is in each row.
//!
//! `columns/` defines the built-in columns, and `expression/` parses and evaluates SQL over them.
//! `projection/` makes the output's columns from both, and `filter/` chooses games and rows, using
//! expressions for `--where`. An [`Editor`] uses them to edit games. [`Query`] ties all these
//! together: it parses the options once, and tells the rest of the run which columns are read, so
//! that no other work is done. To add a column, write its getter in `columns/` and list it in
//! `columns/all.rs`. To add a function, list it in `expression/functions/all.rs`.

pub mod columns;
mod editor;
pub mod expression;
pub mod filter;
mod parsed;
pub mod projection;

pub use editor::Editor;
pub use parsed::Query;
