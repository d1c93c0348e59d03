//! The main loop of a worker. Each game of a chunk is written, filtered out or rejected, and any
//! other text is passed through to the encoder.

use std::sync::atomic::{AtomicU64, Ordering};

use super::batch_writer::{BatchWriter, EarlyExit};
use super::checker::{GameChecker, Verdict};
use super::chooser::RowChooser;
use super::chunk_start::ChunkStart;
use super::ordered::Turn;
use super::quota::{Allowed, Candidates, Quota};
use super::{ChunkSender, Shared};
use crate::error::{At, Error, Result};
use crate::export;
use crate::facts::GameFacts;
use crate::fault::{ChunkFault, Fault, FaultKind, Severity, Warnings, excerpt};
use crate::options::OnError;
use crate::prefetch::prefetch;
use crate::query::columns::Need;
use crate::query::filter::{self, twins};
use crate::read::chunk::{Chunk, Content};
use crate::read::game::{ParsedGame, Span, too_much_text};
use crate::read::text::{LineCounter, decode, line_end};
use crate::read::{ChunkParser, Entry, ParsedChunk, ReadOptions, Rejected, as_pgn};
use crate::replay::Replay;
use crate::run::plan::Plan;
use crate::write::{AnyEncoder, Game, UnplayedKind};

/// A chunk, and all that a worker needs for it.
pub struct Task {
    pub chunk: Chunk,
    pub start: Turn<ChunkStart>,
    pub quota: Option<Turn<Quota>>,
    pub out: ChunkSender,
}

/// Runs one worker until there are no more `tasks`. Each task comes with an encoder of its own.
pub fn run(shared: &Shared, tasks: impl Iterator<Item = (Task, Box<dyn AnyEncoder>)>) {
    // These hold buffers, which are reused from chunk to chunk.
    let mut parser = ChunkParser::default();
    let mut replay = Replay::default();
    for (Task { mut chunk, start, quota, out }, encoder) in tasks {
        if shared.is_cancelled.load(Ordering::Relaxed) {
            continue;
        }
        let mut writer = BatchWriter::new(&shared.plan, encoder, out);
        let loaded = chunk.load(&shared.text_pool).at(&chunk.source.name);
        let outcome = loaded.map_err(EarlyExit::Failed).and_then(|()| {
            let parsed = parser.parse(&chunk, &shared.read_options);
            work(shared, &chunk, parsed, start, quota, &mut replay, &mut writer)
        });
        shared.text_pool.give(chunk.text);
        writer.close(outcome);
    }
}

fn work(
    Shared { plan, read_options, engines, games_begun, is_cancelled, .. }: &Shared,
    chunk: &Chunk,
    mut parsed: ParsedChunk,
    start: Turn<ChunkStart>,
    quota: Option<Turn<Quota>>,
    replay: &mut Replay,
    writer: &mut BatchWriter,
) -> Result<(), EarlyExit> {
    let (before, after) =
        ChunkStart::advance(start, chunk, &mut parsed).ok_or(EarlyExit::Cancelled)?;
    let mut checker = GameChecker::new(plan, &chunk.source.name, parsed.moves, replay);
    let mut worker = Worker {
        plan,
        read_options,
        games_begun: engines.as_ref().map(|_| games_begun),
        chooser: RowChooser::new(plan, engines.as_ref()),
        chunk,
        lines: LineCounter::new(&chunk.text, before.lines + 1),
        first_line: before.lines + 1,
        number: before.games,
        allowed: Allowed::default(),
        writer,
    };
    worker.writer.enter_part_of(before.games)?;
    if let Some(quota) = quota {
        let candidates = worker.candidates(&parsed.entries, &mut checker)?;
        worker.allowed =
            quota.update(|quota| quota.allow(&candidates)).ok_or(EarlyExit::Cancelled)??;
        worker.check_limit()?;
    }
    if chunk.starts_source && chunk.source.is_in_hidden_folder {
        let message = "it is read from a hidden folder, and may be a copy of other games";
        let fault = ChunkFault::new(0, FaultKind::HiddenFolder, message);
        worker.report_of_source(Severity::Warning, fault)?;
    }
    if after.owns_last_game(chunk) {
        worker.pass_oversize()?;
    }
    for (index, entry) in parsed.entries.iter().enumerate() {
        if let [Entry::Game(next), after_next, ..] = &parsed.entries[index + 1..] {
            parsed.moves.prefetch(next);
            prefetch(std::slice::from_ref(after_next));
        }
        if is_cancelled.load(Ordering::Relaxed) {
            return Err(EarlyExit::Cancelled);
        }
        match entry {
            Entry::Game(game) => worker.take_game(game, &mut checker)?,
            Entry::Prose(span) => worker.pass_prose(*span)?,
        }
    }
    worker.end_source(after)
}

