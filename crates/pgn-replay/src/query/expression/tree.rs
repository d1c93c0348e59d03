//! An expression whose names and types have been checked.

use std::cmp::Ordering;

use regex::bytes::Regex;

use super::{
    MAX_DEPTH, MAX_SIZE, Mistake, number::Arithmetic, placement::Pattern, scalar::Scalar,
    types::Type,
};
use crate::query::columns::{Column, Kind, Level, Need};

/// What a regular expression adds to [`Expression::size`], since it may take 1 MiB once it is compiled.
const REGEX_SIZE: usize = 1000;

#[derive(Clone)]
pub struct Expression {
    pub(super) operation: Operation,
    pub(super) operands: Vec<Self>,
    pub(super) result: Type,
    /// The highest level of its columns.
    pub level: Level,
    /// Where it starts in the text.
    pub(super) at: usize,
    /// Its operations and the bytes of its quoted text, with computed columns written out.
    pub size: usize,
    depth: usize,
}

/// Unless a comment says otherwise, its operands are in the order of the SQL.
#[derive(Clone)]
pub enum Operation {
    Constant(Scalar),
    Text(String),
    Column(Box<Column>),
    /// A part that an [`Evaluator`](super::Evaluator) works out once a game.
    PerGame(usize),
    /// From its operand's type to its own.
    Cast,
    And,
    Or,
    Not,
    Compare(Comparison),
    IsNull,
    IsDistinct,
    Between,
    In,
    /// `IN` with only constants, which are in order, and none of which is null.
    InSorted,
    /// Pairs of a condition and a result, and then the result of `ELSE`.
    Case,
    /// `CASE x WHEN`: the same after `x`, with values in place of conditions.
    CaseOf,
    Arithmetic(Arithmetic),
    Negate,
    Concatenate,
    Like,
    Abs,
    /// `least` or `greatest`: how the result compares to the others.
    Extreme(Ordering),
    Coalesce,
    Round,
    Lower,
    Length,
    ListContains,
    Matches(Box<Regex>),
    Has(Box<Pattern>),
    /// A value as a template shows it.
    Show {
        has_decimal_point: bool,
    },
}

/// A bit for each ordering at which it holds: `<=` is `LESS | EQUAL`.
#[derive(Clone, Copy)]
pub struct Comparison(pub u8);

impl Comparison {
    pub const LESS: u8 = 1;
    pub const EQUAL: u8 = 2;
    pub const GREATER: u8 = 4;

    #[inline]
    pub fn holds(self, ordering: Ordering) -> bool {
        self.0 >> (ordering as i8 + 1) & 1 == 1
    }
}

impl Expression {
    pub(super) fn new(operation: Operation, operands: Vec<Self>, result: Type, at: usize) -> Self {
        let (level, size) = match &operation {
            Operation::Column(column) => (column.level, 1),
            Operation::Text(text) => (Level::Tags, 1 + text.len()),
            Operation::Matches(_) => (Level::Tags, REGEX_SIZE),
            _ => (Level::Tags, 1),
        };
        Self {
            level: operands.iter().map(|operand| operand.level).fold(level, Level::max),
            size: size + operands.iter().map(|operand| operand.size).sum::<usize>(),
            depth: 1 + operands.iter().map(|operand| operand.depth).max().unwrap_or(0),
            operation,
            operands,
            result,
            at,
        }
    }

    pub fn column(column: Column) -> Self {
        let result = Type::of(column.kind);
        Self::new(Operation::Column(Box::new(column)), Vec::new(), result, 0)
    }

    pub(super) fn constant(value: Scalar, result: Type, at: usize) -> Self {
        Self::new(Operation::Constant(value), Vec::new(), result, at)
    }

    pub(super) fn text(text: String, at: usize) -> Self {
        Self::new(Operation::Text(text), Vec::new(), Type::Text, at)
    }

    pub(super) fn placed_at(self, at: usize) -> Self {
        Self { at, ..self }
    }

    pub(super) fn negated(self) -> Self {
        let at = self.at;
        Self::new(Operation::Not, vec![self], Type::Boolean, at)
    }

    /// `at` is where a limit is reported.
    pub(super) fn within_limits(self, at: usize) -> Result<Self, Mistake> {
        if self.depth > MAX_DEPTH {
            return Err(Mistake::too_deep(at));
        }
        if self.size > MAX_SIZE { Err(Mistake::too_large(at)) } else { Ok(self) }
    }

    /// The column, if it is no more than one.
    #[inline]
    pub fn as_column(&self) -> Option<&Column> {
        let Operation::Column(column) = &self.operation else { return None };
        Some(column)
    }

    /// Its value if it is a constant, and otherwise null.
    #[inline]
    pub(super) fn as_constant(&self) -> Scalar {
        if let Operation::Constant(value) = self.operation { value } else { Scalar::Null }
    }

    /// Its type as a column of a table.
    pub fn kind(&self) -> Kind {
        self.as_column().map_or(self.result.kind(), |column| column.kind)
    }

    /// Each column that it reads, as often as it does.
    pub fn columns(&self) -> Vec<&Column> {
        self.as_column().into_iter().chain(self.operands.iter().flat_map(Self::columns)).collect()
    }

    pub fn needs(&self) -> impl Iterator<Item = Need> {
        self.columns().into_iter().flat_map(|column| column.needs).copied()
    }

    /// The conditions that must all hold for this one to.
    pub fn conjuncts(&self) -> Vec<&Self> {
        match self.operation {
            Operation::And => self.operands.iter().flat_map(Self::conjuncts).collect(),
            _ => vec![self],
        }
    }

    /// These conditions, joined by `AND`. `None` if there are none.
    pub fn all_of(conditions: impl IntoIterator<Item = Self>) -> Option<Self> {
        Self::joined(Operation::And, conditions.into_iter().collect())
    }

    fn joined(operation: Operation, mut operands: Vec<Self>) -> Option<Self> {
        match operands.len() {
            0 | 1 => operands.pop(),
            _ => Some(Self::new(operation, operands, Type::Boolean, 0)),
        }
    }

    /// A condition made only of parts that are known, which is true wherever this one is `outcome`.
    ///
    /// If only ratings are known, `(white_elo > 2000 AND ply > 9) OR black_elo > 2000` can be true only where
    /// `white_elo > 2000 OR black_elo > 2000`. `None` if the known parts rule nothing out.
    pub fn necessary_for(&self, outcome: bool, is_known: &impl Fn(&Self) -> bool) -> Option<Self> {
        if is_known(self) {
            return Some(if outcome { self.clone() } else { self.clone().negated() });
        }
        let parts = self.operands.iter().map(|operand| operand.necessary_for(outcome, is_known));
        match (&self.operation, outcome) {
            (Operation::Not, _) => self.operands[0].necessary_for(!outcome, is_known),
            (Operation::And, true) | (Operation::Or, false) => Self::all_of(parts.flatten()),
            (Operation::And | Operation::Or, _) => {
                Self::joined(Operation::Or, parts.collect::<Option<_>>()?)
            }
            _ => None,
        }
    }
}
