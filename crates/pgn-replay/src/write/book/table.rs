//! Writes a book as a table, with a row for each move in each position.

use std::hash::{Hash, Hasher};
use std::io;
use std::ops::AddAssign;
use std::sync::Arc;

use arrow_array::builder::StringBuilder;
use arrow_array::{ArrayRef, Int64Array, RecordBatch};
use arrow_schema::{DataType, Field, Schema, SchemaRef};
use fen_core::variant::Position;
use rayon::slice::ParallelSliceMut;
use xxhash_rust::xxh3::xxh3_64;

use super::tally::{Counted, PositionBook};
use crate::buffer::Buffer;
use crate::error::{At, Result};
use crate::facts::PlyFacts;
use crate::query::columns::{Token, write_integer};
use crate::read::game::Outcome;
use crate::write::cell::RowSyntax;
use crate::write::{SummaryPiece, SummaryPieces};

const TEXT_COLUMNS: [&str; 3] = ["epd", "uci", "san"];
const COUNT_COLUMNS: [&str; 4] = ["games", "white_wins", "draws", "black_wins"];
const PIECE_ROWS: usize = 8192;
/// This stands between the texts of a [`BookRow`], and sorts before any other character.
const SEPARATOR: u8 = 0;

pub fn schema() -> SchemaRef {
    let texts = TEXT_COLUMNS.map(|name| Field::new(name, DataType::Utf8, true));
    let counts = COUNT_COLUMNS.map(|name| Field::new(name, DataType::Int64, true));
    Arc::new(Schema::new([&texts[..], &counts].concat()))
}

pub struct BookTable {
    pub form: TableForm,
    pub threads: usize,
}

#[derive(Clone, Copy)]
pub enum TableForm {
    Text { syntax: RowSyntax, has_header: bool },
    Arrow,
}

/// The texts of a row, which identify it and give its place in the table.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct BookRow {
    texts: Box<[u8]>,
    hash: u64,
}

impl BookRow {
    fn texts(&self) -> impl Iterator<Item = &str> {
        str::from_utf8(&self.texts).expect("the texts are ASCII").split(char::from(SEPARATOR))
    }
}

impl Hash for BookRow {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.hash);
    }
}

/// The values of [`COUNT_COLUMNS`].
#[derive(Clone, Copy, Default)]
pub struct GameCounts([i64; 4]);

impl AddAssign for GameCounts {
    fn add_assign(&mut self, other: Self) {
        self.0.iter_mut().zip(other.0).for_each(|(sum, count)| *sum += count);
    }
}

impl PositionBook for BookTable {
    type Key = BookRow;
    type Counts = GameCounts;

    fn count(ply: PlyFacts) -> Option<(BookRow, GameCounts)> {
        let played = ply.played()?;
        let mut texts = [0; 2 * Position::BUFFER_LEN];
        let mut len = 0;
        for token in [
            Token::Epd(&ply.before()?.ply().position),
            Token::Move(played.coordinates),
            Token::San(played.san),
        ] {
            len += token.write_to(texts[len..].first_chunk_mut()?);
            texts[len] = SEPARATOR;
            len += 1;
        }
        let texts = &texts[..len - 1];
        let outcome = ply.game.outcome();
        let is = |wanted| i64::from(outcome == Some(wanted));
        let counts = [1, is(Outcome::WhiteWins), is(Outcome::Draw), is(Outcome::BlackWins)];
        Some((BookRow { texts: texts.into(), hash: xxh3_64(texts) }, GameCounts(counts)))
    }

    /// A hash table uses the lowest and the highest bits of a hash, so this takes neither.
    fn table_of(key: &BookRow) -> u8 {
        (key.hash >> 40) as u8
    }

    /// The allocator adds about 16 bytes to each block.
    fn heap_bytes(key: &BookRow) -> usize {
        key.texts.len() + 16
    }

    fn games(counts: &GameCounts) -> u64 {
        counts.0[0] as u64
    }

    fn write(
        &self,
        tables: impl Iterator<Item = Counted<Self>> + Send + 'static,
    ) -> Result<SummaryPieces> {
        let mut rows: Counted<Self> = tables.flatten().collect();
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads).build();
        let pool = pool.map_err(io::Error::other).at("starting threads to sort the book")?;
        pool.install(|| rows.par_sort_unstable_by(|one, other| one.0.texts.cmp(&other.0.texts)));
        let form = self.form;
        // Even a book with no rows has one piece, for the header.
        let starts = (0..rows.len().max(1)).step_by(PIECE_ROWS);
        Ok(Box::new(starts.map(move |start| {
            let rows = &rows[start..rows.len().min(start + PIECE_ROWS)];
            Ok(match form {
                TableForm::Arrow => SummaryPiece::new(as_arrow(rows), rows.len()),
                TableForm::Text { syntax, has_header } => {
                    SummaryPiece::new(as_text(rows, syntax, has_header && start == 0), rows.len())
                }
            })
        })))
    }
}

fn as_arrow(rows: &[(BookRow, GameCounts)]) -> RecordBatch {
    let mut texts = TEXT_COLUMNS.map(|_| StringBuilder::new());
    for (row, _) in rows {
        texts.iter_mut().zip(row.texts()).for_each(|(column, text)| column.append_value(text));
    }
    let texts = texts.into_iter().map(|mut column| Arc::new(column.finish()) as ArrayRef);
    let counts = (0..COUNT_COLUMNS.len()).map(|column| {
        Arc::new(Int64Array::from_iter_values(rows.iter().map(|(_, counts)| counts.0[column])))
            as ArrayRef
    });
    RecordBatch::try_new(schema(), texts.chain(counts).collect())
        .expect("the columns fit the schema")
}

/// No cell has a character that needs escaping.
fn as_text(rows: &[(BookRow, GameCounts)], syntax: RowSyntax, has_header: bool) -> Buffer {
    let names = [&TEXT_COLUMNS[..], &COUNT_COLUMNS].concat();
    let mut out = Buffer::default();
    let (prefixes, quote, line_end): (Vec<_>, &[u8], &[u8]) = match syntax {
        RowSyntax::JsonLines => {
            let prefix =
                |(index, name)| format!("{}\"{name}\":", if index == 0 { '{' } else { ',' });
            (names.iter().enumerate().map(prefix).collect(), b"\"", b"}\n")
        }
        RowSyntax::Delimited { delimiter, .. } => {
            let delimiter = char::from(delimiter).to_string();
            if has_header {
                out.extend((names.join(&delimiter) + "\n").as_bytes());
            }
            let mut prefixes = vec![delimiter; names.len()];
            prefixes[0].clear();
            (prefixes, b"", b"\n")
        }
    };
    for (row, counts) in rows {
        for (prefix, text) in prefixes.iter().zip(row.texts()) {
            [prefix.as_bytes(), quote, text.as_bytes(), quote]
                .iter()
                .for_each(|part| out.extend(part));
        }
        for (prefix, count) in prefixes[TEXT_COLUMNS.len()..].iter().zip(counts.0) {
            out.extend(prefix.as_bytes());
            write_integer(count, &mut out);
        }
        out.extend(line_end);
    }
    out
}
