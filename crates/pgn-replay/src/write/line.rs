//! The pieces that a row of text is put together from, all with stores of a fixed width.
//!
//! A copy of any length is a call to `memcpy`, and one of a fixed width is an instruction. So each
//! piece is stored whole, padding included, and the next piece overwrites the padding.

use crate::buffer::Buffer;

/// Room for a row's next pieces. They must all start within the first 256 bytes.
pub type Room = [u8; 512];

/// The `N` bytes of `line` from offset `at`. The mask changes nothing, but it lets the compiler drop
/// the bounds check.
#[inline(always)]
pub fn room<const N: usize>(line: &mut Room, at: usize) -> &mut [u8; N] {
    debug_assert!(at < 256);
    line[at & 255..].first_chunk_mut().expect("no piece takes 256 bytes")
}

/// The text between two cells of a ply, which is the same in every row of a game.
#[derive(Clone, Default)]
pub struct Separator {
    /// All but the last [`Self::SHORT`] bytes. This is empty unless game columns stand here.
    pub head: Buffer,
    pub tail: Tail,
}

/// The end of a [`Separator`].
#[derive(Clone, Copy, Default)]
pub struct Tail {
    pub padded: [u8; Separator::SHORT],
    pub len: u8,
}

impl Separator {
    pub const SHORT: usize = 16;

    /// Moves the end of `head`, which must hold the whole text, to `tail`.
    pub fn split(&mut self) {
        let at = self.head.len().saturating_sub(Self::SHORT);
        self.tail.len = (self.head.len() - at) as u8;
        self.tail.padded = self.head.padded_from(at);
        self.head.truncate(at);
    }

    /// Appends the separator, and then lets `write` fill the `N` bytes after it, as
    /// [`Buffer::put`] does.
    #[inline(always)]
    pub fn put_before<const N: usize>(
        &self,
        out: &mut Buffer,
        write: impl FnOnce(&mut [u8; N]) -> usize,
    ) {
        if !self.head.is_empty() {
            out.extend(&self.head);
        }
        out.put(
            #[inline(always)]
            |line| {
                let at = self.tail.store(line, 0);
                at + write(room(line, at))
            },
        );
    }

    #[inline(always)]
    pub fn put(&self, out: &mut Buffer) {
        self.put_before(out, |_: &mut [u8; 0]| 0);
    }
}

impl Tail {
    /// Returns the offset of its end.
    #[inline(always)]
    pub fn store(&self, line: &mut Room, at: usize) -> usize {
        *room(line, at) = self.padded;
        at + usize::from(self.len)
    }
}
