//! The vector kernel's instructions on x86-64.
//!
//! It uses byte shuffles rather than `pext` and `pdep`, which are slow on Zen 1 and 2.

#![allow(unsafe_code)]

use core::{arch::x86_64::*, mem::transmute};

cpufeatures::new!(cpu, "avx2", "bmi1", "bmi2", "popcnt");

/// A token that proves that the CPU has the instructions used here, because only [`Vector::detect`]
/// creates one. A [`Rank`] or a [`Ranks`] can only be made from a `Vector`, so each proves the
/// same.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Vector(());

/// Eight bytes, in the low half of a register.
#[derive(Clone, Copy)]
pub struct Rank(__m128i);

/// Eight ranks of eight bytes. When it is used as a mask, a "marked" byte is 0xff and any other is
/// 0.
#[derive(Clone, Copy)]
pub struct Ranks([__m256i; 2]);

/// Runs intrinsics in a method of one of the three types above.
macro_rules! avx2 {
    ($intrinsics:expr) => {
        // SAFETY: `self` proves that the CPU has AVX2. The transmutes are sound because every bit
        // pattern is valid both as a register and as an array of integers.
        unsafe { $intrinsics }
    };
}

/// Applies an intrinsic to both halves of each of some [`Ranks`].
macro_rules! each {
    ($intrinsic:expr, $($ranks:expr),+) => {
        Ranks(avx2!([$intrinsic($($ranks.0[0]),+), $intrinsic($($ranks.0[1]),+)]))
    };
}

impl Vector {
    #[inline]
    pub fn detect() -> Option<Self> {
        cpu::get().then_some(Self(()))
    }

    pub fn name(self) -> &'static str {
        "AVX2"
    }

    /// Runs `work` with the vector instructions enabled. They apply only to code that is inlined
    /// into it.
    #[inline(always)]
    pub fn run<R>(self, work: impl FnOnce(Self) -> R) -> R {
        #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
        fn enabled<R>(vector: Vector, work: impl FnOnce(Vector) -> R) -> R {
            work(vector)
        }
        // SAFETY: `self` proves that the CPU has these features.
        unsafe { enabled(self, work) }
    }

    #[inline(always)]
    pub fn rank(self, bytes: [u8; 8]) -> Rank {
        Rank(avx2!(_mm_cvtsi64_si128(i64::from_le_bytes(bytes))))
    }

    /// Loads one row of a table, which must end with a spare row. The next row is loaded too, into
    /// the unused high half of the register. A full 16-byte load lets the instruction that uses the
    /// row read it straight from memory.
    #[inline(always)]
    pub fn row(self, table: &[[u8; 8]], index: usize) -> Rank {
        let rows = table[index..].first_chunk().copied().unwrap_or_default();
        Rank(avx2!(transmute::<[[u8; 8]; 2], __m128i>(rows)))
    }

    #[inline(always)]
    pub fn ranks(self, bytes: [[u8; 8]; 8]) -> Ranks {
        let [a, b, c, d, e, f, g, h] = avx2!(transmute::<[[u8; 8]; 8], [i64; 8]>(bytes));
        Ranks(avx2!([_mm256_setr_epi64x(a, b, c, d), _mm256_setr_epi64x(e, f, g, h)]))
    }

    /// Four copies of a pair of ranks.
    #[inline(always)]
    pub fn pairs(self, pair: &[[u8; 8]; 2]) -> Ranks {
        Ranks([avx2!(_mm256_broadcastsi128_si256(transmute::<[[u8; 8]; 2], __m128i>(*pair))); 2])
    }

    #[inline(always)]
    pub fn splat(self, byte: u8) -> Ranks {
        Ranks([avx2!(_mm256_set1_epi8(byte as i8)); 2])
    }

    /// Bit n is set if byte n of `text` is `byte`.
    #[inline(always)]
    pub fn offsets_of(self, byte: u8, text: &[u8; 16]) -> u16 {
        let text = avx2!(transmute::<[u8; 16], __m128i>(*text));
        avx2!(_mm_movemask_epi8(_mm_cmpeq_epi8(text, _mm_set1_epi8(byte as i8)))) as u16
    }
}

impl Rank {
    /// Picks the byte at each of `offsets`. An offset must be below 8, or else 0x80 or above, which
    /// gives zero.
    #[inline(always)]
    pub fn shuffle(self, offsets: Self) -> Self {
        Self(avx2!(_mm_shuffle_epi8(self.0, offsets.0)))
    }

