//! Replays a game with its side lines, and links each note (a comment or a NAG) to its ply.

use fen_core::Color;
use fen_core::variant::Position;

use super::{Node, Replay, bad_move, in_position};
use crate::fault::{ChunkFault, FaultKind, excerpt};
use crate::read::game::{Item, ItemKind, MAX_PLIES, ParsedGame, too_many_plies};
use crate::read::moves::unreadable;

const NONE: u32 = u32::MAX;

/// Which notes belong to which ply, as a linked list for each ply. A ply's notes need not be
/// adjacent items: a comment may follow a side line.
#[derive(Default)]
pub struct Links {
    /// The item indexes of each ply's first and last note, or [`NONE`] if it has no notes.
    ends: Vec<(u32, u32)>,
    /// For each item that is a note, the index of the next note of the same ply.
    next: Vec<u32>,
    /// One entry for each item. For a move it is the index of its ply, and for the `(` of a side
    /// line it is 1 if that line has a fault. All other entries are 0.
    marks: Vec<u32>,
}

impl Links {
    pub(super) fn clear(&mut self) {
        self.ends.clear();
        self.next.clear();
        self.marks.clear();
    }

    /// The ply of the move at index `item`, or `None` if that move was not played.
    pub fn ply_of(&self, item: usize) -> Option<usize> {
        Some(*self.marks.get(item)? as usize).filter(|&ply| ply > 0)
    }

    /// Whether the side line that starts at the item `open` has a fault.
    pub fn is_broken(&self, open: usize) -> bool {
        self.marks[open] > 0
    }

    fn reset(&mut self, items: usize) {
        self.clear();
        self.ends.push((NONE, NONE));
        self.next.resize(items, NONE);
        self.marks.resize(items, 0);
    }

    /// Links the notes without playing anything. The game must have no side lines, and all its
    /// `moves` must have been played.
    pub(super) fn link_main_line(&mut self, items: &[Item], moves: usize) {
        self.reset(items.len());
        self.ends.resize(moves + 1, (NONE, NONE));
        let Self { ends, next, marks } = self;
        let marks = &mut marks[..items.len()];
        let mut ply = 0;
        for (index, item) in items.iter().enumerate() {
            match item.kind {
                ItemKind::Move(_) => {
                    ply += 1;
                    marks[index] = ply as u32;
                }
                ItemKind::Nag(_) | ItemKind::Comment => link(&mut ends[ply], next, index),
                _ => {}
            }
        }
    }

    fn add(&mut self, ply: usize, item: usize) {
        link(&mut self.ends[ply], &mut self.next, item);
    }

    #[inline]
    pub(super) fn only_note_of(&self, ply: usize) -> Option<usize> {
        let &(first, last) = self.ends.get(ply)?;
        (first == last && first != NONE).then_some(first as usize)
    }

    pub(super) fn notes_of(&self, ply: usize) -> impl Iterator<Item = usize> {
        let index_of = |item: u32| (item != NONE).then_some(item as usize);
        let first = self.ends.get(ply).and_then(|&(first, _)| index_of(first));
        std::iter::successors(first, move |&item| index_of(self.next[item]))
    }
}

/// Adds a note to the end of a ply's list.
#[inline(always)]
fn link((first, last): &mut (u32, u32), next: &mut [u32], item: usize) {
    // In an empty list `last` is `NONE`, which is out of range, so `first` is set.
    *next.get_mut(*last as usize).unwrap_or(first) = item as u32;
    *last = item as u32;
}

/// A line that has been opened and not yet closed.
#[derive(Clone, Copy, Default)]
struct Line {
    /// The index of the ply that the line's next move follows.
    at: usize,
    has_moves: bool,
    /// The index of the `(` item that opened the line.
    open: usize,
    variation: u32,
    /// Whether the rest of the line is skipped, because it has a fault or side lines are not
    /// wanted.
    is_skipped: bool,
    /// The move number that the text gives the line's next move.
    number: Option<Item>,
    /// Whether the line has had its one warning about move numbers.
    is_misnumbered: bool,
}

