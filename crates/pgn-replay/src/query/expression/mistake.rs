//! An error in an expression or a template, and how it is shown to the user.

use super::MAX_DEPTH;
use crate::error::Error;
use crate::fault::escape_controls;

/// How many characters of context are shown on each side of the mistake.
const SHOWN: usize = 40;

#[derive(Debug)]
pub struct Mistake {
    /// Where the mistake is, as a byte offset in the text.
    pub at: usize,
    pub message: String,
}

impl Mistake {
    pub fn new(at: usize, message: impl Into<String>) -> Self {
        Self { at, message: message.into() }
    }

    pub fn too_deep(at: usize) -> Self {
        Self::new(at, format!("it is nested deeper than the limit of {MAX_DEPTH}"))
    }

    pub fn too_large(at: usize) -> Self {
        let why = "it is too large, with its computed columns and regular expressions written out";
        Self::new(at, why)
    }

    /// Converts the mistake to an [`Error`] with an excerpt and a caret that points at it. `text`
    /// is the value of `option` in which the mistake was found.
    pub fn in_option(self, option: &str, text: &str) -> Error {
        let (before, after) = text.split_at(self.at);
        let start = before.char_indices().nth_back(SHOWN - 1).map_or(0, |(at, _)| at);
        let end = after.char_indices().nth(SHOWN).map_or(after.len(), |(at, _)| at);
        let dots = |is_cut| if is_cut { "…" } else { "" };
        let on_one_line = |text: &str| escape_controls(&text.replace(['\n', '\r', '\t'], " "));
        let left = format!("{}{}", dots(start > 0), on_one_line(&before[start..]));
        let right = format!("{}{}", on_one_line(&after[..end]), dots(end < after.len()));
        Error::InvalidExpression {
            option: option.into(),
            offset: self.at,
            message: escape_controls(&self.message),
            excerpt: format!("  {left}{right}\n  {}^", " ".repeat(left.chars().count())),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_caret_is_under_the_place_in_any_text() {
        let text = format!("{}é\n\x1b?{}", "a".repeat(50), "b".repeat(50));
        let error =
            Mistake::new(text.find('?').unwrap(), "no").in_option("where", &text).to_string();
        let lines: Vec<Vec<char>> = error.lines().map(|line| line.chars().collect()).collect();
        assert_eq!((lines.len(), lines[1][lines[2].len() - 1]), (3, '?'));
        assert!(!error.contains('\x1b') && lines[1].len() < 100, "{error}");
    }
}
