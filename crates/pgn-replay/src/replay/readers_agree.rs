//! A property test: any game that the scan and the fast reader accept must give the same result
//! with the lenient reader.

use fastrand::Rng;
use fen_core::Color;
use shakmaty::fen::Fen;
use shakmaty::san::SanPlus;
use shakmaty::variant::{Variant, VariantPosition};
use shakmaty::{CastlingMode, Position};

use super::{Replay, ReplayOptions, Replayer, each_game};
use crate::read::game::{Detail, Ending, ItemKind, Movetext};
use crate::read::pgn::Sections;
use crate::read::{MoveReader, ReadOptions};

const NOTES: &str =
    "{a}|{ [%clk 0:01:00] }|{}|{a\nb}|{(}|{1-0\n1. e4}|{é}|$1|$14|$255|!|?|!?|??|!!!";
/// These take the place of a move at random, and so are mostly illegal.
const OTHER_MOVES: &str = "e4|d5|exd5|Nf3|Nbd7|Ke2|Kd7|Qxf7#|Bb5+|Rh3|O-O|O-O-O|a8=Q|N@e4";
const RESULTS: &str = "1-0|0-1|1/2-1/2|*||";
const SPACES: &str = "\n|\r\n|\r|\n\n|  |\t| \n| \u{a0}|";
const BETWEEN_GAMES: &str =
    "\n|\n|\n\n|\n\n|\r\n\r\n| ||\n\nSome prose\n\n|\n{a}\n|\n\n0-1\n\n|\n% a\n";
const HEADERS: &str = "|||[Event \"a\"]\n\n|[Event \"a\"]\r\n[White_1 \"b\"]\r\n|[A;b \"é\"]\n\n|{a} |\
    [FEN \"rnbqkbnr/pppppppp/8/8/8/8/PPPPPPPP/RNBQKBNR b KQkq - 0 1\"]\n\n|[A \"\\\"b\\\\\"]\n\n|[A \"b\\\"]\n";
/// The fields after the placement in a starting position. The game's `FEN` tag sometimes gets
/// different ones, so that it disagrees with the moves.
const STARTS: &str = "w Kq - 0 1|w Kq - 0 1|b Kq - 0 1|w Kq - 0 12|b Kq - 0 99|b Kq - 0 499";
const FULL_POCKETS: &str = "r3k3/8/8/8/8/8/8/4K2R[NPPPPPbppppp]";
/// Fragments that are inserted at random places, even inside a word.
const DAMAGE: &str = "(|)|{|}|[|;|\n%|.|...|1.|1...|2.|0.|7|-| - 0|=| =Q|(Q)|(D)|D|N| N |+--|--+|1/2-0|\
    ;a\n|\n\n; a\n|x|+|#|O-O|0-0|--|Z0|e4|Nf3|\
    Pe4|@|P|P@e4|`|=K|g1f3|$|$256|!|*|1-0|1-O|1/2|½|\n\n|\n\nthe end\n|\n1. d4 |\n[Event \"b\"]\n|\n\n[Site \"b\"]\n|\0";

