//! The quick pass over a tidy game, as Lichess, ChessBase and engines export it.
//!
//! It accounts for every byte, steps over comments and move numbers, and lifts out the moves for
//! pgn-reader. At the first thing that it does not expect, it leaves the game to the careful path.

use super::{
    Item, ItemKind, MAX_PLIES, Outcome, Span, Tag, boundary, notation::suffix_nag, text::skip_space,
};

const ONES: u64 = u64::MAX / 255;
const HIGH_BITS: u64 = ONES * 0x80;

/// Eight bytes from `at` on, with zeros past the end.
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

/// Marks the first byte of `word` that is below `limit`. Later marks mean nothing.
#[inline(always)]
fn below(word: u64, limit: u8) -> u64 {
    word.wrapping_sub(ONES * u64::from(limit)) & !word & HIGH_BITS
}

#[inline(always)]
fn equal(word: u64, byte: u8) -> u64 {
    below(word ^ (ONES * u64::from(byte)), 1)
}

/// The first place from `at` on that `marks` marks. It must mark a zero byte.
#[inline(always)]
fn find(text: &[u8], mut at: usize, marks: impl Fn(u64) -> u64) -> usize {
    loop {
        match marks(load(text, at)) {
            0 => at += 8,
            marked => return at + marked.trailing_zeros() as usize / 8,
        }
    }
}

/// Adds the tags at `at`, one to a line and with no escapes, and returns where they end.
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
    /// Its places in [`MoveWords::items`].
    pub items: Span,
    pub outcome: Outcome,
}

/// What has been lifted out of a chunk's tidy games.
#[derive(Default)]
pub struct MoveWords {
    /// PGN with nothing but moves, and an empty line after each game. Longer than `len`, so that
    /// words are copied eight bytes at a time.
    words: Vec<u8>,
    len: usize,
    /// Notes, with null moves in the places of the real ones.
    pub items: Vec<Item>,
    with_notes: bool,
}

/// `1.` to `999.`, with the length in the top byte.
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
        // A word gains a space only where it was followed by some byte that is dropped.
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
                let word_len =
                    (below(word, b'"') | equal(word, b'?')).trailing_zeros() as usize / 8;
                if word_len == 8 {
                    return None;
                }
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

/// The length of the move number that `word` starts with, if it is the right one.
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

/// The `}` of the comment that opens at `open`, if nothing about it is doubtful.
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
