//! Reads a text many bytes at a time. A test on such bytes gives a mask, in which bit n stands for
//! byte n.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u8x16, u8x32};

/// The most bytes that are read at a time.
const WINDOW: usize = 64;
/// How many bytes a search tests at a time. Most tags and comments are shorter.
const STEP: usize = 32;

/// A text that can be read a fixed number of bytes at a time, with zeros past its end.
pub struct Padded<'a> {
    pub text: &'a [u8],
    /// The last `WINDOW` bytes of the text, followed by as many zeros.
    tail: [u8; 2 * WINDOW],
}

impl<'a> Padded<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        let mut tail = [0; 2 * WINDOW];
        let len = text.len().min(WINDOW);
        tail[WINDOW - len..WINDOW].copy_from_slice(&text[text.len() - len..]);
        Self { text, tail }
    }

    /// The `N` bytes that start at `at`.
    #[inline(always)]
    pub fn at<const N: usize>(&self, at: usize) -> &[u8; N] {
        const { assert!(N <= WINDOW) };
        // Offsets in a chunk fit 32 bits, and the compiler then needs no check for overflow.
        let at = at as u32 as usize;
        self.text.get(at..at + N).and_then(<[u8]>::first_chunk).unwrap_or_else(|| {
            std::hint::cold_path();
            let left = self.text.len().saturating_sub(at);
            self.tail[WINDOW - left..].first_chunk().expect("a window fits the tail")
        })
    }

    /// The offset of the first byte from `at` on that is a control character, `one` or `other`; or
    /// else the end of the text.
    #[inline(always)]
    pub fn find(&self, mut at: usize, one: u8, other: u8) -> usize {
        loop {
            match len_before(self.at(at), one, other) {
                STEP => at += STEP,
                len => return at + len,
            }
        }
    }
}

// The tests below use only the instructions that every CPU of the target has. They are called for a
// few bytes at a time, so choosing better ones would cost more than it saves.

/// How many of `bytes` come before the first that is a control character, `one` or `other`.
#[inline(always)]
pub fn len_before(bytes: &[u8; STEP], one: u8, other: u8) -> usize {
    let marks = dispatch!(Level::baseline(), simd => {
        let bytes = u8x32::from_slice(simd, bytes);
        (bytes.simd_le(b' ' - 1) | bytes.simd_eq(one) | bytes.simd_eq(other)).to_bitmask()
    });
    (marks as u32).trailing_zeros() as usize
}

/// How many of `bytes` come before the first that is not a letter, a digit or one of `others`.
#[inline(always)]
pub fn word_len<const N: usize>(bytes: &[u8; 16], others: [u8; N]) -> usize {
    let marks = dispatch!(Level::baseline(), simd => {
        let bytes = u8x16::from_slice(simd, bytes);
        // Setting bit 5 turns a capital into a small letter. Subtraction wraps a byte that is below
        // the range round to a large number, so each range needs only one comparison.
        let mut marks = ((bytes | 0x20) - b'a').simd_le(25) | (bytes - b'0').simd_le(9);
        for other in others {
            marks |= bytes.simd_eq(other);
        }
        marks.to_bitmask()
    });
    (marks as u32).trailing_ones() as usize
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn searches_agree_with_those_byte_by_byte() {
        let mut rng = fastrand::Rng::with_seed(1);
        for round in 0..5000 {
            let byte = |_| if rng.u8(..20) == 0 { rng.u8(..) } else { rng.alphanumeric() as u8 };
            let text: Vec<u8> = (0..round % 100).map(byte).collect();
            let (at, one, other) = (rng.usize(..=text.len()), rng.u8(..), rng.u8(..));
            let rest = text[at..].iter();
            let len = rest.clone().take_while(|&&b| b >= b' ' && b != one && b != other).count();
            assert_eq!(
                Padded::new(&text).find(at, one, other),
                at + len,
                "{text:?} {at} {one} {other}"
            );
            let len = rest.take(16).take_while(|byte| byte.is_ascii_alphanumeric()).count();
            assert_eq!(word_len(Padded::new(&text).at(at), []), len, "{text:?} {at}");
        }
    }
}
