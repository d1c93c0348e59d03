//! Writes the line of text that `--template` makes for each row.

use std::io;

use super::text::{TextBatch, WriteText};
use super::{BatchSender, Game};
use crate::buffer::Buffer;
use crate::query::projection::TableColumn;

/// Writes the one column that a template makes, with no header and no quoting.
#[derive(Clone)]
pub struct LineWriter(pub TableColumn);

impl WriteText for LineWriter {
    fn write_game(
        &mut self,
        game: &Game,
        batch: &mut TextBatch,
        sender: &mut BatchSender<Buffer>,
    ) -> io::Result<()> {
        for &row in game.rows {
            let out = batch.text();
            self.0.value(game.facts.row(row)).write_plain(false, out);
            out.push(b'\n');
            batch.send_if_full(sender)?;
        }
        Ok(())
    }
}
