use std::{fs, path::Path};

use crate::util::{BAD_GAME, Dir, GAME, rows, run, sample};

fn one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn fens_follow_every_move_and_are_the_default() {
    let (e4, d4) = (
        "rnbqkbnr/pppppppp/8/8/4P3/8/PPPP1PPP/RNBQKBNR b KQkq - 0 1",
        "rnbqkbnr/pppppppp/8/8/3P4/8/PPP1PPPP/RNBQKBNR b KQkq - 0 1",
    );
    let game = "1. e4 {[%fen stale] ok} (1. d4) *";
    assert_eq!(
        one_line(&run("annotate", game).ok()),
        format!("1. e4 {{ [%fen {e4}] }} {{ ok }} ( 1. d4 {{ [%fen {d4}] }} ) *")
    );
    assert_eq!(run("annotate --fen=plain", "1. e4 *").ok(), format!("1. e4 {{ {e4} }} *\n\n"));
}

#[test]
fn nothing_is_lost() {
    let text = b"Round 1\n\n[White \"R\xe9ti\"]\n[Black \"a \"b\"\"]\n\n\
        {Intro} 1. e2-e4! ; why\n%x\n(1. d4 Kz9 {as   is}) e5 {} $14 (1... c5) 1-0 {After}\n\n";
    let out = run("annotate --judge", [text, BAD_GAME.as_bytes()].concat()).exits(1, "side line");
    let first = "% Round 1\n\n[White \"Réti\"]\n[Black \"a \\\"b\\\"\"]\n\n\
        { Intro } 1. e4 $1 { why }\n%x\n(1. d4 Kz9 {as   is})\n1... e5 $14 { } ( 1... c5 ) 1-0 { After }\n\n";
    assert_eq!(out, [first, BAD_GAME].concat());
}

#[test]
fn annotating_twice_is_annotating_once_and_keeps_the_rows() {
    let cases = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let texts =
        cases.filter(|path| path.extension().unwrap() == "pgn").map(|path| fs::read(path).unwrap());
    for (text, fen) in texts.chain([sample()]).zip(["--fen", "--fen=plain"].iter().cycle()) {
        let args = format!("annotate {fen} --final-fen --judge");
        let (rows, once) = (run("--variations", &text), run(&args, &text));
        assert!(rows.status < 2 && once.status == rows.status, "{}", once.err);
        assert_eq!(
            once.out.contains("[FinalFEN "),
            !rows.err.contains(" 0 written"),
            "{}",
            once.out
        );

        let (rows_again, twice) = (run("--variations", &once.out), run(&args, &once.out));
        assert!(twice.status <= once.status && rows_again.status == twice.status, "{}", twice.err);
        assert!(twice.out == once.out && rows_again.out == rows.out, "{}", once.out);
    }
}

#[test]
fn lines_are_short_and_never_break_a_command_or_a_fen() {
    let fen = "r1bqkbnr/pppp1ppp/2n5/4p3/4P3/5N2/PPPP1PPP/RNBQKB1R w KQkq - 2 3";
    let comment = format!("{} [%cal Ga1a2,\nGb1b2] see {fen} now", "word ".repeat(13));
    let out = run(
        "annotate",
        [format!("1. e4 {{{comment}}} ; {}\n*\n\n", "long ".repeat(40)).into(), sample()].concat(),
    )
    .ok();
    assert!(out.contains("[%cal Ga1a2, Gb1b2]") && out.contains(fen));
    for line in out.lines() {
        assert!(line.len() < 80 || (line.starts_with('[') && line.ends_with(']')), "{line}");
        assert!(!line.rsplit(']').next().unwrap().contains("[%"), "{line}");
    }
}

#[test]
fn openings_are_found_by_position() {
    assert_eq!(rows("games -c eco,opening", "1. Nf3 Nc6 2. e4 e5 3. Bb5 Rb8 *"), "C60,Ruy Lopez");
    let own = "[ECO \"X\"]\n[PlyCount \"9\"]\n\n1. e4 c5 *";
    assert!(run("annotate --opening --final-fen", own).ok().starts_with(
        "[ECO \"X\"]\n[PlyCount \"2\"]\n[Opening \"Sicilian Defense\"]\n[FinalFEN \"rnb"
    ));
    assert!(run("annotate --opening=replace", own).ok().starts_with("[ECO \"B20\"]"));
}

