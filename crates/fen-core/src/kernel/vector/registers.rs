//! Keeps the text of a placement in vector registers from one move to the next.
//!
//! A search reads all eight segments at once, but a move rewrites only two. A CPU can't pass two
//! narrow stores on to a wide load, so a search of the text in memory would wait until those stores
//! had reached the cache. [`Registers`] blends the new segments into its copy instead, and then
//! stores the whole text.

use super::{Rank, Ranks, Search, Vector};
use crate::{
    Square,
    kernel::{Editor, Finder},
    placement::Placement,
    segment::LAYOUTS,
};

pub(crate) struct Registers {
    vector: Vector,
    segments: Ranks,
    /// For each square, the offset of its letter in its segment. This is an index into the text,
    /// and is made from the occupancy alone.
    offsets: Ranks,
}

impl Registers {
    #[inline(always)]
    pub(super) fn load(vector: Vector, placement: &Placement) -> Self {
        let of = |rank| LAYOUTS.offset_of_file[placement.layout(rank)];
        let offsets = vector.ranks([of(0), of(1), of(2), of(3), of(4), of(5), of(6), of(7)]);
        Self { vector, segments: vector.ranks(placement.segments), offsets }
    }

    #[inline(always)]
    pub(super) fn search(&self) -> Search {
        // A shuffle indexes 16 bytes, which hold two segments, so 8 is added to the offsets of
        // every second segment.
        const SECOND: [[u8; 8]; 8] =
            [[0; 8], [8; 8], [0; 8], [8; 8], [0; 8], [8; 8], [0; 8], [8; 8]];
        let Self { vector, segments, offsets } = *self;
        Search { vector, letters: segments.shuffle(offsets.add(vector.ranks(SECOND))) }
    }

    /// Replaces the segment of one rank, whose occupancy is now `layout`.
    #[inline(always)]
    fn set(&mut self, rank: usize, segment: Rank, layout: usize) {
        /// Entry n is a mask that selects rank n.
        static RANKS: [[[u8; 8]; 8]; 8] = {
            let mut ranks = [[[0; 8]; 8]; 8];
            let mut rank = 0;
            while rank < 8 {
                ranks[rank][rank] = [0xff; 8];
                rank += 1;
            }
            ranks
        };
        let marks = self.vector.ranks(RANKS[rank]);
        self.segments = self.segments.with(segment, marks);
        self.offsets = self.offsets.with(self.vector.rank(LAYOUTS.offset_of_file[layout]), marks);
    }
}

impl Editor for Registers {
    #[inline(always)]
    fn reload(&mut self, placement: &Placement) {
        *self = Self::load(self.vector, placement);
    }

    #[inline(always)]
    fn finder(&self, _: &Placement) -> impl Finder {
        self.search()
    }

    /// Both segments are made from the old text, so neither waits for the other. If the two squares
    /// share a rank, the second segment is right by itself, and replaces the first: for Rf7-c7,
    /// `1b3RN1` is expanded and becomes `1bR11RN1`, and contracting that with the new occupancy
    /// drops the old `R`.
    #[inline(always)]
    fn move_piece(&mut self, placement: &mut Placement, letter: u8, from: Square, to: Square) {
        let vector = self.vector;
        let occupied = placement.occupied() & !from.bit() | to.bit();
        let rank = |square: Square| square.index() / 8;
        let expand = |square| {
            vector.expand(placement.segments[rank(square)], placement.layouts[rank(square)].into())
        };
        let new = |square| usize::from((occupied >> (8 * rank(square))) as u8);

        let lifted = vector.contract(expand(from), new(from));
        let landed = vector.contract(vector.put(expand(to), to.file(), letter), new(to));
        self.set(rank(from), lifted, new(from));
        self.set(rank(to), landed, new(to));
        placement.segments = self.segments.to_bytes();
        placement.layouts = occupied.to_le_bytes();
    }
}
