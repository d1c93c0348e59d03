//! Writes a book as PGN: one game for each starting position, with every line as a variation.

use std::cmp::Reverse;

use fen_core::variant::Position;
use fen_core::{CastlingNotation, EnPassantMode};

use super::tree::{BranchId, MoveTree};
use crate::buffer::Buffer;
use crate::error::with_commas;
use crate::export::{TokenWriter, values_at, write_tag};
use crate::facts::notes::{self, Note};
use crate::read::game::{MAX_GAME_BYTES, MAX_PLIES};
use crate::write::{BATCH_BYTES, SummaryPiece, SummaryPieces};

/// The seven tags that the standard requires, with the values that stand for none.
const ROSTER: [(&str, &str); 7] = [
    ("Event", "?"),
    ("Site", "?"),
    ("Date", "????.??.??"),
    ("Round", "?"),
    ("White", "?"),
    ("Black", "?"),
    ("Result", "*"),
];

pub fn games(mut tree: MoveTree, min_games: u64) -> SummaryPieces {
    // The sort is stable, so the notes of a branch stay in input order.
    tree.notes.sort_by_key(|(branch, _)| *branch);
    let mut roots = std::mem::take(&mut tree.roots);
    roots.retain(|(root, _)| tree.branches[*root as usize].games >= min_games);
    let mut roots = roots.into_iter().zip(1_u64..);
    Box::new(std::iter::from_fn(move || {
        let mut out = Buffer::default();
        let mut rows = 0;
        let mut over_limit = Vec::new();
        while out.len() < BATCH_BYTES
            && let Some(((root, start), number)) = roots.next()
        {
            let first_byte = out.len();
            write_tags(&start, &mut out);
            let writer = TreeWriter {
                tree: &tree,
                min_games,
                tokens: TokenWriter::new(&mut out, false),
                plies: 0,
            };
            let plies = writer.write_game(root, start);
            rows += plies;
            if plies > MAX_PLIES || out.len() - first_byte > MAX_GAME_BYTES {
                over_limit.push(format!(
                    "game {number} has {} plies, and is too large for pgn-replay to read again; \
                     --plies and --min-games make it smaller",
                    with_commas(plies as u64)
                ));
            }
        }
        (!out.is_empty()).then(|| Ok(SummaryPiece { over_limit, ..SummaryPiece::new(out, rows) }))
    }))
}

fn write_tags(start: &Position, out: &mut Buffer) {
    for (name, value) in ROSTER {
        write_tag(name, value, out);
    }
    let is_chess960 = start.board().is_chess960();
    if start.standard().is_none() {
        write_tag("Variant", &start.variant().to_string(), out);
    } else if is_chess960 {
        write_tag("Variant", "Chess960", out);
    }
    // Outside standard chess, only the rooks' files can show that castling is that of Chess960.
    let castling = if is_chess960 && start.standard().is_none() {
        CastlingNotation::Shredder
    } else {
        CastlingNotation::XFen
    };
    let fen = start.with_style(EnPassantMode::Legal, castling).to_string();
    if is_chess960 || fen != Position::start(start.variant(), Default::default()).to_string() {
        write_tag("SetUp", "1", out);
        write_tag("FEN", &fen, out);
    }
    out.push(b'\n');
}

struct TreeWriter<'a> {
    tree: &'a MoveTree,
    min_games: u64,
    tokens: TokenWriter<'a>,
    /// How many moves have been written.
    plies: usize,
}

/// What is still to be written. A stack of these takes the place of recursion, which a deep tree
/// could overflow.
enum TreeStep {
    /// The moves that follow a branch, which has led to this position.
    Continue(BranchId, Position),
    /// A side line that starts with a branch, which is played in this position.
    Open(BranchId, Position),
    Close,
}

impl TreeWriter<'_> {
    /// Returns how many plies the game has.
    fn write_game(mut self, root: BranchId, start: Position) -> usize {
        self.write_comments(root);
        let mut steps = vec![TreeStep::Continue(root, start)];
        while let Some(step) = steps.pop() {
            match step {
                TreeStep::Continue(parent, position) => {
                    let children = self.children(parent);
                    let Some((&first, others)) = children.split_first() else { continue };
                    steps.push(self.write_move(first, position));
                    for &other in others.iter().rev() {
                        steps.extend([TreeStep::Close, TreeStep::Open(other, position)]);
                    }
                }
                TreeStep::Open(branch, position) => {
                    self.tokens.write_bracket(b"(");
                    for note in values_at(&self.tree.notes, branch as usize) {
                        if let Note::Intro(text) = note {
                            self.tokens.write_comment(text);
                        }
                    }
                    steps.push(self.write_move(branch, position));
                }
                TreeStep::Close => self.tokens.write_bracket(b")"),
            }
        }
        self.tokens.finish();
        self.plies
    }

    /// The moves after a branch, the most played first. Of equals, the one that came first leads.
    fn children(&self, parent: BranchId) -> Vec<BranchId> {
        let games = |id: BranchId| self.tree.branches[id as usize].games;
        let mut children: Vec<_> =
            self.tree.children(parent).filter(|&id| games(id) >= self.min_games).collect();
        children.sort_unstable_by_key(|&id| (Reverse(games(id)), id));
        children
    }

    /// Writes a move and its notes, and returns the step that goes on from it.
    fn write_move(&mut self, branch: BranchId, mut position: Position) -> TreeStep {
        let before = *position.board();
        let played = position.play(self.tree.branches[branch as usize].played);
        self.tokens.write_move(
            before.move_number(),
            before.turn(),
            played.expect("a game has played it").san,
        );
        self.plies += 1;
        for note in values_at(&self.tree.notes, branch as usize) {
            if let Note::Nag(nag) = note {
                self.tokens.write_nag(*nag);
            }
        }
        self.write_comments(branch);
        TreeStep::Continue(branch, position)
    }

    fn write_comments(&mut self, branch: BranchId) {
        for note in values_at(&self.tree.notes, branch as usize) {
            if let Note::Comment(text) = note {
                self.tokens.write_comment(text);
            }
        }
        self.write_intro_of_next(branch);
    }

    /// If a move that started a side line now continues a line, no bracket comes before it. The
    /// comments that introduced it then go with the move before, as any reader would take them.
    fn write_intro_of_next(&mut self, parent: BranchId) {
        let Some(&next) = self.children(parent).first() else { return };
        for note in values_at(&self.tree.notes, next as usize) {
            let Note::Intro(text) = note else { continue };
            let text = notes::as_prose(text);
            if !self.tree.has_note(parent, &Note::Comment(text.as_str().into())) {
                self.tokens.write_comment(&text);
            }
        }
    }
}
