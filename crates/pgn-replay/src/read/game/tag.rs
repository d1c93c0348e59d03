//! One tag of a game.

use std::borrow::Cow;

use super::Span;
use crate::read::text::on_one_line;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tag {
    pub whole: Span,
    pub name: Span,
    pub value: Span,
    /// Whether it is quoted as the standard says. Only then is a backslash an escape.
    pub is_strict: bool,
}

impl Tag {
    #[inline(always)]
    pub fn is_named(&self, text: &[u8], name: &[u8]) -> bool {
        // The length or the first letter rules out most names. `| 0x20` lower-cases a letter.
        self.name.len() == name.len()
            && name.first().is_some_and(|first| first | 0x20 == text[self.name.start()] | 0x20)
            && text[self.name.range()].eq_ignore_ascii_case(name)
    }

    /// The value, given its decoded text: unescaped, or joined into one line.
    pub fn clean<'a>(&self, value: Cow<'a, str>) -> Cow<'a, str> {
        if !self.is_strict && value.contains(['\n', '\r']) {
            return on_one_line(&value).into();
        }
        if !self.is_strict || !value.contains('\\') {
            return value;
        }
        let mut characters = value.chars().peekable();
        let mut unescaped = String::with_capacity(value.len());
        while let Some(character) = characters.next() {
            let escaped =
                characters.next_if(|next| character == '\\' && matches!(next, '"' | '\\'));
            unescaped.push(escaped.unwrap_or(character));
        }
        unescaped.into()
    }
}