fn pick(rng: &mut Rng, list: &'static str) -> &'static str {
    rng.choice(list.split('|').collect::<Vec<_>>()).unwrap()
}

fn write_line(
    rng: &mut Rng,
    mut position: VariantPosition,
    depth: u32,
    is_numbered: bool,
    out: &mut String,
) {
    let write = |rng: &mut Rng, out: &mut String, token: &str| {
        *out += token;
        *out += if rng.u8(..8) == 0 { pick(rng, SPACES) } else { " " };
    };
    for _ in 0..rng.usize(..if depth == 0 { 14 } else { 4 }) {
        let Some(chosen) = rng.choice(position.legal_moves()) else { break };
        if is_numbered && (position.turn().is_white() || rng.bool()) {
            let dots = position.turn().fold_wb(".", "...");
            write(rng, out, &format!("{}{dots}", position.fullmoves()));
        }
        let san = SanPlus::from_move(position.clone(), chosen);
        let word = match rng.u8(..60) {
            0 => pick(rng, OTHER_MOVES).to_owned(),
            1..6 => format!("{}{}", san.san, pick(rng, "|+|#")),
            _ => san.to_string(),
        };
        write(rng, out, &word);
        while rng.u8(..4) == 0 {
            if depth < 3 && rng.u8(..3) == 0 {
                *out += "(";
                write_line(rng, position.clone(), depth + 1, is_numbered, out);
                write(rng, out, ")");
            } else {
                let note = pick(rng, NOTES);
                write(rng, out, note);
            }
        }
        position.play_unchecked(chosen);
    }
}

fn random_text(rng: &mut Rng) -> Vec<u8> {
    let mut text = String::new();
    for _ in 0..rng.usize(1..4) {
        let mut start = VariantPosition::new(Variant::Chess);
        if rng.u8(..3) == 0 {
            let fields = pick(rng, STARTS);
            let in_tag = if rng.u8(..4) == 0 { pick(rng, STARTS) } else { fields };
            text += &format!("[Variant \"Crazyhouse\"]\n[FEN \"{FULL_POCKETS} {in_tag}\"]\n\n");
            let setup = format!("{FULL_POCKETS} {fields}").parse::<Fen>().unwrap().into_setup();
            start = VariantPosition::from_setup(Variant::Crazyhouse, setup, CastlingMode::Standard)
                .unwrap();
        } else {
            text += pick(rng, HEADERS);
        }
        let is_numbered = rng.u8(..5) > 0;
        write_line(rng, start, 0, is_numbered, &mut text);
        text += pick(rng, RESULTS);
        text += pick(rng, BETWEEN_GAMES);
    }
    let mut text = text.into_bytes();
    for _ in 0..rng.usize(..3) {
        let at = rng.usize(..=text.len());
        text.splice(at..text.len().min(at + rng.usize(..2)), pick(rng, DAMAGE).bytes());
    }
    text
}

/// Describes everything that later stages can see of each section, as text to compare.
fn describe(text: &[u8], sections: &Sections, detail: Detail) -> Vec<String> {
    let options = ReplayOptions { plays_variants: true, ..Default::default() };
    let read_options = ReadOptions { detail, ..Default::default() };
    let mut replayer = Replayer::new(options, MoveReader::new(&read_options, &sections.scanner));
    let has_all_notes = detail.notes && !detail.only_comments;
    let describe = |section| {
        let (game, mut replay) = (sections.game(text, section), Replay::default());
        let fault = section.is_game.then(|| replayer.replay(&game, &mut replay).err());
        let fault_free = matches!(fault, Some(None));
        let faults =
            fault.flatten().into_iter().chain(std::mem::take(&mut replay.warnings).into_faults());
        let faults: Vec<_> = faults.map(|fault| (fault.at, fault.message)).collect();
        let plies = replay.plies.iter().enumerate().map(|(index, ply)| {
            let notes = has_all_notes
                .then(|| replay.notes(index).map(|note| note.kind).collect::<Vec<_>>());
            let comments = detail.notes.then(|| replay.comments(index).collect::<Vec<_>>());
            let number = fault_free.then(|| replay.move_number(ply.position.board()));
            (ply.position, ply.parent, ply.variation, notes, comments, number)
        });
        // Only `annotate` walks through the items, and it asks for both notes and side lines.
        let items =
            replay.movetext.items.iter().enumerate().filter(|_| has_all_notes && detail.side_lines);
        let items = items.map(|(index, item)| match item.kind {
            ItemKind::Open | ItemKind::Close => (item.kind, Some(item.span.start())),
            ItemKind::Move(_) => {
                (ItemKind::Move(fen_core::variant::San::NULL), replay.links.ply_of(index))
            }
            _ => (item.kind, None),
        });
        format!(
            "{:?} {:?}",
            (section.span, section.is_game, section.is_closed, game.tags, replay.movetext.outcome),
            (
                faults,
                &replay.movetext.moves,
                replay.last,
                plies.collect::<Vec<_>>(),
                items.collect::<Vec<_>>()
            ),
        )
    };
    sections.list.iter().map(describe).collect()
}

#[test]
fn the_fast_and_the_lenient_reader_agree() {
    // How many games the fast reader took: with no tags, with no result, with a side line, with Black
    // to move first, and with numbers that start above 1.
    let mut taken = [0; 5];
    for seed in 0..5000 {
        let mut rng = Rng::with_seed(seed);
        let text = random_text(&mut rng);
        let detail =
            Detail { notes: rng.bool(), only_comments: rng.bool(), side_lines: rng.bool() };
        let (mut fast, mut lenient) = (Sections::default(), Sections::default());
        fast.split(&text, detail);
        lenient.split_with_no_scan(&text);
        assert_eq!(
            describe(&text, &fast, detail),
            describe(&text, &lenient, detail),
            "seed {seed}: {}",
            text.escape_ascii()
        );
        let options = ReplayOptions { plays_variants: true, ..Default::default() };
        _ = each_game(&text, options, detail, |game, replay| {
            let Movetext { lists_side_lines, first_number, .. } = replay.movetext;
            let is_blacks = replay.plies[0].position.board().turn() == Color::Black;
            let is_open = game.ending != Ending::Closed;
            let kinds = [
                game.tags.is_empty(),
                is_open,
                lists_side_lines,
                is_blacks,
                first_number > Some(1),
            ];
            for (count, is_kind) in taken.iter_mut().zip(kinds) {
                *count += u32::from(is_kind && replay.is_from_fast_reader);
            }
        });
    }
    assert!(taken.iter().all(|&count| count > 100), "{taken:?}");
}
