//! Scans well-formed movetext, and copies out its moves and notes.

use fen_core::Color;

use super::Padded;
use super::token::{self, Number};
use crate::read::game::{Detail, Item, ItemKind, MAX_DEPTH, MAX_PLIES, Scanned, Span};
use crate::read::pgn::prose;
use crate::read::text::{Gap, back_over_space, skip_space};

/// The moves and notes that the scan has copied out of a chunk's well-formed games.
#[derive(Default)]
pub struct MoveWords {
    /// PGN with nothing but moves, and an empty line after each game. Only the first `len` bytes
    /// are in use. The spare room lets each word be copied as a fixed eight bytes.
    words: Vec<u8>,
    len: usize,
    /// The games' items, if they are wanted. Moves are not parsed yet, so a null move stands in for
    /// each.
    pub items: Vec<Item>,
    detail: Detail,
}

impl MoveWords {
    pub fn reset(&mut self, detail: Detail) {
        self.items.clear();
        self.len = 0;
        self.detail = detail;
    }

    pub fn words(&self) -> &[u8] {
        &self.words[..self.len]
    }

    /// Scans from `at` through the result, or else up to the first token that can't come next in
    /// the game. Returns `None` if the game needs the lenient reader.
    pub fn scan_movetext(&mut self, text: &Padded, at: usize) -> Option<Scanned> {
        // The words fit in the text's length: each added space replaces a byte that is dropped.
        self.words.resize(self.words.len().max(self.len + text.text.len() - at + 16), 0);
        let first_item = self.items.len();
        let mut scanned = if self.detail.notes {
            self.scan::<true>(text, at)
        } else {
            self.scan::<false>(text, at)
        };
        // Side lines are replayed from items. Few games have side lines, so a game is scanned
        // without items first, and again only if it has some.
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

    #[inline(never)]
    fn scan<const ITEMS: bool>(&mut self, padded: &Padded, mut at: usize) -> Option<Scanned> {
        let text = padded.text;
        let first_item = self.items.len();
        let mut out =
            WordSink::<ITEMS> { words: &mut self.words, len: self.len, items: &mut self.items };
        let plies_before = token::plies_before(padded, at)?;
        let mut found = Scanned { plies_before, ..Scanned::default() };
        // This count includes the plies before the game, so it says which move number is due next.
        let mut plies = plies_before;
        found.end = loop {
            // One space or line feed comes before most tokens.
            let mut bytes = &padded.at::<17>(at)[..];
            if let [b' ' | b'\n', rest @ ..] = bytes {
                at += 1;
                bytes = rest;
            }
            let bytes = bytes.first_chunk::<16>()?;
            if token::starts_move(bytes[0]) {
                at = out.add_move(at, bytes)?;
                plies += 1;
            } else if bytes[0] == b'{' {
                at = out.add(ItemKind::Comment, at + 1, token::comment_close(padded, at)?) + 1;
            } else if let Some(len) = token::expected_number_len(bytes.first_chunk()?, plies) {
                at += len;
                found.has_numbers = true;
            } else if let b' ' | b'\n' | b'\r' | b'\t' = bytes[0] {
                at = skip_space(text, at);
                if is_prose_after_empty_line(text, at) {
                    break back_over_space(text, at);
                }
            } else if bytes[0] == b'(' {
                let line = WordSink::<ITEMS> { words: out.words, len: out.len, items: out.items };
                (at, out.len) = line.side_line(padded, at, self.detail.side_lines, &mut found)?;
            } else if let Some((nag, len)) = token::nag(padded.at(at)) {
                at = out.add(ItemKind::Nag(nag), at, at + len);
            } else if let Some((outcome, len)) = token::result(padded.at(at)) {
                found.outcome = Some(outcome);
                break out.add(ItemKind::Result(outcome), at, at + len);
            } else {
                break back_over_space(text, at);
            }
        };
        plies -= found.plies_before;
        found.moves += plies;
        found.words = Span::new(self.len, out.len);
        found.items = Span::new(first_item, self.items.len());
        (found.moves <= MAX_PLIES && (plies > 0 || found.outcome.is_some())).then_some(found)
    }
}

/// Whether the text at `at` follows an empty line and is not more of the game. Most movetext starts
/// with `1.` or a comment, which avoids the slow test.
#[inline(never)]
fn is_prose_after_empty_line(text: &[u8], at: usize) -> bool {
    !matches!(text.get(at..at + 2), Some([b'{', _] | b"1."))
        && Gap::before(text, at) == Gap::EmptyLine
        && !prose::is_movetext(text, at, true)
}

/// Where one game's words and items go.
struct WordSink<'a, const ITEMS: bool> {
    words: &'a mut [u8],
    len: usize,
    items: &'a mut Vec<Item>,
}

