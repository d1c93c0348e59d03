//! A byte buffer that is built for fast fixed-width writes, and a pool for reusing such buffers.

use std::io::{self, Read};
use std::ops::{Deref, Range};
use std::sync::Mutex;

use crate::prefetch::prefetch_ahead;
use crate::sync::lock;

/// The pool drops buffers of this size or more, so that one huge game does not hold its memory for
/// the rest of the run.
const POOLED_BYTES_LIMIT: usize = 4 << 20;

/// Like a `Vec<u8>` whose spare capacity can be written to without `unsafe`.
#[derive(Clone, Default)]
pub struct Buffer {
    bytes: Vec<u8>,
    len: usize,
}

impl Buffer {
    /// An empty buffer with room for `len` bytes. The system zeroes a large one only as it is used.
    pub fn with_room(len: usize) -> Self {
        Self { bytes: vec![0; len], len: 0 }
    }

    /// The spare bytes past the end, grown to at least `len`.
    #[inline(always)]
    fn spare(&mut self, len: usize) -> &mut [u8] {
        if self.bytes.len() < self.len + len {
            self.grow(len);
        }
        &mut self.bytes[self.len..]
    }

    #[cold]
    fn grow(&mut self, len: usize) {
        self.bytes.resize(self.len + len + (self.len / 8).max(256), 0);
    }

    /// Lets `write` fill the `N` bytes past the end. `write` returns how many of those bytes to
    /// keep.
    #[inline(always)]
    pub fn put<const N: usize>(&mut self, write: impl FnOnce(&mut [u8; N]) -> usize) {
        // The mask changes nothing, since no length has its top bit set. It shows the compiler that
        // `len + N` can't overflow, which saves a check.
        let len = self.len & (usize::MAX >> 1);
        if self.bytes.len() < len + N {
            self.grow(N);
        }
        if let Some(spare) = self.bytes.get_mut(len..len + N).and_then(<[u8]>::first_chunk_mut) {
            self.len = len + write(spare);
        }
    }

    /// Calls [`Self::put`] for each of `items`, with `write`. This is faster than a loop, because the
    /// buffer grows only once, by `most` bytes for each item.
    #[inline(always)]
    pub fn put_each<T, const N: usize>(
        &mut self,
        items: &[T],
        most: usize,
        mut write: impl FnMut(&T, &mut [u8; N]) -> usize,
    ) {
        let mut spare = self.spare(items.len() * most + N);
        let room = spare.len();
        for item in items {
            prefetch_ahead(spare);
            let len = write(item, spare.first_chunk_mut().expect("no item takes more than `most`"));
            spare = &mut spare[len..];
        }
        let written = room - spare.len();
        self.len += written;
    }

    /// Starts to load the memory that will soon be written.
    #[inline(always)]
    pub fn prefetch_spare(&self) {
        prefetch_ahead(self.bytes.get(self.len..).unwrap_or_default());
    }

    #[inline]
    pub fn extend(&mut self, bytes: &[u8]) {
        self.spare(bytes.len())[..bytes.len()].copy_from_slice(bytes);
        self.len += bytes.len();
    }

    /// Makes room for `len` more bytes.
    pub fn reserve(&mut self, len: usize) {
        self.spare(len);
    }

    /// The whole text, if it fits a [`LongText`] and the buffer has room for the padding.
    pub fn as_long_text(&self) -> Option<LongText<'_>> {
        let padded = self.bytes.first_chunk().filter(|padded| self.len <= padded.len())?;
        Some(LongText { padded, len: self.len })
    }

    /// The text from `at` on, which must be short.
    pub fn short_text_from(&mut self, at: usize) -> ShortText {
        self.spare(ShortText::MAX_LEN);
        ShortText { padded: *room(&mut self.bytes, at), len: self.len - at }
    }

    #[inline]
    pub fn push(&mut self, byte: u8) {
        self.extend(&[byte]);
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len
    }

    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// How much memory the buffer takes. A reused one may take far more than its length.
    pub fn allocated(&self) -> usize {
        self.bytes.len()
    }

    pub fn into_vec(mut self) -> Vec<u8> {
        self.bytes.truncate(self.len);
        self.bytes.shrink_to_fit();
        self.bytes
    }

    pub fn set(&mut self, at: usize, byte: u8) {
        self.bytes[at] = byte;
    }

    #[cfg(feature = "parquet")]
    pub fn overwrite(&mut self, at: usize, bytes: &[u8]) {
        self.bytes[at..at + bytes.len()].copy_from_slice(bytes);
    }

    pub fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }

    /// Moves the bytes in `part` to the offset `at`, and ends the buffer after them. For example,
    /// with `at` 1 and `part` `3..5`, `abcdef` becomes `ade`.
    #[inline]
    pub fn move_and_truncate(&mut self, at: usize, part: Range<usize>) {
        let len = part.len();
        if part.start != at {
            self.spare(len);
            self.bytes.copy_within(part, at);
        }
        self.len = at + len;
    }

    pub fn clear(&mut self) {
        self.len = 0;
    }

    /// Reads until the buffer holds `len` bytes, and returns `false` if the input ended first.
    /// Bytes read before an error are kept.
    pub fn fill_from(&mut self, reader: &mut dyn Read, len: usize) -> io::Result<bool> {
        while self.len < len {
            let missing = len - self.len;
            match reader.read(&mut self.spare(missing)[..missing]) {
                Ok(0) => return Ok(false),
                Ok(read) => self.len += read,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(true)
    }
}

impl From<Vec<u8>> for Buffer {
    fn from(mut bytes: Vec<u8>) -> Self {
        bytes.shrink_to_fit();
        Self { len: bytes.len(), bytes }
    }
}

impl Deref for Buffer {
    type Target = [u8];

    #[inline(always)]
    fn deref(&self) -> &[u8] {
        &self.bytes[..self.len]
    }
}

impl io::Write for Buffer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.extend(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// The `N` bytes from offset `at`. This needs no bounds check if the compiler knows the length of
/// `bytes`, and the greatest that `at` can be.
#[inline(always)]
pub fn room<const N: usize>(bytes: &mut [u8], at: usize) -> &mut [u8; N] {
    bytes[at..].first_chunk_mut().expect("the caller has made room")
}

/// A few bytes that are stored with their padding, for the next store to overwrite. A copy of any
/// length is a call to `memcpy`, but one of a fixed width is an instruction.
#[derive(Clone, Copy, Default)]
pub struct ShortText {
    padded: [u8; Self::MAX_LEN],
    len: usize,
}

impl ShortText {
    pub const MAX_LEN: usize = 16;

    #[inline(always)]
    pub fn len(&self) -> usize {
        // The mask changes nothing, but it tells the compiler that the text is short.
        self.len & 31
    }

    pub fn is_only(&self, byte: u8) -> bool {
        self.len == 1 && self.padded[0] == byte
    }

    /// Returns the offset of its end.
    #[inline(always)]
    pub fn store(&self, bytes: &mut [u8], at: usize) -> usize {
        *room(bytes, at) = self.padded;
        at + self.len()
    }
}

/// The same as a [`ShortText`], but wide enough for a few tags, such as an opening's name.
#[derive(Clone, Copy)]
pub struct LongText<'a> {
    padded: &'a [u8; LongText::MAX_LEN],
    len: usize,
}

impl LongText<'_> {
    pub const MAX_LEN: usize = 96;

    /// Returns the offset of its end.
    #[inline(always)]
    pub fn store(self, bytes: &mut [u8], at: usize) -> usize {
        if self.len == 0 {
            return at;
        }
        *room(bytes, at) = *self.padded;
        // The mask changes nothing, but it saves the caller a bounds check.
        at + (self.len & 127)
    }
}

