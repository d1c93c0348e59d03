//! The first field of a FEN, kept as its eight segments of text.

use crate::{
    FenError, Role, Square,
    kernel::Kernel,
    piece::swap_colors,
    segment::{EMPTY, LAYOUTS, NOWHERE, Segment},
};

/// The piece placement of a FEN. Its segments are the only record of which piece stands where.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Placement {
    /// The text of each rank, from the first rank to the eighth.
    pub segments: [Segment; 8],
    /// An index into the text. For each rank it has one bit for each occupied file, and that byte
    /// is also the number of the rank's row in [`LAYOUTS`].
    pub layouts: [u8; 8],
    /// The offset of each segment's last byte. The layout gives this too, but a FEN is written
    /// faster if the place of each store does not wait for a table.
    pub last_offsets: [u8; 8],
}

impl Placement {
    pub const BLANK: Self = Self { segments: [[0; 8]; 8], layouts: [0; 8], last_offsets: [0; 8] };

    /// Reads the field at the start of `fen` into a blank placement, and returns its length.
    pub fn read(&mut self, fen: &[u8]) -> Result<usize, FenError> {
        let field = fen.split(|&byte| byte == b' ').next().unwrap_or_default();
        let mut texts = field.split(|&byte| byte == b'/');
        for rank in (0..8).rev() {
            self.read_segment(rank, texts.next().ok_or(FenError::RankCount)?)?;
        }
        match texts.next() {
            None => Ok(field.len()),
            Some(_) => Err(FenError::RankCount),
        }
    }

    fn read_segment(&mut self, rank: u8, text: &[u8]) -> Result<(), FenError> {
        let mut file = 0;
        let mut after_digit = false;
        for (offset, &byte) in text.iter().enumerate() {
            let is_digit = matches!(byte, b'1'..=b'8');
            if !is_digit && Role::from_ascii(byte).is_none() {
                return Err(FenError::Character(byte));
            }
            if is_digit && after_digit {
                return Err(FenError::AdjacentDigits(rank + 1));
            }
            let square = Square::new(file, rank).ok_or(FenError::RankLength(rank + 1))?;
            self.segments[usize::from(rank)][offset] = byte;
            self.layouts[usize::from(rank)] |= u8::from(!is_digit) << square.file();
            self.last_offsets[usize::from(rank)] = offset as u8;
            file += if is_digit { byte - b'0' } else { 1 };
            after_digit = is_digit;
        }
        if file == 8 { Ok(()) } else { Err(FenError::RankLength(rank + 1)) }
    }

    #[inline(always)]
    pub fn occupied(&self) -> u64 {
        u64::from_le_bytes(self.layouts)
    }

    #[inline(always)]
    pub fn layout(&self, rank: u8) -> usize {
        usize::from(self.layouts[usize::from(rank & 7)])
    }

    /// The letter of the piece on `square`, or [`EMPTY`] if there is none.
    #[inline(always)]
    pub fn letter_at(&self, square: Square) -> u8 {
        let offset = LAYOUTS.offset_of_file[self.layout(square.rank())][usize::from(square.file())];
        let letter = self.segments[usize::from(square.rank())][usize::from(offset & 7)];
        core::hint::select_unpredictable(offset == NOWHERE, EMPTY, letter)
    }

    /// The segments in the opposite order, with the colours swapped.
    #[inline]
    pub fn mirror(&self) -> Self {
        let swapped = |rank: usize| swap_colors(u64::from_le_bytes(self.segments[7 - rank]));
        Self {
            segments: core::array::from_fn(|rank| swapped(rank).to_le_bytes()),
            layouts: self.occupied().to_be_bytes(),
            last_offsets: u64::from_le_bytes(self.last_offsets).to_be_bytes(),
        }
    }

    /// Rewrites one segment so that `square` is empty.
    #[inline(always)]
    pub fn lift(&mut self, kernel: impl Kernel, square: Square) {
        let rank = usize::from(square.rank());
        let old = self.layout(square.rank());
        self.layouts = (self.occupied() & !square.bit()).to_le_bytes();
        let new = self.layout(square.rank());
        self.segments[rank] = kernel.remove(self.segments[rank], square.file(), old, new);
        self.set_last_offset(rank, new);
    }

    /// Rewrites one segment so that `letter` stands on `square`.
    #[inline(always)]
    pub fn put(&mut self, kernel: impl Kernel, square: Square, letter: u8) {
        let rank = usize::from(square.rank());
        let old = self.layout(square.rank());
        self.layouts = (self.occupied() | square.bit()).to_le_bytes();
        let new = self.layout(square.rank());
        self.segments[rank] = kernel.replace(self.segments[rank], square.file(), letter, old, new);
        self.set_last_offset(rank, new);
    }

    /// Records where the segment of `rank` ends, now that it has this layout. The other seven offsets
    /// are stored again with it, because a CPU can't pass a narrow store on to the writer's wide load.
    #[inline(always)]
    pub fn set_last_offset(&mut self, rank: usize, layout: usize) {
        let others = u64::from_le_bytes(self.last_offsets) & !(0xff << (8 * rank));
        let offset = u64::from(LAYOUTS.last_offset[layout]) << (8 * rank);
        self.last_offsets = (others | offset).to_le_bytes();
    }
}
