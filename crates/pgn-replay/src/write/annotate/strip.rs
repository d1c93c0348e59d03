//! What `--strip` leaves out of a game. What `annotate` adds is never stripped.

use std::borrow::Cow;

use crate::{
    facts::commands,
    options::Strip,
    read::game::{Item, ItemKind, ParsedGame, Span},
};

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

    /// The text of `span`, less what is stripped of its `items`. This is for a side line that can't be
    /// written move by move.
    pub fn remove_from(self, game: &ParsedGame, span: Span, items: &[Item]) -> String {
        let (mut kept, mut from) = (Vec::new(), span.start());
        let mut replace = |start: usize, end: usize, with: String| {
            if start >= from {
                kept.push(game.text(Span::new(from, start)) + " " + Cow::from(with));
                from = end.min(span.end());
            }
        };
        // The items of one word, such as `Nf3!?`, all have its span.
        for word in items.chunk_by(|one, other| one.span == other.span) {
            let (start, end) = (word[0].span.start(), word[0].span.end());
            match word[0].kind {
                // An item's span leaves out its delimiters.
                ItemKind::Comment if self.comments => replace(
                    start - 1,
                    end + usize::from(game.chunk.get(end) == Some(&b'}')),
                    String::new(),
                ),
                ItemKind::LineComment | ItemKind::Escape if self.comments => {
                    replace(start - 1, end, String::new())
                }
                ItemKind::Comment | ItemKind::LineComment if self.commands => {
                    let ranges =
                        commands::find(game.bytes(word[0].span)).map(|command| command.range);
                    ranges.for_each(|range| {
                        replace(start + range.start, start + range.end, String::new())
                    });
                }
                _ if self.nags && word.iter().any(|item| matches!(item.kind, ItemKind::Nag(_))) => {
                    replace(start, end, word.iter().filter_map(without_nag).collect())
                }
                _ => {}
            }
        }
        let rest = game.text(Span::new(from, span.end()));
        if kept.is_empty() {
            return rest.into();
        }
        // An empty line would end the game for some readers.
        let text = kept.concat() + &rest;
        text.lines()
            .map(str::trim_end)
            .filter(|line| !line.is_empty())
            .collect::<Vec<_>>()
            .join("\n")
    }
}

/// What stays of an item in a word that has a NAG.
fn without_nag(item: &Item) -> Option<String> {
    match item.kind {
        ItemKind::Move(san) => Some(format!("{san} ")),
        ItemKind::Result(outcome) => Some(format!("{} ", outcome.as_str())),
        _ => None,
    }
}