#[test]
fn other_lists_of_openings_are_read() {
    let dir = Dir::with("in.pgn", GAME);
    dir.write("list/a.tsv", "eco\tname\tpgn\r\nZ1\tOne\t1. e4\r\nZ2\tTwo\t1. e4 e5\r\n");
    dir.write(
        "eco.pgn",
        "{About}\n\n[ECO \"Z3\"]\n[Opening \"Three\"]\n[Variation \"b\"]\n\n1. Nf3 e5 2. e4 *\n",
    );
    dir.write("bad.tsv", "eco\tname\tpgn\nZ1\tOne\t1. e5\n");
    assert_eq!(dir.run("games in.pgn -c eco,opening --no-header --openings list").ok(), "Z2,Two\n");
    assert_eq!(
        dir.run("games in.pgn -c eco,opening --no-header --openings eco.pgn").ok(),
        "Z3,Three: b\n"
    );
    dir.run("games in.pgn --openings bad.tsv").exits(2, "bad.tsv:2:");
}

#[test]
fn the_judgement_is_lichesss() {
    // From 0, chances fall by 0.1, 0.2 and 0.3 at 54.5, 110.1 and 168.1 centipawns.
    for (before, after, judgement) in [
        ("0.0", "0.54", ""),
        ("0.0", "0.55", "inaccuracy"),
        ("0.0", "1.11", "mistake"),
        ("0.0", "1.69", "blunder"),
        ("0.0", "-5.0", ""),
        ("7.0", "#3", "blunder"),
        ("7.01", "#3", "mistake"),
        ("10.0", "#3", "inaccuracy"),
        ("#4", "#1", ""),
        ("#-2", "-7.0", "blunder"),
        ("#-2", "-9.99", "mistake"),
        ("#-2", "-10.0", "inaccuracy"),
        ("#-2", "#5", "blunder"),
        ("#-2", "#-9", ""),
    ] {
        let game = format!("1. e4 {{[%eval {before}]}} e5 {{[%eval {after}]}} *");
        assert_eq!(
            rows("-c ply,judgement --plies 2..", game),
            format!("2,{judgement}"),
            "{before} to {after}"
        );
    }
    let out = run("annotate --judge", "1. g4 {[%eval -1.0]} e5! {[%eval 5.0]} *").ok();
    assert_eq!(out, "1. g4 $2 { [%eval -1.0] } 1... e5 $1 { [%eval 5.0] } *\n\n");
}

#[test]
fn a_broken_game_does_not_swallow_the_next_files() {
    for (broken, next) in
        [("1. d4 {open\n", "1. c4 e5 *"), ("[Variant \"Atomic\"]\n", "[White \"w\"]\n\n1. c4 e5 *")]
    {
        let dir = Dir::with("a.pgn", broken);
        dir.write("b.pgn", next);
        let once = dir.run("annotate a.pgn b.pgn").exits(1, "1 rejected");
        assert_eq!(
            run("games -c game,moves", &once).exits(1, "1 rejected"),
            "game,moves\n2,c2c4 e7e5\n"
        );
        assert_eq!(run("annotate", &once).out, once);
    }
}

#[test]
fn the_authors_move_numbers_are_kept() {
    let game = "[FEN \"4k3/8/8/8/8/8/8/4K2R b K - 0 1\"]\n\n23... Kd8 24. O-O *\n\n";
    assert_eq!(run("annotate --judge", game).ok(), game);
}

