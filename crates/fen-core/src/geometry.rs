//! Board geometry: the lines between squares, and the squares that each piece can reach. Nothing
//! here reads a position; a caller passes in the occupied squares where they matter.

use crate::{Color, Role, Square};

/// The eight directions, as (file, rank) steps. Opposite directions are adjacent, so `index ^ 1`
/// reverses one. The rook's four come first.
const DIRECTIONS: [(i8, i8); 8] =
    [(0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, -1), (1, -1), (-1, 1)];
const LEAPS: [(i8, i8); 8] =
    [(1, 2), (2, 1), (2, -1), (1, -2), (-1, -2), (-2, -1), (-2, 1), (-1, 2)];
const NO_DIRECTION: u8 = 8;

pub(crate) const BACK_RANKS: u64 = rank_mask(0) | rank_mask(7);
const DARK_SQUARES: u64 = 0xaa55_aa55_aa55_aa55;

/// The squares that are 1 to `limit` steps from `origin` in one direction.
const fn walk(origin: usize, (file_step, rank_step): (i8, i8), limit: i8) -> u64 {
    let mut set = 0;
    let mut steps = 1;
    while steps <= limit {
        let file = (origin % 8) as i8 + file_step * steps;
        let rank = (origin / 8) as i8 + rank_step * steps;
        if let Some(square) = Square::new(file as u8, rank as u8) {
            set |= square.bit();
        }
        steps += 1;
    }
    set
}

/// For every square, the union of [`walk`] over `steps`.
const fn walks(steps: &[(i8, i8)], limit: i8) -> [u64; 64] {
    let mut table = [0; 64];
    let mut i = 0;
    while i < 64 * steps.len() {
        table[i % 64] |= walk(i % 64, steps[i / 64], limit);
        i += 1;
    }
    table
}

/// The squares from a square to the edge of the board, indexed by direction and then by square. The
/// rows from [`NO_DIRECTION`] on are empty, for pairs of squares that share no line.
static RAYS: [[u64; 64]; 16] = {
    let mut rays = [[0; 64]; 16];
    let mut direction = 0;
    while direction < 8 {
        rays[direction] = walks(&[DIRECTIONS[direction]], 7);
        direction += 1;
    }
    rays
};

static DIRECTION_BETWEEN: [[u8; 64]; 64] = {
    let mut table = [[NO_DIRECTION; 64]; 64];
    let mut i = 0;
    while i < 64 * 8 {
        let from = i / 8;
        let direction = i % 8;
        let mut ray = walk(from, DIRECTIONS[direction], 7);
        while ray != 0 {
            table[from][ray.trailing_zeros() as usize] = direction as u8;
            ray &= ray - 1;
        }
        i += 1;
    }
    table
};

/// For each target square, the squares from which a pawn can advance to it. `forward` is 1 for
/// White and -1 for Black.
const fn push_origins(forward: i8, double_step_rank: usize) -> [u64; 64] {
    let mut table = [0; 64];
    let mut to = 0;
    while to < 64 {
        table[to] = walk(to, (0, -forward), if to / 8 == double_step_rank { 2 } else { 1 });
        to += 1;
    }
    table
}

/// The row of [`ORIGINS`] for a pawn that advances. The pawn's own row is for its captures.
pub(crate) const PUSH: usize = 6;

/// The squares from which a piece reaches a target on an empty board. It is indexed by colour, then
/// by role or [`PUSH`], and then by the target square.
pub(crate) static ORIGINS: [[[u64; 64]; 8]; 2] = {
    const fn side(forward: i8, double_step_rank: usize) -> [[u64; 64]; 8] {
        let (straight, diagonal) = DIRECTIONS.split_at(4);
        [
            walks(&[(-1, -forward), (1, -forward)], 1),
            walks(&LEAPS, 1),
            walks(diagonal, 7),
            walks(straight, 7),
            walks(&DIRECTIONS, 7),
            walks(&DIRECTIONS, 1),
            push_origins(forward, double_step_rank),
            // This row pads the table to eight, so that indexing takes a shift rather than a
            // multiplication.
            [0; 64],
        ]
    }
    [side(1, 3), side(-1, 4)]
};

/// The squares from which such a piece attacks `target` on an empty board.
#[inline]
pub(crate) fn attack_origins(color: Color, role: Role, target: Square) -> u64 {
    origins(color, role, false, target)
}

/// The same as [`attack_origins`], unless `push` is set. Then it returns the squares from which a
/// pawn advances to `target`.
#[inline]
pub(crate) fn origins(color: Color, role: Role, push: bool, target: Square) -> u64 {
    let row = core::hint::select_unpredictable(push, PUSH, role as usize);
    ORIGINS[color as usize][row][target.index()]
}

