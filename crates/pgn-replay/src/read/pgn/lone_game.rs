//! Text that must stand for exactly one game, as a table's cell does.

use std::borrow::Cow;

use memchr::memchr2;

use super::Sections;
use super::comment::CommentEnd;
use super::lexer::{LexemeKind, Lexer, Tags};
use super::result::ends_with_result;
use super::scan::{self, Padded};
use crate::read::game::{Detail, Tag};
use crate::read::text::{Gap, skip_space};

/// Few games have more tags than this, so their list need not grow.
const USUAL_TAGS: usize = 24;

/// A game's own tags, and the rest of it.
pub struct LoneGame<'a> {
    /// The spans of these tags are in the text that was given.
    pub tags: Vec<Tag>,
    /// It has empty lines only between the paragraphs of a comment.
    pub movetext: Cow<'a, str>,
    /// Whether the text holds a second game. Where that shows as a fault of the main line anyway, this
    /// may be `false`.
    pub has_several: bool,
}

impl<'a> LoneGame<'a> {
    pub fn read(text: &'a str) -> Self {
        let (tags, mut movetext) = split_header(text);
        let bytes = text.as_bytes();
        let starts_again = |(first, rest): (&Tag, &[Tag])| {
            let count = |name: &[u8]| rest.iter().filter(|tag| tag.is_named(bytes, name)).count();
            // Two FEN tags are a fault of one game, as they are in a file.
            count(b"Event") > 1
                || (!first.is_named(bytes, b"FEN") && count(&bytes[first.name.range()]) > 0)
        };
        let mut has_several = tags.split_first().is_some_and(starts_again);
        if memchr2(b'\n', b'\r', movetext.as_bytes()).is_some() {
            movetext = without_empty_lines(&movetext).into();
        }
        // Only a tag or a side line can hide a second game. Without those, its moves follow in the
        // main line, where they are a fault.
        if memchr2(b'"', b'(', movetext.as_bytes()).is_some() {
            has_several |= has_later_game(movetext.as_bytes());
        }
        Self { tags, movetext, has_several }
    }
}

/// Removes the empty lines outside comments. Inside a comment it removes only those before a `[`,
/// because the reader takes an empty line and a tag for the start of the next game.
fn without_empty_lines(movetext: &str) -> String {
    let mut kept = String::with_capacity(movetext.len());
    let mut is_in_comment = false;
    let mut empty_lines = 0;
    for line in movetext.lines().flat_map(|line| line.split('\r')) {
        let Some(&first) = line.as_bytes().get(skip_space(line.as_bytes(), 0)) else {
            empty_lines += 1;
            continue;
        };
        if !kept.is_empty() {
            let line_feeds = if is_in_comment && first != b'[' { 1 + empty_lines } else { 1 };
            kept.extend(std::iter::repeat_n('\n', line_feeds));
        }
        kept += line;
        empty_lines = 0;
        if let Some(brace) = line.rfind(['{', '}']) {
            is_in_comment = line[brace..].starts_with('{');
        }
    }
    kept
}

/// Returns the tags and the movetext. Comments that stand before or between the tags go to the front
/// of the movetext.
fn split_header(text: &str) -> (Vec<Tag>, Cow<'_, str>) {
    let padded = Padded::new(text.as_bytes());
    let mut tags = Vec::with_capacity(if text.starts_with('[') { USUAL_TAGS } else { 0 });
    let mut comments = String::new();
    let mut end = 0;
    // The lexer is needed only from the first tag that is not well-formed.
    while let Some((tag, next_line)) = scan::tag_line(&padded, end) {
        tags.push(tag);
        end = next_line;
    }
    let mut lexer = Lexer::new(text.as_bytes(), end, Gap::LineBreak);
    while let Some(token) = lexer.next(if tags.is_empty() { Tags::Unambiguous } else { Tags::Any })
    {
        match token.kind {
            LexemeKind::Tag(tag) => {
                // A badly quoted tag is found byte by byte, and so may end inside a character.
                let spans = [tag.whole, tag.name, tag.value];
                if spans.iter().any(|span| text.get(span.range()).is_none()) {
                    break;
                }
                let before = text[end..tag.whole.start()].trim();
                if skip_space(before.as_bytes(), 0) < before.len() {
                    comments.extend([before, "\n"]);
                }
                end = tag.whole.end();
                tags.push(tag);
            }
            LexemeKind::Comment(CommentEnd::Closed)
            | LexemeKind::LineComment
            | LexemeKind::Escape => {}
            _ => break,
        }
    }
    let rest = text[end..].trim();
    if comments.is_empty() {
        return (tags, rest.into());
    }
    (tags, (comments + rest).trim_end().to_owned().into())
}

fn has_later_game(movetext: &[u8]) -> bool {
    let mut sections = Sections::default();
    sections.split(movetext, Detail::default());
    let mut games = sections.games(movetext);
    games.next().is_some_and(|first| !first.tags.is_empty()) || games.next().is_some()
}

/// Whether every reader of PGN takes this one line for the moves of one game, and ends that game with it.
pub fn is_self_contained(line: &[u8]) -> bool {
    let mut lexer = Lexer::new(line, 0, Gap::LineBreak);
    let mut depth = 0;
    let mut has_result = false;
    while let Some(token) = lexer.next(Tags::None) {
        let word = &line[token.span.range()];
        match token.kind {
            _ if has_result => return false,
            LexemeKind::Comment(CommentEnd::Closed) => {}
            LexemeKind::Open => depth += 1,
            LexemeKind::Close if depth > 0 => depth -= 1,
            LexemeKind::Word if !word.contains(&b'[') => has_result = ends_with_result(word),
            _ => return false,
        }
    }
    depth == 0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tags_are_set_apart_and_a_second_game_is_found() {
        for (text, tags, movetext, has_several) in [
            (" e4 e5 ", 0, "e4 e5", false),
            ("[Event \"a\"]\r\n[Site b]\r\n\r\n1. e4\r\n\r\ne5 *\r\n", 2, "1. e4\ne5 *", false),
            ("% made by\n[Event \"a\"] {b} [Site \"c\"] e4", 2, "% made by\n{b}\ne4", false),
            ("e4 {a\n\n[Event \"b\"]} e5", 0, "e4 {a\n[Event \"b\"]} e5", false),
            ("e4 {a\r\n\r\nb}\n\ne5", 0, "e4 {a\n\nb}\ne5", false),
            ("[Event \"a\"]\n\n[Event \"b\"]\n\ne4", 2, "e4", true),
            ("e4 * [Event \"b\"] d4", 0, "e4 * [Event \"b\"] d4", true),
            ("1. e4 (1. x 1-0\n1. d4)", 0, "1. e4 (1. x 1-0\n1. d4)", true),
        ] {
            let game = LoneGame::read(text);
            assert_eq!(
                (game.tags.len(), &*game.movetext, game.has_several),
                (tags, movetext, has_several)
            );
        }
    }

    #[test]
    fn a_line_that_could_reach_past_its_game_is_not_self_contained() {
        for line in ["", "1. e4 {[%clk 0:01:00]} (1. d4) Ke3 1-0", "e4 e5 what"] {
            assert!(is_self_contained(line.as_bytes()), "{line}");
        }
        for line in
            ["e4 {a", "e4 (d4", "e4 )", "e4 ; a", "% a", "e4 [A \"b\"]", "e4 * 1. d4", "{a {b}"]
        {
            assert!(!is_self_contained(line.as_bytes()), "{line}");
        }
    }
}
