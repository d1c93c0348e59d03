//! Splits PGN text into sections, each of which is a game or a paragraph of prose.

use super::comment::CommentEnd;
use super::game_end::GameSplitter;
use super::lexer::{LexemeKind, Lexer, Tags};
use super::prose;
use super::scan::{self, MoveScanner, Padded};
use crate::read::game::{Detail, Ending, MAX_GAME_BYTES, ParsedGame, Scanned, Span, Tag};
use crate::read::text::{Gap, skip_space};

/// The most bytes that splitting reads past a section's `examined_to`.
const LOOKAHEAD: usize = 2 * prose::SAMPLE;

/// A game, or a paragraph of something else.
#[derive(Clone, Copy, Default)]
pub struct Section {
    pub span: Span,
    pub is_game: bool,
    /// Whether a result closes the main line.
    pub is_closed: bool,
    pub(super) scanned: Option<Scanned>,
    /// The range of the game's tags in [`Sections::tags`].
    pub(super) tags: Span,
    /// The furthest offset that the lexer or the scan examined to find the section's end.
    pub(super) examined_to: usize,
    /// The offset of the next game, if finding this section's end has shown that one starts there.
    pub(super) next_game: Option<usize>,
}

impl Section {
    /// Whether the section would stay the same if more were appended to the text, which has `len`
    /// bytes.
    pub fn is_settled(&self, len: usize) -> bool {
        self.examined_to + LOOKAHEAD < len
    }
}

/// The sections of one chunk. Its buffers are reused for the next chunk.
#[derive(Default)]
pub struct Sections {
    pub list: Vec<Section>,
    tags: Vec<Tag>,
    pub scanner: MoveScanner,
    /// The offset of a game with no tags that has been scanned ahead, and the result of that scan.
    ahead: Option<(usize, Option<Scanned>)>,
}

impl Sections {
    /// Splits `text`, which must start between games. Well-formed games are also scanned for the
    /// fast reader.
    pub fn split(&mut self, text: &[u8], detail: Detail) {
        self.scanner.reset(detail);
        self.ahead = None;
        let padded = Padded::new(text);
        self.split_with(text, |sections, at| sections.split_game(&padded, at));
    }

    /// The reference that [`Self::split`] is tested against.
    #[cfg(test)]
    pub fn split_with_no_scan(&mut self, text: &[u8]) {
        self.split_with(text, |sections, at| {
            GameSplitter::new(text, at).run(&mut sections.tags, None)
        });
    }

    fn split_with(&mut self, text: &[u8], split_game: impl Fn(&mut Self, usize) -> Section) {
        self.list.clear();
        self.tags.clear();
        let mut at = skip_space(text, 0);
        while at < text.len() {
            // Telling a game from prose is slow, and finding the end of the previous game may
            // already have settled it.
            let is_game = self.list.last().is_some_and(|last| last.next_game == Some(at));
            let prose = if is_game { None } else { prose_at(text, at) };
            let section = prose.unwrap_or_else(|| split_game(self, at));
            self.list.push(section);
            at = skip_space(text, section.span.end());
        }
    }

    /// The game in a `section` of `text`, which must be the text that was split.
    pub fn game<'a>(&'a self, text: &'a [u8], section: &Section) -> ParsedGame<'a> {
        ParsedGame {
            chunk: text,
            span: section.span,
            tags: &self.tags[section.tags.range()],
            ending: if section.is_closed { Ending::Closed } else { Ending::Open },
            scanned: section.scanned,
            ..ParsedGame::default()
        }
    }

    /// All the games of `text`, which must be the text that was split.
    pub fn games<'a>(&'a self, text: &'a [u8]) -> impl Iterator<Item = ParsedGame<'a>> {
        self.list.iter().filter(|section| section.is_game).map(|section| self.game(text, section))
    }

    fn split_game(&mut self, padded: &Padded, start: usize) -> Section {
        let text = padded.text;
        let first_tag = self.tags.len();
        let scanned = match self.ahead.take() {
            Some((at, scanned)) if at == start => scanned,
            _ => scan::header(padded, start, &mut self.tags)
                .and_then(|movetext| self.scanner.scan_movetext(padded, movetext)),
        };
        if let Some(Scanned { outcome: Some(_), end, .. }) = scanned
            && let next = skip_space(text, end)
            && (next == text.len()
                || scan::tag_line(padded, next).is_some()
                || (next > end && self.scan_game_without_tags(padded, next)))
        {
            return Section {
                span: Span::new(start, end),
                is_game: true,
                is_closed: true,
                scanned,
                tags: Span::new(first_tag, self.tags.len()),
                examined_to: next,
                next_game: Some(next),
            };
        }
        // Anything else after the scanned text may be more of the game, so the splitter must
        // decide. Text on the same line may even continue the last word, so the scan is then
        // dropped.
        self.tags.truncate(first_tag);
        let scanned = scanned.filter(|scanned| ends_line(text, scanned.end));
        GameSplitter::new(text, start).run(&mut self.tags, scanned)
    }

