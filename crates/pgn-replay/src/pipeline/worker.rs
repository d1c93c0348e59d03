//! The work on one chunk: each piece of it is written, filtered, rejected or passed over.

use std::{cell::RefCell, io, sync::mpsc::SyncSender};

use super::{
    Batch, Shared,
    baton::Baton,
    ledger::{Claims, Grant, Ledger},
    outbox::{Halt, Outbox},
    verdict::{Judge, Verdict},
};
use crate::{
    chunk::{Chunk, Content},
    error::{At, Result},
    facts::{GameFacts, position::epd_hash},
    fault::{Cause, Fault, Flaw, Severity, excerpt},
    job::{Job, OnError},
    pgn::{
        Game, Piece, Pieces, Span, ends_with_result,
        text::{LineCounter, count_lines, line_end},
    },
    replay::{Replay, too_much_text},
    table::Need,
};

/// What came before a chunk.
#[derive(Clone, Copy, Default)]
pub struct Place {
    games: u64,
    /// The rest is of the chunk's own source.
    lines: u64,
    has_games: bool,
    has_text: bool,
}

pub struct Batons {
    pub place: Baton<Place>,
    pub ledger: Option<Baton<Ledger>>,
}

/// Buffers that a thread keeps from chunk to chunk.
#[derive(Default)]
struct Scratch {
    pieces: Pieces,
    replay: Replay,
}

thread_local!(static SCRATCH: RefCell<Scratch> = RefCell::default());

pub fn run(shared: &Shared, mut chunk: Chunk, batons: Batons, out: SyncSender<Result<Batch>>) {
    let mut outbox = Outbox::new(shared, out);
    if let Err(error) = chunk.load(&shared.spare_texts).at(&chunk.source.name) {
        return outbox.close(Err(error.into()));
    }
    let outcome =
        SCRATCH.with_borrow_mut(|scratch| work(&shared.job, &chunk, batons, scratch, &mut outbox));
    shared.spare_texts.give(chunk.text);
    outbox.close(outcome);
}

fn work(
    job: &Job,
    chunk: &Chunk,
    batons: Batons,
    scratch: &mut Scratch,
    outbox: &mut Outbox,
) -> Result<(), Halt> {
    let Scratch { pieces, replay } = scratch;
    outbox.check_wanted()?;
    let text: &[u8] = if chunk.content == Content::Games { &chunk.text } else { &[] };
    pieces.split(text, job.reading.with_notes);
    let (before, after) = take_place(chunk, pieces, batons.place).ok_or(Halt::Abandoned)?;

    let mut judge = Judge::new(job, chunk, pieces, replay);
    let lines = LineCounter::new(&chunk.text, before.lines + 1);
    let mut worker = Worker {
        job,
        chunk,
        lines,
        number: before.games,
        grant: Grant::default(),
        rows: Vec::new(),
        outbox,
    };
    worker.outbox.turn_to(before.games)?;
    if let Some(ledger) = batons.ledger {
        let claims = worker.claims(pieces, &mut judge);
        worker.grant = ledger.pass(|ledger| ledger.settle(&claims)).ok_or(Halt::Abandoned)??;
        worker.check_limit()?;
    }
    if chunk.starts_source && chunk.source.is_in_hidden_folder {
        let message = "it is read from a hidden folder, and may be a copy of other games";
        worker.report_of_source(Severity::Warning, Cause::HiddenFolder, message.into())?;
    }
    worker.pass_oversize()?;
    for piece in &pieces.list {
        let game = pieces.game(text, piece, chunk.source.encoding);
        if piece.is_game {
            worker.take_game(piece, &game, &mut judge)?
        } else {
            worker.pass_prose(&game)?
        }
    }
    worker.end_source(after)
}

/// The places before and after the chunk.
fn take_place(chunk: &Chunk, pieces: &Pieces, baton: Baton<Place>) -> Option<(Place, Place)> {
    let oversize_games = u64::from(chunk.content == Content::Oversize { is_game: true });
    let games = pieces.list.iter().filter(|piece| piece.is_game).count() as u64 + oversize_games;
    let lines = count_lines(&chunk.text);
    baton.pass(|place| {
        if chunk.starts_source {
            *place = Place { games: place.games, ..Place::default() };
        }
        let before = *place;
        place.games += games;
        place.lines += lines;
        place.has_games |= games > 0;
        place.has_text |= !pieces.list.is_empty() || chunk.content != Content::Games;
        (before, *place)
    })
}

