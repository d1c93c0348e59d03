//! Chooses the rows of a replayed game. The engines are asked as late as possible, so that they
//! search only for rows that have passed the cheaper tests.

use super::searches::Searches;
use crate::engine::Engines;
use crate::error::Result;
use crate::export::Edits;
use crate::facts::GameFacts;
use crate::fault::{ChunkFault, Warnings};
use crate::query::Editor;
use crate::query::expression::{Evaluator, Reach};
use crate::query::filter::{self, Conditions, Key};
use crate::run::plan::Plan;

/// What the engine's values are needed for. The rows become fewer from each step to the next.
#[derive(Clone, Copy)]
enum Purpose {
    Conditions,
    Key,
    Output,
}

pub struct RowChooser<'a> {
    plan: &'a Plan,
    conditions: Conditions,
    key: Option<Key>,
    review_only: Option<Evaluator>,
    editor: Editor,
    /// The engines, and the reach of each [`Purpose`].
    searches: Option<(Searches<'a>, [Reach; 3])>,
    /// The indexes of the chosen plies. A table of games has one row, at ply 0.
    pub rows: Vec<u32>,
    /// The index of the game's split, or 0 without `--split`.
    pub split: usize,
    /// What is to be added to the game, if it is written as PGN.
    pub edits: Edits,
}

impl<'a> RowChooser<'a> {
    pub fn new(plan: &'a Plan, engines: Option<&'a Engines>) -> Self {
        let conditions = plan.query.conditions.clone();
        let key = plan.query.key.clone();
        let searches = engines.map(|engines| {
            let of_key = key.as_ref().map(Key::reach).unwrap_or_default();
            (Searches::new(engines), [conditions.reach.clone(), of_key, plan.reach.clone()])
        });
        let review_only = plan.query.review_only.clone().map(Evaluator::new);
        let editor = plan.query.editor.clone();
        Self {
            plan,
            conditions,
            key,
            review_only,
            editor,
            searches,
            rows: Vec::new(),
            split: 0,
            edits: Edits::default(),
        }
    }

    /// Applies `--plies`, `--where`, `--sample` and `--per-game`. Returns `false` if `--where`
    /// filters the game out.
    pub fn choose<'f>(&mut self, facts: &mut GameFacts<'f>) -> Result<bool>
    where
        'a: 'f,
    {
        let options = &self.plan.options;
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
        if !self.conditions.reach.is_empty() {
            self.search(facts, Purpose::Conditions)?;
            if !self.conditions.keep_searched(facts, &mut self.rows) {
                return Ok(false);
            }
        }
        filter::rows::per_game(options, facts, &mut self.rows);
        Ok(true)
    }

    /// Appends the hash of each chosen row to `hashes`, if `--unique` or `--unique-by` is given.
    pub fn hash(&mut self, facts: &mut GameFacts, hashes: &mut Vec<u128>) -> Result<()> {
        if self.key.is_some() {
            self.search(facts, Purpose::Key)?;
        }
        if let Some(key) = &mut self.key {
            key.hash(facts, &self.rows, hashes);
        }
        Ok(())
    }

    /// Gives `facts` the engine's values that the encoder needs.
    pub fn prepare_output(&mut self, facts: &mut GameFacts) -> Result<()> {
        self.search(facts, Purpose::Output)
    }

    pub fn has_edits(&self) -> bool {
        !self.editor.is_empty() || self.plan.options.judges()
    }

    /// Works out [`Self::edits`], and returns a warning for each that can't be made.
    pub fn edit(&mut self, facts: &mut GameFacts) -> Result<Warnings> {
        let mut warnings = Warnings::default();
        let plies = moves_of(facts, self.plan.options.variations);
        self.edits = self.editor.edit(facts, &plies, &mut warnings);
        if self.plan.options.judges() {
            self.judge(facts, plies)?;
        }
        Ok(warnings)
    }

    /// Finds the moves among `plies` that `--judge` or `--review` marks.
    fn judge(&mut self, facts: &mut GameFacts, mut plies: Vec<u32>) -> Result<()> {
        let options = &self.plan.options;
        let uses_book = options.review && facts.book.is_some();
        if uses_book {
            let is_novelty = |ply: &u32| facts.at(*ply as usize).is_novelty() == Some(true);
            self.edits.novelties = plies.iter().copied().filter(is_novelty).collect();
        }
        if let Some(condition) = &mut self.review_only {
            condition.retain(facts, &mut plies);
        }
        facts.has_move_to_judge = !plies.is_empty();
        for ply in plies {
            let row = facts.at(ply as usize);
            // An author's null move shows a threat, and is no choice of the player's.
            let is_exempt =
                options.review && row.played().is_some_and(|played| played.role.is_none());
            let parent = row.ply().parent as usize;
            let Some(judgement) = row.judgement().filter(|_| !is_exempt) else { continue };
            if uses_book && row.is_in_book() == Some(true) {
                continue;
            }
            self.edits.judged.push((ply, judgement));
            if let Some((searches, _)) = self.searches.as_ref().filter(|_| options.review) {
                searches.finish_exchanges(facts, parent)?;
            }
        }
        Ok(())
    }

    /// Asks the engine, if there is one, for the values that the chosen rows need for this purpose.
    /// If the game has a single row, that stands for all its moves.
    fn search(&mut self, facts: &mut GameFacts, purpose: Purpose) -> Result<()> {
        let Some((searches, reaches)) = self.searches.as_mut().filter(|_| !self.rows.is_empty())
        else {
            return Ok(());
        };
        let options = &self.plan.options;
        let plies = match filter::rows::is_per_ply(options) {
            true => &self.rows,
            // A game is chosen by its main line alone, even if its side lines are annotated.
            false => &moves_of(facts, options.variations && matches!(purpose, Purpose::Output)),
        };
        let rows: Vec<_> = plies.iter().map(|&ply| facts.row(ply)).collect();
        let mut positions = Vec::new();
        reaches[purpose as usize].list(&rows, &mut positions);
        searches.fill(facts, positions)
    }

    /// Call this when the game is done. Returns a fault if the engine has failed on the game.
    pub fn finish(&mut self, facts: &GameFacts) -> Option<ChunkFault> {
        self.searches.as_mut()?.0.finish(facts)
    }
}

/// The indexes of the game's moves.
fn moves_of(facts: &GameFacts, with_side_lines: bool) -> Vec<u32> {
    let plies = &facts.replay.plies;
    (1..plies.len() as u32)
        .filter(|&ply| with_side_lines || plies[ply as usize].variation == 0)
        .collect()
}
