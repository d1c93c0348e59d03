//! Compresses text output. Each batch becomes a gzip member or a zstd frame of its own, so the
//! workers can compress in parallel, and the results need only be concatenated.

use std::cell::RefCell;
use std::io::{self, Write};

use crate::options::Compression;

/// On rows of FENs, gzip's default level of 6 takes much longer and saves little.
const GZIP_LEVEL: u32 = 4;

thread_local!(static ZSTD: RefCell<zstd::bulk::Compressor<'static>> = RefCell::default());

pub fn compress(compression: Compression, text: &[u8]) -> io::Result<Vec<u8>> {
    match compression {
        Compression::Gzip => {
            let mut encoder =
                flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::new(GZIP_LEVEL));
            encoder.write_all(text)?;
            encoder.finish()
        }
        Compression::Zstd => ZSTD.with_borrow_mut(|compressor| {
            compressor.include_checksum(true)?;
            compressor.compress(text)
        }),
    }
}
