//! Scanning movetext, and copying out its moves and notes.

use super::{bytes::load, token};
use crate::pgn::{
    Detail, Item, ItemKind, MAX_DEPTH, MAX_PLIES, Outcome, Span, prose,
    text::{Gap, back_over_space, skip_space},
};

/// What the scan found in one game.
#[derive(Clone, Copy, Default)]
pub struct Scanned {
    /// Its move words in [`MoveWords::words`], each followed by one byte of white space.
    pub words: Span,
    /// How many there are.
    pub moves: u32,
    /// Its range in [`MoveWords::items`].
    pub items: Span,
    /// Whether its words and items include side lines.
    pub has_side_lines: bool,
    pub has_numbers: bool,
    pub outcome: Option<Outcome>,
    /// The end of its last token. With no result, the game itself may go on.
    pub end: usize,
}

/// The moves and notes that the scan has copied out of a chunk's well-formed games.
#[derive(Default)]
pub struct MoveWords {
    /// PGN with nothing but moves, and an empty line after each game. Longer than `len`, so that
    /// words are copied eight bytes at a time.
    words: Vec<u8>,
    len: usize,
    /// The games' items, where they are wanted. Each move is a null move, which the fast reader
    /// replaces with the parsed one.
    pub items: Vec<Item>,
    detail: Detail,
}

impl MoveWords {
    pub fn reset(&mut self, detail: Detail) {
        self.items.clear();
        (self.len, self.detail) = (0, detail);
    }

    pub fn words(&self) -> &[u8] {
        &self.words[..self.len]
    }

    /// Scans from `at` through the result, or else up to the first token that can't be the game's next.
    pub fn scan_movetext(&mut self, text: &[u8], at: usize) -> Option<Scanned> {
        // The words fit in the text's length: each added space replaces a byte that is dropped.
        self.words.resize(self.words.len().max(self.len + text.len() - at + 16), 0);
        let first_item = self.items.len();
        let mut scanned = match self.detail.notes {
            true => self.scan::<true>(text, at),
            false => self.scan::<false>(text, at),
        };
        // Side lines are played from items, which most games do without.
        if !self.detail.notes && scanned.is_some_and(|scanned| scanned.has_side_lines) {
            scanned = self.scan::<true>(text, at);
        }
        match scanned {
            None => self.items.truncate(first_item),
            Some(Scanned { moves: 0, .. }) => {}
            Some(Scanned { words, .. }) => {
                self.words[words.end() - 1..][..2].copy_from_slice(b"\n\n");
                self.len = words.end() + 1;
            }
        }
        scanned
    }

    fn scan<const ITEMS: bool>(&mut self, text: &[u8], mut at: usize) -> Option<Scanned> {
        let (first_item, with_side_lines) = (self.items.len(), self.detail.side_lines);
        let (words, items) = (&mut self.words[..], &mut self.items);
        let mut out = Output::<ITEMS> { text, words, len: self.len, moves: 0, items };
        let (mut found, mut plies) = (Scanned::default(), 0);
        found.end = loop {
            let word = u64::from_le_bytes(load(text, at));
            let first = word as u8;
            if first.is_ascii_alphabetic() {
                at = out.add_move(at, at + token::move_len(text, at))?;
                plies += 1;
            } else if first == b'{' {
                let close = token::comment_close(text, at)?;
                at = out.add(ItemKind::Comment, at + 1, close) + 1;
            } else if let Some(len) = token::expected_number_len(word, plies) {
                (at, found.has_numbers) = (at + len, true);
            } else if let b' ' | b'\n' | b'\r' | b'\t' = first {
                at = skip_space(text, at);
                if is_prose_after_empty_line(text, at) {
                    break back_over_space(text, at);
                }
                continue;
            } else if first == b'(' {
                let has_numbers;
                (at, has_numbers) = out.side_line(at, with_side_lines)?;
                found.has_numbers |= has_numbers;
                found.has_side_lines = with_side_lines;
            } else if let Some((nag, len)) = token::nag(text, at) {
                at = out.add(ItemKind::Nag(nag), at, at + len);
            } else if let Some((outcome, len)) = token::result(text, at) {
                found.outcome = Some(outcome);
                break out.add(ItemKind::Result(outcome), at, at + len);
            } else {
                break back_over_space(text, at);
            }
            if let Some(b' ' | b'\n') = text.get(at) {
                at += 1;
            }
        };
        let Output { len, moves, .. } = out;
        (found.words, found.moves) = (Span::new(self.len, len), moves as u32);
        found.items = Span::new(first_item, self.items.len());
        (moves <= MAX_PLIES && (plies > 0 || found.outcome.is_some())).then_some(found)
    }
}

