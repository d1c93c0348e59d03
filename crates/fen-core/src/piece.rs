//! Colours, kinds of piece, and the letters that stand for them in a FEN.

use core::{fmt, ops::Not};

/// White or Black.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Color {
    /// Capital letters in a FEN.
    White,
    /// Small letters in a FEN.
    Black,
}

impl Color {
    /// The rank on which this side's king starts.
    #[inline]
    pub(crate) const fn home_rank(self) -> u8 {
        self as u8 * 7
    }
}

impl Not for Color {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        match self {
            Self::White => Self::Black,
            Self::Black => Self::White,
        }
    }
}

impl fmt::Display for Color {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["white", "black"][*self as usize])
    }
}

/// A kind of piece, without its colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    /// `P`
    Pawn,
    /// `N`
    Knight,
    /// `B`
    Bishop,
    /// `R`
    Rook,
    /// `Q`
    Queen,
    /// `K`
    King,
}

impl Role {
    /// Every role, from pawn to king.
    pub const ALL: [Self; 6] =
        [Self::Pawn, Self::Knight, Self::Bishop, Self::Rook, Self::Queen, Self::King];

    /// White's letters in the order of [`Self::ALL`], and then Black's.
    pub(crate) const LETTERS: &[u8; 12] = b"PNBRQKpnbrqk";

    /// The role that an English letter of either case stands for.
    #[inline]
    pub const fn from_ascii(letter: u8) -> Option<Self> {
        // This is a table because a `match` would branch on which piece moves next, and the CPU
        // can't predict that.
        const ROLES: [Option<Role>; 256] = {
            let mut roles = [None; 256];
            let mut i = 0;
            while i < Role::ALL.len() {
                let role = Role::ALL[i];
                roles[role.letter(Color::White) as usize] = Some(role);
                roles[role.letter(Color::Black) as usize] = Some(role);
                i += 1;
            }
            roles
        };
        ROLES[letter as usize]
    }

    /// The capital letter.
    #[inline]
    pub const fn to_ascii(self) -> u8 {
        b"PNBRQK"[self as usize]
    }

    /// The letter in a FEN.
    #[inline]
    pub(crate) const fn letter(self, color: Color) -> u8 {
        b"PpNnBbRrQqKk"[2 * self as usize + color as usize]
    }

    #[inline]
    pub(crate) const fn is_promotion(self) -> bool {
        !matches!(self, Self::Pawn | Self::King)
    }
}

impl fmt::Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["pawn", "knight", "bishop", "rook", "queen", "king"][*self as usize])
    }
}

/// The side of the board that a king castles to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Wing {
    /// Towards the h-file: `O-O`.
    King,
    /// Towards the a-file: `O-O-O`.
    Queen,
}

const CASE_BIT: u8 = b'a' - b'A';

/// The colour of a piece letter.
#[inline]
pub(crate) const fn color_of(letter: u8) -> Color {
    if letter & CASE_BIT == 0 { Color::White } else { Color::Black }
}

/// Changes the case of each letter in eight bytes of a FEN: `1b3RN1` becomes `1B3rn1`.
#[inline]
pub(crate) const fn swap_colors(text: u64) -> u64 {
    // In a FEN, only letters have bit 0x40 set. Shifted right by one, it lands on the case bit,
    // 0x20, so the XOR changes letters and nothing else.
    text ^ (text >> 1 & u64::from_le_bytes([CASE_BIT; 8]))
}
