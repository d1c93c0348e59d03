//! Rows as lines of text.

use super::{
    Column, GameRow,
    cell::{TextFormat, write_integer},
    row::PlyRow,
};
use crate::buffer::Buffer;

/// Glue up to this long is copied at a fixed width, which takes one instruction.
const SHORT: usize = 16;

/// The columns that most tables have are written without a call or a [`Value`](super::value::Value).
#[derive(Clone, Copy)]
enum Cell<'a> {
    Ply,
    San,
    Uci,
    Fen,
    FenBefore,
    Other(&'a Column),
    End,
}

/// All that stands between two per-ply cells: delimiters and the game's own cells.
#[derive(Default)]
struct Glue {
    text: Buffer,
    short: [u8; SHORT],
}

pub struct TextWriter<'a> {
    columns: &'a [Column],
    format: TextFormat,
    /// A row is each glue followed by its cell.
    steps: Vec<(Glue, Cell<'a>)>,
}

impl<'a> TextWriter<'a> {
    pub fn new(columns: &'a [Column], format: TextFormat) -> Self {
        let cell = |column: &'a Column| match &*column.name {
            "ply" => Cell::Ply,
            "san" => Cell::San,
            "uci" => Cell::Uci,
            "fen" => Cell::Fen,
            "fen_before" => Cell::FenBefore,
            _ => Cell::Other(column),
        };
        let cells =
            columns.iter().filter(|column| column.is_per_ply()).map(cell).chain([Cell::End]);
        Self { columns, format, steps: cells.map(|cell| (Glue::default(), cell)).collect() }
    }

    pub fn header(&self) -> Buffer {
        let mut out = Buffer::default();
        for (index, column) in self.columns.iter().enumerate() {
            self.open_cell(index, &mut out);
            self.format.write_text(&column.name, &mut out);
        }
        out.push(b'\n');
        out
    }

    /// Writes rows until `out` holds `limit` bytes, and returns how many.
    pub fn write(&mut self, game: &GameRow, rows: &[u32], out: &mut Buffer, limit: usize) -> usize {
        let is_quick = self.columns.len() > 1 && rows.len() > 1;
        if is_quick {
            self.prepare_glue(game);
        }
        for (done, &place) in rows.iter().enumerate() {
            if out.len() >= limit {
                return done;
            }
            let row = PlyRow { game, place: place as usize };
            match row.played() {
                Some(played) if is_quick => self.write_quickly(row, played, out),
                _ => self.write_plainly(row, out),
            }
        }
        rows.len()
    }

    fn open_cell(&self, index: usize, out: &mut Buffer) {
        let TextFormat::Delimited { delimiter, .. } = self.format;
        if index > 0 {
            out.push(delimiter);
        }
    }

    fn write_plainly(&self, row: PlyRow, out: &mut Buffer) {
        let start = out.len();
        for (index, column) in self.columns.iter().enumerate() {
            self.open_cell(index, out);
            self.format.write(&column.value(row), out);
        }
        // Readers pass over an empty line, and the row would be lost.
        out.extend(if out.len() == start { b"\"\"\n" } else { b"\n" });
    }

    fn prepare_glue(&mut self, game: &GameRow) {
        let mut steps = std::mem::take(&mut self.steps);
        steps.iter_mut().for_each(|(glue, _)| glue.text.clear());
        let mut step = 0;
        for (index, column) in self.columns.iter().enumerate() {
            self.open_cell(index, &mut steps[step].0.text);
            if column.is_per_ply() {
                step += 1;
            } else {
                self.format
                    .write(&column.value(PlyRow { game, place: 0 }), &mut steps[step].0.text);
            }
        }
        steps[step].0.text.push(b'\n');
        for (Glue { text, short }, _) in &mut steps {
            let len = text.len().min(SHORT);
            short[..len].copy_from_slice(&text[..len]);
        }
        self.steps = steps;
    }

    #[inline(always)]
    fn write_quickly(&self, row: PlyRow, played: fen_core::Played, out: &mut Buffer) {
        let (plies, ply) = (&row.game.replay.plies, row.ply());
        for (glue, cell) in &self.steps {
            match glue.text.len() {
                len @ ..=SHORT => out.put(|out| {
                    *out = glue.short;
                    len
                }),
                _ => out.extend(&glue.text),
            }
            match *cell {
                Cell::Ply => write_integer(ply.number.into(), out),
                Cell::San => out.put(|out| played.san.write_to(out)),
                Cell::Uci => out.put(|out| played.coordinates.write_to(out)),
                Cell::Fen => out.put(|out| ply.position.fen().write_to(out)),
                Cell::FenBefore => {
                    out.put(|out| plies[ply.parent as usize].position.fen().write_to(out))
                }
                Cell::Other(column) => self.format.write(&column.value(row), out),
                Cell::End => {}
            }
        }
    }
}
