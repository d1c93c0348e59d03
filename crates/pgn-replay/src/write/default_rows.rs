//! A fast path for the default table, which writes each row without looping over its cells.

use crate::buffer::{Buffer, ShortText, room};
use crate::query::columns::write_integer_to;
use crate::replay::Node;

/// The most that a row can take: five separators, a ply, two moves and the FEN of a variant.
const ROW_BYTES: usize = 5 * ShortText::MAX_LEN + 5 + 7 + 5 + 169;
/// What CSV has after each of the four cells.
const CSV: [u8; 4] = *b",,,\n";

/// Writes the cells `ply`, `san`, `uci` and `fen` between five short separators. Each row must have
/// a move.
pub fn write(separators: &[ShortText; 5], plies: &[Node], rows: &[u32], out: &mut Buffer) {
    let is_csv = separators[1..].iter().zip(CSV).all(|(separator, byte)| separator.is_only(byte));
    match (is_csv, plies[0].position.standard().is_some()) {
        (true, true) => write_rows::<true, true>(separators, plies, rows, out),
        (false, true) => write_rows::<false, true>(separators, plies, rows, out),
        (true, false) => write_rows::<true, false>(separators, plies, rows, out),
        (false, false) => write_rows::<false, false>(separators, plies, rows, out),
    }
}

/// `IS_CSV` means that the separators after the first are just commas and a line break. `STANDARD`
/// means that the game is standard chess or Chess960, so its FEN has no pockets or check counts.
#[inline(never)]
fn write_rows<const IS_CSV: bool, const STANDARD: bool>(
    separators: &[ShortText; 5],
    plies: &[Node],
    rows: &[u32],
    out: &mut Buffer,
) {
    out.put_each(
        rows,
        ROW_BYTES,
        #[inline(always)]
        |&row, line| write_row::<IS_CSV, STANDARD>(separators, &plies[row as usize], line),
    );
}

#[inline(always)]
fn write_row<const IS_CSV: bool, const STANDARD: bool>(
    separators: &[ShortText; 5],
    ply: &Node,
    line: &mut [u8; 512],
) -> usize {
    let played = ply.played.as_ref().expect("only ply 0 has no move");
    let start = line.as_ptr().addr();
    let len = separators[0].store(line, 0);
    let mut rest = &mut line[len..];
    let len = write_integer_to(ply.number.into(), room(rest, 0));
    rest = end_cell::<IS_CSV>(rest, len, &separators[1], CSV[0]);
    let len = played.san.write_to(room(rest, 0));
    rest = end_cell::<IS_CSV>(rest, len, &separators[2], CSV[1]);
    let len = played.coordinates.write_to(room(rest, 0));
    rest = end_cell::<IS_CSV>(rest, len, &separators[3], CSV[2]);
    let len = match STANDARD {
        true => ply.position.board().write_to(room(rest, 0)),
        false => ply.position.write_to(room(rest, 0)),
    };
    // The mask changes nothing, and saves a bounds check.
    rest = end_cell::<IS_CSV>(rest, len & 255, &separators[4], CSV[3]);
    // The row's length is how far `rest` has moved, which saves adding up the lengths of its cells.
    rest.as_ptr().addr() - start
}

/// Writes `separator` after the cell of `len` bytes that `rest` starts with, and returns what is left.
#[inline(always)]
fn end_cell<'a, const IS_CSV: bool>(
    rest: &'a mut [u8],
    len: usize,
    separator: &ShortText,
    in_csv: u8,
) -> &'a mut [u8] {
    if IS_CSV {
        rest[len] = in_csv;
        return &mut rest[len + 1..];
    }
    let end = separator.store(rest, len);
    &mut rest[end..]
}
