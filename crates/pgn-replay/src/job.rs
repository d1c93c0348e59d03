//! Everything that a run has been asked to do, as typed settings.

use std::num::NonZeroU64;

use encoding_rs::Encoding;

use crate::{
    columns::Need,
    encode::Compression,
    encode::Table,
    encode::annotate::Annotations,
    engine::{self, Engines},
    error::Result,
    facts::openings::Openings,
    replay::ReplayOptions,
    report::Tally,
    select::{ByteSize, GameFilter, RowChoice},
};

pub struct Job {
    pub threads: usize,
    pub chunk_bytes: usize,
    pub encoding: Option<&'static Encoding>,
    pub replay_options: ReplayOptions,
    pub on_error: OnError,
    pub keeps_rejects: bool,
    pub filter: GameFilter,
    pub limit: Option<u64>,
    pub rows: RowChoice,
    /// The memory that `--unique` may take, if it is on.
    pub unique: Option<ByteSize>,
    pub needs: Vec<Need>,
    pub openings: Openings,
    pub engines: Option<Engines>,
    pub product: Product,
    pub compression: Option<Compression>,
    pub parts: Option<Parts>,
}

pub enum Product {
    Nothing,
    Table(Table),
    Pgn(Annotations),
}

/// Output in numbered files.
#[derive(Clone, Copy)]
pub struct Parts {
    pub games: NonZeroU64,
    /// How many an earlier run has finished.
    pub finished: u64,
    /// Whether their games must be replayed all the same, for what they leave behind.
    pub replays_finished: bool,
}

impl Job {
    pub fn needs(&self, need: Need) -> bool {
        self.needs.contains(&need)
    }

    pub fn has_column(&self, name: &str) -> bool {
        let Product::Table(table) = &self.product else { return false };
        table.columns.iter().any(|column| column.name == name)
    }

    /// Whether `--on-error stop` has ended the run, going by its faults so far.
    pub fn was_stopped(&self, tally: &Tally) -> bool {
        self.on_error == OnError::Stop && tally.has_rejections()
    }

    /// The last step before a run, when all else has been found in order.
    pub fn prepare(&mut self, settings: Option<engine::Settings>) -> Result<()> {
        self.engines =
            settings.map(|settings| Engines::start(settings, self.threads)).transpose()?;
        self.replay_options.with_notes = self.needs(Need::Notes) || self.reads_commands();
        Ok(())
    }

    pub fn reads_commands(&self) -> bool {
        self.needs(Need::Commands) || (self.needs(Need::ScoreAfter) && self.engines.is_none())
    }

    /// The part that a game belongs to, or that the text after it does.
    pub fn part_of(&self, game: u64) -> u64 {
        self.parts.map_or(0, |parts| game.saturating_sub(1) / parts.games)
    }

    pub fn is_finished(&self, game: u64) -> bool {
        self.parts.is_some_and(|parts| self.part_of(game) < parts.finished)
    }

    /// Into how many files the rows of one part go.
    pub fn routes(&self) -> usize {
        self.parts.and(self.rows.splits.as_ref()).map_or(1, |splits| splits.names().len())
    }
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
