//! A column of a table: a name, and the expression that gives its values.

use std::sync::Arc;

use crate::facts::{GameFacts, PlyFacts};
use crate::query::columns::{Column, Kind, Level, Shortcut, Value};
use crate::query::expression::{Evaluator, Expression};

/// A named column of the output. A computed column has scratch space, so each thread needs its own
/// clone.
#[derive(Clone)]
pub struct TableColumn {
    pub name: String,
    pub expression: Arc<Expression>,
    source: ValueSource,
    /// How many references to built-in columns the expression contains.
    reads: usize,
}

#[derive(Clone)]
enum ValueSource {
    /// A built-in column, which the user may have renamed.
    BuiltIn(Column),
    Computed(Box<Evaluator>),
}

impl From<Column> for TableColumn {
    fn from(column: Column) -> Self {
        Self::new(column.name.to_string(), Expression::column(column))
    }
}

impl TableColumn {
    pub fn new(name: String, expression: Expression) -> Self {
        let source = match expression.as_column() {
            Some(column) => ValueSource::BuiltIn(column.clone()),
            None => ValueSource::Computed(Box::new(Evaluator::new(expression.clone()))),
        };
        Self { name, source, reads: expression.columns().len(), expression: Arc::new(expression) }
    }

    pub fn kind(&self) -> Kind {
        self.expression.kind()
    }

    #[inline]
    pub fn is_per_ply(&self) -> bool {
        self.expression.level == Level::Ply
    }

    /// The built-in column, if the whole expression is just that column.
    pub fn built_in(&self) -> Option<&Column> {
        self.expression.as_column()
    }

    /// Whether the user defined this column, by computing it or by renaming a built-in one.
    pub fn is_user_defined(&self) -> bool {
        self.built_in().is_none_or(|column| column.name != self.name)
    }

    pub fn shortcut(&self) -> Option<Shortcut> {
        self.built_in()?.shortcut
    }

    /// A rough upper bound on the bytes in one cell. It relies on the fact that no built-in column
    /// is much longer than the text of its game.
    pub fn most_bytes(&self, game: &GameFacts) -> usize {
        self.reads * (game.game.span.len() + 128) + self.expression.size
    }

    #[inline]
    pub fn value<'a>(&'a mut self, row: PlyFacts<'a>) -> Value<'a> {
        match &mut self.source {
            ValueSource::BuiltIn(column) => column.value(row),
            ValueSource::Computed(evaluator) => evaluator.value(row),
        }
    }

    /// The value of a column that is not per ply.
    #[inline]
    pub fn game_value<'a>(&mut self, game: &'a GameFacts<'a>) -> Value<'a> {
        match &mut self.source {
            ValueSource::BuiltIn(column) => column.value(game.at(0)),
            ValueSource::Computed(evaluator) => evaluator.owned_value(game.at(0)),
        }
    }

    /// See [`Evaluator::forget_game`].
    pub fn forget_game(&mut self) {
        if let ValueSource::Computed(evaluator) = &mut self.source {
            evaluator.forget_game();
        }
    }
}

/// A game and the values of its per-game columns, which are computed once for all its rows.
pub struct GameCells<'a> {
    pub facts: &'a GameFacts<'a>,
    /// One value for each column of the table. Ply columns have [`Value::Absent`] here.
    pub values: Vec<Value<'a>>,
}

impl<'a> GameCells<'a> {
    pub fn new(facts: &'a GameFacts<'a>, columns: &mut [TableColumn]) -> Self {
        let value = |column: &mut TableColumn| {
            if column.is_per_ply() { Value::Absent } else { column.game_value(facts) }
        };
        Self { facts, values: columns.iter_mut().map(value).collect() }
    }
}
