//! Reads the well-formed movetext of one game word by word, and accounts for every word.

use std::ops::ControlFlow;

use fearless_simd::{Level, dispatch};
use fen_core::Color;
use fen_core::variant::San;

use super::Padded;
use super::known_words::{KnownWords, Word};
use super::starts::{StartsBuffer, WordStarts};
use super::token::{self, Number};
use crate::buffer::push_reserved;
use crate::read::game::{Item, ItemKind, MAX_DEPTH, MAX_PLIES, Scanned, Span};
use crate::read::pgn::{boundary, prose};
use crate::read::text::{Gap, back_over_space};

// What a scan keeps. These are numbers because a const parameter can't be an enum.
/// Only the moves of the main line.
pub const MOVES: u8 = 0;
/// The moves of the main line, and one comment for each ply.
pub const COMMENTS: u8 = 1;
/// The moves of the main line, and every item of the wanted lines.
pub const ITEMS: u8 = 2;

/// What has been kept of some games, as their [`Movetext`](crate::read::game::Movetext)s will have it.
#[derive(Default)]
pub struct Lists {
    pub moves: Vec<San>,
    pub comments: Vec<Span>,
    pub items: Vec<Item>,
}

impl Lists {
    /// Drops a game, and all after it.
    pub fn truncate(&mut self, game: &Scanned) {
        self.moves.truncate(game.moves.start());
        self.comments.truncate(game.comments.start());
        self.items.truncate(game.items.start());
    }
}

/// `Break` has the end of the scanned text, or `None` if the game needs the lenient reader.
type Flow<T = ()> = ControlFlow<Option<usize>, T>;

/// The scan of one game. `KEPT` is [`MOVES`], [`COMMENTS`] or [`ITEMS`].
pub struct GameScan<'a, const KEPT: u8> {
    padded: &'a Padded<'a>,
    wants_side_lines: bool,
    known: &'a mut KnownWords,
    out: &'a mut Lists,
    /// Until the scan ends, this only has the starts of the game's parts of the lists.
    found: Scanned,
    start: usize,
    /// The plies of the main line. This count includes those before the game, so it says which move
    /// number is due next.
    plies: usize,
    /// How many moves the wanted side lines have.
    side_moves: usize,
    /// How many side lines are open.
    depth: usize,
    /// The offset after the last `{`.
    comment_start: usize,
}

impl<'a, const KEPT: u8> GameScan<'a, KEPT> {
    /// Returns `None` if a comment before the first move is not closed.
    pub fn new(
        padded: &'a Padded<'a>,
        start: usize,
        wants_side_lines: bool,
        known: &'a mut KnownWords,
        out: &'a mut Lists,
    ) -> Option<Self> {
        let plies = token::plies_before(padded, start)?;
        let at_end = |len| Span::new(len, len);
        let found = Scanned {
            moves: at_end(out.moves.len()),
            comments: at_end(out.comments.len()),
            items: at_end(out.items.len()),
            plies_before: plies,
            ..Scanned::default()
        };
        Some(Self {
            padded,
            wants_side_lines,
            known,
            out,
            found,
            start,
            plies,
            side_moves: 0,
            depth: 0,
            comment_start: 0,
        })
    }

    /// Returns `None`, and keeps nothing, if the game needs the lenient reader.
    pub fn run(mut self, buffer: &mut StartsBuffer) -> Option<Scanned> {
        let Some(end) = self.find_end(buffer) else {
            self.out.truncate(&self.found);
            return None;
        };
        let Scanned { moves, comments, items, .. } = self.found;
        Some(Scanned {
            moves: Span::new(moves.start(), self.out.moves.len()),
            comments: Span::new(comments.start(), self.out.comments.len()),
            items: Span::new(items.start(), self.out.items.len()),
            end,
            ..self.found
        })
    }

