//! The kernel for x86-64 with AVX2. All the `unsafe` of the crate is here.
//!
//! It uses byte shuffles rather than `pext` and `pdep`, which are slow on Zen 1 and 2.

#![allow(unsafe_code)]

use core::{arch::x86_64::*, mem::transmute};

use super::{Finder, Kernel};
use crate::{
    Color, FenError,
    placement::Placement,
    segment::{LAYOUTS, Segment},
};

cpufeatures::new!(cpu, "avx2", "bmi1", "bmi2", "popcnt");

/// Proof that the CPU has the instructions used here: only [`Avx2::detect`] makes one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Avx2(());

impl Avx2 {
    #[inline]
    pub fn detect() -> Option<Self> {
        cpu::get().then_some(Self(()))
    }

    /// Runs `work`, compiled with the vector instructions as far as it is inlined.
    #[inline(always)]
    pub fn run<R>(self, work: impl FnOnce(Self) -> R) -> R {
        #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
        fn enabled<R>(avx2: Avx2, work: impl FnOnce(Avx2) -> R) -> R {
            work(avx2)
        }
        // SAFETY: `self` proves that the CPU has these features.
        unsafe { enabled(self, work) }
    }
}

impl Kernel for Avx2 {
    #[inline(always)]
    fn split(self, fen: &[u8], into: &mut Placement) -> Result<usize, FenError> {
        // SAFETY: `self` proves that the CPU has AVX2 and BMI.
        if let Some((placement, len)) = unsafe { split(fen) } {
            *into = placement;
            return Ok(len);
        }
        core::hint::cold_path();
        into.read(fen)
    }

    #[inline(always)]
    fn replace(self, text: Segment, file: u8, letter: u8, old: usize, new: usize) -> Segment {
        // SAFETY: `self` proves that the CPU has AVX2.
        unsafe {
            let slot = load(&SLOTS[7 - usize::from(file & 7)..]);
            contract(_mm_blendv_epi8(expand(text, old), _mm_set1_epi8(letter as i8), slot), new)
        }
    }

    /// The new layout leaves the letter out.
    #[inline(always)]
    fn remove(self, text: Segment, _: u8, old: usize, new: usize) -> Segment {
        // SAFETY: `self` proves that the CPU has AVX2.
        unsafe { contract(expand(text, old), new) }
    }

    #[inline(always)]
    fn finder(self, placement: &Placement) -> impl Finder {
        // SAFETY: `self` proves that the CPU has AVX2.
        unsafe { Search::new(placement) }
    }
}

/// Read from the right place, this marks one file.
static SLOTS: [u8; 23] = *b"\0\0\0\0\0\0\0\xff\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0";

/// The first 16 bytes, or zeros if there are not as many.
#[inline(always)]
fn load(bytes: &[u8]) -> __m128i {
    // SAFETY: both types are 16 bytes, and any bytes are valid for either.
    unsafe { transmute::<[u8; 16], __m128i>(bytes.first_chunk().copied().unwrap_or_default()) }
}

/// A row of a layout table. The next row comes along, and does no harm.
#[inline(always)]
fn row(table: &[[u8; 8]; 257], layout: usize) -> __m128i {
    load(table[layout..].as_flattened())
}

#[inline]
#[target_feature(enable = "avx2")]
fn expand(text: Segment, layout: usize) -> __m128i {
    _mm_shuffle_epi8(
        _mm_cvtsi64_si128(i64::from_le_bytes(text)),
        row(&LAYOUTS.offset_of_file, layout),
    )
}

#[inline]
#[target_feature(enable = "avx2")]
fn contract(expanded: __m128i, layout: usize) -> Segment {
    let letters = _mm_shuffle_epi8(expanded, row(&LAYOUTS.file_of_offset, layout));
    _mm_cvtsi128_si64(_mm_or_si128(letters, row(&LAYOUTS.digits, layout))).to_le_bytes()
}

/// The text in two registers, with its letters shuffled to their squares.
struct Search([__m256i; 2]);

