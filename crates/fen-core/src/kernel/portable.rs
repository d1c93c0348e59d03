//! The portable kernel, which follows the paper's steps character by character. It is the fallback
//! for CPUs with no vector kernel, and the reference that the vector kernel is tested against.

use super::{Editor, Finder, Kernel};
use crate::{
    FenError, Role, Square, Squares,
    piece::color_of,
    placement::Placement,
    segment::{EMPTY, LAYOUTS, Segment},
};

#[derive(Clone, Copy)]
pub(crate) struct Portable;

impl Portable {
    /// Runs `work` with this kernel. It is never inlined, so that a caller that takes the vector
    /// branch does not pay for the stack frame that the portable code needs.
    #[inline(never)]
    pub fn run<R>(self, work: impl FnOnce(Self) -> R) -> R {
        work(self)
    }
}

/// Step 4: `1b3RN1` becomes `1b111RN1`.
fn expand(segment: Segment) -> [u8; 8] {
    let mut expanded = [EMPTY; 8];
    let mut file = 0;
    for character in segment.into_iter().take_while(|&byte| byte != 0) {
        if character.is_ascii_digit() {
            file += usize::from(character - b'0');
        } else {
            expanded[file] = character;
            file += 1;
        }
    }
    expanded
}

/// Step 8: `1b1111N1` becomes `1b4N1`.
fn contract(expanded: [u8; 8]) -> Segment {
    let mut segment: Segment = [0; 8];
    let mut len = 0;
    for character in expanded {
        if character == EMPTY && len > 0 && segment[len - 1].is_ascii_digit() {
            segment[len - 1] += 1;
        } else {
            segment[len] = character;
            len += 1;
        }
    }
    segment
}

impl Kernel for Portable {
    type Editor = Self;

    fn split(self, fen: &[u8], into: &mut Placement) -> Result<usize, FenError> {
        into.read(fen)
    }

    fn replace(self, text: Segment, file: u8, letter: u8, _: usize, _: usize) -> Segment {
        let mut expanded = expand(text);
        expanded[usize::from(file)] = letter;
        contract(expanded)
    }

    fn finder(self, placement: &Placement) -> impl Finder {
        placement
    }

    fn editor(self, _: &Placement) -> Self {
        self
    }
}

/// This editor keeps nothing between moves, and works on the placement itself.
impl Editor for Portable {
    fn reload(&mut self, _: &Placement) {}

    fn finder(&self, placement: &Placement) -> impl Finder {
        placement
    }

    fn move_piece(&mut self, placement: &mut Placement, letter: u8, from: Square, to: Square) {
        placement.lift(*self, from);
        placement.put(*self, to, letter);
    }
}

impl Finder for &Placement {
    fn either(&self, one: u8, other: u8) -> u64 {
        // `matches` gets one bit for each byte of text that matches, eight bits to a segment. The
        // fold below converts those text offsets to squares.
        let mut matches = 0;
        for (rank, segment) in self.segments.iter().enumerate() {
            let text = u64::from_le_bytes(*segment);
            matches |= (offsets_of(one, text) | offsets_of(other, text)) << (8 * rank);
        }
        Squares(matches).fold(0, |squares, byte| {
            let rank = byte.rank();
            let offset = usize::from(byte.file());
            squares | 1 << (8 * rank + LAYOUTS.file_of_offset[self.layout(rank)][offset])
        })
    }

    fn board(&self) -> [u8; 64] {
        let mut board = [0; 64];
        for square in Squares(self.occupied()) {
            let letter = self.letter_at(square);
            let code = |role: Role| 1 + role as u8 + 6 * color_of(letter) as u8;
            board[square.index()] = Role::from_ascii(letter).map_or(0, code);
        }
        board
    }
}

/// Bit n is set if byte n of the ASCII `text` is `letter`.
fn offsets_of(letter: u8, text: u64) -> u64 {
    const ONES: u64 = u64::MAX / 255;
    let differs = (text ^ (ONES * u64::from(letter))) + ONES * 0x7f;
    // The multiplication gathers the lowest bit of each byte into the top byte.
    (!differs >> 7 & ONES).wrapping_mul(0x0102_0408_1020_4080) >> 56
}
