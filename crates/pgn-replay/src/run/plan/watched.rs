//! Lists the values that a run reads but its input may lack, so that it can say if it never finds one.

use crate::options::Options;
use crate::query::Query;
use crate::query::columns::{Column, Source};

#[derive(Clone)]
pub struct Watched {
    /// The column or the flag that needs the value.
    pub name: String,
    pub source: Source,
    /// Whether the value is looked for in the rows that are written. Otherwise it is looked for in
    /// the whole game, before any condition that reads it has dropped the rows.
    pub is_in_rows: bool,
}

pub fn of(options: &Options, query: &Query) -> Vec<Watched> {
    let is_written = |built_in: &Column| {
        let mut written = query.columns.iter().flat_map(|column| column.expression.columns());
        written.any(|column| column.name == built_in.name)
    };
    let columns = query.built_ins().iter().filter_map(|column| {
        let is_in_rows = column.is_per_ply() && is_written(column);
        Some(Watched { name: column.name.to_string(), source: column.source?, is_in_rows })
    });
    let mut all: Vec<_> = columns.collect();
    if options.judge {
        all.push(Watched { name: "--judge".into(), source: Source::BothScores, is_in_rows: false });
    }
    if options.engine.is_some() {
        // An engine has searched nothing yet when the whole game is looked at.
        all.retain(|watched| watched.is_in_rows || !watched.source.is_search());
    } else {
        // `Plan::warnings` says that this needs an engine.
        all.retain(|watched| watched.source != Source::BestMove);
    }
    all
}
