//! Encodes a column of moves, with a dictionary.
//!
//! The workers pass each move on as it is, in a few bytes, and only those in the dictionary are ever
//! written as text. The parquet crate would need the text of every row, and would hash and compare
//! it as a string of any length.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hash, Hasher};
use std::io;

use fen_core::variant::{Move, San};
use parquet::basic::Encoding;
use parquet::column::page::CompressedPage;

use super::chunk::{USUAL_TABLE, data_page, definition_levels, dictionary_page, push_run_header};
use crate::buffer::Buffer;
use crate::facts::GameFacts;
use crate::query::columns::{Column, Shortcut, Token};

/// A page ends with the first batch that gives it this many rows.
const PAGE_ROWS: usize = 1 << 16;

/// The rows of the column `san` or `uci`.
#[derive(Clone)]
pub enum Moves {
    San(Vec<Option<San>>),
    Uci(Vec<Option<Move>>),
}

impl Moves {
    /// `None` for any other column.
    pub fn of(column: &Column) -> Option<Self> {
        match column.shortcut? {
            Shortcut::San => Some(Self::San(Vec::new())),
            Shortcut::Uci => Some(Self::Uci(Vec::new())),
            Shortcut::Ply | Shortcut::Fen => None,
        }
    }

    pub fn size(&self) -> usize {
        match self {
            Self::San(moves) => size_of_val(&moves[..]),
            Self::Uci(moves) => size_of_val(&moves[..]),
        }
    }

    /// Adds the move of each of `rows`.
    pub fn extend(&mut self, game: &GameFacts, rows: &[u32]) {
        let played = rows.iter().map(|&row| game.row(row).ply().played.as_ref());
        match self {
            Self::San(moves) => moves.extend(played.map(|played| Some(played?.san))),
            Self::Uci(moves) => moves.extend(played.map(|played| Some(played?.coordinates))),
        }
    }

    /// Returns the rows, and leaves none.
    pub fn take(&mut self) -> Self {
        match self {
            Self::San(moves) => Self::San(std::mem::take(moves)),
            Self::Uci(moves) => Self::Uci(std::mem::take(moves)),
        }
    }
}

/// The index of each move in the dictionary, or `None` if it is not there yet.
trait Indexes<T> {
    fn of(&mut self, played: T) -> &mut Option<u16>;
}

type Hashed<T> = HashMap<T, Option<u16>, BuildHasherDefault<MoveHasher>>;

impl<T: Eq + Hash> Indexes<T> for Hashed<T> {
    #[inline(always)]
    fn of(&mut self, played: T) -> &mut Option<u16> {
        self.entry(played).or_default()
    }
}

/// Nearly every coordinate move is just two squares, and so needs no hash.
struct BySquares {
    usual: [[Option<u16>; 64]; 64],
    others: Hashed<Move>,
}

impl Indexes<Move> for BySquares {
    #[inline(always)]
    fn of(&mut self, played: Move) -> &mut Option<u16> {
        match played {
            Move::Piece { from, to, promotion: None } => &mut self.usual[from.index()][to.index()],
            _ => self.others.of(played),
        }
    }
}

/// A move's fields take at most eight bytes, so this gathers them into one number, and mixes that
/// only once. The input can't make it slow, because there are so few moves to collide.
#[derive(Default)]
struct MoveHasher(u64);

impl Hasher for MoveHasher {
    #[inline(always)]
    fn write(&mut self, field: &[u8]) {
        self.0 = self.0 << 8 | field.iter().fold(0, |all, &byte| all | u64::from(byte));
    }

    #[inline(always)]
    fn write_u32(&mut self, fields: u32) {
        self.0 = self.0 << 32 | u64::from(fields);
    }

    /// The table takes its slot from the lowest bits, which the rotation fills with well-mixed ones.
    #[inline(always)]
    fn finish(&self) -> u64 {
        self.0.wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(26)
    }
}

/// The pages of the batches of one column: its dictionary, and then its indexes.
pub fn pages(batches: impl Iterator<Item = Moves>) -> io::Result<Vec<CompressedPage>> {
    let mut encoder = DictionaryEncoder::default();
    let mut sans = Hashed::default();
    let mut coordinates = BySquares { usual: [[None; _]; _], others: Hashed::default() };
    for batch in batches {
        match batch {
            Moves::San(moves) => encoder.extend(&moves, &mut sans, Token::San)?,
            Moves::Uci(moves) => encoder.extend(&moves, &mut coordinates, Token::Move)?,
        }
    }
    encoder.end_page()?;
    let dictionary = dictionary_page(&encoder.dictionary, encoder.distinct)?;
    Ok([dictionary].into_iter().chain(encoder.pages).collect())
}

#[derive(Default)]
struct DictionaryEncoder {
    /// The text of each move, after its length as four little-endian bytes.
    dictionary: Buffer,
    /// How many moves the dictionary has.
    distinct: usize,
    pages: Vec<CompressedPage>,
    /// The rows of the page that is being filled. A null has no index.
    is_present: Vec<bool>,
    indexes: Vec<[u8; 2]>,
}

impl DictionaryEncoder {
    fn extend<T: Copy>(
        &mut self,
        moves: &[Option<T>],
        known: &mut impl Indexes<T>,
        token: impl Fn(T) -> Token<'static>,
    ) -> io::Result<()> {
        self.is_present.extend(moves.iter().map(Option::is_some));
        for &played in moves.iter().flatten() {
            let index = known.of(played).get_or_insert_with(|| self.add(token(played)));
            self.indexes.push(index.to_le_bytes());
        }
        if self.is_present.len() >= PAGE_ROWS { self.end_page() } else { Ok(()) }
    }

    #[cold]
    fn add(&mut self, token: Token) -> u16 {
        let start = self.dictionary.len();
        self.dictionary.extend(&[0; 4]);
        token.write(&mut self.dictionary);
        self.dictionary.set(start, (self.dictionary.len() - start - 4) as u8);
        let index = self.distinct;
        self.distinct += 1;
        u16::try_from(index).expect("chess and its variants have fewer canonical moves")
    }

    /// The indexes are one bit-packed run. At 16 bits they need no packing, and zstd compresses
    /// whole bytes better than it would fewer bits.
    fn end_page(&mut self) -> io::Result<()> {
        if self.is_present.is_empty() {
            return Ok(());
        }
        let mut data = definition_levels(&self.is_present);
        data.push(16);
        push_run_header(self.indexes.len(), true, &mut data);
        self.indexes.resize(self.indexes.len().next_multiple_of(8), [0; 2]);
        data.extend(self.indexes.as_flattened());
        let count = self.is_present.len();
        self.pages.push(data_page(&data, count, Encoding::RLE_DICTIONARY, USUAL_TABLE)?);
        self.is_present.clear();
        self.indexes.clear();
        Ok(())
    }
}
