//! The symbols that annotators put after a move, and the NAG that each stands for.
//!
//! They are those of the PGN standard, of Lichess (scalachess's `Glyph.scala`) and of Scid (its
//! `nagtext.h`). Lichess and Scid give `□`, `⇆` and `⊕` different numbers, and we take Lichess's.
//! Where Scid has one symbol for a NAG of White's and a NAG of Black's, we take White's.

pub const NOVELTY: u8 = 146;
/// Scid's NAG for the mark `D`, which asks for a diagram.
pub const DIAGRAM: u8 = 201;

/// Glyphs that may be attached to a move, or to each other.
#[rustfmt::skip]
const GLYPHS: &[(&str, u8)] = &[
    // The move.
    ("‼", 3), ("⁇", 4), ("⁉", 5), ("⁈", 6), ("□", 7),
    // Who stands better.
    ("=", 10), ("↹", 12), ("∞", 13), ("~", 13),
    ("⩲", 14), ("+=", 14), ("+/=", 14), ("⩱", 15), ("=+", 15), ("=/+", 15),
    ("±", 16), ("+/-", 16), ("∓", 17), ("-/+", 17),
    ("+-", 18), ("-+", 19), ("+--", 20), ("--+", 21), ("⨀", 22), ("⊙", 22),
    // Space, development, the initiative and the attack.
    ("◯", 24), ("◯◯", 26), ("◯◯◯", 28),
    ("↻", 30), ("↺", 31), ("↻↻", 32), ("⟳", 32), ("↑↑", 32), ("↺↺", 33), ("↻↻↻", 34), ("↺↺↺", 35),
    ("↑", 36), ("↓", 37), ("⇑", 38), ("⇓", 39), ("→", 40), ("←", 41),
    // Compensation for material.
    ("&/-", 42), ("&/+", 43), ("=∞", 44), ("=/∞", 44), ("=/~", 44), ("~=", 44), ("=/&", 44),
    ("+/&", 46), ("-/&", 47),
    // The centre, the wings, and well-placed pieces.
    ("⊞", 48), ("⊞⊞", 50), ("⊞⊞⊞", 52), ("⟩", 54), ("⟫", 56), ("⋙", 58), ("⟨", 60), ("⟪", 62), ("⋘", 64),
    ("↗", 92), ("↖", 93), ("⇈", 96), ("⇊", 97),
    // Counterplay and time trouble.
    ("⇄", 130), ("⇆", 132), ("⇄⇄", 132), ("⇆⇆", 133), ("⇄⇄⇄", 134), ("⇆⇆⇆", 135),
    ("⊖", 137), ("⊕", 138), ("⊕⊕", 138), ("⊖⊖", 139),
    // Remarks, and features of the position.
    ("∆", 140), ("△", 140), ("⌓", 142), ("⊥", 148), ("⟺", 149), ("⇗", 150), ("◫", 151), ("◨", 153), ("⊶", 154),
    ("ǁ", 190), ("⡁", 191), ("⚯", 192), ("⚮", 193), ("⚨", 212), ("⌊", 214), ("⌋", 215),
];

/// Glyphs that count only as a word of their own, because they could also be a part of a move.
pub const WORDS: [(&str, u8); 9] = [
    ("forced", 7),
    ("worst", 9),
    ("R", 144),
    ("RR", 145),
    ("N", NOVELTY),
    ("TN", NOVELTY),
    ("×", 147),
    ("D", DIAGRAM),
    ("—", 210),
];

/// If `text` starts with `!`, `?` or a pair of them, returns the NAG and the length of the mark.
pub fn suffix_nag(text: &[u8]) -> Option<(u8, usize)> {
    Some(match text {
        [b'!', b'!', ..] => (3, 2),
        [b'?', b'?', ..] => (4, 2),
        [b'!', b'?', ..] => (5, 2),
        [b'?', b'!', ..] => (6, 2),
        [b'!', ..] => (1, 1),
        [b'?', ..] => (2, 1),
        _ => return None,
    })
}

/// Strips a NAG, written as a number or as a glyph. The longest glyph wins, so that `↑↑` is not
/// read as two of `↑`.
pub fn strip_nag(text: &str) -> Option<(u8, &str)> {
    if let Some(number) = text.strip_prefix('$') {
        let (digits, rest) = number.split_at(number.bytes().take_while(u8::is_ascii_digit).count());
        return Some((digits.parse().ok()?, rest));
    }
    if let Some((nag, len)) = suffix_nag(text.as_bytes()) {
        return Some((nag, &text[len..]));
    }
    let matches = GLYPHS.iter().filter_map(|&(glyph, nag)| Some((nag, text.strip_prefix(glyph)?)));
    matches.min_by_key(|(_, rest)| rest.len())
}

/// Strips the mark of a diagram or of a novelty, where it is attached to a move or another mark.
/// `before` is the part of the word that precedes it. A letter that stands alone, after a move
/// number or after a pawn's move to the last rank is not stripped, because it may be a piece.
pub fn strip_letter_mark<'a>(before: &str, text: &'a str) -> Option<(u8, &'a str)> {
    let marks =
        [("D", DIAGRAM), ("(D)", DIAGRAM), ("N", NOVELTY), ("(N)", NOVELTY), ("TN", NOVELTY)];
    let (nag, after) =
        marks.iter().find_map(|&(mark, nag)| Some((nag, text.strip_prefix(mark)?)))?;
    let may_promote = before.trim_end_matches(['=', '/']).ends_with(['1', '8'])
        && !before.contains(|letter: char| letter.is_uppercase() || !letter.is_ascii());
    let is_first = before.is_empty() || before.ends_with('.');
    let stands_alone = is_first && (after.is_empty() || nag == NOVELTY);
    let is_mark = !may_promote && !stands_alone && !after.starts_with(char::is_alphanumeric);
    is_mark.then_some((nag, after))
}
