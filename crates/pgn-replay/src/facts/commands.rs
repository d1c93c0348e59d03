//! Reads the commands inside comments, such as `[%clk 0:03:00]` and `[%eval 0.35]`.

use std::borrow::Cow;
use std::ops::Range;

use super::time::{self, SECOND};
use super::{corrections, lichess_comment};
use crate::fault::{ChunkFault, FaultKind, Warnings, excerpt};
pub use crate::read::game::Score;
use crate::read::game::{ParsedGame, Span};
use crate::replay::Replay;

/// ChessBase uses centipawn values of this size and above as codes for mate.
const CHESSBASE_MATE: i32 = 29_000;

/// What the comments on one move say. Times are in microseconds.
#[derive(Clone, Copy, Default)]
pub struct Commands {
    pub clock: Option<i64>,
    /// The thinking time, from `[%emt]` or else from `[%timestamp]`.
    pub elapsed: Option<i64>,
    pub eval: Option<Score>,
}

/// The commands whose values we read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Name {
    Clock,
    /// The clock in hundredths of a second, as in Lichess's database of exact clocks.
    CentiClock,
    Elapsed,
    /// chess.com's thinking time, in tenths of a second.
    Timestamp,
    Eval,
}

impl Name {
    const ALL: [Self; 5] =
        [Self::Clock, Self::Eval, Self::Elapsed, Self::Timestamp, Self::CentiClock];

    pub fn as_str(self) -> &'static str {
        ["clk", "clkc", "emt", "timestamp", "eval"][self as usize]
    }

    /// The time left, if this command is a clock whose argument can be read.
    pub fn clock(self, argument: &str) -> Option<i64> {
        match self {
            Self::Clock => time::clock(argument),
            Self::CentiClock => Some(i64::from(argument.parse::<u32>().ok()?) * (SECOND / 100)),
            _ => None,
        }
    }
}

/// One `[%…]` command in a comment, whose argument has not been parsed yet.
pub struct CommentCommand<'a> {
    /// The command's byte range in the comment, brackets included.
    pub range: Range<usize>,
    /// The text between `[%` and `]`.
    text: &'a [u8],
}

impl<'a> CommentCommand<'a> {
    pub fn is_named(&self, name: &str) -> bool {
        self.argument_of(name).is_some()
    }

    /// The command's name, and its argument without line breaks. `None` if it is not a [`Name`].
    #[inline]
    pub fn read(&self) -> Option<(Name, Cow<'a, str>)> {
        let with_argument = |name: Name| Some((name, self.argument_of(name.as_str())?));
        let (name, argument) = Name::ALL.into_iter().find_map(with_argument)?;
        let argument = str::from_utf8(argument.trim_ascii()).unwrap_or_default().trim();
        if !argument.as_bytes().iter().any(is_line_break) {
            return Some((name, argument.into()));
        }
        Some((name, argument.split(['\n', '\r']).map(str::trim_ascii).collect()))
    }

    /// The command rewritten on one line. Returns `None` unless it is a [`Name`] that has an
    /// argument and contains a line break.
    pub fn joined(&self, comment: &[u8]) -> Option<String> {
        if !comment[self.range.clone()].iter().any(is_line_break) {
            return None;
        }
        let (name, argument) = self.read()?;
        (!argument.is_empty()).then(|| format!("[%{} {argument}]", name.as_str()))
    }

    /// The text after `name`, if the command has that name. The name may hold a line break, because
    /// some programs wrap lines at a fixed width.
    #[inline]
    pub fn argument_of(&self, name: &str) -> Option<&'a [u8]> {
        let strip = |text: &'a [u8], letter| skip_line_break(text).strip_prefix(&[letter]);
        let rest = name.bytes().try_fold(self.text, strip)?;
        (!rest.first().is_some_and(u8::is_ascii_alphanumeric)).then_some(rest)
    }
}

fn is_line_break(byte: &u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

#[inline]
fn skip_line_break(text: &[u8]) -> &[u8] {
    if text.first().is_some_and(is_line_break) { text.trim_ascii_start() } else { text }
}

/// The commands in a comment, in order. One that lacks its `]` is skipped.
pub fn find(comment: &[u8]) -> impl Iterator<Item = CommentCommand<'_>> {
    let mut from = 0;
    std::iter::from_fn(move || {
        loop {
            let open = from + comment[from..].iter().position(|&byte| byte == b'[')?;
            from = next_bracket(comment, open + 1)?;
            if comment[from] == b'['
                && let Some(end) = pockets_end(&comment[open + 1..], from - open - 1)
            {
                from = next_bracket(comment, open + 1 + end)?;
            }
            if let [b'%', text @ .., b']'] = skip_line_break(&comment[open + 1..=from]) {
                return Some(CommentCommand { range: open..from + 1, text });
            }
        }
    })
}

