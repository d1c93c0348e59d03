//! A column of a table: a name, and the expression that gives its values.

use std::sync::Arc;

use crate::{
    facts::{GameFacts, PlyFacts},
    query::{
        columns::{Column, Kind, Level, Shortcut, Value},
        expression::{Evaluator, Expression},
    },
};

/// Each thread needs its own clone.
#[derive(Clone)]
pub struct TableColumn {
    pub name: String,
    pub expression: Arc<Expression>,
    source: ValueSource,
    /// How many times its expression reads a column.
    reads: usize,
}

#[derive(Clone)]
enum ValueSource {
    /// Under its own name or another.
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

    /// The built-in column, if it is no more than one.
    pub fn built_in(&self) -> Option<&Column> {
        self.expression.as_column()
    }

    /// Whether it is anything but the built-in column of its name.
    pub fn is_user_defined(&self) -> bool {
        self.built_in().is_none_or(|column| column.name != self.name)
    }

    pub fn shortcut(&self) -> Option<Shortcut> {
        self.built_in()?.shortcut()
    }

    /// About the most bytes that one cell takes. No built-in one is much longer than its game's text.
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

    /// See [`Evaluator::forget_game`].
    pub fn forget_game(&mut self) {
        if let ValueSource::Computed(evaluator) = &mut self.source {
            evaluator.forget_game();
        }
    }
}

/// A game and the values of its game columns, which are worked out once for all its rows.
pub struct GameCells<'a> {
    pub facts: &'a GameFacts<'a>,
    /// By column. Those of ply columns are absent.
    pub values: Vec<Value<'a>>,
}

impl<'a> GameCells<'a> {
    pub fn new(facts: &'a GameFacts<'a>, columns: &mut [TableColumn]) -> Self {
        let value = |column: &mut TableColumn| {
            if column.is_per_ply() {
                return Value::Absent;
            }
            match &mut column.source {
                ValueSource::BuiltIn(column) => column.value(facts.at(0)),
                ValueSource::Computed(evaluator) => evaluator.owned_value(facts.at(0)),
            }
        };
        Self { facts, values: columns.iter_mut().map(value).collect() }
    }
}
