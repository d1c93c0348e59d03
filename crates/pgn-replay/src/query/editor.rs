//! Evaluates the expressions of `--set-tag`, `--comment` and `--nag` for a game.
//!
//! Their values become [`Edits`], which the PGN writer adds to the game. Text is made harmless
//! here, so that it can't end a tag or a comment.

use super::columns::{Level, Value};
use super::expression::{self, Evaluator, Expression, Mistake, Resolve};
use crate::buffer::Buffer;
use crate::error::{Error, Result};
use crate::export::Edits;
use crate::facts::GameFacts;
use crate::facts::tags::TagValues;
use crate::fault::{ChunkFault, FaultKind, Warnings, excerpt};
use crate::options::Options;
use crate::read::MAX_NAME_LEN;
use crate::read::game::{MAX_GAME_BYTES, Outcome, Tag};
use crate::replay::each_game;

/// The most text that is added to one game. It leaves room for the game's own.
const MAX_ADDED_BYTES: usize = MAX_GAME_BYTES / 2;

/// The edits that the options ask for. Evaluators have scratch space, so each thread needs its own
/// clone.
#[derive(Clone, Default)]
pub struct Editor {
    rules: Vec<EditRule>,
    /// A warning for each value that was probably meant as text.
    pub warnings: Vec<String>,
}

#[derive(Clone)]
struct EditRule {
    target: EditTarget,
    expression: Expression,
    evaluator: Evaluator,
    /// The expression as it was typed.
    text: String,
}

#[derive(Clone)]
enum EditTarget {
    Tag(String),
    Comment,
    Nag,
}

impl Editor {
    pub fn new(options: &Options, resolve: Resolve) -> Result<Self> {
        for name in &options.drop_tag {
            check_tag_name("drop_tag", name.trim())?;
        }
        let mut rules = Vec::new();
        for text in &options.set_tag {
            let expected = || Error::option("set_tag", "expected NAME=EXPR, such as Round='3'");
            let (name, _) = text.split_once('=').ok_or_else(expected)?;
            check_tag_name("set_tag", name.trim())?;
            let target = EditTarget::Tag(name.trim().into());
            rules.push(EditRule::new(target, text, name.len() + 1, resolve)?);
        }
        for text in &options.comment {
            rules.push(EditRule::new(EditTarget::Comment, text, 0, resolve)?);
        }
        for text in &options.nag {
            rules.push(EditRule::new(EditTarget::Nag, text, 0, resolve)?);
        }
        let warnings = rules.iter_mut().filter_map(EditRule::arithmetic_warning).collect();
        Ok(Self { rules, warnings })
    }

    pub fn expressions(&self) -> impl Iterator<Item = &Expression> + Clone {
        self.rules.iter().map(|rule| &rule.expression)
    }

    pub fn is_empty(&self) -> bool {
        self.rules.is_empty()
    }

    /// Works out the edits of a game. `plies` are the indexes of the moves that may get notes. A
    /// value that PGN can't hold is left out, with a warning.
    pub fn edit(&mut self, game: &GameFacts, plies: &[u32], warnings: &mut Warnings) -> Edits {
        let mut edits = Edits::default();
        let mut added_bytes = 0;
        let mut warn = |message| {
            warnings.push(ChunkFault::new(game.game.span.start(), FaultKind::BadEdit, message))
        };
        // Tags are set at ply 0, and notes at all other plies.
        for ply in std::iter::once(0).chain(plies.iter().copied()) {
            let applies = |rule: &&mut EditRule| match rule.target {
                EditTarget::Tag(_) => ply == 0,
                EditTarget::Comment | EditTarget::Nag => ply > 0,
            };
            for EditRule { target, evaluator, .. } in self.rules.iter_mut().filter(applies) {
                let row = game.at(ply as usize);
                let Some(text) = harmless_text(&evaluator.value(row)) else { continue };
                added_bytes += text.len();
                if added_bytes > MAX_ADDED_BYTES {
                    warn(format!(
                        "the edits pass the limit of {} MiB for a game, and are left out from ply {}",
                        MAX_ADDED_BYTES >> 20,
                        row.ply().number
                    ));
                    return edits;
                }
                if let Err(why) = target.add(ply, text, &mut edits) {
                    warn(format!("{why}, so it is left out"));
                }
            }
        }
        edits
    }
}

