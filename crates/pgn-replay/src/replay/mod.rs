//! From a game's text to the position after each of its moves.

pub mod fen_tag;
#[cfg(test)]
mod readers_agree;
mod setup;
mod tree;
mod variant;

use fen_core::{
    Color, Fen, MoveError, Options,
    variant::{Played, Position},
};

use crate::{
    fault::{ChunkFault, FaultKind, Warnings, excerpt},
    read::{
        game::{Detail, Item, ItemKind, MAX_GAME_BYTES, Movetext, ParsedGame, Span, too_much_text},
        pgn::{FastReader, Notation, PieceLetters, Section, lenient, without_number},
    },
};
use setup::Setup;
pub use variant::Variant;

/// How games are read and replayed.
#[derive(Clone, Default)]
pub struct ReplayOptions {
    pub options: Options,
    pub letters: PieceLetters,
    pub detail: Detail,
    /// Without this, all but standard chess and Chess960 is rejected.
    pub plays_variants: bool,
}

/// A position of a game, and the move that led to it.
#[derive(Clone, Copy)]
// With the position first, the compiler copies it straight into the list, and not by way of the stack.
#[repr(C)]
pub struct Node {
    pub position: Position,
    /// `None` for the starting position.
    pub played: Option<Played>,
    /// The index in [`Replay::plies`] of the ply before it. The start is its own parent.
    pub parent: u32,
    /// How many moves lead here.
    pub number: u32,
    /// 0 on the main line.
    pub variation: u32,
}

impl Node {
    /// Whether the move has ended the game and lost it, as it can in Antichess and Racing Kings. No score says
    /// that: mate in 0 means that the mover has won.
    pub fn has_mover_lost(&self) -> bool {
        let position = &self.position;
        position.standard().is_none()
            && position.end().is_some_and(|end| end.winner == Some(position.board().turn()))
    }
}

/// One game, replayed. Its buffers are reused for the next game.
#[derive(Default)]
pub struct Replay {
    /// The start, then every move in the order of the text. After a fault, those before it.
    pub plies: Vec<Node>,
    /// The index in `plies` of the main line's last ply.
    pub last: usize,
    pub movetext: Movetext,
    /// Replaying adds to them, and the caller takes them.
    pub warnings: Warnings,
    pub links: tree::Links,
}

pub struct Replayer<'a> {
    replay_options: &'a ReplayOptions,
    standard: Position,
    /// `None` if English letters do not have their English meaning.
    fast: Option<FastReader<'a>>,
}

impl<'a> Replayer<'a> {
    pub fn new(replay_options: &'a ReplayOptions, fast: FastReader<'a>) -> Self {
        let fast = replay_options.letters.keep_english().then_some(fast);
        Self {
            replay_options,
            standard: fen_core::Position::start(replay_options.options).into(),
            fast,
        }
    }

    pub fn replay(
        &mut self,
        section: &Section,
        game: &ParsedGame,
        replay: &mut Replay,
    ) -> Result<(), ChunkFault> {
        replay.plies.clear();
        if section.span.len() > MAX_GAME_BYTES {
            return Err(too_much_text(section.span.start()));
        }
        let ReplayOptions { ref letters, detail, .. } = *self.replay_options;
        let Setup { start, has_fen } =
            Setup::read(game, &self.standard, self.replay_options, &mut replay.warnings)?;

        // The scan has counted the move numbers as if White moved first.
        if start.board().turn() == Color::White
            && self.fast.as_mut().is_some_and(|fast| fast.read(section, &mut replay.movetext))
            && replay.play_if_sound(game, start)
        {
            return Ok(());
        }

        // A well-formed game with a bad move is read again here, so that messages have one source.
        let with_notes = detail.notes || detail.side_lines;
        let notation = Notation { letters, is_variant: start.standard().is_none() };
        let context =
            lenient::Context { notation, with_notes, first_mover: start.board().turn(), has_fen };
        let read = lenient::read(game, context, &mut replay.movetext, &mut replay.warnings);
        if with_notes {
            replay.play_tree(game, start, detail.side_lines)?;
        } else if let Err(error) = replay.play_main_line(start) {
            let word = replay.movetext.items[replay.last].span;
            return Err(bad_move(game, word, &replay.plies[replay.last].position, error));
        }
        read.map_err(|fault| match fault.kind {
            FaultKind::UnreadableToken => in_position(fault, &replay.plies[replay.last].position),
            _ => fault,
        })
    }
}

