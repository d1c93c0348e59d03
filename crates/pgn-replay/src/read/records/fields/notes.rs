//! Reads the columns that list an item for each move, such as its clock or its evaluation.

use std::borrow::Cow;

use serde::Deserialize;

use super::cell;
use crate::fault::FaultKind;
use crate::read::game::{ListedNote, MICROSECONDS, Score};
use crate::read::pgn::{looks_like_move, without_number};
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

    /// The note on each move. The lists are ignored if the moves have comments or side lines of
    /// their own. A list that can't be read is left out, with a warning.
    pub fn read(
        &self,
        movetext: &str,
        cells: &[Cow<str>],
        mut warn: impl FnMut(TableFault),
    ) -> Vec<ListedNote> {
        let clocks = self.clocks.map_or("", |column| cell(cells, column));
        let analysis = self.analysis.map_or("", |column| cell(cells, column));
        if (clocks.is_empty() && analysis.is_empty()) || movetext.contains(['{', '(', ';', '%']) {
            return Vec::new();
        }
        let plies = movetext.split_whitespace().filter(|word| is_move(word)).count();
        let mut left_out = |name: &str, why: &str| {
            let message = format!("the column {name} is left out: {why}");
            warn(TableFault::new(FaultKind::UnreadableCommand, message));
        };
        let mut notes = vec![ListedNote::default(); plies + 1];
        match self.clocks(&list_as_words(clocks), plies) {
            Ok(clocks) => notes.iter_mut().zip(clocks).for_each(|(note, time)| note.clock = time),
            Err(why) => left_out("clocks", why),
        }
        match evaluations(analysis, plies) {
            Ok(scores) => notes.iter_mut().zip(scores).for_each(|(note, score)| note.eval = score),
            Err(why) => left_out("analysis", why),
        }
        notes
    }

    /// Parses a list of clocks into microseconds.
    fn clocks(&self, list: &str, plies: usize) -> Result<Vec<Option<i64>>, &'static str> {
        let per_second = match self.unit {
            ClockUnit::Lichess => 100.0,
            ClockUnit::Seconds => 1.0,
            ClockUnit::SecondsIfFloats if list.contains('.') => 1.0,
            _ if !list.contains(|character: char| character.is_ascii_digit()) => {
                return Ok(Vec::new());
            }
            _ => return Err("its unit is not known"),
        };
        let read = |item: &str| match item.parse::<f64>().map(|time| time / per_second) {
            Ok(seconds @ 0.0..MAX_SECONDS) => {
                Ok(Some((seconds * MICROSECONDS as f64).round() as i64))
            }
            _ if item == NULL_ITEM || super::tidy::is_missing(item) => Ok(None),
            _ => Err("it is not a list of times"),
        };
        fitting(list.split_ascii_whitespace().map(read).collect::<Result<_, _>>()?, plies)
    }
}

/// Whether a word of a movetext without comments stands for a ply.
pub fn is_move(word: &str) -> bool {
    looks_like_move(word.as_bytes()) || ["--", "---", "0000", "Z0"].contains(&without_number(word))
}

fn evaluations(list: &str, plies: usize) -> Result<Vec<Option<Score>>, &'static str> {
    const UNREADABLE: &str = "it is not a list of evaluations";
    if list.is_empty() {
        return Ok(Vec::new());
    }
    let items: Vec<Option<LichessAnalysis>> = serde_json::from_str(list).map_err(|_| UNREADABLE)?;
    let score = |item| match item {
        Some(LichessAnalysis { mate: Some(moves), .. }) if moves == f64::from(moves as i16) => {
            Ok(Some(Score::Mate(moves as i32)))
        }
        Some(LichessAnalysis { mate: Some(_), .. }) => Err(UNREADABLE),
        Some(LichessAnalysis { eval: Some(centipawns), .. }) => {
            Score::from_pawns(centipawns / 100.0).map(Some).ok_or(UNREADABLE)
        }
        _ => Ok(None),
    };
    fitting(items, plies)?.into_iter().map(score).collect()
}

/// Checks that a list is not too long for the game. Its length need not be exact: Lichess has one
/// extra clock if a game ended between moves, and no evaluation after mate.
fn fitting<T>(items: Vec<T>, plies: usize) -> Result<Vec<T>, &'static str> {
    if items.len() > plies + 1 {
        return Err("it has more items than the game has moves");
    }
    Ok(items)
}

/// The cell of the moves, with a printed list or a run such as `e2e4;e7e5` turned into words.
/// Anywhere else, a `;` starts a comment.
pub fn moves_as_words(cell: &str) -> Cow<'_, str> {
    let words = list_as_words(cell);
    let is_one_move = |piece: &str| !piece.contains(char::is_whitespace) && is_move(piece);
    if memchr::memchr(b';', words.as_bytes()).is_some()
        && words.split_terminator(';').map(str::trim).all(is_one_move)
    {
        return words.replace(';', " ").trim_end().to_owned().into();
    }
    words
}

/// Turns a list as pandas, NumPy or DuckDB print it, such as `['e4', 'e5']`, into words with spaces
/// between them. Any other text is returned as it is.
pub fn list_as_words(cell: &str) -> Cow<'_, str> {
    let inside = cell.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
    let Some(items) = inside else { return cell.into() };
    // A tag is in brackets too, but it has a name before its first quote.
    let before_quote = items.split_once('"').map_or("", |(before, _)| before);
    let is_tag = !before_quote.trim().is_empty() && !before_quote.contains(',');
    if is_tag || items.contains(['[', '{']) {
        return cell.into();
    }
    let words = items.split([',', '\'', '"', ' ']).filter(|item| !item.is_empty());
    words.collect::<Vec<_>>().join(" ").into()
}
