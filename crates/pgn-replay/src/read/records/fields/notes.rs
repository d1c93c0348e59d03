//! Reads the columns that list an item for each move, such as its clock or its evaluation.

use std::borrow::Cow;

use serde::Deserialize;

use super::cell;
use super::moves_cell::{is_move, list_as_words};
use crate::fault::FaultKind;
use crate::read::game::{ListedNote, MICROSECONDS, Score};
use crate::read::records::TableFault;

/// How our own CSV writes a null item in a list.
pub const NULL_ITEM: &str = "-";
/// Columns of our own games table that a table made from the Lichess API is unlikely to have.
const DISTINCT_COLUMNS: [&str; 6] =
    ["game_key", "movetext", "sans", "move_times", "start_fen", "final_fen"];
/// The limit for a listed clock. It is the same as for a `[%clk]` command.
const MAX_SECONDS: f64 = 65_536.0 * 3600.0;

/// The unit of the column `clocks`, as far as the table's other columns reveal it.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum ClockUnit {
    #[default]
    Unknown,
    /// The table comes from the Lichess API, whose clocks are in centiseconds.
    Lichess,
    /// The table is our own games table, whose clocks are in seconds.
    Seconds,
    /// The table may have been written by this program. We assume so if the clocks are floats,
    /// because Lichess's are integers.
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

/// The columns that list clocks and evaluations.
#[derive(Default)]
pub struct Notes {
    clocks: Option<usize>,
    unit: ClockUnit,
    analysis: Option<usize>,
}

/// An item of the Lichess API's `analysis`. Both scores are from White's side, after the move.
#[derive(Deserialize)]
struct LichessAnalysis {
    /// The score in centipawns. Both fields are floats, because pandas turns them into floats.
    eval: Option<f64>,
    mate: Option<f64>,
}

impl Notes {
    pub fn new(keys: &[String], unit: ClockUnit) -> Self {
        let find = |wanted| keys.iter().rposition(|key| key == wanted);
        let analysis = find("analysis").filter(|_| unit == ClockUnit::Lichess);
        Self { clocks: find("clocks"), unit, analysis }
    }

    /// Whether the clocks may be those of our own games table.
    pub fn has_own_clocks(&self) -> bool {
        matches!(self.unit, ClockUnit::Seconds | ClockUnit::SecondsIfFloats)
    }

    pub fn columns(&self) -> impl Iterator<Item = usize> {
        self.clocks.into_iter().chain(self.analysis)
    }

    /// Whether the column is sure to hold notes, and so must not become a tag.
    pub fn holds_notes(&self, column: usize) -> bool {
        Some(column) == self.analysis
            || (Some(column) == self.clocks
                && matches!(self.unit, ClockUnit::Lichess | ClockUnit::Seconds))
    }

    /// The note on each move. A list that can't be read is left out, with a warning. So is one beside
    /// moves that have comments or side lines, but with no warning if the comments have such values.
    pub fn read(
        &self,
        movetext: &str,
        cells: &[Cow<str>],
        mut warn: impl FnMut(TableFault),
    ) -> Vec<ListedNote> {
        let clocks = self.clocks.map_or("", |column| cell(cells, column));
        let analysis = self.analysis.map_or("", |column| cell(cells, column));
        if clocks.is_empty() && analysis.is_empty() {
            return Vec::new();
        }
        if movetext.contains(['{', '(', ';', '%']) {
            for (name, list, command) in
                [("clocks", clocks, "[%clk"), ("analysis", analysis, "[%eval")]
            {
                if has_digit(list) && !movetext.contains(command) {
                    warn(left_out(name, "the moves have comments or side lines"));
                }
            }
            return Vec::new();
        }
        let plies = movetext.split_whitespace().filter(|word| is_move(word)).count();
        let mut notes = vec![ListedNote::default(); plies + 1];
        let clocks =
            values_or_warning("clocks", self.clocks(&list_as_words(clocks)), plies, &mut warn);
        let scores = values_or_warning("analysis", evaluations(analysis), plies, &mut warn);
        notes.iter_mut().zip(clocks).for_each(|(note, time)| note.clock = time);
        notes.iter_mut().zip(scores).for_each(|(note, score)| note.eval = score);
        notes
    }

    /// Parses a list of clocks into microseconds.
    fn clocks(&self, list: &str) -> ParsedList<i64> {
        let per_second = match self.unit {
            ClockUnit::Lichess => 100.0,
            ClockUnit::Seconds => 1.0,
            ClockUnit::SecondsIfFloats if list.contains('.') => 1.0,
            _ if !has_digit(list) => return Ok(Vec::new()),
            _ => return Err("its unit is not known"),
        };
        let read = |item: &str| match item.parse::<f64>() {
            Ok(time @ 0.0..1e12) => {
                let seconds = Some(time / per_second).filter(|&seconds| seconds < MAX_SECONDS);
                Ok(Some(seconds.map(|seconds| (seconds * MICROSECONDS as f64).round() as i64)))
            }
            _ if item == NULL_ITEM || super::tidy::is_missing(item) => Ok(None),
            _ => Err("it is not a list of times"),
        };
        list.split_ascii_whitespace().map(read).collect()
    }
}

/// The items of a list, or why it can't be read. An item is `None` if it is absent, and `Some(None)`
/// if it is out of range.
type ParsedList<T> = Result<Vec<Option<Option<T>>>, &'static str>;

fn evaluations(list: &str) -> ParsedList<Score> {
    if list.is_empty() {
        return Ok(Vec::new());
    }
    let items: Vec<Option<LichessAnalysis>> =
        serde_json::from_str(list).map_err(|_| "it is not a list of evaluations")?;
    let score = |item: LichessAnalysis| match item.mate {
        Some(moves) => {
            Some((moves == f64::from(moves as i16)).then_some(Score::Mate(moves as i32)))
        }
        None => item.eval.map(|centipawns| Score::from_pawns(centipawns / 100.0)),
    };
    Ok(items.into_iter().map(|item| item.and_then(score)).collect())
}

/// The values of a list, with a warning for whatever is left out. Its length need not be exact:
/// Lichess has one extra clock if a game ended between moves, and no evaluation after mate.
fn values_or_warning<T>(
    name: &str,
    items: ParsedList<T>,
    plies: usize,
    warn: &mut impl FnMut(TableFault),
) -> Vec<Option<T>> {
    let why = match items {
        Ok(items) if items.len() <= plies + 1 => {
            if items.iter().any(|item| matches!(item, Some(None))) {
                let message =
                    format!("an item of the column {name} is out of range, and is left out");
                warn(TableFault::new(FaultKind::UnreadableCommand, message));
            }
            return items.into_iter().map(Option::flatten).collect();
        }
        Ok(_) => "it has more items than the game has moves",
        Err(why) => why,
    };
    warn(left_out(name, why));
    Vec::new()
}

fn left_out(column: &str, why: &str) -> TableFault {
    TableFault::new(FaultKind::UnreadableCommand, format!("the column {column} is left out: {why}"))
}

fn has_digit(list: &str) -> bool {
    list.contains(|character: char| character.is_ascii_digit())
}
