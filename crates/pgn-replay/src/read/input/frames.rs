//! Decompresses the frames of a pzstd file in parallel, because one decoder can keep only two to
//! six workers busy.

use std::collections::VecDeque;
use std::io::{self, BufReader, Cursor, Read};
use std::sync::Arc;
use std::thread::{self, JoinHandle};

use super::container::{Failing, zstd_decoder};

/// The start of the skippable frame that pzstd writes before each data frame. The data frame's
/// length follows, in four bytes.
pub const HEADER: [u8; 8] = [0x50, 0x2a, 0x4d, 0x18, 4, 0, 0, 0];
pub const HEADER_LEN: usize = HEADER.len() + 4;
/// The largest frame that is decoded in memory, which is twice what `pzstd -19` puts in a frame.
/// Larger frames are streamed by an ordinary decoder.
const MAX_FRAME: u64 = 64 << 20;

/// The length of the data frame that follows, if `bytes` start with a header of pzstd's.
pub fn frame_len(bytes: &[u8]) -> Option<u64> {
    Some(u32::from_le_bytes(*bytes.strip_prefix(&HEADER)?.first_chunk()?).into())
}

struct Frame {
    raw: Arc<[u8]>,
    /// The thread that decodes the frame. If `raw` is not one whole, valid frame within
    /// [`MAX_FRAME`], there is either no thread, or it returns `None`.
    decoding: Option<JoinHandle<Option<Vec<u8>>>>,
}

/// Decodes frames ahead of the reader, each on its own thread. As soon as the input differs from
/// what pzstd writes, an ordinary decoder takes over from the same offset. The text and any errors
/// are therefore the same as an ordinary decoder's.
pub struct PzstdReader<'a> {
    bytes: Box<dyn Read + 'a>,
    decoders: usize,
    ahead: VecDeque<Frame>,
    current: Cursor<Vec<u8>>,
    is_sequential: bool,
}

impl<'a> PzstdReader<'a> {
    pub fn new(bytes: impl Read + 'a, decoders: usize) -> Self {
        Self {
            bytes: Box::new(bytes),
            decoders,
            ahead: VecDeque::new(),
            current: Cursor::default(),
            is_sequential: false,
        }
    }

    /// Reads the next frame and starts to decode it. `text` is a spare buffer to decode into.
    fn start_frame(&mut self, mut text: Vec<u8>) {
        let mut raw = Vec::new();
        let is_whole = self.read_frame(&mut raw).unwrap_or_else(|error| {
            self.bytes = Box::new(Failing::with(error));
            false
        });
        let raw: Arc<[u8]> = raw.into();
        let compressed = raw.clone();
        let decode = move || {
            text.clear();
            let len =
                zstd_decoder(&compressed[..]).ok()?.take(MAX_FRAME).read_to_end(&mut text).ok()?;
            ((len as u64) < MAX_FRAME).then_some(text)
        };
        let decoding =
            is_whole.then(|| thread::Builder::new().name("decoder".into()).spawn(decode).ok());
        self.ahead.push_back(Frame { raw, decoding: decoding.flatten() });
    }

    fn read_frame(&mut self, raw: &mut Vec<u8>) -> io::Result<bool> {
        self.bytes.by_ref().take(HEADER_LEN as u64).read_to_end(raw)?;
        let Some(len) = frame_len(raw).filter(|&len| len < MAX_FRAME) else { return Ok(false) };
        Ok(self.bytes.by_ref().take(len).read_to_end(raw)? as u64 == len)
    }

    fn next_frame(&mut self) -> io::Result<()> {
        while self.ahead.len() < self.decoders
            && self.ahead.back().is_none_or(|last| last.decoding.is_some())
        {
            let spare = std::mem::take(&mut self.current).into_inner();
            self.start_frame(spare);
        }
        if let Some(Ok(Some(text))) = self.ahead[0].decoding.take().map(JoinHandle::join) {
            self.ahead.pop_front();
            self.current = Cursor::new(text);
            return Ok(());
        }
        self.is_sequential = true;
        let unread: Vec<u8> = self.ahead.drain(..).flat_map(|frame| frame.raw.to_vec()).collect();
        let rest = std::mem::replace(&mut self.bytes, Box::new(io::empty()));
        // Put an empty skippable frame first, because a new decoder would report empty input as
        // truncated.
        let resumed = Cursor::new([&HEADER[..], &[0; 4], &unread].concat()).chain(rest);
        self.bytes = Box::new(zstd_decoder(BufReader::new(resumed))?);
        Ok(())
    }
}

impl Read for PzstdReader<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while !self.is_sequential {
            match self.current.read(out)? {
                0 if !out.is_empty() => self.next_frame()?,
                len => return Ok(len),
            }
        }
        self.bytes.read(out)
    }
}
