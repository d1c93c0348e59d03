//! Takes the sentences, NAGs and lines of an earlier review out of a game's movetext.

use std::collections::HashMap;

use fen_core::variant::Move;

use super::Mark;
use crate::facts::{commands, fen_text};
use crate::read::game::{Item, ItemKind, ParsedGame, Span};
use crate::replay::Replay;

/// The game's items without those that a review wrote, or `None` if the game has no mark.
pub fn without_review(game: &ParsedGame, replay: &Replay) -> Option<Vec<Item>> {
    memchr::memmem::find(game.bytes(game.span), b"%review")?;
    let mut sieve = Sieve {
        game,
        replay,
        kept: Vec::new(),
        nags: HashMap::new(),
        line: OpenLine::default(),
        outer: Vec::new(),
    };
    for (index, &item) in replay.movetext.items.iter().enumerate() {
        sieve.take(index, item);
    }
    Some(sieve.kept.into_iter().flatten().collect())
}

struct Sieve<'a> {
    game: &'a ParsedGame<'a>,
    replay: &'a Replay,
    /// The items so far. A NAG becomes `None` when a later mark claims it.
    kept: Vec<Option<Item>>,
    /// Where each NAG is in `kept`, by its ply and its number.
    nags: HashMap<(usize, u8), usize>,
    line: OpenLine,
    outer: Vec<OpenLine>,
}

#[derive(Default)]
struct OpenLine {
    /// Where its `(` is in [`Sieve::kept`].
    start: usize,
    plies: Vec<usize>,
    mark: Option<Mark>,
    /// Whether it holds anything that no review writes into a line. A person has then worked on it.
    has_notes: bool,
    /// A line with a fault is written as it was, so nothing can be taken out of it.
    is_broken: bool,
}

impl Sieve<'_> {
    fn take(&mut self, index: usize, item: Item) {
        let owner = self.line.plies.last().copied().filter(|_| !self.line.is_broken);
        match (item.kind, owner) {
            (ItemKind::Comment, Some(ply)) => return self.take_comment(item.span, ply),
            (ItemKind::Close, _) => return self.close_line(item),
            (ItemKind::Open, _) => {
                let is_broken = self.line.is_broken || self.replay.links.is_broken(index);
                let inner = OpenLine { start: self.kept.len(), is_broken, ..OpenLine::default() };
                self.outer.push(std::mem::replace(&mut self.line, inner));
            }
            (ItemKind::Move(_), _) => self.line.plies.extend(self.replay.links.ply_of(index)),
            (ItemKind::Number { .. }, _) => {}
            (ItemKind::Nag(nag), Some(ply)) => {
                self.nags.insert((ply, nag), self.kept.len());
                self.line.has_notes = true;
            }
            _ => self.line.has_notes = true,
        }
        self.kept.push(Some(item));
    }

    fn close_line(&mut self, close: Item) {
        let outer = self.outer.pop().unwrap_or_default();
        let line = std::mem::replace(&mut self.line, outer);
        if self.is_by_review(&line) {
            self.kept.truncate(line.start);
        } else {
            self.kept.push(Some(close));
            self.line.has_notes = true;
        }
    }

    fn is_by_review(&self, line: &OpenLine) -> bool {
        let (Some(mark), Some(&first)) = (&line.mark, line.plies.first()) else { return false };
        let plies = &self.replay.plies;
        let moves: Vec<_> = line.plies.iter().filter_map(|&ply| self.move_of(ply)).collect();
        let start = &plies[plies[first].parent as usize].position;
        !line.has_notes && !line.is_broken && *mark == Mark::of_line(start, &moves)
    }

    fn move_of(&self, ply: usize) -> Option<Move> {
        Some(self.replay.plies[ply].played?.coordinates)
    }

    /// Other programs join the comments of a move, so one comment may hold a sentence of the review
    /// among a person's words. What is before it and what is after it become comments of their own.
    /// A mark that no longer fits its text is dropped alone.
    fn take_comment(&mut self, comment: Span, ply: usize) {
        let mut kept_from = comment.start();
        let mut prose_from = comment.start();
        for command in commands::find(self.game.bytes(comment)) {
            let prose = Span::new(prose_from, comment.start() + command.range.start);
            prose_from = comment.start() + command.range.end;
            let Some(mark) = Mark::read(&command) else { continue };
            let cut = self.take_sentence(&mark, prose, ply).unwrap_or(prose.end());
            self.keep_piece(Span::new(kept_from, cut), ply);
            kept_from = prose_from;
            self.line.mark = Some(mark);
        }
        if kept_from == comment.start() {
            self.keep_comment(comment, ply);
        } else {
            self.keep_piece(Span::new(kept_from, comment.end()), ply);
        }
    }

    /// If `prose` ends with the sentence that `mark` stands for, this drops the sentence's NAG, and
    /// returns the offset at which the sentence starts.
    fn take_sentence(&mut self, mark: &Mark, prose: Span, ply: usize) -> Option<usize> {
        let &Mark::Sentence { words: count, nag, .. } = mark else { return None };
        let mut rest = self.game.bytes(prose);
        let mut words = Vec::new();
        for _ in 0..count {
            let text = rest.trim_ascii_end();
            let word =
                text.rsplit(u8::is_ascii_whitespace).next().filter(|word| !word.is_empty())?;
            words.push(str::from_utf8(word).ok()?);
            rest = &text[..text.len() - word.len()];
        }
        words.reverse();
        let before = &self.replay.plies[self.replay.plies[ply].parent as usize].position;
        if *mark != Mark::of_sentence(before, self.move_of(ply)?, nag, &words) {
            return None;
        }
        if let Some(index) = self.nags.remove(&(ply, nag)).filter(|_| nag != 0) {
            self.kept[index] = None;
        }
        Some(prose.start() + rest.len())
    }

    fn keep_piece(&mut self, piece: Span, ply: usize) {
        if !self.game.bytes(piece).trim_ascii().is_empty() {
            self.keep_comment(piece, ply);
        }
    }

    fn keep_comment(&mut self, span: Span, ply: usize) {
        self.kept.push(Some(Item { kind: ItemKind::Comment, span }));
        if self.line.has_notes {
            return;
        }
        // `annotate` may have given the moves of a review's line their FENs and evaluations.
        let text = self.game.text(span);
        let prose = commands::prose(&text).collect::<Vec<_>>().join(" ");
        let is_ours = commands::find(text.as_bytes())
            .all(|command| command.is_named("eval") || command.is_named("fen"))
            && (prose.is_empty()
                || fen_text::is_fen_of(prose.as_bytes(), &self.replay.plies[ply].position));
        self.line.has_notes = !is_ours;
    }
}
