//! Values from tags and comments are right or absent.

use crate::util::{Dir, rows, run};

fn tagged(tags: &[(&str, &str)]) -> String {
    tags.iter().map(|(name, value)| format!("[{name} \"{value}\"]\n")).collect::<String>()
        + "\n1. e4 *\n\n"
}

#[test]
fn the_date_is_the_universal_one_where_the_local_one_allows_it() {
    for (universal, local, date) in [
        ("2024.02.29", "2024.03.01", "2024-02-29"),
        ("2024.02.28", "2024.03.01", "2024-03-01"),
        ("2024.02.29", "????.??.??", "2024-02-29"),
        ("2024.02.29", "????.03.01", "2024-02-29"),
        ("2024.02.29", "????.05.09", ""),
        ("2024.01.01", "2023.??.??", "2024-01-01"),
        ("2024.02.29", "1972.??.??", ""),
        ("2024.02.29", "19??.??.??", ""),
        ("2024.03.01", "01.03.2024", "2024-03-01"),
        ("????.??.??", "2024-3-1", "2024-03-01"),
        ("", "2024.03.??", ""),
        ("", "25.03.2024", "2024-03-25"),
        ("", "3/25/2024", "2024-03-25"),
        ("", "03.03.2024", "2024-03-03"),
    ] {
        let game = tagged(&[("UTCDate", universal), ("Date", local)]);
        assert_eq!(rows("games -c plies,date", game), format!("1,{date}"), "{local}");
    }
    let unclear = tagged(&[("UTCDate", "2024.02.29"), ("Date", "25.03.62")]);
    assert_eq!(run("games -c plies,date --no-header", unclear).exits(0, "25.03.62"), "1,\n");
    let study = tagged(&[("UTCDate", "2024.02.29"), ("Date", "1972.??.??")]);
    assert_eq!(rows("games -c game --until 1972", &study), "1");
    assert_eq!(rows("games -c game --since 2024", &study), "");
}

#[test]
fn a_rating_may_be_provisional_but_not_zero() {
    for (text, elo) in [("1640?", "1640"), ("1640P12", "1640"), (" 9 ", "9"), ("0", ""), ("-", "")]
    {
        let game = tagged(&[("WhiteElo", text), ("BlackElo", "1700")]);
        assert_eq!(rows("games -c plies,white_elo", &game), format!("1,{elo}"));
        assert_eq!(rows("games -c game --max-elo 2000", &game).is_empty(), elo.is_empty());
    }
}

#[test]
fn a_tag_that_can_not_be_read_is_absent_and_counted_only_if_it_is_used() {
    for (name, text, column, filter) in [
        ("Date", "01.03.2024", "date", "--since 2000"),
        ("Date", "2023.02.29", "date", "--since 2000"),
        ("WhiteElo", "-1500", "white_elo", "--min-elo 1"),
        ("BlackElo", "1500-1600", "black_elo", "--min-elo 1"),
    ] {
        let dir = Dir::with("in.pgn", tagged(&[(name, text)]));
        let games = |args: &str| dir.run(&format!("games in.pgn -q --no-header {args}"));
        assert_eq!(games(&format!("-c plies,{column} --report r.json")).exits(0, text), "1,\n");
        assert_eq!(dir.json("r.json")["fault_counts"][0]["kind"], "unreadable_tag");
        assert_eq!(games(&format!("-c plies {filter}")).exits(0, text), "");
        assert_eq!(games("-c plies").clean(), "1\n");
    }
}

#[test]
fn the_result_falls_back_on_the_closing_token() {
    let games = "[Result \"1-0\"]\n1. e4 e5 *\n\n[Result \"?\"]\n1. e4 e5 ½-½\n\n\
        [WhiteElo \"?\"]\n[BlackElo \"9\"]\n1. e4 e5\n";
    assert_eq!(rows("games -c result,white_elo,black_elo", games), "1-0,, 1/2-1/2,, ,,9");
    assert_eq!(rows("-c score,elo,opponent_elo", games), "1,, 0,, 0.5,, 0.5,, ,,9 ,9,");
}

