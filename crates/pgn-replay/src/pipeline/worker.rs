//! The work on one chunk: each piece of it is written, filtered, rejected or passed over.

use std::{cell::RefCell, io, sync::mpsc::SyncSender};

use super::{
    Batch, Shared,
    baton::Baton,
    outbox::{Halt, Outbox},
};
use crate::{
    chunk::{Chunk, Content},
    error::{At, Result},
    fault::{Cause, Fault, Flaw, Severity, excerpt},
    job::{Job, OnError},
    pgn::{
        Game, Piece, Pieces, TidyReader,
        text::{LineCounter, count_lines, line_end},
    },
    replay::{Replay, Replayer, too_much_text},
    table::GameRow,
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

/// Buffers that a thread keeps from chunk to chunk.
#[derive(Default)]
struct Scratch {
    pieces: Pieces,
    replay: Replay,
    rows: Vec<u32>,
}

thread_local!(static SCRATCH: RefCell<Scratch> = RefCell::default());

pub fn run(shared: &Shared, mut chunk: Chunk, place: Baton<Place>, out: SyncSender<Result<Batch>>) {
    let mut outbox = Outbox::new(shared, out);
    if let Err(error) = chunk.load(&shared.spare_texts).at(&chunk.source.name) {
        return outbox.close(Err(error.into()));
    }
    let outcome =
        SCRATCH.with_borrow_mut(|scratch| work(&shared.job, &chunk, place, scratch, &mut outbox));
    shared.spare_texts.give(chunk.text);
    outbox.close(outcome);
}

fn work(
    job: &Job,
    chunk: &Chunk,
    place: Baton<Place>,
    scratch: &mut Scratch,
    outbox: &mut Outbox,
) -> Result<(), Halt> {
    let Scratch { pieces, replay, rows } = scratch;
    outbox.check_wanted()?;
    pieces.split(
        if chunk.content == Content::Games { &chunk.text } else { &[] },
        job.reading.with_notes,
    );
    let oversize_games = u64::from(chunk.content == Content::Oversize { is_game: true });
    let games = pieces.list.iter().filter(|piece| piece.is_game).count() as u64 + oversize_games;
    let lines = count_lines(&chunk.text);
    let places = place.pass(|place| {
        if chunk.starts_source {
            *place = Place { games: place.games, ..Place::default() };
        }
        let before = *place;
        place.games += games;
        place.lines += lines;
        place.has_games |= games > 0;
        place.has_text |= !pieces.list.is_empty() || chunk.content != Content::Games;
        (before, *place)
    });
    let (before, after) = places.ok_or(Halt::Abandoned)?;

    let lines = LineCounter::new(&chunk.text, before.lines + 1);
    let mut worker = Worker { job, chunk, lines, number: before.games, replay, rows, outbox };
    worker.pass_oversize()?;
    let mut replayer = Replayer::new(&job.reading, TidyReader::new(pieces));
    for piece in &pieces.list {
        if piece.is_game {
            worker.take_game(
                piece,
                &pieces.game(&chunk.text, piece, chunk.source.encoding),
                &mut replayer,
            )?;
        } else {
            worker.pass_prose(&pieces.game(&chunk.text, piece, chunk.source.encoding))?;
        }
    }
    worker.end_source(after)
}

struct Worker<'a, 'o> {
    job: &'a Job,
    chunk: &'a Chunk,
    lines: LineCounter<'a>,
    /// The number of the game in hand.
    number: u64,
    replay: &'a mut Replay,
    rows: &'a mut Vec<u32>,
    outbox: &'a mut Outbox<'o>,
}

impl Worker<'_, '_> {
    fn take_game(
        &mut self,
        piece: &Piece,
        game: &Game,
        replayer: &mut Replayer,
    ) -> Result<(), Halt> {
        self.number += 1;
        let mut replayed = replayer.replay(piece, game, self.replay);
        if !piece.is_closed && piece.ends_text(&self.chunk.text) {
            self.doubt_last_game(piece, &mut replayed);
        }
        for warning in std::mem::take(&mut self.replay.warnings) {
            self.report(Severity::Warning, Some(self.number), warning)?;
        }

        let row = GameRow { game, replay: self.replay, number: self.number };
        if replayed.is_ok() || (self.job.on_error == OnError::Keep && !self.replay.plies.is_empty())
        {
            self.job.rows.choose(&row, self.rows);
            self.outbox.write(&row, self.rows)?;
        }
        let Err(flaw) = replayed else {
            self.outbox.batch.counts.written += 1;
            self.outbox.batch.counts.plies += u64::from(self.replay.plies[self.replay.last].number);
            return Ok(());
        };
        self.outbox.keep_rejected(game.bytes(game.span));
        self.outbox.keep_rejected(b"\n\n");
        self.reject(flaw)
    }

    /// A game with no result at the very end of its source may have been cut short.
    fn doubt_last_game(&mut self, piece: &Piece, replayed: &mut Result<(), Flaw>) {
        let (start, end) = (piece.span.start(), piece.span.end());
        let is_cut_in_word = end == self.chunk.text.len();
        match self.chunk.end {
            Some(Err(_)) => {
                // `O-O` may be what is left of `O-O-O`.
                if replayed.is_ok() && is_cut_in_word {
                    self.replay.take_back();
                }
                *replayed = Err(Flaw::new(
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

    fn reject(&mut self, flaw: Flaw) -> Result<(), Halt> {
        self.outbox.batch.counts.rejected += 1;
        self.report(Severity::RejectedGame, Some(self.number), flaw)
    }

    fn pass_oversize(&mut self) -> Result<(), Halt> {
        if let Content::Oversize { is_game: true } | Content::Overflow { is_game: true } =
            self.chunk.content
        {
            self.outbox.keep_rejected(&self.chunk.text);
        }
        match self.chunk.content {
            Content::Oversize { is_game: true } => {
                self.number += 1;
                self.reject(too_much_text(0))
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
        let line = prose.text(crate::pgn::Span::new(at, at + line_end(bytes, 0)));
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
        let (file, severity) = (self.chunk.source.name.clone(), Severity::RejectedInput);
        self.outbox.report(Fault { file, line: None, game: None, severity, kind, message })
    }

    fn report(&mut self, severity: Severity, game: Option<u64>, flaw: Flaw) -> Result<(), Halt> {
        let (file, line) = (self.chunk.source.name.clone(), Some(self.lines.line_of(flaw.at)));
        self.outbox.report(Fault {
            file,
            line,
            game,
            severity,
            kind: flaw.cause,
            message: flaw.message,
        })
    }
}