fn next_bracket(comment: &[u8], from: usize) -> Option<usize> {
    Some(from + comment[from..].iter().position(|byte| matches!(byte, b'[' | b']'))?)
}

/// A `[%fen …]` command may contain the pockets of Crazyhouse, in brackets of their own. If the `[`
/// at `at` opens such pockets, this returns the offset just past their `]`.
fn pockets_end(command: &[u8], at: usize) -> Option<usize> {
    let len = command[at + 1..].iter().take_while(|byte| b"PNBRQpnbrq".contains(byte)).count();
    let close = at + 1 + len;
    (command.starts_with(b"%fen") && command.get(close) == Some(&b']')).then_some(close + 1)
}

/// The words of a comment that are not in a command.
pub fn prose(comment: &str) -> impl Iterator<Item = &str> {
    let mut from = 0;
    let gaps = find(comment.as_bytes())
        .map(|command| command.range)
        .chain(std::iter::once(comment.len()..comment.len()));
    gaps.flat_map(move |gap| {
        comment[std::mem::replace(&mut from, gap.end)..gap.start].split_ascii_whitespace()
    })
}

/// Whether a comment has any word that is not in a command.
pub fn has_prose(comment: &[u8]) -> bool {
    lichess_comment::read(comment, &mut Commands::default()).is_none()
        && prose(&String::from_utf8_lossy(comment)).next().is_some()
}

/// The commands of every ply, by ply index. If a move repeats a command, the last readable one
/// counts.
#[inline(never)]
pub fn read_all(game: &ParsedGame, replay: &Replay, warnings: &mut Warnings) -> Vec<Commands> {
    let mut all = vec![Commands::default(); replay.plies.len()];
    let mut unitless = Vec::new();
    for (ply, commands) in all.iter_mut().enumerate() {
        // Fast path: on Lichess most plies have a single comment of a known form, so there is no
        // need to walk through their notes.
        let only = replay.only_comment(ply).map(|comment| game.bytes(comment));
        if only.and_then(|comment| lichess_comment::read(comment, commands)).is_none()
            && replay.comments(ply).next().is_some()
        {
            unitless
                .extend(read_ply(game, replay, ply, commands, warnings).map(|span| (ply, span)));
        }
    }
    warnings.extend(corrections::drop_unitless_scores(game, replay, &unitless, &mut all));
    corrections::correct_clocks(game, replay, &mut all);
    // A table may list the clocks and evaluations in columns of their own. Such a game has no
    // comments and no side lines, so the lists line up with the plies.
    for (commands, note) in all.iter_mut().skip(1).zip(&game.listed) {
        *commands = Commands { clock: note.clock, elapsed: None, eval: note.eval };
    }
    all
}

/// Reads the commands in all comments on one ply, and warns of each that can't be read. If the
/// ply's evaluation is a whole number with no depth, which shows no unit, this returns its place.
#[inline(never)]
fn read_ply(
    game: &ParsedGame,
    replay: &Replay,
    ply: usize,
    commands: &mut Commands,
    warnings: &mut Warnings,
) -> Option<Span> {
    let mut timestamp = None;
    let mut unitless = None;
    for comment in replay.comments(ply) {
        if lichess_comment::read(game.bytes(comment), commands).is_some() {
            continue;
        }
        for command in find(game.bytes(comment)) {
            let Some((name, argument)) = command.read() else { continue };
            let Range { start, end } = command.range;
            let span = Span::new(comment.start() + start, comment.start() + end);
            let stored = match name {
                Name::Clock | Name::CentiClock => {
                    name.clock(&argument).map(|time| commands.clock = Some(time))
                }
                Name::Elapsed => time::clock(&argument)
                    .or_else(|| time::seconds(&argument))
                    .map(|time| commands.elapsed = Some(time)),
                Name::Timestamp => tenths(&argument).map(|time| timestamp = Some(time)),
                Name::Eval => score(&argument).map(|score| commands.eval = Some(score)),
            };
            if stored.is_none() {
                let message =
                    format!("{} can't be read, and is left out", excerpt(&game.text(span)));
                warnings.push(ChunkFault::new(span.start(), FaultKind::UnreadableCommand, message));
            } else if name == Name::Eval {
                unitless = argument.parse::<i32>().is_ok().then_some(span);
            }
        }
    }
    commands.elapsed = commands.elapsed.or(timestamp);
    unitless
}

