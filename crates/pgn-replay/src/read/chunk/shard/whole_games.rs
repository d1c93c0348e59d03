//! Moving both ends of a byte range forward to the start of a game.

use std::io::{self, Read};

use crate::{
    buffer::Buffer,
    read::{chunk::cuts, game::MAX_GAME_BYTES, input::Failing},
};

/// The text of `range` from its first boundary on, and that of `rest` up to its first. The range that
/// `is_first` starts where it starts.
pub fn whole_games(range: impl Read, rest: impl Read, is_first: bool) -> impl Read {
    let text = range.chain(OneSide::new(rest, Side::Before));
    OneSide { is_settled: is_first, ..OneSide::new(text, Side::After) }
}

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Before,
    After,
}

/// Gives the text on one side of its first boundary.
struct OneSide<R> {
    /// Once the boundary is found, it is read on only if the text after the boundary is wanted.
    text: Option<R>,
    error: Failing,
    side: Side,
    window: Buffer,
    ready: io::Cursor<Vec<u8>>,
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

    fn search(&mut self) {
        let wanted = (2 * self.window.len()).max(16 << 10);
        let filled =
            self.text.as_mut().map_or(Ok(false), |text| self.window.fill_from(text, wanted));
        let found = cuts::first_in_window(&self.window);
        let has_ended = !matches!(filled, Ok(true));
        self.is_settled = found.is_some() || has_ended;
        // While no boundary shows, a window that has grown too large gives up its first half.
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
        // The shard that has the text before a read error reports it. So does the next, whose games are lost
        // with it, unless the file merely ends there.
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