struct Worker<'a, 'o> {
    job: &'a Job,
    chunk: &'a Chunk,
    lines: LineCounter<'a>,
    /// The number of the game in hand.
    number: u64,
    grant: Grant,
    rows: Vec<u32>,
    outbox: &'a mut Outbox<'o>,
}

impl<'a> Worker<'a, '_> {
    fn claims(&mut self, pieces: &Pieces, judge: &mut Judge) -> Claims {
        let mut claims = Claims::default();
        for (piece, number) in
            pieces.list.iter().filter(|piece| piece.is_game).zip(self.number + 1..)
        {
            let game = pieces.game(&self.chunk.text, piece, self.chunk.source.encoding);
            let Some(facts) = judge.judge(piece, &game, number).chosen else { continue };
            if self.job.unique.is_some() {
                self.job.rows.choose(&facts, &mut self.rows);
                let fens =
                    self.rows.iter().map(|&row| facts.replay.plies[row as usize].position.fen());
                claims.hashes.extend(fens.map(epd_hash));
            }
            claims.ends.push(claims.hashes.len());
        }
        claims
    }

    fn check_limit(&self) -> Result<(), Halt> {
        if self.grant.games == Some(0) { Err(Halt::Finished) } else { Ok(()) }
    }

    fn begin_game(&mut self, text: &[u8]) -> Result<(), Halt> {
        self.number += 1;
        if self.job.parts.is_some() {
            self.outbox.turn_to(self.number)?;
            let digest = &mut self.outbox.batch.digest;
            *digest = digest.wrapping_add(xxhash_rust::xxh3::xxh3_64_with_seed(text, self.number));
        }
        Ok(())
    }

    fn take_game(&mut self, piece: &Piece, game: &Game, judge: &mut Judge) -> Result<(), Halt> {
        self.begin_game(game.bytes(game.span))?;
        let Verdict { chosen, flaw, warnings } = judge.judge(piece, game, self.number);
        for warning in warnings.into_flaws() {
            self.report(Severity::Warning, Some(self.number), warning)?;
        }
        let plies = chosen.as_ref().map(|facts| facts.replay.end().number);
        let engine_flaw = chosen.map(|facts| self.write(facts)).transpose()?.flatten();
        match (flaw, plies) {
            (Some(flaw), _) => {
                self.outbox.keep_rejected(game.bytes(game.span));
                self.outbox.keep_rejected(b"\n\n");
                self.reject(flaw, self.job.keeps_rejects.then(|| game.text(game.span).into()))?;
                // With no result, it could swallow the game that now follows it.
                let has_result =
                    piece.is_closed || ends_with_result(game.bytes(game.span).trim_ascii_end());
                self.outbox.write_through(game, Some(if has_result { "\n\n" } else { "\n*\n\n" }));
            }
            (None, Some(plies)) => {
                self.outbox.batch.counts.written += 1;
                self.outbox.batch.counts.plies += u64::from(plies);
            }
            (None, None) => self.outbox.batch.counts.filtered += 1,
        }
        if let Some(flaw) = engine_flaw {
            self.report(Severity::IncompleteGame, Some(self.number), flaw)?;
        }
        self.check_limit()
    }

    /// Returns the engine's flaw, if it failed on this game.
    fn write<'f>(&mut self, mut facts: GameFacts<'f>) -> Result<Option<Flaw>, Halt>
    where
        'a: 'f,
    {
        let job = self.job;
        self.grant.games.iter_mut().for_each(|games| *games -= 1);
        job.rows.choose(&facts, &mut self.rows);
        if job.unique.is_some() {
            self.rows.retain(|_| self.grant.is_first.next() == Some(true));
        }
        self.outbox.batch.counts.rows += self.rows.len() as u64;
        if job.is_finished(self.number) {
            return Ok(None);
        }
        if job.needs(Need::Line) {
            facts.line = self.lines.line_of(facts.game.span.start());
        }
        let engine_flaw = super::evaluate::fill(job, &mut facts, &self.rows)?;
        let split = job.rows.splits.as_ref().map(|splits| splits.of(job.rows.seed, facts.key()));
        facts.split = split.map(|(_, name)| name);
        let route = job.parts.and(split).map_or(0, |(index, _)| index);
        self.outbox.write(route, &facts, &self.rows).map(|()| engine_flaw)
    }

    fn reject(&mut self, flaw: Flaw, text: Option<String>) -> Result<(), Halt> {
        self.outbox.batch.counts.rejected += 1;
        let fault = self.place(Severity::RejectedGame, Some(self.number), flaw);
        self.outbox.report(Fault { text, ..fault })
    }

    fn pass_oversize(&mut self) -> Result<(), Halt> {
        if let Content::Oversize { is_game: true } | Content::Overflow { is_game: true } =
            self.chunk.content
        {
            self.outbox.keep_rejected(&self.chunk.text);
        }
        if self.chunk.content != Content::Games && self.job.on_error != OnError::Stop {
            let whole = Span::new(0, self.chunk.text.len());
            self.outbox.write_through(
                &Game::new(&self.chunk.text, whole, &[], self.chunk.source.encoding),
                None,
            );
        }
        match self.chunk.content {
            Content::Oversize { is_game: true } => {
                self.begin_game(&[])?;
                self.reject(too_much_text(0), None)
            }
            Content::Oversize { is_game: false } => {
                let flaw = Flaw::new(
                    0,
                    Cause::Limit,
                    "passed over text that is longer than the limit of a game",
                );
                self.report(Severity::RejectedInput, None, flaw)
            }
            _ => Ok(()),
        }
    }

    fn pass_prose(&mut self, prose: &Game) -> Result<(), Halt> {
        let (bytes, at) = (prose.bytes(prose.span), prose.span.start());
        self.outbox.write_prose(prose);
        // The standard provides for these two kinds of remark.
        let is_remark = |line: &[u8]| matches!(line.trim_ascii().first(), None | Some(b'%' | b';'));
        if bytes.split(|byte| matches!(byte, b'\n' | b'\r')).all(is_remark) {
            return Ok(());
        }
        if bytes.contains(&0) {
            let flaw =
                Flaw::new(at, Cause::BadInput, "passed over binary data; games may be lost in it");
            return self.report(Severity::RejectedInput, None, flaw);
        }
        let line = prose.text(Span::new(at, at + line_end(bytes, 0)));
        let message = format!("passed over text that is not a game: {}", excerpt(&line));
        self.report(Severity::Warning, None, Flaw::new(at, Cause::Prose, message))
    }

    fn end_source(&mut self, place: Place) -> Result<(), Halt> {
        let (kind, message) = match &self.chunk.end {
            Some(Err(error)) if error.kind() == io::ErrorKind::UnexpectedEof => (
                Cause::Truncated,
                "the file is truncated; every whole game before the cut was read".into(),
            ),
            Some(Err(error)) => (Cause::BadInput, format!("can't be read to its end: {error}")),
            Some(Ok(())) if place.has_text && !place.has_games => {
                (Cause::NoGames, "no games found; is it PGN?".into())
            }
            _ => return Ok(()),
        };
        self.report_of_source(Severity::RejectedInput, kind, message)
    }

    /// Reports a fault that has no line.
    fn report_of_source(
        &mut self,
        severity: Severity,
        kind: Cause,
        message: String,
    ) -> Result<(), Halt> {
        let fault = self.place(severity, None, Flaw::new(0, kind, message));
        self.outbox.report(Fault { line: None, ..fault })
    }

    fn report(&mut self, severity: Severity, game: Option<u64>, flaw: Flaw) -> Result<(), Halt> {
        let fault = self.place(severity, game, flaw);
        self.outbox.report(fault)
    }

    fn place(&mut self, severity: Severity, game: Option<u64>, flaw: Flaw) -> Fault {
        let (file, line) = (self.chunk.source.name.clone(), Some(self.lines.line_of(flaw.at)));
        let Flaw { cause: kind, message, count, .. } = flaw;
        Fault { file, line, game, severity, kind, message, count, text: None }
    }
}
