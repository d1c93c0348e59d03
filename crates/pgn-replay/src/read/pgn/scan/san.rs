//! Parses one word as a move, with pgn-reader.
//!
//! pgn-reader silently skips what it does not know. So its answer is accepted only if writing that
//! move gives the whole word back.

use std::ops::ControlFlow;

use fen_core::variant::San;
use fen_core::{Role, Square, Wing};
use pgn_reader::shakmaty::san::San as ShakmatySan;
use pgn_reader::shakmaty::{self, CastlingSide};
use pgn_reader::{Reader, SanPlus, Visitor};

/// The move that `word` is in standard SAN, without its check mark.
pub fn parse(word: &[u8]) -> Option<San> {
    let parsed = Reader::new(word).read_game(&mut FirstMove).ok()???;
    let mut written = Vec::new();
    parsed.append_ascii_to(&mut written);
    // shakmaty writes `P@e4` as `@e4`.
    let short = if word.starts_with(b"P@") { &word[1..] } else { word };
    convert(parsed.san).filter(|_| written == short)
}

struct FirstMove;

impl Visitor for FirstMove {
    type Tags = ();
    type Movetext = ();
    type Output = Option<SanPlus>;

    fn begin_tags(&mut self) -> ControlFlow<Self::Output> {
        ControlFlow::Continue(())
    }

    fn begin_movetext(&mut self, (): ()) -> ControlFlow<Self::Output> {
        ControlFlow::Continue(())
    }

    fn san(&mut self, (): &mut (), san_plus: SanPlus) -> ControlFlow<Self::Output> {
        ControlFlow::Break(Some(san_plus))
    }

    fn end_game(&mut self, (): ()) -> Self::Output {
        None
    }
}

fn convert(san: ShakmatySan) -> Option<San> {
    let castle = |wing| Some(fen_core::San::castle(wing).into());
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
            Some(san.with_promotion(promotion.map(role_of)).into())
        }
        ShakmatySan::Castle(CastlingSide::KingSide) => castle(Wing::King),
        ShakmatySan::Castle(CastlingSide::QueenSide) => castle(Wing::Queen),
        ShakmatySan::Put { role, to } => Some(San::drop(role_of(role), square_of(to)?)),
        ShakmatySan::Null => None,
    }
}

fn square_of(square: shakmaty::Square) -> Option<Square> {
    Square::new(square.file() as u8, square.rank() as u8)
}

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
