//! Finds the first clock of a game without parsing its moves, so that filters on tags can use it.

use fen_core::Color;

use crate::facts::commands;
use crate::read::game::ParsedGame;
use crate::read::pgn::main_line_comments;
use crate::replay::{Variant, fen_tag};

#[derive(Clone, Copy)]
pub struct FirstClock {
    /// The time left, in microseconds.
    pub time: i64,
    /// How many moves the clock's player has made.
    pub moves: u32,
}

impl FirstClock {
    /// The first clock of `side` in the main line, or of either side if `side` is `None`.
    pub fn of(game: &ParsedGame, side: Option<Color>) -> Option<Self> {
        // A game with no `%` has no commands, so it need not be tokenised.
        if game.listed.is_empty() && memchr::memchr(b'%', game.bytes(game.span)).is_none() {
            return None;
        }
        let plies_before_start = plies_before_start(game).unwrap_or(0);
        let listed = (1..).zip(&game.listed).map(|(plies, note)| (plies, note.clock));
        let in_comments =
            main_line_comments(game).map(|(plies, comment)| (plies, clock_in(game.bytes(comment))));
        listed.chain(in_comments).find_map(|(plies, time)| {
            let ply = plies_before_start + plies;
            let mover = if ply.is_multiple_of(2) { Color::Black } else { Color::White };
            let is_other_sides = side.is_some_and(|side| plies == 0 || side != mover);
            Some(Self { time: time.filter(|_| !is_other_sides)?, moves: ply.div_ceil(2) })
        })
    }
}

fn clock_in(comment: &[u8]) -> Option<i64> {
    commands::find(comment).find_map(|command| {
        let (name, argument) = command.read()?;
        name.clock(&argument)
    })
}

/// How many plies were played before the position in the game's `FEN` tag.
fn plies_before_start(game: &ParsedGame) -> Option<u32> {
    let fen = game.tag("FEN")?;
    let (variant, _) = Variant::of(game)?.rules();
    fen_tag::plies_before(variant, &fen)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::facts::tags::tests::{with_game, with_tags};
    use crate::facts::time;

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

    #[test]
    fn the_move_number_is_found_in_every_form_of_the_fen_tag() {
        for (variant, fields) in [
            ("Three-check", "b - - 3+2 7 30"),
            ("Three-check", "b - - 7 30 +0+1"),
            ("Crazyhouse", "[Qn] b - - 7 30"),
            ("Standard", "b - - hmvc 7; fmvn 30;"),
        ] {
            let fen = format!("4k3/8/8/8/8/8/8/4K3 {fields}");
            let plies = with_tags(&[("Variant", variant), ("FEN", &fen)], |facts| {
                plies_before_start(facts.game)
            });
            assert_eq!(plies, Some(59), "{fen}");
        }
    }
}
