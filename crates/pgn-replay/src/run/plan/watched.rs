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

/// The flag that is the only way to get this value, if it is not given.
pub fn missing_option(options: &Options, source: Source) -> Option<&'static str> {
    match source {
        Source::BestMove if options.engine.is_none() => Some("--engine"),
        Source::Book if options.book.is_none() => Some("--book"),
        Source::Tablebases if options.syzygy.is_empty() => Some("--syzygy"),
        _ => None,
    }
}

pub fn of(options: &Options, query: &Query) -> Vec<Watched> {
    let is_written = |built_in: &Column| {
        let mut written =
            query.columns.iter().flat_map(|column| column.expression.columns_at_row());
        written.any(|column| column.name == built_in.name)
    };
    let has_engine = options.engine.is_some();
    let watch = |name: &str, source: Source, in_rows| {
        // An engine searches only for the rows that are chosen.
        let in_games = !(has_engine && source.is_search());
        Watched { name: name.into(), source, in_games, in_rows }
    };
    let columns = query.built_ins().iter().filter_map(|column| {
        // `Plan::warnings` has already named a column that is empty for want of an option.
        let source = column.source.filter(|&source| missing_option(options, source).is_none())?;
        Some(watch(&column.name, source, column.is_per_ply() && is_written(column)))
    });
    let flag = if options.review { "--review" } else { "--judge" };
    let judges = options.judges().then(|| watch(flag, Source::Judgement, false));
    // The moves to judge are known only when the game is written.
    let review_only = query
        .review_only
        .as_ref()
        .map(|_| Watched { in_games: false, ..watch("--review-only", Source::MoveToJudge, true) });
    columns.chain(judges).chain(review_only).collect()
}
