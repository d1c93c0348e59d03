//! Annotators' glyphs, arbiters' results, and what may be taken for either.

use crate::util::{rows, run};

/// Every symbol in Scid's `nagtext.h` but `#`, after the first NAG that has it.
const SCID: &str = "\
    1 !|2 ?|3 !!|4 ??|5 !?|6 ?!|7 forced|9 worst|10 =|11 =, quiet|12 ↹|13 ~|14 +=|15 =+|\
    16 +/-|17 -/+|18 +-|19 -+|20 +--|21 --+|22 ⊙|24 ◯|26 ◯◯|28 ◯◯◯|30 ↻|\
    31 ↺|32 ↻↻|33 ↺↺|34 ↻↻↻|35 ↺↺↺|36 ↑|37 ↓|38 ⇑|39 ⇓|40 →|\
    41 ←|42 &/-|43 &/+|44 =/&|46 +/&|47 -/&|48 ⊞|50 ⊞⊞|52 ⊞⊞⊞|54 ⟩|56 ⟫|\
    58 ⋙|60 ⟨|62 ⟪|64 ⋘|92 ↗|93 ↖|96 ⇈|97 ⇊|130 ⇄|132 ⇄⇄|133 ⇆⇆|\
    134 ⇄⇄⇄|135 ⇆⇆⇆|137 ⊖|138 ⊕⊕|139 ⊖⊖|140 △|142 ⌓|144 R|145 RR|\
    146 N|147 ×|148 ⊥|149 ⟺|150 ⇗|151 ◫|153 ◨|154 ⊶|190 ǁ|191 ⡁|192 ⚯|\
    193 ⚮|201 D|210 —|212 ⚨|214 ⌊|215 ⌋";
/// The symbols in scalachess's `Glyph.scala` that Scid lacks, or numbers in another way.
const LICHESS: &str = "7 □|22 ⨀|13 ∞|14 ⩲|15 ⩱|16 ±|17 ∓|18 +−|32 ↑↑|132 ⇆|138 ⊕|44 =∞|140 ∆";

#[test]
fn every_glyph_of_scid_and_lichess_is_its_one_nag_wherever_it_stands() {
    let (mut games, mut expected) = (String::new(), Vec::new());
    for entry in SCID.split('|').chain(LICHESS.split('|')) {
        let (nag, glyph) = entry.split_once(' ').unwrap();
        games += &format!(
            "[Event \"{nag}\"]\n\n1. e4 {glyph} e5 {glyph} (1... c5 {glyph}) 2. d4\n{glyph} *\n\n"
        );
        expected.push(format!("e4,{nag},* e5,{nag},* c5,{nag},* d4,{nag},*"));
    }
    assert_eq!(rows("--variations -c san,nags,result", &games), expected.join(" "));
}

#[test]
fn a_crushing_advantage_is_a_forfeit_only_where_there_are_no_moves() {
    for (game, expected) in [
        ("1. e4 e5 2. Ke2 Ke7 3. Ke1--+\n", "5,"),
        ("1. e4 e5 2. Qh5+--\n", "3,"),
        ("1. e4 -- 2. d4 --+- *", "4,*"),
        ("[Event \"a\"]\n\n+--\n\n[Event \"b\"]\n\n--+\n", "0,1-0 0,0-1"),
        ("[Event \"a\"]\n\n--+ 1. e4 *", "1,*"),
        ("[Result \"--+\"]\n\n1. e4 --+\n", "1,0-1"),
    ] {
        assert_eq!(rows("games -c plies,result", game), expected, "{game}");
    }
}

#[test]
fn a_novelty_mark_may_come_before_a_pawns_move() {
    for mark in [" N", " TN", "N", "TN", "!N", "! N", " N!", " N,", " $146"] {
        let game = format!("1. e4 e5 2. Nf3 Nc6 3. Bb5{mark} a6 *");
        let found = rows("-c san,nags --plies 5..", &game);
        assert!(
            found.starts_with("Bb5,") && found.contains("146") && found.ends_with(" a6,"),
            "{found}"
        );
    }
    // A knight could go to c6 too, but then it could not go to d7.
    let decided = "1. d4 d5 2. c4 N c6 3. Nf3 Nd7 *";
    assert_eq!(rows("-c san,nags --plies 3..4", decided), "c4,146 c6,");
    assert_eq!(rows("games -c plies", decided), "6");
}

#[test]
fn a_letter_that_may_be_a_piece_is_not_guessed_to_be_a_glyph() {
    for args in ["-c san", "-c san,nags"] {
        let kept = |game| run(&format!("{args} --no-header --on-error keep"), game);
        // Both readings can be played, and then only the knight's.
        for game in ["1. d4 d5 2. c4 N c6 3. Nf3 *", "1. d4 d5 2. c4 N c6 3. Nf3 Nb4 *"] {
            let out = kept(game).exits(0, "or the move Nc6 with a space in it");
            assert_eq!(out.lines().count(), 3, "{game}");
        }
        for letter in ["N", "N.", "N,", "N!"] {
            run(args, format!("1. e4 e5 2. {letter} f3 *")).exits(1, "not a move");
        }
    }
    let run = run("--variations -c san,nags --no-header", "1. d4 d5 (1... e6 2. c4 N c6) *");
    assert_eq!(run.exits(0, "in a side line: 2... N: not a move"), "d4,\nd5,\ne6,\nc4,\n");
}

