//! Random games, and their rows, from shakmaty.

use fastrand::Rng;
use shakmaty::{CastlingMode, Chess, EnPassantMode, Move, Position, fen::Fen, san::SanPlus};

/// Pawns about to promote and both kings free to castle, so that rare moves are common.
const SHARP: &str = "r3k2r/pP3pPp/2n5/3pP3/3Pp3/2N5/Pp3PpP/R3K2R b KQkq d3 0 17";

pub struct Game {
    pub fen: Option<&'static str>,
    /// Each move with the position that it is played in.
    pub moves: Vec<(Chess, Move)>,
}

impl Game {
    pub fn start(&self) -> Chess {
        let read =
            |fen: &str| fen.parse::<Fen>().unwrap().into_position(CastlingMode::Standard).unwrap();
        self.fen.map(read).unwrap_or_default()
    }

    pub fn random(rng: &mut Rng) -> Self {
        let mut game = Self { fen: rng.bool().then_some(SHARP), moves: Vec::new() };
        let mut position = game.start();
        for _ in 0..rng.usize(4..50) {
            let legal = position.legal_moves();
            let rare =
                legal.iter().filter(|m| m.is_castle() || m.is_en_passant() || m.is_capture());
            let rare = rng.choice(rare.copied().collect::<Vec<_>>()).filter(|_| rng.u8(..3) == 0);
            let Some(chosen) = rare.or_else(|| rng.choice(legal)) else { break };
            game.moves.push((position.clone(), chosen));
            position.play_unchecked(chosen);
        }
        game
    }

    /// The default table's rows.
    pub fn rows(&self, number: usize) -> String {
        let row = |((position, chosen), ply): (&(Chess, Move), usize)| {
            let mut position = position.clone();
            let san = SanPlus::from_move_and_play_unchecked(&mut position, *chosen);
            let fen = Fen::from_position(&position, EnPassantMode::Legal);
            format!("{number},{ply},{san},{},{fen}\n", chosen.to_uci(CastlingMode::Standard))
        };
        self.moves.iter().zip(1..).map(row).collect()
    }

    pub fn header(&self) -> String {
        format!(
            "[Event \"Random\"]\n{}\n",
            self.fen.map(|fen| format!("[FEN \"{fen}\"]\n")).unwrap_or_default()
        )
    }

    /// The words of the movetext as the standard exports it, less the result.
    pub fn words(&self) -> Vec<String> {
        let mut words = Vec::new();
        for (position, chosen) in &self.moves {
            if position.turn().is_white() || words.is_empty() {
                words.push(format!(
                    "{}{}",
                    position.fullmoves(),
                    position.turn().fold_wb(".", "...")
                ));
            }
            words.push(SanPlus::from_move(position.clone(), *chosen).to_string());
        }
        words
    }
}
