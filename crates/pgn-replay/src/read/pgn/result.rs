//! Reads the result of a game, from its `Result` tag or from the word that closes its moves.
//!
//! A result is White's points and Black's, with `-`, `:` or `_` between them. That covers what
//! Lichess accepts (scalachess's `Outcome.scala`), arbiters' forfeits such as `+:-` included.

use super::word::{plain, test_plain};
use crate::read::game::Outcome;

/// The ways to write one side's points, each with their number in halves.
const POINTS: [(&str, u8); 8] =
    [("1/2", 1), ("½", 1), ("0.5", 1), ("0,5", 1), ("1", 2), ("+", 2), ("0", 0), ("-", 0)];

/// Results that are not made of two sides' points. Those in capitals are DGT LiveChess's.
const WORDS: [(&str, Outcome); 8] = [
    ("*", Outcome::Unknown),
    ("1/2", Outcome::Draw),
    ("½", Outcome::Draw),
    ("=-=", Outcome::Draw),
    ("1-O", Outcome::WhiteWins),
    ("WHITEWIN", Outcome::WhiteWins),
    ("BLACKWIN", Outcome::BlackWins),
    ("DRAW", Outcome::Draw),
];

/// The results that may be attached to the last move. Others must stand alone, since `Ra1--+` and
/// `0-0-+` would otherwise end in one. The first match wins, so a spelling comes before its suffixes.
const ATTACHED: [&str; 20] = [
    "1-0", "0-1", "1/2-1/2", "*", "1:0", "0:1", "1/2:1/2", "1/2-0", "0-1/2", "1/2", "½-½", "½:½",
    "½-0", "0-½", "½", "0.5-0.5", "=-=", "+:-", "-:+", "1-O",
];

/// Reads a [`plain`] word that is a result and nothing else. Points that do not add up to one, such
/// as `0-0` and `1/2-0`, give [`Outcome::Unknown`].
pub fn read(word: &str) -> Option<Outcome> {
    if let Some(&(_, outcome)) = WORDS.iter().find(|(text, _)| *text == word) {
        return Some(outcome);
    }
    Some(match points(word)? {
        (2, 0) => Outcome::WhiteWins,
        (0, 2) => Outcome::BlackWins,
        (1, 1) => Outcome::Draw,
        (0 | 1, 0 | 1) => Outcome::Unknown,
        _ => return None,
    })
}

/// White's and Black's points, in halves.
fn points(word: &str) -> Option<(u8, u8)> {
    let (white, rest) =
        POINTS.iter().find_map(|&(text, halves)| Some((halves, word.strip_prefix(text)?)))?;
    let rest = rest.strip_prefix(['-', ':', '_'])?;
    POINTS.iter().find(|(text, _)| *text == rest).map(|&(_, black)| (white, black))
}

/// Whether `word` is `+--` or `--+`. After a move these are glyphs, and in a game with no moves they
/// are forfeits.
pub fn is_glyph_or_forfeit(word: &[u8]) -> bool {
    (word.starts_with(b"+") || word.ends_with(b"+"))
        && test_plain(word, |word| matches!(word, "+--" | "--+"))
}

/// Takes a result off the end of a [`plain`] word of movetext. It leaves the words that are usually
/// something else, so the reader must decide on those by what surrounds them.
pub fn strip_result(word: &str) -> (&str, Option<Outcome>) {
    let bare = word.trim_end_matches(['.', ',']);
    // Most moves end in a digit that no result ends in.
    if bare.ends_with(['3', '4', '6', '7', '8']) || matches!(bare, "0-0" | "---" | "+--" | "--+") {
        return (word, None);
    }
    if let Some(outcome) = read(bare) {
        return ("", Some(outcome));
    }
    let attached = ATTACHED.iter().find_map(|text| Some((bare.strip_suffix(text)?, read(text))));
    attached.unwrap_or((word, None))
}

/// Whether `word` ends with a result that is too common to be taken for anything else.
pub fn ends_with_usual_result(word: &[u8]) -> bool {
    test_plain(word, |word| {
        ATTACHED.iter().any(|text| word.trim_end_matches(['.', ',']).ends_with(text))
    })
}

/// Whether a word, a line or a longer text ends with a result.
pub fn ends_with_result(text: &[u8]) -> bool {
    let tail = &text[text.len().saturating_sub(12)..];
    // The tail may start inside a UTF-8 character.
    let valid =
        (0..tail.len().min(4)).map(|at| &tail[at..]).find(|tail| str::from_utf8(tail).is_ok());
    let tail = valid.filter(|valid| valid.len() > 1).unwrap_or(tail);
    let has_result = |text| test_plain(text, |word| strip_result(word).1.is_some());
    // The whole tail is tried too, since a result may hold spaces, as `1 - 0` does.
    let last_word = tail.iter().rposition(u8::is_ascii_whitespace).map(|at| &tail[at + 1..]);
    has_result(tail) || last_word.is_some_and(has_result)
}

impl Outcome {
    /// Reads the value of a `Result` tag. Points that do not add up to one give `None`.
    pub(crate) fn from_tag(value: &str) -> Option<Self> {
        let value = value.trim_end_matches(['.', ',']);
        let whole = |word: &str| read(word).filter(|&read| read != Self::Unknown || word == "*");
        whole(value).or_else(|| whole(&plain(value)))
    }

    /// The result as the PGN standard writes it.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::WhiteWins => "1-0",
            Self::BlackWins => "0-1",
            Self::Draw => "1/2-1/2",
            Self::Unknown => "*",
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_are_read_in_any_spelling() {
        for (standard, spellings) in [
            ("1-0", "1-0|1:0|1–0|1 - 0"),
            ("0-1", "0-1|0:1|0−1"),
            ("1/2-1/2", "1/2-1/2|1/2|½-½|½"),
            ("*", "*"),
        ] {
            for text in spellings.split('|') {
                assert_eq!(Outcome::from_tag(text).map(Outcome::as_str), Some(standard), "{text}");
                assert!(ends_with_result(format!("♔♔♔♔e4{text}").as_bytes()), "{text}");
            }
        }
        assert!(ends_with_result(b"\xbd\x96\xbd"), "Windows-1252");
        assert_eq!(Outcome::from_tag("e4 1-0"), None);
    }

    #[test]
    fn a_move_or_a_glyph_is_not_a_result() {
        for word in ["0-0", "0-0-0", "---", "+--", "--+", "Ra1--+", "0-0-+", "Qh5+--", "1-1"] {
            assert!(!ends_with_result(word.as_bytes()), "{word}");
        }
    }
}
