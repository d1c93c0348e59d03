//! Reading the fields of a FEN.

use super::{castling::Castling, en_passant::EnPassant};
use crate::{
    Color, Fen, FenError, Options, Role, Square,
    kernel::{Kernel, with_kernel},
};

impl Fen {
    /// Reads a FEN, X-FEN or Shredder-FEN.
    ///
    /// The counters may be left out, as in EPD. Move number 0, which some programs write, is 1.
    ///
    /// # Errors
    ///
    /// A field is malformed, or a castling right or the en passant square does not fit the pieces.
    #[inline]
    pub fn from_ascii(text: &[u8], options: Options) -> Result<Self, FenError> {
        with_kernel!(options.path, |kernel| Self::read(kernel, text.trim_ascii(), options))
    }

    #[inline(always)]
    fn read(kernel: impl Kernel, text: &[u8], options: Options) -> Result<Self, FenError> {
        let (placement, len) = kernel.split(text)?;
        let mut fields = Fields(&text[len..]);
        let turn = match fields.next().ok_or(FenError::FieldCount)? {
            b"w" => Color::White,
            b"b" => Color::Black,
            _ => return Err(FenError::SideToMove),
        };
        let mut fen = Self {
            placement,
            castling: Castling::NONE,
            turn,
            en_passant: EnPassant::NONE,
            halfmove_clock: 0,
            move_number: 1,
            options,
        };
        fen.read_castling(fields.next().ok_or(FenError::FieldCount)?)?;
        match fields.next().ok_or(FenError::FieldCount)? {
            b"-" => {}
            name => fen.read_en_passant(name)?,
        }
        if let Some(field) = fields.next() {
            fen.halfmove_clock = counter(field).ok_or(FenError::HalfmoveClock)?;
        }
        if let Some(field) = fields.next() {
            fen.move_number = counter(field).ok_or(FenError::MoveNumber)?.max(1);
        }
        if fields.next().is_some() { Err(FenError::FieldCount) } else { Ok(fen) }
    }

    fn read_en_passant(&mut self, name: &[u8]) -> Result<(), FenError> {
        let square = Square::from_ascii(name).ok_or(FenError::EnPassant)?;
        let pawn = self.passed_pawn(square);
        let origin = Square::at(square.file(), if self.turn == Color::White { 6 } else { 1 });
        let fits = origin.halfway_to(pawn) == square
            && self.placement.letter_at(pawn) == Role::Pawn.letter(!self.turn)
            && self.placement.occupied & (origin.bit() | square.bit()) == 0;
        if !fits {
            return Err(FenError::EnPassant);
        }
        self.set_en_passant(true, square);
        Ok(())
    }
}

/// Text that is empty or starts with the space before its next field.
struct Fields<'a>(&'a [u8]);

impl<'a> Iterator for Fields<'a> {
    type Item = &'a [u8];

    #[inline(always)]
    fn next(&mut self) -> Option<&'a [u8]> {
        let text = self.0.get(1..)?;
        let len = text.iter().position(|&byte| byte == b' ').unwrap_or(text.len());
        let field;
        (field, self.0) = text.split_at(len);
        Some(field)
    }
}

/// Nine digits leave room for three billion more plies before a counter would saturate.
#[inline(always)]
fn counter(field: &[u8]) -> Option<u32> {
    if !(1..=9).contains(&field.len()) {
        return None;
    }
    field.iter().try_fold(0, |number, &byte| {
        byte.is_ascii_digit().then(|| number * 10 + u32::from(byte - b'0'))
    })
}
