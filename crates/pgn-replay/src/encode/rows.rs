//! Rows as lines of CSV, TSV or JSON.

use std::io;

use fen_core::Played;

use super::{
    BATCH_BYTES, BatchSender, Game,
    cell::{Syntax, TextFormat, write_integer_to},
    text::{TextBatch, WriteText},
};
use crate::{
    buffer::Buffer,
    columns::{Column, GameCells, Shortcut, Token, Value},
    facts::{GameFacts, PlyFacts},
    options::Options,
    replay::Ply,
};

/// A separator up to this long is copied at a fixed width, which takes one instruction.
const SHORT: usize = 16;
const DEFAULT_CELLS: [Shortcut; 4] = [Shortcut::Ply, Shortcut::San, Shortcut::Uci, Shortcut::Fen];

/// All that stands between two per-ply cells: delimiters, JSON keys and the cells of game columns.
/// It is the same in every row of a game, so it is made once.
#[derive(Clone, Default)]
struct Separator {
    text: Buffer,
    short: Option<ShortSeparator>,
}

/// The text, padded, and its length.
type ShortSeparator = ([u8; SHORT], u8);

#[derive(Clone)]
pub struct RowWriter {
    format: TextFormat,
    has_header: bool,
    columns: Vec<Column>,
    /// By column, what is written before its cell.
    prefixes: Vec<Buffer>,
    /// The per-ply columns.
    cells: Vec<(Column, Option<Shortcut>)>,
    /// Before each of `cells`, and after the last.
    separators: Vec<Separator>,
    has_default_cells: bool,
}

impl RowWriter {
    pub fn new(columns: &[Column], syntax: Syntax, options: &Options) -> Self {
        let format = TextFormat { syntax, has_decimal_point: options.decimal_point };
        let prefix_of = |(index, column): (usize, &Column)| {
            let mut prefix = Buffer::default();
            match format.syntax {
                Syntax::Delimited { .. } if index == 0 => {}
                Syntax::Delimited { delimiter, .. } => prefix.push(delimiter),
                Syntax::JsonLines => {
                    prefix.push(if index == 0 { b'{' } else { b',' });
                    format.write_text(&column.name, &mut prefix);
                    prefix.push(b':');
                }
            }
            prefix
        };
        let per_ply = columns.iter().filter(|column| column.is_per_ply());
        let cells: Vec<_> = per_ply.map(|column| (column.clone(), column.shortcut())).collect();
        Self {
            format,
            has_header: !options.no_header && !format.is_json(),
            columns: columns.to_vec(),
            prefixes: columns.iter().enumerate().map(prefix_of).collect(),
            separators: (0..=cells.len()).map(|_| Separator::default()).collect(),
            has_default_cells: cells.iter().map(|cell| cell.1).eq(DEFAULT_CELLS.map(Some)),
            cells,
        }
    }

    /// Writes rows until `out` holds a batch, and returns how many.
    fn write_rows(&mut self, game: &GameCells, rows: &[u32], out: &mut Buffer) -> usize {
        let GameCells { facts: game, values } = game;
        // The row at ply 0 has no move, and separators would not pay for a game's only row.
        if let [row] | [row @ 0, ..] = *rows {
            self.write_cell_by_cell(game.at(row as usize), values, out);
            return 1;
        }
        self.prepare_separators(values);
        if let ([a, b, c, d, e], true) = (&self.separators[..], self.has_default_cells)
            && let [Some(a), Some(b), Some(c), Some(d), Some(e)] =
                [a, b, c, d, e].map(|separator| separator.short)
        {
            let (separators, plies) = ([a, b, c, d, e], &game.replay.plies);
            return match separators[1..].iter().all(|&(_, len)| len == 1) {
                true => write_default_rows::<true>(separators, plies, rows, out),
                false => write_default_rows::<false>(separators, plies, rows, out),
            };
        }
        self.write_with_separators(game, rows, out)
    }

