//! Works out all that the page shows of each ply: its position, its notes and its evaluation.

use fen_core::variant::{Move, Played, San};
use serde::Serialize;

use super::comment::{self, ShownComment};
use crate::export;
use crate::facts::accuracy::win_percent;
use crate::facts::judgement::Judgement;
use crate::facts::notes::{self, Note, NotePlace};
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
    /// The move as `uci`, but castling always ends on the king's new square, in Chess960 too.
    path: String,
    nags: Vec<u8>,
    /// The paragraphs before the move, if it is the first of a side line.
    intro: Vec<String>,
    /// The paragraphs after the move.
    comment: Vec<String>,
    /// The paragraphs that follow the side line which this move starts.
    outro: Vec<String>,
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
    notes::each_in_text(facts.game, facts.replay, |place, note| {
        add_note(&mut plies, facts, place, note)
    });
    for (ply, judged) in facts.main_line().zip(judge.into_iter().flat_map(GameFacts::main_line)) {
        plies[ply.index()].add_judgement(judged);
    }
    add_recommended_lines(&mut plies);
    plies
}

fn add_note<'a>(plies: &mut [ShownPly], facts: &'a GameFacts<'a>, place: NotePlace, note: Note) {
    let index = place.ply as usize;
    let ply = facts.at(index);
    match note {
        Note::Nag(nag) => plies[index].add_nag(nag),
        Note::Intro(text) => {
            // A side line's arrows and diagram before its first move are for the position there.
            let paragraphs = plies[ply.ply().parent as usize].take_drawings(comment::read(&text));
            plies[index].intro.extend(paragraphs);
        }
        // This is what `--fen=plain` writes, and the board already shows it.
        Note::Comment(text) if fen_text::is_fen_of(text.trim().as_bytes(), &ply.ply().position) => {
        }
        Note::Comment(text) => {
            plies[index].add_verdicts(ply, &text);
            let paragraphs = plies[index].take_drawings(comment::read(&text));
            match place.after_line {
                Some(first) => plies[first as usize].outro.extend(paragraphs),
                None => plies[index].comment.extend(paragraphs),
            }
        }
    }
}

/// Where a judged move has no better one yet, takes the first move of a side line that the
/// annotator has recommended in its place.
fn add_recommended_lines(plies: &mut [ShownPly]) {
    // The first move that is played from a position continues the line, and the others replace it.
    let mut continuations = vec![None; plies.len()];
    for index in 1..plies.len() {
        let played = *continuations[plies[index].parent as usize].get_or_insert(index);
        let is_recommended = plies[index].nags.iter().any(|nag| RECOMMENDING_NAGS.contains(nag));
        let path = &plies[index].path;
        if is_recommended && plies[played].judgement.is_some() && *path != plies[played].path {
            let path = path.clone();
            plies[played].better.get_or_insert(path);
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
            path: node.played.map(path_of).unwrap_or_default(),
            clock: commands.clock.map(|time| time as f64 / SECOND as f64),
            score: commands.eval.map(export::score_in_prose),
            chances: ply
                .capped_centipawns()
                .map(|score| (10.0 * win_percent(score)).round() / 10.0),
            ..Self::default()
        }
    }

    fn add_nag(&mut self, nag: u8) {
        if DIAGRAM_NAGS.contains(&nag) {
            self.has_diagram = true;
        } else {
            self.judgement = self.judgement.or(Judgement::of_nag(nag).map(Judgement::as_str));
            self.nags.push(nag);
        }
    }

    /// Takes a comment's shapes and its diagram mark, and returns its paragraphs.
    fn take_drawings(&mut self, comment: ShownComment) -> Vec<String> {
        self.shapes.extend(comment.shapes);
        self.has_diagram |= comment.has_diagram;
        comment.paragraphs
    }

    /// A review leaves a person's NAG in place, even if its own sentence gives another grade. The
    /// sentence then counts, since it fits the graph.
    fn add_verdicts(&mut self, ply: PlyFacts, comment: &str) {
        self.judgement = comment::judgement_in(comment).or(self.judgement);
        if let Some(best) = named_as_best(ply, comment) {
            self.better = Some(best.to_string());
        }
    }

    fn add_judgement(&mut self, judged: PlyFacts) {
        let Some(judgement) = judged.judgement() else { return };
        if self.judgement.is_none() && !self.nags.iter().any(|nag| (1..=6).contains(nag)) {
            self.judgement = Some(judgement.as_str());
        }
        if self.better.is_none() {
            self.better = export::best_move(judged).map(|best| best.to_string());
        }
    }
}

fn path_of(played: Played) -> String {
    match played.coordinates {
        Move::Piece { from, to, .. } if played.is_castle => {
            let file = if to.file() > from.file() { 'g' } else { 'c' };
            format!("{from}{file}{}", from.rank() + 1)
        }
        coordinates => coordinates.to_string(),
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
