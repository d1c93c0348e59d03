//! The fast scan of a well-formed game, as Lichess, ChessBase and engines export it.
//!
//! It accounts for every byte, skips comments and move numbers, and copies out the moves for
//! pgn-reader. At the first thing that it does not expect, it leaves the game to the lenient
//! reader.
//!
//! It tests eight bytes at a time in a `u64` (SWAR, "SIMD within a register"). The first byte of
//! the text is the lowest, and the examples list bytes in the order of the text.

use super::{
    Item, ItemKind, MAX_PLIES, Outcome, Span, Tag, boundary, notation::suffix_nag, text::skip_space,
};

/// 0x01 in every byte. Multiplying a byte by it repeats that byte eight times.
const ONES: u64 = u64::MAX / 255;
const HIGH_BITS: u64 = ONES * 0x80;

/// Eight bytes from `at` on, little-endian, with zeros past the end of `text`.
#[inline(always)]
fn load(text: &[u8], at: usize) -> u64 {
    #[cold]
    fn load_tail(tail: &[u8]) -> u64 {
        tail.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte))
    }
    match text.get(at..at + 8) {
        Some(bytes) => u64::from_le_bytes(bytes.try_into().unwrap_or_default()),
        None => load_tail(text.get(at..).unwrap_or_default()),
    }
}

/// The SWAR "has less than" test: sets the high bit of the first byte that is below `limit`, which
/// must be at most 0x80. Later bytes may be marked falsely, since the subtraction borrows.
///
/// ```text
/// word, "e4 é"          65 34 20 c3 a9
/// - 0x21 in each byte   44 13 ff a1 88   the space wraps round, which sets its high bit
/// & !word & HIGH_BITS   00 00 80 00 00   high bits that were set already do not count
/// ```
#[inline(always)]
fn below(word: u64, limit: u8) -> u64 {
    word.wrapping_sub(ONES * u64::from(limit)) & !word & HIGH_BITS
}

/// The SWAR "has value" test: marks the first byte that equals `byte`, as [`below`] does.
///
/// XOR makes that byte zero, the only value below 1: `61 7d` ("a}") `^ 7d 7d` is `1c 00`.
#[inline(always)]
fn equal(word: u64, byte: u8) -> u64 {
    below(word ^ (ONES * u64::from(byte)), 1)
}

/// The offset of the first byte from `at` on that `marks` marks. `marks` must mark a zero byte, so
/// that the search stops at the end of `text`.
///
/// Counting trailing zeros gives the index: `00 00 80` has 23 of them, and 23 / 8 is byte 2.
#[inline(always)]
fn find(text: &[u8], mut at: usize, marks: impl Fn(u64) -> u64) -> usize {
    loop {
        match marks(load(text, at)) {
            0 => at += 8,
            marked => return at + marked.trailing_zeros() as usize / 8,
        }
    }
}

/// Adds the tags at `at` to `tags`, and returns where they end. `None` unless they are one to a
/// line and have no escapes; some may have been added by then.
#[inline]
pub fn header(text: &[u8], mut at: usize, tags: &mut Vec<Tag>) -> Option<usize> {
    let mut first_name: Option<&[u8]> = None;
    while text.get(at) == Some(&b'[') {
        let name_end = find(text, at + 1, |word| below(word, b'0') | equal(word, b']'));
        if load(text, name_end) as u16 != u16::from_le_bytes(*b" \"")
            || !text[at + 1].is_ascii_alphabetic()
        {
            return None;
        }
        let quote = find(text, name_end + 2, |word| {
            below(word, b' ') | equal(word, b'"') | equal(word, b'\\')
        });
        let tag = Tag {
            whole: Span::new(at, quote + 2),
            name: Span::new(at + 1, name_end),
            value: Span::new(name_end + 2, quote),
            is_strict: true,
        };
        at = match load(text, quote).to_le_bytes() {
            [b'"', b']', b'\n', ..] => quote + 3,
            [b'"', b']', b'\r', b'\n', ..] => quote + 4,
            _ => return None,
        };
        // The first tag again, or a late `Event`, may start another game.
        match first_name {
            Some(first) if tag.is_named(text, first) || tag.is_named(text, b"Event") => {
                return None;
            }
            Some(_) => {}
            None => first_name = Some(&text[tag.name.range()]),
        }
        tags.push(tag);
    }
    first_name.map(|_| at)
}

