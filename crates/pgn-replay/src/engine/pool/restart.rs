//! Restarts an engine that fails, and works out whether the position or the engine is to blame.

use std::sync::atomic::Ordering::Relaxed;

use fen_core::variant::Position;

use super::uci::Uci;
use super::{Analysis, Failure, PoolState, Search, epd_of};

impl PoolState {
    /// Searches one position. If that fails, the engine is restarted and tested on an ordinary
    /// position, and then gets one more try.
    pub fn search(&self, engine: &mut Option<Uci>, search: &Search) -> Result<Analysis, Failure> {
        let describe = |cause: String| {
            format!("engine {}: {cause} (FEN {})", self.settings.program.display(), search.position)
        };
        let first = match self.attempt(engine, search) {
            Ok(analysis) => return Ok(analysis),
            Err(failure) => failure,
        };
        *engine = None;
        // An ordinary position shows whether the fault lies with the engine.
        let probe = probe_for(search);
        match (self.attempt(engine, &probe), first) {
            // The engine works, so try again. If the first failure was a crash or a hang, even a
            // bad answer shows that the engine runs.
            (Ok(_), _) | (Err(Failure::BadAnswer(_)), Failure::NoAnswer(_)) => {}
            (Err(Failure::Fatal(cause)), _) => return Err(Failure::Fatal(describe(cause))),
            (Err(_), first) => {
                let cause = format!("{first}; after a restart it fails on another position too");
                return Err(Failure::Fatal(describe(cause)));
            }
        }
        self.attempt(engine, search).map_err(|failure| match failure {
            Failure::Fatal(cause) => Failure::Fatal(describe(cause)),
            failure => Failure::NoAnswer(describe(format!("{failure}, also after a restart"))),
        })
    }

    /// Makes one attempt at a search, and first starts an engine if none is running for the
    /// position's variant. The engine is kept if it answers, even with a bad answer, and is killed
    /// otherwise.
    fn attempt(&self, engine: &mut Option<Uci>, search: &Search) -> Result<Analysis, Failure> {
        if self.failure.get().is_some() || self.is_stopped.load(Relaxed) {
            return Err(Failure::Fatal("stopped".into()));
        }
        let usable = engine.take().filter(|running| running.may_search(search.position.variant()));
        let mut running = if let Some(running) = usable {
            running
        } else {
            let mut started = Uci::start(&self.settings, &self.is_stopped)?;
            started.set_options(&self.settings);
            started
        };
        let found = running.search(&self.settings, search);
        *engine = matches!(found, Ok(_) | Err(Failure::BadAnswer(_))).then_some(running);
        found
    }
}

/// A position that every engine can search, and that differs from `failed`.
fn probe_for(failed: &Search) -> Search {
    let mut position = Position::from(fen_core::Position::default());
    if epd_of(&failed.position) == epd_of(&position) {
        _ = "e2e4".parse().map(|first_move| position.play(first_move));
    }
    Search { position, history: None }
}