impl<const ITEMS: bool> WordSink<'_, ITEMS> {
    /// Adds an item, if items are collected. Returns `end`, which is where the scan continues.
    #[inline(always)]
    fn add(&mut self, kind: ItemKind, start: usize, end: usize) -> usize {
        if ITEMS {
            self.items.push(Item { kind, span: Span::new(start, end) });
        }
        end
    }

    /// Copies out the move at `start`, whose text begins `bytes`. Returns its end, or `None` if the
    /// word is longer than any move.
    #[inline(always)]
    fn add_move(&mut self, start: usize, bytes: &[u8; 16]) -> Option<usize> {
        // A fixed-width copy: the bytes past the move are overwritten by what follows.
        let (word, len) =
            (self.words.get_mut(self.len..)?.first_chunk_mut::<8>()?, token::move_len(bytes));
        *word = *bytes.first_chunk()?;
        *word.get_mut(len)? = b' ';
        self.len += len + 1;
        Some(self.add(ItemKind::Move(fen_core::variant::San::NULL), start, start + len))
    }

    /// Scans the side line that opens at `at`, and any that are nested in it. Returns its end in
    /// the text, and the new length of the words. The move numbers of a side line are checked
    /// only when it is played.
    #[inline(never)]
    fn side_line(
        mut self,
        padded: &Padded,
        mut at: usize,
        is_wanted: bool,
        found: &mut Scanned,
    ) -> Option<(usize, usize)> {
        let words_before = self.len;
        let items_before = self.items.len();
        let mut depth = 0;
        let mut moves = 0;
        loop {
            let bytes = padded.at(at);
            at = match bytes[0] {
                first if token::starts_move(first) => {
                    moves += 1;
                    self.add_move(at, bytes)?
                }
                b' ' | b'\n' | b'\r' | b'\t' => at + 1,
                b'{' => self.add(ItemKind::Comment, at + 1, token::comment_close(padded, at)?) + 1,
                b'(' if depth < MAX_DEPTH && !is_joined_to_word(padded.text, at) => {
                    depth += 1;
                    self.add(ItemKind::Open, at, at + 1)
                }
                b')' if depth == 1 => break,
                b')' => {
                    depth -= 1;
                    self.add(ItemKind::Close, at, at + 1)
                }
                b'1'..=b'9' => {
                    found.has_numbers = true;
                    let Number { value, is_blacks, len } = token::any_number(padded.at(at))?;
                    let side = Some(if is_blacks { Color::Black } else { Color::White });
                    self.add(ItemKind::Number { value, side }, at, at + len)
                }
                _ => {
                    let (nag, len) = token::nag(padded.at(at))?;
                    self.add(ItemKind::Nag(nag), at, at + len)
                }
            };
        }
        let end = self.add(ItemKind::Close, at, at + 1);
        if !is_wanted {
            self.items.truncate(items_before);
            return Some((end, words_before));
        }
        found.moves += moves;
        found.has_side_lines = true;
        Some((end, self.len))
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
            ("{a} 23... e5 24. Nf3| 24. Nc6", false, Some("e5 Nf3\n\n")),
            ("1. e4 {a {b} *", false, None),
            ("1. e4 (1. d4 *", false, None),
            ("1. e8(Q) *", false, None),
        ] {
            let mut move_words = MoveWords::default();
            move_words.reset(Detail { notes: false, side_lines });
            let scanned =
                move_words.scan_movetext(&Padded::new(case.replace('|', "").as_bytes()), 0);
            assert_eq!(scanned.map(|scanned| scanned.end), case.find('|'), "{case:?}");
            assert_eq!(
                scanned.map(|_| move_words.words()),
                expected.map(str::as_bytes),
                "{case:?}"
            );
        }
    }
}
