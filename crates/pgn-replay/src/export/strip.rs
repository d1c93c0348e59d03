//! Implements `--strip`, which removes parts of the input's movetext. The annotations that
//! `annotate` adds are never stripped.

use crate::facts::commands;
use crate::options::Strip;
use crate::read::game::{Item, ItemKind, ParsedGame, Span};

#[derive(Clone, Copy, Default)]
pub struct Stripped {
    pub comments: bool,
    pub variations: bool,
    pub nags: bool,
    pub commands: bool,
}

impl Stripped {
    pub fn new(strip: &[Strip]) -> Self {
        let [comments, variations, nags, commands] =
            [Strip::Comments, Strip::Variations, Strip::Nags, Strip::Commands]
                .map(|part| strip.contains(&part));
        Self { comments, variations, nags, commands }
    }

    /// Returns the text of `span` without those of its `items` that are to be stripped. This is for
    /// text that can't be written move by move, such as a broken side line.
    pub fn remove_from(self, game: &ParsedGame, span: Span, items: &[Item]) -> String {
        let mut kept = String::new();
        let mut from = span.start();
        let mut replace = |start: usize, end: usize, with: &str| {
            if start >= from {
                kept += &format!("{} {with}", game.text(Span::new(from, start)));
                from = end.min(span.end());
            }
        };
        // The items of one word, such as `Nf3!?`, all have its span.
        for word in items.chunk_by(|one, other| one.span == other.span) {
            let start = word[0].span.start();
            let end = word[0].span.end();
            match word[0].kind {
                // An item's span leaves out its delimiters.
                ItemKind::Comment if self.comments => {
                    let is_closed = game.chunk.get(end) == Some(&b'}');
                    replace(start - 1, end + usize::from(is_closed), "")
                }
                ItemKind::LineComment | ItemKind::Escape if self.comments => {
                    replace(start - 1, end, "")
                }
                ItemKind::Comment | ItemKind::LineComment if self.commands => {
                    for command in commands::find(game.bytes(word[0].span)) {
                        replace(start + command.range.start, start + command.range.end, "");
                    }
                }
                _ if self.nags && word.iter().any(|item| matches!(item.kind, ItemKind::Nag(_))) => {
                    replace(start, end, &word.iter().filter_map(without_nag).collect::<String>())
                }
                _ => {}
            }
        }
        let rest = game.text(Span::new(from, span.end()));
        if kept.is_empty() {
            return rest.into();
        }
        // An empty line would end the game for some readers.
        kept += &rest;
        let lines = kept.lines().map(str::trim_end).filter(|line| !line.is_empty());
        lines.collect::<Vec<_>>().join("\n")
    }
}

/// The text to keep for one item of a word such as `Nf3!?`, when NAGs are stripped.
fn without_nag(item: &Item) -> Option<String> {
    match item.kind {
        ItemKind::Move(san) => Some(format!("{san} ")),
        ItemKind::Result(outcome) => Some(format!("{} ", outcome.as_str())),
        _ => None,
    }
}
