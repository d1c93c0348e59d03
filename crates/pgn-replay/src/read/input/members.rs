//! Reads gzip and bzip2 files that consist of several members. Zeros after a member are skipped,
//! since tapes and some downloaders add them as padding.

use std::io::{self, BufRead, Read};

use bzip2::bufread::BzDecoder;
use flate2::bufread::GzDecoder;

/// Decodes one member, and consumes no byte beyond it.
pub trait Decoder: Read {
    type Bytes: BufRead;

    fn start(bytes: Self::Bytes) -> Self;
    fn rest(self) -> Self::Bytes;
}

impl<R: BufRead> Decoder for GzDecoder<R> {
    type Bytes = R;

    fn start(bytes: R) -> Self {
        Self::new(bytes)
    }

    fn rest(self) -> R {
        self.into_inner()
    }
}

impl<R: BufRead> Decoder for BzDecoder<R> {
    type Bytes = R;

    fn start(bytes: R) -> Self {
        Self::new(bytes)
    }

    fn rest(self) -> R {
        self.into_inner()
    }
}

/// Reads all members as one stream. Holds the current member's decoder, or `None` after the last.
pub struct Members<D>(Option<D>);

impl<D: Decoder> Members<D> {
    pub fn new(bytes: D::Bytes) -> Self {
        Self(Some(D::start(bytes)))
    }
}

impl<D: Decoder> Read for Members<D> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if out.is_empty() {
            return Ok(0);
        }
        while let Some(decoder) = &mut self.0 {
            let len = decoder.read(out)?;
            if len > 0 {
                return Ok(len);
            }
            if let Some(mut bytes) = self.0.take().map(D::rest)
                && skip_zeros(&mut bytes)?
            {
                self.0 = Some(D::start(bytes));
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
