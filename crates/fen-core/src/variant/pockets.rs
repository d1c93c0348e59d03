//! Crazyhouse pockets, which hold the captured pieces that a side may drop, and their text in a
//! FEN.

use super::Violation;
use crate::{Color, Role, piece::color_of};

/// The number of pieces in hand, indexed by colour and then by role. A king is never in hand, so it
/// has no entry.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Pockets([[u8; 5]; 2]);

impl Pockets {
    pub const EMPTY: Self = Self([[0; 5]; 2]);

    /// Reads piece letters in any order. Also accepts `-`, which XBoard writes for empty pockets.
    pub fn from_ascii(text: &[u8]) -> Result<Self, Violation> {
        if text.len() > 64 {
            return Err(Violation::TooManyPieces);
        }
        if text == b"-" {
            return Ok(Self::EMPTY);
        }
        let mut pockets = Self::EMPTY;
        for &letter in text {
            let role = Role::from_ascii(letter).filter(|&role| role != Role::King);
            pockets.add(color_of(letter), role.ok_or(Violation::Pockets)?);
        }
        Ok(pockets)
    }

    #[inline]
    pub fn count(&self, color: Color, role: Role) -> u8 {
        self.0[color as usize].get(role as usize).copied().unwrap_or(0)
    }

    pub fn total(&self) -> u32 {
        self.0.as_flattened().iter().copied().map(u32::from).sum()
    }

    #[inline]
    pub fn add(&mut self, color: Color, role: Role) {
        if let Some(count) = self.0[color as usize].get_mut(role as usize) {
            *count += 1;
        }
    }

    #[inline]
    pub fn remove(&mut self, color: Color, role: Role) {
        if let Some(count) = self.0[color as usize].get_mut(role as usize) {
            *count -= 1;
        }
    }

    #[inline]
    pub fn mirror(self) -> Self {
        Self([self.0[1], self.0[0]])
    }

    /// Writes the pockets at `at`, as in `[QPPn]`, and returns the offset of their end. The eight
    /// bytes after the end may be overwritten.
    #[inline]
    pub fn write_to(&self, out: &mut [u8], mut at: usize) -> usize {
        out[at] = b'[';
        at += 1;
        for (counts, letters) in self.0.iter().zip([b"PNBRQ", b"pnbrq"]) {
            for (&count, &letter) in counts.iter().zip(letters).rev() {
                // Filling a fixed eight bytes takes one instruction, and a pocket seldom has more
                // than eight of one piece.
                out[at..][..8].fill(letter);
                if count > 8 {
                    out[at..][..count.into()].fill(letter);
                }
                at += usize::from(count);
            }
        }
        out[at] = b']';
        at + 1
    }
}
