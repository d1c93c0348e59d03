//! `[%clk …]` and its like, inside comments.

use std::ops::Range;

use crate::{
    fault::{Cause, Flaw, Warnings, excerpt},
    pgn::{Game, Span},
    replay::Replay,
};

pub const MICROS: i64 = 1_000_000;
/// From here on, ChessBase's centipawns are codes for mate.
const CHESSBASE_MATE: i32 = 29_000;

/// An evaluation, from White's side.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Score {
    Centipawns(i32),
    /// Moves to mate. At 0 the side to move is mated.
    Mate(i32),
}

/// What the comments on one move say. Times are in microseconds.
#[derive(Clone, Copy, Default)]
pub struct Commands {
    pub clock: Option<i64>,
    pub elapsed: Option<i64>,
    pub eval: Option<Score>,
}

pub struct Command<'a> {
    pub range: Range<usize>,
    pub name: &'a [u8],
    pub argument: &'a [u8],
}

pub fn find(comment: &[u8]) -> impl Iterator<Item = Command<'_>> {
    let mut from = 0;
    std::iter::from_fn(move || {
        loop {
            let open = from + comment[from..].iter().position(|&byte| byte == b'[')?;
            from = open
                + 1
                + comment[open + 1..].iter().position(|byte| matches!(byte, b'[' | b']'))?;
            if let [b'%', inner @ .., b']'] = &comment[open + 1..=from] {
                let (name, argument) = inner
                    .split_at(inner.iter().take_while(|byte| byte.is_ascii_alphanumeric()).count());
                return Some(Command {
                    range: open..from + 1,
                    name,
                    argument: argument.trim_ascii(),
                });
            }
        }
    })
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

/// The commands of every ply. Where one is given twice, the last that can be read counts.
pub fn read_all(game: &Game, replay: &Replay, warnings: &mut Warnings) -> Vec<Commands> {
    let mut read = |ply| {
        let mut commands = Commands::default();
        for comment in replay.comments(ply) {
            for Command { range, name, argument } in find(game.bytes(comment)) {
                let argument = str::from_utf8(argument).unwrap_or_default();
                let taken = match name {
                    b"clk" => time(argument).map(|time| commands.clock = Some(time)),
                    b"emt" => time(argument)
                        .or_else(|| seconds(argument))
                        .map(|time| commands.elapsed = Some(time)),
                    b"eval" => score(argument).map(|score| commands.eval = Some(score)),
                    _ => Some(()),
                };
                if taken.is_none() {
                    let span =
                        Span::new(comment.start() + range.start, comment.start() + range.end);
                    let message =
                        format!("{} can't be read, and is left out", excerpt(&game.text(span)));
                    warnings.push(Flaw::new(span.start(), Cause::Command, message));
                }
            }
        }
        commands
    };
    (0..replay.plies.len()).map(&mut read).collect()
}

/// `h:mm:ss.f`. Two fields are hours and minutes in some files, and minutes and seconds in others.
fn time(text: &str) -> Option<i64> {
    let (hours, rest) = text.split_once(':')?;
    let (minutes, rest) = rest.split_once(':')?;
    let whole = |field: &str| field.parse::<u16>().map(i64::from).ok();
    Some((whole(hours)? * 60 + whole(minutes)?) * 60 * MICROS + seconds(rest)?)
}

/// Whole microseconds, so that differences are exact.
pub fn seconds(text: &str) -> Option<i64> {
    let seconds = decimal(text).filter(|seconds| (0.0..1e9).contains(seconds))?;
    Some((seconds * MICROS as f64).round() as i64)
}

/// As `parse`, less `inf`, `nan` and exponents.
fn decimal(text: &str) -> Option<f64> {
    text.parse().ok().filter(|_| !text.bytes().any(|byte| byte.is_ascii_alphabetic()))
}

fn score(text: &str) -> Option<Score> {
    let (value, depth) =
        text.split_once(',').map_or((text, None), |(value, depth)| (value.trim(), Some(depth)));
    depth.map(|depth| depth.trim().parse::<u16>()).transpose().ok()?;
    if let Some(moves) = value.strip_prefix('#') {
        return moves.parse::<i16>().ok().map(|moves| Score::Mate(moves.into()));
    }
    // ChessBase writes whole centipawns and a depth; everyone else writes pawns.
    if let (Ok(centipawns), Some(_)) = (value.parse::<i32>(), depth) {
        return (centipawns.unsigned_abs() < CHESSBASE_MATE as u32)
            .then_some(Score::Centipawns(centipawns));
    }
    let pawns = decimal(value).filter(|pawns| pawns.abs() < 1e6)?;
    Some(Score::Centipawns((pawns * 100.0).round_ties_even() as i32))
}
