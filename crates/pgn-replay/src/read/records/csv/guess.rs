//! Which of the first lines is the header, and whether the text is a table at all.

use super::Header;
use crate::read::{
    ReadOptions,
    pgn::{ends_with_result, looks_like_move, sniff},
    records::fields::list_as_words,
    text::{decode, words},
};

pub const DELIMITERS: &[u8] = b",;\t|";

/// The header of a text that is known to be a table. Only a text with nothing in it has none.
pub fn given_header(head: &[u8], delimiters: &[u8], options: &ReadOptions) -> Option<Header> {
    let mut candidates = Header::candidates(head, delimiters);
    let index =
        with_moves(&candidates, head, options).or_else(|| with_even_rows(&candidates, head));
    (!candidates.is_empty()).then(|| candidates.swap_remove(index.unwrap_or(0)))
}

/// `None` if the text is PGN, or is no table.
pub fn guessed_header(head: &[u8], options: &ReadOptions) -> Option<Header> {
    let mut candidates = Header::candidates(head, DELIMITERS);
    let Some(index) = with_moves(&candidates, head, options) else {
        // Such a table is only rejected, but with its columns named.
        let is_table = |_: &usize| {
            options.moves_column.is_some() || !sniff::has_readable_game(head, &options.letters)
        };
        let index = with_even_rows(&candidates, head).filter(is_table)?;
        return Some(candidates.swap_remove(index));
    };
    let header = candidates.swap_remove(index);
    let (moves, sample) = (header.moves(options)?, header.sample(head));
    let cells = || sample.iter().flatten().map(|cells| &cells[moves][..]);
    let has_games = match header.named_columns() {
        // The one name may instead be the title `Moves`, above a game that is wrapped over several lines.
        1 if options.moves_column.is_none() => {
            sample.iter().all(Option::is_some) && are_whole_games(&cells().collect::<Vec<_>>())
        }
        // A score sheet such as `No<tab>Moves`, whose first column is `1.`, `2.` and so on, is one game too.
        _ => cells().any(is_game) && !sample.iter().flatten().all(|cells| cells[0].ends_with(b".")),
    };
    let as_pgn = if has_games { &head[..header.start()] } else { head };
    (!sniff::has_readable_game(as_pgn, &options.letters)).then_some(header)
}

/// The first candidate that names the moves. A line that may be a title comes last: one that has no other name, or
/// that has another such candidate right below it.
fn with_moves(candidates: &[Header], head: &[u8], options: &ReadOptions) -> Option<usize> {
    let has_moves = |header: &Header| header.moves(options).is_some();
    let is_among_others = |header: &Header| has_moves(header) && header.named_columns() > 1;
    let is_above_header = |header: &Header| {
        let is_next = |next: &&Header| {
            head.get(header.end..next.start()).is_some_and(|gap| gap.trim_ascii().is_empty())
        };
        candidates.iter().filter(is_next).any(is_among_others)
    };
    let best =
        candidates.iter().position(|header| is_among_others(header) && !is_above_header(header));
    best.or_else(|| candidates.iter().position(has_moves))
}

/// The first candidate that has several names, and as many cells as each record below it.
fn with_even_rows(candidates: &[Header], head: &[u8]) -> Option<usize> {
    candidates.iter().position(|header| {
        header.named_columns() > 1 && {
            let sample = header.sample(head);
            !sample.is_empty() && sample.iter().all(Option::is_some)
        }
    })
}

/// Whether each of these lines is a game of its own, and not a part of one.
fn are_whole_games(cells: &[&[u8]]) -> bool {
    // A comment or a result may start a game, but only once the last is over.
    let goes_on = |pair: &[&[u8]]| {
        !ends_with_result(pair[0])
            && (pair[1].starts_with(b"{") || words(pair[1]).next().is_some_and(ends_with_result))
    };
    cells.iter().all(|cell| starts_game(cell))
        && !cells.windows(2).any(goes_on)
        && cells.iter().any(|cell| words(cell).count() > 2 || cell.starts_with(b"["))
}

/// Whether a game from the standard position can start so.
fn starts_game(cell: &[u8]) -> bool {
    let cell = decode(cell, None);
    match words(list_as_words(&cell).as_bytes()).next().unwrap_or_default() {
        // Its quotes were doubled in the file, which would otherwise be PGN.
        [b'[', ..] => sniff::has_tag_line(cell.as_bytes()),
        [b'{', ..]
        | [b'1', b'.', ..]
        | b"Nf3"
        | b"Nc3"
        | b"Nh3"
        | b"Na3"
        | [b'a'..=b'h', b'3' | b'4'] => true,
        word @ [_, b'1' | b'2', _, b'3' | b'4'] => looks_like_move(word),
        word => ends_with_result(word),
    }
}

/// Whether a cell holds a game, and is not a piece of PGN that a comma in a comment has cut off.
fn is_game(cell: &[u8]) -> bool {
    let count = |brace| memchr::memchr_iter(brace, cell).count();
    count(b'{') == count(b'}') && (cell.starts_with(b"[") || sniff::is_movetext(cell))
}
