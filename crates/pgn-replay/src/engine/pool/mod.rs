//! A pool of UCI engines that searches each position once, however often it occurs.
//!
//! [`Engines`] looks a position up in the [`Cache`] and among the pending searches, and queues a
//! [`Request`] if it is in neither. Each of the pool's threads takes requests from that queue and
//! drives one engine through [`Uci`]. It then stores the result in the cache and in the request's
//! [`SharedAnswer`], on which the callers wait. `restart.rs` handles engines that fail.

mod cache;
mod deadline;
mod files;
mod group;
mod info;
mod option;
mod process;
mod restart;
mod top_lines;
mod uci;
mod variants;

use std::collections::HashMap;
use std::fmt;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex, OnceLock};
use std::thread::{self, JoinHandle};

use fen_core::variant::{Move, Position, Variant};
use fen_core::{CastlingNotation, EnPassantMode};

use super::{Analysis, FailedPosition, Search, SearchCounts, Settings};
use crate::error::{At, Error, Result};
use crate::facts::commands::Score;
use crate::facts::history::History;
use crate::fault::escape_controls;
use crate::sync::lock;
use cache::Cache;
pub use files::locate;
pub use group::kill_all;
use uci::Uci;

/// Why there is no analysis.
#[derive(Clone)]
enum Failure {
    /// The engine crashed or hung.
    NoAnswer(String),
    /// The engine gave an illegal move or no score, or can't play this kind of chess.
    BadAnswer(String),
    /// The engine would fail on any position, so the run must end.
    Fatal(String),
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self::NoAnswer(cause) | Self::BadAnswer(cause) | Self::Fatal(cause)) = self;
        f.write_str(cause)
    }
}

/// The result of a search, which is set once and shared by all who wait for it.
type SharedAnswer = Arc<OnceLock<Result<Analysis, Failure>>>;

struct Request {
    key: String,
    search: Search,
    answer: SharedAnswer,
}

/// The state that the pool shares with its threads.
struct PoolState {
    settings: Settings,
    variants: Vec<Variant>,
    /// The cache of finished searches, and the answers of those that are pending or have failed.
    /// One lock guards both, so that a position is never missed as it moves from the map to the
    /// cache.
    known: Mutex<(Cache, HashMap<String, SharedAnswer>)>,
    requests: Mutex<Receiver<Request>>,
    /// The message of the first fatal failure. Every later fatal failure is reported with it too.
    failure: OnceLock<String>,
    is_stopped: Arc<AtomicBool>,
    searched: AtomicU64,
    reused: AtomicU64,
    pending: AtomicU64,
}

pub struct Engines {
    name: Arc<str>,
    state: Arc<PoolState>,
    queue: Mutex<Option<Sender<Request>>>,
    threads: Mutex<Vec<JoinHandle<()>>>,
}

impl Engines {
    /// Creates a pool of `count` engines. The first starts at once, so that a wrong path or option
    /// fails early. The others start when there is work for them.
    pub fn start(mut settings: Settings, count: usize) -> Result<Self> {
        let is_stopped = Arc::new(AtomicBool::new(false));
        // An engine that fails to start gets a second try.
        let start = || Uci::start(&settings, &is_stopped);
        let mut first = start().or_else(|_| start()).map_err(|cause| {
            Error::engine(format!("engine {}: {cause}", settings.program.display()))
        })?;
        settings.options = first.check_options(&settings)?;
        first.set_options(&settings);
        let fingerprint = match settings.cache {
            Some(_) => files::fingerprint(&settings.program, first.option_paths(&settings))?,
            // A temporary cache only ever sees this engine, so it needs no fingerprint.
            None => String::new(),
        };
        let cache = Cache::open(&settings, &first.name, &fingerprint)?;
        let name =
            format!("{}, {}", escape_controls(&first.name), settings.limit_in_words()).into();
        let (queue, requests) = mpsc::channel();
        let state = Arc::new(PoolState {
            settings,
            variants: first.variants(),
            known: Mutex::new((cache, HashMap::new())),
            requests: Mutex::new(requests),
            failure: OnceLock::new(),
            is_stopped,
            searched: AtomicU64::new(0),
            reused: AtomicU64::new(0),
            pending: AtomicU64::new(0),
        });
        let engines =
            Self { name, state, queue: Mutex::new(Some(queue)), threads: Mutex::default() };
        let mut first = Some(first);
        for _ in 0..count {
            let state = engines.state.clone();
            let engine = first.take();
            let thread =
                thread::Builder::new().name("engine".into()).spawn(move || state.serve(engine));
            lock(&engines.threads).push(thread.at("starting a thread")?);
        }
        Ok(engines)
    }

    /// Queues all the positions, and waits for their analyses. The outer error ends the run,
    /// whereas a [`FailedPosition`] affects only this call.
    pub fn analyse(
        &self,
        searches: impl Iterator<Item = Search>,
    ) -> Result<Result<Vec<Analysis>, FailedPosition>> {
        let answers: Vec<SharedAnswer> =
            searches.map(|search| self.ask(search)).collect::<Result<_>>()?;
        match answers.iter().map(|answer| answer.wait().clone()).collect() {
            Ok(analyses) => Ok(Ok(analyses)),
            Err(Failure::Fatal(message)) => Err(Error::engine(message)),
            Err(failure) => Ok(Err(FailedPosition(failure.to_string()))),
        }
    }

