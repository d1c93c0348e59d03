//! The shape of a move, and tables that stand in for branches on it.
//!
//! A CPU can't predict the shape of the next move. So the code that plays a usual move and the code
//! that writes one both look up all that depends on it, in its [`Traits`].

use crate::{
    Color, Role, Square,
    geometry::{BACK_RANKS, ORIGINS, PUSH, file_mask},
    san::UNSTATED,
};

/// What most SAN has before the target square: `N`, `Nbx`, `ex`, or nothing for a pawn that
/// advances.
///
/// It is the role, plus 8 for a capture, plus 16 times the origin's file. So `Nbx` is 1 + 8 + 16.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Shape(u8);

impl Shape {
    /// `file` may be [`UNSTATED`].
    #[inline(always)]
    pub const fn new(role: Role, capture: bool, file: u8) -> Self {
        Self(role as u8 + 8 * capture as u8 + 16 * file)
    }

    #[inline(always)]
    pub const fn to_byte(self) -> u8 {
        self.0
    }

    #[inline(always)]
    pub const fn role(self) -> Role {
        self.traits().role
    }

    #[inline(always)]
    pub const fn captures(self) -> bool {
        self.0 & 8 != 0
    }

    #[inline(always)]
    pub const fn file(self) -> u8 {
        self.0 / 16
    }

    #[inline(always)]
    pub const fn traits(self) -> &'static Traits {
        &TRAITS[self.0 as usize]
    }
}

#[derive(Clone, Copy)]
#[repr(align(16))]
pub(crate) struct Traits {
    /// The shape's text, padded.
    pub text: [u8; 4],
    pub text_len: u8,
    pub role: Role,
    /// The piece's letter, for each colour.
    pub letters: [u8; 2],
    /// For each colour, the top three bits of the letter that must stand on the target. They are 2
    /// for a capital (`N` is 0x4e), 3 for a small letter (`n` is 0x6e), and 1 for an empty square
    /// (`1` is 0x31).
    targets: [u8; 2],
    /// The shape's row in [`PLAIN_ORIGINS`].
    row: u8,
    /// -1, which has every bit set, for a pawn's move. It is 0 for any other.
    is_pawn: i8,
    /// The same for a move that does not reset the halfmove clock.
    is_quiet: i8,
}

impl Traits {
    /// Whether the move may go to a square that has this `letter`, which is `1` if it is empty.
    #[inline(always)]
    pub fn fits_target(&self, color: Color, letter: u8) -> bool {
        letter >> 5 == self.targets[color as usize]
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

    const fn of(shape: Shape) -> Self {
        let role = Role::ALL[shape.0 as usize % 8 % 6];
        let captures = shape.captures();
        let file = shape.file();
        let is_pawn = matches!(role, Role::Pawn);
        let mut text = [role.to_ascii(); 4];
        let mut len = !is_pawn as usize;
        text[len] = b'a' + file;
        len += (file != UNSTATED) as usize;
        text[len] = b'x';
        let row = match (is_pawn, captures, file) {
            (false, _, UNSTATED) => role as u8,
            (true, false, UNSTATED) => PUSH as u8,
            (true, true, ..UNSTATED) => CAPTURES + file,
            _ => 0,
        };
        Self {
            text,
            text_len: len as u8 + captures as u8,
            role,
            letters: [role.letter(Color::White), role.letter(Color::Black)],
            targets: if captures { [3, 2] } else { [1, 1] },
            row,
            is_pawn: -(is_pawn as i8),
            is_quiet: -((!is_pawn && !captures) as i8),
        }
    }
}

/// There is an entry for every byte, though not every byte is a shape, so that no index is checked.
static TRAITS: [Traits; 256] = {
    let mut traits = [Traits::of(Shape(0)); 256];
    let mut index = 0;
    while index < 256 {
        traits[index] = Traits::of(Shape(index as u8));
        index += 1;
    }
    traits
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