#[test]
fn a_closing_token_that_contradicts_the_tag_is_warned_of() {
    for (tag, token) in [("1-0", "0-1"), ("*", "1/2-1/2")] {
        let run = run("games -c result --no-header", format!("[Result \"{tag}\"]\n1. e4 {token}"));
        assert_eq!(run.exits(0, &format!("the moves end in {token}")), format!("{tag}\n"));
    }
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
    for (comment, row) in [
        ("[%clk 0:02:59,5]", "179.5,,"),
        ("[%clk 2:59.500]", "179.5,,"),
        ("[%clk 0:02:\r\n59]", "179,,"),
        ("[%c\nlk 0:0\n2:59]", "179,,"),
        ("[%timestamp 25]", ",2.5,"),
        ("[%emt 3][%timestamp 25]", ",3,"),
        ("[%eval -#3]", ",,-3"),
        ("[%eval +M2]", ",,2"),
        ("[%eval M-2,30]", ",,-2"),
    ] {
        let run = run("-c clock,move_time,eval_mate --no-header", format!("e4 {{{comment}}} *"));
        assert!(!run.err.contains("can't be read"), "{}", run.err);
        assert_eq!(run.ok().trim_end(), row);
    }
}

#[test]
fn a_command_that_can_not_be_read_is_absent_and_counted() {
    let game =
        "1. e4 {[%clk 3:00] [%eval nan]} e5 {[%eval 32766,0] [%clk -1:00:00] [%eval -#-2]} *";
    let dir = Dir::with("in.pgn", game);
    assert_eq!(
        dir.run("in.pgn -c clock,eval_cp --report r.json").exits(0, "[%clk 3:00]"),
        "clock,eval_cp\n,\n,\n"
    );
    let counts =
        serde_json::json!({ "severity": "warning", "kind": "unreadable_command", "count": 5 });
    assert_eq!(dir.json("r.json")["fault_counts"][0], counts);
}

#[test]
fn moves_are_numbered_by_the_fen_tag_unless_it_says_1() {
    let game = |number, first| {
        format!("[FEN \"4k3/8/8/8/8/8/4P3/4K3 w - - 0 {number}\"]\n\n{first}. e4 Kd7 *\n")
    };
    assert!(run("annotate --final-fen", game(30, 1)).ok().contains("30. e4 Kd7"));
    assert!(run("annotate --final-fen", game(1, 30)).ok().contains("30. e4 Kd7"));
}

#[test]
fn a_match_comment_fills_only_what_no_command_and_no_side_line_gives() {
    let game = "1. e4 {+0.30/9 1s} {[%eval 0.5] [%emt 7]} e5 {-0.10/9 2s} \
                (1... c5 {-0.70/9 3s} 2. Nf3 {+0.80/9 4s}) 2. Nf3 (2. f4 {-1.00/9 5s}) *";
    assert_eq!(
        rows("--match-comments --variations -c san,eval_cp_before,eval_cp,move_time", game),
        "e4,30,50,7 e5,50,,2 c5,50,80,3 Nf3,80,,4 Nf3,,, f4,,,5"
    );
    run("--match-comments -c eval_mate", "1. e4 {+M4/9 1s} *").exits(0, "+M4 can't be read");
}

#[test]
fn the_flag_for_match_comments_is_named_once_and_only_where_it_would_help() {
    let games = "[Event \"A\"]\n\n1. d4 {+0.35/20 0.250s} *\n\n".repeat(30);
    for (args, times) in [
        ("-c eval_cp_before --chunk-bytes 50", 1),
        ("games -c move_times", 1),
        ("--with-eval", 1),
        ("-c clock,comment", 0),
    ] {
        assert_eq!(run(args, &games).err.matches("--match-comments").count(), times, "{args}");
    }
}

