//! Turns the cell of the moves into text for the PGN readers. A cell may hold a list, or have `;`
//! between its moves, and PGN has neither.

use std::borrow::Cow;
use std::ops::Range;

use memchr::{memchr, memchr2};

use crate::read::pgn::{
    Notation, PieceLetters, ends_with_result, looks_like_move, only_move, sniff,
};
use crate::read::text::{line_end, words};

/// Whether a word of a movetext without comments stands for a ply.
pub fn is_move(word: &str) -> bool {
    // A null move has no square, so it takes the slower test. That spares the move numbers.
    looks_like_move(word.as_bytes())
        || (!word.ends_with('.') && is_one_move(word, &PieceLetters::default()))
}

fn is_one_move(text: &str, letters: &PieceLetters) -> bool {
    !text.trim().contains(char::is_whitespace)
        && only_move(text, Notation { letters, is_variant: true }).is_some()
}

/// Whether a movetext, or a printed list, has at least one move.
pub fn has_move(text: &str) -> bool {
    list_as_words(text).split_whitespace().any(is_move)
}

/// Whether a cell has anything that a game could: a move, a tag, a comment or a result.
pub fn may_be_game(cell: &str) -> bool {
    let words = list_as_words(cell);
    words.starts_with(['[', '{', ';', '%'])
        || words.split_whitespace().any(is_move)
        || ends_with_result(words.as_bytes())
}

/// The cell of the moves, with a printed list or a run such as `e2e4;e7e5` turned into words.
/// Anywhere else, a `;` starts a comment.
pub fn moves_as_words<'a>(cell: &'a str, letters: &PieceLetters) -> Cow<'a, str> {
    if memchr(b';', cell.as_bytes()).is_none() {
        return list_as_words(cell);
    }
    if let Some(items) = printed_list(cell) {
        let items = items.split([',', '\'', '"']).map(str::trim).filter(|item| !item.is_empty());
        return join_moves(items, letters).into();
    }
    let has_several_pieces = cell.trim_end_matches(';').contains(';');
    run_as_words(cell, letters).filter(|_| has_several_pieces).map_or(cell.into(), Cow::Owned)
}

/// `text` with spaces for its semicolons, if every piece between them is one move.
fn run_as_words(text: &str, letters: &PieceLetters) -> Option<String> {
    let pieces = text.strip_suffix(';').unwrap_or(text);
    pieces.split(';').all(|piece| is_one_move(piece, letters)).then(|| pieces.replace(';', " "))
}

/// Joins the items of a list of moves with spaces. A `;` comment must end with its item and not
/// with the list, so a line break follows it instead.
pub fn join_moves<'a>(items: impl Iterator<Item = &'a str>, letters: &PieceLetters) -> String {
    let mut text = String::new();
    for item in items {
        if !item.bytes().any(|byte| byte == b';') {
            text.extend([item, " "]);
        } else if let Some(words) = run_as_words(item, letters) {
            text.extend([&words, " "]);
        } else {
            text.extend([
                item,
                if last_line_comment(item.as_bytes()).is_some() { "\n" } else { " " },
            ]);
        }
    }
    text.pop();
    text
}

/// Turns a list as pandas, NumPy or DuckDB print it, such as `['e4', 'e5']`, into words with spaces
/// between them. Any other text is returned as it is.
pub fn list_as_words(cell: &str) -> Cow<'_, str> {
    let Some(items) = printed_list(cell) else { return cell.into() };
    let words = items.split([',', '\'', '"', ' ']).filter(|item| !item.is_empty());
    words.collect::<Vec<_>>().join(" ").into()
}

/// The text between the brackets of a printed list.
fn printed_list(cell: &str) -> Option<&str> {
    let items = cell.strip_prefix('[')?.strip_suffix(']')?;
    // A tag is in brackets too, but it has a name before its first quote.
    let before_quote = items.split_once('"').map_or("", |(before, _)| before);
    let is_tag = !before_quote.trim().is_empty() && !before_quote.contains(',');
    (!is_tag && !items.contains(['[', '{'])).then_some(items)
}

/// Whether a `;` comment of `movetext` starts with a move or holds the start of a game. Its writer may
/// have meant the `;` to part two moves or two games.
pub fn has_commented_moves(movetext: &[u8]) -> bool {
    // An ECO code such as `B20` looks like a move in descriptive notation.
    let is_move =
        |word: &[u8]| looks_like_move(word) && !matches!(word, [b'A'..=b'E', b'0'..=b'9', _]);
    let starts_with_move =
        |piece: &[u8]| words(piece).find(|word| !word.ends_with(b".")).is_some_and(is_move);
    line_comments(movetext).any(|comment| {
        let comment = &movetext[comment];
        comment.split(|&byte| byte == b';').any(starts_with_move) || has_first_move(comment)
    })
}

/// Whether `movetext` ends in a `;` comment that seems to be another game.
pub fn ends_in_commented_game(movetext: &[u8], letters: &PieceLetters) -> bool {
    let is_moves = |piece: &str| {
        let mut words = piece.split_whitespace().filter(|word| !word.ends_with('.'));
        words.next().is_some_and(|word| is_one_move(word, letters))
            && sniff::is_movetext(piece.as_bytes())
    };
    last_line_comment(movetext).is_some_and(|comment| {
        has_first_move(comment) || String::from_utf8_lossy(comment).split(';').any(is_moves)
    })
}

/// Whether `text` has a move with the number 1 and a reply to it, as in `1. d4 d5` or `1.d4 d5`.
fn has_first_move(text: &[u8]) -> bool {
    let rest = words(text).skip_while(|word| !word.starts_with(b"1.") || word.starts_with(b"1.."));
    rest.filter(|word| *word != b"1.").take(2).filter(|word| looks_like_move(word)).count() == 2
}

/// The text of the `;` comment that runs to the end of `movetext`, if there is one.
fn last_line_comment(movetext: &[u8]) -> Option<&[u8]> {
    line_comments(movetext)
        .find(|comment| comment.end == movetext.len())
        .map(|comment| &movetext[comment])
}

/// Where the text of each `;` comment is.
fn line_comments(movetext: &[u8]) -> impl Iterator<Item = Range<usize>> {
    // Most games have no `;`, which spares a look at each of their other comments.
    let mut at = memchr(b';', movetext).map_or(movetext.len(), |_| 0);
    std::iter::from_fn(move || {
        loop {
            let start = at + memchr2(b'{', b';', &movetext[at..])?;
            if movetext[start] == b';' {
                at = line_end(movetext, start);
                return Some(start + 1..at);
            }
            at = start + memchr(b'}', &movetext[start..])?;
        }
    })
}
