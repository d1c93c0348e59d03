//! Reads well-formed movetext word by word, and accounts for every word.

use std::cell::RefCell;
use std::ops::ControlFlow;

use fearless_simd::{Level, dispatch};
use fen_core::Color;
use fen_core::variant::San;

use super::Padded;
use super::known_words::{KnownWords, Word};
use super::starts::{EMPTY_BUFFER, StartsBuffer, WordStarts};
use super::token::{self, Number};
use crate::buffer::push_reserved;
use crate::prefetch::prefetch;
use crate::read::game::{Detail, Item, ItemKind, MAX_DEPTH, MAX_PLIES, Movetext, Scanned, Span};
use crate::read::pgn::{boundary, prose};
use crate::read::text::{Gap, back_over_space};

thread_local! {
    /// These belong to the thread, because a scanner may be made for a single cell of a table.
    static SCRATCH: RefCell<(KnownWords, Box<StartsBuffer>)> =
        RefCell::new((KnownWords::default(), Box::new(EMPTY_BUFFER)));
}

/// Scans the games of a chunk, and keeps their moves and notes.
#[derive(Default)]
pub struct MoveScanner {
    /// The moves of the main lines.
    moves: Vec<San>,
    /// The items of the games whose notes or side lines are wanted.
    items: Vec<Item>,
    detail: Detail,
}

impl MoveScanner {
    pub fn reset(&mut self, detail: Detail) {
        self.moves.clear();
        self.items.clear();
        self.detail = detail;
    }

    /// Scans from `at` through the result, or else up to the first token that can't come next in
    /// the game. Returns `None` if the game needs the lenient reader.
    pub fn scan_movetext(&mut self, text: &Padded, at: usize) -> Option<Scanned> {
        if self.detail.notes {
            return self.scan::<true>(text, at);
        }
        // Side lines are replayed from items. Few games have side lines, so a game is scanned
        // without items first, and again only if it has some.
        let scanned = self.scan::<false>(text, at)?;
        if !(scanned.has_side_lines && self.detail.side_lines) {
            return Some(scanned);
        }
        self.moves.truncate(scanned.moves.start());
        self.scan::<true>(text, at)
    }

    fn scan<const ITEMS: bool>(&mut self, padded: &Padded, at: usize) -> Option<Scanned> {
        let first_move = self.moves.len();
        let first_item = self.items.len();
        let plies_before = token::plies_before(padded, at)?;
        let scanned = SCRATCH.with_borrow_mut(|(known, buffer)| {
            let game = GameScan::<ITEMS> {
                padded,
                known,
                out: self,
                found: Scanned { plies_before, ..Scanned::default() },
                start: at,
                plies: plies_before,
                side_moves: 0,
                depth: 0,
                comment_start: 0,
            };
            game.run(buffer)
        });
        let Some(scanned) = scanned else {
            self.moves.truncate(first_move);
            self.items.truncate(first_item);
            return None;
        };
        let moves = Span::new(first_move, self.moves.len());
        Some(Scanned { moves, items: Span::new(first_item, self.items.len()), ..scanned })
    }

    pub fn prefetch(&self, scanned: &Scanned) {
        prefetch(&self.moves[scanned.moves.range()]);
        prefetch(&self.items[scanned.items.range()]);
    }

    /// Fills `movetext` with a game that this scanner has scanned since it was reset.
    pub fn copy_game(&self, scanned: &Scanned, movetext: &mut Movetext) {
        movetext.clear();
        movetext.moves.extend_from_slice(&self.moves[scanned.moves.range()]);
        movetext.items.extend_from_slice(&self.items[scanned.items.range()]);
        movetext.first_number = Some(scanned.plies_before as u32 / 2 + 1);
        movetext.outcome = scanned.outcome;
        movetext.has_side_lines = scanned.has_side_lines && self.detail.side_lines;
    }
}

/// `Break` has the end of the scanned text, or `None` if the game needs the lenient reader.
type Flow<T = ()> = ControlFlow<Option<usize>, T>;

/// The scan of one game. `ITEMS` says whether it lists items as well as the main line's moves.
struct GameScan<'a, const ITEMS: bool> {
    padded: &'a Padded<'a>,
    known: &'a mut KnownWords,
    out: &'a mut MoveScanner,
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

