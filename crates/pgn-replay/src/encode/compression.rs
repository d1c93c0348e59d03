//! Compressed text. Each batch is a member of its own, so that workers can do the work.

use std::{
    cell::RefCell,
    io::{self, Write},
};

use crate::buffer::Buffer;

/// On rows of FENs, gzip's usual 6 takes much longer and saves little.
const GZIP_LEVEL: u32 = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Compression {
    #[value(alias = "gz")]
    Gzip,
    #[value(alias = "zst")]
    Zstd,
}

thread_local!(static ZSTD: RefCell<zstd::bulk::Compressor<'static>> = RefCell::default());

impl Compression {
    pub fn extension(self) -> &'static str {
        match self {
            Self::Gzip => "gz",
            Self::Zstd => "zst",
        }
    }

    pub fn pack(self, text: &[u8], mut out: Buffer) -> io::Result<Buffer> {
        match self {
            Self::Gzip => {
                let mut encoder =
                    flate2::write::GzEncoder::new(out, flate2::Compression::new(GZIP_LEVEL));
                encoder.write_all(text)?;
                encoder.finish()
            }
            Self::Zstd => ZSTD.with_borrow_mut(|compressor| {
                compressor.include_checksum(true)?;
                out.extend(&compressor.compress(text)?);
                Ok(out)
            }),
        }
    }
}