/// `tests/python` has python-chess and pgn-extract read such games.
#[test]
fn what_the_grammar_does_not_allow_is_moved_or_becomes_a_comment() {
    for (game, expected) in [
        ("1. e4 (=) e5 *", "1. e4 { (=) } 1... e5 *"),
        (
            "[A \"\"] e4 (so {they} say) ({[%eval 1]}) *",
            "[A \"\"] 1. e4 { (so they say) } { ( [ %eval 1] ) } *",
        ),
        ("$10 (1. d4) 1. e4 {a} *", "{ $10 } 1. e4 ( 1. d4 ) { a } *"),
        ("1. e4 ({a} $142 (1. c4) 1. d4!) *", "1. e4 ( 1. c4 ) ( { a } 1. d4 $142 $1 ) *"),
        ("1. e4 1-0 (1. d4 0-1)", "1. e4 ( 1. d4 { 0-1 } ) 1-0"),
        (
            "[Result \"1:0\"]\n[A B \"\"]\n\ne4",
            "[Result \"1-0\"] [A_B \"\"] % The Result tag was: 1:0 % The A_B tag was named: A B 1. e4 1-0",
        ),
        ("1. e4 ; a }\n*", "1. e4 % The comment was: ; a } { a ) } *"),
        ("[variant \"Regular\"]\n\n*", "[Variant \"Standard\"] % The Variant tag was: Regular *"),
        (
            "[FEN \"k7/8/8/8/8/8/8/K7 b K - fmvn 9;\"]\n\nKb8 *",
            "[FEN \"k7/8/8/8/8/8/8/K7 b - - 0 9\"] % The FEN tag was: k7/8/8/8/8/8/8/K7 b K - fmvn 9; 9... Kb8 *",
        ),
    ] {
        let once = run("extract", game).ok();
        assert_eq!(one_line(&once), expected);
        assert_eq!(run("extract -q", &once).clean(), once);
    }
}

#[test]
fn the_paragraphs_and_lists_of_a_comment_are_kept() {
    let long = "A long paragraph that must be wrapped, ".repeat(3);
    let comment =
        format!("Plans:\n- a break\n  - with f4\n\n\n{long}\n[1] A note\n% of games\n[%csl Ga1]");
    let expected = "1. e4 { Plans:\n- a break\n  - with f4\n\n\n\
        A long paragraph that must be wrapped, A long paragraph that must be wrapped, A\n\
        long paragraph that must be wrapped,\n [1] A note\n % of games\n[%csl Ga1] } *\n\n";
    for line_end in ["\n", "\r\n", "\r"] {
        let game = format!("1. e4 {{ {comment} }} *").replace('\n', line_end);
        assert_eq!(run("extract", &game).ok(), expected);
    }
    let record = serde_json::json!({ "pgn": "1. e4 {a\n\nb} *" });
    assert_eq!(run("extract", record.to_string()).ok(), "1. e4 { a\n\nb } *\n\n");
}

#[test]
fn any_comment_is_written_the_same_a_second_time() {
    let pieces = "word|a much longer stretch of words|[%clk 0:01:00]|[%fen x]|[1]|%|-|[Site|\"b\"]|.|\
        8/8/8/8/8/8/8/K6k|w|8/8/8/8/8/8/8/K6k w - - 0 1";
    let pieces: Vec<_> = pieces.split('|').collect();
    let mut rng = fastrand::Rng::with_seed(1);
    let mut games = String::new();
    for _ in 0..500 {
        let mut comment = String::new();
        for _ in 0..rng.usize(..20) {
            comment += rng.choice(&pieces).unwrap();
            comment += rng.choice([" ", " ", " ", "", "\n", "\n\n", "\r\n  "]).unwrap();
        }
        // Such a tag would end the comment in the input.
        games += &format!(
            "[Event \"a\"]\n\n1. e4 {{{}}} e5 {{{0}}} *\n\n",
            comment.replace("[Site \"", "[Site\n\"")
        );
    }
    for args in ["extract", "extract --strip commands", "annotate"] {
        let once = run(&format!("{args} -q"), &games).clean();
        let twice = run(&format!("{args} -q"), &once).clean();
        for (once, twice) in once.split("[Event").zip(twice.split("[Event")) {
            assert_eq!(twice, once, "{args}");
        }
        assert_eq!(twice.matches("[Event").count(), 500);
    }
}

#[test]
fn a_replaced_opening_takes_the_old_variation_with_it() {
    let game = "[Opening \"French\"]\n[Variation \"Advance\"]\n[SubVariation \"x\"]\n\n1. e4 c5 *";
    assert!(!run("annotate --opening=replace", game).ok().contains("Variation"));
    assert!(run("annotate --opening", game).ok().contains("[Variation \"Advance\"]"));
}

#[test]
fn a_game_with_no_tags_and_no_moves_is_read_again() {
    let once =
        run("extract", "{\"moves\": \"e4\"}\n{\"moves\": \"\"}\n{\"moves\": \"{why} 1-0\"}\n").ok();
    assert_eq!(rows("games -c plies,result", &once), "1,* 0,* 0,1-0");
    assert_eq!(run("extract", &once).ok(), once);
}
