//! The first clock of a game, found without parsing its moves.

use fen_core::Color;

use crate::{
    facts::{commands, time},
    pgn::{GameText, main_line_comments},
};

#[derive(Clone, Copy)]
pub struct FirstClock {
    /// In microseconds.
    pub time: i64,
    /// How many moves the clock's player has made.
    pub moves: u32,
}

impl FirstClock {
    /// The first `[%clk]` of `side` in the main line, or of either side if `side` is `None`.
    pub fn of(game: &GameText, side: Option<Color>) -> Option<Self> {
        // A game with no `%` has no commands, so it need not be tokenised.
        memchr::memchr(b'%', game.bytes(game.span))?;
        let plies_before_start = plies_before_start(game);
        main_line_comments(game).find_map(|(plies, comment)| {
            let ply = plies_before_start + plies;
            let mover = if ply.is_multiple_of(2) { Color::Black } else { Color::White };
            if side.is_some_and(|side| plies == 0 || side != mover) {
                return None;
            }
            let time = commands::find(game.bytes(comment)).find_map(|command| {
                let (name, argument) = command.read()?;
                if name == commands::Name::Clock { time::clock(&argument) } else { None }
            })?;
            Some(Self { time, moves: ply.div_ceil(2) })
        })
    }
}

/// How many plies precede the starting position, by the `FEN` tag's side to move and move number.
fn plies_before_start(game: &GameText) -> u32 {
    let Some(fen) = game.tag("FEN") else { return 0 };
    let field = |index| fen.split_whitespace().nth(index).unwrap_or_default();
    let moves = field(5).parse::<u16>().unwrap_or(1).saturating_sub(1);
    2 * u32::from(moves) + u32::from(field(1).eq_ignore_ascii_case("b"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::facts::tags::tests::with_game;

    #[test]
    fn finds_a_sides_first_clock_in_the_main_line() {
        let plain = "1. e4 (1. d4 {[%clk 0:00:01]}) e5 {[%clk 0:00:02]} 2. Nf3 {[%clk 0:00:03]} *";
        let set_up = "[FEN \"4k3/8/8/8/8/8/8/4K3 b - - 0 30\"]\n\n30... Kd7 {[%clk 0:00:04]} *";
        for (pgn, side, seconds_and_moves) in [
            (plain, None, Some((2, 1))),
            (plain, Some(Color::White), Some((3, 2))),
            (set_up, Some(Color::Black), Some((4, 30))),
            (set_up, Some(Color::White), None),
        ] {
            let clock = with_game(pgn, |facts| FirstClock::of(facts.game, side));
            let found = clock.map(|clock| (clock.time / time::SECOND, clock.moves));
            assert_eq!(found, seconds_and_moves, "{side:?} in {pgn}");
        }
    }
}
