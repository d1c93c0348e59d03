//! Decides which of the first lines is the header, and whether the text is a table at all.

use super::Header;
use crate::read::ReadOptions;
use crate::read::pgn::{ends_with_result, looks_like_move, sniff};
use crate::read::records::fields::list_as_words;
use crate::read::text::{decode, words};

pub const DELIMITERS: &[u8] = b",;\t|";

/// Finds the header of a text that the user has said is a table. Returns `None` only if the text is
/// empty.
pub fn given_header(head: &[u8], delimiters: &[u8], options: &ReadOptions) -> Option<Header> {
    let mut candidates = Header::candidates(head, delimiters);
    let index =
        with_moves(&candidates, head, options).or_else(|| with_even_rows(&candidates, head));
    (!candidates.is_empty()).then(|| candidates.swap_remove(index.unwrap_or(0)))
}

/// Finds the header of a text whose format is not known. Returns `None` if the text is PGN or is
/// not a table.
pub fn guessed_header(head: &[u8], options: &ReadOptions) -> Option<Header> {
    let mut candidates = Header::candidates(head, DELIMITERS);
    let Some(index) = with_moves(&candidates, head, options) else {
        // A table with no column of moves can't be read. It is still recognised, so that the error
        // can list its columns.
        let is_table = |_: &usize| {
            options.moves_column.is_some() || !sniff::has_readable_game(head, &options.letters)
        };
        let index = with_even_rows(&candidates, head).filter(is_table)?;
        return Some(candidates.swap_remove(index));
    };
    let header = candidates.swap_remove(index);
    let moves = header.moves(options)?;
    let sample = header.sample(head);
    let cells = || sample.iter().flatten().map(|cells| &cells[moves][..]);
    let has_games = match header.named_columns() {
        // A single column name may instead be the title `Moves`, above one game that is wrapped
        // over several lines.
        1 if options.moves_column.is_none() => {
            sample.iter().all(Option::is_some) && are_whole_games(&cells().collect::<Vec<_>>())
        }
        // A score sheet such as `No<tab>Moves`, whose first column is `1.`, `2.` and so on, is also
        // one game and not a table of games.
        _ => cells().any(is_game) && !sample.iter().flatten().all(|cells| cells[0].ends_with(b".")),
    };
    let as_pgn = if has_games { &head[..header.start()] } else { head };
    (!sniff::has_readable_game(as_pgn, &options.letters)).then_some(header)
}

/// The index of the first candidate that has a column of moves. A line that may be a title is
/// chosen only as a last resort. That is a line with a single name, or with another such candidate
/// right below it.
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

/// The index of the first candidate that has several names, and as many cells as each record below
/// it.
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
    // A line that starts with a comment or a result continues the game on the line above, unless
    // that game has ended with a result.
    let goes_on = |pair: &[&[u8]]| {
        !ends_with_result(pair[0])
            && (pair[1].starts_with(b"{") || words(pair[1]).next().is_some_and(ends_with_result))
    };
    cells.iter().all(|cell| starts_game(cell))
        && !cells.windows(2).any(goes_on)
        && cells.iter().any(|cell| words(cell).count() > 2 || cell.starts_with(b"["))
}

/// Whether `cell` starts as a game from the standard position could.
fn starts_game(cell: &[u8]) -> bool {
    let cell = decode(cell, None);
    match words(list_as_words(&cell).as_bytes()).next().unwrap_or_default() {
        // The tag's quotes must have been doubled in the file, or the file would have been taken as
        // PGN.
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
