//! One task's share of a file that several read at once, none of them from its start.
//!
//! Where two shares meet, both move the cut to the same place: the first boundary that can be
//! known from the bytes after it. So each game is read exactly once.

use std::io::{self, BufReader, Read};

use super::{MAX_GAME_BYTES, boundary};
use crate::{
    buffer::Buffer,
    input::{Failing, zstd_decoder},
};

type Bytes = Box<dyn Read + Send>;

pub struct Shard {
    pub own: Bytes,
    /// All of the file after `own`, if there is any.
    pub rest: Option<Bytes>,
    pub is_first: bool,
    /// Whether both are whole zstd frames.
    pub is_zstd: bool,
}

impl Shard {
    pub fn text(self) -> io::Result<Bytes> {
        let unpack = |bytes: Bytes| -> io::Result<Bytes> {
            Ok(if self.is_zstd { Box::new(zstd_decoder(BufReader::new(bytes))?) } else { bytes })
        };
        let mut text = unpack(self.own)?;
        if let Some(rest) = self.rest {
            text = Box::new(text.chain(Cut::new(unpack(rest)?, Side::Before)));
        }
        Ok(if self.is_first { text } else { Box::new(Cut::new(text, Side::After)) })
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Before,
    After,
}

/// Gives the text on one side of its first boundary.
struct Cut {
    text: Bytes,
    side: Side,
    window: Buffer,
    ready: io::Cursor<Vec<u8>>,
    is_settled: bool,
}

impl Cut {
    fn new(text: Bytes, side: Side) -> Self {
        Self {
            text,
            side,
            window: Buffer::default(),
            ready: io::Cursor::default(),
            is_settled: false,
        }
    }

    fn search(&mut self) {
        let wanted = (2 * self.window.len()).max(16 << 10);
        let filled = self.window.fill_from(&mut self.text, wanted);
        let found = boundary::first_in_window(&self.window);
        let has_ended = !matches!(filled, Ok(true));
        self.is_settled = found.is_some() || has_ended;
        let passed = if self.window.len() > 2 * MAX_GAME_BYTES { self.window.len() / 2 } else { 0 };
        let (before, after) = self.window.split_at(found.unwrap_or(if has_ended {
            self.window.len()
        } else {
            passed
        }));
        self.ready = io::Cursor::new(match self.side {
            Side::Before => before.to_vec(),
            Side::After if self.is_settled => after.to_vec(),
            Side::After => Vec::new(),
        });
        let mut window = Buffer::default();
        window.extend(after);
        self.window = window;

        // A broken end is for the share that has the text before it to report.
        let owns_rest = self.is_settled && found.is_some() == (self.side == Side::After);
        match filled {
            Err(error) if owns_rest => self.text = Box::new(Failing::with(error)),
            _ if self.is_settled && (has_ended || !owns_rest) => self.text = Box::new(io::empty()),
            _ => {}
        }
    }
}

impl Read for Cut {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        loop {
            match self.ready.read(out)? {
                0 if self.is_settled => return self.text.read(out),
                0 if !out.is_empty() => self.search(),
                len => return Ok(len),
            }
        }
    }
}
