//! The columns that python-chess has no word on. `tests/python` holds the rest against it.

use crate::util::{Dir, GAME, rows, run};

fn tagged(tags: &[(&str, &str)]) -> String {
    tags.iter().map(|(name, value)| format!("[{name} \"{value}\"]\n")).collect::<String>()
        + "\n1. e4 *\n\n"
}

#[test]
fn speed_follows_the_estimated_length() {
    for (control, speed) in [
        ("29+0", "ultrabullet"),
        ("0+1", "bullet"),
        ("179", "bullet"),
        ("100+2", "blitz"),
        ("480+0", "rapid"),
        ("900+15", "classical"),
        ("40/7200:3600", "classical"),
        ("10+0.1", "ultrabullet"),
        ("-", "correspondence"),
        ("1/259200", "correspondence"),
        ("?", ""),
    ] {
        assert_eq!(
            rows("games -c plies,speed", tagged(&[("TimeControl", control)])),
            format!("1,{speed}"),
            "{control}"
        );
    }
}

#[test]
fn a_date_is_whole_or_absent() {
    for (universal, local, date) in [
        ("2024.02.29", "2024.03.01", "2024-02-29"),
        ("????.??.??", "2024-3-1", "2024-03-01"),
        ("", "2024.03.??", ""),
        ("", "2023.02.29", ""),
        ("", "01.03.2024", ""),
    ] {
        assert_eq!(
            rows("games -c plies,date", tagged(&[("UTCDate", universal), ("Date", local)])),
            format!("1,{date}")
        );
    }
}

#[test]
fn the_result_falls_back_on_the_closing_token() {
    let games = "[Result \"1-0\"]\n1. e4 e5 *\n\n[Result \"?\"]\n1. e4 e5 ½-½\n\n[WhiteElo \"?\"]\n[BlackElo \"9\"]\n1. e4 e5\n";
    assert_eq!(rows("games -c result,white_elo,black_elo", games), "1-0,, 1/2-1/2,, ,,9");
    assert_eq!(rows("-c score,elo,opponent_elo", games), "1,, 0,, 0.5,, 0.5,, ,,9 ,9,");
}

#[test]
fn clocks_and_evaluations_are_read_as_sites_write_them() {
    let game = "[TimeControl \"180+2\"]\n\n\
        1. e4 {[%clk 0:03:00.1][%eval 0.17]} e5 {[%eval #-3]} {[%clk 0:02:59]}\n\
        2. d4 {[%clk\n0:02:59.9] [%eval 35,18]} d5 {[%emt 0:00:07] [%eval -1.5,20] [%clk 0:02:00]} *";
    assert_eq!(
        rows("-c clock,move_time,eval_cp,eval_mate", game),
        "180.1,,17, 179,,,-3 179.9,2.2,35, 120,7,-150,"
    );
}

#[test]
fn what_can_not_be_read_is_absent_and_counted() {
    let dir = Dir::with(
        "in.pgn",
        "1. e4 {[%clk 3:00] [%eval nan]} e5 {[%eval 32766,0] [%clk -1:00:00]} *",
    );
    assert_eq!(
        dir.run("in.pgn -c clock,eval_cp --report r.json").exits(0, "[%clk 3:00]"),
        "clock,eval_cp\n,\n,\n"
    );
    let counts =
        serde_json::json!([{ "severity": "warning", "kind": "unreadable_command", "count": 4 }]);
    assert_eq!(dir.json("r.json")["fault_counts"], counts);
}

#[test]
fn notes_belong_to_the_move_before_them() {
    let game = "{Intro} 1. e4! $14 {a [%csl Ge4]\r\n [b]} (1. d4? {side}) {c} e5 ; =d\n*";
    assert_eq!(rows("-c nags,comment --start", game), ",Intro 1 14,a [b] c ,'=d");
}

#[test]
fn side_lines_are_numbered_as_they_open() {
    let game = "1. Nf3 Nf6 2. Ng1 (2. e4 (2. d4) Ng8 3. Ke2) Ng8 (2... e5) 3. Nf3 *";
    let expected = "1,Nf3,0,1 2,Nf6,0,1 3,Ng1,0,1 3,e4,1,1 3,d4,2,1 4,Ng8,1,1 5,Ke2,1,1 4,Ng8,0,2 4,e5,3,1 5,Nf3,0,2";
    assert_eq!(rows("-c ply,san,variation,repetition --variations", game), expected);
    assert_eq!(
        rows("-c plies,moves --variations --plies 5..", game)
            .matches("5,g1f3 g8f6 f3g1 f6g8 g1f3")
            .count(),
        2
    );
}

#[test]
fn file_and_line_say_where_a_game_starts() {
    let dir = Dir::with("a.pgn", GAME.repeat(2));
    dir.write("b.pgn", format!("\r\n\r{GAME}"));
    let out = dir.run("games a.pgn b.pgn -c game,file,line --no-header --chunk-bytes 5").ok();
    assert_eq!(out, "1,a.pgn,1\n2,a.pgn,5\n3,b.pgn,3\n");
}

/// Users store these. The value is Python's `xxhash` of the text that `docs/formats.md` defines.
#[test]
fn game_key_is_the_same_for_every_layout_and_release() {
    let start = "rnbqkbnr/pppppppp/8/8/8/8/PPPPPPPP/RNBQKBNR w KQkq -";
    for game in [
        b"[Event \"A\"]\n[White \"R\xc3\xa9ti\"]\n\n1. e4 e5 *".to_vec(),
        b"[white \"R\xe9ti \"] [EVENT \"A\"]\r\n1.e2-e4 {x} (1.d4) e7e5 1-0".to_vec(),
        format!("[Event \"A\"]\n[SetUp \"1\"]\n[FEN \"{start}\"]\n[White \"Réti\"]\n\n1. e4 e5 *")
            .into(),
    ] {
        assert_eq!(
            rows("games -c game_key --castling shredder --en-passant always", game),
            "33424f5abbf788fc"
        );
    }
}

#[test]
fn a_misspelt_name_gets_a_suggestion_before_any_work() {
    for (name, suggestion) in [
        ("fen_befor", "'fen_before'"),
        ("WhiteElo", "'white_elo'"),
        ("Round", "'tag:Round'"),
        ("FEN", "'fen'"),
    ] {
        assert_eq!(Dir::new().run(&format!("gone.pgn -c {name}")).exits(2, suggestion), "");
    }
    run("games -c game,fen", GAME).exits(2, "for each ply");
}
