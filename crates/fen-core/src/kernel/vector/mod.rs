//! The kernel for CPUs that can shuffle bytes: x86-64 with AVX2, and 64-bit ARM with NEON.
//!
//! [`Vector`] implements [`Kernel`]. It expands or contracts a segment with one byte shuffle, whose
//! indices come from [`LAYOUTS`]. A [`Rank`] holds one segment in a register, and [`Ranks`] holds
//! all eight. [`Search`], the kernel's [`Finder`], expands all eight and compares them with a
//! letter. [`Registers`], the kernel's editor, keeps all eight in registers through a game.
//!
//! The algorithms are written once: here, in `registers.rs` and in `split.rs`. `avx2.rs` and
//! `neon.rs` only wrap each CPU's instructions in the same methods, and hold all of the crate's
//! `unsafe` code.

mod registers;
#[cfg_attr(target_arch = "x86_64", path = "avx2.rs")]
#[cfg_attr(target_arch = "aarch64", path = "neon.rs")]
mod simd;
mod split;

use registers::Registers;
pub(crate) use simd::Vector;
use simd::{Rank, Ranks};

use super::{Finder, Kernel};
use crate::{
    Color, FenError,
    placement::Placement,
    segment::{LAYOUTS, Segment},
};

impl Kernel for Vector {
    type Editor = Registers;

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
        self.contract(self.put(self.expand(text, old), file, letter), new).to_bytes()
    }

    /// Nothing needs to be overwritten, because contracting with the new layout drops the letter.
    #[inline(always)]
    fn remove(self, text: Segment, _: u8, old: usize, new: usize) -> Segment {
        self.contract(self.expand(text, old), new).to_bytes()
    }

    #[inline(always)]
    fn finder(self, placement: &Placement) -> impl Finder {
        self.editor(placement).search()
    }

    #[inline(always)]
    fn editor(self, placement: &Placement) -> Registers {
        Registers::load(self, placement)
    }
}

impl Vector {
    #[inline(always)]
    fn expand(self, text: Segment, layout: usize) -> Rank {
        self.rank(text).shuffle(self.row(&LAYOUTS.offset_of_file, layout))
    }

    #[inline(always)]
    fn put(self, expanded: Rank, file: u8, letter: u8) -> Rank {
        /// Row n is a mask that selects file n. `row` loads 16 bytes at a time, so a ninth row
        /// keeps the load of the eighth in bounds.
        static FILES: [[u8; 8]; 9] = {
            let mut files = [[0; 8]; 9];
            let mut file = 0;
            while file < 8 {
                files[file][file] = 0xff;
                file += 1;
            }
            files
        };
        expanded.with(letter, self.row(&FILES, usize::from(file & 7)))
    }

    #[inline(always)]
    fn contract(self, expanded: Rank, layout: usize) -> Rank {
        let letters = expanded.shuffle(self.row(&LAYOUTS.file_of_offset, layout));
        letters.or(self.row(&LAYOUTS.digits, layout))
    }

    /// Builds a lookup table of sixteen entries for [`Ranks::look_up`].
    #[inline(always)]
    fn table(self, low: [u8; 8], high: [u8; 8]) -> Ranks {
        self.ranks([low, high, low, high, low, high, low, high])
    }
}

/// The placement in vector registers, expanded so that byte n is the letter on square n, or zero if
/// that square is empty.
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
        // The low four bits of a letter identify its role, except that `B` (0x42) and `R` (0x52)
        // share them. So 1 is added to each rook's letter, which gives it a table entry of its own.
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
        // Only the sliders' letters have 1 or 2 in their low four bits: `B` is 0x42, `Q` is 0x51
        // and `R` is 0x52.
        let sliders = vector.table([0, 0xff, 0xff, 0, 0, 0, 0, 0], [0; 8]).look_up(letters);
        let black = letters.exceeds(vector.splat(b'Z')).to_bits();
        // The subtraction gives all ones for White, which inverts `black`, and zero for Black.
        sliders.to_bits() & (black ^ (color as u64).wrapping_sub(1))
    }
}
