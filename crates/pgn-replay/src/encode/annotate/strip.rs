//! What `--strip` leaves out of a game. What `annotate` adds is never stripped.

use crate::{
    facts::commands,
    options::Strip,
    pgn::{GameText, Item, ItemKind, Span},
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
    pub fn remove_from(self, game: &GameText, span: Span, items: &[Item]) -> String {
        let (mut kept, mut from) = (Vec::new(), span.start());
        let mut cut = |start: usize, end: usize| {
            if start < end {
                kept.push(game.text(Span::new(from, start.max(from))));
                from = end.clamp(from, span.end());
            }
        };
        for &Item { kind, span: item } in items {
            let (start, end) = (item.start(), item.end());
            match kind {
                // An item's span leaves out its delimiters.
                ItemKind::Comment if self.comments => {
                    cut(start - 1, end + usize::from(game.chunk.get(end) == Some(&b'}')))
                }
                ItemKind::LineComment | ItemKind::Escape if self.comments => cut(start - 1, end),
                ItemKind::Comment | ItemKind::LineComment if self.commands => {
                    let ranges = commands::find(game.bytes(item)).map(|command| command.range);
                    ranges.for_each(|range| cut(start + range.start, start + range.end));
                }
                ItemKind::Nag(_) if self.nags => cut(end - nag_len(game.bytes(item)), end),
                _ => {}
            }
        }
        let rest = game.text(Span::new(from, span.end()));
        if kept.is_empty() {
            return rest.into();
        }
        // An empty line would end the game for some readers.
        let text = kept.join(" ") + " " + &rest;
        text.lines()
            .map(str::trim_end)
            .filter(|line| !line.is_empty())
            .collect::<Vec<_>>()
            .join("\n")
    }
}

/// A NAG's span may be the whole word, as in `Nf3!?` or `Nf3$14`.
fn nag_len(word: &[u8]) -> usize {
    let is_of_move = |byte: &u8| byte.is_ascii_alphanumeric();
    match word.iter().position(|byte| b"$!?".contains(byte)) {
        Some(at) if word[at] == b'$' || !word[at..].iter().any(is_of_move) => word.len() - at,
        _ if word.iter().any(is_of_move) => 0,
        _ => word.len(),
    }
}
