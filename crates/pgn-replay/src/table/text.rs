//! Rows as lines of text.

use fen_core::Played;

use super::{
    Column, GameRow,
    cell::{TextFormat, write_count},
    row::PlyRow,
};
use crate::{buffer::Buffer, replay::Ply};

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
    short: Option<ShortGlue>,
}

/// The text, padded, and its length.
type ShortGlue = ([u8; SHORT], u8);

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
        match (is_quick, &self.steps[..]) {
            (false, _) => {
                write_each(game, rows, out, limit, |row, out| self.write_plainly(row, out))
            }
            (
                _,
                [(a, Cell::Ply), (b, Cell::San), (c, Cell::Uci), (d, Cell::Fen), (e, Cell::End)],
            ) if let [Some(a), Some(b), Some(c), Some(d), Some(e)] =
                [a, b, c, d, e].map(|glue| glue.short) =>
            {
                write_each(game, rows, out, limit, |row, out| match &row.ply().played {
                    Some(played) => out.put(
                        #[inline(always)]
                        |line| write_default_row(&[a, b, c, d, e], row.ply(), played, line),
                    ),
                    None => self.write_plainly(row, out),
                })
            }
            (_, steps) => write_each(game, rows, out, limit, |row, out| {
                let Some(played) = &row.ply().played else { return self.write_plainly(row, out) };
                steps
                    .iter()
                    .for_each(|(glue, cell)| self.write_step(glue, *cell, row, played, out));
            }),
        }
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
            let mut padded = [0; SHORT];
            let start = padded.get_mut(..text.len()).map(|start| start.copy_from_slice(text));
            *short = start.map(|()| (padded, text.len() as u8));
        }
        self.steps = steps;
    }

    #[inline(always)]
    fn write_step(&self, glue: &Glue, cell: Cell, row: PlyRow, played: &Played, out: &mut Buffer) {
        match glue.short {
            Some((text, len)) => out.put(|out| {
                *out = text;
                len.into()
            }),
            None => out.extend(&glue.text),
        }
        let (plies, ply) = (&row.game.replay.plies, row.ply());
        match cell {
            Cell::Ply => out.put(|out| write_count(ply.number, out)),
            Cell::San => out.put(
                #[inline(always)]
                |out| played.san.write_to(out),
            ),
            Cell::Uci => out.put(
                #[inline(always)]
                |out| played.coordinates.write_to(out),
            ),
            Cell::Fen => out.put(
                #[inline(always)]
                |out| ply.position.fen().write_to(out),
            ),
            Cell::FenBefore => out.put(
                #[inline(always)]
                |out| plies[ply.parent as usize].position.fen().write_to(out),
            ),
            Cell::Other(column) => self.format.write(&column.value(row), out),
            Cell::End => {}
        }
    }
}

/// Out of line, so that the compiler knows that nothing else points into `out`.
#[inline(never)]
fn write_each(
    game: &GameRow,
    rows: &[u32],
    out: &mut Buffer,
    limit: usize,
    write: impl Fn(PlyRow, &mut Buffer),
) -> usize {
    for (done, &place) in rows.iter().enumerate() {
        if out.len() >= limit {
            return done;
        }
        write(PlyRow { game, place: place as usize }, out);
    }
    rows.len()
}

/// The default table's row, spelt out. It is shorter than 256 bytes, and a place that is a `u8`
/// needs no bounds check.
#[inline(always)]
fn write_default_row(
    glue: &[ShortGlue; 5],
    ply: &Ply,
    played: &Played,
    line: &mut [u8; 512],
) -> usize {
    #[inline(always)]
    fn room<const N: usize>(line: &mut [u8; 512], at: u8) -> &mut [u8; N] {
        line[usize::from(at)..].first_chunk_mut().expect("no cell takes 256 bytes")
    }
    let join = |line: &mut _, at: u8, (text, len): ShortGlue| {
        *room(line, at) = text;
        at + len
    };
    let mut at = join(line, 0, glue[0]);
    at += write_count(ply.number, room(line, at)) as u8;
    at = join(line, at, glue[1]);
    at += played.san.write_to(room(line, at)) as u8;
    at = join(line, at, glue[2]);
    at += played.coordinates.write_to(room(line, at)) as u8;
    at = join(line, at, glue[3]);
    at += ply.position.fen().write_to(room(line, at)) as u8;
    join(line, at, glue[4]).into()
}