/// What the scan found in one game.
#[derive(Clone, Copy)]
pub struct Scanned {
    /// Its move words in [`MoveWords::words`], each followed by a space.
    pub words: Span,
    pub plies: u32,
    /// Its range in [`MoveWords::items`].
    pub items: Span,
    pub outcome: Outcome,
}

/// The moves and notes that the scan has copied out of a chunk's well-formed games.
#[derive(Default)]
pub struct MoveWords {
    /// PGN with nothing but moves, and an empty line after each game. Longer than `len`, so that
    /// words are copied eight bytes at a time.
    words: Vec<u8>,
    len: usize,
    /// The games' items, if notes are wanted. Each move is a null move, which the fast reader
    /// replaces with the parsed one.
    pub items: Vec<Item>,
    with_notes: bool,
}

/// The move numbers `1.` to `999.` as packed strings, with the length in the top byte. Entry 12 is
/// `31 32 2e 00 00 00 00 03`.
static NUMBERS: [u64; 1000] = {
    let mut numbers = [0; 1000];
    let mut number = 1;
    while number < 1000 {
        let (mut text, mut len, mut rest) = (b'.' as u64, 1, number as u64);
        while rest > 0 {
            (text, len, rest) = (text << 8 | (b'0' as u64 + rest % 10), len + 1, rest / 10);
        }
        numbers[number] = text | len << 56;
        number += 1;
    }
    numbers
};

impl MoveWords {
    pub fn reset(&mut self, chunk_len: usize, with_notes: bool) {
        // The words fit in the chunk's length: each added space replaces a byte that is dropped.
        self.words.resize(self.words.len().max(chunk_len + 16), 0);
        self.items.clear();
        (self.len, self.with_notes) = (0, with_notes);
    }

    pub fn words(&self) -> &[u8] {
        &self.words[..self.len]
    }

    /// Scans from `at` through the result, and returns the game's end.
    pub fn scan_movetext(&mut self, text: &[u8], at: usize) -> Option<(Scanned, usize)> {
        let first_item = self.items.len();
        let scanned = if self.with_notes {
            self.scan::<true>(text, at)
        } else {
            self.scan::<false>(text, at)
        };
        if scanned.is_none() {
            self.items.truncate(first_item);
        }
        scanned
    }

    fn scan<const NOTES: bool>(&mut self, text: &[u8], mut at: usize) -> Option<(Scanned, usize)> {
        let (words, items) = (&mut self.words[..], &mut self.items);
        let (mut len, mut plies, first_item) = (self.len, 0, items.len());
        let mut note = |kind, start, end| {
            if NOTES {
                items.push(Item { kind, span: Span::new(start, end) });
            }
        };
        let (outcome, end) = loop {
            let word = load(text, at);
            let first = word as u8;
            if first.is_ascii_alphabetic() {
                // A move ends at white space, `!` (the last byte below `"`) or `?`.
                let word_len =
                    (below(word, b'"') | equal(word, b'?')).trailing_zeros() as usize / 8;
                if word_len == 8 {
                    return None;
                }
                // A fixed-width copy: the bytes past the move are overwritten by what follows.
                words[len..len + 8].copy_from_slice(&word.to_le_bytes());
                words[len + word_len] = b' ';
                note(ItemKind::Move(fen_core::San::NULL), at, at + word_len);
                (len, plies, at) = (len + word_len + 1, plies + 1, at + word_len);
            } else if first == b'{' {
                let close = comment_close(text, at)?;
                note(ItemKind::Comment, at + 1, close);
                at = close + 1;
            } else if let Some(number_len) = expected_number_len(word, plies) {
                at += number_len;
            } else if let b' ' | b'\n' | b'\r' | b'\t' = first {
                at += 1;
                continue;
            } else if let Some((nag, nag_len)) = nag(&word.to_le_bytes()) {
                note(ItemKind::Nag(nag), at, at + nag_len);
                at += nag_len;
            } else {
                break result(word).map(|(outcome, result_len)| (outcome, at + result_len))?;
            }
            if let Some(b' ' | b'\n') = text.get(at) {
                at += 1;
            }
        };
        note(ItemKind::Result(outcome), at, end);

        let next = skip_space(text, end);
        let is_last_token =
            next == text.len() || (text[next] == b'[' && Tag::strict(text, next).is_some());
        if !is_last_token || plies == 0 || plies > MAX_PLIES {
            return None;
        }
        words[len..len + 2].copy_from_slice(b"\n\n");
        let words = Span::new(self.len, len);
        self.len = len + 2;
        let items = Span::new(first_item, self.items.len());
        Some((Scanned { words, plies: plies as u32, items, outcome }, end))
    }
}