#[test]
fn every_result_that_lichess_reads_closes_the_moves() {
    let (wins, draws, losses) = (["1", "+"], ["½", "1/2", "0.5"], ["0", "-", "–", "—"]);
    let (mut closed, mut tagged, mut scores) = (String::new(), String::new(), Vec::new());
    let mut add = |result: &str, score: &str| {
        // After a move, these are glyphs and a null move.
        if !["+--", "--+", "---", "0-0"].contains(&&*result.replace(['–', '—'], "-")) {
            closed += &format!("[Event \"?\"]\n\n1. e4 e5 {result}\n\n");
            tagged += &format!("[Result \"{result}\"]\n\n1. e4 e5 {result}\n\n");
            scores.push(format!("2,{score}"));
        }
    };
    for between in ["-", "–", "—", "_", ":"] {
        for (whites, blacks, score) in [
            (&wins[..], &losses[..], "1"),
            (&losses, &wins, "0"),
            (&draws, &draws, "0.5"),
            (&draws, &losses, ""),
            (&losses, &draws, ""),
            (&losses, &losses, ""),
        ] {
            for white in whites {
                for black in blacks {
                    add(&format!("{white}{between}{black}"), score);
                }
            }
        }
    }
    for (result, score) in [("WHITEWIN", "1"), ("BLACKWIN", "0"), ("DRAW", "0.5")] {
        add(result, score);
    }
    assert_eq!(rows("games -c plies,white_score", closed), scores.join(" "));
    let out = run("games -c plies,white_score --no-header", tagged).ok();
    assert_eq!(out.lines().collect::<Vec<_>>(), scores);
}

#[test]
fn a_result_that_pgn_can_not_hold_is_kept_beside_the_star() {
    let once = run("extract -q", "1. e4 e5 1/2-0").clean();
    assert_eq!(once, "1. e4 e5\n% The moves ended in: 1/2-0\n*\n\n");
    assert_eq!(run("extract -q", &once).clean(), once);
    assert!(run("extract", "1. e4 (1. d4 0-1/2) *").ok().contains("1. d4 { 0-1/2 }"));
}

#[test]
fn a_result_that_the_last_position_contradicts_is_kept_with_a_warning() {
    let mate = "1. f3 e5 2. g4 Qh4#";
    let stalemate = "[FEN \"7k/8/5K2/8/8/8/8/6Q1 w - - 0 1\"]\n\n1. Qg6";
    for (game, right, wrong, says) in [
        (mate, "0-1", "1-0", "checkmate, which is a win for Black"),
        (mate, "*", "1/2-1/2", "checkmate"),
        (stalemate, "1/2-1/2", "1-0", "stalemate, which is a draw"),
    ] {
        assert_eq!(rows("games -c result", format!("{game} {right}")), right);
        let out = run("games -c result --no-header", format!("{game} {wrong}")).exits(0, says);
        assert_eq!(out, format!("{wrong}\n"));
    }
}

#[test]
fn a_side_line_with_the_numbers_of_another_move_gets_one_warning() {
    let set_up = "[FEN \"4k3/8/8/8/8/8/4P3/4K3 w - - 0 30\"]\n\n";
    for (game, warnings) in [
        ("1. Nf3 Nf6 2. g3 (1. d4 d5 2. c4) g6 *".to_owned(), 1),
        ("1. Nf3 Nf6 (1... d5 3. d4) (2... e6) *".into(), 2),
        ("1. Nf3 Nf6 (1. ... d5 2. d4 (2. c4)) (d6) (1972) *".into(), 0),
        ("1. e4 c5 2. d4 e5 3. Nf3 d6 (3. exd4) *".into(), 1),
        (format!("{set_up}30. e4 (30. e3) (29. Kd1) *"), 1),
        (format!("{set_up}1. e4 (1. e3 Kd7 2. e4) *"), 0),
    ] {
        let run = run("check -q", &game);
        assert_eq!(run.err.matches("belong to another move").count(), warnings, "{game}");
        assert_eq!((run.err.lines().count(), run.status), (warnings, 0), "{}", run.err);
    }
}

#[test]
fn a_heading_between_games_is_no_comment_on_a_move() {
    for end in ["*\n", "*\n\n", "\n\n"] {
        let games = format!(
            "[Event \"a\"]\n\n1. e4 {{good}} {end}; Round 2\n; Board 1\n[Event \"b\"]\n\n1. d4 *\n"
        );
        assert_eq!(rows("-c comment,san", &games), "good,e4 ,d4");
        let once = run("extract -q", &games).clean();
        assert!(once.contains("*\n\n% ; Round 2\n% ; Board 1\n\n[Event \"b\"]"), "{once}");
        assert_eq!(run("extract -q", &once).clean(), once);
    }
    assert_eq!(rows("-c comment", "1. e4\n\n; why\ne5 * ; won\n"), "why won");
}
