//! The first field of a FEN, kept as its eight segments of text.

use crate::{
    FenError, Role, Square,
    kernel::Kernel,
    segment::{EMPTY, NOWHERE, Segment, layout},
};

/// The segments are the only record of which piece stands where.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Placement {
    /// From the first rank to the eighth.
    pub segments: [Segment; 8],
    /// An index into the text: it tells which of a segment's bytes belongs to which file.
    pub occupied: u64,
}

impl Placement {
    /// Reads the field at the start of `fen`, and returns it with its length.
    pub fn read(fen: &[u8]) -> Result<(Self, usize), FenError> {
        let field = fen.split(|&byte| byte == b' ').next().unwrap_or_default();
        let mut texts = field.split(|&byte| byte == b'/');
        let mut placement = Self { segments: [[0; 8]; 8], occupied: 0 };
        for rank in (0..8).rev() {
            placement.read_segment(rank, texts.next().ok_or(FenError::RankCount)?)?;
        }
        match texts.next() {
            None => Ok((placement, field.len())),
            Some(_) => Err(FenError::RankCount),
        }
    }

    fn read_segment(&mut self, rank: u8, text: &[u8]) -> Result<(), FenError> {
        let (mut file, mut after_digit) = (0, false);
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
            self.occupied |= if is_digit { 0 } else { square.bit() };
            file += if is_digit { byte - b'0' } else { 1 };
            after_digit = is_digit;
        }
        if file == 8 { Ok(()) } else { Err(FenError::RankLength(rank + 1)) }
    }

    /// The occupied files of a rank.
    #[inline]
    pub fn occupied_on(&self, rank: u8) -> u8 {
        (self.occupied >> (8 * rank)) as u8
    }

    /// The letter that stands for a square, or [`EMPTY`].
    #[inline]
    pub fn letter_at(&self, square: Square) -> u8 {
        let layout = layout(self.occupied_on(square.rank()));
        let offset = layout.offset_of_file[usize::from(square.file())];
        let letter = self.segments[usize::from(square.rank())][usize::from(offset & 7)];
        core::hint::select_unpredictable(offset == NOWHERE, EMPTY, letter)
    }

    /// Rewrites one segment so that `square` is empty.
    #[inline(always)]
    pub fn lift(&mut self, kernel: impl Kernel, square: Square) {
        self.rewrite(kernel, square, EMPTY, self.occupied & !square.bit());
    }

    /// Rewrites one segment so that `letter` stands on `square`.
    #[inline(always)]
    pub fn put(&mut self, kernel: impl Kernel, square: Square, letter: u8) {
        self.rewrite(kernel, square, letter, self.occupied | square.bit());
    }

    #[inline(always)]
    fn rewrite(&mut self, kernel: impl Kernel, square: Square, letter: u8, occupied: u64) {
        let before = layout(self.occupied_on(square.rank()));
        self.occupied = occupied;
        let after = layout(self.occupied_on(square.rank()));
        let segment = &mut self.segments[usize::from(square.rank())];
        *segment = kernel.rewrite(*segment, square.file(), letter, before, after);
    }
}
