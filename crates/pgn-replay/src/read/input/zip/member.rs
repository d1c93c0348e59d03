//! Decompresses one member of a zip archive, and verifies its checksum.
//!
//! Members go through the same decoders as ordinary compressed files. The zip crate's own decoders
//! have no memory limit, and some of them lose the text that comes just before a truncation.

use std::io::{self, BufRead, Cursor, Read, Seek, SeekFrom};

use flate2::CrcReader;
use liblzma::bufread::XzDecoder;
use liblzma::stream::Stream;
use zip::CompressionMethod as Method;
use zip::read::ZipFileEntry;

use crate::read::input::container::{WINDOW_LOG, xz_decoder, zstd_decoder};

/// The flag of an LZMA member whose data ends in a marker.
const HAS_END_MARKER: u16 = 1 << 1;

pub struct Member {
    pub name: String,
    /// The offset of the member's local header in the archive.
    pub start: u64,
    /// The member's compressed size and checksum, or `None` if the file ends before the member
    /// does.
    pub extent: Option<SizeAndCrc>,
    method: Method,
    is_encrypted: bool,
    /// How many bytes an LZMA member decodes to, or `u64::MAX` to decode up to the end marker.
    lzma_size: u64,
}

#[derive(Clone, Copy)]
pub struct SizeAndCrc {
    pub compressed_size: u64,
    pub crc: u32,
}

impl Member {
    pub fn new(entry: &ZipFileEntry) -> Self {
        let name = entry.name().unwrap_or_else(|_| String::from_utf8_lossy(entry.name_raw()));
        let has_end_marker = entry.flags().as_u16() & HAS_END_MARKER != 0;
        let extent = SizeAndCrc { compressed_size: entry.compressed_size(), crc: entry.crc32() };
        Self {
            name: name.into_owned(),
            start: entry.header_start(),
            extent: Some(extent),
            method: entry.compression(),
            is_encrypted: entry.encrypted(),
            lzma_size: if has_end_marker { u64::MAX } else { entry.size() },
        }
    }

    /// Seeks to the member's data, and returns its offset. The local header before it has 30 bytes,
    /// whose last four give the lengths of the name and the extra field that follow.
    pub fn seek_data(&self, file: &mut (impl Read + Seek)) -> io::Result<u64> {
        let mut header = [0; 30];
        file.seek(SeekFrom::Start(self.start))?;
        file.read_exact(&mut header)?;
        let [b'P', b'K', 3, 4, .., name_low, name_high, extra_low, extra_high] = header else {
            return Err(io::Error::other("the member's header is damaged"));
        };
        let lengths = [[name_low, name_high], [extra_low, extra_high]].map(u16::from_le_bytes);
        file.seek(SeekFrom::Current(lengths.map(i64::from).iter().sum()))
    }

    pub fn open<'a>(&self, file: &'a mut (impl BufRead + Seek)) -> io::Result<impl Read + 'a> {
        if self.is_encrypted {
            return Err(io::Error::other("it needs a password; unpack it first"));
        }
        self.seek_data(file)?;
        let data = file.take(self.extent.map_or(u64::MAX, |extent| extent.compressed_size));
        let decoder: Box<dyn Read> = match self.method {
            Method::STORE => Box::new(data),
            Method::DEFLATE => Box::new(flate2::bufread::DeflateDecoder::new(data)),
            Method::DEFLATE64 => Box::new(deflate64::Deflate64Decoder::with_buffer(data)),
            Method::BZIP2 => Box::new(bzip2::bufread::BzDecoder::new(data)),
            Method::LZMA => Box::new(lzma_decoder(data, self.lzma_size)?),
            Method::XZ => Box::new(xz_decoder(data)?),
            Method::ZSTD | Method::ZSTD_DEPRECATED => Box::new(zstd_decoder(data)?),
            method => {
                let why = format!("the zip method {method} is not supported; unpack it first");
                return Err(io::Error::other(why));
            }
        };
        Ok(CrcChecked { bytes: CrcReader::new(decoder), crc: self.extent.map(|extent| extent.crc) })
    }
}

/// Decodes zip's LZMA by rewriting its header as a `.lzma` file's. Both have five bytes of
/// properties: zip puts four other bytes before them, and `.lzma` puts the size after them.
fn lzma_decoder(mut data: impl BufRead, size: u64) -> io::Result<impl Read> {
    let mut header = [0; 9];
    data.read_exact(&mut header)?;
    let header = Cursor::new([&header[4..], &size.to_le_bytes()].concat());
    Ok(XzDecoder::new_stream(header.chain(data), Stream::new_lzma_decoder(1 << WINDOW_LOG)?))
}

/// A reader that ends in an error unless the member is complete and matches its CRC.
struct CrcChecked<R> {
    bytes: CrcReader<R>,
    crc: Option<u32>,
}

impl<R: Read> Read for CrcChecked<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let len = self.bytes.read(out)?;
        if len == 0 && !out.is_empty() {
            let crc = self.crc.ok_or(io::ErrorKind::UnexpectedEof)?;
            if crc != self.bytes.crc().sum() {
                return Err(io::Error::other("the member does not match its checksum"));
            }
        }
        Ok(len)
    }
}
