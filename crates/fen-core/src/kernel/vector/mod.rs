//! The kernel for CPUs that can shuffle bytes: x86-64 with AVX2, and 64-bit ARM with NEON.
//!
//! The method is written once, here and in `split`. `avx2` and `neon` only name the instructions, and
//! hold all the `unsafe` of the crate.

#[cfg_attr(target_arch = "x86_64", path = "avx2.rs")]
#[cfg_attr(target_arch = "aarch64", path = "neon.rs")]
mod simd;
mod split;

pub(crate) use simd::Vector;
use simd::{Rank, Ranks};

use super::{Finder, Kernel};
use crate::{
    Color, FenError,
    placement::Placement,
    segment::{LAYOUTS, Segment},
};

impl Kernel for Vector {
    #[inline(always)]
    fn split(self, fen: &[u8], into: &mut Placement) -> Result<usize, FenError> {
        if let Some((placement, len)) = split::split(self, fen) {
            *into = placement;
            return Ok(len);
        }
        core::hint::cold_path();
        into.read(fen)
    }

    #[inline(always)]
    fn replace(self, text: Segment, file: u8, letter: u8, old: usize, new: usize) -> Segment {
        /// Row n marks file n.
        static FILES: [[u8; 8]; 9] = {
            let mut files = [[0; 8]; 9];
let mut file = 0;
            while file < 8 {
                files[file][file] = 0xff;
                file += 1;
            }
            files
        };
        let marked = self.row(&FILES, usize::from(file & 7));
        self.contract(self.expand(text, old).with(letter, marked), new)
    }

    /// The new layout leaves the letter out.
    #[inline(always)]
    fn remove(self, text: Segment, _: u8, old: usize, new: usize) -> Segment {
        self.contract(self.expand(text, old), new)
    }

    #[inline(always)]
    fn finder(self, placement: &Placement) -> impl Finder {
        // A shuffle spans 16 bytes, so every second segment lies 8 bytes further on.
        const SECOND: [[u8; 8]; 8] =
            [[0; 8], [8; 8], [0; 8], [8; 8], [0; 8], [8; 8], [0; 8], [8; 8]];
        let of = |rank| LAYOUTS.offset_of_file[placement.layout(rank)];
        let offsets = self.ranks([of(0), of(1), of(2), of(3), of(4), of(5), of(6), of(7)]);
        let letters = self.ranks(placement.segments).shuffle(offsets.add(self.ranks(SECOND)));
        Search { vector: self, letters }
    }
}

impl Vector {
    #[inline(always)]
    fn expand(self, text: Segment, layout: usize) -> Rank {
        self.rank(text).shuffle(self.row(&LAYOUTS.offset_of_file, layout))
    }

    #[inline(always)]
    fn contract(self, expanded: Rank, layout: usize) -> Segment {
        let letters = expanded.shuffle(self.row(&LAYOUTS.file_of_offset, layout));
        letters.or(self.row(&LAYOUTS.digits, layout)).to_bytes()
    }

    /// Sixteen entries, for [`Ranks::look_up`].
    #[inline(always)]
    fn table(self, low: [u8; 8], high: [u8; 8]) -> Ranks {
        self.ranks([low, high, low, high, low, high, low, high])
    }
}

/// The text in registers, with its letters shuffled to their squares.
struct Search {
    vector: Vector,
    letters: Ranks,
}

impl Finder for Search {
    #[inline(always)]
    fn either(&self, one: u8, other: u8) -> u64 {
        let Self { vector, letters } = *self;
        letters.equals(vector.splat(one)).or(letters.equals(vector.splat(other))).to_bits()
    }

    #[inline(always)]
    fn board(&self) -> [u8; 64] {
        let Self { vector, letters } = *self;
        // The low four bits of a letter tell its role, except that `B` is 0x42 and `R` 0x52. A rook
        // takes a step from the bishop's entry to its own.
        let is_rook = letters.and(vector.splat(0x1f)).equals(vector.splat(b'R' & 0x1f));
        let entries = letters.add(is_rook.and(vector.splat(1)));
        let roles = vector.table([1, 5, 3, 4, 0, 0, 0, 0], [0, 0, 0, 6, 0, 0, 2, 0]).look_up(entries);
        let codes = roles.add(letters.exceeds(vector.splat(b'Z')).and(vector.splat(6)));
        let codes = codes.and_not(letters.equals(vector.splat(0)));
        let mut board = [0; 64];
        board.copy_from_slice(codes.to_bytes().as_flattened());
        board
    }

    #[inline(always)]
    fn sliders(&self, color: Color) -> u64 {
        let Self { vector, letters } = *self;
        // Only their letters end in 1 or 2: `B` is 0x42, `Q` 0x51 and `R` 0x52.
        let sliders = vector.table([0, 0xff, 0xff, 0, 0, 0, 0, 0], [0; 8]).look_up(letters);
        let black = letters.exceeds(vector.splat(b'Z')).to_bits();
        sliders.to_bits() & (black ^ (color as u64).wrapping_sub(1))
    }
}
