//! Everything that a run has been asked to do, as typed settings.

use encoding_rs::Encoding;

use crate::{replay::Reading, select::RowChoice, table::Table};

pub struct Job {
    pub threads: usize,
    pub chunk_bytes: usize,
    pub encoding: Option<&'static Encoding>,
    pub reading: Reading,
    pub on_error: OnError,
    pub keeps_rejects: bool,
    pub rows: RowChoice,
    pub product: Product,
}

pub enum Product {
    Nothing,
    Table(Table),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum OnError {
    /// Leave the game out, go on, exit with 1
    #[default]
    Report,
    /// Leave the game out, go on, exit with 0
    Skip,
    /// Keep its rows up to the fault, go on, exit with 0
    Keep,
    /// End there, with the earlier games written, and exit with 1
    Stop,
}