impl EditRule {
    /// Parses the expression that starts at the offset `from` of an option's value.
    fn new(target: EditTarget, text: &str, from: usize, resolve: Resolve) -> Result<Self> {
        let checked = expression::parse(&text[from..], resolve).and_then(|expression| {
            match target {
                EditTarget::Tag(_) => expression.require_game_value()?,
                EditTarget::Nag => expression.require_integer()?,
                EditTarget::Comment => {}
            }
            Ok(expression)
        });
        let typed = text[from..].trim();
        // People often leave out SQL's quotes, since the shell has had quotes already.
        let is_like_text = !matches!(target, EditTarget::Nag) && !typed.contains(['\'', '(', '|']);
        let advice = if is_like_text {
            format!("; if it is text, write '{}'", excerpt(typed))
        } else {
            String::new()
        };
        let expression = checked.map_err(|Mistake { at, message }| {
            Mistake::new(from + at, message + &advice).in_option(target.option(), text)
        })?;
        let evaluator = Evaluator::new(expression.clone());
        let mut rule = Self { target, expression, evaluator, text: typed.into() };
        if let Some(value) = rule.constant()
            && let Err(why) = rule.target.add(1, value, &mut Edits::default())
        {
            return Err(Error::option(rule.target.option(), why + &advice));
        }
        Ok(rule)
    }

    /// The expression's value, if that is the same in every game and is not null.
    fn constant(&mut self) -> Option<String> {
        if self.expression.level != Level::Tags || !self.expression.columns().is_empty() {
            return None;
        }
        let mut text = None;
        // An evaluator needs a game, even if the expression reads nothing of it.
        each_game(b"1. e4 *", Default::default(), Default::default(), |game, replay| {
            let game = GameFacts::new(TagValues::new(game), replay, 0, "");
            text = harmless_text(&self.evaluator.value(game.at(1)));
        })
        .expect("the game is legal");
        text
    }

    /// Warns of a tag's value such as `2026-03-14` or `5400+30`, which SQL works out as a number.
    fn arithmetic_warning(&mut self) -> Option<String> {
        let is_bare = self.text.bytes().all(|byte| b"0123456789+-/.".contains(&byte));
        let value = self.constant().filter(|value| is_bare && *value != self.text)?;
        let EditTarget::Tag(name) = &self.target else { return None };
        let text = &self.text;
        Some(format!(
            "--set-tag {name}: {text} is the number {value}; if it is text, write '{text}'"
        ))
    }
}

impl EditTarget {
    fn option(&self) -> &'static str {
        match self {
            Self::Tag(_) => "set_tag",
            Self::Comment => "comment",
            Self::Nag => "nag",
        }
    }

    /// Adds a value to the edits, or says why PGN can't hold it.
    fn add(&self, ply: u32, mut text: String, edits: &mut Edits) -> Result<(), String> {
        match self {
            Self::Tag(name) => {
                if name.eq_ignore_ascii_case("Result") {
                    let why =
                        || format!("the result '{}' is not 1-0, 0-1, 1/2-1/2 or *", excerpt(&text));
                    let outcome = Outcome::from_tag(text.trim()).ok_or_else(why)?;
                    edits.outcome = Some(outcome);
                    text = outcome.as_str().into();
                }
                edits.tags.retain(|(earlier, _)| !earlier.eq_ignore_ascii_case(name));
                edits.tags.push((name.clone(), text));
            }
            Self::Comment => {
                let words: Vec<_> = text.split_whitespace().collect();
                let text = words.join(" ").replace('{', "(").replace('}', ")");
                let mut of_ply = edits.comments.iter().rev().take_while(|(other, _)| *other == ply);
                if !text.is_empty() && of_ply.all(|(_, earlier)| *earlier != text) {
                    edits.comments.push((ply, text));
                }
            }
            Self::Nag => match text.parse() {
                Ok(nag @ 1..) => edits.nags.push((ply, nag)),
                _ => return Err(format!("the NAG {text} is not from 1 to 255")),
            },
        }
        Ok(())
    }
}

/// A value as text on one line, or `None` for null. A date has dots, as PGN writes it.
fn harmless_text(value: &Value) -> Option<String> {
    match value {
        Value::Absent => return None,
        Value::Date(date) => return Some(date.format("%Y.%m.%d").to_string()),
        _ => {}
    }
    let mut text = Buffer::default();
    value.write_plain(false, &mut text);
    // Readers take a byte-order mark for the start of another file.
    Some(String::from_utf8_lossy(&text).replace(|c: char| c.is_control() || c == '\u{feff}', " "))
}

fn check_tag_name(option: &str, name: &str) -> Result<()> {
    let why = if name.is_empty() || name.len() > MAX_NAME_LEN || Tag::standard_name(name) != name {
        "a tag's name has only letters from A to Z, digits and _, and does not start with _"
    } else if ["FEN", "Variant"].iter().any(|fixed| fixed.eq_ignore_ascii_case(name)) {
        "the moves depend on this tag, so it can be neither set nor dropped"
    } else {
        return Ok(());
    };
    Err(Error::option(option, format!("'{}': {why}", excerpt(name))))
}
