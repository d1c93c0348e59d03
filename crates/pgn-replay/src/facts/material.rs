//! Counts the pieces of each kind on the board.

use fen_core::variant::Move;
use fen_core::{Color, Fen, Role};

use crate::replay::Node;

/// The piece counts of White and of Black. Each side has one byte for each role, with the pawns in
/// the lowest, so `0x01_00_02_00_00_03` is KRRPPP. This makes a capture a single subtraction.
#[derive(Clone, Copy)]
pub struct Material([u64; 2]);

#[inline]
fn one(role: Role) -> u64 {
    1 << (8 * role as u32)
}

impl Material {
    fn of(fen: &Fen) -> Self {
        let mut material = Self([0; 2]);
        for (color, role) in fen.occupied().filter_map(|square| fen.piece_at(square)) {
            material.0[color as usize] += one(role);
        }
        material
    }

    /// The material after each ply. In standard chess only the starting position is counted, and
    /// each move then adjusts its parent's counts. In other variants the board is counted again
    /// after each change.
    pub fn by_ply(plies: &[Node]) -> Vec<Self> {
        let mut all = vec![Self::of(plies[0].position.board()); plies.len()];
        for (index, ply) in plies.iter().enumerate() {
            let Some(played) = &ply.played else { continue };
            if ply.position.standard().is_none() && Self::is_changed_by(ply) {
                all[index] = Self::of(ply.position.board());
                continue;
            }
            let (Self([white, black]), lost) =
                (all[ply.parent as usize], played.captured.map_or(0, one));
            let gained = match played.coordinates {
                Move::Piece { promotion: Some(role), .. } => one(role) - one(Role::Pawn),
                _ => 0,
            };
            all[index] = Self(match !ply.position.board().turn() {
                Color::White => [white + gained, black - lost],
                Color::Black => [white - lost, black + gained],
            });
        }
        all
    }

    /// Whether the move to this ply was a capture, a promotion or a drop.
    #[inline]
    pub fn is_changed_by(ply: &Node) -> bool {
        ply.played.as_ref().is_some_and(|played| {
            played.captured.is_some()
                || matches!(
                    played.coordinates,
                    Move::Piece { promotion: Some(_), .. } | Move::Drop { .. }
                )
        })
    }

    /// The same material with the colours swapped.
    #[inline]
    pub fn mirror(self) -> Self {
        Self([self.0[1], self.0[0]])
    }

    /// One side's material, in pawns.
    pub fn value(self, color: Color) -> i32 {
        let counts = self.0[color as usize].to_le_bytes().into_iter().map(i32::from);
        counts.zip([1, 3, 3, 5, 9]).map(|(count, value)| count * value).sum()
    }

    /// Writes the material as tablebases name it, such as `KRPvKR`, and returns the name's length.
    /// `name` has room for a piece on every square, and for the eight bytes that are filled past the
    /// end.
    pub fn write_to(self, name: &mut [u8; 128]) -> usize {
        let mut len = 0;
        for counts in self.0.map(u64::to_le_bytes) {
            for role in (0..6).rev() {
                let count = usize::from(counts[role]);
                let letter = b"PNBRQK"[role];
                // Filling exactly eight bytes takes one instruction, and is nearly always
                // enough. Any surplus is overwritten or left out of the length.
                name[len..len + 8].fill(letter);
                if count > 8 {
                    name[len..len + count].fill(letter);
                }
                len += count;
            }
            name[len] = b'v';
            len += 1;
        }
        len - 1
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::buffer::Buffer;
    use crate::facts::tags::tests::with_game;

    #[test]
    fn a_composition_may_have_any_number_of_a_piece() {
        let mut name = Buffer::default();
        name.put(|out| {
            Material::of(&"k7/8/8/8/8/NNNNNNNN/NNNNNNNN/KN6 w - -".parse().unwrap()).write_to(out)
        });
        assert_eq!(String::from_utf8_lossy(&name), format!("K{}vK", "N".repeat(17)));
    }

    #[test]
    fn captures_and_promotions_count_in_their_own_line() {
        let pgn =
            "[FEN \"1n2k3/P7/8/3pP3/8/8/8/R3K3 w - d6 0 1\"]\n\n1. exd6 (1. axb8=N) Kf7 2. a8=Q *";
        let described = with_game(pgn, |facts| Material::by_ply(&facts.replay.plies))
            .into_iter()
            .map(|material| {
                let mut name = Buffer::default();
                name.put(|out| material.write_to(out));
                let [white, black] =
                    [Color::White, Color::Black].map(|color| material.value(color));
                format!("{} {white} {black}", String::from_utf8_lossy(&name))
            });
        assert_eq!(
            described.collect::<Vec<_>>(),
            ["KRPPvKNP 7 4", "KRPPvKN 7 3", "KRNPvKP 9 1", "KRPPvKN 7 3", "KQRPvKN 15 3"]
        );
    }
}
