//! Writes the main line and its side lines, in their original order as far as PGN's grammar allows.
//!
//! Other readers need a side line to follow a move and to start with one, a NAG to follow a move,
//! and the result to come last. Anything that breaks these rules is moved, or becomes a comment.

use std::ops::Range;

use super::movetext::Writer;
use super::strip::Stripped;
use crate::facts::{GameFacts, PlyFacts};
use crate::read::game::{Item, ItemKind, Outcome, Span};
use crate::read::text::Gap;

pub fn write<'a>(facts: &'a GameFacts<'a>, writer: Writer<'a>) {
    let items = &facts.replay.movetext.items[..];
    let result = items.iter().rposition(|item| !is_note(item.kind));
    let result = result.filter(|&index| matches!(items[index].kind, ItemKind::Result(_)));
    let mut walk = Walk {
        facts,
        items,
        writer,
        result,
        main: None,
        open: Vec::new(),
        deferred: Vec::new(),
        is_cut: false,
    };
    walk.write_items(0..items.len());
    if result.is_none() {
        let outcome = facts.replay.movetext.outcome.or(facts.outcome());
        walk.writer.write_better_lines(walk.main);
        walk.writer.write_result(outcome.unwrap_or(Outcome::Unknown));
    }
    walk.writer.tokens.wrapper.end_line();
}

/// Writes the main line of a rejected game as far as it was replayed, with its notes. Side lines
/// are left out, because the fault may have cut them short.
pub fn write_up_to_fault<'a>(facts: &'a GameFacts<'a>, mut writer: Writer<'a>) {
    writer.write_escape(" The game is cut short: it has a fault after these moves.");
    let wanted = writer.wanted;
    for ply in facts.main_line_positions().take_while(|ply| !wanted.is_past_cut(ply.ply().number)) {
        writer.write_ply(ply, &[]);
        for note in facts.replay.notes(ply.index()) {
            if !matches!(note.kind, ItemKind::Nag(_)) {
                writer.write_comment(note.kind, note.span, None);
            }
        }
    }
    writer.write_result(facts.outcome().unwrap_or(Outcome::Unknown));
    writer.tokens.wrapper.end_line();
}

fn is_note(kind: ItemKind) -> bool {
    matches!(kind, ItemKind::Nag(_) | ItemKind::Comment | ItemKind::LineComment | ItemKind::Escape)
}

struct Walk<'a> {
    facts: &'a GameFacts<'a>,
    items: &'a [Item],
    writer: Writer<'a>,
    /// The item index of the result that ends the game, if only notes follow it.
    result: Option<usize>,
    /// The latest move of the main line.
    main: Option<PlyFacts<'a>>,
    /// The side lines that are open, the innermost last.
    open: Vec<SideLine<'a>>,
    /// The item ranges of side lines before the game's first move. They are written after it.
    deferred: Vec<Range<usize>>,
    /// Whether `--cut` has ended the main line.
    is_cut: bool,
}

/// A side line that is open. Its `(` is written only when its first move comes.
#[derive(Default)]
struct SideLine<'a> {
    /// The offset of its `(` in the chunk.
    start: usize,
    latest: Option<PlyFacts<'a>>,
    /// The items before its first move, except for nested side lines.
    leading: Vec<Item>,
    has_inner_line: bool,
}

impl<'a> Walk<'a> {
    fn stripped(&self) -> Stripped {
        self.writer.wanted.stripped
    }

