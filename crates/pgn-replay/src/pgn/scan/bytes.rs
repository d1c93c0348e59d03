//! Tests on sixteen bytes at a time. A test marks a byte by making it 0xff.

use wide::u8x16;

/// `N` bytes from `at` on, with zeros past the end of `text`.
#[inline(always)]
pub fn load<const N: usize>(text: &[u8], at: usize) -> [u8; N] {
    #[cold]
    fn load_tail<const N: usize>(text: &[u8], at: usize) -> [u8; N] {
        std::array::from_fn(|offset| text.get(at + offset).copied().unwrap_or(0))
    }
    // No offset is so large, and the compiler then needs no check for overflow.
    let at = at & (usize::MAX >> 1);
    match text.get(at..at + N).and_then(<[u8]>::first_chunk) {
        Some(&bytes) => bytes,
        None => load_tail(text, at),
    }
}

#[derive(Clone, Copy)]
pub struct Block(u8x16);

impl Block {
    #[inline(always)]
    pub fn at(text: &[u8], at: usize) -> Self {
        Self(load::<16>(text, at).into())
    }

    #[inline(always)]
    pub fn is(self, byte: u8) -> u8x16 {
        self.0.simd_eq(u8x16::splat(byte))
    }

    /// A byte below `first` wraps round to a large number, so one comparison is enough.
    #[inline(always)]
    fn is_in(self, first: u8, last: u8) -> u8x16 {
        let offsets = self.0 - u8x16::splat(first);
        offsets.min(u8x16::splat(last - first)).simd_eq(offsets)
    }

    #[inline(always)]
    pub fn is_control(self) -> u8x16 {
        self.is_in(0, b' ' - 1)
    }

    /// Bit 5 makes a capital a small letter.
    #[inline(always)]
    pub fn is_alphanumeric(self) -> u8x16 {
        Self(self.0 | u8x16::splat(0x20)).is_in(b'a', b'z') | self.is_in(b'0', b'9')
    }
}

/// How many bytes are marked before the first that is not.
#[inline(always)]
pub fn run_len(marks: u8x16) -> usize {
    marks.to_bitmask().trailing_ones() as usize
}

/// The offset of the first byte from `at` on that is a control character, `one` or `other`; or else
/// the end of `text`. It takes 32 bytes at a time, since most tags and comments are shorter.
#[inline(always)]
pub fn find(text: &[u8], mut at: usize, one: u8, other: u8) -> usize {
    let marks = |bytes: Option<&[u8; 16]>| {
        let block = Block(bytes.copied().unwrap_or_default().into());
        (block.is_control() | block.is(one) | block.is(other)).to_bitmask()
    };
    loop {
        let bytes = load::<32>(text, at);
        match marks(bytes.first_chunk()) | marks(bytes.last_chunk()) << 16 {
            0 => at += 32,
            marked => return at + marked.trailing_zeros() as usize,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn searches_agree_with_those_byte_by_byte() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..5000 {
            let byte = |_| if rng.u8(..20) == 0 { rng.u8(..) } else { rng.alphanumeric() as u8 };
            let text: Vec<u8> = (0..100).map(byte).collect();
            let (at, one, other) = (rng.usize(..=text.len()), rng.u8(..), rng.u8(..));
            let rest = text[at..].iter();
            let len = rest.clone().take_while(|&&b| b >= b' ' && b != one && b != other).count();
            assert_eq!(find(&text, at, one, other), at + len, "{text:?} {at} {one} {other}");
            let len = rest.take(16).take_while(|byte| byte.is_ascii_alphanumeric()).count();
            assert_eq!(run_len(Block::at(&text, at).is_alphanumeric()), len, "{text:?} {at}");
        }
    }
}
