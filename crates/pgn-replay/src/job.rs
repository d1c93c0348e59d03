//! A plan, with its engines and what it makes.

use std::ops::Deref;

use crate::{
    encode::{Table, annotate::Annotations},
    engine::Engines,
    error::Result,
    options::OnError,
    pipeline::Plan,
    report::Tally,
};

pub struct Job {
    pub plan: Plan,
    pub engines: Option<Engines>,
    pub product: Product,
}

pub enum Product {
    Nothing,
    Table(Table),
    Pgn(Annotations),
}

impl Deref for Job {
    type Target = Plan;

    fn deref(&self) -> &Plan {
        &self.plan
    }
}

impl Job {
    /// Whether `--on-error stop` has ended the run, going by its faults so far.
    pub fn was_stopped(&self, tally: &Tally) -> bool {
        self.options.on_error == OnError::Stop && tally.has_rejections()
    }

    /// Starts the engines. Call it after validation, so that a usage error spawns no process.
    pub fn start_engines(&mut self) -> Result<()> {
        let start = |settings| Engines::start(settings, self.threads);
        self.engines = self.engine_settings().map(start).transpose()?;
        Ok(())
    }
}
