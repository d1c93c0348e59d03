//! Byte buffers that take fixed-width writes, and a pool for reusing them.

use std::{
    io::{self, Read},
    ops::Deref,
    sync::{Mutex, PoisonError},
};

/// The pool drops buffers of this size or more, so that one huge game does not hold its memory for
/// the rest of the run.
const POOLED_BYTES_LIMIT: usize = 4 << 20;

/// Like a `Vec<u8>` whose spare capacity can be written to without `unsafe`.
#[derive(Default)]
pub struct Buffer {
    bytes: Vec<u8>,
    len: usize,
}

impl Buffer {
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

    /// Gives `write` the `N` bytes past the end. It returns how many of them to keep.
    #[inline(always)]
    pub fn put<const N: usize>(&mut self, write: impl FnOnce(&mut [u8; N]) -> usize) {
        if let Some(spare) = self.spare(N).first_chunk_mut() {
            self.len += write(spare);
        }
    }

    #[inline]
    pub fn extend(&mut self, bytes: &[u8]) {
        self.spare(bytes.len())[..bytes.len()].copy_from_slice(bytes);
        self.len += bytes.len();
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

    pub fn into_vec(mut self) -> Vec<u8> {
        self.bytes.truncate(self.len);
        self.bytes.shrink_to_fit();
        self.bytes
    }

    pub fn set(&mut self, at: usize, byte: u8) {
        self.bytes[at] = byte;
    }

    pub fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }

    pub fn clear(&mut self) {
        self.len = 0;
    }

    /// Reads until the buffer holds `len` bytes, and returns `false` if the input ended first.
    /// Bytes read before an error are kept.
    pub fn fill_from(&mut self, reader: &mut dyn Read, len: usize) -> io::Result<bool> {
        while let missing @ 1.. = len.saturating_sub(self.len) {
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

/// Buffers for reuse. New memory takes a page fault every 4 KiB, which costs more than filling it.
#[derive(Default)]
pub struct BufferPool(Mutex<Vec<Buffer>>);

impl BufferPool {
    pub fn take(&self) -> Buffer {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).pop().unwrap_or_default()
    }

    pub fn give(&self, mut buffer: Buffer) {
        if (1..POOLED_BYTES_LIMIT).contains(&buffer.bytes.len()) {
            buffer.clear();
            self.0.lock().unwrap_or_else(PoisonError::into_inner).push(buffer);
        }
    }
}
