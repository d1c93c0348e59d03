//! Takes the sentences, NAGs and lines of an earlier review out of a game's movetext.

use std::collections::HashMap;
use std::ops::Range;

use fen_core::variant::Move;

use super::Mark;
use crate::facts::judgement::Judgement;
use crate::facts::{commands, fen_text};
use crate::read::game::{Item, ItemKind, ParsedGame, Span};
use crate::replay::Replay;

/// A review writes one sentence for a move, and a short one. These limits on what is looked for in
/// a comment keep the time linear in its length.
const MAX_MARKS: usize = 4;
const MAX_WORDS: usize = 50;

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
    /// A mark that no longer fits any text is dropped alone.
    fn take_comment(&mut self, comment: Span, ply: usize) {
        let text = self.game.bytes(comment);
        let mut cuts = Vec::new();
        let marks =
            commands::find(text).filter_map(|command| Some((Mark::read(&command)?, command.range)));
        for (count, (mark, range)) in marks.enumerate() {
            cuts.push(range);
            if count < MAX_MARKS {
                cuts.extend(self.take_sentence(&mark, text, ply));
            }
            self.line.mark = Some(mark);
        }
        if cuts.is_empty() {
            return self.keep_comment(comment, ply);
        }
        cuts.sort_by_key(|cut| cut.start);
        let mut from = 0;
        for cut in cuts.into_iter().chain(std::iter::once(text.len()..text.len())) {
            let piece =
                Span::new(comment.start() + from.min(cut.start), comment.start() + cut.start);
            if !self.game.text(piece).trim().is_empty() {
                self.keep_comment(piece, ply);
            }
            from = from.max(cut.end);
        }
    }

    /// Finds the sentence that `mark` stands for in a comment, and drops its NAG. It need not be
    /// next to the mark, since a program that hides the mark may put a person's words between the
    /// two.
    fn take_sentence(&mut self, mark: &Mark, comment: &[u8], ply: usize) -> Option<Range<usize>> {
        let &Mark::Sentence { words: count @ ..=MAX_WORDS, nag, .. } = mark else { return None };
        let before = &self.replay.plies[self.replay.plies[ply].parent as usize].position;
        let played = self.move_of(ply)?;
        // The mark of a novelty stands for its NAG alone.
        if count == 0 {
            if *mark == Mark::of_sentence(before, played, nag, &[]) {
                self.drop_nag(ply, nag);
            }
            return None;
        }
        let words = words_of(comment);
        let text_of =
            |word: &Range<usize>| str::from_utf8(&comment[word.clone()]).unwrap_or_default();
        let is_sentence = |words: &&[Range<usize>]| {
            let first = text_of(&words[0]).trim_end_matches('.');
            let texts = || words.iter().map(text_of).collect::<Vec<_>>();
            Judgement::NAMES.iter().any(|name| name.eq_ignore_ascii_case(first))
                && *mark == Mark::of_sentence(before, played, nag, &texts())
        };
        let sentence = words.windows(count).find(is_sentence)?;
        self.drop_nag(ply, nag);
        Some(sentence[0].start..sentence[count - 1].end)
    }

    fn drop_nag(&mut self, ply: usize, nag: u8) {
        if let Some(index) = self.nags.remove(&(ply, nag)).filter(|_| nag != 0) {
            self.kept[index] = None;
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
        let has_other_command = commands::find(text.as_bytes())
            .any(|command| !command.is_named("eval") && !command.is_named("fen"));
        let is_fen = || fen_text::is_fen_of(prose.as_bytes(), &self.replay.plies[ply].position);
        self.line.has_notes = has_other_command || !(prose.is_empty() || is_fen());
    }
}

/// Where each word is. A bracket ends a word too, as some programs put no space around a command,
/// and so do the bytes of a no-break space.
fn words_of(text: &[u8]) -> Vec<Range<usize>> {
    let mut start = 0;
    let words =
        text.split(|byte| byte.is_ascii_whitespace() || b"[]\xc2\xa0".contains(byte)).map(|word| {
            let range = start..start + word.len();
            start = range.end + 1;
            range
        });
    words.filter(|word| !word.is_empty()).collect()
}