impl Replay {
    /// Plays the movetext's items. A fault in a side line is a warning, and ends that line alone.
    pub(super) fn play_tree(
        &mut self,
        game: &ParsedGame,
        start: Position,
        with_side_lines: bool,
    ) -> Result<(), ChunkFault> {
        self.begin(&start);
        self.links.reset(self.movetext.items.len());
        let mut line = Line::default();
        let mut outer = Vec::new();
        let mut opened = 0;
        for index in 0..self.movetext.items.len() {
            let item = self.movetext.items[index];
            match item.kind {
                ItemKind::Open => {
                    outer.push(line);
                    opened += 1;
                    let is_skipped = line.is_skipped || !with_side_lines;
                    // A side line replaces the move before it, or if there is none, the next move.
                    let parent = self.plies[line.at].parent as usize;
                    let at = if line.has_moves { parent } else { line.at };
                    line =
                        Line { at, open: index, variation: opened, is_skipped, ..Line::default() };
                }
                ItemKind::Close => line = outer.pop().unwrap_or(line),
                _ if line.is_skipped => {}
                ItemKind::Nag(_) | ItemKind::Comment | ItemKind::LineComment => {
                    if line.has_moves || line.variation == 0 {
                        self.links.add(line.at, index);
                    }
                }
                // The lenient reader dropped the moves from here on, after an unclosed comment.
                ItemKind::Move(_)
                    if line.variation == 0
                        && self.plies[line.at].number as usize == self.movetext.moves.len() =>
                {
                    break;
                }
                ItemKind::Move(_) if self.plies.len() > MAX_PLIES => {
                    return Err(too_many_plies(item.span));
                }
                _ => match self.play_item(game, item, &mut line) {
                    Ok(()) => self.links.marks[index] = line.at as u32,
                    Err(fault) if line.variation == 0 => return Err(fault),
                    Err(fault) => {
                        line.is_skipped = true;
                        self.links.marks[line.open] = 1;
                        let message = format!("in a side line: {}", fault.message);
                        let warning = ChunkFault::new(fault.at, FaultKind::BadSideLine, message);
                        self.warnings.push(warning);
                    }
                },
            }
        }
        Ok(())
    }

    /// Plays the item if it is a move, and advances `line`. Fails on an item that makes the line
    /// unplayable.
    #[inline]
    fn play_item(
        &mut self,
        game: &ParsedGame,
        item: Item,
        line: &mut Line,
    ) -> Result<(), ChunkFault> {
        let Node { mut position, number, .. } = self.plies[line.at];
        match item.kind {
            ItemKind::Move(san) => {
                let played = position
                    .play_san(san)
                    .map_err(|error| bad_move(game, item.span, &position, error))?;
                if let Some(number) = line.number.take() {
                    self.check_number(game, number, line);
                }
                let parent = line.at as u32;
                line.at = self.plies.len();
                line.has_moves = true;
                self.plies.push(Node {
                    position,
                    played: Some(played),
                    parent,
                    number: number + 1,
                    variation: line.variation,
                });
                self.links.ends.push((NONE, NONE));
                if line.variation == 0 {
                    self.last = line.at;
                }
                Ok(())
            }
            ItemKind::Number { side: Some(Color::Black), .. }
                if position.board().turn() == Color::White =>
            {
                let message = "the number is Black's, but White is to move";
                Err(ChunkFault::new(item.span.start(), FaultKind::MoveOrder, message))
            }
            ItemKind::Number { .. } => {
                line.number = Some(item);
                Ok(())
            }
            ItemKind::Unreadable => Err(in_position(unreadable(game, item.span), &position)),
            _ => Ok(()),
        }
    }

    /// Warns if the next move of a side line has the number of another move, because the line then
    /// probably belongs elsewhere. The numbers may count from the `FEN` tag's, or as the main line's do.
    fn check_number(&mut self, game: &ParsedGame, number: Item, line: &mut Line) {
        let ItemKind::Number { value, side } = number.kind else { return };
        let number_at = |ply: usize| self.plies[ply].position.board().move_number();
        let by_fen = number_at(line.at);
        let moves_made = by_fen - number_at(0);
        let by_main_line = moves_made + self.movetext.first_number.unwrap_or(1);
        let turn = self.plies[line.at].position.board().turn();
        let fits =
            (value == by_fen || value == by_main_line) && side.is_none_or(|side| side == turn);
        if fits || line.is_misnumbered || self.movetext.is_misnumbered {
            return;
        }
        line.is_misnumbered = true;
        let expected = self.movetext.first_number.map_or(by_fen, |_| by_main_line);
        let mover = if turn == Color::White { "White" } else { "Black" };
        let message = format!(
            "in a side line: {}: this is {mover}'s move {expected}; the number may belong to another move",
            excerpt(&game.text(number.span))
        );
        self.warnings.push(ChunkFault::new(number.span.start(), FaultKind::MoveOrder, message));
    }
}
