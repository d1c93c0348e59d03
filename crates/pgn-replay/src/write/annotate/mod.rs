//! Writes games back as PGN, for `annotate` and `extract`. Nothing is lost unless `--strip` removes
//! it, and annotating a second time changes nothing.
//!
//! [`Annotations`] says what to add and what to strip. It writes the tags, with the fixes from
//! `repair.rs`. `lines.rs` then walks the main line and the side lines, and passes each move and
//! note to the writer in `movetext.rs`, which adds the FENs, evaluations and judgements.
//! `better.rs` chooses the lines to show for a judged move, and `review.rs` has the words of a
//! review. `wrap.rs` breaks the result into lines.

mod better;
mod comment;
mod lines;
mod movetext;
mod repair;
mod review;
mod strip;
mod wrap;

use std::io;

use super::text::{TextBatch, WriteText};
use super::{BatchSender, Game, Unplayed, UnplayedKind};
use crate::buffer::Buffer;
use crate::facts::GameFacts;
use crate::facts::review::earlier_tags;
use crate::options::{Command, FenStyle, OpeningTags, Options};
use crate::read::game::{Quoting, Tag, escaped};
use strip::Stripped;

#[derive(Clone, Copy, Default)]
pub struct Annotations {
    pub fen: Option<FenStyle>,
    pub opening: Option<OpeningTags>,
    pub final_fen: bool,
    /// Whether to write `[%eval]` comments, which is done only when an engine gives the values.
    pub evals: bool,
    /// Whether the judgements are written as a review, with sentences, scored lines and tags.
    pub review: bool,
    /// Whether side lines get evaluations, as the main line does.
    pub side_lines: bool,
    /// Whether the tags of an earlier review are left out. Its moves and notes are already gone.
    pub drops_review: bool,
    pub stripped: Stripped,
    /// Whether a game that can't be replayed is written as it was.
    pub keeps_rejected: bool,
}

impl Annotations {
    pub fn new(options: &Options) -> Self {
        let &Options { fen, opening, final_fen, review, .. } = options;
        let drops_review = options.drops_review();
        let annotates = options.command == Command::Annotate;
        let evals = annotates && options.engine.is_some();
        let asks_for_nothing = annotates
            && opening.is_none()
            && !(final_fen || options.judges() || evals || drops_review);
        Self {
            fen: fen.or(asks_for_nothing.then_some(FenStyle::Command)),
            opening,
            final_fen,
            evals,
            review,
            side_lines: options.variations,
            drops_review,
            stripped: Stripped::new(&options.strip),
            keeps_rejected: annotates,
        }
    }