    fn line_end(&self) -> &'static [u8] {
        if self.format.is_json() { b"}\n" } else { b"\n" }
    }

    fn write_cell_by_cell(&self, row: PlyFacts, game_values: &[Value], out: &mut Buffer) {
        let start = out.len();
        for ((column, prefix), game_value) in
            self.columns.iter().zip(&self.prefixes).zip(game_values)
        {
            out.extend(prefix);
            match column.is_per_ply() {
                true => self.format.write(&column.value(row), out),
                false => self.format.write(game_value, out),
            }
        }
        out.extend(self.line_end());
        mark_if_empty(out, start);
    }

    fn prepare_separators(&mut self, game_values: &[Value]) {
        self.separators.iter_mut().for_each(|separator| separator.text.clear());
        let mut next = 0;
        for ((column, prefix), game_value) in
            self.columns.iter().zip(&self.prefixes).zip(game_values)
        {
            self.separators[next].text.extend(prefix);
            if !column.is_per_ply() {
                self.format.write(game_value, &mut self.separators[next].text);
                continue;
            }
            if self.cells[next].1.is_some_and(|shortcut| shortcut != Shortcut::Ply) {
                self.separators[next..=next + 1]
                    .iter_mut()
                    .for_each(|separator| separator.text.extend(self.format.quote()));
            }
            next += 1;
        }
        let line_end = self.line_end();
        self.separators[next].text.extend(line_end);
        for Separator { text, short } in &mut self.separators {
            let mut padded = [0; SHORT];
            let start = padded.get_mut(..text.len()).map(|start| start.copy_from_slice(text));
            *short = start.map(|()| (padded, text.len() as u8));
        }
    }

    /// Not inlined, so that the compiler knows that nothing else points into `out`.
    #[inline(never)]
    fn write_with_separators(&self, game: &GameFacts, rows: &[u32], out: &mut Buffer) -> usize {
        let (plies, last_separator) = (&game.replay.plies[..], &self.separators[self.cells.len()]);
        for (done, &row) in rows.iter().enumerate() {
            let (start, ply) = (out.len(), &plies[row as usize]);
            let (Some(played), ..BATCH_BYTES) = (&ply.played, start) else { return done };
            for ((column, shortcut), separator) in self.cells.iter().zip(&self.separators) {
                separator.write(out);
                match shortcut {
                    None => self.format.write(&column.value(game.at(row as usize)), out),
                    Some(Shortcut::Ply) => self.format.write(&ply.number.into(), out),
                    Some(Shortcut::San) => Token::San(played.san).write(out),
                    Some(Shortcut::Uci) => Token::Move(played.coordinates).write(out),
                    Some(Shortcut::Fen) => Token::Fen(ply.position.fen()).write(out),
                    Some(Shortcut::FenBefore) => {
                        Token::Fen(plies[ply.parent as usize].position.fen()).write(out)
                    }
                }
            }
            last_separator.write(out);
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
        let cells = GameCells::new(game.facts, &self.columns);
        while !rows.is_empty() {
            rows = &rows[self.write_rows(&cells, rows, batch.text())..];
            batch.send_if_full(sender)?;
        }
        Ok(())
    }
}

impl Separator {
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

/// Writes `""` for a row whose only cell is empty. Readers skip an empty line, and would lose the row.
#[inline(always)]
fn mark_if_empty(out: &mut Buffer, start: usize) {
    if out.len() == start + 1 {
        out.truncate(start);
        out.extend(b"\"\"\n");
    }
}

/// As [`RowWriter::write_with_separators`], for the default table. `ONE_BYTE` says that all
/// separators but the first are that long, as in CSV.
#[inline(never)]
fn write_default_rows<const ONE_BYTE: bool>(
    separators: [ShortSeparator; 5],
    plies: &[Ply],
    rows: &[u32],
    out: &mut Buffer,
) -> usize {
    for (done, &row) in rows.iter().enumerate() {
        let ply = &plies[row as usize];
        let (Some(played), ..BATCH_BYTES) = (&ply.played, out.len()) else { return done };
        out.put(
            #[inline(always)]
            |line| write_default_row::<ONE_BYTE>(&separators, ply, played, line),
        );
    }
    rows.len()
}

/// A row of the default table, with no loop over its cells. It is shorter than 256 bytes, so its
/// offsets are `u8`s, and the compiler sees that they need no bounds check in 512 bytes.
#[inline(always)]
fn write_default_row<const ONE_BYTE: bool>(
    separators: &[ShortSeparator; 5],
    ply: &Ply,
    played: &Played,
    line: &mut [u8; 512],
) -> usize {
    #[inline(always)]
    fn room<const N: usize>(line: &mut [u8; 512], at: u8) -> &mut [u8; N] {
        line[usize::from(at)..].first_chunk_mut().expect("no cell takes 256 bytes")
    }
    let join = |line: &mut _, at: u8, (text, len): ShortSeparator| {
        if ONE_BYTE {
            *room(line, at) = [text[0]];
            return at + 1;
        }
        *room(line, at) = text;
        at + len
    };
    let (first, mut at) = separators[0];
    *room(line, 0) = first;
    at += write_integer_to(ply.number.into(), room(line, at)) as u8;
    at = join(line, at, separators[1]);
    at += played.san.write_to(room(line, at)) as u8;
    at = join(line, at, separators[2]);
    at += played.coordinates.write_to(room(line, at)) as u8;
    at = join(line, at, separators[3]);
    at += ply.position.fen().write_to(room(line, at)) as u8;
    join(line, at, separators[4]).into()
}
