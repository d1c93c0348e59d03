//! The text between the cells of a ply.

use super::cell::TextFormat;
use crate::buffer::{Buffer, ShortText};
use crate::query::columns::Value;

/// The text between two cells of a ply: delimiters, JSON keys and the cells of game columns. It is
/// the same in every row of a game, so it is built once for all those rows.
#[derive(Clone, Default)]
pub struct Separator {
    /// The index of each game column that stands here, and the text before it.
    game_columns: Vec<(usize, Vec<u8>)>,
    /// The text after the last game column.
    end: Vec<u8>,
    /// The text for the current game is `head` and then `tail`.
    head: Buffer,
    tail: ShortText,
}

impl Separator {
    pub fn push_text(&mut self, text: &[u8]) {
        self.end.extend(text);
        if self.game_columns.is_empty() {
            self.head.clear();
            self.finish();
        }
    }

    pub fn push_game_column(&mut self, index: usize) {
        self.game_columns.push((index, std::mem::take(&mut self.end)));
    }

    /// Builds the text for a game. `values` has one entry for each column of the table.
    #[inline]
    pub fn fill(&mut self, values: &[Value], format: TextFormat) {
        if self.game_columns.is_empty() {
            return;
        }
        self.head.clear();
        for (index, before) in &self.game_columns {
            self.head.extend(before);
            format.write(&values[*index], &mut self.head);
        }
        self.finish();
    }

    /// Adds the last text, and moves as much as fits to the tail.
    fn finish(&mut self) {
        self.head.extend(&self.end);
        let at = self.head.len().saturating_sub(ShortText::MAX_LEN);
        self.tail = self.head.short_text_from(at);
        self.head.truncate(at);
    }

    /// The whole text, if it is short.
    pub fn as_short(&self) -> Option<ShortText> {
        self.head.is_empty().then_some(self.tail)
    }

    pub fn is_always_short(&self) -> bool {
        self.game_columns.is_empty() && self.head.is_empty()
    }

    #[inline(always)]
    pub fn write_head(&self, out: &mut Buffer) {
        if !self.head.is_empty() {
            out.extend(&self.head);
        }
    }

    #[inline(always)]
    pub fn tail(&self) -> ShortText {
        self.tail
    }
}
