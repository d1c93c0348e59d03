//! Castling rights, their field in the text, and the squares of a castling move.

use crate::{
    CastlingNotation, Color, Fen, FenError, MoveError, Role, Rules, Square, Squares, Wing,
    geometry::{between, rank_mask},
    kernel::{Finder, Kernel},
    piece::{color_of, swap_colors},
};

const E_FILE: u8 = 4;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Castling {
    /// The squares of the rooks that may castle: at most one on each wing of each king.
    pub rooks: u64,
    /// A move from or to one of these squares can change the castling field. They are the squares
    /// of the castling rooks and their kings. In Chess960 they are the whole home rank, because
    /// another rook that arrives or leaves can change an X-FEN letter.
    pub watched: u64,
    /// The text of the field, which is cached because it seldom changes.
    pub text: [u8; 4],
    pub len: u8,
}

impl Castling {
    pub const NONE: Self = Self { rooks: 0, watched: 0, text: *b"-\0\0\0", len: 1 };

    /// Swaps the two sides' rights. White's letters must come first, so the letters are reordered
    /// as well as changed in case: `KQk` becomes `Kkq`.
    #[inline]
    pub fn mirror(self) -> Self {
        if self.rooks == 0 {
            return self;
        }
        let letters = swap_colors(u32::from_le_bytes(self.text).into());
        let [white_bits, black_bits] =
            [0, 7].map(|rank| 8 * (self.rooks & rank_mask(rank)).count_ones());
        let text = letters >> white_bits | (letters & ((1 << white_bits) - 1)) << black_bits;
        Self {
            rooks: self.rooks.swap_bytes(),
            watched: self.watched.swap_bytes(),
            text: (text as u32).to_le_bytes(),
            len: self.len,
        }
    }
}

/// Maps each of the letters `KQkq` to a bit, in that order, and any other byte to 0.
static USUAL_RIGHTS: [u8; 256] = {
    let mut rights = [0; 256];
    rights[b'K' as usize] = 1;
    rights[b'Q' as usize] = 2;
    rights[b'k' as usize] = 4;
    rights[b'q' as usize] = 8;
    rights
};

/// The castling field of standard chess for each combination of the bits in [`USUAL_RIGHTS`].
static USUAL_FIELDS: [Castling; 16] = {
    let mut fields = [Castling { len: 0, ..Castling::NONE }; 16];
    let mut i = 0;
    while i < 16 * 4 {
        let field = &mut fields[i / 4];
        let right = i % 4;
        if (i / 4) >> right & 1 == 1 {
            let (file, rank) = [(7, 0), (0, 0), (7, 7), (0, 7)][right];
            field.rooks |= Square::at(file, rank).bit();
            field.watched |= field.rooks | Square::at(E_FILE, rank).bit();
            field.text[field.len as usize] = b"KQkq"[right];
            field.len += 1;
        }
        i += 1;
    }
    fields[0] = Castling::NONE;
    fields
};

/// A castling move, given by the squares on which its king and rook start.
#[derive(Clone, Copy)]
pub(crate) struct Castle {
    pub king: Square,
    pub rook: Square,
}

impl Castle {
    pub fn wing(self) -> Wing {
        if self.rook > self.king { Wing::King } else { Wing::Queen }
    }

    /// The squares on which the king and the rook end up, in that order.
    pub fn targets(self) -> (Square, Square) {
        let (king, rook) = if self.wing() == Wing::King { (6, 5) } else { (2, 3) };
        (Square::at(king, self.king.rank()), Square::at(rook, self.king.rank()))
    }

    fn is_standard(self) -> bool {
        self.king.file() == E_FILE && matches!(self.rook.file(), 0 | 7)
    }
}

/// All the squares of the king's rank that lie on one side of it.
#[inline]
fn wing_mask(king: Square, wing: Wing) -> u64 {
    let below = king.bit() - 1;
    rank_mask(king.rank()) & if wing == Wing::King { !below & !king.bit() } else { below }
}

impl Fen {
    /// The castling move on `wing` for the king on `king`, if it still has that right.
    #[inline]
    pub(crate) fn castle_by_right(&self, king: Square, wing: Wing) -> Option<Castle> {
        let rook = Squares(self.castling.rooks & wing_mask(king, wing)).next()?;
        (color_of(self.placement.letter_at(rook)) == color_of(self.placement.letter_at(king)))
            .then_some(Castle { king, rook })
    }