impl Replay {
    fn begin(&mut self, start: Position) {
        self.plies.clear();
        self.plies.push(Node { position: start, played: None, parent: 0, number: 0, variation: 0 });
        self.last = 0;
        self.links.clear();
    }

    /// Plays what the fast reader has read. Returns `false`, and adds no warning, if it has any fault.
    fn play_if_sound(&mut self, game: &ParsedGame, start: Position) -> bool {
        if self.movetext.has_side_lines {
            let earlier = std::mem::take(&mut self.warnings);
            let is_legal = self.play_tree(game, start, true).is_ok();
            let found = std::mem::replace(&mut self.warnings, earlier);
            return is_legal && found.into_faults().next().is_none();
        }
        let is_legal = self.play_main_line(start).is_ok();
        if is_legal && !self.movetext.items.is_empty() {
            self.links.link_main_line(&self.movetext.items);
        }
        is_legal
    }

    fn play_main_line(&mut self, mut position: Position) -> Result<(), MoveError> {
        self.begin(position);
        let plies = &mut self.plies;
        plies.reserve(self.movetext.moves.len());
        let played = position.play_all(
            self.movetext.moves.iter().copied(),
            #[inline(always)]
            |position, played| {
                // Knowing that the list can't grow, the compiler builds the ply in its place.
                assert!(plies.len() != plies.capacity());
                let number = plies.len() as u32;
                plies.push(Node {
                    position: *position,
                    played: Some(played),
                    parent: number - 1,
                    number,
                    variation: 0,
                });
            },
        );
        self.last = self.plies.len() - 1;
        played
    }

    /// Removes the last move that was read, if there is one.
    pub fn take_back(&mut self) {
        if let [_, .., last] = self.plies[..] {
            self.plies.pop();
            self.last = if last.variation == 0 { last.parent as usize } else { self.last };
        }
    }

    /// The last ply of the main line.
    pub fn end(&self) -> &Node {
        &self.plies[self.last]
    }

    /// The number of the move that is played from `before`. In a `FEN` tag, move number 1 is often
    /// a placeholder, so then the movetext's own numbers are used.
    pub fn move_number(&self, before: &Fen) -> u32 {
        match (self.plies[0].position.board().move_number(), self.movetext.first_number) {
            (1, Some(first)) => before.move_number() - 1 + first,
            _ => before.move_number(),
        }
    }

    /// The moves of the main line.
    pub fn main_line(&self) -> impl Iterator<Item = &Node> + Clone {
        self.plies.iter().skip(1).filter(|ply| ply.variation == 0)
    }

    /// The comments and NAGs that follow a ply, if notes were asked for.
    pub fn notes(&self, ply: usize) -> impl Iterator<Item = Item> {
        self.links.notes_of(ply).map(|item| self.movetext.items[item])
    }

    /// The ply's comment, if it has one in braces and no other note.
    #[inline]
    pub fn only_comment(&self, ply: usize) -> Option<Span> {
        let item = self.movetext.items.get(self.links.only_note_of(ply)?)?;
        matches!(item.kind, ItemKind::Comment).then_some(item.span)
    }

    pub fn comments(&self, ply: usize) -> impl Iterator<Item = Span> {
        let is_comment =
            |item: &Item| matches!(item.kind, ItemKind::Comment | ItemKind::LineComment);
        self.notes(ply).filter(is_comment).map(|item| item.span)
    }
}

fn bad_move(game: &ParsedGame, word: Span, before: &Position, error: MoveError) -> ChunkFault {
    let cause = if matches!(error, MoveError::Ambiguous(..)) {
        FaultKind::AmbiguousMove
    } else {
        FaultKind::IllegalMove
    };
    let message = format!("{}: {error}", excerpt(without_number(&game.text(word))));
    in_position(ChunkFault::new(word.start(), cause, message), before)
}

/// Adds the move number to the front of a message about a move, and the FEN to its end.
fn in_position(fault: ChunkFault, before: &Position) -> ChunkFault {
    let dots = if before.board().turn() == Color::White { "." } else { "..." };
    let message =
        format!("{}{dots} {} (FEN {before})", before.board().move_number(), fault.message);
    ChunkFault { message, ..fault }
}