/// Reads chess.com's `[%timestamp]`, in tenths of a second. Nine digits or more are refused,
/// because other programs write a Unix time under the same name.
fn tenths(text: &str) -> Option<i64> {
    let tenths = text.parse::<u32>().ok().filter(|&tenths| tenths < 100_000_000)?;
    Some(i64::from(tenths) * (SECOND / 10))
}

/// Reads the argument of `[%eval]`: pawns (`0.35`) or mate (`#-3`, `-#3`, `M3`), then an optional
/// `,depth`.
fn score(text: &str) -> Option<Score> {
    let (value, depth) = match text.split_once(',') {
        Some((value, depth)) => (value.trim(), Some(depth.trim().parse::<u16>().ok()?)),
        None => (text, None),
    };
    if let Some((sign, moves)) = value.split_once(['#', 'M']) {
        let moves = match sign {
            "" => moves.parse::<i16>(),
            "+" | "-" => format!("{sign}{moves}").parse(),
            _ => return None,
        };
        return moves.ok().map(|moves| Score::Mate(moves.into()));
    }
    // ChessBase writes whole centipawns and a depth; everyone else writes pawns.
    if let (Ok(centipawns), Some(_)) = (value.parse::<i32>(), depth) {
        return (centipawns.unsigned_abs() < CHESSBASE_MATE as u32)
            .then_some(Score::Centipawns(centipawns));
    }
    Score::from_pawns(time::decimal(value)?)
}

#[cfg(test)]
mod tests {
    use super::Score::*;
    use super::*;
    use crate::facts::tags::tests::with_game;

    #[test]
    fn reads_scores() {
        for (text, expected) in [
            ("0.35", Some(Centipawns(35))),
            ("-1.15,20", Some(Centipawns(-115))),
            ("35", Some(Centipawns(3500))),
            ("35,18", Some(Centipawns(35))),
            ("#-3", Some(Mate(-3))),
            ("-#3", Some(Mate(-3))),
            ("+M3,40", Some(Mate(3))),
            // ChessBase's code for a mate.
            ("-32760,18", None),
            ("-#-3", None),
            ("0.35,deep", None),
        ] {
            assert_eq!(score(text), expected, "{text}");
        }
    }

    #[test]
    fn reads_a_moves_clock_and_thinking_time() {
        for (comment, clock, elapsed) in [
            ("[%clk 0:01:00] [%emt 0:00:07]", Some(60), Some(7)),
            ("[\n%c\nlk 0:0\r\n1:00]", Some(60), None),
            ("[%clk 0:02:00] [%clk 0:01:00] [%clk soon]", Some(60), None),
            ("[%clk 0:02:00 [%clk 0:01:00]", Some(60), None),
            (" [%clk 0:02:00] [%emt 7] [%clk 1:01:01] ", Some(3661), Some(7)),
            (" [%clk 0:02:00] [%clk 0:0x:00] ", Some(120), None),
            ("[%clk\u{a0}0:01:00] [%emt\u{a0}0:00:07\u{a0}]", Some(60), Some(7)),
            ("[%clk2 0:01:00] [clk 0:01:00]", None, None),
            ("[%clkc 6000]", Some(60), None),
            ("[%clkc 0:01:00]", None, None),
            ("[%timestamp 30]", None, Some(3)),
            ("[%emt 7] [%timestamp 30]", None, Some(7)),
            ("[%timestamp 1700000000]", None, None),
        ] {
            let read = with_game(&format!("1. e4 {{{comment}}} *"), |facts| facts.commands[1]);
            let expected = [clock, elapsed].map(|time| time.map(|seconds| seconds * SECOND));
            assert_eq!([read.clock, read.elapsed], expected, "{comment}");
        }
    }

    #[test]
    fn prose_leaves_out_commands_but_not_other_brackets() {
        let words: Vec<_> = prose("good[%clk 0:01:00]move\n[sic] [%csl Ga1]").collect();
        assert_eq!(words, ["good", "move", "[sic]"]);
    }
}
