//! The lenient reader, which reads a game token by token. Each token of the main line is played,
//! known to be harmless, or reported.

use std::borrow::Cow;

use fen_core::{Color, Role};

use super::comment::CommentEnd;
use super::lexer::{Lexeme, LexemeKind, Lexer, Tags};
use super::notation::{WordPart, has_foreign_letter, read_word};
use super::word::{is_plain, looks_like_move, plain, without_number};
use super::{Notation, glyph, result};
use crate::fault::{ChunkFault, FaultKind, Warnings, excerpt};
use crate::read::game::{
    Item, ItemKind, LoneLetter, MAX_DEPTH, MAX_PLIES, Movetext, Outcome, ParsedGame, Span,
    too_many_plies,
};
use crate::read::text::{Gap, back_over_space, skip_space};

/// The options and the facts about the starting position that reading depends on.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub notation: Notation<'a>,
    pub with_notes: bool,
    pub first_mover: Color,
    pub has_fen: bool,
}

/// Fills `movetext` up to the fault that rejects the game, if there is one.
pub fn read(
    game: &ParsedGame,
    context: Context,
    movetext: &mut Movetext,
    warnings: &mut Warnings,
) -> Result<(), ChunkFault> {
    movetext.clear();
    let mut reader = LenientReader {
        game,
        context,
        movetext,
        parts: Vec::new(),
        depth: 0,
        outer_open: 0,
        first_number: None,
        miscount: None,
        inner_brace: None,
        has_wrong_number: false,
        awaits_move: false,
        lone_letter: None,
        stray: None,
        stray_before_result: None,
    };
    let read = reader.read_all();
    // A stray token comes before whatever else has stopped the reading, so it is reported first.
    reader.fail_on_stray()?;
    read?;
    reader.finish(warnings)
}

struct LenientReader<'a, 'g> {
    game: &'a ParsedGame<'g>,
    context: Context<'a>,
    movetext: &'a mut Movetext,
    parts: Vec<WordPart>,
    depth: usize,
    /// Where the outermost open variation began.
    outer_open: usize,
    /// The number of the first move, as the first move number implies it.
    first_number: Option<i64>,
    /// The first move number that disagreed with the count of moves. A correct one clears it.
    miscount: Option<ChunkFault>,
    /// The last comment of the main line that holds a second `{`, and the number of plies before
    /// it.
    inner_brace: Option<(Span, usize)>,
    /// Whether a move number has named the wrong move or side. A side line may then have lost its
    /// `(`, so a stray `)` rejects the game at once.
    has_wrong_number: bool,
    /// Whether the last part read was a move number, so that a move must come next.
    awaits_move: bool,
    /// A glyph that may instead be the piece letter of the move that comes next.
    lone_letter: Option<(Role, Span)>,
    /// A `)` or a number that is out of place. It rejects the game unless the result comes next.
    stray: Option<ChunkFault>,
    /// A stray token that the result followed, which makes it only a warning.
    stray_before_result: Option<ChunkFault>,
}

impl LenientReader<'_, '_> {
    fn read_all(&mut self) -> Result<(), ChunkFault> {
        // Comments may stand between tags too.
        let mut from = self.game.span.start();
        for tag in self.game.tags {
            self.read_range(from, tag.whole.start())?;
            from = tag.whole.end();
        }
        self.read_range(from, self.game.span.end())
    }

    fn read_range(&mut self, from: usize, to: usize) -> Result<(), ChunkFault> {
        let gap = if from == self.game.span.start() { Gap::LineBreak } else { Gap::Spaces };
        let mut lexer = Lexer::new(&self.game.chunk[..to], from, gap);
        while let Some(token) = lexer.next(Tags::None) {
            self.read_token(token)?;
        }
        Ok(())
    }

