//! Moves both ends of a byte range forward to the start of a game.

use std::io::{self, Read};

use crate::buffer::Buffer;
use crate::read::chunk::cuts;
use crate::read::game::MAX_GAME_BYTES;
use crate::read::input::Failing;

/// Returns the text from the first game boundary in `range` to the first one in `rest`, which is
/// the remainder of the file. If the range `is_first` in the file, nothing is dropped from its
/// start.
pub fn whole_games(range: impl Read, rest: impl Read, is_first: bool) -> impl Read {
    let text = range.chain(OneSide::new(rest, Side::Before));
    OneSide { is_settled: is_first, ..OneSide::new(text, Side::After) }
}

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Before,
    After,
}

/// A reader that gives only the text before, or only the text after, the first game boundary.
struct OneSide<R> {
    /// The underlying reader. It is dropped once it has ended, or has nothing more on the wanted
    /// side.
    text: Option<R>,
    /// A read error to report after the text that came before it.
    error: Failing,
    side: Side,
    /// The text that has been read in search of the boundary.
    window: Buffer,
    /// Text on the wanted side that has not been handed out yet.
    ready: io::Cursor<Vec<u8>>,
    /// Whether the search is over, because the boundary was found or the text has ended.
    is_settled: bool,
}

impl<R: Read> OneSide<R> {
    fn new(text: R, side: Side) -> Self {
        Self {
            text: Some(text),
            error: Failing::default(),
            side,
            window: Buffer::default(),
            ready: io::Cursor::default(),
            is_settled: false,
        }
    }

    /// Reads more text, and looks for the boundary in it.
    fn search(&mut self) {
        let wanted = (2 * self.window.len()).max(16 << 10);
        let filled =
            self.text.as_mut().map_or(Ok(false), |text| self.window.fill_from(text, wanted));
        let found = cuts::first_in_window(&self.window);
        let has_ended = !matches!(filled, Ok(true));
        self.is_settled = found.is_some() || has_ended;
        // If no boundary has been found and the window is too large, its first half is removed, to
        // bound memory.
        let passed = if self.window.len() > 2 * MAX_GAME_BYTES { self.window.len() / 2 } else { 0 };
        let cut = found.unwrap_or(if has_ended { self.window.len() } else { passed });
        let (before, after) = self.window.split_at(cut);
        self.ready = io::Cursor::new(match self.side {
            Side::Before => before.to_vec(),
            Side::After if self.is_settled => after.to_vec(),
            Side::After => Vec::new(),
        });
        let mut window = Buffer::default();
        window.extend(after);
        self.window = window;

        // Whether the text past the window is on the wanted side.
        let owns_rest = match self.side {
            Side::Before => has_ended && found.is_none(),
            Side::After => found.is_some(),
        };
        // A read error is reported by the shard that owns the text before it. The next shard loses
        // its games to the error and so reports it too, unless the file merely ends there.
        let loses_games = |error: &io::Error| {
            self.side == Side::After && error.kind() != io::ErrorKind::UnexpectedEof
        };
        if let Some(error) = filled.err().filter(|error| owns_rest || loses_games(error)) {
            self.error = Failing::with(error);
        }
        if self.is_settled && (has_ended || !owns_rest) {
            self.text = None;
        }
    }
}

impl<R: Read> Read for OneSide<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        loop {
            match self.ready.read(out)? {
                0 if self.is_settled => break,
                0 if !out.is_empty() => self.search(),
                len => return Ok(len),
            }
        }
        match &mut self.text {
            Some(text) => text.read(out),
            None => self.error.read(out),
        }
    }
}
