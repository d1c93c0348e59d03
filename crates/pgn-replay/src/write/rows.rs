//! Writes the rows of a table as lines of CSV, TSV or JSON.

use std::io;

use super::cell::{RowSyntax, TextFormat};
use super::default_rows;
use super::ply_cells::{PlyCells, mark_if_empty};
use super::separator::Separator;
use super::text::{TextBatch, WriteText};
use super::{BatchSender, Game};
use crate::buffer::{Buffer, ShortText};
use crate::facts::PlyFacts;
use crate::options::Options;
use crate::query::columns::{Shortcut, Value};
use crate::query::projection::{GameCells, TableColumn};

/// The most rows that are written in one step. A long game could otherwise take a batch far over its
/// size.
const STEP_ROWS: usize = 128;
const DEFAULT_CELLS: [Shortcut; 4] = [Shortcut::Ply, Shortcut::San, Shortcut::Uci, Shortcut::Fen];

#[derive(Clone)]
pub struct RowWriter {
    format: TextFormat,
    has_header: bool,
    columns: Vec<TableColumn>,
    /// The text before each column's cell: a delimiter, and in JSON also the key.
    prefixes: Vec<Buffer>,
    cells: PlyCells,
    /// Whether the per-ply columns are the default ones and are not mirrored, so that
    /// [`default_rows`] can write them straight from the replayed plies.
    has_default_cells: bool,
}

impl RowWriter {
    pub fn new(columns: &[TableColumn], syntax: RowSyntax, options: &Options) -> Self {
        let format = TextFormat { syntax, has_decimal_point: options.decimal_point };
        let prefix_of = |(index, column): (usize, &TableColumn)| {
            let mut prefix = Buffer::default();
            match format.syntax {
                RowSyntax::Delimited { .. } if index == 0 => {}
                RowSyntax::Delimited { delimiter, .. } => prefix.push(delimiter),
                RowSyntax::JsonLines => {
                    prefix.push(if index == 0 { b'{' } else { b',' });
                    format.write_text(&column.name, &mut prefix);
                    prefix.push(b':');
                }
            }
            prefix
        };
        let per_ply = columns.iter().filter(|column| column.is_per_ply());
        let shortcuts = per_ply.map(TableColumn::shortcut);
        let prefixes: Vec<_> = columns.iter().enumerate().map(prefix_of).collect();
        Self {
            format,
            has_header: !options.no_header && !format.is_json(),
            columns: columns.to_vec(),
            cells: ply_cells(columns, &prefixes, format),
            prefixes,
            has_default_cells: !options.mirror && shortcuts.eq(DEFAULT_CELLS.map(Some)),
        }
    }

    /// Writes some of `rows`, at most until `out` holds a full batch, and returns how many.
    fn write_rows(&mut self, game: &GameCells, rows: &[u32], out: &mut Buffer) -> usize {
        let GameCells { facts: game, values } = game;
        // The fast paths need a move, which the row at ply 0 lacks. For a single row, building the
        // separators would cost more than it saves.
        if let [row] | [row @ 0, ..] = *rows {
            self.write_cell_by_cell(game.row(row), values, out);
            return 1;
        }
        let rows = &rows[..rows.len().min(STEP_ROWS)];
        let mut short = [ShortText::default(); 5];
        let mut shorts = 0;
        self.cells.for_each_separator(|separator| {
            separator.fill(values, self.format);
            if let Some((slot, text)) = short.get_mut(shorts).zip(separator.as_short()) {
                *slot = text;
                shorts += 1;
            }
        });
        if !self.has_default_cells || shorts < short.len() {
            return self.cells.write(game, rows, self.format, out);
        }
        default_rows::write(short, &game.replay.plies, rows, out);
        rows.len()
    }

    fn write_cell_by_cell(&mut self, row: PlyFacts, game_values: &[Value], out: &mut Buffer) {
        let start = out.len();
        for ((column, prefix), game_value) in
            self.columns.iter_mut().zip(&self.prefixes).zip(game_values)
        {
            out.extend(prefix);
            match column.is_per_ply() {
                true => self.format.write(&column.value(row), out),
                false => self.format.write(game_value, out),
            }
        }
        out.extend(line_end(self.format));
        mark_if_empty(out, start);
    }
}

impl WriteText for RowWriter {
    fn header(&self) -> Buffer {
        let mut out = Buffer::default();
        if self.has_header {
            for (column, prefix) in self.columns.iter().zip(&self.prefixes) {
                out.extend(prefix);
                self.format.write_text(&column.name, &mut out);
            }
            out.push(b'\n');
        }
        out
    }

    fn write_game(
        &mut self,
        game: &Game,
        batch: &mut TextBatch,
        sender: &mut BatchSender<Buffer>,
    ) -> io::Result<()> {
        let mut rows = game.rows;
        if rows.is_empty() {
            return Ok(());
        }
        let cells = GameCells::new(game.facts, &mut self.columns);
        while !rows.is_empty() {
            rows = &rows[self.write_rows(&cells, rows, batch.text())..];
            batch.send_if_full(sender)?;
        }
        Ok(())
    }
}

fn line_end(format: TextFormat) -> &'static [u8] {
    if format.is_json() { b"}\n" } else { b"\n" }
}

/// The ply columns, with the text before each and after the last one.
fn ply_cells(columns: &[TableColumn], prefixes: &[Buffer], format: TextFormat) -> PlyCells {
    let mut all = PlyCells::default();
    let mut separator = Separator::default();
    for (index, (column, prefix)) in columns.iter().zip(prefixes).enumerate() {
        separator.push_text(prefix);
        if !column.is_per_ply() {
            separator.push_game_column(index);
            continue;
        }
        // In JSON, every shortcut cell except `ply` is a string that needs no escaping, so its quotes
        // can be part of the separators.
        let is_string = column.shortcut().is_some_and(|shortcut| shortcut != Shortcut::Ply);
        let quote: &[u8] = if format.is_json() && is_string { b"\"" } else { b"" };
        separator.push_text(quote);
        all.push(std::mem::take(&mut separator), Some(column), is_string);
        separator.push_text(quote);
    }
    separator.push_text(line_end(format));
    all.push(separator, None, false);
    all
}
