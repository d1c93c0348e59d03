//! Where each game begins and ends, whatever the layout.

use super::{
    GameText, MAX_GAME_BYTES, Span, Tag, boundary,
    comment::Ending,
    lexer::{Kind, Lexer, Tags, Token},
    prose,
    scan::{self, MoveWords, Scanned},
    text::{Gap, skip_space},
    word::{ends_with_result, is_numbered, looks_like_move, starts_game},
};

/// The most bytes that splitting reads past a record's `examined_to`.
const LOOKAHEAD: usize = 2 * prose::SAMPLE;

/// A game, or a paragraph of something else.
#[derive(Clone, Copy)]
pub struct Record {
    pub span: Span,
    pub is_game: bool,
    /// Whether a result closes the main line.
    pub is_closed: bool,
    pub(super) scanned: Option<Scanned>,
    /// Its range in [`Records::tags`].
    tags: Span,
    /// The furthest offset that the lexer or the scan examined to find its end.
    examined_to: usize,
}

impl Record {
    /// Whether the record is only tags, and more text follows with no empty line between. That text
    /// may be in the next chunk, unless this chunk `is_last`.
    pub fn is_header_that_runs_on(&self, game: &GameText, is_last: bool) -> bool {
        let (end, next) = (self.span.end(), skip_space(game.chunk, self.span.end()));
        game.tags.last().is_some_and(|tag| tag.whole.end() == end)
            && !(is_last && next == game.chunk.len())
            && Gap::of(&game.chunk[end..next]) != Gap::EmptyLine
    }

    /// Whether only white space follows it.
    pub fn ends_text(&self, text: &[u8]) -> bool {
        skip_space(text, self.span.end()) == text.len()
    }
}

/// The records of one chunk. Its buffers are reused for the next chunk.
#[derive(Default)]
pub struct Records {
    pub list: Vec<Record>,
    tags: Vec<Tag>,
    pub(super) move_words: MoveWords,
}

impl Records {
    /// Splits `text`, which must start between games. With `with_notes`, the scan also lists the
    /// comments and NAGs of well-formed games.
    pub fn split(&mut self, text: &[u8], with_notes: bool) {
        self.list.clear();
        self.tags.clear();
        self.move_words.reset(text.len(), with_notes);
        let mut at = skip_space(text, 0);
        while at < text.len() {
            if let Some(record) = self.fast_game(text, at) {
                self.list.push(record);
                at = record.span.end();
            } else {
                at = self.push_other(text, at);
            }
            at = skip_space(text, at);
        }
    }

    /// The last record start where `text` can be cut safely: no text that is yet to be read could
    /// change the records before it.
    pub fn last_sure_cut(&self, text: &[u8]) -> Option<usize> {
        let sure =
            self.list.iter().take_while(|record| record.examined_to + LOOKAHEAD < text.len());
        let next = self.list.get(sure.count())?;
        // A cut at 0 would make no progress.
        Some(next.span.start()).filter(|&start| start > 0)
    }

    pub fn game<'a>(
        &'a self,
        text: &'a [u8],
        record: &Record,
        encoding: Option<&'static encoding_rs::Encoding>,
    ) -> GameText<'a> {
        GameText::new(text, record.span, &self.tags[record.tags.range()], encoding)
    }

    fn fast_game(&mut self, text: &[u8], start: usize) -> Option<Record> {
        let first_tag = self.tags.len();
        let found = scan::header(text, start, &mut self.tags)
            .and_then(|movetext| self.move_words.scan_movetext(text, movetext));
        let Some((scanned, end)) = found else {
            self.tags.truncate(first_tag);
            return None;
        };
        Some(Record {
            span: Span::new(start, end),
            is_game: true,
            is_closed: true,
            scanned: Some(scanned),
            tags: Span::new(first_tag, self.tags.len()),
            examined_to: skip_space(text, end),
        })
    }

    /// Adds the record at `start` that the scan declined, a game or prose, and returns its end.
    fn push_other(&mut self, text: &[u8], start: usize) -> usize {
        let mut lexer = Lexer::new(text, start, Gap::LineBreak);
        let (mut end, mut comments_only) = (start, true);
        // Comments belong to a game without tags if its moves follow them.
        while let Some(token) = lexer.next(Tags::Unambiguous) {
            let is_first = token.span.start() == start;
            let opens_game = match token.kind {
                Kind::Tag(_) => is_first,
                Kind::Word => prose::is_movetext(text, token.span.start(), false),
                _ => false,
            };
            if opens_game && comments_only {
                let record = GameSplitter::new(text, start, &mut self.tags).run();
                self.list.push(record);
                return record.span.end();
            }
            let is_long = end - start > MAX_GAME_BYTES / 2;
            let new_paragraph = token.gap == Gap::EmptyLine && !comments_only;
            if opens_game || new_paragraph || is_long || matches!(token.kind, Kind::Tag(_)) {
                break;
            }
            if let Kind::Word | Kind::Open | Kind::Close = token.kind {
                lexer.at = prose::end(text, token.span.start());
                comments_only = false;
            }
            comments_only &= token.kind != Kind::Comment(Ending::Unclosed);
            end = lexer.at;
        }
        self.list.push(Record {
            span: Span::new(start, end),
            is_game: false,
            is_closed: false,
            scanned: None,
            tags: Span::default(),
            examined_to: lexer.examined_to.max(end),
        });
        end
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Header,
    Moves,
    AfterResult,
}

