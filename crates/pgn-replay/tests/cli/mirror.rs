//! All that reads a row sees it mirrored. `tests/python` holds each column against python-chess.

use crate::util::{Dir, GAME, rows, rows_with, run, run_with, sample};

#[test]
fn blacks_rows_are_mirrored_and_the_game_is_not() {
    // The positions are python-chess's.
    let after_e5 = "rnbqkbnr/pppp1ppp/8/4p3/4P3/8/PPPP1PPP/RNBQKBNR b KQkq - 0 2";
    let before_e5 = "rnbqkbnr/pppp1ppp/8/4p3/8/8/PPPPPPPP/RNBQKBNR w KQkq - 0 1";
    assert_eq!(rows("--mirror --plies 2", GAME), format!("1,2,e4,e2e4,{after_e5}"));
    assert!(rows("--mirror --plies 2..", GAME).starts_with(&format!("1,2,e4,e2e4,{after_e5} ")));
    assert_eq!(
        rows("--mirror --plies 2.. -c fen_before,side,moves", GAME).split(" rnbq").next().unwrap(),
        format!("{before_e5},b,e2e4 e7e5 g1f3")
    );
    assert_eq!(rows("--mirror --template {side}{san}", GAME), "we4 be4 wNf3");
    run("games --mirror", GAME).exits(2, "--mirror");
}

#[test]
fn values_of_the_mover_stay_and_values_from_whites_side_turn() {
    let game = "[WhiteElo \"1500\"] [BlackElo \"1700\"]\n\n1. e4 {[%eval 0.3]} f6 {[%eval 1.9]} \
        (1... -- 2. d4) 2. d4 {[%eval 1.8]} g5 {[%eval #1]} 3. Qh5# 1-0";
    assert_eq!(
        rows("--mirror --variations -c uci,elo,score,eval_cp_before,eval_mate,judgement", game),
        "e2e4,1500,1,,, f2f3,1700,0,-30,,mistake 0000,1700,0,-30,, d2d4,1500,1,,, \
        d2d4,1500,1,190,, g2g4,1700,0,-180,-1,blunder d1h5,1500,1,,,"
    );
}

#[test]
fn the_start_is_no_move_and_is_not_mirrored() {
    let game = "[FEN \"4k3/7r/8/8/8/8/8/4K3 b - - 0 9\"]\n\n9... Rh1+ *";
    assert_eq!(rows("--mirror --start -c pieces,san,move_number", game), "KvKR,, KRvK,Rh8+,9");
}

#[test]
fn conditions_and_keys_see_the_mirrored_row() {
    assert_eq!(rows("--mirror -c ply --unique-by uci", GAME), "1 3");
    // The material stays the same after the capture, and its sign changes from row to row.
    let game = "1. e4 d5 2. exd5 a6 3. a3 h6 *";
    assert_eq!(rows_with("--mirror -c ply --where", &["material > 0"], game), "3 5");
    assert_eq!(rows_with("--mirror -c ply --where", &["material_before < 0"], game), "4 6");
}

#[test]
fn a_label_of_the_real_white_or_black_gets_a_warning_that_names_the_movers() {
    for (flag, text, label, advice) in [
        ("-c", "fen,white_score", "white_score", "'score'"),
        ("-c", "result,side,again=result", "result", "'score'"),
        ("-c", "y=2 * white_score - 1", "white_score", "'score'"),
        ("-c", "tag:result", "tag:result", "'score'"),
        ("--template", "{fen} {side} {result}", "result", "'score'"),
        ("-c", "black_elo", "black_elo", "'opponent_elo'"),
        ("-c", "tag:WhiteElo", "tag:WhiteElo", "'elo'"),
    ] {
        let run = run_with("--mirror", &[flag, text], GAME);
        assert_eq!(run.err.lines().count(), 1, "{text}: {}", run.err);
        assert!(run.err.contains(&format!("warning: --mirror does not flip '{label}'")));
        run.exits(0, advice);
        run_with("", &[flag, text], GAME).clean();
    }
    for (flag, text) in [
        ("-c", "score,elo,opponent_elo,white,black,tag:Event"),
        ("-c", "y=CASE side WHEN 'w' THEN white_score ELSE 1 - white_score END"),
        ("--where", "result != '*' AND white_elo > 2000"),
        ("--unique-by", "epd,result"),
    ] {
        run_with("--mirror", &[flag, text], GAME).clean();
    }
}

#[test]
fn a_resumed_run_must_mirror_as_the_first_did() {
    let dir = Dir::with("in.pgn", sample());
    dir.run("in.pgn --mirror --games-per-file 9 -o out").ok();
    dir.run("in.pgn --games-per-file 9 -o out --resume").exits(2, "mirror");
}
