//! Finds where each kind of token ends, if it is written in the usual way.

use super::bytes::{Padded, len_before, word_len};
use crate::read::game::Outcome;
use crate::read::pgn::glyph::suffix_nag;
use crate::read::text::skip_space;

/// The move number that is due after each count of plies: `1.`, `1...`, `2.` and so on to `500...`.
/// Each is followed by one dot too many, and the last byte of an entry is its real length. So entry
/// 22 (`12.`) is `31 32 2e 2e 00 00 00 03`.
static NUMBERS: [[u8; 8]; 1000] = {
    let mut numbers = [[0; 8]; 1000];
    let mut plies = 0;
    while plies < 1000 {
        let text = &mut numbers[plies];
        let mut rest = plies / 2 + 1;
        let digits = rest.ilog10() as usize + 1;
        let len = digits + 1 + 2 * (plies % 2);
        text[7] = len as u8;
        let mut at = len + 1;
        while at > 0 {
            at -= 1;
            text[at] = if at < digits { b'0' + (rest % 10) as u8 } else { b'.' };
            rest /= if at < digits { 10 } else { 1 };
        }
        plies += 1;
    }
    numbers
};

/// Whether `bytes` start with the move number that is due after `plies`.
///
/// XOR zeroes the bytes that agree, and exactly as many must agree as the number is long. With entry
/// 22 of [`NUMBERS`], `12. Nf3` and `12.Nf3` agree in three bytes, and `12... Nf6` in four.
#[inline(always)]
pub fn is_due_number(bytes: &[u8; 8], plies: usize) -> bool {
    let Some(number) = NUMBERS.get(plies) else { return false };
    let differences = u64::from_le_bytes(*bytes) ^ u64::from_le_bytes(*number);
    differences.trailing_zeros() / 8 == u32::from(number[7])
}

/// A move number, such as `12.` or `12...`.
pub struct Number {
    pub value: u32,
    pub is_blacks: bool,
    /// The length of its text, with the dots.
    pub len: usize,
}

/// Any move number that `bytes` start with.
pub fn any_number(bytes: &[u8; 8]) -> Option<Number> {
    let digits = bytes.iter().take(3).take_while(|byte| byte.is_ascii_digit()).count();
    let dots = bytes[digits..].iter().take_while(|&&byte| byte == b'.').count();
    let value = bytes[..digits].iter().fold(0, |value, digit| 10 * value + u32::from(digit - b'0'));
    let number = Number { value, is_blacks: dots == 3, len: digits + dots };
    (digits > 0 && bytes[0] != b'0' && matches!(dots, 1 | 3)).then_some(number)
}

/// How many plies have been played, according to the first move number at `at`: 0 for `1.`, 1 for
/// `1...`, and 22 for `12.`. It is 0 if the moves start with no number. Comments before the number
/// are skipped.
pub fn plies_before(padded: &Padded, mut at: usize) -> Option<usize> {
    // Fast path for the usual start, `1. `.
    if let [b'\n', b'1', b'.', b' '] | [b'1', b'.', b' ', _] = padded.at(at) {
        return Some(0);
    }
    at = skip_space(padded.text, at);
    while padded.at(at) == b"{" {
        let close = at + 1 + memchr::memchr2(b'{', b'}', &padded.text[at + 1..])?;
        if padded.at(close) != b"}" {
            return None;
        }
        at = skip_space(padded.text, close + 1);
    }
    let Some(Number { value, is_blacks, .. }) = any_number(padded.at(at)) else { return Some(0) };
    Some(2 * (value as usize - 1) + usize::from(is_blacks))
}

/// Whether `byte` is a letter or the `@` of a drop.
pub fn starts_move(byte: u8) -> bool {
    byte.is_ascii_alphabetic() || byte == b'@'
}

/// The length of the run of move characters that `bytes` start with. A dash is accepted only in
/// castling, so the run can't end in a result.
pub fn move_len(bytes: &[u8; 24]) -> usize {
    let start = match bytes {
        [b'O', b'-', b'O', b'-', b'O', ..] => 5,
        [b'O', b'-', b'O', ..] => 3,
        _ => 0,
    };
    start + bytes[start..].first_chunk().map_or(0, |rest| word_len(rest, *b"@+#="))
}

/// The offset of the `}` that closes the comment at `open`, if that is a one-line comment of at most
/// 31 bytes, such as a clock.
#[inline]
pub fn short_comment_close(text: &[u8], open: usize) -> Option<usize> {
    let bytes = text[open + 1..].first_chunk()?;
    let len = len_before(bytes, b'{', b'}');
    (bytes.get(len) == Some(&b'}')).then_some(open + 1 + len)
}

/// The NAG that `bytes` start with, and its length.
pub fn nag(bytes: &[u8; 8]) -> Option<(u8, usize)> {
    let (nag, len) = match bytes {
        [b'$', digits @ ..] => {
            let len = digits.iter().take(3).take_while(|byte| byte.is_ascii_digit()).count();
            (str::from_utf8(&digits[..len]).ok()?.parse().ok()?, 1 + len)
        }
        _ => suffix_nag(bytes)?,
    };
    // A letter or digit right after the NAG may be a diagram mark or part of a result, so that case
    // is left to the lenient reader.
    (!bytes[len].is_ascii_alphanumeric()).then_some((nag, len))
}

/// The result that `bytes` start with, and its length.
pub fn result(bytes: &[u8; 7]) -> Option<(Outcome, usize)> {
    Some(match bytes {
        [b'1', b'-', b'0', ..] => (Outcome::WhiteWins, 3),
        [b'0', b'-', b'1', ..] => (Outcome::BlackWins, 3),
        b"1/2-1/2" => (Outcome::Draw, 7),
        [b'*', ..] => (Outcome::Unknown, 1),
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_move_number_that_is_due_matches() {
        let is_due = |text: &str, plies| {
            is_due_number(Padded::new(format!("{text}Nf3").as_bytes()).at(0), plies)
        };
        for number in 1..=500 {
            let (white, black, plies) =
                (format!("{number}."), format!("{number}..."), 2 * (number - 1));
            assert!(is_due(&white, plies) && is_due(&black, plies + 1));
            assert!(!is_due(&black, plies) && !is_due(&white, plies + 1));
            assert!(!is_due(&white, plies + 2) && !is_due(&number.to_string(), plies));
            assert!(!is_due(&format!("{black}."), plies + 1));
        }
    }
}
