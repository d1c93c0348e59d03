//! The hash by which `--unique-by` knows the value of a row's columns.

use xxhash_rust::xxh3::xxh3_128;

use crate::{
    buffer::Buffer,
    facts::{GameFacts, PlyFacts},
    query::{
        columns::{Need, Value},
        projection::TableColumn,
    },
};

// UTF-8 has neither byte, so different rows have different text.
const ABSENT: u8 = 0xff;
const SEPARATOR: u8 = 0xfe;

/// Each thread needs its own clone.
#[derive(Clone)]
pub struct Key {
    of_game: Vec<TableColumn>,
    of_ply: Vec<TableColumn>,
    text: Buffer,
}

impl Key {
    pub fn new(columns: Vec<TableColumn>) -> Self {
        let (of_ply, of_game) = columns.into_iter().partition(TableColumn::is_per_ply);
        Self { of_game, of_ply, text: Buffer::default() }
    }

    pub fn needs(&self) -> impl Iterator<Item = Need> {
        self.of_game.iter().chain(&self.of_ply).flat_map(|column| column.expression.needs())
    }

    /// Adds the hash of each row.
    pub fn hash(&mut self, game: &GameFacts, rows: &[u32], hashes: &mut Vec<u128>) {
        self.text.clear();
        if !self.of_game.is_empty() {
            // Their hash stands in for the game's columns, so that no row hashes a long tag again.
            let hash = hash(&mut self.of_game, game.at(0), &mut self.text);
            self.text.extend(&hash.to_le_bytes());
        }
        hashes
            .extend(rows.iter().map(|&row| hash(&mut self.of_ply, game.row(row), &mut self.text)));
    }
}

/// The hash of `text` and the columns' values after it. `text` is left as it was.
fn hash(columns: &mut [TableColumn], row: PlyFacts, text: &mut Buffer) -> u128 {
    let start = text.len();
    for (index, column) in columns.iter_mut().enumerate() {
        if index > 0 {
            text.push(SEPARATOR);
        }
        match column.value(row) {
            Value::Absent => text.push(ABSENT),
            Value::Token(token) => token.write(text),
            value => value.write_plain(false, text),
        }
    }
    let hash = xxh3_128(text);
    text.truncate(start);
    hash
}
