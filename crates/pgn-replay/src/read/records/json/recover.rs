//! Finds the record that follows a broken one.
//!
//! After a stray or a missing quote, nothing says which bytes are in a string. So the search goes
//! by what surrounds each bracket, and scans an object in earnest only where a key and a colon
//! follow its `{`. It must not take an object inside the broken record for a game, and must say so
//! if it may have passed over one.

use super::scan::{ObjectEnd, first_key, names_moves, object_end};
use crate::read::ReadOptions;

/// How far back from its `[` the key `games` is looked for.
const GAMES_KEY_LEN: usize = 32;

/// What is known of the records before the broken one.
pub struct Context<'a> {
    pub options: &'a ReadOptions,
    /// The indentation of the last record.
    pub indent: usize,
    /// The first key of a record, with its quotes, or nothing.
    pub first_key: &'a [u8],
    pub is_in_array: bool,
}

/// Where the scan goes on.
pub enum Resume {
    /// At a record, or at a bracket of the array around the records.
    At(usize),
    /// Just inside a `games` array. What was broken is then the object around it.
    InGames(usize),
}

pub struct Recovery {
    /// It is `None` if the text ends first.
    pub resume: Option<Resume>,
    /// Whether games may have been passed over.
    pub hides_games: bool,
}

/// Searches `text`, which starts with a broken record.
pub fn recover(text: &[u8], is_last: bool, context: Context) -> Recovery {
    let mut search = Search {
        text,
        is_last,
        context,
        open: Vec::new(),
        own_from: 0,
        has_own_moves: false,
        has_inner_moves: false,
        is_closed: false,
    };
    let resume = search.run();
    let hides_games = search.has_inner_moves && !(search.has_own_moves && search.is_closed);
    Recovery { resume, hides_games }
}

struct Search<'a> {
    text: &'a [u8],
    is_last: bool,
    context: Context<'a>,
    /// The brackets that are open, from the outermost list in the broken record on.
    open: Vec<u8>,
    /// Where the text starts that has not been searched for the record's own moves.
    own_from: usize,
    has_own_moves: bool,
    /// Whether an object that seems to lie inside the record has moves. It is sure to be no game
    /// only if the record has moves of its own, and is closed after it.
    has_inner_moves: bool,
    is_closed: bool,
}

