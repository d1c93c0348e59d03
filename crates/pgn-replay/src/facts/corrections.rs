//! Corrects or drops the values in comments that do not mean what they seem to. Only the game as a
//! whole can show that.

use fen_core::Color;

use super::commands::{Commands, Score};
use super::lichess::Pairing;
use crate::fault::{ChunkFault, FaultKind, excerpt};
use crate::read::game::{ParsedGame, Span};
use crate::replay::Replay;

/// A whole number of 10 or more may be pawns or centipawns. This is that bound, as it is read: ten
/// pawns.
const DOUBTFUL_CENTIPAWNS: i32 = 1000;

/// Drops the scores of a game that may be in pawns or in centipawns, and returns a warning if it did.
/// `unitless` has the plies whose score is a whole number with no depth, and where each is.
pub fn drop_unitless_scores(
    game: &ParsedGame,
    replay: &Replay,
    unitless: &[(usize, Span)],
    all: &mut [Commands],
) -> Option<ChunkFault> {
    let is_in_main_line = |ply: usize| replay.plies[ply].variation == 0;
    // The main line is judged alone, so that its values are the same with `--variations`.
    let in_main_line = first_doubtful_score(unitless, all, is_in_main_line);
    let span = in_main_line.or_else(|| first_doubtful_score(unitless, all, |_| true))?;
    for &(ply, _) in unitless {
        if in_main_line.is_some() || !is_in_main_line(ply) {
            all[ply].eval = None;
        }
    }
    let message = format!(
        "{} may be pawns or centipawns, since no score of the game has a point; they are left out",
        excerpt(&game.text(span))
    );
    Some(ChunkFault::new(span.start(), FaultKind::UnreadableCommand, message))
}

/// Where the first large score without a unit is, among the plies that `is_judged` accepts. It is
/// `None` if another of their scores shows the unit.
fn first_doubtful_score(
    unitless: &[(usize, Span)],
    all: &[Commands],
    is_judged: impl Fn(usize) -> bool,
) -> Option<Span> {
    let centipawns = |ply: usize| match all[ply].eval {
        Some(Score::Centipawns(centipawns)) if is_judged(ply) => Some(centipawns),
        _ => None,
    };
    let is_large = |ply| centipawns(ply).is_some_and(|score| score.abs() >= DOUBTFUL_CENTIPAWNS);
    let &(_, span) = unitless.iter().find(|&&(ply, _)| is_large(ply))?;
    let without_unit = unitless.iter().filter(|&&(ply, _)| is_judged(ply)).count();
    ((0..all.len()).filter_map(centipawns).count() == without_unit).then_some(span)
}

/// Drops the clocks of chess.com's daily games, and moves back those that Lichess writes a ply late.
pub fn correct_clocks(game: &ParsedGame, replay: &Replay, all: &mut [Commands]) {
    if all.iter().all(|commands| commands.clock.is_none()) {
        return;
    }
    if is_daily_on_chess_com(game) {
        all.iter_mut().for_each(|commands| commands.clock = None);
    }
    if replay.plies[0].position.board().turn() == Color::Black && Pairing::of(game).is_some() {
        move_clocks_back(replay, all);
    }
}

/// Whether this is a daily game on chess.com. Its `[%clk]` is the time spent in the monthly archives,
/// but the time left in other downloads, and the file does not say which it is.
fn is_daily_on_chess_com(game: &ParsedGame) -> bool {
    let has = |tag, text| game.tag(tag).is_some_and(|tag| tag.to_ascii_lowercase().contains(text));
    let has_days = |control: &str| control.trim().starts_with("1/") || control.contains("day");
    // The link is the tag `Link` in its PGN, and the column `url` in its API's records.
    if ["Link", "url"].into_iter().any(|link| has(link, "chess.com") && has(link, "daily")) {
        return true;
    }
    game.tag("TimeControl").is_some_and(|control| has_days(&control))
        && (has("Site", "chess.com") || has("Link", "chess.com"))
}

/// Where Black moves first, Lichess writes each clock after the next move, and none after the first
/// (`makeTree` in lila's `PgnDump.scala`). The last move's clock is not in the file.
fn move_clocks_back(replay: &Replay, all: &mut [Commands]) {
    let main_line: Vec<_> =
        (1..all.len()).filter(|&ply| replay.plies[ply].variation == 0).collect();
    if main_line.first().is_none_or(|&first| all[first].clock.is_some()) {
        return;
    }
    for pair in main_line.windows(2) {
        all[pair[0]].clock = all[pair[1]].clock.take();
    }
}
