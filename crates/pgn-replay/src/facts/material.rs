//! How many pieces of each kind stand on the board.

use fen_core::{Color, Fen, Move, Role};

use crate::{buffer::Buffer, replay::Ply};

/// By colour, then by role.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Material([[u8; 6]; 2]);

impl Material {
    fn of(fen: &Fen) -> Self {
        let mut material = Self::default();
        for (color, role) in fen.occupied().filter_map(|square| fen.piece_at(square)) {
            material.0[color as usize][role as usize] += 1;
        }
        material
    }

    /// The material after each ply. Only the start is counted: a move says what it changes.
    pub fn by_ply(plies: &[Ply]) -> Vec<Self> {
        let mut all = vec![Self::of(plies[0].position.fen()); plies.len()];
        for (index, ply) in plies.iter().enumerate() {
            let Some(played) = &ply.played else { continue };
            let (mut material, opponent) = (all[ply.parent as usize], ply.position.fen().turn());
            if let Some(role) = played.captured {
                material.0[opponent as usize][role as usize] -= 1;
            }
            if let Move::Piece { promotion: Some(role), .. } = played.coordinates {
                material.0[!opponent as usize][Role::Pawn as usize] -= 1;
                material.0[!opponent as usize][role as usize] += 1;
            }
            all[index] = material;
        }
        all
    }

    /// One side's material, in pawns.
    pub fn value(self, color: Color) -> i32 {
        let counts = self.0[color as usize].into_iter().map(i32::from);
        counts.zip([1, 3, 3, 5, 9]).map(|(count, value)| count * value).sum()
    }

    /// Writes its name as tablebases do: `KRPvKR`.
    pub fn write(self, out: &mut Buffer) {
        for (counts, end) in self.0.into_iter().zip([&b"v"[..], b""]) {
            for (count, letter) in counts.into_iter().zip(*b"PNBRQK").rev() {
                // No side has more pieces than the board has squares.
                out.put(|out| {
                    *out = [letter; 64];
                    count.into()
                });
            }
            out.extend(end);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::facts::tags::tests::with_game;

    #[test]
    fn captures_and_promotions_count_in_their_own_line() {
        let pgn =
            "[FEN \"1n2k3/P7/8/3pP3/8/8/8/R3K3 w - d6 0 1\"]\n\n1. exd6 (1. axb8=N) Kf7 2. a8=Q *";
        let described = with_game(pgn, |facts| Material::by_ply(&facts.replay.plies))
            .into_iter()
            .map(|material| {
                let mut name = Buffer::default();
                material.write(&mut name);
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