/// Whether the text at `at` follows an empty line, and does not go on with the game.
fn is_prose_after_empty_line(text: &[u8], at: usize) -> bool {
    !matches!(text.get(at..at + 2), Some([b'{', _] | b"1."))
        && Gap::before(text, at) == Gap::EmptyLine
        && !prose::is_movetext(text, at, true)
}

/// Where one game's words and items go. The methods return the end of what they are given.
struct Output<'a, const ITEMS: bool> {
    text: &'a [u8],
    words: &'a mut [u8],
    len: usize,
    moves: usize,
    items: &'a mut Vec<Item>,
}

impl<const ITEMS: bool> Output<'_, ITEMS> {
    #[inline(always)]
    fn add(&mut self, kind: ItemKind, start: usize, end: usize) -> usize {
        if ITEMS {
            self.items.push(Item { kind, span: Span::new(start, end) });
        }
        end
    }

    /// `None` if the word is longer than any move.
    #[inline(always)]
    fn add_move(&mut self, start: usize, end: usize) -> Option<usize> {
        // A fixed-width copy: the bytes past the move are overwritten by what follows.
        let word = self.words[self.len..].first_chunk_mut::<8>()?;
        *word = load(self.text, start);
        *word.get_mut(end - start)? = b' ';
        self.len += end - start + 1;
        self.moves += 1;
        Some(self.add(ItemKind::Move(fen_core::San::NULL), start, end))
    }

    /// Scans the side line that opens at `at`, and those in it. Also returns whether it has a move
    /// number. Numbers are not counted here, as they are not by the lenient reader.
    #[inline(always)]
    fn side_line(&mut self, mut at: usize, is_wanted: bool) -> Option<(usize, bool)> {
        let (text, len, moves, items) = (self.text, self.len, self.moves, self.items.len());
        let (mut depth, mut has_numbers) = (0, false);
        loop {
            at = match *text.get(at)? {
                b'A'..=b'Z' | b'a'..=b'z' => self.add_move(at, at + token::move_len(text, at))?,
                b' ' | b'\n' | b'\r' | b'\t' => at + 1,
                b'{' => self.add(ItemKind::Comment, at + 1, token::comment_close(text, at)?) + 1,
                b'(' if depth < MAX_DEPTH && !is_joined_to_word(text, at) => {
                    depth += 1;
                    self.add(ItemKind::Open, at, at + 1)
                }
                b')' if depth == 1 => break,
                b')' => {
                    depth -= 1;
                    self.add(ItemKind::Close, at, at + 1)
                }
                b'1'..=b'9' => {
                    let (len, is_blacks) = token::any_number(text, at)?;
                    has_numbers = true;
                    if is_blacks {
                        self.add(ItemKind::BlacksNumber, at, at + len)
                    } else {
                        at + len
                    }
                }
                _ => token::nag(text, at)
                    .map(|(nag, len)| self.add(ItemKind::Nag(nag), at, at + len))?,
            };
        }
        at = self.add(ItemKind::Close, at, at + 1);
        if !is_wanted {
            (self.len, self.moves) = (len, moves);
            self.items.truncate(items);
        }
        Some((at, has_numbers))
    }
}

/// Whether the `(` at `at` may be part of the word before it, as in `e8(Q)`.
fn is_joined_to_word(text: &[u8], at: usize) -> bool {
    !matches!(text[..at].last(), Some(b' ' | b'\n' | b'\r' | b'\t' | b'}' | b'(' | b')'))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_scan_copies_out_the_moves_and_stops_or_declines() {
        // A `|` marks where the scan ends.
        for (case, side_lines, expected) in [
            ("1. e4! {a\nb} 1... e5 $2 2.Nf3+ 1-0|", false, Some("e4 e5 Nf3+\n\n")),
            ("1. e4 (1. d4 (1. c4) 1... d5) O-O *|", false, Some("e4 O-O\n\n")),
            ("1. e4 (1. d4 (1. c4) 1... d5) O-O *|", true, Some("e4 d4 c4 d5 O-O\n\n")),
            ("1. e4 e5|\n1. d4", false, Some("e4 e5\n\n")),
            ("1. e4 e5|\n\nThe end", false, Some("e4 e5\n\n")),
            ("1. e4 e5| 3. Nf3 *", false, Some("e4 e5\n\n")),
            ("1. e4 {a {b} *", false, None),
            ("1. e4 (1. d4 *", false, None),
            ("1. e8(Q) *", false, None),
        ] {
            let mut move_words = MoveWords::default();
            move_words.reset(Detail { notes: false, side_lines });
            let scanned = move_words.scan_movetext(case.replace('|', "").as_bytes(), 0);
            assert_eq!(scanned.map(|scanned| scanned.end), case.find('|'), "{case:?}");
            assert_eq!(
                scanned.map(|_| move_words.words()),
                expected.map(str::as_bytes),
                "{case:?}"
            );
        }
    }
}
