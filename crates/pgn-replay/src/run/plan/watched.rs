//! Lists the values that a run reads but its input may lack, so that it can say if it never finds one.

use crate::options::Options;
use crate::query::Query;
use crate::query::columns::{Column, Source};

#[derive(Clone)]
pub struct Watched {
    /// The column or the flag that needs the value.
    pub name: String,
    pub source: Source,
    /// Whether to look for it at every ply of a game, before any row is chosen.
    pub in_games: bool,
    /// Whether to look for it in the rows that are written.
    pub in_rows: bool,
}

pub fn of(options: &Options, query: &Query) -> Vec<Watched> {
    let is_written = |built_in: &Column| {
        let mut written = query.columns.iter().flat_map(|column| column.expression.columns());
        written.any(|column| column.name == built_in.name)
    };
    let columns = query.built_ins().iter().filter_map(|column| {
        Some((&*column.name, column.source?, column.is_per_ply() && is_written(column)))
    });
    let judge = options.judge.then_some(("--judge", Source::BothScores, false));
    let has_engine = options.engine.is_some();
    // `Plan::warnings` has already said that `best_move` needs an engine.
    let all =
        columns.chain(judge).filter(|&(_, source, _)| has_engine || source != Source::BestMove);
    all.map(|(name, source, in_rows)| {
        // An engine searches only for the rows that are chosen.
        let in_games = !(has_engine && source.is_search());
        Watched { name: name.into(), source, in_games, in_rows }
    })
    .collect()
}
