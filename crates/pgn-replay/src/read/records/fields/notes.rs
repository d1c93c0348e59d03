//! Columns with an item for each move, which become its `[%clk]` and `[%eval]`.

use std::{borrow::Cow, fmt::Write};

use serde::Deserialize;

use super::cell;
use crate::{
    fault::FaultKind,
    read::{pgn::looks_like_move, records::TableFault},
};

/// An absent item of a list, as our own CSV has it.
pub const NULL_ITEM: &str = "-";
/// Columns of ours that a table made from the Lichess API is unlikely to have.
const DISTINCT_COLUMNS: [&str; 6] =
    ["game_key", "movetext", "sans", "move_times", "start_fen", "final_fen"];
const MICROSECONDS: u64 = 1_000_000;

/// What a table's columns show of the unit of its `clocks`.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum ClockUnit {
    #[default]
    Unknown,
    /// Centiseconds.
    Lichess,
    /// It is our own games table.
    Seconds,
    /// It is ours if the clocks are floats, which Lichess's are not.
    SecondsIfFloats,
}

impl ClockUnit {
    pub fn of_own_table(names: &[impl AsRef<str>], own_columns: &[&str]) -> Self {
        let names = || names.iter().map(AsRef::as_ref);
        if !names().all(|name| name.starts_with("tag:") || own_columns.contains(&name)) {
            return Self::Unknown;
        }
        if names().any(|name| DISTINCT_COLUMNS.contains(&name)) {
            Self::Seconds
        } else {
            Self::SecondsIfFloats
        }
    }
}

#[derive(Default)]
pub struct Notes {
    clocks: Option<usize>,
    unit: ClockUnit,
    analysis: Option<usize>,
}

/// An item of the Lichess API's `analysis`. Both are from White's side, after the move.
#[derive(Deserialize)]
struct LichessAnalysis {
    /// In centipawns. Both are floats once they have been through pandas.
    eval: Option<f64>,
    mate: Option<f64>,
}

impl Notes {
    pub fn new(keys: &[String], unit: ClockUnit) -> Self {
        let find = |wanted| keys.iter().rposition(|key| key == wanted);
        Self {
            clocks: find("clocks"),
            unit,
            analysis: find("analysis").filter(|_| unit == ClockUnit::Lichess),
        }
    }

    pub fn columns(&self) -> impl Iterator<Item = usize> {
        self.clocks.into_iter().chain(self.analysis)
    }

    /// Whether the column always becomes comments, and so is no tag.
    pub fn holds_comments(&self, column: usize) -> bool {
        Some(column) == self.analysis
            || (Some(column) == self.clocks
                && matches!(self.unit, ClockUnit::Lichess | ClockUnit::Seconds))
    }

    /// `movetext` with a comment after each move, unless it has comments or side lines of its own.
    pub fn add_to<'a>(
        &self,
        movetext: Cow<'a, str>,
        cells: &[Cow<str>],
        mut warn: impl FnMut(TableFault),
    ) -> Cow<'a, str> {
        let [clocks, analysis] = [self.clocks, self.analysis]
            .map(|column| column.map_or("", |column| cell(cells, column)));
        if (clocks.is_empty() && analysis.is_empty()) || movetext.contains(['{', '(', ';', '%']) {
            return movetext;
        }
        let is_move =
            |word: &str| looks_like_move(word.as_bytes()) || ["--", "0000", "Z0"].contains(&word);
        let words: Vec<_> = movetext.split_whitespace().map(|word| (word, is_move(word))).collect();
        let plies = words.iter().filter(|(_, is_move)| *is_move).count();
        let mut left_out = |name: &str, why: &str| {
            warn(TableFault::new(
                FaultKind::UnreadableCommand,
                format!("the column {name} is left out: {why}"),
            ));
        };
        let clocks =
            self.seconds(&list_as_words(clocks), plies).inspect_err(|why| left_out("clocks", why));
        let analysis = evaluations(analysis, plies).inspect_err(|why| left_out("analysis", why));
        let (mut clocks, mut analysis) =
            (clocks.into_iter().flatten(), analysis.into_iter().flatten());

        let mut text = String::with_capacity(8 * movetext.len());
        for (word, is_move) in words {
            if !text.is_empty() {
                text.push(' ');
            }
            text.push_str(word);
            if is_move {
                write_comment(analysis.next().flatten(), clocks.next().flatten(), &mut text);
            }
        }
        text.into()
    }

    fn seconds(&self, list: &str, plies: usize) -> Result<Vec<Option<f64>>, &'static str> {
        let per_second = match self.unit {
            ClockUnit::Lichess => 100.0,
            ClockUnit::Seconds => 1.0,
            ClockUnit::SecondsIfFloats if list.contains('.') => 1.0,
            _ if !list.contains(|character: char| character.is_ascii_digit()) => {
                return Ok(Vec::new());
            }
            _ => return Err("its unit is not known"),
        };
        let read = |item: &str| match item.parse::<f64>() {
            Ok(time) if (0.0..1e12).contains(&time) => Ok(Some(time / per_second)),
            _ if item == NULL_ITEM || super::tidy::is_missing(item) => Ok(None),
            _ => Err("it is not a list of times"),
        };
        fitting(list.split_ascii_whitespace().map(read).collect::<Result<_, _>>()?, plies)
    }
}

