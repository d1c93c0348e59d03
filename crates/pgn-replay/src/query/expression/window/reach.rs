//! Works out which positions an engine must search for some expressions to have their values at
//! certain rows.

use super::frames::GameFrames;
use super::{Window, WindowExtent};
use crate::facts::PlyFacts;
use crate::query::columns::Need;
use crate::query::expression::Evaluator;
use crate::query::expression::scalar::Scalar;
use crate::query::expression::tree::{Expression, Operation};
use crate::query::expression::types::Type;

/// Where some expressions read the engine's values, as seen from a row. Each thread needs its own
/// clone.
#[derive(Clone, Default)]
pub struct Reach {
    /// Whether the position after the row's move is read.
    after: bool,
    /// Whether the position before the row's move is read.
    before: bool,
    /// Whether every position of the main line is read, wherever the row is.
    main_line: bool,
    windows: Vec<WindowReach>,
}

#[derive(Clone)]
struct WindowReach {
    /// The window without the parts that need the engine, so that its frames can be found before
    /// the search. It is `None` if the frames themselves need the engine, and so may cover any ply.
    outline: Option<Evaluator>,
    /// What the window's operands read, as seen from each ply that it covers.
    operands: Reach,
}

impl Reach {
    pub fn of<'a>(expressions: impl IntoIterator<Item = &'a Expression>) -> Self {
        let mut reach = Self::default();
        expressions.into_iter().for_each(|expression| reach.add(expression));
        reach
    }

    pub fn is_empty(&self) -> bool {
        !self.after && !self.before && !self.main_line && self.windows.is_empty()
    }

    /// Adds a value that is needed at the row itself.
    pub fn add_need(&mut self, need: Need) {
        self.after |= need == Need::ScoreAfter;
        self.before |= need == Need::ScoreBefore || need == Need::BestMove;
        self.main_line |= need == Need::MainLineScores;
    }

    pub fn add(&mut self, expression: &Expression) {
        match &expression.operation {
            Operation::Column(column) => column.needs.iter().for_each(|&need| self.add_need(need)),
            Operation::Window(window) => self.add_window(window, expression.clone()),
            _ => expression.operands.iter().for_each(|operand| self.add(operand)),
        }
    }

    fn add_window(&mut self, window: &Window, mut call: Expression) {
        let constant = |value, result| Expression::constant(value, result, 0);
        if window.is_shift() {
            // The default is evaluated at the row, and not in its frame.
            self.add(&std::mem::replace(
                &mut call.operands[Window::DEFAULT],
                constant(Scalar::Null, Type::Null),
            ));
        }
        let operands = Self::of(&call.operands);
        if operands.is_empty() {
            return;
        }
        let offset = call.operands.get(Window::OFFSET).filter(|_| window.is_shift());
        let are_frames_known =
            !window.keys(&call.operands).iter().chain(offset).any(Expression::needs_search);
        if window.filter(&call.operands).needs_search() {
            call.operands[window.arguments] = constant(Scalar::Boolean(true), Type::Boolean);
        }
        call.operands[0] = constant(Scalar::Null, Type::Null);
        let outline = are_frames_known.then(|| Evaluator::of_window(call));
        self.windows.push(WindowReach { outline, operands });
    }

    /// Adds to `positions` the index of each ply whose position must be searched for `rows`. They
    /// must all be of one game.
    pub fn list(&mut self, rows: &[PlyFacts], positions: &mut Vec<usize>) {
        for row in rows {
            positions.extend(row.before().filter(|_| self.before).map(PlyFacts::index));
            positions.extend(self.after.then(|| row.index()));
        }
        if let Some(row) = rows.first().filter(|_| self.main_line) {
            positions.push(0);
            positions.extend(row.game.main_line().map(PlyFacts::index));
        }
        if self.windows.is_empty() {
            return;
        }
        // A filter or a partition may depend on whether the row is mirrored.
        let (mirrored, plain): (Vec<_>, Vec<_>) = rows.iter().partition(|row| row.is_mirrored());
        for rows in [mirrored, plain].iter().filter(|rows| !rows.is_empty()) {
            for window in &mut self.windows {
                let covered = window.covered_by(rows);
                window.operands.list(&covered, positions);
            }
        }
    }
}

impl WindowReach {
    /// The plies at which the window evaluates its operands for `rows`. There must be some rows,
    /// and either all or none of them must be mirrored.
    fn covered_by<'a>(&mut self, rows: &[PlyFacts<'a>]) -> Vec<PlyFacts<'a>> {
        let game = rows[0].game;
        let Some(outline) = &mut self.outline else {
            return (1..game.replay.plies.len() as u32).map(|ply| rows[0].at(ply)).collect();
        };
        let (mut context, call) = outline.context(rows[0]);
        let Operation::Window(window) = &call.operation else { unreachable!("it is a window") };
        let rows = if let WindowExtent::Game = window.extent { &[game.at(0)] } else { rows };
        context.row = rows[0];
        let frames = GameFrames::of(window, &call.operands, &mut context);
        let mut plies = frames.covered_by(rows.iter().map(|row| row.index()));
        context.retain_where(window.filter(&call.operands), &mut plies);
        plies.into_iter().map(|ply| rows[0].at(ply)).collect()
    }
}