struct Worker<'a, 'o> {
    plan: &'a Plan,
    read_options: &'a ReadOptions,
    /// This is `None` without an engine, when nothing reads it.
    games_begun: Option<&'a AtomicU64>,
    chooser: RowChooser<'a>,
    chunk: &'a Chunk,
    lines: LineCounter<'a>,
    /// The number of the chunk's first line or row in its source.
    first_line: u64,
    /// The number of the current game.
    number: u64,
    allowed: Allowed,
    writer: &'a mut BatchWriter<'o>,
}

impl<'a> Worker<'a, '_> {
    /// Replays the games without writing them, to learn what the chunk would write.
    fn candidates(&mut self, entries: &[Entry], checker: &mut GameChecker) -> Result<Candidates> {
        let mut candidates = Candidates::default();
        for (game, number) in entries.iter().filter_map(Entry::game).zip(self.number + 1..) {
            let Some(mut facts) = checker.check(game, number).chosen else { continue };
            if !self.is_duplicate(number) && self.choose_rows(&mut facts)? {
                self.chooser.hash(&mut facts, &mut candidates.hashes)?;
                candidates.ends.push(candidates.hashes.len());
            }
        }
        Ok(candidates)
    }

    /// Returns `false` if `--where` filters the game out.
    fn choose_rows<'f>(&mut self, facts: &mut GameFacts<'f>) -> Result<bool>
    where
        'a: 'f,
    {
        if self.plan.needs(Need::Line) {
            facts.line = self.line_of(facts.game.row, facts.game.span.start());
        }
        self.chooser.choose(facts)
    }

    /// The line number of the offset `at`. For a game from a table, `row` is given, and the whole
    /// game counts as being in the row where it starts.
    fn line_of(&mut self, row: Option<u64>, at: usize) -> u64 {
        row.map_or_else(|| self.lines.line_of(at), |row| self.first_line + row)
    }

    fn is_duplicate(&self, number: u64) -> bool {
        self.plan.twins.as_ref().is_some_and(|twins| twins.drops(number))
    }

    fn check_limit(&self) -> Result<(), EarlyExit> {
        if self.allowed.games == Some(0) { Err(EarlyExit::Finished) } else { Ok(()) }
    }

    /// Counts a game, and adds it to the digest of its part. `game` is `None` for a game that is
    /// over the size limit.
    fn begin_game(&mut self, game: Option<&ParsedGame>) -> Result<(), EarlyExit> {
        self.number += 1;
        if let Some(games) = self.games_begun.filter(|_| !self.is_in_finished_part()) {
            games.fetch_add(1, Ordering::Relaxed);
        }
        if self.plan.options.dedupe {
            let fingerprint = game.map_or(0, twins::fingerprint);
            match &self.plan.twins {
                None => self.writer.batch.fingerprints.push(fingerprint),
                Some(twins) if twins.has_read(self.number, fingerprint) => {}
                Some(_) => return Err(Error::changed_input(&self.chunk.source.name).into()),
            }
        }
        if self.plan.parts.is_some() {
            self.writer.enter_part_of(self.number)?;
            let text = game.map(|game| as_pgn(game, self.read_options)).unwrap_or_default();
            let digest = &mut self.writer.batch.digest;
            *digest = digest.wrapping_add(xxhash_rust::xxh3::xxh3_64_with_seed(&text, self.number));
        }
        Ok(())
    }

    fn take_game(&mut self, game: &ParsedGame, checker: &mut GameChecker) -> Result<(), EarlyExit> {
        self.begin_game(Some(game))?;
        let Verdict { chosen, fault, warnings } = checker.check(game, self.number);
        self.report_warnings(game, warnings)?;
        let mut plies_written = None;
        let mut engine_fault = None;
        if let Some(mut facts) = chosen {
            if game.row.is_some() && fault.is_none() && facts.replay.last == 0 && !facts.is_position
            {
                let place = ChunkFault::new(game.span.start(), FaultKind::NoMoves, "");
                let place = self.locate_in_game(Severity::Warning, game.row, place);
                self.writer.batch.absences.add_record_without_moves(place);
            }
            if self.write(&mut facts)? {
                plies_written = Some(facts.replay.end().number);
            }
            engine_fault = self.writer.engine_fault(&facts, self.chooser.finish(&facts));
        }
        if let Some(fault) = fault {
            self.reject_game(game, fault)?;
        } else if let Some(plies) = plies_written {
            self.writer.batch.counts.written += 1;
            self.writer.batch.counts.plies += u64::from(plies);
        } else {
            self.writer.batch.counts.filtered += 1;
        }
        if let Some(fault) = engine_fault {
            let fault = self.locate_in_game(Severity::IncompleteGame, game.row, fault);
            self.writer.report(fault)?;
        }
        self.check_limit()
    }

    fn report_warnings(&mut self, game: &ParsedGame, warnings: Warnings) -> Result<(), EarlyExit> {
        for warning in warnings.into_faults() {
            let warning = self.locate_in_game(Severity::Warning, game.row, warning);
            self.writer.report(warning)?;
        }
        Ok(())
    }

    fn is_in_finished_part(&self) -> bool {
        self.plan.parts.is_some_and(|parts| parts.is_finished(parts.part_of(self.number)))
    }

    /// Chooses the game's rows and encodes them. Returns `true` if the game counts as written, and
    /// `false` if it counts as filtered.
    fn write<'f>(&mut self, facts: &mut GameFacts<'f>) -> Result<bool, EarlyExit>
    where
        'a: 'f,
    {
        let Plan { options, needs, watched, parts, .. } = self.plan;
        if self.is_duplicate(facts.number) {
            if self.plan.keeps_duplicates {
                export::write_unchanged(facts, &mut self.writer.batch.duplicates);
            }
            return Ok(false);
        }
        self.writer.batch.absences.look_in_game(watched, facts);
        if !self.choose_rows(facts)? {
            return Ok(false);
        }
        self.allowed.games = self.allowed.games.map(|games| games - 1);
        if options.drops_repeats() {
            self.chooser.rows.retain(|_| self.allowed.is_kept.next() == Some(true));
        }
        self.writer.batch.counts.rows += self.chooser.rows.len() as u64;
        // `--sample` or `--unique-by` may have dropped the game's one row. In the summary, such a game
        // counts as "filtered" for `extract`. For a table it counts as "written", with no rows.
        if self.chooser.rows.is_empty() && !filter::rows::is_per_ply(options) {
            return Ok(!options.command.writes_pgn());
        }
        if !self.is_in_finished_part() {
            self.chooser.prepare_output(facts)?;
            if self.chooser.has_edits() {
                let warnings = self.chooser.edit(facts)?;
                self.report_warnings(facts.game, warnings)?;
            }
            let edits = &self.chooser.edits;
            let rows = &self.chooser.rows;
            let file = if parts.is_some() { self.chooser.split } else { 0 };
            // `check` has rows for side lines too, but a caller's closure must see only the main
            // line.
            let plies_are_rows = options.command.chooses_plies();
            self.writer.encode(file, &Game { facts, rows, plies_are_rows, edits, needs })?;
        }
        // The engine's values in a finished part are not known, since they are not searched again.
        if options.engine.is_none() || !self.is_in_finished_part() {
            self.writer.batch.absences.look_in_rows(watched, facts, &self.chooser.rows);
        }
        Ok(true)
    }

    fn reject_game(&mut self, game: &ParsedGame, fault: ChunkFault) -> Result<(), EarlyExit> {
        let Rejected { bytes, text, has_result } = Rejected::of(game, self.read_options);
        self.writer.keep_rejected(&bytes);
        self.writer.keep_rejected(b"\n\n");
        self.writer.batch.counts.rejected += 1;
        let mut fault = self.locate_in_game(Severity::RejectedGame, game.row, fault);
        fault.text = self.plan.options.keep_rejects.then(|| text.to_string());
        let message = fault.message.clone();
        self.writer.report(fault)?;
        self.writer.pass_through(&text, UnplayedKind::RejectedGame { has_result, fault: &message });
        Ok(())
    }

    /// Handles a chunk that is one piece of a text over the size limit for a game. Only the first
    /// piece is reported as a fault.
    fn pass_oversize(&mut self) -> Result<(), EarlyExit> {
        let Chunk { text, source, content, .. } = self.chunk;
        let (Content::Oversize { is_game } | Content::Overflow { is_game }) = *content else {
            return Ok(());
        };
        if is_game {
            self.writer.keep_rejected(text);
        }
        if self.plan.options.on_error != OnError::Stop {
            self.writer.pass_through(&decode(text, source.encoding), UnplayedKind::Oversize);
        }
        if let Content::Overflow { .. } = content {
            return Ok(());
        }
        if !is_game {
            let message = "passed over text that is longer than the limit of a game";
            let fault = ChunkFault::new(0, FaultKind::OverLimit, message);
            return self.report(Severity::RejectedInput, fault);
        }
        self.begin_game(None)?;
        self.writer.batch.counts.rejected += 1;
        let fault = self.locate_in_game(Severity::RejectedGame, None, too_much_text(0));
        self.writer.report(fault)
    }

    fn pass_prose(&mut self, span: Span) -> Result<(), EarlyExit> {
        let bytes = &self.chunk.text[span.range()];
        let text = decode(bytes, self.chunk.source.encoding);
        self.writer.pass_through(&text, UnplayedKind::Prose);
        // The standard allows `%` lines and `;` comments here, so they get no warning.
        let is_remark = |line: &[u8]| matches!(line.trim_ascii().first(), None | Some(b'%' | b';'));
        if bytes.split(|byte| matches!(byte, b'\n' | b'\r')).all(is_remark) {
            return Ok(());
        }
        let fault = |kind, message: &str| ChunkFault::new(span.start(), kind, message);
        if bytes.contains(&0) {
            let message = "passed over binary data; games may be lost in it";
            return self.report(Severity::RejectedInput, fault(FaultKind::BadInput, message));
        }
        let line = &text[..line_end(text.as_bytes(), 0)];
        let message = format!("passed over text that is not a game: {}", excerpt(line));
        self.report(Severity::Warning, fault(FaultKind::NotAGame, &message))
    }

    /// Reports what is wrong with the way that the source ends, if it ends in this chunk.
    fn end_source(&mut self, end: ChunkStart) -> Result<(), EarlyExit> {
        // A shard's piece of a file may have no games, because they can all be in other shards.
        let lacks_games = end.has_text && end.source_games == 0 && !self.chunk.source.is_shard;
        let Some((kind, message)) = self.chunk.fault_at_end(lacks_games) else { return Ok(()) };
        self.report_of_source(Severity::RejectedInput, ChunkFault::new(0, kind, message))
    }

    /// Reports a fault of the source as a whole, which has no line number.
    fn report_of_source(&mut self, severity: Severity, fault: ChunkFault) -> Result<(), EarlyExit> {
        let fault = self.locate(severity, None, fault);
        self.writer.report(Fault { line: None, ..fault })
    }

    /// Reports a fault in the text between games.
    fn report(&mut self, severity: Severity, fault: ChunkFault) -> Result<(), EarlyExit> {
        let fault = self.locate(severity, None, fault);
        self.writer.report(fault)
    }

    /// The same as [`Self::locate`], but also adds the current game's number, unless the run is a
    /// shard and so can't know that number.
    fn locate_in_game(&mut self, severity: Severity, row: Option<u64>, fault: ChunkFault) -> Fault {
        let is_shard = self.chunk.source.is_shard || self.plan.options.shard_of_several().is_some();
        Fault { game: (!is_shard).then_some(self.number), ..self.locate(severity, row, fault) }
    }

    /// Adds the file and the line to a fault. In a file that was cut into shards, line numbers are
    /// unknown.
    fn locate(&mut self, severity: Severity, row: Option<u64>, fault: ChunkFault) -> Fault {
        let ChunkFault { at, kind, message, count } = fault;
        let file = self.chunk.source.name.clone();
        let line = (!self.chunk.source.is_shard).then(|| self.line_of(row, at));
        Fault { file, line, game: None, severity, kind, message, count, text: None }
    }
}
