//! Chooses the rows of a replayed game. The engines are asked as late as possible, so that they
//! search only for rows that have passed the cheaper tests.

use super::searches::Searches;
use crate::engine::Engines;
use crate::error::Result;
use crate::facts::GameFacts;
use crate::fault::ChunkFault;
use crate::query::columns::Need;
use crate::query::filter::{self, Conditions, Key};
use crate::run::plan::Plan;

pub struct RowChooser<'a> {
    plan: &'a Plan,
    conditions: Conditions,
    key: Option<Key>,
    searches: Option<Searches<'a>>,
    /// The indexes of the chosen plies. A table of games has one row, at ply 0.
    pub rows: Vec<u32>,
    /// The index of the game's split, or 0 without `--split`.
    pub split: usize,
}

impl<'a> RowChooser<'a> {
    pub fn new(plan: &'a Plan, engines: Option<&'a Engines>) -> Self {
        let conditions = plan.query.conditions.clone();
        let key = plan.query.key.clone();
        let searches = engines.map(Searches::new);
        Self { plan, conditions, key, searches, rows: Vec::new(), split: 0 }
    }

    /// Applies `--plies`, `--where` and `--sample`. Returns `false` if `--where` filters the game out.
    pub fn choose<'f>(&mut self, facts: &mut GameFacts<'f>) -> Result<bool>
    where
        'a: 'f,
    {
        let Plan { options, query, .. } = self.plan;
        if let Some(splits) = &options.split {
            let (index, name) = filter::draw::split_of(splits, options.seed, facts.key());
            self.split = index;
            facts.split = Some(name);
        }
        filter::rows::in_range(options, facts, &mut self.rows);
        if !self.conditions.keep(facts, &mut self.rows) {
            return Ok(false);
        }
        // Each row is sampled independently of the others, so sampling before the search gives the
        // same rows with fewer searches.
        filter::rows::sample(options, facts, &mut self.rows);
        if query.conditions.engine_needs.is_empty() {
            return Ok(true);
        }
        self.search(facts, &query.conditions.engine_needs)?;
        Ok(self.conditions.keep_searched(facts, &mut self.rows))
    }

    /// Appends the hash of each chosen row to `hashes`, if `--unique` or `--unique-by` is given.
    pub fn hash(&mut self, facts: &mut GameFacts, hashes: &mut Vec<u128>) -> Result<()> {
        if let (Some(key), Some(_)) = (&self.plan.query.key, &self.searches) {
            self.search(facts, &key.needs().collect::<Vec<_>>())?;
        }
        if let Some(key) = &mut self.key {
            key.hash(facts, &self.rows, hashes);
        }
        Ok(())
    }

    /// Asks the engine, if there is one, for the values that `needs` requires at the chosen rows.
    /// If the game has a single row, the whole main line is searched.
    pub fn search(&mut self, facts: &mut GameFacts, needs: &[Need]) -> Result<()> {
        let Some(searches) = self.searches.as_mut().filter(|_| !self.rows.is_empty()) else {
            return Ok(());
        };
        if filter::rows::is_per_ply(&self.plan.options) {
            return searches.fill(facts, needs, &self.rows);
        }
        let main_line: Vec<_> = facts.main_line().map(|row| row.index() as u32).collect();
        searches.fill(facts, needs, &main_line)
    }

    /// Call this when the game is done. Returns a fault if the engine has failed on the game.
    pub fn finish(&mut self, facts: &GameFacts) -> Option<ChunkFault> {
        self.searches.as_mut()?.finish(facts)
    }
}
