//! What is wrong with a game or an input, and where.

use std::{borrow::Cow, fmt, sync::Arc};

use serde::{Serialize, Serializer};

/// The kinds by which faults are counted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cause {
    Illegal,
    Ambiguous,
    Unreadable,
    Numbering,
    Unbalanced,
    Setup,
    Variant,
    Limit,
    SideLine,
    Prose,
    Truncated,
    BadInput,
    NoGames,
}

impl Cause {
    /// The name in reports, which programs may rely on.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Illegal => "illegal_move",
            Self::Ambiguous => "ambiguous_move",
            Self::Unreadable => "unreadable_token",
            Self::Numbering => "move_order",
            Self::Unbalanced => "unbalanced_brackets",
            Self::Setup => "bad_setup",
            Self::Variant => "other_variant",
            Self::Limit => "over_limit",
            Self::SideLine => "bad_side_line",
            Self::Prose => "not_a_game",
            Self::Truncated => "truncated",
            Self::BadInput => "bad_input",
            Self::NoGames => "no_games",
        }
    }
}

impl Serialize for Cause {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.as_str())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Severity {
    RejectedGame,
    /// An input could not be read to its end, or held no games.
    RejectedInput,
    Warning,
}

/// A fault as its finder knows it: by its offset in the chunk.
#[derive(Clone, Debug)]
pub struct Flaw {
    pub at: usize,
    pub cause: Cause,
    pub message: String,
}

impl Flaw {
    pub fn new(at: usize, cause: Cause, message: impl Into<String>) -> Self {
        Self { at, cause, message: message.into() }
    }
}

/// A fault as the user sees it.
#[derive(Clone, Debug, Serialize)]
pub struct Fault {
    pub file: Arc<str>,
    pub line: Option<u64>,
    pub game: Option<u64>,
    pub severity: Severity,
    pub kind: Cause,
    pub message: String,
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