    /// Writes one game. A rejected game is written as far as it was replayed.
    pub fn write<'a>(self, facts: &'a GameFacts<'a>, is_rejected: bool, out: &mut Buffer) {
        let start = out.len();
        let changes = self.write_tags(facts, out);
        if out.len() > start {
            out.push(b'\n');
        }
        let mut writer = movetext::Writer::new(self, facts, out);
        for change in &changes {
            writer.write_escape(change);
        }
        if is_rejected {
            lines::write_up_to_fault(facts, writer);
        } else {
            lines::write(facts, writer);
        }
        out.push(b'\n');
    }

    /// Writes the tags. A tag that the game already has keeps its place, and new ones come last.
    /// Returns the text of a `%` line for each repair, so that the original is not lost.
    fn write_tags<'a>(self, facts: &'a GameFacts<'a>, out: &mut Buffer) -> Vec<String> {
        let game = facts.game;
        let mut ours = repair::values(facts);
        let was = |name| Some(format!(" The {name} tag was: {}", game.tag(name)?.trim()));
        let mut changes: Vec<String> = ours.iter().filter_map(|&(name, _)| was(name)).collect();
        let mut dropped = if self.drops_review { earlier_tags(game) } else { Vec::new() };
        // A review's tags always come last, so that their order does not depend on earlier runs.
        let of_review = if self.review { review::tags(facts, &dropped) } else { Vec::new() };
        dropped.extend(of_review.iter().map(|&(name, _)| name));
        if let Some(mode) = self.opening
            && let Some(opening) = facts.opening()
        {
            // These tags continue the old name, and the new one has its variation in it.
            if mode == OpeningTags::Replace {
                dropped.extend(["Variation", "SubVariation"]);
            }
            for (name, value) in [("ECO", opening.eco), ("Opening", opening.name)] {
                let is_blank = game.tag(name).is_none_or(|own| is_unknown(&own));
                if is_blank || mode == OpeningTags::Replace {
                    ours.push((name, value.into()));
                }
            }
        }
        if self.final_fen {
            let end = facts.replay.end();
            ours.push(("FinalFEN", end.position.to_string()));
            ours.push(("PlyCount", end.number.to_string()));
        }

        let is_named = |tag: &Tag, name: &str| tag.is_named(game.chunk, name.as_bytes());
        for tag in game.tags.iter().filter(|tag| !dropped.iter().any(|name| is_named(tag, name))) {
            let own = game.text(tag.name);
            let name = repair::name(&own) + game.suffix_of(tag);
            if !name.eq_ignore_ascii_case(&own) && tag.quoting != Quoting::Cell {
                changes.push(format!(" The {name} tag was named: {own}"));
            }
            let name = name.as_bytes();
            match ours.iter().find(|(ours, _)| is_named(tag, ours)) {
                Some((_, value)) => write_tag(name, &escaped(value), out),
                None if tag.quoting == Quoting::Strict => {
                    write_tag(name, &game.text(tag.value), out)
                }
                None => write_tag(name, &escaped(&game.value_of(tag)), out),
            }
        }
        ours.retain(|(name, _)| !game.tags.iter().any(|tag| is_named(tag, name)));
        for (name, value) in ours.iter().chain(&of_review) {
            write_tag(name.as_bytes(), &escaped(value), out);
        }
        changes
    }
}

impl WriteText for Annotations {
    fn write_game(
        &mut self,
        game: &Game,
        batch: &mut TextBatch,
        _: &mut BatchSender<Buffer>,
    ) -> io::Result<()> {
        self.write(game.facts, game.is_rejected, batch.text());
        Ok(())
    }

    fn write_unplayed(&mut self, unplayed: &Unplayed, batch: &mut TextBatch) {
        let is_kept = match unplayed.kind {
            UnplayedKind::Prose => !self.stripped.comments,
            _ => self.keeps_rejected,
        };
        if !is_kept {
            return;
        }
        let text = unplayed.text;
        let out = batch.text();
        match unplayed.kind {
            UnplayedKind::Prose => write_prose(text, out),
            UnplayedKind::Oversize => out.extend(text.as_bytes()),
            UnplayedKind::RejectedGame { has_result } => {
                out.extend(text.trim_ascii_end().as_bytes());
                // Without a result, a reader would take the next game as a continuation of this
                // one.
                out.extend(if has_result { b"\n\n" } else { b"\n*\n\n" });
            }
        }
    }
}

/// Whether a tag's value is one of those that stand for none.
fn is_unknown(value: &str) -> bool {
    matches!(value.trim(), "" | "?")
}

/// Text between games becomes `%` lines, so that no reader takes its words for moves.
fn write_prose(text: &str, out: &mut Buffer) {
    let lines = text.lines().flat_map(|line| line.split('\r')).map(str::trim_ascii_end);
    let mut previous = "";
    for line in lines.chain([""]) {
        // A run of empty lines is written as one, and the text always ends with an empty line.
        if !(line.is_empty() && previous.is_empty()) {
            let mark = if line.is_empty() || line.starts_with('%') { "" } else { "% " };
            out.extend(format!("{mark}{line}\n").as_bytes());
        }
        previous = line;
    }
}

fn write_tag(name: &[u8], value: &str, out: &mut Buffer) {
    [b"[", name, b" \"", value.as_bytes(), b"\"]\n"].iter().for_each(|part| out.extend(part));
}
