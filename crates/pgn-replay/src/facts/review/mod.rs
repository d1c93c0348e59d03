//! Tells what a review has written into a game from what people have written.
//!
//! A review leaves a [`Mark`] after each of its sentences and lines, and one tag that marks its
//! other tags. Each mark has a hash of exactly what it stands for, so whatever a person has changed
//! or copied elsewhere counts as theirs. `earlier.rs` uses the marks to take a review out again.
//! The marks are a stored format, which `docs/formats.md` describes. `line.rs` decides where a
//! review's lines end.

mod earlier;
mod line;

use std::fmt;

pub use earlier::without_review;
use fen_core::variant::{Move, Position};
use xxhash_rust::xxh3::xxh3_64;

use super::commands::CommentCommand;
use super::position;
use crate::read::game::ParsedGame;

const VERSION: &str = "1";
pub const COMMAND: &str = "review";

pub const MARK_TAG: &str = "PgnReplayReview";
pub const ANNOTATOR_TAG: &str = "Annotator";
pub const PERFORMANCE_TAGS: [&str; 4] =
    ["WhiteAccuracy", "BlackAccuracy", "WhiteACPL", "BlackACPL"];

/// The command `[%review …]`, which a review puts into a comment to recognise its own work later.
#[derive(PartialEq, Eq)]
pub enum Mark {
    /// The review wrote `words` words of this comment. It also gave the move `nag`, unless that
    /// is 0.
    Sentence { words: usize, nag: u8, hash: u32 },
    /// The review wrote the side line that ends here.
    Line { hash: u32 },
}

impl Mark {
    pub fn of_sentence(before: &Position, played: Move, nag: u8, words: &[&str]) -> Self {
        let text = format!("{} {nag} {}", place(before, &[played]), words.join(" "));
        Self::Sentence { words: words.len(), nag, hash: hash(&text) }
    }

    pub fn of_line(start: &Position, moves: &[Move]) -> Self {
        Self::Line { hash: hash(&place(start, moves)) }
    }

    /// Returns `None` for another command, and for a mark of a version that this release does not
    /// know.
    fn read(command: &CommentCommand) -> Option<Self> {
        let argument = str::from_utf8(command.argument_of(COMMAND)?).ok()?;
        let fields: Vec<_> = argument.split(',').map(str::trim).take(5).collect();
        let parse_hash = |hex: &str| u32::from_str_radix(hex, 16).ok().filter(|_| hex.len() == 6);
        match fields[..] {
            [VERSION, hex] => Some(Self::Line { hash: parse_hash(hex)? }),
            [VERSION, words, nag, hex] => Some(Self::Sentence {
                words: words.parse().ok()?,
                nag: nag.parse().ok()?,
                hash: parse_hash(hex)?,
            }),
            _ => None,
        }
    }
}

impl fmt::Display for Mark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Sentence { words, nag, hash } => {
                write!(f, "[%{COMMAND} {VERSION},{words},{nag},{hash:06x}]")
            }
            Self::Line { hash } => write!(f, "[%{COMMAND} {VERSION},{hash:06x}]"),
        }
    }
}

/// Text that names a position, and some moves from it.
fn place(start: &Position, moves: &[Move]) -> String {
    let moves: String = moves.iter().map(|next| format!(" {next}")).collect();
    format!("{:016x}{moves}", position::zobrist(start.board()))
}

fn hash(text: &str) -> u32 {
    xxh3_64(text.as_bytes()) as u32 & 0xff_ffff
}

/// The tags that a review writes together.
const TAG_GROUPS: [&[&str]; 2] = [&PERFORMANCE_TAGS, &[ANNOTATOR_TAG]];

/// The hash of a group of tags, if all of them have a value.
fn hash_of_group<T: AsRef<str>>(
    names: &[&str],
    value_of: impl Fn(&str) -> Option<T>,
) -> Option<String> {
    let line = |name: &&str| Some(format!("{name} {}\n", value_of(name)?.as_ref().trim()));
    Some(format!("{:06x}", hash(&names.iter().map(line).collect::<Option<String>>()?)))
}

/// The value of [`MARK_TAG`] for the tags that a review writes.
pub fn mark_of_tags(tags: &[(&str, String)]) -> String {
    let value_of = |name: &str| tags.iter().find(|(own, _)| *own == name).map(|(_, value)| value);
    let hashes = TAG_GROUPS.iter().filter_map(|names| hash_of_group(names, value_of));
    std::iter::once(VERSION.into()).chain(hashes).collect::<Vec<_>>().join(",")
}

/// The names of the game's tags that an earlier review wrote, and that nobody has changed since.
pub fn earlier_tags(game: &ParsedGame) -> Vec<&'static str> {
    let mark = game.tag(MARK_TAG).unwrap_or_default();
    let Some((VERSION, hashes)) = mark.split_once(',') else { return Vec::new() };
    // If a tag has been given a second time, a person has written one of its values.
    let only_value = |name: &str| game.tag(name).filter(|_| game.tags_named(name).count() == 1);
    let is_marked = |names: &&[&str]| {
        hash_of_group(names, only_value)
            .is_some_and(|hash| hashes.split(',').any(|own| own == hash))
    };
    TAG_GROUPS.into_iter().filter(is_marked).flatten().copied().chain([MARK_TAG]).collect()
}
