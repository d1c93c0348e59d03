//! Where each kind of token ends, if it is written in the usual way.

use super::bytes::{Block, find, load, run_len};
use crate::pgn::{Outcome, boundary, notation::suffix_nag};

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

/// The length of the move number that `word` starts with, if it is the one due after `plies`.
///
/// A prefix comparison by XOR and shift: for `12. Nf3 `, XOR with entry 12 of [`NUMBERS`] zeroes
/// the first three bytes, and a shift by 64 - 8 * 3 bits discards the other five.
#[inline(always)]
pub fn expected_number_len(word: u64, plies: usize) -> Option<usize> {
    let number = *NUMBERS.get(plies / 2 + 1)?;
    let len = (number >> 56) as usize;
    if (word ^ number) << (64 - 8 * len) != 0 {
        return None;
    }
    let is_blacks = plies % 2 == 1 && (word >> (8 * len)) as u16 == u16::from_le_bytes(*b"..");
    Some(if is_blacks { len + 2 } else { len })
}

/// The length of any move number at `at`, and whether it is Black's.
pub fn any_number(text: &[u8], at: usize) -> Option<(usize, bool)> {
    let bytes = load::<8>(text, at);
    let digits = bytes.iter().take(3).take_while(|byte| byte.is_ascii_digit()).count();
    let dots = bytes[digits..].iter().take_while(|&&byte| byte == b'.').count();
    (digits > 0 && bytes[0] != b'0' && matches!(dots, 1 | 3)).then_some((digits + dots, dots == 3))
}

/// The length of the word at `at`, up to 16, as far as it has the bytes of a move. Only castling has
/// a dash, so the word can't end in a result.
#[inline(always)]
pub fn move_len(text: &[u8], at: usize) -> usize {
    let len_from = |at| {
        let block = Block::at(text, at);
        run_len(block.is_alphanumeric() | block.is(b'+') | block.is(b'#') | block.is(b'='))
    };
    match len_from(at) {
        1 => match load(text, at) {
            [b'O', b'-', b'O', b'-', b'O'] => 5 + len_from(at + 5),
            [b'O', b'-', b'O', ..] => 3 + len_from(at + 3),
            _ => 1,
        },
        len => len,
    }
}

/// The offset of the `}` that closes the comment at `open`. `None` if another `{`, a game boundary
/// or the end of the text comes first.
#[inline(always)]
pub fn comment_close(text: &[u8], open: usize) -> Option<usize> {
    let stop = find(text, open + 1, b'{', b'}');
    if *text.get(stop)? == b'}' {
        return Some(stop);
    }
    let brace = stop + memchr::memchr2(b'{', b'}', &text[stop..])?;
    (text[brace] == b'}' && boundary::first(text, stop, brace).is_none()).then_some(brace)
}

/// The NAG at `at`, and its length.
pub fn nag(text: &[u8], at: usize) -> Option<(u8, usize)> {
    let bytes = load::<8>(text, at);
    let (nag, len) = match &bytes {
        [b'$', digits @ ..] => {
            let len = digits.iter().take(3).take_while(|byte| byte.is_ascii_digit()).count();
            (str::from_utf8(&digits[..len]).ok()?.parse().ok()?, 1 + len)
        }
        _ => suffix_nag(&bytes)?,
    };
    // What is joined to its end may be a diagram mark, or part of a result.
    (!bytes[len].is_ascii_alphanumeric()).then_some((nag, len))
}

/// The result at `at`, and its length.
pub fn result(text: &[u8], at: usize) -> Option<(Outcome, usize)> {
    Some(match &load::<7>(text, at) {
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
        let len = |text: &str, plies| {
            expected_number_len(u64::from_le_bytes(load(format!("{text}Nf3").as_bytes(), 0)), plies)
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
}
