//! Recognises compressed streams and archives by their first bytes, and unpacks them.

use std::io::{self, BufRead, BufReader, Cursor, Read, Seek};
use std::ops::ControlFlow;

use bzip2::bufread::BzDecoder;
use flate2::bufread::GzDecoder;
use liblzma::stream::{CONCATENATED, Stream};

use super::members::Members;
use super::temporary::temporary_copy;
use super::zip::Contents;
use super::{Flow, InputFormat, frames};

/// The most pzstd frames that are decoded at once. This limits memory, since each decoder holds a
/// whole frame.
const MAX_DECODERS: usize = 16;
/// How many layers of packing are allowed. The limit stops the recursion in an archive that
/// contains itself.
const MAX_NESTING: usize = 4;
/// How many bytes identify a format: enough to reach tar's `ustar` at offset 257.
const HEAD_LEN: u64 = 264;
const READ_LEN: usize = 128 << 10;
/// The base-2 logarithm of the largest window that a decoder may allocate. It is large enough for
/// `zstd --long=31`.
pub const WINDOW_LOG: u32 = 31;

/// Calls `visit` with the name and the bytes of each plain stream in an input.
pub struct Unpacker<'a> {
    /// How many workers consume the text, which decides how many decoders are worth running.
    pub workers: usize,
    /// Which members of an archive are read.
    pub format: InputFormat,
    pub visit: &'a mut dyn FnMut(&str, &mut dyn Read) -> Flow,
}

#[derive(Clone, Copy, PartialEq)]
enum Packing {
    Plain,
    Zstd,
    Gzip,
    Bzip2,
    Xz,
    Zip,
    Unsupported(&'static str),
}

impl Packing {
    fn of(head: &[u8]) -> Self {
        match head {
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Self::Zstd,
            [0x1f, 0x8b, ..] => Self::Gzip,
            [b'B', b'Z', b'h', b'1'..=b'9', ..] => Self::Bzip2,
            [0xfd, b'7', b'z', b'X', b'Z', ..] => Self::Xz,
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => Self::Zip,
            [b'7', b'z', 0xbc, 0xaf, ..] => Self::Unsupported("7z"),
            [b'R', b'a', b'r', b'!', 0x1a, ..] => Self::Unsupported("RAR"),
            [0x04, 0x22, 0x4d, 0x18, ..] => Self::Unsupported("LZ4"),
            _ => match head.get(257..264) {
                Some([b'u', b's', b't', b'a', b'r', 0, _] | b"ustar  ") => Self::Unsupported("tar"),
                _ => Self::Plain,
            },
        }
    }
}

/// A reader that returns its error, if it has one, and then the end of input.
#[derive(Default)]
pub struct Failing(Option<io::Error>);

impl Failing {
    pub fn with(error: io::Error) -> Self {
        Self(Some(error))
    }
}

impl Read for Failing {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        self.0.take().map_or(Ok(0), Err)
    }
}

/// The first bytes of `reader`, and a reader that still gives all its bytes and any error.
pub fn peek<R: Read>(reader: R) -> (Vec<u8>, impl Read) {
    peek_up_to(reader, HEAD_LEN)
}

/// The same as [`peek`], but looks at up to `len` bytes.
pub fn peek_up_to<R: Read>(mut reader: R, len: u64) -> (Vec<u8>, impl Read) {
    let mut head = Vec::new();
    let error = reader.by_ref().take(len).read_to_end(&mut head).err();
    // Do not read past the end of input: a terminal would wait for more.
    let rest = reader.take(if head.len() as u64 == len { u64::MAX } else { 0 });
    (head.clone(), Cursor::new(head).chain(Failing(error)).chain(rest))
}

pub fn is_plain(head: &[u8]) -> bool {
    Packing::of(head) == Packing::Plain
}

impl Unpacker<'_> {
    pub fn stream(&mut self, name: &str, bytes: &mut dyn Read) -> Flow {
        self.nested(name, bytes, 0)
    }

    /// As [`Self::stream`], but a zip archive is read by seeking, with no temporary copy.
    pub fn file(&mut self, name: &str, mut file: impl Read + Seek) -> Flow {
        if file.rewind().is_ok() {
            let packing = Packing::of(&peek(&mut file).0);
            if let Err(error) = file.rewind() {
                return self.fail(name, error);
            }
            if packing == Packing::Zip {
                return self.unzip(name, file, 0);
            }
        }
        self.stream(name, &mut file)
    }

    /// Reports an error to `visit`, as a stream that fails on its first read.
    pub fn fail(&mut self, name: &str, error: io::Error) -> Flow {
        (self.visit)(name, &mut Failing::with(error))
    }

    fn nested(&mut self, name: &str, bytes: &mut dyn Read, depth: usize) -> Flow {
        let (head, mut bytes) = peek(bytes);
        let error = match Packing::of(&head) {
            Packing::Plain => return (self.visit)(name, &mut bytes),
            Packing::Unsupported(format) => {
                io::Error::other(format!("{format} files are not supported; unpack it first"))
            }
            _ if depth == MAX_NESTING => {
                io::Error::other(format!("it is packed more than {MAX_NESTING} times over"))
            }
            // A zip archive's directory is at its end, so copy the stream to a file that can seek.
            Packing::Zip => match temporary_copy(&mut bytes) {
                Ok((file, read)) => {
                    self.unzip(name, file, depth)?;
                    let Err(error) = read else { return ControlFlow::Continue(()) };
                    error
                }
                Err(error) => return ControlFlow::Break(Err(error)),
            },
            packing => match decoder(packing, &head, bytes, self.workers) {
                Ok(mut decoded) => return self.nested(name, &mut decoded, depth + 1),
                Err(error) => error,
            },
        };
        self.fail(name, error)
    }

    fn unzip(&mut self, name: &str, file: impl Read + Seek, depth: usize) -> Flow {
        let mut file = BufReader::new(file);
        let Contents { members, damage } = Contents::of(&mut file, self.format);
        for member in &members {
            let name = format!("{name}/{}", member.name);
            match member.open(&mut file) {
                Ok(mut bytes) => self.nested(&name, &mut bytes, depth + 1)?,
                Err(error) => self.fail(&name, error)?,
            }
        }
        match damage {
            Some(error) => self.fail(name, error),
            None if members.is_empty() => {
                let title = self.format.title();
                let advice = self.format.advice();
                let message = format!("the archive holds no games: it has no {title} file{advice}");
                self.fail(name, io::Error::other(message))
            }
            None => ControlFlow::Continue(()),
        }
    }
}

