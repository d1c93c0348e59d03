//! Reads the comments of an engine match, which have one of three forms:
//!
//! | written by | form |
//! | --- | --- |
//! | cutechess, fastchess and OpenBench | `{+0.35/20 1.5s, tl=9.5s}`, where all after the depth may be missing |
//! | OpenBench, with its own cutechess | `{+0.35 20/31 1500 987654}` |
//! | TCEC | `{d=20, mt=1500, tl=9500, wv=0.35,}` |
//!
//! The score is of the position before the move. TCEC's is White's view, and the others are the
//! mover's.

use fen_core::Color;

use super::commands::{Commands, Score};
use super::time::{self, SECOND};
use crate::fault::{ChunkFault, FaultKind, Warnings, excerpt};
use crate::read::game::ParsedGame;
use crate::read::text::{skip_space, words};
use crate::replay::Replay;

/// Times are in microseconds.
#[derive(Default)]
struct MatchComment<'a> {
    /// `None` if the engine gave no score.
    score: Option<&'a str>,
    is_whites_view: bool,
    time: Option<i64>,
    clock: Option<i64>,
}

impl<'a> MatchComment<'a> {
    fn parse(comment: &'a [u8]) -> Option<Self> {
        let mut comment = &comment[skip_space(comment, 0)..];
        // A program that adds a clock may put it first.
        while comment.starts_with(b"[%") {
            comment = &comment[skip_space(comment, memchr::memchr(b']', comment)? + 1)..];
        }
        let first = words(comment).next()?;
        if first.contains(&b'=') {
            return Self::of_tcec(comment);
        }
        if !matches!(first[0], b'+' | b'-' | b'0'..=b'9' | b'/' | b'E') {
            return None;
        }
        let parsed = Self::of_cutechess(comment)?;
        Some(Self { clock: field(comment, "tl").and_then(seconds), ..parsed })
    }

    /// Reads the first two forms in this module's table.
    fn of_cutechess(comment: &'a [u8]) -> Option<Self> {
        let mut words = words(comment).map(|word| str::from_utf8(word).unwrap_or_default());
        let first = words.next()?;
        let second = words.next();
        let is_alone = first.ends_with(',') || second.is_none();
        let first = first.trim_end_matches(',');
        let (score, depth, time) = match first.split_once('/') {
            Some((score, depth)) => (score, depth, second.and_then(seconds)),
            // With no search to report, cutechess writes the time alone.
            None if is_alone => {
                return Some(Self { time: Some(seconds(first)?), ..Self::default() });
            }
            // OpenBench follows the score with `depth/selective depth`, the time and the nodes.
            None => {
                let (depth, selective_depth) = second?.split_once('/')?;
                let is_number = |word: &str| word.trim_end_matches(',').parse::<u64>().is_ok();
                let numbers = [selective_depth, words.next()?, words.next()?];
                numbers.into_iter().all(is_number).then_some((first, depth, None))?
            }
        };
        // With no time after it, `2.5/3` or `0.25/2 is poor` is more likely a remark.
        let is_score = score.contains('M') || matches!(score.as_bytes(), [.., b'.', _, _]);
        let is_openbench_form = !first.contains('/');
        if time.is_none() && !(is_score && (is_alone || is_openbench_form)) {
            return None;
        }
        let depth: u32 = depth.parse().ok()?;
        // For an engine that has reported no score, fastchess writes `0.00/0` or `ERR`.
        let score = Some(score).filter(|score| depth > 0 && !matches!(*score, "" | "ERR"));
        Some(Self { score, time, ..Self::default() })
    }

    fn of_tcec(comment: &'a [u8]) -> Option<Self> {
        let time = |name| {
            let text = field(comment, name)?;
            time::clock(text)
                .or_else(|| Some(i64::from(text.parse::<u32>().ok()?) * (SECOND / 1000)))
        };
        let score = field(comment, "wv")?;
        // For an engine that has reported no score, TCEC writes `0.00` at a depth of 1.
        let is_placeholder = score == "0.00" && field(comment, "d") == Some("1");
        let score = (!is_placeholder).then_some(score);
        Some(Self { score, is_whites_view: true, time: time("mt"), clock: time("tl") })
    }

    /// Reads the score, which is either in pawns or is `M` and the plies to mate, from White's side.
    fn whites_score(&self, mover: Color) -> Option<Score> {
        let text = self.score?;
        let is_blacks_view = mover == Color::Black && !self.is_whites_view;
        let Some((sign, plies)) = text.split_once('M') else {
            let score = Score::from_pawns(time::decimal(text)?)?;
            return Some(if is_blacks_view { score.mirror() } else { score });
        };
        let is_positive = match sign {
            "+" | "" => true,
            "-" => false,
            _ => return None,
        };
        let winner = if is_positive != is_blacks_view { Color::White } else { Color::Black };
        // The mover mates on an odd ply, and is mated on an even one. A count that breaks this rule
        // can't be in plies, so it is refused.
        let plies = plies.parse::<u16>().ok().filter(|&plies| plies > 0)?;
        let moves = i32::from(plies.div_ceil(2));
        let mate = Score::Mate(if winner == Color::White { moves } else { -moves });
        ((plies % 2 == 1) == (winner == mover)).then_some(mate)
    }
}

