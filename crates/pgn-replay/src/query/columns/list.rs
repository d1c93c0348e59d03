//! Values that are lists. Their items are computed as they are visited, so that no row allocates.

use fen_core::Fen;
use fen_core::variant::{Move, Position, San};

use super::{Value, clock, moves};
use crate::facts::{GameFacts, PlyFacts, move_index};
use crate::read::game::ItemKind;

#[derive(Clone, Copy)]
pub enum List<'a> {
    Board(&'a Fen),
    Planes(&'a Fen),
    LegalMoves(&'a Position),
    LegalSans(&'a Position),
    LegalMoveIndexes(&'a Position),
    Nags(PlyFacts<'a>),
    // These are about the engine's lines from the ply's position.
    BestLine(PlyFacts<'a>),
    TopMoves(PlyFacts<'a>),
    TopCentipawns(PlyFacts<'a>),
    TopMates(PlyFacts<'a>),
    // These have an item for each move of the main line.
    Moves(&'a GameFacts<'a>),
    Sans(&'a GameFacts<'a>),
    Clocks(&'a GameFacts<'a>),
    MoveTimes(&'a GameFacts<'a>),
    /// The value of an expression. Unlike the others, it may hold text from the input.
    Computed(&'a dyn Items),
}

/// The items of a list that an expression has computed.
pub trait Items {
    /// Returns `None` past the last item.
    fn get(&self, index: usize) -> Option<Value<'_>>;
}

// A getter returns one of these wrappers rather than a bare `List`, so that its return type says
// what kind the items are.
pub struct TextList<'a>(pub List<'a>);
pub struct Int16List<'a>(pub List<'a>);
pub struct IntList<'a>(pub List<'a>);
pub struct FloatList<'a>(pub List<'a>);
pub struct Board<'a>(pub &'a Fen);
pub struct Planes<'a>(pub &'a Fen);

impl<'a> List<'a> {
    #[inline(always)]
    pub fn for_each(self, mut visit: impl FnMut(Value<'a>)) {
        match self {
            // These two use `fold`, because `for_each` would wrap the closure in another that is
            // not inlined.
            Self::LegalMoves(position) => position.legal_moves().fold(
                (),
                #[inline(always)]
                |(), legal| visit(legal.into()),
            ),
            Self::LegalMoveIndexes(position) => position.legal_moves().fold(
                (),
                #[inline(always)]
                |(), legal| visit(move_index::index_of(legal).into()),
            ),
            Self::LegalSans(position) => {
                position.legal_moves().for_each(|legal| visit(san_of(*position, legal).into()))
            }
            Self::Board(fen) => {
                fen.to_board().into_iter().for_each(|code| visit(i16::from(code).into()))
            }
            Self::Planes(fen) => {
                fen.to_planes().into_iter().for_each(|bits| visit(bits.cast_signed().into()))
            }
            Self::Nags(row) => nags(row).for_each(|nag| visit(Value::Integer(nag.into()))),
            Self::BestLine(ply) => ply.best_line().for_each(|found| visit(found.into())),
            Self::TopMoves(ply) => ply.top_moves().for_each(|(first, _)| visit(first.into())),
            Self::TopCentipawns(ply) => {
                ply.top_moves().for_each(|(_, score)| visit(score.centipawns().into()))
            }
            Self::TopMates(ply) => {
                ply.top_moves().for_each(|(_, score)| visit(score.mate().into()))
            }
            Self::Moves(game) => game.main_line().for_each(|row| visit(moves::uci(row).into())),
            Self::Sans(game) => game.main_line().for_each(|row| visit(moves::san(row).into())),
            Self::Clocks(game) => game.main_line().for_each(|row| visit(clock::clock(row).into())),
            Self::MoveTimes(game) => {
                game.main_line().for_each(|row| visit(clock::move_time(row).into()))
            }
            Self::Computed(items) => (0..).map_while(|index| items.get(index)).for_each(visit),
        }
    }

    /// Whether an item is a [`Value::Text`], which may hold any character.
    pub fn has_any_text(self) -> bool {
        let Self::Computed(items) = self else { return false };
        (0..).map_while(|index| items.get(index)).any(|item| matches!(item, Value::Text(_)))
    }

    /// The items of a list of the kind `Board`.
    #[inline(always)]
    pub fn to_board(self) -> [i8; 64] {
        match self {
            Self::Board(fen) => fen.to_board().map(u8::cast_signed),
            _ => self.to_integers().map(|code| code as i8),
        }
    }

    /// The items of a list of the kind `Planes`.
    #[inline(always)]
    pub fn to_planes(self) -> [i64; 18] {
        match self {
            Self::Planes(fen) => fen.to_planes().map(u64::cast_signed),
            _ => self.to_integers(),
        }
    }

    #[inline(never)]
    fn to_integers<const N: usize>(self) -> [i64; N] {
        let mut integers = [0; N];
        let mut places = integers.iter_mut();
        self.for_each(|item| {
            if let (Some(place), Value::Integer(integer)) = (places.next(), item) {
                *place = integer;
            }
        });
        integers
    }
}

#[inline(never)]
fn san_of(mut position: Position, legal: Move) -> San {
    position.play(legal).expect("the move is legal").san
}

/// A move's NAGs in order, without repeats.
fn nags(row: PlyFacts) -> impl Iterator<Item = u8> {
    let mut is_seen = [false; 256];
    row.game.replay.notes(row.index()).filter_map(move |note| {
        let ItemKind::Nag(nag) = note.kind else { return None };
        (!std::mem::replace(&mut is_seen[usize::from(nag)], true)).then_some(nag)
    })
}
