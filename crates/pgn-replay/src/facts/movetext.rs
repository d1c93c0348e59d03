//! Writes a line of moves as numbered SAN, such as `1. e4 e5 2. Nf3`.

use std::borrow::Cow;

use fen_core::variant::{Move, Position, San};
use fen_core::{Color, Fen};

use super::PlyFacts;
use crate::buffer::Buffer;

/// One line of moves as text.
pub struct NumberedMoves {
    pub text: String,
    /// For each ply number, the length of the text up to that ply.
    ends: Vec<u32>,
}

impl NumberedMoves {
    /// The moves up to and including `last`. They are mirrored if it is, and are then numbered as
    /// in a game from the mirrored start.
    pub fn up_to(last: PlyFacts) -> Self {
        let plies = &last.game.replay.plies;
        let mut line = vec![0; plies[last.index()].number as usize];
        let mut index = last.index() as u32;
        for place in line.iter_mut().rev() {
            *place = index;
            index = plies[index as usize].parent;
        }
        let sans = line.into_iter().filter_map(|index| Some(last.at(index).played()?.san));
        Self::new(last.at(0).ply().position.board(), sans)
    }

    fn new(start: &Fen, sans: impl Iterator<Item = San>) -> Self {
        let mut number = start.move_number();
        let mut turn = start.turn();
        let mut text = Buffer::default();
        let mut ends = Vec::with_capacity(sans.size_hint().1.unwrap_or(0) + 1);
        ends.push(0);
        for san in sans {
            let is_first = text.is_empty();
            if !is_first {
                text.push(b' ');
            }
            if turn == Color::White || is_first {
                text.extend(itoa::Buffer::new().format(number).as_bytes());
                text.extend(if turn == Color::White { b". " } else { b"... " });
            }
            text.put(|out| san.write_to(out));
            ends.push(text.len() as u32);
            number += u32::from(turn == Color::Black);
            turn = !turn;
        }
        Self { text: String::from_utf8(text.into_vec()).expect("SAN is ASCII"), ends }
    }
}

/// The text of a line that is played from `start`.
pub fn of_line(start: &Position, moves: impl Iterator<Item = Move>) -> String {
    let mut position = *start;
    NumberedMoves::new(start.board(), moves.map_while(|next| Some(position.play(next).ok()?.san)))
        .text
}

impl<'a> PlyFacts<'a> {
    /// The moves up to and including this one. The main line is written once for all its plies.
    pub fn movetext(self) -> Cow<'a, str> {
        let ply = &self.game.replay.plies[self.index()];
        if ply.variation != 0 {
            return NumberedMoves::up_to(self).text.into();
        }
        let main_line = self.game.numbered_moves[usize::from(self.is_mirrored())]
            .get_or_init(|| NumberedMoves::up_to(self.at(self.game.replay.last as u32)).into());
        main_line.text[..main_line.ends[ply.number as usize] as usize].into()
    }
}