    /// The same as [`Fen::castle_by_right`], but it also checks that no piece is in the way.
    #[inline(always)]
    pub(crate) fn unblocked_castle(&self, king: Square, wing: Wing) -> Result<Castle, MoveError> {
        let castle = self.castle_by_right(king, wing).ok_or(MoveError::NoCastlingRight)?;
        let (king_to, rook_to) = castle.targets();
        let others = self.placement.occupied() & !king.bit() & !castle.rook.bit();
        let paths = between(king, king_to) | between(castle.rook, rook_to);
        match others & (paths | king_to.bit() | rook_to.bit()) {
            0 => Ok(castle),
            _ => Err(MoveError::CastlingBlocked),
        }
    }

    /// The destination square when a castling move is written as coordinates: the rook's square in
    /// Chess960, and otherwise the square on which the king ends up.
    #[inline]
    pub(crate) fn castling_target(&self, castle: Castle) -> Square {
        if self.is_chess960() { castle.rook } else { castle.targets().0 }
    }

    /// Whether a side still has this right.
    #[inline]
    pub(super) fn may_castle(&self, color: Color, wing: Wing) -> bool {
        let rooks = self.castling.rooks & rank_mask(color.home_rank());
        rooks != 0 && self.home_king(color).is_some_and(|king| rooks & wing_mask(king, wing) != 0)
    }

    /// If a king's move from `from` to `to` means castling, returns the wing. It means castling if
    /// the king takes its own castling rook, or jumps along its home rank to the c- or g-file.
    #[inline]
    pub(crate) fn castling_wing(&self, color: Color, from: Square, to: Square) -> Option<Wing> {
        if from.rank() != color.home_rank() || to.rank() != from.rank() {
            return None;
        }
        let castle = Castle { king: from, rook: to };
        let leaps = from.file().abs_diff(to.file()) > 1
            && to == castle.targets().0
            && (from.file() == E_FILE || self.is_chess960());
        (leaps || self.castling.rooks & to.bit() != 0).then_some(castle.wing())
    }

    fn on_home_rank(&self, color: Color, role: Role) -> u64 {
        Squares(self.placement.occupied() & rank_mask(color.home_rank()))
            .filter(|&square| self.placement.letter_at(square) == role.letter(color))
            .fold(0, |found, square| found | square.bit())
    }

    fn home_king(&self, color: Color) -> Option<Square> {
        let usual = Square::at(E_FILE, color.home_rank());
        if self.placement.letter_at(usual) == Role::King.letter(color) {
            return Some(usual);
        }
        Squares(self.on_home_rank(color, Role::King)).next()
    }

    /// The rook that `K` or `Q` stands for in X-FEN.
    fn outermost_rook(&self, color: Color, king: Square, wing: Wing) -> Option<Square> {
        let mut rooks = Squares(self.on_home_rank(color, Role::Rook) & wing_mask(king, wing));
        if wing == Wing::King { rooks.last() } else { rooks.next() }
    }

    /// Reads the castling field. If the rules are [`Rules::Detect`], this also decides between
    /// standard and Chess960 rules.
    #[inline(always)]
    pub(super) fn read_castling(
        &mut self,
        kernel: impl Kernel,
        field: Option<&[u8]>,
    ) -> Result<(), FenError> {
        if let Some(field) = field
            && !self.read_usual_castling(kernel, field)
        {
            self.read_any_castling(field)?;
        }
        if self.options.rules == Rules::Detect {
            self.options.rules = Rules::Standard;
        }
        Ok(())
    }

    /// Fast path for a field that is written as in standard chess (a subset of `KQkq`, in that
    /// order), with its kings and rooks in place. Returns `false` to fall back to
    /// `read_any_castling`.
    #[inline(always)]
    fn read_usual_castling(&mut self, kernel: impl Kernel, field: &[u8]) -> bool {
        const WHITE: u64 = rank_mask(0);
        const BLACK: u64 = rank_mask(7);
        let mut rights = 0;
        for &letter in field {
            let right = USUAL_RIGHTS[usize::from(letter)];
            if right <= rights {
                return false;
            }
            rights |= right;
        }
        let castling = &USUAL_FIELDS[usize::from(rights & 15)];
        let fitting = {
            let finder = kernel.finder(&self.placement);
            let kings = finder.find(b'K') & WHITE | finder.find(b'k') & BLACK;
            let rooks = finder.find(b'R') & WHITE | finder.find(b'r') & BLACK;
            rooks & castling.rooks | kings & !castling.rooks
        };
        let is_usual = castling.watched & !fitting == 0
            && rights != 0
            && self.options.castling == CastlingNotation::XFen
            && !self.is_chess960();
        if is_usual {
            self.castling = *castling;
        }
        is_usual
    }

