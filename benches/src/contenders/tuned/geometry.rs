//! Geometry on an empty board, worked out at compile time.

use super::board::BLACK;

pub struct Tables {
    /// By the low six bits of a letter, and target: where such a piece attacks it from.
    origins: [[u64; 64]; 64],
    between: [[u64; 64]; 64],
    /// By two squares: the rest of their line, past the second.
    behind: [[u64; 64]; 64],
}

/// In place of a letter: a pawn that advances.
pub const PUSH: u8 = b'A';

pub static TABLES: Tables = {
    const LETTERS: &[u8] = b"APNBRQKapnbrqk";
    let blank = [[0; 64]; 64];
    let mut tables = Tables { origins: blank, between: blank, behind: blank };
    let mut pair = 0;
    while pair < 64 * 64 {
        let (from, to) = (pair / 64, pair % 64);
        let mut index = 0;
        while index < LETTERS.len() {
            let letter = LETTERS[index];
            tables.origins[letter as usize & 63][to] |= (reaches(letter, from, to) as u64) << from;
            index += 1;
        }
        if reaches(b'Q', from, to) {
            let (files, ranks) = offset(from, to);
            let line = ray(from, files.signum(), ranks.signum());
            tables.behind[from][to] = ray(to, files.signum(), ranks.signum());
            tables.between[from][to] = line & !tables.behind[from][to] & !(1 << to);
        }
        pair += 1;
    }
    tables
};

/// How many files and ranks `to` is from `from`.
const fn offset(from: usize, to: usize) -> (i8, i8) {
    (to as i8 % 8 - from as i8 % 8, to as i8 / 8 - from as i8 / 8)
}

const fn reaches(letter: u8, from: usize, to: usize) -> bool {
    let (files, ranks) = offset(from, to);
    let (ahead, rank) =
        if letter & BLACK == 0 { (ranks, from / 8) } else { (-ranks, 7 - from / 8) };
    let (is_straight, is_diagonal) = (files * ranks == 0, files.abs() == ranks.abs());
    from != to
        && match letter & !BLACK {
            PUSH => files == 0 && (ahead == 1 || ahead == 2 && rank == 1),
            b'P' => is_diagonal && ahead == 1,
            b'N' => (files * ranks).abs() == 2,
            b'B' => is_diagonal,
            b'R' => is_straight,
            b'Q' => is_diagonal || is_straight,
            _ => files.abs() < 2 && ranks.abs() < 2,
        }
}

/// The squares from beside `from` to the edge, in steps of so many files and ranks.
const fn ray(from: usize, files: i8, ranks: i8) -> u64 {
    let (mut file, mut rank, mut squares) = (from as i8 % 8 + files, from as i8 / 8 + ranks, 0);
    while (file | rank) & !7 == 0 {
        squares |= 1 << (8 * rank + file);
        (file, rank) = (file + files, rank + ranks);
    }
    squares
}

impl Tables {
    #[inline(always)]
    pub fn origins(&self, letter: u8, to: u8) -> u64 {
        self.origins[usize::from(letter & 63)][usize::from(to & 63)]
    }

    #[inline(always)]
    pub fn between(&self, from: u8, to: u8) -> u64 {
        self.between[usize::from(from & 63)][usize::from(to & 63)]
    }

    #[inline(always)]
    pub fn behind(&self, king: u8, front: u8) -> u64 {
        self.behind[usize::from(king & 63)][usize::from(front & 63)]
    }

    /// Those of `pieces` with nothing between them and `to`.
    #[inline(always)]
    pub fn unblocked(&self, pieces: u64, to: u8, occupied: u64) -> u64 {
        let is_clear = |from: u8| self.between(to, from) & occupied == 0;
        each(pieces).fold(0, |clear, from| clear | u64::from(is_clear(from)) << from)
    }
}

#[inline(always)]
pub fn each(mut squares: u64) -> impl Iterator<Item = u8> {
    std::iter::from_fn(move || {
        let first = (squares != 0).then(|| squares.trailing_zeros() as u8);
        squares &= squares.wrapping_sub(1);
        first
    })
}
