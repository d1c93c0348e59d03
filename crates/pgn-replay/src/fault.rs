//! Describes what is wrong with a game or an input. Unlike an error, a fault need not end the run.
//!
//! Readers and the replayer create a [`ChunkFault`], which knows only its offset in a chunk. The
//! worker turns that into a public [`Fault`], which has a file, a line and a [`Severity`].

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

/// What went wrong. Reports and manifests hold these names in snake case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum FaultKind {
    /// A move of the main line can't be played.
    IllegalMove,
    /// A move of the main line could be played by several pieces.
    AmbiguousMove,
    /// A word of the main line is neither a move nor known to be harmless.
    UnreadableToken,
    /// The move numbers or the result do not fit the moves.
    MoveOrder,
    /// A comment or a side line is never closed, or never opened.
    UnbalancedBrackets,
    /// The starting position is wrong or in doubt.
    BadSetup,
    /// The game is of a variant that is not supported, or that the run was not asked to play.
    OtherVariant,
    /// The game has too much text, too many plies, or side lines that are nested too deeply.
    OverLimit,
    /// A side line can't be played.
    BadSideLine,
    /// A command in a comment, such as `[%clk]`, can't be read.
    UnreadableCommand,
    /// A rating, a date, a time control or a result can't be read with certainty.
    UnreadableTag,
    /// The result that closes the moves differs from the `Result` tag.
    ContradictedResult,
    /// Text between games was skipped.
    NotAGame,
    /// The input breaks off.
    Truncated,
    /// The input is damaged, or in a form that we can't read.
    BadInput,
    /// The input has text, but no game.
    NoGames,
    /// The input was found in a hidden folder, and may be a copy.
    HiddenFolder,
    /// The engine failed on a position of the game.
    EngineFailed,
    /// The comments have scores and times that are read only with
    /// [`Options::match_comments`](crate::Options::match_comments). This is reported once in a run.
    MatchComments,
    /// A record of a table is malformed, or is not one game.
    BadRecord,
    /// A column that comes from comments or from an engine had no value in the whole run. This is
    /// reported at its end.
    AbsentValues,
    /// Records of a table have no moves. This is reported once, at the end of a run.
    NoMoves,
    /// A file of the tablebases is damaged, missing, unreadable or too large to verify. This is
    /// reported at the end of a run.
    BadTablebase,
    /// A review with no engine has replaced one that had an engine's lines.
    LostReview,
    /// An expression has given a NAG, a result or an amount of text that PGN can't hold.
    BadEdit,
}

impl fmt::Display for FaultKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

/// How serious a fault is, in terms of what is missing from the output.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Severity {
    /// A game could not be replayed.
    RejectedGame,
    /// An input could not be read to its end, or held no games.
    RejectedInput,
    /// The game is kept. Something in it was repaired or left out.
    Warning,
    /// A game is written without values that were asked for.
    IncompleteGame,
}

/// A fault at an offset in a chunk. The worker turns it into a [`Fault`], with its file and line.
#[derive(Clone, Debug)]
pub struct ChunkFault {
    pub at: usize,
    pub kind: FaultKind,
    pub message: String,
    /// How many faults this entry stands for. It is more than 1 only when [`Warnings`] merges them.
    pub count: u64,
}

impl ChunkFault {
    pub fn new(at: usize, kind: FaultKind, message: impl Into<String>) -> Self {
        Self { at, kind, message: message.into(), count: 1 }
    }
}

/// The warnings of one game. After the first [`Self::LISTED`], they are only counted, by kind.
#[derive(Default)]
pub struct Warnings(Vec<ChunkFault>);

impl Warnings {
    const LISTED: usize = 100;

    pub fn push(&mut self, fault: ChunkFault) {
        match self.0.iter_mut().skip(Self::LISTED).find(|first| first.kind == fault.kind) {
            Some(first) => first.count += 1,
            None => self.0.push(fault),
        }
    }

    pub fn extend(&mut self, fault: Option<ChunkFault>) {
        if let Some(fault) = fault {
            self.push(fault);
        }
    }

    pub fn into_faults(self) -> impl Iterator<Item = ChunkFault> {
        self.0.into_iter().map(|mut fault| {
            let more = fault.count - 1;
            if more > 0 {
                fault.message += &format!("; {more} more of this kind in the game are not listed");
            }
            fault
        })
    }
}

/// What is wrong with one game or one input. It is displayed on one line, safe for a terminal.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Fault {
    /// The name of the input.
    pub file: Arc<str>,
    /// The line in that input, from 1; in Parquet and Arrow, the row.
    pub line: Option<u64>,
    /// The number of the game in all the input, from 1.
    pub game: Option<u64>,
    /// How serious the fault is.
    pub severity: Severity,
    /// What went wrong.
    pub kind: FaultKind,
    /// The cause, in words. It may quote the input.
    pub message: String,
    /// How many faults this entry stands for. It is 1, except in a game with very many warnings,
    /// where the later ones of each kind are merged.
    #[serde(skip_serializing_if = "is_one")]
    pub count: u64,
    /// The text of the rejected game, if [`Options::keep_rejects`](crate::Options::keep_rejects) is
    /// set. It is present in the faults that [`Run::poll`](crate::Run::poll) gives, but the report
    /// does not keep it.
    #[serde(skip)]
    pub text: Option<String>,
}

impl Fault {
    /// A warning about a whole run, which belongs to no line and no game.
    pub(crate) fn of_run(file: impl Into<Arc<str>>, kind: FaultKind, message: String) -> Self {
        let severity = Severity::Warning;
        Self {
            file: file.into(),
            line: None,
            game: None,
            severity,
            kind,
            message,
            count: 1,
            text: None,
        }
    }
}

fn is_one(count: &u64) -> bool {
    *count == 1
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:", escape_controls(&self.file))?;
        if let Some(line) = self.line {
            write!(f, "{line}:")?;
        }
        if let Some(game) = self.game {
            write!(f, " game {game}:")?;
        }
        if self.severity == Severity::Warning {
            f.write_str(" warning:")?;
        }
        write!(f, " {}", escape_controls(&self.message))
    }
}

/// Shortens `text` to its first 100 characters, for quoting in a message.
pub fn excerpt(text: &str) -> Cow<'_, str> {
    match text.char_indices().nth(100) {
        Some((end, _)) => format!("{}…", &text[..end]).into(),
        None => text.into(),
    }
}

/// Whether a terminal would act on this character, or reorder the line for it.
pub fn is_terminal_control(character: char) -> bool {
    character.is_control() || matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

pub fn escape_controls(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        if is_terminal_control(character) {
            escaped.extend(character.escape_default());
        } else {
            escaped.push(character);
        }
    }
    escaped
}