/// The squares strictly between two on one line; none if they share no line.
#[inline]
pub(crate) fn between(one: Square, other: Square) -> u64 {
    static BETWEEN: [[u64; 64]; 64] = {
        let mut table = [[0; 64]; 64];
        let mut i = 0;
        while i < 64 * 64 {
            let one = i / 64;
            let other = i % 64;
            let direction = DIRECTION_BETWEEN[one][other] as usize;
            table[one][other] = RAYS[direction][one] & RAYS[direction ^ 1][other];
            i += 1;
        }
        table
    };
    BETWEEN[one.index()][other.index()]
}

/// The target squares for which a move from `from` may need special handling, because a pawn
/// promotes or a king castles.
#[inline]
pub(crate) fn rare_targets(role: Role, from: Square) -> u64 {
    static TARGETS: [[u64; 64]; 6] = {
        let mut table = [[0; 64]; 6];
        let mut from = 0;
        while from < 64 {
            table[Role::Pawn as usize][from] = BACK_RANKS;
            table[Role::King as usize][from] = BACK_RANKS & !ORIGINS[0][Role::King as usize][from];
            from += 1;
        }
        table
    };
    TARGETS[role as usize][from.index()]
}

/// The squares behind `through` as seen from `from`; none if they share no line.
#[inline]
pub(crate) fn behind(from: Square, through: Square) -> u64 {
    static BEHIND: [[u64; 64]; 64] = {
        let mut table = [[0; 64]; 64];
        let mut i = 0;
        while i < 64 * 64 {
            let from = i / 64;
            let through = i % 64;
            table[from][through] = RAYS[DIRECTION_BETWEEN[from][through] as usize][through];
            i += 1;
        }
        table
    };
    BEHIND[from.index()][through.index()]
}

/// The squares that lie behind an `occupied` one, on any line from `from`.
#[inline(always)]
pub(crate) fn hidden(from: Square, occupied: u64) -> u64 {
    let mut hidden = 0;
    for (rays, (file_step, rank_step)) in RAYS.iter().zip(DIRECTIONS) {
        let blockers = rays[from.index()] & occupied;
        // If the ray has no blocker, h8 or a1 is used instead. The ray from that corner in this
        // direction is empty, so it hides nothing.
        let nearest = match 8 * rank_step + file_step > 0 {
            true => (blockers | 1 << 63).trailing_zeros(),
            false => (blockers | 1).ilog2(),
        };
        hidden |= rays[nearest as usize];
    }
    hidden
}

/// The empty squares that a pawn can advance to. `from_first_rank` also allows a double step from
/// the pawn's first rank, as in Horde.
#[inline(always)]
pub(crate) fn advances(color: Color, from: Square, occupied: u64, from_first_rank: bool) -> u64 {
    let (forward, second_rank, third_rank) = match color {
        Color::White => (8, rank_mask(1), rank_mask(2)),
        Color::Black => (64 - 8, rank_mask(6), rank_mask(5)),
    };
    let one_step = from.bit().rotate_left(forward) & !occupied;
    let halfway = third_rank | if from_first_rank { second_rank } else { 0 };
    one_step | (one_step & halfway).rotate_left(forward) & !occupied
}

/// The squares beside a pawn that has just `passed` over a square. From e3, a shift by 7 gives d4 and
/// one by 9 gives f4. At the edge one of them lands on another rank, and is masked off.
#[inline(always)]
pub(crate) fn pawn_neighbours(color: Color, passed: u64) -> u64 {
    match color {
        Color::White => (passed << 7 | passed << 9) & rank_mask(3),
        Color::Black => (passed >> 7 | passed >> 9) & rank_mask(4),
    }
}

#[inline]
pub(crate) const fn rank_mask(rank: u8) -> u64 {
    0xff << (8 * rank)
}

#[inline]
pub(crate) const fn file_mask(file: u8) -> u64 {
    0x0101_0101_0101_0101 << file
}

/// The squares that are on both `file` and `rank`. A value of 8 matches any file, or any rank.
#[inline]
pub(crate) fn on_lines(file: u8, rank: u8) -> u64 {
    static LINES: [[u64; 16]; 2] = {
        let mut lines = [[u64::MAX; 16]; 2];
        let mut i = 0;
        while i < 8 {
            lines[0][i] = file_mask(i as u8);
            lines[1][i] = rank_mask(i as u8);
            i += 1;
        }
        lines
    };
    LINES[0][usize::from(file & 15)] & LINES[1][usize::from(rank & 15)]
}

/// Whether all these squares have the same colour.
#[inline]
pub(crate) fn is_one_shade(squares: u64) -> bool {
    squares & DARK_SQUARES == 0 || squares & !DARK_SQUARES == 0
}
