//! Finds a game's comments without parsing its moves, for filters that must decide before the
//! replay.

use super::lexer::{LexemeKind, Lexer, Tags};
use super::word::looks_like_move;
use crate::read::game::{ParsedGame, Span};
use crate::read::text::Gap;

/// The comments of the main line, each with the number of words before it that look like moves.
pub fn main_line_comments(game: &ParsedGame) -> impl Iterator<Item = (u32, Span)> {
    let text = &game.chunk[..game.span.end()];
    let start = game.header_end();
    let mut lexer = Lexer::new(text, start, Gap::LineBreak);
    let mut depth = 0_u32;
    let mut plies = 0;
    std::iter::from_fn(move || {
        loop {
            let token = lexer.next(Tags::None)?;
            match token.kind {
                LexemeKind::Open => depth += 1,
                LexemeKind::Close => depth = depth.saturating_sub(1),
                _ if depth > 0 => {}
                LexemeKind::Word => plies += u32::from(looks_like_move(&text[token.span.range()])),
                LexemeKind::Comment(_) | LexemeKind::LineComment => {
                    return Some((plies, token.span));
                }
                LexemeKind::Tag(_) | LexemeKind::Escape => {}
            }
        }
    })
}
