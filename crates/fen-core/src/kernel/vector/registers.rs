//! Keeps the text of a placement in vector registers from one move to the next.
//!
//! A search reads all eight segments at once, but a move changes only two. A CPU can't pass two
//! narrow stores on to a wide load, so a search of the text in memory would wait until those stores
//! had reached the cache. [`Registers`] instead expands and contracts all eight segments together,
//! which is quicker than picking out those two, and then stores the whole text.

use super::{Ranks, Search, Vector};
use crate::{
    Square,
    kernel::{Editor, Finder},
    placement::Placement,
    segment::{LAYOUTS, NOWHERE},
};

pub(crate) struct Registers {
    vector: Vector,
    segments: Ranks,
    /// The [`Shuffles`] of each rank. They are an index into the text, and are made from the
    /// occupancy alone.
    expand: Ranks,
    contract: Ranks,
}

/// The two shuffles for one layout. A shuffle spans 16 bytes, which hold two ranks, so each is given
/// for the first rank of such a pair, and again with 8 added for the second.
#[derive(Clone, Copy)]
#[repr(align(32))]
struct Shuffles {
    /// For each file, the offset of its letter in the segment.
    expand: [[u8; 8]; 2],
    /// For each byte of the segment, the file of its letter. In place of a digit it has the digit
    /// plus [`NOWHERE`]. So for `1b3RN1` it is `'1' + 128, 1, '3' + 128, 5, 6, '1' + 128, 128, 128`.
    contract: [[u8; 8]; 2],
}

static SHUFFLES: [Shuffles; 256] = {
    const fn in_pair(index: u8, rank: usize) -> u8 {
        if index == NOWHERE { NOWHERE } else { index + 8 * rank as u8 }
    }
    let mut table = [Shuffles { expand: [[0; 8]; 2], contract: [[0; 8]; 2] }; 256];
    let mut i = 0;
    while i < 256 * 2 * 8 {
        let layout = i / 16;
        let rank = i / 8 % 2;
        let at = i % 8;
        table[layout].expand[rank][at] = in_pair(LAYOUTS.offset_of_file[layout][at], rank);
        table[layout].contract[rank][at] =
            in_pair(LAYOUTS.file_of_offset[layout][at], rank) + LAYOUTS.digits[layout][at];
        i += 1;
    }
    table
};

impl Registers {
    #[inline(always)]
    pub(super) fn load(vector: Vector, placement: &Placement) -> Self {
        // `array::from_fn` would not be inlined, and a call takes the vectors out of their registers.
        let mut expand = [[0; 8]; 8];
        let mut contract = [[0; 8]; 8];
        for rank in 0..8 {
            let shuffles = &SHUFFLES[usize::from(placement.layouts[rank])];
            expand[rank] = shuffles.expand[rank % 2];
            contract[rank] = shuffles.contract[rank % 2];
        }
        Self {
            vector,
            segments: vector.ranks(placement.segments),
            expand: vector.ranks(expand),
            contract: vector.ranks(contract),
        }
    }

    #[inline(always)]
    pub(super) fn search(&self) -> Search {
        Search { vector: self.vector, letters: self.segments.shuffle(self.expand) }
    }

    /// Gives the rank of `square` the shuffles and the length that fit its part of `occupied`.
    #[inline(always)]
    fn set_layout(&mut self, placement: &mut Placement, square: Square, occupied: u64) {
        let rank = square.index() / 8;
        let layout = usize::from((occupied >> (8 * rank)) as u8);
        placement.set_last_offset(rank, layout);
        let Shuffles { expand, contract } = &SHUFFLES[layout];
        let marks = self.vector.ranks(MARKS.ranks[rank]);
        self.expand = self.expand.with(self.vector.pairs(expand), marks);
        self.contract = self.contract.with(self.vector.pairs(contract), marks);
    }
}

#[repr(align(64))]
struct Marks {
    ranks: [[[u8; 8]; 8]; 8],
    squares: [[[u8; 8]; 8]; 64],
}

/// The masks that select each rank, and each square.
static MARKS: Marks = {
    let mut marks = Marks { ranks: [[[0; 8]; 8]; 8], squares: [[[0; 8]; 8]; 64] };
    let mut square = 0;
    while square < 64 {
        marks.ranks[square / 8][square / 8] = [0xff; 8];
        marks.squares[square][square / 8][square % 8] = 0xff;
        square += 1;
    }
    marks
};

impl Editor for Registers {
    #[inline(always)]
    fn reload(&mut self, placement: &Placement) {
        *self = Self::load(self.vector, placement);
    }

    #[inline(always)]
    fn finder(&self, _: &Placement) -> impl Finder {
        self.search()
    }

    /// The letter on `from` need not be erased. For Rf7-c7, `1b3RN1` is expanded and becomes
    /// `1bR11RN1`, and contracting that with the new occupancy drops the old `R`.
    #[inline(always)]
    fn move_piece(&mut self, placement: &mut Placement, letter: u8, from: Square, to: Square) {
        let vector = self.vector;
        let target = vector.ranks(MARKS.squares[to.index()]);
        let expanded = self.search().letters.with(vector.splat(letter), target);
        let occupied = placement.occupied() & !from.bit() | to.bit();
        self.set_layout(placement, from, occupied);
        self.set_layout(placement, to, occupied);
        // The shuffle gives zero for a digit, and the subtraction gives zero for a letter.
        let digits = self.contract.saturating_sub(vector.splat(NOWHERE));
        self.segments = expanded.shuffle(self.contract).or(digits);
        placement.segments = self.segments.to_bytes();
        placement.layouts = occupied.to_le_bytes();
    }
}
