//! Which rows of a replayed game are wanted. The engines are asked as late as they can be.

use super::searches::Searches;
use crate::{
    engine::Engines,
    error::Result,
    facts::GameFacts,
    fault::ChunkFault,
    query::{
        columns::Need,
        filter::{self, Conditions, Key},
    },
    run::plan::Plan,
};

pub struct RowChooser<'a> {
    plan: &'a Plan,
    conditions: Conditions,
    key: Option<Key>,
    searches: Option<Searches<'a>>,
    /// The indexes of the chosen plies. A table of games has one row, at ply 0.
    pub rows: Vec<u32>,
    /// The index of the game's split, or 0.
    pub split: usize,
}

impl<'a> RowChooser<'a> {
    pub fn new(plan: &'a Plan, engines: Option<&'a Engines>) -> Self {
        let (conditions, key) = (plan.query.conditions.clone(), plan.query.key.clone());
        Self {
            plan,
            conditions,
            key,
            searches: engines.map(Searches::new),
            rows: Vec::new(),
            split: 0,
        }
    }

    /// Applies `--plies`, `--where` and `--sample`. Returns `false` if `--where` filters the game out.
    pub fn choose<'f>(&mut self, facts: &mut GameFacts<'f>) -> Result<bool>
    where
        'a: 'f,
    {
        let Plan { options, query, .. } = self.plan;
        if let Some(splits) = &options.split {
            let (index, name) = filter::draw::split_of(splits, options.seed, facts.key());
            (self.split, facts.split) = (index, Some(name));
        }
        filter::rows::in_range(options, facts, &mut self.rows);
        if !self.conditions.keep(facts, &mut self.rows) {
            return Ok(false);
        }
        // A row's draw does not depend on the others, so the sample may come before the search.
        filter::rows::sample(options, facts, &mut self.rows);
        if query.conditions.engine_needs.is_empty() {
            return Ok(true);
        }
        self.search(facts, &query.conditions.engine_needs)?;
        Ok(self.conditions.keep_searched(facts, &mut self.rows))
    }

    /// Adds the hash of each chosen row, if repeats are dropped.
    pub fn hash(&mut self, facts: &mut GameFacts, hashes: &mut Vec<u128>) -> Result<()> {
        if let (Some(key), Some(_)) = (&self.plan.query.key, &self.searches) {
            self.search(facts, &key.needs().collect::<Vec<_>>())?;
        }
        self.key.iter_mut().for_each(|key| key.hash(facts, &self.rows, hashes));
        Ok(())
    }

    /// Has the engine, if there is one, meet these needs for the chosen rows.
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

    /// Call it when the game is done. Returns a fault if the engine has failed on it.
    pub fn finish(&mut self, facts: &GameFacts) -> Option<ChunkFault> {
        self.searches.as_mut()?.finish(facts)
    }
}
