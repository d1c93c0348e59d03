//! Plays the moves of a game, to get the position after each one.
//!
//! A [`Replayer`] takes a [`ParsedGame`], whatever format it was read from. It finds the starting
//! position in the tags (`setup.rs`, `fen_tag.rs`, `variant.rs`), has the moves parsed, and plays
//! them with `fen-core`. The result is a [`Replay`]: a list of [`Node`]s, each a position and the
//! move that led to it. `tree.rs` plays side lines, and links each comment and NAG to its move. To
//! add a variant that `fen-core` plays, give it a name and its tag spellings in `variant.rs`.

pub mod fen_tag;
mod lone_letter;
pub mod path;
#[cfg(test)]
mod readers_agree;
#[cfg(test)]
mod real_games;
mod setup;
mod tree;
mod variant;

use fen_core::variant::{Played, Position};
use fen_core::{Color, Fen, MoveError, Options};

use crate::buffer::push_reserved;
use crate::fault::{ChunkFault, FaultKind, Warnings, excerpt};
use crate::read::chunk::Chunk;
use crate::read::game::{
    Detail, Ending, Item, ItemKind, MAX_GAME_BYTES, Movetext, ParsedGame, Span, too_much_text,
};
use crate::read::moves::{Start, without_number};
use crate::read::{ChunkParser, Entry, MoveReader, ParsedChunk, ReadOptions};
use setup::Setup;
pub use variant::Variant;

/// The rules that games are replayed by.
#[derive(Clone, Copy, Default)]
pub struct ReplayOptions {
    pub options: Options,
    /// Without this, every game but standard chess and Chess960 is rejected.
    pub plays_variants: bool,
    /// Whether only the starting position of each game is wanted.
    pub starts_only: bool,
}

/// A position of a game, and the move that led to it.
#[derive(Clone, Copy)]
// `repr(C)` keeps the position first. The compiler then copies it straight into the list, rather
// than by way of the stack. With the alignment, no part of that copy straddles two cache lines.
#[repr(C, align(32))]
pub struct Node {
    pub position: Position,
    /// `None` for the starting position.
    pub played: Option<Played>,
    /// The index in [`Replay::plies`] of the previous ply. The starting position is its own parent.
    pub parent: u32,
    /// The ply number, which is how many moves lead here from the starting position.
    pub number: u32,
    /// The number of the side line that the move is in, or 0 on the main line.
    pub variation: u32,
}

impl Node {
    /// Whether the move lost the game at once for its own player, as it can in Antichess and Racing
    /// Kings. No score can express this, because mate in 0 means that the mover has won.
    pub fn has_mover_lost(&self) -> bool {
        let position = &self.position;
        position.standard().is_none()
            && position.end().is_some_and(|end| end.winner == Some(position.board().turn()))
    }
}

/// One game, replayed. Its buffers are reused for the next game.
#[derive(Default)]
pub struct Replay {
    /// The starting position, then every move in the order of the text. If the game has a fault,
    /// the list ends before it.
    pub plies: Vec<Node>,
    /// The index in `plies` of the main line's last ply.
    pub last: usize,
    pub movetext: Movetext,
    /// The game's warnings. Replaying adds to them, and the caller takes them out afterwards.
    pub warnings: Warnings,
    pub links: tree::Links,
    /// Whether the fast reader read the game. This is for tests, which can't tell otherwise,
    /// because both readers give the same results.
    is_from_fast_reader: bool,
}

/// Replays the games of one chunk.
pub struct Replayer<'a> {
    options: ReplayOptions,
    /// The standard starting position, which is set up only once.
    standard: Position,
    moves: MoveReader<'a>,
}

impl<'a> Replayer<'a> {
    pub fn new(options: ReplayOptions, moves: MoveReader<'a>) -> Self {
        Self { options, standard: fen_core::Position::start(options.options).into(), moves }
    }

