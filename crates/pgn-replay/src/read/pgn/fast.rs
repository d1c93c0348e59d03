//! The fast reader, which parses the moves of well-formed games with pgn-reader.
//!
//! pgn-reader silently skips what it does not know. So its result is accepted only if it has as
//! many moves as the scan found words, and those moves account for every byte of the words.

use std::ops::ControlFlow;

use fen_core::variant::San;
use fen_core::{Role, Square, Wing};
use pgn_reader::shakmaty::san::San as ShakmatySan;
use pgn_reader::shakmaty::{self, CastlingSide};
use pgn_reader::{Reader, SanPlus, Visitor};

use super::MoveWords;
use crate::read::game::{ItemKind, Movetext, Scanned};

pub struct FastReader<'a> {
    move_words: &'a MoveWords,
    /// A reader, and the offset in the move words of the game that it will read next. It is reused
    /// as long as games are read in order.
    reader: Option<(Reader<&'a [u8]>, usize)>,
}

impl<'a> FastReader<'a> {
    pub fn new(move_words: &'a MoveWords) -> Self {
        Self { move_words, reader: None }
    }

    /// Fills `movetext`, or returns `false` if the game needs the lenient reader.
    pub fn read(&mut self, scanned: &Scanned, movetext: &mut Movetext) -> bool {
        movetext.clear();
        if scanned.moves > 0 && !self.parse(scanned, &mut movetext.moves) {
            return false;
        }
        movetext.first_number = Some(scanned.plies_before as u32 / 2 + 1);
        movetext.outcome = scanned.outcome;
        movetext.items.extend_from_slice(&self.move_words.items[scanned.items.range()]);
        movetext.has_side_lines = scanned.has_side_lines;
        if scanned.has_side_lines {
            assign_moves(movetext);
        }
        true
    }

    #[inline(never)]
    fn parse(&mut self, scanned: &Scanned, moves: &mut Vec<San>) -> bool {
        let words = self.move_words.words();
        let start = scanned.words.start();
        if self.reader.as_ref().is_some_and(|(_, next)| *next != start) {
            self.reader = None;
        }
        let (reader, next) =
            self.reader.get_or_insert_with(|| (Reader::new(&words[start..]), start));
        let bytes = reader.read_game(&mut Collector(moves));
        // `P@e4` is a byte longer than `@e4`, and pgn-reader does not say which it has read.
        let pawn_letters =
            || memchr::memmem::find_iter(&words[scanned.words.range()], b"P@").count();
        let covers_all_bytes = matches!(bytes, Ok(Some(Some(bytes)))
            if bytes == scanned.words.len() || bytes + pawn_letters() == scanned.words.len());
        if !covers_all_bytes || moves.len() != scanned.moves {
            self.reader = None;
            return false;
        }
        // A second line feed follows each game's words.
        *next = scanned.words.end() + 1;
        true
    }
}

/// Copies each parsed move into its item, and leaves only the moves of the main line in `moves`.
fn assign_moves(Movetext { moves, items, .. }: &mut Movetext) {
    let mut assigned = 0;
    let mut kept = 0;
    let mut depth = 0;
    for item in items {
        match &mut item.kind {
            ItemKind::Move(san) => {
                *san = moves[assigned];
                moves[kept] = *san;
                assigned += 1;
                kept += usize::from(depth == 0);
            }
            kind => {
                depth += i32::from(matches!(kind, ItemKind::Open))
                    - i32::from(matches!(kind, ItemKind::Close))
            }
        }
    }
    moves.truncate(kept);
}

/// Collects the moves, and counts the bytes that they take with a space after each.
struct Collector<'a>(&'a mut Vec<San>);

impl Visitor for Collector<'_> {
    type Tags = ();
    type Movetext = usize;
    type Output = Option<usize>;

    fn begin_tags(&mut self) -> ControlFlow<Self::Output> {
        ControlFlow::Continue(())
    }

    fn begin_movetext(&mut self, (): ()) -> ControlFlow<Self::Output, usize> {
        ControlFlow::Continue(0)
    }

    #[inline(always)]
    fn san(&mut self, bytes: &mut usize, san_plus: SanPlus) -> ControlFlow<Self::Output> {
        *bytes += usize::from(san_plus.suffix.is_some()) + 1;
        // Fast path for nine moves in ten, which name no origin and do not promote.
        if let ShakmatySan::Normal { role, file: None, rank: None, capture, to, promotion: None } =
            san_plus.san
            && let is_piece = role != shakmaty::Role::Pawn
            && (is_piece | !capture)
            && let Some(to) = square_of(to)
        {
            self.0.push(fen_core::San::new(role_of(role), to).with_capture(capture).into());
            *bytes += usize::from(is_piece) + usize::from(capture) + 2;
            return ControlFlow::Continue(());
        }
        let Some((san, len)) = convert(san_plus.san) else { return ControlFlow::Break(None) };
        self.0.push(san);
        *bytes += len;
        ControlFlow::Continue(())
    }

    fn end_game(&mut self, bytes: usize) -> Option<usize> {
        Some(bytes)
    }
}

/// Converts a move to `fen-core`'s type, with the length of its shortest spelling.
#[inline(never)]
fn convert(san: ShakmatySan) -> Option<(San, usize)> {
    let castle = |wing| fen_core::San::castle(wing).into();
    match san {
        // Bare coordinates (`g1f3`) arrive as a pawn move with a rank. They are left to the lenient
        // reader, as is a pawn capture with no file (`xd5`).
        ShakmatySan::Normal { role: shakmaty::Role::Pawn, file, rank, capture, .. }
            if rank.is_some() || (capture && file.is_none()) =>
        {
            None
        }
        ShakmatySan::Normal { role, file, rank, capture, to, promotion } => {
            let san = fen_core::San::new(role_of(role), square_of(to)?).with_capture(capture);
            let san = san.with_origin(file.map(|file| file as u8), rank.map(|rank| rank as u8));
            let letters = [role != shakmaty::Role::Pawn, file.is_some(), rank.is_some(), capture];
            let len = 2
                + letters.map(usize::from).iter().sum::<usize>()
                + 2 * usize::from(promotion.is_some());
            Some((san.with_promotion(promotion.map(role_of)).into(), len))
        }
        ShakmatySan::Castle(CastlingSide::KingSide) => Some((castle(Wing::King), 3)),
        ShakmatySan::Castle(CastlingSide::QueenSide) => Some((castle(Wing::Queen), 5)),
        ShakmatySan::Put { role, to } => {
            let len = 3 + usize::from(role != shakmaty::Role::Pawn);
            Some((San::drop(role_of(role), square_of(to)?), len))
        }
        ShakmatySan::Null => None,
    }
}

#[inline(always)]
fn square_of(square: shakmaty::Square) -> Option<Square> {
    Square::new(square.file() as u8, square.rank() as u8)
}

#[inline(always)]
fn role_of(role: shakmaty::Role) -> Role {
    match role {
        shakmaty::Role::Pawn => Role::Pawn,
        shakmaty::Role::Knight => Role::Knight,
        shakmaty::Role::Bishop => Role::Bishop,
        shakmaty::Role::Rook => Role::Rook,
        shakmaty::Role::Queen => Role::Queen,
        shakmaty::Role::King => Role::King,
    }
}
