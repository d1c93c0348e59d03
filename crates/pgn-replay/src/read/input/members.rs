//! Reads gzip and bzip2 files that consist of several members. Zeros after a member are skipped,
//! since tapes and some downloaders add them as padding.

use std::io::{self, BufRead, Read};

/// Reads all members as one stream, with a new decoder for each.
pub struct Members<R, D> {
    /// The current member's decoder, or `None` after the last member.
    decoder: Option<D>,
    start: fn(R) -> D,
    finish: fn(D) -> R,
}

impl<R, D> Members<R, D> {
    /// `start` creates a decoder for one member, and `finish` takes the input back from it. The
    /// decoder must consume no byte beyond its member.
    pub fn new(bytes: R, start: fn(R) -> D, finish: fn(D) -> R) -> Self {
        Self { decoder: Some(start(bytes)), start, finish }
    }
}

impl<R: BufRead, D: Read> Read for Members<R, D> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if out.is_empty() {
            return Ok(0);
        }
        while let Some(decoder) = &mut self.decoder {
            let len = decoder.read(out)?;
            if len > 0 {
                return Ok(len);
            }
            if let Some(mut bytes) = self.decoder.take().map(self.finish)
                && skip_zeros(&mut bytes)?
            {
                self.decoder = Some((self.start)(bytes));
            }
        }
        Ok(0)
    }
}

/// Skips zero bytes, and returns whether anything follows them.
fn skip_zeros(bytes: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let buffered = bytes.fill_buf()?;
        match buffered.iter().take_while(|&&byte| byte == 0).count() {
            0 => return Ok(!buffered.is_empty()),
            zeros => bytes.consume(zeros),
        }
    }
}
