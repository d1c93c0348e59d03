//! Tells moves from prose, which is the titles and notes that people put between games.

use super::lexer::{LexemeKind, Lexer, Tags};
use super::result::{ends_with_result, ends_with_usual_result, is_glyph_or_forfeit};
use super::word::{is_numbered, looks_like_move};
use crate::read::game::Tag;
use crate::read::text::{Gap, back_over_space, is_line_end, line_end, skip_blanks};

/// How many bytes of a line are examined to tell movetext from prose.
pub const SAMPLE: usize = 512;

/// Whether the rest of the line from `at` is movetext.
///
/// Outside a game, most of the line's words must look like moves. In a game that has no result yet,
/// it is enough that the line starts with a move number, a move or a NAG, or ends with a result.
pub fn is_movetext(text: &[u8], at: usize, game_is_open: bool) -> bool {
    let sample = &text[at..text.len().min(at + SAMPLE)];
    let line = &sample[..line_end(sample, 0)];
    let mut lexer = Lexer::new(line, 0, Gap::Spaces);
    let mut moves = 0;
    let mut others = 0;
    let mut first_and_last = None;
    while let Some(token) = lexer.next(Tags::Unambiguous) {
        let word = match token.kind {
            LexemeKind::Word => &line[token.span.range()],
            LexemeKind::Tag(_) => break,
            _ => continue,
        };
        let goes_on = || is_numbered(word) || looks_like_move(word) || word[0] == b'$';
        if game_is_open && first_and_last.is_none() && goes_on() {
            return true;
        }
        first_and_last.get_or_insert((word, word)).1 = word;
        // A move number counts as neither a move nor another word. It is skipped here because
        // `looks_like_move` is slow to tell it from castling.
        if !word.iter().all(|byte| matches!(byte, b'0'..=b'9' | b'.')) {
            let is_move = looks_like_move(word);
            moves += usize::from(is_move);
            others += usize::from(!is_move && word.iter().any(u8::is_ascii_alphabetic));
        }
    }
    let Some((first, last)) = first_and_last else { return game_is_open };
    // A rare result, such as `DRAW` or `0:0`, may also end a sentence.
    let is_result = || {
        ends_with_usual_result(last)
            || (first == last && (ends_with_result(last) || is_glyph_or_forfeit(last)))
    };
    if game_is_open && is_result() && !last.ends_with(b"**") {
        return true;
    }
    if is_numbered(first) { moves >= others } else { moves > others }
}

/// The end of the prose that starts at `at`: the end of its line, or a header on that line.
pub fn end(text: &[u8], at: usize) -> usize {
    let mut from = at + 1;
    let end = loop {
        let stop =
            memchr::memchr3(b'[', b'\n', b'\r', &text[from..]).map_or(text.len(), |len| from + len);
        let opens_header = |tag: Tag| {
            let next = skip_blanks(text, tag.whole.end());
            is_line_end(text, next) || text[next] == b'['
        };
        if is_line_end(text, stop) || Tag::strict(text, stop).is_some_and(opens_header) {
            break stop;
        }
        from = stop + 1;
    };
    back_over_space(text, end).max(at + 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_open_game_needs_less_evidence_of_movetext() {
        for (line, between_games, in_open_game) in [
            ("1. e4 e5 2. Nf3", true, true),
            ("e4 e5 {a long remark in words}", true, true),
            ("1. My best games", false, true),
            ("White resigns 0-1", false, true),
            ("WHITE TO PLAY AND DRAW", false, false),
            ("DRAW", false, true),
            ("Notes on the e4 openings", false, false),
            ("Round1\n1. e4 e5", false, false),
        ] {
            let found = [false, true].map(|is_open| is_movetext(line.as_bytes(), 0, is_open));
            assert_eq!(found, [between_games, in_open_game], "{line:?}");
        }
    }

    #[test]
    fn prose_ends_with_its_line_or_at_a_header() {
        for (prose, rest) in
            [("Title", " \r\nmore"), ("Title", " [Event \"a\"]\n"), ("The [Event \"a\"] tag", "\n")]
        {
            assert_eq!(end(format!("{prose}{rest}").as_bytes(), 0), prose.len(), "{prose}{rest}");
        }
    }
}