    fn ask(&self, search: Search) -> Result<SharedAnswer> {
        let position = &search.position;
        let ready = |result| SharedAnswer::new(OnceLock::from(result));
        if !self.state.variants.contains(&position.variant()) {
            let engine = self.state.settings.program.display();
            let cause = format!("engine {engine}: {}", variants::not_listed(position.variant()));
            return Ok(ready(Err(Failure::BadAnswer(cause))));
        }
        if let Some(end) = position.end() {
            let score = if end.winner.is_some() { Score::Mate(0) } else { Score::Centipawns(0) };
            return Ok(ready(Ok(Analysis::of_end(score))));
        }
        let key = key_of(&search);
        let (cache, searching) = &mut *lock(&self.state.known);
        let known = match searching.get(&key) {
            Some(answer) => Some(answer.clone()),
            None => cache.get(&key)?.map(|analysis| ready(Ok(analysis))),
        };
        if let Some(answer) = known {
            self.state.reused.fetch_add(1, Relaxed);
            return Ok(answer);
        }
        let answer = SharedAnswer::default();
        let request = Request { key: key.clone(), search, answer: answer.clone() };
        let sent = lock(&self.queue).as_ref().and_then(|queue| queue.send(request).ok());
        sent.ok_or(Error::engine("the engines have been stopped"))?;
        searching.insert(key, answer.clone());
        self.state.pending.fetch_add(1, Relaxed);
        Ok(answer)
    }

    /// The engine's name and its limit, such as `Stockfish 17, depth 20`.
    pub fn name(&self) -> Arc<str> {
        self.name.clone()
    }

    pub fn counts(&self) -> SearchCounts {
        let PoolState { searched, reused, pending, .. } = &*self.state;
        let [searched, known, pending] =
            [searched, reused, pending].map(|count| count.load(Relaxed));
        SearchCounts { searched, known, pending }
    }

    /// Stops the engines and closes the cache. When this returns, no engine process is left.
    pub fn stop(&self) {
        self.state.is_stopped.store(true, Relaxed);
        lock(&self.queue).take();
        for thread in lock(&self.threads).drain(..) {
            _ = thread.join();
        }
        lock(&self.state.known).0.close();
    }
}

impl Drop for Engines {
    fn drop(&mut self) {
        self.stop();
    }
}

impl PoolState {
    fn serve(&self, mut engine: Option<Uci>) {
        while let Ok(Request { key, search, answer }) = { lock(&self.requests).recv() } {
            if self.drop_if_unwanted(&key, &answer) {
                continue;
            }
            let found = self.search(&mut engine, &search);
            let (cache, searching) = &mut *lock(&self.known);
            self.pending.fetch_sub(1, Relaxed);
            let mut stored = found.and_then(|analysis| {
                cache.put(&key, &analysis).map_err(|error| Failure::Fatal(error.to_string()))?;
                self.searched.fetch_add(1, Relaxed);
                searching.remove(&key);
                Ok(analysis)
            });
            if let Err(Failure::Fatal(message)) = &mut stored {
                *message = self.failure.get_or_init(|| message.clone()).clone();
            }
            _ = answer.set(stored);
        }
    }

    /// Drops the request if no game is waiting for it, and returns whether it did. A game stops
    /// waiting at its first failed position, and each of its other positions would probably cost
    /// two restarts as well.
    fn drop_if_unwanted(&self, key: &str, answer: &SharedAnswer) -> bool {
        let (_, searching) = &mut *lock(&self.known);
        // The request and the map each hold one reference, so any further one belongs to a game
        // that is waiting.
        let is_unwanted = Arc::strong_count(answer) <= 2;
        if is_unwanted {
            searching.remove(key);
            self.pending.fetch_sub(1, Relaxed);
        }
        is_unwanted
    }
}

/// The key under which a result is stored: what the engine is told, after the variant's name unless
/// that is standard chess. The key of a position with no history leaves out the counters.
fn key_of(search: &Search) -> String {
    let told =
        if search.history.is_some() { fen_and_moves(search) } else { epd_of(&search.position) };
    let variant = variants::uci_name(search.position.variant());
    variant.map_or(told.clone(), |name| format!("{name} {told}"))
}

/// What follows `position fen` in the engine's command. The move number is always 1, and with no
/// history the halfmove clock is 0, so that the result depends on nothing but the key.
fn fen_and_moves(search: &Search) -> String {
    let Some(History { start, clock, moves }) = &search.history else {
        return format!("{} 0 1", epd_of(&search.position));
    };
    let fen = format!("{} {clock} 1", epd_of(start));
    if moves.is_empty() { fen } else { format!("{fen} moves {}", uci_text(moves)) }
}

fn uci_text(moves: &[Move]) -> String {
    moves.iter().map(ToString::to_string).collect::<Vec<_>>().join(" ")
}

/// A FEN without its counters. Chess960 castling rights are written as file letters, which tells
/// them apart from standard ones.
fn epd_of(position: &Position) -> String {
    let is_chess960 = position.board().is_chess960();
    let castling = if is_chess960 { CastlingNotation::Shredder } else { CastlingNotation::XFen };
    let mut text = [0; Position::BUFFER_LEN];
    let len = position.with_style(EnPassantMode::Legal, castling).write_epd_to(&mut text);
    String::from_utf8_lossy(&text[..len]).into()
}
