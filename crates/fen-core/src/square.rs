//! Squares, and sets of them.

use core::fmt;

/// One of the 64 squares.
///
/// ```
/// use fen_core::Square;
///
/// let square = Square::from_ascii(b"e4").unwrap();
/// assert_eq!((square.file(), square.rank(), square.index()), (4, 3, 28));
/// ```
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Square(u8);

impl Square {
    /// The square on a file and a rank, both counted from 0; `None` off the board.
    #[inline]
    pub const fn new(file: u8, rank: u8) -> Option<Self> {
        if file | rank < 8 { Some(Self::at(file, rank)) } else { None }
    }

    /// Reads a name such as `e4`.
    #[inline]
    pub const fn from_ascii(name: &[u8]) -> Option<Self> {
        match *name {
            [file, rank] => Self::new(file.wrapping_sub(b'a'), rank.wrapping_sub(b'1')),
            _ => None,
        }
    }

    /// The name, such as `e4`.
    #[inline]
    pub const fn to_ascii(self) -> [u8; 2] {
        [b'a' + self.file(), b'1' + self.rank()]
    }

    /// The same as [`Square::to_ascii`], but from a table, which takes one load.
    #[inline(always)]
    pub(crate) fn name(self) -> [u8; 2] {
        static NAMES: [[u8; 2]; 256] = {
            let mut names = [[0; 2]; 256];
            let mut index = 0;
            while index < 64 {
                names[index] = Square(index as u8).to_ascii();
                index += 1;
            }
            names
        };
        NAMES[usize::from(self.0)]
    }

    /// 0 for the a-file to 7 for the h-file.
    #[inline]
    pub const fn file(self) -> u8 {
        self.0 & 7
    }

    /// 0 for the first rank to 7 for the eighth.
    #[inline]
    pub const fn rank(self) -> u8 {
        (self.0 >> 3) & 7
    }

    /// 0 for a1, 1 for b1, and so on to 63 for h8.
    #[inline]
    pub const fn index(self) -> usize {
        // The mask tells the compiler that the index is below 64, so table lookups need no bounds
        // check.
        (self.0 & 63) as usize
    }

    #[inline]
    pub(crate) const fn at(file: u8, rank: u8) -> Self {
        Self(rank * 8 + file)
    }

    /// The lowest square of a set; a1 if it is empty.
    #[inline]
    pub(crate) const fn first_of(set: u64) -> Self {
        Self(set.trailing_zeros() as u8 & 63)
    }

    /// The square on the same file when the board is flipped top to bottom: e7 becomes e2.
    #[inline]
    pub(crate) const fn mirror(self) -> Self {
        Self::at(self.file(), 7 - self.rank())
    }

    /// The square halfway to another on the same file.
    #[inline]
    pub(crate) const fn halfway_to(self, other: Self) -> Self {
        Self((self.0 + other.0) / 2)
    }

    #[inline]
    pub(crate) const fn bit(self) -> u64 {
        1 << self.index()
    }
}

impl fmt::Display for Square {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        crate::display_ascii(&self.to_ascii(), f)
    }
}

impl fmt::Debug for Square {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// A set of squares, iterated from a1 to h8.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Squares(pub(crate) u64);

impl Squares {
    /// The set as a mask, with bit [`Square::index`] set for each member.
    #[inline]
    pub const fn bits(&self) -> u64 {
        self.0
    }
}

impl Iterator for Squares {
    type Item = Square;

    #[inline]
    fn next(&mut self) -> Option<Square> {
        if self.0 == 0 {
            return None;
        }
        let square = Square::first_of(self.0);
        self.0 &= self.0 - 1;
        Some(square)
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        let len = self.0.count_ones() as usize;
        (len, Some(len))
    }
}

impl ExactSizeIterator for Squares {}

/// A set of squares, iterated in the order of their names: a1, a2, and so on to h8.
#[derive(Clone, Debug)]
pub(crate) struct SquaresByFile(Squares);

impl SquaresByFile {
    /// Transposes the set about the a1-h8 diagonal, so that files become ranks and bit order
    /// becomes name order. Each step swaps the two blocks that lie off the diagonal: first the 4 by
    /// 4 blocks of the board, then the 2 by 2 blocks within each 4 by 4 block, and then single
    /// squares.
    #[inline]
    pub fn new(mut set: u64) -> Self {
        for (blocks, distance) in
            [(0x0f0f_0f0f_0000_0000, 28), (0x3333_0000_3333_0000, 14), (0x5500_5500_5500_5500, 7)]
        {
            let differences = blocks & (set ^ set << distance);
            set ^= differences ^ differences >> distance;
        }
        Self(Squares(set))
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.bits() == 0
    }
}

impl Iterator for SquaresByFile {
    type Item = Square;

    #[inline]
    fn next(&mut self) -> Option<Square> {
        self.0.next().map(|mirrored| Square::at(mirrored.rank(), mirrored.file()))
    }
}
