//! Writes one game as PGN, for `annotate`, `extract` and the column `pgn`. Nothing is lost unless
//! an option removes it, and annotating a second time changes nothing.
//!
//! [`Annotations`] says what to add to every game and what to leave out, and [`Edits`] holds what
//! has been worked out for one game. `tags.rs` writes the tags, with the fixes from `repair.rs`.
//! `lines.rs` then walks the main line and the side lines, and passes each move and note to the
//! writer in `movetext.rs`, which adds the FENs, evaluations and judgements. `better.rs` chooses
//! the lines to show for a judged move, and `review.rs` has the words of a review. `tokens.rs`
//! writes each move and note, and `wrap.rs` breaks the result into lines.

mod better;
mod comment;
mod edits;
mod lines;
mod movetext;
mod repair;
mod review;
mod strip;
mod tags;
mod tokens;
mod wrap;

pub use better::best_move;
pub use edits::{Edits, values_at};
pub use review::score_in_prose;
pub use strip::Stripped;
pub use tags::{is_unknown, write_tag};
pub use tokens::TokenWriter;

use crate::buffer::Buffer;
use crate::facts::GameFacts;
use crate::options::{Command, FenStyle, OpeningTags, Options};

/// The default value writes a game as it is.
#[derive(Clone, Default)]
pub struct Annotations {
    fen: Option<FenStyle>,
    opening: Option<OpeningTags>,
    final_fen: bool,
    /// Whether to write `[%eval]` comments, which is done only when an engine gives the values.
    evals: bool,
    /// Whether the judgements are written as a review, with sentences, scored lines and tags.
    review: bool,
    /// Whether side lines get evaluations, as the main line does.
    side_lines: bool,
    pub stripped: Stripped,
    dropped_tags: Vec<String>,
    /// The number of the last ply that is written in any line.
    cut: Option<u32>,
}

impl Annotations {
    pub fn new(options: &Options) -> Self {
        let &Options { fen, opening, final_fen, review, .. } = options;
        let drops_review = options.drops_review();
        let annotates = options.command == Command::Annotate;
        let evals = annotates && options.engine.is_some();
        let asks_for_nothing = annotates
            && opening.is_none()
            && !(final_fen || options.judges() || evals || drops_review || options.edits_games());
        Self {
            fen: fen.or(asks_for_nothing.then_some(FenStyle::Command)),
            opening,
            final_fen,
            evals,
            review,
            side_lines: options.variations,
            stripped: Stripped::new(&options.strip),
            dropped_tags: options.drop_tag.iter().map(|name| name.trim().into()).collect(),
            cut: options.cut.iter().copied().min(),
        }
    }

    /// Writes one game, and an empty line after it. A rejected game is written as far as it was
    /// replayed.
    pub fn write<'a>(&'a self, facts: &'a GameFacts<'a>, edits: &'a Edits, out: &mut Buffer) {
        let start = out.len();
        let changes = tags::write(self, facts, edits, out);
        if out.len() > start {
            out.push(b'\n');
        }
        let mut writer = movetext::Writer::new(self, facts, edits, out);
        for change in &changes {
            writer.write_escape(change);
        }
        if facts.is_rejected {
            lines::write_up_to_fault(facts, writer);
        } else {
            lines::write(facts, writer);
        }
        out.push(b'\n');
    }

    fn is_past_cut(&self, ply: u32) -> bool {
        self.cut.is_some_and(|last| ply > last)
    }
}

/// Writes the game as `extract` does when it is given no options.
pub fn write_unchanged(facts: &GameFacts, out: &mut Buffer) {
    Annotations::default().write(facts, &Edits::default(), out);
}