/// A decoder for `packing` that reads all concatenated members or frames, not only the first.
fn decoder<'a>(
    packing: Packing,
    head: &[u8],
    bytes: impl Read + 'a,
    workers: usize,
) -> io::Result<Box<dyn Read + 'a>> {
    if head.starts_with(&frames::HEADER) {
        return pzstd_decoder(bytes, workers);
    }
    let bytes = BufReader::with_capacity(READ_LEN, bytes);
    Ok(match packing {
        Packing::Gzip => Box::new(Members::new(bytes, GzDecoder::new, GzDecoder::into_inner)),
        Packing::Bzip2 => Box::new(Members::new(bytes, BzDecoder::new, BzDecoder::into_inner)),
        Packing::Xz => Box::new(xz_decoder(bytes)?),
        _ => Box::new(zstd_decoder(bytes)?),
    })
}

/// A decoder for pzstd files. It decodes frames in parallel if there are more workers than one
/// decoder can keep busy.
pub fn pzstd_decoder<'a>(bytes: impl Read + 'a, workers: usize) -> io::Result<Box<dyn Read + 'a>> {
    if workers < 4 {
        return Ok(Box::new(zstd_decoder(BufReader::with_capacity(READ_LEN, bytes))?));
    }
    Ok(Box::new(frames::PzstdReader::new(bytes, workers.div_ceil(3).min(MAX_DECODERS))))
}

pub fn xz_decoder(bytes: impl BufRead) -> io::Result<impl Read> {
    let stream = Stream::new_stream_decoder(1 << WINDOW_LOG, CONCATENATED)?;
    Ok(liblzma::bufread::XzDecoder::new_stream(bytes, stream))
}

pub fn zstd_decoder<R: BufRead>(bytes: R) -> io::Result<zstd::Decoder<'static, R>> {
    let mut decoder = zstd::Decoder::with_buffer(bytes)?;
    decoder.window_log_max(WINDOW_LOG)?;
    Ok(decoder)
}

#[cfg(test)]
mod tests {
    use super::*;

    const GAME: &[u8] = b"1. e4 *\n";

    fn all(mut reader: impl Read) -> Vec<u8> {
        let mut bytes = Vec::new();
        reader.read_to_end(&mut bytes).unwrap();
        bytes
    }

    fn gzip(bytes: &[u8]) -> Vec<u8> {
        all(flate2::read::GzEncoder::new(bytes, Default::default()))
    }

    fn unpack(mut bytes: &[u8]) -> Result<Vec<u8>, String> {
        let (mut text, mut result) = (Vec::new(), Ok(0));
        let mut visit = |_: &str, bytes: &mut dyn Read| {
            result = bytes.read_to_end(&mut text);
            ControlFlow::Continue(())
        };
        let _ = Unpacker { workers: 1, format: InputFormat::Pgn, visit: &mut visit }
            .stream("input", &mut bytes);
        result.map(|_| text).map_err(|error| error.to_string())
    }

    #[test]
    fn formats_are_known_by_content_and_read_past_the_first_member() {
        for (member, padding) in [
            (GAME.to_vec(), 0),
            (gzip(GAME), 3),
            (all(bzip2::read::BzEncoder::new(GAME, Default::default())), 3),
            (all(liblzma::read::XzEncoder::new(GAME, 0)), 0),
            (zstd::encode_all(GAME, 0).unwrap(), 0),
        ] {
            assert_eq!(unpack(&[member, vec![0; padding]].concat().repeat(2)), Ok(GAME.repeat(2)));
        }
    }

    #[test]
    fn four_containers_may_nest() {
        let packed = (0..4).fold(GAME.to_vec(), |bytes, _| gzip(&bytes));
        assert_eq!(unpack(&packed), Ok(GAME.to_vec()));
        assert!(unpack(&gzip(&packed)).unwrap_err().contains("more than 4"));
    }

    #[test]
    fn unsupported_formats_are_named() {
        let tar = |magic: &[u8]| [&[0; 257], magic, &[0; 247]].concat();
        for (bytes, name) in [
            (b"7z\xbc\xaf\x27\x1c".to_vec(), "7z"),
            (b"Rar!\x1a\x07\0".to_vec(), "RAR"),
            (tar(b"ustar\x0000"), "tar"),
            (tar(b"ustar  \0"), "tar"),
        ] {
            assert!(unpack(&bytes).unwrap_err().starts_with(name), "{name}");
        }
        assert!(is_plain(&tar(b"ustard")) && !is_plain(&tar(b"ustar  \0")));
    }
}