    fn write_items(&mut self, mut indexes: Range<usize>) {
        while let Some(index) = indexes.next() {
            let item = self.items[index];
            let is_main = self.open.is_empty();
            let is_past_cut = self.is_past_cut(index);
            let line_without_move = self.open.last_mut().filter(|line| line.latest.is_none());
            match (item.kind, line_without_move) {
                (ItemKind::Move(_), _) if is_past_cut => {
                    self.is_cut |= is_main;
                    indexes.start = self.end_of_line(index);
                }
                (ItemKind::Move(_), _) => self.write_move(index),
                // A comment after the result belongs to the last move, which is gone.
                (ItemKind::Comment | ItemKind::LineComment | ItemKind::Nag(_), _)
                    if self.is_cut => {}
                (ItemKind::Open, _) if self.writer.wanted.stripped.variations => {
                    indexes.start = self.matching_close(index) + 1
                }
                (ItemKind::Open, _) => indexes.start = self.open_line(index),
                (ItemKind::Close, _) => self.close_line(item),
                (ItemKind::Number { .. } | ItemKind::Unreadable, _) => {}
                (ItemKind::Escape, _) if self.result.is_some_and(|result| index > result) => {
                    self.write_closing_escape(item.span)
                }
                (_, Some(line)) => line.leading.push(item),
                (ItemKind::Result(outcome), _) if self.result == Some(index) => {
                    self.write_closing_result(outcome, item.span)
                }
                // An earlier copy of the closing result is dropped.
                (ItemKind::Result(outcome), _)
                    if is_main && self.facts.replay.movetext.outcome == Some(outcome) => {}
                _ => self.write_note(item, self.open.last().map_or(self.main, |line| line.latest)),
            }
        }
    }

    fn write_note(&mut self, Item { kind, span }: Item, owner: Option<PlyFacts<'a>>) {
        match kind {
            ItemKind::Comment | ItemKind::LineComment => {
                self.writer.write_comment(kind, span, owner)
            }
            ItemKind::Escape => self.writer.write_escape(&self.facts.game.text(span)),
            // `write_ply` has already written this NAG with its move.
            ItemKind::Nag(_) if owner.is_some() || self.stripped().nags => {}
            ItemKind::Nag(nag) => self.writer.write_as_comment(&format!("${nag}")),
            // This may be a result such as `1/2-0`, which `*` would not show.
            ItemKind::Result(Outcome::Unknown) if !self.facts.game.bytes(span).contains(&b'*') => {
                self.writer.write_as_comment(&self.facts.game.text(span))
            }
            ItemKind::Result(outcome) => self.writer.write_as_comment(outcome.as_str()),
            _ => {}
        }
    }

    /// A result such as `1/2-0` must be written as `*`. A `%` line keeps it, unless the `Result` tag
    /// has it.
    fn write_closing_result(&mut self, outcome: Outcome, span: Span) {
        let game = self.facts.game;
        let word = game.text(span);
        if outcome == Outcome::Unknown
            && !word.contains('*')
            && game.tag("Result").is_none_or(|tag| tag != word)
        {
            // The next review will copy this `%` line before it comes to its own lines. Both
            // reviews must give the same order.
            if !self.writer.wanted.review {
                self.writer.write_better_lines(self.main);
            }
            self.writer.write_escape(&format!(" The moves ended in: {word}"));
        }
        self.writer.write_better_lines(self.main);
        self.writer.write_result(outcome);
    }

    /// Writes a `%` line that follows the result, and keeps any empty line before it. Prose between
    /// games is written in that form, and annotating twice must give the same bytes.
    fn write_closing_escape(&mut self, span: Span) {
        let percent_sign = span.start() - 1;
        if !self.stripped().comments
            && Gap::before(self.facts.game.chunk, percent_sign) == Gap::EmptyLine
        {
            self.writer.tokens.wrapper.empty_line();
        }
        self.writer.write_escape(&self.facts.game.text(span));
    }

    fn write_move(&mut self, index: usize) {
        let Some(ply) = self.facts.replay.links.ply_of(index).map(|at| self.facts.at(at)) else {
            return;
        };
        let Some(line) = self.open.last_mut() else {
            self.writer.write_better_lines(self.main);
            self.writer.write_ply(ply, &[]);
            self.main = Some(ply);
            for line in std::mem::take(&mut self.deferred) {
                self.write_items(line);
            }
            return;
        };
        self.writer.write_better_lines(line.latest);
        let leading = std::mem::take(&mut line.leading);
        if line.latest.replace(ply).is_none() {
            self.writer.tokens.write_bracket(b"(");
            for &item in leading.iter().filter(|item| !matches!(item.kind, ItemKind::Nag(_))) {
                self.write_note(item, None);
            }
        }
        self.writer.write_ply(ply, &leading);
    }

