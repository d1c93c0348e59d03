//! Tables that stand in for branches on the kind of a move.
//!
//! A move's shape is its SAN without the target square and the check mark: `N`, `Nbx`, `ex`, or
//! nothing for a pawn that advances. A CPU can't predict the shape of the next move, so the code
//! that plays a usual move and the code that writes one both look up what depends on it.

use crate::{
    Color, Role, San, Square,
    geometry::{BACK_RANKS, ORIGINS, PUSH, file_mask},
    san::{Form, UNSTATED},
};

#[derive(Clone, Copy)]
pub(crate) struct Shape {
    /// The shape's text, padded.
    pub lead: [u8; 4],
    pub lead_len: u8,
    /// The shape's row in [`PLAIN_ORIGINS`].
    row: u8,
    /// -1, which has every bit set, for a pawn's move. It is 0 for any other.
    is_pawn: i8,
    /// The same for a move that does not reset the halfmove clock.
    is_quiet: i8,
}

impl Shape {
    /// Returns `None` unless `san` is a move of one piece that states no rank and does not promote.
    #[inline(always)]
    pub fn of(san: &San) -> Option<&'static Self> {
        if san.form != Form::Piece || san.rank != UNSTATED || san.promotion.is_some() {
            return None;
        }
        SHAPES.get(san.role as usize + 8 * (usize::from(san.capture) + 2 * usize::from(san.file)))
    }

    /// The squares from which the piece reaches `target` on an empty board, if the move is written
    /// as it would be with no other piece to tell it from. That is e4 for White's `exd5`, eight
    /// squares for `Nf3`, and none for `Nbd7`. There are also none for a pawn that must promote.
    #[inline(always)]
    pub fn plain_origins(&self, color: Color, target: Square) -> u64 {
        PLAIN_ORIGINS[color as usize][usize::from(self.row) % ROWS][target.index()]
    }

    /// `squares` if a pawn moves, and otherwise none.
    #[inline(always)]
    pub fn if_pawn(&self, squares: u64) -> u64 {
        squares & i64::from(self.is_pawn).cast_unsigned()
    }

    /// `count` if no pawn moves and nothing is taken, and otherwise 0.
    #[inline(always)]
    pub fn if_quiet(&self, count: u32) -> u32 {
        count & i32::from(self.is_quiet).cast_unsigned()
    }

    const fn new(role: Role, capture: bool, file: u8) -> Self {
        let is_pawn = matches!(role, Role::Pawn);
        let mut lead = [role.to_ascii(); 4];
        let mut len = !is_pawn as usize;
        lead[len] = b'a' + file;
        len += (file != UNSTATED) as usize;
        lead[len] = b'x';
        let row = match (is_pawn, capture, file) {
            (false, _, UNSTATED) => role as u8,
            (true, false, UNSTATED) => PUSH as u8,
            (true, true, ..UNSTATED) => CAPTURES + file,
            _ => 0,
        };
        let is_quiet = !is_pawn && !capture;
        Self {
            lead,
            lead_len: len as u8 + capture as u8,
            row,
            is_pawn: -(is_pawn as i8),
            is_quiet: -(is_quiet as i8),
        }
    }
}

/// Indexed by the role, plus 8 for a capture, plus 16 times the file. So `Nbx` is at 1 + 8 + 16.
static SHAPES: [Shape; 16 * 9] = {
    let mut shapes = [Shape::new(Role::Pawn, false, 0); _];
    let mut index = 0;
    while index < shapes.len() {
        shapes[index] = Shape::new(Role::ALL[index % 8 % 6], index & 8 != 0, (index / 16) as u8);
        index += 1;
    }
    shapes
};

const ROWS: usize = 16;
/// The row for a pawn that captures from the a-file. Those for the other files follow it.
const CAPTURES: u8 = 8;

/// Indexed by colour, row and target. Row 0 is empty, and the rows up to [`PUSH`] are those of
/// [`ORIGINS`].
static PLAIN_ORIGINS: [[[u64; 64]; ROWS]; 2] = {
    let mut table = [[[0; 64]; ROWS]; 2];
    let mut i = 0;
    while i < 2 * ROWS * 64 {
        let color = i % 2;
        let row = i / 2 % ROWS;
        let to = i / 2 / ROWS;
        let promotes = BACK_RANKS >> to & 1 == 1;
        table[color][row][to] = match row {
            1..PUSH => ORIGINS[color][row][to],
            PUSH if !promotes => ORIGINS[color][PUSH][to],
            _ if row >= CAPTURES as usize && !promotes => {
                ORIGINS[color][Role::Pawn as usize][to] & file_mask(row as u8 - CAPTURES)
            }
            _ => 0,
        };
        i += 1;
    }
    table
};