/// Reads `1.5s`, with or without a comma after it.
fn seconds(word: &str) -> Option<i64> {
    time::seconds(word.trim_end_matches(',').strip_suffix('s')?)
}

/// The value of `name=value`, among the parts of a comment between its commas.
fn field<'a>(comment: &'a [u8], name: &str) -> Option<&'a str> {
    comment.split(|&byte| byte == b',').find_map(|part| {
        let part = str::from_utf8(part).ok()?.trim();
        part.strip_prefix(name)?.strip_prefix('=')
    })
}

/// Fills in the evaluations, thinking times and clocks that no `[%…]` command has given.
pub fn read_all(game: &ParsedGame, replay: &Replay, all: &mut [Commands], warnings: &mut Warnings) {
    for (index, ply) in replay.plies.iter().enumerate().skip(1) {
        let parse = |span| Some((span, MatchComment::parse(game.bytes(span))?));
        let Some((span, comment)) = replay.comments(index).find_map(parse) else { continue };
        all[index].elapsed = all[index].elapsed.or(comment.time);
        all[index].clock = all[index].clock.or(comment.clock);
        // The score belongs to the position before the move. For a side line's first move, that
        // position is in the outer line, so the score is left out. Otherwise `--variations` would
        // change the main line's rows.
        let before = ply.parent as usize;
        let Some(text) = comment.score.filter(|_| replay.plies[before].variation == ply.variation)
        else {
            continue;
        };
        let score = comment.whites_score(!ply.position.board().turn());
        all[before].eval = all[before].eval.or(score);
        if score.is_none() {
            let message = format!("the score {} can't be read, and is left out", excerpt(text));
            warnings.push(ChunkFault::new(span.start(), FaultKind::UnreadableCommand, message));
        }
    }
}

/// A warning that suggests `--match-comments`, if the game has such a comment with a score. If the run
/// wants only clocks, the comment must have a clock.
pub fn hint(game: &ParsedGame, replay: &Replay, wants_only_clocks: bool) -> Option<ChunkFault> {
    let has_value = |span: &_| {
        MatchComment::parse(game.bytes(*span)).is_some_and(|comment| {
            if wants_only_clocks { comment.clock.is_some() } else { comment.score.is_some() }
        })
    };
    let span = (1..replay.plies.len()).flat_map(|ply| replay.comments(ply)).find(has_value)?;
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
            let read = MatchComment::parse(text.as_bytes())
                .map(|comment| (comment.whites_score(Color::Black), comment.time.unwrap() / 1000));
            assert_eq!(read, expected, "{text}");
        }
    }

    /// The forms are those of OpenBench's `pgn_util.py`, and of `evalString` in TCEC's cutechess.
    #[test]
    fn reads_scores_with_no_time_and_fields_with_names() {
        for (text, score, time, clock) in [
            ("+0.30/12", Some(Centipawns(-30)), None, None),
            ("-M4/12, White wins", Some(Mate(2)), None, None),
            ("+0.30/12, 0.5s, n=900", Some(Centipawns(-30)), Some(500), None),
            ("+0.30/12 0.020s, tl=0.611s, n=900", Some(Centipawns(-30)), Some(20), Some(611)),
            ("+0.30 12/20 1500 98765", Some(Centipawns(-30)), None, None),
            (
                "d=33, mt=126033,\ntl=1676967, wv=0.88,",
                Some(Centipawns(88)),
                Some(126_033),
                Some(1_676_967),
            ),
            (
                "d=9, mt=00:01:01, tl=00:37:47, s=9 kN/s, wv=-M3,",
                Some(Mate(-2)),
                Some(61_000),
                Some(2_267_000),
            ),
            ("d=9, wv=M4, White mates", Some(Mate(2)), None, None),
            ("d=9, wv=M3,", None, None, None),
            ("d=1, sd=1, mt=0, tl=5, wv=0.00,", None, Some(0), Some(5)),
        ] {
            let read = MatchComment::parse(text.as_bytes()).expect(text);
            let [found_time, found_clock] = [read.time, read.clock].map(|time| Some(time? / 1000));
            assert_eq!(
                (read.whites_score(Color::Black), found_time, found_clock),
                (score, time, clock),
                "{text}"
            );
        }
        for text in [
            "1/2",
            "2.5/3, good",
            "0.5/2 is poor",
            "+0.30",
            "book, mb=+0+0+0+0+0,",
            "a=b",
            "1.5 3/4 of it",
        ] {
            assert!(MatchComment::parse(text.as_bytes()).is_none(), "{text}");
        }
    }
}
