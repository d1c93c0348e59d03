//! The kernel for x86-64 with AVX2. All the `unsafe` of the crate is here.
//!
//! It uses byte shuffles rather than `pext` and `pdep`, which are slow on Zen 1 and 2.

#![allow(unsafe_code)]

use core::{arch::x86_64::*, mem::transmute};

use super::{Finder, Kernel};
use crate::{
    FenError,
    placement::Placement,
    segment::{Layout, Segment, layout},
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
    fn split(self, fen: &[u8]) -> Result<(Placement, usize), FenError> {
        // SAFETY: `self` proves that the CPU has AVX2 and BMI.
        match unsafe { split(fen) } {
            Some(split) => Ok(split),
            None => Placement::read(fen),
        }
    }

    #[inline(always)]
    fn rewrite(self, text: Segment, file: u8, letter: u8, old: &Layout, new: &Layout) -> Segment {
        // SAFETY: `self` proves that the CPU has AVX2.
        unsafe { rewrite(text, file, letter, old, new) }
    }

    #[inline(always)]
    fn finder(self, placement: &Placement) -> impl Finder {
        // SAFETY: `self` proves that the CPU has AVX2.
        unsafe { Search::new(placement) }
    }
}

#[inline]
#[target_feature(enable = "avx2")]
fn rewrite(text: Segment, file: u8, letter: u8, old: &Layout, new: &Layout) -> Segment {
    let load = |bytes: [u8; 8]| _mm_cvtsi64_si128(i64::from_le_bytes(bytes));
    let expanded = _mm_shuffle_epi8(load(text), load(old.offset_of_file));
    let slot = _mm_cvtsi64_si128(0xff << (8 * file));
    let replaced = _mm_blendv_epi8(expanded, _mm_set1_epi8(letter as i8), slot);
    let letters = _mm_shuffle_epi8(replaced, load(new.file_of_offset));
    _mm_cvtsi128_si64(_mm_or_si128(letters, load(new.digits))).to_le_bytes()
}

/// The text in two registers, and the shuffles that take its bytes to their squares.
struct Search {
    text: [__m256i; 2],
    scatter: [__m256i; 2],
}

impl Search {
    #[inline]
    #[target_feature(enable = "avx2")]
    fn new(placement: &Placement) -> Self {
        // A shuffle spans 16 bytes, so every second segment lies 8 bytes further on.
        const SECOND: i64 = 0x0808_0808_0808_0808;
        let offsets = |rank| i64::from_le_bytes(layout(placement.occupied_on(rank)).offset_of_file);
        let scatter = |r| {
            let four =
                _mm256_setr_epi64x(offsets(r), offsets(r + 1), offsets(r + 2), offsets(r + 3));
            _mm256_add_epi8(four, _mm256_setr_epi64x(0, SECOND, 0, SECOND))
        };
        // SAFETY: both types are 64 bytes, and any bytes are valid for either.
        let text = unsafe { transmute::<[Segment; 8], [__m256i; 2]>(placement.segments) };
        Self { text, scatter: [scatter(0), scatter(4)] }
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn squares_in_half(&self, half: usize, one: u8, other: u8) -> u64 {
        let equal = |letter: u8| _mm256_cmpeq_epi8(self.text[half], _mm256_set1_epi8(letter as i8));
        let matches = _mm256_or_si256(equal(one), equal(other));
        u64::from(_mm256_movemask_epi8(_mm256_shuffle_epi8(matches, self.scatter[half])) as u32)
    }
}

impl Finder for Search {
    #[inline(always)]
    fn either(&self, one: u8, other: u8) -> u64 {
        // SAFETY: a `Search` is only made where the CPU has AVX2.
        unsafe { self.squares_in_half(0, one, other) | self.squares_in_half(1, one, other) << 32 }
    }
}

/// As [`Placement::read`], for a well-formed placement with at least seven bytes after it.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn split(fen: &[u8]) -> Option<(Placement, usize)> {
    // The last slash lies in the first 64 bytes. Loads overlap rather than pass the end.
    let last_block = fen.len().checked_sub(16)?;
    let mut slashes = 0;
    for block in 0..4 {
        let at = last_block.min(16 * block);
        // SAFETY: both types are 16 bytes, and any bytes are valid for either.
        let bytes = unsafe { transmute::<[u8; 16], __m128i>(*fen[at..].first_chunk()?) };
        slashes |=
            (_mm_movemask_epi8(_mm_cmpeq_epi8(bytes, _mm_set1_epi8(b'/' as i8))) as u64) << at;
    }
    if slashes.count_ones() != 7 {
        return None;
    }
    let word = |at: usize| Some(u64::from_le_bytes(*fen.get(at..)?.first_chunk()?));
    let (mut words, mut lengths, mut start) = ([0; 8], [0; 8], 0);
    for rank in (1..8).rev() {
        let end = slashes.trailing_zeros() as usize;
        slashes &= slashes - 1;
        (words[rank], lengths[rank]) = (word(start)?, end - start);
        start = end + 1;
    }
    words[0] = word(start)?;
    let spaces = _mm_cmpeq_epi8(_mm_cvtsi64_si128(words[0] as i64), _mm_set1_epi8(b' ' as i8));
    lengths[0] = (_mm_movemask_epi8(spaces) | 1 << 8).trailing_zeros() as usize;
    let len = start + lengths[0];

