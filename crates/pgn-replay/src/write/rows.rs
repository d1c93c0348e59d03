//! Writes the rows of a table as lines of CSV, TSV or JSON.

use std::io;

use super::cell::{RowSyntax, TextFormat};
use super::default_rows;
use super::line::Separator;
use super::text::{TextBatch, WriteText};
use super::{BATCH_BYTES, BatchSender, Game};
use crate::buffer::Buffer;
use crate::facts::{GameFacts, PlyFacts};
use crate::options::Options;
use crate::query::columns::{Shortcut, Value, write_integer_to};
use crate::query::projection::{GameCells, TableColumn};

/// The default rows are written at most this many at a time, so that a batch is never far over its
/// size.
const DEFAULT_STEP: usize = 256;
const DEFAULT_CELLS: [Shortcut; 4] = [Shortcut::Ply, Shortcut::San, Shortcut::Uci, Shortcut::Fen];

#[derive(Clone)]
pub struct RowWriter {
    format: TextFormat,
    has_header: bool,
    columns: Vec<TableColumn>,
    /// The text before each column's cell: a delimiter, and in JSON also the key.
    prefixes: Vec<Buffer>,
    /// The per-ply columns.
    cells: Vec<(TableColumn, Option<Shortcut>)>,
    /// The text before each of `cells`, and after the last one.
    separators: Vec<Separator>,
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
        let cells: Vec<_> = per_ply.map(|column| (column.clone(), column.shortcut())).collect();
        let prefixes: Vec<_> = columns.iter().enumerate().map(prefix_of).collect();
        Self {
            format,
            has_header: !options.no_header && !format.is_json(),
            columns: columns.to_vec(),
            separators: separators(columns, &prefixes, format),
            prefixes,
            has_default_cells: !options.mirror
                && cells.iter().map(|cell| cell.1).eq(DEFAULT_CELLS.map(Some)),
            cells,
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
        for separator in &mut self.separators {
            separator.fill(values, self.format);
        }
        if self.has_default_cells
            && let Some(five) = self.separators.first_chunk()
            && let [Some(a), Some(b), Some(c), Some(d), Some(e)] =
                five.each_ref().map(Separator::as_short)
        {
            let rows = &rows[..rows.len().min(DEFAULT_STEP)];
            default_rows::write([a, b, c, d, e], &game.replay.plies, rows, out);
            return rows.len();
        }
        self.write_with_separators(game, rows, out)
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

    /// This is kept out of line so that the compiler knows that nothing else points into `out`.
    #[inline(never)]
    fn write_with_separators(&mut self, game: &GameFacts, rows: &[u32], out: &mut Buffer) -> usize {
        let last_separator = &self.separators[self.cells.len()];
        for (done, &row) in rows.iter().enumerate() {
            let row = game.row(row);
            let start = out.len();
            let ply = row.ply();
            if start >= BATCH_BYTES {
                return done;
            }
            let Some(played) = &ply.played else { return done };
            for ((column, shortcut), separator) in self.cells.iter_mut().zip(&self.separators) {
                // This is a macro so that each kind of cell gets its own inlined copy.
                macro_rules! put {
                    (|$room:ident| $write:expr) => {
                        separator.put_before(
                            out,
                            #[inline(always)]
                            |$room| $write,
                        )
                    };
                }
                match shortcut {
                    None => {
                        let value = column.value(row);
                        let Some(integer) = self.format.as_integer(&value) else {
                            separator.put(out);
                            self.format.write_owned(value, out);
                            continue;
                        };
                        // A number owns no memory, so this only saves the check that dropping makes.
                        std::mem::forget(value);
                        put!(|room| write_integer_to(integer, room));
                    }
                    Some(Shortcut::Ply) => put!(|room| write_integer_to(ply.number.into(), room)),
                    Some(Shortcut::San) => put!(|room| played.san.write_to(room)),
                    Some(Shortcut::Uci) => put!(|room| played.coordinates.write_to(room)),
                    Some(Shortcut::Fen) => put!(|room| ply.position.write_to(room)),
                    Some(Shortcut::FenBefore) => {
                        put!(|room| row.at(ply.parent).ply().position.write_to(room))
                    }
                }
            }
            last_separator.put(out);
            mark_if_empty(out, start);
        }
        rows.len()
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

/// The text before each of the ply columns, and after the last one.
fn separators(columns: &[TableColumn], prefixes: &[Buffer], format: TextFormat) -> Vec<Separator> {
    let mut all = Vec::new();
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
        all.push(std::mem::take(&mut separator));
        separator.push_text(quote);
    }
    separator.push_text(line_end(format));
    all.push(separator);
    all
}

/// Writes `""` for a row whose only cell is empty. Readers skip an empty line, and would lose the row.
#[inline(always)]
fn mark_if_empty(out: &mut Buffer, start: usize) {
    if out.len() == start + 1 {
        out.truncate(start);
        out.extend(b"\"\"\n");
    }
}