#[test]
fn whole_scores_are_pawns_unless_they_may_all_be_centipawns() {
    let game = |scores: [&str; 3]| {
        format!(
            "1. e4 {{[%eval {}]}} e5 {{[%eval {}]}} 2. d4 {{[%eval {}]}} *",
            scores[0], scores[1], scores[2]
        )
    };
    for (scores, expected) in [
        (["0", "-2", "9"], "0, -200, 900,"),
        (["0.3", "25", "#2"], "30, 2500, ,2"),
        (["30,18", "-12", "0"], "30, -1200, 0,"),
    ] {
        assert_eq!(rows("-c eval_cp,eval_mate", game(scores)), expected);
    }
    for (scores, expected) in
        [(["0", "-10", "3"], ",\n,\n,\n"), (["+25", "300", "#2"], ",\n,\n,2\n")]
    {
        let run = run("-c eval_cp,eval_mate --no-header", game(scores));
        assert_eq!(run.exits(0, "may be pawns or centipawns"), expected);
    }
    let side_line = "1. e4 {[%eval 1]} (1. d4 {[%eval 25]}) *";
    let run = run("-c san,eval_cp --variations --no-header", side_line);
    assert_eq!(run.exits(0, "[%eval 25] may be"), "e4,100\nd4,\n");
}

#[test]
fn the_clocks_of_chess_coms_daily_games_are_absent() {
    for (tags, clock) in [
        (&[("Site", "Chess.com"), ("TimeControl", "1/259200")][..], ""),
        (&[("Link", "https://www.chess.com/game/daily/1")], ""),
        (&[("Site", "Chess.com"), ("TimeControl", "600")], "5"),
        (&[("Site", "ICCF"), ("TimeControl", "1/259200")], "5"),
    ] {
        let game = tagged(tags).replace("e4", "e4 {[%clk 0:00:05]}");
        assert_eq!(run("-c ply,clock --no-header", game).ok(), format!("1,{clock}\n"), "{tags:?}");
    }
    for table in [
        "Site,TimeControl,moves\nChess.com,1/86400,1. e4 {[%clk 0:00:05]} e5\n",
        "url,pgn\nhttps://www.chess.com/game/daily/1,1. e4 {[%clk 0:00:05]} e5\n",
    ] {
        assert_eq!(run("-c ply,clock --no-header", table).exits(0, "daily games"), "1,\n2,\n");
    }
}

/// lila's `PgnDump.makeTree` gives move `i` the clock `i - 1` where Black moves first.
#[test]
fn lichesss_clocks_go_back_to_their_moves_where_black_moves_first() {
    let game = |site: &str, first: &str| {
        format!(
            "[Site \"{site}\"]\n[FEN \"4k3/8/8/8/8/8/4P3/4K3 b - - 0 1\"]\n\n\
             1... Kd7 {first} 2. e4 {{[%clk 0:00:50]}} Kd6 {{[%clk 0:00:40]}} 3. e5+ {{[%clk 0:00:30]}} *"
        )
    };
    let lichess = "https://lichess.org/abcdefgh";
    for (game, expected) in [
        (game(lichess, ""), "50 40 30 -"),
        (game(lichess, "{[%clk 0:01:00]}"), "60 50 40 30"),
        (game("Oslo", ""), "- 50 40 30"),
    ] {
        assert_eq!(rows("games -c clocks", game), expected);
    }
}

#[test]
fn a_match_comment_gives_the_clock_and_the_flag_is_named_for_it() {
    let game = "1. e4 {+0.30/9 0.020s, tl=0.611s} e5 {d=9, mt=1500, tl=0:01:00, wv=0.25,} *";
    assert_eq!(
        rows("--match-comments -c clock,move_time,eval_cp_before", game),
        "0.611,0.02,30 60,1.5,25"
    );
    run("-c clock", game).exits(0, "--match-comments");
}