impl Search<'_> {
    fn run(&mut self) -> Option<Resume> {
        let mut at = 1;
        while let Some(&byte) = self.text.get(at) {
            let resume = match byte {
                b'{' if self.is_record_by_place(at) => Some(Resume::At(at)),
                b'{' => match self.whole_object(at) {
                    ObjectEnd::Unfinished if !self.is_last => {
                        // This text is dropped if the object goes on past the limit for a record.
                        let rest = &self.text[at..];
                        let has_moves =
                            self.is_inner(at) && names_moves(rest, self.context.options);
                        self.pass_object(at, rest.len(), has_moves);
                        return None;
                    }
                    ObjectEnd::Games(_) => Some(Resume::At(at)),
                    ObjectEnd::Closed { len, .. } => {
                        let has_moves = names_moves(&self.text[at..at + len], self.context.options);
                        if !has_moves || self.is_inner(at) {
                            self.pass_object(at, len, has_moves);
                            at += len;
                            continue;
                        }
                        // An array that starts here is one of records, so its bracket is kept.
                        let before = self.text[1..at].trim_ascii_end();
                        Some(Resume::At(if before.ends_with(b"[") { before.len() } else { at }))
                    }
                    _ => self.take_bracket(at),
                },
                b'}' | b'[' | b']' => self.take_bracket(at),
                _ => None,
            };
            if resume.is_some() {
                self.find_own_moves(at);
                return resume;
            }
            at += 1;
        }
        self.find_own_moves(self.text.len());
        None
    }

    /// Whether the `{` at `at` starts a record, even if that is broken too or has no moves.
    fn is_record_by_place(&self, at: usize) -> bool {
        let before = self.text[..at].trim_ascii_end();
        let gap = &self.text[before.len()..at];
        let indent = gap.iter().rev().position(|byte| matches!(byte, b'\n' | b'\r'));
        if indent.is_some_and(|indent| indent <= self.context.indent) {
            return true;
        }
        let key = first_key(&self.text[at..]);
        let is_known = !key.is_empty() && key == self.context.first_key;
        // Two comments in the moves also have a `{` after a `}`, but no key and seldom a comma.
        let has_quote = self.text[at + 1..].trim_ascii_start().starts_with(b"\"");
        let is_next =
            self.follows_object(at) && (!key.is_empty() || (has_quote && before.ends_with(b",")));
        self.open.is_empty() && !self.is_inner(at) && (is_known || is_next)
    }

    /// Whether the `{` at `at` stands where a field's value, or an item in a field's list, would.
    fn is_inner(&self, at: usize) -> bool {
        let mark = self.mark_before(at);
        mark == Some(b':')
            || (!self.open.is_empty() && (mark == Some(b'[') || self.follows_object(at)))
    }

    fn follows_object(&self, at: usize) -> bool {
        let before = self.text[..at].trim_ascii_end();
        before.strip_suffix(b",").unwrap_or(before).trim_ascii_end().ends_with(b"}")
    }

    /// The last byte before `at` that is neither white space nor a quote, which may be a stray one.
    fn mark_before(&self, at: usize) -> Option<u8> {
        self.text[..at].iter().copied().rfind(|&byte| byte != b'"' && !byte.is_ascii_whitespace())
    }

    fn whole_object(&self, at: usize) -> ObjectEnd {
        if first_key(&self.text[at..]).is_empty() {
            return ObjectEnd::Broken("it has no key");
        }
        object_end(&self.text[at..], 1, true, !self.is_inner(at))
    }

    fn pass_object(&mut self, at: usize, len: usize, has_moves: bool) {
        self.find_own_moves(at);
        self.own_from = at + len;
        self.has_inner_moves |= has_moves;
        self.is_closed = false;
    }

    fn find_own_moves(&mut self, end: usize) {
        self.has_own_moves |= names_moves(&self.text[self.own_from..end], self.context.options);
        self.own_from = end;
    }

    /// Follows the lists of the broken record. Brackets in its strings are counted too, which does no
    /// harm as long as they come in pairs.
    fn take_bracket(&mut self, at: usize) -> Option<Resume> {
        match (self.text[at], self.open.last()) {
            (b'[', None) if self.mark_before(at) == Some(b':') => {
                self.find_own_moves(at);
                if !self.has_own_moves && self.follows_games_key(at) {
                    return Some(Resume::InGames(at + 1));
                }
                self.open.push(b'[');
            }
            (bracket @ (b'[' | b'{'), Some(_)) => self.open.push(bracket),
            (b'}', Some(b'{')) | (b']', Some(b'[')) => _ = self.open.pop(),
            // An item has lost its `}`, and its list ends here.
            (b']', Some(_)) => {
                let list = self.open.iter().rposition(|&bracket| bracket == b'[');
                self.open.truncate(list.unwrap_or(0));
            }
            (b'}', _) => {
                self.open.clear();
                self.is_closed = true;
            }
            (b']', None) if self.context.is_in_array && self.ends_records(at) => {
                return Some(Resume::At(at));
            }
            _ => {}
        }
        None
    }

    /// Whether the `]` at `at` follows a record, or just one stray byte after a record.
    fn ends_records(&self, at: usize) -> bool {
        self.follows_object(at) || self.text[..at].trim_ascii_end().len() == 1
    }

    fn follows_games_key(&self, at: usize) -> bool {
        let before = self.text[at.saturating_sub(GAMES_KEY_LEN)..at].iter().copied();
        let mut marks: Vec<_> =
            before.filter(|&byte| byte != b'"' && !byte.is_ascii_whitespace()).collect();
        marks.make_ascii_lowercase();
        marks.ends_with(b"{games:") || marks.ends_with(b",games:")
    }
}
