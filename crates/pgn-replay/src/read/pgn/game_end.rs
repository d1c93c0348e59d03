//! Where one game ends, whatever its layout and whatever follows it.

use super::{
    boundary,
    comment::CommentEnd,
    lexer::{Lexeme, LexemeKind, Lexer, Tags},
    prose,
    split::Section,
    word::{ends_with_result, is_numbered, looks_like_move, starts_game},
};
use crate::read::{
    game::{Scanned, Span, Tag},
    text::Gap,
};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Header,
    Moves,
    AfterResult,
}

/// Follows one game, token by token, to its end.
pub struct GameSplitter<'a> {
    text: &'a [u8],
    lexer: Lexer<'a>,
    tags: &'a mut Vec<Tag>,
    first_tag: usize,
    /// The current block of tags, which has no empty line in it: the index of its first tag, and
    /// the value of `end` before it.
    block: (usize, usize),
    /// The [`Tag::roster_bit`]s of the tags so far.
    roster: u8,
    roster_before_block: u8,
    start: usize,
    /// The end of the text that is known to belong to this game.
    end: usize,
    /// The end of comments after the result, which are this game's unless the next has no tags.
    trailing_end: usize,
    /// Whether prose follows `end`. It is part of the game only if the game's moves go on after it.
    in_prose: bool,
    phase: Phase,
    depth: usize,
    moves: usize,
    has_numbers: bool,
    last_word_was_result: bool,
    next_game: Option<usize>,
}

impl<'a> GameSplitter<'a> {
    pub fn new(text: &'a [u8], start: usize, tags: &'a mut Vec<Tag>) -> Self {
        Self {
            text,
            lexer: Lexer::new(text, start, Gap::LineBreak),
            first_tag: tags.len(),
            block: (tags.len(), start),
            tags,
            roster: 0,
            roster_before_block: 0,
            start,
            end: start,
            trailing_end: start,
            in_prose: false,
            phase: Phase::Header,
            depth: 0,
            moves: 0,
            has_numbers: false,
            last_word_was_result: false,
            next_game: None,
        }
    }

    /// Returns the game's section, which keeps `scanned` if that is the whole game. Most of the text
    /// that was scanned is skipped.
    pub fn run(mut self, scanned: Option<Scanned>) -> Section {
        loop {
            let expects_tag = self.phase == Phase::Header && self.has_tags();
            let tags = if expects_tag { Tags::Any } else { Tags::Unambiguous };
            let Some(token) = self.lexer.next(tags) else { break };
            let continues = match token.kind {
                LexemeKind::Tag(tag) => self.take_tag(tag, token.gap),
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
            tags: Span::new(self.first_tag, self.tags.len()),
            examined_to: self.lexer.examined_to.max(self.lexer.at),
            next_game: self.next_game,
        }
    }

    /// Once two moves are counted, well-formed movetext changes nothing but what the scan has noted.
    fn skip_scanned(&mut self, scanned: &Scanned) {
        if self.moves == 2 && self.depth == 0 && self.lexer.at < scanned.end {
            (self.lexer.at, self.end) = (scanned.end, scanned.end);
            self.has_numbers |= scanned.has_numbers;
            self.last_word_was_result = scanned.outcome.is_some();
            if self.last_word_was_result {
                self.phase = Phase::AfterResult;
            }
        }
    }

    fn has_tags(&self) -> bool {
        self.tags.len() > self.first_tag
    }

    /// Returns whether the game continues, as the other `take_` methods do.
    fn take_tag(&mut self, tag: Tag, gap: Gap) -> bool {
        let bit = tag.roster_bit(self.text);
        if self.end > self.start {
            if self.phase != Phase::Header || boundary::is_boundary(self.text, tag.whole.start()) {
                return false;
            }
            if gap == Gap::EmptyLine {
                self.block = (self.tags.len(), self.end);
                self.roster_before_block = self.roster;
            }
            // A roster tag from an earlier block comes again: the game was only tags, and the
            // current block starts the next one.
            if bit & self.roster_before_block != 0 {
                self.tags.truncate(self.block.0);
                self.end = self.block.1;
                return false;
            }
            let first = self.tags.get(self.first_tag).map(|first| &self.text[first.name.range()]);
            // Two FEN tags in one header are a fault of that game, not the start of another.
            let is_first_again =
                |name| tag.is_named(self.text, name) && !tag.is_named(self.text, b"FEN");
            // Bit 0 is `Event`.
            if bit & self.roster & 1 != 0 || first.is_none_or(is_first_again) {
                return false;
            }
        }
        self.roster |= bit;
        self.tags.push(tag);
        (self.end, self.in_prose) = (tag.whole.end(), false);
        true
    }

    fn take_comment(&mut self, token: Lexeme) -> bool {
        let is_unclosed = token.kind == LexemeKind::Comment(CommentEnd::Unclosed);
        let is_over = self.phase == Phase::AfterResult;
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
        let (text, at) = (self.text, token.span.start());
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
            // It has just passed the test for movetext outside a game.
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
        self.last_word_was_result = ends_with_result(word);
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
        (self.end, self.in_prose) = (token.span.end(), false);
        true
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