    fn read_token(&mut self, Lexeme { kind, span, .. }: Lexeme) -> Result<(), ChunkFault> {
        let start = span.start();
        let end = span.end();
        match kind {
            LexemeKind::Comment(CommentEnd::Unclosed) => return Err(unclosed_comment(start)),
            LexemeKind::Comment(ending) => {
                if ending == CommentEnd::ClosedAfterBrace && self.depth == 0 {
                    self.inner_brace = Some((span, self.movetext.moves.len()));
                }
                self.note(ItemKind::Comment, Span::new(start + 1, end - 1));
            }
            LexemeKind::LineComment => self.note(ItemKind::LineComment, Span::new(start + 1, end)),
            LexemeKind::Escape => self.note(ItemKind::Escape, Span::new(start + 1, end)),
            LexemeKind::Open if self.depth == MAX_DEPTH => {
                let message = format!("variations nest deeper than the limit of {MAX_DEPTH}");
                return Err(ChunkFault::new(start, FaultKind::OverLimit, message));
            }
            LexemeKind::Open => {
                self.fail_on_stray()?;
                if self.depth == 0 {
                    self.outer_open = start;
                }
                self.depth += 1;
                self.note(ItemKind::Open, span);
            }
            LexemeKind::Close if self.depth == 0 => {
                let fault = unbalanced(start, "')' closes no variation");
                if self.has_wrong_number {
                    return Err(fault);
                }
                self.stray.get_or_insert(fault);
            }
            LexemeKind::Close => {
                self.depth -= 1;
                self.note(ItemKind::Close, span);
            }
            // The words of a side line are read only if its items are wanted.
            _ if self.depth > 0 && !self.context.with_notes => {}
            LexemeKind::Word | LexemeKind::Tag(_) => self.read_word(span)?,
        }
        Ok(())
    }

    fn fail_on_stray(&mut self) -> Result<(), ChunkFault> {
        self.stray.take().map_or(Ok(()), Err)
    }

    fn note(&mut self, kind: ItemKind, span: Span) {
        if self.context.with_notes {
            self.movetext.items.push(Item { kind, span });
        }
    }

    fn read_word(&mut self, span: Span) -> Result<(), ChunkFault> {
        let text = self.game.text(span);
        let bare = text.trim_end_matches(['!', '?', ',']);
        if let Some(nag) = self.read_lone_glyph(bare, span) {
            self.note(ItemKind::Nag(nag), span);
            if let Some((nag, _)) = glyph::suffix_nag(text[bare.len()..].as_bytes()) {
                self.note(ItemKind::Nag(nag), span);
            }
            return Ok(());
        }
        let word = if is_plain(text.as_bytes()) { text } else { Cow::Owned(plain(&text)) };
        // Scid writes NAG 11 as two words, `=, quiet`. It is read at the second.
        if word == "=," && self.text_after(span).starts_with(b"quiet") {
            return Ok(());
        }
        if let Some(outcome) = self.read_forfeit(&word, span) {
            return self.take(WordPart::Result(outcome), span);
        }
        let mut parts = std::mem::take(&mut self.parts);
        parts.clear();
        let is_read = !self.is_separator(&word, span)
            && read_word(&word, self.context.notation, |part| parts.push(part));
        let taken = if is_read {
            parts.iter().try_for_each(|&part| self.take(part, span))
        } else if self.depth == 0 {
            Err(unreadable(self.game, span))
        } else {
            self.note(ItemKind::Unreadable, span);
            Ok(())
        };
        self.lone_letter = None;
        self.parts = parts;
        taken
    }

    /// Whether `word` is `---` on a line of its own at the end of the game. There it is more likely
    /// a separator than a null move.
    fn is_separator(&self, word: &str, span: Span) -> bool {
        word == "---"
            && !self.awaits_move
            && self.text_after(span).is_empty()
            && Gap::before(self.game.chunk, span.start()) != Gap::Spaces
    }

    /// The rest of the game after `span`, from its next token on.
    fn text_after(&self, span: Span) -> &[u8] {
        let text = &self.game.chunk[..self.game.span.end()];
        &text[skip_space(text, span.end())..]
    }