/// Follows one game, token by token, to its end.
struct GameSplitter<'a> {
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
}

impl<'a> GameSplitter<'a> {
    fn new(text: &'a [u8], start: usize, tags: &'a mut Vec<Tag>) -> Self {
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
        }
    }

    fn run(mut self) -> Record {
        loop {
            let expects_tag = self.phase == Phase::Header && self.has_tags();
            let tags = if expects_tag { Tags::Any } else { Tags::Unambiguous };
            let Some(token) = self.lexer.next(tags) else { break };
            let continues = match token.kind {
                Kind::Tag(tag) => self.take_tag(tag, token.gap),
                Kind::Comment(_) | Kind::LineComment | Kind::Escape => self.take_comment(token),
                Kind::Word | Kind::Open | Kind::Close => self.take_movetext(token),
            };
            if !continues {
                break;
            }
        }
        Record {
            span: Span::new(self.start, self.end.max(self.trailing_end)),
            is_game: true,
            is_closed: self.phase == Phase::AfterResult,
            scanned: None,
            tags: Span::new(self.first_tag, self.tags.len()),
            examined_to: self.lexer.examined_to.max(self.lexer.at),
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

    fn take_comment(&mut self, token: Token) -> bool {
        let is_unclosed = token.kind == Kind::Comment(Ending::Unclosed);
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

    fn take_movetext(&mut self, token: Token) -> bool {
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
            if !self.in_prose {
                self.trailing_end = self.end;
            }
            return false;
        }

        let word = &text[token.span.range()];
        match token.kind {
            Kind::Open => self.depth += 1,
            Kind::Close => self.depth = self.depth.saturating_sub(1),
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
    fn opens_next_game(&self, token: Token, follows_break: bool) -> bool {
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
                token.kind == Kind::Word
                    && (follows_break || restarts() || (starts_line && is_bare_list))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn split(text: &str) -> Records {
        let mut records = Records::default();
        records.split(text.as_bytes(), false);
        records
    }

    #[test]
    fn records_are_found_whatever_the_layout() {
        // A `|` separates the records, and a `~` starts one that is not a game.
        for case in [
            "[Event \"a\"]\n\n1. e4 *\n\n|[Event \"b\"]\n\n1. d4 *",
            "[Event \"a\"] 1. e4 1-0|[Event \"b\"] 1. d4",
            "[Event \"a\"]\n\n[Site \"b\"]\n\n1. e4\n\ne5 * {end}",
            "[Event \"a\"]\n|[Event \"b\"]\n1. e4 *",
            "[Event \"a\"]\n[White \"b\"]\n\n|[Site \"c\"]\n[White \"d\"]\n1. e4 *",
            "[FEN \"a\"]\n[FEN \"b\"]\n1. e4 *",
            "1. e4 e5 1-0\n|{intro} 1. d4 d5\n|1. c4 c5",
            "[Event \"a\"]\n1. e4 {unclosed *\n\n|[Event \"b\"]\n1. d4 {closed} *",
            "~My games\nof last year\n\n|[Event \"a\"]\n1. e4 *\n\n|~The end",
        ] {
            let text = case.replace(['|', '~'], "");
            let expected: Vec<_> = case
                .split('|')
                .map(|part| (!part.starts_with('~'), part.trim_start_matches('~').trim_end()))
                .collect();
            let found: Vec<_> = split(&text)
                .list
                .iter()
                .map(|record| (record.is_game, text[record.span.range()].trim_end()))
                .collect();
            assert_eq!(found, expected);
        }
    }

    #[test]
    fn a_sure_cut_is_a_record_start_however_the_text_goes_on() {
        let text = "1. e4 e5 {a\n1. d4} 2. Nf3 1-0\n".repeat(80);
        let starts: Vec<_> = split(&text).list.iter().map(|record| record.span.start()).collect();
        assert_eq!(starts.len(), 80);
        for len in text.len() - 40..text.len() {
            let cut = split(&text[..len]).last_sure_cut(&text.as_bytes()[..len]).unwrap();
            assert!(starts.contains(&cut) && cut + prose::SAMPLE < len, "{cut} of {len}");
        }
    }
}
