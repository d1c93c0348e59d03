//! A pool of UCI engines. A position is searched once, however often and wherever it occurs.

mod cache;
mod deadline;
mod files;
mod group;
mod info;
mod option;
mod process;
mod restart;
mod uci;
mod variants;

use std::{
    collections::HashMap,
    fmt,
    sync::{
        Arc, Mutex, OnceLock,
        atomic::{AtomicBool, AtomicU64, Ordering::Relaxed},
        mpsc::{self, Receiver, Sender},
    },
    thread::{self, JoinHandle},
};

use fen_core::{
    CastlingNotation, EnPassantMode,
    variant::{Position, Variant},
};

use super::{Analysis, FailedPosition, Settings};
use crate::{
    error::{At, Error, Result},
    facts::commands::Score,
    sync::lock,
};
use cache::Cache;
pub use files::locate;
#[cfg(unix)]
pub use group::kill_all;
use uci::Uci;

/// Why there is no analysis.
#[derive(Clone)]
enum Failure {
    /// It crashed or hangs.
    NoAnswer(String),
    /// It gave an illegal move or no score, or can't play this kind of chess.
    BadAnswer(String),
    /// It would fail on any position, so the run must end.
    Fatal(String),
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self::NoAnswer(cause) | Self::BadAnswer(cause) | Self::Fatal(cause)) = self;
        f.write_str(cause)
    }
}

type Answer = Arc<OnceLock<Result<Analysis, Failure>>>;

struct Request {
    key: String,
    position: Position,
    answer: Answer,
}

/// What the engines' threads share.
struct PoolState {
    settings: Settings,
    variants: Vec<Variant>,
    /// The finished searches, and those that are queued or have failed. They share a lock, so that a
    /// position that has been asked for is always in one of them.
    known: Mutex<(Cache, HashMap<String, Answer>)>,
    requests: Mutex<Receiver<Request>>,
    failure: OnceLock<String>,
    is_stopped: Arc<AtomicBool>,
    searched: AtomicU64,
    reused: AtomicU64,
}

pub struct Engines {
    state: Arc<PoolState>,
    queue: Mutex<Option<Sender<Request>>>,
    threads: Mutex<Vec<JoinHandle<()>>>,
}

impl Engines {
    /// Starts one engine now, so that a wrong path or option fails early. The others start when there is work.
    pub fn start(mut settings: Settings, count: usize) -> Result<Self> {
        let is_stopped = Arc::new(AtomicBool::new(false));
        let first =
            Uci::start(&settings, &is_stopped).or_else(|_| Uci::start(&settings, &is_stopped));
        let mut first = first.map_err(|cause| {
            Error::engine(format!("engine {}: {cause}", settings.program.display()))
        })?;
        settings.options = first.check_options(&settings)?;
        first.set_options(&settings);
        let fingerprint = match settings.cache {
            Some(_) => files::fingerprint(&settings.program, first.option_paths(&settings))?,
            // The temporary cache serves this one engine.
            None => String::new(),
        };
        let cache = Cache::open(&settings, &first.name, &fingerprint)?;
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
        });
        let engines = Self { state, queue: Mutex::new(Some(queue)), threads: Mutex::default() };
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

    pub fn analyse<'a>(
        &self,
        positions: impl Iterator<Item = &'a Position>,
    ) -> Result<Result<Vec<Analysis>, FailedPosition>> {
        let answers: Vec<Answer> =
            positions.map(|position| self.ask(position)).collect::<Result<_>>()?;
        match answers.iter().map(|answer| answer.wait().clone()).collect() {
            Ok(analyses) => Ok(Ok(analyses)),
            Err(Failure::Fatal(message)) => Err(Error::engine(message)),
            Err(failure) => Ok(Err(FailedPosition(failure.to_string()))),
        }
    }

    fn ask(&self, position: &Position) -> Result<Answer> {
        let ready = |analysis| Ok(Arc::new(OnceLock::from(Ok(analysis))));
        if !self.state.variants.contains(&position.variant()) {
            let engine = self.state.settings.program.display();
            let cause = format!("engine {engine}: {}", variants::not_listed(position.variant()));
            return Ok(Arc::new(OnceLock::from(Err(Failure::BadAnswer(cause)))));
        }
        if let Some(end) = position.end() {
            let score = if end.winner.is_some() { Score::Mate(0) } else { Score::Centipawns(0) };
            return ready(Analysis { score, line: Vec::new() });
        }
        let key = key_of(position);
        let (cache, searching) = &mut *lock(&self.state.known);
        let known = match searching.get(&key) {
            Some(answer) => Some(Ok(answer.clone())),
            None => cache.get(&key)?.map(ready),
        };
        if let Some(answer) = known {
            self.state.reused.fetch_add(1, Relaxed);
            return answer;
        }
        let answer = Answer::default();
        let request = Request { key: key.clone(), position: *position, answer: answer.clone() };
        let sent = lock(&self.queue).as_ref().and_then(|queue| queue.send(request).ok());
        sent.ok_or(Error::engine("the engines have been stopped"))?;
        searching.insert(key, answer.clone());
        Ok(answer)
    }

    /// How many positions have been searched, and how many were known already.
    pub fn counts(&self) -> (u64, u64) {
        (self.state.searched.load(Relaxed), self.state.reused.load(Relaxed))
    }

    /// When this returns, no engine process is left.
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
        while let Ok(Request { key, position, answer }) = { lock(&self.requests).recv() } {
            if self.drop_if_unwanted(&key, &answer) {
                continue;
            }
            let found = self.search(&mut engine, &position);
            let (cache, searching) = &mut *lock(&self.known);
            let stored = found.and_then(|analysis| {
                cache.put(&key, &analysis).map_err(|error| Failure::Fatal(error.to_string()))?;
                self.searched.fetch_add(1, Relaxed);
                searching.remove(&key);
                Ok(analysis)
            });
            _ = answer.set(stored.map_err(|failure| match failure {
                Failure::Fatal(message) => {
                    Failure::Fatal(self.failure.get_or_init(|| message).clone())
                }
                failure => failure,
            }));
        }
    }

    /// Drops a request that no game waits for, and returns whether it did. A game stops waiting at
    /// its first failed position, and the rest would likely each cost two restarts.
    fn drop_if_unwanted(&self, key: &str, answer: &Answer) -> bool {
        let (_, searching) = &mut *lock(&self.known);
        // The request and the map hold one each.
        let is_unwanted = Arc::strong_count(answer) <= 2;
        if is_unwanted {
            searching.remove(key);
        }
        is_unwanted
    }
}

/// What a result is stored under: [`epd_of`], after the name of any variant.
fn key_of(position: &Position) -> String {
    let epd = epd_of(position);
    variants::uci_name(position.variant()).map_or(epd.clone(), |name| format!("{name} {epd}"))
}

/// The position as the engine gets it, less its counters, which are always `0 1`: so the result
/// depends on the position alone. Chess960 rights are told from others by their file letters.
fn epd_of(position: &Position) -> String {
    let is_chess960 = position.board().is_chess960();
    let castling = if is_chess960 { CastlingNotation::Shredder } else { CastlingNotation::XFen };
    let mut text = [0; Position::BUFFER_LEN];
    let len = position.with_style(EnPassantMode::Legal, castling).write_epd_to(&mut text);
    String::from_utf8_lossy(&text[..len]).into()
}
