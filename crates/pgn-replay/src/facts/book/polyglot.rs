//! The Polyglot format of opening books, and the search of such a book on the disk.
//!
//! A book is a list of 16-byte entries, sorted by the [Zobrist key](position::zobrist) of their
//! positions. Michel Van den Bergh describes the format in Polyglot's `book_format.html`.

use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use fen_core::variant::{Move, Played, Position};
use fen_core::{Role, Square};

use crate::error::{At, Error, Result};
use crate::facts::position;
use crate::read::input::FileRange;

const ENTRY_BYTES: usize = 16;
/// How many entries are read at a time, and how many lie between two keys of the index.
const BLOCK_ENTRIES: usize = 128;
/// No position has 256 moves, though a book may repeat one. A limit keeps each search short.
const MAX_ENTRIES_OF_POSITION: usize = 4096;

#[derive(Clone, Copy)]
pub struct BookEntry {
    pub key: u64,
    pub code: u16,
    pub weight: u16,
}

impl BookEntry {
    /// Every number is big-endian. The last four bytes are for engines that learn, and stay 0.
    pub fn to_bytes(self) -> [u8; ENTRY_BYTES] {
        let Self { key, code, weight } = self;
        (u128::from(key) << 64 | u128::from(code) << 48 | u128::from(weight) << 32).to_be_bytes()
    }

    fn from_bytes(bytes: [u8; ENTRY_BYTES]) -> Self {
        let all = u128::from_be_bytes(bytes);
        Self { key: (all >> 64) as u64, code: (all >> 48) as u16, weight: (all >> 32) as u16 }
    }
}

/// Whether a Polyglot book can hold this position, which must be of standard chess.
pub fn can_hold(position: &Position) -> bool {
    position.standard().is_some() && !position.board().is_chess960()
}

/// The move as a book has it, where the king castles by taking its rook. A null move has no code.
pub fn move_code(played: Played) -> Option<u16> {
    let Move::Piece { from, mut to, promotion } = played.coordinates else { return None };
    if played.is_castle {
        to = Square::new(if to > from { 7 } else { 0 }, to.rank())?;
    }
    Some(code_of(from, to, promotion))
}

/// The format numbers the pieces from 1 for a knight to 4 for a queen, as [`Role`] does.
fn code_of(from: Square, to: Square, promotion: Option<Role>) -> u16 {
    promotion.map_or(0, |role| role as u16) << 12 | (from.index() << 6 | to.index()) as u16
}

pub struct PolyglotFile {
    path: PathBuf,
    file: FileRange,
    entries: usize,
    /// The key of the first entry of each block, so that a search usually takes one read.
    index: Vec<u64>,
    /// The first error of a search.
    failure: OnceLock<io::Error>,
}

impl PolyglotFile {
    pub fn is_file_name(path: &Path) -> bool {
        path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("bin"))
    }

    /// Reads the file once through, because a search of a damaged book would silently miss moves.
    pub fn open(path: &Path) -> Result<Self> {
        let file = FileRange::whole(File::open(path).at(path.display())?);
        let size = file.file_size().at(path.display())? as usize;
        let refuse = |why| Err(Error::path(path, format!("{why}, or is not a Polyglot book")));
        if !size.is_multiple_of(ENTRY_BYTES) {
            return refuse(format!(
                "its {size} bytes are not a multiple of 16, so it is truncated"
            ));
        }
        let entries = size / ENTRY_BYTES;
        let mut reader = BufReader::with_capacity(1 << 16, file.clone());
        let mut index = Vec::new();
        let mut previous = 0;
        let mut repeats = 0;
        for number in 0..entries {
            let mut bytes = [0; ENTRY_BYTES];
            reader.read_exact(&mut bytes).at(path.display())?;
            let key = BookEntry::from_bytes(bytes).key;
            repeats = if key == previous { repeats + 1 } else { 1 };
            if key < previous {
                return refuse(format!(
                    "it is not sorted at entry {}, so it is damaged",
                    number + 1
                ));
            } else if repeats > MAX_ENTRIES_OF_POSITION {
                return refuse(format!(
                    "it has over {MAX_ENTRIES_OF_POSITION} entries for one position, so it is damaged"
                ));
            }
            previous = key;
            if number % BLOCK_ENTRIES == 0 {
                index.push(key);
            }
        }
        Ok(Self { path: path.into(), file, entries, index, failure: OnceLock::new() })
    }

    pub(super) fn is_empty(&self) -> bool {
        self.entries == 0
    }

    /// Whether the book has the move. An entry whose move is not legal matches no move that was
    /// played, and one with a weight of 0 counts as deleted.
    pub(super) fn has(&self, before: &Position, played: Played) -> Option<bool> {
        if !can_hold(before) {
            return None;
        }
        let Move::Piece { from, to, promotion } = played.coordinates else { return Some(false) };
        // Some programs write castling as the king's own move, and readers accept that too.
        let codes = [move_code(played)?, code_of(from, to, promotion)];
        let is_move = |entry: BookEntry| entry.weight > 0 && codes.contains(&(entry.code & 0x7fff));
        let found = self.any(position::zobrist(before.board()), is_move);
        found.map_err(|error| self.failure.set(error)).ok()
    }

    /// Whether one of the entries with this key passes `test`.
    fn any(&self, key: u64, test: impl Fn(BookEntry) -> bool) -> io::Result<bool> {
        let first_block = self.index.partition_point(|&first| first < key).saturating_sub(1);
        for block in (first_block..self.index.len()).take_while(|&block| self.index[block] <= key) {
            let first = block * BLOCK_ENTRIES;
            let mut entries = [[0; ENTRY_BYTES]; BLOCK_ENTRIES];
            let entries = &mut entries[..BLOCK_ENTRIES.min(self.entries - first)];
            let mut rest = self.file.part((first * ENTRY_BYTES) as u64..u64::MAX);
            rest.read_exact(entries.as_flattened_mut())?;
            let mut entries = entries.iter().copied().map(BookEntry::from_bytes);
            if entries.any(|entry| entry.key == key && test(entry)) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub(super) fn check_reads(&self) -> Result<()> {
        let Some(error) = self.failure.get() else { return Ok(()) };
        Err(io::Error::new(error.kind(), error.to_string())).at(self.path.display())
    }
}