    /// Scans the text at `at` if it starts with `1.` and a move, and keeps the scan in `ahead` for
    /// the next section. Returns whether it has only known words to the end of its line.
    /// [`prose::is_movetext`] would then take it for a game too, but that test is slow, and the game
    /// must be scanned anyway.
    fn scan_game_without_tags(&mut self, padded: &Padded, at: usize) -> bool {
        let ([b'1', b'.', b' ', first] | [b'1', b'.', first, _]) = padded.at(at) else {
            return false;
        };
        if !first.is_ascii_alphabetic() {
            return false;
        }
        let scanned = self.scanner.scan_movetext(padded, at);
        self.ahead = Some((at, scanned));
        scanned.is_some_and(|Scanned { has_unknown_word, has_side_lines, end, .. }| {
            !has_unknown_word && !has_side_lines && ends_line(padded.text, end)
        })
    }
}

/// Whether there is only white space from `at` to the end of its line.
fn ends_line(text: &[u8], at: usize) -> bool {
    let next = skip_space(text, at);
    next == text.len() || Gap::of(&text[at..next]) != Gap::Spaces
}

/// The section of prose that begins at `start`, or `None` if a game begins there.
fn prose_at(text: &[u8], start: usize) -> Option<Section> {
    let mut lexer = Lexer::new(text, start, Gap::LineBreak);
    let mut end = start;
    let mut comments_only = true;
    let mut follows_remark = false;
    // Comments belong to a game without tags if its moves follow them. A `;` or `%` line does not if
    // an empty line sets it apart.
    while let Some(token) = lexer.next(Tags::Unambiguous) {
        if follows_remark && token.gap == Gap::EmptyLine {
            break;
        }
        follows_remark = matches!(token.kind, LexemeKind::LineComment | LexemeKind::Escape);
        let is_first = token.span.start() == start;
        let opens_game = match token.kind {
            LexemeKind::Tag(_) => is_first,
            LexemeKind::Word => prose::is_movetext(text, token.span.start(), false),
            _ => false,
        };
        if opens_game && comments_only {
            return None;
        }
        let is_long = end - start > MAX_GAME_BYTES / 2;
        let new_paragraph = token.gap == Gap::EmptyLine && !comments_only;
        if opens_game || new_paragraph || is_long || matches!(token.kind, LexemeKind::Tag(_)) {
            break;
        }
        if let LexemeKind::Word | LexemeKind::Open | LexemeKind::Close = token.kind {
            lexer.at = prose::end(text, token.span.start());
            comments_only = false;
        }
        comments_only &= token.kind != LexemeKind::Comment(CommentEnd::Unclosed);
        end = lexer.at;
    }
    let examined_to = lexer.examined_to.max(end);
    Some(Section { span: Span::new(start, end), examined_to, ..Section::default() })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn split(text: &str) -> Sections {
        let mut sections = Sections::default();
        sections.split(text.as_bytes(), Detail::default());
        sections
    }

    #[test]
    fn sections_are_found_whatever_the_layout() {
        // A `|` separates the sections, and a `~` starts one that is not a game.
        for case in [
            "[Event \"a\"]\n\n1. e4 *\n\n|[Event \"b\"]\n\n1. d4 *",
            "[Event \"a\"] 1. e4 1-0|[Event \"b\"] 1. d4",
            "[Event \"a\"]\n\n[Site \"b\"]\n\n1. e4\n\ne5 * {end}",
            "[Event \"a\"]\n|[Event \"b\"]\n1. e4 *",
            "[Event \"a\"]\n[White \"b\"]\n\n|[Site \"c\"]\n[White \"d\"]\n1. e4 *",
            "[FEN \"a\"]\n[FEN \"b\"]\n1. e4 *",
            "1. e4 e5 1-0\n|{intro} 1. d4 d5\n|1. c4 c5",
            "[Event \"a\"]\n1. e4 {unclosed *\n\n|[Event \"b\"]\n1. d4 {closed} *",
            "[Event \"a\"]\n1. e4 * ; won\n|~; Round 2\n\n|[Event \"b\"]\n1. d4\n\n; why\nd5\n\n|~; End",
            "[Event \"a\"]\n\n--+\n\n|[Event \"b\"]\n\n1. e4 +--\ne5 1/2-0\n|1. d4",
            "1. e4 1-0\n\n|~; Game 2\n\n|; intro\n1. d4 *",
            "[Event \"a\"]\n\n--+ 1. e4 *",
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
                .map(|section| (section.is_game, text[section.span.range()].trim_end()))
                .collect();
            assert_eq!(found, expected);
        }
    }
}