    /// Reads a glyph that is a word of its own, unless it seems to be a part of a move that was typed
    /// with spaces, as in `2. N f3`. Where only the position can tell, this sets `lone_letter`.
    fn read_lone_glyph(&mut self, word: &str, span: Span) -> Option<u8> {
        if word == "quiet" {
            let before = self.game.chunk[..span.start()].trim_ascii_end();
            return before.ends_with(b"=,").then_some(11);
        }
        let &(_, nag) = glyph::WORDS.iter().find(|(glyph, _)| *glyph == word)?;
        let next = self.text_after(span).first().copied();
        if !matches!(next, Some(b'a'..=b'h' | b'x' | b'@')) {
            // A dash after a number stands for White's move, as in `12. — Nf6`.
            return (word != "—" || !self.awaits_move).then_some(nag);
        }
        if self.awaits_move {
            return None;
        }
        if let Some((role, "")) = self.context.notation.letters.strip(word) {
            let is_before_game = self.depth == 0 && self.movetext.moves.is_empty();
            if is_before_game || matches!(next, Some(b'x' | b'@')) {
                return None;
            }
            self.lone_letter = Some((role, span));
        }
        Some(nag)
    }

    /// Reads the forfeits that are spelled like a glyph or a move.
    fn read_forfeit(&self, word: &str, span: Span) -> Option<Outcome> {
        let is_forfeit = match word {
            "+--" | "--+" => {
                let is_followed =
                    self.text_after(span).first().is_some_and(u8::is_ascii_alphanumeric);
                self.depth == 0 && self.movetext.moves.is_empty() && !is_followed
            }
            "---" if self.awaits_move => false,
            "0-0" | "---" => {
                self.text_after(span).is_empty()
                    && self.game.tag("Result").is_some_and(|tag| plain(&tag) == word)
            }
            _ => false,
        };
        if is_forfeit { result::read(word) } else { None }
    }

    fn take(&mut self, part: WordPart, span: Span) -> Result<(), ChunkFault> {
        if let WordPart::Move(_) = part {
            self.fail_on_stray()?;
            if let Some((role, span)) = self.lone_letter.take() {
                let item = self.movetext.items.len();
                self.movetext.lone_letters.push(LoneLetter { role, span, item });
            }
        }
        self.awaits_move = matches!(part, WordPart::Number { .. });
        match part {
            WordPart::Nag(nag) => self.note(ItemKind::Nag(nag), span),
            WordPart::Result(outcome) => {
                if self.depth == 0 {
                    self.movetext.outcome = Some(outcome);
                    self.stray_before_result =
                        self.stray_before_result.take().or(self.stray.take());
                }
                self.note(ItemKind::Result(outcome), span);
            }
            WordPart::Move(san) if self.depth > 0 => self.note(ItemKind::Move(san), span),
            WordPart::Move(_) if self.movetext.outcome.is_some() => {
                return Err(self.out_of_order(span, "a move follows the result"));
            }
            WordPart::Move(_) if self.movetext.moves.len() == MAX_PLIES => {
                return Err(too_many_plies(span));
            }
            WordPart::Move(san) => {
                self.movetext.moves.push(san);
                self.movetext.items.push(Item { kind: ItemKind::Move(san), span });
            }
            WordPart::Number { value, dots } if self.depth > 0 => {
                // In `12. ... Nf6`, the other dots are a word of their own.
                let has_more = self
                    .text_after(span)
                    .first()
                    .is_some_and(|&next| next == b'.' || !next.is_ascii());
                let side = match dots {
                    1 if !has_more => Some(Color::White),
                    3.. => Some(Color::Black),
                    _ => None,
                };
                self.note(ItemKind::Number { value, side }, span)
            }
            WordPart::Number { value, dots } => {
                if let Err(fault) = self.check_number(value.into(), dots, span) {
                    self.stray.get_or_insert(fault);
                }
            }
        }
        Ok(())
    }