impl<const ITEMS: bool> GameScan<'_, ITEMS> {
    fn run(mut self, buffer: &mut StartsBuffer) -> Option<Scanned> {
        let mut words = WordStarts::new(self.padded, self.start, ITEMS);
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
        (is_game && !runs_on()).then_some(Scanned { end, ..self.found })
    }

    fn take_words(&mut self, mut starts: &[u32]) -> Flow {
        loop {
            if self.depth == 0 {
                // No vector is used there, but the better CPUs have better instructions for bits too.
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
        let mut items = std::mem::take(&mut self.out.items);
        moves.reserve(starts.len());
        items.reserve(if ITEMS { starts.len() } else { 0 });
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
            } else if ITEMS && bytes[0] == b'{' {
                // The next start is always the comment's `}`.
                let [close, rest @ ..] = rest else { break };
                let span = Span::new(start + 1, *close as usize);
                push_reserved(&mut items, Item { kind: ItemKind::Comment, span });
                starts = rest;
                continue;
            } else {
                let word = Word::before_blank(bytes);
                let Some(&san) = known.get(word) else { break };
                push_reserved(&mut moves, san);
                plies += 1;
                if ITEMS {
                    let span = Span::new(start, start + word.len());
                    push_reserved(&mut items, Item { kind: ItemKind::Move(san), span });
                }
            }
            starts = rest;
        }
        self.plies = plies;
        self.out.moves = moves;
        self.out.items = items;
        starts
    }

    /// Takes the tokens of one word. There may be several, as in `Nf3!?)`.
    fn take_any_word(&mut self, mut at: usize) -> Flow {
        let text = self.padded.text;
        match self.padded.at(at) {
            b"{" => self.comment_start = at + 1,
            b"}" => self.add(ItemKind::Comment, self.comment_start, at),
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
                self.depth += 1;
                self.add(ItemKind::Open, at, at + 1);
                1
            }
            b')' if !is_main_line => {
                self.add(ItemKind::Close, at, at + 1);
                self.depth -= 1;
                1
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
            _ if let Some((outcome, len)) = token::result(self.padded.at(at)) => {
                self.found.outcome = Some(outcome);
                self.add(ItemKind::Result(outcome), at, at + len);
                return Flow::Break(Some(at + len));
            }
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
        self.found.has_unknown_word = san.is_none();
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
        self.depth == 0 || self.out.detail.side_lines
    }

    fn add(&mut self, kind: ItemKind, start: usize, end: usize) {
        if ITEMS && self.is_line_wanted() {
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_scan_reads_the_moves_and_stops_or_declines() {
        // A `|` marks where the scan ends.
        for (case, side_lines, expected) in [
            ("1. e4! {a\nb} 1... e5 $2 2.Nf3+ 1-0|", false, Some("e4 e5 Nf3")),
            ("1.e4{a}e5{b}2.Nf3$1\r\n*|", false, Some("e4 e5 Nf3")),
            ("1. e4 (1. d4 (1. c4) 1... d5) O-O *|", false, Some("e4 O-O")),
            ("1. e4 (1. d4 (1. c4) 1... d5) O-O *|", true, Some("e4 d4 c4 d5 O-O")),
            ("1. e4 e5|\n1. d4", false, Some("e4 e5")),
            ("1. e4 e5|\n\nThe end", false, Some("e4 e5")),
            ("1. e4 e5| 3. Nf3 *", false, Some("e4 e5")),
            ("1. e4 e5| 2... Nf3 *", false, Some("e4 e5")),
            ("1. e4|\x01 e5 *", false, Some("e4")),
            ("1. e4|.e5 *", false, Some("e4")),
            ("{a} 23... e5 24. Nf3| 24. Nc6", false, Some("e5 Nf3")),
            ("1. e4 {\"a\"} *|\n[Event \"}\"]", false, Some("e4")),
            ("1. e4 {a *\n\n[Event \"b\"]\n\n1. d4 } *", false, None),
            ("1. e4 {a {b} *", false, None),
            ("1. e4 } *", false, None),
            ("1. e4 {a", false, None),
            ("1. e4 (1. d4 *", false, None),
            ("1. e8(Q) *", false, None),
        ] {
            let (mut scanner, mut movetext) = (MoveScanner::default(), Movetext::default());
            let text = case.replace('|', "");
            // The second time, the words are known.
            for _ in 0..2 {
                scanner.reset(Detail { notes: true, side_lines });
                let scanned = scanner.scan_movetext(&Padded::new(text.as_bytes()), 0);
                assert_eq!(scanned.map(|scanned| scanned.end), case.find('|'), "{case:?}");
                let moves = scanned.map(|scanned| {
                    scanner.copy_game(&scanned, &mut movetext);
                    let moves = movetext.items.iter().filter_map(|item| match item.kind {
                        ItemKind::Move(san) => Some(san.to_string()),
                        _ => None,
                    });
                    moves.collect::<Vec<_>>().join(" ")
                });
                assert_eq!(moves.as_deref(), expected, "{case:?}");
            }
        }
    }
}