    let four = |values: [i64; 8], r: usize| {
        _mm256_setr_epi64x(values[r], values[r + 1], values[r + 2], values[r + 3])
    };
    let (words, lengths) = (words.map(|word| word as i64), lengths.map(|len| len as i64));
    let (low, low_occupied) = read_ranks(four(words, 0), four(lengths, 0))?;
    let (high, high_occupied) = read_ranks(four(words, 4), four(lengths, 4))?;
    // SAFETY: both types are 64 bytes, and any bytes are valid for either.
    let segments = unsafe { transmute::<[__m256i; 2], [Segment; 8]>([low, high]) };
    let occupied = u64::from(low_occupied) | u64::from(high_occupied) << 32;
    (fen.get(len) == Some(&b' ')).then_some((Placement { segments, occupied }, len))
}

/// Trims four segments to their lengths and finds their occupied squares, if all are well-formed.
#[inline]
#[target_feature(enable = "avx2")]
fn read_ranks(words: __m256i, lengths: __m256i) -> Option<(__m256i, u32)> {
    let all = |byte: u8| _mm256_set1_epi8(byte as i8);
    // SAFETY: both types are 32 bytes, and any bytes are valid for either.
    let table = |entries: [u8; 16]| unsafe { transmute::<[[u8; 16]; 2], __m256i>([entries; 2]) };
    let mask = |bytes| _mm256_movemask_epi8(bytes) as u32;

    let padding = _mm256_sllv_epi64(all(0xff), _mm256_slli_epi64::<3>(lengths));
    let text = _mm256_andnot_si256(padding, words);
    // The six letters differ in their low four bits, except for b and r.
    let small = _mm256_or_si256(text, all(0x20));
    let known = _mm256_shuffle_epi8(table(*b"pqr........k..n."), small);
    let rook_or_other = _mm256_cmpeq_epi8(small, known);
    let letters = _mm256_or_si256(rook_or_other, _mm256_cmpeq_epi8(small, all(b'b')));
    let digits =
        _mm256_and_si256(_mm256_cmpgt_epi8(text, all(b'0')), _mm256_cmpgt_epi8(all(b'9'), text));
    let letters = _mm256_and_si256(letters, _mm256_cmpgt_epi8(text, all(b'@')));

    // The running sum of the widths is, for each byte, its last file plus one.
    let widths =
        _mm256_sub_epi8(_mm256_and_si256(_mm256_and_si256(text, all(15)), digits), letters);
    let ends = _mm256_add_epi8(widths, _mm256_slli_epi64::<8>(widths));
    let ends = _mm256_add_epi8(ends, _mm256_slli_epi64::<16>(ends));
    let ends = _mm256_add_epi8(ends, _mm256_slli_epi64::<32>(ends));
    let file_bits = table([0, 1, 2, 4, 8, 16, 32, 64, 128, 0, 0, 0, 0, 0, 0, 0]);
    let bits = _mm256_and_si256(_mm256_shuffle_epi8(file_bits, ends), letters);
    let ranks = _mm256_sad_epu8(bits, _mm256_setzero_si256());
    let ranks = _mm256_sllv_epi64(ranks, _mm256_setr_epi64x(0, 8, 16, 24));
    let ranks = _mm_or_si128(_mm256_castsi256_si128(ranks), _mm256_extracti128_si256::<1>(ranks));
    let occupied = _mm_cvtsi128_si32(_mm_or_si128(ranks, _mm_unpackhi_epi64(ranks, ranks)));

    let eight = _mm256_set1_epi64x(8);
    let recognised = _mm256_or_si256(_mm256_or_si256(letters, digits), padding);
    let eight_wide = _mm256_cmpeq_epi64(_mm256_srli_epi64::<56>(ends), eight);
    let adjacent_digits = _mm256_and_si256(digits, _mm256_slli_epi64::<8>(digits));
    let faults = _mm256_or_si256(adjacent_digits, _mm256_cmpgt_epi64(lengths, eight));
    let sound = _mm256_andnot_si256(faults, _mm256_and_si256(recognised, eight_wide));
    (mask(sound) == u32::MAX).then_some((text, occupied as u32))
}
