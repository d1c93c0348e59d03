//! Corrects or drops the values in comments that do not mean what they seem to. Only the game as a
//! whole can show that.

use fen_core::Color;

use super::commands::{Commands, Score};
use super::lichess::Pairing;
use crate::fault::{ChunkFault, FaultKind, excerpt};
use crate::read::game::{ParsedGame, Span};
use crate::replay::Replay;

/// Ten pawns. An evaluation of 10 or more is as likely to be in centipawns.
const DOUBTFUL_CENTIPAWNS: i32 = 1000;

/// Drops the scores of a game that may be in pawns or in centipawns, and returns a warning if it did.
/// `unitless` has the plies whose score is a whole number with no depth, and where each is.
pub fn drop_unitless_scores(
    game: &ParsedGame,
    replay: &Replay,
    unitless: &[(usize, Span)],
    all: &mut [Commands],
) -> Option<ChunkFault> {
    let mut doubtful = None;
    // The main line is judged alone, so that its values are the same with `--variations`.
    for with_side_lines in [false, true] {
        let counts = |ply: usize| with_side_lines || replay.plies[ply].variation == 0;
        let centipawns = |ply: usize| match all[ply].eval {
            Some(Score::Centipawns(centipawns)) if counts(ply) => Some(centipawns),
            _ => None,
        };
        let is_large =
            |ply| centipawns(ply).is_some_and(|score| score.abs() >= DOUBTFUL_CENTIPAWNS);
        let large = unitless.iter().find(|&&(ply, _)| is_large(ply));
        let Some(&(_, span)) = large else { continue };
        let whole = unitless.iter().filter(|&&(ply, _)| counts(ply)).count();
        if (0..all.len()).filter_map(centipawns).count() == whole {
            doubtful = Some(span);
            let is_dropped = |ply: usize| !with_side_lines || replay.plies[ply].variation > 0;
            for &(ply, _) in unitless.iter().filter(|&&(ply, _)| is_dropped(ply)) {
                all[ply].eval = None;
            }
            break;
        }
    }
    let span = doubtful?;
    let message = format!(
        "{} may be pawns or centipawns, since no score of the game has a point; they are left out",
        excerpt(&game.text(span))
    );
    Some(ChunkFault::new(span.start(), FaultKind::UnreadableCommand, message))
}

/// Undoes what two sites do to the clocks in their PGN.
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

/// In the archives of such a game, `[%clk]` is the time spent, where other downloads of the same game
/// have the time left.
fn is_daily_on_chess_com(game: &ParsedGame) -> bool {
    let has = |tag, text| game.tag(tag).is_some_and(|tag| tag.to_ascii_lowercase().contains(text));
    let has_days = |control: &str| control.trim().starts_with("1/") || control.contains("day");
    if has("Link", "chess.com") && has("Link", "daily") {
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