impl Search {
    #[inline]
    #[target_feature(enable = "avx2")]
    fn new(placement: &Placement) -> Self {
        // A shuffle spans 16 bytes, so every second segment lies 8 bytes further on.
        const SECOND: i64 = 0x0808_0808_0808_0808;
        let offsets = |rank| i64::from_le_bytes(LAYOUTS.offset_of_file[placement.layout(rank)]);
        let scatter = |text, r| {
            let four =
                _mm256_setr_epi64x(offsets(r), offsets(r + 1), offsets(r + 2), offsets(r + 3));
            _mm256_shuffle_epi8(
                text,
                _mm256_add_epi8(four, _mm256_setr_epi64x(0, SECOND, 0, SECOND)),
            )
        };
        // SAFETY: both types are 64 bytes, and any bytes are valid for either.
        let [low, high] = unsafe { transmute::<[Segment; 8], [__m256i; 2]>(placement.segments) };
        Self([scatter(low, 0), scatter(high, 4)])
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn matches(&self, half: usize, one: u8, other: u8) -> __m256i {
        let equal = |letter: u8| _mm256_cmpeq_epi8(self.0[half], _mm256_set1_epi8(letter as i8));
        _mm256_or_si256(equal(one), equal(other))
    }
}

impl Finder for Search {
    #[inline(always)]
    fn either(&self, one: u8, other: u8) -> u64 {
        // SAFETY: a `Search` is only made where the CPU has AVX2.
        unsafe { squares(self.matches(0, one, other), self.matches(1, one, other)) }
    }