fn evaluations(list: &str, plies: usize) -> Result<Vec<Option<LichessAnalysis>>, &'static str> {
    if list.is_empty() {
        return Ok(Vec::new());
    }
    fitting(serde_json::from_str(list).map_err(|_| "it is not a list of evaluations")?, plies)
}

/// Lichess has one clock more if a game ended between moves, and no evaluation after mate.
fn fitting<T>(items: Vec<T>, plies: usize) -> Result<Vec<T>, &'static str> {
    if items.len() > plies + 1 {
        Err("it has more items than the game has moves")
    } else {
        Ok(items)
    }
}

fn write_comment(analysis: Option<LichessAnalysis>, seconds: Option<f64>, out: &mut String) {
    let start = out.len();
    out.push_str(" {");
    _ = match analysis {
        Some(LichessAnalysis { mate: Some(moves), .. }) => write!(out, " [%eval #{moves}]"),
        Some(LichessAnalysis { eval: Some(centipawns), .. }) => {
            write!(out, " [%eval {:.2}]", centipawns / 100.0)
        }
        _ => Ok(()),
    };
    if let Some(seconds) = seconds {
        write_clock((seconds * MICROSECONDS as f64).round() as u64, out);
    }
    if out.len() == start + 2 { out.truncate(start) } else { out.push_str(" }") }
}

/// Digit by digit, since `write!` would take a fifth of the whole job.
fn write_clock(microseconds: u64, out: &mut String) {
    let digit = |value: u64| char::from(b'0' + value as u8);
    let (seconds, mut fraction) = (microseconds / MICROSECONDS, microseconds % MICROSECONDS);
    out.push_str(" [%clk ");
    out.push_str(itoa::Buffer::new().format(seconds / 3600));
    for part in [seconds / 60 % 60, seconds % 60] {
        out.extend([':', digit(part / 10), digit(part % 10)]);
    }
    out.extend((fraction > 0).then_some('.'));
    while fraction > 0 {
        out.push(digit(10 * fraction / MICROSECONDS));
        fraction = 10 * fraction % MICROSECONDS;
    }
    out.push(']');
}

/// A list as pandas, NumPy or DuckDB print it in a cell, such as `['e4', 'e5']`, as words. Other text stays.
pub fn list_as_words(cell: &str) -> Cow<'_, str> {
    let items = cell.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
    // A tag has a name before its first quote.
    let is_tag = |items: &str| {
        items
            .split_once('"')
            .is_some_and(|(name, _)| !name.trim().is_empty() && !name.contains(','))
    };
    match items.filter(|items| !items.contains(['[', '{']) && !is_tag(items)) {
        Some(items) => items
            .split([',', '\'', '"', ' '])
            .filter(|item| !item.is_empty())
            .collect::<Vec<_>>()
            .join(" ")
            .into(),
        None => cell.into(),
    }
}
