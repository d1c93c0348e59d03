//! Reads the comments of an engine match, as cutechess and fastchess write them: `{+0.35/20 1.5s}`.
//!
//! The score is the mover's view of the position before the move. The time may be followed by a
//! comma and more text, such as `, n=900` or how the game ended.

use fen_core::Color;

use super::commands::{Commands, Score};
use super::time;
use crate::fault::{ChunkFault, FaultKind, Warnings, excerpt};
use crate::read::game::ParsedGame;
use crate::read::text::{skip_space, words};
use crate::replay::Replay;

struct MatchComment<'a> {
    /// `None` if the engine gave no score.
    score: Option<&'a str>,
    /// The thinking time, in microseconds.
    time: i64,
}

impl<'a> MatchComment<'a> {
    fn parse(comment: &'a [u8]) -> Option<Self> {
        let mut comment = &comment[skip_space(comment, 0)..];
        // A program that adds a clock may put it first.
        while comment.starts_with(b"[%") {
            comment = &comment[skip_space(comment, memchr::memchr(b']', comment)? + 1)..];
        }
        if !matches!(comment.first()?, b'+' | b'-' | b'0'..=b'9' | b'/' | b'E') {
            return None;
        }
        let mut words = words(comment).map(|word| str::from_utf8(word).unwrap_or_default());
        let seconds = |word: &str| time::seconds(word.trim_end_matches(',').strip_suffix('s')?);
        let first = words.next()?;
        let Some((score, depth)) = first.split_once('/') else {
            // With no search to report, cutechess writes the time alone.
            let is_alone = first.ends_with(',') || words.next().is_none();
            return Some(Self { score: None, time: seconds(first).filter(|_| is_alone)? });
        };
        let depth: u32 = depth.trim_end_matches(',').parse().ok()?;
        // For an engine that has reported no score, fastchess writes `0.00/0` or `ERR`.
        let score = Some(score).filter(|score| depth > 0 && !matches!(*score, "" | "ERR"));
        Some(Self { score, time: seconds(words.next()?)? })
    }
}

/// Reads a score, which is either in pawns or is `M` and the plies to mate, and converts it from
/// the mover's side to White's.
fn score(text: &str, mover: Color) -> Option<Score> {
    let sign = if mover == Color::White { 1 } else { -1 };
    let Some((winner, plies)) = text.split_once('M') else {
        return Score::from_pawns(f64::from(sign) * time::decimal(text)?);
    };
    // The mover mates on an odd ply, and is mated on an even one. A count that breaks this rule
    // can't be in plies, so it is refused.
    let plies = i32::from(plies.parse::<u16>().ok()?);
    match winner {
        "+" if plies % 2 == 1 => Some(Score::Mate(sign * (plies + 1) / 2)),
        "-" if plies > 0 && plies % 2 == 0 => Some(Score::Mate(-sign * plies / 2)),
        _ => None,
    }
}

/// Fills in the evaluations and the thinking times that no `[%…]` command has given.
pub fn read_all(game: &ParsedGame, replay: &Replay, all: &mut [Commands], warnings: &mut Warnings) {
    for (index, ply) in replay.plies.iter().enumerate().skip(1) {
        let parse = |span| Some((span, MatchComment::parse(game.bytes(span))?));
        let Some((span, comment)) = replay.comments(index).find_map(parse) else { continue };
        all[index].elapsed.get_or_insert(comment.time);
        // The score belongs to the position before the move. For a side line's first move, that
        // position is in the outer line, so the score is left out. Otherwise `--variations` would
        // change the main line's rows.
        let before = ply.parent as usize;
        let Some(text) = comment.score.filter(|_| replay.plies[before].variation == ply.variation)
        else {
            continue;
        };
        let score = score(text, !ply.position.board().turn());
        all[before].eval = all[before].eval.or(score);
        if score.is_none() {
            let message = format!("the score {} can't be read, and is left out", excerpt(text));
            warnings.push(ChunkFault::new(span.start(), FaultKind::UnreadableCommand, message));
        }
    }
}

/// A warning that suggests `--match-comments`, if the game has such a comment with a score.
pub fn hint(game: &ParsedGame, replay: &Replay) -> Option<ChunkFault> {
    let has_score = |span: &_| {
        MatchComment::parse(game.bytes(*span)).is_some_and(|comment| comment.score.is_some())
    };
    let span = (1..replay.plies.len()).flat_map(|ply| replay.comments(ply)).find(has_score)?;
    let message =
        "the comments are an engine match's; --match-comments reads their scores and times";
    Some(ChunkFault::new(span.start(), FaultKind::MatchComments, message))
}

#[cfg(test)]
mod tests {
    use super::Score::*;
    use super::*;

    /// The forms are those of cutechess's `evalString` and fastchess's `PgnBuilder::addMove`.
    #[test]
    fn reads_what_both_programs_write() {
        for (text, expected) in [
            ("+0.35/20 1.5s", Some((Some(Centipawns(-35)), 1500))),
            ("0.00/18\n0.031s", Some((Some(Centipawns(0)), 31))),
            ("-1.07/9 12s, White wins by adjudication", Some((Some(Centipawns(107)), 12_000))),
            ("+M3/30 0.250s, tl=9.750s, n=900", Some((Some(Mate(-2)), 250))),
            ("-M2/9 0s", Some((Some(Mate(1)), 0))),
            ("+M4/9 1s", Some((None, 1000))),
            ("-M0/9 1s", Some((None, 1000))),
            ("0.00/0 0.001s", Some((None, 1))),
            ("ERR/3 0.001s", Some((None, 1))),
            ("/12 0.50s", Some((None, 500))),
            ("2.5s", Some((None, 2500))),
            ("[%clk 0:00:05] +0.10/1 0.1s", Some((Some(Centipawns(-10)), 100))),
            ("\u{a0}+0.10/1\u{a0}0.1s\u{a0}", Some((Some(Centipawns(-10)), 100))),
            ("book", None),
            ("1/2 a point", None),
            ("1990s theory", None),
        ] {
            let read = MatchComment::parse(text.as_bytes()).map(|comment| {
                (comment.score.and_then(|text| score(text, Color::Black)), comment.time / 1000)
            });
            assert_eq!(read, expected, "{text}");
        }
    }
}
