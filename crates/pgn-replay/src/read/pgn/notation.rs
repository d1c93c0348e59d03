//! Reads one word of movetext, in all the ways that people write moves.

use fen_core::{Role, San, Square, Wing, variant};

use super::PieceLetters;
use super::glyph::{strip_letter_mark, strip_nag};
use super::result::strip_result;
use crate::read::game::Outcome;

/// What the words of a game may hold.
#[derive(Clone, Copy)]
pub struct Notation<'a> {
    pub letters: &'a PieceLetters,
    /// Whether drops and promotion to a king are read. In standard chess they are not moves at all.
    pub is_variant: bool,
}

/// A part of a word: `12.Nf3!1-0` has four.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum WordPart {
    Number { value: u32, dots: usize },
    Move(variant::San),
    Nag(u8),
    Result(Outcome),
}

/// Check, mate and en passant marks, and punctuation. They are skipped without being verified,
/// since they say nothing that the position does not.
const MARKS: [&str; 16] = [
    "+",
    "#",
    "†",
    "‡",
    ".",
    ",",
    "e.p",
    "E.P",
    "ep",
    "EP",
    "(ep)",
    "(e.p.)",
    "checkmate",
    "check",
    "mate",
    "ch",
];
pub const NULL_MOVES: [&str; 6] = ["---", "--", "Z0", "0000", "@@@@", "null"];
const CAPTURE_MARKS: [char; 6] = ['x', '×', ':', 'X', '✕', 'х'];

/// Calls `found` with each part of `word`, and returns whether all of it was read. The word must
/// have been through [`plain`](super::word::plain).
pub fn read_word(word: &str, notation: Notation, mut found: impl FnMut(WordPart)) -> bool {
    let (mut rest, outcome) = strip_result(word);
    let result_len = word.len() - rest.len();
    // Two moves with nothing between them are refused: they are more likely one damaged move.
    let mut may_move = true;
    while !rest.is_empty() {
        let before = &word[..word.len() - rest.len() - result_len];
        if may_move && let Some((san, after)) = strip_move(rest, notation) {
            found(WordPart::Move(san));
            rest = after;
            may_move = false;
        } else if let Some((part, after)) = strip_number(rest, may_move) {
            found(part);
            rest = after;
            may_move = true;
        } else if let Some((nag, after)) = strip_nag(rest) {
            found(WordPart::Nag(nag));
            // `e4!e5` and `e4$1@e5` are two moves, but the dashes of `e4!--` are no null move.
            let is_suffix = rest.starts_with(['!', '?']) && after.starts_with(char::is_alphabetic);
            let is_drop = rest.starts_with(['!', '?', '$'])
                && matches!(after.as_bytes(), [b'@', b'a'..=b'h', ..]);
            may_move |= (is_suffix || is_drop) && strip_move(after, notation).is_some();
            rest = after;
        } else if let Some((nag, after)) = strip_letter_mark(before, rest) {
            found(WordPart::Nag(nag));
            rest = after;
        } else if let Some(after) = MARKS.iter().find_map(|mark| rest.strip_prefix(mark)) {
            // A move may follow only punctuation. Letters may be part of a damaged move, so `epf3`
            // must not be read as `f3`.
            may_move = rest.starts_with(',') || (may_move && rest.starts_with('.'));
            rest = after;
        } else {
            return false;
        }
    }
    if let Some(outcome) = outcome {
        found(WordPart::Result(outcome));
    }
    true
}

/// Parses a word that holds exactly one move, such as `Nf3`, `0-0` or `2.Nf3!`.
pub fn only_move(word: &str, notation: Notation) -> Option<variant::San> {
    let mut moves = Vec::new();
    let is_read = read_word(&super::word::plain(word), notation, |part| {
        if let WordPart::Move(san) = part {
            moves.push(san);
        }
    });
    moves.pop().filter(|_| is_read && moves.is_empty())
}

fn strip_number(text: &str, may_lack_dot: bool) -> Option<(WordPart, &str)> {
    let (digits, rest) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
    let value = digits.parse().ok()?;
    let after = rest.trim_start_matches('.');
    let dots = rest.len() - after.len();
    (dots > 0 || may_lack_dot).then_some((WordPart::Number { value, dots }, after))
}

/// Strips a null move. `--+` is a glyph instead, since a null move gives no check, but `--+-` is a
/// null move and its glyph.
fn strip_null_move(text: &str) -> Option<(San, &str)> {
    let is_glyph = text.strip_prefix("--+").is_some_and(|rest| !rest.starts_with(['-', '=', '/']));
    let rest = NULL_MOVES.iter().find_map(|null| text.strip_prefix(null))?;
    (!is_glyph).then_some((San::NULL, rest))
}