    /// Replays `game` into `replay`. On a fault, `replay` holds the moves that came before it.
    pub fn replay(&mut self, game: &ParsedGame, replay: &mut Replay) -> Result<(), ChunkFault> {
        let mut played = self.play(game, replay);
        // The moves of PGN are still played, for the result after them. A fault at the first move
        // counts, since it casts doubt on the position, but a later one is only a warning.
        if self.options.starts_only && replay.plies.len() > 1 {
            replay.plies.truncate(1);
            replay.last = 0;
            replay.warnings.extend(played.err());
            played = Ok(());
        }
        let mut warn =
            |kind, message| replay.warnings.push(ChunkFault::new(game.span.end(), kind, message));
        match game.ending {
            Ending::Closed | Ending::Open => {}
            Ending::InHeader => warn(
                FaultKind::BadSetup,
                "this game has tags and no moves; if a tag is repeated here, it has started another game",
            ),
            Ending::AtEndOfInput => warn(
                FaultKind::Truncated,
                "the file ends with no result and no line break; it may be truncated",
            ),
            Ending::BrokenOff { in_word } => {
                // The last move can't be trusted: `O-O` may be what is left of `O-O-O`.
                if in_word && played.is_ok() {
                    replay.take_back();
                }
                let message = "the game is truncated: the input breaks off in it";
                return Err(ChunkFault::new(game.span.start(), FaultKind::Truncated, message));
            }
        }
        played
    }

    /// Replays a game again with only these of its items. The game must have had no fault.
    pub fn replay_items(
        &self,
        game: &ParsedGame,
        items: Vec<Item>,
        replay: &mut Replay,
    ) -> Result<(), ChunkFault> {
        replay.movetext.items = items;
        // The same warnings would be found a second time.
        let warnings = std::mem::take(&mut replay.warnings);
        let played =
            replay.play_tree(game, replay.plies[0].position, self.moves.options.detail.side_lines);
        replay.warnings = warnings;
        played
    }

    fn play(&mut self, game: &ParsedGame, replay: &mut Replay) -> Result<(), ChunkFault> {
        replay.plies.clear();
        replay.is_from_fast_reader = false;
        if game.span.len() > MAX_GAME_BYTES {
            return Err(too_much_text(game.span.start()));
        }
        let Setup { start: position, has_fen } =
            Setup::read(game, &self.standard, &self.options, &mut replay.warnings)?;
        if self.options.starts_only && game.row.is_some() {
            replay.begin(&position);
            replay.movetext.clear();
            return Ok(());
        }
        let is_variant = position.standard().is_none();
        let start = Start { mover: position.board().turn(), is_variant, has_fen };
        if self.moves.read_fast(game, start, &mut replay.movetext)
            && replay.play_if_sound(game, &position)
        {
            replay.is_from_fast_reader = true;
            return Ok(());
        }

        // The lenient reader takes every other game. That includes a game in which the fast path
        // found a bad move, so that all messages come from one reader.
        let read =
            self.moves.read_leniently(game, start, &mut replay.movetext, &mut replay.warnings);
        let detail = self.moves.options.detail;
        if detail.side_lines {
            replay.refuse_lone_letters_in_side_lines(game, position);
        }
        // A misread letter is reported before an illegal move, which it may have caused.
        if detail.notes || detail.side_lines {
            let played = replay.play_tree(game, position, detail.side_lines);
            replay.check_lone_letters(game, |replay, item| replay.links.ply_of(item))?;
            played?;
        } else {
            let played = replay.play_main_line(&position);
            // Here the items are only the moves of the main line.
            replay.check_lone_letters(game, |replay, item| {
                (item < replay.last).then_some(item + 1)
            })?;
            if let Err(error) = played {
                let word = replay.movetext.items[replay.last].span;
                return Err(bad_move(game, word, &replay.end().position, error));
            }
        }
        read.map_err(|fault| match fault.kind {
            FaultKind::UnreadableToken => in_position(fault, &replay.end().position),
            _ => fault,
        })
    }
}

/// Replays each game of a short text of PGN, such as a list of openings, and gives it to `take`.
pub fn each_game(
    text: &[u8],
    options: ReplayOptions,
    detail: Detail,
    mut take: impl FnMut(&ParsedGame, &Replay),
) -> Result<(), ChunkFault> {
    let mut chunk = Chunk::default();
    chunk.text.extend(text);
    let read_options = ReadOptions { detail, ..Default::default() };
    let mut parser = ChunkParser::default();
    let ParsedChunk { entries, moves, .. } = parser.parse(&chunk, &read_options);
    let mut replayer = Replayer::new(options, moves);
    let mut replay = Replay::default();
    for game in entries.iter().filter_map(Entry::game) {
        replayer.replay(game, &mut replay)?;
        take(game, &replay);
    }
    Ok(())
}

