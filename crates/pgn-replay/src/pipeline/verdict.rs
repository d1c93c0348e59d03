//! Whether a game is sound, and whether it is wanted.

use crate::{
    chunk::Chunk,
    facts::{
        GameFacts, commands,
        tags::{TagKind, TagValues},
    },
    fault::{Cause, Flaw, Warnings},
    job::{Job, OnError, Product},
    pgn::{Game, Outcome, Piece, Pieces, TidyReader},
    replay::{Replay, Replayer},
    table::Need,
};

/// With neither facts nor a flaw, the game is filtered out. With both, it is kept up to the flaw.
#[derive(Default)]
pub struct Verdict<'a> {
    pub chosen: Option<GameFacts<'a>>,
    pub flaw: Option<Flaw>,
    pub warnings: Warnings,
}

pub struct Judge<'a> {
    job: &'a Job,
    chunk: &'a Chunk,
    replayer: Replayer<'a>,
    replay: &'a mut Replay,
    /// The values that the filters go by, and the others that the columns hold.
    filter_values: Vec<TagKind>,
    column_values: Vec<TagKind>,
}

impl<'a> Judge<'a> {
    pub fn new(job: &'a Job, chunk: &'a Chunk, pieces: &'a Pieces, replay: &'a mut Replay) -> Self {
        let filter_values: Vec<_> = job.filter.tag_values().collect();
        let is_in_columns =
            |value: &TagKind| job.needs(Need::Tag(*value)) && !filter_values.contains(value);
        let column_values = TagKind::ALL.into_iter().filter(is_in_columns).collect();
        let replayer = Replayer::new(&job.reading, TidyReader::new(pieces));
        Self { job, chunk, replayer, replay, filter_values, column_values }
    }

    pub fn judge<'g>(&'g mut self, piece: &Piece, game: &'g Game<'g>, number: u64) -> Verdict<'g> {
        let is_finished = self.job.is_finished(number)
            && self.job.parts.is_some_and(|parts| !parts.replays_finished);
        if is_finished {
            return Verdict::default();
        }
        let (tags, mut warnings) = (TagValues::new(game), Warnings::default());
        self.filter_values.iter().for_each(|&value| tags.check(value, &mut warnings));
        if !self.job.filter.accepts_tags(&tags) {
            return Verdict { warnings, ..Verdict::default() };
        }
        self.replay.warnings = warnings;
        let mut flaw = self.replayer.replay(piece, game, self.replay).err();
        if !piece.is_closed && piece.ends_text(&self.chunk.text) {
            self.doubt_last_game(piece, &mut flaw);
        }
        if !piece.is_closed && piece.is_header_that_runs_on(game, self.chunk.end.is_some()) {
            let message = "this game has tags and no moves; if a tag is repeated here, it has started another game";
            self.replay.warnings.push(Flaw::new(piece.span.end(), Cause::Setup, message));
        }
        let mut warnings = std::mem::take(&mut self.replay.warnings);
        let keeps_rows =
            self.job.on_error == OnError::Keep && !matches!(self.job.product, Product::Pgn(_));
        if flaw.is_some() && (!keeps_rows || self.replay.plies.is_empty()) {
            return Verdict { chosen: None, flaw, warnings };
        }

        self.column_values.iter().for_each(|&value| tags.check(value, &mut warnings));
        warnings.extend(contradicted_result(&tags, self.replay));
        let mut facts = GameFacts::new(tags, self.replay, number, &self.chunk.source.name);
        facts.openings = Some(&self.job.openings);
        if self.job.reads_commands() {
            facts.commands = commands::read_all(game, self.replay, &mut warnings);
        }
        Verdict { chosen: self.job.filter.accepts_moves(&facts).then_some(facts), flaw, warnings }
    }

    /// A game with no result at the very end of its source may have been cut short.
    fn doubt_last_game(&mut self, piece: &Piece, flaw: &mut Option<Flaw>) {
        let (start, end) = (piece.span.start(), piece.span.end());
        let is_cut_in_word =
            end == self.chunk.text.len() && !self.chunk.text[end - 1].is_ascii_whitespace();
        match self.chunk.end {
            Some(Err(_)) => {
                // `O-O` may be what is left of `O-O-O`.
                if flaw.is_none() && is_cut_in_word {
                    self.replay.take_back();
                }
                *flaw = Some(Flaw::new(
                    start,
                    Cause::Truncated,
                    "the game is truncated: the input breaks off in it",
                ));
            }
            Some(Ok(())) if is_cut_in_word => {
                let message = "the file ends with no result and no line break; it may be truncated";
                self.replay.warnings.push(Flaw::new(end, Cause::Truncated, message));
            }
            _ => {}
        }
    }
}

/// A closing `*` says nothing, so it contradicts no tag.
fn contradicted_result(tags: &TagValues, replay: &Replay) -> Option<Flaw> {
    let token = replay.movetext.outcome.filter(|&token| token != Outcome::Unknown)?;
    let (tag, token) = (tags.outcome().filter(|&tag| tag != token)?.as_str(), token.as_str());
    let message =
        format!("the moves end in {token}, but the Result tag says {tag}; the tag counts");
    Some(Flaw::new(tags.game.span.end(), Cause::Result, message))
}
