//! A fast path for the default table, which writes each row without looping over its cells.

use fen_core::variant::Played;

use super::BATCH_BYTES;
use crate::buffer::Buffer;
use crate::query::columns::write_integer_to;
use crate::replay::Node;

/// A separator up to this long is copied at a fixed width, which takes one instruction.
pub const SHORT: usize = 16;

/// A separator's text, padded to [`SHORT`] bytes, and its real length.
type Separator = ([u8; SHORT], usize);

/// Writes the cells `ply`, `san`, `uci` and `fen` between five separators of at most [`SHORT`]
/// bytes. Stops when `out` holds a full batch, and returns how many rows were written.
pub fn write(separators: &[Buffer; 5], plies: &[Node], rows: &[u32], out: &mut Buffer) -> usize {
    let separators = separators
        .each_ref()
        .map(|text| (text.padded().copied().unwrap_or_default(), text.len().min(SHORT)));
    let are_one_byte = separators[1..].iter().all(|&(_, len)| len == 1);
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
    separators: [Separator; 5],
    plies: &[Node],
    rows: &[u32],
    out: &mut Buffer,
) -> usize {
    for (done, &row) in rows.iter().enumerate() {
        let ply = &plies[row as usize];
        if out.len() >= BATCH_BYTES {
            return done;
        }
        let Some(played) = &ply.played else { return done };
        out.put(
            #[inline(always)]
            |line| write_row::<ONE_BYTE, STANDARD>(&separators, ply, played, line),
        );
    }
    rows.len()
}

#[inline(always)]
fn write_row<const ONE_BYTE: bool, const STANDARD: bool>(
    separators: &[Separator; 5],
    ply: &Node,
    played: &Played,
    line: &mut [u8; 512],
) -> usize {
    let join = |line: &mut _, at: usize, (text, len): Separator| {
        if ONE_BYTE {
            *room(line, at) = [text[0]];
            return at + 1;
        }
        *room(line, at) = text;
        at + len
    };
    let (first, mut at) = separators[0];
    *room(line, 0) = first;
    at += write_integer_to(ply.number.into(), room(line, at));
    at = join(line, at, separators[1]);
    at += played.san.write_to(room(line, at));
    at = join(line, at, separators[2]);
    at += played.coordinates.write_to(room(line, at));
    at = join(line, at, separators[3]);
    at += match STANDARD {
        true => ply.position.board().write_to(room(line, at)),
        false => ply.position.write_to(room(line, at)),
    };
    join(line, at, separators[4])
}

/// The `N` bytes of `line` from offset `at`. Every cell and separator starts within the first 256
/// bytes, so the mask changes nothing, but it lets the compiler drop the bounds check.
#[inline(always)]
fn room<const N: usize>(line: &mut [u8; 512], at: usize) -> &mut [u8; N] {
    debug_assert!(at < 256);
    line[at & 255..].first_chunk_mut().expect("no cell takes 256 bytes")
}
