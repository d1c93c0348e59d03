//! Finds where one game ends, whatever its layout and whatever follows it.

use super::comment::CommentEnd;
use super::lexer::{Lexeme, LexemeKind, Lexer, Tags};
use super::result::{ends_with_result, is_glyph_or_forfeit};
use super::split::Section;
use super::word::{is_numbered, looks_like_move, starts_game};
use super::{boundary, prose};
use crate::read::game::{Scanned, Span, Tag};
use crate::read::text::{Gap, skip_blanks};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Phase {
    #[default]
    Header,
    Moves,
    AfterResult,
}

/// Follows one game, token by token, to its end.
#[derive(Default)]
pub struct GameSplitter<'a> {
    text: &'a [u8],
    lexer: Lexer<'a>,
    /// The name of the game's first tag, if it has tags.
    first_name: Option<&'a [u8]>,
    /// The index of the first tag in the current block. A block is a run of tags with no empty line
    /// in it.
    block_start: usize,
    /// The value that `end` had before the current block.
    end_before_block: usize,
    /// The [`Tag::roster_bit`]s of the tags so far.
    roster: u8,
    roster_before_block: u8,
    start: usize,
    /// The end of the text that is known to belong to this game.
    end: usize,
    /// The end of the comments after the result. They belong to this game, unless they introduce a
    /// next game that has no tags.
    trailing_end: usize,
    /// Whether prose follows `end`. The prose is part of the game only if more moves come after it.
    in_prose: bool,
    phase: Phase,
    depth: usize,
    /// How many moves of the main line have been seen, up to two.
    moves: usize,
    has_numbers: bool,
    last_word_was_result: bool,
    next_game: Option<usize>,
}

impl<'a> GameSplitter<'a> {
    pub fn new(text: &'a [u8], start: usize) -> Self {
        let lexer = Lexer::new(text, start, Gap::LineBreak);
        Self { text, lexer, start, end: start, ..Self::default() }
    }

    /// Returns the game's section, and appends its tags to `tags`. If the fast scan has covered
    /// some of the game, most of that text is skipped. The section keeps `scanned` only if the scan
    /// has covered the whole game.
    pub fn run(mut self, tags: &mut Vec<Tag>, scanned: Option<Scanned>) -> Section {
        let first_tag = tags.len();
        loop {
            let expects_tag = self.phase == Phase::Header && self.has_tags();
            let allowed = if expects_tag { Tags::Any } else { Tags::Unambiguous };
            let Some(token) = self.lexer.next(allowed) else { break };
            let continues = match token.kind {
                LexemeKind::Tag(tag) => self.take_tag(tag, token.gap, tags),
                LexemeKind::Comment(_) | LexemeKind::LineComment | LexemeKind::Escape => {
                    self.take_comment(token)
                }
                LexemeKind::Word | LexemeKind::Open | LexemeKind::Close => {
                    self.take_movetext(token)
                }
            };
            if !continues {
                break;
            }
            if let Some(scanned) = &scanned {
                self.skip_scanned(scanned);
            }
        }
        let end = self.end.max(self.trailing_end);
        Section {
            span: Span::new(self.start, end),
            is_game: true,
            is_closed: self.phase == Phase::AfterResult,
            scanned: scanned.filter(|scanned| scanned.end == end),
            tags: Span::new(first_tag, tags.len()),
            examined_to: self.lexer.examined_to.max(self.lexer.at),
            next_game: self.next_game,
        }
    }

    /// Jumps to the end of the scanned text. After two moves, further well-formed movetext can
    /// change only the state that `scanned` records.
    fn skip_scanned(&mut self, scanned: &Scanned) {
        if self.moves == 2 && self.depth == 0 && self.lexer.at < scanned.end {
            self.lexer.at = scanned.end;
            self.end = scanned.end;
            self.has_numbers |= scanned.has_numbers;
            self.last_word_was_result = scanned.outcome.is_some();
            if self.last_word_was_result {
                self.phase = Phase::AfterResult;
            }
        }
    }

    fn has_tags(&self) -> bool {
        self.first_name.is_some()
    }