    /// Replaces each byte that is marked in `marks` with `byte`.
    #[inline(always)]
    pub fn with(self, byte: u8, marks: Self) -> Self {
        Self(avx2!(_mm_blendv_epi8(self.0, _mm_set1_epi8(byte as i8), marks.0)))
    }

    #[inline(always)]
    pub fn or(self, other: Self) -> Self {
        Self(avx2!(_mm_or_si128(self.0, other.0)))
    }

    #[inline(always)]
    pub fn to_bytes(self) -> [u8; 8] {
        avx2!(_mm_cvtsi128_si64(self.0)).to_le_bytes()
    }
}

impl Ranks {
    /// The same as [`Rank::shuffle`], but within each pair of ranks, so offsets run from 0 to 15.
    #[inline(always)]
    pub fn shuffle(self, offsets: Self) -> Self {
        each!(_mm256_shuffle_epi8, self, offsets)
    }

    /// Uses `self` as a table of sixteen entries, and looks up the low four bits of each ASCII byte
    /// of `text` in it.
    #[inline(always)]
    pub fn look_up(self, text: Self) -> Self {
        self.shuffle(text)
    }

    /// Replaces each byte that is marked in `marks` with that of `other`.
    #[inline(always)]
    pub fn with(self, other: Self, marks: Self) -> Self {
        each!(_mm256_blendv_epi8, self, other, marks)
    }

    #[inline(always)]
    pub fn and(self, other: Self) -> Self {
        each!(_mm256_and_si256, self, other)
    }

    #[inline(always)]
    pub fn and_not(self, other: Self) -> Self {
        each!(_mm256_andnot_si256, other, self)
    }

    #[inline(always)]
    pub fn or(self, other: Self) -> Self {
        each!(_mm256_or_si256, self, other)
    }

    /// Marks the bytes that are equal.
    #[inline(always)]
    pub fn equals(self, other: Self) -> Self {
        each!(_mm256_cmpeq_epi8, self, other)
    }

    /// Marks the bytes of `self` that are greater than those of `other`. Both must be ASCII.
    #[inline(always)]
    pub fn exceeds(self, other: Self) -> Self {
        each!(_mm256_cmpgt_epi8, self, other)
    }

    /// Adds each byte of `other` to the corresponding byte of `self`.
    #[inline(always)]
    pub fn add(self, other: Self) -> Self {
        each!(_mm256_add_epi8, self, other)
    }

    /// Subtracts each byte of `other` from that of `self`, but gives zero if it is the greater.
    #[inline(always)]
    pub fn saturating_sub(self, other: Self) -> Self {
        each!(_mm256_subs_epu8, self, other)
    }

    /// Adds corresponding ranks, treating each as one 64-bit number. The two shifts below treat
    /// ranks in the same way.
    #[inline(always)]
    pub fn add_ranks(self, other: Self) -> Self {
        each!(_mm256_add_epi64, self, other)
    }

    #[inline(always)]
    pub fn shift_left<const BITS: i32>(self) -> Self {
        each!(_mm256_slli_epi64::<BITS>, self)
    }

    #[inline(always)]
    pub fn shift_right<const BITS: i32>(self) -> Self {
        each!(_mm256_srli_epi64::<BITS>, self)
    }

    /// The sum of each rank's bytes. The result is only correct if all eight sums are below 256.
    #[inline(always)]
    pub fn sums(self) -> [u8; 8] {
        let zeros = Self([avx2!(_mm256_setzero_si256()); 2]);
        let [low, high] = each!(_mm256_sad_epu8, self, zeros).0;
        let sums = avx2!(_mm256_or_si256(low, _mm256_slli_epi64::<32>(high)));
        let sums = avx2!(_mm256_sllv_epi64(sums, _mm256_setr_epi64x(0, 8, 16, 24)));
        let sums =
            avx2!(_mm_or_si128(_mm256_castsi256_si128(sums), _mm256_extracti128_si256::<1>(sums)));
        Rank(avx2!(_mm_or_si128(sums, _mm_unpackhi_epi64(sums, sums)))).to_bytes()
    }

    /// Bit n is set if byte n is marked.
    #[inline(always)]
    pub fn to_bits(self) -> u64 {
        let (low, high) = avx2!((_mm256_movemask_epi8(self.0[0]), _mm256_movemask_epi8(self.0[1])));
        u64::from(low as u32) | u64::from(high as u32) << 32
    }

    #[inline(always)]
    pub fn to_bytes(self) -> [[u8; 8]; 8] {
        avx2!(transmute::<[__m256i; 2], [[u8; 8]; 8]>(self.0))
    }
}