    fn find_end(&mut self, buffer: &mut StartsBuffer) -> Option<usize> {
        let mut words = WordStarts::new(self.padded, self.start, KEPT != MOVES);
        let end = loop {
            let flow = self.take_words(words.next_batch(buffer)?);
            if self.plies - self.found.plies_before + self.side_moves > MAX_PLIES {
                return None;
            }
            if let ControlFlow::Break(end) = flow {
                break end?;
            }
        };
        let is_game = self.plies > self.found.plies_before || self.found.outcome.is_some();
        // A comment whose `}` is missing may have run on into the next game.
        let runs_on =
            || words.may_hide_tag && boundary::first(self.padded.text, self.start, end).is_some();
        (is_game && !runs_on()).then_some(end)
    }

    fn take_words(&mut self, mut starts: &[u32]) -> Flow {
        loop {
            if self.depth == 0 {
                // That loop uses no SIMD, but `dispatch!` also enables faster bit instructions.
                starts = dispatch!(Level::new(), _ => self.take_usual_words(starts));
            }
            let Some(&start) = starts.split_off_first() else { return Flow::Continue(()) };
            self.take_any_word(start as usize)?;
        }
    }

    /// Fast path for the words of the main line that are the move number that is due, a known move
    /// or a comment. Returns the rest of `starts`, from the first other word on.
    #[inline(always)]
    fn take_usual_words<'s>(&mut self, mut starts: &'s [u32]) -> &'s [u32] {
        let text = self.padded.text;
        let known = &*self.known;
        // With lists that are local and can't grow, the loop keeps all its state in registers.
        let mut moves = std::mem::take(&mut self.out.moves);
        let mut comments = std::mem::take(&mut self.out.comments);
        let mut items = std::mem::take(&mut self.out.items);
        moves.reserve(starts.len());
        comments.reserve(if KEPT == COMMENTS { starts.len() } else { 0 });
        items.reserve(if KEPT == ITEMS { starts.len() } else { 0 });
        let mut plies = self.plies;
        while let [start, rest @ ..] = starts {
            let start = *start as usize;
            let Some(bytes) = text.get(start..start + 8).and_then(<[u8]>::first_chunk) else {
                break;
            };
            // Digits come before the letters in ASCII, and braces after them.
            if bytes[0] < b'@' {
                if !token::is_due_number(bytes, plies) {
                    break;
                }
                self.found.has_numbers = true;
            } else if KEPT != MOVES && bytes[0] == b'{' {
                // The next start is always the comment's `}`.
                let [close, rest @ ..] = rest else { break };
                let span = Span::new(start + 1, *close as usize);
                if KEPT == ITEMS {
                    push_reserved(&mut items, Item { kind: ItemKind::Comment, span });
                } else if comments.len() == self.comment_index(plies) {
                    push_reserved(&mut comments, span);
                } else {
                    break;
                }
                starts = rest;
                continue;
            } else {
                let word = Word::before_blank(bytes);
                let Some(&san) = known.get(word) else { break };
                push_reserved(&mut moves, san);
                plies += 1;
                if KEPT == ITEMS {
                    let span = Span::new(start, start + word.len());
                    push_reserved(&mut items, Item { kind: ItemKind::Move(san), span });
                }
            }
            starts = rest;
        }
        self.plies = plies;
        self.out.moves = moves;
        self.out.comments = comments;
        self.out.items = items;
        starts
    }

    /// Takes the tokens of one word. There may be several, as in `Nf3!?)`.
    fn take_any_word(&mut self, mut at: usize) -> Flow {
        let text = self.padded.text;
        match self.padded.at(at) {
            b"{" => self.comment_start = at + 1,
            b"}" => self.add_comment(Span::new(self.comment_start, at)),
            _ if self.depth == 0 && at > self.start && is_prose_after_empty_line(text, at) => {
                return Flow::Break(Some(back_over_space(text, at)));
            }
            _ => loop {
                at = self.take_token(at)?;
                // Whatever follows a blank, a comment or a dot has a start of its own.
                if matches!(self.padded.at(at), [..=b' ' | b'{' | b'}']) || text[at - 1] == b'.' {
                    break;
                }
            },
        }
        Flow::Continue(())
    }

    /// Takes the token at `at`, and continues with its end.
    fn take_token(&mut self, at: usize) -> Flow<usize> {
        let text = self.padded.text;
        let bytes = self.padded.at::<8>(at);
        let is_main_line = self.depth == 0;
        let len = match bytes[0] {
            first if token::starts_move(first) => self.take_move(at)?,
            b'(' if self.depth < MAX_DEPTH && !is_joined_to_word(text, at) => {
                self.found.has_side_lines = true;
                self.found.needs_items |= self.wants_side_lines;
                self.depth += 1;
                self.add(ItemKind::Open, at, at + 1);
                1
            }
            b')' if !is_main_line => {
                self.add(ItemKind::Close, at, at + 1);
                self.depth -= 1;
                1
            }
            _ if is_main_line && let Some((outcome, len)) = token::result(self.padded.at(at)) => {
                self.found.outcome = Some(outcome);
                self.add(ItemKind::Result(outcome), at, at + len);
                return Flow::Break(Some(at + len));
            }
            // The move numbers of a side line are checked only when it is played.
            _ if let Some(Number { value, is_blacks, len }) = token::any_number(bytes)
                && (!is_main_line || token::is_due_number(bytes, self.plies)) =>
            {
                self.found.has_numbers = true;
                if !is_main_line {
                    let side = Some(if is_blacks { Color::Black } else { Color::White });
                    self.add(ItemKind::Number { value, side }, at, at + len);
                }
                len
            }
            _ if let Some((nag, len)) = token::nag(bytes) => {
                self.add(ItemKind::Nag(nag), at, at + len);
                len
            }
            _ if !is_main_line || bytes[0] == b'(' => return Flow::Break(None),
            _ => return Flow::Break(Some(back_over_space(text, at))),
        };
        Flow::Continue(at + len)
    }

    /// Takes the move at `at`, and continues with its length.
    fn take_move(&mut self, at: usize) -> Flow<usize> {
        let len = token::move_len(self.padded.at(at));
        if len > Word::MAX_LEN {
            return Flow::Break(None);
        }
        if !self.is_line_wanted() {
            return Flow::Continue(len);
        }
        // A word that is no move may be one in another language. The game then needs the lenient
        // reader, but the scan goes on, since it is the quickest way to find the game's end.
        let word = Word::new(self.padded.at(at), len);
        let san = if self.found.has_unknown_word { None } else { self.known.parse(word) };
        self.found.has_unknown_word |= san.is_none();
        if self.depth == 0 {
            self.out.moves.extend(san);
            self.plies += 1;
        } else {
            self.side_moves += 1;
        }
        self.add(ItemKind::Move(san.unwrap_or(San::NULL)), at, at + len);
        Flow::Continue(len)
    }

    fn is_line_wanted(&self) -> bool {
        self.depth == 0 || self.wants_side_lines
    }

    /// Where the comment after this many plies belongs in [`Lists::comments`].
    #[inline(always)]
    fn comment_index(&self, plies: usize) -> usize {
        self.found.comments.start() + plies - self.found.plies_before
    }

    fn add_comment(&mut self, span: Span) {
        self.add(ItemKind::Comment, span.start(), span.end());
        if KEPT != COMMENTS || self.depth > 0 {
            return;
        }
        let index = self.comment_index(self.plies);
        if self.out.comments.len() > index {
            self.found.needs_items = true;
        } else {
            self.out.comments.resize(index, Span::default());
            self.out.comments.push(span);
        }
    }

    fn add(&mut self, kind: ItemKind, start: usize, end: usize) {
        if KEPT == ITEMS && self.is_line_wanted() {
            self.out.items.push(Item { kind, span: Span::new(start, end) });
        }
    }
}

/// Whether the text at `at` follows an empty line and is not more of the game. A move or a move
/// number always is more of it, which is why the fast path need not ask.
fn is_prose_after_empty_line(text: &[u8], at: usize) -> bool {
    !matches!(text[..at], [.., b'!'..=b'~', b' ' | b'\n'])
        && Gap::before(text, at) == Gap::EmptyLine
        && !prose::is_movetext(text, at, true)
}

/// Whether the `(` at `at` may be part of the word before it, as in `e8(Q)`.
fn is_joined_to_word(text: &[u8], at: usize) -> bool {
    !matches!(text[..at].last(), Some(b' ' | b'\n' | b'\r' | b'\t' | b'}' | b'(' | b')'))
}
