//! SIMD tests on sixteen bytes at a time. A test marks each matching byte by setting it to 0xff.

use wide::u8x16;

/// The most bytes that are read at a time. Most tags and comments are shorter.
const WINDOW: usize = 32;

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
                WINDOW => at += WINDOW,
                len => return at + len,
            }
        }
    }
}

/// How many of `bytes` come before the first that is a control character, `one` or `other`.
#[inline(always)]
pub fn len_before(bytes: &[u8; WINDOW], one: u8, other: u8) -> usize {
    let marks = |bytes: &[u8]| {
        let block = Block::new(bytes);
        (block.is_control() | block.is(one) | block.is(other)).to_bitmask()
    };
    (marks(bytes) | marks(&bytes[16..]) << 16).trailing_zeros() as usize
}

#[derive(Clone, Copy)]
pub struct Block(u8x16);

impl Block {
    /// Loads the first sixteen of `bytes`. Panics if there are fewer.
    #[inline(always)]
    pub fn new(bytes: &[u8]) -> Self {
        Self(u8x16::from_array(*bytes.first_chunk().expect("a block has sixteen bytes")))
    }

    #[inline(always)]
    pub fn is(self, byte: u8) -> u8x16 {
        self.0.simd_eq(u8x16::splat(byte))
    }

    /// Marks the bytes in `first..=last`. Subtraction wraps a byte below `first` round to a large
    /// number, so one comparison is enough.
    #[inline(always)]
    fn is_in(self, first: u8, last: u8) -> u8x16 {
        let offsets = self.0 - u8x16::splat(first);
        offsets.min(u8x16::splat(last - first)).simd_eq(offsets)
    }

    #[inline(always)]
    pub fn is_control(self) -> u8x16 {
        self.is_in(0, b' ' - 1)
    }

    /// Marks letters and digits. Setting bit 5 turns a capital into a small letter.
    #[inline(always)]
    pub fn is_alphanumeric(self) -> u8x16 {
        Self(self.0 | u8x16::splat(0x20)).is_in(b'a', b'z') | self.is_in(b'0', b'9')
    }

    /// Marks letters, digits and the `@` of a drop. `@` comes just before `A`, so it needs no test
    /// of its own. A backtick is marked too, which is harmless: like most letters, it is in no
    /// valid move.
    #[inline(always)]
    pub fn is_move_letter(self) -> u8x16 {
        Self(self.0 | u8x16::splat(0x20)).is_in(b'`', b'z') | self.is_in(b'0', b'9')
    }
}

/// How many bytes are marked before the first that is not.
#[inline(always)]
pub fn run_len(marks: u8x16) -> usize {
    marks.to_bitmask().trailing_ones() as usize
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
            assert_eq!(
                run_len(Block::new(Padded::new(&text).at::<16>(at)).is_alphanumeric()),
                len,
                "{text:?} {at}"
            );
        }
    }
}
