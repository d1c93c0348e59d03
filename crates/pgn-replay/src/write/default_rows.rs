//! A fast path for the default table, which writes each row without looping over its cells.

use crate::buffer::{Buffer, ShortText, room};
use crate::query::columns::write_integer_to;
use crate::replay::Node;

/// The most that a row can take: five separators, a ply, two moves and the FEN of a variant.
const ROW_BYTES: usize = 5 * ShortText::MAX_LEN + 5 + 7 + 5 + 169;

/// Writes the cells `ply`, `san`, `uci` and `fen` between five short separators. Each row must have
/// a move.
pub fn write(separators: &[ShortText; 5], plies: &[Node], rows: &[u32], out: &mut Buffer) {
    let are_one_byte = separators[1..].iter().all(|separator| separator.len() == 1);
    match (are_one_byte, plies[0].position.standard().is_some()) {
        (true, true) => write_rows::<true, true>(separators, plies, rows, out),
        (false, true) => write_rows::<false, true>(separators, plies, rows, out),
        (true, false) => write_rows::<true, false>(separators, plies, rows, out),
        (false, false) => write_rows::<false, false>(separators, plies, rows, out),
    }
}

/// `ONE_BYTE` means that every separator after the first is a single byte, as in CSV. `STANDARD`
/// means that the game is standard chess or Chess960, so its FEN has no pockets or check counts.
#[inline(never)]
fn write_rows<const ONE_BYTE: bool, const STANDARD: bool>(
    separators: &[ShortText; 5],
    plies: &[Node],
    rows: &[u32],
    out: &mut Buffer,
) {
    out.put_each(
        rows,
        ROW_BYTES,
        #[inline(always)]
        |&row, line| write_row::<ONE_BYTE, STANDARD>(separators, &plies[row as usize], line),
    );
}

#[inline(always)]
fn write_row<const ONE_BYTE: bool, const STANDARD: bool>(
    separators: &[ShortText; 5],
    ply: &Node,
    line: &mut [u8; 512],
) -> usize {
    let join = |line: &mut [u8; 512], at: usize, separator: &ShortText| {
        if ONE_BYTE {
            *room(line, at) = [separator.first()];
            return at + 1;
        }
        separator.store(line, at)
    };
    let played = ply.played.as_ref().expect("only ply 0 has no move");
    let mut at = separators[0].store(line, 0);
    at += write_integer_to(ply.number.into(), room(line, at));
    at = join(line, at, &separators[1]);
    at += played.san.write_to(room(line, at));
    at = join(line, at, &separators[2]);
    at += played.coordinates.write_to(room(line, at));
    at = join(line, at, &separators[3]);
    let len = match STANDARD {
        true => ply.position.board().write_to(room(line, at)),
        false => ply.position.write_to(room(line, at)),
    };
    // The mask changes nothing, and saves a bounds check.
    join(line, at + (len & 255), &separators[4])
}