/// The length of the move number that `word` starts with, if it is the one due after `plies`.
///
/// A prefix comparison by XOR and shift: for `12. Nf3 `, XOR with entry 12 of [`NUMBERS`] zeroes
/// the first three bytes, and a shift by 64 - 8 * 3 bits discards the other five.
#[inline(always)]
fn expected_number_len(word: u64, plies: usize) -> Option<usize> {
    let number = *NUMBERS.get(plies / 2 + 1)?;
    let len = (number >> 56) as usize;
    if (word ^ number) << (64 - 8 * len) != 0 {
        return None;
    }
    let is_blacks = plies % 2 == 1 && (word >> (8 * len)) as u16 == u16::from_le_bytes(*b"..");
    Some(if is_blacks { len + 2 } else { len })
}

/// The offset of the `}` that closes the comment at `open`. `None` if another `{`, a game boundary
/// or the end of the text comes first.
#[inline(always)]
fn comment_close(text: &[u8], open: usize) -> Option<usize> {
    let stop =
        find(text, open + 1, |word| below(word, b' ') | equal(word, b'{') | equal(word, b'}'));
    if *text.get(stop)? == b'}' {
        return Some(stop);
    }
    let brace = stop + memchr::memchr2(b'{', b'}', &text[stop..])?;
    (text[brace] == b'}' && boundary::first(text, stop, brace).is_none()).then_some(brace)
}

fn nag(bytes: &[u8; 8]) -> Option<(u8, usize)> {
    let [b'$', digits @ ..] = bytes else { return suffix_nag(bytes) };
    let len = digits.iter().position(|byte| !byte.is_ascii_digit())?;
    Some((str::from_utf8(&digits[..len]).ok()?.parse().ok()?, 1 + len))
}

fn result(word: u64) -> Option<(Outcome, usize)> {
    [Outcome::WhiteWins, Outcome::BlackWins, Outcome::Draw, Outcome::Unknown]
        .into_iter()
        .map(|outcome| (outcome, outcome.as_str().len()))
        .find(|(outcome, _)| word.to_le_bytes().starts_with(outcome.as_str().as_bytes()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn find_agrees_with_a_search_byte_by_byte() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..5000 {
            let text: Vec<u8> = (0..rng.usize(..30)).map(|_| rng.u8(..)).collect();
            let (at, limit, wanted) = (rng.usize(..=text.len()), rng.u8(1..=0x80), rng.u8(..));
            let naive = (at..text.len()).find(|&at| text[at] < limit || text[at] == wanted);
            let found = find(&text, at, |word| below(word, limit) | equal(word, wanted));
            assert_eq!(found, naive.unwrap_or(text.len()), "{text:?} {at} {limit} {wanted}");
        }
    }

    #[test]
    fn only_the_move_number_that_is_due_matches() {
        let len = |text: &str, plies| {
            expected_number_len(load(format!("{text}Nf3").as_bytes(), 0), plies)
        };
        for number in 1..1000 {
            let (white, black, plies) =
                (format!("{number}."), format!("{number}..."), 2 * (number - 1));
            assert_eq!(len(&white, plies), Some(white.len()));
            assert_eq!(len(&black, plies + 1), Some(black.len()));
            assert_eq!(len(&white, plies + 2), None);
            assert_eq!(len(&number.to_string(), plies), None);
        }
    }

    #[test]
    fn the_scan_copies_out_the_moves_or_declines() {
        for (text, expected) in [
            ("1. e4! {a\nb} 1... e5 $2 2.Nf3+ 1-0", Some("e4 e5 Nf3+ \n\n")),
            ("1. e4 (1. d4) *", None),
            ("1. e4 e5 3. Nf3 *", None),
            ("1. e4 {a {b} *", None),
            ("1. e4 * e5", None),
            ("1. e4", None),
        ] {
            let mut move_words = MoveWords::default();
            move_words.reset(text.len(), false);
            let words = move_words.scan_movetext(text.as_bytes(), 0).map(|_| move_words.words());
            assert_eq!(words, expected.map(str::as_bytes), "{text:?}");
        }
    }
}