    /// Returns whether the game continues, as the other `take_` methods do.
    fn take_tag(&mut self, tag: Tag, gap: Gap, tags: &mut Vec<Tag>) -> bool {
        let bit = tag.roster_bit(self.text);
        if self.end > self.start {
            if self.phase != Phase::Header || boundary::is_boundary(self.text, tag.whole.start()) {
                return false;
            }
            if gap == Gap::EmptyLine {
                self.block_start = tags.len();
                self.end_before_block = self.end;
                self.roster_before_block = self.roster;
            }
            // If a roster tag from an earlier block comes again, this game had only tags, and the
            // current block starts the next game.
            if bit & self.roster_before_block != 0 {
                tags.truncate(self.block_start);
                self.end = self.end_before_block;
                return false;
            }
            // Two FEN tags in one header are a fault of that game, not the start of another.
            let is_first_again =
                |name| tag.is_named(self.text, name) && !tag.is_named(self.text, b"FEN");
            // Bit 0 is `Event`.
            if bit & self.roster & 1 != 0 || self.first_name.is_none_or(is_first_again) {
                return false;
            }
        }
        self.roster |= bit;
        self.first_name.get_or_insert(&self.text[tag.name.range()]);
        tags.push(tag);
        self.end = tag.whole.end();
        self.in_prose = false;
        true
    }

    fn take_comment(&mut self, token: Lexeme) -> bool {
        let is_unclosed = token.kind == LexemeKind::Comment(CommentEnd::Unclosed);
        let is_over = self.phase == Phase::AfterResult;
        // A `;` line after the result or after an empty line is a heading, unless more moves follow.
        let heading_gap = if is_over { Gap::LineBreak } else { Gap::EmptyLine };
        self.in_prose |= token.kind == LexemeKind::LineComment
            && token.gap >= heading_gap
            && self.phase != Phase::Header
            && self.depth == 0;
        if self.in_prose || (is_over && is_unclosed) {
            return !is_unclosed;
        }
        if is_over && (token.gap != Gap::Spaces || self.trailing_end > self.end) {
            self.trailing_end = token.span.end();
        } else {
            self.end = token.span.end();
        }
        !is_unclosed
    }

    fn take_movetext(&mut self, token: Lexeme) -> bool {
        let text = self.text;
        let at = token.span.start();
        let is_over = self.phase == Phase::AfterResult;
        // A break is an empty line or prose.
        let follows_break = self.in_prose || token.gap == Gap::EmptyLine;
        let may_be_prose =
            self.depth == 0 && (is_over || (follows_break && (self.has_tags() || self.moves > 0)));
        if may_be_prose && !prose::is_movetext(text, at, !is_over) {
            self.lexer.at = prose::end(text, at);
            self.in_prose = true;
            return true;
        }
        if self.opens_next_game(token, follows_break) {
            // If the token has just passed the test for movetext outside a game, record that, so
            // that the slow test is not repeated.
            self.next_game = (is_over && may_be_prose).then_some(at);
            if !self.in_prose {
                self.trailing_end = self.end;
            }
            return false;
        }

        let word = &text[token.span.range()];
        match token.kind {
            LexemeKind::Open => self.depth += 1,
            LexemeKind::Close => self.depth = self.depth.saturating_sub(1),
            _ => {}
        }
        self.last_word_was_result = ends_with_result(word) || self.is_forfeit(token);
        self.has_numbers |= is_numbered(word);
        if self.depth == 0 {
            // Stop counting at two: no rule needs more, and `looks_like_move` is slow.
            self.moves += usize::from(self.moves < 2 && looks_like_move(word));
            if self.last_word_was_result {
                self.phase = Phase::AfterResult;
            } else if self.phase == Phase::Header && (self.moves > 0 || self.has_numbers) {
                self.phase = Phase::Moves;
            }
        }
        self.end = token.span.end();
        self.in_prose = false;
        true
    }

    /// Whether `token` is the `+--` or `--+` of a game with no moves.
    fn is_forfeit(&self, token: Lexeme) -> bool {
        let next = || self.text.get(skip_blanks(self.text, token.span.end()));
        self.moves == 0
            && is_glyph_or_forfeit(&self.text[token.span.range()])
            && !next().is_some_and(u8::is_ascii_alphanumeric)
    }

    /// Whether `token` starts the next game, one that has no tags.
    fn opens_next_game(&self, token: Lexeme, follows_break: bool) -> bool {
        let restarts = || starts_game(&self.text[token.span.start()..]);
        let starts_line = token.gap != Gap::Spaces;
        if self.depth > 0 {
            return starts_line && self.last_word_was_result && restarts();
        }
        match self.phase {
            Phase::Header => false,
            Phase::Moves => {
                starts_line && self.moves > 1 && (follows_break || !self.has_tags()) && restarts()
            }
            Phase::AfterResult => {
                let is_bare_list = !self.has_tags() && !self.has_numbers;
                token.kind == LexemeKind::Word
                    && (follows_break || restarts() || (starts_line && is_bare_list))
            }
        }
    }
}
