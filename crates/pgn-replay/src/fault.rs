//! What is wrong with a game or an input, and where.

use std::{borrow::Cow, fmt, sync::Arc};

use serde::{Deserialize, Serialize};

/// The kinds by which faults are counted. Reports and manifests hold their names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum FaultKind {
    #[serde(rename = "illegal_move")]
    Illegal,
    #[serde(rename = "ambiguous_move")]
    Ambiguous,
    #[serde(rename = "unreadable_token")]
    Unreadable,
    #[serde(rename = "move_order")]
    Numbering,
    #[serde(rename = "unbalanced_brackets")]
    Unbalanced,
    #[serde(rename = "bad_setup")]
    Setup,
    #[serde(rename = "other_variant")]
    Variant,
    #[serde(rename = "over_limit")]
    Limit,
    #[serde(rename = "bad_side_line")]
    SideLine,
    #[serde(rename = "unreadable_command")]
    Command,
    #[serde(rename = "unreadable_tag")]
    Tag,
    #[serde(rename = "contradicted_result")]
    Result,
    #[serde(rename = "not_a_game")]
    Prose,
    #[serde(rename = "truncated")]
    Truncated,
    #[serde(rename = "bad_input")]
    BadInput,
    #[serde(rename = "no_games")]
    NoGames,
    #[serde(rename = "hidden_folder")]
    HiddenFolder,
    #[serde(rename = "engine_failed")]
    Engine,
}

impl fmt::Display for FaultKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Severity {
    RejectedGame,
    /// An input could not be read to its end, or held no games.
    RejectedInput,
    Warning,
    /// A game is written without values that were asked for.
    IncompleteGame,
}

/// A fault as its finder knows it: by its offset in the chunk.
#[derive(Clone, Debug)]
pub struct ChunkFault {
    pub at: usize,
    pub cause: FaultKind,
    pub message: String,
    /// How many faults it stands for.
    pub count: u64,
}

impl ChunkFault {
    pub fn new(at: usize, cause: FaultKind, message: impl Into<String>) -> Self {
        Self { at, cause, message: message.into(), count: 1 }
    }
}

/// The warnings of one game. Past [`Self::LISTED`], one of each kind stands for all the rest.
#[derive(Default)]
pub struct Warnings(Vec<ChunkFault>);

impl Warnings {
    const LISTED: usize = 100;

    pub fn push(&mut self, fault: ChunkFault) {
        match self.0.iter_mut().skip(Self::LISTED).find(|first| first.cause == fault.cause) {
            Some(first) => first.count += 1,
            None => self.0.push(fault),
        }
    }

    pub fn extend(&mut self, fault: Option<ChunkFault>) {
        fault.into_iter().for_each(|fault| self.push(fault));
    }

    pub fn into_faults(self) -> impl Iterator<Item = ChunkFault> {
        self.0.into_iter().map(|mut fault| {
            if let more @ 1.. = fault.count - 1 {
                fault.message += &format!("; {more} more of this kind in the game are not listed");
            }
            fault
        })
    }
}

/// A fault as the user sees it.
#[derive(Clone, Debug, Serialize)]
pub struct Fault {
    pub file: Arc<str>,
    pub line: Option<u64>,
    pub game: Option<u64>,
    pub severity: Severity,
    pub kind: FaultKind,
    pub message: String,
    /// How many faults it stands for.
    #[serde(skip_serializing_if = "is_one")]
    pub count: u64,
    /// The rejected game, if rejects are kept.
    #[serde(skip)]
    pub text: Option<String>,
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

/// Enough of the user's text to recognise it by.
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
