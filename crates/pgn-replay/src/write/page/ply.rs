//! Works out all that the page shows of each ply: its position, its notes and its evaluation.

use fen_core::variant::{Move, San};
use serde::Serialize;

use super::comment::{self, ShownComment};
use crate::export;
use crate::facts::accuracy::win_percent;
use crate::facts::judgement::Judgement;
use crate::facts::notes::{self, Note};
use crate::facts::time::SECOND;
use crate::facts::{GameFacts, PlyFacts, fen_text};

/// The NAGs that ask for a diagram: Scid's, and ChessPad's from White's and from Black's side.
const DIAGRAM_NAGS: [u8; 3] = [201, 220, 221];
/// `!`, `!!` and "better is".
const RECOMMENDING_NAGS: [u8; 3] = [1, 3, 142];

#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct ShownPly {
    /// The index of the ply before this one.
    parent: u32,
    /// How many moves lead here from the starting position.
    number: u32,
    /// The number of the side line, or 0 on the main line.
    line: u32,
    fen: String,
    is_check: bool,
    /// These three are empty or 0 for the starting position.
    move_number: u32,
    san: String,
    uci: String,
    nags: Vec<u8>,
    /// The paragraphs before the move, if it is the first of a side line.
    intro: Vec<String>,
    /// The paragraphs after the move.
    comment: Vec<String>,
    /// The arrows and the marked squares, such as `Ge2e4` and `Rd5`.
    shapes: Vec<String>,
    has_diagram: bool,
    /// The mover's time left, in seconds.
    clock: Option<f64>,
    score: Option<String>,
    /// White's win percent.
    chances: Option<f64>,
    judgement: Option<&'static str>,
    /// The `uci` of the move that should have been played.
    better: Option<String>,
}

/// Every ply of the game, by ply index. `judge` has the same main line, and gives the judgement of
/// each move there that no NAG grades. It is `None` if the game has no evaluations.
pub fn all<'a>(facts: &'a GameFacts<'a>, judge: Option<&'a GameFacts<'a>>) -> Vec<ShownPly> {
    let count = facts.replay.plies.len();
    let mut plies: Vec<_> = (0..count).map(|index| ShownPly::new(facts.at(index))).collect();
    for (index, note) in notes::of(facts.game, facts.replay) {
        plies[index as usize].add_note(facts.at(index as usize), note);
    }
    for (ply, judged) in facts.main_line().zip(judge.into_iter().flat_map(GameFacts::main_line)) {
        plies[ply.index()].add_judgement(judged);
    }
    add_recommended_lines(&mut plies);
    plies
}

/// Where a judged move has no better one yet, takes the first move of a side line that the annotator
/// has recommended in its place.
fn add_recommended_lines(plies: &mut [ShownPly]) {
    // The first move that is played from a position continues the line, and the others replace it.
    let mut continuations = vec![None; plies.len()];
    for index in 1..plies.len() {
        let played = *continuations[plies[index].parent as usize].get_or_insert(index);
        let is_recommended = plies[index].nags.iter().any(|nag| RECOMMENDING_NAGS.contains(nag));
        let uci = &plies[index].uci;
        if is_recommended && plies[played].judgement.is_some() && *uci != plies[played].uci {
            let uci = uci.clone();
            plies[played].better.get_or_insert(uci);
        }
    }
}

impl ShownPly {
    fn new(ply: PlyFacts) -> Self {
        let node = ply.ply();
        let commands = ply.commands();
        let move_number =
            |before: PlyFacts| ply.game.replay.move_number(before.ply().position.board());
        Self {
            parent: node.parent,
            number: node.number,
            line: node.variation,
            fen: node.position.to_string(),
            is_check: node.position.is_check(),
            move_number: ply.before().map_or(0, move_number),
            san: node.played.map(|played| played.san.to_string()).unwrap_or_default(),
            uci: node.played.map(|played| played.coordinates.to_string()).unwrap_or_default(),
            clock: commands.clock.map(|time| time as f64 / SECOND as f64),
            score: commands.eval.map(export::score_in_prose),
            chances: ply
                .capped_centipawns()
                .map(|score| (10.0 * win_percent(score)).round() / 10.0),
            ..Self::default()
        }
    }

    fn add_note(&mut self, ply: PlyFacts, note: Note) {
        match note {
            Note::Nag(nag) if DIAGRAM_NAGS.contains(&nag) => self.has_diagram = true,
            Note::Nag(nag) => {
                self.judgement = self.judgement.or(Judgement::of_nag(nag).map(Judgement::as_str));
                self.nags.push(nag);
            }
            // Its arrows and its diagram are for the position before the move, which the side line
            // shares with another line. They are left out, and stay in the PGN.
            Note::Intro(text) => self.intro.extend(comment::read(&text).paragraphs),
            // This is what `--fen=plain` writes, and the board already shows it.
            Note::Comment(text)
                if fen_text::is_fen_of(text.trim().as_bytes(), &ply.ply().position) => {}
            Note::Comment(text) => {
                let ShownComment { paragraphs, shapes, has_diagram } = comment::read(&text);
                if let Some(best) = named_as_best(ply, &text) {
                    self.better = Some(best.to_string());
                }
                self.comment.extend(paragraphs);
                self.shapes.extend(shapes);
                self.has_diagram |= has_diagram;
            }
        }
    }

    fn add_judgement(&mut self, judged: PlyFacts) {
        let Some(judgement) = judged.judgement() else { return };
        if !self.nags.iter().any(|nag| (1..=6).contains(nag)) {
            self.judgement = Some(judgement.as_str());
        }
        if self.better.is_none() {
            self.better = export::best_move(judged).map(|best| best.to_string());
        }
    }
}

/// The move that a comment names in a sentence such as `Nf3 was best.`, if it could have been
/// played in place of this ply's. Our reviews and Lichess's write that sentence.
fn named_as_best(ply: PlyFacts, text: &str) -> Option<Move> {
    let san = San::from_ascii(comment::best_move_in(text)?.as_bytes()).ok()?;
    let mut position = ply.before()?.ply().position;
    let best = position.play_san(san).ok()?.coordinates;
    (best != ply.played()?.coordinates).then_some(best)
}