    #[cold]
    fn read_any_castling(&mut self, field: &[u8]) -> Result<(), FenError> {
        let is_right = |letter: &u8| b"KQABCDEFGH".contains(&letter.to_ascii_uppercase());
        if field.is_empty() || !field.iter().all(is_right) {
            return Err(FenError::CastlingField);
        }
        let mut rooks = 0;
        for &letter in field {
            let castle = self
                .castle_of_letter(letter)
                .filter(|castle| castle.is_standard() || self.options.rules != Rules::Standard)
                .ok_or(FenError::CastlingRight(letter.into()))?;
            if rooks & wing_mask(castle.king, castle.wing()) != 0 {
                return Err(FenError::CastlingField);
            }
            rooks |= castle.rook.bit();
            let names_file = letter.to_ascii_uppercase() <= b'H';
            if self.options.rules == Rules::Detect && (names_file || !castle.is_standard()) {
                self.options.rules = Rules::Chess960;
            }
        }
        self.set_castling_rooks(rooks);
        Ok(())
    }

    fn castle_of_letter(&self, letter: u8) -> Option<Castle> {
        let color = color_of(letter);
        let king = self.home_king(color)?;
        let rook = match letter.to_ascii_uppercase() {
            b'K' => self.outermost_rook(color, king, Wing::King)?,
            b'Q' => self.outermost_rook(color, king, Wing::Queen)?,
            file => Square::new(file - b'A', color.home_rank())?,
        };
        (self.placement.letter_at(rook) == Role::Rook.letter(color))
            .then_some(Castle { king, rook })
    }

    /// Sets the castling rights to those of `rooks`, and rebuilds the text of the field.
    #[inline(never)]
    pub(crate) fn set_castling_rooks(&mut self, rooks: u64) {
        self.castling = self.usual_castling(rooks).unwrap_or_else(|| self.any_castling(rooks));
    }

    /// Fast path for [`Fen::any_castling`], for standard chess with the kings on the e-file.
    #[inline(always)]
    fn usual_castling(&self, rooks: u64) -> Option<Castling> {
        // The rights are numbered in the order of `KQkq`.
        let [h1, a1, h8, a8] = [7, 0, 63, 56].map(|square| rooks >> square & 1);
        let rights = h1 + 2 * a1 + 4 * h8 + 8 * a8;
        let castling = USUAL_FIELDS[rights as usize];
        let has_king = |color: Color| {
            let home = Square::at(E_FILE, color.home_rank());
            (castling.watched & home.bit() == 0)
                | (self.placement.letter_at(home) == Role::King.letter(color))
        };
        let is_usual = castling.rooks == rooks
            && self.options.castling == CastlingNotation::XFen
            && !self.is_chess960()
            && has_king(Color::White) & has_king(Color::Black);
        is_usual.then_some(castling)
    }

    #[inline(never)]
    fn any_castling(&self, rooks: u64) -> Castling {
        let mut castling = Castling { len: 0, ..Castling::NONE };
        for color in [Color::White, Color::Black] {
            if rooks & rank_mask(color.home_rank()) == 0 {
                continue;
            }
            let Some(king) = self.home_king(color) else { continue };
            for (wing, role) in [(Wing::King, Role::King), (Wing::Queen, Role::Queen)] {
                let Some(rook) = Squares(rooks & wing_mask(king, wing)).next() else { continue };
                let by_wing = self.options.castling == CastlingNotation::XFen
                    && (matches!(rook.file(), 0 | 7)
                        || self.outermost_rook(color, king, wing) == Some(rook));
                let first_file = if color == Color::White { b'A' } else { b'a' };
                let letter = if by_wing { role.letter(color) } else { first_file + rook.file() };
                castling.text[usize::from(castling.len)] = letter;
                castling.len += 1;
                castling.rooks |= rook.bit();
                castling.watched |= if self.is_chess960() {
                    rank_mask(king.rank())
                } else {
                    king.bit() | rook.bit()
                };
            }
        }
        if castling.len == 0 { Castling::NONE } else { castling }
    }
}
