//! Quick tests for move numbers and moves, which decide where a game ends.

use crate::read::text::{decode, skip_blanks};

/// Normalises a word: dashes of any width become `-`, `…` becomes three dots, and spaces are
/// removed.
pub fn plain(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '\u{2010}'..='\u{2015}' | '\u{2212}' | '\u{ad}' | '\u{fe58}' | '\u{ff0d}' => {
                plain.push('-')
            }
            '…' => plain.push_str("..."),
            // These only select the text form or the emoji form of a figurine.
            '\u{fe0e}' | '\u{fe0f}' => {}
            _ if character.is_whitespace() => {}
            _ => plain.push(character),
        }
    }
    plain
}

/// Runs `test` on the [`plain`] form of `bytes`.
pub fn test_plain(bytes: &[u8], test: impl Fn(&str) -> bool) -> bool {
    let word = decode(bytes, None);
    if is_plain(bytes) { test(&word) } else { test(&plain(&word)) }
}

pub fn is_plain(word: &[u8]) -> bool {
    word.iter().all(u8::is_ascii_graphic)
}

/// Whether `text` starts with the number of White's first move.
pub fn starts_game(text: &[u8]) -> bool {
    let [b'1', b'.' | b' ' | b'\t', ..] = text else { return false };
    let rest = &text[skip_blanks(text, 1)..];
    let rest = rest.strip_prefix(b".").unwrap_or(rest);
    let rest = &rest[skip_blanks(rest, 0)..];
    !(rest.starts_with(b".")
        || rest.starts_with("…".as_bytes())
        || rest.starts_with(b"\x85")
        || rest.starts_with(b"-"))
}

/// Whether `word` starts with digits and a dot.
pub fn is_numbered(word: &[u8]) -> bool {
    let digits = word.iter().take_while(|byte| byte.is_ascii_digit()).count();
    digits > 0 && word.get(digits) == Some(&b'.')
}

/// `word` without the move number at its front: `12.Nf3` gives `Nf3`.
pub fn without_number(word: &str) -> &str {
    let rest = word.trim_start_matches(|c: char| c.is_ascii_digit()).trim_start_matches('.');
    if is_numbered(word.as_bytes()) && !rest.is_empty() { rest } else { word }
}

/// Whether `word` is a move in some notation, perhaps with a typo.
pub fn looks_like_move(word: &[u8]) -> bool {
    let is_square = |pair: &[u8]| {
        matches!(pair, [b'a'..=b'h' | b'K' | b'Q' | b'R' | b'B' | b'N' | b'E' | b'D', b'0'..=b'9'])
    };
    let Some(square) = word.windows(2).position(is_square) else {
        let is_castling = |word: &str| ["O-O", "0-0", "o-o"].iter().any(|text| word.contains(text));
        return word.len() < 24 && test_plain(word, is_castling);
    };
    // Check the letters before the square, since `Round1` ends in a square too.
    let lead = word[..square].iter().filter(|byte| byte.is_ascii_alphabetic());
    lead.clone().count() <= 3
        && lead.skip(1).all(|byte| matches!(byte, b'a'..=b'h' | b'x' | b'A'..=b'Z'))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_whites_first_number_starts_a_game() {
        for text in ["1. e4", "1.e4", "1 e4", "1 . e4"] {
            assert!(starts_game(text.as_bytes()), "{text}");
        }
        for text in ["1... e5", "1. ... e5", "1. … e5", "1-0", "1 - 0", "10. e4", "2. e4"] {
            assert!(!starts_game(text.as_bytes()), "{text}");
        }
    }

    #[test]
    fn moves_are_told_from_other_words() {
        for word in ["e4", "12.Nbxd7+", "Sf3", "♘f3", "e9", "O-O", "0–0–0"] {
            assert!(looks_like_move(word.as_bytes()), "{word}");
        }
        for word in ["Round1", "Game2", "White", "12.", "1-0"] {
            assert!(!looks_like_move(word.as_bytes()), "{word}");
        }
        assert_eq!(["12...Nf6", "12.", "0-0"].map(without_number), ["Nf6", "12.", "0-0"]);
    }
}