/// Pushes an item for which room has been reserved. The assertion tells the compiler that `push`
/// can't reallocate, so it builds the item directly in the list, and a loop needs no call.
#[inline(always)]
pub fn push_reserved<T>(list: &mut Vec<T>, item: T) {
    assert!(list.len() != list.capacity());
    list.push(item);
}

/// Keeps buffers for reuse. Fresh memory takes a page fault every 4 KiB, which costs more than
/// filling it does.
#[derive(Default)]
pub struct BufferPool(Mutex<Vec<Buffer>>);

impl BufferPool {
    pub fn take(&self) -> Buffer {
        lock(&self.0).pop().unwrap_or_default()
    }

    pub fn give(&self, mut buffer: Buffer) {
        if (1..POOLED_BYTES_LIMIT).contains(&buffer.bytes.len()) {
            buffer.clear();
            lock(&self.0).push(buffer);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn put_keeps_only_the_bytes_that_were_counted() {
        let mut buffer = Buffer::default();
        // Enough to make it grow several times.
        for _ in 0..1000 {
            buffer.put(|out| {
                *out = *b"e4??";
                2
            });
            buffer.push(b' ');
        }
        buffer.truncate(5000);
        assert_eq!(buffer.into_vec(), b"e4 ".repeat(1000));
    }

    #[test]
    fn put_each_keeps_the_bytes_of_every_item() {
        let mut buffer = Buffer::default();
        for _ in 0..100 {
            buffer.put_each(&[2, 0, 3], 3, |&len, out| {
                *out = *b"abcdefgh";
                len
            });
        }
        assert_eq!(buffer.into_vec(), b"ababc".repeat(100));
    }

    #[test]
    fn fill_from_stops_at_the_length_or_the_end_of_input() {
        let (mut buffer, mut reader) = (Buffer::default(), b"ab".chain(&b"cde"[..]));
        assert!(buffer.fill_from(&mut reader, 4).unwrap());
        assert_eq!(&*buffer, b"abcd");
        assert!(!buffer.fill_from(&mut reader, 6).unwrap());
        assert_eq!(&*buffer, b"abcde");
    }

    #[test]
    fn fill_from_retries_an_interruption_and_keeps_what_came_before_an_error() {
        struct ErrorSequence(Vec<io::ErrorKind>);
        impl Read for ErrorSequence {
            fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
                Err(self.0.remove(0).into())
            }
        }
        let failing = ErrorSequence(vec![io::ErrorKind::Interrupted, io::ErrorKind::InvalidData]);
        let mut buffer = Buffer::default();
        let error = buffer.fill_from(&mut b"ab".chain(failing), 4).unwrap_err();
        assert_eq!((error.kind(), &*buffer), (io::ErrorKind::InvalidData, &b"ab"[..]));
    }

    #[test]
    fn the_pool_empties_and_reuses_all_but_huge_buffers() {
        for (len, is_reused) in [(1000, true), (POOLED_BYTES_LIMIT, false)] {
            let (pool, mut buffer) = (BufferPool::default(), Buffer::default());
            buffer.extend(&vec![1; len]);
            pool.give(buffer);
            let taken = pool.take();
            assert_eq!((taken.len(), taken.bytes.len() >= len), (0, is_reused));
        }
    }
}
