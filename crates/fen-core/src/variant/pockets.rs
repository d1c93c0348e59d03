//! The pieces in hand of Crazyhouse, and their text.

use super::Violation;
use crate::{Color, Role, piece::color_of};

/// By colour and role, how many. No king is ever in hand.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Pockets([[u8; 5]; 2]);

impl Pockets {
    pub const EMPTY: Self = Self([[0; 5]; 2]);

    /// Reads letters in any order. XBoard writes `-` for none.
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

    /// Writes `[QPPn]` at `at`, and returns where it ends. The next eight bytes are scratch space.
    #[inline]
    pub fn write_to(&self, out: &mut [u8], mut at: usize) -> usize {
        out[at] = b'[';
        at += 1;
        for (counts, letters) in self.0.iter().zip([b"PNBRQ", b"pnbrq"]) {
            for (&count, &letter) in counts.iter().zip(letters).rev() {
                // A run of a fixed width takes one instruction, and is nearly always enough.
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