    /// Handles the `(` at `index`, and returns the index of the next item to write.
    fn open_line(&mut self, index: usize) -> usize {
        if let Some(outer) = self.open.last_mut() {
            outer.has_inner_line = true;
        }
        let start = self.items[index].span.start();
        if self.main.is_some() && !self.facts.replay.links.is_broken(index) {
            self.open.push(SideLine { start, ..SideLine::default() });
            return index + 1;
        }
        let line = index..self.matching_close(index) + 1;
        let span = Span::new(start, self.items[line.end - 1].span.end());
        let items = &self.items[line.clone()];
        let text = self.stripped().remove_from(self.facts.game, span, items);
        let has_moves = items.iter().any(|item| matches!(item.kind, ItemKind::Move(_)));
        if !has_moves || self.facts.replay.last == 0 {
            self.writer.write_as_comment(&text);
        } else if self.main.is_none() {
            self.deferred.push(line.clone());
        } else {
            self.writer.write_verbatim(&text);
        }
        line.end
    }

    fn close_line(&mut self, close: Item) {
        let Some(line) = self.open.pop() else { return };
        let stripped = self.stripped();
        let mut as_comment = |span, items: &[Item]| {
            let text = stripped.remove_from(self.facts.game, span, items);
            let is_emptied =
                text != self.facts.game.text(span) && text.trim_matches(['(', ')', ' ']).is_empty();
            if !is_emptied {
                self.writer.write_as_comment(&text);
            }
        };
        if line.latest.is_some() {
            self.writer.write_better_lines(line.latest);
            self.writer.tokens.write_bracket(b")");
        } else if line.has_inner_line {
            for &item in &line.leading {
                as_comment(item.span, &[item]);
            }
        } else {
            // Brackets with no move, such as the draw offer `(=)`, become a comment.
            as_comment(Span::new(line.start, close.span.end()), &line.leading);
        }
    }

    /// Whether the move with this item index comes too late for `--cut`.
    fn is_past_cut(&self, index: usize) -> bool {
        let replay = self.facts.replay;
        let is_past = |ply: usize| self.writer.wanted.is_past_cut(replay.plies[ply].number);
        self.writer.wanted.cut.is_some() && replay.links.ply_of(index).is_some_and(is_past)
    }

    /// The index of the `)` or the result that ends the line in which the item `index` stands.
    fn end_of_line(&self, index: usize) -> usize {
        let close = self.facts.replay.movetext.next_close(index);
        close.or(self.result).unwrap_or(self.items.len())
    }

    /// The index of the `)` that matches the `(` at index `open`.
    fn matching_close(&self, open: usize) -> usize {
        self.facts.replay.movetext.next_close(open + 1).unwrap_or(open)
    }
}

#[cfg(test)]
mod tests {
    use crate::buffer::Buffer;
    use crate::export::write_unchanged;
    use crate::facts::tags::tests::with_game;

    #[test]
    fn moves_or_comments_out_what_the_grammar_does_not_allow() {
        for (pgn, expected) in [
            ("1. e4 e5", "1. e4 e5 *"),
            ("1. e4 (=) e5 *", "1. e4 { (=) } 1... e5 *"),
            ("1. e4 (1. d4 1-0) *", "1. e4 ( 1. d4 { 1-0 } ) *"),
            ("$1 1. e4 *", "{ $1 } 1. e4 *"),
            ("(1. d4) 1. e4 e5 *", "1. e4 ( 1. d4 ) 1... e5 *"),
            ("1. e4 ($2 1. d4) *", "1. e4 ( 1. d4 $2 ) *"),
            ("1. e4 ((1. c4) 1. d4) *", "1. e4 ( 1. c4 ) ( 1. d4 ) *"),
            ("1. e4 ; best\ne5 *", "1. e4 { best } 1... e5 *"),
        ] {
            let (header, mut out) = ("[Event \"?\"]\n\n", Buffer::default());
            with_game(&format!("{header}{pgn}\n"), |facts| write_unchanged(facts, &mut out));
            assert_eq!(String::from_utf8_lossy(&out), format!("{header}{expected}\n\n"));
        }
    }
}
