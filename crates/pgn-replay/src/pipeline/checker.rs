//! Whether a game is sound, and whether it is wanted.

use crate::{
    chunk::Chunk,
    columns::Need,
    facts::{
        GameFacts, commands,
        tags::{TagKind, TagValues},
    },
    fault::{ChunkFault, FaultKind, Warnings},
    job::{Job, Product},
    options::OnError,
    pgn::{FastReader, GameText, Outcome, Record, Records},
    replay::{Replay, ReplayOptions, Replayer},
    select,
};

/// With neither facts nor a flaw, the game is filtered out. With both, it is kept up to the flaw.
#[derive(Default)]
pub struct Checked<'a> {
    pub chosen: Option<GameFacts<'a>>,
    pub fault: Option<ChunkFault>,
    pub warnings: Warnings,
}

pub struct GameChecker<'a> {
    job: &'a Job,
    chunk: &'a Chunk,
    replayer: Replayer<'a>,
    replay: &'a mut Replay,
    /// The values that the filters go by, and the others that the columns hold.
    filter_values: Vec<TagKind>,
    column_values: Vec<TagKind>,
}

impl<'a> GameChecker<'a> {
    pub fn new(
        job: &'a Job,
        replay_options: &'a ReplayOptions,
        chunk: &'a Chunk,
        records: &'a Records,
        replay: &'a mut Replay,
    ) -> Self {
        let filter_values: Vec<_> = select::games::tag_kinds(&job.options).collect();
        let is_in_columns =
            |value: &TagKind| job.needs(Need::Tag(*value)) && !filter_values.contains(value);
        let column_values = TagKind::ALL.into_iter().filter(is_in_columns).collect();
        let replayer = Replayer::new(replay_options, FastReader::new(records));
        Self { job, chunk, replayer, replay, filter_values, column_values }
    }

    pub fn check<'g>(
        &'g mut self,
        record: &Record,
        game: &'g GameText<'g>,
        number: u64,
    ) -> Checked<'g> {
        if self.job.parts.is_some_and(|parts| parts.is_skipped(parts.part_of(number))) {
            return Checked::default();
        }
        let (tags, mut warnings) = (TagValues::new(game), Warnings::default());
        self.filter_values.iter().for_each(|&value| tags.check(value, &mut warnings));
        if !select::games::accepts_tags(&self.job.options, &tags) {
            return Checked { warnings, ..Checked::default() };
        }
        self.replay.warnings = warnings;
        let mut fault = self.replayer.replay(record, game, self.replay).err();
        if !record.is_closed && record.ends_text(&self.chunk.text) {
            self.doubt_last_game(record, &mut fault);
        }
        if !record.is_closed && record.is_header_that_runs_on(game, self.chunk.end.is_some()) {
            let message = "this game has tags and no moves; if a tag is repeated here, it has started another game";
            self.replay.warnings.push(ChunkFault::new(
                record.span.end(),
                FaultKind::BadSetup,
                message,
            ));
        }
        let mut warnings = std::mem::take(&mut self.replay.warnings);
        let keeps_rows = self.job.options.on_error == OnError::Keep
            && !matches!(self.job.product, Product::Pgn(_));
        if fault.is_some() && (!keeps_rows || self.replay.plies.is_empty()) {
            return Checked { chosen: None, fault, warnings };
        }

        self.column_values.iter().for_each(|&value| tags.check(value, &mut warnings));
        warnings.extend(contradicted_result(&tags, self.replay));
        let mut facts = GameFacts::new(tags, self.replay, number, &self.chunk.source.name);
        facts.openings = Some(&self.job.openings);
        if self.job.reads_commands() {
            facts.commands = commands::read_all(game, self.replay, &mut warnings);
        }
        Checked {
            chosen: select::games::accepts_moves(&self.job.options, &facts).then_some(facts),
            fault,
            warnings,
        }
    }

    /// A game with no result at the very end of its source may have been cut short.
    fn doubt_last_game(&mut self, record: &Record, fault: &mut Option<ChunkFault>) {
        let (start, end) = (record.span.start(), record.span.end());
        let is_cut_in_word =
            end == self.chunk.text.len() && !self.chunk.text[end - 1].is_ascii_whitespace();
        match self.chunk.end {
            Some(Err(_)) => {
                // `O-O` may be what is left of `O-O-O`.
                if fault.is_none() && is_cut_in_word {
                    self.replay.take_back();
                }
                *fault = Some(ChunkFault::new(
                    start,
                    FaultKind::Truncated,
                    "the game is truncated: the input breaks off in it",
                ));
            }
            Some(Ok(())) if is_cut_in_word => {
                let message = "the file ends with no result and no line break; it may be truncated";
                self.replay.warnings.push(ChunkFault::new(end, FaultKind::Truncated, message));
            }
            _ => {}
        }
    }
}

/// A closing `*` says nothing, so it contradicts no tag.
fn contradicted_result(tags: &TagValues, replay: &Replay) -> Option<ChunkFault> {
    let token = replay.movetext.outcome.filter(|&token| token != Outcome::Unknown)?;
    let (tag, token) = (tags.outcome().filter(|&tag| tag != token)?.as_str(), token.as_str());
    let message =
        format!("the moves end in {token}, but the Result tag says {tag}; the tag counts");
    Some(ChunkFault::new(tags.game.span.end(), FaultKind::ContradictedResult, message))
}