fn strip_move<'a>(text: &'a str, notation: Notation) -> Option<(variant::San, &'a str)> {
    strip_piece_move(text, notation)
        .or_else(|| strip_null_move(text))
        .or_else(|| strip_castling(text))
        .map(|(san, rest)| (san.into(), rest))
        .or_else(|| strip_drop(text, notation.letters).filter(|_| notation.is_variant))
}

/// Strips `N@f3`, `P@e4` or `@e4`. Before an `@`, a small English letter can only be a piece.
fn strip_drop<'a>(text: &'a str, letters: &PieceLetters) -> Option<(variant::San, &'a str)> {
    let (role, rest) = match (letters.strip(text), text.as_bytes()) {
        (Some(named), _) => named,
        (_, &[letter, b'@', ..]) => (Role::from_ascii(letter)?, &text[1..]),
        _ => (Role::Pawn, text),
    };
    let (to, rest) = rest.strip_prefix('@')?.split_at_checked(2)?;
    Some((variant::San::drop(role, Square::from_ascii(to.as_bytes())?), rest))
}

/// Strips castling, written with zeros or with a Latin, Cyrillic or Greek O. Only letters may omit
/// the dashes.
fn strip_castling(text: &str) -> Option<(San, &str)> {
    const LETTERS: [char; 5] = ['O', 'o', 'О', 'о', 'Ο'];
    fn strip_o(text: &str) -> Option<&str> {
        text.strip_prefix(LETTERS).or_else(|| text.strip_prefix('0'))
    }
    fn strip_next_o(text: &str) -> Option<&str> {
        text.strip_prefix('-').map_or_else(|| text.strip_prefix(LETTERS), strip_o)
    }
    let short = strip_next_o(strip_o(text)?)?;
    match strip_next_o(short) {
        Some(long) => Some((San::castle(Wing::Queen), long)),
        None => Some((San::castle(Wing::King), short)),
    }
}

/// Strips the move of a piece or a pawn. The move is respelled in English letters for `fen-core` to
/// parse, and the longest prefix that parses is taken.
fn strip_piece_move<'a>(text: &'a str, notation: Notation) -> Option<(San, &'a str)> {
    let Notation { letters, is_variant } = notation;
    // `B2B4` is coordinates in capitals: a bishop's move would have a small letter in its target.
    let is_upper_case_coordinates = matches!(
        text.as_bytes(),
        [b'A'..=b'H', b'1'..=b'8', b'A'..=b'H', b'1'..=b'8', ..]
            | [b'A'..=b'H', b'1'..=b'8', b'-' | b'x' | b'X' | b':', b'A'..=b'H', b'1'..=b'8', ..]
    );
    let (role, body) = match letters.strip(text).filter(|_| !is_upper_case_coordinates) {
        Some((role, body)) => (Some(role), body),
        None => (None, text),
    };
    let mut english = [role.map_or(0, Role::to_ascii); 8];
    let mut longest = None;
    for (last, (at, character)) in (usize::from(role.is_some())..).zip(body.char_indices().take(5))
    {
        english[last] = match character {
            'a'..='h' | '1'..='8' | '-' => character as u8,
            'A'..='H' if is_upper_case_coordinates => character.to_ascii_lowercase() as u8,
            _ if CAPTURE_MARKS.contains(&character) => b'x',
            _ => break,
        };
        if character.is_ascii_digit()
            && let Ok(san) = San::from_ascii(&english[..=last])
        {
            longest = Some((san, character, &body[at + 1..]));
        }
    }
    let (mut san, rank, mut rest) = longest?;
    // Russian and German books put the colon last.
    if let Some(after) = rest.strip_prefix(':') {
        san = san.with_capture(true);
        rest = after;
    }
    if matches!(rank, '1' | '8') && role.is_none_or(|role| role == Role::Pawn) {
        let bare = rest.strip_prefix(['=', '/', '-']).unwrap_or(rest);
        let bracketed =
            bare.strip_prefix('(').and_then(|inner| letters.strip_promotion(inner, is_variant));
        let closed = bracketed.and_then(|(role, after)| Some((role, after.strip_prefix(')')?)));
        if let Some((promotion, after)) =
            closed.or_else(|| letters.strip_promotion(bare, is_variant))
        {
            san = san.with_promotion(Some(promotion));
            rest = after;
        }
    }
    Some((san, rest))
}

