//! Rows as lines of text.

use fen_core::Played;

use super::cell::{Syntax, TextFormat, write_count};
use crate::{
    buffer::Buffer,
    columns::{Column, GameCells, Shortcut, Token, Value},
    facts::{GameFacts, PlyFacts},
    replay::Ply,
};

/// Glue up to this long is copied at a fixed width, which takes one instruction.
const SHORT: usize = 16;
const DEFAULT_CELLS: [Shortcut; 4] = [Shortcut::Ply, Shortcut::San, Shortcut::Uci, Shortcut::Fen];

/// All that stands between two per-ply cells: delimiters, keys and the game's own cells.
#[derive(Default)]
struct Glue {
    text: Buffer,
    short: Option<ShortGlue>,
}

/// The text, padded, and its length.
type ShortGlue = ([u8; SHORT], u8);

pub struct TextWriter<'a> {
    format: TextFormat,
    /// Each column, and what is written before its cell.
    columns: Vec<(&'a Column, Buffer)>,
    /// The per-ply columns.
    cells: Vec<(&'a Column, Option<Shortcut>)>,
    /// Before each of `cells`, and after the last.
    glue: Vec<Glue>,
    has_default_cells: bool,
}

impl<'a> TextWriter<'a> {
    pub fn new(columns: &'a [Column], format: TextFormat) -> Self {
        let with_lead = |(index, column): (usize, &'a Column)| {
            let mut lead = Buffer::default();
            match format.syntax {
                Syntax::Delimited { .. } if index == 0 => {}
                Syntax::Delimited { delimiter, .. } => lead.push(delimiter),
                Syntax::JsonLines => {
                    lead.push(if index == 0 { b'{' } else { b',' });
                    format.write_text(&column.name, &mut lead);
                    lead.push(b':');
                }
            }
            (column, lead)
        };
        let per_ply = columns.iter().filter(|column| column.is_per_ply());
        let cells: Vec<_> = per_ply.map(|column| (column, column.shortcut())).collect();
        Self {
            format,
            columns: columns.iter().enumerate().map(with_lead).collect(),
            glue: (0..=cells.len()).map(|_| Glue::default()).collect(),
            has_default_cells: cells.iter().map(|cell| cell.1).eq(DEFAULT_CELLS.map(Some)),
            cells,
        }
    }

    pub fn header(&self) -> Buffer {
        let mut out = Buffer::default();
        if !self.format.is_json() {
            for (column, lead) in &self.columns {
                out.extend(lead);
                self.format.write_text(&column.name, &mut out);
            }
            out.push(b'\n');
        }
        out
    }

    /// Writes rows until `out` holds `limit` bytes, and returns how many.
    pub fn write(
        &mut self,
        game: &GameCells,
        rows: &[u32],
        out: &mut Buffer,
        limit: usize,
    ) -> usize {
        let GameCells { facts: game, values } = game;
        if rows.len() == 1 {
            return write_each(game, rows, out, limit, |row, out| {
                self.write_plainly(row, values, out)
            });
        }
        self.prepare_glue(values);
        if let ([a, b, c, d, e], true) = (&self.glue[..], self.has_default_cells)
            && let [Some(a), Some(b), Some(c), Some(d), Some(e)] =
                [a, b, c, d, e].map(|glue| glue.short)
        {
            return write_each(game, rows, out, limit, |row, out| match &row.ply().played {
                Some(played) => out.put(
                    #[inline(always)]
                    |line| write_default_row(&[a, b, c, d, e], row.ply(), played, line),
                ),
                None => self.write_plainly(row, values, out),
            });
        }
        write_each(game, rows, out, limit, |row, out| match &row.ply().played {
            Some(played) => self.write_glued(row, played, out),
            None => self.write_plainly(row, values, out),
        })
    }

    fn line_end(&self) -> &'static [u8] {
        if self.format.is_json() { b"}\n" } else { b"\n" }
    }

    fn write_plainly(&self, row: PlyFacts, game_values: &[Value], out: &mut Buffer) {
        let start = out.len();
        for ((column, lead), game_value) in self.columns.iter().zip(game_values) {
            out.extend(lead);
            match column.is_per_ply() {
                true => self.format.write(&column.value(row), out),
                false => self.format.write(game_value, out),
            }
        }
        out.extend(self.line_end());
        mark_if_empty(out, start);
    }

    fn prepare_glue(&mut self, game_values: &[Value]) {
        self.glue.iter_mut().for_each(|glue| glue.text.clear());
        let mut next = 0;
        for ((column, lead), game_value) in self.columns.iter().zip(game_values) {
            self.glue[next].text.extend(lead);
            if !column.is_per_ply() {
                self.format.write(game_value, &mut self.glue[next].text);
                continue;
            }
            if self.cells[next].1.is_some_and(|shortcut| shortcut != Shortcut::Ply) {
                self.glue[next..=next + 1]
                    .iter_mut()
                    .for_each(|glue| glue.text.extend(self.format.quote()));
            }
            next += 1;
        }
        let line_end = self.line_end();
        self.glue[next].text.extend(line_end);
        for Glue { text, short } in &mut self.glue {
            let mut padded = [0; SHORT];
            let start = padded.get_mut(..text.len()).map(|start| start.copy_from_slice(text));
            *short = start.map(|()| (padded, text.len() as u8));
        }
    }

    #[inline(always)]
    fn write_glued(&self, row: PlyFacts, played: &Played, out: &mut Buffer) {
        let (start, plies, ply) = (out.len(), &row.game.replay.plies, row.ply());
        for ((column, shortcut), glue) in self.cells.iter().zip(&self.glue) {
            glue.write(out);
            match shortcut {
                Some(Shortcut::Ply) => out.put(|out| write_count(ply.number, out)),
                Some(Shortcut::San) => Token::San(played.san).write(out),
                Some(Shortcut::Uci) => Token::Move(played.coordinates).write(out),
                Some(Shortcut::Fen) => Token::Fen(ply.position.fen()).write(out),
                Some(Shortcut::FenBefore) => {
                    Token::Fen(plies[ply.parent as usize].position.fen()).write(out)
                }
                None => self.format.write(&column.value(row), out),
            }
        }
        self.glue[self.cells.len()].write(out);
        mark_if_empty(out, start);
    }
}

impl Glue {
    #[inline(always)]
    fn write(&self, out: &mut Buffer) {
        match self.short {
            Some((text, len)) => out.put(|out| {
                *out = text;
                len.into()
            }),
            None => out.extend(&self.text),
        }
    }
}

/// Readers pass over an empty line, and the row would be lost.
#[inline(always)]
fn mark_if_empty(out: &mut Buffer, start: usize) {
    if out.len() == start + 1 {
        out.truncate(start);
        out.extend(b"\"\"\n");
    }
}

/// Out of line, so that the compiler knows that nothing else points into `out`.
#[inline(never)]
fn write_each(
    game: &GameFacts,
    rows: &[u32],
    out: &mut Buffer,
    limit: usize,
    write: impl Fn(PlyFacts, &mut Buffer),
) -> usize {
    for (done, &index) in rows.iter().enumerate() {
        if out.len() >= limit {
            return done;
        }
        write(game.at(index as usize), out);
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
