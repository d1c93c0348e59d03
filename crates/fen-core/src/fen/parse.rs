//! Reading the fields of a FEN.

use super::{castling::Castling, en_passant::EnPassant};
use crate::{
    Color, Fen, FenError, Options, Role, Square,
    kernel::{Kernel, with_kernel},
    placement::Placement,
};

impl Fen {
    /// Reads a FEN, X-FEN or Shredder-FEN.
    ///
    /// The counters may be left out, as in EPD. Move number 0, which some programs write, is read
    /// as 1.
    ///
    /// # Errors
    ///
    /// A field is malformed, or a castling right or the en passant square does not fit the pieces.
    #[inline]
    pub fn from_ascii(text: &[u8], options: Options) -> Result<Self, FenError> {
        let mut fen = Self::blank(options);
        with_kernel!(options.path, |kernel| fen.read(kernel, text))?;
        Ok(fen)
    }

    #[inline(always)]
    pub(crate) fn blank(options: Options) -> Self {
        Self {
            placement: Placement::BLANK,
            castling: Castling::NONE,
            turn: Color::White,
            en_passant: EnPassant::NONE,
            halfmove_clock: 0,
            move_number: 1,
            options,
        }
    }

    /// Reads `text` into a blank `Fen`. It works in place because copying a `Fen` that has only
    /// just been written stalls the CPU.
    #[inline(always)]
    pub(crate) fn read(&mut self, kernel: impl Kernel, text: &[u8]) -> Result<(), FenError> {
        let is_trimmed = matches!(text, [b'!'..=b'~', .., b'!'..=b'~']);
        let text = if is_trimmed { text } else { text.trim_ascii() };
        let len = kernel.split(text, &mut self.placement)?;
        let rest = match text[len..] {
            // `w` is odd in ASCII and `b` is even, so this guard accepts exactly those two letters
            // without a branch on whose turn it is.
            [_, letter, b' ', ref rest @ ..] if letter == b'b' + (letter & 1) * (b'w' - b'b') => {
                self.turn = if letter & 1 == 1 { Color::White } else { Color::Black };
                rest
            }
            [] | [_, b'w' | b'b'] => return Err(FenError::FieldCount),
            _ => return Err(FenError::SideToMove),
        };
        let (rights, rest) = next_field(rest);
        self.read_castling(kernel, rights)?;
        let (square, rest) = next_field(rest.ok_or(FenError::FieldCount)?);
        if let Some(square) = square {
            self.read_en_passant(square)?;
        }
        let Some(rest) = rest else { return Ok(()) };
        let (clock, rest) = next_counter(rest).ok_or(FenError::HalfmoveClock)?;
        self.halfmove_clock = clock;
        let Some(rest) = rest else { return Ok(()) };
        let (number, rest) = next_counter(rest).ok_or(FenError::MoveNumber)?;
        self.move_number = number.max(1);
        if rest.is_some() { Err(FenError::FieldCount) } else { Ok(()) }
    }

    #[cold]
    fn read_en_passant(&mut self, name: &[u8]) -> Result<(), FenError> {
        let square = Square::from_ascii(name).ok_or(FenError::EnPassant)?;
        let pawn = self.passed_pawn(square);
        let origin = Square::at(square.file(), if self.turn == Color::White { 6 } else { 1 });
        let fits = origin.halfway_to(pawn) == square
            && self.placement.letter_at(pawn) == Role::Pawn.letter(!self.turn)
            && self.placement.occupied() & (origin.bit() | square.bit()) == 0;
        if !fits {
            return Err(FenError::EnPassant);
        }
        self.set_en_passant(square);
        Ok(())
    }
}

/// Splits `text` at its first space. Returns the field before the space, or `None` if that is `-`,
/// and the text after the space, or `None` if there is no space.
#[inline(always)]
fn next_field(text: &[u8]) -> (Option<&[u8]>, Option<&[u8]>) {
    match text {
        [b'-', b' ', rest @ ..] => (None, Some(rest)),
        [b'-'] => (None, None),
        _ => match text.iter().position(|&byte| byte == b' ') {
            Some(len) => (Some(&text[..len]), Some(&text[len + 1..])),
            None => (Some(text), None),
        },
    }
}

/// Splits off a number as [`next_field`] splits off a field. Returns `None` unless it is a number
/// below 10^9. That limit of nine digits leaves room for three billion more plies before a `u32`
/// counter would saturate.
#[inline(always)]
fn next_counter(mut text: &[u8]) -> Option<(u32, Option<&[u8]>)> {
    let mut number =
        u32::from(text.split_off_first()?.checked_sub(b'0').filter(|&digit| digit < 10)?);
    loop {
        match text.split_off_first() {
            None => return Some((number, None)),
            Some(b' ') => return Some((number, Some(text))),
            Some(digit @ b'0'..=b'9') if number < 100_000_000 => {
                number = number * 10 + u32::from(digit - b'0')
            }
            Some(_) => return None,
        }
    }
}
