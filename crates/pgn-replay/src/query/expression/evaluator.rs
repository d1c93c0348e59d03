//! Prepares an expression so that it can be evaluated quickly for row after row.

use std::cmp::Ordering;

use super::evaluate::RowContext;
use super::material_cache::MaterialCache;
use super::scalar::Scalar;
use super::tree::{Expression, Operation};
use crate::buffer::Buffer;
use crate::facts::{GameFacts, PlyFacts};
use crate::query::columns::{Level, Value};

/// An expression together with its scratch space and caches. Evaluating changes those, so each
/// thread needs its own clone.
#[derive(Clone)]
pub struct Evaluator {
    root: Expression,
    /// The largest subexpressions that have the same value in every row of a game.
    per_game: Vec<Expression>,
    /// The values of `per_game` in the current game.
    game_values: Vec<Scalar>,
    /// The number of the current game.
    game: Option<u64>,
    /// Holds every text value. The literals come first, up to `literals_end`. The current game's
    /// text follows, up to `game_end`, and the current row's text comes last.
    buffer: Buffer,
    literals_end: usize,
    game_end: usize,
    material_cache: Option<MaterialCache>,
}

impl Evaluator {
    pub fn new(mut root: Expression) -> Self {
        let mut buffer = Buffer::default();
        let mut per_game = Vec::new();
        let material_cache = MaterialCache::of(&root);
        store_literals(&mut root, &mut buffer);
        if root.level == Level::Ply {
            take_game_parts(&mut root, &mut per_game);
        }
        let end = buffer.len();
        Self {
            root,
            per_game,
            game_values: Vec::new(),
            game: None,
            buffer,
            literals_end: end,
            game_end: end,
            material_cache,
        }
    }

    /// Discards the values of the current game. Call this before evaluating a row from another run,
    /// because game numbers start again in each run.
    pub fn forget_game(&mut self) {
        self.game = None;
    }

    /// The value of the expression at `row`. The expression must not be of a list type: only a
    /// plain column gives a list, and that is read without an evaluator.
    #[inline(never)]
    pub fn value(&mut self, row: PlyFacts) -> Value<'_> {
        self.scalar(row).as_value(self.root.result, &self.buffer)
    }

    /// The same as [`Self::value`], but text is copied so that it outlives the next evaluation.
    pub fn owned_value(&mut self, row: PlyFacts) -> Value<'static> {
        match self.scalar(row) {
            Scalar::Text(start, end) => {
                String::from_utf8_lossy(&self.buffer[start..end]).into_owned().into()
            }
            scalar => scalar.as_value(self.root.result, &[]),
        }
    }

    /// Whether the condition is true at `row`. As in SQL's `WHERE`, null counts as false.
    #[inline(always)]
    pub fn holds(&mut self, row: PlyFacts) -> bool {
        self.enter_game_of(row);
        let known = self.material_cache.as_ref().and_then(|cache| cache.known_outcome(row));
        let outcome = known.unwrap_or_else(|| {
            let (mut context, root) = self.context(row);
            context.test(root) == Some(true)
        });
        if let Some(cache) = &mut self.material_cache {
            cache.remember(row, outcome);
        }
        outcome
    }

    /// Keeps the rows of a game at which the condition holds.
    #[inline(never)]
    pub fn retain(&mut self, game: &GameFacts, rows: &mut Vec<u32>) {
        // Unlike `Vec::retain`, this has no branch on the outcome, which is often hard to predict.
        let mut kept = 0;
        for index in 0..rows.len() {
            rows[kept] = rows[index];
            kept += usize::from(self.holds(game.row(rows[index])));
        }
        rows.truncate(kept);
    }

    fn scalar(&mut self, row: PlyFacts) -> Scalar {
        self.enter_game_of(row);
        let (mut context, root) = self.context(row);
        context.evaluate(root)
    }

    #[inline(always)]
    fn context<'a>(&'a mut self, row: PlyFacts<'a>) -> (RowContext<'a>, &'a Expression) {
        self.buffer.truncate(self.game_end);
        (RowContext { row, buffer: &mut self.buffer, game_values: &self.game_values }, &self.root)
    }

    #[inline(always)]
    fn enter_game_of(&mut self, row: PlyFacts) {
        if self.game != Some(row.game.number) {
            self.enter_game(row);
        }
    }

    #[inline(never)]
    fn enter_game(&mut self, row: PlyFacts) {
        self.buffer.truncate(self.literals_end);
        let mut context = RowContext { row, buffer: &mut self.buffer, game_values: &[] };
        if let Some(cache) = &mut self.material_cache {
            cache.clear();
        }
        self.game_values.clear();
        self.game_values.extend(self.per_game.iter().map(|part| context.evaluate(part)));
        self.game = Some(row.game.number);
        self.game_end = self.buffer.len();
    }
}

/// Moves text literals into the buffer. Also sorts each `IN` list that has only constants and no
/// null, so that it can be searched by bisection.
fn store_literals(expression: &mut Expression, buffer: &mut Buffer) {
    for operand in &mut expression.operands {
        store_literals(operand, buffer);
    }
    match &expression.operation {
        Operation::Text(text) => {
            let start = buffer.len();
            buffer.extend(text.as_bytes());
            expression.operation = Operation::Constant(Scalar::Text(start, buffer.len()));
        }
        Operation::In
            if expression.operands[1..].iter().all(|item| !item.as_constant().is_null()) =>
        {
            expression.operands[1..].sort_by(|one, other| {
                one.as_constant().compare(other.as_constant(), buffer).unwrap_or(Ordering::Equal)
            });
            expression.operation = Operation::InSorted;
        }
        _ => {}
    }
}

/// Moves the subexpressions that do not depend on the ply into `per_game`, and leaves an
/// [`Operation::PerGame`] in place of each. Constants and lists stay where they are.
fn take_game_parts(expression: &mut Expression, per_game: &mut Vec<Expression>) {
    for operand in &mut expression.operands {
        if operand.level == Level::Ply {
            take_game_parts(operand, per_game);
        } else if !matches!(operand.operation, Operation::Constant(_))
            && operand.result.item().is_none()
        {
            let stand_in =
                Expression::new(Operation::PerGame(per_game.len()), Vec::new(), operand.result, 0);
            per_game.push(std::mem::replace(operand, stand_in));
        }
    }
}
