//! The vector kernel's instructions on 64-bit ARM. `avx2.rs` says what each method means.

#![allow(unsafe_code)]

use core::{arch::aarch64::*, mem::transmute};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Vector(());

#[derive(Clone, Copy)]
pub struct Rank(uint8x8_t);

#[derive(Clone, Copy)]
pub struct Ranks([uint8x16_t; 4]);

macro_rules! neon {
    ($intrinsics:expr) => {
        // SAFETY: this file is compiled only for CPUs with NEON. The transmutes are sound because
        // every bit pattern is valid both as a register and as an array of bytes.
        unsafe { $intrinsics }
    };
}

/// Applies an intrinsic to each quarter of some [`Ranks`].
macro_rules! each {
    ($intrinsic:expr, $($ranks:expr),+) => {
        Ranks(neon!([
            $intrinsic($($ranks.0[0]),+),
            $intrinsic($($ranks.0[1]),+),
            $intrinsic($($ranks.0[2]),+),
            $intrinsic($($ranks.0[3]),+),
        ]))
    };
}

/// The same as `each`, for an intrinsic that treats a rank as one 64-bit number.
macro_rules! each_rank {
    ($intrinsic:expr, $($ranks:expr),+) => {
        Ranks([0, 1, 2, 3].map(|quarter| {
            neon!(vreinterpretq_u8_u64($intrinsic($(vreinterpretq_u64_u8($ranks.0[quarter])),+)))
        }))
    };
}

/// NEON has no instruction that gathers one bit from each byte. So `to_bits` reduces each marked
/// byte to the bit for its file, and then adds up the bytes of each rank.
const FILE_BITS: [u8; 8] = [1, 2, 4, 8, 16, 32, 64, 128];

impl Vector {
    #[inline]
    pub fn detect() -> Option<Self> {
        Some(Self(()))
    }

    pub fn name(self) -> &'static str {
        "NEON"
    }

    #[inline(always)]
    pub fn run<R>(self, work: impl FnOnce(Self) -> R) -> R {
        work(self)
    }

    #[inline(always)]
    pub fn rank(self, bytes: [u8; 8]) -> Rank {
        Rank(neon!(transmute::<[u8; 8], uint8x8_t>(bytes)))
    }

    #[inline(always)]
    pub fn row(self, table: &[[u8; 8]], index: usize) -> Rank {
        self.rank(table[index])
    }

    #[inline(always)]
    pub fn ranks(self, bytes: [[u8; 8]; 8]) -> Ranks {
        Ranks(neon!(transmute::<[[u8; 8]; 8], [uint8x16_t; 4]>(bytes)))
    }

    #[inline(always)]
    pub fn pairs(self, pair: &[[u8; 8]; 2]) -> Ranks {
        Ranks([neon!(transmute::<[[u8; 8]; 2], uint8x16_t>(*pair)); 4])
    }

    #[inline(always)]
    pub fn splat(self, byte: u8) -> Ranks {
        Ranks([neon!(vdupq_n_u8(byte)); 4])
    }

    #[inline(always)]
    pub fn offsets_of(self, byte: u8, text: &[u8; 16]) -> u16 {
        let marks = neon!(vceqq_u8(transmute::<[u8; 16], uint8x16_t>(*text), vdupq_n_u8(byte)));
        Ranks([marks; 4]).to_bits() as u16
    }
}

impl Rank {
    #[inline(always)]
    pub fn shuffle(self, offsets: Self) -> Self {
        Self(neon!(vtbl1_u8(self.0, offsets.0)))
    }

    #[inline(always)]
    pub fn with(self, byte: u8, marks: Self) -> Self {
        Self(neon!(vbsl_u8(marks.0, vdup_n_u8(byte), self.0)))
    }

    #[inline(always)]
    pub fn or(self, other: Self) -> Self {
        Self(neon!(vorr_u8(self.0, other.0)))
    }

    #[inline(always)]
    pub fn to_bytes(self) -> [u8; 8] {
        neon!(transmute::<uint8x8_t, [u8; 8]>(self.0))
    }
}

impl Ranks {
    #[inline(always)]
    pub fn shuffle(self, offsets: Self) -> Self {
        each!(vqtbl1q_u8, self, offsets)
    }

    /// The mask keeps the high bit, so a byte of 0x80 or above gives zero, as it does on x86-64.
    #[inline(always)]
    pub fn look_up(self, text: Self) -> Self {
        self.shuffle(text.and(Vector(()).splat(0x8f)))
    }

    #[inline(always)]
    pub fn with(self, other: Self, marks: Self) -> Self {
        each!(vbslq_u8, marks, other, self)
    }

    #[inline(always)]
    pub fn and(self, other: Self) -> Self {
        each!(vandq_u8, self, other)
    }

    #[inline(always)]
    pub fn and_not(self, other: Self) -> Self {
        each!(vbicq_u8, self, other)
    }

    #[inline(always)]
    pub fn or(self, other: Self) -> Self {
        each!(vorrq_u8, self, other)
    }

    #[inline(always)]
    pub fn equals(self, other: Self) -> Self {
        each!(vceqq_u8, self, other)
    }

    #[inline(always)]
    pub fn exceeds(self, other: Self) -> Self {
        each!(vcgtq_u8, self, other)
    }

    #[inline(always)]
    pub fn add(self, other: Self) -> Self {
        each!(vaddq_u8, self, other)
    }

    #[inline(always)]
    pub fn saturating_sub(self, other: Self) -> Self {
        each!(vqsubq_u8, self, other)
    }

    #[inline(always)]
    pub fn add_ranks(self, other: Self) -> Self {
        each_rank!(vaddq_u64, self, other)
    }

    #[inline(always)]
    pub fn shift_left<const BITS: i32>(self) -> Self {
        each_rank!(vshlq_n_u64::<BITS>, self)
    }

    #[inline(always)]
    pub fn shift_right<const BITS: i32>(self) -> Self {
        each_rank!(vshrq_n_u64::<BITS>, self)
    }

    /// Three rounds of pairwise addition reduce each rank's eight bytes to one.
    #[inline(always)]
    pub fn sums(self) -> [u8; 8] {
        let [a, b, c, d] = self.0;
        let halves = neon!(vpaddq_u8(vpaddq_u8(a, b), vpaddq_u8(c, d)));
        Rank(neon!(vget_low_u8(vpaddq_u8(halves, halves)))).to_bytes()
    }

    #[inline(always)]
    pub fn to_bits(self) -> u64 {
        u64::from_le_bytes(self.and(Vector(()).ranks([FILE_BITS; 8])).sums())
    }

    #[inline(always)]
    pub fn to_bytes(self) -> [[u8; 8]; 8] {
        neon!(transmute::<[uint8x16_t; 4], [[u8; 8]; 8]>(self.0))
    }
}