    #[inline(always)]
    fn sliders(&self, color: Color) -> u64 {
        // SAFETY: a `Search` is only made where the CPU has AVX2.
        unsafe {
            // Their letters alone end in 1 or 2, and bit 5 is the letter's case.
            let table = _mm256_set1_epi64x(0x80_80_00);
            let [low, high] = self.0;
            let sliders =
                squares(_mm256_shuffle_epi8(table, low), _mm256_shuffle_epi8(table, high));
            let black = squares(_mm256_slli_epi64::<2>(low), _mm256_slli_epi64::<2>(high));
            sliders & (black ^ (color as u64).wrapping_sub(1))
        }
    }
}

/// The top bits of the bytes of two halves of a board.
#[inline]
#[target_feature(enable = "avx2")]
fn squares(low: __m256i, high: __m256i) -> u64 {
    u64::from(_mm256_movemask_epi8(low) as u32) | u64::from(_mm256_movemask_epi8(high) as u32) << 32
}

/// As [`Placement::read`], for a well-formed placement with at least seven bytes after it.
///
/// # Safety
///
/// The CPU must have AVX2. With `#[target_feature]` to say so, this would not be inlined.
#[inline(always)]
unsafe fn split(fen: &[u8]) -> Option<(Placement, usize)> {
    // The last slash lies in the first 64 bytes. Loads overlap rather than pass the end.
    let last_block = fen.len().checked_sub(16)?;
    let mut slashes = 0;
    for block in 0..4 {
        let at = last_block.min(16 * block);
        // SAFETY: the caller vouches for AVX2.
        slashes |= (unsafe {
            _mm_movemask_epi8(_mm_cmpeq_epi8(load(&fen[at..]), _mm_set1_epi8(b'/' as i8)))
        } as u64)
            << at;
    }
    if slashes.count_ones() != 7 {
        return None;
    }
    let mut starts = [0; 8];
    for rank in (0..7).rev() {
        starts[rank] = slashes.trailing_zeros() as usize + 1;
        slashes &= slashes - 1;
    }
    fen.get(starts[0] + 7)?;
    // SAFETY: the last start is the greatest, and has eight bytes from it on.
    let word =
        |rank: usize| unsafe { fen.as_ptr().add(starts[rank]).cast::<i64>().read_unaligned() };
    // SAFETY: the caller vouches for AVX2.
    let [(low, low_occupied, low_bytes), (high, high_occupied, high_bytes)] = unsafe {
        [
            read_ranks(_mm256_setr_epi64x(word(0), word(1), word(2), word(3)))?,
            read_ranks(_mm256_setr_epi64x(word(4), word(5), word(6), word(7)))?,
        ]
    };
    // SAFETY: both types are 64 bytes, and any bytes are valid for either.
    let segments = unsafe { transmute::<[__m256i; 2], [Segment; 8]>([low, high]) };
    let occupied = u64::from(low_occupied) | u64::from(high_occupied) << 32;
    // If the lengths add up, each segment reaches to its slash.
    let len = (low_bytes.count_ones() + high_bytes.count_ones()) as usize + 7;
    let is_whole =
        len == starts[0] + (low_bytes as u8).count_ones() as usize && fen.get(len) == Some(&b' ');
    is_whole.then_some((Placement { segments, layouts: occupied.to_le_bytes() }, len))
}

/// Trims four segments at the first byte that is no piece or digit. If all are then well-formed,
/// returns them with their occupied squares and a bit for each byte that is kept.
#[inline]
#[target_feature(enable = "avx2")]
fn read_ranks(words: __m256i) -> Option<(__m256i, u32, u32)> {
    let all = |byte: u8| _mm256_set1_epi8(byte as i8);
    // SAFETY: both types are 32 bytes, and any bytes are valid for either.
    let table = |entries: [u8; 16]| unsafe { transmute::<[[u8; 16]; 2], __m256i>([entries; 2]) };

    // A byte is known if the rows for its two halves share a bit: 1 digits, 2 BKN, 4 PQR.
    let by_low = table([4, 5, 7, 1, 1, 1, 1, 1, 1, 0, 0, 2, 0, 0, 2, 0]);
    let by_high = table([0, 0, 0, 1, 2, 4, 2, 4, 0, 0, 0, 0, 0, 0, 0, 0]);
    let high = _mm256_and_si256(_mm256_srli_epi64::<4>(words), all(15));
    let kinds =
        _mm256_and_si256(_mm256_shuffle_epi8(by_low, words), _mm256_shuffle_epi8(by_high, high));
    let unknown = _mm256_cmpeq_epi8(kinds, all(0));
    let kept = _mm256_andnot_si256(unknown, _mm256_add_epi64(unknown, all(0xff)));
    let kept = _mm256_cmpeq_epi8(kept, all(0xff));
    let text = _mm256_and_si256(words, kept);
    let letters = _mm256_cmpgt_epi8(text, all(b'9'));
    let digits = _mm256_andnot_si256(letters, kept);

    // The running sum of the widths is, for each byte, its last file plus one.
    let widths =
        _mm256_sub_epi8(_mm256_and_si256(_mm256_and_si256(text, all(15)), digits), letters);
    let ends = _mm256_add_epi8(widths, _mm256_slli_epi64::<8>(widths));
    let ends = _mm256_add_epi8(ends, _mm256_slli_epi64::<16>(ends));
    let ends = _mm256_add_epi8(ends, _mm256_slli_epi64::<32>(ends));
    let file_bits = table([0, 1, 2, 4, 8, 16, 32, 64, 128, 0, 0, 0, 0, 0, 0, 0]);
    let bits = _mm256_and_si256(_mm256_shuffle_epi8(file_bits, ends), letters);
    let ranks = _mm256_sad_epu8(bits, all(0));
    let ranks = _mm256_sllv_epi64(ranks, _mm256_setr_epi64x(0, 8, 16, 24));
    let ranks = _mm_or_si128(_mm256_castsi256_si128(ranks), _mm256_extracti128_si256::<1>(ranks));
    let occupied = _mm_cvtsi128_si32(_mm_or_si128(ranks, _mm_unpackhi_epi64(ranks, ranks)));

    let not_eight_wide = _mm256_xor_si256(_mm256_srli_epi64::<56>(ends), _mm256_set1_epi64x(8));
    let adjacent_digits = _mm256_and_si256(digits, _mm256_slli_epi64::<8>(digits));
    let faults = _mm256_or_si256(adjacent_digits, not_eight_wide);
    (_mm256_testz_si256(faults, faults) == 1).then_some((
        text,
        occupied as u32,
        _mm256_movemask_epi8(kept) as u32,
    ))
}