    /// Checks a move number against the count of moves. Nothing else reveals that moves have been
    /// lost, or that two games have run together.
    fn check_number(&mut self, value: i64, dots: usize, span: Span) -> Result<(), ChunkFault> {
        let plies = self.movetext.moves.len();
        let moves_made = (plies as i64 + i64::from(self.context.first_mover == Color::Black)) / 2;
        let is_whites_turn = plies.is_multiple_of(2) == (self.context.first_mover == Color::White);
        let is_first = self.first_number.is_none();
        let expected = *self.first_number.get_or_insert(value - moves_made) + moves_made;
        self.has_wrong_number |= value != expected || (dots > 0 && is_whites_turn != (dots == 1));
        if is_first && plies == 0 && value > 1 && !self.context.has_fen {
            if let Some((comment, _)) = self.inner_brace {
                return Err(unclosed_comment(comment.start()));
            }
            let cause = "the moves do not start at 1, and no FEN tag gives the position";
            return Err(self.out_of_order(span, cause));
        }
        if is_first && plies > 0 && !self.context.has_fen && value != 1 + moves_made {
            self.first_number = Some(1);
            return self.check_number(value, dots, span);
        }
        if plies == 0 && dots >= 3 && self.context.first_mover == Color::White {
            return Err(self.out_of_order(span, "the number is Black's, but White is to move"));
        }
        if value == expected {
            self.miscount = None;
        } else if dots == 0 {
            return Err(unreadable(self.game, span));
        } else if value == 1 && plies >= 2 {
            let cause = "the move numbers start again, as if another game began";
            return Err(self.out_of_order(span, cause));
        } else if self.miscount.is_none() {
            let cause =
                format!("this is move {expected} by count; moves may be missing or repeated");
            self.miscount = Some(self.out_of_order(span, &cause));
        }
        Ok(())
    }

    fn out_of_order(&self, span: Span, cause: &str) -> ChunkFault {
        let message = format!("{}: {cause}", excerpt(&self.game.text(span)));
        ChunkFault::new(span.start(), FaultKind::MoveOrder, message)
    }

    fn finish(self, warnings: &mut Warnings) -> Result<(), ChunkFault> {
        if self.depth > 0 {
            return Err(unbalanced(self.outer_open, "a variation is never closed"));
        }
        if let Some((span, plies)) = self.inner_brace {
            let is_last = plies == self.movetext.moves.len();
            if self.miscount.is_some()
                || self.stray_before_result.is_some()
                || (is_last && move_precedes_inner_brace(self.game.bytes(span)))
            {
                self.movetext.moves.truncate(plies);
                return Err(unclosed_comment(span.start()));
            }
            let message = "a comment holds a second '{'; it was read up to the first '}'";
            warnings.push(unbalanced(span.start(), message));
        }
        self.movetext.is_misnumbered = self.miscount.is_some();
        warnings.extend(self.miscount);
        if let Some(stray) = self.stray_before_result {
            let message = format!("{}; it is passed over, as the result follows", stray.message);
            warnings.push(ChunkFault { message, ..stray });
        }
        let first_number = self
            .first_number
            .filter(|number| self.context.has_fen && (1..1 << 30).contains(number));
        self.movetext.first_number = first_number.map(|number| number as u32);
        Ok(())
    }
}

/// Whether a move comes just before the comment's last `{`, NAGs aside. That suggests a lost `}`,
/// as in `{good 2. Nf3 {better}`.
fn move_precedes_inner_brace(comment: &[u8]) -> bool {
    let brace = memchr::memrchr(b'{', comment).unwrap_or(0);
    let mut words = comment[..back_over_space(comment, brace)].rsplit(u8::is_ascii_whitespace);
    words.find(|word| !word.starts_with(b"$")).is_some_and(looks_like_move)
}

fn unclosed_comment(at: usize) -> ChunkFault {
    unbalanced(at, "a comment is never closed")
}

fn unbalanced(at: usize, message: &'static str) -> ChunkFault {
    ChunkFault::new(at, FaultKind::UnbalancedBrackets, message)
}

pub fn unreadable(game: &ParsedGame, span: Span) -> ChunkFault {
    let word = game.text(span);
    let hint = if word.contains('}') {
        "; this '}' closes no comment"
    } else if has_foreign_letter(&plain(&word)) {
        "; if the pieces have another language's letters, give them with --piece-letters"
    } else {
        ""
    };
    let message = format!("{}: not a move{hint}", excerpt(without_number(&word)));
    ChunkFault::new(span.start(), FaultKind::UnreadableToken, message)
}