/// Whether an unreadable word would be a move if its first letter stood for a piece.
pub fn has_foreign_letter(word: &str) -> bool {
    let word = word.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
    let body =
        word.trim_start_matches(|c: char| c.is_uppercase() || (c.is_alphabetic() && !c.is_ascii()));
    let is_promotion = |rest: &str| rest.trim_start_matches('=').starts_with(char::is_uppercase);
    strip_piece_move(body, Notation { letters: &PieceLetters::default(), is_variant: false })
        .is_some_and(|(_, rest)| body.len() < word.len() || is_promotion(rest))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parts(word: &str) -> Option<Vec<WordPart>> {
        parts_in(word, Notation { letters: &PieceLetters::default(), is_variant: false })
    }

    fn parts_in(word: &str, notation: Notation) -> Option<Vec<WordPart>> {
        let mut parts = Vec::new();
        read_word(word, notation, |part| parts.push(part)).then_some(parts)
    }

    fn san(text: &str) -> WordPart {
        WordPart::Move(text.parse().unwrap())
    }

    #[test]
    fn other_spellings_give_the_standard_move() {
        for (standard, spellings) in [
            ("Nxf3", "N×f3 N:f3 Nf3: ♘xf3 ♞xf3 Nxf3+ Nxf3#"),
            ("exd6", "exd6e.p. exd6(ep)"),
            ("e8=Q", "e8Q e8q e8(Q) e8/Q"),
            ("b2b4", "b2-b4 B2B4"),
            ("O-O", "0-0 o-o OO"),
            ("O-O-O", "0-0-0 o-o-o OOO"),
            ("--", "--- Z0 0000"),
        ] {
            for word in spellings.split(' ') {
                assert_eq!(parts(word), Some(vec![san(standard)]), "{word}");
            }
        }
    }

    #[test]
    fn drops_and_promotion_to_a_king_are_moves_only_in_a_variant() {
        let french = Notation { letters: &PieceLetters::parse("RDTFC").unwrap(), is_variant: true };
        for (standard, spellings) in [
            ("@e4", "@e4 P@e4 p@e4+"),
            ("N@f3", "N@f3 ♘@f3 C@f3 n@f3#"),
            ("e8=K", "e8=K e8K e8(K) e8=R"),
            ("e7e8k", "e7e8k"),
        ] {
            for word in spellings.split(' ') {
                assert_eq!(parts_in(word, french), Some(vec![san(standard)]), "{word}");
                assert_ne!(parts(word), Some(vec![san(standard)]), "{word}");
            }
        }
        assert_eq!(parts_in("e7e8r", french), Some(vec![san("e7e8r")]));
        for word in ["@", "N@", "N@f9", "Nb@f3", "N@xf3", "@é4"] {
            assert_eq!(parts_in(word, french), None, "{word}");
        }
    }

    #[test]
    fn a_word_may_hold_a_number_a_move_a_nag_and_a_result() {
        // The PGN standard numbers the first six in section 10.
        for (mark, nag) in [
            ("!", 1),
            ("?", 2),
            ("!!", 3),
            ("??", 4),
            ("!?", 5),
            ("?!", 6),
            ("+/-", 16),
            ("$255,", 255),
            ("D", 201),
            ("N", 146),
            ("--+", 21),
        ] {
            let number = WordPart::Number { value: 12, dots: 3 };
            let expected =
                vec![number, san("Nf6"), WordPart::Nag(nag), WordPart::Result(Outcome::BlackWins)];
            assert_eq!(parts(&format!("12...Nf6{mark}0-1")), Some(expected), "{mark}");
        }
    }

    #[test]
    fn a_move_may_follow_only_straight_after_the_nag_of_another() {
        let variant = Notation { letters: &PieceLetters::default(), is_variant: true };
        assert!(["e4!@e5", "e4$1@e5"].iter().all(|word| read_word(word, variant, drop)));
        assert_eq!(parts("e4!e5"), Some(vec![san("e4"), WordPart::Nag(1), san("e5")]));
        for word in ["e4!--", "e4!+-e5", "e4!=e5", "e4!D--", "e4!0000", "e4$1e5"] {
            assert_eq!(parts(word), None, "{word}");
        }
    }

    #[test]
    fn damaged_and_foreign_words_are_refused() {
        for word in ["e4e5Nf3", "epf3", "Nf9", "Sf3", "e8D", "$256"] {
            assert_eq!(parts(word), None, "{word}");
        }
    }
}