impl Replay {
    fn begin(&mut self, start: &Position) {
        self.plies.clear();
        self.plies.push(Node {
            position: *start,
            played: None,
            parent: 0,
            number: 0,
            variation: 0,
        });
        self.last = 0;
        self.links.clear();
    }

    /// Plays the moves that the fast reader parsed. If the game has any fault, this returns `false`
    /// and adds no warning, so that the lenient reader can start afresh.
    fn play_if_sound(&mut self, game: &ParsedGame, start: &Position) -> bool {
        if self.movetext.lists_side_lines {
            let earlier = std::mem::take(&mut self.warnings);
            let is_legal = self.play_tree(game, *start, true).is_ok();
            let found = std::mem::replace(&mut self.warnings, earlier);
            return is_legal && found.into_faults().next().is_none();
        }
        let is_legal = self.play_main_line(start).is_ok();
        if is_legal && !self.movetext.items.is_empty() {
            self.links.link_main_line(&self.movetext.items, self.last);
        }
        is_legal
    }

    fn play_main_line(&mut self, start: &Position) -> Result<(), MoveError> {
        let played = self.play_first(self.movetext.moves.len(), start);
        // `play_line` looks for a mate only after its last move, and the move that failed may follow
        // one.
        if played.is_err() && self.end().position.is_check() {
            self.play_first(self.last, start)?;
        }
        played
    }

    /// Plays the first `count` moves of the main line.
    fn play_first(&mut self, count: usize, start: &Position) -> Result<(), MoveError> {
        self.begin(start);
        let plies = &mut self.plies;
        plies.reserve(count);
        // The moves are played on a node's position, since that is aligned.
        let mut current = plies[0];
        let played = current.position.play_line(
            &self.movetext.moves[..count],
            #[inline(always)]
            move |position, played| {
                let number = plies.len() as u32;
                push_reserved(
                    plies,
                    Node {
                        position: *position,
                        played: Some(played),
                        parent: number - 1,
                        number,
                        variation: 0,
                    },
                );
            },
        );
        self.last = self.plies.len() - 1;
        played
    }

    /// Removes the last move that was read, if there is one.
    fn take_back(&mut self) {
        if self.plies.len() > 1
            && let Some(last) = self.plies.pop()
            && last.variation == 0
        {
            self.last = last.parent as usize;
        }
    }

    /// The last ply of the main line.
    pub fn end(&self) -> &Node {
        &self.plies[self.last]
    }

    /// Whether any move of a side line has been played.
    #[inline]
    pub fn has_side_lines(&self) -> bool {
        self.plies.len() != self.end().number as usize + 1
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

    /// The comments and NAGs that follow a ply, if all notes were asked for.
    pub fn notes(&self, ply: usize) -> impl Iterator<Item = Item> {
        self.links.notes_of(ply).map(|item| self.movetext.items[item])
    }

    /// The ply's comment, if it is in braces and is known to be its only one.
    #[inline]
    pub fn only_comment(&self, ply: usize) -> Option<Span> {
        self.listed_comment(ply).or_else(|| {
            let item = self.movetext.items.get(self.links.only_note_of(ply)?)?;
            matches!(item.kind, ItemKind::Comment).then_some(item.span)
        })
    }

    pub fn comments(&self, ply: usize) -> impl Iterator<Item = Span> {
        let is_comment =
            |item: &Item| matches!(item.kind, ItemKind::Comment | ItemKind::LineComment);
        let in_items = self.notes(ply).filter(is_comment).map(|item| item.span);
        self.listed_comment(ply).into_iter().chain(in_items)
    }

    #[inline]
    fn listed_comment(&self, ply: usize) -> Option<Span> {
        self.movetext.comments.get(ply).copied().filter(|comment| comment.start() > 0)
    }
}

fn bad_move(game: &ParsedGame, word: Span, before: &Position, error: MoveError) -> ChunkFault {
    let cause = match error {
        MoveError::Ambiguous(..) => FaultKind::AmbiguousMove,
        _ => FaultKind::IllegalMove,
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
